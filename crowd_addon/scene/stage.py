"""The marked objects as a stage."""

import math
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
import shapely

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ...vendor_core.progress import Progress
from ...vendor_core.stage import GuideCurve, Pivot, Region, Stage, Zone
from ...vendor_core.stage.footprints import Surface, blocked, shadow
from ..enums import name_of
from ..steps import Steps, background
from .geometry import is_animated, world_matrix, world_points, world_triangles
from .marks import marked

ROLES = ("GROUND", "OBSTACLE", "ENTRY", "EXIT", "PIVOT", "ZONE")

Piece = tuple[str, str, Floats]  # name, kind, triangles


def ground_surface(scene: bpy.types.Scene) -> Surface:
    triangles = world_triangles(scene, marked(scene, "GROUND"))
    return Surface(np.concatenate([np.zeros((0, 3, 3)), *triangles.values()]))


def read_set(scene: bpy.types.Scene) -> Steps[Stage]:
    """The stage that the marked objects make at the current frame, but for obstacles that are animated."""
    objects = {role: marked(scene, role) for role in ROLES}
    objects["OBSTACLE"] = [obj for obj in objects["OBSTACLE"] if not is_animated(obj)]
    if not objects["GROUND"]:
        raise PasserbyError("The set has no ground: select the floor and click Ground in the Set panel")
    triangles = world_triangles(scene, {obj for found in objects.values() for obj in found})
    for obj, faces in triangles.items():
        if not len(faces):
            raise PasserbyError(f'"{obj.name}" has no faces, or its collection is excluded: mend it, or clear its role')
    pieces = {
        role: [(f'"{obj.name}"', name_of(obj.passerby.kind), triangles[obj]) for obj in found]
        for role, found in objects.items()
    }
    pivots = [_pivot(scene, obj, triangles[obj]) for obj in objects["PIVOT"]]
    zones = tuple(_zone(obj, triangles[obj]) for obj in objects["ZONE"])
    return (yield from background(lambda progress: _flatten(pieces, pivots, zones, progress)))


def read_curves(scene: bpy.types.Scene, crowd: Any) -> tuple[GuideCurve, ...]:
    """The guide curves that are for a crowd: one for each spline."""
    curves = []
    for obj in marked(scene, "CURVE"):
        mark = obj.passerby
        if obj.type != "CURVE":
            raise PasserbyError(f'The guide curve "{obj.name}" is not a curve: convert it, or clear its role')
        if not mark.crowd or (crowd and mark.crowd == crowd.name):
            for number in range(len(obj.data.splines)):
                points = world_points(scene, obj, number)[:, :2]
                curves.append(GuideCurve(f'"{obj.name}"', points, mark.width, mark.share, mark.both_ways))
    return tuple(curves)


def _pivot(scene: bpy.types.Scene, obj: bpy.types.Object, triangles: Floats) -> Pivot:
    """Its front is Blender's, along -Y."""
    mark, name, front = obj.passerby, f'"{obj.name}"', -world_matrix(scene, obj).col[1].xyz
    kind, shape = name_of(mark.pivot_kind), shadow(triangles)
    line = world_points(scene, mark.line)[:, :2].tolist() if mark.line and kind == "counter" else []
    appeal, stay, most = (mark.appeal, mark.stay, mark.most) if mark.directed else (None, None, None)
    facing = math.atan2(front.y, front.x) if front.xy.length > 1e-3 * front.length else None
    shape = shape.convex_hull if kind == "gate" else shape
    return Pivot(name, shape, kind, facing, appeal, stay, most, tuple(map(tuple, line)))


def _zone(obj: bpy.types.Object, triangles: Floats) -> Zone:
    mark = obj.passerby
    style = mark.style if mark.restyled else None
    return Zone(f'"{obj.name}"', shadow(triangles), "open", style, name_of(mark.zone_behaviour), mark.appeal)


def _flatten(pieces: dict[str, list[Piece]], pivots: list[Pivot], zones: tuple[Zone, ...], progress: Progress) -> Stage:
    names, kinds, faces = zip(*pieces["GROUND"], strict=True)
    surface = Surface(np.concatenate(faces))
    ground = Region(names[0] if len(names) == 1 else f"the ground ({names[0]} and others)", surface.outline(), kinds[0])
    if ground.shape.is_empty:
        raise PasserbyError(f"{ground.name} has no faces level enough to walk on")
    entries, exits = (
        tuple(Region(name, shadow(triangles)) for name, _, triangles in pieces[role]) for role in ("ENTRY", "EXIT")
    )
    doorways = shapely.union_all([region.shape for region in entries + exits])
    obstacles = []
    for number, (name, kind, triangles) in enumerate(pieces["OBSTACLE"]):
        progress(number / len(pieces["OBSTACLE"]), "Reading the set")
        shape = blocked(triangles, surface, doorways)
        if not shape.is_empty:
            obstacles.append(Region(name, shape, kind))
    for number, (pivot, (name, _, triangles)) in enumerate(zip(pivots, pieces["PIVOT"], strict=True)):
        if pivot.kind not in ("gate", "counter"):
            continue
        solid = blocked(triangles, surface, doorways)
        if pivot.kind == "counter" and not solid.is_empty:  # people stand under its awning
            pivots[number] = replace(pivot, shape=solid)
        elif pivot.kind == "gate" and len(solid.geoms) > 1:  # it has posts, and is not just a mark in a doorway
            obstacles.append(Region(name, solid))
    return Stage(ground, tuple(obstacles), entries, exits, tuple(pivots), zones=zones)
