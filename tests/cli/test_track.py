import subprocess
import sys

import numpy as np
import pytest

from passerby.cli import main
from passerby.sample_scenes.sample_video import HOMOGRAPHY, MOVIE, TRUTH
from passerby.tools.synthetic_footage import Shot, film
from passerby.vendor_core.tracks import read_tracks
from passerby.vendor_core.video.pictures import read_picture


def test_track_writes_tracks_on_the_given_clock_and_an_overlay(tmp_path):
    np.savetxt(tmp_path / "H.txt", np.loadtxt(HOMOGRAPHY)[:, [1, 0, 2]])
    flags = ["--homography", tmp_path / "H.txt", "--swap-axes", "--fps", 10, "--frames", 13, 43]
    outputs = ["-o", tmp_path / "out.csv", "--overlay", tmp_path / "out.png"]
    assert main([str(word) for word in ("track", MOVIE, *flags, *outputs)]) == 0
    tracks, truth = read_tracks(tmp_path / "out.csv").tracks, read_tracks(TRUTH).tracks.between(2, 2)
    assert (tracks.start, tracks.end) == pytest.approx((1.2, 4.2))
    assert np.median(np.linalg.norm(tracks.between(2.39, 2.41).xy[:, None] - truth.xy, axis=2).min(axis=1)) < 0.3
    blue, green, red = read_picture(tmp_path / "out.png").astype(int).T
    assert (np.minimum(blue, red) > green + 100).sum() > 100  # the tracks are magenta


def test_a_truncated_video_gets_one_line_with_no_noise_from_the_decoder(root, tmp_path):
    path = tmp_path / "cut.avi"
    film(Shot((160, 90), seconds=2), path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    script = f"import importlib, sys; sys.exit(importlib.import_module({root.name!r} + '.cli').main())"
    words = [sys.executable, "-c", script, "track", path, "--homography", HOMOGRAPHY, "-o", tmp_path / "out.csv"]
    done = subprocess.run(words, capture_output=True, text=True, cwd=root.parent)
    assert done.returncode == 2 and len(done.stderr.splitlines()) == 1 and "cut.avi is truncated" in done.stderr
    assert not (tmp_path / "out.csv").exists()
