"""Baking a crowd, and clearing the bake."""

import bpy

from ..scene.crowds import active_crowd, ensure_crowd, has_tracks
from ..scene.tracked_people import activate
from ..steps import Steps
from ..views import show_looks
from . import needs
from .base import LongOperator, Operator


class PASSERBY_OT_bake(LongOperator):
    """Make a character, instance or billboard of each person in the frame range, in place of the last bake"""

    bl_idname = "passerby.bake"
    bl_label = "Bake"
    requires = (needs.OBJECT_MODE,)

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        crowd, footage = active_crowd(context.scene), context.scene.passerby.footage
        if crowd is not None and crowd.bake.source == "FOOTAGE":
            found = cls.needs(footage, "Import tracks first, or bake the simulated paths")
        else:
            found = cls.needs(has_tracks(crowd) or footage, "Simulate a crowd first")
        return found and super().poll(context)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..bake.crowd import bake_crowd

        crowd, area = ensure_crowd(context.scene), context.area
        people = yield from bake_crowd(context.scene, crowd)
        show_looks(area, textures=crowd.bake.form == "BILLBOARDS")
        return ". ".join(filter(None, [f"Baked {people} {'person' if people == 1 else 'people'}", crowd.bake.remark]))


class PASSERBY_OT_clear_bake(Operator):
    """Remove the baked people, and show the preview again"""

    bl_idname = "passerby.clear_bake"
    bl_label = "Clear Bake"
    requires = (needs.of_crowd(lambda crowd: crowd.bake.collection, "Nothing is baked"),)

    def act(self, context: bpy.types.Context) -> None:
        from ..bake.crowd import clear_bake

        clear_bake(active_crowd(context.scene))


class PASSERBY_OT_promote(LongOperator):
    """Swap the instance nearest the 3D cursor for a keyframed rig that you can edit"""

    bl_idname = "passerby.promote"
    bl_label = "Promote to Rig"
    requires = (needs.of_crowd(lambda crowd: crowd.bake.collection, "Bake as Instances first"), needs.OBJECT_MODE)

    person: bpy.props.StringProperty(
        name="Person", description="The id of a person, to take in place of the nearest", options={"SKIP_SAVE"}
    )

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..bake.instanced.promotion import promote

        layer = context.view_layer
        rig = yield from promote(context.scene, active_crowd(context.scene), self.person)
        layer.update()
        activate(layer, rig)
        return f"{rig.name} is now a rig"


CLASSES = (PASSERBY_OT_bake, PASSERBY_OT_promote, PASSERBY_OT_clear_bake)
