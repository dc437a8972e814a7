"""People who stay in one place, sitting or standing, and cheer in waves."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..arrays import Floats
from ..errors import PasserbyError
from ..simulation.settings import MAX_PEOPLE
from ..tracks import Tracks

SEAT = (0.4, 0.44)  # m from the middle of a seat forward to the feet, and down to the floor
WAVES = ("none", "round", "outward", "together")
WAVE_SPEED = 12.0  # m/s, about twenty seats a second
CHEER = (2.2, 3.0)  # s that one person is up for: the least and the most
REACTION = 0.15  # s, the spread of when neighbours rise
ELBOW_ROOM = 0.42  # m between people who fill an area
MOST_SAMPLES = 30_000_000


@dataclass(frozen=True)
class Mood:
    waves: str = "round"  # one of WAVES
    interval: float = 10.0  # s from one wave to the next
    joining: float = 0.9  # the share of people who rise with a wave


def scattered(area: shapely.Geometry, density: float, random: np.random.Generator) -> Floats:
    """About `density` spots for each square metre: a honeycomb, shaken as far as keeps people apart."""
    spacing = max(np.sqrt(2 / np.sqrt(3) / density), ELBOW_ROOM)
    if area.is_empty:
        return np.zeros((0, 2))
    low, high = np.reshape(area.bounds, (2, 2))
    if area.area * density > MAX_PEOPLE or np.prod(high - low) / spacing**2 > 50 * MAX_PEOPLE:
        raise PasserbyError(f"That area holds more than {MAX_PEOPLE:,} people: lower the density, or fill it in parts")
    rise = spacing * np.sqrt(3) / 2
    x, y = np.meshgrid(np.arange(low[0], high[0] + spacing, spacing), np.arange(low[1] + rise / 2, high[1], rise))
    x[::2] += spacing / 2
    shake = (spacing - ELBOW_ROOM) / 2 * random.random(x.size) ** 0.25 * np.exp(2j * np.pi * random.random(x.size))
    spots = np.column_stack([x.ravel() + shake.real, y.ravel() + shake.imag])
    return spots[shapely.contains_xy(area, *spots.T)]


def spectators(spots: Floats, target: Floats, seconds: float, seated: bool, mood: Mood, seed: int = 0) -> Tracks:
    """Someone on each spot (people, 3), facing `target`. The spots of the seated are the middles of their seats."""
    if not 0 < len(spots) <= MAX_PEOPLE:
        raise PasserbyError(f"There are {len(spots):,} places to fill, and a crowd has from 1 to {MAX_PEOPLE:,} people")
    if mood.waves not in WAVES:
        raise PasserbyError(f'There are no waves called "{mood.waves}": choose from {", ".join(WAVES)}')
    random, spots = np.random.default_rng(seed), _distinct(spots)
    away = (spots[:, :2] - target[:2]) @ np.array([1, 1j])
    facing = np.angle(-away) + random.normal(0, 0.06 if seated else 0.15, len(spots))
    forward, down = SEAT if seated else (0, 0)
    feet = spots[:, :2] + forward * np.column_stack([np.cos(facing), np.sin(facing)])

    # Each person rises and settles once for each wave. Samples are only where something changes.
    interval = max(mood.interval, CHEER[1] + 1)
    waves = np.arange(-1, seconds / interval + 1) if mood.waves != "none" else np.zeros(0)
    if 2 * len(waves) * len(spots) > MOST_SAMPLES:
        raise PasserbyError("That is too many waves for so many people: shorten the shot, or lengthen the interval")
    shape = (len(spots), len(waves))
    rises = (_delays(away, mood.waves) % interval)[:, None] + waves * interval + random.normal(0, REACTION, shape)
    rises[random.random(shape) >= mood.joining] = np.inf
    settles = rises + random.uniform(*CHEER, shape)
    time = np.column_stack([np.zeros(len(spots)), np.full(len(spots), seconds), rises, settles])
    up = np.column_stack([((rises <= end) & (end < settles)).any(axis=1) for end in (0, seconds)])
    up = np.column_stack([up, np.ones(shape, bool), np.zeros(shape, bool)])
    person, column = np.nonzero((time >= 0) & (time <= seconds))
    extra = {
        "group": np.full(len(person), ""),  # or neighbours would be taken for companions
        "facing": facing[person],
        "floor": spots[person, 2] - down,
        "behaviour": np.where(up[person, column], "cheer", "sit" if seated else "idle"),
    }
    return Tracks.from_rows(person + 1, time[person, column], feet[person], extra)


def _distinct(spots: Floats) -> Floats:
    """Meshes often have several vertices in one place, which is room for one person."""
    distance, nearest = KDTree(spots).query(spots, 8, distance_upper_bound=0.05)
    return spots[np.where(np.isfinite(distance), nearest, len(spots)).min(axis=1) >= np.arange(len(spots))]


def _delays(away: np.ndarray, waves: str) -> Floats:
    """When the first wave reaches each person, who is `away` from the target as a complex number."""
    radius = np.abs(away)
    if waves == "round":  # clockwise, from the widest gap in the ring
        angles = np.sort(np.angle(away))
        start = angles[np.diff(angles, append=angles[0] + 2 * np.pi).argmax()]
        return 1 + (start - np.angle(away)) % (2 * np.pi) * np.median(radius) / WAVE_SPEED
    return 1 + (radius - radius.min()) / WAVE_SPEED * (waves == "outward")
