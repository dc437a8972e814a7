"""What Passerby stores in a `.blend`."""

import bpy

from . import bake, video


class SceneSettings(bpy.types.PropertyGroup):
    video: bpy.props.PointerProperty(type=video.VideoSettings)


CLASSES = (*bake.CLASSES, *video.CLASSES, SceneSettings)


def register() -> None:
    bpy.types.Scene.passerby = bpy.props.PointerProperty(type=SceneSettings)


def unregister() -> None:
    del bpy.types.Scene.passerby
