"""What all panels share."""

import textwrap

import bpy

CHARACTER_WIDTH = 6.2  # px at a user interface scale of 1


class Panel(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Passerby"


def fields(layout: bpy.types.UILayout) -> bpy.types.UILayout:
    """A column of properties, with their names on the left."""
    column = layout.column()
    column.use_property_split = True
    column.use_property_decorate = False
    return column


def hint(layout: bpy.types.UILayout, context: bpy.types.Context, text: str, icon: str = "INFO") -> None:
    """A sentence or two, wrapped to the width of the sidebar."""
    width = context.region.width / (context.preferences.system.ui_scale or 1) - 80
    column = layout.column(align=True)
    column.scale_y = 0.8
    for number, line in enumerate(textwrap.wrap(text, max(16, int(width / CHARACTER_WIDTH)))):
        column.label(text=line, icon="BLANK1" if number else icon)


def main_button(layout: bpy.types.UILayout, operator: str, icon: str) -> bpy.types.UILayout:
    """The large button that does a panel's step. Returns its row."""
    row = layout.row(align=True)
    row.scale_y = 1.4
    row.operator(operator, icon=icon)
    return row
