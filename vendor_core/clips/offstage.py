"""Paths that begin or end in the picture are carried on until the whole card is out of sight."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays import Bools, Floats
from ..progress import Progress, silent
from ..stage.polylines import distances_along
from ..tracks import Track, Tracks
from ..video.camera import Calibration
from .cards import card_boxes, card_to_image

CARD = (0.55, -0.15, 1.95)  # its reach, bottom and top, in metres
BORDER = (1.6, -0.6, 2.5)  # the same, grown to what counts as being at the edge
FURTHEST = 8.0  # m
SHORT_CUT = 5.0  # m that someone in the open may walk where nobody else did
ASIDE = 3.0  # m from another's way within which it may be followed
SLOWEST = 1.0  # m/s
LEADING = "Leading people out of sight"


def in_sight(calibration: Calibration, xy: Floats) -> Bools:
    boxes = card_boxes(card_to_image(calibration, xy), *CARD)
    ahead = calibration.depth(xy) > 0.5 * np.linalg.norm(calibration.matrix[2, :3])  # nearer, a card has no sound box
    return (boxes[:, 2:] > 0).all(axis=1) & (boxes[:, :2] < calibration.size).all(axis=1) & ahead


def walked_off(
    tracks: Tracks, calibration: Calibration, shot: tuple[float, float] | None = None, progress: Progress = silent
) -> Tracks:
    """Carry on paths at the edge. Given a `shot`'s times, so are those that end in the open, as others went."""
    people = list[Track]()
    for track in tracks:
        progress(0.5 * len(people) / len(tracks), LEADING)
        people.append(_carried_on(track, partial(_way_off, track, calibration, None)))
    if shot is None:
        return Tracks.from_people(people)
    # Each path that leads out of sight, in either direction.
    ways = [
        track.at(np.append(np.arange(track.time[0], track.time[-1], 0.3), track.time[-1]))[::way]
        for track in people
        for way, seen in zip((-1, 1), in_sight(calibration, track.xy[[0, -1]]), strict=True)
        if not seen
    ]

    def further(track: Track, end: int, velocity: Floats) -> Floats | None:
        if not (shot[0] + 1e-3 < track.time[end] < shot[1] - 1e-3 and in_sight(calibration, track.xy[[end]])[0]):
            return None
        straight = _way_off(track, calibration, SHORT_CUT, end, velocity)
        return _following(track.xy[end], velocity, ways) if straight is None else straight

    for number, track in enumerate(people):
        progress(0.5 + 0.5 * number / len(people), LEADING)
        people[number] = _carried_on(track, partial(further, track))
    return Tracks.from_people(people)


def _carried_on(track: Track, onwards: Callable[[int, Floats], Floats | None]) -> Track:
    """`onwards` takes an end of the track and the velocity away from it, and may give further points."""
    time, xy, rows = track.time, track.xy, np.arange(len(track.time))
    for end, way in ((0, -1), (-1, 1)):
        velocity = track.xy[end] - track.at(track.time[end] - way)
        points = onwards(end, velocity) if np.linalg.norm(velocity) > 0.1 else None
        if points is not None:
            metres = distances_along(np.vstack([track.xy[end], points]))[1:] + 1e-3 * np.arange(1, len(points) + 1)
            later = track.time[end] + way * metres / max(float(np.linalg.norm(velocity)), SLOWEST)
            time, xy, rows = np.append(time, later), np.vstack([xy, points]), np.append(rows, np.full(len(points), end))
    order = np.argsort(time)
    return Track(track.id, time[order], xy[order], {name: values[rows[order]] for name, values in track.extra.items()})


def _way_off(track: Track, calibration: Calibration, reach: float | None, end: int, velocity: Floats) -> Floats | None:
    """The nearest spot ahead that is out of sight: within a reach, or else for someone at the picture's edge."""
    spot = track.xy[end]
    box = card_boxes(card_to_image(calibration, spot[None]), *BORDER)[0]
    if reach is None and ((box[:2] > 0) & (box[2:] < calibration.size)).all():
        return None
    # Straight on if that will do, and else veering as little as need be.
    angles = np.arctan2(velocity[1], velocity[0]) + np.radians([0, 20, -20, 40, -40, 60, -60])
    metres = np.arange(0, reach or FURTHEST, 0.25)
    spots = spot + metres[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])[:, None]
    for way, seen in zip(spots, in_sight(calibration, spots.reshape(-1, 2)).reshape(len(angles), -1), strict=True):
        if not seen.all():
            return way[[np.argmin(seen)]] if seen[0] else None
    return None


def _following(spot: Floats, velocity: Floats, ways: list[Floats]) -> Floats | None:
    """The rest of the way that passes a spot most nearly in this direction. The sideways offset fades out."""
    best, least = None, float(ASIDE)
    for way in ways:
        row = int(np.argmin(np.linalg.norm(way - spot, axis=1)))
        ahead = way[min(row + 4, len(way) - 1)] - way[row]
        alike = ahead @ velocity / (np.linalg.norm(ahead) * np.linalg.norm(velocity) + 1e-9)
        cost = np.linalg.norm(way[row] - spot) + ASIDE * 0.7 * (1 - alike)
        if cost < least and row + 1 < len(way):
            walked = distances_along(way[row:])[1:, None]
            best, least = way[row + 1 :] + (spot - way[row]) * (1 - walked / max(walked[-1, 0], 1e-9)), float(cost)
    return best


def sudden(tracks: Tracks, calibration: Calibration, start: float, end: float) -> int:
    """How many people appear or vanish in the picture between two times."""
    ends = np.column_stack([tracks.offsets[:-1], tracks.offsets[1:] - 1]).ravel()
    during = (tracks.time[ends] > start + 1e-3) & (tracks.time[ends] < end - 1e-3)
    return int((during & in_sight(calibration, tracks.xy[ends])).reshape(-1, 2).any(axis=1).sum())
