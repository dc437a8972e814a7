"""Single pictures: their files, and their sizes."""

import struct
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
MOST_PIXELS = 150e6  # 16K footage has 133 million
PNG = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"  # how one begins, up to its width and height


def read_picture(path: PathLike, flags: int = cv2.IMREAD_COLOR) -> Picture:
    data, name = read_bytes(path), Path(path).name  # imread fails on accented paths in Windows
    if data.startswith(PNG) and len(data) >= len(PNG) + 8:  # a small one can unpack to gigabytes
        check_size(struct.unpack_from(">II", data, len(PNG)), name)
    try:
        picture = cv2.imdecode(np.frombuffer(data, np.uint8), flags)
    except cv2.error:  # empty, or beyond OpenCV's own limit
        picture = None
    if picture is None:
        raise PasserbyError(f"{path} is truncated or is not an image")
    check_size(size_of(picture), name)
    return picture


def check_size(size: tuple[int, ...], name: str) -> None:
    if size[0] * size[1] > MOST_PIXELS:
        raise PasserbyError(f"{name} is {size[0]} × {size[1]}, over {MOST_PIXELS / 1e6:.0f} megapixels: scale it down")


def write_picture(picture: Picture, path: PathLike) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in IMAGE_SUFFIXES:
        raise PasserbyError(f"Cannot write {Path(path).name}: end its name in .png or .jpg")
    with atomic_path(path) as temporary:
        temporary.write_bytes(cv2.imencode(suffix, picture)[1].tobytes())


def png_of(picture: Picture) -> bytes:
    return cv2.imencode(".png", picture)[1].tobytes()


def size_of(picture: Picture) -> Size:
    return picture.shape[1], picture.shape[0]


def largest_channel(picture: Picture) -> Picture:
    """Many times as fast as `max(axis=2)`."""
    return np.maximum.reduce(cv2.split(picture))


def resized(picture: Picture, size: Size) -> Picture:
    """Averaging by halves is several times as fast as averaging by an odd ratio."""
    while picture.shape[1] >= 2 * size[0] and picture.shape[0] >= 2 * size[1]:
        picture = cv2.resize(picture, (picture.shape[1] // 2, picture.shape[0] // 2), interpolation=cv2.INTER_AREA)
    return picture if size_of(picture) == size else cv2.resize(picture, size, interpolation=cv2.INTER_LINEAR)


def shrunk(size: Size, pixels: float) -> Size:
    """The size with the same shape and at most about this many pixels."""
    scale = min(1.0, (pixels / (size[0] * size[1])) ** 0.5)
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))
