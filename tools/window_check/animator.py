"""What an animator does with eyes and hands. Buttons are found by reading their labels off the screen."""

import time
from pathlib import Path

import cv2
import numpy as np

from . import screen
from .blender import Blender, CheckError, expect, wait_for
from .screen import Box, Point, xdotool

ALONE, ANYWHERE = ("left", "right"), ()
PANELS = ("1. Footage", "2. Style", "3. Set", "4. Simulate", "5. Bake", "6. Render")
SLIDE = 0.5  # s for which panels move to their new places
PICTURE_HEIGHT = 660  # px
LARGEST_PICTURE = 120_000  # bytes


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

    def drag(self, points: list[Point]) -> None:
        self.point_at(points[0])
        xdotool("mousedown", 1)
        for point in points:
            self.point_at(point)
        xdotool("mouseup", 1)

    def press(self, *keys: str) -> None:
        for key in keys:
            xdotool("key", key)
            self.settle()

    def write(self, text: str, then: str = "Return") -> None:
        xdotool("type", "--", text)
        self.press(then)

    def rest(self) -> None:
        """Put the pointer at the foot of the view, where it lights no button."""
        left, _, _, bottom = self.ask("box(view())")
        self.point_at((left + 450, bottom - 20))

    def find(self, label: str, title: bool = False, before: int = 10_000) -> Box:
        """A label or a panel's title in the sidebar, which is scrolled to it if need be. It ends `before` an x."""
        sidebar = self.sidebar
        for key in (None, "Home", *["Page_Down"] * 3):
            if key:
                self._scroll(key)
            for place in self.sees(label, sidebar, ANYWHERE if title else ALONE):
                if place[2] < before and (not title or screen.arrow_before(place)):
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

    def confirm(self, label: str, box: Box | None = None) -> None:
        """Click a label outside the sidebar's panels, as in a menu or a dialog."""
        places = wait_for(lambda: self.sees(label, box, ALONE), f'"{label}" to show', 20)
        self.click_at(screen.middle(places[-1]))

    def choose(self, menu: str, item: str) -> None:
        """`menu` is the item that it shows now."""
        self.click(menu)
        self.confirm(item)

    def field(self, label: str) -> Point:
        """The field on the right of a label."""
        x = screen.middle(self.sidebar)[0]
        return x + 40, screen.middle(self.find(label, before=x - 20))[1]

    def enter(self, label: str, value: object) -> None:
        self.click_at(self.field(label))
        self.write(str(value))

    def enter_in_dialog(self, label: str, value: object) -> None:
        """The redo panel counts as one."""
        place = wait_for(lambda: self.sees(label, blank=ALONE), f'"{label}" to show', 10)[-1]
        self.click_at((place[2] + 70, screen.middle(place)[1]))
        self.write(str(value))

    def unfold(self, title: str, wanted: bool = True) -> None:
        if (screen.arrow_before(place := self.find(title, title=True)) == "down") != wanted:
            self.click_at(screen.middle(place))
            time.sleep(SLIDE)
            self.settle()

    def work_in(self, *titles: str) -> None:
        """Fold the other steps' panels, and unfold this one and its sub-panels."""
        self._scroll("Home")
        for title in PANELS:
            if title != titles[0]:
                self.unfold(title, wanted=False)
        for title in titles:
            self.unfold(title)

    def _scroll(self, key: str) -> None:
        left, top, _, _ = self.sidebar
        self.point_at((left + 12, top + 40))
        self.press(key)

    def new_file(self) -> None:
        self.point_at(screen.middle(self.window))
        self.press("ctrl+n")
        self.confirm("General")
        self.confirm("Don't Save")
        self.until("bpy.data.scenes.keys() == ['Scene'] and not (crowd or bpy.data.is_dirty)")

    def open_sidebar(self) -> None:
        self.rest()
        self.press("n")
        tab = np.ascontiguousarray(np.rot90(self.lettering("Passerby"), -1))
        wait_for(lambda: screen.places_of(tab, self.window, ANYWHERE), "the Passerby tab", 20)
        time.sleep(SLIDE)
        self.click_at(screen.middle(screen.places_of(tab, self.window, ANYWHERE)[0]))

    def add(self, menu: str, item: str, **transforms: float) -> None:
        """Add an object, and transform it: `s_z=2` types S, Z and 2."""
        left, top, _, _ = self.ask("box(view())")
        self.point_at((left + 300, top + 200))
        self.press("shift+a")
        self.confirm(menu, (left, top, self.sidebar[0], self.window[3]))
        self.confirm(item, (left, top, self.sidebar[0], self.window[3]))
        self.rest()
        for keys, value in transforms.items():
            self.press(*keys.split("_"))
            self.write(str(value))

    def go_to_frame(self, frame: int) -> None:
        timeline = self.ask("next(box(area) for area in window().screen.areas if area.ui_type == 'TIMELINE')")
        start = self.sees("Start", timeline)[0]
        self.click_at((start[0] - 85, screen.middle(start)[1]))
        self.write(str(frame))
        self.expect(f"scene.frame_current == {frame}")

    def browse_to(self, path: Path) -> None:
        """In a file browser, type a file or a folder. Return then accepts it."""
        self.until("window().screen.areas[0].type == 'FILE_BROWSER'")
        self.point_at(screen.middle(self.window))
        self.press("ctrl+l", "ctrl+a")
        self.write(str(path))

    def photograph(self, name: str, box: Box | None = None) -> None:
        """Write a picture for the manual: by default the upper part of the 3D view, with its sidebar."""
        if self._pictures is None:
            return
        self.ask("draw_finely(True)")
        self.settle()
        if box is None:  # a render takes the place of the view, so then there is no sidebar to ask for
            _, top, right, _ = self.sidebar
            box = self.ask("box(region('TOOLS'))")[2], top, right, top + PICTURE_HEIGHT
        picture = screen.grab(box)
        self.ask("draw_finely(False)")
        encodings = (cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, q])[1] for q in range(90, 50, -4))
        data = next((each for each in encodings if len(each) < LARGEST_PICTURE), None)
        expect(data is not None, f"The picture {name} is too large")
        (self._pictures / f"{name}.jpg").write_bytes(np.asarray(data).tobytes())
