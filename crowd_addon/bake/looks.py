"""What a baked person is made from."""

from collections.abc import Callable
from dataclasses import dataclass

import bpy

from ...vendor_core.motion.casting import Part
from ...vendor_core.motion.repertoire import Repertoire
from .armatures import Armature

Patterns = dict[bpy.types.Object, str]  # mesh objects to copy, each with the bone that carries it, if it is not skinned
Dresser = Callable[[bpy.types.Material, Part], bpy.types.Material]


@dataclass(frozen=True, eq=False)
class Look:
    weight: float
    stature: float  # the mean scale of those who have it
    repertoire: Repertoire
    armature: Armature
    patterns: Callable[[], Patterns]  # called only if someone has this look
    dress: Dresser  # gives a person's own version of a material
    names: frozenset[str] = frozenset()  # of the animator's own character, by which a person can ask for it
