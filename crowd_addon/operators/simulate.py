"""Simulating, and keeping the list of crowds."""

import bpy

from ...vendor_core.styles import BUILT_IN
from ..scene.crowds import active_crowd, add_crowd, ensure_crowd, remove_crowd
from ..steps import Steps
from . import needs
from .base import LongOperator, Operator


class PASSERBY_OT_simulate(LongOperator):
    """Fill the scene's frame range with a crowd, and show it as a light preview"""

    bl_idname = "passerby.simulate"
    bl_label = "Simulate"
    requires = (needs.OBJECT_MODE,)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.simulating import simulate_crowd

        scene = context.scene
        summary = (yield from simulate_crowd(scene)).summary
        return f"{summary}. {active_crowd(scene).remark}".rstrip(". ")


class PASSERBY_OT_quick_crowd(LongOperator):
    """Make a walking crowd in one go, on the selected floor or on a new one: mark the set, simulate and bake"""

    bl_idname = "passerby.quick_crowd"
    bl_label = "Quick Crowd"
    requires = (needs.OBJECT_MODE,)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.quick_crowd import quick_crowd

        return f"{(yield from quick_crowd(context.scene, list(context.selected_objects)))} people: press Space to play"


class PASSERBY_OT_add_crowd(Operator):
    """Add a crowd, with settings of its own"""

    bl_idname = "passerby.add_crowd"
    bl_label = "Add Crowd"

    def act(self, context: bpy.types.Context) -> None:
        add_crowd(context.scene)


class PASSERBY_OT_remove_crowd(Operator):
    """Remove this crowd, with its preview and its bake"""

    bl_idname = "passerby.remove_crowd"
    bl_label = "Remove Crowd"
    requires = (needs.of_crowd(bool, "There is no crowd"),)

    def act(self, context: bpy.types.Context) -> None:
        remove_crowd(context.scene)


class PASSERBY_OT_add_share(Operator):
    """Mix another style into this crowd"""

    bl_idname = "passerby.add_share"
    bl_label = "Add Style"

    def act(self, context: bpy.types.Context) -> None:
        settings, mix = context.scene.passerby, ensure_crowd(context.scene).mix
        if not mix:
            mix.add().style = settings.style
        unused = [name for name in (*settings.styles.keys(), *BUILT_IN) if all(share.style != name for share in mix)]
        mix.add().style = unused[0] if unused else settings.style


class PASSERBY_OT_remove_share(Operator):
    """Take this style out of the mix"""

    bl_idname = "passerby.remove_share"
    bl_label = "Remove Style"
    bl_options = {"UNDO", "INTERNAL"}

    index: bpy.props.IntProperty(name="Index", description="Its place in the mix", min=0)

    def act(self, context: bpy.types.Context) -> None:
        ensure_crowd(context.scene).mix.remove(self.index)


CLASSES = (
    PASSERBY_OT_simulate,
    PASSERBY_OT_quick_crowd,
    PASSERBY_OT_add_crowd,
    PASSERBY_OT_remove_crowd,
    PASSERBY_OT_add_share,
    PASSERBY_OT_remove_share,
)
