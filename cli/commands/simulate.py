"""Simulate a crowd on a stage, or in the place where its style was filmed."""

import argparse
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ...vendor_core.errors import PasserbyError
from ...vendor_core.flows.options import FORMS
from ...vendor_core.steering.names import MODELS
from ...vendor_core.styles import BUILT_IN
from ...vendor_core.tracks import write_tracks
from ..console import progress_bar
from ..reading import add_read_arguments, read
from ..styles import style_named


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stage", nargs="?", metavar="STAGE.json")
    parser.add_argument("-o", "--output", required=True, metavar="OUT.csv|.npz")
    parser.add_argument(
        "--style",
        action="append",
        metavar="S[:SHARE]",
        help=f"a .style file, or one of {', '.join(BUILT_IN)} (the first by default); repeat it to mix styles",
    )
    parser.add_argument("--model", choices=MODELS, help="by default examples if the style has any, and else orca")
    parser.add_argument(
        "--seconds", type=float, help="by default until listed agents arrive, as long as the footage, or 60"
    )
    parser.add_argument("--step", type=float, default=0.1, help="seconds between samples (default 0.1)")
    people = parser.add_mutually_exclusive_group()
    people.add_argument("--density", type=float, default=1.0, help="times the footage's own (default 1)")
    people.add_argument("--count", type=int, help="people in the set at once")
    parser.add_argument("--once", action="store_true", help="they all start in the entries, and nobody follows")
    parser.add_argument("--start-empty", action="store_true", help="no pre-roll")
    for flag, what in (("--arrivals", "the rate at which people come in"), ("--pace", "everyone's pace")):
        parser.add_argument(
            flag, default="1", metavar="KEYS", help=f"a factor on {what}, or keys of it by seconds, as in 0:1,20:2.5"
        )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--parameters", metavar="FITTED.json", help="of the classic models, from `passerby entropy --fit`"
    )
    parser.add_argument("--advisor", metavar="FILE", help="a refitted one, for --model auto")
    real = parser.add_argument_group("real people")
    real.add_argument(
        "--real", metavar="TRACKS", help="people who move exactly so. The crowd flows with them, and avoids them"
    )
    real.add_argument("--extras-only", action="store_true", help="leave the real people out of the output")
    real.add_argument("--guided", metavar="TRACKS", help="people who follow these paths, and yield to everyone")
    real.add_argument("--flows", action="store_true", help="come and go as the style's footage did at each moment")
    real.add_argument("--entries", choices=FORMS, default="local", help="the form of the flows' entry mixture")
    add_read_arguments(parser)


def run(options: argparse.Namespace) -> None:
    from ...vendor_core.simulation import Settings, extend_crowd, simulate
    from ...vendor_core.simulation.extension import together
    from ...vendor_core.stage import read_stage

    settings = Settings(
        options.seconds, options.step, options.model, options.density, options.count, options.once,
        not options.start_empty, options.seed, _parameters(options), options.advisor, options.entries,
        _keys(options.arrivals, "--arrivals"), _keys(options.pace, "--pace"),
    )  # fmt: skip
    stage = read_stage(options.stage) if options.stage else None
    mix = [(style_named(name), share) for name, share in map(_style_and_share, options.style or BUILT_IN[:1])]
    real, guided = (read(path, options) if path else None for path in (options.real, options.guided))
    lead = next((style for style, share in mix if share), mix[0][0])
    if options.flows and not real:
        if not lead.examples:
            raise PasserbyError(f"{lead.name} holds no footage to take flows from: give a learned --style, or --real")
        stage = replace(stage or lead.place, flows=lead.examples)
    if guided and not real:
        stage = replace(stage or lead.place, guided=guided)
    with progress_bar() as progress:
        if real:
            result = extend_crowd(real, stage, mix if options.style else None, settings, progress, guided)
        else:
            result = simulate(stage, mix, settings, progress)
    write_tracks(together(real, result.tracks) if real and not options.extras_only else result.tracks, options.output)
    print(result.summary)


def _parameters(options: argparse.Namespace) -> Mapping[str, float] | None:
    if options.parameters is None:
        return None
    from ...vendor_core.crowd_space.parameters import read_parameters

    fitted = read_parameters(options.parameters)
    if options.model not in fitted:
        raise PasserbyError(f"{options.parameters} is for --model {' or '.join(fitted)}")
    return fitted[options.model]


def _keys(text: str, flag: str) -> float | list[tuple[float, float]]:
    try:
        if ":" not in text:
            return float(text)
        return [(float(time), float(value)) for time, value in (key.split(":") for key in text.split(","))]
    except ValueError:
        raise PasserbyError(f"{flag} {text} must be a number, or keys such as 0:1,20:2.5") from None


def _style_and_share(text: str) -> tuple[str, float]:
    for name, share in ((text, "1"), text.rpartition(":")[::2]):
        if Path(name).is_file() or name.title() in BUILT_IN:
            try:
                return name, float(share)
            except ValueError:
                raise PasserbyError(f"The share in --style {text} must be a number") from None
    raise PasserbyError(f"There is no style file {text}, and the built-in styles are {', '.join(BUILT_IN)}")
