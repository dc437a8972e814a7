import bpy
import numpy as np
import pytest

from passerby.crowd_addon.scene.empties import read_empties
from passerby.crowd_addon.scene.video import footage_of, lens_of

WALK = np.column_stack([np.linspace(-6, 4, 12), np.linspace(-3, 5, 12)])
LENSES = {
    "POLYNOMIAL": {"k1": -0.2, "k2": 0.05},
    "DIVISION": {"division_k1": 0.2, "division_k2": -0.03},
    "NUKE": {"nuke_k1": -0.06, "nuke_k2": 0.01},
    "BROWN": {"brown_k1": -0.2, "brown_k4": 0.1, "brown_p1": 0.02, "brown_p2": -0.01},
}


def add_track(clip, name, pixels):
    track = clip.tracking.tracks.new(name=name, frame=1)
    for frame, (x, y) in enumerate(pixels, 1):
        track.markers.insert_frame(frame, co=((x + 0.5) / clip.size[0], 1 - (y + 0.5) / clip.size[1]))
    return track


def imported(scene, **options):
    bpy.ops.passerby.import_clip_tracks(**options)
    return read_empties(scene, scene.passerby.footage)


def test_tracks_with_no_solve_come_through_the_calibration(scene, video, calibrate, shown):
    calibrate()
    add_track(video.clip, "Hat", [shown(*spot, 1.6) for spot in WALK]).markers[-1].mute = True
    (person,) = imported(scene, height=1.6)
    assert person.id == "Hat" and person.time == pytest.approx(np.arange(11) / 12)
    assert person.xy == pytest.approx(WALK[:11], abs=0.01)


def test_tracks_with_neither_solve_nor_calibration_ask_for_one(scene, video):
    add_track(video.clip, "Feet", [(100, 200), (110, 200)])
    with pytest.raises(RuntimeError, match="calibrate it first"):
        imported(scene)


@pytest.mark.parametrize("model", LENSES)
def test_distortion_is_undone_as_blender_undoes_it(scene, video, calibrate, shown, model):
    lens = video.clip.tracking.camera
    lens.distortion_model, lens.focal_length_pixels, lens.principal_point_pixels = model, 600, (330, 172)
    for name, value in LENSES[model].items():
        setattr(lens, name, value)
    calibrate()
    add_track(video.clip, "Feet", [(40, 330), (600, 90)])
    (person,) = imported(scene)

    bpy.ops.object.empty_add()
    follower = bpy.context.object.constraints.new("FOLLOW_TRACK")
    follower.use_active_clip, follower.clip, follower.track = False, video.clip, "Feet"
    follower.use_undistorted_position = True
    video.clip.update_tag()
    for frame, spot, raw in zip((1, 2), person.xy, [(40, 330), (600, 90)], strict=True):
        scene.frame_set(frame)
        assert shown(*spot) == pytest.approx(shown(*bpy.context.object.matrix_world.translation), abs=0.3)
        assert np.linalg.norm(shown(*spot) - raw) > 5


def test_the_tracker_sees_the_footage_undistorted_too(scene, video):
    _, raw = next(footage_of(scene).read([0]))
    video.clip.tracking.camera.k1 = -0.4
    _, straight = next(footage_of(scene).read([0]))
    pixels = np.mgrid[10:640:20, 10:360:20].reshape(2, -1).T
    x, y = lens_of(video.clip).distort(pixels).round().astype(int).T
    ours = straight[pixels[:, 1], pixels[:, 0]].astype(int)
    assert np.abs(ours - raw[y, x]).mean() < np.abs(ours - raw[pixels[:, 1], pixels[:, 0]]).mean() / 2


def test_a_solved_moving_camera_carries_its_tracks_to_the_ground(scene, video, calibrate, shown):
    calibrate()
    camera, clip = scene.camera, video.clip
    start, fixed = camera.matrix_world.copy(), np.random.default_rng(0).uniform([-4, -2, 0], [4, 6, 3], (14, 3))
    pixels = []
    for spot in WALK:
        pixels.append([shown(*point) for point in (*fixed, spot)])
        camera.location.x += 0.3
    clip.tracking.camera.sensor_width, clip.tracking.camera.focal_length = 36, camera.data.lens
    for number, track in enumerate(np.swapaxes(pixels, 0, 1)[:-1]):
        add_track(clip, f"Corner {number}", track)
    clip.tracking.objects[0].keyframe_b = len(WALK)
    area = bpy.context.screen.areas[0]
    area.type = "CLIP_EDITOR"
    area.spaces[0].clip = clip
    with bpy.context.temp_override(area=area):
        bpy.ops.clip.solve_camera()
    add_track(clip, "Feet", np.array(pixels)[:, -1])
    with pytest.raises(RuntimeError, match="Setup Tracking Scene"):
        imported(scene)

    poses = [clip.tracking.reconstruction.cameras.matrix_from_frame(frame=frame) for frame in (1, 2)]
    camera.constraints.new("CAMERA_SOLVER")
    camera.matrix_basis = start
    camera.scale *= 0.3 / (poses[1].translation - poses[0].translation).length
    (person,) = imported(scene)
    assert person.xy == pytest.approx(WALK, abs=0.05)
