"""Past a limit a file is refused by name. A small one that implies a great deal is refused without taking memory."""

import io
import json
import tracemalloc
import zipfile

import numpy as np
import pytest
from numpy.lib import format as npy
from track_files import text_of, write_jupedsim

from passerby.vendor_core import json_text
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.stage import read_stage, stage_file
from passerby.vendor_core.tracks import Tracks, limits, read_tracks
from passerby.vendor_core.tracks.formats import npz
from passerby.vendor_core.tracks.homography import read_homography

SQUARE = [[0, 0], [10, 0], [10, 10], [0, 10]]
HEADER = "id,time,x,y\n1,0,0,0\n"


def stage(**keys):
    return json.dumps({"walkable": SQUARE} | keys)


def promise(kind, *shape):
    """An archive whose array is a header and nothing more."""
    header, data = io.BytesIO(), io.BytesIO()
    npy.write_array_header_1_0(header, {"descr": kind, "fortran_order": False, "shape": shape})
    with zipfile.ZipFile(data, "w") as archive:
        for name in ("id", "time", "x", "y"):
            archive.writestr(f"{name}.npy", header.getvalue())
    return data.getvalue()


def reader(path):
    return read_stage if path.suffix == ".json" else read_homography if path.stem == "H" else read_tracks


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", 2**30 + 1, "larger than 1 GB"),
        ("a.json", 2**27 + 1, "larger than 128 MB"),
        ("H.txt", 2**20 + 1, "larger than 1 MB"),
        ("a.txt", "0 1 0 0\n1000000000000 1 1 1\n", "over 366 days"),
        ("a.csv", HEADER + "2,0,0,0\n2,1e6,1,1\n", "Person 2 in a.csv is unseen for 1e.06 s"),
        ("a.csv", HEADER + "1,0.001,0,0\n1,0.002,0,0\n1,80000,1,1\n", "more than 60,000,000 samples"),
        ("a.csv", HEADER * 100 + "1" * 201 + ",0,0,0", "line 201, column 1: over 200 characters"),
        ("a.csv", "1," * 60_000, "longer than 100,000 characters"),
        ("a.csv", "1," * 1001, "more than 1,000 columns"),
        ("a.csv", "id,time,x,y" + ",z" * 900 + "\n1,0,0,0" * 5000, "line 2: 4 columns"),
        ("a.vsp", "1000000000000\n1000000000000\n0 0 0 0\n", "cut short"),
        ("a.npz", promise("<f8", 10**7), "damaged"),
        ("a.npz", promise("<U0", 10**7), "damaged"),
        ("a.npz", promise("<f8", 0, 10**12), "damaged"),
        ("a.json", "[" * 33 + "]" * 33, "the limit is 32 levels"),
        ("a.json", stage(walkable=(np.array(SQUARE) * 1001).tolist()), "over 10 km across"),
        ("a.json", stage(obstacles=[np.random.default_rng(0).random((500, 2)).tolist()]), "crosses itself"),
        ("a.json", stage(obstacles=[{"polygon": SQUARE, "moves": [[0, 0, 0], [3600, 9, 9]]}] * 14), "move too much"),
    ],
    ids=lambda value: "",
)
def test_a_refusal_takes_next_to_no_memory(tmp_path, name, content, message):
    with (path := tmp_path / name).open("wb") as file:
        if isinstance(content, int):
            file.truncate(content)
        else:
            file.write(content if isinstance(content, bytes) else content.encode())
    tracemalloc.start()
    try:
        with pytest.raises(PasserbyError, match=message) as refusal:
            reader(path)(path)
        assert name in str(refusal.value) and tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("module", "limit", "most", "name", "message"),
    [
        (limits, "MAX_PEOPLE", 2, "a.csv", "2 people"),
        (limits, "MAX_PEOPLE", 2, "a.ndjson", "2 people"),
        (limits, "MAX_PEOPLE", 2, "a.sqlite", "2 people"),
        (limits, "MAX_SAMPLES", 14, "a.csv", "14 rows"),
        (limits, "MAX_SAMPLES", 14, "a.sqlite", "14 rows"),
        (npz, "MAX_SAMPLES", 14, "a.npz", "14 rows"),
        (stage_file, "MAX_AGENTS", 1, "a.json", "1 agents"),
        (stage_file, "MAX_POINTS", 7, "a.json", "7 corners"),
        (json_text, "MAX_CONTAINERS", 9, "a.json", "9 lists"),
    ],
    ids=lambda value: "",
)
def test_limits_that_only_a_large_file_reaches(tmp_path, monkeypatch, module, limit, most, name, message):
    """They are lowered here. tools/benchmark_files.py passes the real ones."""
    (tmp_path / "a.csv").write_text(text_of("csv"))
    (tmp_path / "a.ndjson").write_text(text_of("trajnet"))
    (tmp_path / "a.json").write_text(stage(exits=[SQUARE], agents=[{"start": [1, 1], "goal": [9, 9]}] * 2))
    np.savez(tmp_path / "a.npz", id=np.ones(15), time=np.arange(15), x=np.arange(15), y=np.ones(15))
    write_jupedsim(tmp_path / "a.sqlite")
    path = tmp_path / name
    reader(path)(path)
    monkeypatch.setattr(module, limit, most)
    with pytest.raises(PasserbyError, match=f"{name}.*more than {message}"):
        reader(path)(path)


def test_long_text_in_a_further_column_costs_only_that_column(tmp_path):
    (tmp_path / "a.csv").write_text("id,time,x,y,outline\n1,0,0,0,a\n1,1,1,0," + "b" * 201)
    reading = read_tracks(tmp_path / "a.csv")
    assert not reading.tracks.extra and "Left out the column outline" in reading.summary


def test_tracks_made_in_a_script_cannot_be_resampled_without_end():
    with pytest.raises(PasserbyError, match="more than 60,000,000"):
        Tracks.from_rows([1, 1], [0, 1e12], np.zeros(4)).resampled(0.4)
