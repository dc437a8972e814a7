from dataclasses import replace

import numpy as np
import pytest

from passerby.vendor_core.motion.casting import cast
from passerby.vendor_core.tracks import Tracks

DOZEN = [1] * 12


def people(ids, **columns):
    ids = [str(name) for name in ids]
    extra = {name: np.array(values) for name, values in columns.items()}
    return Tracks(tuple(ids), np.arange(len(ids) + 1), np.zeros(len(ids)), np.zeros((len(ids), 2)), extra)


def test_a_part_depends_on_the_id_and_the_seed_alone():
    ids = [*range(40), "anna", "Zoë 2", "9" * 5000]
    everyone = dict(zip(ids, cast(people(ids), DOZEN, 0.04, 3), strict=True))
    some = ids[::-3]
    assert cast(people([*some, "new"]), DOZEN, 0.04, 3)[:-1] == [everyone[name] for name in some]
    assert not set(cast(people(ids), DOZEN, 0.04, 4)) & set(everyone.values())
    assert len(set(everyone.values())) == len(ids)


def test_people_vary_and_those_whose_ids_follow_seldom_match():
    parts = cast(people(range(1, 1201)), DOZEN, 0.04, 0)
    look, outfit, scale = np.array([(part.look, part.outfit, part.scale) for part in parts]).T
    assert np.mean(np.diff(look) == 0) < 0.02 and np.mean(np.diff(outfit) == 0) < 0.02
    assert len(set(zip(look, outfit, strict=True))) > 140
    assert np.std(scale) == pytest.approx(0.04, rel=0.1) and abs(np.corrcoef(look, scale)[0, 1]) < 0.1
    # Rows of seats, of whatever length, show no stripes.
    assert max(np.mean(outfit[row:] == outfit[:-row]) for row in range(2, 200)) < 0.13


def test_looks_are_shared_out_by_weight():
    looks = [part.look for part in cast(people(range(1, 61)), [3, 0, 1, 2, 0], 0, 0)]
    assert np.bincount(looks).tolist() == [30, 0, 10, 20]
    assert [part.look for part in cast(people(range(1, 13)), [1] + [3 / 12] * 12, 0, 0)].count(0) == 3


def test_the_column_look_recasts_one_person_through_every_figure():
    usual = cast(people("123"), DOZEN, 0.04, 0)
    recast = [cast(people("123", look=[np.nan, float(k), 0]), DOZEN, 0.04, 0) for k in range(13)]
    assert recast[0] == usual and all(parts[::2] == usual[::2] for parts in recast)
    assert len({parts[1].look for parts in recast[:12]}) == len({parts[1].outfit for parts in recast[:12]}) == 12
    assert len({parts[1].scale for parts in recast}) > 10 and recast[12] != usual


def test_the_column_cast_seed_keeps_a_part_when_the_seed_changes():
    before, after = (cast(people("123"), DOZEN, 0.04, seed) for seed in (0, 5))
    assert cast(people("123", cast_seed=[np.nan, 0, -1]), DOZEN, 0.04, 5) == [after[0], before[1], after[2]] != after


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("values", [["left", "", "3"], [np.inf, 0.37, -1e300]])
def test_columns_that_mean_something_else_do_no_harm(values):
    assert cast(people("123", look=values, character=values, cast_seed=values), DOZEN, 0.04, 0) == cast(
        people("123"), DOZEN, 0.04, 0
    )


def test_the_column_character_forces_a_look():
    usual = cast(people("123"), [0, 1], 0.04, 0, {"Guard": 0})
    asked = cast(people("123", character=["", "Guard", "Nobody"]), [0, 1], 0.04, 0, {"Guard": 0})
    assert asked == [usual[0], replace(usual[1], look=0), usual[2]] and usual[1].look == 1
