"""The neck, head, face and hair of a built-in person. Sizes are in metres."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from ...arrays import Floats
from ..quaternions import FORWARD, LEFT, UP, unit
from ..signals import ease
from .cage import Cage, ring
from .wardrobe import Figure

# Height, the front, the back, and half the width.
SKULL = np.array(
    [
        [1.522, 0.066, 0.030, 0.012],
        [1.529, 0.086, 0.000, 0.032],
        [1.545, 0.093, -0.030, 0.050],
        [1.570, 0.095, -0.056, 0.063],
        [1.600, 0.096, -0.076, 0.071],
        [1.640, 0.095, -0.094, 0.076],
        [1.680, 0.095, -0.098, 0.077],
        [1.712, 0.084, -0.088, 0.070],
        [1.738, 0.058, -0.066, 0.052],
        [1.752, 0.024, -0.038, 0.026],
        [1.756, -0.004, -0.012, 0.004],
    ]
)
PROFILE = PchipInterpolator(SKULL[:, 0], SKULL[:, 1:])
CROWN, EYES, MOUTH = SKULL[-1, 0], 1.642, 1.571
ROWS = (1.522, 1.529, 1.543, 1.558, 1.574, 1.590, 1.597, 1.606, 1.622, 1.642, 1.662, 1.685, 1.712, 1.738, 1.752)
HALF = np.array([0, 7, 15, 26, 40, 57, 76, 98, 124, 152, 180])  # degrees from the front
SQUARE = 0.85  # below 1, the face is flatter than an ellipse

# The height of the edge of the hair, by degrees from the front; then its thickness at the sides and on top.
CROPPED = {0: 1.708, 30: 1.708, 48: 1.700, 62: 1.668, 76: 1.636, 88: 1.664, 104: 1.655, 125: 1.606, 180: 1.585}
TIED = {0: 1.708, 25: 1.702, 50: 1.682, 76: 1.648, 90: 1.660, 104: 1.650, 125: 1.606, 180: 1.590}
HAIR = {
    "crop": (CROPPED, 0.004, 0.007),
    "short": (CROPPED | {0: 1.700}, 0.008, 0.022),
    "curls": (TIED | {0: 1.700}, 0.026, 0.036),
    "ponytail": (TIED, 0.007, 0.012),
    "bun": (TIED, 0.007, 0.012),
    "bob": ({0: 1.676, 36: 1.674, 48: 1.655, 60: 1.555, 100: 1.545, 180: 1.550}, 0.015, 0.016),
    "long": ({0: 1.712, 20: 1.700, 46: 1.660, 62: 1.535, 95: 1.505, 125: 1.430, 180: 1.400}, 0.013, 0.014),
}


def add_head(cage: Cage, figure: Figure) -> None:
    thick = (0.046 if figure.female else 0.054) + 0.006 * figure.girth
    necks = []
    for z, x, flare, bone in (
        (1.45, -0.014, 1.1, "chest"),
        (1.5, -0.013, 1.02, "neck"),
        (1.54, -0.006, 0.98, "neck"),
        (1.6, 0, 1.1, "head"),
    ):
        necks.append(cage.add(ring((x, 0, z), thick * flare * FORWARD, thick * flare * LEFT, 10), bone))
    for lower, upper in pairwise(necks):
        cage.bridge(lower, upper, "Skin")
    around = np.concatenate([HALF, -HALF[-2:0:-1]])
    skull = _skin(figure, np.tile(around, len(ROWS)), np.repeat(ROWS, len(around)))
    cage.tube(np.split(skull, len(ROWS)), "head", "Skin")
    for sign in (1, -1):
        axes = [[0.015, -sign * 0.006, 0], [0.002, sign * 0.007, 0], [-0.005, sign * 0.003, 0.029]]
        cage.blob(_skin(figure, sign * 96, 1.63)[0] + sign * 0.003 * LEFT, axes, "head", "Skin")
    _face(cage, figure)
    _hair(cage, figure)
    if figure.beard:
        _beard(cage, figure)


def _width(figure: Figure, z: Floats) -> Floats:
    jaw = ease((1.63 - z) / 0.08)
    return PROFILE(z)[..., 2] * (1 + jaw * (0.14 * figure.girth - 0.1 * figure.female))


def _skin(figure: Figure, degrees: ArrayLike, height: ArrayLike) -> Floats:
    """Points on the head, by their angle from the front and their height."""
    angle, z = np.broadcast_arrays(np.radians(np.atleast_1d(degrees)), height)
    front, back, _ = PROFILE(z).T
    cosine = np.cos(angle)
    x = (front + back) / 2 + (front - back) / 2 * np.sign(cosine) * np.abs(cosine) ** SQUARE
    y = _width(figure, z) * np.sin(angle)

    def bump(aside: float, level: float, wide: float, high: float) -> Floats:
        return np.exp(-(((np.abs(y) - aside) / wide) ** 2) - ((z - level) / high) ** 2)

    nose = np.interp(z, [1.590, 1.597, 1.606, 1.622, 1.642, 1.662], [0, 0.019, 0.025, 0.015, 0.004, 0.001])
    relief = nose * np.exp(-((y / np.interp(z, [1.6, 1.64], [0.016, 0.009])) ** 2)) * (1 - 0.2 * figure.female)
    relief += 0.004 * bump(0, MOUTH, 0.025, 0.014) + 0.004 * bump(0.045, 1.612, 0.02, 0.018)
    relief -= 0.007 * bump(0.031, EYES, 0.02, 0.014)
    return np.column_stack([x + relief * (cosine > 0), y, z])


def _face(cage: Cage, figure: Figure) -> None:
    def paint(y: Floats, z: Floats, fabric: str, proud: float, dome: float = 0.0) -> None:
        """A patch with the outline (y, z), standing `proud` of the skin."""
        across, up = (np.concatenate([edge, (edge + edge.mean()) / 2]) for edge in (y, z))
        rim, middle = np.split(
            _skin(figure, np.degrees(np.arcsin(across / _width(figure, up))), up) + proud * FORWARD, 2
        )
        rings = [rim - 0.002 * FORWARD, rim, middle + dome * FORWARD]
        cage.tube(rings, "head", fabric)

    turn = np.arange(8) * np.pi / 4
    u, v = np.cos(turn), np.sin(turn)
    almond, arch = v * np.abs(v) ** 0.5, 1 - u**2
    for sign in (1, -1):
        paint(sign * (0.031 + 0.0155 * u), EYES + 0.0062 * almond + 0.0006 * u, "Eye", 0.0016, 0.001)
        paint(sign * 0.0305 + 0.0068 * u, EYES + 0.0006 + 0.0064 * v, "Iris", 0.003, 0.0004)
        lash = 0.0017 if figure.female else 0.0011
        paint(sign * (0.0315 + 0.017 * u), EYES + 0.001 + 0.0056 * arch + lash * v + 0.0008 * u, "Iris", 0.0032)
        brow = 0.0022 if figure.female else 0.0034
        paint(sign * (0.033 + 0.021 * u), 1.659 + 0.004 * arch + brow * v * (1 - 0.4 * u), "Hair", 0.0016)
    full = 0.0042 if figure.female else 0.003
    for sign, wide in ((1, 0.025), (-1, 0.023)):
        paint(wide * u, MOUTH + 0.002 * u**2 + full * (almond + sign * arch), "Lips", 0.0012, 0.0016)


def _hair(cage: Cage, figure: Figure) -> None:
    edge, beside, above = HAIR[figure.hair]
    half = np.array([0, 12, 24, 36, 48, 60, 76, 90, 104, 124, 143, 162, 180])
    around = np.concatenate([half, -half[-2:0:-1]])
    lowest = np.interp(np.abs(around), list(edge), list(edge.values()))
    hangs = figure.hair in ("bob", "long")
    random = np.random.default_rng(0)
    rings = []
    for share, lift in (
        (0, -0.3),
        (0, 0.55),
        (0.1, 0.9),
        (0.25, 1),
        (0.42, 1),
        (0.6, 1),
        (0.75, 1),
        (0.88, 1),
        (0.96, 1),
        (0.995, 1),
    ):
        z = lowest + (CROWN - lowest) * np.sin(share * np.pi / 2)
        points = _skin(figure, around, np.maximum(z, 1.665) if hangs else z)
        out = unit(points - [0, 0, 1.65])
        thickness = beside + (above - beside) * ease((z - 1.66) / 0.07)
        if figure.hair == "curls":
            thickness = thickness * (1 + random.uniform(-0.3, 0.35, len(z)) * (1 - share**4))
        elif figure.hair == "short":  # swept up, and to one side
            thickness = thickness * (1 + 0.5 * out[:, 0] * (0.6 + out[:, 1])) + random.uniform(
                0, 0.004 * (1 - share**4), len(z)
            )
        elif hangs:
            thickness = thickness + 0.004 * (np.arange(len(z)) % 2) * (1 - share)
        points += out * (thickness * lift)[:, None]
        points[:, 2] -= np.maximum(1.665 - z, 0) * hangs
        low = ease((1.56 - z) / 0.12) * hangs
        points[:, 0] -= 0.022 * low
        rings.append(cage.add(points, {"head": 1 - 0.85 * low, "chest": 0.85 * low}))
    for lower, upper in pairwise(rings):
        cage.bridge(lower, upper, "Hair")
    cage.face(rings[-1], "Hair")

    if figure.hair == "bun":
        cage.blob((-0.105, 0, 1.722), np.eye(3) * 0.044, "head", "Hair")
    if figure.hair == "ponytail":
        tail = (
            (-0.09, 1.69, 0.018, 0.0),
            (-0.122, 1.698, 0.016, 0.2),
            (-0.148, 1.67, 0.03, 1.1),
            (-0.15, 1.6, 0.03, 1.6),
            (-0.135, 1.53, 0.018, 1.7),
            (-0.132, 1.49, 0.004, 1.6),
        )
        cage.tube(
            [ring((x, 0, z), r * LEFT, r * (UP * np.cos(tip) - FORWARD * np.sin(tip)), 6) for x, z, r, tip in tail],
            "head",
            "Hair",
        )


def _beard(cage: Cage, figure: Figure) -> None:
    around = np.array([-84, -70, -52, -36, -24, -12, 0, 12, 24, 36, 52, 70, 84])
    highest = np.interp(np.abs(around), [12, 24, 36, 52, 70, 84], [1.56, 1.566, 1.592, 1.596, 1.62, 1.645])
    rows = []
    for share, lift in ((0, 0.004), (0.1, 0.007), (0.4, 0.006), (0.85, 0.004), (1, 0.002), (1, -0.003)):
        points = _skin(figure, around, ROWS[0] + (highest - ROWS[0]) * share)
        rows.append(cage.add(points + lift * unit(points - [0.02, 0, 1.6]), "head"))
    for lower, upper in pairwise(rows):
        cage.bridge(lower, upper, ["Hair"] * (len(around) - 1))
    lip = ((-36, 1.568), (-22, 1.582), (0, 1.586), (22, 1.582), (36, 1.568))
    cage.tube([ring(_skin(figure, angle, z)[0], 0.005 * FORWARD, 0.007 * UP, 4) for angle, z in lip], "head", "Hair")
