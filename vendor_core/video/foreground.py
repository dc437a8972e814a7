"""Which pixels of each frame show a person: a comparison with the plate that discounts light, shake and shadows."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter

from ..arrays import Bools, Floats, Ints
from .colours import NO_COLOUR, colour_bins
from .exposure import relit
from .footage import Footage
from .pictures import Picture, largest_channel, size_of
from .plate import Plate, median_plate, steady_samples
from .shake import Steadier, steadied

RATE = 10  # Hz, at most, at which frames are looked at: a walker moves a third of their width in that time
PLATE_SECONDS = 120  # longer footage gets a new plate about this often
ADAPT_SECONDS = 6  # in which the plate takes on a creeping change
LEAST_CHANGE = 11  # levels of 255
NOISE_MARGIN = 4

# Odds are how much likelier a pixel's colour is on a person than on the set.
SET_ODDS = 0.15
PERSON_ODDS = 8.0
SHADE_ODDS = 2.0  # for a change that may be a shadow, until the footage has shown what its shadows are like

# A change is classed by the logarithm of frame over plate: in brightness, towards blue and towards red.
DIMMING = np.arange(-1.7, 0.31, 0.1)
TINGE = np.array([-0.3, -0.15, -0.05, 0.05, 0.15, 0.3])
KINDS = (len(DIMMING) + 1, len(TINGE) + 1, len(TINGE) + 1)
NO_SHADOW = int(np.prod(KINDS)) - 1  # a kind that only a person can cause
LIMB = 19  # px; at the working size a leg is longer than this, and the shade at someone's feet is less deep
_LOG = np.log(np.arange(256, dtype=np.float32) + 8)


@dataclass(frozen=True, eq=False)
class Foreground:
    """The pixels of one frame that differ from the plate."""

    shape: tuple[int, int]  # rows, columns
    index: Ints  # into the flattened picture
    strength: Floats  # 0 for a change that may be noise, to 1
    kind: Ints  # flat index into KINDS
    colour: Ints

    def odds(self, kind_odds: Floats) -> Floats:
        return self._picture(SET_ODDS + self.strength * (kind_odds[self.kind] - SET_ODDS), SET_ODDS, np.float32)

    def colours(self, kind_odds: Floats) -> Ints:
        return self._picture(np.where(self.sure(kind_odds), self.colour, NO_COLOUR), NO_COLOUR, np.uint8)

    def sure(self, kind_odds: Floats) -> Bools:
        """Which of the pixels show a person, and neither a shadow nor noise."""
        return self.strength * kind_odds[self.kind] > SHADE_ODDS

    def _picture(self, values: Floats, elsewhere: float, dtype: type) -> Floats:
        picture: Floats = np.full(self.shape, elsewhere, dtype)
        picture.ravel()[self.index] = values
        return picture


@cache
def usual_odds() -> Floats:
    """For each kind of change. A shadow dims the ground without changing its colour, but for the sky's blue."""
    dimming, blue, red = np.meshgrid(*(np.append(edges, 1) for edges in (DIMMING, TINGE, TINGE)), indexing="ij")
    shade = (dimming > -1.45) & (dimming < 0.05) & (blue > -0.1) & (blue < 0.35) & (red > -0.2) & (red < 0.1)
    # The faint ones gather round everyone's feet under any sky.
    return np.where(shade, np.where(dimming > -0.35, 0.7, SHADE_ODDS), PERSON_ODDS).ravel()


def learned_odds(on: Floats, beside: Floats) -> Floats:
    """From the area of each kind of change on each person, and on the ground beside them, in body areas.

    Grey trousers look like a shadow, but only some people wear them, and everyone casts a shadow.
    """
    on, beside = (gaussian_filter(each.reshape(-1, *KINDS), (0, 0.7, 0.4, 0.4)) for each in (on, beside))
    shadow = np.percentile(beside, 25, axis=0).ravel() * (usual_odds() < PERSON_ODDS)
    odds = (on.mean(axis=0).ravel() + 1e-5 * PERSON_ODDS) / (3 * shadow + 1e-5)
    return np.clip(odds, 0.4, np.where(usual_odds() < 1, usual_odds(), PERSON_ODDS))


def compare(picture: Picture, plate: Plate) -> Foreground:
    """The picture must be steadied, and in the plate's light."""
    gap = cv2.medianBlur(largest_channel(cv2.absdiff(picture, plate.picture)), 3)
    excess = gap / np.maximum(NOISE_MARGIN * plate.noise, LEAST_CHANGE)
    index = np.flatnonzero(excess > 1)
    pixels = picture.reshape(-1, 3)[index]
    b, g, r = (_LOG[pixels] - _LOG[plate.picture.reshape(-1, 3)[index]]).T
    cells = (np.digitize((b + g + r) / 3, DIMMING), np.digitize(b - (g + r) / 2, TINGE), np.digitize(r - g, TINGE))
    strength = np.minimum(excess.ravel()[index] - 1, 1) ** 2
    shape, kind = size_of(gap)[::-1], np.ravel_multi_index(cells, KINDS)
    clothes = _grey_clothes(shape, index, strength, usual_odds()[kind])
    kind[clothes], strength[clothes] = NO_SHADOW, np.maximum(strength[clothes], 0.5)
    return Foreground(shape, index, strength, kind, colour_bins(pixels))


def _grey_clothes(shape: tuple[int, int], index: Ints, strength: Floats, odds: Floats) -> Bools:
    """Which pixels have the colour of a faint shadow, but stand tall and narrow, and join on to a body.

    Without them, someone in trousers of the ground's colour is taken for a smaller person, much further off.
    """
    faint, body = np.zeros((2, *shape), np.uint8)
    faint.ravel()[index] = odds < 1
    body.ravel()[index] = (odds == PERSON_ODDS) & (strength == 1)
    tall = cv2.morphologyEx(faint, cv2.MORPH_OPEN, np.ones((LIMB, 1), np.uint8))
    count, patches, stats, _ = cv2.connectedComponentsWithStats(tall)
    bodies = cv2.dilate(cv2.erode(body, np.ones((3, 3), np.uint8)), np.ones((11, 3), np.uint8))
    patch = np.asarray(patches, dtype=np.int32).ravel()[index]
    joined = np.bincount(patch, bodies.ravel()[index], count) > 0
    upright = joined & (stats[:, cv2.CC_STAT_HEIGHT] > 0.8 * stats[:, cv2.CC_STAT_WIDTH])
    return upright[patch] & (patch > 0)


def stride(footage: Footage) -> int:
    """Every how many frames one is looked at."""
    return max(1, int(np.ceil(footage.fps / RATE - 0.05)))


def stretches(footage: Footage) -> list[Footage]:
    """The parts of the footage that each have a plate of their own."""
    count = max(1, round(footage.seconds / PLATE_SECONDS))
    edges = np.linspace(footage.first, footage.last + 1, count + 1).astype(int).tolist()
    return [footage.between(edges[k], edges[k + 1] - 1) for k in range(count)]


def foregrounds(footage: Footage, plate: Plate, frames: list[int]) -> Iterator[tuple[int, Foreground]]:
    """The foreground of each of these rising frames. `plate` is that of the first stretch, and sets the size."""
    size, steadier = size_of(plate.picture), Steadier(footage, plate.picture)
    for stretch in stretches(footage):
        wanted = [frame for frame in frames if stretch.first <= frame <= stretch.last]
        if wanted and stretch.first > footage.first:
            plate = median_plate(steady_samples(stretch, size, steadier))
            steadier = Steadier(footage, plate.picture)
        running, previous = plate.picture.astype(np.float32), None
        for frame, raw in footage.read(wanted, size):
            now = Plate(cv2.convertScaleAbs(running), plate.noise)
            picture = relit(steadied(raw, steadier.motion(frame, raw), now.picture), now.picture)
            foreground = compare(picture, now)
            yield frame, foreground
            unchanged = np.ones(foreground.shape, np.uint8)
            unchanged.ravel()[foreground.index] = 0
            share = 0 if previous is None else min(0.1, (frame - previous) / footage.fps / ADAPT_SECONDS)
            cv2.accumulateWeighted(picture, running, share, cv2.erode(unchanged, np.ones((5, 5), np.uint8)))
            previous = frame
