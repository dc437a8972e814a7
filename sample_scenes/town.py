"""What the sample scenes are built from: paving, houses, street furniture, the sun and a camera."""

import math
import random

import bpy
import numpy as np
from mathutils import Vector

from ..crowd_addon.scene.meshes import loose_faces, rectangle
from ..crowd_addon.scene.shaders import nodes_of
from .props import Prop, Triple, material, place

STOREY, DEPTH = 3.2, 8.0  # m


def rectangles(name: str, *sizes: tuple[float, float, float, float]) -> bpy.types.Mesh:
    """Each is its middle's x and y, its width and its depth."""
    return loose_faces(name, np.array([rectangle(*size) for size in sizes]))


def make_paving() -> bpy.types.Material:
    paving = material("Paving", (0.36, 0.33, 0.29))
    tree = nodes_of(paving)
    position, slabs = tree.nodes.new("ShaderNodeNewGeometry"), tree.nodes.new("ShaderNodeTexBrick")
    colours = {"Color1": (0.38, 0.34, 0.29, 1), "Color2": (0.28, 0.26, 0.24, 1), "Mortar": (0.14, 0.13, 0.12, 1)}
    for socket, value in (colours | {"Scale": 0.6, "Mortar Size": 0.005}).items():
        slabs.inputs[socket].default_value = value
    tree.links.new(position.outputs["Position"], slabs.inputs["Vector"])
    tree.links.new(slabs.outputs["Color"], tree.nodes["Principled BSDF"].inputs["Base Color"])
    return paving


def make_house(
    width: float, storeys: int, colour: Triple, shop: bool,
    stone: bpy.types.Material, glass: bpy.types.Material, wood: bpy.types.Material,
) -> bpy.types.Mesh:  # fmt: skip
    house, height = Prop("Shop" if shop else "House"), storeys * STOREY + 0.6
    house.box((0, DEPTH / 2, height / 2), (width, DEPTH, height), material("Plaster", colour))
    for level, thickness, overhang in ((0.2, 0.4, 0.08), (STOREY + 0.3, 0.18, 0.2), (height, 0.3, 0.5)):
        house.box((0, DEPTH / 2, level), (width + overhang, DEPTH + overhang, thickness), stone)
    bays = round(width / 2.4)
    awning = material("Awning", (colour[2] * 0.3, colour[1] * 0.35, colour[0] * 0.25)) if shop else None
    for bay in range(bays):
        x = width * ((bay + 0.5) / bays - 0.5)
        openings = [(storey * STOREY + 2, 1.0, 1.6, glass) for storey in range(1, storeys)]
        if bay == bays // 2:
            openings.append((1.2, 1.2, 2.4, wood))
        else:
            openings.append((1.55, 1.9, 2.0, glass) if shop else (1.9, 1.0, 1.6, glass))
        for level, across, tall, pane in openings:
            house.box((x, 0, level), (across + 0.24, 0.1, tall + 0.24), stone)
            house.box((x, 0, level), (across, 0.13, tall), pane)
            house.box((x, 0, level), (0.06, 0.16, tall), stone if pane == glass else wood)
        if awning:
            house.box((x, -0.55, 2.9), (2.1, 1.25, 0.05), awning, tilt=math.radians(25))
    return house.finish()


def make_bench(wood: bpy.types.Material, iron: bpy.types.Material) -> bpy.types.Mesh:
    bench = Prop("Bench")
    for y in (-0.17, -0.04, 0.09):
        bench.box((0, y, 0.45), (1.9, 0.11, 0.04), wood)
    for y, z in ((0.2, 0.62), (0.23, 0.78)):
        bench.box((0, y, z), (1.9, 0.035, 0.12), wood, tilt=-0.2)
    for x in (-0.8, 0.8):
        bench.box((x, -0.19, 0.22), (0.05, 0.05, 0.44), iron)
        bench.box((x, 0.2, 0.42), (0.05, 0.05, 0.85), iron, tilt=-0.15)
        bench.box((x, 0, 0.41), (0.05, 0.42, 0.04), iron)
    return bench.finish()


def make_tree(bark: bpy.types.Material, stone: bpy.types.Material) -> bpy.types.Mesh:
    tree, rng = Prop("Tree"), random.Random(1)
    tree.turned([(0.6, 0), (0.6, 0.3), (0.5, 0.3), (0.5, 0.24), (0, 0.24)], stone, 20)
    tree.turned([(0.2, 0.24), (0.14, 0.6), (0.1, 3.6)], bark, 10)
    greens = [material("Leaves", colour) for colour in ((0.07, 0.17, 0.03), (0.12, 0.22, 0.04))]
    for _ in range(26):
        x, y, z = Vector([rng.gauss(0, 1) for _ in range(3)]).normalized() * rng.uniform(0.6, 1.3)
        tree.clump((x, y, 4.2 + z), rng.uniform(0.5, 0.75), rng.choice(greens))
    return tree.finish()


def make_lamp(iron: bpy.types.Material) -> bpy.types.Mesh:
    lamp = Prop("Lamp")
    lamp.turned([(0.14, 0), (0.12, 0.7), (0.055, 0.85), (0.04, 3.3), (0.12, 3.4), (0, 3.4)], iron, 12)
    lamp.turned([(0.11, 3.4), (0.2, 3.8)], material("Lantern", (0.8, 0.78, 0.68), 0.3), 6)
    lamp.turned([(0, 3.8), (0.26, 3.8), (0, 4.05)], iron, 6)
    return lamp.finish()


def light_and_camera(
    scene: bpy.types.Scene, collection: bpy.types.Collection, at: Triple, tilt: float, turn: float
) -> None:
    """The camera's `tilt` up from straight down, and its `turn`, are in degrees."""
    sun = place(collection, bpy.data.lights.new("Sun", "SUN"), (0, 0, 20), -35)
    sun.rotation_euler.x = math.radians(46)
    sun.data.energy, sun.data.color, sun.data.angle = 4.5, (1, 0.93, 0.82), math.radians(1.5)
    scene.world = bpy.data.worlds.new("Sky")
    nodes_of(scene.world).nodes["Background"].inputs["Color"].default_value = (0.42, 0.56, 0.8, 1)

    scene.camera = place(collection, bpy.data.cameras.new("Camera"), at, turn)
    scene.camera.rotation_euler.x, scene.camera.data.lens = math.radians(tilt), 30
    scene.render.engine, scene.cycles.samples, scene.cycles.max_bounces = "CYCLES", 16, 3
    scene.render.resolution_x, scene.render.resolution_y = 1280, 720
    scene.view_settings.view_transform = "AgX"
    scene.view_settings.look = "AgX - Medium High Contrast"


def lay_ground(collection: bpy.types.Collection, *sizes: tuple[float, float, float, float]) -> None:
    """Paving to the horizon, and on it the rectangles where people walk."""
    paving, surroundings, ground = make_paving(), Prop("Surroundings"), rectangles("Paving", *sizes)
    surroundings.box((0, 4, -0.09), (160, 160, 0.1), paving)
    place(collection, surroundings.finish())
    ground.materials.append(paving)
    place(collection, ground, role="GROUND").passerby.kind = "OPEN"


def house_surfaces() -> tuple[bpy.types.Material, bpy.types.Material, bpy.types.Material]:
    """Stone, glass and wood."""
    return (
        material("Stone", (0.46, 0.43, 0.38)),
        material("Glass", (0.1, 0.14, 0.18), 0.08, 0.7),
        material("Wood", (0.25, 0.12, 0.05), 0.6),
    )
