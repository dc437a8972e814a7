"""Print the figures of docs/files.md: python tools/benchmark_files.py

Each file is made in a temporary folder and read in a process of its own, for its peak memory. Linux only.
"""

import io
import json
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.stage import read_stage
from passerby.vendor_core.tracks import Tracks, read_tracks, write_tracks

SQUARE = [[0, 0], [10, 0], [10, 10], [0, 10]]
HEADER = "id,time,x,y\n"
READERS: dict[str, Callable[[Path], Any]] = {
    "tracks": read_tracks,
    "stage": read_stage,
    "loadtxt": lambda path: np.loadtxt(path, delimiter=",", skiprows=1),
}
Maker = Callable[[Path], Any]


def text(make: Callable[[], str]) -> Maker:
    return lambda path: path.write_text(make())


def stage(**keys: Callable[[], Any]) -> Maker:
    return text(lambda: json.dumps({"walkable": SQUARE} | {key: make() for key, make in keys.items()}))


def sparse(size: int) -> Maker:
    def make(path: Path) -> None:
        with path.open("wb") as file:
            file.truncate(size)

    return make


def false_header(path: Path) -> None:
    header = io.BytesIO()
    npy.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)})
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("x.npy", header.getvalue())


def crowd(path: Path) -> None:
    """2,000 people with 500 samples each."""
    steps = np.random.default_rng(0).normal(0.1, 0.02, (2000, 500, 2))
    time = np.tile(np.arange(500) / 10, 2000)
    write_tracks(Tracks.from_rows(np.repeat(np.arange(2000), 500), time, steps.cumsum(axis=1)), path)


def ring(corners: int) -> Any:
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles)]).round(6).tolist()


PAST_A_LIMIT: dict[str, Maker] = {
    "2 GB.csv": sparse(2**31),
    "61 million rows.csv": text(lambda: HEADER + "1,0,0,0\n" * 61_000_000),
    "61 million rows.npz": lambda path: np.savez_compressed(path, x=np.zeros(61_000_000)),
    "a header that promises 8 TB.npz": false_header,
    "1.1 million people.csv": text(lambda: HEADER + "".join(f"{k},0,0,0\n" for k in range(1_100_000))),
    "frames 0 and 1e12.txt": text(lambda: "0 1 0 0\n1000000000000 1 1 1\n"),
    "a gap of 80 million samples.csv": text(lambda: HEADER + "1,0,0,0\n1,0.001,0,0\n1,0.002,0,0\n1,80000,1,1\n"),
    "a gap of 11 days.csv": text(lambda: HEADER + "1,0,0,0\n1,1000000,1,1\n"),
    "one line of 50 MB.csv": text(lambda: "1," * 25_000_000),
    "2,000 columns.csv": text(lambda: ("1," * 2000 + "\n") * 1000),
    "200 MB.json": sparse(200 * 2**20),
    "a million levels.json": text(lambda: "[" * 1_000_000),
    "20 km across.json": stage(walkable=lambda: (np.array(SQUARE) * 2000).tolist()),
    "600,000 corners.json": stage(obstacles=lambda: [ring(600_000)]),
    "5,000 tangled corners.json": stage(obstacles=lambda: [np.random.default_rng(0).random((5000, 2)).tolist()]),
    "600,000 agents.json": stage(agents=lambda: [{"start": [1, 1], "goal": [9, 9]}] * 600_000),
    "100 cars for an hour.json": stage(
        obstacles=lambda: [{"polygon": SQUARE, "moves": [[0, 0, 0], [3600, 9, 9]]}] * 100
    ),
}


def peak() -> float:
    """This process's most memory so far, in MB."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def measure(reader: str, path: Path) -> None:
    before, start, outcome = peak(), time.process_time(), "read"
    try:
        READERS[reader](path)
    except PasserbyError as error:
        outcome = str(error)
    print(f"{path.name}, by {reader}: {time.process_time() - start:.2f} s, {peak() - before:.0f} MB; {outcome}")


def main() -> None:
    for name, make in {"a million rows.csv": crowd, **PAST_A_LIMIT}.items():
        with tempfile.TemporaryDirectory() as folder:
            make(path := Path(folder) / name)
            for reader in ["stage" if path.suffix == ".json" else "tracks", *["loadtxt"] * (make is crowd)]:
                subprocess.run([sys.executable, __file__, reader, path], check=True)


if __name__ == "__main__":
    measure(sys.argv[1], Path(sys.argv[2])) if sys.argv[1:] else main()
