"""Bake tracks to characters, in a .blend that renders as it is."""

import argparse
import math
from dataclasses import replace
from pathlib import Path

from ...vendor_core.errors import PasserbyError
from ..console import progress_bar, save_blend, start_blender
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
    scene = start_blender()

    from ...crowd_addon import steps
    from ...crowd_addon.bake.backdrop import add_backdrop
    from ...crowd_addon.bake.crowd import bake_crowd
    from ...crowd_addon.scene.characters import load_characters, load_clips
    from ...crowd_addon.scene.crowds import ensure_crowd, store_tracks

    fps = scene.render.fps
    if (tracks.end - tracks.start) * fps > MAX_FRAMES:
        raise PasserbyError(f"{options.file} lasts more than {MAX_FRAMES:,} frames: cut it shorter")
    if tracks.start < 0 or tracks.end * fps > MAX_FRAMES:  # times of day, or dates
        tracks = replace(tracks, time=tracks.time - tracks.start)
    crowd = ensure_crowd(scene)
    crowd.bake.lock_feet = not options.fast
    store_tracks(scene, crowd, tracks)
    scene.frame_end = 1 + math.floor(tracks.end * fps + 1e-3)
    scene.frame_start = 1 + math.ceil(tracks.start * fps - 1e-3)
    with progress_bar() as progress:
        steps.run(load_characters(scene, crowd.bake, [Path(path).absolute() for path in options.character]), progress)
        if options.clips:
            steps.run(load_clips(scene, crowd.bake, [Path(options.clips).absolute()]), progress)
        steps.run(bake_crowd(scene, crowd), progress)
    add_backdrop(scene, tracks.xy)
    scene.frame_set(scene.frame_start)
    save_blend(options.output)
