import shutil

import bpy
import pytest


@pytest.fixture
def stored(root, tmp_path):
    """A copy of the stored files, far from where they were written."""
    return shutil.copytree(root / "tests/stored", tmp_path / "élsewhere now")


@pytest.fixture
def shot(scene, stored):
    """What commit 07ff0b0 saved in Blender 4.2: a calibrated video, a marked set, and a crowd in each form of bake."""
    bpy.ops.wm.open_mainfile(filepath=str(stored / "format-1-shot/shot.blend"))
    return bpy.data.scenes["Shot"]
