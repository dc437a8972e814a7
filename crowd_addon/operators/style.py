"""Learning, loading, saving and judging styles."""

import bpy

from ..scene.datablocks import absolute
from ..steps import Steps, background
from . import needs
from .base import FileOperator, LongOperator, Operator


class PASSERBY_OT_learn_style(LongOperator):
    """Learn how the footage's people move: their pace, company, stops and ways round each other"""

    bl_idname = "passerby.learn_style"
    bl_label = "Learn from Footage"
    requires = (needs.FOOTAGE,)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.styles import learn_from_footage

        return (yield from learn_from_footage(context.scene)).summary


class PASSERBY_OT_load_style(FileOperator):
    """Bring a style from a file into this scene"""

    bl_idname = "passerby.load_style"
    bl_label = "Load Style"

    filepath: bpy.props.StringProperty(name="File", description="The style's file", subtype="FILE_PATH")
    filter_glob: bpy.props.StringProperty(description="The files shown", default="*.style", options={"HIDDEN"})

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ...vendor_core.learn import read_style
        from ..scene.styles import store_style

        scene, path = context.scene, absolute(self.filepath)
        style = yield from background(lambda progress: read_style(path))
        return f'Loaded "{store_style(scene, style)}"'


class PASSERBY_OT_save_style(FileOperator):
    """Write the chosen style to a file, for other shots"""

    bl_idname = "passerby.save_style"
    bl_label = "Save Style"
    bl_options = set()

    filepath: bpy.props.StringProperty(name="File", description="The file to write", subtype="FILE_PATH")
    filter_glob: bpy.props.StringProperty(description="The files shown", default="*.style", options={"HIDDEN"})
    check_existing: bpy.props.BoolProperty(description="Warn before overwriting", default=True, options={"HIDDEN"})

    def check(self, context: bpy.types.Context) -> bool:
        return self.ensure_suffix(bpy.path.clean_name(context.scene.passerby.style), ".style")

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ...vendor_core.learn import write_style
        from ..scene.styles import load_style

        self.check(context)
        style, path = load_style(context.scene, context.scene.passerby.style), absolute(self.filepath)
        yield from background(lambda progress: write_style(style, path))
        return f"Wrote {path.name}"


class PASSERBY_OT_remove_style(Operator):
    """Take the chosen style out of this scene. Crowds that were simulated with it stay"""

    bl_idname = "passerby.remove_style"
    bl_label = "Remove Style"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        settings = context.scene.passerby
        return cls.needs(settings.style in settings.styles, "A built-in style cannot be removed")

    def act(self, context: bpy.types.Context) -> None:
        from ..scene.styles import remove_style

        remove_style(context.scene, context.scene.passerby.style)


class PASSERBY_OT_compare(LongOperator):
    """Draw the footage beside the simulated crowd: speeds, spacing, company, and where people walk"""

    bl_idname = "passerby.compare"
    bl_label = "Compare with Footage"
    requires = (needs.FOOTAGE, needs.SIMULATION)

    def steps(self, context: bpy.types.Context) -> Steps[None]:
        from ..scene.comparison import compare_with_footage

        yield from compare_with_footage(context.scene)


class PASSERBY_OT_show_comparison(Operator):
    """Open the comparison at full size, in a window of its own"""

    bl_idname = "passerby.show_comparison"
    bl_label = "Enlarge"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return cls.needs(
            context.scene.passerby.comparison and not bpy.app.background, "Click Compare with Footage first"
        )

    def act(self, context: bpy.types.Context) -> None:
        image = context.scene.passerby.comparison
        bpy.ops.wm.window_new()
        area = context.window_manager.windows[-1].screen.areas[0]
        area.ui_type = "IMAGE_EDITOR"
        area.spaces.active.image = image


CLASSES = (
    PASSERBY_OT_learn_style,
    PASSERBY_OT_load_style,
    PASSERBY_OT_save_style,
    PASSERBY_OT_remove_style,
    PASSERBY_OT_compare,
    PASSERBY_OT_show_comparison,
)
