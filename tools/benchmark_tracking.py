"""Measure tracking and calibration: `python -m passerby.tools.benchmark_tracking PART...`. Needs motmetrics."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import motmetrics
import numpy as np
from scipy.spatial.distance import pdist

from ..vendor_core.arrays import Floats
from ..vendor_core.tracks import ReadOptions, Track, Tracks, read_tracks
from ..vendor_core.tracks.homography import project, read_homography
from ..vendor_core.video.automatic import track_everyone
from ..vendor_core.video.calibrate import exact_calibration, from_people
from ..vendor_core.video.camera import Camera, rescaling
from ..vendor_core.video.footage import Footage, open_footage
from ..vendor_core.video.keyframed import track_between
from ..vendor_core.video.self_calibration import from_footage
from ..vendor_core.video.survey import survey
from .synthetic_footage import Shot, film

ROOT = Path(__file__).resolve().parents[1]
PETS = Path(os.environ.get("PASSERBY_DATA", ROOT.parent / "shared" / "data")) / "video" / "pets09_s2l1"
PETS_FPS = 7
MATCH = 1.0  # m
KEY_SECONDS = 10

# No default was chosen on these seeds.
SHOTS = {
    "low sun, cloud, post": Shot((640, 360), 25, 20, 7, 15, shadow=(-1.1, -0.5), cloud=0.25, post=True, seed=201),
    "large people, shake": Shot((960, 540), 25, 20, 4.5, 9, 1.2, reach=2.5, people=4, shake=4, seed=202),
    "eye level": Shot((640, 480), 25, 20, 2.2, 12, 1.8, reach=3.5, people=5, shadow=(0.2, 0.1), seed=203),
    "overhead": Shot((640, 480), 15, 20, 16, 2, 1.1, reach=4, people=10, shadow=(-0.3, 0.4), seed=204),
    "busy": Shot((960, 540), 30, 12, 11, 20, reach=7, people=22, seed=205),
}  # fmt: skip


@dataclass(frozen=True)
class Case:
    name: str
    footage: Footage
    homography: Floats
    truth: Tracks


def scores(found: Tracks, truth: Tracks, fps: float) -> tuple[float, float]:
    """MOTA and IDF1 on the ground, over the frames for which there is truth."""
    accumulator = motmetrics.MOTAccumulator(auto_id=True)
    ours, theirs, our_ids, their_ids = (
        np.round(found.time * fps),
        np.round(truth.time * fps),
        found.person,
        truth.person,
    )
    for frame in np.unique(theirs):
        gaps = np.linalg.norm(truth.xy[theirs == frame, None] - found.xy[ours == frame], axis=2)
        accumulator.update(their_ids[theirs == frame], our_ids[ours == frame], np.where(gaps > MATCH, np.nan, gaps))
    mota, idf1 = motmetrics.metrics.create().compute(accumulator, metrics=["mota", "idf1"]).iloc[0]
    return mota, idf1


def distance_errors(camera: Camera, homography: Floats, truth: Tracks) -> Floats:
    """The relative error of each distance of 2 m or more between spots where people walked."""
    spots = truth.xy[:: max(1, len(truth.xy) // 150)]
    real, found = pdist(spots), pdist(camera.calibration.to_ground(project(np.linalg.inv(homography), spots)))
    return np.abs(found[real > 2] / real[real > 2] - 1)


def pets() -> Case:
    truth = read_tracks(PETS / "gt.txt", ReadOptions("mot", PETS_FPS)).tracks
    return Case("PETS", open_footage(PETS / "vtest.avi", PETS_FPS), read_homography(PETS / "H.txt"), truth)


def sample() -> Case:
    folder = ROOT / "sample_scenes"
    footage = open_footage(folder / "plaza.mp4")
    truth = read_tracks(folder / "plaza_tracks.csv").tracks.between(0, footage.last / footage.fps)
    return Case("sample", footage, read_homography(folder / "plaza_homography.txt"), truth)


def drawn(folder: Path) -> Iterator[Case]:
    for name, shot in SHOTS.items():
        truth = film(shot, folder / "shot.mp4")
        yield Case(name, open_footage(folder / "shot.mp4"), shot.camera.calibration.homography, truth)


def pets_enlarged(folder: Path) -> Case:
    """The last 30 s at three times the size and 28 fps, in a light that dims to half and turns warm."""
    case, path, repeat = pets(), folder / "large.mp4", 4
    tail, size = case.footage.between(585, 794), (2304, 1728)
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"mp4v"), PETS_FPS * repeat, size)
    for frame, picture in tail.read(range(tail.first, tail.last + 1)):
        light = 1 - np.array([0.6, 0.5, 0.4]) * (frame - tail.first) / (tail.last - tail.first)
        large = cv2.resize((picture * light).astype(np.uint8), size)
        for _ in range(repeat):
            writer.write(large)
    writer.release()
    start = tail.first / PETS_FPS
    truth = Tracks.from_people(Track(t.id, t.time - start, t.xy) for t in case.truth.between(start - 0.01, np.inf))
    return Case("PETS enlarged", open_footage(path), case.homography @ rescaling(size, tail.size), truth)


def automatic(case: Case) -> None:
    footage, began, worked = case.footage, time.perf_counter(), time.process_time()
    tracks = track_everyone(footage, exact_calibration(case.homography, footage.size)).tracks
    took = (
        f"{time.perf_counter() - began:.0f} s ({time.process_time() - worked:.0f} s of CPU) for {footage.seconds:.0f} s"
    )
    mota, idf1 = scores(tracks, case.truth, footage.fps)
    print(f"{case.name}: MOTA {mota:.3f}, IDF1 {idf1:.3f}; {took}")


def keyframed(case: Case) -> None:
    surveyed = survey(case.footage, exact_calibration(case.homography, case.footage.size))
    tracked, straight = list[bool](), list[bool]()
    for person in (person for person in case.truth if len(person.time) > 1):
        rows = np.searchsorted(person.time, np.arange(person.time[0], person.time[-1], KEY_SECONDS) - 1e-6)
        rows = np.union1d(rows, [len(person.time) - 1])
        keys = Track(person.id, person.time[rows], person.xy[rows])
        for errors, track in ((tracked, track_between(surveyed, keys)[0]), (straight, keys)):
            errors.extend(np.linalg.norm(track.at(person.time) - person.xy, axis=1) < 0.5)
    print(f"{case.name}: {np.mean(tracked):.1%} within 0.5 m; straight lines {np.mean(straight):.1%}")


def heights(case: Case) -> None:
    errors = distance_errors(from_footage(case.footage).camera, case.homography, case.truth)
    print(f"{case.name}: median {np.median(errors):.1%}, {np.mean(errors < 0.1):.1%} of distances within 10%")


def clicks(case: Case) -> None:
    """People of uneven height, marked to within a pixel or so, with the lens unknown and known."""
    random, footage = np.random.default_rng(0), case.footage
    calibration = exact_calibration(case.homography, footage.size)
    for count, focal in ((4, None), (8, None), (4, 1190), (8, 1190)):  # px, from the data set's own calibration
        medians = []
        for _ in range(40):
            spots = case.truth.xy[random.choice(len(case.truth.xy), count)]
            while pdist(spots).min() < 3:
                spots = case.truth.xy[random.choice(len(case.truth.xy), count)]
            ends = (calibration.to_image(spots, z) for z in (0, random.normal(1.72, 0.07, count)))
            feet, heads = (pixels + random.normal(0, 1, pixels.shape) for pixels in ends)
            camera = from_people(feet, heads, footage.size, focal=focal).camera
            medians.append(np.median(distance_errors(camera, case.homography, case.truth)))
        print(f"{count} people, lens {'known' if focal else 'unknown'}: median error {np.median(medians):.1%}")


def memory(folder: Path) -> None:
    for last in (79, 795):
        command = [sys.executable, "-m", "passerby.cli", "track", PETS / "vtest.avi", "--homography", PETS / "H.txt"]
        command += ["--fps", str(PETS_FPS), "--frames", "1", str(last), "-o", folder / "tracks.csv"]
        child = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL)
        print(f"{last} frames: {os.wait4(child.pid, 0)[2].ru_maxrss / 1024:.0f} MB at the peak")


def main() -> None:
    measures = {"automatic": automatic, "keyframed": keyframed, "heights": heights, "clicks": clicks}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=[*measures, "memory"])
    parser.add_argument("--on", nargs="+", choices=["pets", "enlarged", "sample", "drawn"], default=["pets"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "memory" in options.parts:
            memory(folder)
        single = {"pets": pets, "sample": sample, "enlarged": lambda: pets_enlarged(folder)}
        for source in options.on:
            for case in drawn(folder) if source == "drawn" else [single[source]()]:
                for part in filter(measures.__contains__, options.parts):
                    measures[part](case)


if __name__ == "__main__":
    main()
