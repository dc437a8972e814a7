"""Posts, signs and other things in the plate that people were seen to pass behind, as flat holdouts.

Where a tracked body should cover a pixel and the plate shows instead, something nearer hid it. A pixel of such a thing
hides everyone beyond some distance, and nobody nearer.
"""

import cv2
import numpy as np
from scipy.ndimage import binary_fill_holes

from ..arrays import Floats, Ints
from ..tracks import Track
from ..tracks.homography import project
from ..video.camera import Calibration, rescaling
from ..video.pictures import Picture, largest_channel, resized, shrunk
from .cards import card_to_image, on_cards
from .takes import height_of

PIXELS = 600_000
# What a body always covers: metres across, and shares of its height.
SIDE = np.array([[0.07, 0.2], [0.11, 0.5], [0.11, 0.8], [0.04, 0.93]])
CORE = np.vstack([SIDE, SIDE[::-1] * [-1, 1]])
LEAST_CHANGE = 20  # levels of 255
LEAST_SHOWN = 0.1  # share of a core that must be seen, to be sure that its person is there
WITNESSES = 2  # different people whom a thing must have hidden
EXCEPTIONS = 3.0  # hidden bodies that one seen further off outweighs
SMALLEST = 0.1  # m²
LEAST_EDGE = 16  # levels by which the plate changes along most of a thing's outline


class Witness:
    """Gathers which pixels showed the people who should have covered them."""

    def __init__(self, plate: Picture, calibration: Calibration) -> None:
        self._size = shrunk(calibration.size, PIXELS)
        self._shrink = rescaling(calibration.size, self._size)
        self._plate, self._calibration = resized(plate, self._size), calibration.resized(self._size)
        self._rows: list[Floats] = []  # pixel, distance, hidden, person
        self._people: dict[str, int] = {}

    def look(self, picture: Picture, motion: Floats | None, people: list[Track], time: float) -> None:
        if not people:
            return
        picture = resized(picture, self._size)
        if motion is not None:
            undo = (self._shrink @ motion @ np.linalg.inv(self._shrink))[:2]
            picture = cv2.warpAffine(picture, undo, self._size, flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
        gap = largest_channel(cv2.absdiff(picture, self._plate))
        xy = np.array([track.at(time) for track in people])
        cards, distances = card_to_image(self._calibration, xy), np.linalg.norm(xy - self._calibration.eye[:2], axis=1)
        owner = np.full(gap.shape, -1, np.int16)
        for k in np.argsort(-distances).tolist():  # nearer people cover further ones, with their limbs too
            core = CORE * [1, height_of(people[k])]
            for outline, value in ((core * [3.5, 1.25] - [0, 0.45], -1), (core, k)):
                cv2.fillConvexPoly(
                    owner, np.clip(on_cards(cards[k], outline), -1e4, 1e4).round().astype(np.int32), (value,)
                )
        index = np.flatnonzero(owner >= 0)
        whose, hidden = owner.ravel()[index], gap.ravel()[index] < LEAST_CHANGE
        there = np.bincount(whose, ~hidden, len(people)) > LEAST_SHOWN * np.bincount(whose, minlength=len(people))
        names = np.array([self._people.setdefault(track.id, len(self._people)) for track in people])
        self._rows.append(
            np.column_stack([index, distances[whose], hidden, names[whose]])[there[whose]].astype(np.float32)
        )

    def screens(self) -> tuple[Floats, ...]:
        """The outline of each thing, upright and facing the camera, at about its distance."""
        rows = np.concatenate([np.zeros((0, 4), np.float32), *self._rows])
        if not len(rows):
            return ()
        nearest, furthest_seen = self._depths(rows)
        hiding = np.isfinite(nearest).reshape(self._size[::-1]).view(np.uint8)
        mask = cv2.morphologyEx(hiding, cv2.MORPH_OPEN, np.ones((5, 1), np.uint8))
        square = np.ones((3, 3), np.uint8)
        edges = cv2.morphologyEx(self._plate, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8)).max(axis=2)
        count, labels = cv2.connectedComponents(cv2.morphologyEx(mask, cv2.MORPH_CLOSE, np.ones((9, 3), np.uint8)))
        found = []
        for label in range(1, count):
            patch = labels == label
            own = np.flatnonzero(patch & (mask > 0))
            if len(own) < 20 or np.median(edges[patch & (cv2.erode(patch.view(np.uint8), square) == 0)]) < LEAST_EDGE:
                continue
            beyond, before = np.percentile(nearest[own], 15), np.percentile(furthest_seen[own], 85)
            distance = max(min((beyond + before) / 2, beyond - 0.3), beyond - 1.5)
            found += self._outlines(patch, float(distance))
        return tuple(found)

    def _depths(self, rows: Floats) -> tuple[Floats, Floats]:
        """For each pixel, the distance from which on it hides people, and that of the furthest person seen before."""
        rows = rows[np.lexsort((-rows[:, 1], rows[:, 0]))]
        pixel, starts = rows[:, 0].astype(int), np.flatnonzero(np.diff(rows[:, 0], prepend=-1))
        nearest, furthest = np.full(np.prod(self._size), np.inf), np.zeros(np.prod(self._size))
        hopeful = np.add.reduceat(rows[:, 2], starts) >= WITNESSES
        for start, stop in np.column_stack([starts, np.append(starts[1:], len(rows))])[hopeful].tolist():
            _, distance, hidden, person = rows[start:stop].T
            score = np.cumsum(hidden * (1 + EXCEPTIONS) - EXCEPTIONS)
            last = int(score.argmax())
            if score[last] > WITNESSES and len(set(person[: last + 1][hidden[: last + 1] > 0].tolist())) >= WITNESSES:
                nearest[pixel[start]] = distance[last]
                furthest[pixel[start]] = distance[last + 1] if last + 1 < len(distance) else 0
        return nearest, furthest

    def _outlines(self, patch: Ints, distance: float) -> list[Floats]:
        calibration, pixels = self._calibration, np.argwhere(patch)[:, ::-1].astype(float)
        ray = np.linalg.solve(calibration.matrix[:, :3], [*pixels.mean(axis=0), 1])[:2]
        lowest = pixels[np.argmax(pixels[:, 1])]
        if calibration.sees_ground(lowest):  # nothing stands further off than the ground that shows under it
            distance = min(distance, float(np.linalg.norm(calibration.to_ground(lowest) - calibration.eye[:2])))
        ahead = ray / np.linalg.norm(ray)
        spot = calibration.eye[:2] + distance * ahead
        to_card = np.linalg.inv(card_to_image(calibration, spot[None])[0])
        # Traced at twice the size, so that an outline runs round its pixels and not through their middles.
        grown = cv2.resize(binary_fill_holes(patch).astype(np.uint8), None, fx=2, fy=2, interpolation=cv2.INTER_NEAREST)
        grown = cv2.dilate(grown, np.ones((3, 3), np.uint8))
        outlines = []
        for contour in cv2.findContours(grown, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]:
            card = project(to_card, (cv2.approxPolyDP(contour, 1.8, True).reshape(-1, 2) - 0.5) / 2)
            if len(card) > 2 and cv2.contourArea(card.astype(np.float32)) > SMALLEST:
                outlines.append(np.column_stack([spot + card[:, :1] * [ahead[1], -ahead[0]], card[:, 1]]))
        return outlines
