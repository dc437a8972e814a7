"""List a library of video clips, or add your own matted, green-screen or zoomed-in footage to it."""

import argparse
import math
from pathlib import Path

from ...vendor_core.video.camera import PERSON_HEIGHT
from ..console import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the library, which --add makes if need be")
    parser.add_argument(
        "--add", action="append", default=[], metavar="FILE", help="a movie, or numbered images; may be repeated"
    )
    parser.add_argument("--fps", type=float, help="the rate at which it was shot, if the file is wrong or has none")
    parser.add_argument(
        "--height", type=float, default=PERSON_HEIGHT, help="of the person, in metres (default %(default)s)"
    )
    parser.add_argument("--speed", type=float, default=0.0, help="in m/s, of someone who walks on the spot")
    parser.add_argument(
        "--heading", type=float, default=-90.0, help="theirs, in degrees: 0 is away, 90 left, -90 right (the default)"
    )
    parser.add_argument("--person", default="", help="one name for all clips of one person")
    parser.add_argument("--zoomed", action="store_true", help="shot from the tripod of the library's plate")
    parser.add_argument(
        "--to-plate", metavar="H.txt", help="for --zoomed: a homography, or rows of x, y, plate x, plate y"
    )


def run(options: argparse.Namespace) -> None:
    from ...vendor_core.clips import read_library
    from ...vendor_core.clips.importing import Source, add_clips

    homography = Path(options.to_plate) if options.to_plate else None
    for path in options.add:
        source = Source(
            Path(path), options.fps, options.height, options.speed, math.radians(options.heading), options.person,
            options.zoomed or homography is not None, homography,
        )  # fmt: skip
        with progress_bar() as progress:
            add_clips(source, options.folder, progress)
    library = read_library(options.folder)
    for clip in sorted(library.usable(), key=lambda clip: not clip.moving):
        doing = f"{clip.speed:.2f} m/s, heading {math.degrees(clip.heading):.0f}°" if clip.moving else "standing"
        print(f"  {clip.name}: {clip.height:.2f} m, {doing}, loop of {clip.period / clip.fps:.1f} s")
    print(library.summary)
