"""A clip's loop as one texture, and the card that shows it.

Each tile of a sheet holds a frame, and under it that frame's contact shadow as seen from above. Moving the card's UVs
from tile to tile plays the clip, so every clone shares the texture and any frame of a shot renders alone.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from ..arrays import Bools, Floats, Ints
from ..video.pictures import Picture, png_of, resized
from .clothes import clothes_masks
from .loops import seam_frames, seamless
from .model import Clip, Library
from .pictures import bled, blurred, read_frames, to_bytes

MOST_PIXELS = 48e6  # of a sheet, which is shrunk to fit
PATCH = (0.7, 0.6)  # m to either side, and before and behind, that the contact shadow covers
PATCH_CELLS = (56, 48)
UNDER_FOOT, UNDER_BODY = 0.75, 0.4  # shares of the light that the contact shadow takes
SHADOW_Z, FOLD_Z = 0.004, 0.008  # m; off the ground, and off each other, for the ray tracer
LONGEST_FLAP = 0.8  # m
CROSS = 0.7  # breadth of the card that only casts a shadow, as a share of the one that is seen


@dataclass(frozen=True, eq=False)
class Sheet:
    picture: bytes  # a PNG with straight alpha
    clothes: bytes  # a grey PNG, laid out alike: how far each pixel may be recoloured
    grid: tuple[int, int]  # columns and rows of tiles
    first: int  # the clip's frame in the top left tile
    # The card's quads. It stands on the origin and faces -y.
    corners: Floats  # (quads, 4, 3) m
    uv: Floats  # (quads, 4, 2) in the first tile
    seen: Bools  # (quads,) by the camera
    casts: Bools  # (quads,) a shadow

    def offsets(self, frames: Ints) -> Floats:
        """What to add to the UVs to show these frames of the clip."""
        row, column = np.divmod(frames - self.first, self.grid[0])
        return np.column_stack([column, -row]) / self.grid


def make_sheet(library: Library, clip: Clip, shadows: float = 1.0) -> Sheet:
    """`shadows` scales the darkness of the contact shadow."""
    (start, end), cell = clip.loop, clip.cell
    lead = max(start - seam_frames(clip.fps), 0)
    frames = seamless(read_frames(library, clip, range(lead, end + 1)), (start - lead, end - lead), clip.fps)
    slope, strip = max(float(np.tan(clip.elevation)), 0.1), max(16, cell.height // 10)
    tiles, masks = [], []
    for frame, clothes in zip(frames, clothes_masks(frames, clip), strict=True):
        patch = np.zeros((strip, cell.width, 4), np.uint8)
        darkness = np.minimum(shadows * _contact_shadow(frame[..., 3], clip, slope), 1)
        patch[2:-2, 2:-2, 3] = to_bytes(255 * cv2.resize(darkness, (max(cell.width - 4, 1), strip - 4)))
        tiles.append(np.vstack([bled(frame), patch]))
        masks.append(np.vstack([clothes, np.zeros_like(patch[..., 0])]))
    tall = cell.height + strip
    columns = min(len(tiles), int(np.ceil(np.sqrt(len(tiles) * tall / cell.width))))
    rows, shrink = -(-len(tiles) // columns), min(1.0, (MOST_PIXELS / (len(tiles) * tall * cell.width)) ** 0.5)
    size = (round(cell.width * shrink), round(tall * shrink))

    def encoded(pictures: list[Picture], size: tuple[int, int]) -> bytes:
        pictures = [resized(picture, size) for picture in pictures]
        pictures += [np.zeros_like(pictures[0])] * (rows * columns - len(pictures))
        whole = np.vstack([np.hstack(pictures[row * columns : (row + 1) * columns]) for row in range(rows)])
        return png_of(whole)

    corners, pixels = _quads(clip, slope, tall)
    uv = np.array([0, 1]) + pixels / (columns * cell.width, -rows * tall)
    pictures = encoded(tiles, size), encoded(masks, ((size[0] + 1) // 2, (size[1] + 1) // 2))
    return Sheet(
        *pictures, (columns, rows), start, corners, uv, np.array([1, 1, 1, 0], bool), np.array([1, 0, 0, 1], bool)
    )


def _quads(clip: Clip, slope: float, tall: int) -> tuple[Floats, Floats]:
    """The upright card, its flap, the contact shadow and the crossed card, in metres and in pixels of a tile.

    From above, the nearer foot shows below the spot where a person stands. That part is folded onto the ground in
    front, where the foot was. The crossed card gives a full shadow when the sun is to the side.
    """
    cell, (wide, deep) = clip.cell, PATCH
    # A pixel in from the tile's edge, which filtering would mix with the next tile.
    left, right, top, bottom, fold = 1, cell.width - 1, 1, cell.height - 1, cell.ground - FOLD_Z * cell.scale
    fold = min(fold, bottom - 0.01)
    x, z, low = (right - left) / 2 / cell.scale, (cell.ground - top) / cell.scale, (cell.ground - fold) / cell.scale
    flap, y = min((bottom - fold) / cell.scale / slope, LONGEST_FLAP), CROSS * x
    corners = [
        [(-x, 0, low), (x, 0, low), (x, 0, z), (-x, 0, z)],
        [(-x, -flap, low), (x, -flap, low), (x, 0, low), (-x, 0, low)],
        [(-wide, -deep, SHADOW_Z), (wide, -deep, SHADOW_Z), (wide, deep, SHADOW_Z), (-wide, deep, SHADOW_Z)],
        [(0, -y, low), (0, y, low), (0, y, z), (0, -y, z)],
    ]
    spans = [(fold, top), (bottom, fold), (tall - 1, cell.height + 1), (fold, top)]
    return np.array(corners), np.array([[(left, a), (right, a), (right, b), (left, b)] for a, b in spans])


def _contact_shadow(alpha: Picture, clip: Clip, slope: float) -> Floats:
    """How much light the ground loses: some under the body, and more under each foot that is down."""
    (columns, rows), (wide, deep), cell = PATCH_CELLS, PATCH, clip.cell
    x, y = np.linspace(-wide, wide, columns), np.linspace(deep, -deep, rows)[:, None]
    solid = alpha > 128
    lowest = np.where(solid.any(axis=0), cell.v[::-1][solid[::-1].argmax(axis=0)], 9)
    low = np.interp(x, cell.u, lowest, left=9, right=9)
    down = np.exp(-((np.maximum(low, 0) / (0.05 + 0.3 * slope)) ** 2))
    sole = np.exp(-(((y - np.clip(low / slope + 0.05, -0.4, 0.35)) / 0.12) ** 2))
    feet = blurred((down * sole).astype(np.float32), 1.6)
    body = np.exp(-((x / 0.36) ** 2) - (y / 0.34) ** 2)
    rim = np.clip(5 * (1 - np.hypot(x / wide, y / deep)), 0, 1)
    return rim * (1 - (1 - UNDER_FOOT * feet) * (1 - UNDER_BODY * body))
