"""Lay clips of filmed people through a stage as crowd tubes, and keep as many as fit."""

import argparse
import math
from dataclasses import replace

from ...vendor_core.progress import part
from ...vendor_core.tracks import ReadOptions, read_tracks, write_tracks
from ..console import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stage", metavar="STAGE.json")
    parser.add_argument("--clips", required=True, metavar="DIR", help="the clip library")
    parser.add_argument("-o", "--output", required=True, metavar="OUT.csv")
    parser.add_argument("--candidates", type=int, default=300, help="valid tubes to choose from (default 300)")
    parser.add_argument("--seconds", type=float, default=20.0, help="the length of the shot (default 20)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--gap", type=float, default=0.6, help="metres between people (default 0.6; 0 for no rule)")
    parser.add_argument(
        "--clone-distance",
        type=float,
        default=4.0,
        help="metres between showings of one person (default 4; 0 likewise)",
    )
    parser.add_argument("--avoid", action="append", default=[], metavar="TRACKS.csv", help="a crowd to keep clear of")
    parser.add_argument("--search", choices=("tabu", "luby"), default="tabu", help="luby is the paper's")
    parser.add_argument("--retiming", type=float, default=10.0, metavar="PERCENT", help="from 0 to 10 (the default)")
    parser.add_argument("--turn", type=float, default=12.0, metavar="DEGREES", help="from the clip's way (default 12)")
    parser.add_argument("--rigid", action="store_true", help="no turn or mirror, as in the paper")
    parser.add_argument("--rejected", metavar="OUT.csv", help="also write the candidates that were not kept")


def run(options: argparse.Namespace) -> None:
    from ...vendor_core.clips import read_library
    from ...vendor_core.clips.axes import flipped_stage, flipped_tracks
    from ...vendor_core.clips.library import check_frames
    from ...vendor_core.clips.viewpoints import viewpoints
    from ...vendor_core.stage import read_stage
    from ...vendor_core.tubes import Rules, Variety, fill, solve
    from ...vendor_core.tubes.seeding import NoFitError

    rules = Rules(options.gap, options.clone_distance, options.search, options.seed)
    library = read_library(options.clips)
    stage = flipped_stage(read_stage(options.stage), library)
    avoid = [flipped_tracks(read_tracks(path, ReadOptions()).tracks, library) for path in options.avoid]
    variety, seconds = Variety(options.retiming / 100, math.radians(options.turn)), options.seconds
    varieties = [replace(variety, eye=eye) for eye in viewpoints(stage, library)]
    if options.rigid:
        varieties = [replace(variety, turn=0.0, mirror=False)]
    with progress_bar() as progress:
        laying = part(progress, 0, 0.6)
        for variety in varieties:  # from another side, the clips walk other ways
            try:
                anchors = fill(
                    stage, library, seconds, options.candidates, variety=variety, seed=rules.seed, progress=laying
                )
                break
            except NoFitError:
                if variety is varieties[-1]:
                    raise
        layout = solve(stage, library, seconds, anchors, rules, avoid, part(progress, 0.6, 1))
    for clip in library.clips:  # now, and not when the bake finds out
        check_frames(library, clip)
    write_tracks(flipped_tracks(layout.tracks, library), options.output)
    if options.rejected:
        write_tracks(flipped_tracks(layout.tracks_of(~layout.kept), library), options.rejected)
    print(layout.summary)
