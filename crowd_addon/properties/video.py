"""The video that is tracked, and its calibration."""

import bpy


class VideoSettings(bpy.types.PropertyGroup):
    """`scene.passerby.video`"""


CLASSES = (VideoSettings,)
