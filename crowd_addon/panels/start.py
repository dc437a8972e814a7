"""Above the steps, until the scene has footage or a crowd: the short ways to a crowd."""

import bpy

from ..progress_bar import ProgressBar
from ..scene.crowds import has_tracks
from .base import Panel, main_button


class PASSERBY_PT_start(Panel):
    bl_label = "Start"
    bl_order = 0

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        running = ProgressBar.shown is not None and ProgressBar.shown.operator == "passerby.quick_crowd"
        settings = context.scene.passerby
        return running or not (settings.video.clip or settings.footage or any(map(has_tracks, settings.crowds)))

    def draw(self, context: bpy.types.Context) -> None:
        main_button(self.layout, "passerby.quick_crowd", "COMMUNITY")
        row = self.layout.row(align=True)
        row.operator("passerby.open_plaza", icon="SCENE_DATA")
        row.operator_menu_enum("passerby.open_sample", "sample", text="", icon="DOWNARROW_HLT")


CLASSES = (PASSERBY_PT_start,)
