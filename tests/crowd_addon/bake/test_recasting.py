from dataclasses import replace

import bpy
import numpy as np

from passerby.crowd_addon.bake.identity import person_of
from passerby.crowd_addon.bake.refresh import rebake_changed
from passerby.crowd_addon.scene.crowds import load_tracks, store_tracks
from passerby.crowd_addon.steps import run
from passerby.vendor_core.tracks import Tracks


def appearance(rig):
    (skin,) = rig.children
    return skin.data.name, rig.scale.z, [slot.material.name for slot in skin.material_slots]


def give(scene, crowd, **columns):
    tracks = load_tracks(scene, crowd)[0]
    extra = {name: np.array(values)[tracks.person] for name, values in columns.items()}
    store_tracks(scene, crowd, replace(tracks, extra=extra))


def test_removing_or_recasting_one_person_changes_nobody_else(scene, crowd, person):
    bpy.ops.passerby.bake()
    east, west = appearance(person("east")), appearance(person("west"))
    give(scene, crowd, look=[1.0, np.nan])
    bpy.ops.passerby.bake()
    assert appearance(person("west")) == west and appearance(person("east"))[0] != east[0]
    store_tracks(scene, crowd, Tracks.from_people([load_tracks(scene, crowd)[0][1]]))
    crowd.bake.form = "INSTANCES"
    bpy.ops.passerby.bake()
    bpy.ops.passerby.promote(person="west")
    mesh, height, materials = appearance(person("west"))
    assert (mesh, height) == west[:2] and [name.partition(".")[0] for name in materials] == west[2]


def test_a_character_of_no_weight_plays_only_who_asks_for_it(scene, crowd, data, person):
    bpy.ops.passerby.load_characters(filepath=str(data / "characters" / "CesiumMan.glb"))
    crowd.bake.characters[0].weight = 0
    give(scene, crowd, character=["CesiumMan", "Nobody"])
    bpy.ops.passerby.bake()
    assert person("east").data.name == "CesiumMan Crowd" and person("west").data.name in ("Man", "Woman")
    assert crowd.bake.remark == 'No character is called "Nobody"'
    crowd.bake.characters[0].rig.name = "Nobody"
    bpy.ops.passerby.bake()
    assert person("east").data == person("west").data and not crowd.bake.remark


def test_someone_who_only_takes_longer_is_baked_again(scene, crowd, person):
    bpy.ops.passerby.bake()
    old, kept = load_tracks(scene, crowd)[0], person("east").session_uid
    slower = Tracks.from_people([old[0], replace(old[1], time=old[1].time + np.array([0, 0.5]))])
    run(rebake_changed(scene, crowd, old, slower))()
    scene.frame_set(45)
    assert person("east").session_uid == kept and not person("west").hide_render


def test_a_baked_object_names_its_person(crowd, person):
    bpy.ops.passerby.bake()
    rig, hat = person("west"), bpy.data.objects.new("Hat", None)
    rig.name, hat.parent = "Renamed", rig.children[0]
    assert [person_of(obj) for obj in (rig, hat.parent, hat, crowd.preview, None)] == ["west"] * 3 + [None] * 2
