"""A town plaza with a fountain, benches, trees and shops, marked and ready to simulate.

People come and go by five streets, which end out of the camera's sight.
"""

import math
import random

import bpy
from mathutils import Vector

from ..crowd_addon.scene.crowds import add_crowd
from ..crowd_addon.scene.datablocks import new_collection
from .props import Prop, Triple, material, nodes_of, place

STOREY, DEPTH = 3.2, 8.0  # m
# The middle of the front, the turn in degrees (at 0 it faces -y), the width, the storeys, the colour, and a shop.
HOUSES = (
    ((-15, 11), 0, 6, 3, (0.62, 0.42, 0.26), False),
    ((-4.5, 11), 0, 7, 3, (0.5, 0.22, 0.15), True),
    ((2, 11), 0, 6, 4, (0.7, 0.64, 0.5), False),
    ((13.5, 11), 0, 9, 3, (0.42, 0.48, 0.48), True),
    ((-15, 7.5), 90, 7, 3, (0.66, 0.55, 0.45), True),
    ((-15, -7), 90, 12, 2, (0.55, 0.36, 0.3), False),
    ((15, 7.5), -90, 7, 3, (0.7, 0.58, 0.33), False),
    ((15, -7), -90, 12, 2, (0.6, 0.58, 0.52), True),
    ((-9, 23), 0, 18, 4, (0.58, 0.46, 0.36), False),
    ((9, 23), 0, 18, 3, (0.66, 0.55, 0.45), False),
)
# Rectangles: x, y, width, depth.
STREETS = (
    (0, -1, 30, 24),
    (-17, 1.5, 4, 5),
    (17, 1.5, 4, 5),
    (-10, 17, 4, 12),
    (7, 17, 4, 12),
    (-6.5, 21, 3, 4),
    (3.5, 21, 3, 4),
)
STREET_ENDS = {
    "North-West": (-6, 21, 1, 2),
    "North-East": (3, 21, 1, 2),
    "West": (-18, 1.5, 1, 4.5),
    "East": (18, 1.5, 1, 4.5),
    "South": (0, -12.3, 7, 0.8),
}


def build_plaza(scene: bpy.types.Scene) -> None:
    collection = new_collection(scene, "Plaza")
    stone, iron = material("Stone", (0.46, 0.43, 0.38)), material("Iron", (0.02, 0.025, 0.025), 0.45)
    wood, glass = material("Wood", (0.25, 0.12, 0.05), 0.6), material("Glass", (0.1, 0.14, 0.18), 0.08, 0.7)

    paving = _paving()
    surroundings = Prop("Surroundings")
    surroundings.box((0, 4, -0.09), (80, 80, 0.1), paving)
    place(collection, surroundings.finish())
    ground = _rectangles("Paving", *STREETS)
    ground.materials.append(paving)
    place(collection, ground, role="GROUND").passerby.kind = "OPEN"
    for (x, y), turn, width, storeys, colour, shop in HOUSES:
        house = _house(width, storeys, colour, shop, stone, glass, wood)
        place(collection, house, (x, y, 0), turn, "OBSTACLE").passerby.kind = "SHOP_WINDOW" if shop else "WALL"

    basin, spout = _fountain(stone)
    place(collection, basin, (0, 2, 0), role="OBSTACLE")
    place(collection, spout, (0, 2, 0), role="PIVOT")
    bench, tree, lamp = _bench(wood, iron), _tree(wood, stone), _lamp(iron)
    for x, y, turn in ((-4.5, 8, 0), (2.6, 8.6, 0), (-11.5, -6, 90), (11.5, -6, -90)):
        place(collection, bench, (x, y, 0), turn, "OBSTACLE")
    for x, y in ((-13, 8.8), (0.4, 8.8), (12.6, 8.8), (-11.6, -8.2), (11.6, -8.2)):
        place(collection, tree, (x, y, 0), 37 * x, "OBSTACLE")
    for x, y in ((-6.2, 8.2), (4.3, 8.8)):
        place(collection, lamp, (x, y, 0), role="OBSTACLE")
    for name, rectangle in STREET_ENDS.items():
        place(collection, _rectangles(f"{name} Street", rectangle), (0, 0, 0.04), role="ENTRY_EXIT")

    _light_and_camera(scene, collection)
    scene.passerby.style = "Stroller"
    crowd = add_crowd(scene)
    crowd.population, crowd.count = "COUNT", 100


def _rectangles(name: str, *rectangles: tuple[float, float, float, float]) -> bpy.types.Mesh:
    mesh, corners = bpy.data.meshes.new(name), ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))
    points = [(x + i * width, y + j * depth, 0) for x, y, width, depth in rectangles for i, j in corners]
    mesh.from_pydata(points, [], [range(first, first + 4) for first in range(0, len(points), 4)])
    return mesh


def _paving() -> bpy.types.Material:
    paving = material("Paving", (0.36, 0.33, 0.29))
    tree = nodes_of(paving)
    position, slabs = tree.nodes.new("ShaderNodeNewGeometry"), tree.nodes.new("ShaderNodeTexBrick")
    colours = {"Color1": (0.38, 0.34, 0.29, 1), "Color2": (0.28, 0.26, 0.24, 1), "Mortar": (0.14, 0.13, 0.12, 1)}
    for socket, value in (colours | {"Scale": 0.6, "Mortar Size": 0.005}).items():
        slabs.inputs[socket].default_value = value
    tree.links.new(position.outputs["Position"], slabs.inputs["Vector"])
    tree.links.new(slabs.outputs["Color"], tree.nodes["Principled BSDF"].inputs["Base Color"])
    return paving


def _house(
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


def _fountain(stone: bpy.types.Material) -> tuple[bpy.types.Mesh, bpy.types.Mesh]:
    """The basin, which people walk round, and the spout with its water, which they stop to look at."""
    water = material("Water", (0.04, 0.17, 0.2), 0.05)
    basin, spout = Prop("Fountain"), Prop("Fountain Spout")
    basin.turned([(2.6, 0), (2.55, 0.42), (2.68, 0.45), (2.68, 0.56), (2.28, 0.56), (2.28, 0.15), (0, 0.15)], stone, 48)
    spout.turned([(2.3, 0.42), (0, 0.42)], water, 48)
    lower = [(0.55, 0.15), (0.5, 0.6), (0.25, 0.8), (0.2, 1.25), (0.6, 1.4), (1.1, 1.62), (1.15, 1.72), (1.05, 1.72)]
    upper = [(0.9, 1.6), (0.16, 1.6), (0.11, 2.25), (0.5, 2.45), (0.52, 2.52), (0.08, 2.5), (0.14, 2.75), (0, 2.95)]
    spout.turned(lower + upper, stone)
    spout.turned([(1.04, 1.69), (0, 1.69)], water)
    return basin.finish(), spout.finish()


def _bench(wood: bpy.types.Material, iron: bpy.types.Material) -> bpy.types.Mesh:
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


def _tree(bark: bpy.types.Material, stone: bpy.types.Material) -> bpy.types.Mesh:
    tree, rng = Prop("Tree"), random.Random(1)
    tree.turned([(0.6, 0), (0.6, 0.3), (0.5, 0.3), (0.5, 0.24), (0, 0.24)], stone, 20)
    tree.turned([(0.2, 0.24), (0.14, 0.6), (0.1, 3.6)], bark, 10)
    greens = [material("Leaves", colour) for colour in ((0.07, 0.17, 0.03), (0.12, 0.22, 0.04))]
    for _ in range(26):
        x, y, z = Vector([rng.gauss(0, 1) for _ in range(3)]).normalized() * rng.uniform(0.6, 1.3)
        tree.clump((x, y, 4.2 + z), rng.uniform(0.5, 0.75), rng.choice(greens))
    return tree.finish()


def _lamp(iron: bpy.types.Material) -> bpy.types.Mesh:
    lamp = Prop("Lamp")
    lamp.turned([(0.14, 0), (0.12, 0.7), (0.055, 0.85), (0.04, 3.3), (0.12, 3.4), (0, 3.4)], iron, 12)
    lamp.turned([(0.11, 3.4), (0.2, 3.8)], material("Lantern", (0.8, 0.78, 0.68), 0.3), 6)
    lamp.turned([(0, 3.8), (0.26, 3.8), (0, 4.05)], iron, 6)
    return lamp.finish()


def _light_and_camera(scene: bpy.types.Scene, collection: bpy.types.Collection) -> None:
    sun = place(collection, bpy.data.lights.new("Sun", "SUN"), (0, 0, 20), -35)
    sun.rotation_euler.x = math.radians(46)
    sun.data.energy, sun.data.color, sun.data.angle = 4.5, (1, 0.93, 0.82), math.radians(1.5)
    scene.world = bpy.data.worlds.new("Sky")
    nodes_of(scene.world).nodes["Background"].inputs["Color"].default_value = (0.42, 0.56, 0.8, 1)

    scene.camera = place(collection, bpy.data.cameras.new("Camera"), (2.5, -14, 4.4), 8)
    scene.camera.rotation_euler.x, scene.camera.data.lens = math.radians(77), 30
    scene.render.engine, scene.cycles.samples, scene.cycles.max_bounces = "CYCLES", 16, 3
    scene.render.resolution_x, scene.render.resolution_y = 1280, 720
    scene.view_settings.view_transform = "AgX"
    scene.view_settings.look = "AgX - Medium High Contrast"
