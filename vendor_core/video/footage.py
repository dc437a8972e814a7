"""Movie files and image sequences, read one frame at a time."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ..errors import PasserbyError
from ..files import PathLike
from ..tracks.homography import project
from .camera import rescaling
from .lens import Lens
from .pictures import IMAGE_SUFFIXES, Picture, Size, check_size, read_picture, resized, size_of

SEEK_BEYOND = 250  # frames; a shorter gap is as quickly decoded
COUNT_SLACK = 0.25  # s by which a container's length may overstate its pictures, as when the sound runs on


@dataclass(frozen=True)
class Footage:
    """A stretch of a movie or an image sequence. Frame 0 is the first of the file, and is at time 0."""

    path: Path
    size: Size
    fps: float
    first: int
    last: int
    images: tuple[Path, ...] = ()
    lens: Lens | None = None  # its distortion is taken out of every picture

    @property
    def seconds(self) -> float:
        return (self.last - self.first + 1) / self.fps

    def between(self, first: int, last: int) -> "Footage":
        """The frames from `first` to `last`, as far as there are any."""
        if first > min(last, self.last) or last < self.first:
            raise PasserbyError(
                f"{self.path.name} has frames {self.first + 1} to {self.last + 1}, "
                f"so none from {first + 1} to {last + 1}: change the frame range"
            )
        return replace(self, first=max(first, self.first), last=min(last, self.last))

    def spread(self, count: int) -> list[int]:
        """Up to `count` frame numbers, evenly spaced from the first to the last."""
        return np.unique(np.linspace(self.first, self.last, count).round().astype(int)).tolist()

    def read(self, frames: Iterable[int], size: Size | None = None) -> Iterator[tuple[int, Picture]]:
        """The pictures with these rising numbers, shrunk to `size`."""
        size = size or self.size
        source = None
        if self.lens:
            pixels = project(rescaling(size, self.size), np.mgrid[: size[0], : size[1]].T)
            source = project(rescaling(self.size, size), self.lens.distort(pixels)).astype(np.float32)
        for frame, picture in self._read_images(frames) if self.images else self._read_movie(frames):
            picture = resized(picture, size)
            if source is not None:
                picture = cv2.remap(picture, source[..., 0], source[..., 1], cv2.INTER_LINEAR)
            yield frame, picture

    def _read_images(self, frames: Iterable[int]) -> Iterator[tuple[int, Picture]]:
        for frame in frames:
            picture = read_picture(self.images[frame])
            if size_of(picture) != self.size:
                raise PasserbyError(f"{self.images[frame].name} is not the same size as the rest of its sequence")
            yield frame, picture

    def _read_movie(self, frames: Iterable[int]) -> Iterator[tuple[int, Picture]]:
        capture, position, reached = _open_movie(self.path), 0, 0.0
        try:
            for frame in frames:
                if frame - position > SEEK_BEYOND and capture.set(cv2.CAP_PROP_POS_FRAMES, frame - 1):
                    position = frame - 1
                    if not capture.grab():  # decode from the start instead, to learn where the file ends
                        capture, position = _open_movie(self.path), -1
                    position += 1
                while position <= frame and capture.grab():
                    position, reached = position + 1, capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
                found, picture = capture.retrieve() if position > frame else (False, None)
                if not found or picture is None:
                    self._check_end(capture, position, reached)
                    return
                yield frame, picture
        finally:
            capture.release()

    def _check_end(self, capture: cv2.VideoCapture, decoded: int, reached: float) -> None:
        """Many containers only estimate their frame count, so the clock decides whether a file was cut short."""
        promised, rate = int(capture.get(cv2.CAP_PROP_FRAME_COUNT)), capture.get(cv2.CAP_PROP_FPS) or self.fps
        if decoded <= self.first or max(decoded / rate, reached + 1 / rate) < promised / rate - COUNT_SLACK:
            raise PasserbyError(
                f"{self.path.name} is truncated or damaged: only {decoded} of its {promised} frames can be read. "
                f"Copy it again, or end the frame range before frame {decoded}"
            )


def open_footage(path: PathLike, fps: float | None = None) -> Footage:
    """A movie, a folder of numbered images, or any one image of a sequence. `fps` overrides a movie's own rate."""
    path = Path(path).absolute()
    if fps is not None and not 0.5 <= fps <= 1000:
        raise PasserbyError(f"The frame rate must be between 0.5 and 1000, not {fps:g}")
    if not path.exists():
        raise PasserbyError(f"Cannot read {path}: there is no such file")
    if path.is_dir() or path.suffix.lower() in IMAGE_SUFFIXES:
        images = _sequence(path)
        if fps is None:
            raise PasserbyError(f"{path.name} is an image sequence, which has no frame rate of its own: give one")
        return Footage(path, size_of(read_picture(images[0])), fps, 0, len(images) - 1, images)
    capture = _open_movie(path)
    try:
        count, rate = int(capture.get(cv2.CAP_PROP_FRAME_COUNT)), fps or capture.get(cv2.CAP_PROP_FPS)
        check_size((int(capture.get(cv2.CAP_PROP_FRAME_WIDTH)), int(capture.get(cv2.CAP_PROP_FRAME_HEIGHT))), path.name)
        found, picture = capture.read()
        if not found:
            raise _unreadable(path)
        if count <= 0:  # a bare stream
            count = 1 + sum(1 for _ in iter(capture.grab, False))
    finally:
        capture.release()
    if not 0.5 <= rate <= 1000:
        raise PasserbyError(f"{path.name} does not state its frame rate: give one")
    return Footage(path, size_of(picture), rate, 0, count - 1)


def _open_movie(path: Path) -> cv2.VideoCapture:
    # The decoder would print a line for every damaged block, on top of our one message.
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    logging: Any = getattr(cv2.utils, "logging", cv2)
    level = logging.getLogLevel()
    logging.setLogLevel(0)
    try:
        capture = cv2.VideoCapture(str(path))
    finally:
        logging.setLogLevel(level)
    if not capture.isOpened():
        raise _unreadable(path)
    return capture


def _unreadable(path: Path) -> PasserbyError:
    return PasserbyError(
        f"{path.name} cannot be read as a video: it is truncated, or not a movie or a PNG, JPEG or TIFF sequence"
    )


def _sequence(path: Path) -> tuple[Path, ...]:
    def parts(file: Path) -> tuple[tuple[str, str, str], int] | None:
        match = re.fullmatch(r"(.*?)(\d+)(\D*)", file.stem)
        if match is None or file.suffix.lower() not in IMAGE_SUFFIXES or file.name.startswith("."):
            return None
        return (match[1], match[3], file.suffix), int(match[2])

    sequences: dict[tuple[str, str, str], dict[int, Path]] = {}
    for file in sorted((path if path.is_dir() else path.parent).glob("*")):
        if found := parts(file):
            sequences.setdefault(found[0], {})[found[1]] = file
    if path.is_dir():
        numbered = max(sequences.values(), key=len, default={})
    else:
        numbered = sequences[own[0]] if (own := parts(path)) else {}
    if len(numbered) < 2:
        raise PasserbyError(f"{path.name} is not a sequence of numbered images: choose a movie or a sequence")
    numbers = sorted(numbered)
    for number in numbers[:-1]:
        if number + 1 not in numbered:
            raise PasserbyError(f"The image after {numbered[number].name} is missing from its sequence: restore it")
    return tuple(numbered[number] for number in numbers)
