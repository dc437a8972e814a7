"""Drawn clips of walking puppets, for tests and benchmarks."""

from pathlib import Path

import cv2
import numpy as np

from ..vendor_core.clips import Clip, Library
from ..vendor_core.clips.finish import write_clip
from ..vendor_core.clips.library import write_library
from ..vendor_core.clips.model import Cell
from ..vendor_core.video.pictures import Picture
from .synthetic_footage import LEGS, TOPS

FPS, PERIOD = 12, 12
CELL = Cell.around(0.6, -0.05, 1.9, 40)
SKIN, FLAG = (115, 140, 190), (0, 230, 255)


def puppet(phase: float, swing: float = 0.3, outfit: int = 4, cell: Cell = CELL) -> Picture:
    """A matted figure at a share of its gait. It holds a flag on its right, which shows whether it is mirrored."""
    step, legs = swing * np.sin(2 * np.pi * phase), LEGS[outfit % len(LEGS)]
    strokes = [
        ((0, 0.9), (-step, 0.07), 0.07, tuple(level // 2 for level in legs)),
        ((0, 0.9), (step, 0.07), 0.07, legs),
        ((0, 0.98), (0, 1.32), 0.17, TOPS[outfit % len(TOPS)]),
        ((0.2, 1.1), (0.3, 1.1), 0.07, FLAG),
        ((0, 1.56), (0, 1.62), 0.1, SKIN),
    ]
    fine, from_card = np.zeros((4 * cell.height, 4 * cell.width, 4), np.uint8), np.linalg.inv(cell.to_card)
    for *ends, radius, colour in strokes:
        one, two = (4 * (from_card @ [*end, 1])[:2] + 1.5 for end in ends)
        width = round(8 * radius * cell.scale)
        cv2.line(fine, one.round().astype(int).tolist(), two.round().astype(int).tolist(), (*colour, 255), width)
    small: Picture = cv2.resize(fine.astype(np.float32), cell.size, interpolation=cv2.INTER_AREA)
    small[..., :3] *= 255 / np.maximum(small[..., 3:], 1e-3)
    return small.round().astype(np.uint8)


def drawn_library(folder: Path, people: int = 3, pictures: bool = True) -> Library:
    """Each person walks left, away and towards a camera that looks along +y. Every third one also stands."""
    random, frames, clips = np.random.default_rng(people), np.arange(PERIOD + 4), []
    for person in range(people):
        speed, askew = random.normal(1.3, 0.12), random.normal(0, 0.15)
        for name, heading in (("left", np.pi / 2), ("away", 0), ("towards", np.pi), ("stands", None)):
            if heading is None and person % 3:
                continue
            way = np.zeros(2) if heading is None else np.array([-np.sin(heading + askew), np.cos(heading + askew)])
            sway = 0.04 * np.outer(np.sin(2 * np.pi * frames / PERIOD), way[::-1] * [1, -1])
            swing = 0.0 if heading is None else 0.1 + 0.2 * abs(way[0])
            stance = 0.14 + 2 * swing * np.abs(np.sin(2 * np.pi * frames / PERIOD))
            track = np.outer(frames / FPS * speed, way) + sway
            clip = Clip(
                f"p{person}_{name}",
                f"p{person}",
                FPS,
                CELL,
                1.72,
                track,
                stance,
                (3, 3 + PERIOD),
                np.pi / 2,
                0.2,
                0,
                40,
            )
            if pictures:
                clip = write_clip(folder, clip, [puppet(frame / PERIOD, swing, person + 4) for frame in frames])
            clips.append(clip)
    library = Library(folder, tuple(clips))
    if pictures:
        write_library(library)
    return library
