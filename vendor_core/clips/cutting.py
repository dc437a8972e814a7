"""Cutting tracked people out of footage, into a library."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..files import PathLike
from ..progress import Progress, part, silent
from ..tracks import Tracks
from ..tracks.homography import project
from ..video.camera import Calibration, Camera
from ..video.exposure import relit
from ..video.footage import Footage
from ..video.foreground import stretches
from ..video.pictures import Picture, largest_channel, size_of, write_picture
from ..video.plate import Plate, median_plate, sampled_frames, steady_samples
from ..video.shake import Steadier
from .cards import card_boxes, card_to_image, shift
from .finish import write_clip
from .library import admit, free_name, open_library, plain_name, staging
from .light import fit_light, surroundings
from .loops import fewest_frames
from .matting import clips_of, slope_of, window
from .model import Clip, Library, Light
from .screens import Witness
from .takes import SMALLEST, STEEPEST, Take, find_takes, frame_step, present

RESTLESS = 0.88  # the quantile of a pixel's changes that counts as its noise
MOST_WATCHED = 600  # frames in which to look for what hides people

Watcher = Callable[[int, Picture, Floats | None], None]


@dataclass(frozen=True, eq=False)
class Cuttings:
    clips: list[Clip]
    plate: Picture
    light: Light
    screens: tuple[Floats, ...]


def cut_clips(
    footage: Footage,
    camera: Camera,
    tracks: Tracks,
    folder: PathLike,
    progress: Progress = silent,
    flipped: bool = False,
) -> Library:
    """Add everyone's clear stretches to the library in a folder, in place of those cut from this footage before.

    The tracks are in the camera's axes. The footage's camera, plate and light become the library's.
    """
    library = open_library(folder)
    with staging(library) as waiting:
        cut = cut_into(waiting, footage, camera.calibration, tracks, progress)
        plate = library.plate or free_name(library.folder, "plate", set(), ".png")
        write_picture(cut.plate, waiting / plate)
        library = replace(library, camera=camera, plate=plate, light=cut.light, screens=cut.screens, flipped=flipped)
        return admit(library, waiting, cut.clips, cut_from(library, footage))


def cut_from(library: Library, footage: Footage) -> list[Clip]:
    return [clip for clip in library.clips if clip.cut and clip.source in (footage.path.name, _source(footage))]


def _source(footage: Footage) -> str:
    """Frames such as 0001.png are known by their folder, or cutting one shot would replace the clips of another."""
    nameless = footage.path in footage.images and footage.path.stem.isdecimal()
    return footage.path.parent.name if nameless else footage.path.name


def cut_into(
    folder: Path,
    footage: Footage,
    calibration: Calibration,
    tracks: Tracks,
    progress: Progress,
    like: Picture | None = None,
) -> Cuttings:
    """Write the clips' folders. People get the light of the plate, or of `like`, a picture of the same view."""
    takes = find_takes(footage, calibration, tracks, part(progress, 0, 0.02))
    if not takes:
        raise _no_clip(footage)
    found, light = _survey(footage, calibration, tracks, like, part(progress, 0.02, 0.1))
    plate, fps, source = found.picture, footage.fps / frame_step(footage), _source(footage)
    stem = plain_name(Path(source).stem)
    clips, numbers = list[Clip](), Counter[str]()
    witness, watched = Witness(plate, calibration), set(footage.spread(min(round(5 * footage.seconds), MOST_WATCHED)))

    def watch(frame: int, picture: Picture, motion: Floats | None) -> None:
        witness.look(picture, motion, present(tracks, frame / footage.fps), frame / footage.fps)

    watchers: dict[int, Watcher] = dict.fromkeys(watched, watch)
    for take in _filmed(takes, footage, calibration, found, watchers, part(progress, 0.1, 1)):
        for clip, frames in clips_of(take, calibration, fps, light):
            person = f"{stem}_p{plain_name('_' + take.person).removeprefix('clip_')}"
            numbers[person] += 1
            clip = replace(clip, name=f"{person}_{numbers[person]}", person=person, source=source)
            clips.append(write_clip(folder, clip, frames))
        take.pictures, take.plates = [], []
    if not clips:
        raise _no_clip(footage)
    clips.sort(key=lambda clip: (len(clip.person), clip.person, clip.first_frame))
    return Cuttings(clips, plate, light, witness.screens())


def _survey(
    footage: Footage, calibration: Calibration, tracks: Tracks, like: Picture | None, progress: Progress
) -> tuple[Plate, Light]:
    """The plate, with how restless each pixel is where nobody covers it, and the light."""
    samples = steady_samples(footage, footage.size, progress=part(progress, 0, 0.5))
    plate = median_plate(samples, part(progress, 0.5, 0.8)).picture
    plate = plate if like is None else relit(plate, like)
    changes, rises = [], np.zeros((len(samples), *plate.shape[:2]), np.uint8)
    for frame, sample, rise in zip(sampled_frames(footage, footage.size), samples, rises, strict=False):
        progress(0.8 + 0.2 * (frame - footage.first) / (footage.last - footage.first), "Finding the light")
        xy = np.reshape([track.at(frame / footage.fps) for track in present(tracks, frame / footage.fps)], (-1, 2))
        sample = relit(sample, plate)
        changes += surroundings(sample, plate, calibration, xy)[:12]
        # Only what gets brighter counts, since shadows pass everywhere. What sways makes both happen.
        rise[:] = largest_channel(cv2.subtract(sample, plate))
        for left, top, right, bottom in (
            card_boxes(card_to_image(calibration, xy), 0.6, -0.3, 2.2).clip(0, 1e5).astype(int)
        ):
            rise[top:bottom, left:right] = 0
    rank = int(RESTLESS * len(rises))
    return Plate(plate, np.partition(rises, rank, axis=0)[rank]), fit_light(changes)


def _no_clip(footage: Footage) -> PasserbyError:
    return PasserbyError(
        f"There is no usable clip in {footage.path.name}: it takes someone at least {SMALLEST} px tall, seen from less "
        f"than {np.degrees(STEEPEST):.0f}° above, who is whole and clear of others for over a second"
    )


def _filmed(
    takes: list[Take],
    footage: Footage,
    calibration: Calibration,
    plate: Plate,
    watchers: dict[int, Watcher],
    progress: Progress,
) -> Iterator[Take]:
    """Each take, as soon as its last frame has been read. Only the crops of unfinished takes are in memory.

    The `watchers` of some frames are shown them whole, with the camera's shake.
    """
    wanted: dict[int, list[tuple[Take, Floats]]] = {frame: [] for frame in watchers}
    for take in takes:
        extent = window(take.height, slope_of(calibration, take.xy))
        for frame, box in zip(
            take.frames.tolist(), card_boxes(card_to_image(calibration, take.xy), *extent), strict=True
        ):
            wanted.setdefault(frame, []).append((take, box))
    steadier, parts, done = Steadier(footage, plate.picture), stretches(footage), 0
    for stretch in parts:
        frames = [frame for frame in sorted(wanted) if stretch.first <= frame <= stretch.last]
        behind = plate.picture
        if frames and len(parts) > 1:  # things get moved in long footage
            pause = part(progress, done / len(wanted), done / len(wanted))
            behind = relit(median_plate(steady_samples(stretch, footage.size, steadier, pause), pause).picture, behind)
        noisy = np.dstack([behind, plate.noise])
        for frame, raw in footage.read(frames):
            progress(done / len(wanted), "Cutting people out")
            done, motion, picture = done + 1, steadier.motion(frame, raw), relit(raw, behind)
            if frame in watchers:
                watchers[frame](frame, picture, motion)
            for take, box in wanted[frame]:
                take.pictures.append(_crop(picture, box, np.eye(3) if motion is None else motion))
                take.plates.append(_crop(noisy, box, np.eye(3)))
                if frame == take.frames[-1]:
                    yield take
    # A movie may hold a few frames fewer than it says.
    yield from (take for take in takes if len(take.pictures) >= fewest_frames(footage.fps / frame_step(footage)))


def _crop(picture: Picture, box: Floats, motion: Floats) -> tuple[Picture, Floats]:
    low, high = project(motion, box.reshape(2, 2))
    left, top = np.clip(low - 4, 0, np.array(size_of(picture)) - 1).astype(int)
    right, bottom = np.maximum(high + 6, 1).astype(int)
    return picture[top:bottom, left:right].copy(), shift(-left, -top) @ motion
