"""Step 4: the crowd."""

import bpy

from ..scene.crowds import active_crowd, has_tracks
from .base import Panel, fields, hint, main_button


class PASSERBY_PT_simulate(Panel):
    bl_label = "4. Simulate"
    bl_order = 4

    def draw(self, context: bpy.types.Context) -> None:
        layout, crowd = self.layout, active_crowd(context.scene)
        if len(context.scene.passerby.crowds) > 1:
            _draw_crowds(layout, context.scene)
        if crowd is not None:
            column = fields(layout)
            column.prop(crowd, "place")
            if crowd.place == "FLOWS":
                column.prop(crowd, "entries")
            if context.scene.passerby.footage or crowd.among_filmed:
                column.prop(crowd, "among_filmed")
            column.prop(crowd, "population")
            column.prop(crowd, "density" if crowd.population == "DENSITY" else "count")
            column.prop(crowd, "seed")
        row = main_button(layout, "passerby.simulate", "PLAY")
        if has_tracks(crowd):
            row.operator("passerby.export_tracks", text="", icon="EXPORT").source = "CROWD"
            waiting = "Bake again to see it on the characters." if crowd.bake.collection else "Play it, then bake."
            hint(
                layout, context, f"{crowd.report.partition('. ')[0]}. {'' if crowd.preview.hide_viewport else waiting}"
            )
        elif crowd is None:
            row.operator("passerby.add_crowd", text="", icon="PREFERENCES")


def _draw_crowds(layout: bpy.types.UILayout, scene: bpy.types.Scene) -> None:
    row, settings = layout.row(), scene.passerby
    row.template_list("UI_UL_list", "passerby_crowds", settings, "crowds", settings, "crowd_index", rows=2)
    buttons = row.column(align=True)
    buttons.operator("passerby.add_crowd", text="", icon="ADD")
    buttons.operator("passerby.remove_crowd", text="", icon="REMOVE")


class _Folded(Panel):
    bl_parent_id = "PASSERBY_PT_simulate"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return active_crowd(context.scene) is not None


class PASSERBY_PT_simulate_timing(_Folded):
    bl_label = "Rate and Pace"
    bl_order = 1

    def draw(self, context: bpy.types.Context) -> None:
        crowd, column = active_crowd(context.scene), fields(self.layout)
        column.use_property_decorate = True
        if crowd.population != "ONCE":
            column.prop(crowd, "arrivals")
        column.prop(crowd, "pace")
        hint(self.layout, context, "These can be keyed. Simulate again after a change.")


class PASSERBY_PT_simulate_mix(_Folded):
    bl_label = "Mix Styles"
    bl_order = 1

    def draw(self, context: bpy.types.Context) -> None:
        layout, mix = self.layout, active_crowd(context.scene).mix
        for index, share in enumerate(mix):
            row = layout.row(align=True)
            row.prop(share, "style_menu", text="")
            row.prop(share, "share", text="")
            row.operator("passerby.remove_share", text="", icon="X").index = index
        layout.operator("passerby.add_share", icon="ADD")
        if mix:
            hint(layout, context, "This crowd uses these, not the style chosen above.")


class PASSERBY_PT_simulate_more(_Folded):
    bl_label = "Advanced"
    bl_order = 9

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings, crowd = self.layout, context.scene.passerby, active_crowd(context.scene)
        column = fields(layout)
        column.prop(crowd, "pre_roll")
        if len(settings.crowds) > 1:
            column.prop(crowd, "avoid_others")
        else:
            row = layout.row(align=True)
            row.operator("passerby.add_crowd", icon="ADD")
            row.operator("passerby.remove_crowd", text="", icon="TRASH")
        if details := crowd.report.partition(". ")[2]:
            hint(layout, context, f"{details}.")


CLASSES = (PASSERBY_PT_simulate, PASSERBY_PT_simulate_timing, PASSERBY_PT_simulate_mix, PASSERBY_PT_simulate_more)
