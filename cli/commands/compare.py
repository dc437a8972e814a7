"""Compare a simulated crowd with a real one: a table, and a picture."""

import argparse
from pathlib import Path

from ...vendor_core.errors import PasserbyError
from ...vendor_core.files import atomic_path
from ...vendor_core.tracks import read_tracks
from ..reading import add_read_arguments, read


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("real", metavar="REAL.csv", help="read as the reading flags say")
    parser.add_argument("simulated", metavar="SIMULATED.csv")
    parser.add_argument("-o", "--output", metavar="OUT.png", help="by default SIMULATED.compare.png, beside the tracks")
    add_read_arguments(parser)


def run(options: argparse.Namespace) -> None:
    from ...vendor_core.evaluation import compare
    from ...vendor_core.evaluation.pictures import as_png, draw

    comparison = compare(read(options.real, options), read_tracks(options.simulated).tracks)
    output = Path(options.output or Path(options.simulated).with_suffix(".compare.png"))
    if output.suffix.lower() != ".png":
        raise PasserbyError(f"The picture is a PNG, so {output.name} must end with .png")
    print(comparison.table)
    with atomic_path(output) as temporary:
        temporary.write_bytes(as_png(draw(comparison)))
    print(f"Wrote {output}")
