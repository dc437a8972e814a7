"""A town square of 300, who gather round street performers, look into shop windows, and chat under the trees."""

import bpy
import numpy as np

from ..crowd_addon.bake.crowd import bake_crowd
from ..crowd_addon.scene.crowds import add_crowd, store_tracks
from ..crowd_addon.scene.datablocks import new_collection
from ..crowd_addon.scene.units import shot_seconds
from ..crowd_addon.steps import Steps
from ..vendor_core.tracks import Track, Tracks
from .props import Prop, material, place
from .town import house_surfaces, lay_ground, light_and_camera, make_house, make_tree, rectangles

COLOURS = ((0.62, 0.42, 0.26), (0.5, 0.22, 0.15), (0.7, 0.64, 0.5), (0.42, 0.48, 0.48), (0.7, 0.58, 0.33))
# The middle of the front, and the turn in degrees.
HOUSES = (
    *(((x, 18), 0) for x in (-20, -10, 0, 10, 20)),
    *(((x, y), -3.6 * x) for x in (-25, 25) for y in (13, -3, -13)),
)
STREET_ENDS = ((-30, 5, 1, 5), (30, 5, 1, 5), (-15, -21.4, 12, 1), (15, -21.4, 12, 1))
STAGE = (2.0, 1.0)


def build(scene: bpy.types.Scene) -> Steps[None]:
    yield 0.0, "Building the square"
    collection, (stone, glass, wood) = new_collection(scene, "Square"), house_surfaces()
    lay_ground(collection, (0, -2, 50, 40), (-28, 5, 6, 6), (28, 5, 6, 6))
    for number, ((x, y), turn) in enumerate(HOUSES):
        house = make_house(10, 3 + number % 2, COLOURS[number % 5], number in (1, 3), stone, glass, wood)
        place(collection, house, (x + 0.03 * (number % 2), y + 0.03 * (number % 2), -0.01 * number), turn, "OBSTACLE")
    for x in (-10, 10):
        window = place(collection, rectangles("Shop Window", (0, 0, 8, 0.1)), (x, 17.9, 0.01), role="PIVOT")
        window.passerby.pivot_kind, window.hide_render = "SHOP_WINDOW", True
    for size in STREET_ENDS:
        place(collection, rectangles("Street End", size), (0, 0, 0.04), role="ENTRY_EXIT")
    tree = make_tree(wood, stone)
    for x, y in ((-20, 13), (-14, 11), (19, 12)):
        place(collection, tree, (x, y, 0), 37 * x, "OBSTACLE")
    corner = place(collection, rectangles("Chatting Corner", (-12, 0, 12, 14)), (0, 0, 0.02), role="ZONE").passerby
    corner.zone_behaviour, corner.appeal = "CHAT", 0.4

    mat = Prop("Performance")
    mat.turned([(2.4, 0.0), (2.4, 0.012), (0, 0.012)], material("Mat", (0.45, 0.04, 0.05)), 48)
    show = place(collection, mat.finish(), (*STAGE, 0), 180, "PIVOT").passerby
    show.pivot_kind, show.directed, show.appeal, show.stay, show.most = "STAGE", True, 0.5, 60, 110

    light_and_camera(scene, collection, (1, -19, 8.5), 70, 8)
    scene.frame_end, scene.passerby.style = 360, "Tourist"
    crowd = add_crowd(scene)
    crowd.population, crowd.count = "COUNT", 300
    performers = add_crowd(scene)
    performers.name = "Performers"
    store_tracks(scene, performers, _round_dance(shot_seconds(scene)))
    yield from bake_crowd(scene, performers)
    scene.passerby.crowd_index = 0


def _round_dance(seconds: float) -> Tracks:
    """Three who run a ring for 4 s, and then face outwards with their arms up."""
    time = np.arange(0, seconds + 0.2, 0.1)
    running = time % 8 < 4
    dancers = []
    for number in range(3):
        angle = np.cumsum(running) * 0.14 + number * 2 * np.pi / 3
        xy = np.column_stack([np.cos(angle), np.sin(angle)]) * 1.3 + STAGE
        extra = {"facing": np.where(running, np.nan, angle), "behaviour": np.full(len(time), "cheer")}
        dancers.append(Track(f"Dancer {number + 1}", time, xy, extra))
    return Tracks.from_people(dancers)
