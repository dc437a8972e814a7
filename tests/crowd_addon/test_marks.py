import math

import bpy
import pytest
import shapely

from passerby.crowd_addon import steps
from passerby.crowd_addon.scene.marks import COLOURS
from passerby.crowd_addon.scene.stage import read_set
from passerby.vendor_core.stage.routes import Router


def add(role, shape="cube", scale=(1, 1, 1), **options):
    """A primitive, 1 m across before its scale, that is marked as an animator would."""
    getattr(bpy.ops.mesh, f"primitive_{shape}_add")(**({"size": 1} if shape in ("cube", "plane") else {}), **options)
    bpy.context.object.scale = scale
    bpy.ops.passerby.mark(role=role)
    return bpy.context.object


def cut(obj, **cube):
    obj.modifiers.new("Cut", "BOOLEAN").object = add("NONE", **cube)


def blocks(scene, *points):
    free = steps.run(read_set(scene)).free
    return [not shapely.contains_xy(free, *point) for point in points]


@pytest.fixture
def ground(scene):
    return add("GROUND", "plane", (20, 20, 1))


def test_a_role_colours_the_object_and_clearing_it_gives_back_its_own_look(scene):
    obj = add("NONE")
    obj.color = (0.25, 0.5, 0.75, 1)
    for role, colour in (item for item in COLOURS.items() if item[0] != "CURVE"):
        bpy.ops.passerby.mark(role=role)
        assert (obj.passerby.role, tuple(obj.color)) == (role, pytest.approx(colour))
        assert obj.hide_render == (role in ("ENTRY", "EXIT", "ENTRY_EXIT", "ZONE", "GUIDE", "KEEP_CLEAR"))
    bpy.ops.passerby.mark(role="NONE")
    assert (tuple(obj.color), obj.hide_render) == ((0.25, 0.5, 0.75, 1), False)


def test_the_stage_is_evaluated_world_geometry_in_metres(scene):
    scene.unit_settings.scale_length = 0.01
    add("GROUND", "plane", (2000, 2000, 1))
    parent = add("NONE", location=(300, 0, 0), rotation=(0, 0, math.pi / 2))
    wall = add("OBSTACLE", scale=(-200, 50, 400), location=(100, 0, 0))
    wall.parent = parent
    wall.modifiers.new("Twice", "ARRAY").relative_offset_displace = (0, 4, 0)
    wall.hide_viewport = True
    stage = steps.run(read_set(scene))
    assert stage.ground.shape.area == pytest.approx(400, abs=0.01)
    assert stage.obstacles[0].shape.area == pytest.approx(2, abs=0.1)
    assert blocks(scene, (3, 1.9), (1, 0.1), (2, 1), (3, -0.5)) == [True, True, False, False]
    assert wall.hide_viewport


def test_instances_block(scene, ground):
    kit = bpy.data.collections.new("Kit")
    post = add("NONE", location=(0, 0, 0.5))
    scene.collection.objects.unlink(post)
    kit.objects.link(post)
    bpy.ops.object.collection_instance_add(collection="Kit", location=(5, 5, 0))
    bpy.ops.passerby.mark(role="OBSTACLE")
    corners = add("NONE", "plane", location=(-5, 0, 0))
    corners.instance_type, corners.scale = "VERTS", (4, 4, 4)
    add("OBSTACLE", scale=(0.25, 0.25, 0.25)).parent = corners
    assert blocks(scene, (5, 5), (0, 0), (-7, 2), (-3, -2)) == [True, False, True, True]


def test_only_what_stands_between_ankle_and_head_blocks(scene, ground):
    ground.location.z = 10
    arch = add("OBSTACLE", scale=(4, 1, 3), location=(0, 0, 11.5))
    cut(arch, scale=(2, 2, 4.6), location=(0, 0, 10))
    add("OBSTACLE", "uv_sphere", radius=2, location=(6, 0, 14.5))
    add("OBSTACLE", scale=(2, 2, 0.1), location=(-6, 0, 10))
    add("OBSTACLE", scale=(3, 3, 20), location=(0, 6, 12))
    assert blocks(scene, (0, 0), (1.5, 0), (6, 0), (-6, 0), (0, 6)) == [False, True, False, False, True]


def test_a_room_is_entered_by_its_door_and_a_hole_in_the_ground_is_not_walked_on(scene, ground):
    room = add("OBSTACLE", scale=(6, 6, 3), location=(0, 0, 1.5))
    cut(room, scale=(5.6, 5.6, 5.6))
    assert blocks(scene, (0, 0), (2.9, 0)) == [False, True]
    cut(room, scale=(1, 1, 4.2), location=(3, 0, 0))
    ground.modifiers.new("Thick", "SOLIDIFY").thickness = 0.2
    cut(ground, scale=(2, 2, 2), location=(-7, -7, 0))
    assert blocks(scene, (2.9, 0), (2.9, 1), (-7, -7)) == [False, True, True]
    assert len(Router(steps.run(read_set(scene)), 0.2).islands) == 1


def test_a_plain_cube_round_the_doorways_is_a_room(scene, ground):
    add("OBSTACLE", scale=(8, 8, 6))
    assert blocks(scene, (0, 0)) == [True]
    add("ENTRY", "plane")
    assert blocks(scene, (0, 0), (4, 0)) == [False, True]
