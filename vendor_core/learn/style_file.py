"""Styles in files: a zip of NumPy arrays, one of which is the JSON of the figures."""

import io
import json
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..behaviours import LABELS, given_labels
from ..errors import PasserbyError
from ..files import PathLike, atomic_path, read_bytes, unpack_arrays
from ..json_text import parse_json
from ..stage import Pivot, Region, Stage
from ..stage.model import OBSTACLE_KINDS
from ..styles import BUILT_IN, FOLDER
from ..tracks import Tracks
from .distributions import Mixture
from .style import Activity, Conduct, Habits, Manner, Passage, Style, Traffic

FORMAT_VERSION = 2
_DAMAGE = (KeyError, ValueError, TypeError, IndexError, OverflowError, shapely.errors.ShapelyError)


def read_style(path: PathLike) -> Style:
    return style_from_bytes(read_bytes(path), Path(path).name)


def write_style(style: Style, path: PathLike) -> None:
    with atomic_path(path) as temporary:
        temporary.write_bytes(style_to_bytes(style))


def built_in_style(name: str = BUILT_IN[0]) -> Style:
    if name.title() not in BUILT_IN:
        raise PasserbyError(f"There is no style called {name!r}: the built-in ones are {', '.join(BUILT_IN)}")
    return _style(json.loads((FOLDER / f"{name.lower()}.json").read_text(encoding="utf-8")), None)


def figures_as_json(style: Style) -> str:
    """All of a style but its examples."""
    figures = {
        "version": FORMAT_VERSION,
        "name": style.name,
        "manner": asdict(style.manner),
        "traffic": asdict(style.traffic),
        "conduct": asdict(style.conduct),
        "place": [_region_figures(region) for region in (style.place.ground, *style.place.obstacles)],
        "pivots": [vars(pivot) | _region_figures(pivot) for pivot in style.place.pivots if isinstance(pivot, Pivot)],
    }
    return json.dumps(figures, default=lambda array: array.round(6).tolist())


def _region_figures(region: Region) -> dict[str, Any]:
    return {"name": region.name, "kind": region.kind, "shape": shapely.to_wkt(region.shape, rounding_precision=4)}


def style_to_bytes(style: Style) -> bytes:
    arrays: dict[str, Any] = {"figures": np.frombuffer(figures_as_json(style).encode(), dtype=np.uint8)}
    if style.examples is not None:
        arrays |= {"offsets": style.examples.offsets, "time": style.examples.time, "xy": style.examples.xy}
        arrays["label"] = given_labels(style.examples.extra, len(style.examples.time)).astype(np.int8)
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()


def style_from_bytes(data: bytes, name: str) -> Style:
    arrays = unpack_arrays(data, name, "a Passerby style")
    try:
        figures = parse_json(arrays["figures"].tobytes().decode(), name)
        if figures["version"] > FORMAT_VERSION:
            raise PasserbyError(f"{name} was made by a newer Passerby: update to open it")
        examples = None
        if "offsets" in arrays:
            counts = np.diff(arrays["offsets"].astype(np.int64, casting="same_kind"))
            if counts.sum(dtype=float) != len(arrays["time"]):  # or a few bytes could ask for any amount of memory
                raise ValueError("offsets")
            person = np.repeat(np.arange(len(counts)), counts)
            labels = {"behaviour": np.array([*LABELS, ""])[arrays["label"]]} if figures["version"] > 1 else {}
            examples = Tracks.from_rows(person, arrays["time"], arrays["xy"], labels)
        return _style(figures, examples)
    except _DAMAGE as error:
        raise PasserbyError(f"{name} is not a Passerby style, or is damaged") from error


def _style(figures: dict[str, Any], examples: Tracks | None) -> Style:
    habits = tuple(_numbers(Habits, habit) for habit in figures["manner"]["habits"])
    mixtures = {name: _numbers(Mixture, figures["traffic"][name]) for name in ("entries", "exits", "haunts")}
    ground, *obstacles = (
        Region(region["name"], _shape(region), OBSTACLE_KINDS[OBSTACLE_KINDS.index(region["kind"])])
        for region in figures["place"]
    )
    manner, traffic = (
        _numbers(Manner, figures["manner"], habits=habits),
        _numbers(Traffic, figures["traffic"], **mixtures),
    )
    pivots, conduct = tuple[Pivot, ...](), Conduct()
    if figures["version"] > 1:
        pivots, conduct = tuple(map(_pivot, figures["pivots"])), _conduct(figures["conduct"])
    place = Stage(ground, tuple(obstacles), pivots=pivots)
    return Style(str(figures["name"]), manner, traffic, place, examples, conduct)


def _shape(stored: dict[str, Any]) -> Any:
    return shapely.from_wkt(str(stored["shape"]))


def _pivot(stored: dict[str, Any]) -> Pivot:
    facing, appeal, stay, most = (
        None if stored[name] is None else float(stored[name]) for name in ("facing", "appeal", "stay", "most")
    )
    line = tuple((float(x), float(y)) for x, y in stored["line"])
    name, shape = str(stored["name"]), _shape(stored)
    return Pivot(name, shape, stored["kind"], facing, appeal, stay, None if most is None else int(most), line)


def _conduct(stored: dict[str, Any]) -> Conduct:
    activities = {
        field.name: _numbers(Activity, stored[field.name]) for field in fields(Conduct) if field.type is Activity
    }
    return _numbers(Conduct, stored, gate=_numbers(Passage, stored["gate"]), **activities)


def _numbers(kind: Any, stored: dict[str, Any], **ready: Any) -> Any:
    """A dataclass whose fields, but for the `ready` ones, are numbers or arrays of them."""
    for field in fields(kind):
        if field.name not in ready:
            value = np.array(stored[field.name], dtype=float)
            if not value.size or not np.isfinite(value).all() or (value.ndim == 0) != (field.type is float):
                raise ValueError(field.name)
            ready[field.name] = float(value) if field.type is float else value
    return kind(**ready)
