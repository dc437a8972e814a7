"""A damaged library or registration is read or refused by name, without a crash or a warning."""

from pathlib import Path

import numpy as np
import pytest
from damage import damaged_bytes, damaged_json
from hypothesis import example, given

from passerby.vendor_core.clips.library import MAX_BYTES, read_library
from passerby.vendor_core.clips.registration import read_registration
from passerby.vendor_core.errors import PasserbyError

pytestmark = pytest.mark.filterwarnings("error")
INDEX = (Path(__file__).parents[2] / "stored/format-1-clips/library.json").read_bytes()
POINTS = b"x,y,plate x,plate y\n0,0,0,0\n9,0,18,0\n0,7,0,14\n9,7,18,14"


@given(damaged_json(INDEX) | damaged_bytes(INDEX))
@example(b"[" * 100_000)
def test_a_library(tmp_path_factory, content):
    (path := tmp_path_factory.getbasetemp() / "library.json").write_bytes(content)
    try:
        assert all(np.isfinite(clip.speed) for clip in read_library(path.parent).clips)
    except PasserbyError as error:
        assert path.name in str(error)


def test_too_large_an_index_is_refused_unread(tmp_path):
    with (tmp_path / "library.json").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(PasserbyError, match="larger than 128 MB"):
        read_library(tmp_path)


@given(damaged_bytes(POINTS))
@example(POINTS.replace(b"14", b"1e308"))
def test_a_registration(tmp_path_factory, content):
    (path := tmp_path_factory.getbasetemp() / "points.csv").write_bytes(content)
    try:
        assert np.isfinite(read_registration(path)).all()
    except PasserbyError as error:
        assert path.name in str(error)


def test_points_may_stand_under_a_header(tmp_path):
    (tmp_path / "points.csv").write_bytes(POINTS)
    assert read_registration(tmp_path / "points.csv") == pytest.approx(np.diag([2, 2, 1]), abs=1e-5)
