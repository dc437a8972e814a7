"""From a hard mask to a soft matte whose edge holds none of the background's colour."""

import cv2
import numpy as np

from ..arrays import Bools, Floats
from ..motion.signals import ease
from ..video.pictures import Picture
from .pictures import blurred, linear, spread, to_bytes

RIM = 1.6  # filmed pixels to either side of the mask's edge that may be a mixture
DOUBT = 0.03  # contrast, in linear light, under which the mask counts for more than the colours
HAZE = 0.08  # alpha that ringing and noise give to the background


def soft_matte(picture: Picture, plate: Picture, mask: Floats, grain: float, legs: Bools) -> Picture:
    """Solves picture = alpha × person + (1 - alpha) × background along the rim. The inside keeps its pixels.

    `mask` runs from 0 to 1, `grain` is the size of a filmed pixel, and `legs` marks their rows.
    """
    inside = (mask > 0.5).astype(np.uint8)
    depth, outside = (cv2.distanceTransform(each, cv2.DIST_L2, 3) / grain for each in (inside, 1 - inside))
    seen, known = linear(picture), linear(plate) + 0.004
    # The ground by the feet is in shadow, so it is darker than the plate.
    behind = known * spread(seen / known, np.clip(outside - 1, 0, 1), 1.5 * grain)
    contrast = np.abs(picture.astype(np.float32) - plate).sum(axis=2) + 10
    # On a thin limb no pixel is pure, and the purest is the one least like the plate.
    purity = np.minimum(depth / (RIM + 0.6), 1) ** 4 * (contrast / 100) ** np.where(legs, 4, 2)[:, None]
    colour = to_bytes(spread(picture, purity, 0.9 * grain))
    towards, guess = linear(colour) - behind, blurred(mask, 0.5 * grain)
    doubt = (DOUBT * (0.3 + 2 * behind.mean(axis=2))) ** 2
    alpha = (((seen - behind) * towards).sum(axis=2) + doubt * guess) / ((towards**2).sum(axis=2) + doubt)
    alpha = np.clip((alpha - HAZE) / (0.95 - HAZE), 0, 1) * np.clip(RIM - outside, 0, 1)
    # The mask closes the narrow gap between the legs. Elsewhere a pale patch by the edge may be a face or a shoe.
    gap = legs[:, None] * ease((0.7 - alpha) / 0.3) * ease(2.5 * RIM - depth)
    own = ease(depth - RIM + 0.5) * (1 - gap)
    alpha, own = np.maximum(blurred(alpha.astype(np.float32), 0.3 * grain), own), own[..., None]
    return to_bytes(np.dstack([own * picture + (1 - own) * colour, 255 * alpha]))
