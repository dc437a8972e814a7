"""A stadium of some 9,000 seats, round which a wave runs."""

from itertools import pairwise

import bpy
import numpy as np

from ..crowd_addon.scene.datablocks import new_collection
from ..crowd_addon.scene.filling import fill
from ..crowd_addon.scene.meshes import loose_faces
from ..crowd_addon.steps import Steps
from ..vendor_core.arrays import Floats
from ..vendor_core.motion.spectators import SEAT, Mood
from ..vendor_core.stage.polylines import distances_along
from .props import Prop, material, place
from .town import light_and_camera

BOWL = (42.0, 31.0)  # m: half the length and the breadth of the oval inside the first row
PITCH = (60, 38)  # m
ROWS, TREAD, RISE, FIRST_FLOOR = 20, 1.0, 0.45, 1.2
SEAT_WIDTH, BLOCKS, AISLE = 0.56, 20, 1.2


def build(scene: bpy.types.Scene) -> Steps[None]:
    yield 0.0, "Building the stadium"
    collection = new_collection(scene, "Stadium")
    place(collection, _pitch())
    profile = [(0.0, 0.0), *((TREAD * (row + k), FIRST_FLOOR + RISE * row) for row in range(ROWS) for k in (0, 1))]
    profile += [(TREAD * ROWS, profile[-1][1] + 2.4), (TREAD * ROWS + 0.4, profile[-1][1] + 2.4)]
    rings = [_oval(np.linspace(0, 2 * np.pi, 161), *point) for point in profile]
    steps = [np.stack([low[:-1], high[:-1], high[1:], low[1:]], axis=1) for low, high in pairwise(rings)]
    terraces = loose_faces("Terraces", np.concatenate(steps))
    terraces.materials.append(material("Concrete", (0.42, 0.41, 0.39)))
    place(collection, terraces)

    pans = np.concatenate([_seats(row) for row in range(ROWS)])
    backs = pans[:, [1, 1, 2, 2]] + np.outer([0, 0.36, 0.36, 0], [0, 0, 1])
    mesh = loose_faces("Seats", np.concatenate([pans, backs]))
    mesh.materials.append(material("Seats", (0.04, 0.14, 0.45), 0.4))
    seats = place(collection, mesh)

    light_and_camera(scene, collection, (-6, 22, 3.2), 94, -58)
    scene.frame_end = 240
    yield 0.5, "Filling the seats"
    fill(scene, [seats], (0, 0, 0), "FACES", True, Mood("round", 8.0), occupancy=0.93).name = "Spectators"


def _oval(angles: Floats, outward: float, height: float) -> Floats:
    x, y = (BOWL[0] + outward) * np.cos(angles), (BOWL[1] + outward) * np.sin(angles)
    return np.column_stack([x, y, np.full(len(angles), height)])


def _seats(row: int) -> Floats:
    """A level face for each seat of a row, in blocks between aisles."""
    back, height, found = TREAD * (row + 0.95), FIRST_FLOOR + RISE * row + SEAT[1], []
    for start, stop in pairwise(np.linspace(0, 2 * np.pi, BLOCKS + 1)):
        fine = np.linspace(start, stop, 50)
        along = distances_along(_oval(fine, back, 0)[:, :2])
        edges = np.linspace(AISLE / 2, along[-1] - AISLE / 2, int((along[-1] - AISLE) / SEAT_WIDTH) + 1)
        left, right = np.interp(edges[:-1] + 0.04, along, fine), np.interp(edges[1:] - 0.04, along, fine)
        corners = ((left, back - 0.42), (left, back), (right, back), (right, back - 0.42))
        found.append(np.stack([_oval(angles, outward, height) for angles, outward in corners], axis=1))
    return np.concatenate(found)


def _pitch() -> bpy.types.Mesh:
    pitch, (length, breadth), chalk = Prop("Pitch"), PITCH, material("Chalk", (0.8, 0.8, 0.8))
    greens = material("Grass", (0.05, 0.2, 0.03)), material("Mown Grass", (0.07, 0.26, 0.04))
    for stripe in range(-9, 9):
        pitch.box((5 * stripe + 2.5, 0, -0.05), (5, 70, 0.1), greens[stripe % 2])
    for side in (-1, 0, 1):
        pitch.box((side * length / 2, 0, 0), (0.12, breadth, 0.012), chalk)
    for side in (-1, 1):
        pitch.box((0, side * breadth / 2, 0), (length, 0.12, 0.01), chalk)
        pitch.box((side * length / 2, 0, 2.2), (0.12, 6.1, 0.12), chalk)
        for post in (-3, 3):
            pitch.box((side * length / 2, post, 1.07), (0.12, 0.12, 2.14), chalk)
    pitch.turned([(6.06, 0.008), (5.94, 0.008)], chalk, 64)
    return pitch.finish()
