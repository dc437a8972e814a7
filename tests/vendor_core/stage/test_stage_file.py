import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.stage import read_stage

SQUARE = [[0, 0], [10, 0], [10, 10], [0, 10]]
AGENT = {"start": [1, 1], "goal": [9, 9]}


def test_holes_names_and_kinds(tmp_path):
    shop = {"name": "bakery", "kind": "shop-window", "polygon": [[0, 0], [2, 0], [2, 2], [0, 2]]}
    walkable = {"polygon": SQUARE, "holes": [[[4, 4], [5, 4], [5, 5], [4, 5]]]}
    (tmp_path / "s.json").write_text(json.dumps({"walkable": walkable, "obstacles": [shop], "agents": [AGENT]}))
    stage = read_stage(tmp_path / "s.json")
    assert stage.free.area == pytest.approx(95)
    assert (stage.obstacles[0].name, stage.obstacles[0].kind, stage.agents[0].id) == ("bakery", "shop-window", "1")


def test_a_stage_as_people_type_it(tmp_path):
    text = f"""// The square
    {{"Walkable": {SQUARE}, "exits": null, /* none yet */
      "obstacles": [{{"name": null, "Kind": " Shop Window ", "polygon": {SQUARE}, "from": null}},],
      "pivots": [{{"name": "Café // [2,]", "kind": "COUNTER", "polygon": {SQUARE}, "appeal": "0.25"}}],
      "zones": [{{"behavior": "Hurry.", "style": null, "polygon": {SQUARE}}}],
      "agents": [{{"id": 7.0, "start": ["1", 1], "goal": [9, 9]}}, {{"id": null, "start": [1, 2], "goal": [9, 9]}}],
    }}"""
    (tmp_path / "s.json").write_bytes(text.encode("cp1252"))
    stage = read_stage(tmp_path / "s.json")
    assert [(item.name, item.kind) for item in (*stage.obstacles, *stage.pivots)] == [
        ("obstacle 1", "shop-window"),
        ("Café // [2,]", "counter"),
    ]
    assert (stage.pivots[0].appeal, stage.zones[0].behaviour, stage.zones[0].style) == (0.25, "hurry", None)
    assert [(agent.id, agent.start) for agent in stage.agents] == [("7", (1, 1)), ("2", (1, 2))]


def test_guide_curves(tmp_path):
    detour = {"name": "detour", "points": [[0, 0], [5, 8]], "width": 1, "share": 0.5, "both ways": False}
    (tmp_path / "s.json").write_text(json.dumps({"walkable": SQUARE, "curves": [SQUARE, detour]}))
    assert [
        (c.name, c.points.tolist(), c.width, c.share, c.both_ways) for c in read_stage(tmp_path / "s.json").curves
    ] == [
        ("curve 1", SQUARE, 2, 1, True),
        tuple(detour.values()),
    ]


KEYS = "polygon holes name kind from until moves facing stay most line style behaviour points width id start goal time"
VALUES = st.recursive(
    st.sampled_from([None, True, 0, 3, -1.5, 1e300, 10**400, float("nan"), "", "7", "gate", SQUARE, [1, 1], [1, 2, 3]]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS.split()), inner, max_size=2),
    max_leaves=5,
)


@pytest.mark.parametrize("key", ["obstacles", "entries", "pivots", "zones", "curves", "agents"])
@given(change=st.dictionaries(st.sampled_from(KEYS.split()), VALUES, max_size=1))
def test_any_value_in_any_place_is_read_or_refused(tmp_path_factory, key, change):
    path = tmp_path_factory.getbasetemp() / "any.json"
    item = {"agents": AGENT, "curves": {"points": SQUARE}}.get(key, {"polygon": SQUARE})
    path.write_text(json.dumps({"walkable": SQUARE, key: [item | change]}))
    try:
        stage = read_stage(path)
    except PasserbyError as error:
        assert str(error).startswith("any.json: ")
    else:
        assert len(getattr(stage, key) + stage.movers) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"walkable":\n[', "line 2: not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ({}, 'lacks "walkable"'),
        ({"walkable": SQUARE, "obstacle": []}, 'unknown key "obstacle"'),
        ({"walkable": [[0, 0], [1, 1], [2, 2]]}, "no area"),
        ({"walkable": SQUARE, "exits": [SQUARE, [[0, 0], [1, "a"], [2, 2]]]}, "corner of exit 2"),
        ({"walkable": SQUARE, "agents": [AGENT | {"speed": float("nan")}]}, "speed of agent 1"),
        ({"walkable": SQUARE, "agents": [AGENT | {"id": 4}] * 2}, "2 agents have the id 4"),
        ({"walkable": SQUARE, "agents": [AGENT | {"speed": "1,250"}]}, "speed of agent 1"),
        ({"walkable": {"polygon": SQUARE, "kind": "hedge"}}, "'hedge': choose from wall"),
        ({"walkable": {"polygon": SQUARE, "name": ["a"]}}, "name of the walkable area must be text"),
        ({"walkable": SQUARE, "Walkable": SQUARE}, '"walkable" twice'),
        ('{"exits": [], "exits": []}', '"exits" twice'),
        ({"walkable": SQUARE, "curves": [[]]}, "curve 1 must be from 1 m"),
    ],
    ids=lambda value: "",
)
def test_a_bad_stage_names_the_file_and_the_cause(tmp_path, content, message):
    (tmp_path / "s.json").write_text(content if isinstance(content, str) else json.dumps(content))
    with pytest.raises(PasserbyError, match=rf"s\.json.*{message}"):
        read_stage(tmp_path / "s.json")
