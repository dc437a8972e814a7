"""The pointer, the keyboard and the pixels of an X display, through xdotool and ImageMagick."""

import subprocess

import cv2
import numpy as np
from numpy.typing import NDArray

Box = tuple[int, int, int, int]  # left, top, right, bottom
Point = tuple[int, int]
Picture = NDArray[np.uint8]

LIKENESS = 0.93  # the least correlation between lettering and the screen
MARGIN = 6  # px of blank on either side, so that a word in a sentence is not taken for a label


def xdotool(*words: object) -> str:
    return subprocess.run(["xdotool", *map(str, words)], check=True, capture_output=True, text=True).stdout


def size() -> tuple[int, int]:
    width, height = map(int, xdotool("getdisplaygeometry").split())
    return width, height


def grab(box: Box) -> Picture:
    left, top, right, bottom = box
    crop = f"{right - left}x{bottom - top}+{left}+{top}"
    command = ["import", "-silent", "-window", "root", "-crop", crop, "-depth", "8", "ppm:-"]
    data = subprocess.run(command, check=True, capture_output=True).stdout
    return np.asarray(cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_COLOR), np.uint8)


def places_of(lettering: Picture, box: Box, blank: tuple[str, ...]) -> list[Box]:
    """Each showing of some lettering with nothing on its `blank` sides. A label that is cut short is not found."""
    grey = cv2.cvtColor(grab(box), cv2.COLOR_BGR2GRAY)
    height, width = lettering.shape
    likeness, found = cv2.matchTemplate(grey, lettering, cv2.TM_CCOEFF_NORMED), []
    while likeness.max() >= LIKENESS:
        y, x = map(int, np.unravel_index(likeness.argmax(), likeness.shape))
        likeness[max(0, y - 4) : y + 5, max(0, x - 8) : x + 9] = 0
        rows = grey[y + 3 : y + height - 3]
        contrast = np.ptp(rows[:, x : x + width])
        sides = {"left": rows[:, max(0, x - MARGIN) : x + 1], "right": rows[:, x + width - 1 : x + width + MARGIN]}
        if contrast > 30 and all(np.ptp(sides[side]) < contrast / 3 for side in blank):
            found.append((box[0] + x, box[1] + y, box[0] + x + width, box[1] + y + height))
    return sorted(found, key=lambda place: (place[1], place[0]))


def middle(box: Box) -> Point:
    return (box[0] + box[2]) // 2, (box[1] + box[3]) // 2


def arrow_before(title: Box) -> str | None:
    """Where the arrow before a panel's title points. Other lettering has none."""
    grey = cv2.cvtColor(grab((title[0] - 17, title[1], title[0], title[3])), cv2.COLOR_BGR2GRAY)
    rows, columns = np.nonzero(grey > np.median(grey) + 80)
    if not len(rows):
        return None
    width, height = np.ptp(columns) + 1, np.ptp(rows) + 1
    return "down" if 1.4 < width / height < 2.4 else "right" if 1.4 < height / width < 2.4 else None
