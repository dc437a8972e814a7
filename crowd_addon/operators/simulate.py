"""Simulating, and keeping the list of crowds."""

import bpy

from ...vendor_core.styles import BUILT_IN
from ..scene.crowds import active_crowd, add_crowd, ensure_crowd, remove_crowd
from ..steps import Steps
from .base import LongOperator, Operator


class PASSERBY_OT_simulate(LongOperator):
    """Fill the scene's frame range with a crowd, and show it as a light preview"""

    bl_idname = "passerby.simulate"
    bl_label = "Simulate"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.simulating import simulate_crowd

        return (yield from simulate_crowd(context.scene)).summary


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

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return cls.needs(active_crowd(context.scene), "There is no crowd")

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
    PASSERBY_OT_add_crowd,
    PASSERBY_OT_remove_crowd,
    PASSERBY_OT_add_share,
    PASSERBY_OT_remove_share,
)
