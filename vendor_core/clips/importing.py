"""The animator's own footage as clips: sequences with alpha, green screens, and zoomed-in views of the set."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from ..errors import PasserbyError
from ..files import PathLike
from ..progress import Progress, part, silent
from ..video.automatic import track_everyone
from ..video.camera import PERSON_HEIGHT, Calibration, Camera
from ..video.footage import Footage, open_footage
from ..video.pictures import Picture, read_picture
from ..video.plate import clean_plate
from .cutting import cut_from, cut_into
from .finish import write_clip
from .keying import find_screen, keyed
from .library import admit, open_library, plain_name, staging
from .model import Library
from .pictures import bled, read_matted
from .placing import Crop, in_studio, on_set
from .registration import read_registration, register
from .takes import frame_step

LONGEST = 20.0  # s of one clip


@dataclass(frozen=True)
class Source:
    """A file to add, and what it cannot say of itself."""

    path: Path
    fps: float | None = None
    height: float = PERSON_HEIGHT
    speed: float = 0.0  # m/s of someone who walks on the spot; at 0 their motion is read from the picture
    heading: float = -math.pi / 2  # theirs: 0 is away from the camera, and a quarter turn is to the left
    person: str = ""
    zoomed: bool = False  # shot from the tripod of the library's plate
    homography: Path | None = None  # from its pixels to the plate's; without it the pictures are matched


def add_clips(
    source: Source, folder: PathLike, progress: Progress = silent, scene: tuple[Camera, Footage] | None = None
) -> Library:
    """Add a file's clips to the library in a folder. `scene` stands in for a library that has no plate yet."""
    if not (0.1 <= source.height <= 100 and 0 <= source.speed <= 50 and math.isfinite(source.heading)):
        raise PasserbyError(
            "The height must be from 0.1 to 100 m, the speed from 0 to 50 m/s, and the heading a number"
        )
    library, footage = open_library(folder), open_footage(source.path, source.fps)
    if footage.images:
        footage = replace(footage, path=_named(footage))
    first = read_matted(footage.images[0]) if footage.images else next(footage.read([0]))[1]
    matted = first.shape[2] == 4 and bool((first[..., 3] < 255).any())
    # Grass or sky in a view of the set is no screen.
    screen = None if matted or source.zoomed else find_screen(first)
    if not (matted or screen or source.zoomed):
        raise PasserbyError(
            f"{source.path.name} has neither alpha nor a green or blue screen. If it is a zoomed-in view of the set, "
            "say so; or else track it, and cut clips from it"
        )
    with staging(library) as waiting:
        calibration, like = None, None
        if source.zoomed:
            calibration, like = _registered(source, footage, library, scene, matted, part(progress, 0, 0.2))
            progress = part(progress, 0.2, 1)
        if calibration and not matted:
            tracks = track_everyone(footage, calibration, part(progress, 0, 0.5)).tracks
            clips = cut_into(waiting, footage, calibration, tracks, part(progress, 0.5, 1), like).clips
            return admit(library, waiting, clips, cut_from(library, footage))
        fps, name = footage.fps / frame_step(footage), plain_name(footage.path.stem)
        first_frame, crops = _longest_run(_crops(footage, screen, part(progress, 0, 0.8)), footage)
        if calibration:
            clip, frames = on_set(crops, calibration, fps)
        else:
            clip, frames = in_studio(crops, footage.size, fps, source.height, source.speed, source.heading)
        first_frame *= frame_step(footage)
        clip = replace(clip, name=name, person=source.person or name, source=footage.path.name, first_frame=first_frame)
        return admit(library, waiting, [write_clip(waiting, clip, frames)], [])


def _named(footage: Footage) -> Path:
    """A sequence is called what its images are, without their numbers, or else after its folder."""
    image = footage.images[0]
    stem = image.stem.rstrip("0123456789").rstrip("._- ")
    return image.with_name(stem) if stem and not footage.path.is_dir() else image.parent


def _registered(
    source: Source,
    footage: Footage,
    library: Library,
    scene: tuple[Camera, Footage] | None,
    matted: bool,
    progress: Progress,
) -> tuple[Calibration, Picture]:
    """The view's calibration, and the plate as that view would show it."""
    if library.camera and library.plate:
        camera, plate = library.camera, read_picture(library.folder / library.plate)
    elif scene:
        camera, plate = scene[0], clean_plate(scene[1], part(progress, 0, 0.5))
    else:
        raise PasserbyError(f"{library.folder} has no plate to register {source.path.name} to: cut clips into it first")
    if source.homography:
        to_plate = read_registration(source.homography)
    else:  # a matte leaves the set in the colours of its clear pixels, unless they were wiped
        view = read_picture(footage.images[0]) if matted else clean_plate(footage, part(progress, 0.5, 1))
        to_plate = register(view, plate, source.path.name)
    to_plate = to_plate / (to_plate[2] @ [*np.divide(footage.size, 2), 1])
    like = cv2.warpPerspective(plate, to_plate, footage.size, flags=cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR)
    return Calibration(np.linalg.inv(to_plate) @ camera.calibration.matrix, footage.size), like


def _crops(footage: Footage, screen: tuple[int, float] | None, progress: Progress) -> Iterator[Crop | None]:
    """The person in each frame, or None where they are absent or cut by the picture's side."""
    numbers = range(0, min(footage.last + 1, round(3 * LONGEST * footage.fps)), frame_step(footage))
    if screen:
        pictures = (keyed(picture, *screen) for _, picture in footage.read(numbers))
    else:
        pictures = (read_matted(footage.images[number]) for number in numbers)
    for number, picture in zip(numbers, pictures, strict=False):
        progress(number / numbers.stop, "Reading the clip")
        if picture.shape != (*footage.size[::-1], 4):
            raise PasserbyError(
                f"{footage.images[number].name} lacks the size or the alpha of the rest of its sequence"
            )
        solid = picture[..., 3] > 127
        if solid.sum() < 30 or max(solid[:, 0].sum(), solid[:, -1].sum()) > 0.06 * solid.any(axis=1).sum():
            yield None
            continue
        x, y, wide, tall = cv2.boundingRect(picture[..., 3])
        yield bled(np.pad(picture[y : y + tall, x : x + wide], ((4, 4), (4, 4), (0, 0)))), np.array([x - 4, y - 4])


def _longest_run(crops: Iterable[Crop | None], footage: Footage) -> tuple[int, list[Crop]]:
    """Where it begins, and as much of it as a clip may hold. No more than that is kept of any run: crops are large."""
    most, run, length = round(LONGEST * footage.fps / frame_step(footage)), list[Crop](), 0
    first, best, longest = 0, run, 0
    for number, crop in enumerate(crops):
        if crop is None:
            run, length = [], 0
            continue
        run += [crop] * (length < most)
        length += 1
        if length > longest:
            first, best, longest = number + 1 - length, run, length
    if longest < 3:
        raise PasserbyError(f"There is no usable clip in {footage.path.name}: nobody is whole in 3 frames running")
    return first, best
