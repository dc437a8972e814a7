"""How much the shot's cameras see, for culling and for levels of detail."""

from typing import NamedTuple

import bpy
import numpy as np

from ...scene.viewpoint import is_orthographic
from ..fcurves import curves_of


class View(NamedTuple):
    """What the camera sees: half its width and height are `base + slope * depth`."""

    base: tuple[float, float, float]
    slope: tuple[float, float, float]


def views_of(scene: bpy.types.Scene) -> list[View]:
    """Of the shot's cameras, at each key of their zoom. Empty if any is no flat view, such as a panorama."""
    views = []
    for camera in {scene.camera, *(marker.camera for marker in scene.timeline_markers)} - {None}:
        if camera.type != "CAMERA" or camera.data.type not in ("PERSP", "ORTHO"):
            return []
        x, y, depth = np.abs(camera.data.view_frame(scene=scene)).max(axis=0).tolist()
        zoom = "ortho_scale" if is_orthographic(camera) else "lens"
        keys = [
            key.co.y for curve in curves_of(camera.data) if curve.data_path == zoom for key in curve.keyframe_points
        ]
        for times in np.maximum([getattr(camera.data, zoom), *keys], 1e-3) / getattr(camera.data, zoom):
            flat, deep = (x * times, y * times, 0), (x / depth / times, y / depth / times, 0)
            views.append(View(flat, (0, 0, 0)) if is_orthographic(camera) else View((0, 0, 0), deep))
    return views
