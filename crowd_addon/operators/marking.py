"""Giving objects their roles."""

from typing import Any

import bpy

from ...vendor_core.errors import PasserbyError
from ..properties.kinds import in_scene_units
from ..properties.marks import ROLES
from ..scene.marks import can_be_marked, set_role
from ..views import show_roles
from .base import Operator
from .needs import Need


class PASSERBY_OT_mark(Operator):
    """Give the selected objects a role in the set"""

    bl_idname = "passerby.mark"
    bl_label = "Mark"
    requires = (Need(lambda context: any(map(can_be_marked, context.selected_objects)), "Select an object first"),)

    role: bpy.props.EnumProperty(name="Role", description="What they are to the crowd", items=ROLES, default="OBSTACLE")

    @classmethod
    def description(cls, context: bpy.types.Context, properties: Any) -> str:
        meaning = next(role[2] for role in ROLES if role[0] == properties.role)
        return (
            f"{'Take the role from' if properties.role == 'NONE' else 'Give this role to'} what is selected. {meaning}"
        )

    def act(self, context: bpy.types.Context) -> None:
        objects = [obj for obj in context.selected_objects if can_be_marked(obj, self.role)]
        if not objects and self.role == "CURVE":
            raise PasserbyError("A guide curve must be a curve: add one with Add > Curve, and select it")
        if not objects:
            raise PasserbyError("That role needs faces: select a mesh, or an instance of a collection")
        for obj in objects:
            set_role(obj, self.role)
        if self.role != "NONE":
            show_roles(context.area)


class PASSERBY_OT_clear_before_camera(Operator):
    """Add a Keep Clear area that covers the first metres of the camera's view, and moves with it"""

    bl_idname = "passerby.clear_before_camera"
    bl_label = "Clear Before Camera"
    requires = (Need(lambda context: context.scene.camera, "The scene has no camera"),)

    distance: bpy.props.FloatProperty(
        name="Distance",
        description="How far from the lens, in metres",
        default=5,
        min=0.1,
        max=1000,
        options={"HIDDEN"},
    )
    distance_field: in_scene_units("distance", "Distance", "How far from the lens people keep")

    def act(self, context: bpy.types.Context) -> str:
        from ..scene.keep_clear import clear_before_camera

        clear_before_camera(context.scene, self.distance)
        return "Simulate again, and people will keep clear of it"


CLASSES = (PASSERBY_OT_mark, PASSERBY_OT_clear_before_camera)
