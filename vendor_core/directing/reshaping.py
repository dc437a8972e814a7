"""New paths for one person: moved, retimed, or drawn."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ..arrays import Floats
from ..errors import PasserbyError
from ..stage import Stage
from ..stage.model import BODY_RADIUS
from ..stage.polylines import distances_along, fade, points_at, round_walls, rounded, walkable
from ..stage.routes import Router
from ..tracks import Track

STEP, FINE = 0.1, 0.02  # s between samples
WALKING, USUAL_PACE = 0.35, 1.2  # m/s
ACCELERATION = 1.2  # m/s²
BLEND = 4.0  # m of path over which a move fades out, at least, and for each metre of it
NEAR_GROUND = 0.75  # m from the ground within which a click counts as on it


@dataclass(frozen=True, eq=False)
class Reshaper:
    """Whoever is there on the first or the last frame still is afterwards, so that nobody pops in or out."""

    stage: Stage
    seconds: float  # that the shot lasts

    def moved(self, track: Track, now: float, point: Floats) -> Track:
        """At `point` at the time `now`, by a bend in their path, and at the pace that they had."""
        now, (comes, leaves) = float(np.clip(now, track.time[0], track.time[-1])), self._ends(track)
        point, island = self._reachable(point, track, now), self._island(track, now)
        # Finely, so that a way round an obstacle has points enough.
        anchor, later = (int(seconds / FINE) for seconds in (now - track.time[0], track.time[-1] - now))
        track = _sampled(track, now + FINE * np.arange(-anchor, later + 1))
        xy = track.xy + np.outer(_bend(track.xy, anchor, point, comes, leaves), point - track.xy[anchor])
        way_there, way_on = (round_walls(half, self._router, island, 1.0) for half in np.split(xy, [anchor + 1]))
        xy = np.vstack([way_there, way_on])
        before, after = (np.diff(distances_along(each)) for each in (track.xy, xy))
        speed = np.where(before > WALKING * FINE, before / FINE, _pace(track))
        time = np.append(0, np.maximum(FINE + (after - before) / speed, 0.05 * FINE).cumsum())
        track = self._fitted(replace(track, time=time - time[anchor] + now, xy=xy), comes, leaves)
        track = replace(track, xy=rounded(track.xy, 0.25 / STEP, self._router, island))
        nearness = np.exp(-(((track.time - now) / 0.6) ** 2))  # rounding takes them a little off the point
        return replace(track, xy=track.xy + np.outer(nearness, point - track.at(now)))

    def retimed(self, track: Track, now: float, delay: float, speed: float) -> Track:
        """`delay` seconds later, and `speed` times as fast, counted from where they are at `now`."""
        now = float(np.clip(now, track.time[0], track.time[-1]))
        return self._fitted(replace(track, time=now + delay + (track.time - now) / speed), *self._ends(track))

    def along(self, track: Track, now: float, points: Floats, stand: bool) -> Track:
        """From `now` on by some points. After them they `stand`, or else walk on to their exit."""
        now = float(np.clip(now, track.time[0], track.time[-1]))
        (comes, leaves), island = self._ends(track), self._island(track, now)
        on_ground = shapely.dwithin(island, shapely.points(points), NEAR_GROUND)
        if not on_ground.any():
            raise PasserbyError(f"The path is not on ground that person {track.id} can get to: draw it there")
        here, velocity = track.at(now), _velocity(track, now - STEP)
        run_out = [here + 0.7 * velocity] if self._router.sees(here, here + 0.8 * velocity, BODY_RADIUS) else []
        line = np.vstack([here, *run_out, points[on_ground]])
        if leaves and not stand:
            line = np.vstack(
                [line[:-1], self._router.way(self._router.nearest_reachable(line[-1], island), track.xy[-1])]
            )
        line, past = (
            walkable(line, self._router, island),
            _sampled(track, np.append(track.time[track.time < now - 1e-6], now)),
        )
        walked = _walked(past, line, _pace(track), float(np.hypot(*velocity)), stand)
        track = self._fitted(walked, comes, leaves and not stand)
        return replace(track, xy=rounded(track.xy, 0.2 / STEP, self._router, island))

    def carried_over(self, track: Track, start: float, end: float) -> Track:
        """From a shot that ran from `start` to `end`, into this one."""
        if (
            (start <= 1e-6 and end >= self.seconds - 1e-6)
            or track.time[-1] < STEP
            or track.time[0] > self.seconds - STEP
        ):
            return track
        return self._fitted(track, bool(track.time[0] > start + STEP / 2), bool(track.time[-1] < end - STEP))

    @cached_property
    def _router(self) -> Router:
        return Router(self.stage, BODY_RADIUS)

    def _island(self, track: Track, now: float) -> shapely.Geometry:
        return self._router.islands[self._router.island_of(track.at(now))]

    def _reachable(self, point: Floats, track: Track, now: float) -> Floats:
        nearest = self._router.nearest_reachable(point, self._island(track, now))
        if np.hypot(*(nearest - point)) > NEAR_GROUND:
            raise PasserbyError(f"Person {track.id} cannot get to ({point[0]:.1f}, {point[1]:.1f}): choose open ground")
        return nearest

    def _ends(self, track: Track) -> tuple[bool, bool]:
        """Whether they come in during the shot, and whether they leave."""
        return bool(track.time[0] > STEP / 2), bool(track.time[-1] < self.seconds - STEP)

    def _fitted(self, track: Track, comes: bool, leaves: bool) -> Track:
        """On the shot's clock. What lies outside the shot is kept, for a later edit that brings it back."""
        if not leaves:
            track = self._continued(track, self.seconds + STEP)
        if not comes:
            track = _reversed(self._continued(_reversed(track), 0.0))
        if track.time[-1] < STEP or track.time[0] > self.seconds - STEP:
            raise PasserbyError(f"Person {track.id} would not be in the shot at all: use a smaller delay, or Remove")
        return on_the_clock(track)

    def _continued(self, track: Track, until: float) -> Track:
        """Straight on until a time, or until they have to stop for a wall."""
        end, here = track.time[-1], track.xy[-1]
        if end >= until:
            return track
        velocity = _velocity(track, end - 3 * STEP)
        speed = float(np.hypot(*velocity))
        if speed > WALKING:
            ahead = here + np.outer(np.arange(0, until - end + 2, STEP), velocity)
            free = np.append(shapely.contains_xy(self.stage.free.buffer(-0.7 * BODY_RADIUS), *ahead.T), False)
            if (count := int(free.argmin()) - 3) > 1:
                track = _walked(track, ahead[:count], speed, speed, stop=True)
        return _sampled(track, np.union1d(track.time, until))


def on_the_clock(track: Track) -> Track:
    """With a sample at each multiple of `STEP`."""
    first, last = track.time[[0, -1]] / STEP
    return _sampled(track, (STEP * np.arange(np.ceil(first - 1e-3), np.floor(last + 1e-3) + 1)).round(9) + 0.0)


def _bend(xy: Floats, anchor: int, point: Floats, comes: bool, leaves: bool) -> Floats:
    """How much of the way from its `anchor` to `point` each point of a path goes. Its entry and exit stay."""
    along = distances_along(xy)
    reach = np.full(len(xy), BLEND * max(1.0, 0.75 * float(np.hypot(*(point - xy[anchor])))))
    for side, end, stays in ((slice(anchor), 0, comes), (slice(anchor, None), -1, leaves)):
        if stays and abs(along[end] - along[anchor]) > 0.3:
            reach[side] = np.minimum(reach[side], abs(along[end] - along[anchor]))
    return fade(np.abs(along - along[anchor]) / reach)


def _sampled(track: Track, time: Floats) -> Track:
    held = np.maximum(np.searchsorted(track.time, time + 1e-6) - 1, 0)
    return Track(track.id, time, track.at(time), {name: values[held] for name, values in track.extra.items()})


def _reversed(track: Track) -> Track:
    return Track(track.id, -track.time[::-1], track.xy[::-1], {k: v[::-1] for k, v in track.extra.items()})


def _velocity(track: Track, since: float) -> Floats:
    start = max(since, track.time[0])
    end = min(start + 3 * STEP, track.time[-1])
    return (track.at(end) - track.at(start)) / max(end - start, 1e-9)


def _pace(track: Track) -> float:
    speeds = np.diff(distances_along(track.xy)) / np.diff(track.time)
    return float(np.median(speeds[speeds > WALKING])) if (speeds > WALKING).mean() > 0.2 else USUAL_PACE


def _walked(track: Track, line: Floats, pace: float, speed: float, stop: bool) -> Track:
    """A track, and then a line: from the `speed` that they have to their `pace`, and slower round tight bends."""
    length = distances_along(line)[-1]
    along = np.linspace(0, length, int(length / 0.05) + 3)
    points, gap = points_at(line, along), max(along[1], 1e-9)
    turns = np.abs(
        np.diff(np.unwrap(np.angle((points_at(line, along + 0.15) - points_at(line, along - 0.15)) @ [1, 1j])))
    )
    most = np.minimum(pace**2, np.maximum(1.5 * ACCELERATION * gap / np.append(turns + 1e-9, 1e-9), 0.04))
    most[0], most[-1] = speed**2, 0.0 if stop else most[-1]
    rise = 2 * ACCELERATION * along
    squared = np.minimum(
        np.minimum.accumulate(most - rise) + rise, np.minimum.accumulate((most + rise)[::-1])[::-1] - rise
    )
    speeds = np.sqrt(np.maximum(squared, 0))
    time = track.time[-1] + (2 * gap / np.maximum(speeds[1:] + speeds[:-1], 1e-3)).cumsum()
    extra = {name: np.repeat(values[-1:], len(time)) for name, values in track.extra.items()}
    if "facing" in extra:
        extra["facing"] = np.full(len(time), np.nan)
    if "behaviour" in extra:
        extra["behaviour"] = np.array(["walk"] * (len(time) - 1) + ["stand" if stop else "walk"])
    columns = {name: np.concatenate([values, extra[name]]) for name, values in track.extra.items()}
    return Track(track.id, np.append(track.time, time), np.vstack([track.xy, points[1:]]), columns)
