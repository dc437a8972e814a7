"""The light preview: Geometry Nodes put a pawn where each person is at the current frame."""

import bpy

from ..bake.instanced.graph import Graph, Socket
from .units import SceneUnits

RADIUS, BODY, HEAD = 0.18, 1.4, 0.13  # m
COLOURS = ((1.0, 0.45, 0.1, 1.0), (0.15, 0.5, 1.0, 1.0), (0.55, 0.9, 0.2, 1.0), (0.9, 0.35, 0.9, 1.0))


def add_pawns(preview: bpy.types.Object, units: SceneUnits, number: int) -> None:
    """Animate a mesh whose vertices are samples, in order of the attributes `person` and `time`.

    The crowd's `number` in the list gives it its colour.
    """
    graph = Graph.group("Passerby Preview")
    node, maths, vectors, samples = graph.node, graph.maths, graph.vectors, graph.input("Geometry")
    following = maths("ADD", node("InputIndex")[0], 1)

    def change(field: Socket, kind: str) -> Socket:
        """From each sample to the next."""
        later = node("FieldAtIndex", Index=following, Value=field, data_type=kind)[0]
        return (maths if kind == "FLOAT" else vectors)("SUBTRACT", later, field)

    time, person = graph.named("time"), graph.named("person")
    now = maths("SUBTRACT", node("InputSceneTime")["Seconds"], units.first_frame / units.fps - 1e-4)
    span, since = change(time, "FLOAT"), maths("SUBTRACT", now, time)
    current = maths("MULTIPLY", maths("GREATER_THAN", since, 0), maths("LESS_THAN", since, span))
    current = maths("MULTIPLY", current, maths("COMPARE", change(person, "FLOAT"), 0, 0.5))
    offset = vectors("MULTIPLY", change(node("InputPosition")[0], "FLOAT_VECTOR"), maths("DIVIDE", since, span))
    moved = node("SetPosition", samples, Selection=current, Offset=offset)[0]

    radius, height = RADIUS / units.metres, BODY / units.metres
    body = node("MeshCone", Vertices=10, Radius_Top=radius, Radius_Bottom=radius / 2, Depth=height)[0]
    head = node("MeshIcoSphere", Radius=HEAD / units.metres, Subdivisions=2)[0]
    head = node("Transform", head, Translation=(0, 0, (BODY + HEAD * 1.2) / units.metres))[0]
    pawns = node("InstanceOnPoints", moved, Selection=current, Instance=node("JoinGeometry", [body, head])[0])[0]
    preview.modifiers.new("Pawns", "NODES").node_group = graph.finish(pawns)
    preview.color, preview.hide_render = COLOURS[number % len(COLOURS)], True
