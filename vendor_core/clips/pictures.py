"""Pictures with a matte: blue, green, red and straight alpha bytes."""

from pathlib import Path

import cv2
import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..video.pictures import Picture, read_picture, size_of
from .library import check_frames
from .model import Clip, Library

_LEVELS = np.arange(256, dtype=np.float32) / 255
_LINEAR = np.where(_LEVELS < 0.04045, _LEVELS / 12.92, ((_LEVELS + 0.055) / 1.055) ** 2.4).astype(np.float32)


def linear(picture: Picture) -> Floats:
    """From sRGB bytes to light, in which Cycles blends."""
    return cv2.LUT(picture, _LINEAR)


def blurred(values: Floats, sigma: float) -> Floats:
    return cv2.GaussianBlur(values, (2 * int(2.5 * sigma + 1) + 1,) * 2, sigma)


def spread(values: Floats, weights: Floats, sigma: float) -> Floats:
    """The weighted mean of the colours round each pixel. Where there is no weight nearby, those further off count."""
    weights = weights.astype(np.float32)
    both = cv2.merge([*(channel * weights for channel in cv2.split(values)), weights])
    small = cv2.resize(both, None, fx=1 / (2 * sigma + 1), fy=1 / (2 * sigma + 1), interpolation=cv2.INTER_AREA)
    far = blurred(small, 1.5) + 1e-4 * np.array(cv2.mean(small)[: small.shape[2]], np.float32)
    *sums, total = cv2.split(cv2.scaleAdd(cv2.resize(far, size_of(both)), 1e-3, blurred(both, sigma)))
    return cv2.merge([channel / (total + 1e-20) for channel in sums])


def to_bytes(values: Floats) -> Picture:
    return np.clip(values + 0.5, 0, 255).astype(np.uint8)


def bled(picture: Picture) -> Picture:
    """Clear pixels take the colour of those nearby, or filtering would draw a fringe of whatever they held."""
    result, alpha = picture.copy(), picture[..., 3]
    near = to_bytes(spread(picture[..., :3], (alpha / np.float32(255)) ** 2, 1.5))
    np.copyto(result[..., :3], near, where=(alpha == 0)[..., None])
    return result


def read_matted(path: Path) -> Picture:
    """An image with its alpha, or with three channels if it has none."""
    picture = read_picture(path, cv2.IMREAD_UNCHANGED)
    if picture.dtype not in (np.uint8, np.uint16):
        raise PasserbyError(f"{path} is not an image of 8 or 16 bits")
    if picture.dtype == np.uint16:
        picture = to_bytes(picture / 257)
    return cv2.cvtColor(picture, cv2.COLOR_GRAY2BGR) if picture.ndim == 2 else picture


def read_frames(library: Library, clip: Clip, frames: range) -> list[Picture]:
    check_frames(library, clip)
    pictures = []
    for frame in frames:
        path = library.frame_path(clip, frame)
        pictures.append(read_matted(path))
        if pictures[-1].shape != (clip.cell.height, clip.cell.width, 4):
            raise PasserbyError(f"{path} must have alpha, and be {clip.cell.width} × {clip.cell.height} like its clip")
    return pictures
