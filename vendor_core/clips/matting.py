"""From a take to its clips: steady on their cards, feet on the ground, and matted."""

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter1d

from ..arrays import Bools, Floats
from ..tracks.homography import project
from ..video.camera import Calibration
from ..video.pictures import Picture
from .cards import card_to_image, outlook, rectified, resolution, shift
from .edges import soft_matte
from .figures import Extents, extents, whole
from .loops import find_loop, pose
from .model import Cell, Clip, Light
from .segment import segment
from .takes import Take, even_pieces

WORKING_SCALE = 60.0  # px/m at which masks are found
MOST_SCALE = 400.0  # px/m of a clip
FINE_ENOUGH = 130.0  # px/m; coarser footage gets up to two texels a pixel, so that resampling loses nothing
STEADY = 0.35  # s over which the body's place on its card is averaged, which leaves it its bob and sway
ROUGHEST_LOOP = 0.95  # of the difference between two unrelated frames


def window(height: float, slope: float) -> tuple[float, float, float]:
    """The reach, bottom and top of a card that holds a person whom the tracker placed roughly."""
    return 0.52 * height, -0.3 - 0.7 * slope, 1.25 * height + 0.4 * slope


def slope_of(calibration: Calibration, xy: Floats) -> float:
    """The tangent of the angle at which the camera looks down on these spots."""
    return max(float(np.tan(np.median(outlook(calibration.eye, xy)[1]))), 0.0)


def clip_scale(filmed: float) -> float:
    return float(min(max(filmed, min(2 * filmed, FINE_ENOUGH)), MOST_SCALE))


def trend(values: Floats, frames: float) -> Floats:
    """Smoothed values whose ends keep their slope."""
    index = np.arange(len(values))
    line = np.polynomial.polynomial.polyval(index, np.polynomial.polynomial.polyfit(index, values, 1)).T
    return line + gaussian_filter1d(values - line, max(frames, 1e-3), axis=0, mode="reflect")


def footing(found: Extents, xy: Floats, calibration: Calibration, fps: float) -> tuple[Floats, Floats, float]:
    """Matrices from steadied cards to those that were measured, the ground track to match, and the person's height."""
    slope, view = slope_of(calibration, xy), outlook(calibration.eye, xy)[0]
    away, right = np.column_stack([np.cos(view), np.sin(view)]), np.column_stack([np.sin(view), -np.cos(view)])
    pace = np.abs((np.gradient(xy, axis=0) * away).sum(axis=1).mean() * fps)
    # The lowest thing in the picture is the nearer foot, which is on average this far in front of the body.
    lead = 0.12 + 0.13 * min(pace, 1.5)
    middle, ground = trend(found.middle, STEADY * fps), trend(found.low, 2 * STEADY * fps) + lead * slope
    tall = trend(found.high, 2 * STEADY * fps) - ground
    # Feet that are higher on the card stand further off, but a low camera cannot tell by how much.
    further = ground * slope / (slope**2 + 0.12**2)
    grown = 1 + float(np.mean(further / np.linalg.norm(xy - calibration.eye[:2], axis=1)))
    size = float(np.median(tall)) * grown
    matrices = np.array([shift(*each) for each in zip(middle, ground, tall / size, strict=True)])
    crown = 0.1 * (np.hypot(1, slope) - 1)  # from above, the far side of the head shows over its top
    return matrices, trend(xy + middle[:, None] * right + further[:, None] * away, 0.1 * fps), size - crown


def clips_of(take: Take, calibration: Calibration, fps: float, light: Light) -> Iterator[tuple[Clip, list[Picture]]]:
    count = len(take.pictures)
    xy = take.xy[:count]
    cards, slope = card_to_image(calibration, xy), slope_of(calibration, xy)
    cell, filmed = Cell.around(*window(take.height, slope), WORKING_SCALE), resolution(cards)
    pictures, plates = (
        np.array([rectified(crop, onto @ card, cell) for (crop, onto), card in zip(crops, cards, strict=True)])
        for crops in (take.pictures, take.plates)
    )
    if light.fall:
        view = float(outlook(calibration.eye, xy.mean(axis=0))[0])
        seen = complex(*light.fall) * np.exp(1j * (np.pi / 2 - view))
        light = replace(light, fall=(seen.real, seen.imag))
    masks = segment(pictures, plates, cell, take.height, slope, fps, cell.scale / float(np.median(filmed)), light)
    good = whole(masks, cell, take.height, slope, fps)
    good &= [not _touches(masks.body[k], cards[k] @ cell.to_card, take.others[k]) for k in range(count)]
    for piece in even_pieces(xy, good, fps):
        found = extents(masks.body[piece], cell)
        steadying, track, height = footing(found, xy[piece], calibration, fps)
        reach = (np.abs(cell.u - steadying[:, :1, 2]) * masks.body[piece].any(axis=1)).max() + 0.12
        low, high = (
            (found.low - steadying[:, 1, 2]).min(),
            ((found.high - steadying[:, 1, 2]) / steadying[:, 0, 0]).max(),
        )
        fine = Cell.around(reach, low - 0.1, high + 0.12, clip_scale(filmed[piece].max()))
        frames = []
        for k, matrix in zip(range(piece.start, piece.stop), steadying, strict=True):
            picture, plate = (
                rectified(crop, onto @ cards[k] @ matrix, fine, sharp)
                for (crop, onto), sharp in ((take.pictures[k], True), (take.plates[k], False))
            )
            mask = rectified(masks.body[k].astype(np.float32), np.linalg.inv(cell.to_card) @ matrix, fine)
            grain = max(fine.scale / filmed[k], 0.6 * fine.scale / cell.scale)
            frames.append(soft_matte(picture, plate[..., :3], mask, grain, np.abs(fine.v / height - 0.32) < 0.17))
        loop, jump = find_loop(np.array([pose(frame) for frame in frames]), track, fps)
        view, elevation = map(float, outlook(calibration.eye, track[loop[0] : loop[1]].mean(axis=0)))
        clip = Clip(
            "",
            take.person,
            fps,
            fine,
            height,
            track,
            found.stance,
            loop,
            view,
            elevation,
            jump,
            float(np.median(filmed[piece])),
        )
        if jump < ROUGHEST_LOOP or not clip.moving:
            yield replace(clip, first_frame=int(take.frames[piece.start]), cut=True), frames


def _touches(body: Bools, to_image: Floats, boxes: Floats) -> bool:
    """Whether a mask reaches well into anyone else's box."""
    points = cv2.findNonZero(body.view(np.uint8))
    if points is None or not len(boxes):
        return False
    pixels, inset = (
        project(to_image, points.reshape(-1, 2)[::5])[:, None],
        (boxes[:, 2] - boxes[:, 0])[:, None] * [0.1, 0],
    )
    return bool(((pixels > boxes[:, :2] + inset) & (pixels < boxes[:, 2:] - inset)).all(axis=2).any())
