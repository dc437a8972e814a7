"""The unlit material of a clip's cards."""

import bpy

from ...vendor_core.clips.sheets import Sheet
from ..scene.pictures import shared_png
from ..scene.shaders import nodes_of
from .instanced.graph import Graph

SEEN, CASTS = "seen", "casts"  # attributes of the card's faces
DARKEST = 0.008  # brightness that a dye adds, or black clothes would take none


def card_material(name: str, sheet: Sheet, dyed: bool) -> bpy.types.Material:
    """It emits the clip's colours. If `dyed`, the object's colour dyes the clothes, as far as its alpha says."""
    material = bpy.data.materials.new(name)
    graph = Graph(nodes_of(material))
    graph.tree.nodes.clear()
    node, maths = graph.node, graph.maths
    colour, alpha = node("ShaderNodeTexImage", image=shared_png(name, sheet.picture), extension="CLIP")
    picture = colour.node
    if dyed:
        mask, info = shared_png(f"{name} Clothes", sheet.clothes), node("ShaderNodeObjectInfo")
        mask.colorspace_settings.name = "Non-Color"
        brightness = maths("ADD", node("ShaderNodeRGBToBW", colour)[0], DARKEST)
        new = node("ShaderNodeMixRGB", 1.0, brightness, info["Color"], blend_type="MULTIPLY", use_clamp=True)[0]
        share = maths("MULTIPLY", node("ShaderNodeTexImage", image=mask)[0], info["Alpha"])
        colour = node("ShaderNodeMixRGB", share, colour, new)[0]
    seen, casts = (node("ShaderNodeAttribute", attribute_name=attribute)[2] for attribute in (SEEN, CASTS))
    shadow_ray = node("ShaderNodeLightPath")["Is Shadow Ray"]
    solid = maths("MULTIPLY", alpha, node("ShaderNodeMixRGB", shadow_ray, seen, casts)[0])
    clear, glow = node("ShaderNodeBsdfTransparent")[0], node("ShaderNodeEmission", colour)[0]
    node("ShaderNodeOutputMaterial", node("ShaderNodeMixShader", solid, clear, glow)[0])
    for number, made in enumerate(graph.tree.nodes, 1):
        made.location = (260 * (number // 2), -300 * (number % 2))
    graph.tree.nodes.active = picture  # for the Solid view's Texture colour
    material.cycles.emission_sampling = "NONE"  # a card is no lamp
    return material
