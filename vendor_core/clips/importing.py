"""The animator's own footage as clips: sequences with alpha, green screens, and zoomed-in views of the set."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..files import PathLike
from ..progress import Progress, part, silent
from ..video.automatic import track_everyone
from ..video.camera import PERSON_HEIGHT, Calibration, Camera
from ..video.footage import Footage, open_footage
from ..video.pictures import Picture, read_picture
from ..video.plate import clean_plate
from .cards import card_to_image, outlook, rectified, resolution, shift
from .cutting import cut_from, cut_into
from .figures import Extents, extents
from .finish import write_clip
from .keying import find_screen, keyed
from .library import admit, open_library, plain_name, staging
from .loops import find_loop, pose
from .matting import MOST_SCALE, STEADY, footing, trend
from .model import Cell, Clip, Library
from .pictures import bled, read_matted
from .registration import read_registration, register
from .takes import frame_step

LONGEST = 20.0  # s of one clip
USUAL_DISTANCE = 1.0  # picture diagonals: the focal length that is assumed of a studio's lens

Crop = tuple[Picture, Floats]  # a matted person, and the pixel of the frame at which the crop begins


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
        calibration, like = _registered(source, footage, library, scene, matted) if source.zoomed else (None, None)
        if calibration and not matted:
            tracks = track_everyone(footage, calibration, part(progress, 0, 0.5)).tracks
            clips = cut_into(waiting, footage, calibration, tracks, part(progress, 0.5, 1), like).clips
            return admit(library, waiting, clips, cut_from(library, footage))
        fps, name = footage.fps / frame_step(footage), plain_name(footage.path.stem)
        first_frame, crops = _longest_run(list(_crops(footage, screen, part(progress, 0, 0.8))), footage)
        clip, frames = _on_set(crops, calibration, fps) if calibration else _in_studio(crops, footage, fps, source)
        first_frame *= frame_step(footage)
        clip = replace(clip, name=name, person=source.person or name, source=footage.path.name, first_frame=first_frame)
        return admit(library, waiting, [write_clip(waiting, clip, frames)], [])


def _named(footage: Footage) -> Path:
    """A sequence is called what its images are, without their numbers, or else after its folder."""
    image = footage.images[0]
    stem = image.stem.rstrip("0123456789").rstrip("._- ")
    return image.with_name(stem) if stem and not footage.path.is_dir() else image.parent


def _registered(
    source: Source, footage: Footage, library: Library, scene: tuple[Camera, Footage] | None, matted: bool
) -> tuple[Calibration, Picture]:
    """The view's calibration, and the plate as that view would show it."""
    if library.camera and library.plate:
        camera, plate = library.camera, read_picture(library.folder / library.plate)
    elif scene:
        camera, plate = scene[0], clean_plate(scene[1])
    else:
        raise PasserbyError(f"{library.folder} has no plate to register {source.path.name} to: cut clips into it first")
    if source.homography:
        to_plate = read_registration(source.homography)
    else:  # a matte leaves the set in the colours of its clear pixels, unless they were wiped
        view = read_picture(footage.images[0]) if matted else clean_plate(footage)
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


def _longest_run(crops: list[Crop | None], footage: Footage) -> tuple[int, list[Crop]]:
    gaps = np.array([-1, *(k for k, crop in enumerate(crops) if crop is None), len(crops)])
    best = int(np.argmax(np.diff(gaps)))
    run = [crop for crop in crops[gaps[best] + 1 : gaps[best + 1]] if crop]
    if len(run) < 3:
        raise PasserbyError(f"There is no usable clip in {footage.path.name}: nobody is whole in 3 frames running")
    return int(gaps[best]) + 1, run[: round(LONGEST * footage.fps / frame_step(footage))]


def _measured(cards: list[tuple[Picture, Cell]]) -> Extents:
    each = [extents(picture[None, ..., 3] > 127, cell) for picture, cell in cards]
    return Extents(*(np.concatenate(column) for column in zip(*(vars(one).values() for one in each), strict=True)))


def _in_pixels(crops: list[Crop]) -> Extents:
    """With u as the frame's column, and v as minus its row."""
    found = _measured([(crop, Cell(crop.shape[1], crop.shape[0], 1.0, 0.5 - corner[1])) for crop, corner in crops])
    return replace(found, middle=found.middle + [corner[0] + (crop.shape[1] - 1) / 2 for crop, corner in crops])


def _in_studio(crops: list[Crop], footage: Footage, fps: float, source: Source) -> tuple[Clip, list[Picture]]:
    """With a level camera that looks along +y. The person's height gives the scale, and so their distance."""
    found = _in_pixels(crops)
    # A walker's height changes with each step, so distance is taken to change at one rate.
    tall = 1 / trend(1 / (found.high - found.low), 4 * fps)
    constant = np.ptp(tall) < 0.05 * tall.mean()
    scale = (np.full(len(tall), np.percentile(found.high - found.low, 75)) if constant else tall) / source.height
    middle, ground = trend(found.middle, STEADY * fps), trend(found.low, 2 * fps)
    track = np.column_stack([middle - (footage.size[0] - 1) / 2, np.full(len(tall), np.hypot(*footage.size))])
    track *= [1, USUAL_DISTANCE] / scale[:, None]
    if source.speed:
        way = np.array([-math.sin(source.heading), math.cos(source.heading)])
        track = np.outer(np.arange(len(tall)) / fps * source.speed, way)
    matrices = np.array([shift(x, -v) @ np.diag([s, -s, 1]) for x, v, s in zip(middle, ground, scale, strict=True)])
    if constant and scale[0] <= MOST_SCALE:  # whole pixels, so that the frames are copied and not resampled
        matrices[:, :2, 2] = np.floor(matrices[:, :2, 2]) + 0.5
    clip, frames = _clip(crops, matrices, track, found.stance / scale, source.height, fps)
    return replace(clip, view=math.pi / 2), frames


def _on_set(crops: list[Crop], calibration: Calibration, fps: float) -> tuple[Clip, list[Picture]]:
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
