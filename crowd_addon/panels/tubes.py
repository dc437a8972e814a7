"""Step 4, for billboards: crowd tubes."""

from typing import Any

import bpy

from ..scene.clips import chosen_clip
from ..scene.matched_camera import is_calibrated
from .base import List, Panel, fields, hint, main_button


class PASSERBY_PT_tubes(Panel):
    bl_label = "Crowd Tubes"
    bl_parent_id = "PASSERBY_PT_simulate"
    bl_options = {"DEFAULT_CLOSED"}
    bl_order = 3

    def draw(self, context: bpy.types.Context) -> None:
        layout, scene, settings = self.layout, context.scene, context.scene.passerby.billboards
        if not settings.clips:
            hint(
                layout,
                context,
                "Tubes lay filmed people through the set. Cut some first, under Footage > Billboard Clips.",
            )
            return
        if is_calibrated(scene):
            layout.operator("passerby.mark_frame_edges", icon="SELECT_SUBTRACT")
        main_button(layout, "passerby.spray_tubes", "BRUSH_DATA")
        column = fields(layout)
        column.row().prop(settings, "spray", expand=True)
        column.prop(settings, "any_clip")
        if not settings.any_clip and chosen_clip(scene):
            column.prop_search(settings, "clip_name", settings, "clips")
            column.prop(settings, "clip_frame")
        main_button(layout, "passerby.fill_tubes", "OUTLINER_OB_POINTCLOUD")
        fields(layout).prop(settings, "candidates")
        row = layout.row(align=True)
        row.operator("passerby.solve_tubes", icon="FILE_REFRESH")
        if settings.paths:
            row.prop(settings.paths, "hide_viewport", text="Paths", toggle=True, invert_checkbox=True)
        row.operator("passerby.clear_tubes", text="", icon="TRASH")
        if settings.report:
            hint(layout, context, f"{settings.report}.")


class _Part(Panel):
    bl_parent_id = "PASSERBY_PT_tubes"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool(context.scene.passerby.billboards.clips)


class PASSERBY_PT_tube_rules(_Part):
    bl_label = "Rules"

    def draw(self, context: bpy.types.Context) -> None:
        settings, column = context.scene.passerby.billboards, fields(self.layout)
        for switch, distance in (("collisions", "gap_field"), ("clones", "clone_distance_field")):
            column.prop(settings, switch)
            row = column.row()
            row.active = getattr(settings, switch)
            row.prop(settings, distance)
        for name in ("avoid_crowds", "search", "time_spread", "retiming", "turn", "mirror", "seed"):
            column.prop(settings, name)


class PASSERBY_UL_tubes(List):
    def draw_row(self, context: bpy.types.Context, layout: bpy.types.UILayout, item: Any, index: int) -> None:
        row = layout.row(align=True)
        row.active = item.kept
        row.label(text=f"{index + 1}  {item.clip}", icon="CHECKMARK" if item.kept else "X")
        row.operator(
            "passerby.pin_tube", text="", icon="PINNED" if item.pinned else "UNPINNED", emboss=False
        ).index = index


class PASSERBY_PT_tube_list(_Part):
    bl_label = "Tubes"

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.layout, context.scene.passerby.billboards
        layout.template_list("PASSERBY_UL_tubes", "", settings, "tubes", settings, "tube_index", rows=4)
        layout.operator_menu_enum("passerby.remove_tubes", "which", text="Remove", icon="REMOVE")
        if 0 <= settings.tube_index < len(settings.tubes):
            tube, column = settings.tubes[settings.tube_index], fields(layout)
            for name in ("x_field", "y_field", "time", "frame", "rate", "turn", "mirrored"):
                column.prop(tube, name)
            hint(layout, context, f"It {tube.reason}." if tube.reason else "Click Solve after a change.")


CLASSES = (PASSERBY_PT_tubes, PASSERBY_PT_tube_rules, PASSERBY_UL_tubes, PASSERBY_PT_tube_list)
