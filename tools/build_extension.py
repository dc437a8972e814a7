"""Build the extension's zips, each with the wheels for one platform and one Python, and have Blender validate them."""

import argparse
import importlib.util
import json
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONTENT = ("__init__.py", "LICENSE", "crowd_addon", "vendor_core", "sample_scenes")
# Blender's name for each platform, and pip's, with the oldest system first.
PLATFORMS = {
    "linux-x64": ["manylinux2014_x86_64", *(f"manylinux_2_{minor}_x86_64" for minor in range(17, 29))],
    "windows-x64": ["win_amd64"],
    "macos-arm64": [f"macosx_{major}_0_arm64" for major in (11, 12, 13, 14)],
}
# The first Blender that each Python's zip is not for. There is no lower limit for 3.13: Linux distributions
# build older Blenders with it.
PYTHONS = {"3.11": "5.1.0", "3.13": None}


def download_wheels(platform: str, python: str, folder: Path) -> list[Path]:
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"]
    command += [f"--python-version={python}", *(f"--platform={tag}" for tag in PLATFORMS[platform])]
    subprocess.run([*command, "--dest", str(folder), "-r", str(ROOT / "tools" / f"wheels-{python}.txt")], check=True)
    return sorted(folder.glob("*.whl"))


def write_zip(platform: str, python: str, wheels: list[Path], folder: Path) -> Path:
    if any(wheel.name.lower().startswith("numpy-") for wheel in wheels):
        raise SystemExit("A numpy wheel would replace Blender's own for every add-on: take it out of the list")
    manifest = (ROOT / "blender_manifest.toml").read_text(encoding="utf-8")
    added = {
        "platforms": [platform],
        "wheels": [f"./wheels/{wheel.name}" for wheel in wheels],
        "blender_version_max": PYTHONS[python],
    }
    lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in added.items() if value)
    path = folder / f"passerby-{tomllib.loads(manifest)['version']}-{platform}-python{python}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("blender_manifest.toml", lines + manifest)
        for name in CONTENT:
            for file in [ROOT / name, *sorted((ROOT / name).rglob("*"))]:
                if file.is_file() and "__pycache__" not in file.parts:
                    archive.write(file, file.relative_to(ROOT).as_posix())
        for wheel in wheels:
            archive.write(wheel, f"wheels/{wheel.name}", zipfile.ZIP_STORED)
    return path


def validate(path: Path) -> None:
    """Run what `blender --command extension validate` runs."""
    spec = importlib.util.find_spec("bpy")
    if spec is None or spec.origin is None:
        raise SystemExit("Validating needs Blender: build with python tools/dev.py build")
    tool = next(Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))
    subprocess.run([sys.executable, tool, "validate", path], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", choices=PLATFORMS, action="append", help="by default all")
    parser.add_argument("--python", choices=PYTHONS, action="append", help="by default all")
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist")
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    for platform in options.platform or PLATFORMS:
        for python in options.python or PYTHONS:
            # Only a whole and valid zip takes the place of an earlier one.
            with tempfile.TemporaryDirectory(prefix=".", dir=options.output) as aside:
                path = write_zip(platform, python, download_wheels(platform, python, Path(aside)), Path(aside))
                validate(path)
                path = path.replace(options.output / path.name)
            print(f"{path} ({path.stat().st_size / 1e6:.0f} MB)", flush=True)


if __name__ == "__main__":
    main()
