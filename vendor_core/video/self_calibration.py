"""A camera from nothing but the people in the footage."""

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..progress import Progress, part, silent
from ..tracks.homography import project
from .automatic import Tracked, track_everyone
from .calibrate import Fit, from_people
from .camera import PERSON_HEIGHT, Calibration, rescaling
from .follow import GAIN, SEEN, STATURE, TIME, XY
from .footage import Footage
from .foreground import SHADE_ODDS, stretches
from .pictures import shrunk
from .survey import blobs, first_look

PIXELS = 500_000  # at which the first people are measured
STRIDE = 1.0  # s over which a speed is measured
WALKING = 0.6  # m/s at least
PACE_SPREAD = 0.1  # of one person's speed from moment to moment


def from_footage(
    footage: Footage, height: float = PERSON_HEIGHT, focal: float | None = None, progress: Progress = silent
) -> Fit:
    """Lone blobs give a rough camera, good enough to track with. The tracks then give a better one.

    Heights fix the horizon and the scale across the picture, but hardly the lens, on which all depth depends. That
    comes from people keeping their pace as they turn towards or away from the camera.
    """
    footage = stretches(footage)[0]
    rough = from_people(*_lone_blobs(footage, part(progress, 0, 0.1)), footage.size, focal=focal, lean=0.05)
    return from_tracks(track_everyone(footage, rough.camera.calibration, part(progress, 0.1, 1)), height, focal)


def _lone_blobs(footage: Footage, progress: Progress) -> tuple[Floats, Floats]:
    """The feet and heads of blobs that are shaped like one upright person."""
    size = shrunk(footage.size, PIXELS)
    ends = []
    for blob in (blob for look in first_look(footage, size, progress)[1] for blob in blobs(look, SHADE_ODDS)):
        (middle, level), (x, y) = blob.mean(axis=0), (blob - blob.mean(axis=0)).T
        lean = x @ y / (y @ y + 1)
        if 0.05 < np.std(x - lean * y) / (np.ptp(y) + 1) < 0.11 and abs(lean) < 0.5:
            ends.append([[middle + lean * end, level + end] for end in (y.max(), y.min())])
    if len(ends) < 8:
        raise _too_few(footage)
    feet, heads = project(rescaling(size, footage.size), np.array(ends)).transpose(1, 0, 2)
    return feet, heads


def from_tracks(tracked: Tracked, height: float = PERSON_HEIGHT, focal: float | None = None) -> Fit:
    footage = tracked.survey.footage
    seen = tracked.survey.figure.calibration.resized(footage.size)
    feet, heads, strides, walkers = [], [], [], []
    for number, (track, chain) in enumerate(zip(tracked.tracks, tracked.chains, strict=True)):
        rows = chain.sightings[(chain.sightings[:, SEEN] > 0.95) & (chain.sightings[:, GAIN] > 1)]
        rows = rows[np.unique(rows[:, TIME] // STRIDE, return_index=True)[1]]
        feet.append(seen.to_image(rows[:, XY]))
        heads.append(seen.to_image(rows[:, XY], rows[:, STATURE] * PERSON_HEIGHT))
        steps = np.stack([track.at(rows[:, TIME] + half * STRIDE) for half in (-0.5, 0.5)], axis=1)
        whole = (rows[:, TIME] > track.time[0] + STRIDE) & (rows[:, TIME] < track.time[-1] - STRIDE)
        walking = whole & (np.linalg.norm(steps[:, 1] - steps[:, 0], axis=1) > WALKING * STRIDE)
        strides.append(seen.to_image(steps[walking]))
        walkers.append(np.full(walking.sum(), number))
    if sum(map(len, feet)) < 8:
        raise _too_few(footage)
    pixels, walker = np.concatenate(strides), np.concatenate(walkers)

    def unevenness(calibration: Calibration) -> Floats:
        ends = calibration.to_ground(pixels)
        pace = np.log(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1))
        # A person's own pace is their mean, drawn a little towards everyone's.
        own = (np.bincount(walker, pace) + pace.mean()) / (np.bincount(walker) + 1)
        return (pace - own[walker]) / PACE_SPREAD

    # The figures leant as the rough camera told them to, so that is no evidence.
    further = unevenness if len(walker) else None
    return from_people(np.concatenate(feet), np.concatenate(heads), footage.size, height, focal, further, lean=0.15)


def _too_few(footage: Footage) -> PasserbyError:
    return PasserbyError(
        f"Too few people are seen alone, upright and whole in {footage.path.name} to calibrate from: "
        "mark people or ground points by hand"
    )
