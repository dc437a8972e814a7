"""How well upright figures, each hiding those behind it, explain a frame's foreground.

A place is (x, y, stature): a spot on the ground, and a height as a share of the usual one. An outline is a figure's
place in the picture: its middle, the vector from there to its side, and the vector from there to below its feet.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import kernel
from .camera import PERSON_HEIGHT, Calibration
from .colours import BANDS, COLOURS

HALF_WIDTH = 0.42  # m, of an outline: a full stride fits in
BODY_RADIUS = 0.22  # m
ROWS, COLUMNS = 30, 14
EMPTY_ROW = 10.0  # the log likelihood that a row of a silhouette loses if it shows nothing


def _side_view() -> Floats:
    """The chance that each cell of an outline shows the person, whichever way they face and step."""
    down, across = (np.arange(ROWS) + 0.5) / ROWS, np.abs((np.arange(COLUMNS) + 0.5) / COLUMNS * 2 - 1) * HALF_WIDTH
    heights = [0, 0.04, 0.13, 0.2, 0.5, 0.62, 0.92, 1]
    half = np.interp(down, heights, [0.04, 0.09, 0.1, 0.2, 0.22, 0.18, 0.22, 0.18])[:, None]
    soft = np.interp(down, heights, [0.03, 0.03, 0.03, 0.035, 0.04, 0.04, 0.08, 0.08])[:, None]
    most = np.interp(down, heights, [0.5, 0.85, 0.9, 0.95, 0.95, 0.88, 0.55, 0.35])[:, None]
    return most / (1 + np.exp((across - half) / soft))


def _top_view() -> Floats:
    down, across = ((np.arange(count) + 0.5) / count * 2 - 1 for count in (ROWS, COLUMNS))
    return 0.9 / (1 + np.exp((np.hypot(down[:, None], across * HALF_WIDTH / BODY_RADIUS) - 0.95) / 0.15))


SIDE_VIEW, TOP_VIEW = _side_view(), _top_view()


@dataclass(frozen=True, eq=False)
class Figure:
    """How large a person appears at each spot of the ground."""

    calibration: Calibration
    girth: float = 1.0  # of the usual width

    def outlines(self, places: Floats) -> Floats:
        """For places, or for bare spots, on which people are of the usual height."""
        if places.shape[1] == 2:
            places = np.column_stack([places, np.ones(len(places))])
        outlines = np.empty((len(places), 6))
        _outlines(np.ascontiguousarray(self.calibration.matrix), self.girth, np.ascontiguousarray(places), outlines)
        return outlines

    def boxes(self, places: Floats) -> Floats:
        """Left, top, right and bottom of each body, in pixels."""
        outlines = self.outlines(places)
        half = np.hypot(outlines[:, 2:4] * BODY_RADIUS / HALF_WIDTH, outlines[:, 4:])
        return np.hstack([outlines[:, :2] - half, outlines[:, :2] + half])

    def margin(self, xy: Floats) -> Floats:
        """How far the middle of a body on each spot is inside the picture, in sizes of that body."""
        boxes = self.boxes(xy)
        middles = (boxes[:, :2] + boxes[:, 2:]) / 2
        return (np.minimum(middles, self.calibration.size - middles) / (boxes[:, 2:] - boxes[:, :2])).min(axis=1)

    def silhouette(self, xy: Floats) -> Floats:
        """The chances for an outline at this spot: of a standing shape, or of a disc where the camera is overhead."""
        outline = self.outlines(xy[None])[0]
        slender = np.hypot(*outline[4:]) / np.hypot(*outline[2:4]) * HALF_WIDTH / BODY_RADIUS
        return TOP_VIEW + min(max((slender - 1.5) / 1.5, 0), 1) * (SIDE_VIEW - TOP_VIEW)


@kernel
def _outlines(m: Floats, girth: float, places: Floats, outlines: Floats) -> None:
    for k in range(len(places)):
        x, y, height = places[k, 0], places[k, 1], places[k, 2] * PERSON_HEIGHT
        u, v = m[0, 0] * x + m[0, 1] * y + m[0, 3], m[1, 0] * x + m[1, 1] * y + m[1, 3]
        w = max(m[2, 0] * x + m[2, 1] * y + m[2, 3], 1e-6)
        top = max(w + height * m[2, 2], 0.1 * w)
        head_u, head_v = (u + height * m[0, 2]) / top, (v + height * m[1, 2]) / top
        mid_u, mid_v = (u / w + head_u) / 2, (v / w + head_v) / 2
        down_u, down_v = u / w - mid_u, v / w - mid_v + 1e-6
        length = (down_u**2 + down_v**2) ** 0.5
        down_u, down_v = down_u / length, down_v / length
        # Pixels for a metre on the ground, across the figure and along it.
        ux, uy = m[0, 0] - mid_u * m[2, 0], m[0, 1] - mid_u * m[2, 1]
        vx, vy = m[1, 0] - mid_v * m[2, 0], m[1, 1] - mid_v * m[2, 1]
        scale = girth * places[k, 2] * 2 / (w + top)
        across = scale * ((down_v * ux - down_u * vx) ** 2 + (down_v * uy - down_u * vy) ** 2) ** 0.5 * HALF_WIDTH
        along = scale * ((down_u * ux + down_v * vx) ** 2 + (down_u * uy + down_v * vy) ** 2) ** 0.5 * BODY_RADIUS
        length = (length**2 + along**2) ** 0.5
        outlines[k, 0], outlines[k, 1] = mid_u, mid_v
        outlines[k, 2], outlines[k, 3] = across * down_v, -across * down_u
        outlines[k, 4], outlines[k, 5] = length * down_u, length * down_v


@kernel
def _cover(outline: Floats, silhouette: Floats, u: float, v: float) -> tuple[float, int]:
    """The chance that a figure covers a pixel, and with which band."""
    u, v = u - outline[0], v - outline[1]
    across = (u * outline[2] + v * outline[3]) / (outline[2] ** 2 + outline[3] ** 2)
    along = (u * outline[4] + v * outline[5]) / (outline[4] ** 2 + outline[5] ** 2)
    if not (abs(across) < 0.999 and abs(along) < 0.999):
        return 0.0, 0
    row = int((along + 1) / 2 * ROWS)
    return silhouette[row, int((across + 1) / 2 * COLUMNS)], row * BANDS // ROWS


@kernel
def explain(
    outlines: Floats,
    silhouette: Floats,
    clothes: Floats,
    others: Floats,
    their_clothes: Floats,
    in_front: int,
    odds: Floats,
    colours: Ints,
    blind: Floats,
    results: Floats,
    counts: Floats,
) -> None:
    """Score each outline for one person, while the `others` stay where they are, nearest first.

    `clothes[band, colour]` is how much likelier that colour is on this person than on people at large, and `blind` is
    the chance that something in the set hides a person at each pixel. A row of `results` gets the gain in log
    likelihood for a unit of the silhouette's area, the share of it that is in view, and the outline's size.
    `counts` gathers the colours that belong to the first outline.
    """
    rows, columns = odds.shape
    area = silhouette.sum()
    for k in range(len(outlines)):
        o = outlines[k]
        gain, seen = 0.0, 0.0
        for row in range(ROWS):
            along, band, product = (row + 0.5) / ROWS * 2 - 1, row * BANDS // ROWS, 1.0
            filled = 0.0
            for column in range(COLUMNS):
                chance, across = silhouette[row, column], (column + 0.5) / COLUMNS * 2 - 1
                u, v = o[0] + across * o[2] + along * o[4] + 0.5, o[1] + across * o[3] + along * o[5] + 0.5
                if chance < 0.02:
                    continue
                if not (0 <= u < columns and 0 <= v < rows):
                    filled += chance
                    continue
                here, colour = odds[int(v), int(u)], colours[int(v), int(u)]
                front = blind[int(v), int(u)] if here < 1 else 0.0
                clear, behind, open_behind = 1 - front, 0.0, 1.0
                for other in range(len(others)):
                    cover, their_band = _cover(others[other], silhouette, u - 0.5, v - 0.5)
                    theirs = cover * here * their_clothes[other, their_band, colour]
                    if other < in_front:
                        front, clear = front + clear * theirs, clear * (1 - cover)
                    else:
                        behind, open_behind = behind + open_behind * theirs, open_behind * (1 - cover)
                behind += open_behind
                ours = clear * chance * here * clothes[band, colour]
                total = front + ours + clear * (1 - chance) * behind
                product *= total / (front + clear * behind)
                seen += clear * chance
                filled += (ours / total if here > 1 else 0.0) + (1 - clear) * chance
                if k == 0 and colour < COLOURS:
                    counts[band, colour] += chance * clear * ours / total / area
            # Legs swing, so no one cell need show them, but every row of a body shows something.
            gain += np.log(product) - EMPTY_ROW * max(0.0, 1 - filled)
        results[k, 0], results[k, 1], results[k, 2] = gain / area, seen / area, abs(o[2] * o[5] - o[3] * o[4])
