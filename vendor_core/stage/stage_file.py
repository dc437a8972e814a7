"""Stages in JSON."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..errors import PasserbyError
from ..files import PathLike, read_text
from ..json_text import parse_json
from ..tracks.limits import FARTHEST
from .json_fields import Fields, amount, choice, fields_of, items, point, switch, text
from .model import (
    BODY_RADIUS,
    MAX_SIZE,
    OBSTACLE_KINDS,
    PIVOT_KINDS,
    ZONE_BEHAVIOURS,
    Agent,
    GuideCurve,
    Mover,
    Pivot,
    Region,
    Stage,
    Zone,
    areas,
)

LISTS = ("obstacles", "entries", "exits", "pivots", "zones", "curves", "agents")
TIMING = ("from", "until", "moves")
MOVING_STEP, LONGEST_MOVE = 0.1, 3600.0  # s
DAY = 86_400  # s

MAX_BYTES = 128 * 2**20
MAX_AGENTS = 500_000
MAX_POINTS = 500_000  # of all polygons and curves
MAX_CROSSINGS = 1_000  # of one outline with itself; mending it makes a corner of each
MAX_POSES, MAX_POSED_CORNERS = 500_000, 20_000_000  # of all moving obstacles

Item = TypeVar("Item")


class _Timed(NamedTuple):
    """An obstacle that comes, goes or moves, before its shapes are made."""

    region: Region
    start: float
    end: float
    keys: Floats  # rows of time, x, y, degrees
    moving: Floats  # rows of the times between which it moves


def read_stage(path: PathLike) -> Stage:
    name = Path(path).name
    data = parse_json(read_text(path, MAX_BYTES), name)
    try:
        return _stage(fields_of(data, "the stage", needed=("walkable",), optional=LISTS))
    except PasserbyError as error:
        raise PasserbyError(f"{name}: {error}") from None


def _stage(stage: Fields) -> Stage:
    def each(key: str, word: str, read: Callable[[Any, str], Item]) -> tuple[Item, ...]:
        return tuple(read(item, f"{word} {number}") for number, item in enumerate(items(stage, key), 1))

    if len(items(stage, "agents")) > MAX_AGENTS:
        raise PasserbyError(f"there are more than {MAX_AGENTS:,} agents")
    if _points_in([value for key, value in stage.items() if key != "agents"]) > MAX_POINTS:
        raise PasserbyError(f"the shapes have more than {MAX_POINTS:,} corners: simplify them")
    ground = _region(stage["walkable"], "the walkable area")
    if np.ptp(shapely.get_coordinates(ground.shape), axis=0).max() > MAX_SIZE:
        raise PasserbyError(f"{ground.name} is over {MAX_SIZE / 1000:g} km across: a stage is in metres")
    obstacles = each("obstacles", "obstacle", _obstacle)
    agents = tuple(_agent(item, number) for number, item in enumerate(items(stage, "agents"), 1))
    for name, count in Counter(agent.id for agent in agents).items():
        if count > 1:
            raise PasserbyError(f"{count} agents have the id {name}: give each their own")
    return Stage(
        ground,
        tuple(item for item in obstacles if isinstance(item, Region)),
        each("entries", "entry", _region),
        each("exits", "exit", _region),
        each("pivots", "pivot", _pivot),
        agents,
        each("zones", "zone", _zone),
        tuple(_movers([item for item in obstacles if isinstance(item, _Timed)])),
        curves=each("curves", "curve", _curve),
    )


def _points_in(data: Any) -> int:
    inner = [item for item in (data.values() if isinstance(data, dict) else data) if isinstance(item, list | dict)]
    return sum(map(_points_in, inner)) if inner else 1


def _region(data: Any, name: str) -> Region:
    return _with_kind(*_polygon(data, name, ("kind",)))


def _with_kind(fields: Fields, name: str, shape: BaseGeometry) -> Region:
    return Region(name, shape, choice(fields.get("kind"), f"the kind of {name}", OBSTACLE_KINDS))


def _obstacle(data: Any, name: str) -> Region | _Timed:
    fields, name, shape = _polygon(data, name, ("kind", *TIMING))
    region = _with_kind(fields, name, shape)
    if fields.keys().isdisjoint(TIMING):
        return region
    start = amount(fields["from"], f'"from" of {name}', 0, DAY) if "from" in fields else -math.inf
    end = amount(fields["until"], f'"until" of {name}', max(start, 0), DAY) if "until" in fields else math.inf
    keys = np.array([_move(move, name) for move in items(fields, "moves")] or [[0.0] * 4])
    spans = np.column_stack([keys[:-1, 0], keys[1:, 0]])
    moving = spans[np.diff(keys[:, 1:], axis=0).any(axis=1)]
    if (np.diff(spans) <= 0).any() or np.diff(moving).sum() > LONGEST_MOVE:
        raise PasserbyError(f"the moves of {name} must be in order of time, and last under an hour in all")
    return _Timed(region, start, end, keys, moving)


def _move(data: Any, name: str) -> list[float]:
    if not isinstance(data, list) or len(data) not in (3, 4):
        raise PasserbyError(f"a move of {name} must be [time, x, y] or [time, x, y, degrees]")
    rest = [amount(value, f"a move of {name}", -FARTHEST, FARTHEST) for value in [*data, 0][1:4]]
    return [amount(data[0], f"the time of a move of {name}", 0, DAY), *rest]


def _movers(obstacles: list[_Timed]) -> Iterator[Mover]:
    poses = np.array([np.diff(item.moving).sum() / MOVING_STEP + len(item.keys) for item in obstacles])
    corners = np.array([shapely.get_num_coordinates(item.region.shape) for item in obstacles])
    if poses.sum() > MAX_POSES or poses @ corners > MAX_POSED_CORNERS:
        raise PasserbyError(
            f"the obstacles move too much: at a pose every {MOVING_STEP:g} s, all together may have "
            f"{MAX_POSES:,} poses and {MAX_POSED_CORNERS:,} corners"
        )
    for region, start, end, keys, moving in obstacles:
        between = [np.arange(first, last, MOVING_STEP) for first, last in moving]
        time = np.unique(np.concatenate([keys[:, 0], [start - 1e-3, start, end - 1e-3, end], *between]))
        time = time[np.isfinite(time)]
        places = np.column_stack([np.interp(time, keys[:, 0], column) for column in keys[:, 1:].T])
        shapes = (
            affinity.translate(affinity.rotate(region.shape, turn, "centroid"), x, y)
            if start <= at < end
            else shapely.Polygon()
            for at, (x, y, turn) in zip(time, places, strict=True)
        )
        yield Mover(region.name, time, tuple(shapes))


def _pivot(data: Any, name: str) -> Pivot:
    fields, name, shape = _polygon(data, name, ("kind", "facing", "appeal", "stay", "most", "line"))
    kind = choice(fields.get("kind"), f"the kind of {name}", tuple(dict.fromkeys(PIVOT_KINDS + OBSTACLE_KINDS)))
    facing, appeal, stay, most = (
        amount(fields[key], f"the {key} of {name}", low, high) if key in fields else None
        for key, low, high in (("facing", -360, 360), ("appeal", 0, 1), ("stay", 0, DAY), ("most", 1, 100_000))
    )
    return Pivot(
        name,
        shape,
        kind if kind in PIVOT_KINDS else "sight",
        None if facing is None else math.radians(facing),
        appeal,
        stay,
        None if most is None else int(most),
        tuple(point(item, f"a point of the line of {name}") for item in items(fields, "line")),
    )


def _zone(data: Any, name: str) -> Zone:
    fields, name, shape = _polygon(data, name, ("style", "behaviour", "appeal"))
    return Zone(
        name,
        shape,
        style=text(fields.get("style"), f"the style of {name}") or None,
        behaviour=choice(fields.get("behaviour"), f"the behaviour of {name}", ZONE_BEHAVIOURS),
        appeal=amount(fields.get("appeal", Zone.appeal), f"the appeal of {name}", 0, 1),
    )


def _curve(data: Any, name: str) -> GuideCurve:
    fields, name = _named(data, name, "points", ("width", "share", "both_ways"))
    return GuideCurve(
        name,
        np.array([point(item, f"a point of {name}") for item in items(fields, "points")]),
        amount(fields.get("width", GuideCurve.width), f"the width of {name}", 0, 100),
        amount(fields.get("share", GuideCurve.share), f"the share of {name}", 0, 1),
        switch(fields.get("both_ways"), f'"both_ways" of {name}'),
    )


def _named(data: Any, name: str, key: str, more: tuple[str, ...]) -> tuple[Fields, str]:
    """From a list of points, or an object that has them under `key`, and perhaps a `name` and `more`."""
    fields = fields_of(data if isinstance(data, dict) else {key: data}, name, (key,), ("name", *more))
    return fields, text(fields.get("name"), f"the name of {name}") or name


def _polygon(data: Any, name: str, more: tuple[str, ...]) -> tuple[Fields, str, BaseGeometry]:
    fields, name = _named(data, name, "polygon", ("holes", *more))
    outline, *holes = rings = [_ring(ring, name) for ring in [fields["polygon"], *items(fields, "holes")]]
    polygon = shapely.Polygon(outline, holes)
    if not polygon.is_valid and _is_tangled(rings):
        raise PasserbyError(f"{name} crosses itself over {MAX_CROSSINGS:,} times: list its corners in order")
    shape = areas(shapely.make_valid(polygon, method="structure"))
    if shape.is_empty:
        raise PasserbyError(f"{name} has no area: its corners lie on one line")
    return fields, name, shape


def _is_tangled(rings: list[Floats]) -> bool:
    edges = shapely.linestrings(np.concatenate([np.stack([ring, np.roll(ring, 1, 0)], axis=1) for ring in rings]))
    tree, crossings = shapely.STRtree(edges), 0
    return any((crossings := crossings + len(tree.query(edge, "crosses"))) > 2 * MAX_CROSSINGS for edge in edges)


def _ring(data: Any, name: str) -> Floats:
    if not isinstance(data, list) or len(data) < 3:
        raise PasserbyError(f"{name} must be a list of at least three [x, y] corners")
    return np.array([point(corner, f"a corner of {name}") for corner in data])


def _agent(data: Any, number: int) -> Agent:
    fields = fields_of(data, f"agent number {number}", ("start", "goal"), ("id", "time", "speed", "radius"))
    name = text(fields.get("id"), f"the id of agent number {number}") or str(number)
    return Agent(
        name,
        point(fields["start"], f"the start of agent {name}"),
        point(fields["goal"], f"the goal of agent {name}"),
        amount(fields.get("time", 0), f"the time of agent {name}", 0, DAY),
        amount(fields.get("speed", Agent.speed), f"the speed of agent {name}", 0, 12),
        amount(fields.get("radius", BODY_RADIUS), f"the radius of agent {name}", 0.01, 1.5),
    )
