"""A crowd with the animator's edits laid over it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..arrays import Bools, Floats
from ..errors import PasserbyError
from ..progress import Progress, silent
from ..stage import Stage
from ..tracks import Track, Tracks
from ..tracks.model import id_order
from .reshaping import on_the_clock
from .room import ROOM, TOUCHING, Room

RIPPLE = 15.0  # m from a directed person, beyond which nobody is looked at
PARTED = 2.5  # m from their companions, at which someone is no longer of the party
CASTING = {"look": ("look", 0.0), "character": ("character", ""), "cast_seed": ("seed", np.nan)}  # column: field, blank


@dataclass(frozen=True, eq=False)
class Edit:
    """What becomes of the person with an id."""

    person: str
    removed: bool = False
    track: Track | None = None  # the path that they are locked to
    look: int = 0  # another number gives another draw of character and clothes
    character: str = ""
    seed: int | None = None  # that their look is drawn with, where that is not the crowd's

    def locked_to(self, track: Track) -> "Edit":
        columns = {name: values for name, values in track.extra.items() if name not in CASTING}
        return replace(self, removed=False, track=replace(track, extra=columns))


@dataclass(frozen=True)
class Directed:
    tracks: Tracks
    yielded: int = 0  # people who made room
    left_out: tuple[str, ...] = ()  # and those who could not
    clashes: tuple[tuple[str, str, float], ...] = ()  # a locked person, whom or what they run into, and when


def direct(
    crowd: Tracks, edits: Sequence[Edit], stage: Stage | None, seconds: float, progress: Progress = silent
) -> Directed:
    """The people of `stage.real` and those who are locked keep their paths, and everyone else makes room for them."""
    removed = {edit.person for edit in edits if edit.removed}
    locked = {edit.person: edit.track for edit in edits if edit.track and not edit.removed}
    others = list(stage.real or ()) if stage else []
    if not (edits or others):
        return Directed(crowd)
    simulated = {track.id: track for track in crowd}
    people = {name: track for name, track in simulated.items() if name not in removed and name not in locked}
    result = Directed(crowd)
    locked = {name: cut for name, track in locked.items() if (cut := _within(track, crowd, seconds))}
    locked = {name: _regrouped(track, people | locked) for name, track in locked.items()}
    if locked or others:
        result = _make_room(list(people.values()), list(locked.values()), others, simulated, stage, progress)
        people = {name: track for name, track in people.items() if name not in result.left_out}
        people |= {track.id: track for track in result.tracks} | locked
    if not people:
        raise PasserbyError("Nobody would be left in the crowd: to be rid of it, remove the crowd itself")
    ranks = {name: rank for rank, name in enumerate(simulated)}
    order = sorted(people, key=lambda name: (ranks.get(name, len(ranks)), id_order(name)))
    return replace(result, tracks=_recast(Tracks.from_people(people[name] for name in order), edits))


def _within(track: Track, crowd: Tracks, seconds: float) -> Track | None:
    """The part that is in the shot."""
    cut = Tracks.from_people([track]).between(min(crowd.start, 0) - 1e-6, max(crowd.end, seconds) + 1e-6)
    return cut[0] if len(cut.time) > 1 else None


def _regrouped(track: Track, people: dict[str, Track]) -> Track:
    """Out of their party, if they no longer walk with it."""
    if "group" not in track.extra or not (party := track.extra["group"][0]):
        return track
    mates = (one for one in people.values() if one.id != track.id and party in one.extra.get("group", ())[:1])
    if any(np.median(np.hypot(*(one.at(track.time) - track.xy).T)) < PARTED for one in mates):
        return track
    return replace(track, extra={**track.extra, "group": np.full(len(track.time), "")})


def _make_room(
    free: list[Track], locked: list[Track], others: list[Track], simulated: dict[str, Track], stage: Stage | None,
    progress: Progress,
) -> Directed:  # fmt: skip
    """Its tracks are only those that changed."""
    free = [track for track, near in zip(free, _near(free, locked + others), strict=True) if near]
    # Someone who is locked as they were simulated asks nothing new of anybody.
    marked = [(track, np.zeros(len(track.time))) for track in free]
    marked += [(track, ROOM * _differs(track, simulated.get(track.id))) for track in locked]
    marked += [(track, np.full(len(track.time), TOUCHING)) for track in others]
    numbered = (
        Track(str(number), track.time, track.xy, {"least": least, "row": np.arange(len(least))})
        for number, (track, least) in enumerate(marked)
    )
    everyone = Tracks.from_people(map(on_the_clock, numbered))
    if not len(everyone):
        return Directed(everyone)
    numbers = np.array(everyone.ids, dtype=int)
    tracks = [marked[number][0] for number in numbers]
    room = Room(everyone, numbers >= len(free), everyone.extra["least"], stage)
    room.make(progress)

    after, changed, clashes = room.tracks, [], []
    for person in sorted(room.moves):
        if not room.left_out[person]:
            old, new = tracks[person], after[person]
            changed.append(Track(old.id, new.time, new.xy, {k: v[new.extra["row"]] for k, v in old.extra.items()}))
    for person in np.flatnonzero((numbers >= len(free)) & (numbers < len(free) + len(locked))).tolist():
        for other, time in room.collisions(person):
            if other > person:
                name = f"person {tracks[other].id}" if tracks[other] in locked else tracks[other].id
                clashes.append((tracks[person].id, name, time))
        clashes += _through_obstacles(tracks[person], stage) if stage else []
    left_out = tuple(tracks[person].id for person in np.flatnonzero(room.left_out))
    return Directed(Tracks.from_people(changed), len(changed), left_out, tuple(clashes))


def _near(tracks: list[Track], others: list[Track]) -> Bools:
    def boxes(some: list[Track]) -> np.ndarray:
        return shapely.box(*np.reshape([(*one.xy.min(axis=0), *one.xy.max(axis=0)) for one in some], (-1, 4)).T)

    near = np.zeros(len(tracks), dtype=bool)
    near[shapely.STRtree(boxes(others)).query_nearest(boxes(tracks), RIPPLE, all_matches=False)[0]] = True
    return near


def _differs(track: Track, simulated: Track | None) -> Floats:
    if simulated is None:
        return np.ones(len(track.time))
    absent = (track.time < simulated.time[0] - 1e-3) | (track.time > simulated.time[-1] + 1e-3)
    return 1.0 * (absent | (np.hypot(*(track.xy - simulated.at(track.time)).T) > 2e-3))


def _through_obstacles(track: Track, stage: Stage) -> list[tuple[str, str, float]]:
    points, found = shapely.points(track.xy), []
    solids = [(region.name, region.shape) for region in stage.solids]
    solids += [(mover.name, mover.at(track.time)) for mover in stage.movers]
    for name, shape in solids:
        if (inside := shapely.intersects(shape, points)).any():
            found.append((track.id, name, float(track.time[inside.argmax()])))
    return found


def _recast(tracks: Tracks, edits: Sequence[Edit]) -> Tracks:
    extra, rows = dict(tracks.extra), {name: row for row, name in enumerate(tracks.ids)}
    for column, (field, blank) in CASTING.items():
        asked = {rows[edit.person]: getattr(edit, field) for edit in edits if edit.person in rows}
        if asked := {row: value for row, value in asked.items() if value not in (None, blank)}:
            extra[column] = np.repeat(
                np.array([asked.get(row, blank) for row in rows.values()], type(blank)), np.diff(tracks.offsets)
            )
    return replace(tracks, extra=extra)
