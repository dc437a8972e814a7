import json

import pytest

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
    ],
    ids=range(8),
)
def test_a_bad_stage_names_the_file_and_the_cause(tmp_path, content, message):
    (tmp_path / "s.json").write_text(content if isinstance(content, str) else json.dumps(content))
    with pytest.raises(PasserbyError, match=rf"s\.json.*{message}"):
        read_stage(tmp_path / "s.json")
