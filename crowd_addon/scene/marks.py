"""The roles of the set's objects."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import bpy

COLOURS = {
    "GROUND": (0.55, 0.55, 0.5, 1.0),
    "OBSTACLE": (0.75, 0.2, 0.15, 1.0),
    "ENTRY": (0.15, 0.75, 0.25, 1.0),
    "EXIT": (0.15, 0.4, 0.9, 1.0),
    "ENTRY_EXIT": (0.1, 0.75, 0.75, 1.0),
    "PIVOT": (0.95, 0.7, 0.1, 1.0),
    "ZONE": (0.6, 0.3, 0.85, 1.0),
    "HERO": (1.0, 0.35, 0.65, 1.0),
    "GUIDE": (1.0, 0.55, 0.25, 1.0),
    "KEEP_CLEAR": (0.9, 0.1, 0.45, 1.0),
    "CURVE": (0.3, 0.85, 1.0, 1.0),
}
DOORWAYS = {"ENTRY", "EXIT", "ENTRY_EXIT"}
MARKERS = {*DOORWAYS, "ZONE", "GUIDE", "KEEP_CLEAR", "CURVE"}  # places, not things: these are left out of renders


def can_be_marked(obj: bpy.types.Object, role: str = "NONE") -> bool:
    has_faces = obj.type == "MESH" or (obj.instance_type == "COLLECTION" and obj.instance_collection is not None)
    suits = obj.type == "CURVE" if role == "CURVE" else has_faces or role in ("HERO", "GUIDE", "NONE")
    return suits and obj.library is None


def set_role(obj: bpy.types.Object, role: str) -> None:
    """Give an object a role, or take it away with "NONE"."""
    obj.passerby.role = role


@contextmanager
def roles_on_trial(scene: bpy.types.Scene) -> Iterator[None]:
    """Objects that get a role lose it again if the work fails."""
    unmarked = [obj for obj in scene.objects if obj.passerby.role == "NONE" and obj.library is None]
    try:
        yield
    except BaseException:
        for obj in unmarked:
            with suppress(ReferenceError):  # an old bake may be gone
                set_role(obj, "NONE")
        raise


def show_role(obj: bpy.types.Object) -> None:
    """Bring an object's look into line with its role, keeping its own look for when the role is taken away."""
    mark = obj.passerby
    if mark.recoloured:
        obj.color = mark.own_colour
    if mark.hidden_by_role:
        obj.hide_render = False
    mark.recoloured = mark.role != "NONE"
    mark.hidden_by_role = mark.role in MARKERS and not obj.hide_render and not any(obj.material_slots)
    if mark.recoloured:
        mark.own_colour, obj.color = obj.color, COLOURS[mark.role]
    if mark.hidden_by_role:
        obj.hide_render = True


def marked(scene: bpy.types.Scene, role: str) -> list[bpy.types.Object]:
    """The objects with a role, by name, so that the order does not depend on how the file was made."""
    roles = {role, "ENTRY_EXIT"} if role in DOORWAYS else {role}
    return sorted((obj for obj in scene.objects if obj.passerby.role in roles), key=lambda obj: obj.name_full)
