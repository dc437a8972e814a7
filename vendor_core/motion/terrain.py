"""The height of the ground."""

import numpy as np
import shapely

from ..arrays import Floats

STEEPEST = 0.35  # cosine of the slope; a steeper face is a wall or a riser


class Terrain:
    """The top of some triangles, seen from above. Past their edge, the nearest one sets the height."""

    def __init__(self, triangles: Floats | None = None) -> None:
        corners = np.zeros((0, 3, 3)) if triangles is None else np.asarray(triangles, dtype=float)
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        floor = np.abs(normals[:, 2]) > STEEPEST * np.linalg.norm(normals, axis=1)
        self._corners, normals = corners[floor], normals[floor]
        self._gradients = -normals[:, :2] / normals[:, 2:]
        heights = self._corners[..., 2] if floor.any() else np.zeros(1)
        self._level = float(heights.max()) if np.ptp(heights) < 1e-4 else None
        self._tree = shapely.STRtree(shapely.polygons(self._corners[..., :2]) if self._level is None else [])

    def height(self, xy: Floats) -> Floats:
        """The height under points of shape (..., 2)."""
        if self._level is not None:
            return np.full(xy.shape[:-1], self._level)
        flat = xy.reshape(-1, 2)
        points = shapely.points(flat)
        point, face = self._tree.query(points)
        corners = self._corners[face, :, :2] - flat[point, None]
        following = np.roll(corners, 1, axis=1)
        sides = corners[..., 0] * following[..., 1] - corners[..., 1] * following[..., 0]
        inside = (sides >= -1e-12).all(axis=1) | (sides <= 1e-12).all(axis=1)
        point, face = point[inside], face[inside]

        outside = np.setdiff1d(np.arange(len(flat)), point)
        stray, nearest = self._tree.query_nearest(points[outside], all_matches=True)
        point, face = np.concatenate([point, outside[stray]]), np.concatenate([face, nearest])

        corners = self._corners[face]
        plane = corners[:, 0, 2] + ((flat[point] - corners[:, 0, :2]) * self._gradients[face]).sum(axis=1)
        heights = np.full(len(flat), -np.inf)
        np.maximum.at(heights, point, np.clip(plane, corners[..., 2].min(axis=1), corners[..., 2].max(axis=1)))
        return heights.reshape(xy.shape[:-1])
