import numpy as np
import pytest

from passerby.tools.benchmark_tracking import distance_errors
from passerby.tools.synthetic_footage import Shot
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.tracks.homography import project, read_homography
from passerby.vendor_core.video.calibrate import exact_calibration, from_homography, from_people, from_points
from passerby.vendor_core.video.overlay import grid_lines
from passerby.vendor_core.video.self_calibration import from_footage

SPOTS = np.array([[-3.0, -3], [3, -2], [4, 4], [-4, 3], [0, 1]])
CAMERAS = [Shot(altitude=z, distance=y, focal=f).camera for z, y, f in ((6, 16, 1.1), (1.6, 12, 2), (12, 7, 0.7))]


@pytest.mark.parametrize("camera", CAMERAS)
def test_points_and_a_homography_give_the_camera_back(camera):
    true = camera.calibration
    survey_origin = np.array([5e5, 4e6])
    by_points = from_points(true.to_image(SPOTS[:4]), SPOTS[:4] + survey_origin, camera.size)
    by_matrix = from_homography(-3 * true.homography, camera.size)
    for fit, origin in ((by_points, survey_origin), (by_matrix, 0)):
        assert fit.error < 0.5 and not fit.warning and not fit.mirrored
        heads = fit.camera.calibration.to_image(SPOTS + origin, 1.7)
        assert heads == pytest.approx(true.to_image(SPOTS, 1.7), abs=4)


@pytest.mark.parametrize("camera", CAMERAS)
def test_feet_and_heads_give_true_distances(camera):
    feet, heads = (camera.calibration.to_image(SPOTS, z) for z in (0, 1.8))
    fit = from_people(feet, heads, camera.size, 1.8, camera.focal)
    found = fit.camera.calibration.to_ground(feet)
    assert found - found[0] == pytest.approx(SPOTS - SPOTS[0], abs=0.05)


def test_the_lean_of_people_tells_the_lens_from_a_steep_view():
    camera = CAMERAS[2]
    fit = from_people(*(camera.calibration.to_image(SPOTS, z) for z in (0, 1.72)), camera.size)
    assert fit.camera.focal == pytest.approx(camera.focal, rel=0.05)


def test_walking_people_alone_give_distances_within_a_tenth(shot, filmed):
    errors = distance_errors(from_footage(filmed[0]).camera, shot.camera.calibration.homography, filmed[1])
    assert np.median(errors) < 0.1


def test_left_handed_axes_are_kept_for_tracking_and_reversed_for_a_camera():
    true = CAMERAS[0].calibration
    mirrored = np.diag([1, -1, 1]) @ true.homography
    assert from_homography(mirrored, true.size).mirrored
    heads = exact_calibration(mirrored, true.size).to_image(SPOTS * [1, -1], 1.7)
    assert heads == pytest.approx(true.to_image(SPOTS, 1.7), abs=1)


def test_a_plain_scale_is_a_view_from_straight_above():
    calibration = exact_calibration(np.diag([0.02, 0.02, 1]), (640, 480))
    assert calibration.to_ground(np.array([100.0, 50])) == pytest.approx([2, 1])
    assert calibration.to_image(np.array([6.4, 4.8]), 1.7) == pytest.approx([320, 240], abs=3)


def test_a_row_column_homography_shows_and_one_switch_mends_it(tmp_path):
    true = CAMERAS[0].calibration
    np.savetxt(tmp_path / "H.txt", true.homography[:, [1, 0, 2]])
    wrong, right = (from_homography(read_homography(tmp_path / "H.txt", swap_axes=s), true.size) for s in (False, True))
    assert "swap its axes" in wrong.warning and not right.warning
    for fit, lies_on_the_ground in ((wrong, False), (right, True)):
        lines, step = grid_lines(fit.camera.calibration)
        really = project(true.homography, fit.camera.calibration.to_image(lines))
        assert np.allclose(really, lines, atol=step / 10) == lies_on_the_ground


def test_the_public_calibration_of_pets_is_recovered(data):
    folder = data / "video" / "pets09_s2l1"
    points = np.loadtxt(folder / "points.csv", delimiter=",", skiprows=1)
    camera = from_points(points[:, :2], points[:, 2:], (768, 576)).camera
    assert camera.position == pytest.approx([-28.94, -19.53, 7.07], abs=0.3)


@pytest.mark.parametrize(
    ("ground", "message"),
    [
        (SPOTS[:3], "at least 4"),
        ([[0, 0], [1, 1], [2, 2], [3, 3]], "collinear"),
        ([[0, 0], [1, 0], [2, 0], [1, 3]], "collinear"),
        (np.zeros((4, 2)), "collinear"),
        (SPOTS[[1, 0, 2, 3]], "exchanged"),
    ],
)
def test_bad_points_are_refused(ground, message):
    with pytest.raises(PasserbyError, match=message):
        from_points(CAMERAS[0].calibration.to_image(SPOTS[: len(ground)]), np.array(ground, float), (640, 360))


def test_bad_people_are_refused():
    feet, heads = (CAMERAS[0].calibration.to_image(SPOTS, z) for z in (0, 1.7))
    with pytest.raises(PasserbyError, match="feet first"):
        from_people(heads, feet, (640, 360))
    with pytest.raises(PasserbyError, match="collinear"):
        from_people(feet * [1, 0] + [0, 300], heads, (640, 360))


def test_a_homography_that_shows_no_ground_is_refused(root):
    camera = CAMERAS[0]
    for homography in (
        np.array([[1.0, 0, 0], [0, 1, 0], [0, 1, -359.5]]),  # its horizon lies under the last row
        np.diag([1, 1e-4, 1]) @ read_homography(root / "sample_scenes" / "plaza_homography.txt"),
    ):
        with pytest.raises(PasserbyError, match="No camera sees the ground"):
            exact_calibration(homography, camera.size)
    with pytest.raises(PasserbyError, match="shows no ground"):
        grid_lines(Shot(altitude=-9, distance=3).camera.calibration.raised(-20))
