import ctypes
import json
import os
import subprocess
import sys
import venv
from pathlib import Path

import cv2
import numpy as np
import pytest

from passerby.tools import build_extension
from passerby.tools.dev import BLENDERS, requirements

PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"


def run(*command, folder, prepare=None, **environment):
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | environment
    done = subprocess.run(
        command, cwd=folder, env=clean, preexec_fn=prepare, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def obey_permissions():
    """Root may write in a read-only folder. The program that is about to start gives up that right."""
    pr_capbset_drop, cap_dac_override = 24, 1
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(pr_capbset_drop, ctypes.c_ulong(cap_dac_override), 0, 0, 0) == 0


def new_environment(folder, *packages):
    venv.create(folder / "venv", with_pip=True)
    run(folder / "venv/bin/python", "-m", "pip", "install", "--no-compile", *packages, folder=folder)
    return folder / "venv/bin"


def test_a_numpy_wheel_is_refused(tmp_path):
    with pytest.raises(SystemExit, match="numpy"):
        build_extension.write_zip("linux-x64", PYTHON, [Path("numpy-2.3.0-cp313-none-any.whl")], tmp_path)


def test_the_zip_and_the_package_have_one_version(root):
    lines = [(root / name).read_text().splitlines() for name in ("pyproject.toml", "blender_manifest.toml")]
    assert len({line for file in lines for line in file if line.startswith("version = ")}) == 1


@pytest.mark.skipif(os.name == "nt", reason="makes a link")
def test_enabling_the_add_on_imports_nothing_heavy(root, tmp_path):
    (tmp_path / "passerby").symlink_to(root)
    script = "import os, sys, passerby; passerby.register(); print(*sys.modules, flush=True); os._exit(0)"
    loaded = set(run(sys.executable, "-c", script, folder=tmp_path).split())
    assert "passerby.crowd_addon" in loaded and not loaded & {"scipy", "numba", "cv2", "sklearn", "shapely"}


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zip")
    run(sys.executable, build_extension.__file__, "--platform=linux-x64", f"--python={PYTHON}", "-o.", folder=folder)
    (built,) = folder.iterdir()
    return built


@pytest.mark.packaging
@pytest.mark.skipif(sys.platform != "linux", reason="installs the Linux zip")
@pytest.mark.parametrize(("blender", "numpy"), BLENDERS.get(PYTHON, {}).items())
def test_the_zip_does_the_whole_job_in_a_clean_blender_and_the_shot_needs_no_add_on(
    root, data, archive, tmp_path, blender, numpy
):
    python = new_environment(tmp_path, *requirements(blender, numpy)) / "python"
    job = (root / "tests/packaging/job_from_zip.py", archive, data / "tracks/zara01/obsmat.txt", tmp_path)
    (profile := tmp_path / "profile").mkdir()
    printed = run(python, *job, folder=tmp_path, prepare=obey_permissions, BLENDER_USER_RESOURCES=str(profile))
    assert f"Done in Blender {blender}, with numpy {numpy}." in printed
    assert list(profile.glob("extensions/.user/user_default/passerby/cache/**/*.nbi"))

    script = (
        f"import bpy, os; bpy.ops.wm.open_mainfile(filepath={str(tmp_path / 'shot.blend')!r})\n"
        "scene = bpy.context.scene; assert not hasattr(scene, 'passerby')\n"
        f"scene.render.filepath = {str(tmp_path / 'without.png')!r}; bpy.ops.render.render(write_still=True)\n"
        "os._exit(0)"
    )
    run(python, "-c", script, folder=tmp_path, BLENDER_USER_RESOURCES=str(tmp_path))
    with_it, without = (cv2.imread(str(tmp_path / f"{name}.png")).astype(int) for name in ("with", "without"))
    assert with_it.std() > 10
    assert np.abs(with_it - without).mean() < 0.5


@pytest.mark.packaging
@pytest.mark.skipif(os.name == "nt", reason="uses bin/")
def test_the_command_works_outside_the_checkout_with_no_blender(root, data, tmp_path):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", root, folder=tmp_path)
    tools = new_environment(tmp_path, next(tmp_path.glob("*.whl")))
    (tmp_path / "stage.json").write_text(
        json.dumps({"walkable": [[0, 0], [9, 0], [9, 4], [0, 4]], "agents": [{"start": [1, 2], "goal": [8, 2]}]})
    )
    run(tools / "passerby", "tracks", data / "tracks/eth/obsmat.txt", "-o", "real.csv", folder=tmp_path)
    run(tools / "passerby", "learn", "real.csv", "-o", "eth.style", folder=tmp_path)
    assert "1 reached" in run(tools / "passerby", "simulate", "stage.json", "-o", "one.csv", folder=tmp_path)
    refused = subprocess.run([tools / "passerby", "demo", "-o", "demo"], cwd=tmp_path, capture_output=True, text=True)
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)
    assert "[blender]" in refused.stderr

    run(tools / "pip", "install", "--force-reinstall", "--no-deps", f"git+{root.as_uri()}", folder=tmp_path)
    assert "1 person" in run(tools / "passerby", "tracks", "one.csv", "-o", "one.npz", folder=tmp_path)
