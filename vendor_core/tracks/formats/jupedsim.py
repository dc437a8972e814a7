"""JuPedSim's SQLite output, versions 1 and 2."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

import numpy as np

from ...errors import PasserbyError
from ...files import check_size, reading
from ...spelling import plain_id
from ..limits import check_people, check_rows
from ..samples import Samples
from ..source import Source

NAME, LABEL, RANK = "jupedsim", "JuPedSim (.sqlite)", 0
NEWEST = 2  # it differs from version 1 only in how the geometry is kept
NEEDED, ORIENTATION = ("id", "frame", "pos_x", "pos_y"), ("ori_x", "ori_y")
ROWS_AT_ONCE = 100_000


def recognise(source: Source) -> bool:
    return source.magic == b"SQLite format 3\0"


def read(source: Source) -> Samples:
    try:
        with reading(source.path):
            check_size(source.name, source.path.stat().st_size)
        with closing(sqlite3.connect(_read_only(source.path), uri=True)) as database:
            return _samples(source, database)
    except (sqlite3.Error, ValueError, TypeError) as error:
        raise PasserbyError(f"{source.name} is not JuPedSim's output, or is damaged ({error})") from None


def _read_only(path: Path) -> str:
    """Read-only SQLite still makes files beside a database that keeps a log, unless it is called immutable."""
    in_use = any(Path(f"{path}-{log}").exists() for log in ("wal", "journal"))
    return f"file:{quote(os.fsencode(path), safe='')}?mode=ro{'' if in_use else '&immutable=1'}"


def _samples(source: Source, database: sqlite3.Connection) -> Samples:
    # Only plain tables: a view can compute rows without end.
    tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage")}
    if not {"trajectory_data", "metadata"} <= tables:
        raise ValueError("it needs the tables trajectory_data and metadata")
    facts = dict(database.execute("SELECT key, value FROM metadata WHERE key IN ('version', 'fps')"))
    if (version := float(facts.get("version", 1))) > NEWEST:
        raise PasserbyError(f"{source.name} is of JuPedSim's version {version:g}, and Passerby reads up to {NEWEST}")
    (count,) = database.execute("SELECT count(*) FROM trajectory_data").fetchone()
    check_rows(source.name, count)
    present = {row[1] for row in database.execute("PRAGMA table_info(trajectory_data)")}
    further = [name for name in ORIENTATION if name in present]
    cursor = database.execute(f"SELECT {', '.join([*NEEDED, *further])} FROM trajectory_data")
    rows = np.empty((count, len(NEEDED) + len(further)))
    for start in range(0, count, ROWS_AT_ONCE):
        source.progress(start / count, f"Reading {source.name}")
        rows[start : start + ROWS_AT_ONCE] = cursor.fetchmany(min(ROWS_AT_ONCE, count - start))
    numbers, person = np.unique(rows[:, 0], return_inverse=True)
    check_people(source.name, len(numbers))
    ids = np.array(["" if np.isnan(value) else plain_id(str(value)) for value in numbers.tolist()], dtype=str)
    extra = dict(zip(further, rows[:, len(NEEDED) :].T, strict=True))
    fps = float(facts["fps"]) if "fps" in facts else None
    return Samples(ids[person], rows[:, 1], rows[:, 2:4], extra, unit="m", fps=fps)
