"""What Passerby stores in a `.blend`."""

import bpy

from . import bake, crowd, marks, video


class StoredStyle(bpy.types.PropertyGroup):
    """A style kept inside the file, so that the shot survives a move to another machine."""

    data: bpy.props.StringProperty(description="The style's file, in Base64", options={"HIDDEN"})
    summary: bpy.props.StringProperty(name="Summary", description="What was learned")


class SceneSettings(bpy.types.PropertyGroup):
    """`scene.passerby`"""

    # Blender does not save a property that was never set, so this default must stay: it is what version 1 files read.
    format_version: bpy.props.IntProperty(description="Of these settings", default=1, options={"HIDDEN"})
    footage: bpy.props.PointerProperty(
        name="Tracks",
        description="The collection whose animated empties are the filmed people",
        type=bpy.types.Collection,
    )
    video: bpy.props.PointerProperty(description="The video that is tracked", type=video.VideoSettings)
    styles: bpy.props.CollectionProperty(description="The styles learned or loaded in this scene", type=StoredStyle)
    style: bpy.props.StringProperty(
        name="Style",
        description="How people move: a built-in style, or one that was learned",
        default="Commuter",
    )
    filmed_in_set: bpy.props.BoolProperty(
        name="Filmed in This Set",
        description="The marked obstacles stand where they did in the footage, so learn how people act beside them",
        options=set(),
    )
    crowds: bpy.props.CollectionProperty(description="The crowds of this scene", type=crowd.CrowdSettings)
    crowd_index: bpy.props.IntProperty(name="Crowd", description="The crowd that is worked on", options=set())


CLASSES = (*bake.CLASSES, *video.CLASSES, *marks.CLASSES, *crowd.CLASSES, StoredStyle, SceneSettings)


def register() -> None:
    bpy.types.Scene.passerby = bpy.props.PointerProperty(description="Passerby's settings", type=SceneSettings)
    bpy.types.Object.passerby = bpy.props.PointerProperty(description="Its role for the crowd", type=marks.Mark)


def unregister() -> None:
    del bpy.types.Scene.passerby, bpy.types.Object.passerby
