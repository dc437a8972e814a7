"""Entries just out of the picture, so that nobody is seen to appear."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..errors import PasserbyError
from ..stage.model import areas
from ..video.camera import Calibration
from .offstage import FURTHEST, in_sight

DOORWAY = 1.5  # m, the depth of an entry


def wings(calibration: Calibration, outline: Floats) -> tuple[BaseGeometry, dict[str, BaseGeometry]]:
    """Ground beyond the `outline` of that in view, and on it an entry for each side of the picture that has one."""
    seen = shapely.Polygon(outline)
    left, bottom, right, top = seen.buffer(FURTHEST * 2).bounds
    grid = np.mgrid[left:right:400j, bottom:top:400j].reshape(2, -1).T
    grid = grid[in_sight(calibration, grid)]
    # Whoever stands beyond this is wholly out of the picture.
    sight = shapely.MultiPoint(grid).convex_hull.buffer(max(right - left, top - bottom) / 300, join_style="mitre")
    far = calibration.depth(outline).max()
    near = shapely.MultiPoint(grid[calibration.depth(grid) <= far]).convex_hull.buffer(2 + DOORWAY, join_style="mitre")
    band = near.intersection(sight.buffer(DOORWAY, join_style="mitre")).difference(sight).simplify(0.05)
    corners = np.array([[0, 0], [0, 1], [1, 1], [1, 0]]) * calibration.size
    pixels = calibration.to_image(outline)
    ends = [outline[np.argmin(np.linalg.norm(pixels - corner, axis=1))] for corner in corners]
    middle, doors = outline.mean(axis=0), {}
    for side, name in enumerate(("Left", "Near", "Right", "Far")):
        wedge = shapely.Polygon([middle, *(middle + 50 * (ends[k % 4] - middle) for k in (side, side + 1))])
        door = max(areas(band.intersection(wedge.buffer(0))).geoms, key=lambda part: part.area, default=None)
        # Far off, where the ground ends within the picture, only the stubs of the sides are left.
        if door is not None and door.area > 0.3 * DOORWAY * np.linalg.norm(ends[side] - ends[(side + 1) % 4]):
            doors[name] = door
    if not doors:
        raise PasserbyError("No edge of the picture shows ground: mark entries and exits in the Set panel")
    whole = shapely.union_all([seen, *doors.values()]).convex_hull
    return areas(whole.difference(seen.buffer(-0.1))), doors
