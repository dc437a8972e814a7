"""Green and blue screens."""

import cv2
import numpy as np

from ..arrays import Floats
from ..motion.signals import ease
from ..video.pictures import Picture, resized, shrunk, size_of
from .pictures import blurred, spread, to_bytes

LEAST_PURITY = 0.22  # by which a screen's own channel exceeds the others, as a share of it
DARK = 24  # levels under which a colour is mostly noise
LEAST_SHARE = 0.4  # of the picture


def _purity(picture: Picture, channel: int) -> Floats:
    """It does not change with the light, so creases and shadows on the screen are screen too."""
    channels = list(cv2.split(picture.astype(np.float32)))
    own = channels.pop(channel)
    return (own - np.maximum(*channels)) / (own + DARK)


def find_screen(picture: Picture) -> tuple[int, float] | None:
    """The screen's channel and its usual purity, if the picture is mostly a green or blue screen."""
    small = resized(picture[..., :3], shrunk(size_of(picture), 40_000))
    for channel in (1, 0):
        purity = _purity(small, channel)
        if (purity > LEAST_PURITY).mean() > LEAST_SHARE:
            return channel, float(np.median(purity[purity > LEAST_PURITY]))
    return None


def keyed(picture: Picture, channel: int, usual: float) -> Picture:
    """The largest thing before the screen, with the screen's spill taken out of its edge."""
    purity = _purity(picture, channel)
    solid = cv2.morphologyEx((purity < 0.5 * usual).astype(np.uint8), cv2.MORPH_OPEN, np.ones((2, 2), np.uint8))
    count, labels, stats, _ = cv2.connectedComponentsWithStats(cv2.dilate(solid, np.ones((7, 7), np.uint8)))
    result = np.zeros((*purity.shape, 4), np.uint8)
    if count == 1:
        return result
    # What reaches along an edge of the picture is the studio beyond the screen.
    studio = (stats[:, cv2.CC_STAT_WIDTH] == purity.shape[1]) | (stats[:, cv2.CC_STAT_HEIGHT] == purity.shape[0])
    label = 1 + int(np.argmax((stats[:, cv2.CC_STAT_AREA] * ~studio)[1:]))
    x, y, wide, tall = stats[label, :4]
    crop = np.s_[y : y + tall, x : x + wide]
    colour, body = picture[crop].copy(), labels[crop] == label
    depth = cv2.distanceTransform(solid[crop] * body, cv2.DIST_L2, 3)
    # Brightness cancels out of the purity, so the edge's share of screen is read from the plain excess.
    excess = purity[crop] * (colour[..., channel] + np.float32(DARK))
    screen, person = (
        spread(excess, weights, 2.0) for weights in (purity[crop] > 0.8 * usual, np.minimum(depth / 3, 1) ** 4)
    )
    share = (screen - excess) / np.maximum(screen - person, 10)
    # A shadow on the screen is as pure as the screen. So is the edge of black clothes, but that lies by the body.
    rim = cv2.distanceTransform((depth == 0).astype(np.uint8), cv2.DIST_L2, 3) < 3
    mixed = np.clip((share - 0.15) / 0.8, 0, 1) * (rim | (purity[crop] < 0.85 * usual))
    alpha = np.maximum(mixed, ease(depth - 1.5)) * body
    others = np.delete(colour, channel, axis=2).max(axis=2)
    colour[..., channel] = np.where(
        (depth < 4) | (channel == 1), np.minimum(colour[..., channel], others), colour[..., channel]
    )
    own = ease(depth - 1)[..., None]
    inner = spread(colour, np.minimum(depth / 3, 1) ** 4, 1.2)
    result[crop] = to_bytes(np.dstack([own * colour + (1 - own) * inner, 255 * blurred(alpha.astype(np.float32), 0.4)]))
    return result
