"""Step 4, for crowds that stay in one place."""

import bpy

from .base import Panel, hint


class PASSERBY_PT_simulate_fill(Panel):
    bl_label = "Standing and Seated"
    bl_parent_id = "PASSERBY_PT_simulate"
    bl_options = {"DEFAULT_CLOSED"}
    bl_order = 2

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator("passerby.fill", icon="COMMUNITY")
        hint(self.layout, context, "Select an area or seats. Such a crowd needs no simulation: fill, then bake.")


CLASSES = (PASSERBY_PT_simulate_fill,)
