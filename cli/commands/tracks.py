"""Convert a tracks file to CSV, in metres and seconds."""

import argparse

from ...vendor_core.tracks import write_tracks
from ..reading import add_read_arguments, read


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("-o", "--output", required=True, metavar="OUT.csv")
    add_read_arguments(parser)


def run(options: argparse.Namespace) -> None:
    write_tracks(read(options.file, options), options.output)
