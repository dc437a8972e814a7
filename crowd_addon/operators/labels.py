"""Labelling what filmed people do."""

import bpy

from ..properties.marks import LABELS
from ..steps import Steps
from . import needs
from .base import LongOperator, Operator


class PASSERBY_OT_label_footage(LongOperator):
    """Key on each empty what the rules find it doing, so that you can correct it. This replaces earlier labels"""

    bl_idname = "passerby.label_footage"
    bl_label = "Label by the Rules"
    requires = (needs.FOOTAGE,)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.labels import label_footage

        return (yield from label_footage(context.scene))


class PASSERBY_OT_set_label(Operator):
    """Say what the selected people are doing over some frames"""

    bl_idname = "passerby.set_label"
    bl_label = "Set Label"

    label: bpy.props.EnumProperty(name="Label", description="What they are doing", items=LABELS, default="CHAT")
    first: bpy.props.IntProperty(name="From Frame", description="The first frame of the stretch")
    last: bpy.props.IntProperty(name="To Frame", description="The last frame of the stretch")

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return cls.needs(_people(context), "Select one or more of the footage's empties")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        scene = context.scene
        self.first, self.last = scene.frame_current, max(scene.frame_current, scene.frame_end)
        if scene.use_preview_range:
            self.first, self.last = scene.frame_preview_start, scene.frame_preview_end
        return context.window_manager.invoke_props_dialog(self)

    def act(self, context: bpy.types.Context) -> None:
        from ..scene.labels import set_label

        number = next(item[-1] for item in LABELS if item[0] == self.label)
        set_label(_people(context), number - 1, self.first, self.last)
        context.scene.frame_set(context.scene.frame_current)


def _people(context: bpy.types.Context) -> list[bpy.types.Object]:
    return [obj for obj in context.selected_objects if obj.type == "EMPTY" and obj.library is None]


CLASSES = (PASSERBY_OT_label_footage, PASSERBY_OT_set_label)
