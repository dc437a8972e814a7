"""The people in one frame: moves each to where they explain it best, and finds those who are missing."""

from copy import copy
from dataclasses import dataclass, field

import cv2
import numpy as np

from ..arrays import Floats
from .colours import BANDS, COLOURS
from .foreground import PERSON_ODDS, SHADE_ODDS, Foreground
from .silhouettes import Figure, explain

SHARPNESS = 14  # how many independent measurements a silhouette is worth
ELBOW_ROOM = 0.5  # m within which two people seldom come
SMALLEST = 14  # px in the longer direction, of a person who can still be told from noise
FILLED = 0.2  # share of a body's box that unexplained foreground must fill before a person is tried there
NEW_GAIN = 0.35  # that a new person must bring; one in full view brings about 1.5
STATURE_SPREAD = 0.06
LEAP = 4  # the most that it costs, in log likelihood, to be at quite another distance than was expected
# Corners, across and along an outline: of what a body surely fills, and of all that it may.
TRUNK = np.array([[-0.3, -0.65], [0.3, -0.65], [0.3, 0.1], [-0.3, 0.1]])
BODY = np.array([[-0.3, -1.05], [0.3, -1.05], [0.62, -0.6], [0.7, 1.05], [-0.7, 1.05], [-0.62, -0.6]])
# Half lengths of an outline by which feet are tried lower in the picture, and steps to the neighbours of a place.
SHIFTS = np.array([-0.6, -0.45, -0.3, -0.2, -0.1, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.1])
FINE = np.array([(a, b, c) for a in (0, -1, 1) for b in (0, -1, 1) for c in (0, -1, 1)], float)


def plain_clothes() -> Floats:
    return np.ones((BANDS, COLOURS + 1), np.float32)


@dataclass(eq=False)
class Person:
    place: Floats  # x, y, stature
    clothes: Floats = field(default_factory=plain_clothes)
    gain: float = 0.0
    seen: float = 0.0  # share of the body that is in the picture and behind nobody
    counts: Floats = field(default_factory=lambda: np.zeros((BANDS, COLOURS)))


def places_of(people: list[Person]) -> Floats:
    return np.array([person.place for person in people]).reshape(-1, 3)


class Lattice:
    """Spots all over the visible ground, and the box that a person on each would fill."""

    def __init__(self, figure: Figure) -> None:
        width, height = figure.calibration.size
        step = max(3.0, np.sqrt(width * height) / 110)
        grid = np.meshgrid(np.arange(0, width, step), np.arange(-0.05 * height, 1.4 * height, step))
        feet = np.stack(grid, axis=-1).reshape(-1, 2)
        xy = figure.calibration.to_ground(feet[figure.calibration.sees_ground(feet)])
        places = np.column_stack([xy, np.ones(len(xy))])
        boxes = figure.boxes(places)
        extent = boxes[:, 2:] - boxes[:, :2]
        cropped = np.clip(boxes, 0, [width, height] * 2).round().astype(int)
        shown = (cropped[:, 2:] - cropped[:, :2]).prod(axis=1)
        keep = (extent.max(axis=1) >= SMALLEST) & (shown > 0.4 * extent.prod(axis=1))
        self.places, self.boxes, self.areas = places[keep], cropped[keep], extent.prod(axis=1)[keep]


class Blinds:
    """Learns what stands in front of people, such as a signpost: pixels that stay unchanged when a body is there."""

    def __init__(self, figure: Figure) -> None:
        self._figure, shape = figure, figure.calibration.size[::-1]
        self._missed, self._covered = np.zeros(shape, np.float32), np.full(shape, 3, np.float32)
        self.chance = np.zeros(shape, np.float32)

    def learn(self, foreground: Foreground, people: list[Person]) -> None:
        trunks = np.zeros(foreground.shape, np.uint8)
        for person in people:
            _paint(trunks, self._figure, person.place, TRUNK, 1)
        index = np.flatnonzero(trunks > 0)
        trunks.ravel()[foreground.index] = 0
        self._covered.ravel()[index] += 1
        self._missed.ravel()[index] += trunks.ravel()[index]
        # Any pixel is missed now and then, so the first fifth does not count.
        self.chance.ravel()[index] = np.clip(
            1.5 * self._missed.ravel()[index] / self._covered.ravel()[index] - 0.3, 0, 0.9
        )


class Staging:
    def __init__(
        self,
        figure: Figure,
        foreground: Foreground,
        kind_odds: Floats,
        people: list[Person],
        blind: Floats | None = None,
    ) -> None:
        self.figure, self.people = figure, people
        self._blind = np.zeros(foreground.shape, np.float32) if blind is None else blind
        self._odds, self._colours = foreground.odds(kind_odds), foreground.colours(kind_odds)

    def settle(self, person: Person, expected: Floats, spread: Floats, stature_spread: float) -> None:
        """Move a person to the likeliest place, given the one expected and its (2, 2) covariance on the ground."""
        outline = self.figure.outlines(expected[None])[0]
        _, pixels_a_metre, directions = np.linalg.svd(self.figure.calibration.jacobian(expected[:2]))
        reach = 2.5 * np.sqrt(((directions @ spread) * directions).sum(axis=1))
        counts = np.clip(np.ceil(reach * pixels_a_metre / (0.3 * np.hypot(*outline[2:4]))), 1, 5).astype(int)
        steps = np.zeros((3, 3))
        steps[:2, :2], steps[2, 2] = directions * (reach / counts)[:, None], 1.6 * stature_spread
        coarse = np.mgrid[-counts[0] : counts[0] + 1, -counts[1] : counts[1] + 1, :1].reshape(3, -1).T
        precision = np.zeros((3, 3))
        precision[:2, :2], precision[2, 2] = np.linalg.inv(spread), stature_spread**-2
        area = np.hypot(*outline[2:4]) * np.hypot(*outline[4:])

        def best_of(places: Floats, most_cost: float = np.inf) -> Floats:
            away = places - expected
            cost = np.minimum(((away @ precision) * away).sum(axis=1) / 2, most_cost)
            return places[(self._merit(person, places, area) - cost).argmax()]

        best = best_of(expected + coarse @ steps)
        if pixels_a_metre[0] > 3 * pixels_a_metre[1]:
            # From a low camera, half a body looks like a whole one further off. Such a mistake must not stick.
            best = best_of(self._nearer_and_further(best), LEAP)
        for offsets in (FINE / 2, FINE / 4):
            leapt = (best - expected) @ precision @ (best - expected) > 2 * LEAP
            best = best_of(best + offsets @ steps, LEAP if leapt else np.inf)
        person.place = best

    def _nearer_and_further(self, place: Floats) -> Floats:
        """The place, and others that put the feet higher or lower in the picture."""
        calibration, down = self.figure.calibration, self.figure.outlines(place[None])[0, 4:]
        feet = calibration.to_image(place[:2]) + np.outer(SHIFTS, down)
        xy = calibration.to_ground(feet[calibration.sees_ground(feet)])
        return np.vstack([place, np.column_stack([xy, np.full(len(xy), (place[2] + 1) / 2)])])

    def _merit(self, person: Person, places: Floats, area: float) -> Floats:
        """The log likelihood of each place, for a person whose outline is expected to have this area."""
        results, _, standing = self._score(person, places)
        gaps = np.linalg.norm(places[:, None, :2] - standing[:, :2], axis=2)
        crowding = (np.maximum(1 - gaps / ELBOW_ROOM, 0) ** 2).sum(axis=1)
        return SHARPNESS * (results[:, 0] * results[:, 2] / area - crowding)

    def assess(self, person: Person) -> None:
        """Note how well a person is seen where they stand, and in which colours."""
        results, person.counts, _ = self._score(person, person.place[None])
        person.gain, person.seen = results[0, :2]

    def discount(self, person: Person, neighbour: Person) -> None:
        """Take off a person's gain what a neighbour would explain by moving over. Two figures may share one body."""
        alone = copy(self)
        alone.people = [each for each in self.people if each not in (person, neighbour)]
        stand_in, between = Person(neighbour.place, neighbour.clothes), (person.place + neighbour.place) / 2
        alone.settle(stand_in, between, self.blur(between, 0.3), STATURE_SPREAD)
        results = alone._score(stand_in, np.array([neighbour.place, stand_in.place, person.place]))[0]
        before, after, _ = results[:, 0] * results[:, 2] / results[2, 2]
        person.gain -= max(after - before, 0)

    def _score(self, person: Person, places: Floats) -> tuple[Floats, Floats, Floats]:
        others = [other for other in self.people if other is not person]
        standing = places_of(others)
        every = np.concatenate([places, standing])
        outlines, depths = self.figure.outlines(every), self.figure.calibration.depth(every[:, :2])
        half = np.abs(outlines[:, 2:4]) + np.abs(outlines[:, 4:])
        low, high, count = outlines[:, :2] - half, outlines[:, :2] + half, len(places)
        touch = ((low[count:] < high[:count].max(axis=0)) & (high[count:] > low[:count].min(axis=0))).all(axis=1)
        near = np.flatnonzero(touch)
        near = near[np.argsort(depths[count + near])]
        theirs = np.array([others[k].clothes for k in near], np.float32).reshape(-1, BANDS, COLOURS + 1)
        in_front = int((depths[count + near] < depths[count // 2]).sum())
        results, counts = np.empty((count, 3)), np.zeros((BANDS, COLOURS))
        silhouette = self.figure.silhouette(places[0, :2])
        explain(
            outlines[:count], silhouette, person.clothes, outlines[count + near], theirs, in_front,
            self._odds, self._colours, self._blind, results, counts,
        )  # fmt: skip
        return results, counts, standing

    def add_missing(self, lattice: Lattice, stature_spread: float) -> list[Person]:
        """Put new people where foreground is left over, the fullest spot first. This splits a merged blob by size."""
        left = np.where(self._odds >= SHADE_ODDS * 0.9, np.sqrt(self._odds / PERSON_ODDS), np.float32(0))
        for person in self.people:
            _paint(left, self.figure, person.place, BODY, 0)
        x0, y0, x1, y1 = lattice.boxes.T
        spots, added = np.arange(len(x0)), []
        while len(spots):
            sums = cv2.integral(left, sdepth=cv2.CV_32F)
            filled = (sums[y1, x1] - sums[y0, x1] - sums[y1, x0] + sums[y0, x0]) / lattice.areas[spots]
            if filled.max() < FILLED:
                break
            # A small far figure fits inside the trunk of a near one, so size counts too.
            best = spots[np.where(filled < FILLED, 0, filled * lattice.areas[spots] ** 0.35).argmax()]
            spots = spots[(filled >= FILLED) & (spots != best)]
            x0, y0, x1, y1 = lattice.boxes[spots].T
            person = Person(lattice.places[best])
            for _ in range(2):
                self.settle(person, np.append(person.place[:2], 1), self.blur(person.place, 0.3), stature_spread)
            self.assess(person)
            _paint(left, self.figure, lattice.places[best], BODY, 0)
            if person.gain > NEW_GAIN and not self.is_scrap(person):
                _paint(left, self.figure, person.place, BODY, 0)
                self.people.append(person)
                added.append(person)
        return added

    def is_scrap(self, person: Person) -> bool:
        """Whether a figure lies on a far larger one: it is then a bag, an arm or a hat rather than someone far off."""
        boxes = self.figure.boxes(places_of([person, *self.people]))
        middles, halves = (boxes[:, :2] + boxes[:, 2:]) / 2, (boxes[:, 2:] - boxes[:, :2]) / 2
        touching = (np.abs(middles - middles[0]) < (halves + halves[0]) * [1.3, 1]).all(axis=1)
        return bool((touching & (halves[:, 1] > 2 * halves[0, 1])).any())

    def blur(self, place: Floats, share: float) -> Floats:
        """The covariance on the ground of an error in the picture of this share of a figure's half width."""
        to_ground = np.linalg.inv(self.figure.calibration.jacobian(place[:2]))
        pixels = share * np.hypot(*self.figure.outlines(place[None])[0, 2:4])
        # Near the horizon the feet say little about distance, but the size still does.
        return np.linalg.inv(np.linalg.inv(pixels**2 * to_ground @ to_ground.T) + np.eye(2) / (6 * share) ** 2)


def _paint(picture: Floats, figure: Figure, place: Floats, corners: Floats, value: int) -> None:
    outline = figure.outlines(place[None]).reshape(3, 2)
    cv2.fillConvexPoly(picture, np.clip(outline[0] + corners @ outline[1:] + 0.5, -1e6, 1e6).astype(np.int32), (value,))
