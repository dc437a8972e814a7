"""The crowd space and the heat maps, as pictures."""

import cv2
import numpy as np

from ..arrays import Floats
from ..evaluation.pictures import PAPER, Picture, write
from ..steering.names import TITLES
from ..tracks import Tracks
from .advisor import Advisor
from .heat import colour_range, colours, ground_map

SIDE, EDGE, TOP, BOTTOM = 840, 40, 165, 70  # px
# Okabe and Ito's, which people with colour blindness can tell apart.
COLOURS = {
    "orca": (213, 94, 0),
    "social-force": (240, 228, 66),
    "t-model": (230, 159, 0),
    "vision": (86, 180, 233),
    "pam": (204, 121, 167),
    "ttc": (0, 158, 115),
}


def draw_space(advisor: Advisor, shot: Floats) -> Picture:
    """The first two dimensions, coloured by the best model, with a shot's people on top."""
    picture = np.full((SIDE, SIDE, 3), PAPER, dtype=np.uint8)
    # The first axis is turned so that crowding is on the left, as in the paper's figure 1.
    turn = np.array([1 if advisor.axes[:, 0].sum() > 0 else -1, 1])
    centres, people = advisor.centres[:, :2] * turn, shot[:, :2] * turn
    both = np.vstack([centres, people])
    low, span = both.min(axis=0), np.ptp(both, axis=0) + 1e-6
    size = np.array([SIDE - 2 * EDGE, SIDE - TOP - BOTTOM])

    def pixels(places: Floats) -> list[list[int]]:
        return ((places - low) / span * size + (EDGE, TOP)).round().astype(int).tolist()

    for pixel, model in zip(pixels(centres), advisor.suits.argmax(axis=1), strict=True):
        cv2.circle(picture, pixel, 10, COLOURS[advisor.models[model]], -1, cv2.LINE_AA)
    for radius, colour in ((9, (0, 0, 0)), (6, (255, 255, 255))):
        for pixel in pixels(people):
            cv2.circle(picture, pixel, radius, colour, -1, cv2.LINE_AA)
    write(picture, "Best model. White: your shot", EDGE, 48, size=1.2)
    for number, name in enumerate(advisor.models):
        x, y = EDGE + number % 3 * 260, 95 + number // 3 * 38
        cv2.circle(picture, (x + 10, y - 10), 10, COLOURS[name], -1, cv2.LINE_AA)
        write(picture, TITLES[name], x + 30, y, size=0.95)
    write(picture, "< crowded", EDGE, SIDE - 22, size=0.95)
    write(picture, "open >", SIDE - EDGE - 110, SIDE - 22, size=0.95)
    return picture


def draw_heat(tracks: Tracks, entropy: Floats, title: str) -> Picture:
    """The entropy on the ground, beside the same on the paths."""
    ground, limits = ground_map(tracks, entropy), colour_range(entropy)
    zoom = SIDE / max(ground.values.shape)
    values = ground.values.T[::-1]
    cells = np.where(np.isnan(values)[..., None], PAPER, 255 * colours(np.nan_to_num(values), *limits))
    left = cv2.resize(cells.astype(np.uint8), None, fx=zoom, fy=zoom)
    right = np.full(left.shape, PAPER, dtype=np.uint8)
    at = ((tracks.xy - ground.corner) / ground.cell + 0.5) * (zoom, -zoom) + (0, len(left))
    points, shades = (at * 16).astype(int).tolist(), (255 * colours(entropy, *limits)).tolist()
    steps = np.flatnonzero(np.diff(tracks.person) == 0)
    for k in steps[np.argsort(entropy[steps])]:
        cv2.line(right, points[k], points[k + 1], shades[k], 1, cv2.LINE_AA, 4)
    picture = np.full((len(left) + BOTTOM, max(SIDE, 2 * left.shape[1]), 3), PAPER, dtype=np.uint8)
    picture[BOTTOM:, : 2 * left.shape[1]] = np.hstack([left, right])
    write(picture, f"{title}: entropy from {limits[0]:.1f} (blue) to {limits[1]:.1f} (red)", EDGE, 44, size=0.85)
    return picture
