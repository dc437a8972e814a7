"""Takes: the stretches in which a tracked person is in the picture and clear of everyone else."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..motion.signals import runs, smooth
from ..progress import Progress
from ..tracks import Track, Tracks
from ..video.camera import PERSON_HEIGHT, Calibration
from ..video.footage import Footage
from ..video.pictures import Picture
from .cards import card_boxes, card_to_image, outlook, resolution
from .loops import fewest_frames
from .model import MOVING

HALF_WIDTH = 0.3  # m, of a body with its arms
SMALLEST = 24  # px of height
STEEPEST = np.radians(62)  # from higher up a person is no upright figure
MOST_FPS = 32
LONGEST = 8.0  # s
MOST_FRAMES = 6000  # of all takes together, which bounds the time that long footage needs
BEND = np.radians(35)  # within one clip
WALKING = 0.55  # m/s; between this and standing, people shuffle


@dataclass(eq=False)
class Take:
    person: str
    height: float
    frames: Ints
    xy: Floats
    others: list[Floats]  # for each frame, the boxes of everyone else, in pixels
    # For each frame, once it has been read: a crop of it and one of the plate, each with its matrix from the plate.
    pictures: list[tuple[Picture, Floats]] = field(default_factory=list)
    plates: list[tuple[Picture, Floats]] = field(default_factory=list)


def frame_step(footage: Footage) -> int:
    return int(np.ceil(footage.fps / MOST_FPS))


def height_of(track: Track) -> float:
    heights = track.extra.get("height", np.zeros(1))
    return float(heights[0]) if heights.dtype.kind == "f" and 0.5 < heights[0] < 6 else PERSON_HEIGHT


def present(tracks: Tracks, time: float) -> list[Track]:
    inside = (tracks.time[tracks.offsets[:-1]] <= time + 1e-3) & (tracks.time[tracks.offsets[1:] - 1] >= time - 1e-3)
    return [tracks[int(person)] for person in np.flatnonzero(inside)]


def find_takes(footage: Footage, calibration: Calibration, tracks: Tracks, progress: Progress) -> list[Take]:
    """The takes with the most to show, in order of time."""
    step = frame_step(footage)
    clock, fps = np.arange(footage.first, footage.last + 1, step), footage.fps / step
    boxes: dict[int, dict[str, Floats]] = {}
    people = []
    for track in tracks:
        frames = clock[(clock > track.time[0] * footage.fps - 0.01) & (clock < track.time[-1] * footage.fps + 0.01)]
        xy, height = track.at(frames / footage.fps), height_of(track)
        cards = card_to_image(calibration, xy)
        people.append((track.id, height, frames, xy, cards))
        for frame, box in zip(frames.tolist(), card_boxes(cards, HALF_WIDTH, 0, height), strict=True):
            boxes.setdefault(frame, {})[track.id] = box
    scored = []
    for number, (person, height, frames, xy, cards) in enumerate(people):
        progress(number / len(people), "Finding clear views")
        others = [np.reshape([b for k, b in boxes[f].items() if k != person], (-1, 4)) for f in frames.tolist()]
        own, sizes = card_boxes(cards, HALF_WIDTH, 0, height), resolution(cards) * height
        wide = card_boxes(cards, 0.45, -0.15, height + 0.1)
        clear = (wide[:, :2] > 0).all(axis=1) & (wide[:, 2:] < np.array(footage.size) - 1).all(axis=1)
        clear &= (sizes >= SMALLEST) & (outlook(calibration.eye, xy)[1] < STEEPEST) & (calibration.depth(xy) > 0)
        for k, theirs in enumerate(others):
            clear[k] &= not ((theirs[:, :2] < own[k, 2:]) & (theirs[:, 2:] > own[k, :2])).all(axis=1).any()
        for start, stop in runs(clear):
            for rows in np.array_split(np.arange(start, stop), int(np.ceil((stop - start) / fps / LONGEST))):
                if len(rows) >= fewest_frames(fps):
                    take = Take(person, height, frames[rows], xy[rows], [others[row] for row in rows])
                    scored.append((sizes[rows].sum(), take))
    # Everyone's best take comes before anyone's second best.
    ranked, counts = [], Counter[str]()
    for _, take in sorted(scored, key=lambda pair: -pair[0]):
        counts[take.person] += 1
        ranked.append((counts[take.person], take))
    takes = [take for _, take in sorted(ranked, key=lambda pair: pair[0])]
    room = np.searchsorted(np.cumsum([len(take.frames) for take in takes]), MOST_FRAMES, "right")
    return sorted(takes[:room], key=lambda take: take.frames[0])


def even_pieces(xy: Floats, good: Bools, fps: float) -> list[slice]:
    """The longest stretches of good frames in which a person stands, or walks one way."""
    velocity = smooth(np.gradient(xy, axis=0) * fps, 0.25 * fps)
    speed, course = np.linalg.norm(velocity, axis=1), np.unwrap(np.arctan2(velocity[:, 1], velocity[:, 0]))
    pieces = [slice(start, stop) for start, stop in runs(good & (speed < 0.8 * MOVING))]
    left = [tuple(run) for run in runs(good & (speed > WALKING))]
    while left:
        start, stop = left.pop()
        lengths = [
            int((np.maximum.accumulate(course[k:stop]) - np.minimum.accumulate(course[k:stop]) < BEND).sum())
            for k in range(start, stop)
        ]
        if max(lengths, default=0) >= fewest_frames(fps):
            first = start + int(np.argmax(lengths))
            pieces.append(slice(first, first + max(lengths)))
            left += [(start, first), (first + max(lengths), stop)]
    return sorted((piece for piece in pieces if piece.stop - piece.start >= fewest_frames(fps)), key=lambda p: p.start)
