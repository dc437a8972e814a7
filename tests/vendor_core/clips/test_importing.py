import json
import shutil
import weakref
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest

from passerby.tools.synthetic_clips import puppet
from passerby.tools.synthetic_footage import Shot, film
from passerby.vendor_core.clips import Library, read_library
from passerby.vendor_core.clips.importing import Source, _longest_run, add_clips
from passerby.vendor_core.clips.library import write_library
from passerby.vendor_core.clips.model import Cell
from passerby.vendor_core.clips.pictures import read_frames
from passerby.vendor_core.clips.registration import read_registration, register
from passerby.vendor_core.clips.sheets import make_sheet
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.tracks.homography import project
from passerby.vendor_core.video.footage import Footage, open_footage
from passerby.vendor_core.video.pictures import write_picture
from passerby.vendor_core.video.plate import clean_plate

STUDIO = Cell.around(2.0, -0.2, 2.1, 60)


def sequence(folder, step=6, screen=None, frames=20):
    """Someone who walks `step` pixels to the right on each frame."""
    for k in range(frames):
        picture = np.roll(puppet(k / 12, cell=STUDIO), step * (k - 10), axis=1)
        if screen:
            alpha, light = picture[..., 3:] / 255, np.linspace(0.6, 1, STUDIO.width)[:, None]
            picture = (picture[..., :3] * alpha + np.multiply(screen, light) * (1 - alpha)).astype(np.uint8)
        write_picture(picture, folder / f"walk.{k:03d}.png")
    return folder / "walk.000.png"


def test_a_matted_sequence_keeps_its_pixels_and_gets_a_track(tmp_path):
    library = add_clips(Source(sequence(tmp_path), 12), tmp_path / "clips")
    (clip,), source = library.clips, puppet(4 / 12, cell=STUDIO)
    assert (clip.name, clip.period) == ("walk", 12)
    assert [clip.speed, clip.heading, clip.height] == pytest.approx([1.2, -np.pi / 2, 1.72], rel=0.05)
    (frame,) = read_frames(library, clip, range(4, 5))
    assert np.array_equal(frame[frame[..., 3] > 0], source[source[..., 3] > 0])
    lowest = clip.cell.v[(frame[..., 3] > 127).any(axis=1)].min()
    assert abs(lowest) < 0.04
    again = add_clips(Source(sequence(tmp_path, 0), 12, speed=1.5, heading=0), tmp_path / "clips").clips
    assert [each.name for each in again] == ["walk", "walk-2"] and again[1].stride == pytest.approx([0, 1.5])


@pytest.mark.parametrize("screen", [(50, 200, 40), (220, 80, 30)])
def test_a_screen_is_keyed_out_with_no_spill(tmp_path, screen):
    library = add_clips(Source(sequence(tmp_path, 0, screen), 12), tmp_path / "clips")
    (clip,), source = library.clips, puppet(3 / 12, cell=STUDIO)
    (frame,) = read_frames(library, clip, range(3, 4))
    assert not clip.moving and frame[..., 3].sum() == pytest.approx(source[..., 3].sum(), rel=0.06)
    shown, channel = frame[frame[..., 3] > 25, :3].astype(int), int(np.argmax(screen))
    assert (shown[:, channel] - np.delete(shown, channel, axis=1).max(axis=1)).max() < 35


def test_a_zoomed_view_is_registered_and_its_people_stand_in_the_plates_ground(tmp_path):
    shot = Shot((720, 400), 8, 3.5, 4, 9, focal=0.8, reach=1.5, people=2.5, seed=2)
    truth, to_view = film(shot, tmp_path / "full.mp4"), np.array([[1, 0, -170], [0, 1, -50], [0, 0, 1.0]])
    full = open_footage(tmp_path / "full.mp4")
    for frame, picture in full.read(range(28)):
        write_picture(picture[50:290, 170:550], tmp_path / "zoom" / f"{frame}.png")
    wide = Shot((480, 266), 8, 5, 4, 9, focal=0.8).camera
    plate = cv2.resize(clean_plate(full.between(0, 27)), None, fx=2 / 3, fy=2 / 3, interpolation=cv2.INTER_AREA)[:266]
    write_picture(plate, tmp_path / "clips" / "plate.png")
    write_library(Library(tmp_path / "clips", (), wide, "plate.png"))
    corners = np.array([[0.0, 0], [379, 0], [0, 239], [379, 239]])
    on_plate = (project(np.linalg.inv(to_view), corners) + 0.5) / 1.5 - 0.5
    assert project(register(picture[50:290, 170:550], plate, "zoom"), corners) == pytest.approx(on_plate, abs=2)
    np.savetxt(tmp_path / "points.txt", np.hstack([corners, on_plate]))
    assert project(read_registration(tmp_path / "points.txt"), corners) == pytest.approx(on_plate, abs=0.01)
    with pytest.raises(PasserbyError, match="could not be matched"):
        register(np.full((99, 99, 3), 90, np.uint8), plate, "zoom")

    for clip in add_clips(Source(tmp_path / "zoom", 8, zoomed=True), tmp_path / "clips").usable():
        time = (clip.first_frame + np.arange(len(clip.track))) / 8
        assert min(np.linalg.norm(clip.track - person.at(time), axis=1).mean() for person in truth) < 0.3
        assert clip.height == pytest.approx(1.72, abs=0.2)


def test_a_matted_view_of_the_set_gets_its_track_from_the_feet(tmp_path):
    camera = Shot((640, 360), altitude=3, distance=12).camera
    write_picture(np.zeros((360, 640, 3), np.uint8), tmp_path / "clips" / "plate.png")
    write_library(Library(tmp_path / "clips", (), camera, "plate.png"))
    foot, scale = camera.calibration.to_image(np.array([1.0, 0])), camera.focal / np.hypot(12, 3) / STUDIO.scale
    offset = foot - scale * np.array([STUDIO.width / 2, STUDIO.ground])
    np.savetxt(tmp_path / "H.txt", [[scale, 0, offset[0]], [0, scale, offset[1]], [0, 0, 1]])
    (clip,) = add_clips(
        Source(sequence(tmp_path), 12, zoomed=True, homography=tmp_path / "H.txt"), tmp_path / "clips"
    ).clips
    assert clip.track[10] == pytest.approx([1, 0], abs=0.2) and clip.stride == pytest.approx([1.2, 0], abs=0.1)
    assert clip.height == pytest.approx(1.72, abs=0.1)


def test_footage_that_gives_no_clip_says_why_and_leaves_nothing(tmp_path):
    with pytest.raises(PasserbyError, match="neither alpha nor a green or blue screen"):
        add_clips(Source(sequence(tmp_path, screen=(90, 90, 90), frames=3), 12), tmp_path / "clips")
    with pytest.raises(PasserbyError, match="no plate to register"):
        add_clips(Source(tmp_path, 12, zoomed=True), tmp_path / "clips")
    sequence(tmp_path, frames=5).with_name("walk.002.png").unlink()
    with pytest.raises(PasserbyError, match=r"after walk\.001\.png is missing"):
        add_clips(Source(tmp_path, 12), tmp_path / "clips")
    assert not (tmp_path / "clips").exists()


def test_the_stored_library_opens_and_a_bad_one_is_named(root, tmp_path):
    folder = shutil.copytree(root / "tests" / "stored" / "format-1-clips", tmp_path / "clips")
    library, index = read_library(folder), folder / "library.json"
    assert library.clips[0].speed == pytest.approx(1.2) and make_sheet(library, library.clips[0]).picture
    (folder / "walker" / "0003.png").unlink()
    with pytest.raises(PasserbyError, match='Frame 3 of the clip "walker" is missing'):
        make_sheet(library, library.clips[0])
    data = json.loads(index.read_text())
    camera = {"size": [9, 9], "focal": 9, "centre": [4, 4], "rotation": np.eye(3).tolist(), "position": [0, 0, 1]}
    for change, message in (
        ({"version": 2}, "newer Passerby"),
        ({"clips": [data["clips"][0] | {"name": "../walker"}]}, "damaged"),
        ({"clips": [data["clips"][0] | {"loop": [2, 99]}]}, "must lie within"),
        ({"clips": []}, "no usable clip"),
        ({"clips": [data["clips"][0] | {"fps": 1e6}]}, "damaged"),
        ({"clips": [data["clips"][0] | {"jump": 1e6}]}, "damaged"),
        ({"clips": [data["clips"][0] | {"cell": data["clips"][0]["cell"] | {"scale": 1e300}}]}, "damaged"),
        ({"camera": camera | {"focal": 0}}, "damaged"),
        ({"camera": camera | {"rotation": [[0] * 3] * 3}}, "damaged"),
    ):
        index.write_text(json.dumps(data | change))
        with pytest.raises(PasserbyError, match=message):
            read_library(folder).usable()


def test_names_that_look_like_arrays_are_stored_as_they_are(root, tmp_path):
    (clip,), odd = read_library(root / "tests" / "stored" / "format-1-clips").clips, 'take "[1 - 2]" \\'
    write_library(Library(tmp_path, (replace(clip, source=odd, person="[3, 4]"),)))
    (again,) = read_library(tmp_path).clips
    assert (again.source, again.person) == (odd, "[3, 4]") and np.array_equal(again.track, clip.track)


@pytest.mark.parametrize(
    "text",
    ["0,5;0,5;1,0;1,0\n9,5;0,5;19,0;1,0\n0,5;7,5;1,0;15,0\n9,5;7,5;19,0;15,0", "2,0 0,0 0,0\n0,0 2,0 0,0\n0 0 1,0",
     "0,0,0,0\n9,0,18,0\n0,7,0,14\n9,7,18,14", "0,0 0,0\n9,0 18,0\n0,7 0,14\n9,7 18,14", "2,0,0\n0,2,0\n0,0,1"],
)  # fmt: skip
def test_a_registration_may_have_decimal_commas(tmp_path, text):
    (tmp_path / "H.txt").write_text(text)
    assert project(read_registration(tmp_path / "H.txt"), np.array([3.0, 4])) == pytest.approx([6, 8])


def test_of_long_footage_only_as_much_as_a_clip_holds_is_in_memory():
    footage, alive, most = Footage(Path("long.mp4"), (9, 9), 1, 0, 99), weakref.WeakValueDictionary(), []

    def crops():
        for number in range(100):
            alive[number] = picture = np.full(1, number)
            most.append(len(alive))
            yield None if number in (2, 30, 90) else (picture, np.zeros(2))

    first, run = _longest_run(crops(), footage)
    assert first == 31 and [picture[0] for picture, _ in run] == list(range(31, 51)) and max(most) <= 42
