"""Step 1, for billboards: the clip library, with moving and standing clips apart (section 7.1)."""

from typing import Any

import bpy

from ..scene.clips import chosen_clip
from ..scene.thumbnails import thumbnail
from .base import List, Panel, fields, hint, main_button


class PASSERBY_UL_video_clips(List):
    def draw_row(self, context: bpy.types.Context, layout: bpy.types.UILayout, item: Any, index: int) -> None:
        row = layout.row(align=True)
        row.active = item.use
        row.template_icon(thumbnail(context.scene, item.name), scale=2.6)
        words = row.column(align=True)
        words.label(text=item.name)
        words.prop(item, "use")

    def filter_items(self, context: bpy.types.Context, data: Any, name: str) -> tuple[list[int], list[int]]:
        moving, wanted = self.list_id == "Moving", self.filter_name.lower()
        shown = (item.moving == moving and wanted in item.name.lower() for item in data.clips)
        return [self.bitflag_filter_item * each for each in shown], []


class PASSERBY_PT_video_clips(Panel):
    bl_label = "Billboard Clips"
    bl_parent_id = "PASSERBY_PT_footage"
    bl_options = {"DEFAULT_CLOSED"}
    bl_order = 2

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings, item = self.layout, context.scene.passerby.billboards, chosen_clip(context.scene)
        main_button(layout, "passerby.cut_clips", "MOD_MASK").operator("passerby.add_clips", text="", icon="ADD")
        fields(layout).prop(settings, "folder")
        if item is None:
            hint(layout, context, f"{settings.problem or 'Billboards show real people, cut out of tracked footage'}.")
            layout.operator("passerby.open_sample_billboards", icon="SCENE_DATA")
            return
        for kind, moving in (("Moving", True), ("Standing", False)):
            if count := sum(clip.moving == moving for clip in settings.clips):
                layout.label(text=f"{kind} ({count})")
                rows = min(count, 3 if moving else 2)
                layout.template_list(
                    "PASSERBY_UL_video_clips", kind, settings, "clips", settings, "clip_index", rows=rows, maxrows=rows
                )
        layout.template_icon(thumbnail(context.scene, item.name), scale=6)
        hint(layout, context, f"{item.name}: {item.about}.")


CLASSES = (PASSERBY_UL_video_clips, PASSERBY_PT_video_clips)
