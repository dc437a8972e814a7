import numpy as np
import pytest

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.tracks import ReadOptions, read_tracks
from passerby.vendor_core.tracks.formats import mot
from passerby.vendor_core.tracks.source import Source


def write(folder, *endings):
    """One person for each ending of a line, each walking 5 px a frame."""
    folder.mkdir(exist_ok=True)
    lines = (f"{f},{k},{95 + 5 * f},50,20,60,{end}" for f in (1, 2, 3) for k, end in enumerate(endings, 1))
    (folder / "boxes.txt").write_text("\n".join(lines))
    np.savetxt(folder / "H.txt", np.diag([0.02, 0.02, 1]))
    return folder / "boxes.txt"


def test_boxes_stand_on_their_lower_edge_and_frame_1_is_time_0(tmp_path):
    path = write(tmp_path, "0.9,-1,-1,-1")
    reading = read_tracks(path, ReadOptions(fps=10, homography=tmp_path / "H.txt"))
    assert reading.format == "mot" and reading.tracks.time.tolist() == [0, 0.1, 0.2]
    assert reading.tracks.xy[0] == pytest.approx([2.2, 2.2])
    with pytest.raises(PasserbyError, match="homography"):
        read_tracks(path)


def test_only_people_are_kept_and_the_sequence_gives_the_rate(tmp_path):
    path = write(tmp_path / "gt", "1,1,0.8", "0,3,1.0")
    (tmp_path / "seqinfo.ini").write_text("[Sequence]\nframeRate=20\n")
    tracks = read_tracks(path, ReadOptions(homography=path.with_name("H.txt"))).tracks
    assert tracks.ids == ("1",) and tracks.end == 0.1


def test_detections_without_identities_are_refused(tmp_path):
    (tmp_path / "det.txt").write_text("1,-1,5,5,20,60,0.9,-1,-1,-1\n2,-1,6,5,20,60,0.9,-1,-1,-1")
    with pytest.raises(PasserbyError, match="without identities"):
        read_tracks(tmp_path / "det.txt")


def test_other_files_of_ten_columns_are_not_taken_for_it(tmp_path):
    (tmp_path / "drone.txt").write_text('0 5 5 20 60 0 0 0 0 "Biker"\n0 6 5 21 60 1 0 0 1 "Biker"')
    assert not mot.recognise(Source(tmp_path / "drone.txt"))


def test_ground_positions_are_used_where_the_file_has_them(data):
    folder = data / "video" / "pets09_s2l1"
    given = read_tracks(folder / "gt.txt", ReadOptions(fps=7)).tracks
    assert len(given) == 19 and 0.8 < np.median(given.speeds()) < 1.3
