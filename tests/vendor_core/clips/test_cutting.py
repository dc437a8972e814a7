import shutil
from dataclasses import replace

import numpy as np
import pytest

from passerby.tools.benchmark_billboards import matte_errors, staged
from passerby.tools.synthetic_clips import puppet
from passerby.tools.synthetic_footage import Shot
from passerby.vendor_core.clips import read_library
from passerby.vendor_core.clips.cutting import _survey, cut_clips, cut_from
from passerby.vendor_core.clips.loops import find_loop, pose, seamless
from passerby.vendor_core.clips.screens import Witness
from passerby.vendor_core.errors import CancelledError, PasserbyError
from passerby.vendor_core.progress import silent
from passerby.vendor_core.tracks import Track, Tracks
from passerby.vendor_core.video.footage import open_footage
from passerby.vendor_core.video.pictures import write_picture

SHOT = Shot((320, 200), 8, 6, 4, 9, reach=2, people=2.5, shadow=(0.8, -0.3), post=True, seed=2)


@pytest.fixture(scope="module")
def cut(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cut")
    footage, truth = staged(SHOT, folder / "café shot.mp4")
    return footage, truth, cut_clips(footage, SHOT.camera, truth, folder / "my clips")


def test_clips_have_their_persons_track_height_and_the_footages_sun(cut):
    _, truth, library = cut
    assert len(library.clips) >= 2 and library.light.fall == pytest.approx(SHOT.shadow, abs=0.2)
    for clip in read_library(library.folder).clips:
        person = truth[truth.ids.index(clip.person.rpartition("_p")[2])]
        time = (clip.first_frame + np.arange(len(clip.track))) / clip.fps
        assert np.linalg.norm(clip.track - person.at(time), axis=1).mean() < 0.25
        assert clip.height == pytest.approx(person.extra["height"][0], abs=0.1)
        assert (library.folder / clip.name / "thumbnail.png").exists() and clip.period / clip.fps > 0.8


def test_mattes_hold_the_person_alone_and_whole(cut):
    errors = matte_errors(SHOT, cut[2])
    assert errors["overlap"] > 0.85 and errors["worst overlap"] > 0.7 and errors["soft"] > 0.05


def test_failed_cutting_leaves_the_library_as_it_was(cut):
    footage, truth, library = cut
    before = sorted(library.folder.rglob("*"))

    def stop(done, what):
        if done > 0.3:
            raise CancelledError

    with pytest.raises(CancelledError):
        cut_clips(footage, SHOT.camera, truth, library.folder, stop)
    pair = Tracks.from_people([truth[0], replace(truth[0], id="beside", xy=truth[0].xy + 0.2)])
    with pytest.raises(PasserbyError, match=r"no usable clip in café shot\.mp4"):
        cut_clips(footage, SHOT.camera, pair, library.folder)
    assert sorted(library.folder.rglob("*")) == before


def test_a_loop_is_a_whole_number_of_strides_and_its_seam_is_smoothed():
    frames = [puppet(k / 21) for k in range(60)]
    for k, frame in enumerate(frames):  # as if a cloud passed
        frame[..., :3] = frame[..., :3] * (0.6 + k / 150)
    (start, end), _ = find_loop(np.array([pose(frame) for frame in frames]), np.zeros((60, 2)), 20)
    assert (end - start) % 21 == 0

    def jump(cycle):
        return np.abs(np.diff([int(frame[30, 24, 2]) for frame in [*cycle, cycle[0]]])).max()

    assert jump(seamless(frames, (start, end), 20)) < 0.4 * jump(frames[start:end])


def test_a_board_that_people_pass_behind_becomes_a_screen():
    calibration, plate = Shot().camera.calibration, np.full((360, 640, 3), 150, np.uint8)
    (left, top), (right, bottom) = calibration.to_image(np.array([[-0.2, 0], [0.2, 0]]), np.array([1.5, 0.9])).astype(
        int
    )
    plate[top:bottom, left:right] = (160, 90, 20)
    witness, time = Witness(plate, calibration), np.linspace(0, 2, 41)
    for number, y in enumerate((0.7, 0.8, 0.9, -0.8)):
        track = Track(str(number), time, np.column_stack([time - 1, np.full(41, y)]))
        for moment, spot in zip(time, track.xy, strict=True):
            picture, ((x, head), (_, foot)) = (
                plate.copy(),
                calibration.to_image(np.array([spot, spot]), np.array([1.72, 0])),
            )
            picture[int(head) : int(foot), int(x) - 9 : int(x) + 9] = 30
            if y > 0:
                picture[top:bottom, left:right] = plate[top:bottom, left:right]
            witness.look(picture, None, [track], moment)
    (screen,) = witness.screens()
    assert -0.8 < screen[:, 1].mean() < 0.7 and np.ptp(screen[:, [0, 2]], axis=0) == pytest.approx([0.4, 0.6], abs=0.15)


def test_a_movie_that_is_shorter_than_it_says_has_the_same_sun(cut, monkeypatch):
    monkeypatch.setattr("passerby.vendor_core.video.plate.SAMPLES", 12)  # far apart, as in long footage
    footage, truth, _ = cut
    _, light = _survey(replace(footage, last=footage.last + 2), SHOT.camera.calibration, truth, None, silent)
    assert light.fall == pytest.approx(SHOT.shadow, abs=0.2)


def test_frames_with_only_numbers_for_names_do_not_replace_another_shots_clips(cut, tmp_path):
    footage, truth, library = cut
    clip = min(library.clips, key=lambda clip: clip.first_frame)
    person = Tracks.from_people([truth[truth.ids.index(clip.person.rpartition("_p")[2])]])
    for frame, picture in footage.read(range(footage.last + 1)):
        write_picture(picture, tmp_path / "north" / f"{frame + 1:04}.png")
    north = cut_clips(open_footage(tmp_path / "north" / "0001.png", SHOT.fps), SHOT.camera, person, tmp_path / "clips")
    south = open_footage(shutil.copytree(tmp_path / "north", tmp_path / "south") / "0001.png", SHOT.fps)
    assert north.clips[0].person.startswith("north_") and not cut_from(north, south)
    assert cut_from(north, open_footage(tmp_path / "north", SHOT.fps)) == list(north.clips)
