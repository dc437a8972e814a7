import numpy as np
import pytest

from passerby.vendor_core.learn import learn_style
from passerby.vendor_core.learn.database import build_database
from passerby.vendor_core.learn.situations import KNOTS, SITUATION, describe, influence, similarity
from passerby.vendor_core.stage.model import OBSTACLE_KINDS
from passerby.vendor_core.stage.walls import index_walls
from scenarios import box, street, synthetic_street


def situation(*others, speed=1.3, wall=None, turn=0.0):
    """A subject who walks along +y among others given as (x, y, vx, vy), all turned by `turn`."""
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    states = np.array([(0, 0, 0, speed), *others], dtype=float).reshape(-1, 1, 2, 2) @ rotation
    places = states[:, :, 0] + states[:, :, 1] * (0.2 * np.arange(KNOTS))[:, None]
    paths = np.concatenate([places, np.broadcast_to(states[:, :, 1], places.shape)], axis=2)
    walls = index_walls(np.array([[0.8, -9], [0.8, 9]]) @ rotation, [OBSTACLE_KINDS.index(wall or "wall")])
    out = np.zeros(1, SITUATION)
    describe(out[0], paths[0], *rotation[1], paths, np.arange(1, len(paths)), walls, 15 if wall else 0)
    return out[0]


def sim(query, example):
    return similarity(query, example, np.empty((2, 8)))


def test_with_speed_influence_reaches_further_ahead_and_less_far_aside_and_behind():
    assert influence(1.0, 0.0, 0.0) == influence(0.0, 1.0, 0.0) == influence(0.0, -1.0, 0.0)
    assert influence(0.0, 1.0, 1.5) > influence(0.0, 1.0, 0.0) > influence(1.0, 0.0, 1.5) > influence(0.0, -1.0, 1.5)


def test_someone_who_approaches_counts_for_more_than_one_who_leaves_from_the_same_place():
    approaching, leaving = situation((1.5, 2, -1, 0), (1.5, 2, 1, 0))["influence"][:2]
    assert approaching > 3 * leaving


def test_similarity_is_1_for_the_same_situation_wherever_it_faces():
    others = ((0.7, 0, 0, 1.3), (-0.3, 3, 0, -1.2))
    assert sim(situation(*others, wall="kerb"), situation(*others, wall="kerb", turn=2.0)) == pytest.approx(1, abs=1e-4)
    assert sim(situation(), situation()) == pytest.approx(1)


def test_similarity_falls_with_distance_direction_speed_and_unmatched_people():
    query = situation((0, 3, 0, -1.3))
    moved, crossing = situation((0.4, 3, 0, -1.3)), situation((-1, 2, 1.3, 0))
    assert 1 > sim(query, moved) > sim(query, crossing)
    assert sim(query, moved) > sim(query, situation((0.4, 3, 0, -1.3), (-0.7, 0, 0, 1.3)))
    assert sim(query, situation((0, 3, 0, -1.3), speed=0.8)) < 0.05


def test_an_obstacle_matches_only_its_own_kind():
    window = situation(wall="shop-window")
    assert sim(window, situation(wall="wall")) < 0.4
    assert sim(window, situation((0.8, 0, 0, 0))) < 0.4


def test_the_database_drops_near_duplicates_and_knows_the_kinds_that_it_saw():
    style = learn_style(synthetic_street(), stage=street(box("shop", 8, 0, 20, 1.2, "shop-window")))
    database = build_database(style.examples, style.place)
    assert len(database.aims) / 2 < 0.6 * len(style.examples.time)
    assert database.kinds >> OBSTACLE_KINDS.index("shop-window") & 1
    assert database.situations["obstacles"].any()
    walking = database.situations["speed"] > 0.2
    assert database.segments[walking, 0, 0] == pytest.approx(0, abs=1e-6)
