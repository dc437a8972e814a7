"""What an animator does with eyes and hands. Buttons are found by reading their labels off the screen."""

import time
from pathlib import Path

import cv2
import numpy as np

from . import screen
from .blender import Blender, CheckError, expect, wait_for
from .screen import Box, Point, xdotool

ALONE, ANYWHERE = ("left", "right"), ()
SLIDE = 0.5  # s for which panels move to their new places
LARGEST_PICTURE = 145_000  # bytes


class Animator:
    def __init__(self, blender: Blender, pictures: Path | None) -> None:
        self.ask, self.until, self.folder, self._pictures = blender.ask, blender.until, blender.folder, pictures
        self.window: Box = (0, 0, *screen.size())
        self._letterings: dict[str, screen.Picture] = {}

    @property
    def sidebar(self) -> Box:
        return tuple(self.ask("box(region('UI'))"))

    def settle(self) -> None:
        """Each answer takes a turn of the main loop, in which events are handled and the window is drawn."""
        for _ in range(4):
            self.ask("None")

    def lettering(self, text: str) -> screen.Picture:
        if text not in self._letterings:
            self._letterings[text] = np.array(self.ask(f"lettering({text!r})"), np.uint8)
        return self._letterings[text]

    def sees(self, text: str, box: Box | None = None, blank: tuple[str, ...] = ANYWHERE) -> list[Box]:
        return screen.places_of(self.lettering(text), box or self.window, blank)

    def point_at(self, point: Point) -> None:
        xdotool("mousemove", point[0] - 1, point[1], "mousemove", *point)
        self.settle()

    def click_at(self, point: Point, held: str = "") -> None:
        self.point_at(point)
        xdotool(*(("keydown", held, "click", 1, "keyup", held) if held else ("click", 1)))
        self.settle()

    def press(self, *keys: str) -> None:
        for key in keys:
            xdotool("key", key)
            self.settle()

    def write(self, text: str, then: str = "Return") -> None:
        xdotool("type", "--", text)
        self.press(then)

    def rest(self) -> None:
        """Put the pointer in a corner of the view, where it lights no button."""
        left, _, _, bottom = self.ask("box(view())")
        self.point_at((left + 80, bottom - 20))

    def find(self, label: str, title: bool = False) -> Box:
        """A label or a panel's title in the sidebar, which is scrolled to it if need be."""
        sidebar = self.sidebar
        for key in (None, "Home", *["Page_Down"] * 3):
            if key:
                self._scroll(key)
            for place in self.sees(label, sidebar, ANYWHERE if title else ALONE):
                if not title or screen.arrow_before(place):
                    return place
        raise CheckError(f'The sidebar does not show "{label}" in full')

    def click(self, label: str) -> None:
        self.click_at(screen.middle(self.find(label)))

    def on_screen(self, point: tuple[float, float, float]) -> Point:
        return tuple(self.ask(f"on_screen({point})"))

    def expect(self, expression: str) -> None:
        expect(self.ask(expression), f"It is not so that {expression}")

    def wait_to_see(self, text: str) -> None:
        wait_for(lambda: self.sees(text), f'"{text}" to show', 60, pause=0.2)

    def confirm(self, label: str) -> None:
        """Click a label outside the sidebar's panels, as in a menu or a dialog."""
        places = wait_for(lambda: self.sees(label, blank=ALONE), f'"{label}" to show', 10)
        self.click_at(screen.middle(places[-1]))

    def choose(self, menu: str, item: str) -> None:
        """`menu` is the item that it shows now."""
        self.click(menu)
        self.confirm(item)

    def enter(self, label: str, value: object) -> None:
        """Type into the field on the right of a label."""
        self.click_at((self.sidebar[2] - 80, screen.middle(self.find(label))[1]))
        self.write(str(value))

    def unfold(self, title: str, wanted: bool = True) -> None:
        if (screen.arrow_before(place := self.find(title, title=True)) == "down") != wanted:
            self.click_at(screen.middle(place))
            time.sleep(SLIDE)
            self.settle()

    def work_in(self, *titles: str) -> None:
        """Unfold only this panel, as Ctrl+click does, and then its sub-panels."""
        self.unfold(titles[0])
        self.click_at(screen.middle(self.find(titles[0], title=True)), held="ctrl")
        time.sleep(SLIDE)
        self._scroll("Home")
        for title in titles:
            self.unfold(title)

    def _scroll(self, key: str) -> None:
        left, top, _, _ = self.sidebar
        self.point_at((left + 12, top + 40))
        self.press(key)

    def open_sidebar(self) -> None:
        self.rest()
        self.press("n")
        tab = np.ascontiguousarray(np.rot90(self.lettering("Passerby"), -1))
        wait_for(lambda: screen.places_of(tab, self.window, ANYWHERE), "the Passerby tab", 20)
        time.sleep(SLIDE)
        self.click_at(screen.middle(screen.places_of(tab, self.window, ANYWHERE)[0]))

    def browse_to(self, path: Path) -> None:
        """In a file browser, type a file or a folder. Return then accepts it."""
        self.until("window().screen.areas[0].type == 'FILE_BROWSER'")
        self.point_at(screen.middle(self.window))
        self.press("ctrl+l", "ctrl+a")
        self.write(str(path))

    def photograph(self, name: str, box: Box | None = None) -> None:
        """Write a picture for the manual: by default the 3D view with its sidebar."""
        if self._pictures is None:
            return
        left, _, right, bottom = self.ask("box(view())") if box is None else box
        picture = screen.grab(box or (left, self.sidebar[1], right, bottom))
        encodings = (cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, q])[1] for q in range(90, 50, -4))
        data = next((each for each in encodings if len(each) < LARGEST_PICTURE), None)
        expect(data is not None, f"The picture {name} is too large")
        (self._pictures / f"{name}.jpg").write_bytes(np.asarray(data).tobytes())
