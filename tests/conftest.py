import atexit
import importlib.util
import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parents[1]

# The checkout is the package, whatever its folder is called and whichever copy is installed.
spec = importlib.util.spec_from_file_location("passerby", ROOT / "__init__.py")
sys.modules["passerby"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["passerby"])

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_sessionfinish(session, exitstatus):
    if "bpy" in sys.modules:
        from passerby.cli.console import leave

        atexit.register(leave, int(exitstatus))


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def data():
    """The folder of public test data, which is not part of the project."""
    folder = Path(os.environ.get("PASSERBY_DATA", ROOT.parent / "shared" / "data")).absolute()
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no test data in {folder}: set PASSERBY_DATA")
    return folder


@pytest.fixture
def scene():
    """The scene of a new, empty Blender file, with the add-on registered."""
    from passerby.cli.console import start_blender

    return start_blender()


@pytest.fixture
def inventory():
    """A function that lists all the data in the open file, to show that nothing was left or lost."""
    import bpy

    from passerby.crowd_addon.scene.datablocks import KINDS

    return lambda: {kind: sorted(block.name for block in getattr(bpy.data, kind)) for kind in KINDS}
