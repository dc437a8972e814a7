"""Step 6: pictures."""

import bpy

from ..scene.crowds import has_tracks
from ..scene.matched_camera import is_calibrated
from .base import Panel, fields, hint, is_stale


class PASSERBY_PT_render(Panel):
    bl_label = "6. Render"
    bl_order = 6

    def draw(self, context: bpy.types.Context) -> None:
        layout, scene = self.layout, context.scene
        if is_calibrated(scene):
            row = layout.row(align=True)
            row.operator("passerby.composite", icon="IMAGE_BACKGROUND")
            row.operator("passerby.render_over_plate", text="", icon="WORLD")
        row = layout.row(align=True)
        row.scale_y, row.enabled = 1.4, scene.camera is not None
        row.operator("render.render", text="Render Frame", icon="RENDER_STILL")
        row.operator("render.render", text="Render Shot", icon="RENDER_ANIMATION").animation = True
        column = fields(layout)
        column.prop(scene.render, "filepath", text="Shot Goes To")
        if scene.render.engine != "CYCLES":
            column.prop(scene.render, "engine", text="Engine")
        crowds = scene.passerby.crowds
        if scene.camera is None:
            hint(layout, context, "Add a camera to the scene.")
        elif not any(crowd.bake.collection for crowd in crowds):
            hint(layout, context, "Bake first: the preview does not render.")
        elif waiting := [crowd.name for crowd in crowds if has_tracks(crowd) and not crowd.bake.collection]:
            hint(layout, context, f"Not baked, so not rendered: {', '.join(waiting)}.", "ERROR")
        elif stale := [crowd.name for crowd in crowds if is_stale(crowd)]:
            hint(layout, context, f"Changed since the bake: {', '.join(stale)}.", "ERROR")


CLASSES = (PASSERBY_PT_render,)
