"""Which way the footage's shadows fall, and how dark they are, from the ground round people's feet."""

import cv2
import numpy as np

from ..arrays import Floats
from ..motion.signals import wrapped
from ..video.camera import PERSON_HEIGHT, Calibration
from ..video.pictures import Picture
from .cards import card_to_image, on_cards
from .model import Light

RADII = np.arange(0.3, 6, 0.1)  # m from the feet
ANGLES = np.radians(np.arange(0, 360, 5))
NEAR = RADII < 1.3
FAINTEST = 0.07  # mean fall in the logarithm of brightness along a shadow that the sun casts
BODY = np.array([[-0.33, -0.05], [0.33, -0.05], [0.4, 2.1], [-0.4, 2.1]])  # the part of a card that may hide the ground


def log_ratio(picture: Picture, plate: Picture) -> Floats:
    return np.log((picture + np.float32(8)) / (plate + np.float32(8)))


def surroundings(picture: Picture, plate: Picture, calibration: Calibration, xy: Floats) -> list[Floats]:
    """For each person of a frame, how the ground has changed at each angle and radius. It is NaN where it is hidden."""
    bodies = np.zeros(picture.shape[:2], np.uint8)
    for corners in on_cards(card_to_image(calibration, xy), BODY):
        cv2.fillConvexPoly(bodies, np.clip(corners, -1e4, 1e4).round().astype(np.int32), (1,))
    ring, found = RADII[:, None] * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])[:, None], []
    for spot in xy:
        pixels = np.clip(calibration.to_image(spot + ring), -1, 1e6).round().astype(int)
        x, y = np.moveaxis(np.clip(pixels, 0, np.array(calibration.size) - 1), -1, 0)
        change = log_ratio(picture[y, x], plate[y, x])
        change[(bodies[y, x] > 0) | (x != pixels[..., 0]) | (y != pixels[..., 1])] = np.nan
        found.append(change)
    return found


def fit_light(changes: list[Floats]) -> Light:
    if len(changes) < 5:
        return Light()
    change = np.array(changes)
    seen, dark = ~np.isnan(change[..., 0]), np.clip(-np.nan_to_num(change).mean(axis=-1), -0.3, 1.2)
    mean = dark.sum(axis=0) / (seen.sum(axis=0) + 0.1 * len(changes))
    along = mean[:, NEAR].mean(axis=1)
    best = int(np.argmax(along))
    if along[best] < FAINTEST or along[best] < 3 * np.median(along):
        return Light()
    aside = wrapped(ANGLES - ANGLES[best])[:, None]
    corridor = (np.abs(np.sin(aside)) * RADII < 0.45) & (np.cos(aside) > 0.5)
    breadth = (mean * corridor).sum(axis=0) * RADII
    peak = int(np.argmax(breadth * (RADII < 2.5)))
    ended = np.append(breadth[peak:-1] < 0.25 * breadth[peak], True)
    reach = RADII[peak + int(np.argmax(ended))]
    within = corridor & (reach > RADII)
    weights = np.maximum(mean, 0) ** 2 * within * RADII
    angle = ANGLES[best] + (weights * aside).sum() / (weights.sum() + 1e-12)
    shaded = seen & within & (dark > FAINTEST)
    if not shaded.any():
        return Light()
    low, high = np.percentile(dark[shaded], [50, 85])  # below lies the soft edge, and above are shoes
    blue, green, red = (
        np.exp(np.median(change[shaded & (dark >= low) & (dark <= high)], axis=0)).astype(float).round(3).tolist()
    )
    x, y = (reach / PERSON_HEIGHT * np.array([np.cos(angle), np.sin(angle)])).round(3).tolist()
    return Light((red, green, blue), (x, y))
