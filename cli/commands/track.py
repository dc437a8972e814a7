"""Track everyone in a video from a fixed camera."""

import argparse
from dataclasses import replace

from ...vendor_core.progress import part
from ...vendor_core.tracks import write_tracks
from ...vendor_core.tracks.homography import read_homography
from ..console import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("video", metavar="VIDEO", help="a movie, a folder of numbered images, or one of those images")
    parser.add_argument("-o", "--output", required=True, metavar="OUT.csv")
    parser.add_argument(
        "--homography", metavar="H.txt", help="maps pixels to metres on the ground; without it, people's heights do"
    )
    parser.add_argument("--swap-axes", action="store_true", help="the homography expects (row, column)")
    parser.add_argument("--fps", type=float, help="the rate at which it was shot, if the file is wrong or has none")
    parser.add_argument("--frames", type=int, nargs=2, metavar=("FIRST", "LAST"), help="only these, counted from 1")
    parser.add_argument("--overlay", metavar="OUT.png", help="also draw the ground and the tracks on the footage")
    parser.add_argument("--clips", metavar="DIR", help="also cut the people out, into a library for billboards")


def run(options: argparse.Namespace) -> None:
    from ...vendor_core.clips.cutting import cut_clips
    from ...vendor_core.clips.library import open_library
    from ...vendor_core.video.automatic import track_everyone
    from ...vendor_core.video.calibrate import exact_calibration, from_homography
    from ...vendor_core.video.footage import open_footage
    from ...vendor_core.video.overlay import overlay
    from ...vendor_core.video.pictures import write_picture
    from ...vendor_core.video.self_calibration import from_footage

    footage = open_footage(options.video, options.fps)
    if options.frames:
        footage = footage.between(options.frames[0] - 1, options.frames[1] - 1)
    if options.clips:
        open_library(options.clips)  # to refuse a bad folder before the long work
    with progress_bar() as progress:
        if options.homography:
            homography = read_homography(options.homography, swap_axes=options.swap_axes)
            calibration = exact_calibration(homography, footage.size)
            fit = from_homography(homography, footage.size)
            warning = fit.warning
        else:
            fit = from_footage(footage, progress=part(progress, 0, 0.5))
            calibration, warning = fit.camera.calibration, ""
            progress = part(progress, 0.5, 1)
        if options.overlay:  # at once, since it is most needed when tracking fails
            _, picture = next(footage.read([footage.first]))
            write_picture(overlay(picture, calibration), options.overlay)
        tracked = track_everyone(footage, calibration, progress)
    tracks = tracked.tracks
    write_tracks(tracks, options.output)
    if options.overlay:
        write_picture(overlay(picture, calibration, tracks), options.overlay)
    print(f"{options.video}: {tracked.summary}" + (f". {warning}" if warning else ""))
    for doubt in tracked.doubts:
        print(f"  Person {doubt.id}, {doubt.start:.1f} to {doubt.end:.1f} s: {doubt.reason.lower()}")
    if options.clips:
        # The clips' camera is a real one, which a homography need not quite be.
        feet = fit.camera.calibration.to_ground(calibration.to_image(tracks.xy))
        with progress_bar() as progress:
            library = cut_clips(footage, fit.camera, replace(tracks, xy=feet), options.clips, progress, fit.mirrored)
        print(f"{options.clips}: {library.summary}")
