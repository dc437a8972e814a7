"""Filling the set with tubes, and pinning, removing and solving them."""

import bpy

from ..steps import Steps
from . import needs
from .base import LongOperator, Operator

NO_TUBES = "There are no tubes: spray some, or fill the set"


class PASSERBY_OT_fill_tubes(LongOperator):
    """Offer tubes all over the set and the shot, in place of those that are not pinned, and keep as many as fit"""

    bl_idname = "passerby.fill_tubes"
    bl_label = "Fill"
    requires = (needs.LIBRARY,)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.tubes import fill_tubes

        return (yield from fill_tubes(context.scene)).summary


class _OnTubes(LongOperator):
    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return cls.needs(context.scene.passerby.billboards.tubes, NO_TUBES)


class PASSERBY_OT_solve_tubes(_OnTubes):
    """Choose again which tubes to keep, after a change to the set, a rule, a tube or another crowd"""

    bl_idname = "passerby.solve_tubes"
    bl_label = "Solve"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.tubes import edit_tubes

        return (yield from edit_tubes(context.scene)).summary


class PASSERBY_OT_pin_tube(_OnTubes):
    """Pin this tube, so that it always stays, or unpin it"""

    bl_idname = "passerby.pin_tube"
    bl_label = "Pin Tube"

    index: bpy.props.IntProperty(name="Index", description="Which tube, from 0", min=0)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.tubes import edit_tubes, toggled

        return (yield from edit_tubes(context.scene, lambda anchors: toggled(anchors, self.index))).summary


class PASSERBY_OT_remove_tubes(_OnTubes):
    """Remove some of the tubes"""

    bl_idname = "passerby.remove_tubes"
    bl_label = "Remove Tubes"

    which: bpy.props.EnumProperty(
        name="Which",
        description="The tubes to remove",
        items=(
            ("CHOSEN", "Chosen", "The one that is chosen in the list"),
            ("REJECTED", "Rejected", "Those that were not kept"),
            ("UNPINNED", "Unpinned", "All that are not pinned"),
        ),
    )

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.tubes import edit_tubes

        settings = context.scene.passerby.billboards
        stays = [
            {"CHOSEN": k != settings.tube_index, "REJECTED": item.kept, "UNPINNED": item.pinned}[self.which]
            for k, item in enumerate(settings.tubes)
        ]
        layout = yield from edit_tubes(context.scene, lambda anchors: [a for k, a in enumerate(anchors) if stays[k]])
        return layout.summary


class PASSERBY_OT_clear_tubes(Operator):
    """Remove all tubes, pinned or not, with their crowd and its bake"""

    bl_idname = "passerby.clear_tubes"
    bl_label = "Clear Tubes"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        settings = context.scene.passerby.billboards
        return cls.needs(settings.tubes or settings.paths, NO_TUBES)

    def act(self, context: bpy.types.Context) -> None:
        from ..scene.tubes import clear_tubes

        clear_tubes(context.scene)


CLASSES = (
    PASSERBY_OT_fill_tubes,
    PASSERBY_OT_solve_tubes,
    PASSERBY_OT_pin_tube,
    PASSERBY_OT_remove_tubes,
    PASSERBY_OT_clear_tubes,
)
