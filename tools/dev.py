"""Set up an environment beside the checkout, and run something in it. It needs only Python 3.11 or 3.13.

python tools/dev.py demo [DIR]     render the sample shot
python tools/dev.py test [ARGS]    pytest
python tools/dev.py check          ruff and mypy
python tools/dev.py build [ARGS]   the extension's zips
python tools/dev.py run ARGS       Python, with the checkout importable as `passerby`
"""

import os
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
# For each Python, the Blenders that its zip is tested in, with the numpy that they ship. The first runs all the tests.
BLENDERS = {"3.11": {"4.5": "1.26", "4.2": "1.24"}, "3.13": {"5.3": "2.3"}}
SYSTEM_LIBRARIES = [
    "libx11-6",
    "libxi6",
    "libxxf86vm1",
    "libxfixes3",
    "libxrender1",
    "libxkbcommon0",
    "libsm6",
    "libgl1",
    "libegl1",
    "libgomp1",
]

HOME = ROOT / f".venv-{VERSION}"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SOURCES = HOME / "src"  # holds a link to the checkout, under the name of the package


def requirements(blender: str, numpy: str) -> list[str]:
    return [f"bpy=={blender}.*", f"numpy=={numpy}.*"]


def python(*arguments: str | Path, folder: Path | None = None) -> None:
    status = subprocess.run([PYTHON, *arguments], cwd=folder, env=os.environ | {"PYTHONPATH": str(SOURCES)}).returncode
    if status:
        sys.exit(status)


def set_up() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    blender, numpy = next(iter(BLENDERS[VERSION].items()))
    wanted = [*requirements(blender, numpy), *project["dependencies"], *project["optional-dependencies"]["dev"]]
    pins = ROOT / "tools" / f"wheels-{VERSION}.txt"
    stamp, state = HOME / "installed.txt", "\n".join([str(ROOT), *wanted, pins.read_text(encoding="utf-8")])
    if stamp.exists() and stamp.read_text(encoding="utf-8") == state:
        return
    print(f"Setting up {HOME.name}, with Blender as a module. This takes a few minutes, once.", flush=True)
    venv.create(HOME, with_pip=True, clear=True)
    python("-m", "pip", "install", "--quiet", "--constraint", pins, *wanted)
    SOURCES.mkdir()
    if os.name == "nt":  # a junction needs no special rights
        subprocess.run(["cmd", "/c", "mklink", "/J", SOURCES / "passerby", ROOT], check=True)
    else:
        (SOURCES / "passerby").symlink_to(ROOT)
    _find_system_libraries()
    stamp.write_text(state, encoding="utf-8")


def _find_system_libraries() -> None:
    """Blender links to X11 and OpenGL even with no window, and a bare Linux server has neither."""
    trial = subprocess.run([PYTHON, "-c", "import bpy"], capture_output=True, text=True)
    if "cannot open shared object" not in trial.stderr:
        return
    install = ["apt-get", "install", "--yes", "--no-install-recommends", *SYSTEM_LIBRARIES]
    if not shutil.which("apt-get") or os.geteuid() != 0:
        sys.exit(f"{trial.stderr.splitlines()[-1]}\nOn Debian or Ubuntu, run: sudo {' '.join(install)}")
    subprocess.run(["apt-get", "update"], check=True)
    subprocess.run(install, check=True)


def main() -> None:
    command, *arguments = sys.argv[1:] or [""]
    if command not in ("demo", "test", "check", "build", "run"):
        sys.exit(__doc__)
    if VERSION not in BLENDERS:
        sys.exit(f"Blender has no module for Python {VERSION}: run this with Python {' or '.join(BLENDERS)}")
    set_up()
    if command == "demo":
        python("-m", "passerby.cli", "demo", "-o", *(arguments or ["demo"]))
    elif command == "test":
        python("-m", "pytest", "--numprocesses=2", "--dist=loadfile", *arguments, folder=ROOT)
    elif command == "check":
        python("-m", "ruff", "check", folder=ROOT)
        python("-m", "ruff", "format", "--check", folder=ROOT)
        python("-m", "mypy", "--config-file", ROOT / "pyproject.toml", "-p", "passerby", folder=SOURCES)
    elif command == "build":
        python(ROOT / "tools" / "build_extension.py", *arguments)
    else:
        python(*arguments)


if __name__ == "__main__":
    main()
