import json
import os
import subprocess
import sys

import bpy
import cv2
import numpy as np
import pytest

from passerby.cli import main
from passerby.vendor_core.tracks import read_tracks, write_tracks
from scenarios import synthetic_street

STAGE = {
    "walkable": [[0, 0], [30, 0], [30, 10], [0, 10]],
    "obstacles": [[[14, 4], [16, 4], [16, 6], [14, 6]]],
    "entries": [[[0, 0], [1, 0], [1, 10], [0, 10]]],
    "exits": [[[29, 0], [30, 0], [30, 10], [29, 10]]],
    "agents": [{"id": 1, "time": 0, "start": [2, 5], "goal": [28, 5], "speed": 1.3, "radius": 0.2}],
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stage.json").write_text(json.dumps(STAGE))
    write_tracks(synthetic_street(20), "filmed.npz")
    return tmp_path


def test_extras_join_real_tracks_which_stay_as_they_were(folder):
    assert main(["simulate", "--real", "filmed.npz", "--density", "2", "--seconds", "15", "-o", "both.csv"]) == 0
    real, both = (read_tracks(name).tracks for name in ("filmed.npz", "both.csv"))
    assert both.where(both.extra["source"] == "real").xy == pytest.approx(real.xy, abs=1e-6)
    assert len(both) > len(real) + 5


def test_the_rate_and_the_pace_take_keys(folder):
    command = "simulate stage.json --count 20 --seconds 20 --arrivals 0:1,9:1,10:0 --pace 0.5 -o crowd.csv"
    assert main(command.split()) == 0
    crowd = read_tracks("crowd.csv").tracks
    assert 0 < max(track.time[0] for track in crowd) < 11
    assert 0.5 < np.median(crowd.speeds()) < 0.85


def test_from_tracks_to_a_comparison(folder, capsys):
    for command in (
        "tracks filmed.npz -o real.csv",
        "learn real.csv filmed.npz --stage stage.json -o new/street.style",
        "simulate stage.json --style new/street.style:2 --style tourist --seconds 30 --step 0.2 --seed 3 -o crowd.csv",
        "compare real.csv crowd.csv",
    ):
        assert main(command.split()) == 0
    assert (folder / "crowd.csv").read_text().startswith("id,time,x,y")
    crowd = read_tracks("crowd.csv").tracks
    assert (crowd.end, *crowd[0].xy[0]) == (30, 2, 5)
    assert len(crowd) > 10
    assert "with company" in capsys.readouterr().out
    assert cv2.imread("crowd.compare.png").std() > 20


def test_a_folder_given_as_a_dot_is_refused_in_a_line(capsys):
    assert main(["compare", "missing.csv", "."]) == 2
    assert "missing.csv" in capsys.readouterr().err


def test_output_that_nobody_reads_gives_no_traceback(root):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", f"{root.name}.cli", "compare", "filmed.npz", "filmed.npz"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(root.parent), *sys.path])}
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, env=environment, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_the_demo_writes_a_shot_a_picture_and_the_tracks(folder):
    assert main(["demo", "--draft", "-o", "dé mo"]) == 0
    assert sorted(file.name for file in (folder / "dé mo").iterdir()) == ["crowd.csv", "shot.blend", "shot.png"]
    bpy.ops.wm.open_mainfile(filepath=str(folder / "dé mo/shot.blend"))
    rigs = sum(obj.type == "ARMATURE" for obj in bpy.context.scene.objects)
    assert rigs == pytest.approx(len(read_tracks("dé mo/crowd.csv").tracks), abs=4)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("tracks missing.csv -o out.csv", "missing.csv"),
        ("tracks stage.json -o out.csv", "stage.json"),
        ("tracks filmed.npz -o stage.json/out.csv", "Cannot write"),
        ("tracks filmed.npz --fps 0 -o out.csv", "frame rate"),
        ("simulate filmed.npz -o out.csv", "filmed.npz"),
        ("simulate --style filmed.npz -o out.csv", "not a Passerby style"),
        ("simulate --style jogger -o out.csv", "Commuter"),
        ("simulate --seconds -1 -o out.csv", "seconds"),
        ("simulate --pace 0:1,5 -o out.csv", "keys such as"),
        ("simulate --model boids -o out.csv", "orca"),
        ("simulate", "--output"),
        ("demo -o stage.json", "is a file"),
    ],
)
def test_bad_input_gives_status_2_and_one_line(folder, capsys, command, message):
    assert main(command.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert sorted(file.name for file in folder.iterdir()) == ["filmed.npz", "stage.json"]
