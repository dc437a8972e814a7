"""The same measures of two crowds."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints
from ..errors import PasserbyError
from ..learn.companions import find_parties
from ..learn.smoothing import apart_in_time, smoothed, velocities
from ..learn.visits import STANDING
from ..progress import Progress, part, silent
from ..tracks import Tracks

ALONE = 3.0  # m; spacing is counted up to this


@dataclass(frozen=True, eq=False)
class Measures:
    """Taken after smoothing, so that jitter and the rate of the samples do not count."""

    speeds: Floats  # one for each sample
    spacings: Floats  # to the nearest other person
    positions: Floats
    party_sizes: Ints  # one for each person

    @classmethod
    def of(cls, tracks: Tracks, name: str, progress: Progress) -> "Measures":
        tracks = smoothed(tracks, part(progress, 0.0, 0.6))
        if not len(tracks):
            raise PasserbyError(f"The {name} tracks are too short to compare: check their frame rate")
        progress(0.6, "Finding companions")
        points, party = apart_in_time(tracks), find_parties(tracks)
        spacings = np.minimum(cKDTree(points).query(points, k=2)[0][:, 1], ALONE)
        return cls(np.linalg.norm(velocities(tracks), axis=1), spacings, tracks.xy, np.bincount(party)[party])

    def figures(self) -> dict[str, float]:
        return {
            "people": len(self.party_sizes),
            "median speed, m/s": round(float(np.median(self.speeds)), 2),
            "median spacing, m": round(float(np.median(self.spacings)), 2),
            "with company, %": round(100 * float(np.mean(self.party_sizes > 1))),
            "time standing, %": round(100 * float(np.mean(self.speeds < STANDING))),
        }


@dataclass(frozen=True)
class Comparison:
    real: Measures
    simulated: Measures

    @property
    def table(self) -> str:
        real, simulated = self.real.figures(), self.simulated.figures()
        rows = [f"{name:20}{real[name]:8g}{simulated[name]:11g}" for name in real]
        return "\n".join([f"{'':20}{'real':>8}{'simulated':>11}", *rows])


def compare(real: Tracks, simulated: Tracks, progress: Progress = silent) -> Comparison:
    return Comparison(
        Measures.of(real, "real", part(progress, 0.0, 0.5)),
        Measures.of(simulated, "simulated", part(progress, 0.5, 1.0)),
    )
