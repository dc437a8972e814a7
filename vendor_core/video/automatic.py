"""Tracks everyone in the footage."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..progress import Progress, part, silent
from ..tracks import Track, Tracks
from .camera import PERSON_HEIGHT, Calibration
from .colours import likeness
from .doubts import Doubt, doubts_where
from .follow import GAIN, SEEN, STATURE, TIME, WEIGHT, XY, follow
from .footage import Footage
from .link import Chain, link
from .smooth import smooth_walk
from .survey import Survey, survey

SHORTEST = 0.8  # s of sightings
# Whoever stood all along is in the plate, so what appears and never moves is a thing.
LEAST_TRAVEL = 1.5  # body widths in the picture
LEAST_GAIN = 0.7  # that a real person reaches at their best
UNSEEN = 0.8  # s without a sighting that are worth a look
BRUSH = 0.7  # m within which two people who are dressed alike may be exchanged
ALIKE = 0.88


@dataclass(frozen=True, eq=False)
class Tracked:
    tracks: Tracks  # a sample for every frame, with each person's `height` in metres
    doubts: list[Doubt]
    survey: Survey
    chains: list[Chain]  # the sightings behind each track

    @property
    def summary(self) -> str:
        footage, speed = self.survey.footage, np.median(self.tracks.speeds())
        found = f"{len(self.tracks)} people over {footage.seconds:.1f} s at {footage.fps:.5g} fps"
        return f"{found}, median speed {speed:.2f} m/s"


def track_everyone(footage: Footage, calibration: Calibration, progress: Progress = silent) -> Tracked:
    surveyed = survey(footage, calibration, part(progress, 0, 0.15))
    pieces = follow(surveyed, part(progress, 0.15, 0.98))
    fps, people, chains = surveyed.footage.fps, list[Track](), []
    linked = link(pieces, surveyed.figure)
    for number, chain in enumerate(linked):
        progress(0.98 + 0.02 * number / len(linked), "Smoothing tracks")
        rows = chain.sightings
        if rows[-1, TIME] - rows[0, TIME] < SHORTEST or np.percentile(rows[:, GAIN], 80) < LEAST_GAIN:
            continue
        time = np.arange(round(rows[0, TIME] * fps), round(rows[-1, TIME] * fps) + 1) / fps
        xy = smooth_walk(rows[:, TIME], rows[:, XY], rows[:, WEIGHT].reshape(-1, 2, 2), time)
        inside = np.flatnonzero(surveyed.figure.margin(xy) > 0)
        if len(inside) > 1 and _travel(surveyed, xy) > LEAST_TRAVEL:
            shown = slice(inside[0], inside[-1] + 1)
            height = PERSON_HEIGHT * np.average(rows[:, STATURE], weights=rows[:, SEEN] ** 4 + 1e-9)
            people.append(
                Track(str(len(people) + 1), time[shown], xy[shown], {"height": np.full(len(time), height)[shown]})
            )
            chains.append(chain)
    if not people:
        raise PasserbyError(
            f"Nobody was found walking in {surveyed.footage.path.name}: check the calibration against the footage"
        )
    doubts = [doubt for track, chain in zip(people, chains, strict=True) for doubt in _gaps(surveyed, track, chain)]
    doubts = sorted([*doubts, *_brushes(people, chains)], key=lambda doubt: doubt.start)
    return Tracked(Tracks.from_people(people), doubts, surveyed, chains)


def _travel(surveyed: Survey, xy: Floats) -> float:
    boxes = surveyed.figure.boxes(xy)
    return float(np.ptp(boxes, axis=0).max() / np.median((boxes[:, 2:] - boxes[:, :2]).min(axis=1)))


def _gaps(surveyed: Survey, track: Track, chain: Chain) -> list[Doubt]:
    footage, seen = surveyed.footage, np.clip(chain.sightings[:, TIME], track.time[0], track.time[-1])
    doubts = [Doubt(track.id, seen[k], seen[k + 1], "Hidden") for k in np.flatnonzero(np.diff(seen) > UNSEEN)]
    for end, frame, reason in ((0, footage.first, "Appears in the open"), (-1, footage.last, "Vanishes in the open")):
        if abs(track.time[end] - frame / footage.fps) > UNSEEN and surveyed.figure.margin(track.xy[[end]])[0] > 1.5:
            doubts.append(Doubt(track.id, track.time[end], track.time[end], reason))
    return doubts


def _brushes(people: list[Track], chains: list[Chain]) -> list[Doubt]:
    doubts = []
    for k, track in enumerate(people):
        for j, other in enumerate(people[:k]):
            if other.time[-1] > track.time[0] and likeness(chains[k].clothes, chains[j].clothes) > ALIKE:
                together = (track.time >= other.time[0]) & (track.time <= other.time[-1])
                close = together & (np.linalg.norm(track.xy - other.at(track.time), axis=1) < BRUSH)
                doubts += doubts_where(track.id, track.time, close, f"May be exchanged with {other.id}")
    return doubts
