import numpy as np
import pytest

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.tracks import ReadOptions, Tracks, read_tracks, write_tracks

CLEAN = "id,time,x,y\n1,0,0,2\n1,0.5,0.6,2\n1,1,1.2,2.25\n2,0.5,5,5\n2,1,4.5,5\n"


def walkers(step, row="{frame} {person} {x} {y}", scale=1.0):
    """Three people who go 0.5 m between samples."""
    rows = (
        row.format(frame=1 + k * step, person=person, x=0.5 * k * scale, y=3 * person * scale)
        for k in range(12)
        for person in (1, 2, 3)
    )
    return "\n".join(rows)


@pytest.mark.parametrize(
    ("file", "options", "form", "people", "speed"),
    [
        ("zara01/obsmat.txt", {}, "obsmat", 148, 1.19),
        ("eth/obsmat.txt", {}, "obsmat", 360, 1.47),
        ("benchmark/biwi_eth.txt", {"fps": 25}, "frame-id-x-y", 360, 2.45),
        ("juelich/uo-050-180-180.txt", {"unit": "cm"}, "juelich", 61, 1.39),
        ("juelich/corner.txt", {}, "juelich", 137, 1.14),
    ],
)
def test_public_files(data, file, options, form, people, speed):
    reading = read_tracks(data / "tracks" / file, ReadOptions(**options))
    assert (reading.format, len(reading.tracks)) == (form, people)
    assert np.median(reading.tracks.speeds()) == pytest.approx(speed, abs=0.03)


def test_splines_need_a_homography_and_then_match_the_obsmat(data):
    folder = data / "tracks/zara01"
    with pytest.raises(PasserbyError, match="homography"):
        read_tracks(folder / "annotation.vsp")
    splines = read_tracks(folder / "annotation.vsp", ReadOptions(homography=folder / "H.txt")).tracks
    samples = read_tracks(folder / "obsmat.txt").tracks
    lengths = [[np.linalg.norm(track.xy[-1] - track.xy[0]) for track in tracks] for tracks in (splines, samples)]
    assert len(splines) == 148
    assert np.corrcoef(lengths)[0, 1] > 0.9  # the two files differ in axes and scale


@pytest.mark.parametrize(("step", "fps"), [(6, 15), (10, 25)])
def test_a_missing_rate_is_shown_as_an_assumption(read, step, fps):
    summary = read(walkers(step)).summary
    assert f"Assumed {fps} fps, with a sample every {step} frames" in summary
    assert "1.25 m/s" in summary
    given_rate = read(walkers(step), fps=10)
    assert given_rate.tracks[0].time[1] == pytest.approx((1 + step) / 10)
    assert not given_rate.notes


def test_the_order_of_id_and_frame_is_found(read):
    reading = read(walkers(10, "{person} {frame} {x} {y}"), fps=25)
    assert (reading.format, len(reading.tracks)) == ("juelich", 3)


def test_a_unit_is_never_taken_silently(read):
    with pytest.raises(PasserbyError, match="probably in cm"):
        read(walkers(10, scale=100))
    stated = "# minimum commitment; positions in mm\n" + walkers(10, scale=1000)
    assert read(stated).tracks.speeds() == pytest.approx(1.25)
    with pytest.raises(PasserbyError, match="says that it is in mm"):
        read(stated, unit="cm")
    assert "probably in m" in read(walkers(10), unit="mm").summary


def test_a_homography_for_rows_and_columns_takes_one_switch(read, tmp_path):
    (tmp_path / "H.txt").write_text("0 2 0\n1 0 0\n0 0 1")
    tracks = read(CLEAN, homography=tmp_path / "H.txt", swap_axes=True).tracks
    assert tracks[1].xy[0] == pytest.approx([10, 5])


def test_further_columns_are_kept_and_classes_filter(read):
    content = "id,time,x,y,z,class\n1,0,0,0,1.7,Pedestrian\n1,1,1,0,1.7,Pedestrian\n2,0,0,3,1,Bike\n2,1,4,3,1,Bike\n"
    assert "z, class" in read(content).summary
    tracks = read(content, classes=("pedestrian",)).tracks
    assert (tracks.ids, tracks.extra["z"].tolist()) == (("1",), [1.7, 1.7])


def test_missing_and_repeated_rows_are_counted(read):
    reading = read(CLEAN + "2,1,9,9\n2,1.5,NaN,5\n2,2,,\n")
    assert len(reading.tracks.time) == 5
    assert reading.notes == (
        "Left out 2 rows with a missing value",
        "Left out 1 row repeating a person's moment, 1 at another place than the first row, which counts",
    )


def test_gaps_strays_and_spreadsheet_errors_are_counted(read):
    reading = read(CLEAN + "1,3,3,2\n1,3,3,2\n2,2,3.4e38,5\n#N/A,2,1,1\n2,#DIV/0!,1,1\n")
    assert reading.tracks[0].at(2) == pytest.approx([2.1, 2.125])
    assert reading.notes == (
        "Left out 2 rows with a missing value",
        "Left out 1 row over 100,000 km from the origin",
        "Left out 1 row repeating a person's moment",
        "Bridged 1 gap of up to 2 s with straight lines",
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no tracks"),
        (b"\x89PNG\0\0", "not a text file"),
        ("id,time,x\n1,0,0\n", "no column called y"),
        (CLEAN + "2,2,east,5\n", "line 7, column 3: 'east'"),
        ("about " + walkers(10).replace(" ", "\t"), "line 1"),
        (walkers(10) + "\n121 1 6", "line 37: 3 columns"),
        (CLEAN.partition("\n")[2], "add the header"),
        ("2 - the number of splines\n2 - points\n1 2 3 4\n", "cut short"),
    ],
)
def test_bad_files_get_a_message_that_names_the_cause(read, content, message):
    with pytest.raises(PasserbyError, match=message):
        read(content)


@pytest.mark.parametrize("suffix", [".csv", ".npz"])
def test_writing_and_reading_lose_nothing_and_text_stays_text(tmp_path, suffix):
    ids = ["=1+1", "Zoë, the elder", "-3", "'@home", "007"]
    extra = {"group": np.array(["+a", "+a", "", "", "2"] * 2), "facing": np.array([np.nan, 1.5] * 5)}
    tracks = Tracks.from_rows(ids * 2, np.repeat([0, 10], 5), np.arange(20.0), extra)
    write_tracks(tracks, tmp_path / f"é é{suffix}")
    again = read_tracks(tmp_path / f"é é{suffix}").tracks
    assert again.ids == tracks.ids
    np.testing.assert_equal((again.xy, dict(again.extra)), (tracks.xy, dict(tracks.extra)))
    if suffix == ".csv":
        assert "\n'=1+1,0.0," in (tmp_path / "é é.csv").read_text(encoding="utf-8")
