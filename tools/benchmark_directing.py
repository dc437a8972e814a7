"""Print the figures of docs/directing.md."""

import argparse
import runpy
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from passerby.vendor_core.directing.edits import Edit, direct
from passerby.vendor_core.directing.reshaping import Reshaper
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.learn import built_in_style
from passerby.vendor_core.simulation import Settings, simulate
from passerby.vendor_core.stage import GuideCurve, Stage
from passerby.vendor_core.tracks import Tracks

SCENARIOS = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "scenarios.py"))
box, closest_approach = SCENARIOS["box"], SCENARIOS["closest_approach"]
SECONDS, EDITS = 20, 30


def square(side: float) -> Stage:
    """Open on two sides, with a kiosk in each 20 m square."""
    centres = np.arange(10, side, 20)
    kiosks = tuple(box("kiosk", x - 1.5, y - 1, x + 1.5, y + 1) for x in centres for y in centres)
    ends = (box("west", 0, 0, 1, side), box("east", side - 1, 0, side, side))
    return Stage(box("square", 0, 0, side, side), kiosks, ends)


def crowd_on(stage: Stage, settings: Settings) -> Tracks:
    return simulate(stage, built_in_style("stroller"), settings).tracks


def random_edits(crowd: Tracks, stage: Stage) -> Iterator[Edit]:
    """In turn a move, a retiming and a drawn path. Those that lead off the ground are passed over."""
    rng, shaper, made = np.random.default_rng(0), Reshaper(stage, SECONDS), 0
    while made < EDITS:
        track = crowd[int(rng.integers(len(crowd)))]
        now = float(rng.choice(track.time))
        points = track.at(now) + rng.normal(0, 2, (3, 2)).cumsum(axis=0)
        try:
            if made % 3 == 0:
                track = shaper.moved(track, now, points[0])
            elif made % 3 == 1:
                track = shaper.retimed(track, now, rng.uniform(-3, 3), rng.uniform(0.8, 1.25))
            else:
                track = shaper.along(track, now, points, stand=rng.random() < 0.5)
        except PasserbyError:
            continue
        made += 1
        yield Edit(track.id, track=track)


def edits() -> None:
    for side, count in ((20, 40), (20, 160), (100, 2000)):
        stage, rows = square(side), []
        crowd_on(stage, Settings(1, count=10))  # compiles
        start = time.perf_counter()
        crowd = crowd_on(stage, Settings(SECONDS, count=count))
        simulating = time.perf_counter() - start
        for edit in random_edits(crowd, stage):
            start = time.perf_counter()
            result = direct(crowd, [edit], stage, SECONDS)
            cost = (time.perf_counter() - start) / simulating
            rows.append((result.yielded, len(result.left_out), closest_approach(result.tracks), cost))
        yielded, left_out, closest, cost = np.transpose(rows)
        print(
            f"{count} at once on {side} m, {len(crowd)} in all: {np.median(yielded):.0f} make room (at most "
            f"{yielded.max():.0f}); {left_out.sum():.0f} left out in {len(rows)} edits; closest {closest.min():.2f} m; "
            f"{np.median(cost):.2f} times the simulation's time (at most {cost.max():.2f})"
        )


def crowds() -> None:
    for count in (20, 80):
        rows = []
        for seed in range(8):
            first = crowd_on(square(20), Settings(SECONDS, count=count, seed=seed))
            stage = replace(square(20), real=first)
            second = simulate(stage, built_in_style("commuter"), Settings(SECONDS, count=count, seed=seed + 100))
            both = Tracks.from_people([*first, *second.tracks])
            rows.append((len(second.tracks), second.left_out, closest_approach(both)))
        shown, left_out, closest = np.transpose(rows)
        lost = f"{left_out.sum():.0f} of {(shown + left_out).sum():.0f} left out"
        print(f"Two crowds of {count}: {lost}; closest {closest.min():.2f} m")


def curves() -> None:
    x = np.linspace(2, 38, 50)
    line = shapely.LineString(np.column_stack([x, 20 + 6 * np.sin(x / 6)]))
    stage = replace(square(40), curves=(GuideCurve("bends", shapely.get_coordinates(line), width=3),))
    for model in ("orca", "examples"):
        shares = []
        for one in (square(40), stage):
            xy = simulate(one, built_in_style("commuter"), Settings(60, count=40, model=model)).tracks.xy
            shares.append(shapely.dwithin(line, shapely.points(xy[np.abs(xy[:, 0] - 20) < 8]), 2).mean())
        print(f"{model}: within 2 m of the curve, in its middle: {shares[1]:.0%}, and {shares[0]:.0%} without it")


def keys() -> None:
    def before_and_after(settings: Settings) -> tuple[float, float]:
        crowd = simulate(square(40), built_in_style("commuter"), settings).tracks
        comings = np.histogram(crowd.time[crowd.offsets[:-1]], [1, 200, 399])[0]
        speeds = [float(np.median(crowd.between(start, start + 190).speeds())) for start in (0, 210)]
        return comings[1] / comings[0], speeds[1] / speeds[0]

    for factor in (0.5, 1.5, 3):
        keyed = [(200.0, 1.0), (200.1, factor)]
        text = (
            f"Keyed to {factor}: {before_and_after(Settings(400, count=40, arrivals=keyed))[0]:.2f} times the arrivals"
        )
        print(f"{text}, {before_and_after(Settings(400, count=40, pace=keyed))[1]:.2f} times the speed")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (edits, crowds, curves, keys)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts)
    chosen = parser.parse_args().part
    for name in [chosen] if chosen else parts:
        parts[name]()
