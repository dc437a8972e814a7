"""The clip library, and the crowd tubes that are laid with it."""

import math
from typing import Any

import bpy

from .kinds import RELATIVE, in_scene_units

# A .blend stores the numbers: never change or reuse one.
SPRAYS = tuple((str(count), str(count), f"Spray {count} with each click", count) for count in (1, 5, 50, 100))
SEARCHES = (
    ("TABU", "Tabu Search", "Keeps close to the most tubes that can be kept", 0),
    ("LUBY", "Luby", "The paper's algorithm: no tube can be added, but fewer are kept", 1),
)


def _list_clips(self: "BillboardSettings", context: bpy.types.Context) -> None:
    from ..scene.clips import folder_changed

    folder_changed(self.id_data)


def _solve(self: bpy.types.PropertyGroup, context: bpy.types.Context) -> None:
    from ..scene.tubes import rule_changed

    rule_changed(self.id_data)


def _clip_name(self: "BillboardSettings") -> str:
    return self.clips[self.clip_index].name if 0 <= self.clip_index < len(self.clips) else ""


def _choose_clip(self: "BillboardSettings", name: str) -> None:
    self.clip_index = max(self.clips.find(name), 0)


def _switch(name: str, description: str, **more: Any) -> object:
    return bpy.props.BoolProperty(name=name, description=description, default=True, options=set(), **more)


class LibraryClip(bpy.types.PropertyGroup):
    """What the list shows of a clip. The clip itself is in the library's folder."""

    use: _switch("Use", "Offer this clip to billboards and to new tubes")
    moving: bpy.props.BoolProperty(name="Moving", description="The person walks, and does not stand")
    about: bpy.props.StringProperty(name="About", description="Its height, speed and loop")


class Tube(bpy.types.PropertyGroup):
    """An anchor, in metres and in seconds from the scene's first frame."""

    clip: bpy.props.StringProperty(name="Clip", description="The name of the clip that this tube plays")
    x: bpy.props.FloatProperty(name="X", description="Where the anchor is, in metres", options=set())
    y: bpy.props.FloatProperty(name="Y", description="Where the anchor is, in metres", options=set())
    x_field: in_scene_units("x", "X", "Where the anchor is")
    y_field: in_scene_units("y", "Y", "Where the anchor is")
    time: bpy.props.FloatProperty(
        name="Time", description="When the person is there, from the first frame", unit="TIME_ABSOLUTE", options=set()
    )
    frame: bpy.props.FloatProperty(
        name="Clip Frame", description="The frame of the clip that shows then, from 0", precision=0, options=set()
    )
    rate: bpy.props.FloatProperty(
        name="Rate",
        description="How fast the clip plays, as a multiple of its filmed pace",
        default=1,
        min=0.9,
        max=1.1,
        options=set(),
    )
    turn: bpy.props.FloatProperty(
        name="Turn", description="The angle by which the clip's path is turned", subtype="ANGLE", options=set()
    )
    mirrored: bpy.props.BoolProperty(name="Mirrored", description="Show the clip left for right", options=set())
    pinned: bpy.props.BoolProperty(name="Pinned", description="Keep this tube, whatever else must go", options=set())
    kept: bpy.props.BoolProperty(name="Kept", description="The last solve kept it")
    reason: bpy.props.StringProperty(name="Reason", description="Which rule it breaks")


class BillboardSettings(bpy.types.PropertyGroup):
    """`scene.passerby.billboards`"""

    folder: bpy.props.StringProperty(
        name="Library", description="The folder of clips", subtype="DIR_PATH", options=RELATIVE, update=_list_clips
    )
    problem: bpy.props.StringProperty(description="Why the folder could not be read")
    clips: bpy.props.CollectionProperty(description="The clips of the library", type=LibraryClip)
    clip_index: bpy.props.IntProperty(name="Clip", description="The clip that is shown", options=set())
    clip_name: bpy.props.StringProperty(
        name="Clip", description="The clip that is chosen in the list", get=_clip_name, set=_choose_clip, options=set()
    )
    mirror: _switch("Mirror Clips", "Show clips left for right where that suits a path. Their light is mirrored too")
    contact_shadows: bpy.props.FloatProperty(
        name="Foot Shadows",
        description="How dark the ground is under billboards' feet",
        default=1,
        min=0,
        max=2,
        subtype="FACTOR",
        options=set(),
    )
    screens: bpy.props.PointerProperty(description="What hides people in the plate", type=bpy.types.Object)

    tubes: bpy.props.CollectionProperty(description="Every tube that was sprayed, kept or not", type=Tube)
    tube_index: bpy.props.IntProperty(name="Tube", description="The tube that is shown", options=set())
    spray: bpy.props.EnumProperty(
        name="Each Click", description="How many tubes a click sprays", items=SPRAYS, default="5", options=set()
    )
    any_clip: _switch("Any Clip", "Spray clips at random. Otherwise spray the one that is chosen in the list")
    clip_frame: bpy.props.IntProperty(
        name="Clip Frame",
        description="The frame of the chosen clip that shows on the current frame, from 0. At -1 it is any",
        default=-1,
        min=-1,
        options=set(),
    )
    time_spread: bpy.props.FloatProperty(
        name="Time Spread",
        description="The standard deviation of the time at which several sprayed tubes pass their spots",
        default=2,
        min=0,
        unit="TIME_ABSOLUTE",
        options=set(),
    )
    candidates: bpy.props.IntProperty(
        name="Candidates",
        description="How many tubes Fill offers. The more there are, the denser the crowd that is kept",
        default=300,
        min=1,
        max=20_000,
        options=set(),
    )
    retiming: bpy.props.FloatProperty(
        name="Retiming",
        description="The most that new tubes play faster or slower than they were filmed, in percent",
        default=10,
        min=0,
        max=10,
        subtype="PERCENTAGE",
        options=set(),
    )
    turn: bpy.props.FloatProperty(
        name="Turn",
        description="The most that new tubes stray from the way that their clip faces",
        default=math.radians(12),
        min=0,
        max=math.pi,
        soft_max=math.radians(45),
        subtype="ANGLE",
        options=set(),
    )
    collisions: _switch("Collisions", "Keep tubes from walking through each other", update=_solve)
    gap: bpy.props.FloatProperty(
        name="Gap",
        description="The least distance between two people's middles, in metres",
        default=0.6,
        min=0.05,
        soft_max=3,
        options=set(),
    )
    gap_field: in_scene_units("gap", "Gap", "The least distance between two people's middles")
    clones: _switch("Clones", "Keep two showings of one person apart", update=_solve)
    clone_distance: bpy.props.FloatProperty(
        name="Distance",
        description="The least distance between two showings of one person, in metres",
        default=4,
        min=0.05,
        soft_max=30,
        options=set(),
    )
    clone_distance_field: in_scene_units(
        "clone_distance", "Distance", "The least distance between two showings of one person"
    )
    avoid_crowds: _switch("Avoid Crowds", "Keep tubes clear of the scene's simulated crowds", update=_solve)
    search: bpy.props.EnumProperty(
        name="Search", description="How the tubes to keep are found", items=SEARCHES, options=set(), update=_solve
    )
    seed: bpy.props.IntProperty(name="Seed", description="Another seed gives other tubes", min=0, options=set())
    paths: bpy.props.PointerProperty(description="Shows the kept and the rejected paths", type=bpy.types.Object)
    preview: bpy.props.PointerProperty(description="The preview of the tubes' crowd", type=bpy.types.Object)
    report: bpy.props.StringProperty(description="What the last solve came to")


CLASSES = (LibraryClip, Tube, BillboardSettings)
