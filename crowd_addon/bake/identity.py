"""Which objects a bake made, and whom each shows."""

import bpy

BAKED = "passerby_baked"  # marks the objects that a bake made, so that Clear spares any others
PERSON = "passerby_person"


def mark_person(obj: bpy.types.Object, track_id: str) -> None:
    obj[BAKED], obj[PERSON] = True, track_id


def person_of(obj: bpy.types.Object | None) -> str | None:
    """The track id of the person that an object is part of, or is parented to. A crowd of instances has none."""
    while obj is not None and PERSON not in obj:
        obj = obj.parent
    return None if obj is None else str(obj[PERSON])
