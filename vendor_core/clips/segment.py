"""Which pixels of a card show its person, judged over a whole take so that the answer does not flicker.

Each pixel is the set, a shadow on the set, or the person. The person's colours and their mean shape are learned from
the take itself, and neighbouring frames decide what a pixel's own colour leaves open.
"""

from dataclasses import dataclass

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from ..arrays import Bools, Floats
from ..video.pictures import Picture
from .model import Cell, Light
from .pictures import blurred

ROUNDS = 3
BINS, BANDS = 16, 5  # of the colour histograms: for each channel, and from head to foot
LEAST_NOISE = 3.0  # levels of 255
MISFIT = 0.12  # share of the plate's own contrast nearby by which an edge of the set may differ from it
RESTLESS = np.float32(0.4)  # times the plate's own noise, which is high on leaves and bunting
SURE = 7.0  # the most log odds that one pixel's colour counts for
SURE_ENOUGH = 3.0  # the same when pixels are averaged, or the sure set round a thin limb would outvote it
FULL_SHADE, SKY_SHADE = 1.12, 0.35  # of the footage's shade: in the sun's shadow, and elsewhere near a person
NEIGHBOURS = 0.12  # s over which frames vote
SMALLEST_PART = 0.002  # m²
LARGEST_HOLE = 0.03  # m²
THINNEST = 0.075  # m; what lies flat beside a body and is thinner than an arm belongs to the set


@dataclass(frozen=True, eq=False)
class Masks:
    body: Bools  # (frames, rows, columns)
    unchanged: Bools  # where the picture is just like the plate
    strays: Floats  # (frames,) m² of foreground near the body that is not joined to it


def segment(
    pictures: Picture, plates: Picture, cell: Cell, height: float, slope: float, fps: float, grain: float, light: Light
) -> Masks:
    """`pictures` and `plates` are stacks of cards, and a plate's fourth channel is its noise.

    `slope` is the tangent of the elevation, and `grain` the size of a filmed pixel on the cards. The light's
    shadows fall to the right and beyond, as the camera sees it.
    """
    u, v = cell.u[None].astype(np.float32), cell.v[:, None].astype(np.float32)
    outline = np.exp(-((u / np.where(v < 0.5 * height, 0.5, 0.36)) ** 4) - ((v / height - 0.5) / 0.56) ** 10)
    deepest = _deepest_shade(u, v / max(slope, 0.05), light, height)
    deepest[outline < 0.4] = FULL_SHADE  # other people's shadows pass too
    backgrounds = (_background(picture, plate, light, deepest) for picture, plate in zip(pictures, plates, strict=True))
    as_set, as_shade, unchanged = map(np.array, zip(*backgrounds, strict=True))
    trunk = np.exp(-((u / 0.16) ** 2) - ((v / height - 0.5) / 0.42) ** 6)
    band = np.clip(v / height * BANDS, 0, BANDS - 1).astype(np.int32)
    bins = pictures // (256 // BINS)
    colour = ((band * BINS + bins[..., 0]) * BINS + bins[..., 1]) * BINS + bins[..., 2]
    prior = np.broadcast_to(0.02 + 0.4 * outline + 0.4 * trunk, as_set.shape)
    # The ground within two metres behind the feet shows this far up the card.
    shade = (np.where(v < 0.3 + 2 * slope, 0.5, 0.1 if light.fall else 0.02) * np.ones_like(u)).astype(np.float32)
    # Colours are learned where they cannot be the ground's, or shadows would teach themselves to be trousers.
    telling, usual = (as_set + as_shade < 30 / 256**3) | (trunk > 0.75), trunk
    least_shade, as_person = shade / 2, np.full(as_set.shape, 8 / 256**3, np.float32)
    for turn in range(ROUNDS):
        shaded = as_shade * shade
        other = as_set * (1 - shade) + shaded
        odds = np.clip(np.log(as_person / other), -SURE, SURE) + np.log(prior / (1 - prior))
        odds = np.array([blurred(each.clip(-SURE_ENOUGH, SURE_ENOUGH), max(0.7, 0.55 * grain)) for each in odds])
        found = [_body(each > 0, trunk, outline, usual, cell) for each in odds]
        body = np.array([each for each, _ in found])
        if turn == ROUNDS - 1:
            break
        inner = np.array([cv2.erode(each.view(np.uint8), np.ones((3, 3), np.uint8)) for each in body]).view(bool)
        as_person = _wardrobe(colour[inner & telling])[colour]
        usual = blurred(body.mean(axis=0, dtype=np.float32), 1.0)
        lately = gaussian_filter1d(body.astype(np.float32), max(NEIGHBOURS * fps, 1.0), axis=0)
        prior = np.clip(0.4 * usual + 0.6 * lately, 0.01 + 0.12 * outline * (v < 0.55 * height) + 0.2 * trunk, 0.97)
        outside = ~body
        share = (shaded / other * outside).sum(axis=0) / (outside.sum(axis=0) + 1)
        shade = np.clip(blurred(share.astype(np.float32), 2.0), least_shade, 0.8)
    return Masks(body, unchanged, np.array([strays for _, strays in found]))


def _deepest_shade(right: Floats, beyond: Floats, light: Light, height: float) -> Floats:
    """How deep a shade each spot may lie in. The sun's shadow has its place, and legs elsewhere are not it."""
    if light.fall is None:
        return np.full((len(beyond), right.size), FULL_SHADE, np.float32)
    x, y = np.multiply(light.fall, 1.2 * height)
    along = np.clip((right * x + beyond * y) / (x * x + y * y + 1e-9), 0, 1)
    aside = np.hypot(right - along * x, beyond - along * y)
    return np.interp(aside, [0.55, 0.85], [FULL_SHADE, SKY_SHADE]).astype(np.float32)


def _background(picture: Picture, plate: Picture, light: Light, deepest: Floats) -> tuple[Floats, Floats, Bools]:
    """The density of each pixel's colour if it shows the set, and if it shows a shadow; and whether it is unchanged."""
    ones: Floats = np.ones((1, 3), np.float32)
    seen: Floats = picture.astype(np.float32)
    known: Floats = plate[..., :3].astype(np.float32)
    known += np.median((seen - known)[::4, ::4], axis=(0, 1))
    gap = cv2.transform((seen - known) ** 2, ones)
    edges = cv2.transform(cv2.morphologyEx(known, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)), ones / 3)
    variance = max(LEAST_NOISE**2, float(np.median(gap[::4, ::4])) / 2) + (MISFIT * edges) ** 2
    variance += (RESTLESS * cv2.dilate(plate[..., 3], np.ones((5, 5), np.uint8)).astype(np.float32)) ** 2
    # A shadow's colour lies on the line from the lit plate to the plate in full shade.
    full: Floats = (known + 8) * (np.array(light.shade[::-1], np.float32) - 1)
    length = cv2.transform(np.square(full), ones) + 1
    depth = np.clip(cv2.transform(np.multiply(seen - known, full), ones) / length, 0, deepest)
    off_line, wider = cv2.transform(np.square(seen - known - depth[..., None] * full), ones), variance + 0.003 * length
    as_set = _student(gap / variance) / variance**1.5
    as_shade = _student(off_line / wider) / (wider * np.sqrt(wider + length / 6))
    return as_set, as_shade, gap < 9 * variance


def _student(squares: Floats) -> Floats:
    """Student's t in three dimensions with five degrees of freedom: compressed video has long tails."""
    base = 1 / (1 + squares / 5)
    base *= base
    return 0.072 * base * base + 1e-12


def _wardrobe(colours: Floats) -> Floats:
    """The density of each colour of each band, from pixels of the person."""
    counts = np.bincount(colours, minlength=BANDS * BINS**3).reshape(BANDS, BINS, BINS, BINS).astype(np.float32)
    counts = gaussian_filter(counts, (0.4, 0.5, 0.5, 0.5))
    shares = counts / (counts.sum(axis=(1, 2, 3), keepdims=True) + 1)
    return (0.7 * shares.ravel() * BINS**3 + 0.6) / 256**3


def _body(mask: Bools, trunk: Floats, outline: Floats, usual: Floats, cell: Cell) -> tuple[Bools, float]:
    """The patch that covers the trunk, with what lies close beside it, and the area of what was left near it."""
    upright = np.ones((2 * round(THINNEST * cell.scale / 2) + 1, 1), np.uint8)
    thick = cv2.morphologyEx(mask.view(np.uint8), cv2.MORPH_OPEN, upright)
    mask = mask & ((cv2.dilate(thick, np.ones((3, 3), np.uint8)) > 0) | (usual > 0.4) | (cell.v[:, None] < 0.6))
    # A face may have the colour of the wall behind it, but no head floats.
    closed = cv2.morphologyEx(
        mask.view(np.uint8), cv2.MORPH_CLOSE, np.ones((2 * round(0.06 * cell.scale) + 1, 1), np.uint8)
    )
    middle = (np.abs(cell.u) < 0.15) & (cell.v[:, None] > 1.1)
    mask |= (closed > 0) & middle & ((mask & middle).sum(axis=1, keepdims=True) < 0.05 * cell.scale)
    mask |= (closed > 0) & (cell.v[:, None] < 0.2)  # and a grey sock passes for shadow
    joined = cv2.dilate(mask.view(np.uint8), np.ones((5, 3), np.uint8))
    count, labels = cv2.connectedComponents(joined)
    labels = np.asarray(labels, np.int32) * mask
    cover = np.bincount(labels.ravel(), trunk.ravel(), count)[1:]
    if not cover.any():
        return mask & False, 0.0
    body = labels == 1 + np.argmax(cover)
    strays = float(outline[mask & ~body].sum()) / cell.scale**2
    for wanted, largest in ((True, SMALLEST_PART), (False, LARGEST_HOLE)):
        _, parts, stats, centres = cv2.connectedComponentsWithStats((body == wanted).view(np.uint8), connectivity=4)
        small = stats[:, cv2.CC_STAT_AREA] < largest * cell.scale**2
        if not wanted:  # a gap between the legs or under an arm is real
            columns, rows = np.nan_to_num(centres).astype(int).T
            small &= (cell.v[rows] > 0.9) & (trunk[rows, columns] > 0.55)
        small[0] = False
        if small.any():
            body = body ^ small[np.asarray(parts, np.int32)]
    return body, strays
