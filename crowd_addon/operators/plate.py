"""Fitting a shot to the footage's plate."""

import bpy

from ..scene.matched_camera import calibration_of
from ..scene.over_plate import render_over_plate
from . import needs
from .base import Operator


class PASSERBY_OT_render_over_plate(Operator):
    """Put the plate behind the scene, with shadows on it, and leave obstacles in sight. This replaces the world"""

    bl_idname = "passerby.render_over_plate"
    bl_label = "Render over Plate"
    requires = (needs.CALIBRATION,)

    def act(self, context: bpy.types.Context) -> str:
        render_over_plate(context.scene)
        return "Renders now have the plate behind them"


class PASSERBY_OT_composite(Operator):
    """Render over the plate, with the footage's sun, shadows on the ground, and obstacles that hide people. \
This replaces the scene's world"""

    bl_idname = "passerby.composite"
    bl_label = "Composite over Plate"
    requires = (needs.CALIBRATION,)

    def act(self, context: bpy.types.Context) -> str:
        from ..scene.composite import composite

        return composite(context.scene)


class PASSERBY_OT_mark_frame_edges(Operator):
    """Add entries and exits just outside the footage's picture, so that nobody is seen to appear"""

    bl_idname = "passerby.mark_frame_edges"
    bl_label = "Mark Frame Edges"
    requires = (needs.CALIBRATION,)

    def act(self, context: bpy.types.Context) -> str:
        from ..scene.wings import add_wings

        return f"Marked {add_wings(context.scene, calibration_of(context.scene))} edges as entries and exits"


CLASSES = (PASSERBY_OT_render_over_plate, PASSERBY_OT_composite, PASSERBY_OT_mark_frame_edges)
