"""What an object is to the crowd."""

import bpy

from ..scene.marks import show_role
from .kinds import in_scene_units
from .style import style_menu, style_name

# A .blend stores the numbers: never change or reuse one.
ROLES = (
    ("NONE", "None", "The crowd ignores it", "X", 0),
    ("GROUND", "Ground", "People walk on it", "MESH_GRID", 1),
    ("OBSTACLE", "Obstacle", "People walk round what stands between ankle and head height", "MESH_CUBE", 2),
    ("ENTRY", "Entry", "People appear on the ground under it", "IMPORT", 3),
    ("EXIT", "Exit", "People leave on reaching the ground under it", "EXPORT", 4),
    ("ENTRY_EXIT", "Entry + Exit", "People both appear and leave here, as at a street's end", "ARROW_LEFTRIGHT", 5),
    (
        "PIVOT",
        "Pivot",
        "Something that people act towards: a sight, gate, counter, stage or shop window",
        "PIVOT_CURSOR",
        6,
    ),
    ("ZONE", "Zone", "People on the ground under it take another style or behaviour", "SELECT_SET", 7),
    ("HERO", "Hero", "It moves exactly as keyed, and the crowd gets out of its way", "SOLO_ON", 8),
    ("GUIDE", "Guide", "A person of the crowd follows its keys, and yields to everyone", "CON_FOLLOWPATH", 9),
    ("KEEP_CLEAR", "Keep Clear", "Nobody walks or stands on the ground under it", "CANCEL", 10),
    ("CURVE", "Guide Curve", "People follow this curve, if it leads their way", "CURVE_BEZCURVE", 11),
)
PIVOT_KINDS = (
    ("SIGHT", "Sight", "People who stop tend to do so beside it, and face it", 0),
    ("GATE", "Gate", "A doorway or turnstile: people crowd before it, and take turns", 1),
    ("COUNTER", "Counter", "People queue before it, and are served one by one", 2),
    ("STAGE", "Stage", "An audience gathers round it, and cheers", 3),
    ("SHOP_WINDOW", "Shop Window", "Passers-by stop to look in", 4),
)
ZONE_BEHAVIOURS = (
    ("ANY", "Any", "People act as they do elsewhere", 0),
    ("WALK", "Keep Walking", "Nobody stops", 1),
    ("HURRY", "Hurry", "Nobody stops, and all walk faster", 2),
    ("STAND", "Stand", "People stop here for a while", 3),
    ("CHAT", "Chat", "People stop here in groups, which others join", 4),
)
# The numbers are one more than the core's labels.
LABELS = (
    ("AUTO", "By the Rules", "Whatever the rules find", 0),
    ("WALK", "Walk", "On their way, even if held up", 1),
    ("STAND", "Stand", "Standing alone", 2),
    ("CHAT", "Chat", "Standing with others", 3),
    ("QUEUE", "Queue", "Waiting in line, or being served", 4),
    ("WATCH", "Watch", "Looking at a stage or a shop window", 5),
    ("GATE", "Pass a Gate", "Crowding up to a gate, and going through", 6),
)
KINDS = (
    ("WALL", "Wall", "Something to walk round", 0),
    ("DOOR", "Door", "A closed door", 1),
    ("KERB", "Kerb", "The edge of a pavement", 2),
    ("SHOP_WINDOW", "Shop Window", "People who stop do so in front of it, and look in", 3),
    ("OPEN", "Open", "People stay within it, but there is nothing there to see", 4),
)


def _role_changed(mark: "Mark", context: bpy.types.Context) -> None:
    show_role(mark.id_data)


class Mark(bpy.types.PropertyGroup):
    """`object.passerby`"""

    role: bpy.props.EnumProperty(
        name="Role", description="What this object is to the crowd", items=ROLES, update=_role_changed, options=set()
    )
    kind: bpy.props.EnumProperty(
        name="Kind",
        description="What this obstacle or edge is. People act as they did beside that kind in the footage",
        items=KINDS,
        options=set(),
    )
    pivot_kind: bpy.props.EnumProperty(
        name="Kind", description="What people do at it", items=PIVOT_KINDS, options=set()
    )
    directed: bpy.props.BoolProperty(
        name="Own Figures",
        description="Set how many come and how long they stay, rather than take that from the style",
        options=set(),
    )
    appeal: bpy.props.FloatProperty(
        name="Appeal",
        description="The share of passers-by who come to this pivot, or stop in this zone",
        default=0.5,
        min=0,
        max=1,
        subtype="FACTOR",
        options=set(),
    )
    stay: bpy.props.FloatProperty(
        name="Stay",
        description="How long someone watches, or takes to be served, on average",
        default=10,
        min=0.5,
        max=86_400,
        soft_max=120,
        subtype="TIME_ABSOLUTE",
        options=set(),
    )
    most: bpy.props.IntProperty(
        name="Most People",
        description="No more than this come at once",
        default=12,
        min=1,
        max=100_000,
        soft_max=200,
        options=set(),
    )
    line: bpy.props.PointerProperty(
        name="Line",
        description="A curve that the queue follows. With none, it finds its own way round obstacles",
        type=bpy.types.Object,
        poll=lambda mark, obj: obj.type == "CURVE",
    )
    zone_behaviour: bpy.props.EnumProperty(
        name="Behaviour", description="What people do in this zone", items=ZONE_BEHAVIOURS, options=set()
    )
    restyled: bpy.props.BoolProperty(
        name="Own Style", description="People take another style while they are in this zone", options=set()
    )
    style: style_name()
    style_menu: style_menu()
    width: bpy.props.FloatProperty(
        name="Width", description="Over which people spread, in metres", default=2, min=0, max=100, options=set()
    )
    width_field: in_scene_units("width", "Width", "Over which people spread beside the guide curve")
    share: bpy.props.FloatProperty(
        name="Share",
        description="The share who follow the guide curve, of those whose way it leads",
        default=1,
        min=0,
        max=1,
        subtype="FACTOR",
        options=set(),
    )
    both_ways: bpy.props.BoolProperty(
        name="Both Ways",
        description="People also follow the guide curve from its end to its start",
        default=True,
        options=set(),
    )
    crowd: bpy.props.StringProperty(
        name="Only For", description="The one crowd that follows the guide curve. If empty, all do", options=set()
    )
    behaviour: bpy.props.EnumProperty(name="Label", description="What this filmed person is doing", items=LABELS)
    own_colour: bpy.props.FloatVectorProperty(description="The colour before it had a role", size=4, options={"HIDDEN"})
    recoloured: bpy.props.BoolProperty(description="The role has set the colour", options={"HIDDEN"})
    hidden_by_role: bpy.props.BoolProperty(description="The role has hidden it from renders", options={"HIDDEN"})


CLASSES = (Mark,)
