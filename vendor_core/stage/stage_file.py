"""Stages in JSON."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import shapely

from ..errors import PasserbyError
from ..files import PathLike, read_text
from .model import BODY_RADIUS, OBSTACLE_KINDS, Agent, Region, Stage, areas

LISTS = {"obstacles": "obstacle", "entries": "entry", "exits": "exit", "pivots": "pivot"}
FARTHEST = 1e8  # m from the origin, which leaves room for map coordinates


def read_stage(path: PathLike) -> Stage:
    name, text = Path(path).name, read_text(path)
    try:
        return _stage(json.loads(text))
    except json.JSONDecodeError as error:
        raise PasserbyError(f"{name}, line {error.lineno}: not valid JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise PasserbyError(f"{name} is not a stage: it is nested too deeply, or has an endless number") from None
    except PasserbyError as error:
        raise PasserbyError(f"{name}: {error}") from None


def _stage(data: Any) -> Stage:
    _check_keys(data, "the stage", needed=("walkable",), optional=(*LISTS, "agents"))
    regions = {
        key: tuple(_region(item, f"{word} {number}") for number, item in enumerate(_items(data, key), 1))
        for key, word in LISTS.items()
    }
    agents = tuple(_agent(item, number) for number, item in enumerate(_items(data, "agents"), 1))
    for name, count in Counter(agent.id for agent in agents).items():
        if count > 1:
            raise PasserbyError(f"{count} agents have the id {name}: give each their own")
    return Stage(_region(data["walkable"], "the walkable area"), agents=agents, **regions)


def _check_keys(data: Any, what: str, needed: tuple[str, ...], optional: tuple[str, ...]) -> None:
    if not isinstance(data, dict):
        raise PasserbyError(f'{what} must be an object with the key "{needed[0]}"')
    for key in needed:
        if key not in data:
            raise PasserbyError(f'{what} lacks "{key}"')
    for key in data:
        if key not in needed + optional:
            raise PasserbyError(f'{what} has the unknown key "{key}": the keys are {", ".join(needed + optional)}')


def _items(data: dict[str, Any], key: str) -> list[Any]:
    items = data.get(key) or []
    if not isinstance(items, list):
        raise PasserbyError(f'"{key}" must be a list')
    return items


def _region(data: Any, name: str) -> Region:
    """A list of corners, or an object with `polygon` and perhaps `holes`, `name` and `kind`."""
    if not isinstance(data, dict):
        data = {"polygon": data}
    _check_keys(data, name, needed=("polygon",), optional=("holes", "name", "kind"))
    name, kind = str(data.get("name", name)), data.get("kind", "wall")
    if kind not in OBSTACLE_KINDS:
        raise PasserbyError(f"{name} has the kind {kind!r}: choose from {', '.join(OBSTACLE_KINDS)}")
    outline, *holes = (_ring(ring, name) for ring in [data["polygon"], *_items(data, "holes")])
    shape = areas(shapely.make_valid(shapely.Polygon(outline, holes), method="structure"))
    if shape.is_empty:
        raise PasserbyError(f"{name} has no area: its corners lie on one line")
    return Region(name, shape, kind)


def _ring(data: Any, name: str) -> list[tuple[float, float]]:
    if not isinstance(data, list) or len(data) < 3:
        raise PasserbyError(f"{name} must be a list of at least three [x, y] corners")
    return [_point(corner, f"a corner of {name}") for corner in data]


def _point(data: Any, what: str) -> tuple[float, float]:
    if not isinstance(data, list) or len(data) != 2:
        raise PasserbyError(f"{what} must be [x, y]")
    return _number(data[0], what, -FARTHEST, FARTHEST), _number(data[1], what, -FARTHEST, FARTHEST)


def _number(data: Any, what: str, low: float, high: float) -> float:
    if isinstance(data, bool) or not isinstance(data, int | float) or not low <= data <= high:
        raise PasserbyError(f"{what} must be a number from {low:g} to {high:g}, not {str(data)[:40]!r}")
    return float(data)


def _agent(data: Any, number: int) -> Agent:
    _check_keys(data, f"agent number {number}", needed=("start", "goal"), optional=("id", "time", "speed", "radius"))
    name = str(data.get("id", number))
    return Agent(
        name,
        _point(data["start"], f"the start of agent {name}"),
        _point(data["goal"], f"the goal of agent {name}"),
        _number(data.get("time", 0), f"the time of agent {name}", 0, 86_400),
        _number(data.get("speed", Agent.speed), f"the speed of agent {name}", 0, 12),
        _number(data.get("radius", BODY_RADIUS), f"the radius of agent {name}", 0.01, 1.5),
    )
