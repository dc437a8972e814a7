"""Bake tracks to characters, in a .blend that renders as it is."""

import argparse
import math
from dataclasses import replace
from pathlib import Path

from ...vendor_core.errors import PasserbyError
from ...vendor_core.files import atomic_path
from ..console import progress_bar, start_blender
from ..reading import add_read_arguments, read

MAX_FRAMES = 100_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="TRACKS.csv")
    parser.add_argument("-o", "--output", required=True, metavar="SHOT.blend")
    parser.add_argument(
        "--character",
        action="append",
        default=[],
        metavar="FILE",
        help="a rigged character in glTF, FBX or .blend, or a folder of them; may be repeated",
    )
    parser.add_argument("--clips", metavar="DIR", help="a folder of BVH clips that drive every humanoid")
    parser.add_argument(
        "--as", dest="form", choices=("keyframes", "instances", "billboards"), default="keyframes", help="what to make"
    )
    parser.add_argument("--fast", action="store_true", help="do not lock the feet")
    add_read_arguments(parser)


def run(options: argparse.Namespace) -> None:
    if options.form != "keyframes":
        raise PasserbyError(f"This version cannot bake to {options.form}: use --as keyframes")
    if Path(options.output).suffix != ".blend":
        raise PasserbyError(f"{options.output} is not the name of a Blender file: end it with .blend")
    tracks = read(options.file, options)
    tracks = replace(tracks, time=tracks.time - tracks.start)
    scene = start_blender()

    import bpy

    from ...crowd_addon import steps
    from ...crowd_addon.bake.backdrop import add_backdrop
    from ...crowd_addon.bake.crowd import bake_crowd
    from ...crowd_addon.scene.characters import load_characters, load_clips
    from ...crowd_addon.scene.crowds import ensure_crowd, store_tracks

    frames = math.floor(tracks.end * scene.render.fps + 1e-3)
    if frames > MAX_FRAMES:
        raise PasserbyError(f"{options.file} lasts {frames:,} frames, which is too long for one shot: cut it shorter")
    scene.frame_end = scene.frame_start + frames
    crowd = ensure_crowd(scene)
    crowd.bake.lock_feet = not options.fast
    store_tracks(scene, crowd, tracks)
    with progress_bar() as progress:
        steps.run(load_characters(scene, crowd.bake, [Path(path).absolute() for path in options.character]), progress)
        if options.clips:
            steps.run(load_clips(scene, crowd.bake, [Path(options.clips).absolute()]), progress)
        steps.run(bake_crowd(scene, crowd), progress)
    add_backdrop(scene, tracks.xy)
    scene.frame_set(scene.frame_start)
    with atomic_path(options.output) as temporary:
        try:
            bpy.ops.wm.save_as_mainfile(filepath=str(temporary), compress=True, copy=True)
        except RuntimeError as error:
            raise PasserbyError(f"Cannot write {options.output}: {error}") from error
