"""Opening the sample set."""

import bpy

from .base import Operator


class PASSERBY_OT_open_plaza(Operator):
    """Add a scene with a marked plaza, a sun and a camera, ready to simulate. Your own scenes stay as they are"""

    bl_idname = "passerby.open_plaza"
    bl_label = "Open Sample Plaza"

    def act(self, context: bpy.types.Context) -> str:
        from ...sample_scenes.plaza import build_plaza

        scene = bpy.data.scenes.new("Plaza")
        build_plaza(scene)
        if context.window:
            context.window.scene = scene
        if context.space_data and context.space_data.type == "VIEW_3D":
            context.space_data.region_3d.view_perspective = "CAMERA"
        return "The plaza is ready: click Simulate"


CLASSES = (PASSERBY_OT_open_plaza,)
