"""Print the figures of docs/scale.md for baked crowds: a frame change, a shot of 50,000, and a frame rendered alone."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ..cli.console import leave, save_blend, start_blender
from ..vendor_core.simulation import Settings, simulate
from ..vendor_core.tracks import Tracks
from .benchmark_scale import field, grid
from .synthetic_clips import drawn_library

FPS = 24
ALONE = """
import os, sys, bpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
bpy.context.scene.frame_set(int(sys.argv[2]))
bpy.context.scene.render.filepath = sys.argv[3]
bpy.ops.render.render(write_still=True)
os._exit(0)
"""


def _simulated(people: int, frames: int) -> Tracks:
    return simulate(field(*grid(people)), None, Settings(frames / FPS + 0.1, model="orca")).tracks


def _staged(tracks: Tracks, frames: int, size: tuple[int, int] = (320, 180)) -> tuple[Any, Any]:
    """A scene and its crowd, seen with motion blur from 6 m above one corner, so that every level of detail shows."""
    from ..crowd_addon.bake.backdrop import add_backdrop
    from ..crowd_addon.scene.crowds import ensure_crowd, store_tracks

    scene = start_blender()
    scene.frame_end, (scene.render.resolution_x, scene.render.resolution_y) = frames, size
    store_tracks(scene, ensure_crowd(scene), tracks)
    add_backdrop(scene, tracks.xy[tracks.offsets[:-1]])
    scene.camera.location, scene.camera.rotation_euler = (-5, -5, 6), np.radians([72, 0, -45])
    scene.cycles.samples, scene.cycles.use_denoising, scene.render.use_motion_blur = 4, False, True
    return scene, ensure_crowd(scene)


def _bake(scene: Any, crowd: Any, form: str) -> None:
    from ..crowd_addon.bake.crowd import bake_crowd
    from ..crowd_addon.steps import run

    crowd.bake.form = form
    run(bake_crowd(scene, crowd))


def frame_change(people: int = 1000, frames: int = 12) -> dict[str, float]:
    """The median seconds that going to the next frame takes, by the form of the bake."""
    (scene, crowd), found = _staged(_simulated(people, frames), frames), {}
    crowd.bake.lock_feet = False  # the bake is quicker, and playback is the same
    for form in ("INSTANCES", "KEYFRAMES"):
        _bake(scene, crowd, form)
        stamps = []
        for frame in range(1, frames + 1):
            scene.frame_set(frame)
            stamps.append(time.perf_counter())
        found[form.lower()] = float(np.median(np.diff(stamps)))
    return found | {"ratio": found["keyframes"] / found["instances"]}


def large_shot(people: int = 50_000, frames: int = 250, form: str = "INSTANCES") -> dict[str, float]:
    """The seconds of each step, the file's MB, and the peak GB of a new process that does all the steps."""
    with tempfile.TemporaryDirectory() as folder:
        call = f"from {__spec__.name} import _large_shot; _large_shot{(people, frames, form, folder)!r}"
        subprocess.run([sys.executable, "-c", call], check=True, stdout=subprocess.DEVNULL)
        return json.loads((Path(folder) / "figures.json").read_text())


def _large_shot(people: int, frames: int, form: str, folder: str) -> None:
    import bpy

    found, blend = {}, Path(folder) / "shot.blend"

    def timed(name: str, work: Callable[[], Any]) -> Any:
        began = time.perf_counter()
        result = work()
        found[name] = time.perf_counter() - began
        return result

    scene, crowd = timed("simulate", lambda: _staged(_simulated(people, frames), frames))
    if form == "BILLBOARDS":
        scene.passerby.billboards.folder = str(drawn_library(Path(folder) / "clips", 6).folder)
    timed("bake", lambda: _bake(scene, crowd, form))
    timed("save", lambda: save_blend(blend))
    scene.render.filepath, scene.frame_current = f"{folder}/frame.png", frames // 2
    timed("render", lambda: bpy.ops.render.render(write_still=True))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    found |= {"file_mb": blend.stat().st_size / 1e6, "peak_gb": peak / 1e9}
    (Path(folder) / "figures.json").write_text(json.dumps(found))
    leave(0)


def alone_and_in_sequence(people: int = 200, frames: int = 4) -> dict[str, float]:
    """The largest change of a pixel, of 255: between the last frame of an animation and that frame rendered by a new
    Blender with no add-on, and, for scale, between that frame and the one before."""
    import bpy

    scene, crowd = _staged(_simulated(people, frames), frames, (160, 90))
    _bake(scene, crowd, "INSTANCES")
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = f"{folder}/"
        save_blend(f"{folder}/shot.blend")
        bpy.ops.render.render(animation=True)
        arguments = [f"{folder}/shot.blend", str(frames), f"{folder}/alone.png"]
        subprocess.run([sys.executable, "-c", ALONE, *arguments], check=True, stdout=subprocess.DEVNULL)
        names = (f"{frames:04}", "alone", f"{frames - 1:04}")
        last, alone, before = (np.array(cv2.imread(f"{folder}/{name}.png"), int) for name in names)
    return {"alone": float(np.abs(last - alone).max()), "frame_before": float(np.abs(last - before).max())}


def main() -> None:
    parts: dict[str, Callable[[], dict[str, float]]] = {
        "playback": frame_change,
        "large": large_shot,
        "billboards": lambda: large_shot(form="BILLBOARDS"),
        "alone": alone_and_in_sequence,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    for name in parser.parse_args().only:
        print(f"{name}:", ", ".join(f"{figure} {value:.4g}" for figure, value in parts[name]().items()), flush=True)
    leave(0)


if __name__ == "__main__":
    main()
