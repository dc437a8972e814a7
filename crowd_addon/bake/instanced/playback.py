"""The nodes that say who is where on a frame. They read tables and keep no state, so any frame stands alone."""

import bpy
import numpy as np

from .graph import Graph, Socket
from .tables import WHOLE_NUMBERS
from .views import View, views_of

CULL_MARGIN = 5.0  # m


class Playback:
    """The people of this frame as points, with the roster's columns, and `held` ones of their rows in `paths`."""

    def __init__(
        self, graph: Graph, scene: bpy.types.Scene, paths: bpy.types.Object, held: dict[str, str], cull: bool
    ) -> None:
        maths, vectors = graph.maths, graph.vectors
        everyone, rows = graph.input("People"), graph.geometry_of(paths)
        frame = graph.node("InputSceneTime")["Frame"]
        # Who is there, and in which pose, changes half-way between frames, where the shutter is closed.
        whole, before = maths("ROUND", frame), maths("FLOOR", frame)
        there = maths("GREATER_THAN", whole, maths("SUBTRACT", graph.named("first"), 0.5))
        there = maths("MULTIPLY", there, maths("LESS_THAN", whole, maths("ADD", graph.named("last"), 0.5)))
        # With an id, Cycles knows a person again when others come or go.
        named = graph.node("SetID", everyone, ID=graph.node("InputIndex")[0])[0]
        points = graph.node("MeshToPoints", named, maths("MULTIPLY", there, graph.named("shown")))[0]

        def row_of(moment: Socket) -> Socket:
            add = "FunctionNodeIntegerMath" if WHOLE_NUMBERS else "ShaderNodeMath"
            return graph.node(add, graph.named("row", "INT"), moment, operation="ADD")[0]

        def between(column: str, kind: str) -> Socket:
            one, other = (graph.looked_up(rows, column, row_of(at), kind) for at in (before, maths("ADD", before, 1)))
            operate = maths if kind == "FLOAT" else vectors
            return operate("MULTIPLY_ADD", operate("SUBTRACT", other, one), maths("FRACT", frame), one)

        points = graph.node("SetPosition", points, Position=between("position", "FLOAT_VECTOR"))[0]
        if "heading" in paths.data.attributes:
            points = graph.stored(points, "heading", between("heading", "FLOAT"))
        for column, kind in held.items():
            points = graph.stored(points, column, graph.looked_up(rows, column, row_of(whole), kind), kind)

        self.camera = graph.node("ObjectInfo", graph.node("InputActiveCamera")[0], transform_space="RELATIVE")
        self.away = vectors(
            "SUBTRACT", graph.looked_up(rows, "position", row_of(whole), "FLOAT_VECTOR"), self.camera["Location"]
        )
        self.points = self._culled(graph, scene, points, cull)

    def _culled(self, graph: Graph, scene: bpy.types.Scene, points: Socket, cull: bool) -> Socket:
        if not (views := views_of(scene)):
            return points
        maths, vectors, view = graph.maths, graph.vectors, View(*map(tuple, np.max(views, axis=0)))
        wanted = graph.input(
            "Cull", "Bool", default_value=cull, description="Leave out people outside the camera's view"
        )
        margin = graph.input(
            "Cull Margin",
            "Float",
            subtype="DISTANCE",
            min_value=0,
            default_value=CULL_MARGIN / scene.unit_settings.scale_length,
            description="People this far outside the view are kept, for their height and their shadows",
        )
        back = graph.node("FunctionNodeInvertRotation", self.camera["Rotation"])[0]
        seen = graph.node("FunctionNodeRotateVector", self.away, back)[0]
        depth = vectors("DOT_PRODUCT", seen, (0, 0, -1))
        beyond = vectors("SUBTRACT", vectors("ABSOLUTE", seen), vectors("MULTIPLY_ADD", view.slope, depth, view.base))
        x, y, _ = graph.node("ShaderNodeSeparateXYZ", vectors("DIVIDE", beyond, tuple(np.hypot(view.slope, 1))))
        outside = maths("GREATER_THAN", maths("MAXIMUM", maths("MAXIMUM", x, y), maths("MULTIPLY", depth, -1)), margin)
        return graph.node("DeleteGeometry", points, maths("MULTIPLY", outside, wanted))[0]
