"""What an object is to the crowd."""

import bpy

from ..scene.marks import show_role

# A .blend stores the numbers: never change or reuse one.
ROLES = (
    ("NONE", "None", "The crowd ignores it", "X", 0),
    ("GROUND", "Ground", "People walk on it", "MESH_GRID", 1),
    ("OBSTACLE", "Obstacle", "People walk round what stands between ankle and head height", "MESH_CUBE", 2),
    ("ENTRY", "Entry", "People appear on the ground under it", "IMPORT", 3),
    ("EXIT", "Exit", "People leave on reaching the ground under it", "EXPORT", 4),
    ("ENTRY_EXIT", "Entry + Exit", "People both appear and leave here, as at a street's end", "ARROW_LEFTRIGHT", 5),
    ("PIVOT", "Pivot", "A point of interest: people who stop do so near it, and face it", "PIVOT_CURSOR", 6),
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
    own_colour: bpy.props.FloatVectorProperty(description="The colour before it had a role", size=4, options={"HIDDEN"})
    recoloured: bpy.props.BoolProperty(description="The role has set the colour", options={"HIDDEN"})
    hidden_by_role: bpy.props.BoolProperty(description="The role has hidden it from renders", options={"HIDDEN"})


CLASSES = (Mark,)
