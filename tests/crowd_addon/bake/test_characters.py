import re

import addon_utils
import bmesh
import bpy
import numpy as np
import pytest
from mathutils import Matrix

from passerby.cli.console import start_blender
from passerby.crowd_addon.bake.fcurves import curves_of
from passerby.crowd_addon.bake.identity import BAKED
from passerby.crowd_addon.scene.crowds import store_tracks
from passerby.vendor_core.tracks import Tracks


def roles(uses):
    return {use.action.name: use.role for use in uses if use.role != "NONE"}


def assert_faces_east(points):
    """Feet reach further ahead of the shins than behind."""
    feet, shins = (points[(points[:, 2] > low) & (points[:, 2] < high), 0] for low, high in ((-1, 0.05), (0.15, 0.25)))
    assert feet.max() - shins.max() > shins.min() - feet.min()


@pytest.mark.parametrize(
    ("file", "expected", "height", "slide"),
    [
        ("Soldier.glb", {"Walk": "WALK", "Run": "RUN", "Idle": "IDLE"}, (1.6, 2), 0.03),
        ("mixamo_fbx", {"Standard Walk": "WALK", "Start Walking": "WALK", "Unarmed Idle": "IDLE"}, (1.6, 2), 0.03),
        (
            "Mesh2Motion_Human.glb",
            {
                "Walk_Loop": "WALK",
                "Walk_Formal_Loop": "WALK",
                "Jog_Fwd_Loop": "RUN",
                "Sprint_Loop": "RUN",
                "Idle_Loop": "IDLE",
                "Idle_Talking_Loop": "CHAT",
            },
            (1.6, 2),
            0.04,
        ),
        # These have no joint at the ball of the foot, so the nearest one moves as the foot rolls.
        ("CesiumMan.glb", {"CesiumMan": "WALK"}, (1.2, 1.6), 0.08),
        ("Quaternius_Woman_Casual.glb", {}, (1.6, 2), 0.1),
        ("Fox.glb", {"Walk": "WALK", "Run": "RUN", "Survey": "IDLE"}, (0.6, 0.9), 0.08),
    ],
)
def test_characters_from_files_walk(scene, crowd, data, inventory, assert_walks, file, expected, height, slide):
    before = inventory()
    bpy.ops.passerby.load_characters(filepath=str(data / "characters" / file))
    (character,) = crowd.bake.characters
    # Before 4.4, the glTF importer adds the armature's name to each action's.
    assert {
        re.sub("_(Character|Rig|root)$", "", name): role for name, role in roles(character.actions).items()
    } == expected
    assert scene.render.fps == 24 and list(scene.objects) == [crowd.preview]
    bpy.ops.passerby.bake()
    assert_walks(height, slide)
    bpy.ops.passerby.clear_bake()
    bpy.ops.passerby.remove_character()
    assert inventory() == before


def test_captures_drive_the_built_in_people(crowd, data, person, assert_walks, inventory):
    before = inventory()
    for name in ("cmu/16_21_walk_brisk", "accad/Male1_C03_Run", "cmu/16_13_veer_right"):
        bpy.ops.passerby.load_motion_clips(filepath=str(data / f"mocap/{name}.bvh"))
    assert list(roles(crowd.bake.clips).values()) == ["WALK", "RUN", "TURN"]
    bpy.ops.passerby.bake()
    assert_walks()
    captured = [curve.evaluate(20) for curve in curves_of(person("east"))]
    for _ in range(3):
        bpy.ops.passerby.remove_motion_clip()
    bpy.ops.passerby.bake()
    assert captured != [curve.evaluate(20) for curve in curves_of(person("east"))]
    bpy.ops.passerby.clear_bake()
    assert inventory() == before


def box_skin(rig):
    """A mesh with a box on each deforming bone."""
    obj, net = bpy.data.objects.new("Boxes", bpy.data.meshes.new("Boxes")), bmesh.new()
    layer = net.verts.layers.deform.new()
    for bone in (bone for bone in rig.data.bones if bone.use_deform):
        group = obj.vertex_groups.new(name=bone.name)
        box = bone.matrix_local @ Matrix.LocRotScale((0, bone.length / 2, 0), None, (0.04, bone.length, 0.04))
        for vertex in bmesh.ops.create_cube(net, size=1, matrix=box)["verts"]:
            vertex[layer][group.index] = 1
    net.to_mesh(obj.data)
    obj.parent = obj.modifiers.new("Armature", "ARMATURE").object = rig
    bpy.context.scene.collection.objects.link(obj)


@pytest.fixture(scope="module")
def rigify_file(tmp_path_factory):
    """A generated Rigify rig whose walk is keyed on its IK controls, at 30 frames a second."""
    start_blender().render.fps = 30
    addon_utils.enable("rigify", default_set=True)
    bpy.ops.object.armature_basic_human_metarig_add()
    bpy.ops.pose.rigify_generate()
    bpy.ops.object.mode_set(mode="OBJECT")
    rig = bpy.data.objects["rig"]
    box_skin(rig)
    rig.pose.bones["torso"].location.z = -0.07
    rig.pose.bones["torso"].keyframe_insert("location", frame=0)
    for frame in range(31):
        for side, lag in (("L", 0), ("R", 0.5)):
            phase, foot = (frame / 30 + lag) % 1, rig.pose.bones[f"foot_ik.{side}"]
            swing = np.pi * max(phase - 0.6, 0) / 0.4
            foot.location = (0, min(phase, 0.6) - 0.6 + 0.3 * np.cos(swing), 0.1 * np.sin(swing))
            foot.keyframe_insert("location", frame=frame)
    path = tmp_path_factory.mktemp("rigs") / "rigify.blend"
    bpy.ops.wm.save_as_mainfile(filepath=str(path), copy=True)
    addon_utils.disable("rigify", default_set=True)
    return str(path)


@pytest.mark.parametrize("link", [True, False])
def test_a_rigify_rig_walks_on_its_controls_action_or_the_built_in_one(rigify_file, crowd, person, assert_walks, link):
    bpy.ops.passerby.load_characters(filepath=rigify_file, link=link)
    (character,) = crowd.bake.characters
    (use,) = character.actions
    assert (use.role, use.fps, character.rig.library is not None) == ("WALK", 30, link)
    if not link:
        use.role = "NONE"
    bpy.ops.passerby.bake()
    assert_walks()
    assert all(bone.name.startswith("DEF-") and not bone.constraints for bone in person("east").pose.bones)


@pytest.fixture
def own_rig(scene, crowd, person):
    """A built-in person as an animator's rig: far away, turned, in centimetres, with Mixamo's prefix and a hat."""
    bpy.ops.passerby.bake()
    rig = person("east")
    for obj in (rig, *rig.children):
        del obj[BAKED]
        obj.name = "Mine"
    bpy.data.actions.remove(rig.animation_data.action)
    bpy.ops.passerby.clear_bake()
    for bone in rig.data.bones:
        bone.name = f"mixamorig1:{bone.name}"
    for block in (rig.data, rig.children[0].data):
        block.transform(Matrix.Scale(100, 4))
    rig.location, rig.rotation_euler, rig.scale = (30, 4, 1), (0, 0, 2), (0.01, 0.01, 0.01)
    bpy.ops.mesh.primitive_cone_add(radius1=15, depth=20, rotation=(-np.pi / 2, 0, 0), location=(0, 10, 0))
    hat = bpy.context.object
    hat.parent, hat.parent_type, hat.parent_bone = rig, "BONE", "mixamorig1:head"
    hat.select_set(False)
    rig.children[-1].select_set(True)
    return rig


def test_a_rig_in_the_scene_walks_forward_with_its_hat_and_is_not_changed(
    scene, crowd, own_rig, person, skin_points, assert_walks
):
    before = skin_points(own_rig)
    bpy.ops.passerby.add_characters()
    crowd.bake.characters[0].height, crowd.bake.height_variation = 1.5, 0
    bpy.ops.passerby.bake()
    assert_walks((1.42, 1.52))
    assert len(person("east").children) == 2 and {obj.data for obj in person("east").children} == {
        obj.data for obj in own_rig.children
    }
    assert_faces_east(skin_points(person("east")))
    assert np.array_equal(skin_points(own_rig), before) and bpy.context.selected_objects == [own_rig.children[-1]]

    crowd.bake.built_in_weight = 12
    crowd.bake.characters[0].weight = 12
    scene.frame_end, dozen = 1, np.arange(1, 13)
    store_tracks(scene, crowd, Tracks.from_rows(dozen, 0 * dozen, np.outer(dozen, [1, 0])))
    bpy.ops.passerby.bake()
    assert sorted(len(person(name).children) for name in dozen) == [1] * 6 + [2] * 6


def test_a_mesh_that_is_half_made_by_a_mirror_modifier_walks(crowd, own_rig, assert_walks):
    skin = next(obj for obj in own_rig.children if obj.modifiers)
    net = bmesh.new()
    net.from_mesh(skin.data)
    bmesh.ops.delete(net, geom=[vertex for vertex in net.verts if vertex.co.x < -0.01])
    net.to_mesh(skin.data)
    skin.modifiers.new("Mirror", "MIRROR")
    skin.modifiers.move(1, 0)
    bpy.ops.passerby.add_characters()
    bpy.ops.passerby.bake()
    assert_walks()


def test_what_cannot_be_a_character_is_named(scene, crowd, inventory):
    def refused(message):
        before = inventory()
        with pytest.raises(RuntimeError, match=message):
            bpy.ops.passerby.add_characters()
        assert inventory() == before and not crowd.bake.characters

    bpy.ops.mesh.primitive_cube_add()
    cube = bpy.context.object
    refused("no armature")
    bpy.ops.object.armature_add()
    refused('"Armature" has no mesh')
    cube.modifiers.new("Armature", "ARMATURE").object = bpy.context.object
    refused('"Cube" has no weights')
    cube.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
    refused("a thigh, a shin and a foot")
