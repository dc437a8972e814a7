"""Bake tracks to characters, instances or billboards, in a .blend that renders as it is."""

import argparse
import math
import statistics
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...vendor_core.errors import PasserbyError
from ...vendor_core.tracks import Tracks
from ..console import progress_bar, save_blend, start_blender
from ..reading import add_read_arguments, read

if TYPE_CHECKING:
    from ...vendor_core.clips import Library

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
    parser.add_argument(
        "--clips", metavar="DIR", help="BVH clips that drive every humanoid; for billboards, the clip library"
    )
    parser.add_argument(
        "--as", dest="form", choices=("keyframes", "instances", "billboards"), default="keyframes", help="what to make"
    )
    parser.add_argument("--fast", action="store_true", help="do not lock the feet")
    parser.add_argument(
        "--no-plate", action="store_true", help="billboards on a plain ground, even in the filmed place"
    )
    parser.add_argument("--own-colours", action="store_true", help="do not vary the colours of clothes")
    parser.add_argument(
        "--rigs-within", type=float, default=0.0, metavar="M", help="instances: rigs for those this near the camera"
    )
    parser.add_argument("--cull", action="store_true", help="instances: leave out those outside the camera's view")
    add_read_arguments(parser)


def run(options: argparse.Namespace) -> None:
    if options.rigs_within and options.form != "instances":
        raise PasserbyError("--rigs-within mixes rigs with instances: add --as instances")
    if options.cull and options.form == "keyframes":
        raise PasserbyError("Rigs cannot be culled: add --as instances, or leave out --cull")
    if not 0 <= options.rigs_within < math.inf:
        raise PasserbyError(f"--rigs-within must be a distance of 0 or more, not {options.rigs_within}")
    if Path(options.output).suffix != ".blend":
        raise PasserbyError(f"{options.output} is not the name of a Blender file: end it with .blend")
    library = _library(options) if options.form == "billboards" else None
    tracks = read(options.file, options)
    scene = start_blender()
    if library:
        _bake_billboards(scene, tracks, library, options)
    else:
        _bake_characters(scene, tracks, options)
    scene.frame_set(scene.frame_start)
    save_blend(options.output)


def _library(options: argparse.Namespace) -> "Library":
    from ...vendor_core.clips import read_library

    if not options.clips:
        raise PasserbyError("Billboards need a clip library: give --clips DIR, as made by passerby track --clips")
    if options.character:
        raise PasserbyError("Billboards show clips, not characters: leave out --character")
    library = read_library(options.clips)
    library.usable()
    return library


def _crowd(scene: Any, tracks: Tracks, options: argparse.Namespace) -> Any:
    """A crowd of these tracks, with the scene's frame range set to hold it."""
    from ...crowd_addon.scene.crowds import ensure_crowd, store_tracks
    from ...crowd_addon.scene.units import SceneUnits

    fps = SceneUnits.of(scene).fps
    if (tracks.end - tracks.start) * fps > MAX_FRAMES:
        raise PasserbyError(f"{options.file} lasts more than {MAX_FRAMES:,} frames: cut it shorter")
    if tracks.start < 0 or tracks.end * fps > MAX_FRAMES:  # times of day, or dates
        tracks = replace(tracks, time=tracks.time - tracks.start)
    crowd = ensure_crowd(scene)
    crowd.bake.lock_feet, crowd.bake.vary_colours = not options.fast, not options.own_colours
    crowd.bake.form = options.form.upper()
    crowd.bake.instances.rigs_within, crowd.bake.instances.cull = options.rigs_within, options.cull
    store_tracks(scene, crowd, tracks)
    scene.frame_end = 1 + math.floor(tracks.end * fps + 1e-3)
    scene.frame_start = 1 + math.ceil(tracks.start * fps - 1e-3)
    return crowd


def _bake_characters(scene: Any, tracks: Tracks, options: argparse.Namespace) -> None:
    from ...crowd_addon import steps
    from ...crowd_addon.bake.backdrop import add_backdrop
    from ...crowd_addon.bake.crowd import bake_crowd
    from ...crowd_addon.scene.characters import load_characters, load_clips

    crowd = _crowd(scene, tracks, options)
    add_backdrop(scene, tracks.xy)
    with progress_bar() as progress:
        steps.run(load_characters(scene, crowd.bake, [Path(path).absolute() for path in options.character]), progress)
        if options.clips:
            steps.run(load_clips(scene, crowd.bake, [Path(options.clips).absolute()]), progress)
        people = steps.run(bake_crowd(scene, crowd), progress)
    print(f"Baked {people:,} people as {options.form}. {crowd.bake.remark}".rstrip())


def _bake_billboards(scene: Any, tracks: Tracks, library: "Library", options: argparse.Namespace) -> None:
    """Over the plate if the tracks lie in the filmed place, and else on a plain ground, seen as the clips were."""
    from ...crowd_addon import steps
    from ...crowd_addon.bake.backdrop import add_backdrop
    from ...crowd_addon.bake.crowd import bake_crowd
    from ...crowd_addon.scene.composite import keep_pixels, stage_over_plate
    from ...crowd_addon.scene.over_plate import keep_colours
    from ...crowd_addon.scene.video import set_rate
    from ...vendor_core.clips.axes import flipped_tracks
    from ...vendor_core.clips.viewpoints import outlook_of

    tracks = flipped_tracks(tracks, library)
    camera = library.camera if library.plate and library.filmed(tracks.xy) and not options.no_plate else None
    # At any other rate, a card would slide on while it holds a frame.
    set_rate(scene, statistics.median_high(clip.fps for clip in library.clips))
    if camera:
        stage_over_plate(scene, library)
    else:
        add_backdrop(scene, tracks.xy, outlook_of(tracks, library))
        keep_colours(scene)
        keep_pixels(scene)
    crowd = _crowd(scene, tracks, options)
    scene.passerby.billboards.folder = str(library.folder)
    with progress_bar() as progress:
        people = steps.run(bake_crowd(scene, crowd, camera.calibration if camera else None), progress)
    print(f"Baked {people} billboards {'over the plate' if camera else 'on a plain ground'}. {crowd.bake.remark}")
