"""Convert a tracks file to CSV, in metres and seconds."""

import argparse

from ...vendor_core.steering.names import CLASSIC
from ...vendor_core.tracks import write_tracks
from ..console import progress_bar
from ..reading import add_read_arguments, read


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="or a folder with a file for each person")
    parser.add_argument("-o", "--output", required=True, metavar="OUT.csv")
    parser.add_argument("--clean", action="store_true", help="remove noise and stray samples, and bridge gaps")
    parser.add_argument("--model", choices=CLASSIC, help="how --clean expects people to steer; orca by default")
    add_read_arguments(parser)


def run(options: argparse.Namespace) -> None:
    tracks = read(options.file, options)
    if options.clean or options.model:
        from ...vendor_core.estimation.cleaning import clean_tracks

        with progress_bar() as progress:
            cleaning = clean_tracks(tracks, options.model or "orca", progress)
        print(cleaning.summary)
        tracks = cleaning.tracks
    write_tracks(tracks, options.output)
