"""A first look at a few frames, which learns what tracking needs: the plate, people's size and their shadows."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..progress import Progress, part, silent
from .camera import Calibration
from .colours import COLOURS, shares
from .exposure import relit
from .footage import Footage
from .foreground import (
    KINDS,
    PERSON_ODDS,
    SHADE_ODDS,
    Foreground,
    compare,
    foregrounds,
    learned_odds,
    stretches,
    usual_odds,
)
from .pictures import Size, shrunk
from .plate import Plate, median_plate, steady_samples
from .silhouettes import Figure
from .staging import SMALLEST, Lattice, Person, Staging, places_of

WORKING_WIDTH = 18  # px across a body in the middle of the ground: finer detail does not help
MOST_PIXELS, FEWEST_PIXELS = 1_000_000, 100_000
FRAMES = 12  # of the plate's samples, in which people are measured
MOST_MISFIT = 3.5  # times too large or too small that people may look before the calibration is refused
ADVICE = "Check that it is for this footage and in metres. If the homography expects (row, column), swap its axes"


@dataclass(frozen=True, eq=False)
class Survey:
    """All is at the working size, which is that of the plate."""

    footage: Footage
    plate: Plate
    figure: Figure
    kind_odds: Floats
    palette: Floats  # the share of each colour among everyone's clothes

    def foregrounds(self, frames: list[int]) -> Iterator[tuple[int, Foreground]]:
        return foregrounds(self.footage, self.plate, frames)


def first_look(footage: Footage, size: Size, progress: Progress = silent) -> tuple[Plate, list[Foreground]]:
    samples = steady_samples(stretches(footage)[0], size, progress=progress)
    plate = median_plate(samples)
    return plate, [compare(relit(sample, plate.picture), plate) for sample in samples]


def survey(footage: Footage, calibration: Calibration, progress: Progress = silent) -> Survey:
    size = _working_size(footage, calibration)
    plate, looks = first_look(footage, size, part(progress, 0, 0.6))
    figure = Figure(calibration.resized(size))
    figure = _roughly_sized(figure, looks, footage)
    looks = [look for look in looks if len(look.index) > SMALLEST**2 / 4]
    looks, kind_odds = looks[:: max(1, len(looks) // FRAMES)], usual_odds()
    for turn in range(2 if looks else 0):
        progress(0.6 + 0.2 * turn, "Measuring people")
        lattice = Lattice(figure)
        # Until shadows are known, nobody is placed on what may be one.
        cautious = kind_odds if turn else np.where(kind_odds < PERSON_ODDS, np.minimum(kind_odds, 1.2), kind_odds)
        found = [Staging(figure, look, cautious, []).add_missing(lattice, 0.12) for look in looks]
        kind_odds = _shadows(figure, looks, found)
        statures = [person.place[2] for people in found for person in people if person.seen > 0.9 and person.gain > 1]
        figure = _scaled(figure, float(np.median([1, 1, 1, *statures])), 1)
    counts = sum((np.bincount(look.colour, look.sure(kind_odds), COLOURS) for look in looks), np.ones(COLOURS))
    return Survey(footage, plate, figure, kind_odds, shares(counts))


def blobs(look: Foreground, least_odds: float) -> list[Floats]:
    """The pixels of each patch of foreground that is large enough for a person and clear of the picture's edges."""
    mask = cv2.morphologyEx(
        (look.odds(usual_odds()) > least_odds).astype(np.uint8), cv2.MORPH_CLOSE, np.ones((5, 3), np.uint8)
    )
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask)
    return [
        np.argwhere(labels[y : y + tall, x : x + wide] == label)[:, ::-1] + [x, y]
        for label, (x, y, wide, tall, area) in enumerate(stats)
        if area > SMALLEST**2 / 3 and min(x, y) > 0 and x + wide < mask.shape[1] and y + tall < mask.shape[0]
    ]


def _working_size(footage: Footage, calibration: Calibration) -> Size:
    xy = calibration.to_ground(calibration.visible_ground())
    boxes = Figure(calibration).boxes(xy)
    width = np.percentile((boxes[:, 2:] - boxes[:, :2]).min(axis=1), 30)
    return shrunk(
        footage.size, np.clip(np.prod(calibration.size) * (WORKING_WIDTH / width) ** 2, FEWEST_PIXELS, MOST_PIXELS)
    )


def _roughly_sized(figure: Figure, looks: list[Foreground], footage: Footage) -> Figure:
    """Trust the calibration about people's size, unless blobs plainly disagree, both with and without shadows."""
    ratios = [_misfit(figure, [b for look in looks for b in blobs(look, odds)], footage) for odds in (SHADE_ODDS, 1)]
    ratio = float(np.median([1, *ratios]))
    if not 1 / MOST_MISFIT < ratio < MOST_MISFIT:
        raise PasserbyError(
            f"The calibration makes the people in {footage.path.name} {ratio:.3g} times life size. {ADVICE}"
        )
    return figure if 0.75 < ratio < 1.35 else _scaled(figure, ratio, ratio)


def _misfit(figure: Figure, found: list[Floats], footage: Footage) -> float:
    if len(found) < 8:
        return 1.0
    low, high = np.array([(blob.min(axis=0), blob.max(axis=0) + 1) for blob in found]).transpose(1, 0, 2)
    feet, weights = np.column_stack([(low[:, 0] + high[:, 0]) / 2, high[:, 1]]), np.sqrt([len(blob) for blob in found])
    grounded = figure.calibration.sees_ground(feet)
    if weights[grounded].sum() < weights.sum() / 2:
        raise PasserbyError(f"The calibration puts the people in {footage.path.name} above the horizon. {ADVICE}")
    boxes = figure.boxes(figure.calibration.to_ground(feet[grounded]))
    ratios = (high - low)[grounded, 1] / (boxes[:, 3] - boxes[:, 1])
    order = np.argsort(ratios)
    return float(ratios[order[np.searchsorted(np.cumsum(weights[grounded][order]), weights[grounded].sum() / 2)]])


def _scaled(figure: Figure, taller: float, wider: float) -> Figure:
    calibration = figure.calibration
    return Figure(Calibration(calibration.matrix * [1, 1, taller, 1], calibration.size), figure.girth * wider)


def _shadows(figure: Figure, looks: list[Foreground], found: list[list[Person]]) -> Floats:
    on, beside = list[Floats](), list[Floats]()
    for look, people in zip(looks, found, strict=True):
        if not people:
            continue
        rows, columns = np.divmod(look.index, look.shape[1])
        outlines = figure.outlines(places_of(people)).reshape(-1, 3, 2)
        across, along = ((np.column_stack([columns, rows]) - outlines[:, :1]) @ np.linalg.inv(outlines[:, 1:])).T
        clear = ~((np.abs(across) < np.where(along > 0.2, 1.0, 0.7)) & (along > -1.15) & (along < 0.9)).any(axis=1)
        for k, person in enumerate(people):
            if person.seen > 0.8:
                wide, long = np.linalg.norm(outlines[k, 1:], axis=1)
                trunk = (np.abs(across[:, k]) < 0.5) & (np.abs(along[:, k]) < 0.8)
                near = np.hypot(across[:, k] * wide, (along[:, k] - 1) * long) < 2 * max(long, wide)
                for table, zone in ((on, trunk), (beside, clear & near)):
                    table.append(np.bincount(look.kind[zone], look.strength[zone], np.prod(KINDS)) / (2 * wide * long))
    return learned_odds(np.array(on), np.array(beside)) if len(on) >= 5 else usual_odds()
