import pytest
from track_files import TO_GROUND, WALK, assert_holds

from passerby.vendor_core.errors import CancelledError, PasserbyError
from passerby.vendor_core.tracks import ReadOptions, read_tracks


def fill(folder, header, row, name="{p}.csv"):
    for person in (1, 2, 3):
        rows = (row.format(p=p, f=f, t=f / 25, x=x, y=y, u=100 * x, v=100 * y) for p, f, x, y in WALK if p == person)
        (folder / name.format(p=person)).write_text(header + "\n".join(rows))
    return folder


@pytest.mark.parametrize(
    ("header", "row", "name", "options"),
    [
        ("time,x,y\n", "{t},{x},{y}", "{p}.csv", {}),
        ("Y;X;Frame\n", "{y};{x};{f}", "{p}.CSV", {}),
        ("", "{f} {x} {y}", "{p}.txt", {}),
        ("id,time,x,y\n", "{p},{t},{x},{y}", "walker {p}.csv", {}),  # ids of their own
        ("id,time,x,y\n", "0,{t},{x},{y}", "{p}.csv", {}),  # and ids that are all the same
        ("", "{f} {p} {x} {y}", "p{p}.dat", {}),
        ("", "{x} {y} 1.7 {t}", "{p}.txt", {"columns": {"x": 1, "y": 2, "time": 4}}),
    ],
)
def test_a_file_for_each_person(tmp_path, header, row, name, options):
    assert_holds(read_tracks(fill(tmp_path, header, row, name), ReadOptions(**options)).tracks)


def test_grand_central_has_a_number_a_line_and_its_homography_beside(tmp_path):
    (tmp_path / "ground.txt").write_text(TO_GROUND)
    fill(tmp_path, "", "{u:.0f}\n{v:.0f}\n{f}", "{p}.txt")
    assert_holds(read_tracks(tmp_path, ReadOptions(homography=tmp_path / "ground.txt")).tracks)


def test_other_files_are_passed_over_and_named(tmp_path):
    fill(tmp_path, "", "{f} {x} {y}")
    others = {"H.txt": TO_GROUND, "notes.txt": "Filmed in May", ".4.csv": "0 0 0", "4.csv": "", "a.png": "\0"}
    for name, content in others.items():
        (tmp_path / name).write_text(content)
    reading = read_tracks(tmp_path)
    assert_holds(reading.tracks)
    assert "Passed over 4.csv, H.txt, notes.txt" in reading.notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("frame,x,y\n0,0,0\n1,1,1", "seconds in 1.csv, but frames in 4.csv"),
        ("time,x_cm,y_cm\n0,0,0\n1,1,1", "not stated in 1.csv, but cm in 4.csv"),
        ("id,time,x,y\n1,0,0,0\n2,0,1,1", "4.csv holds 2 people"),
        ("time,x,y\n0,0,0\n1,east,1", "4.csv, line 3"),
    ],
)
def test_a_file_that_does_not_fit_is_named(tmp_path, content, message):
    (fill(tmp_path, "time,x,y\n", "{t},{x},{y}") / "4.csv").write_text(content)
    with pytest.raises(PasserbyError, match=message):
        read_tracks(tmp_path)


def test_an_empty_folder_and_a_lone_file_say_what_is_needed(tmp_path):
    with pytest.raises(PasserbyError, match="a folder needs"):
        read_tracks(tmp_path)
    with pytest.raises(PasserbyError, match="read their folder"):
        read_tracks(fill(tmp_path, "time,x,y\n", "{t},{x},{y}") / "1.csv")


def test_reading_reports_progress_and_can_be_stopped(tmp_path):
    def stop(done, what):
        if done > 0:
            raise CancelledError

    with pytest.raises(CancelledError):
        read_tracks(fill(tmp_path, "time,x,y\n", "{t},{x},{y}"), progress=stop)
