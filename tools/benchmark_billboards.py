"""Measure clips and cards: `python -m passerby.tools.benchmark_billboards PART...`."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from scipy.ndimage import map_coordinates
from scipy.optimize import minimize

from ..cli.console import leave, start_blender
from ..vendor_core.arrays import Floats
from ..vendor_core.clips import Clip, Library, read_library
from ..vendor_core.clips.cards import card_to_image, rectified
from ..vendor_core.clips.cutting import cut_clips
from ..vendor_core.clips.loops import seamless
from ..vendor_core.clips.pictures import read_frames, read_matted
from ..vendor_core.tracks import Track, Tracks
from ..vendor_core.tracks.homography import project
from ..vendor_core.video.automatic import track_everyone
from ..vendor_core.video.footage import Footage, open_footage
from ..vendor_core.video.pictures import Picture
from .synthetic_clips import drawn_library
from .synthetic_footage import Shot, cutout, film, heights_of

# No default was chosen on these seeds.
SHOTS = {
    "low sun, cloud, post": Shot((640, 360), 12, 12, 5, 12, reach=3, people=3, shadow=(-1.1, -0.5), cloud=0.2,
                                 post=True, seed=301),
    "eye level, shake": Shot((640, 360), 12, 12, 2.2, 11, reach=2, people=2.5, shadow=(0.3, 0.1), shake=2, seed=302),
    "from high up": Shot((640, 360), 12, 12, 10, 11, reach=3, people=4, seed=303),
}  # fmt: skip


def staged(shot: Shot, path: Path) -> tuple[Footage, Tracks]:
    """A drawn shot, and its true tracks with people's heights."""
    truth, heights = film(shot, path), heights_of(shot)
    return open_footage(path), replace(truth, extra={"height": np.array([heights[k] for k in truth.ids])[truth.person]})


def matte_errors(shot: Shot, library: Library) -> dict[str, float]:
    """Each frame of each clip against the true figure, which is moved and scaled to fit it best."""
    overlaps, soft, fringes, flicker = [], [], [], []
    for clip in library.clips:
        errors = []
        for k, frame in enumerate(read_frames(library, clip, range(len(clip.track)))):
            true = _true_card(shot, clip, k, frame)
            ours, theirs = frame[..., 3] / 255, true[..., 3] / 255
            overlaps.append(np.minimum(ours, theirs).sum() / np.maximum(ours, theirs).sum())
            edge = (ours > 0.1) & (ours < 0.9)
            soft.append(edge.sum() / ours.sum())
            # The true colour nearest each pixel of the edge; a fringe would pull it towards the pale ground.
            near = cv2.GaussianBlur(np.dstack([true[..., :3] * theirs[..., None], theirs]), (0, 0), 2)
            edge &= near[..., 3] > 0.05
            fringes.append((frame[edge, :3] - near[edge, :3] / near[edge, 3:]).mean())
            errors.append(ours.sum() / theirs.sum())
        flicker.append(np.abs(np.diff(errors)).mean())
    return {
        "overlap": float(np.mean(overlaps)),
        "worst overlap": min(overlaps),
        "soft": float(np.mean(soft)),
        "fringe": float(np.mean(fringes)),
        "flicker": float(np.mean(flicker)),
    }


def _true_card(shot: Shot, clip: Clip, k: int, frame: Picture) -> Picture:
    picture, spot = cutout(shot, (clip.first_frame + k) / shot.fps, clip.track[k])
    true = rectified(picture, card_to_image(shot.camera.calibration, spot[None])[0], clip.cell)
    (x, y, size), (own_x, own_y, own_size) = (_middle_and_size(each[..., 3]) for each in (true, frame))
    scale = own_size / size
    matrix = np.array([[scale, 0, own_x - scale * x], [0, scale, own_y - scale * y]])
    true = cv2.warpAffine(true.astype(np.float32), matrix, clip.cell.size)
    true[..., :3] = true[..., :3] * 255 / np.maximum(true[..., 3:], 1)
    return true


def _middle_and_size(alpha: Picture) -> tuple[float, float, float]:
    moments = cv2.moments(alpha)
    area = moments["m00"] + 1e-9
    return moments["m10"] / area, moments["m01"] / area, (moments["mu02"] / area + 1e-9) ** 0.5


def mattes(folder: Path, options: argparse.Namespace) -> None:
    for name, shot in list(SHOTS.items())[
        slice(options.shot, options.shot + 1) if options.shot is not None else slice(None)
    ]:
        footage, _ = staged(shot, folder / f"{shot.seed}.mp4")
        tracks = track_everyone(footage, shot.camera.calibration).tracks
        library = cut_clips(footage, shot.camera, tracks, folder / str(shot.seed))
        errors = ", ".join(f"{key} {value:.3f}" for key, value in matte_errors(shot, library).items())
        print(f"{name}: {library.summary}; {errors}; sun {library.light.fall} for {shot.shadow}", flush=True)


def seams(folder: Path, options: argparse.Namespace) -> None:
    """The largest change between two frames round the loop's join, over the largest elsewhere in the clip."""
    library, ratios = read_library(options.clips) if options.clips else drawn_library(folder), []
    for clip in library.clips:
        frames = read_frames(library, clip, range(len(clip.track)))
        cycles = frames[slice(*clip.loop)], seamless(frames, clip.loop, clip.fps)
        usual = _changes(frames[clip.loop[0] : clip.loop[1] + 1]).max() + 1e-9
        ratios.append([_changes([*cycle[-3:], *cycle[:2]]).max() / usual for cycle in cycles])
    (cut, smoothed), (worst_cut, worst) = np.median(ratios, axis=0), np.max(ratios, axis=0)
    print(f"{len(ratios)} clips: cut {cut:.2f} (worst {worst_cut:.2f}), smoothed {smoothed:.2f} (worst {worst:.2f})")


def _changes(frames: list[Picture]) -> Floats:
    over_grey = [(frame[..., :3] - 128.0) * frame[..., 3:] / 255 for frame in frames]
    return np.abs(np.diff(over_grey, axis=0)).mean(axis=(1, 2, 3))


def rendered(scene: Any, path: Path) -> Picture:
    import bpy

    scene.render.filepath, scene.render.image_settings.color_mode = str(path), "RGBA"
    bpy.ops.render.render(write_still=True)
    return read_matted(path)


def card_error(library: Library, clip: Clip, frame: int, folder: Path) -> Floats:
    """Bake one card, render it in Cycles with a pixel for each of its clip's, and compare all that are opaque."""
    import bpy

    from ..crowd_addon.scene.crowds import ensure_crowd, store_tracks
    from ..crowd_addon.scene.over_plate import keep_colours

    scene, cell = start_blender(), clip.cell
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", max(cell.size) / cell.scale
    scene.camera.location, scene.camera.rotation_euler = (0, -9, cell.v.mean()), (np.pi / 2, 0, 0)
    scene.render.resolution_x, scene.render.resolution_y = cell.size
    scene.render.engine, scene.render.dither_intensity, scene.frame_end = "CYCLES", 0, 1
    scene.cycles.samples, scene.cycles.filter_width, scene.cycles.use_denoising = 1, 0.01, False
    keep_colours(scene)
    columns = {"clip": np.full(2, clip.name), "clip_frame": np.full(2, float(frame))}
    crowd = ensure_crowd(scene)
    store_tracks(scene, crowd, Tracks.from_people([Track("1", np.array([0, 0.01]), np.zeros((2, 2)), columns)]))
    crowd.bake.form, scene.passerby.billboards.folder = "BILLBOARDS", str(library.folder)
    bpy.ops.passerby.bake()
    (source,) = read_frames(library, clip, range(frame, frame + 1))
    compared = (source[..., 3] == 255) & (cell.v[:, None] > 0.03)  # the rest is folded onto the ground
    return np.abs(rendered(scene, folder / "card.png")[compared, :3].astype(int) - source[compared, :3])


def colours(folder: Path, options: argparse.Namespace) -> None:
    library = read_library(options.clips) if options.clips else drawn_library(folder)
    clips = library.clips[:: max(1, len(library.clips) // 8)]
    errors = np.concatenate([card_error(library, clip, clip.loop[0] + 1, folder) for clip in clips])
    print(f"{len(clips)} cards, {len(errors):,} pixels: worst error {errors.max()}/255, mean {errors.mean():.3f}")


def pixels(folder: Path, options: argparse.Namespace) -> None:
    """Put a frame of each clip back where it was filmed, and compare its opaque pixels with the footage's."""
    if not (options.clips and options.video):
        raise SystemExit("pixels needs --clips, and the --video that they were cut from")
    library, footage, errors = read_library(options.clips), open_footage(options.video, 25), []
    assert library.camera
    pictures = dict(footage.read(sorted({clip.first_frame for clip in library.clips})))
    for clip in library.clips[:: max(1, len(library.clips) // 20)]:
        (frame,), picture = read_frames(library, clip, range(1)), pictures[clip.first_frame]
        to_card = np.linalg.inv(card_to_image(library.camera.calibration, clip.track[:1])[0] @ clip.cell.to_card)
        solid = (frame[..., 3] == 255).astype(np.uint8)
        errors.append(_refitted(frame, solid, picture, to_card))
    every = np.concatenate(errors)
    print(f"{len(errors)} clips: mean error {every.mean():.2f}/255, and {(every <= 3).mean():.1%} of values within 3")


def _refitted(frame: Picture, solid: Picture, picture: Picture, to_card: Floats) -> Floats:
    """A library does not keep how each frame was steadied, so that shift and scale are found again."""
    rows, columns = np.nonzero(cv2.warpPerspective(solid, np.linalg.inv(to_card), picture.shape[1::-1]))
    rows, columns = np.mgrid[rows.min() - 20 : rows.max() + 20, columns.min() - 20 : columns.max() + 20].reshape(2, -1)
    inside = (rows >= 0) & (rows < picture.shape[0]) & (columns >= 0) & (columns < picture.shape[1])
    filmed, spots = picture[rows[inside], columns[inside]], project(to_card, np.column_stack([columns, rows])[inside])
    middle, values = np.divide(solid.shape[::-1], 2), np.dstack([frame[..., :3], solid]).astype(np.float32)

    def compared(move: Floats) -> tuple[Floats, Floats]:
        x, y = ((spots - middle) * (1 + move[2] / 100) + middle + move[:2]).T
        ours = np.transpose([map_coordinates(values[..., k], [y, x], order=1) for k in range(4)])
        return np.abs(ours[:, :3] - filmed), ours[:, 3]

    def cost(move: Floats) -> float:
        gaps, weights = compared(move)
        return float(gaps.mean(axis=1) @ weights / (weights.sum() + 1e-9)) + 99 * (not weights.any())

    start = min(([x, y, 0] for x in (-3, 0, 3) for y in range(-12, 13, 3)), key=lambda move: cost(np.array(move)))
    gaps, weights = compared(minimize(cost, start, method="Powell", options={"xtol": 0.01, "ftol": 0.003}).x)
    return gaps[weights > 0.999].ravel()


def main() -> None:
    parts = {"mattes": mattes, "seams": seams, "colours": colours, "pixels": pixels}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    parser.add_argument("--clips", help="a library for seams and colours; by default, drawn clips")
    parser.add_argument("--video", help="for pixels")
    parser.add_argument("--shot", type=int, choices=range(len(SHOTS)), help="for mattes; by default all")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in options.parts:
            parts[name](Path(folder), options)
    leave(0)


if __name__ == "__main__":
    main()
