"""Follows everyone from frame to frame, in pieces that end wherever two people might have been confused."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..progress import Progress, silent
from .colours import BANDS, COLOURS, shares
from .foreground import stride
from .staging import LEAP, STATURE_SPREAD, Blinds, Lattice, Person, Staging, places_of
from .survey import Survey

AGILITY = 0.5  # m²/s³: how fast a walker's velocity becomes uncertain, with room for a sudden turn
USUAL_SPEED = 1.2  # m/s, the spread of a newcomer's velocity
FOOT_ERROR = 0.15  # of a figure's half width, when it is in full view
FAINT = 0.25  # gain below which a person counts as not found
SHARED = 1.4  # gain that neither of two figures reaches when they share one body
PATIENCE = 1.0  # s for which someone in the open may go unfound
HIDDEN_PATIENCE = 3.0  # s, behind someone else
SETTLING = 0.5  # s before a newcomer is believed
MINGLING = 0.15  # share of a box that another must overlap
CLOTHES_SECONDS = 8  # over which the memory of someone's clothes fades

# The columns of a sighting.
TIME, XY, STATURE, GAIN, SEEN, WEIGHT = 0, slice(1, 3), 3, 4, 5, slice(6, 10)


@dataclass(eq=False)
class Piece:
    """A stretch of one person. WEIGHT is the inverse covariance of XY, and zero where they were not found."""

    sightings: Floats
    counts: Floats  # of their colours
    before: "Piece | None"  # the piece that was followed into this one


@dataclass(eq=False)
class _Walker:
    person: Person
    state: Floats  # x, y and their rates
    spread: Floats
    born: float
    found: float
    strain: float = 0.0  # grows while they are not found, and ends them at 1
    stature: float = 1.0
    measured: float = 0.0  # s of clear view behind the stature
    wardrobe: Floats = field(default_factory=lambda: np.zeros((BANDS, COLOURS)))
    rows: list[list[float]] = field(default_factory=list)
    counts: Floats = field(default_factory=lambda: np.zeros((BANDS, COLOURS)))
    before: Piece | None = None
    mingling: bool = False

    def predict(self, step: float) -> None:
        motion = np.eye(4) + step * np.eye(4, k=2)
        noise = AGILITY * np.kron([[step**3 / 3, step**2 / 2], [step**2 / 2, step]], np.eye(2))
        self.state, self.spread = motion @ self.state, motion @ self.spread @ motion.T + noise
        self.person.place = np.array([*self.state[:2], self.stature])

    def settle(self, staging: Staging) -> None:
        expected = np.array([*self.state[:2], self.stature])
        spread = self.spread[:2, :2] + staging.blur(expected, FOOT_ERROR)
        staging.settle(self.person, expected, spread, STATURE_SPREAD / np.sqrt(1 + min(self.measured, 3)))

    def update(self, staging: Staging, time: float, step: float, palette: Floats) -> None:
        person = self.person
        weight: Floats = np.zeros((2, 2))
        if person.gain > FAINT * max(person.seen, 0.4) and not staging.is_scrap(person):
            error = staging.blur(person.place, FOOT_ERROR) / (min(person.gain, 1) * max(person.seen, 0.3)) ** 2
            surprise = person.place[:2] - self.state[:2]
            if surprise @ np.linalg.solve(self.spread[:2, :2] + error, surprise) > 2 * LEAP + 2:
                self.spread[:2, :2] += np.outer(surprise, surprise)  # they were never where we thought
            blend = self.spread[:, :2] @ np.linalg.inv(self.spread[:2, :2] + error)
            self.state = self.state + blend @ (person.place[:2] - self.state[:2])
            self.spread -= blend @ self.spread[:2]
            self.found, self.strain, weight = time, 0.0, np.linalg.inv(error)
            clear = step * person.seen**4 * min(person.gain, 1)
            self.measured += clear
            self.stature += (
                (person.place[2] - self.stature - 0.3 * (self.stature - 1)) * clear / (min(self.measured, 3) + 0.3)
            )
            self.counts += step * person.seen * person.counts
            self.wardrobe = self.wardrobe * (1 - clear / CLOTHES_SECONDS) + clear * person.counts
            trust = 0.8 * self.measured / (self.measured + 0.2)
            person.clothes[:, :COLOURS] = np.minimum(1 - trust + trust * shares(self.wardrobe) / palette, 4)
        else:
            patience = PATIENCE if person.seen > 0.5 else HIDDEN_PATIENCE
            self.strain += step / min(patience, self.found - self.born + step)
        self.rows.append([time, *person.place, person.gain, person.seen, *weight.ravel()])

    def cut(self, pieces: list[Piece]) -> None:
        if self.rows:
            self.before = Piece(np.array(self.rows, np.float64), self.counts.astype(np.float32), self.before)
            pieces.append(self.before)
            self.rows, self.counts = [], np.zeros((BANDS, COLOURS))


def follow(survey: Survey, progress: Progress = silent) -> list[Piece]:
    footage, figure = survey.footage, survey.figure
    frames = sorted({*range(footage.first, footage.last, stride(footage)), footage.last})
    lattice, previous = Lattice(figure), (footage.first - 1) / footage.fps
    blinds = Blinds(figure)
    walkers: list[_Walker] = []
    pieces: list[Piece] = []
    for frame, foreground in survey.foregrounds(frames):
        progress((frame - footage.first) / (footage.last - footage.first), "Tracking")
        time = frame / footage.fps
        step, previous = time - previous, time
        for walker in walkers:
            walker.predict(step)
        walkers.sort(key=lambda walker: figure.calibration.depth(walker.state[:2]))
        staging = Staging(figure, foreground, survey.kind_odds, [walker.person for walker in walkers], blinds.chance)
        for walker in walkers:
            walker.settle(staging)
        for person in staging.add_missing(lattice, STATURE_SPREAD):
            spread = np.diag([1, 1, USUAL_SPEED**2, USUAL_SPEED**2])
            walkers.append(_Walker(person, np.array([*person.place[:2], 0, 0]), spread, time, time))
        boxes = figure.boxes(places_of(staging.people))
        overlaps = _overlaps(boxes)
        mingling = (overlaps > MINGLING).sum(axis=1) > 0
        for walker, mingles in zip(walkers, mingling, strict=True):
            if mingles and walker.born < time:
                walker.settle(staging)
        for walker in walkers:
            staging.assess(walker.person)
        for one, two in np.argwhere(np.triu(overlaps) > MINGLING):
            elder, younger = sorted((walkers[one], walkers[two]), key=lambda walker: walker.born)
            if max(elder.person.gain, younger.person.gain) < SHARED:
                staging.discount(younger.person, elder.person)
        for walker, mingles, middle in zip(walkers, mingling, (boxes[:, :2] + boxes[:, 2:]) / 2, strict=True):
            if walker.mingling != mingles or (walker.strain > 0 and walker.counts.any()):
                walker.cut(pieces)
            walker.mingling = mingles
            walker.update(staging, time, step, survey.palette)
            if walker.found < time and ((middle < 0) | (middle > figure.calibration.size)).any():
                walker.strain = 1
            if walker.strain >= 1:
                walker.cut(pieces)
        walkers = [walker for walker in walkers if walker.strain < 1]
        believed = [walker for walker in walkers if walker.found > max(walker.born + SETTLING, time - SETTLING)]
        blinds.learn(foreground, [walker.person for walker in believed])
    for walker in walkers:
        walker.cut(pieces)
    return pieces


def _overlaps(boxes: Floats) -> Floats:
    """What each box shares with each other, as a share of the smaller of the two."""
    shared = np.minimum(boxes[:, None, 2:], boxes[:, 2:]) - np.maximum(boxes[:, None, :2], boxes[:, :2])
    areas = (boxes[:, 2:] - boxes[:, :2]).prod(axis=1)
    overlap = np.maximum(shared, 0).prod(axis=2) / np.minimum(areas[:, None], areas)
    return overlap * (1 - np.eye(len(boxes)))
