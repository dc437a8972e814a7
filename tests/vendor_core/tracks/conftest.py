import pytest

from passerby.vendor_core.tracks import ReadOptions, read_tracks


@pytest.fixture
def read(tmp_path):
    """Saves text or bytes, and reads that file."""

    def read(content, name="tracks.txt", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_tracks(tmp_path / name, ReadOptions(**options))

    return read
