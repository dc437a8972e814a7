"""Entries and exits for a stage that has none."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..errors import PasserbyError
from .model import BODY_RADIUS, Stage, areas

DEPTH = 1.0  # m
STREET = 2.5  # times as long as wide, from which people use only the ends


def edge_doorways(stage: Stage) -> list[BaseGeometry]:
    """The ground nearest to each side of the smallest box round the largest place where people can walk."""
    parts = areas(stage.free.buffer(-1.5 * BODY_RADIUS, join_style="mitre")).geoms
    if not len(parts):
        raise PasserbyError(f"No part of {stage.ground.name} is wide enough for people: check its scale")
    ground = max(parts, key=lambda part: part.area)
    corners = shapely.get_coordinates(shapely.oriented_envelope(ground))
    lengths = np.hypot(*np.diff(corners, axis=0).T)
    doorways = []
    for start, end, length in zip(corners[:-1], corners[1:], lengths, strict=True):
        if length < STREET * lengths.min():
            for inset in (0.15, 0.0):  # the corners are left out, so that two doorways do not touch
                side = shapely.LineString([start + inset * (end - start), end - inset * (end - start)])
                doorway = areas(ground.intersection(side.buffer(min(DEPTH, lengths.max() / 6), cap_style="flat")))
                if doorway.area > 0.2:
                    doorways.append(doorway)
                    break
    return doorways
