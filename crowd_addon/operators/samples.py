"""Opening the sample sets."""

from importlib import import_module

import bpy

from ..scene.crowds import active_crowd, has_tracks
from ..steps import Steps
from ..views import show_scene
from .base import LongOperator, Operator

SAMPLES = (
    ("TICKET_QUEUE", "Ticket Queue", "A queue at a booth, which bends round a planter"),
    ("EVACUATION", "Evacuation", "80 people leave five rooms by corridors"),
    ("TOWN_SQUARE", "Town Square", "300 people, a street performance, shop windows and a corner for chatting"),
    ("STADIUM", "Stadium", "Thousands of seated spectators, and a wave that runs round them"),
)


class PASSERBY_OT_open_plaza(Operator):
    """Add a scene with a marked plaza, a sun and a camera, ready to simulate. Your own scenes stay as they are"""

    bl_idname = "passerby.open_plaza"
    bl_label = "Open Sample Plaza"

    def act(self, context: bpy.types.Context) -> str:
        from ...sample_scenes.plaza import build_plaza

        scene = bpy.data.scenes.new("Plaza")
        build_plaza(scene)
        show_scene(scene, context.window, context.area)
        return "The plaza is ready: click Simulate"


class PASSERBY_OT_open_sample(LongOperator):
    """Add a scene that shows a group behaviour, ready to simulate or bake. Your own scenes stay as they are"""

    bl_idname = "passerby.open_sample"
    bl_label = "Open Sample"

    sample: bpy.props.EnumProperty(name="Sample", description="The scene to add", items=SAMPLES)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        window, area = context.window, context.area
        scene = bpy.data.scenes.new(self.sample.replace("_", " ").title())
        script = import_module(f"...sample_scenes.{self.sample.lower()}", __package__)
        yield from script.build(scene)
        show_scene(scene, window, area)
        return f"{scene.name} is ready: click {'Bake' if has_tracks(active_crowd(scene)) else 'Simulate'}"


CLASSES = (PASSERBY_OT_open_plaza, PASSERBY_OT_open_sample)
