"""A comparison as a picture. It is drawn with OpenCV, which the extension has, as it has no plotting library."""

import cv2
import numpy as np

from ..arrays import Floats
from .comparison import ALONE, Comparison

Picture = np.ndarray  # rows of RGB bytes, from the top

SIDE, EDGE, TOP, BOTTOM = 420, 24, 92, 52  # px
PAPER, INK = (40, 40, 40), (225, 225, 225)
REAL, SIMULATED = (90, 170, 255), (255, 160, 60)


def draw(comparison: Comparison) -> Picture:
    """Speed, spacing, company and a map, in a square."""
    both = (comparison.real, comparison.simulated)
    fastest = max(2, int(np.ceil(max(np.quantile(one.speeds, 0.99) for one in both))))
    speed = _bars("Speed, m/s", [one.speeds for one in both], np.linspace(0, fastest, 17), [0, fastest / 2, fastest])
    spacing = _bars("Spacing, m", [one.spacings for one in both], np.linspace(0, ALONE, 16), [0, 1, 2, 3])
    company = _bars("Company: party size", [one.party_sizes for one in both], np.arange(6) + 0.5, [1, 2, 3, 4, 5])
    return np.vstack([np.hstack([speed, spacing]), np.hstack([company, _maps([one.positions for one in both])])])


def write(picture: Picture, text: str, x: float, y: int, colour: tuple[int, int, int] = INK, size: float = 0.8) -> None:
    cv2.putText(picture, text, (int(x), y), cv2.FONT_HERSHEY_SIMPLEX, size, colour, 2, cv2.LINE_AA)


def _sheet(title: str) -> Picture:
    picture = np.full((SIDE, SIDE, 3), PAPER, dtype=np.uint8)
    write(picture, title, EDGE, 38, size=1.0)
    write(picture, "real", EDGE, 74, REAL)
    write(picture, "simulated", SIDE / 2, 74, SIMULATED)
    return picture


def _bars(title: str, values: list[Floats], edges: Floats, labels: list[float]) -> Picture:
    """Two histograms, bar beside bar. The last bar holds all beyond it too."""
    picture, floor = _sheet(title), SIDE - BOTTOM
    shares = np.array([np.histogram(np.clip(one, edges[0], edges[-1]), edges)[0] / len(one) for one in values])
    xs = np.linspace(EDGE, SIDE - EDGE, len(edges))
    half = (xs[1] - xs[0]) * 0.42
    for side, colour in enumerate((REAL, SIMULATED)):
        for x, height in zip(xs[:-1] + side * half, shares[side] / shares.max() * (floor - TOP), strict=True):
            picture[floor - round(height) : floor, round(x) : round(x + half)] = colour
    picture[floor : floor + 2, EDGE:-EDGE] = INK
    for label in labels:
        write(picture, f"{label:g}", float(np.interp(label, edges, xs)) - 8, floor + 32)
    return picture


def _maps(positions: list[Floats]) -> Picture:
    """Where people were, side by side at one scale, each about its own centre."""
    picture = _sheet("Where people walk")
    size = np.array([SIDE // 2 - EDGE - 6, SIDE - TOP - BOTTOM])
    scale = min(float((size / (np.ptp(xy, axis=0) + 1)).min()) for xy in positions)
    for left, xy, colour in zip((EDGE, SIDE // 2), positions, (REAL, SIMULATED), strict=True):
        pixels = (xy - (xy.min(axis=0) + xy.max(axis=0)) / 2) * scale + size / 2
        counts = np.histogram2d(pixels[:, 1], pixels[:, 0], bins=[np.arange(side + 1) for side in size[::-1]])[0]
        heat = cv2.GaussianBlur(counts[::-1].copy(), (0, 0), max(1.0, 0.2 * scale))
        heat = np.sqrt(np.minimum(heat / np.quantile(heat[heat > 0], 0.98), 1))[..., None]
        picture[TOP : TOP + size[1], left : left + size[0]] = np.array(PAPER) * (1 - heat) + np.array(colour) * heat
    metres = 10 ** np.floor(np.log10(size[0] / scale))
    picture[SIDE - 30 : SIDE - 27, EDGE : EDGE + round(metres * scale)] = INK
    write(picture, f"{metres:g} m", EDGE + metres * scale + 10, SIDE - 20)
    return picture
