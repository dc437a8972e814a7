"""Finding and selecting the empties of the scene's footage."""

import bpy

from .empties import ID


def people_of(scene: bpy.types.Scene) -> dict[str, bpy.types.Object]:
    """The empties of the scene's footage, by id."""
    objects = scene.passerby.footage.all_objects if scene.passerby.footage else ()
    return {str(obj.get(ID, obj.name)): obj for obj in reversed(list(objects)) if obj.type == "EMPTY"}


def active_person(context: bpy.types.Context) -> bpy.types.Object | None:
    """The view layer remembers its active object even on frames where that person is not there."""
    obj, footage = context.view_layer.objects.active, context.scene.passerby.footage
    return obj if obj and footage and obj.type == "EMPTY" and obj.name in footage.all_objects else None


def activate(layer: bpy.types.ViewLayer, person: bpy.types.Object) -> None:
    if person.name in layer.objects:
        for obj in list(layer.objects.selected):
            obj.select_set(False, view_layer=layer)
        person.select_set(True, view_layer=layer)
        layer.objects.active = person
