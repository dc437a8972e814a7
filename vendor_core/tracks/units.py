"""From a file's frames and units to seconds and metres. A wrong guess at either shows as an impossible speed."""

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from .homography import project, read_homography
from .model import USUAL_STEP, Tracks
from .options import ReadOptions
from .samples import METRES, PIXELS, Samples, are_whole, frame_step

USUAL_FPS = 25.0
WALKING = 1.0  # m/s; the likely unit is the one that comes nearest
TOO_FAST = 8.0  # m/s as a median, where nobody has stated the unit
FAR_TOO_FAST = 40.0
SUSPICIOUSLY_SLOW = 0.03
SHORTEST_STEP = 1e-4  # s; nobody films a crowd at 10,000 fps


def to_seconds(name: str, samples: Samples, given: float | None, notes: list[str]) -> Floats:
    if samples.in_seconds:
        if given:
            notes.append("The file has times, so the frame rate was not needed")
        return samples.clock
    if given and samples.fps and given != samples.fps:
        notes.append(f"Used {given:g} fps, though the file says {samples.fps:g}")
    if fps := given or samples.fps:
        if not 0 < fps < np.inf:
            raise PasserbyError(f"{name} states a frame rate of {fps:g}: give the right one")
        return samples.clock / fps
    if not are_whole(samples.clock):
        raise PasserbyError(
            f"{name} has frames that are not whole. If they are seconds, add the header id,time,x,y "
            "or map the columns; if they have thousands separators, save it without"
        )
    step = frame_step(samples.ids, samples.clock)
    fps = samples.usual_fps or (step / USUAL_STEP if 4 <= step <= 24 else USUAL_FPS)
    spacing = "frame" if step == 1 else f"{step:g} frames"
    notes.append(f"Assumed {fps:g} fps, with a sample every {spacing}: set the frame rate if that speed is wrong")
    return samples.clock / fps


def to_metres(name: str, samples: Samples, options: ReadOptions, notes: list[str]) -> Floats:
    if samples.unit in METRES and (options.scale or options.homography is not None):
        raise PasserbyError(
            f"{name} is already in {samples.unit}, so it takes no {'scale' if options.scale else 'homography'}"
        )
    if options.homography is not None:
        homography = read_homography(options.homography, swap_axes=options.swap_axes)
        return project(homography, samples.xy) * METRES[options.unit or "m"]
    if options.scale:
        if samples.y_down:
            notes.append("The picture's rows run along -y, so that the crowd is not mirrored")
        return samples.xy * [options.scale, -options.scale if samples.y_down else options.scale]
    if samples.unit == PIXELS:
        raise PasserbyError(
            f"{name} is in pixels: give the homography that maps them to the ground, "
            "or for a view from straight above, the scale in metres a pixel"
        )
    if samples.unit and samples.unit not in METRES:
        raise PasserbyError(f"{name} is in {samples.unit}: give the scale, which is the metres in one {samples.unit}")
    if options.unit and samples.unit and options.unit != samples.unit:
        raise PasserbyError(f"{name} says that it is in {samples.unit}, not {options.unit}: leave the unit unset")
    return samples.xy * METRES[options.unit or samples.unit or "m"]


@np.errstate(over="ignore")
def median_speed(tracks: Tracks) -> float:
    speeds = tracks.speeds()
    return float(np.median(speeds)) if len(speeds) else 0.0


def check_speed(name: str, tracks: Tracks, samples: Samples, options: ReadOptions, notes: list[str]) -> None:
    speed, unit = median_speed(tracks), options.unit or (samples.unit if samples.unit in METRES else None)
    if speed == 0:  # most stand still, so those who move must tell
        moving = tracks.speeds()
        speed = float(np.median(moving[moving > 0])) if moving.any() else 0.0
    if speed == 0 or SUSPICIOUSLY_SLOW <= speed <= TOO_FAST:
        return
    raw = speed / METRES[unit or "m"]
    likely = min(METRES, key=lambda other: abs(np.log(raw * METRES[other] / WALKING)))
    clock = "unit of time" if samples.in_seconds else "frame rate"
    if options.scale or options.homography is not None:
        advice = f"check the {'scale' if options.scale else 'homography'} and the {clock}"
    elif samples.in_seconds and tracks.step < SHORTEST_STEP:
        advice = "if its times are a spreadsheet's dates, which count days, give that column the title time (days)"
    elif likely == (unit or "m"):
        advice = f"check the {clock}"
    else:
        advice = f"it is probably in {likely}, so set the unit to {likely} (for pixels, give a homography)"
    if median_speed(tracks) > (FAR_TOO_FAST if unit else TOO_FAST):
        raise PasserbyError(f"People in {name} would move at {speed:.3g} m/s: {advice}")
    notes.append(f"{speed:.3g} m/s is no walking speed: {advice}")
