import json

import bpy
import numpy as np
import pytest

from passerby.cli import main
from passerby.crowd_addon.bake.instanced.characters import HEADER
from passerby.crowd_addon.scene.crowds import load_tracks, store_tracks
from passerby.crowd_addon.scene.meshes import loose_faces
from passerby.tools.benchmark_billboards import rendered
from passerby.vendor_core.tracks import Track, Tracks


@pytest.fixture
def camera(scene):
    """It looks along +y at the crowd, for small, quick renders."""
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.location, scene.camera.rotation_euler = (1.3, -6, 1), (np.pi / 2, 0, 0)
    scene.render.engine, scene.render.film_transparent = "CYCLES", True
    scene.render.resolution_x, scene.render.resolution_y = 64, 36
    scene.cycles.samples, scene.cycles.use_denoising = 4, False
    return scene.camera


def bake(crowd):
    crowd.bake.form = "INSTANCES"
    bpy.ops.passerby.bake()
    return next(obj for obj in crowd.bake.collection.objects if HEADER in obj.data)


def shown(frame):
    """The vertices of each instance, in metres, from south to north."""
    scene, found = bpy.context.scene, []
    scene.frame_set(int(frame), subframe=frame % 1)
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if each.is_instance and each.object.type == "MESH" and each.parent.name.endswith("Instances"):
            points, matrix = np.empty((len(each.object.data.vertices), 3), np.float32), np.array(each.matrix_world)
            each.object.data.vertices.foreach_get("co", points.ravel())
            found.append((points @ matrix[:3, :3].T + matrix[:3, 3]) * scene.unit_settings.scale_length)
    return sorted(found, key=lambda points: points[:, 1].mean())


def set_input(obj, name, value):
    """A new modifier takes the group's defaults, in every version of Blender."""
    tree = obj.modifiers[0].node_group
    tree.interface.items_tree[name].default_value = value
    obj.modifiers.clear()
    obj.modifiers.new("Crowd", "NODES").node_group = tree


def assert_walks_east(slide=0.25):
    frames = np.array([shown(frame)[0] for frame in range(1, 30)])
    assert 1.4 < np.ptp(frames[0, :, 2]) < 2.1 and np.abs(frames[..., 2].min(axis=1)).max() < 0.03
    assert np.median(frames[-1, :, 0]) == pytest.approx(1.3 * 28 / 24, abs=0.2)
    speeds = np.linalg.norm(frames[4:] - frames[:-4], axis=2) * 24 / 4
    assert np.median(speeds.min(axis=1)) < slide


def test_instances_walk_come_and_go_with_detail_by_distance_and_leave_nothing(scene, crowd, camera, inventory):
    tracks = load_tracks(scene, crowd)[0]
    scene.unit_settings.scale_length, camera.location = 0.01, (130, -600, 100)
    store_tracks(scene, crowd, tracks)
    for frame, lens in ((100, 25), (50, 50)):
        camera.data.lens = lens
        camera.data.keyframe_insert("lens", frame=frame)
    before = inventory()
    obj = bake(crowd)
    assert list(crowd.bake.collection.objects) == [obj]
    assert_walks_east()
    assert [len(shown(frame)) for frame in (37.4, 12.4, 12.6, 37.6, 60)] == [2, 1, 2, 1, 0]
    assert (shown(13.25)[1] - shown(12.75)[1]).mean(axis=0) == pytest.approx([-0.025, 0, 0], abs=0.002)

    light = shown(9)[0]
    set_input(obj, "Full Meshes in Viewport", True)
    full = shown(9)[0]
    assert_walks_east(0.1)
    camera.location.y = -6000
    far = shown(9)[0]
    assert len(full) > 3 * len(light) > 9 * len(far)
    assert np.ptp(far, axis=0) == pytest.approx(np.ptp(full, axis=0), abs=0.08)
    set_input(obj, "Cull", True)
    camera.location.x = 4000  # only the widest zoom sees them from here
    assert len(shown(20)) == 2
    camera.location.x = 6000
    assert not shown(20)
    bpy.ops.passerby.clear_bake()
    assert inventory() == before


def test_a_character_of_several_meshes_walks(scene, crowd, data):
    bpy.ops.passerby.load_characters(filepath=str(data / "characters" / "Soldier.glb"))
    obj = bake(crowd)
    assert_walks_east()
    assert len({tuple(each.vector) for each in obj.data.attributes["tint"].data}) == 2


def test_blur_leaves_no_streak_where_one_takes_the_place_of_another(scene, crowd, camera, tmp_path):
    crowd.bake.built_in_weight, scene.frame_end = 1, 4
    leaves = Track("1", np.array([0, 1 / 24]), np.array([[0.0, 0], [0.05, 0]]))
    comes = Track("2", np.array([2 / 24, 3 / 24]), np.array([[2.6, 0], [2.65, 0]]))
    store_tracks(scene, crowd, Tracks.from_people([leaves, comes]))
    bake(crowd)
    scene.render.use_motion_blur = True
    for frame, middle in ((2, 14), (3, 51)):
        scene.frame_set(frame)
        alpha = rendered(scene, tmp_path / "frame.png")[..., 3]
        assert (alpha == 255).sum() > 25 and np.abs(np.flatnonzero(alpha.any(axis=0)) - middle).max() < 10


def test_the_near_get_rigs_and_anyone_can_be_promoted(scene, crowd, camera, person, skin_points):
    crowd.bake.instances.rigs_within = 6.8
    obj = bake(crowd)
    (west,) = shown(25)
    assert person("east") and west[:, 1].mean() > 1
    top = tuple(obj.data.attributes["Top"].data[1].vector)
    for name, message in (("east", "a rig already"), ("north", "Nobody")):
        with pytest.raises(RuntimeError, match=message):
            bpy.ops.passerby.promote(person=name)
    crowd.preview.location.x = 5
    with pytest.raises(RuntimeError, match="changed since the bake"):
        bpy.ops.passerby.promote()
    crowd.preview.location.x = 0
    bpy.ops.passerby.promote()
    rig = person("west")
    assert not shown(25) and bpy.context.object == rig and rig.animation_data.action
    assert skin_points(rig).max(axis=0)[2] == pytest.approx(west[:, 2].max(), abs=0.06)
    worn = [slot.material.diffuse_color[:3] for slot in rig.children[0].material_slots]
    assert any(np.allclose(colour, top, atol=1e-4) for colour in worn)


def test_the_command_bakes_instances_of_tracks_that_start_late(scene, tmp_path):
    (tmp_path / "late.csv").write_text("id,time,x,y\n1,10,0,0\n1,11,1.3,0\n")
    assert main(["bake", str(tmp_path / "late.csv"), "--as", "instances", "-o", str(tmp_path / "shot.blend")]) == 0
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
    assert not shown(240) and np.median(shown(253)[0][:, 0]) == pytest.approx(0.65, abs=0.15)


def test_a_stored_bake_plays_and_a_newer_one_is_refused(scene, root):
    bpy.ops.wm.open_mainfile(filepath=str(root / "tests" / "stored" / "format-1-instances.blend"))
    assert len(shown(3)) == 1
    mesh = bpy.data.objects["Crowd 1 Instances"].data
    stored = mesh[HEADER]
    mesh[HEADER] = json.dumps({"version": 2})
    with pytest.raises(RuntimeError, match="newer Passerby"):
        bpy.ops.passerby.promote()
    mesh[HEADER] = stored
    assert bpy.ops.passerby.promote(person="1") == {"FINISHED"}


def test_fill_seats_and_areas(scene, inventory):
    square = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], float)
    faces = np.array([square * 3, square * 3 + [4, 0, 1], square[:, [0, 2, 1]] + [0, 5, 0]])
    obj = bpy.data.objects.new("Seats", loose_faces("Seats", faces))
    scene.collection.objects.link(obj)
    obj.location.z, scene.cursor.location = 2, (3, -100, 0)
    obj.select_set(True)
    before = inventory()
    with pytest.raises(RuntimeError, match="no object"):
        bpy.ops.passerby.fill(target="Nobody")
    assert inventory() == before

    def filled(**settings):
        bpy.ops.passerby.fill(**settings)
        (crowd,) = scene.passerby.crowds
        return load_tracks(scene, crowd)[0]

    seated = filled(places="FACES", seated=True)
    assert seated.xy[seated.offsets[:-1]] == pytest.approx(np.array([[1.5, 1.1], [5.5, 1.1]]), abs=0.1)
    assert np.unique(seated.extra["floor"]) == pytest.approx([1.56, 2.56])
    assert set(seated.extra["behaviour"]) == {"sit", "cheer"}
    assert len(filled(places="VERTICES", occupancy=50)) == 6
    standing = filled(places="AREA", density=2, waves="NONE")
    assert 20 < len(standing) < 36 and standing.extra["floor"] == pytest.approx(2 + (standing.xy[:, 0] > 3.5))


def test_edits_survive_filling_again(scene):
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=3, y_subdivisions=2, size=6, location=(0, 0, 2))
    bpy.ops.passerby.fill(places="FACES")
    bpy.ops.passerby.remove_person(person="2")
    bpy.ops.passerby.recast_person(person="3")
    bpy.ops.passerby.fill(places="FACES", seated=True)
    (crowd,) = scene.passerby.crowds
    tracks = load_tracks(scene, crowd)[0]
    assert list(tracks.ids) == ["1", "3", "4", "5", "6"] and crowd.report == "5 seated"
    assert tracks.extra["look"][tracks.offsets[:-1]].tolist() == [0, 1, 0, 0, 0]
    assert [vertex.co.z for vertex in crowd.preview.data.vertices] == pytest.approx([1.56] * len(tracks.time))
    bpy.ops.passerby.reset_person(person="2")
    assert len(load_tracks(scene, crowd)[0]) == 6


def test_the_stadium_is_full(scene):
    bpy.ops.passerby.open_sample(sample="STADIUM")
    stadium = bpy.data.scenes["Stadium"]
    tracks = load_tracks(stadium, stadium.passerby.crowds["Spectators"])[0]
    assert len(tracks) > 8000 and np.ptp(tracks.extra["floor"]) > 8
