"""Takes slight camera shake out of footage, and notices a camera that really moves."""

import cv2
import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..tracks.homography import project
from .camera import rescaling
from .footage import Footage
from .pictures import Picture, resized, shrunk, size_of

PIXELS = 120_000  # of the picture in which corners are followed
MOST_SHAKE = 0.04  # of the picture's diagonal
FEWEST_CORNERS = 12
STILL = 0.15  # px; a smaller correction would only blur
UNDO = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP


class Steadier:
    """Finds how each picture lies against a reference picture, from the corners that they share."""

    def __init__(self, footage: Footage, reference: Picture) -> None:
        self._footage, self._size = footage, size_of(reference)
        self._small = shrunk(self._size, PIXELS)
        self._reference = self._detail(reference)
        corners = cv2.goodFeaturesToTrack(self._reference, 200, 0.02, max(self._small) / 30)
        self._corners = np.zeros((0, 2), np.float32) if corners is None else corners.reshape(-1, 2)

    def _detail(self, picture: Picture) -> Picture:
        """Optical flow assumes constant brightness, so the broad light is taken off."""
        grey = resized(cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY), self._small)
        return cv2.addWeighted(grey, 2, cv2.blur(grey, (21, 21)), -2, 128)

    def motion(self, frame: int, picture: Picture) -> Floats | None:
        """The matrix from reference pixels to this picture's, or None where too little of the set can be matched."""
        if len(self._corners) < FEWEST_CORNERS:
            return None
        detail = self._detail(picture)
        moved, status, _ = cv2.calcOpticalFlowPyrLK(
            self._reference, detail, self._corners, self._corners.copy(), winSize=(13, 13), maxLevel=3
        )
        found = status.ravel() > 0
        if found.sum() < FEWEST_CORNERS:
            return None
        before, after = self._corners[found], moved.reshape(-1, 2)[found]
        matrix, agreed = cv2.estimateAffinePartial2D(before, after, ransacReprojThreshold=0.6)
        if matrix is None or agreed.sum() < max(FEWEST_CORNERS, 0.15 * len(self._corners)):
            return None
        # On a bare set most corners are on people, who may all walk one way. The picture as a whole then says no.
        undone = cv2.warpAffine(detail, matrix, self._small, flags=UNDO, borderMode=cv2.BORDER_REPLICATE)
        with_it, without = (np.minimum(cv2.absdiff(each, self._reference), 16).mean() for each in (undone, detail))
        if with_it > without:
            return np.eye(3)
        grow = rescaling(self._small, self._size)
        motion = grow @ np.vstack([matrix, [0, 0, 1]]) @ np.linalg.inv(grow)
        if _travel(motion, picture) > MOST_SHAKE * np.hypot(*self._size):
            raise moving_camera(self._footage, frame)
        return motion


def steadied(picture: Picture, motion: Floats | None, behind: Picture | None = None) -> Picture:
    """Undo a motion. The edge that comes into view is taken from `behind`, or else smeared."""
    if motion is None or _travel(motion, picture) < STILL:
        return picture
    if behind is None:
        return cv2.warpAffine(picture, motion[:2], size_of(picture), flags=UNDO, borderMode=cv2.BORDER_REPLICATE)
    return cv2.warpAffine(picture, motion[:2], size_of(picture), behind.copy(), UNDO, cv2.BORDER_TRANSPARENT)


def moving_camera(footage: Footage, frame: int) -> PasserbyError:
    return PasserbyError(
        f"The camera moves in {footage.path.name}, or the shot is cut, by frame {frame + 1}. "
        "Tracking needs a fixed camera: choose a frame range in which it stands still"
    )


def _travel(motion: Floats, picture: Picture) -> float:
    """How far the motion takes the corner of the picture that it moves most."""
    corners = np.array([[0.0, 0], [1, 0], [0, 1], [1, 1]]) * size_of(picture)
    return float(np.linalg.norm(project(motion, corners) - corners, axis=1).max())
