"""Materials that take each person's colours from their instance, so that people in different clothes share a mesh."""

from collections.abc import Sequence

import bpy
import numpy as np

from ....vendor_core.motion.casting import OUTFITS, Part
from ....vendor_core.motion.figure.wardrobe import FIXED, colours
from ..figures import FABRIC
from ..materials import colour_inputs, linear, shift_with_nodes, shifted, tint_of
from .graph import Graph

TINT = "tint"  # of the animator's own characters: the shift of hue, and the shade


class Dyes:
    def __init__(self) -> None:
        self._made: dict[bpy.types.Material, bpy.types.Material] = {}
        self._read: set[str] = set()

    def dyed(self, material: bpy.types.Material | None) -> bpy.types.Material | None:
        if material is None or material.node_tree is None or material.get(FABRIC) in FIXED:
            return material
        if material not in self._made:
            copy = self._made[material] = material.copy()
            column = material.get(FABRIC, TINT)
            copy.name = f"{material.name if column == TINT else material.name.partition('.')[0]} Crowd"
            self._read.add(column)
            graph = Graph(copy.node_tree)
            own = graph.node("ShaderNodeAttribute", attribute_type="INSTANCER", attribute_name=column)["Vector"]
            own.node.location = (-1200, 0)
            for colour in colour_inputs(copy):
                if column == TINT:
                    _tint(graph, colour, own)
                else:
                    graph.feed(colour, own)
        return self._made[material]

    def columns(self, parts: Sequence[Part]) -> dict[str, np.ndarray]:
        """What the materials made so far read, for each person."""
        fabrics = sorted(self._read - {TINT})
        worn = [colours(part.outfit, part.seed) for part in parts] if fabrics else []
        found = {fabric: np.array([linear(each[fabric]) for each in worn]) for fabric in fabrics}
        if TINT in self._read:
            tints = np.array([(*tint_of(outfit), 0.0) for outfit in range(OUTFITS)])
            found[TINT] = tints[[part.outfit for part in parts]]
        return found


def _tint(graph: Graph, colour: bpy.types.NodeSocket, tint: bpy.types.NodeSocket) -> None:
    """What `recoloured` does. The Hue input is 0.5 for no shift."""
    hue, shade, _ = graph.node("ShaderNodeSeparateXYZ", tint)
    if colour.is_linked:
        # Asked for a quarter turn, the ramp gives 0.75 for cloth and 0.5 for skin.
        shift = shift_with_nodes(graph.tree, colour, 0.25, 1.0)
        cloth = graph.maths("MULTIPLY_ADD", shift.inputs["Hue"].links[0].from_socket, 4, -2)
    else:
        shift = graph.node("ShaderNodeHueSaturation", Color=colour.default_value)[0].node
        cloth = float(shifted(colour.default_value, 0.25, 1) != shifted(colour.default_value, 0, 1))
        graph.feed(colour, shift.outputs[0])
    shortest = graph.maths("WRAP", hue, 0.5, -0.5)
    graph.feed(shift.inputs["Hue"], graph.maths("MULTIPLY_ADD", shortest, cloth, 0.5))
    graph.feed(shift.inputs["Value"], shade)
