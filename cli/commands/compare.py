"""Compare a simulated crowd with a real one: a table, and a picture."""

import argparse
from pathlib import Path

from ...vendor_core.tracks import read_tracks
from ..console import progress_bar
from ..pictures import check_picture, write_picture
from ..reading import add_read_arguments, read


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("real", metavar="REAL.csv", help="read as the reading flags say")
    parser.add_argument("simulated", metavar="SIMULATED.csv")
    parser.add_argument("-o", "--output", metavar="OUT.png", help="by default SIMULATED.compare.png, beside the tracks")
    add_read_arguments(parser)


def run(options: argparse.Namespace) -> None:
    from ...vendor_core.evaluation import compare
    from ...vendor_core.evaluation.pictures import draw

    source = Path(options.simulated)
    source = source if source.stem.strip(".") else source.resolve()  # a folder may be given as "."
    output = options.output or str(source.parent / f"{source.stem}.compare.png")
    check_picture(output)
    real, simulated = read(options.real, options), read_tracks(options.simulated).tracks
    with progress_bar() as progress:
        comparison = compare(real, simulated, progress)
    print(comparison.table)
    write_picture(draw(comparison), output)
    print(f"Wrote {output}")
