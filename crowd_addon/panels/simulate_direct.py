"""Between steps 4 and 5: edits to single people."""

from typing import Any

import bpy

from ..scene.crowds import active_crowd
from ..scene.people import chosen_person, is_directable
from .base import List, Panel, hint

ROWS = (
    (("move_person", "VIEW_PAN"), ("draw_path", "GREASEPENCIL")),
    (("retime_person", "TIME"), ("recast_person", "USER")),
    (("lock_person", "LOCKED"), ("remove_person", "TRASH")),
)


class PASSERBY_PT_direct(Panel):
    bl_label = "Direct"
    bl_parent_id = "PASSERBY_PT_simulate"
    bl_order = 0

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        crowd = active_crowd(context.scene)
        return is_directable(crowd) or bool(crowd and crowd.edits)

    def draw(self, context: bpy.types.Context) -> None:
        layout, crowd, person = self.layout, active_crowd(context.scene), chosen_person(context)
        row = layout.row(align=True)
        row.operator("passerby.pick_person", text=f"Person {person}" if person else "Pick Person", icon="EYEDROPPER")
        if person:
            row.operator_context = "EXEC_DEFAULT"
            row.operator("passerby.pick_person", text="", icon="X").person = ""
            layout.operator_context = "INVOKE_REGION_WIN"
            column = layout.column(align=True)
            for pair in ROWS:
                row = column.row(align=True)
                for name, icon in pair:
                    row.operator(f"passerby.{name}", icon=icon)
            if crowd.bake.characters:
                column.menu("PASSERBY_MT_recast")
        if crowd.remark:
            hint(layout, context, f"{crowd.remark}.", "ERROR" if "runs into" in crowd.remark else "INFO")
        if crowd.edits:
            layout.template_list("PASSERBY_UL_edits", "", crowd, "edits", crowd, "edit_index", rows=2, maxrows=4)
            layout.operator("passerby.clear_edits", icon="LOOP_BACK")


class PASSERBY_MT_recast(bpy.types.Menu):
    """Have one of your own characters play this person"""

    bl_label = "Recast As"

    def draw(self, context: bpy.types.Context) -> None:
        for character in active_crowd(context.scene).bake.characters:
            self.layout.operator("passerby.recast_person", text=character.name).character = character.name


class PASSERBY_UL_edits(List):
    def draw_row(self, context: bpy.types.Context, layout: bpy.types.UILayout, item: Any, index: int) -> None:
        states = ["removed"] if item.removed else ["locked"] * bool(item.path) + ["recast"] * bool(item.look)
        layout.label(text=f"{item.name}: {', '.join(states)}", icon="USER")
        layout.operator("passerby.reset_person", text="", icon="X", emboss=False).person = item.name


CLASSES = (PASSERBY_UL_edits, PASSERBY_MT_recast, PASSERBY_PT_direct)
