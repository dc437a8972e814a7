"""SIGKILL in the middle of a write, from outside, for everything that Passerby writes."""

import itertools
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from passerby.cli import pictures
from passerby.vendor_core.clips import read_library
from passerby.vendor_core.clips.library import admit, open_library, staging
from passerby.vendor_core.crowd_space import read_advisor
from passerby.vendor_core.crowd_space.advisor_file import write_advisor
from passerby.vendor_core.crowd_space.parameters import write_parameters
from passerby.vendor_core.farm import SCRIPT
from passerby.vendor_core.learn import built_in_style, write_style
from passerby.vendor_core.prediction.methods import Prediction
from passerby.vendor_core.prediction.write import write_prediction
from passerby.vendor_core.tracks import write_tracks
from passerby.vendor_core.video.pictures import write_picture
from scenarios import synthetic_street

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="uses fork and signals"),
    pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning"),  # the child only writes, on one thread
]

# The kernel lets a file grow to this size, and signals the writer, which then sleeps until it is killed.
FREEZE = """
import ctypes, resource, signal
ctypes.CDLL(None).signal(signal.SIGXFSZ, ctypes.CDLL(None).pause)
resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))
"""
NOISE = np.random.default_rng(0).integers(0, 255, (16, 16, 3), np.uint8)
WRITERS = {
    "tracks.csv": lambda path: write_tracks(synthetic_street(2), path),
    "tracks.npz": lambda path: write_tracks(synthetic_street(2), path),
    "predicted.csv": lambda path: write_prediction(
        (tracks := synthetic_street(2)), Prediction(np.zeros((len(tracks.time), 3, 2))), np.array([0.4]), path
    ),
    "street.style": lambda path: write_style(built_in_style(), path),
    "own.advisor": lambda path: write_advisor(read_advisor(), path),
    "fitted.json": lambda path: write_parameters({"ttc": {"horizon": 3.0}}, path),
    "plot.png": lambda path: pictures.write_picture(NOISE, path),
    "overlay.png": lambda path: write_picture(NOISE, path),
}


def forked(work):
    if not (child := os.fork()):
        try:
            work()
            os._exit(0)
        finally:
            os._exit(1)
    return child


def kill_when_frozen(child, path, size):
    """Once a file of the kind of `path`, in its folder or below, has that size."""
    deadline, frozen = time.monotonic() + 120, False
    while not frozen and time.monotonic() < deadline:
        time.sleep(0.02)
        assert not os.waitid(os.P_PID, child, os.WEXITED | os.WNOHANG | os.WNOWAIT), "it ended by itself"
        with suppress(FileNotFoundError):
            frozen = any(file.stat().st_size == size for file in path.parent.rglob(f"*{path.suffix}*"))
    os.kill(child, signal.SIGKILL)
    assert frozen


def shown(folder):
    """The files that are not hidden, and what they hold."""
    files = {file.relative_to(folder): file for file in folder.rglob("*") if file.is_file()}
    return {name: file.read_bytes() for name, file in files.items() if not any(part[0] == "." for part in name.parts)}


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_stays_whole_and_can_be_written_again(tmp_path, name):
    path, write = tmp_path / name, WRITERS[name]
    write(path)
    size = path.stat().st_size
    path.write_bytes(b"earlier")
    child = forked(lambda: (exec(FREEZE.format(size=size // 2)), write(path)))
    kill_when_frozen(child, path, size // 2)
    assert os.waitpid(child, 0)[1] == signal.SIGKILL
    assert list(shown(tmp_path).values()) == [b"earlier"]
    write(path)
    assert path.stat().st_size == size


IN_BLENDER = """
import pathlib, sys
from passerby.cli.console import save_blend, start_blender
scene = start_blender()
import bpy
from passerby.crowd_addon.scene.farm import export_job
scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
scene.collection.objects.link(scene.camera)
scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 1, False
scene.render.resolution_x = scene.render.resolution_y = 64
scene.render.image_settings.compression = 0
save_blend("../small.blend")
"""


# Blender gives up after a short write, with no signal. So it is stopped at its first, with the file open and empty.
ON_SAVING = f"bpy.app.handlers.save_pre.append(lambda *_: exec({FREEZE.format(size=0)!r}))\n"
FARM_TASK = f"sys.argv = '../small.blend Scene . 1 1 1 1'.split(); exec({SCRIPT!r})"


@pytest.mark.parametrize(
    ("work", "size", "files"),
    [
        (ON_SAVING + "save_blend('shot.blend')", 0, ["shot.blend"]),
        (ON_SAVING + "export_job(scene, pathlib.Path('job.json').absolute())", 0, ["job.farm.blend", "job.json"]),
        (FREEZE.format(size=4000) + FARM_TASK, 4000, ["0001.png"]),
    ],
    ids=["shot", "farm job", "farm frame"],
)
def test_what_blender_writes_stays_whole(root, tmp_path, work, size, files):
    (folder := tmp_path / "out").mkdir()
    (tmp_path / "passerby").symlink_to(root)
    for name in files:
        (folder / name).write_bytes(b"earlier")
    before, command = shown(folder), [sys.executable, "-B", "-c", IN_BLENDER + work]
    places = {"PYTHONPATH": f"{tmp_path}:{os.environ.get('PYTHONPATH', '')}", "TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, cwd=folder, env=os.environ | places, stdout=subprocess.DEVNULL) as child:
        kill_when_frozen(child.pid, folder / files[0], size)
    assert child.returncode == -signal.SIGKILL
    assert shown(folder) == before


def cut_again(folder):
    """Replaces the plate, and the one clip by two that are shorter, of which one has its name."""
    library = open_library(folder)
    new = [replace(library.clips[0], name=name, height=1.5) for name in ("walker", "runner")]
    with staging(library) as waiting:
        for clip in new:
            for frame in range(len(clip.track)):
                write_picture(NOISE, replace(library, folder=waiting).frame_path(clip, frame))
        write_picture(NOISE, waiting / library.plate)
        admit(library, waiting, new, list(library.clips))


def test_a_clip_library_is_the_old_or_the_new_one_wherever_a_change_is_killed(root, tmp_path):
    def die_at(step, folder):
        steps = itertools.count()
        changes = ("os.rename", "os.remove", "os.rmdir")
        sys.addaudithook(lambda event, _: event in changes and next(steps) == step and signal.raise_signal(9))
        cut_again(folder)

    old, new = root / "tests/stored/format-1-clips", tmp_path / "new"
    cut_again(shutil.copytree(old, new))
    states, found = [shown(old), shown(new)], []
    for step in itertools.count():
        folder = shutil.copytree(old, tmp_path / str(step))
        if not (status := os.waitpid(forked(lambda: die_at(step, folder)), 0)[1]):  # noqa: B023
            break
        assert status == signal.SIGKILL
        read_library(folder)
        found.append(states.index(shown(folder)))
        cut_again(folder)
        assert shown(folder) == states[1]
    assert found == sorted(found) and set(found) == {0, 1}
