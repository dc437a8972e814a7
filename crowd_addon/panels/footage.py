"""Step 1: the filmed people."""

import bpy

from ..format_version import refusal
from ..scene.units import SceneUnits
from ..scene.video import rate_of
from .base import Panel, fields, hint


class PASSERBY_PT_footage(Panel):
    bl_label = "1. Footage"
    bl_order = 1

    def draw(self, context: bpy.types.Context) -> None:
        layout, scene, settings = self.layout, context.scene, context.scene.passerby
        if reason := refusal(scene):
            hint(layout, context, reason, "ERROR")
        row = layout.row(align=True)
        row.scale_y = 1.4
        row.operator("passerby.open_video", icon="FILE_MOVIE")
        row.operator("passerby.import_tracks", icon="IMPORT")
        if settings.footage is None and settings.video.clip is None:
            layout.operator("passerby.open_sample_video", icon="SCENE_DATA")
            hint(layout, context, "Optional: the built-in styles need no footage.")
        elif settings.footage and (notes := settings.footage.get("passerby_notes")):
            hint(layout, context, f"{notes}.")
        if settings.video.clip and abs(rate_of(scene) - SceneUnits.of(scene).fps) > 0.005:
            text = f"The scene does not run at the footage's {rate_of(scene):.5g} fps, so they play out of step."
            hint(layout, context, text, "ERROR")


class PASSERBY_PT_tracks(Panel):
    bl_label = "Tracks"
    bl_parent_id = "PASSERBY_PT_footage"
    bl_options = {"DEFAULT_CLOSED"}
    bl_order = 1

    def draw(self, context: bpy.types.Context) -> None:
        layout = self.layout
        fields(layout).prop(context.scene.passerby, "footage")
        column = layout.column(align=True)
        column.operator("passerby.clean_tracks", icon="MOD_SMOOTH")
        column.operator("passerby.extend_tracks", icon="TRACKING_FORWARDS")
        row = column.row(align=True)
        row.operator("passerby.show_flows", icon="FORCE_WIND")
        row.operator("passerby.clear_flows", text="", icon="X")
        column.operator("passerby.export_tracks", icon="EXPORT").source = "FOOTAGE"


CLASSES = (PASSERBY_PT_footage, PASSERBY_PT_tracks)
