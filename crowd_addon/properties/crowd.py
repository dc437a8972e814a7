"""A crowd: who is in it, how many, and what became of it."""

import bpy

from ...vendor_core.flows.options import FORMS
from .bake import BakeSettings
from .style import style_menu, style_name

# A .blend stores the numbers: never change or reuse one.
POPULATIONS = (
    ("DENSITY", "Density", "As crowded as the footage, times a factor", 0),
    ("COUNT", "Count", "Keep this many people in the set: someone enters for each who leaves", 1),
    ("ONCE", "Count, Once", "This many people start in the entries, and nobody follows them", 2),
)
PLACES = (
    ("SET", "Marked Set", "On the ground that is marked, from its entries to its exits", 0),
    ("FILMED", "As Filmed", "Where the style was filmed, coming and going as they did. No marks are needed", 1),
    (
        "FLOWS",
        "Along the Flows",
        "As the scene's footage came and went at each moment, on the marked ground if there is any",
        2,
    ),
)
ENTRY_FORMS = tuple(
    (name.upper(), name.title(), FORMS[name], number) for number, name in enumerate(("local", "accumulative", "global"))
)
MODELS = (
    ("AUTO", "From Style", "Examples where the style has any, and else ORCA", 0),
    ("ORCA", "ORCA", "Everyone takes their share of avoiding each other, by geometry", 1),
    ("EXAMPLES", "Examples", "Everyone does what a filmed person did in a like situation", 2),
    ("REGRESSION", "Regression", "Everyone does what many filmed people did in like situations, blended", 3),
    ("SOCIAL_FORCE", "Social Forces", "People are pushed apart by forces that grow as they come near", 4),
    ("T_MODEL", "T-Model", "People judge who will pass first, and adjust their speed and course early", 5),
    ("VISION", "Vision", "People head for the most direct gap that they can see", 6),
    ("PAM", "PAM", "People step aside from where they foresee a collision", 7),
    ("TTC", "TTC Forces", "People are pushed apart by forces that grow as a collision comes sooner", 8),
    ("ADVISED", "Auto", "Each person takes the model that suits their surroundings, and chooses again later", 9),
)


class StyleShare(bpy.types.PropertyGroup):
    style: style_name()
    style_menu: style_menu()
    share: bpy.props.FloatProperty(
        name="Share", description="This style's weight in the crowd", default=1, min=0, soft_max=10, options=set()
    )


class PersonEdit(bpy.types.PropertyGroup):
    """An item of `crowd.edits`. Its name is the person's id."""

    removed: bpy.props.BoolProperty(description="They are taken out of the shot", options=set())
    path: bpy.props.StringProperty(description="The path that they are locked to, as JSON", options={"HIDDEN"})
    look: bpy.props.IntProperty(description="How often they were recast", options=set())
    character: bpy.props.StringProperty(description="The character who plays them. If empty, any")
    seed: bpy.props.IntProperty(description="The seed that their look was drawn with", options=set())


def _pick_edited(crowd: "CrowdSettings", index: int) -> None:
    crowd.person = crowd.edits[index].name if 0 <= index < len(crowd.edits) else ""


def _show_picked(crowd: "CrowdSettings", context: bpy.types.Context) -> None:
    """The ring round them is no data of the scene, so Blender sees no need to draw again."""
    for area in context.screen.areas if context.screen else ():
        area.tag_redraw()


class CrowdSettings(bpy.types.PropertyGroup):
    """An item of `scene.passerby.crowds`"""

    mix: bpy.props.CollectionProperty(
        description="The styles of this crowd. With none, it takes the one chosen in the Style panel", type=StyleShare
    )
    place: bpy.props.EnumProperty(name="Place", description="Where people walk", items=PLACES, options=set())
    entries: bpy.props.EnumProperty(
        name="Entries", description="Which of the footage's entries count", items=ENTRY_FORMS, options=set()
    )
    among_filmed: bpy.props.BoolProperty(
        name="Among the Filmed",
        description="The footage's people are in the shot too: they move as tracked, and this crowd avoids them",
        options=set(),
    )
    population: bpy.props.EnumProperty(
        name="People", description="How the number of people is set", items=POPULATIONS, options=set()
    )
    density: bpy.props.FloatProperty(
        name="Density",
        description="People for each square metre, as a multiple of the footage's",
        default=1,
        min=0.01,
        soft_max=10,
        options=set(),
    )
    count: bpy.props.IntProperty(
        name="Count", description="The number of people", default=50, min=1, soft_max=1000, options=set()
    )
    seed: bpy.props.IntProperty(name="Seed", description="Another seed gives another crowd", min=0, options=set())
    arrivals: bpy.props.FloatProperty(
        name="Arrival Rate",
        description="A factor on how often people come in. Key it to have the set fill or drain",
        default=1,
        min=0,
        max=20,
        soft_max=5,
    )
    pace: bpy.props.FloatProperty(
        name="Pace",
        description="A factor on everyone's walking speed. Key it to have the crowd slow down or break into a run",
        default=1,
        min=0.1,
        max=4,
    )
    avoid_others: bpy.props.BoolProperty(
        name="Avoid Other Crowds",
        description="Keep clear of the people of the scene's other crowds",
        default=True,
        options=set(),
    )
    edits: bpy.props.CollectionProperty(description="What was changed about single people", type=PersonEdit)
    person: bpy.props.StringProperty(
        name="Person", description="The id of the person who is picked", update=_show_picked
    )
    edit_index: bpy.props.IntProperty(
        name="Edit",
        description="Click an edit to pick its person",
        get=lambda crowd: crowd.edits.find(crowd.person),
        set=_pick_edited,
        options={"SKIP_SAVE"},
    )
    remark: bpy.props.StringProperty(description="What came of making room for the edits and the other crowds")
    model: bpy.props.EnumProperty(name="Model", description="How people steer", items=MODELS, options=set())
    parameters: bpy.props.StringProperty(
        name="Parameters", description="For each model that was fitted to footage, its parameters, as JSON"
    )
    advice: bpy.props.StringProperty(name="Advice", description="The last suggestion of a model, with its reason")
    pre_roll: bpy.props.BoolProperty(
        name="Start Busy",
        description="Begin before the first frame, so that the set is already full. Otherwise it starts empty",
        default=True,
        options=set(),
    )
    preview: bpy.props.PointerProperty(
        name="Preview", description="The object that holds and shows the simulated paths", type=bpy.types.Object
    )
    report: bpy.props.StringProperty(name="Report", description="What the last simulation came to")
    bake: bpy.props.PointerProperty(description="How this crowd is baked", type=BakeSettings)


CLASSES = (StyleShare, PersonEdit, CrowdSettings)
