"""Finding the spot of the ground that lies under the pointer."""

import bpy
import numpy as np
from bpy_extras.view3d_utils import region_2d_to_origin_3d, region_2d_to_vector_3d
from mathutils.bvhtree import BVHTree
from mathutils.geometry import intersect_line_plane

from ...vendor_core.arrays import Floats
from ..views import pointer_in_view
from .stage import ground_surface
from .units import SceneUnits

Spot = tuple[float, float]  # m
LIFT = 0.06  # m by which a drawn line clears the ground


class GroundPointer:
    """The marked ground as it is now, and beyond it the plane Z = 0."""

    def __init__(self, scene: bpy.types.Scene) -> None:
        self._surface, self._metres = ground_surface(scene), SceneUnits.of(scene).metres
        corners = self._surface.triangles.reshape(-1, 3) / self._metres
        self._tree = BVHTree.FromPolygons(corners.tolist(), np.arange(len(corners)).reshape(-1, 3).tolist())

    def spot(self, area: bpy.types.Area, event: bpy.types.Event) -> Spot | None:
        """None where the pointer is over a panel, or the sky."""
        if (pointer := pointer_in_view(area, event)) is None:
            return None
        where = pointer[0], pointer[0].data, pointer[1]
        origin, direction = region_2d_to_origin_3d(*where), region_2d_to_vector_3d(*where)
        hit = self._tree.ray_cast(origin, direction)[0]
        if hit is None and direction.z < 0:
            hit = intersect_line_plane(origin, origin + direction, (0, 0, 0), (0, 0, 1))
        return None if hit is None else (hit.x * self._metres, hit.y * self._metres)

    def draped(self, xy: Floats) -> list[list[float]]:
        """Points in metres, as the scene's points just above the ground."""
        return (np.column_stack([xy, self._surface.height(xy) + LIFT]) / self._metres).tolist()
