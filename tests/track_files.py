"""The same few people as a file of each format, and the ways in which such a file gets saved."""

import json
import sqlite3
from contextlib import closing

import numpy as np

# (person, frame, x, y), at 25 fps and in metres. Pixels are centimetres.
WALK = [(p, 10 * k, 1.25 + 0.5 * k + p, 2.5 * p - 4.25 + 0.25 * k) for p in (1, 2, 3) for k in range(5)]
TO_GROUND = "0.01 0 0\n0 0.01 0\n0 0 1\n"

# For each format that is a table: its header, and the cells of a sample.
TABLES = {
    "csv": (["id", "time", "x", "y"], lambda p, f, x, y: [p, f / 25, x, y]),
    "frame-id-x-y": (None, lambda p, f, x, y: [f, p, x, y]),
    "juelich": (None, lambda p, f, x, y: [p, f, x, y, 1.75]),
    "obsmat": (None, lambda p, f, x, y: [f, p, x, 0, y, 1.25, 0, 0.5]),
    "mot": (None, lambda p, f, x, y: [f + 1, p, 100 * x - 10, 100 * y - 60, 20, 60, 1, 1, 0.5]),
    "sdd": (None, lambda p, f, x, y: [p, 100 * x - 9, 100 * y - 9, 100 * x + 9, 100 * y + 9, f, 0, 0, 1, "Biker"]),
}
IN_PIXELS = ("mot", "sdd", "vsp")
TEXT_FORMATS = (*TABLES, "trajnet", "vsp")


def text_of(form, walk=WALK, delimiter=",", decimal=".", quote=""):
    if form == "trajnet":
        scene = {"scene": {"id": 0, "p": 1, "s": 0, "e": 40, "fps": 2.5, "tag": [1, []]}}
        lines = [json.dumps(row) for row in [scene, *({"track": dict(zip("pfxy", row, strict=True))} for row in walk)]]
    elif form == "vsp":
        people = sorted({row[0] for row in walk})
        lines = [f"{len(people)} - the number of splines"]
        for person in people:
            points = [f"{100 * x} {100 * y} {f} 90.0 - (2D point, m_id)" for p, f, x, y in walk if p == person]
            lines += [f"{len(points)} - Num of control points", *(point.replace(".", decimal) for point in points)]
    else:
        header, cells = TABLES[form]
        rows = [header] * bool(header) + [cells(*row) for row in walk]
        lines = [delimiter.join(quote + str(cell).replace(".", decimal) + quote for cell in row) for row in rows]
    return "\n".join(lines) + "\n"


def write_jupedsim(path, walk=WALK, version=2, fps="25.0", journal="delete"):
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(
            f"PRAGMA synchronous = off; PRAGMA page_size = 512; PRAGMA journal_mode = {journal};"
            "CREATE TABLE trajectory_data (frame INTEGER, id INTEGER, pos_x REAL, pos_y REAL, ori_x REAL, ori_y REAL);"
            "CREATE TABLE metadata (key TEXT PRIMARY KEY, value TEXT);"
            f"CREATE TABLE geometry ({'wkt TEXT' if version == 1 else 'hash INTEGER, wkt TEXT'});"
        )
        database.executemany("INSERT INTO trajectory_data VALUES (?2, ?1, ?3, ?4, 1, 0)", walk)
        database.executemany(
            "INSERT INTO metadata VALUES (?, ?)", [("version", version), ("fps", fps)][: 1 + bool(fps)]
        )
    return path


def assert_holds(tracks, walk=WALK):
    rows = np.array(sorted(walk), dtype=float)
    assert tracks.ids == tuple(str(int(person)) for person in np.unique(rows[:, 0]))
    np.testing.assert_allclose(tracks.time, rows[:, 1] / 25, atol=1e-9)
    np.testing.assert_allclose(tracks.xy, rows[:, 2:], atol=1e-9)
