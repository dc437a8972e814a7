import json

import bpy
import numpy as np
import pytest

from passerby.crowd_addon.bake.identity import person_of
from passerby.crowd_addon.bake.instanced.characters import HEADER
from passerby.crowd_addon.bake.instanced.tables import parts_of
from passerby.crowd_addon.scene.crowds import add_crowd, store_tracks
from passerby.vendor_core.tracks import Track, Tracks

FRAME = 25  # at 2 s


def cards(crowd):
    """Each person's look, and where they are."""
    bpy.context.scene.frame_set(FRAME)
    shown = (card for card in crowd.bake.collection.objects if not card.hide_render)
    return {person_of(card): ((card.data.name.partition("_")[0], *card.color), card.location.xy[:]) for card in shown}


def instances(crowd):
    (obj,) = crowd.bake.collection.objects
    columns, points = obj.data.attributes, parts_of(obj)[0].data.vertices
    return {
        name: (
            [columns[trait].data[k].value for trait in ("look", "outfit", "scale", "seed")],
            points[columns["row"].data[k].value + FRAME].co.xy[:],
        )
        for k, name in enumerate(json.loads(obj.data[HEADER])["ids"])
    }


@pytest.mark.parametrize(("form", "baked"), [("BILLBOARDS", cards), ("INSTANCES", instances)])
def test_a_bake_shows_the_edits_and_the_others_keep_their_looks(shot, form, baked):
    people = [Track(str(k), np.array([0, 4.0]), np.array([[2.6, k], [-2.6, k]])) for k in range(1, 7)]
    crowd = add_crowd(shot)
    store_tracks(shot, crowd, Tracks.from_people(people).resampled(0.1))
    crowd.bake.form = form
    bpy.ops.passerby.bake()
    before, shot.frame_current = baked(crowd), FRAME
    bpy.ops.passerby.remove_person(person="1")
    bpy.ops.passerby.move_person(person="2", location=(0, 1.2))
    bpy.ops.passerby.recast_person(person="4")
    bpy.ops.passerby.bake()
    after = baked(crowd)
    assert before.keys() - after.keys() == {"1"}
    assert {name for name in after if after[name][0] != before[name][0]} == {"4"}
    assert after["2"][1] == pytest.approx((0, 1.2), abs=0.02) and after["6"] == before["6"]
