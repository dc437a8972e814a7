"""The homography from a zoomed-in view to the plate: H_io of section 5.3."""

import re
from pathlib import Path

import cv2
import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..files import read_text
from ..tracks.homography import MAX_BYTES, project, read_homography
from ..video.camera import rescaling
from ..video.pictures import Picture, resized, shrunk, size_of

FEWEST_MATCHES = 12
PIXELS = 2_000_000
CELL = r"[^\s,;]+"


def read_registration(path: Path) -> Floats:
    """From nine numbers, or from four or more rows of x, y, plate x, plate y."""
    text = re.sub(r"#.*|\A[^\d]*\n", "", read_text(path, MAX_BYTES))  # without comments and titles
    rows = [re.findall(CELL, line) for line in re.sub(r"(?<=\d),(?=\d)", ".", text).splitlines()]
    cells = [cell for row in rows for cell in row]
    if len(cells) != 9 and any(len(row) not in (0, 4) for row in rows):  # so its commas are not decimal ones
        cells = re.findall(CELL, text)
    if len(cells) < 16 or len(cells) % 4:
        return read_homography(path)
    try:
        pairs = np.array(cells, dtype=float).reshape(-1, 2, 2)
    except ValueError:
        raise PasserbyError(f"{path.name} must hold rows of four numbers: x, y, plate x, plate y") from None
    matrix = cv2.findHomography(pairs[:, 0].copy(), pairs[:, 1].copy())[0] if np.isfinite(pairs).all() else None
    if matrix is None or not np.isfinite(matrix).all() or np.linalg.matrix_rank(matrix) < 3:
        raise PasserbyError(f"The points in {path.name} give no homography: no three of four may lie on one line")
    return matrix


def register(view: Picture, plate: Picture, name: str) -> Floats:
    """By matching SIFT features, with RANSAC."""
    found = []
    for picture in (view, plate):
        small = resized(cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY), shrunk(size_of(picture), PIXELS))
        points, descriptors = cv2.SIFT.create(6000, contrastThreshold=0.01).detectAndCompute(small, np.ones_like(small))
        pixels = project(
            rescaling(size_of(small), size_of(picture)), np.reshape([point.pt for point in points], (-1, 2))
        )
        found.append((pixels, descriptors))
    (ours, our_features), (theirs, their_features) = found
    if min(len(ours), len(theirs)) >= FEWEST_MATCHES:
        pairs = cv2.BFMatcher().knnMatch(our_features, their_features, k=2)
        # One match for each feature of the plate, or a crowd of them on one spot would pass for a homography.
        good = {best.trainIdx: best.queryIdx for best, second in pairs if best.distance < 0.8 * second.distance}
        if len(good) >= FEWEST_MATCHES:
            matrix, agreed = cv2.findHomography(ours[list(good.values())], theirs[list(good)], cv2.RANSAC, 1.5)
            if matrix is not None and agreed.sum() >= FEWEST_MATCHES and np.linalg.det(matrix) > 0:
                return matrix
    raise PasserbyError(f"{name} could not be matched with the plate: give four points of both, or their homography")
