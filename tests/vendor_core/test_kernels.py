import subprocess
import sys

SCRIPT = """
import importlib.util, sys
sys.modules["numba"] = None
spec = importlib.util.spec_from_file_location("passerby", sys.argv[1])
sys.modules["passerby"] = importlib.util.module_from_spec(spec)
import shapely
from passerby.vendor_core.simulation import Settings, simulate
from passerby.vendor_core.stage import Region, Stage
box = lambda *corners: Region("box", shapely.box(*corners))
stage = Stage(box(0, 0, 8, 4), (box(3, 1, 4, 3),), (box(0, 0, 1, 4),), (box(7, 0, 8, 4),))
print(simulate(stage, settings=Settings(10, count=3)).arrived)
"""


def test_without_numba_the_kernels_run_as_plain_python_with_a_warning(root):
    done = subprocess.run([sys.executable, "-c", SCRIPT, root / "__init__.py"], capture_output=True, text=True)
    assert "numba did not load" in done.stderr
    assert int(done.stdout) > 0, done.stderr
