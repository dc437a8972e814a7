"""The light preview: Geometry Nodes put a pawn where each person is at the current frame."""

from typing import Any

import bpy

from .units import SceneUnits

RADIUS, BODY, HEAD = 0.18, 1.4, 0.13  # m
COLOUR = (1.0, 0.45, 0.1, 1.0)


def add_pawns(preview: bpy.types.Object, units: SceneUnits) -> None:
    """Animate a mesh whose vertices are samples, in order of the attributes `person` and `time`."""
    tree = bpy.data.node_groups.new("Passerby Preview", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")

    def node(kind: str, inputs: dict[str | int, Any] | None = None, output: str | int = 0, **settings: Any) -> Any:
        made = tree.nodes.new(kind)
        made.location = (200 * (len(tree.nodes) // 4), -200 * (len(tree.nodes) % 4))
        for name, value in settings.items():
            setattr(made, name, value)
        for socket, value in (inputs or {}).items():
            if isinstance(value, bpy.types.NodeSocket):
                tree.links.new(value, made.inputs[socket])
            else:
                made.inputs[socket].default_value = value
        return made.outputs[output] if made.outputs else None

    def maths(operation: str, *values: Any) -> Any:
        return node("ShaderNodeMath", dict(enumerate(values)), operation=operation)

    def vectors(operation: str, *values: Any) -> Any:
        return node("ShaderNodeVectorMath", dict(enumerate(values)), operation=operation)

    following = maths("ADD", node("GeometryNodeInputIndex"), 1)

    def change(field: Any, kind: str) -> Any:
        """From each sample to the next."""
        later = node("GeometryNodeFieldAtIndex", {"Index": following, "Value": field}, data_type=kind)
        return (maths if kind == "FLOAT" else vectors)("SUBTRACT", later, field)

    time, person = (node("GeometryNodeInputNamedAttribute", {"Name": name}) for name in ("time", "person"))
    seconds = node("GeometryNodeInputSceneTime", output="Seconds")
    now = maths("SUBTRACT", seconds, units.first_frame / units.fps - 1e-4)
    span, since = change(time, "FLOAT"), maths("SUBTRACT", now, time)
    current = maths("MULTIPLY", maths("GREATER_THAN", since, 0), maths("LESS_THAN", since, span))
    current = maths("MULTIPLY", current, maths("COMPARE", change(person, "FLOAT"), 0, 0.5))
    offset = vectors(
        "MULTIPLY", change(node("GeometryNodeInputPosition"), "FLOAT_VECTOR"), maths("DIVIDE", since, span)
    )
    moved = node(
        "GeometryNodeSetPosition", {"Geometry": node("NodeGroupInput"), "Selection": current, "Offset": offset}
    )

    def lifted(shape: Any, height: float) -> Any:
        return node("GeometryNodeTransform", {"Geometry": shape, "Translation": (0, 0, height / units.metres)})

    radius, height = RADIUS / units.metres, BODY / units.metres
    body = node(
        "GeometryNodeMeshCone", {"Vertices": 10, "Radius Top": radius, "Radius Bottom": radius / 2, "Depth": height}
    )
    head = node("GeometryNodeMeshIcoSphere", {"Radius": HEAD / units.metres, "Subdivisions": 2})
    pawn = node("GeometryNodeJoinGeometry", {0: body})
    tree.links.new(lifted(head, BODY + HEAD * 1.2), pawn.node.inputs[0])
    node(
        "NodeGroupOutput",
        {0: node("GeometryNodeInstanceOnPoints", {"Points": moved, "Selection": current, "Instance": pawn})},
    )

    preview.modifiers.new("Pawns", "NODES").node_group = tree
    preview.color, preview.hide_render = COLOUR, True
