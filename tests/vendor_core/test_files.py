import errno
import os

import numpy as np
import pytest

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.files import atomic_path, read_arrays


def test_a_file_is_on_the_disk_before_it_takes_the_name(tmp_path, monkeypatch):
    path, flushed = tmp_path / "a.csv", []
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", lambda descriptor: flushed.append((os.fstat(descriptor).st_ino, path.read_text())))
    with atomic_path(path) as temporary:
        temporary.write_text("new")
    assert flushed[0] == (path.stat().st_ino, "old") and path.read_text() == "new"


def test_a_disk_that_fills_at_the_last_moment_leaves_the_earlier_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "a.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(PasserbyError, match="No space"), atomic_path(tmp_path / "a.csv") as temporary:
        temporary.write_text("new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_folder_is_not_written_over(tmp_path):
    with pytest.raises(PasserbyError, match="is a folder"), atomic_path(tmp_path):
        pass


@pytest.mark.parametrize("code", [0xD800, 0x110000])
def test_an_archive_whose_text_is_no_text_is_refused(tmp_path, code):
    np.savez(tmp_path / "a.npz", names=np.array([code], "u4").view("U1"))
    with pytest.raises(PasserbyError, match="damaged"):
        read_arrays(tmp_path / "a.npz", "an archive")
    np.savez(tmp_path / "a.npz", names=np.array("Ｚoë 🚶", ">U5"))
    assert read_arrays(tmp_path / "a.npz", "an archive")["names"] == "Ｚoë 🚶"
