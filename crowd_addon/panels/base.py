"""What all panels share."""

from typing import Any

import blf
import bpy

from ..live import COMPILING
from ..progress_bar import ProgressBar

# px at a user interface scale of 1
PADDING = 50  # of the sidebar, with its tabs
ICON = 20


class Panel(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Passerby"


class List(bpy.types.UIList):
    """Subclasses write `draw_row`."""

    def draw_row(self, context: bpy.types.Context, layout: bpy.types.UILayout, item: Any, index: int) -> None:
        raise NotImplementedError

    def draw_item(
        self,
        context: bpy.types.Context,
        layout: bpy.types.UILayout,
        data: Any,
        item: Any,
        icon: int,
        active_data: Any,
        active_property: str,
        index: int,
    ) -> None:
        self.draw_row(context, layout, item, index)


def fields(layout: bpy.types.UILayout) -> bpy.types.UILayout:
    """A column of properties, with their names on the left."""
    column = layout.column()
    column.use_property_split = True
    column.use_property_decorate = False
    return column


def folded(layout: bpy.types.UILayout, key: str, text: str = "Advanced") -> bpy.types.UILayout | None:
    """A section that starts closed. Returns its body while it is open."""
    header, body = layout.panel(key, default_closed=True)
    header.label(text=text)
    return body


def hint(layout: bpy.types.UILayout, context: bpy.types.Context, text: str, icon: str = "INFO") -> None:
    """A sentence or two, wrapped to the width of the sidebar."""
    scale = _scale(context)
    blf.size(0, context.preferences.ui_styles[0].widget.points * scale)
    width, lines = context.region.width - (PADDING + ICON + 8) * scale, list[str]()
    for word in text.split():
        if lines and blf.dimensions(0, f"{lines[-1]} {word}")[0] <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    column = layout.column(align=True)
    column.scale_y = 0.8
    for number, line in enumerate(lines):
        column.label(text=line, icon="BLANK1" if number else icon)


def picture(layout: bpy.types.UILayout, context: bpy.types.Context, image: bpy.types.Image) -> None:
    """An image, as wide as the sidebar."""
    width = context.region.width / _scale(context) - PADDING
    layout.template_icon(image.preview_ensure().icon_id, scale=width / ICON)


def main_button(layout: bpy.types.UILayout, operator: str, icon: str) -> bpy.types.UILayout:
    """The large button that does a panel's step, or while that runs, its progress. Returns its row."""
    row = layout.row(align=True)
    row.scale_y = 1.4
    if ProgressBar.shown and ProgressBar.shown.operator == operator:
        ProgressBar.shown.draw(row)
        if ProgressBar.shown.what == COMPILING:
            layout.label(text=COMPILING, icon="TIME")
    else:
        row.operator(operator, icon=icon)
    return row


def is_stale(crowd: Any) -> bool:
    """Whether the paths have changed since they were baked, which is when the preview shows beside the bake."""
    return bool(
        crowd.bake.collection and crowd.bake.source == "CROWD" and crowd.preview and not crowd.preview.hide_viewport
    )


def _scale(context: bpy.types.Context) -> float:
    return context.preferences.system.ui_scale or 1
