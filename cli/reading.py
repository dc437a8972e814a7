"""The flags that say how to read a tracks file."""

import argparse
import re
from dataclasses import fields

from ..vendor_core.tracks import ReadOptions, Tracks, read_tracks
from ..vendor_core.tracks.formats import formats
from ..vendor_core.tracks.samples import METRES
from .console import progress_bar


def add_read_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument("--format", choices=list(formats()), help="found from the file by default")
    group.add_argument("--fps", type=float, help="frames a second, where the file counts in frames")
    group.add_argument("--unit", choices=list(METRES), help="of the positions; metres unless the file says otherwise")
    group.add_argument("--homography", metavar="H.txt", help="maps positions in pixels to the ground")
    group.add_argument("--swap-axes", action="store_true", help="the homography expects (row, column)")
    group.add_argument("--class", dest="classes", action="append", default=[], help="keep only this class; repeatable")
    group.add_argument("--scale", type=float, help="metres to a pixel, or to any other unit of the file")
    group.add_argument(
        "--columns",
        type=_mapping,
        default={},
        metavar="ROLE=COLUMN,...",
        help="for any other table: which title, or number from 1, is id, time or frame, x, y and class",
    )
    group.add_argument("--encoding", help="of a file that is not Unicode, such as cp1250; guessed by default")


def _mapping(text: str) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in re.split(r",(?=\s*\w+\s*=)", text)]  # a title may hold a comma
    mapping = {role.strip().lower(): column.strip() for role, _, column in pairs}
    if not all(mapping.values()) or len(mapping) < len(pairs):
        raise argparse.ArgumentTypeError("give each role once, as in id=walker,time=2,x=east,y=north")
    return mapping


def read(path: str, options: argparse.Namespace) -> Tracks:
    """Read a file or folder as the flags say, and print what was found and assumed."""
    flags = {field.name: getattr(options, field.name) for field in fields(ReadOptions)}
    flags["classes"] = tuple(options.classes)
    with progress_bar() as progress:
        reading = read_tracks(path, ReadOptions(**flags), progress)
    print(f"{path}: {reading.summary}")
    return reading.tracks
