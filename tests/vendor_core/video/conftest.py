import pytest

from passerby.tools.synthetic_footage import Shot, film
from passerby.vendor_core.video.automatic import track_everyone
from passerby.vendor_core.video.footage import open_footage


@pytest.fixture(scope="session")
def shot():
    """Hard shadows, drifting light, a shaking camera and a post to walk behind, all at once."""
    return Shot(
        (320, 200), 8, 14, 6, 11, reach=3, people=4, shadow=(0.9, -0.3), cloud=0.15, shake=1.5, post=True, seed=3
    )


@pytest.fixture(scope="session")
def filmed(shot, tmp_path_factory):
    """The footage of that shot, and its true tracks."""
    path = tmp_path_factory.mktemp("video") / "café shot.mp4"
    truth = film(shot, path)
    return open_footage(path), truth


@pytest.fixture(scope="session")
def tracked(shot, filmed):
    return track_everyone(filmed[0], shot.camera.calibration)
