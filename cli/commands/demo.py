"""Simulate a crowd in the sample plaza, bake it and render it: shot.blend, shot.png and crowd.csv."""

import argparse
from pathlib import Path

from ...vendor_core.errors import PasserbyError
from ...vendor_core.files import atomic_path
from ...vendor_core.progress import part
from ...vendor_core.tracks import write_tracks
from ..console import progress_bar, save_blend, start_blender


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", required=True, metavar="DIR")
    parser.add_argument("--draft", action="store_true", help="one second long, with a small and noisy picture")


def run(options: argparse.Namespace) -> None:
    folder = Path(options.output).absolute()
    if folder.exists() and not folder.is_dir():
        raise PasserbyError(f"{folder} is a file: name a folder for the demo")
    scene = start_blender()

    import bpy

    from ...crowd_addon import steps
    from ...crowd_addon.bake.crowd import bake_crowd
    from ...crowd_addon.scene.crowds import active_crowd
    from ...crowd_addon.scene.simulating import simulate_crowd
    from ...sample_scenes.plaza import build_plaza

    build_plaza(scene)
    if options.draft:
        scene.frame_end, scene.render.resolution_percentage, scene.cycles.samples = 24, 25, 4
    with progress_bar() as progress:
        result = steps.run(simulate_crowd(scene), part(progress, 0, 0.3))
        write_tracks(result.tracks, folder / "crowd.csv")
        steps.run(bake_crowd(scene, active_crowd(scene)), part(progress, 0.3, 0.6))
        scene.frame_set(scene.frame_start)
        save_blend(folder / "shot.blend")
        progress(0.6, "Rendering")
        bpy.ops.render.render()
    with atomic_path(folder / "shot.png") as temporary:
        bpy.data.images["Render Result"].save_render(str(temporary))
    print(f"{result.summary}\nWrote shot.blend, shot.png and crowd.csv to {folder}")
