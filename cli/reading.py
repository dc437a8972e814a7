"""The flags that say how to read a tracks file."""

import argparse

from ..vendor_core.tracks import ReadOptions, Tracks, read_tracks
from ..vendor_core.tracks.formats import formats
from ..vendor_core.tracks.samples import METRES


def add_read_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument("--format", choices=list(formats()), help="found from the file by default")
    group.add_argument("--fps", type=float, help="frames a second, where the file counts in frames")
    group.add_argument("--unit", choices=list(METRES), help="of the positions; metres unless the file says otherwise")
    group.add_argument("--homography", metavar="H.txt", help="maps positions in pixels to the ground")
    group.add_argument("--swap-axes", action="store_true", help="the homography expects (row, column)")
    group.add_argument("--class", dest="classes", action="append", default=[], help="keep only this class; repeatable")


def read(path: str, options: argparse.Namespace) -> Tracks:
    """Read a file as the flags say, and print what was found and assumed."""
    reading = read_tracks(
        path,
        ReadOptions(
            options.format, options.fps, options.unit, options.homography, options.swap_axes, tuple(options.classes)
        ),
    )
    print(f"{path}: {reading.summary}")
    return reading.tracks
