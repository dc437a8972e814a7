"""Kinds of property that several groups and operators have."""

from typing import Any

import bpy

from ..scene.units import SceneUnits

# Blender 4.5 and later warn of a path that starts with // unless the property allows it.
RELATIVE = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


def in_scene_units(stored: str, name: str, description: str, unit: str = "LENGTH") -> Any:
    """A field, to be named `<stored>_field`, that shows a property in metres in the scene's own units.

    It stores nothing itself, so a person keeps their height when the unit scale changes, and scripts keep to metres.
    """

    def metres(owner: Any) -> float:
        scene = owner.id_data if isinstance(owner.id_data, bpy.types.Scene) else bpy.context.scene
        return SceneUnits.of(scene).metres

    return bpy.props.FloatProperty(
        name=name,
        description=description,
        unit=unit,
        get=lambda owner: getattr(owner, stored) / metres(owner),
        set=lambda owner, value: setattr(owner, stored, value * metres(owner)),
        options={"SKIP_SAVE"},
    )
