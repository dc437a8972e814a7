import bpy
import numpy as np
import pytest

from passerby.crowd_addon.scene.matched_camera import calibration_of
from passerby.sample_scenes.sample_video import HOMOGRAPHY, MOVIE
from passerby.vendor_core.tracks.homography import read_homography
from passerby.vendor_core.video.calibrate import exact_calibration
from passerby.vendor_core.video.footage import open_footage
from passerby.vendor_core.video.pictures import write_picture

TRUE = exact_calibration(read_homography(HOMOGRAPHY), (640, 360))
SPOTS = np.array([[-4.0, -4], [4, -3], [6, 6], [-7, 5]])


def test_opening_matches_the_scene_unless_told_not_to(scene, video):
    assert (scene.render.fps, scene.render.resolution_x, scene.frame_end) == (12, 640, 180)
    assert scene.camera.data.background_images[0].clip == video.clip
    video.fps = 7.5
    assert scene.render.fps / scene.render.fps_base == pytest.approx(7.5)
    video.match_scene, video.fps = False, 30
    assert scene.render.fps / scene.render.fps_base == pytest.approx(7.5)


def test_a_sequence_opens_from_its_first_image(scene, tmp_path):
    for frame, picture in open_footage(MOVIE).read(range(6)):
        write_picture(picture, tmp_path / f"prise été {frame + 101:04}.jpg")
    bpy.ops.passerby.open_video(filepath=str(tmp_path / "prise été 0104.jpg"))
    video = scene.passerby.video
    video.method, video.homography = "HOMOGRAPHY", str(HOMOGRAPHY)
    bpy.ops.passerby.calibrate()
    assert scene.frame_end == 6 and tuple(video.plate.size) == (640, 360)


@pytest.mark.parametrize("metres", [1, 0.01])
def test_ground_points_make_a_camera_that_blender_agrees_with(scene, video, calibrate, shown, metres):
    scene.unit_settings.scale_length, video.method = metres, "POINTS"
    shift = np.array([25, -15])  # as if the picture had been cropped off centre
    for spot in SPOTS:
        bpy.ops.passerby.add_calibration_mark(pixel=TRUE.to_image(spot) + shift)
        video.points[-1].position = spot / metres
    calibrate()
    for spot in SPOTS:
        assert shown(*spot / metres) == pytest.approx(TRUE.to_image(spot) + shift, abs=1)
        assert shown(*spot / metres, 2 / metres) == pytest.approx(calibration_of(scene).to_image(spot, 2), abs=0.05)
    assert video.ground.passerby.role == "GROUND" and video.ground.data.polygons[0].normal.z == 1
    assert video.plate.packed_file and video.calibration.startswith("Error 0.")


def test_feet_and_heads_give_the_cameras_height(video, calibrate):
    video.method, video.person_height = "PEOPLE", 1.8
    for spot in SPOTS:
        bpy.ops.passerby.add_calibration_mark(pixel=TRUE.to_image(spot), head=TRUE.to_image(spot, 1.8))
    calibrate()
    assert video.camera.location.z == pytest.approx(8, rel=0.03)


def test_a_scene_camera_is_matched_and_left_alone(scene, video, calibrate, shown):
    bpy.ops.object.camera_add(location=(2, -9, 5), rotation=(1.1, 0.05, 0.3))
    theirs = scene.camera = video.source_camera = bpy.context.object
    theirs.data.sensor_fit, theirs.data.shift_x, theirs.data.shift_y, video.method = "VERTICAL", 0.1, -0.2, "CAMERA"
    before = shown(1, 2, 3)
    calibrate()
    assert scene.camera != theirs and not theirs.data.background_images
    assert shown(1, 2, 3) == pytest.approx(before, abs=0.05)


def test_a_row_column_homography_warns_and_one_switch_mends_it(video, calibrate, shown, inventory, tmp_path):
    np.savetxt(tmp_path / "H.txt", TRUE.homography[:, [1, 0, 2]])
    video.homography = str(tmp_path / "H.txt")
    calibrate()
    assert "swap its axes" in video.warning and len(video.grid.data.edges) > 10
    once, video.swap_axes = inventory(), True
    calibrate()
    assert not video.warning and shown(*SPOTS[0]) == pytest.approx(TRUE.to_image(SPOTS[0]), abs=0.5)
    assert inventory() == once


def test_collinear_points_leave_the_scene_as_it_was(video, calibrate, inventory):
    video.method = "POINTS"
    for k in range(5):
        bpy.ops.passerby.add_calibration_mark(pixel=(100 + 50 * k, 200))
        video.points[k].position = (k, 0)
    bpy.ops.passerby.remove_calibration_mark(index=4)
    before = inventory()
    with pytest.raises(RuntimeError, match="collinear"):
        calibrate()
    assert len(video.points) == 4 and inventory() == before and not bpy.ops.passerby.track_video.poll()


def test_a_missing_movie_is_named(video, calibrate):
    video.clip.filepath = "/nowhere/gone.mp4"
    with pytest.raises(RuntimeError, match=r"gone\.mp4"):
        calibrate()


def test_calibrating_while_the_ground_is_edited_says_so(video, calibrate, inventory):
    calibrate()
    bpy.context.view_layer.objects.active, before = video.ground, inventory()
    bpy.ops.object.mode_set(mode="EDIT")
    with pytest.raises(RuntimeError, match=r"^Error: Calibrating needs Object Mode"):
        calibrate()
    assert inventory() == before
