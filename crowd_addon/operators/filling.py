"""Standing and seated crowds."""

import bpy

from ...vendor_core.errors import PasserbyError
from ..panels.base import fields
from . import needs
from .base import Operator

PLACES = (
    ("AREA", "Area", "Scatter people over the level faces, clear of marked obstacles"),
    ("FACES", "Faces", "One person in the middle of each face that looks up"),
    ("VERTICES", "Vertices", "One person on each vertex"),
)
WAVES = (
    ("NONE", "None", "Nobody cheers"),
    ("ROUND", "Round", "A wave runs clockwise round the target"),
    ("OUTWARD", "Outward", "A wave spreads from the front row to the back"),
    ("TOGETHER", "Together", "All cheer at once"),
)


def _share(name: str, description: str, default: float) -> bpy.props.FloatProperty:
    return bpy.props.FloatProperty(
        name=name, description=description, default=default, min=0, max=100, subtype="PERCENTAGE"
    )


class PASSERBY_OT_fill(Operator):
    """Fill the selected meshes with people who stand or sit, face a target, and cheer in waves"""

    bl_idname = "passerby.fill"
    bl_label = "Fill Selected"
    requires = (needs.OBJECT_MODE,)

    places: bpy.props.EnumProperty(name="Places", description="Where on the meshes people go", items=PLACES)
    seated: bpy.props.BoolProperty(
        name="Seated", description="Each place is the middle of a seat. People rise to cheer"
    )
    target: bpy.props.StringProperty(name="Target", description="The object that all face. With none, the 3D cursor")
    density: bpy.props.FloatProperty(
        name="Density", description="People for each square metre of the area", default=1.5, min=0.001, max=6
    )
    occupancy: _share("Occupancy", "The percentage of places that are taken", 100)
    waves: bpy.props.EnumProperty(name="Waves", description="How cheering spreads", items=WAVES, default="ROUND")
    interval: bpy.props.FloatProperty(
        name="Interval", description="From one wave to the next", default=10, min=4, max=3600, unit="TIME_ABSOLUTE"
    )
    joining: _share("Joining In", "The percentage of people who cheer with each wave", 90)
    seed: bpy.props.IntProperty(name="Seed", description="Another seed gives another crowd", min=0)

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return super().poll(context) and cls.needs(_selected(context), "Select the mesh of an area, or of seats")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_props_dialog(self)

    def draw(self, context: bpy.types.Context) -> None:
        column = fields(self.layout)
        for name in ("places", "density" if self.places == "AREA" else "occupancy", "seated"):
            column.prop(self, name)
        column.prop_search(self, "target", context.scene, "objects")
        for name in ("waves", *(("interval", "joining") if self.waves != "NONE" else ()), "seed"):
            column.prop(self, name)

    def act(self, context: bpy.types.Context) -> str:
        from ...vendor_core.motion.spectators import Mood
        from ..scene.filling import fill

        scene = context.scene
        if self.target and self.target not in scene.objects:
            raise PasserbyError(f'The scene has no object "{self.target}" to face: choose another target')
        objects = [obj for obj in _selected(context) if obj.name != self.target] or _selected(context)
        context.view_layer.update()
        target = scene.objects[self.target].matrix_world.translation if self.target else scene.cursor.location
        mood = Mood(self.waves.lower(), self.interval, self.joining / 100)
        occupancy = 1.0 if self.places == "AREA" else self.occupancy / 100
        crowd = fill(scene, objects, target, self.places, self.seated, mood, self.density, occupancy, self.seed)
        return f"{crowd.report}: click Bake"


def _selected(context: bpy.types.Context) -> list[bpy.types.Object]:
    return [obj for obj in context.selected_objects if obj.type == "MESH" or obj.instance_type == "COLLECTION"]


CLASSES = (PASSERBY_OT_fill,)
