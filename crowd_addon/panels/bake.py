"""Step 5: characters."""

import bpy

from ..scene.crowds import active_crowd, has_tracks
from .base import Panel, fields, hint, main_button


class PASSERBY_PT_bake(Panel):
    bl_label = "5. Bake"
    bl_order = 5

    def draw(self, context: bpy.types.Context) -> None:
        layout, crowd, footage = self.layout, active_crowd(context.scene), context.scene.passerby.footage
        if crowd is not None:
            column = fields(layout)
            if has_tracks(crowd) and (footage or crowd.bake.source == "FOOTAGE"):
                column.prop(crowd.bake, "source")
            column.prop(crowd.bake, "lock_feet")
        row = main_button(layout, "passerby.bake", "ARMATURE_DATA")
        row.operator("passerby.clear_bake", text="", icon="TRASH")
        if crowd is not None and crowd.bake.collection:
            hint(layout, context, "Ready to render. The shot no longer needs Passerby.", "CHECKMARK")
        elif not has_tracks(crowd):
            hint(layout, context, "Bakes the footage, until you simulate." if footage else "Simulate a crowd first.")


CLASSES = (PASSERBY_PT_bake,)
