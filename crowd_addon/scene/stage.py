"""The marked objects as a stage."""

import bpy
import numpy as np
import shapely

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ...vendor_core.progress import Progress
from ...vendor_core.stage import Region, Stage
from ...vendor_core.stage.footprints import Surface, blocked, shadow
from ..steps import Steps, background
from .geometry import world_triangles
from .marks import marked

ROLES = ("GROUND", "OBSTACLE", "ENTRY", "EXIT", "PIVOT")

Piece = tuple[str, str, Floats]  # name, kind, triangles


def ground_surface(scene: bpy.types.Scene) -> Surface:
    triangles = world_triangles(scene, marked(scene, "GROUND"))
    return Surface(np.concatenate([np.zeros((0, 3, 3)), *triangles.values()]))


def read_set(scene: bpy.types.Scene) -> Steps[Stage]:
    """The stage that the marked objects make at the current frame."""
    objects = {role: marked(scene, role) for role in ROLES}
    if not objects["GROUND"]:
        raise PasserbyError("The set has no ground: select the floor and click Ground in the Set panel")
    triangles = world_triangles(scene, {obj for found in objects.values() for obj in found})
    for obj, faces in triangles.items():
        if not len(faces):
            raise PasserbyError(f'"{obj.name}" has no faces, or its collection is excluded: mend it, or clear its role')
    pieces = {
        role: [(f'"{obj.name}"', obj.passerby.kind.lower().replace("_", "-"), triangles[obj]) for obj in found]
        for role, found in objects.items()
    }
    return (yield from background(lambda progress: _flatten(pieces, progress)))


def _flatten(pieces: dict[str, list[Piece]], progress: Progress) -> Stage:
    names, kinds, faces = zip(*pieces["GROUND"], strict=True)
    surface = Surface(np.concatenate(faces))
    ground = Region(names[0] if len(names) == 1 else f"the ground ({names[0]} and others)", surface.outline(), kinds[0])
    if ground.shape.is_empty:
        raise PasserbyError(f"{ground.name} has no faces level enough to walk on")
    entries, exits, pivots = (
        tuple(Region(name, shadow(triangles)) for name, _, triangles in pieces[role])
        for role in ("ENTRY", "EXIT", "PIVOT")
    )
    doorways = shapely.union_all([region.shape for region in entries + exits])
    obstacles = []
    for number, (name, kind, triangles) in enumerate(pieces["OBSTACLE"]):
        progress(number / len(pieces["OBSTACLE"]), "Reading the set")
        shape = blocked(triangles, surface, doorways)
        if not shape.is_empty:
            obstacles.append(Region(name, shape, kind))
    return Stage(ground, tuple(obstacles), entries, exits, pivots)
