"""Stages that are hard on a simulator, and checks that use none of its code."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import cKDTree
from shapely import affinity

from passerby.vendor_core.stage import Agent, GuideCurve, Pivot, Region, Stage
from passerby.vendor_core.tracks import Track, Tracks


def box(name, left, bottom, right, top, kind="wall"):
    return Region(name, shapely.box(left, bottom, right, top), kind)


def street(*obstacles, **more):
    ends = {"entries": (box("west", 0, 0, 1, 10),), "exits": (box("east", 29, 0, 30, 10),)}
    return Stage(box("street", 0, 0, 30, 10), obstacles, **(ends | more))


def random_stage(seed):
    """A yard of any shape and bearing, with clutter, two or three doorways, and perhaps a guide curve."""
    rng = np.random.default_rng(seed)
    (width, depth), turn, shift = rng.uniform([12, 6], [30, 16]), rng.uniform(0, 360), rng.uniform(-500, 500, 2)

    def placed(shape):
        return affinity.translate(affinity.rotate(shape, turn, (0, 0)), *shift)

    def anywhere(count):
        return rng.uniform([2.5, 0], [width - 2.5, depth], (count, 2))

    clutter = [shapely.MultiPoint(at + rng.normal(0, 0.8, (4, 2))).convex_hull for at in anywhere(rng.integers(7))]
    sides = [shapely.box(0, 0, 1, depth), shapely.box(width - 1, 0, width, depth), shapely.box(4, 0, 7, 1)]
    line = placed(shapely.LineString(sorted(anywhere(4).tolist())))
    return Stage(
        Region("yard", placed(shapely.box(0, 0, width, depth))),
        tuple(Region("clutter", placed(shape)) for shape in clutter),
        tuple(Region("doorway", placed(shape)) for shape in sides[: rng.integers(2, 4)]),
        curves=(GuideCurve("line", shapely.get_coordinates(line), rng.uniform(0, 4)),) * (rng.random() < 0.4),
    )


def crossing(seed=0):
    """200 people in four blocks, who swap sides among pillars and a concave wall."""
    rng, agents = np.random.default_rng(seed), []
    for way in np.array([[1, 0], [0, 1], [-1, 0], [0, -1]]):
        for depth in range(5):
            for aside in np.arange(10) - 4.5:
                start = way * (12 + depth) + way[::-1] * aside + rng.uniform(-0.2, 0.2, 2)
                goal = start - 2 * way * (start @ way)
                agents.append(Agent(str(len(agents)), tuple(start), tuple(goal), speed=rng.uniform(1, 1.6)))
    pillars = [Region("pillar", shapely.Point(x, y).buffer(1)) for x in (-4, 4) for y in (-4, 4)]
    bay = Region("bay", shapely.box(-1.5, -1.5, 1.5, 1.5).difference(shapely.box(-1, -1, 2, 1)))
    return Stage(box("square", -18, -18, 18, 18), (*pillars, bay), agents=tuple(agents))


def door(seed=0, width=1.0, both_ways=False):
    """80 people who go through one door, to one point."""
    rng, agents = np.random.default_rng(seed), []
    for number, start in enumerate(np.indices((8, 10)).reshape(2, -1).T * 0.9 + 1 + rng.uniform(-0.2, 0.2, (80, 2))):
        if both_ways and number % 2:
            agents.append(Agent(str(number), (20 - start[0], start[1]), (4, 5)))
        else:
            agents.append(Agent(str(number), tuple(start), (16, 5)))
    walls = (box("wall", 9.9, 0, 10.1, 5 - width / 2), box("wall", 9.9, 5 + width / 2, 10.1, 10))
    return Stage(box("rooms", 0, 0, 20, 10), walls, agents=tuple(agents))


def closest_approach(tracks):
    points = np.column_stack([tracks.xy, tracks.time * 1e4])
    return cKDTree(points).query(points, k=2)[0][:, 1].min()


def stays_clear(tracks, stage, margin=0.1):
    paths = [shapely.LineString(track.xy) for track in tracks if len(track.time) > 1]
    return bool(shapely.covers(stage.free.buffer(-margin), paths).all())


def share_arrived(tracks, stage):
    ends = {track.id: track.xy[-1] for track in tracks}
    return np.mean([np.linalg.norm(ends[agent.id] - agent.goal) < 0.4 for agent in stage.agents])


def synthetic_street(parties=60, seed=0, jitter=0.0):
    """A party every 3 s, each way in turn at about 1.2 m/s. Each third is a pair, and each fifth stops for 8 s."""
    rng, people = np.random.default_rng(seed), []
    for number in range(parties):
        pace, lane, stay = rng.uniform(1.0, 1.4), rng.uniform(2, 7.5), 8 * (number % 5 == 0)
        time = np.arange(0, 28 / pace + stay, 0.4)
        along = np.interp(time, np.cumsum([0, 14 / pace, stay, 14 / pace]), [1, 15, 15, 29])
        weave = 0.3 * np.sin(along / 2.5 + number)
        for member in range(1 + (number % 3 == 0)):
            xy = np.column_stack([along if number % 2 else 30 - along, lane + weave + 0.7 * member])
            people.append(
                Track(str(len(people)), time + 2.8 * number + 0.4 * (number // 2), xy + rng.normal(0, jitter, xy.shape))
            )
    return Tracks.from_people(people)


def flock(spacing, seed, followers=24, seconds=40):
    """Reynolds' leader following: arrive behind the leader, keep apart, and match the velocity of those near."""
    rng = np.random.default_rng(seed)
    time, turn = np.arange(0, seconds, 0.1), rng.uniform(0, 2 * np.pi)
    heading = turn + 0.25 * np.sin(time / 6 + seed)
    led = 1.2 * np.column_stack([np.cos(heading), np.sin(heading)])
    leader = np.cumsum(led * 0.1, axis=0)
    position = flock_start(rng, spacing * rng.uniform(0.7, 1.4), followers) - 3 * spacing * led[0]
    velocity, paths, whim = np.tile(led[0], (followers, 1)), [], np.zeros((followers, 2))
    for here, way in zip(leader, led, strict=True):
        offset = position[:, None] - np.vstack([position, here])
        distance = np.linalg.norm(offset, axis=2, keepdims=True) + 1e-9
        apart = (offset / distance * np.maximum(0, 1.25 - distance / spacing) * (distance > 1e-6)).sum(axis=1)
        near = distance[:, :-1] < 2 * spacing
        alike = (near * velocity).sum(axis=1) / near.sum(axis=1) - velocity
        behind = np.clip((here - 2.5 * spacing * way - position) / spacing * 0.1, -0.4, 0.4)
        whim = 0.95 * whim + rng.normal(0, 0.09, whim.shape)
        velocity = velocity + 0.1 * (1.5 * (way + behind - velocity) + 1.5 * apart + 0.5 * alike + whim)
        position = position + 0.1 * velocity
        paths.append(position)
    people = [leader, *np.swapaxes(paths, 0, 1)]
    return Tracks.from_people(Track(str(number), time, xy) for number, xy in enumerate(people))


def flock_start(rng, spacing, count):
    """A round, uneven cluster."""
    turns = np.arange(count) * 2.39996 + rng.uniform(0, 7)
    ring = 0.58 * spacing * np.sqrt(np.arange(count) + 0.5)[:, None]
    return ring * np.column_stack([np.cos(turns), np.sin(turns)]) + rng.uniform(-0.1, 0.1, (count, 2)) * spacing


def flock_stage(spacing, seed):
    starts = flock_start(np.random.default_rng(seed), spacing, 24)
    agents = tuple(Agent(str(k), tuple(start), (0, 300), speed=1.2) for k, start in enumerate(starts))
    return Stage(box("field", -30, -30, 30, 330), agents=agents)


def spacing_and_alignment(tracks):
    xy = np.stack([one.at(np.arange(20, 38, 0.5)) for one in tracks], axis=1)
    ways = np.diff(xy, axis=0) @ [1, 1j]
    spacing = np.mean([cKDTree(moment).query(moment, k=2)[0][:, 1] for moment in xy])
    return spacing, np.abs((ways / np.abs(ways)).mean(axis=1)).mean()


def bottleneck(turn=0.0, shift=(0.0, 0.0), seed=0, marked=True):
    """75 people before a gate 0.5 m wide and 1.1 m long, and a function that puts their tracks back at the origin."""
    rng, spin = np.random.default_rng(seed), np.exp(1j * np.radians(turn))

    def placed(xy):
        points = np.asarray(xy) @ [1, 1j] * spin
        return np.stack([points.real, points.imag], axis=-1) + shift

    def back(tracks):
        points = (tracks.xy - shift) @ [1, 1j] / spin
        return replace(tracks, xy=np.column_stack([points.real, points.imag]))

    jamb = np.array([(0.25, -1.1), (0.25, -0.15), (0.4, 0), (3.5, 0), (3.5, -1.1)])
    walls = tuple(Region("wall", shapely.Polygon(placed(jamb * [side, 1]))) for side in (-1, 1))
    gate = Pivot("gate", shapely.transform(shapely.box(-0.25, -1.1, 0.25, 0), placed), "gate")
    starts = rng.permutation(np.indices((9, 9)).reshape(2, -1).T)[:75] * [0.5, 0.58] + [-2, 1]
    starts = placed(starts + rng.uniform(-0.1, 0.1, starts.shape))
    agents = tuple(Agent(str(k), tuple(start), tuple(placed([0, -3]))) for k, start in enumerate(starts))
    ground = Region("hall", shapely.transform(shapely.box(-3, -4, 3, 7), placed))
    return Stage(ground, walls, pivots=(gate,) * marked, agents=agents), back


def lane_order(tracks):
    """In a corridor along x: 1 if all within 2 m ahead or behind and 0.3 m aside go the same way, and 0 if half do."""
    tracks = tracks.resampled(0.4)
    way = np.sign([one.xy[-1, 0] - one.xy[0, 0] for one in tracks])[tracks.person]
    points = np.column_stack([tracks.xy / [2, 0.3], tracks.time * 100])
    one, other = cKDTree(points).query_pairs(1, p=np.inf, output_type="ndarray").T
    return (way[one] * way[other]).mean()
