"""Filling the lists of characters and clips."""

from pathlib import Path

import bpy

from ..scene.crowds import active_crowd, ensure_crowd
from ..scene.datablocks import absolute
from ..steps import Steps
from . import needs
from .base import FileOperator, LongOperator, Operator


class _RigFiles(FileOperator):
    """An operator that takes several files, or a folder."""

    requires = (needs.OBJECT_MODE,)
    filepath: bpy.props.StringProperty(name="File", description="A file, or a folder of them", subtype="FILE_PATH")
    files: bpy.props.CollectionProperty(
        description="The files that were selected",
        type=bpy.types.OperatorFileListElement,
        options={"HIDDEN", "SKIP_SAVE"},
    )
    directory: bpy.props.StringProperty(
        description="The folder of those files", subtype="DIR_PATH", options={"HIDDEN", "SKIP_SAVE"}
    )
    filter_glob: bpy.props.StringProperty(
        description="The files shown", default="*.glb;*.gltf;*.fbx;*.blend;*.bvh", options={"HIDDEN"}
    )

    def paths(self) -> list[Path]:
        chosen = [absolute(self.directory) / file.name for file in self.files if file.name]
        return chosen or [absolute(self.filepath or self.directory)]


class PASSERBY_OT_load_characters(_RigFiles):
    """Load rigged characters from glTF, FBX or .blend files. Files that have the same rig make one character"""

    bl_idname = "passerby.load_characters"
    bl_label = "Load Characters"

    link: bpy.props.BoolProperty(name="Link", description="Link the characters of a .blend instead of copying them")

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.characters import load_characters

        scene = context.scene
        return _added(
            (yield from load_characters(scene, ensure_crowd(scene).bake, self.paths(), self.link)), "character"
        )


class PASSERBY_OT_add_characters(LongOperator):
    """Use the selected armatures as characters, or with nothing selected, those in the active collection"""

    bl_idname = "passerby.add_characters"
    bl_label = "Add Selected Characters"
    requires = (needs.OBJECT_MODE,)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.characters import add_characters

        scene, objects = context.scene, list(context.selected_objects or context.collection.all_objects)
        return _added((yield from add_characters(scene, ensure_crowd(scene).bake, objects)), "character")


class PASSERBY_OT_remove_character(Operator):
    """Take the highlighted character off the list"""

    bl_idname = "passerby.remove_character"
    bl_label = "Remove Character"
    requires = (
        needs.of_crowd(
            lambda crowd: 0 <= crowd.bake.character_index < len(crowd.bake.characters), "No character is chosen"
        ),
    )

    def act(self, context: bpy.types.Context) -> None:
        from ..scene.characters import remove_character

        settings = active_crowd(context.scene).bake
        remove_character(settings, settings.character_index)


class PASSERBY_OT_load_motion_clips(_RigFiles):
    """Load motion from BVH, FBX or glTF files, to drive every humanoid character"""

    bl_idname = "passerby.load_motion_clips"
    bl_label = "Load Motion Clips"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.characters import load_clips

        scene = context.scene
        return _added((yield from load_clips(scene, ensure_crowd(scene).bake, self.paths())), "clip")


class PASSERBY_OT_remove_motion_clip(Operator):
    """Take the highlighted clip off the list"""

    bl_idname = "passerby.remove_motion_clip"
    bl_label = "Remove Motion Clip"
    requires = (needs.of_crowd(lambda crowd: 0 <= crowd.bake.clip_index < len(crowd.bake.clips), "No clip is chosen"),)

    def act(self, context: bpy.types.Context) -> None:
        from ..scene.characters import remove_clip

        settings = active_crowd(context.scene).bake
        remove_clip(settings, settings.clip_index)


def _added(count: int, noun: str) -> str:
    return f"Added {count} {noun}{'' if count == 1 else 's'}"


CLASSES = (
    PASSERBY_OT_load_characters,
    PASSERBY_OT_add_characters,
    PASSERBY_OT_remove_character,
    PASSERBY_OT_load_motion_clips,
    PASSERBY_OT_remove_motion_clip,
)
