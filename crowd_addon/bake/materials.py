"""Materials for baked people."""

import colorsys
from collections.abc import Sequence
from functools import cache

import bpy
from mathutils import Color

from ..scene.shaders import nodes_of

# Skin and hair are red to yellow, and no purer than this, in linear light.
SKIN_HUE, SKIN_RANGE, SKIN_SATURATION = 0.05, 0.08, 0.9


def plain_material(name: str, colour: Sequence[float], roughness: float) -> bpy.types.Material:
    """One flat colour, which every exporter and the solid viewport can show."""
    material = bpy.data.materials.new(name)
    material.diffuse_color, material.roughness = (*colour, 1), roughness
    shader = next(node for node in nodes_of(material).nodes if node.type == "BSDF_PRINCIPLED")
    shader.inputs["Base Color"].default_value = (*colour, 1)
    shader.inputs["Roughness"].default_value = roughness
    shader.inputs["Specular IOR Level"].default_value = 0.25
    return material


@cache
def linear(colour: str) -> tuple[float, ...]:
    """From six hexadecimal digits of sRGB."""
    return tuple(Color([level / 255 for level in bytes.fromhex(colour)]).from_srgb_to_scene_linear())


def recoloured(material: bpy.types.Material, outfit: int) -> bpy.types.Material:
    """A copy with another hue and shade. Colours that could be skin or hair change only in shade."""
    if outfit == 0:
        return material
    hue, shade = tint_of(outfit)
    copy = material.copy()
    copy.name = f"{material.name} {outfit}"
    copy.diffuse_color[:3] = shifted(copy.diffuse_color, hue, shade)
    for colour in colour_inputs(copy):
        if colour.is_linked:
            shift_with_nodes(copy.node_tree, colour, hue, shade)
        else:
            colour.default_value[:3] = shifted(colour.default_value, hue, shade)
    return copy


def tint_of(outfit: int) -> tuple[float, float]:
    """The shift of hue, and the shade. Successive outfits are far apart on both scales."""
    return (outfit * 0.382 % 1, 0.65 + 0.55 * (outfit * 0.755 % 1)) if outfit else (0.0, 1.0)


def colour_inputs(material: bpy.types.Material) -> list[bpy.types.NodeSocket]:
    nodes = material.node_tree.nodes if material.node_tree else ()
    return [node.inputs[0] for node in nodes if node.type in ("BSDF_PRINCIPLED", "BSDF_DIFFUSE")]


def shifted(colour: Sequence[float], hue: float, shade: float) -> tuple[float, float, float]:
    was, saturation, value = colorsys.rgb_to_hsv(*colour[:3])
    like_skin = abs((was - SKIN_HUE + 0.5) % 1 - 0.5) < SKIN_RANGE and saturation < SKIN_SATURATION
    return colorsys.hsv_to_rgb(was if like_skin else (was + hue) % 1, saturation, min(value * shade, 1))


def shift_with_nodes(
    tree: bpy.types.NodeTree, colour: bpy.types.NodeSocket, hue: float, shade: float
) -> bpy.types.Node:
    """What `shifted` does, for each pixel of a texture. Gives the node that shifts."""
    source = colour.links[0].from_socket
    split, ramp, shift = map(
        tree.nodes.new, ("ShaderNodeSeparateColor", "ShaderNodeValToRGB", "ShaderNodeHueSaturation")
    )
    split.mode = "HSV"
    # The ramp maps a pixel's hue to its shift, for which 0.5 means none.
    stops = ramp.color_ramp.elements
    stops[0].position, stops[1].position = SKIN_HUE + SKIN_RANGE, 1 + SKIN_HUE - SKIN_RANGE
    stops[0].color = stops[1].color = (0.5, 0.5, 0.5, 1)
    for position in (stops[0].position + 0.03, stops[1].position - 0.03):
        stops.new(position).color = (*[(0.5 + hue) % 1] * 3, 1)
    shift.inputs["Value"].default_value = shade
    tree.links.new(source, split.inputs[0])
    tree.links.new(split.outputs[0], ramp.inputs[0])
    tree.links.new(ramp.outputs[0], shift.inputs["Hue"])
    tree.links.new(source, shift.inputs["Color"])
    tree.links.new(shift.outputs[0], colour)
    for number, node in enumerate((shift, ramp, split), 1):
        node.location = (colour.node.location.x - 280 * number, colour.node.location.y + 300)
    return shift
