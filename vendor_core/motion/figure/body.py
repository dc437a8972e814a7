"""The clothed body of a built-in person, from the collar down. Sizes are in metres."""

from itertools import pairwise

import numpy as np

from ...arrays import Floats, Ints
from ..quaternions import FORWARD, LEFT, UP, unit
from ..signals import ease
from ..skeleton import Skeleton
from .cage import Cage, outline, ring
from .rig import ARM, FOREARM, UPPER_ARM
from .wardrobe import Figure

SIDES = ((".L", 1), (".R", -1))
AROUND = np.radians([0, 17, 42, 68, 90, 112, 135, 158, 180, 202, 225, 248, 270, 292, 318, 343])  # from the front

# Height, then half the width and the depths in front and behind: of a man, of a woman, and what girth adds.
TRUNK = np.array(
    [
        [0.860, 0.172, 0.092, 0.112, 0.184, 0.088, 0.122, 0.022, 0.018, 0.016],
        [0.930, 0.170, 0.100, 0.122, 0.180, 0.094, 0.132, 0.024, 0.030, 0.018],
        [1.000, 0.158, 0.102, 0.106, 0.158, 0.094, 0.108, 0.032, 0.052, 0.016],
        [1.090, 0.148, 0.104, 0.090, 0.126, 0.088, 0.078, 0.038, 0.066, 0.016],
        [1.190, 0.155, 0.112, 0.098, 0.134, 0.098, 0.086, 0.028, 0.046, 0.014],
        [1.260, 0.164, 0.122, 0.110, 0.146, 0.140, 0.096, 0.020, 0.026, 0.012],
        [1.315, 0.168, 0.122, 0.116, 0.148, 0.132, 0.102, 0.012, 0.018, 0.012],
        [1.385, 0.174, 0.100, 0.114, 0.154, 0.088, 0.102, 0.008, 0.012, 0.010],
        [1.452, 0.178, 0.070, 0.094, 0.158, 0.061, 0.086, 0.004, 0.008, 0.008],
        [1.484, 0.108, 0.058, 0.080, 0.094, 0.050, 0.074, 0.006, 0.008, 0.006],
        [1.506, 0.066, 0.054, 0.072, 0.058, 0.046, 0.066, 0.006, 0.006, 0.004],
    ]
)
ARMPIT = 6  # the row of TRUNK at which the sleeves begin
# Distance from the shoulder, and radius.
BARE_ARM = np.array(
    [[0.085, 0.052], [0.16, 0.047], [0.245, 0.04], [0.285, 0.039], [0.335, 0.042], [0.43, 0.033], [0.515, 0.025]]
)
# Height, how far forward the middle is, and the radius of the bare leg and of a trouser leg.
LEG = np.array(
    [
        [0.78, 0.000, 0.084, 0.088],
        [0.68, 0.006, 0.077, 0.082],
        [0.56, 0.008, 0.060, 0.069],
        [0.50, 0.008, 0.054, 0.066],
        [0.44, 0.000, 0.053, 0.064],
        [0.35, -0.014, 0.058, 0.064],
        [0.22, -0.014, 0.041, 0.056],
        [0.12, -0.014, 0.031, 0.051],
    ]
)
# Forward position, half the width, and the height of the upper.
SHOE = np.array(
    [
        [-0.078, 0.022, 0.074],
        [-0.062, 0.037, 0.094],
        [-0.010, 0.041, 0.094],
        [0.040, 0.043, 0.098],
        [0.092, 0.049, 0.066],
        [0.128, 0.050, 0.054],
        [0.172, 0.042, 0.046],
        [0.196, 0.022, 0.034],
    ]
)


def add_body(cage: Cage, figure: Figure, skeleton: Skeleton) -> None:
    joints = dict(zip(skeleton.names, skeleton.joints, strict=True))
    _top(cage, figure, joints)
    (_skirt if figure.bottom == "skirt" else _trousers)(cage, figure, joints)
    for side, sign in SIDES:
        _hand(cage, figure, joints["hand" + side], side, sign)
        _shoe(cage, figure, joints["foot" + side][1], side)
    if figure.backpack:
        back = _trunk_ring(figure, 1.3)[8, 0]
        cage.blob((back - 0.06, 0, 1.24), np.diag([0.085, 0.145, 0.21]), {"chest": 3, "spine": 1}, "Bag", 3.5)
        cage.blob((back - 0.135, 0, 1.16), np.diag([0.035, 0.11, 0.1]), {"chest": 3, "spine": 1}, "Bag", 3.5)


def _trunk_ring(figure: Figure, height: float, loose: float = 0.0) -> Floats:
    sizes = TRUNK[:, 4:7] if figure.female else TRUNK[:, 1:4]
    wide, front, back = (
        np.interp(height, TRUNK[:, 0], size) + loose for size in (sizes + figure.girth * TRUNK[:, 7:]).T
    )
    x, y = outline(AROUND, float(np.interp(height, [1.35, 1.5], [2.5, 2.0])))
    # The neckline dips in front.
    z = height - 0.03 * ease((height - 1.44) / 0.066) * np.maximum(x, 0)
    return np.column_stack([x * np.where(x > 0, front, back), y * wide, z])


def _trunk_weights(points: Floats) -> dict[str, Floats]:
    _, y, z = points.T
    spine, chest = ease((z - 0.98) / 0.16), ease((z - 1.13) / 0.18)
    collar = ease((np.abs(y) - 0.06) / 0.12) * ease((z - 1.28) / 0.14)
    arm = 0.3 * ease((np.abs(y) - 0.12) / 0.06) * ease((z - 1.27) / 0.1)
    thigh, left = 0.6 * ease((0.98 - z) / 0.17), ease(0.5 + y / 0.12)
    weights = {"hips": 1 - spine - thigh, "spine": spine - chest, "chest": chest * (1 - collar) * (1 - arm)}
    for side, share in ((".L", left), (".R", 1 - left)):
        weights |= {"thigh" + side: thigh * share, "shoulder" + side: collar * (1 - arm) * share}
        weights["upper_arm" + side] = arm * share
    return {bone: np.maximum(share, 0) for bone, share in weights.items()}


def _add_trunk(cage: Cage, points: Floats) -> Ints:
    return cage.add(points, _trunk_weights(points))


def _top(cage: Cage, figure: Figure, joints: dict[str, Floats]) -> None:
    jacket = figure.top == "jacket"
    loose = {"t-shirt": 0.002, "jumper": 0.006, "jacket": 0.011}[figure.top]
    hem = (0.9 if jacket else 0.945) + 0.04 * figure.female + 0.04 * (figure.bottom == "skirt")
    levels = [(hem + 0.004, -0.01), (hem, 0.013), (hem + 0.012, 0.013), ((hem + 1.09) / 2, loose + 0.007)]
    levels += [(height, loose) for height in TRUNK[3:, 0]]
    armpit = ARMPIT + 1
    points = [_trunk_ring(figure, height, extra) for height, extra in levels]
    points.append(points[-1] * [1, 1.04, 1] + [0, 0, 0.022 if jacket else 0.006])
    points.append(points[-2] * [0.7, 0.7, 1] - [0.004, 0, 0.004])
    if jacket:  # it hangs open over a shirt
        for row in points[1:-1]:
            row[0, 0] -= 0.014
        points[-2][0, 2] -= 0.025
    rings = [_add_trunk(cage, row) for row in points]
    for number, (lower, upper) in enumerate(pairwise(rings)):
        fabrics: list[str | None] = ["Top"] * len(AROUND)
        if jacket:
            fabrics[0] = fabrics[-1] = "Shirt"
        if number in (armpit, armpit + 1):
            fabrics[3] = fabrics[4] = fabrics[11] = fabrics[12] = None
        cage.bridge(lower, upper, fabrics)
    for side, sign in SIDES:
        edge = ((2, 4), (2, 3), (1, 3), (0, 3), (0, 4), (0, 5), (1, 5), (2, 5))
        hole = np.array([rings[armpit + row][sign * column] for row, column in edge])
        _arm(cage, figure, hole, joints["upper_arm" + side], side, sign, loose)
    if figure.backpack:
        _straps(cage, points[armpit - 2 : armpit + 4])


def _straps(cage: Cage, rows: list[Floats]) -> None:
    for _, sign in SIDES:
        line = [
            rows[0][3 * sign],
            *(row[2 * sign] for row in rows[1:5]),
            rows[5][4 * sign],
            rows[4][6 * sign],
            rows[3][7 * sign],
        ]
        rings = []
        for point, ahead in zip(line, np.gradient(line, axis=0), strict=True):
            rings.append(_add_trunk(cage, ring(point, 0.024 * LEFT, 0.013 * unit(np.cross(ahead, LEFT)), 6, 3)))
        for one, other in pairwise(rings):
            cage.bridge(one, other, "Bag")


def _arm(cage: Cage, figure: Figure, hole: Ints, shoulder: Floats, side: str, sign: int, loose: float) -> None:
    axis = ARM * [1, sign, 1]
    outer = sign * np.cross(FORWARD, axis)
    size = (0.88 if figure.female else 1.02) + 0.2 * figure.girth
    cuff = 0.175 if figure.top == "t-shirt" else 0.505

    def bare(at: float) -> float:
        return size * float(np.interp(at, *BARE_ARM.T))

    sleeve = loose + 0.004
    stations = [(at, bare(at) + sleeve * min(1, 0.3 + at / 0.2), "Top") for at in BARE_ARM[:, 0] if at < cuff - 0.02]
    stations += [(cuff - 0.01, bare(cuff) + sleeve, "Top"), (cuff, bare(cuff) + sleeve, "Top")]
    stations += [(cuff - 0.004, bare(cuff) - 0.002, "Top")]
    stations += [(at, bare(at), "Skin") for at in BARE_ARM[:, 0] if at > cuff]
    stations += [(UPPER_ARM + FOREARM + 0.015, 0.6 * bare(1), "Skin")]
    last = hole
    for number, (at, radius, fabric) in enumerate(stations):
        points = ring(shoulder + at * axis, radius * outer, 1.06 * radius * FORWARD, 8)
        if number == 0:  # the first ring leans toward the armhole, and rounds the shoulder
            points -= np.outer((points - shoulder) @ outer, axis) * 0.55
        bent, wrist = ease((at - UPPER_ARM + 0.055) / 0.11), 0.5 * ease((at - 0.49) / 0.05)
        weights = {"upper_arm" + side: 1 - bent, "forearm" + side: bent - wrist, "hand" + side: wrist}
        added = cage.add(points, weights | {"shoulder" + side: 0.2 * (number == 0)})
        cage.bridge(last, added, fabric)
        last = added


def _hand(cage: Cage, figure: Figure, wrist: Floats, side: str, sign: int) -> None:
    along = ARM * [1, sign, 1]
    axes = np.array([along, FORWARD, sign * np.cross(FORWARD, along)]) * (0.92 if figure.female else 1.02)

    def limb(*stations: tuple[float, float, float, float, float], count: int = 4) -> None:
        """Each station: along the hand, toward the thumb, toward the back, half the width, half the thickness."""
        centres = np.array(stations)[:, :3] @ axes + wrist
        aheads = unit(np.gradient(centres, axis=0))
        flats = unit(np.cross(aheads, FORWARD))
        sections = zip(centres, np.cross(flats, aheads), flats, stations, strict=True)
        rings = [ring(centre, at[3] * wide, at[4] * flat, count, 2.6) for centre, wide, flat, at in sections]
        cage.tube(rings, "hand" + side, "Skin")

    limb(
        (-0.02, 0, 0, 0.026, 0.02),
        (0.01, 0, 0, 0.03, 0.02),
        (0.045, 0.002, 0, 0.043, 0.019),
        (0.09, 0, 0, 0.044, 0.014),
        (0.1, 0, -0.002, 0.04, 0.01),
        count=8,
    )
    for across, long in ((0.03, 0.95), (0.01, 1.0), (-0.01, 0.95), (-0.029, 0.78)):
        curl = ((0.0, 0.0, 0.013), (0.045, -0.008, 0.013), (0.075, -0.024, 0.012), (0.094, -0.042, 0.01))
        limb(*((0.08 + long * out, across * (1 - out), long * down, radius, radius) for out, down, radius in curl))
    limb(
        (0.012, 0.012, -0.004, 0.02, 0.02),
        (0.048, 0.04, -0.014, 0.018, 0.017),
        (0.08, 0.05, -0.024, 0.014, 0.013),
        (0.108, 0.048, -0.03, 0.011, 0.01),
    )


def _leg(cage: Cage, figure: Figure, last: Ints | None, y: float, side: str, cuff: float) -> None:
    """A leg from the ring `last`, clothed down to the height `cuff`. Under a skirt it begins above the knee."""
    girth = figure.girth * np.interp(LEG[:, 0], [0.1, 0.8], [0.004, 0.014])
    heights, forward, bare, clothed = LEG[::-1].T
    bare, clothed = bare + girth[::-1], clothed + girth[::-1]
    if figure.female:
        clothed = (clothed + bare + 0.003) / 2 + 0.002 * (heights < 0.2)

    def size(radii: Floats, at: float) -> float:
        return float(np.interp(at, heights, radii))

    stations = [(at, size(bare, at), "Skin") for at in (*LEG[:, 0], 0.06) if at < cuff - 0.02]
    if last is not None:
        above = [(at, size(clothed, at), "Bottom") for at in (*LEG[LEG[:, 0] > cuff + 0.03, 0], cuff + 0.012, cuff)]
        stations = [*above, (cuff + 0.004, size(bare, cuff) - 0.002, "Bottom"), *stations]
    for at, radius, fabric in stations:
        centre = (size(forward, at), y + np.sign(y) * 0.006 * ease((at - 0.5) / 0.3), at)
        angles = np.radians([-18, 12, 42, 68, 92, 116, 142, 168, 198, 270])
        points = centre + radius * np.column_stack([1.08 * np.cos(angles), np.sign(y) * np.sin(angles), 0 * angles])
        points[-1, 1] += np.sign(y) * -0.12 * radius
        hips, shin, foot = 0.15 * ease((at - 0.7) / 0.1), ease((0.57 - at) / 0.14), 0.7 * ease((0.14 - at) / 0.08)
        added = cage.add(
            points, {"hips": hips, "thigh" + side: 1 - hips - shin, "shin" + side: shin - foot, "foot" + side: foot}
        )
        if last is not None:
            cage.bridge(last, added, fabric)
        last = added


def _trousers(cage: Cage, figure: Figure, joints: dict[str, Floats]) -> None:
    rings = [
        _add_trunk(cage, _trunk_ring(figure, at, loose))
        for at, loose in ((1.04, -0.012), (1.0, -0.002), (0.93, 0), (0.86, 0))
    ]
    for upper, lower in pairwise(rings):
        cage.bridge(upper, lower, "Bottom")
    (crotch,) = _add_trunk(cage, np.array([[-0.005, 0, 0.815]]))
    for side, sign in SIDES:
        opening = np.append(rings[-1][sign * np.arange(9)], crotch)
        _leg(cage, figure, opening, joints["thigh" + side][1], side, 0.55 if figure.bottom == "shorts" else 0.085)


def _skirt(cage: Cage, figure: Figure, joints: dict[str, Floats]) -> None:
    rings = [
        _add_trunk(cage, _trunk_ring(figure, at, loose)) for at, loose in ((1.06, -0.012), (1.0, 0), (0.93, 0.002))
    ]
    for at, flare in ((0.84, 0.008), (0.72, 0.02), (0.6, 0.032), (0.53, 0.04), (0.52, 0.04), (0.56, 0.02)):
        points = _trunk_ring(figure, at, flare) * [1 + flare, 1 - flare, 1] + 0.3 * flare * FORWARD
        points[::2, :2] *= 1 + 1.2 * flare  # folds
        legs, left = np.interp(at, [0.7, 0.84], [1.0, 0.65]), ease(0.5 + points[:, 1] / 0.11)
        rings.append(cage.add(points, {"hips": 1 - legs, "thigh.L": legs * left, "thigh.R": legs * (1 - left)}))
    for upper, lower in pairwise(rings):
        cage.bridge(upper, lower, "Bottom")
    for side, _ in SIDES:
        _leg(cage, figure, None, joints["thigh" + side][1], side, 0.6)


def _shoe(cage: Cage, figure: Figure, y: float, side: str) -> None:
    across = np.array([0.9, 1.03, 1.0, 0.85, 0.4, -0.4, -0.85, -1.0, -1.03, -0.9])
    rings = []
    for x, wide, high in SHOE:
        z = np.array([0, 0.004, 0.02, 0.72 * high, high])
        points = np.outer(np.concatenate([z, z[::-1]]), UP) + np.outer(
            y + across * wide * (1 - 0.1 * figure.female), LEFT
        )
        toe = ease((x - 0.09) / 0.06)
        rings.append(cage.add(points + x * FORWARD, {"foot" + side: 1 - toe, "toe" + side: toe}))
    for back, front in pairwise(rings):
        cage.bridge(back, front, ["Sole"] * 2 + ["Shoes"] * 5 + ["Sole"] * 3)
    for end in (rings[0], rings[-1]):
        for k in range(4):
            cage.face(end[[k, k + 1, 8 - k, 9 - k]], "Sole" if k < 2 else "Shoes")
