"""Say which steering model suits a stage, as JSON, without simulating it."""

import argparse
import json

from ...vendor_core.styles import BUILT_IN
from ..pictures import check_picture, write_picture
from ..styles import style_named


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stage", metavar="STAGE.json")
    parser.add_argument("--style", default=BUILT_IN[0], help=f"a .style file, or one of {', '.join(BUILT_IN)}")
    people = parser.add_mutually_exclusive_group()
    people.add_argument("--density", type=float, default=1.0, help="times the footage's own (default 1)")
    people.add_argument("--count", type=int, help="people in the set at once")
    parser.add_argument("--once", action="store_true", help="they all start in the entries, and nobody follows")
    parser.add_argument("--voter", choices=("neighbours", "network"), default="neighbours", help="how it is judged")
    parser.add_argument("--advisor", metavar="NAME.advisor", help="from passerby refit; by default the built-in one")
    parser.add_argument("--plot", metavar="OUT.png", help="draw the crowd space, with this shot on it")


def run(options: argparse.Namespace) -> None:
    from ...vendor_core.crowd_space import advise, read_advisor
    from ...vendor_core.simulation import Settings
    from ...vendor_core.stage import read_stage

    check_picture(options.plot)
    style = style_named(options.style)
    settings = Settings(density=options.density, count=options.count, once=options.once)
    advisor = read_advisor(options.advisor)
    advice = advise(read_stage(options.stage), style, settings, advisor, options.voter)
    if options.plot:
        from ...vendor_core.crowd_space.pictures import draw_space

        write_picture(draw_space(advisor, advice.places), options.plot)
    votes = {name: round(share, 3) for name, share in advice.votes.items()}
    print(json.dumps({"ranking": advice.ranking, "votes": votes, "suitable": advice.suitable, "reason": advice.reason}))
