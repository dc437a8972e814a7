"""Materials for baked people."""

from collections.abc import Sequence

import bpy


def plain_material(name: str, colour: Sequence[float], roughness: float) -> bpy.types.Material:
    """One flat colour, which every exporter and the solid viewport can show."""
    material = bpy.data.materials.new(name)
    if material.node_tree is None:
        material.use_nodes = True
    material.diffuse_color, material.roughness = (*colour, 1), roughness
    shader = next(node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
    shader.inputs["Base Color"].default_value = (*colour, 1)
    shader.inputs["Roughness"].default_value = roughness
    shader.inputs["Specular IOR Level"].default_value = 0.25
    return material
