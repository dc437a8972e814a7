"""Step 2: how people move."""

import bpy

from ...vendor_core.styles import DESCRIPTIONS
from .base import Panel, hint, main_button, picture


class PASSERBY_PT_style(Panel):
    bl_label = "2. Style"
    bl_order = 2

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.layout, context.scene.passerby
        main_button(layout, "passerby.learn_style", "SHADERFX")
        if settings.footage:
            layout.prop(settings, "filmed_in_set")
        row = layout.row(align=True)
        row.prop(settings, "style_menu", text="")
        row.operator("passerby.load_style", text="", icon="FILEBROWSER")
        row.operator("passerby.save_style", text="", icon="FILE_TICK")
        row.operator("passerby.remove_style", text="", icon="X")
        stored = settings.styles.get(settings.style)
        hint(layout, context, f"{stored.summary if stored else DESCRIPTIONS.get(settings.style, 'Choose a style')}.")


class PASSERBY_PT_style_compare(Panel):
    bl_label = "Compare"
    bl_parent_id = "PASSERBY_PT_style"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, image = self.layout, context.scene.passerby.comparison
        row = layout.row(align=True)
        row.operator("passerby.compare", icon="GRAPH")
        if image is None:
            hint(layout, context, "Shows how like the footage the simulated crowd is.")
            return
        row.operator("passerby.show_comparison", text="", icon="FULLSCREEN_ENTER")
        picture(layout, context, image)


class PASSERBY_PT_style_labels(Panel):
    bl_label = "Labels and Scale"
    bl_parent_id = "PASSERBY_PT_style"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, obj = self.layout, context.active_object
        layout.operator("passerby.label_footage", icon="BOOKMARKS")
        if obj and obj.type == "EMPTY":
            layout.label(text=f"{obj.name}: {layout.enum_item_name(obj.passerby, 'behaviour', obj.passerby.behaviour)}")
        layout.operator("passerby.set_label", icon="GREASEPENCIL")
        hint(layout, context, "Sphere: walk. Cube: stand. Ring: chat. Cone: queue. Arrow: watch. Axes: gate.")
        layout.operator("passerby.rescale_footage", icon="FULLSCREEN_ENTER")


CLASSES = (PASSERBY_PT_style, PASSERBY_PT_style_compare, PASSERBY_PT_style_labels)
