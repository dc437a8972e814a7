"""Step 1, from a video: open it, calibrate it, track it."""

from typing import Any

import bpy

from ..scene.matched_camera import is_calibrated
from ..scene.tracked_people import active_person
from ..scene.units import SceneUnits
from ..scene.video import rate_of
from .base import List, Panel, fields, folded, hint, main_button


class ClipPanel(Panel):
    bl_parent_id = "PASSERBY_PT_footage"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return context.scene.passerby.video.clip is not None


class PASSERBY_PT_video(Panel):
    bl_label = "Video Settings"
    bl_parent_id = "PASSERBY_PT_footage"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool(bpy.data.movieclips)

    def draw(self, context: bpy.types.Context) -> None:
        video, column = context.scene.passerby.video, fields(self.layout)
        column.prop(video, "clip")
        if video.clip:
            for name in ("fps", "first_frame", "last_frame", "match_scene"):
                column.prop(video, name)
            if not video.fps:
                hint(self.layout, context, f"At 0 the rate is taken to be {rate_of(context.scene):.5g} fps.")


class PASSERBY_PT_calibration(ClipPanel):
    bl_label = "Calibration"

    def draw(self, context: bpy.types.Context) -> None:
        layout, video = self.layout, context.scene.passerby.video
        column = fields(layout)
        column.prop(video, "method")
        if video.method == "HOMOGRAPHY":
            column.prop(video, "homography")
            column.prop(video, "swap_axes")
        elif video.method == "CAMERA":
            column.prop(video, "source_camera")
        elif video.method != "POINTS":
            column.prop(video, "person_height_field")
        if video.method != "CAMERA":
            column.prop(video, "focal_length")
        if video.method in {"POINTS", "PEOPLE"}:
            _draw_marks(layout, context)
        main_button(layout, "passerby.calibrate", "VIEW_CAMERA")
        if is_calibrated(context.scene):
            hint(layout, context, f"{video.calibration}.")
            if video.warning:
                hint(layout, context, f"{video.warning}.", "ERROR")
            row = layout.row()
            row.row().prop(video, "background", expand=True)
            if video.grid:
                row.prop(video.grid, "hide_viewport", text="", icon="GRID", invert_checkbox=True)


def _draw_marks(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    video, column = context.scene.passerby.video, layout.column(align=True)
    for index, mark in enumerate(video.marks):
        split = column.split(factor=0.12, align=True)
        split.label(text=str(index + 1))
        row = split.row(align=True)
        if video.method == "POINTS":
            row.prop(mark, "position", text="")
        else:
            row.label(text=f"{(mark.head - mark.pixel).length:.0f} px tall")
        row.operator("passerby.remove_calibration_mark", text="", icon="X").index = index
    layout.operator("passerby.add_calibration_mark", icon="ADD")
    if len(video.marks) < 4:
        what = "points, and type where each is" if video.method == "POINTS" else "people, on any frames"
        hint(layout, context, f"Mark four or more {what}. Spread them near and far, left and right.")


class PASSERBY_UL_doubts(List):
    def draw_row(self, context: bpy.types.Context, layout: bpy.types.UILayout, item: Any, index: int) -> None:
        split = layout.split(factor=0.36)
        split.label(text=f"{item.person} at {SceneUnits.of(context.scene).frame(item.start):.0f}")
        split.label(text=item.reason)


class PASSERBY_PT_tracking(ClipPanel):
    bl_label = "Tracking"

    def draw(self, context: bpy.types.Context) -> None:
        layout = self.layout
        main_button(layout, "passerby.track_video", "TRACKING_FORWARDS")
        if not is_calibrated(context.scene):
            hint(layout, context, "Calibrate first.")
        doubts = len(_doubts(context.scene))
        if body := folded(layout, "passerby_by_hand", "Key and Correct" + f" ({doubts} doubtful)" * bool(doubts)):
            _draw_corrections(body, context)


def _doubts(scene: bpy.types.Scene) -> bpy.types.bpy_prop_collection:
    video = scene.passerby.video
    return video.doubts if video.doubted == scene.passerby.footage else ()


def _draw_corrections(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    video, person = context.scene.passerby.video, active_person(context)
    layout.label(text=person.name if person else "Nobody is selected", icon="USER")
    column = layout.column(align=True)
    row = column.row(align=True)
    row.operator("passerby.set_track_key", icon="KEYTYPE_EXTREME_VEC")
    row.operator("passerby.set_track_key", text="New Person", icon="ADD").new_person = True
    row = column.row(align=True)
    for operator in ("join_tracks", "split_track", "delete_track"):
        row.operator(f"passerby.{operator}")
    if _doubts(context.scene):
        layout.label(text="Doubtful: person at frame. Click to go")
        layout.template_list("PASSERBY_UL_doubts", "", video, "doubts", video, "doubt_index", rows=3)
    layout.operator("passerby.import_clip_tracks", icon="TRACKER")


CLASSES = (PASSERBY_PT_video, PASSERBY_PT_calibration, PASSERBY_UL_doubts, PASSERBY_PT_tracking)
