"""How a crowd is baked to instances."""

import bpy


class InstanceSettings(bpy.types.PropertyGroup):
    """`crowd.bake.instances`"""

    rigs_within: bpy.props.FloatProperty(
        name="Rigs Within",
        description="People who ever come this near the camera get keyframed rigs. At 0 all are instances",
        min=0,
        unit="LENGTH",
        options=set(),
    )
    detail: bpy.props.FloatProperty(
        name="Detail",
        description="A factor on the reach of detail. At 1, through a 50 mm lens, meshes are full to 15 m, "
        "light to 45 m and lightest beyond",
        default=1,
        min=0,
        soft_max=4,
        options=set(),
    )
    cull: bpy.props.BoolProperty(
        name="Cull",
        description="Leave out people outside the camera's view. They are then missing from mirrors too",
        options=set(),
    )


CLASSES = (InstanceSettings,)
