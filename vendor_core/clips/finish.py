"""Making a clip of matted cards: its crop, its loop, its files and its thumbnail."""

from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from ..video.pictures import Picture, resized, write_picture
from .model import THUMBNAIL_NAME, Cell, Clip, frame_name
from .pictures import bled, to_bytes

MARGIN = 3  # px of clear picture all round
THUMBNAIL = 128  # px
BACKING, ARROW = (150, 150, 150), (0, 200, 255)


def write_clip(folder: Path, clip: Clip, frames: list[Picture]) -> Clip:
    """Write the frames, cropped to what any of them shows. Gives the clip with that crop as its cell."""
    shown = np.logical_or.reduce([frame[..., 3] > 0 for frame in frames])
    rows, columns = np.flatnonzero(shown.any(axis=1)), np.flatnonzero(shown.any(axis=0))
    side = min(columns[0], clip.cell.width - 1 - columns[-1])
    crop = np.s_[rows[0] : rows[-1] + 1, side : clip.cell.width - side]
    for number, frame in enumerate(frames):
        picture = bled(np.pad(frame[crop], ((MARGIN, MARGIN), (MARGIN, MARGIN), (0, 0))))
        write_picture(picture, folder / clip.name / frame_name(number))
    cell = Cell(picture.shape[1], picture.shape[0], clip.cell.scale, float(clip.cell.ground - rows[0] + MARGIN))
    start, end = clip.loop
    widest = frames[start + int(np.argmax(clip.stance[start:end]))]
    write_picture(thumbnail(clip, widest[crop]), folder / clip.name / THUMBNAIL_NAME)
    return replace(clip, cell=cell)


def thumbnail(clip: Clip, frame: Picture) -> Picture:
    """The person, with an arrow for their motion (up is away), or a ring if they stand (section 7.1)."""
    scale = min((THUMBNAIL - 4) / frame.shape[0], 0.62 * THUMBNAIL / frame.shape[1])
    alpha = frame[..., 3:] / np.float32(255)
    over = to_bytes(frame[..., :3] * alpha + np.array(BACKING) * (1 - alpha))
    small = resized(over, (max(1, int(frame.shape[1] * scale)), max(1, int(frame.shape[0] * scale))))
    picture = np.full((THUMBNAIL, THUMBNAIL, 3), BACKING, np.uint8)
    left = (round(0.62 * THUMBNAIL) - small.shape[1]) // 2
    picture[2 : 2 + small.shape[0], left : left + small.shape[1]] = small
    centre = (np.array([0.78, 0.7]) * THUMBNAIL).astype(int)
    arm = (0.18 * THUMBNAIL * np.array([-np.sin(clip.heading), -np.cos(clip.heading)])).round().astype(int)
    for colour, width in (((0, 0, 0), 9), (ARROW, 5)):
        if clip.moving:
            cv2.arrowedLine(
                picture, (centre - arm).tolist(), (centre + arm).tolist(), colour, width, cv2.LINE_AA, 0, 0.4
            )
        else:
            cv2.circle(picture, centre.tolist(), THUMBNAIL // 10, colour, width, cv2.LINE_AA)
    return picture
