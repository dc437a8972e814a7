"""The set without its people: a per-pixel median (Lee et al. 2007, section 3)."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..arrays import Bools, Floats
from ..errors import PasserbyError
from ..progress import Progress, part, silent
from .exposure import relit
from .footage import Footage
from .pictures import Picture, Size, largest_channel, resized, shrunk, size_of
from .shake import Steadier, moving_camera, steadied

SAMPLES = 36
SAMPLE_BYTES = 400e6  # fewer frames are taken of very large footage
COARSE_PIXELS = 20_000
OUTLINE_PIXELS = 150_000  # in which a person's outline still shows
ALIKE = 14  # levels of 255 within which two patches show the same thing
MAKING = "Making the plate"


@dataclass(frozen=True, eq=False)
class Plate:
    picture: Picture
    noise: Floats  # (rows, columns), in levels of 255: high on leaves, water and flickering edges


def clean_plate(footage: Footage, progress: Progress = silent) -> Picture:
    """The footage's set with nobody in it, at full size."""
    samples = steady_samples(footage, footage.size, progress=part(progress, 0, 0.6))
    return median_plate(samples, part(progress, 0.6, 1)).picture


def sampled_frames(footage: Footage, size: Size) -> list[int]:
    """Those of `steady_samples`, which lacks the last if the movie is a little shorter than it says."""
    return footage.spread(int(np.clip(SAMPLE_BYTES / (3 * size[0] * size[1]), 9, SAMPLES)))


def steady_samples(
    footage: Footage, size: Size, steadier: Steadier | None = None, progress: Progress = silent
) -> list[Picture]:
    """Frames from all through the footage, lined up with the steadier's reference or else with their median pose."""
    frames = sampled_frames(footage, size)
    if len(frames) < 5:
        raise PasserbyError(f"Only {len(frames)} frames of {footage.path.name} are in use: it takes at least 5")
    recentre, pictures, motions = steadier is None, list[Picture](), []
    for frame, picture in footage.read(frames, size):
        progress(len(pictures) / len(frames), MAKING)
        steadier = steadier or Steadier(footage, picture)
        pictures.append(picture)
        motions.append(steadier.motion(frame, picture))
    known = [motion for motion in motions if motion is not None]
    centre = np.linalg.inv(np.median(known, axis=0)) if known and recentre else np.eye(3)
    for index, motion in enumerate(motions):
        pictures[index] = steadied(pictures[index], None if motion is None else motion @ centre)
    # A frame that cannot be matched may be a bare set, a flash or a passing bus. A run of unlike ones is another view.
    strange = [
        motion is None and _unlike(picture, pictures[0]) for picture, motion in zip(pictures, motions, strict=True)
    ]
    if np.mean(strange) > 0.15:
        raise moving_camera(footage, frames[strange.index(True)])
    return pictures


def _unlike(picture: Picture, other: Picture) -> bool:
    one, two = (_coarse(each).astype(np.float32) for each in (picture, other))
    return bool((np.abs(one * (two.mean() / max(one.mean(), 1)) - two).max(axis=2) > ALIKE).mean() > 0.5)


def median_plate(samples: list[Picture], progress: Progress = silent) -> Plate:
    """The median of each pixel over the samples that show the set there, all brought to one light."""
    rough = np.median([_coarse(sample) for sample in samples], axis=0).astype(np.uint8)
    stack = np.empty((len(samples), *samples[0].shape), np.uint8)
    for index, sample in enumerate(samples):
        progress(0.3 * index / len(samples), MAKING)
        stack[index] = relit(sample, rough)
    size = size_of(samples[0])
    empty = _empty(np.array([_coarse(sample) for sample in stack]))
    plate = _median_where(stack, empty, part(progress, 0.3, 0.65))
    small = shrunk(size, OUTLINE_PIXELS)
    unmasking = _unmasking([resized(sample, small) for sample in stack], resized(plate.picture, small))
    haunted = unmasking.sum(axis=0) >= 2
    if not haunted.any():
        return plate
    return _median_where(stack, np.where(haunted, unmasking, _spread_to(empty, small)), part(progress, 0.65, 1))


def _median_where(stack: Picture, empty: Bools, progress: Progress) -> Plate:
    size = size_of(stack[0])
    picture, noise = np.empty_like(stack[0]), np.empty(size[::-1], np.float32)
    for top in range(0, size[1], 16):
        progress(top / size[1], MAKING)
        strip = slice(top, top + 16)
        values, keep = stack[:, strip], _spread_to(empty, size, strip)
        picture[strip] = _median(values, np.repeat(keep[..., None], 3, axis=3))
        gap = np.maximum(values, picture[strip]) - np.minimum(values, picture[strip])
        noise[strip] = _median(np.maximum(np.maximum(gap[..., 0], gap[..., 1]), gap[..., 2]), keep)
    return Plate(picture, cv2.blur(noise, (3, 3)))


def _spread_to(masks: Bools, size: Size, strip: slice = slice(None)) -> Bools:
    """Some rows of a stack of masks, enlarged to a size."""
    rows, columns = (np.arange(size[axis]) * masks.shape[2 - axis] // size[axis] for axis in (1, 0))
    return masks.take(rows[strip], axis=1).take(columns, axis=2)


def _unmasking(samples: list[Picture], plate: Picture) -> Bools:
    """Where each sample shows the set behind someone who stood so long that they got into the plate.

    Where a sample and the plate differ, the one with an edge all round the difference holds the person.
    """

    def edges(picture: Picture) -> Picture:
        return largest_channel(cv2.morphologyEx(picture, cv2.MORPH_GRADIENT, square))

    square, found = np.ones((3, 3), np.uint8), []
    in_plate = edges(plate)
    for sample in samples:
        changed = largest_channel(cv2.absdiff(sample, plate)) > 1.5 * ALIKE
        differs = cv2.morphologyEx(changed.astype(np.uint8), cv2.MORPH_CLOSE, square)
        count, patches = cv2.connectedComponents(cv2.dilate(differs, square, iterations=2))
        rim = differs > cv2.erode(differs, square)
        length, ours, theirs = (
            np.bincount(patches[rim], each, count) for each in (None, edges(sample)[rim], in_plate[rim])
        )
        found.append(((length > 25) & (theirs > 1.5 * ours))[np.asarray(patches, dtype=int)])
    return np.array(found)


def _median(values: Picture, keep: Bools) -> Picture:
    """The median of the kept bytes along the first axis, found bit by bit, which is much faster than sorting."""
    values = values | (~keep * np.uint8(255))
    below = (keep.sum(axis=0, dtype=np.uint8) - 1) // 2
    median = np.zeros(values.shape[1:], np.uint8)
    for bit in (128, 64, 32, 16, 8, 4, 2, 1):
        median += ((values < median + np.uint8(bit)).sum(axis=0, dtype=np.uint8) <= below) * np.uint8(bit)
    return median


def _empty(coarse: Picture) -> Bools:
    """Which samples show the set at each spot: those like the patch that recurs most.

    A plain median fails on a busy path, where people cover a pixel for more than half of the time.
    """
    count = len(coarse)
    alike = np.ones((count, *coarse.shape[:3]), bool)
    for one in range(count):
        for two in range(one):
            gap = cv2.blur(cv2.absdiff(coarse[one], coarse[two]), (3, 3))
            alike[one, two] = alike[two, one] = largest_channel(gap) <= ALIKE
    # Someone who lingers recurs in neighbouring samples only. The set recurs across the whole footage.
    apart = np.sqrt(np.abs(np.arange(count)[:, None] - np.arange(count)), dtype=np.float32)
    votes = [cv2.blur(np.einsum("k,kij", apart[one], alike[one]), (3, 3)) for one in range(count)]
    empty = np.take_along_axis(alike, np.argmax(votes, axis=0)[None, None], axis=0)[0]
    return empty | (empty.sum(axis=0) < max(3, count // 8))


def _coarse(picture: Picture) -> Picture:
    size = shrunk(size_of(picture), COARSE_PIXELS)
    return picture if picture.shape[1] <= size[0] + 1 else resized(picture, size)
