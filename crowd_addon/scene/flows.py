"""The footage's flows and entries, drawn on the ground by one mesh that changes with the frame."""

import colorsys
from typing import TYPE_CHECKING

import bpy
import numpy as np

from ..bake.instanced.graph import Graph
from ..bake.materials import plain_material
from ..steps import Steps, background
from .datablocks import remove_with_orphans
from .empties import read_empties
from .units import SceneUnits

if TYPE_CHECKING:
    from ...vendor_core.flows.shapes import Shapes

MARK = "passerby_flows"
LIFT = 0.03  # m above the ground
NAME = "Flows"


def drawings(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    return [obj for obj in scene.objects if MARK in obj]


def draw_flows(scene: bpy.types.Scene, form: str, window: float, count: int, recent: int) -> Steps[str]:
    """Learn from the footage, and replace the drawing that is there."""
    from ...vendor_core.flows.dynamics import learn_dynamics
    from ...vendor_core.flows.shapes import shapes_of

    tracks, old = read_empties(scene, scene.passerby.footage), drawings(scene)
    shapes = yield from background(
        lambda progress: shapes_of(learn_dynamics(tracks, form, window, count, recent, progress))
    )
    drawing = bpy.data.objects.new(NAME, _mesh(scene, shapes))
    drawing[MARK], drawing.hide_render = True, True
    drawing.modifiers.new("Current Frame", "NODES").node_group = _current_faces()
    scene.collection.objects.link(drawing)
    remove_with_orphans(old)
    drawing.name = drawing.data.name = NAME
    return f"Drew the flows and entries of {len(tracks)} people: play the shot to see them change"


def _mesh(scene: bpy.types.Scene, shapes: "Shapes") -> bpy.types.Mesh:
    from ...vendor_core.flows.shapes import HEADINGS
    from .meshes import loose_faces
    from .stage import ground_surface

    units, xy = SceneUnits.of(scene), shapes.corners.reshape(-1, 2)
    # Faces that overlap at one height would flicker.
    height = ground_surface(scene).height(xy) + LIFT + np.repeat(0.002 * shapes.kind, 4)
    mesh = loose_faces(NAME, np.column_stack([xy, height]).reshape(-1, 4, 3) / units.metres)
    mesh.polygons.foreach_set("material_index", shapes.kind.astype(np.int32))
    for name, seconds in zip(("from", "until"), shapes.span.T, strict=True):
        mesh.attributes.new(name, "FLOAT", "FACE").data.foreach_set("value", units.frame(seconds).astype(np.float32))
    for kind in range(HEADINGS + 1):
        colour = colorsys.hsv_to_rgb(kind / HEADINGS, 0.9 * (kind < HEADINGS), 1.0)
        mesh.materials.append(plain_material("Passerby Flow" if kind < HEADINGS else "Passerby Entry", colour, 1.0))
    return mesh


def _current_faces() -> bpy.types.NodeTree:
    graph = Graph.group("Passerby Flows")
    faces, frame = graph.input("Geometry"), graph.node("InputSceneTime")["Frame"]
    for name, operation in (("from", "LESS_THAN"), ("until", "GREATER_EQUAL")):
        outside = graph.node("FunctionNodeCompare", frame, graph.named(name), operation=operation)[0]
        faces = graph.node("DeleteGeometry", faces, outside, domain="FACE")[0]
    return graph.finish(faces)
