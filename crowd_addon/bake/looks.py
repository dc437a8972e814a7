"""What a baked person is made from."""

from collections.abc import Callable
from dataclasses import dataclass

import bpy

from ...vendor_core.motion.casting import Part
from ...vendor_core.motion.repertoire import Repertoire
from .armatures import Armature

Dresser = Callable[[bpy.types.Material, Part], bpy.types.Material]


@dataclass(frozen=True, eq=False)
class Look:
    weight: float
    stature: float  # the mean scale of those who have it
    repertoire: Repertoire
    armature: Armature
    patterns: Callable[[], list[bpy.types.Object]]  # makes mesh objects, in the armature's space, to copy
    dress: Dresser  # gives a person's own version of a material
