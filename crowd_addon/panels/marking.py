"""Step 3: the set."""

from collections import Counter

import bpy

from ..properties.marks import ROLES, Mark
from ..scene.matched_camera import is_calibrated
from .base import Panel, fields, hint


class PASSERBY_PT_set(Panel):
    bl_label = "3. Set"
    bl_order = 3

    def draw(self, context: bpy.types.Context) -> None:
        layout, obj = self.layout, context.active_object
        counts = Counter(each.passerby.role for each in context.scene.objects)
        role = obj.passerby.role if obj and obj.select_get() else "NONE"
        column = layout.column(align=True)
        for pair in zip(ROLES[1::2], (*ROLES[2::2], ROLES[0]), strict=True):
            row = column.row(align=True)
            for name, label, _, icon, _ in pair:
                text = "Clear Role" if name == "NONE" else f"{label} ({counts[name]})" if counts[name] else label
                row.operator("passerby.mark", text=text, icon=icon, depress=name == role != "NONE").role = name
        if role in ("OBSTACLE", "GROUND"):
            fields(layout).prop(obj.passerby, "kind", text="Edge" if role == "GROUND" else "Kind")
        elif role == "PIVOT":
            _draw_pivot(fields(layout), obj.passerby)
        elif role == "ZONE":
            _draw_zone(fields(layout), obj.passerby)
        elif role == "CURVE":
            _draw_curve(fields(layout), obj.passerby, context.scene)
        if counts["GROUND"]:
            layout.operator("passerby.clear_before_camera", icon="CAMERA_DATA")

        doorways = counts["ENTRY"] + counts["EXIT"] + counts["ENTRY_EXIT"]
        if not counts["GROUND"]:
            hint(layout, context, "Select the floor, and click Ground.")
        elif not counts["ENTRY"] + counts["ENTRY_EXIT"] and is_calibrated(context.scene):
            layout.operator("passerby.mark_frame_edges", icon="SELECT_SUBTRACT")
            hint(layout, context, "Click Mark Frame Edges, or put a plane where people come in and click Entry.")
        elif not counts["ENTRY"] + counts["ENTRY_EXIT"]:
            hint(layout, context, "Put a plane where people come in, and click Entry.")
        elif doorways < 2:
            hint(layout, context, "Put a plane where people leave, and click Exit.")
        else:
            hint(layout, context, "Ready to simulate.", "CHECKMARK")


def _draw_pivot(column: bpy.types.UILayout, mark: Mark) -> None:
    column.prop(mark, "pivot_kind")
    if mark.pivot_kind == "COUNTER":
        column.prop(mark, "line")
    if mark.pivot_kind not in ("SIGHT", "GATE"):
        column.prop(mark, "directed")
        for name in ("appeal", "stay", "most") if mark.directed else ():
            column.prop(mark, name)


def _draw_zone(column: bpy.types.UILayout, mark: Mark) -> None:
    column.prop(mark, "zone_behaviour")
    if mark.zone_behaviour in ("STAND", "CHAT"):
        column.prop(mark, "appeal")
    column.prop(mark, "restyled")
    if mark.restyled:
        column.prop(mark, "style_menu")


def _draw_curve(column: bpy.types.UILayout, mark: Mark, scene: bpy.types.Scene) -> None:
    for name in ("width_field", "share", "both_ways"):
        column.prop(mark, name)
    if mark.crowd or len(scene.passerby.crowds) > 1:
        column.prop_search(mark, "crowd", scene.passerby, "crowds", icon="COMMUNITY")


CLASSES = (PASSERBY_PT_set,)
