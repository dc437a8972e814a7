"""Single pictures: their files, and their sizes."""

from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from ..errors import PasserbyError
from ..files import PathLike, atomic_path, read_bytes

Picture = NDArray[Any]
Size = tuple[int, int]  # width, height

IMAGE_SUFFIXES = {".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".webp"}


def read_picture(path: PathLike) -> Picture:
    data = np.frombuffer(read_bytes(path), np.uint8)  # imread fails on accented paths in Windows
    picture = cv2.imdecode(data, cv2.IMREAD_COLOR) if len(data) else None
    if picture is None:
        raise PasserbyError(f"{Path(path).name} is truncated or is not an image")
    return picture


def write_picture(picture: Picture, path: PathLike) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in IMAGE_SUFFIXES:
        raise PasserbyError(f"Cannot write {Path(path).name}: end its name in .png or .jpg")
    with atomic_path(path) as temporary:
        temporary.write_bytes(cv2.imencode(suffix, picture)[1].tobytes())


def size_of(picture: Picture) -> Size:
    return picture.shape[1], picture.shape[0]


def resized(picture: Picture, size: Size) -> Picture:
    """Averaging by halves is several times as fast as averaging by an odd ratio."""
    while picture.shape[1] >= 2 * size[0] and picture.shape[0] >= 2 * size[1]:
        picture = cv2.resize(picture, (picture.shape[1] // 2, picture.shape[0] // 2), interpolation=cv2.INTER_AREA)
    return picture if size_of(picture) == size else cv2.resize(picture, size, interpolation=cv2.INTER_LINEAR)


def shrunk(size: Size, pixels: float) -> Size:
    """The size with the same shape and at most about this many pixels."""
    scale = min(1.0, (pixels / (size[0] * size[1])) ** 0.5)
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def rescaling(old: Size, new: Size) -> NDArray[Any]:
    """The 3 × 3 matrix that takes a pixel of a picture to the same spot once it is resized."""
    x, y = new[0] / old[0], new[1] / old[1]
    return np.array([[x, 0, (x - 1) / 2], [0, y, (y - 1) / 2], [0, 0, 1]])
