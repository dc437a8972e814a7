"""How a crowd is baked."""

import bpy


class BakeSettings(bpy.types.PropertyGroup):
    """`crowd.bake`"""

    collection: bpy.props.PointerProperty(
        name="Baked", description="The collection that holds the baked people", type=bpy.types.Collection
    )


CLASSES = (BakeSettings,)
