"""Turning a 3D view to what a step has made, and finding what lies under the pointer in it."""

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d

from ..vendor_core.arrays import Floats
from ..vendor_core.errors import PasserbyError

MARGIN = 0.96  # the share of the free view that the camera's frame fills


def require_view(context: bpy.types.Context) -> None:
    if context.area is None or context.area.type != "VIEW_3D":
        raise PasserbyError("Use this in a 3D view")


def show_scene(scene: bpy.types.Scene, window: bpy.types.Window | None, area: bpy.types.Area | None) -> None:
    if window:
        window.scene = scene
    look_through_camera(scene, area, refit=True)


def look_through_camera(scene: bpy.types.Scene, area: bpy.types.Area | None, refit: bool = False) -> None:
    """Turn a 3D view to the scene's camera, with its frame between the toolbar and the sidebar."""
    if area is None or area.type != "VIEW_3D":
        return
    view = area.spaces.active.region_3d
    if view.view_perspective == "CAMERA" and not refit:
        return
    view.view_perspective = "CAMERA"
    whole, tools, sidebar = (_region(area, kind) for kind in ("WINDOW", "TOOLS", "UI"))
    covered = (tools.width, sidebar.width) if whole.width == area.width else (0, 0)
    aspect = scene.render.resolution_x / scene.render.resolution_y
    width = MARGIN * min(whole.width - sum(covered), whole.height * aspect)
    if width > 0:
        # At a zoom z, the frame's longer side is (sqrt(2) + z / 50)² / 4 of the region's.
        share = width * max(1, 1 / aspect) / max(whole.width, whole.height)
        view.view_camera_zoom = 50 * (2 * share**0.5 - 2**0.5)
        view.view_camera_offset = (covered[1] - covered[0]) / (4 * share * whole.width), 0


def show_roles(area: bpy.types.Area | None) -> None:
    if shading := _shading(area):
        shading.color_type = "OBJECT"


def show_looks(area: bpy.types.Area | None, textures: bool = False) -> None:
    """Or the Solid view would show baked characters all white, and billboards as blank cards."""
    if (shading := _shading(area)) and shading.color_type in {"MATERIAL", "OBJECT"}:
        shading.color_type = "TEXTURE" if textures else "MATERIAL"


def pointer_in_view(area: bpy.types.Area, event: bpy.types.Event) -> tuple[bpy.types.Region, tuple[int, int]] | None:
    """The region under the pointer and the place in it, if that is the view itself and not a panel over it."""
    x, y = event.mouse_x, event.mouse_y
    under = {r.type: r for r in area.regions if 0 <= x - r.x < r.width and 0 <= y - r.y < r.height}
    if "WINDOW" not in under or under.keys() & {"UI", "HEADER"}:
        return None
    return under["WINDOW"], (x - under["WINDOW"].x, y - under["WINDOW"].y)


def footage_frame(scene: bpy.types.Scene, region: bpy.types.Region) -> tuple[Floats, Floats] | None:
    """The bottom left corner and the size of the footage in a region, if that looks through its camera."""
    camera = scene.passerby.video.camera
    if camera is None or camera != scene.camera or region.data.view_perspective != "CAMERA":
        return None
    world = camera.matrix_world.normalized()
    corners = [location_3d_to_region_2d(region, region.data, world @ co) for co in camera.data.view_frame(scene=scene)]
    return None if None in corners else (np.min(corners, axis=0), np.ptp(corners, axis=0))


def _shading(area: bpy.types.Area | None) -> bpy.types.View3DShading | None:
    return area.spaces.active.shading if area and area.type == "VIEW_3D" else None


def _region(area: bpy.types.Area, kind: str) -> bpy.types.Region:
    return next(region for region in area.regions if region.type == kind)
