"""Marked ground, entries and exits just outside the footage's picture."""

import bpy

from ...vendor_core.clips.wings import wings
from ...vendor_core.video.camera import Calibration
from ...vendor_core.video.overlay import ground_outline
from .datablocks import remove_with_orphans
from .marks import set_role
from .meshes import flat_mesh
from .units import SceneUnits

WING = "passerby_wing"


def add_wings(scene: bpy.types.Scene, calibration: Calibration) -> int:
    """Entries and exits just out of the picture, and ground that reaches them, in place of earlier ones."""
    ground, doors = wings(calibration, ground_outline(calibration))
    remove_with_orphans([obj for obj in scene.objects if obj.get(WING)])
    for name, shape in (("Ground", ground), *doors.items()):
        obj = bpy.data.objects.new(
            f"Offstage {name}", flat_mesh(f"Offstage {name}", shape, SceneUnits.of(scene).metres)
        )
        obj[WING], obj.display_type = True, "WIRE"
        scene.passerby.video.camera.users_collection[0].objects.link(obj)
        set_role(obj, "GROUND" if shape is ground else "ENTRY_EXIT")
        obj.hide_render = True
    return len(doors)
