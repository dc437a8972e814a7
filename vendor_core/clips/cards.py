"""Where a person's card lies in the footage."""

import cv2
import numpy as np

from ..arrays import Floats
from ..video.camera import Calibration
from ..video.pictures import Picture
from .model import Cell
from .pictures import blurred


def outlook(eye: Floats, xy: Floats) -> tuple[Floats, Floats]:
    """The direction in which an eye sees spots, and the angle by which it looks down on them."""
    away = xy - eye[..., :2]
    return np.arctan2(away[..., 1], away[..., 0]), np.arctan2(eye[..., 2], np.linalg.norm(away, axis=-1))


def card_to_image(calibration: Calibration, xy: Floats) -> Floats:
    """For each spot, the 3 × 3 matrix from its card to pixels."""
    view = outlook(calibration.eye, xy)[0]
    to_world = np.zeros((len(xy), 4, 3))
    to_world[:, 0, 0], to_world[:, 1, 0], to_world[:, :2, 2] = np.sin(view), -np.cos(view), xy
    to_world[:, 2, 1] = to_world[:, 3, 2] = 1
    return calibration.matrix @ to_world


def on_cards(matrices: Floats, points: Floats) -> Floats:
    """The pixels (cards, points, 2) of the same points (u, v) of each card."""
    mapped = np.column_stack([points, np.ones(len(points))]) @ matrices.swapaxes(-1, -2)
    return mapped[..., :2] / np.maximum(mapped[..., 2:], 1e-9)


def card_boxes(matrices: Floats, reach: float, low: float, high: float) -> Floats:
    """Left, top, right and bottom of a rectangle of each card, in pixels."""
    corners = on_cards(matrices, np.array([[u, v] for u in (-reach, reach) for v in (low, high)]))
    return np.concatenate([corners.min(axis=-2), corners.max(axis=-2)], axis=-1)


def resolution(matrices: Floats) -> Floats:
    """Pixels for a metre across each card."""
    ends = on_cards(matrices, np.array([[-0.5, 0.9], [0.5, 0.9]]))
    return np.linalg.norm(ends[..., 1, :] - ends[..., 0, :], axis=-1)


def rectified(picture: Picture, matrix: Floats, cell: Cell, sharp: bool = False) -> Picture:
    """What a picture shows of a card, given the matrix from the card to its pixels."""
    shrink = float(resolution(matrix)) / cell.scale
    if shrink > 1.3:
        picture = blurred(picture, 0.4 * shrink)
    flags = (cv2.INTER_LANCZOS4 if sharp else cv2.INTER_LINEAR) | cv2.WARP_INVERSE_MAP
    return cv2.warpPerspective(
        picture, np.dot(matrix, cell.to_card), cell.size, flags=flags, borderMode=cv2.BORDER_REPLICATE
    )


def shift(x: float, y: float, scale: float = 1.0) -> Floats:
    return np.array([[scale, 0, x], [0, scale, y], [0, 0, 1]])
