"""A damaged file of any format is read or refused by name. It never crashes, and never warns."""

import numpy as np
import pytest
from damage import damaged_bytes
from hypothesis import given
from track_files import IN_PIXELS, TEXT_FORMATS, WALK, text_of, write_jupedsim

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.tracks import ReadOptions, Tracks, read_tracks, write_tracks

pytestmark = pytest.mark.filterwarnings("error")


def whole(form, folder):
    if form == "jupedsim":
        return write_jupedsim(folder / "whole").read_bytes()
    if form == "npz":
        rows = np.array(WALK)
        write_tracks(Tracks.from_rows(rows[:, 0].astype(int), rows[:, 1] / 25, rows[:, 2:]), folder / "whole.npz")
        return (folder / "whole.npz").read_bytes()
    return text_of(form).encode()


def read_or_refused(path, **options):
    try:
        tracks = read_tracks(path, ReadOptions(**options)).tracks
    except PasserbyError as error:
        assert path.name in str(error)
    else:
        assert len(tracks) and np.isfinite(tracks.xy).all() and np.isfinite(tracks.time).all()
        assert (tracks.intervals > 0).all()


@pytest.mark.parametrize("form", [*TEXT_FORMATS, "jupedsim", "npz"])
def test_any_damage(tmp_path, form):
    data, path = whole(form, tmp_path), tmp_path / f"damaged.{form}"

    @given(damaged_bytes(data))
    def check(damaged):
        path.write_bytes(damaged)
        read_or_refused(path, scale=0.01 if form in IN_PIXELS else None)

    check()


@pytest.mark.parametrize(
    "content",
    [
        text_of("trajnet").replace('"p": 3', '"p": "\\ud800"'),  # half a character
        text_of("trajnet") + '{"track": {"f": 1e-320, "p": 1, "x": 9, "y": 9}}',  # a speed that overflows
        "id,time,x,y,z\n1,0,0,0,1e308\n1,1,1,0,0\n",  # a number that overflows when it is rounded
    ],
    ids=range(3),
)
def test_what_fuzzing_found_can_be_summed_up_and_written(read, tmp_path, content):
    reading = read(content)
    assert b"median speed" in reading.summary.encode()
    write_tracks(reading.tracks, tmp_path / "out.csv")
    assert read_tracks(tmp_path / "out.csv").tracks.ids == reading.tracks.ids


@pytest.mark.parametrize(
    "change", [{"extra_class": [b"\xff", b"a"]}, {"version": [1, 1]}, {"x": [1j, 2j]}, {"id": [[1], [1]]}], ids=str
)
def test_an_archive_of_odd_arrays_is_refused(tmp_path, change):
    np.savez(tmp_path / "odd.npz", **{"id": [1, 1], "time": [0, 1], "x": [0, 1], "y": [0, 0]} | change)
    with pytest.raises(PasserbyError, match=r"odd\.npz must hold"):
        read_tracks(tmp_path / "odd.npz")
