from dataclasses import replace

import numpy as np
import pytest

from passerby.tools import benchmark_tracking
from passerby.tools.benchmark_tracking import scores
from passerby.tools.synthetic_footage import Shot, film
from passerby.vendor_core.errors import CancelledError, PasserbyError
from passerby.vendor_core.video.automatic import track_everyone
from passerby.vendor_core.video.calibrate import exact_calibration
from passerby.vendor_core.video.colours import BANDS, COLOURS
from passerby.vendor_core.video.follow import Piece
from passerby.vendor_core.video.footage import open_footage
from passerby.vendor_core.video.link import link
from passerby.vendor_core.video.silhouettes import Figure


def test_everyone_is_tracked_through_shadows_cloud_shake_and_a_post(filmed, tracked):
    assert min(scores(tracked.tracks, filmed[1], filmed[0].fps)) > 0.85
    assert np.median(tracked.tracks.extra["height"]) == pytest.approx(1.72, abs=0.1)


def test_large_people_at_25_fps_get_a_sample_on_every_frame_of_a_range(tmp_path):
    shot = Shot((400, 300), 25, 6, 3.5, 8, 1.5, reach=1.5, people=2, seed=1)
    truth = film(shot, tmp_path / "near.mp4").between(1, 6)
    tracks = track_everyone(open_footage(tmp_path / "near.mp4").between(25, 149), shot.camera.calibration).tracks
    assert min(scores(tracks, truth, 25)) > 0.8
    assert tracks.start == 1 and np.allclose(np.diff(tracks[0].time), 0.04)


def test_real_people_in_a_busy_part_of_pets(data):
    case = benchmark_tracking.pets()
    footage = case.footage.between(630, 700)
    tracks = track_everyone(footage, exact_calibration(case.homography, footage.size)).tracks
    assert min(scores(tracks, case.truth.between(90, 100), 7)) > 0.9


def piece(start, end, velocity, colour, before=None):
    """Someone in one colour who passes the origin at 3 s."""
    time = np.arange(start, end, 0.1)
    rows = [[t, *np.multiply(velocity, t - 3), 1, 2, 1, 100, 0, 0, 100] for t in time]
    counts = np.zeros((BANDS, COLOURS))
    counts[:, colour] = (end - start) / BANDS
    return Piece(np.array(rows), counts, before)


def test_clothes_undo_an_exchange_and_bridge_a_gap(shot):
    red, blue = piece(0, 3, (0.5, 0), 110), piece(0, 3, (-0.5, 0), 140)
    red_on, blue_on = piece(3, 6, (0.5, 0), 110, before=blue), piece(3, 6, (-0.5, 0), 140, before=red)
    red_again, stranger = piece(7.5, 9, (0.5, 0), 110), piece(7.5, 9, (-0.5, 0), 10)
    chains = link([red, blue, red_on, blue_on, red_again, stranger], Figure(shot.camera.calibration))
    assert {chain.pieces for chain in chains} == {(red, red_on, red_again), (blue, blue_on), (stranger,)}


def test_a_homography_in_centimetres_is_refused(shot, filmed):
    centimetres = np.diag([100, 100, 1]) @ shot.camera.calibration.homography
    with pytest.raises(PasserbyError, match=r"times life size.*metres"):
        track_everyone(filmed[0], exact_calibration(centimetres, shot.size))


def test_footage_with_nobody_in_it_says_so(shot, tmp_path):
    film(replace(shot, seconds=2, people=1e-3), tmp_path / "empty.mp4")
    with pytest.raises(PasserbyError, match="Nobody was found"):
        track_everyone(open_footage(tmp_path / "empty.mp4"), shot.camera.calibration)


def test_tracking_can_be_cancelled(shot, filmed):
    def stop(done, what):
        if what == "Tracking":
            raise CancelledError

    with pytest.raises(CancelledError):
        track_everyone(filmed[0].between(0, 8), shot.camera.calibration, stop)
