"""Cleaning tracks, extending them, and showing their flows."""

import bpy

from ...vendor_core.flows import options
from ...vendor_core.prediction.names import METHODS, USUAL
from ...vendor_core.steering.names import CLASSIC
from ..enums import item_of, name_of
from ..scene.datablocks import remove_with_orphans
from ..scene.flows import draw_flows, drawings
from ..scene.rekeying import clean_objects, extend_objects
from ..steps import Steps
from . import needs
from .base import AskingOperator, Operator

ACRONYMS = ("orca", "pam", "ttc")


def _items(descriptions: dict[str, str]) -> list[tuple[str, str, str]]:
    return [
        (item_of(name), name.upper() if name in ACRONYMS else name.replace("-", " ").title(), text)
        for name, text in descriptions.items()
    ]


def _selected(context: bpy.types.Context) -> list[bpy.types.Object]:
    """Blender deselects someone whose keys hide them, as on leaving. They stay active, so that counts too."""
    objects = context.view_layer.objects
    chosen = list(objects.selected) or [obj for obj in [objects.active] if obj and obj.hide_viewport]
    return [obj for obj in chosen if obj.animation_data]


class PASSERBY_OT_clean_tracks(AskingOperator):
    """Remove noise and stray keys from the footage's tracks, and bridge their gaps"""

    bl_idname = "passerby.clean_tracks"
    bl_label = "Clean Up Tracks"
    requires = (needs.FOOTAGE,)
    plain, advanced = ("only_selected",), ("model",)

    only_selected: bpy.props.BoolProperty(name="Only Selected", description="Leave the other tracks as they are")
    model: bpy.props.EnumProperty(
        name="Model",
        description="How people are expected to steer from one key to the next",
        items=_items({name: f"The steering model {name}" for name in CLASSIC}),
    )

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        return clean_objects(context.scene, _selected(context) if self.only_selected else None, name_of(self.model))


class PASSERBY_OT_extend_tracks(AskingOperator):
    """Key where the selected people would go after their last key"""

    bl_idname = "passerby.extend_tracks"
    bl_label = "Extend Tracks"
    plain, advanced = ("seconds", "keep_pace"), ("method",)

    seconds: bpy.props.FloatProperty(
        name="Time",
        description="How far past its last key each track goes on",
        default=4.0,
        min=0.1,
        soft_max=10.0,
        max=600.0,
        subtype="TIME_ABSOLUTE",
        unit="TIME_ABSOLUTE",
    )
    keep_pace: bpy.props.BoolProperty(
        name="Keep Pace", description="Someone who is walking never slows down, whatever is predicted", default=True
    )
    method: bpy.props.EnumProperty(
        name="Method", description="How the way on is predicted", items=_items(METHODS), default=USUAL.upper()
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return cls.needs(_selected(context), "Select the animated empties to extend")

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        return extend_objects(context.scene, _selected(context), self.seconds, name_of(self.method), self.keep_pace)


class PASSERBY_OT_show_flows(AskingOperator):
    """Draw the footage's flows as arrows, and where people come in as ellipses"""

    bl_idname = "passerby.show_flows"
    bl_label = "Show Flows"
    requires = (needs.FOOTAGE,)
    plain, advanced = ("entries",), ("recent", "window", "count")

    entries: bpy.props.EnumProperty(
        name="Entries", description="Whom the ellipses are fitted to", items=_items(options.FORMS)
    )
    recent: bpy.props.IntProperty(
        name="People", description="How many arrivals local entries are fitted to", default=options.RECENT, min=1
    )
    window: bpy.props.FloatProperty(
        name="Window",
        description="The stretch of footage that the arrows sum up. It is longer where people are few",
        default=options.WINDOW,
        min=1.0,
        soft_max=120.0,
        subtype="TIME_ABSOLUTE",
        unit="TIME_ABSOLUTE",
    )
    count: bpy.props.IntProperty(
        name="Flows", description="The most arrows at one time", default=options.FLOWS, min=1, max=200
    )

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        return draw_flows(context.scene, name_of(self.entries), self.window, self.count, self.recent)


class PASSERBY_OT_clear_flows(Operator):
    """Remove the drawing of the flows"""

    bl_idname = "passerby.clear_flows"
    bl_label = "Clear Flows"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return cls.needs(drawings(context.scene), "No flows are shown")

    def act(self, context: bpy.types.Context) -> None:
        remove_with_orphans(drawings(context.scene))


CLASSES = (PASSERBY_OT_clean_tracks, PASSERBY_OT_extend_tracks, PASSERBY_OT_show_flows, PASSERBY_OT_clear_flows)
