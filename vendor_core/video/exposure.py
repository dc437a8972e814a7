"""Evening out the light between pictures of one set."""

import cv2
import numpy as np

from .pictures import Picture, resized, size_of

LIGHT_CELLS = 6  # across the picture; each is far larger than a person


def relit(picture: Picture, like: Picture) -> Picture:
    """The picture under the light of another of the same set: a change of exposure, colour or cloud is undone."""
    cells = (LIGHT_CELLS, max(2, round(LIGHT_CELLS * picture.shape[0] / picture.shape[1])))
    grid = (10 * cells[0], 10 * cells[1])
    ours, theirs = (np.log(resized(each, grid) + np.float32(4)) for each in (picture, like))
    overall = np.median(theirs - ours, axis=(0, 1))
    change, field = theirs - ours - overall, np.zeros((*cells[::-1], 3), np.float32)
    for width in (0.15, 0.08, 0.04):  # people differ from the light found so far by much, and the set by little
        weight = np.exp(-np.square((change - cv2.resize(field, grid)) / width).mean(axis=2, keepdims=True))
        total, weights = (cv2.resize(each, cells, interpolation=cv2.INTER_AREA) for each in (weight * change, weight))
        field = total / (weights[..., None] + 0.02)
    gain = cv2.resize(np.exp(field + overall).astype(np.float32), size_of(picture))
    return cv2.multiply(picture, gain, dtype=cv2.CV_8U)
