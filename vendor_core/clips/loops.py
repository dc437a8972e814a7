"""Finding where a clip can loop, and smoothing over the jump."""

import cv2
import numpy as np
from scipy.spatial.distance import cdist

from ..arrays import Floats
from ..video.pictures import Picture, resized, size_of
from .pictures import bled, to_bytes

SHORTEST = 0.85  # s; a shorter loop of a walk is one step, and limps
SEAM = 0.2  # s over which the end of the loop turns into what precedes its start
POSE_ROWS = 48
LENGTH_WORTH = 0.15  # what a loop e times as long is worth, in the difference between two unrelated frames
BEND_COST = 0.6  # the same for each m/s by which the velocity jumps


def seam_frames(fps: float) -> int:
    return max(1, round(SEAM * fps))


def fewest_frames(fps: float) -> int:
    return int(np.ceil(SHORTEST * fps)) + 2


def pose(picture: Picture) -> Floats:
    """A matted frame as a short vector."""
    size = (max(1, round(POSE_ROWS * picture.shape[1] / picture.shape[0])), POSE_ROWS)
    return cv2.GaussianBlur(resized(_premultiplied(picture), size), (3, 3), 0.7).ravel()


def find_loop(poses: Floats, track: Floats, fps: float) -> tuple[tuple[int, int], float]:
    """The two frames that are most alike, along with their neighbours (the video textures of section 4.3).

    Also gives their difference, as a share of that between two unrelated frames.
    """
    count, reach = len(poses), max(1, round(0.12 * fps))
    apart = cdist(poses, poses)
    apart /= np.mean(apart) + 1e-9
    padded = np.pad(apart, reach, constant_values=np.nan)
    # A leg that swings forward looks like one that swings back, but for the frames round it.
    jump = np.nanmean([padded[k : k + count, k : k + count] for k in range(2 * reach + 1)], axis=0)
    velocity, (start, end) = np.gradient(track, axis=0) * fps, np.indices((count, count))
    cost = jump + BEND_COST * cdist(velocity, velocity) - LENGTH_WORTH * np.log(np.maximum(end - start, 1))
    cost += 0.15 * np.maximum(1 - start / seam_frames(fps), 0)  # no room for the seam
    cost[end - start < min(np.ceil(SHORTEST * fps), count - 1)] = np.inf
    first, last = divmod(int(np.argmin(cost)), count)
    return (first, last), float(jump[first, last])


def seamless(frames: list[Picture], loop: tuple[int, int], fps: float) -> list[Picture]:
    """The frames of a loop, of which the last few are morphed towards those before the first."""
    start, end = loop
    cycle, count = frames[start:end], min(seam_frames(fps), start + 1, (end - start) // 2)
    # The first frame belongs to the seam too, so even a loop from frame 0 is eased.
    for step in range(count):
        back = count - 1 - step
        cycle[-back] = morphed(frames[end - back], frames[start - back], (step + 1) / (count + 1))
    return cycle


def morphed(one: Picture, two: Picture, share: float) -> Picture:
    """A frame between two others. Both are moved along the optical flow before they are mixed, so limbs stay single."""
    if np.array_equal(one, two):
        return one
    ends = [_premultiplied(one), _premultiplied(two)]
    size = (max(32, round(160 * one.shape[1] / one.shape[0])), 160)
    greys = [to_bytes(resized(0.45 * end[..., 3] + 0.55 * end[..., :3].mean(axis=2), size)) for end in ends]
    finder, total = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM), np.zeros_like(ends[0])
    finder.setFinestScale(0)
    grid = np.mgrid[: one.shape[1], : one.shape[0]].T
    for this, weight in ((0, 1 - share), (1, share)):
        flow = finder.calc(greys[1 - this], greys[this], np.zeros((*size[::-1], 2), np.float32))
        flow = cv2.resize(flow, size_of(one)) * np.divide(size_of(one), size)
        source = (grid + (1 - weight) * flow).astype(np.float32)
        total += weight * cv2.remap(ends[this], source[..., 0], source[..., 1], cv2.INTER_LINEAR)
    alpha = total[..., 3:]
    # What the flow could not pair would be a ghost: it goes to the nearer frame.
    firm = (alpha - 127.5) * 1.5 + 127.5
    return bled(to_bytes(np.dstack([total[..., :3] * 255 / np.maximum(alpha, 1e-3), firm])))


def _premultiplied(picture: Picture) -> Floats:
    values = picture.astype(np.float32)
    values[..., :3] *= values[..., 3:] / 255
    return values
