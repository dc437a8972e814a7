"""Measure how baked feet slide along real paths, and how far the mesh sinks or floats on the level and on stairs.

python tools/benchmark_feet.py TRACKS.csv [CHARACTER...]
"""

import argparse
import re
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from passerby.cli.console import leave, start_blender
from passerby.crowd_addon.bake.crowd import bake_crowd
from passerby.crowd_addon.scene.characters import load_characters
from passerby.crowd_addon.scene.crowds import ensure_crowd, store_tracks
from passerby.crowd_addon.scene.marks import set_role
from passerby.crowd_addon.steps import run
from passerby.vendor_core.arrays import Floats
from passerby.vendor_core.tracks import Track, Tracks, read_tracks

SECONDS = 20
FOOT = re.compile("foot|toe|ball|ankle", re.IGNORECASE)
RISE, TREAD, STEPS = 0.17, 0.29, 6  # m, m
EDGES = np.concatenate([2 + TREAD * np.arange(STEPS), 5 + TREAD * np.arange(STEPS)])
LEVELS = RISE * np.concatenate([np.arange(STEPS + 1), np.arange(STEPS)[::-1]])


def baked(scene: bpy.types.Scene, crowd: Any, tracks: Tracks, seconds: float) -> list[bpy.types.Object]:
    scene.frame_end = round(seconds * scene.render.fps)
    store_tracks(scene, crowd, tracks)
    run(bake_crowd(scene, crowd))
    bpy.context.view_layer.update()
    return [obj for obj in crowd.bake.collection.objects if obj.type == "ARMATURE"]


def slide(scene: bpy.types.Scene, rigs: list[bpy.types.Object]) -> float:
    """The mean ground speed of a walker's slowest foot or toe joint, in m/s."""
    feet = {rig: [bone for bone in rig.pose.bones if FOOT.search(bone.name)] for rig in rigs}
    if not all(feet.values()):
        return np.nan
    bpy.data.batch_remove([skin for rig in rigs for skin in rig.children])  # they only slow the playback
    joints = []
    for frame in range(scene.frame_start, scene.frame_end + 1):
        scene.frame_set(frame)
        joints.append(
            [
                [(np.nan,) * 2 if rig.hide_render else (rig.matrix_world @ bone.head)[:2] for bone in feet[rig]]
                for rig in rigs
            ]
        )
    velocity = np.diff(joints, axis=0) * scene.render.fps
    travel = np.linalg.norm(velocity.mean(axis=2), axis=-1)
    return float(np.linalg.norm(velocity, axis=-1).min(axis=2)[(travel > 0.5) & (travel < 2)].mean())


def gaps(scene: bpy.types.Scene, rig: bpy.types.Object, levels: Floats) -> Floats:
    """On every other frame, the least height of any vertex above the ground, in m."""
    found = []
    for frame in range(scene.frame_start, scene.frame_end + 1, 2):
        scene.frame_set(frame)
        lowest = np.inf
        for skin in (child.evaluated_get(bpy.context.evaluated_depsgraph_get()) for child in rig.children):
            points = np.empty((len(skin.data.vertices), 3), np.float32)
            skin.data.vertices.foreach_get("co", points.ravel())
            x, _, z = (points @ np.array(skin.matrix_world)[:3, :3].T + skin.matrix_world.translation).T
            # A vertex that is inside a step has sunk by its distance to the nearest way out: up, or through the riser.
            height = z - levels[np.searchsorted(EDGES, x)]
            sideways = np.abs(x[:, None] - EDGES).min(axis=1) if levels.any() else np.inf
            lowest = min(lowest, np.maximum(height, -sideways).min())
        found.append(lowest)
    return np.array(found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tracks")
    parser.add_argument("characters", nargs="*", type=Path)
    options = parser.parse_args()
    tracks = read_tracks(options.tracks).tracks
    over = Tracks.from_people([Track("1", np.array([0, 1, 9, 11.0]), np.array([[0, 0], [0, 0], [8, 0], [8, 0.0]]))])
    print("| Character | Slide, locked | Slide, fast | Level: sinks, floats | Stairs: sinks, floats |")
    for path in [None, *options.characters]:
        scene = start_blender()
        crowd = ensure_crowd(scene)
        run(load_characters(scene, crowd.bake, [path.absolute()] if path else []))
        cells = []
        for crowd.bake.lock_feet in (True, False):
            cells.append(f"{100 * slide(scene, baked(scene, crowd, tracks, SECONDS)):.1f} cm/s")
        crowd.bake.lock_feet = True
        for levels in (0 * LEVELS, LEVELS):
            for start, end, level in zip([-5, *EDGES], [*EDGES, 15], levels, strict=True):
                bpy.ops.mesh.primitive_plane_add(size=1, location=((start + end) / 2, 0, level))
                bpy.context.object.scale = (end - start, 4, 1)
                set_role(bpy.context.object, "GROUND")
            found = 100 * gaps(scene, baked(scene, crowd, over, 11)[0], levels)
            cells.append(f"{max(-found.min(), 0):.1f}, {max(found.max(), 0):.1f} cm")
        print(f"| {path.stem if path else 'Built-in'} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
    leave(0)
