"""Print the figures of docs/models.md."""

import argparse
import runpy
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from passerby.vendor_core.arrays import Floats
from passerby.vendor_core.crowd_space import advise, infer_scenario, measure_entropy, rank_models
from passerby.vendor_core.simulation import Settings, simulate
from passerby.vendor_core.stage import Agent, Stage
from passerby.vendor_core.steering.names import CLASSIC
from passerby.vendor_core.tracks import Tracks

SCENARIOS = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "scenarios.py"))
box, crossing = SCENARIOS["box"], SCENARIOS["crossing"]
closest_approach, share_arrived = SCENARIOS["closest_approach"], SCENARIOS["share_arrived"]


def stage_of(starts: Floats, goals: Floats, rng: np.random.Generator, headway: float = 0.0) -> Stage:
    agents = (
        Agent(str(k), tuple(start), tuple(goal), k * headway, rng.uniform(1, 1.6))
        for k, (start, goal) in enumerate(zip(starts, goals, strict=True))
    )
    return Stage(box("ground", -60, -60, 60, 60), agents=tuple(agents))


def circle(count: int, radius: float, rng: np.random.Generator) -> Stage:
    angles = np.arange(count) * 2 * np.pi / count
    starts = radius * np.column_stack([np.cos(angles), np.sin(angles)]) + rng.normal(0, 0.3, (count, 2))
    return stage_of(starts, -starts, rng)


def streams(other_way: tuple[int, int], rng: np.random.Generator) -> Stage:
    ways = np.tile([(1, 0), other_way], (15, 1))
    starts, goals = (side * ways + ways[:, ::-1] * rng.uniform(-2.5, 2.5, (30, 1)) for side in (-7, 7))
    return stage_of(starts, goals, rng, 0.3)


def identify(rng: np.random.Generator) -> None:
    leads({"circle": circle(12, 6, rng), "two-way": streams((-1, 0), rng), "crossing": streams((0, 1), rng)}, rng)


def dense(rng: np.random.Generator) -> None:
    leads({"200, open": replace(crossing(rng.integers(1000)), obstacles=())}, rng)


def leads(stages: dict[str, Stage], rng: np.random.Generator) -> None:
    """By how many nats the true model leads the next. Below 0, it is not first."""
    print(f"{'':22}" + "".join(f"{name:>14}" for name in CLASSIC))
    for title, stage in stages.items():
        made = {name: simulate(stage, settings=Settings(model=name)).tracks for name in CLASSIC}
        for noise in (0.0, 0.05):
            row = []
            for name, tracks in made.items():
                means = rank_models(infer_scenario(replace(tracks, xy=rng.normal(tracks.xy, noise)), stage))
                row.append(-means.pop(name) + min(means.values()))
            print(f"{title:10}noise {noise:.2f}  " + "".join(f"{lead:14.2f}" for lead in row), flush=True)


def curve(tracks: Tracks, model: str) -> Floats:
    """Everyone's mean entropy over time, for as long as all are there."""
    scenario = infer_scenario(tracks)
    each = np.split(measure_entropy(scenario, model), scenario.tracks.offsets[1:-1])
    return np.mean([one[: min(map(len, each))] for one in each], axis=0)


def robustness(rng: np.random.Generator) -> None:
    """Table 1, with another model's paths in place of the paper's recordings: the r² of ten trials."""

    def shifted(tracks: Tracks, by: float) -> Tracks:  # each start and goal is moved, and the path between with them
        people = []
        for track in tracks:
            angles = rng.uniform(0, 2 * np.pi, 2)
            ends = by * np.column_stack([np.cos(angles), np.sin(angles)])
            people.append(replace(track, xy=track.xy + np.linspace(ends[0], ends[1], len(track.time))))
        return Tracks.from_people(people)

    def mirrored(tracks: Tracks) -> Tracks:
        return replace(tracks, xy=tracks.xy * (1, -1))

    def swap() -> Stage:
        starts = np.array([(-6.0, 0.0), (6.0, 0.0)])
        return stage_of(starts, -starts, rng)

    cases: list[tuple[str, Callable[[], Stage], Callable[[Tracks], Tracks], str]] = [
        ("circle of six, moved 0.1 m", lambda: circle(6, 6, rng), lambda tracks: shifted(tracks, 0.1), "orca"),
        ("circle of six, moved 0.4 m", lambda: circle(6, 6, rng), lambda tracks: shifted(tracks, 0.4), "orca"),
        ("swap of two, mirrored", swap, mirrored, "vision"),
    ]
    for title, make, change, model in cases:
        found = []
        for _ in range(10):
            tracks = simulate(make(), settings=Settings(model="ttc")).tracks
            found.append(np.corrcoef(curve(tracks, model), curve(change(tracks), model))[0, 1] ** 2)
        print(f"{title:28} mean {np.mean(found):.3f}, least {min(found):.3f}")


def through_a_crossing(rng: np.random.Generator) -> None:
    stage = crossing(rng.integers(1000))
    for name in (*CLASSIC, "auto"):
        result = simulate(stage, settings=Settings(model=name))
        tracks = result.tracks
        print(f"{name:14}{share_arrived(tracks, stage):.0%} arrive in {tracks.end:.0f} s, ", end="")
        print(f"closest {closest_approach(tracks):.2f} m, safety step {result.corrected:.0%}")


def cost(rng: np.random.Generator) -> None:
    """Advice for 500 people, beside simulating them for 5 s with ORCA."""

    def seconds(work: Callable[..., object], *arguments: object) -> float:
        began = time.process_time()
        work(*arguments)
        return time.process_time() - began

    grid = np.indices((20, 25)).reshape(2, -1).T * 1.5 - 16 + rng.uniform(-0.3, 0.3, (500, 2))
    plaza = Stage(box("plaza", 0, 0, 50, 30), entries=(box("west", 0, 0, 1, 30), box("east", 49, 0, 50, 30)))
    for title, stage in (("listed", stage_of(grid, rng.permutation(grid) * 2, rng)), ("from entries", plaza)):
        shot = (stage, None, Settings(5, model="orca", count=500))
        advice, simulation = np.min([(seconds(advise, *shot), seconds(simulate, *shot)) for _ in range(5)], axis=0)
        print(f"{title:14}advice {advice:.3f} s, simulation {simulation:.3f} s, ratio {advice / simulation:.2f}")


if __name__ == "__main__":
    parts = {
        "identify": identify,
        "dense": dense,
        "robustness": robustness,
        "crossing": through_a_crossing,
        "cost": cost,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("seed", nargs="?", type=int, default=7)
    options = parser.parse_args()
    parts[options.part](np.random.default_rng(options.seed))
