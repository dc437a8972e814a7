"""Rendering the scene over the plate, with plain Blender data."""

import bpy

from ...vendor_core.errors import PasserbyError
from .matched_camera import footage_camera, is_calibrated
from .shaders import nodes_of

SKY = (0.6, 0.63, 0.68, 1.0)
SUN, SUN_TILT = 2.0, 0.6  # W/m², rad


def render_over_plate(scene: bpy.types.Scene) -> None:
    """Show the plate to the camera through the world, and let the ground catch shadows on it."""
    video = scene.passerby.video
    if not (is_calibrated(scene) and video.plate):
        raise PasserbyError("There is no plate yet: calibrate the footage first")
    camera = footage_camera(scene)
    show_plate(scene, video.plate)
    if video.ground:
        video.ground.is_shadow_catcher = True
    if not any(obj.type == "LIGHT" for obj in scene.objects):
        add_sun(camera)
    video.background = "PLATE"


def show_plate(scene: bpy.types.Scene, plate: bpy.types.Image) -> None:
    nodes = scene.world.node_tree.nodes if scene.world and scene.world.node_tree else ()
    if not any(getattr(node, "image", None) == plate for node in nodes):
        if scene.world:
            scene.world.use_fake_user = True  # or it would be lost on saving
        scene.world = _plate_world(plate)
    scene.render.engine, scene.render.film_transparent = "CYCLES", False
    keep_colours(scene)


def keep_colours(scene: bpy.types.Scene) -> None:
    """Any other view transform would change the footage's colours."""
    view = scene.view_settings
    view.view_transform, view.look, view.exposure, view.gamma = "Standard", "None", 0, 1


def add_sun(camera: bpy.types.Object) -> bpy.types.Object:
    sun = bpy.data.objects.new("Sun", bpy.data.lights.new("Sun", "SUN"))
    sun.data.energy, sun.data.angle = SUN, 0.5
    sun.rotation_euler = (SUN_TILT, 0, camera.rotation_euler.z - 0.7)
    camera.users_collection[0].objects.link(sun)
    return sun


def is_untouched(sun: bpy.types.Object) -> bool:
    """Whether a sun has the strength and the tilt that `add_sun` gave it."""
    return sun.data.energy == SUN and abs(sun.rotation_euler.x - SUN_TILT) < 1e-6


def _plate_world(plate: bpy.types.Image) -> bpy.types.World:
    world = bpy.data.worlds.new("Plate")
    tree = nodes_of(world)
    nodes, links = tree.nodes, tree.links
    nodes.clear()
    kinds = ("TexCoord", "TexImage", "LightPath", "MixRGB", "Background", "OutputWorld")
    window, image, ray, mix, light, output = made = [nodes.new(f"ShaderNode{kind}") for kind in kinds]
    for column, node in enumerate(made):
        node.location = (280 * column, 350 * (node == ray))
    image.image, image.extension, mix.inputs[1].default_value = plate, "EXTEND", SKY
    links.new(window.outputs["Window"], image.inputs[0])
    links.new(ray.outputs["Is Camera Ray"], mix.inputs[0])
    links.new(image.outputs[0], mix.inputs[2])
    links.new(mix.outputs[0], light.inputs[0])
    links.new(light.outputs[0], output.inputs[0])
    return world
