import cv2
import numpy as np
import pytest

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.video.footage import open_footage
from passerby.vendor_core.video.pictures import read_picture, write_picture


def counter(frame):
    """A picture whose brightness tells its frame number."""
    picture = np.random.default_rng(frame).integers(0, 255, (48, 64, 3), dtype=np.uint8)
    picture[:16, :32], picture[:16, 32:] = frame // 20 * 10 + 20, frame % 20 * 10 + 20
    return picture


def number(picture):
    return 20 * round(picture[4:12, 8:24].mean() / 10 - 2) + round(picture[4:12, 40:56].mean() / 10 - 2)


def movie(path, frames, codec="MJPG"):
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*codec), 25, (64, 48))
    for frame in range(frames):
        writer.write(counter(frame))
    writer.release()
    return path


@pytest.mark.parametrize(("name", "codec"), [("a.avi", "MJPG"), ("a.mp4", "mp4v"), ("a.mkv", "mp4v")])
def test_reads_the_frames_asked_for_across_short_and_long_gaps(tmp_path, name, codec):
    footage = open_footage(movie(tmp_path / name, 400, codec))
    assert (footage.size, footage.fps, footage.last) == ((64, 48), 25, 399)
    wanted = [0, 1, 30, 377, 399]
    assert [(frame, number(picture)) for frame, picture in footage.read(wanted)] == [(k, k) for k in wanted]


def test_the_rate_and_the_range_can_be_set(tmp_path):
    footage = open_footage(movie(tmp_path / "a.avi", 30), fps=7)
    assert footage.between(9, 500).seconds == 3
    with pytest.raises(PasserbyError, match="frames 1 to 30"):
        footage.between(40, 50)
    with pytest.raises(PasserbyError, match="frame rate"):
        open_footage(footage.path, fps=float("nan"))


@pytest.mark.parametrize(("name", "codec"), [("a.avi", "MJPG"), ("a.mp4", "mp4v"), ("a.mkv", "mp4v")])
def test_a_truncated_movie_is_named(tmp_path, name, codec):
    path = movie(tmp_path / name, 100, codec)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(PasserbyError, match=f"{name}.*truncated"):
        list(open_footage(path).read(range(100)))


def test_a_sequence_is_found_from_any_image_or_its_folder(tmp_path):
    for frame in range(4):
        write_picture(counter(frame), tmp_path / f"prise été 2_{frame + 8}.png")
    write_picture(counter(50), tmp_path / "other_9.png")
    for path in (tmp_path, tmp_path / "prise été 2_10.png"):
        assert [number(picture) for _, picture in open_footage(path, 10).read(range(4))] == [0, 1, 2, 3]
    with pytest.raises(PasserbyError, match="no frame rate"):
        open_footage(tmp_path)
    (tmp_path / "prise été 2_10.png").unlink()
    with pytest.raises(PasserbyError, match=r"after prise été 2_9\.png is missing"):
        open_footage(tmp_path, 10)


@pytest.mark.parametrize(("name", "message"), [("empty.mp4", "cannot be read"), ("one.png", "not a sequence")])
def test_what_is_not_footage_is_refused(tmp_path, name, message):
    (tmp_path / name).touch()
    with pytest.raises(PasserbyError, match=message):
        open_footage(tmp_path / name, 25)


def test_a_picture_that_would_unpack_to_gigabytes_is_refused_by_its_header(tmp_path):
    write_picture(counter(0), tmp_path / "small.png")
    data = (tmp_path / "small.png").read_bytes()
    (tmp_path / "huge.png").write_bytes(data[:16] + 2 * (30_000).to_bytes(4, "big") + data[24:])
    with pytest.raises(PasserbyError, match=r"huge\.png is 30000 × 30000"):
        read_picture(tmp_path / "huge.png")
    for length in (0, 18, 60):
        (tmp_path / "cut.png").write_bytes(data[:length])
        with pytest.raises(PasserbyError, match=r"cut\.png is truncated"):
            read_picture(tmp_path / "cut.png")
