import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.learn import built_in_style, learn_style, read_style, write_style
from passerby.vendor_core.learn.companions import find_parties
from passerby.vendor_core.learn.smoothing import smoothed
from passerby.vendor_core.learn.style_file import figures_as_json
from passerby.vendor_core.simulation import Settings, simulate
from passerby.vendor_core.styles import BUILT_IN
from passerby.vendor_core.tracks import Tracks, read_tracks
from scenarios import box, street, synthetic_street


@pytest.fixture(scope="module")
def style():
    return learn_style(synthetic_street(), "Street")


def test_the_figures_are_those_that_made_the_tracks(style):
    traffic, habits = style.traffic, style.manner.habits
    assert traffic.headway.mean() == pytest.approx(traffic.duration / 59)  # the first party was already there
    assert sum(habit.share for habit in habits if len(habit.sizes) == 3) == pytest.approx(1 / 3, abs=0.03)
    assert sum(habit.share * habit.pace.mean() for habit in habits) == pytest.approx(1.2, abs=0.06)
    # Smoothing turns about 0.6 s at each end of these abrupt stops into slowing down and setting off.
    assert [habit.stay.mean() for habit in habits if habit.visits[0] == 0] == pytest.approx([6.8, 6.8], abs=0.5)
    assert style.manner.walking_gap.mean() == pytest.approx(0.7, abs=0.05)
    crosses = (traffic.entries.means[:, None, 0] < 15) != (traffic.exits.means[None, :, 0] < 15)
    assert traffic.flows[:, crosses].sum() == pytest.approx(1)


@pytest.mark.parametrize("name", ["zara01", "students03", "eth"])
def test_companions_agree_with_the_published_groups(data, name):
    tracks = smoothed(read_tracks(data / "tracks" / name / "obsmat.txt").tracks)
    party = find_parties(tracks)
    lines = (data / "tracks" / name / "groups.txt").read_text().splitlines()
    listed = {frozenset(pair) for line in lines for pair in combinations(set(line.split()), 2)}
    found = {
        frozenset((tracks.ids[a], tracks.ids[b])) for a, b in combinations(range(len(party)), 2) if party[a] == party[b]
    }
    assert 2 * len(listed & found) / (len(listed) + len(found)) > 0.72


def test_a_style_file_gives_the_same_crowd(style, tmp_path):
    write_style(style, tmp_path / "a.style")
    loaded = read_style(tmp_path / "a.style")
    write_style(loaded, tmp_path / "b.style")
    one, other = (simulate(None, each, Settings(10)) for each in (loaded, read_style(tmp_path / "b.style")))
    assert (loaded.name, loaded.summary, one.model) == ("Street", style.summary, "examples")
    np.testing.assert_array_equal(one.tracks.xy, other.tracks.xy)


def test_a_style_of_format_1_still_opens(root):
    style = read_style(root / "tests/stored/format-1.style")
    assert len(style.examples) == 16
    assert simulate(street(), style, Settings(20)).arrived


def test_a_style_of_format_2_still_opens(root):
    style = read_style(root / "tests/stored/format-2.style")
    assert set(style.examples.extra["behaviour"]) >= {"walk", "watch"}
    assert [(pivot.name, pivot.kind) for pivot in style.place.pivots] == [("busker", "stage")]
    assert style.conduct.stage.stay.mean() == pytest.approx(7, abs=1)
    assert simulate(street(), style, Settings(20, model="regression")).arrived


def test_a_damaged_or_newer_style_is_refused(style, tmp_path):
    file = tmp_path / "a.style"
    write_style(replace(style, examples=None), file)
    file.write_bytes(file.read_bytes()[:-40])
    with pytest.raises(PasserbyError, match=r"a\.style is not a Passerby style"):
        read_style(file)
    with file.open("wb") as stream:
        np.savez(stream, figures=np.frombuffer(json.dumps({"version": 99}).encode(), np.uint8))
    with pytest.raises(PasserbyError, match="newer Passerby"):
        read_style(file)


@pytest.mark.parametrize("name", BUILT_IN)
def test_built_in_styles_hold_figures_and_no_tracks(name):
    style = built_in_style(name)
    assert style.examples is None
    assert len(figures_as_json(style)) < 12_000
    assert simulate(street(), style, Settings(40)).arrived


def test_tracks_that_teach_nothing_are_refused():
    with pytest.raises(PasserbyError, match=r"too short.*longest lasts 0\.8 s"):
        learn_style(Tracks.from_rows([1, 1, 2, 2], [0, 0.8, 0, 0.4], np.arange(8) / 4))
    with pytest.raises(PasserbyError, match="Nobody walks"):
        learn_style(Tracks.from_rows([1, 1], [0, 20], np.zeros(4)))
    with pytest.raises(PasserbyError, match="line them up"):
        learn_style(synthetic_street(), stage=street(box("house", 5, 0, 25, 10)))


def test_one_track_is_enough_and_takes_add_up(style):
    one = learn_style(Tracks.from_rows([1, 1], [0, 10], [0, 0, 12, 0]))
    assert np.median(simulate(None, one, Settings(30)).tracks.speeds()) == pytest.approx(1.2, abs=0.05)
    twice = learn_style([synthetic_street(), synthetic_street(seed=1)])
    assert twice.traffic.duration == pytest.approx(2 * style.traffic.duration, rel=0.1)
    assert twice.traffic.people == pytest.approx(style.traffic.people, rel=0.1)
