from dataclasses import replace

import numpy as np
import pytest

from passerby.vendor_core.crowd_space import advise, network, read_advisor, training
from passerby.vendor_core.crowd_space.advisor import VOTERS
from passerby.vendor_core.crowd_space.advisor_file import write_advisor
from passerby.vendor_core.crowd_space.auto import Auto
from passerby.vendor_core.crowd_space.descriptor import describe, in_range
from passerby.vendor_core.crowd_space.parameters import read_parameters
from passerby.vendor_core.crowd_space.training import Labelled, train_advisor
from passerby.vendor_core.crowd_space.validation import distance_correlation, validate
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.simulation import Settings
from passerby.vendor_core.stage import Agent, Stage
from passerby.vendor_core.stage.walls import index_walls
from passerby.vendor_core.steering.names import CLASSIC
from passerby.vendor_core.steering.protocol import Crowd
from passerby.vendor_core.steering.registry import classic_model
from scenarios import box, crossing, street

OPEN = index_walls(np.zeros((0, 4)), [])


def descriptors(position, preferred, walls=OPEN):
    position, preferred, rows = np.array(position, float), np.array(preferred, float), np.arange(len(position))
    return describe(position, preferred, np.full(len(rows), 0.2), walls, rows, in_range(position, rows))


def block(side, count=100, seed=0):
    rng = np.random.default_rng(seed)
    return rng.uniform(0, side, (count, 2)), rng.normal(0, 1, (count, 2))


def scene(seed):
    """Where PAM is best in a crush, and TTC in the open."""
    best = np.repeat([CLASSIC.index("pam"), CLASSIC.index("ttc"), CLASSIC.index("ttc")], 100)
    described = np.vstack([descriptors(*block(side, seed=seed)) for side in (6, 50, 70)])
    return Labelled(described, 1 - np.eye(6)[best], np.arange(300) // 20)


@pytest.fixture(scope="module")
def scenes():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(network, "WIDTHS", (12, 12, 12))
        patch.setattr(training, "CHOICES_OF_K", (1, 3))
        yield {name: scene(seed) for seed, name in enumerate("ab")}


@pytest.fixture(scope="module")
def advisor(scenes):
    return train_advisor(scenes)


def test_rays_go_clockwise_from_the_goal_and_stop_at_the_nearest():
    position = [(0, 0), (0, 4), (2, 0), (4, 0), (-6, 0)]
    found = descriptors(position, [(0, 1), (0, -1), (0, 1), (-1, 1), (1, 1)])[0]
    expected = np.ones(60)
    expected[0], expected[14:17] = 0, 2 / 5
    assert found == pytest.approx(expected, abs=1e-6)


def test_walls_count_within_a_metre():
    found = descriptors([(0, 0)], [(1, 0)], index_walls([[-9, 0.5, 9, 0.5], [-9, -1.1, 9, -1.1]], [0, 0]))[0]
    assert found[45:54] == pytest.approx(0.1)
    assert (found[:35] == 1).all() and (found[56:] == 1).all()


def test_the_descriptor_turns_with_the_scene():
    position, preferred = block(10)
    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
    assert np.allclose(descriptors(position, preferred), descriptors(position @ turn + 7, preferred @ turn))


@pytest.mark.parametrize("logistic", [False, True])
def test_the_networks_gradient(logistic):
    rng = np.random.default_rng(0)
    layers, nudges = ([rng.normal(size=shape) for shape in ((5, 3), (4, 2))] for _ in range(2))
    data = (rng.normal(size=(9, 4)), rng.random((9, 2)), logistic)
    value, gradient = network.loss(layers, *data)
    moved = network.loss([layer + 1e-7 * nudge for layer, nudge in zip(layers, nudges, strict=True)], *data)[0]
    assert (moved - value) / 1e-7 == pytest.approx(sum(map(np.vdot, gradient, nudges)), rel=1e-4)


def test_both_voters_beat_the_baseline_where_there_is_something_to_learn(scenes, advisor):
    scores = validate(scenes, [["b"]]).scores["b"]
    assert scores[:, 0] == pytest.approx([1, 1, 2 / 3])
    assert distance_correlation(advisor, scenes) > 0.8


@pytest.mark.parametrize("voter", VOTERS)
def test_advice_follows_the_crowding(advisor, voter, tmp_path):
    write_advisor(advisor, tmp_path / "own.advisor")
    own = read_advisor(tmp_path / "own.advisor")
    assert advise(street(), None, Settings(count=4), own, voter).suitable == ("ttc",)
    assert advise(crossing(), None, None, own, voter).ranking[0] == "pam"


def test_auto_chooses_for_each_person_and_again_later(advisor):
    (dense, wishes), (sparse, _) = block(6), block(70)
    auto = Auto(advisor)
    crowd = Crowd.of(np.vstack([dense, sparse + 100]), *[np.vstack([wishes, wishes])] * 2, 0.2, 2)
    velocity, choices = auto.steer(crowd, OPEN, 0.1), np.array(auto.choices)
    assert np.mean(choices[:100] == "pam") > 0.8 < np.mean(choices[100:] == "ttc")
    for name in ("pam", "ttc"):
        assert np.array_equal(velocity[choices == name], classic_model(name).steer(crowd, OPEN, 0.1)[choices == name])
    swapped = Crowd.of(crowd.position[::-1].copy(), crowd.velocity, crowd.preferred, 0.2, 2)
    auto.steer(swapped, OPEN, 0.1)
    assert auto.choices == list(choices)
    for _ in range(10):
        auto.steer(swapped, OPEN, 0.1)
    assert auto.choices[:100].count("ttc") > 80


@pytest.mark.parametrize("stage", [None, street(), replace(crossing(), agents=(Agent("a", (9, 9), (9, 9), 5),))])
def test_the_built_in_advisor_ranks_all_six(stage):
    advice = advise(stage)
    assert sorted(advice.ranking) == sorted(CLASSIC)
    assert list(advice.votes.values()) == sorted(advice.votes.values(), reverse=True)
    assert advice.places.shape[1] == 6 and np.isfinite(advice.places).all()


def test_an_empty_shot_is_refused():
    for stage, settings in ((Stage(box("ground", 0, 0, 9, 9)), None), (street(), Settings(count=0))):
        with pytest.raises(PasserbyError, match=r"(?i)nobody"):
            advise(stage, None, settings)


def test_stored_files_open_and_newer_or_damaged_ones_are_refused(root, tmp_path):
    stored = root / "tests/stored/format-1.advisor"
    assert advise(crossing(), advisor=read_advisor(stored)).ranking[0] == "pam"
    assert read_parameters(root / "tests/stored/format-1.parameters.json") == {"ttc": {"horizon": 3.0}}
    damaged = ({"axes": np.ones((5, 6))}, {"neighbours": -3}, {"depth": np.inf}, {"models": ["pam"] * 6})
    for change, message in (({"advisor_version": 2}, "newer"), *((change, "damaged") for change in damaged)):
        np.savez(tmp_path / "bad.npz", **dict(np.load(stored)) | change)
        with pytest.raises(PasserbyError, match=message):
            read_advisor(tmp_path / "bad.npz")
    for text, message in (('{"version": 2}', "newer"), ("[]", "no fitted"), ("[" * 100_000, "too deeply")):
        (tmp_path / "bad.json").write_text(text)
        with pytest.raises(PasserbyError, match=message):
            read_parameters(tmp_path / "bad.json")
