"""Meshes from arrays and polygons."""

import bpy
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...vendor_core.arrays import Floats


def loose_faces(name: str, corners: Floats) -> bpy.types.Mesh:
    """A mesh of faces that share no corners, from an array of shape (faces, corners, 3)."""
    mesh, (faces, sides) = bpy.data.meshes.new(name), corners.shape[:2]
    mesh.from_pydata(corners.reshape(-1, 3).tolist(), [], np.arange(faces * sides).reshape(faces, sides).tolist())
    return mesh


def rectangle(x: float, y: float, width: float, depth: float) -> Floats:
    """The corners of a face that lies round a spot of the ground, and looks up."""
    return np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]) * [width / 2, depth / 2, 0] + [x, y, 0]


def flat_mesh(name: str, shape: BaseGeometry, metres: float) -> bpy.types.Mesh:
    triangles = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(shape)))
    xy = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
    return loose_faces(name, np.pad(xy, ((0, 0), (0, 0), (0, 1))) / metres)
