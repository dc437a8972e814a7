"""Colour modulation (section 8): which pixels of a clip are the upper garment, and the colours that clones get."""

import zlib

import numpy as np
from scipy.ndimage import gaussian_filter

from ..arrays import Bools
from ..motion.signals import ease
from ..video.pictures import Picture
from .model import Clip
from .pictures import blurred, to_bytes

BINS = 12
# In linear light, and as muted as street clothes. Each multiplies the garment's brightness.
DYES = (
    (0.55, 0.95, 2.3), (2.2, 0.6, 0.55), (0.75, 1.2, 0.6), (1.75, 1.15, 0.6), (1.25, 1.25, 1.3), (0.45, 1.15, 1.3),
    (1.35, 0.65, 1.5), (0.5, 0.55, 0.7),
)  # fmt: skip


def dye(clone: int, person: str) -> tuple[float, float, float] | None:
    """The first showing of a person keeps the filmed colours. Each person starts at another dye."""
    turn = clone % (len(DYES) + 1)
    return DYES[(turn + zlib.crc32(person.encode())) % len(DYES)] if turn else None


def clothes_masks(frames: list[Picture], clip: Clip) -> list[Picture]:
    """The colours that are commoner on the trunk than on the head and the shins, between the neck and the knees."""
    up = clip.cell.v[:, None] / clip.height
    trunk, elsewhere = (up > 0.56) & (up < 0.78), (up > 0.88) | (up < 0.3)
    # The root spreads out the darks, where most clothes are.
    levels = (np.sqrt(np.arange(256) / 256) * BINS).astype(np.int32)
    colours = [(levels[f[..., 0]] * BINS + levels[f[..., 1]]) * BINS + levels[f[..., 2]] for f in frames]
    shares = []
    for zone in (trunk, elsewhere):
        found = np.concatenate(
            [colour[zone & (frame[..., 3] > 200)] for colour, frame in zip(colours, frames, strict=True)]
        )
        counts = np.bincount(found, minlength=BINS**3).reshape(BINS, BINS, BINS) / max(len(found), 1)
        shares.append(gaussian_filter(counts, 0.5).ravel())
    likely = ease(3 * shares[0] / (shares[0] + shares[1] + 0.002))
    zone = ease((0.87 - up) / 0.04) * ease((up - 0.4) / 0.1)
    skins, body = [_like_skin(frame) for frame in frames], trunk & (frames[0][..., 3] > 200)
    # A top of the skin's colour cannot be told from the arms, and would come out in patches.
    zone = zone * ((skins[0] & body).sum() < 0.3 * body.sum())
    masks = ((likely[colour] * zone * ~skin).astype(np.float32) for colour, skin in zip(colours, skins, strict=True))
    return [to_bytes(255 * blurred(mask, 0.012 * clip.cell.scale)) for mask in masks]


def _like_skin(frame: Picture) -> Bools:
    blue, green, red = np.moveaxis(frame[..., :3] + np.float32(1), -1, 0)
    return (red > 70) & (red > 1.12 * green) & (red < 1.75 * green) & (green > 0.92 * blue) & (green < 1.5 * blue)
