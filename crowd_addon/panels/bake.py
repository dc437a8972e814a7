"""Step 5: characters, instances or billboards."""

from typing import Any

import bpy

from ..scene.crowds import active_crowd, has_tracks
from .base import List, Panel, fields, hint, is_stale, main_button


class PASSERBY_PT_bake(Panel):
    bl_label = "5. Bake"
    bl_order = 5

    def draw(self, context: bpy.types.Context) -> None:
        layout, crowd, footage = self.layout, active_crowd(context.scene), context.scene.passerby.footage
        settings = context.scene.passerby
        if len(settings.crowds) > 1:
            layout.template_list("PASSERBY_UL_baked_crowds", "", settings, "crowds", settings, "crowd_index", rows=2)
        if crowd is not None:
            column = fields(layout)
            column.prop(crowd.bake, "form")
            if has_tracks(crowd) and (footage or crowd.bake.source == "FOOTAGE"):
                column.prop(crowd.bake, "source")
            if crowd.bake.form == "BILLBOARDS":
                column.prop(settings.billboards, "folder")
            elif crowd.bake.form == "INSTANCES":
                column.prop(crowd.bake.instances, "rigs_within")
        row = main_button(layout, "passerby.bake", "ARMATURE_DATA")
        row.operator("passerby.clear_bake", text="", icon="TRASH")
        if crowd is not None and crowd.bake.collection:
            if crowd.bake.form == "INSTANCES":
                layout.operator("passerby.promote", icon="OUTLINER_OB_ARMATURE")
            if is_stale(crowd):
                hint(layout, context, "The paths have changed: bake again.", "ERROR")
            else:
                hint(layout, context, "Ready to render. The shot no longer needs Passerby.", "CHECKMARK")
            if crowd.bake.remark:
                hint(layout, context, f"{crowd.bake.remark}.")
            if crowd.bake.form == "BILLBOARDS" and context.scene.view_settings.view_transform != "Standard":
                hint(layout, context, "Only the Standard view transform keeps the footage's colours.", "ERROR")
        elif not has_tracks(crowd):
            hint(layout, context, "Bakes the footage, until you simulate." if footage else "Simulate a crowd first.")


class PASSERBY_UL_baked_crowds(List):
    def draw_row(self, context: bpy.types.Context, layout: bpy.types.UILayout, item: Any, index: int) -> None:
        layout.label(text=item.name)
        if is_stale(item):
            layout.label(text="Out of date", icon="ERROR")
        elif item.bake.collection:
            layout.label(text="Baked", icon="CHECKMARK")
        else:
            layout.label(text="Not baked", icon="BLANK1")


class PASSERBY_UL_characters(List):
    def draw_row(self, context: bpy.types.Context, layout: bpy.types.UILayout, item: Any, index: int) -> None:
        row = layout.split(factor=0.68)
        row.label(
            text=item.rig.name if item.rig else f"{item.name} (deleted)", icon="ARMATURE_DATA" if item.rig else "ERROR"
        )
        row.prop(item, "weight", text="")


class PASSERBY_UL_actions(List):
    def draw_row(self, context: bpy.types.Context, layout: bpy.types.UILayout, item: Any, index: int) -> None:
        row = layout.split(factor=0.6)
        row.active = item.role != "NONE"
        row.label(text=item.action.name if item.action else f"{item.name} (deleted)")
        row.prop(item, "role", text="")


class _Part(Panel):
    bl_parent_id = "PASSERBY_PT_bake"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        crowd = active_crowd(context.scene)
        return crowd is None or crowd.bake.form != "BILLBOARDS"


class PASSERBY_PT_bake_characters(_Part):
    bl_label = "Characters"

    def draw(self, context: bpy.types.Context) -> None:
        layout, crowd = self.layout, active_crowd(context.scene)
        row = layout.row(align=True)
        row.operator("passerby.load_characters", text="Load", icon="FILEBROWSER")
        row.operator("passerby.add_characters", text="Selected", icon="ADD")
        if crowd is None or not crowd.bake.characters:
            hint(layout, context, "The built-in people are used until you add your own.")
            return
        settings = crowd.bake
        row.operator("passerby.remove_character", text="", icon="REMOVE")
        layout.template_list("PASSERBY_UL_characters", "", settings, "characters", settings, "character_index", rows=2)
        fields(layout).prop(settings, "built_in_weight", text="Built-in")
        if 0 <= settings.character_index < len(settings.characters):
            character = settings.characters[settings.character_index]
            fields(layout).prop(character, "height")
            if character.actions:
                _actions(layout, character, "actions", "action_index")
            else:
                hint(layout, context, "It has no actions of its own, so it takes the built-in ones.")


class PASSERBY_PT_bake_clips(_Part):
    bl_label = "Motion Clips"

    def draw(self, context: bpy.types.Context) -> None:
        layout, crowd = self.layout, active_crowd(context.scene)
        row = layout.row(align=True)
        row.operator("passerby.load_motion_clips", text="Load", icon="FILEBROWSER")
        if crowd is None or not crowd.bake.clips:
            hint(layout, context, "Optional: BVH clips drive every humanoid.")
        else:
            row.operator("passerby.remove_motion_clip", text="", icon="REMOVE")
            _actions(layout, crowd.bake, "clips", "clip_index")


class PASSERBY_PT_bake_details(_Part):
    bl_label = "Details"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return active_crowd(context.scene) is not None

    def draw(self, context: bpy.types.Context) -> None:
        column, settings = fields(self.layout), active_crowd(context.scene).bake
        if settings.form == "BILLBOARDS":
            column.prop(context.scene.passerby.billboards, "contact_shadows")
            column.prop(context.scene.passerby.billboards, "mirror")
            column.prop(settings, "vary_colours")
            column.prop(settings.instances, "cull", text="Cull Large Crowds")
            return
        if settings.form == "INSTANCES":
            column.prop(settings.instances, "detail")
            column.prop(settings.instances, "cull")
        else:
            column.prop(settings, "lock_feet")
        for name in ("height_variation", "vary_colours", "look_at", "cheering", "key_tolerance"):
            column.prop(settings, name)


def _actions(layout: bpy.types.UILayout, owner: Any, items: str, index: str) -> None:
    layout.template_list("PASSERBY_UL_actions", items, owner, items, owner, index, rows=3)
    if 0 <= getattr(owner, index) < len(getattr(owner, items)):
        fields(layout).prop(getattr(owner, items)[getattr(owner, index)], "fps")


CLASSES = (
    PASSERBY_UL_baked_crowds,
    PASSERBY_UL_characters,
    PASSERBY_UL_actions,
    PASSERBY_PT_bake,
    PASSERBY_PT_bake_characters,
    PASSERBY_PT_bake_clips,
    PASSERBY_PT_bake_details,
)
