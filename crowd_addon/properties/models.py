"""Choosing and judging steering models."""

import bpy

from ...vendor_core.steering.names import CLASSIC
from ..enums import name_of
from .crowd import MODELS
from .kinds import RELATIVE

# A .blend stores the numbers: never change or reuse one.
VOTERS = (
    ("NEIGHBOURS", "Nearest Neighbours", "Ask the filmed situations that are most like each person's", 0),
    ("NETWORK", "Network", "Ask a neural network that was trained on the filmed situations", 1),
)
JUDGED = (
    ("BEST", "Best of the Six", "Try all six on the footage, and take the one with the least entropy", 0),
    *(item for item in MODELS if name_of(item[0]) in CLASSIC),
)


class Outlier(bpy.types.PropertyGroup):
    person: bpy.props.PointerProperty(description="Their empty", type=bpy.types.Object)
    frame: bpy.props.IntProperty(description="Where the model fits them worst")
    entropy: bpy.props.FloatProperty(description="At that frame, in nats")


class ModelSettings(bpy.types.PropertyGroup):
    """`scene.passerby.models`"""

    voter: bpy.props.EnumProperty(name="Voter", description="How the advice is found", items=VOTERS, options=set())
    advisor: bpy.props.StringProperty(
        name="Advisor",
        description="A file from `passerby refit`. Without one, the built-in advisor is used",
        subtype="FILE_PATH",
        options=RELATIVE,
    )
    judged: bpy.props.EnumProperty(
        name="Model", description="The model to measure or fit on the footage", items=JUDGED, options=set()
    )
    plot: bpy.props.PointerProperty(description="The crowd space, with the shot on it", type=bpy.types.Image)
    ground_map: bpy.props.PointerProperty(description="The entropy on the ground", type=bpy.types.Object)
    path_map: bpy.props.PointerProperty(description="The entropy on the paths", type=bpy.types.Object)
    outliers: bpy.props.CollectionProperty(description="The people whom the model fits worst", type=Outlier)
    report: bpy.props.StringProperty(description="What the last measuring or fitting came to")


CLASSES = (Outlier, ModelSettings)
