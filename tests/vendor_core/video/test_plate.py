from dataclasses import replace

import cv2
import numpy as np
import pytest

from passerby.tools.synthetic_footage import film
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.video import foreground
from passerby.vendor_core.video.footage import open_footage
from passerby.vendor_core.video.plate import clean_plate, median_plate


def test_the_plate_is_clean_where_people_cover_it_most_of_the_time_and_the_light_drifts():
    random = np.random.default_rng(0)
    empty = cv2.resize(random.integers(90, 170, (12, 16, 3), dtype=np.uint8), (160, 120))
    samples = []
    for index, light in enumerate(np.linspace(0.75, 1.25, 21)):
        picture = empty.copy()
        if index % 3:
            picture[40:80, 70:85] = random.integers(0, 80, 3)
        samples.append((picture * light).astype(np.uint8))
    assert np.abs(np.median(samples, axis=0) - empty).max() > 40
    assert np.abs(median_plate(samples).picture.astype(int) - empty).max() < 10


@pytest.mark.parametrize("seconds", [120, 5], ids=["one plate", "a plate for each stretch"])
def test_shake_light_and_shadows_are_not_foreground(filmed, tracked, monkeypatch, seconds):
    monkeypatch.setattr(foreground, "PLATE_SECONDS", seconds)
    (footage, truth), survey, on, off = filmed, tracked.survey, 0, 0
    for frame, found in survey.foregrounds(footage.spread(12)):
        bodies = np.zeros(found.shape, np.uint8)
        for box in survey.figure.boxes(truth.xy[np.isclose(truth.time, frame / footage.fps)]) + np.array(
            [-6, -4, 6, 4]
        ):
            cv2.rectangle(bodies, box[:2].astype(int), box[2:].astype(int), 1, -1)
        inside = bodies.ravel()[found.index[found.sure(survey.kind_odds)]]
        on, off = on + inside.sum(), off + (inside == 0).sum()
    assert on > 5000 and off < 0.15 * on


@pytest.mark.parametrize("pan", [8, 400], ids=["slow", "whip"])
def test_a_moving_camera_is_refused(shot, tmp_path, pan):
    film(replace(shot, seconds=3, pan=pan), tmp_path / "pan.mp4")
    with pytest.raises(PasserbyError, match=r"The camera moves in pan\.mp4"):
        clean_plate(open_footage(tmp_path / "pan.mp4"))
