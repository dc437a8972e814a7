"""From a person's matted frames to a clip: where they stand on each frame, and how large they are."""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..video.camera import PERSON_HEIGHT, Calibration
from ..video.pictures import Picture, Size
from .cards import card_to_image, outlook, rectified, resolution, shift
from .figures import Extents, extents
from .loops import find_loop, pose
from .matting import MOST_SCALE, STEADY, footing, trend
from .model import Cell, Clip

USUAL_DISTANCE = 1.0  # picture diagonals: the focal length that is assumed of a studio's lens

Crop = tuple[Picture, Floats]  # a matted person, and the pixel of the frame at which the crop begins


def in_studio(
    crops: list[Crop], size: Size, fps: float, height: float, speed: float, heading: float
) -> tuple[Clip, list[Picture]]:
    """With a level camera that looks along +y. The person's height gives the scale, and so their distance.

    Given a `speed`, they walk on the spot, and their track runs that fast along `heading`.
    """
    found = _in_pixels(crops)
    # A walker's height changes with each step, so distance is taken to change at one rate.
    tall = 1 / trend(1 / (found.high - found.low), 4 * fps)
    constant = np.ptp(tall) < 0.05 * tall.mean()
    scale = (np.full(len(tall), np.percentile(found.high - found.low, 75)) if constant else tall) / height
    middle, ground = trend(found.middle, STEADY * fps), trend(found.low, 2 * fps)
    track = np.column_stack([middle - (size[0] - 1) / 2, np.full(len(tall), np.hypot(*size))])
    track *= [1, USUAL_DISTANCE] / scale[:, None]
    if speed:
        way = np.array([-math.sin(heading), math.cos(heading)])
        track = np.outer(np.arange(len(tall)) / fps * speed, way)
    matrices = np.array([shift(x, -v) @ np.diag([s, -s, 1]) for x, v, s in zip(middle, ground, scale, strict=True)])
    if constant and scale[0] <= MOST_SCALE:  # whole pixels, so that the frames are copied and not resampled
        matrices[:, :2, 2] = np.floor(matrices[:, :2, 2]) + 0.5
    clip, frames = _clip(crops, matrices, track, found.stance / scale, height, fps)
    return replace(clip, view=math.pi / 2), frames


def on_set(crops: list[Crop], calibration: Calibration, fps: float) -> tuple[Clip, list[Picture]]:
    """The ground track is found by casting the lowest point of the matte onto the ground (section 4)."""
    found = _in_pixels(crops)
    feet = trend(np.column_stack([found.middle, -found.low]), 2 * STEADY * fps)
    if not calibration.sees_ground(feet).all():
        raise PasserbyError("The homography puts this person's feet above the plate's horizon: check its direction")
    xy = calibration.to_ground(feet)
    cards = card_to_image(calibration, xy)
    rough, frames = _clip(crops, cards, xy, found.stance, PERSON_HEIGHT, fps)
    found = _measured([(frame, rough.cell) for frame in frames])
    steadying, track, height = footing(found, xy, calibration, fps)
    clip, frames = _clip(crops, cards @ steadying, track, found.stance, height, fps)
    view, elevation = map(float, outlook(calibration.eye, track.mean(axis=0)))
    return replace(clip, view=view, elevation=elevation), frames


def _measured(cards: list[tuple[Picture, Cell]]) -> Extents:
    each = [extents(picture[None, ..., 3] > 127, cell) for picture, cell in cards]
    return Extents(*(np.concatenate(column) for column in zip(*(vars(one).values() for one in each), strict=True)))


def _in_pixels(crops: list[Crop]) -> Extents:
    """With u as the frame's column, and v as minus its row."""
    found = _measured([(crop, Cell(crop.shape[1], crop.shape[0], 1.0, 0.5 - corner[1])) for crop, corner in crops])
    return replace(found, middle=found.middle + [corner[0] + (crop.shape[1] - 1) / 2 for crop, corner in crops])


def _clip(
    crops: list[Crop], matrices: Floats, track: Floats, stance: Floats, height: float, fps: float
) -> tuple[Clip, list[Picture]]:
    """`matrices` lead from each frame's card to its pixels."""
    onto = [shift(*-corner) @ matrix for (_, corner), matrix in zip(crops, matrices, strict=True)]
    corners = np.concatenate(
        [
            np.array([[x, y, 1] for x in (0, crop.shape[1]) for y in (0, crop.shape[0])]) @ np.linalg.inv(matrix).T
            for (crop, _), matrix in zip(crops, onto, strict=True)
        ]
    )
    (u, v), detail = (corners[:, :2] / corners[:, 2:]).T, resolution(matrices)
    if max(np.abs(u).max(), np.abs(v).max()) > 5 * max(height, PERSON_HEIGHT):
        raise PasserbyError("What the matte shows is far larger than a person: check the matte, and the homography")
    cell = Cell.around(np.abs(u).max(), min(v.min(), -0.02), v.max(), min(float(detail.max()), MOST_SCALE))
    frames = [rectified(crop, matrix, cell) for (crop, _), matrix in zip(crops, onto, strict=True)]
    loop, jump = find_loop(np.array([pose(frame) for frame in frames]), track, fps)
    return Clip("", "", fps, cell, height, track, stance, loop, 0.0, 0.0, jump, float(np.median(detail))), frames
