"""The node trees of materials and worlds."""

import bpy


def nodes_of(block: bpy.types.Material | bpy.types.World) -> bpy.types.NodeTree:
    if block.node_tree is None:  # before Blender 5
        block.use_nodes = True
    return block.node_tree
