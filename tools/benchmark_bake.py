"""The processor time of a bake of 100 people over 250 frames, beside that of the same keys by `keyframe_insert`.

python tools/benchmark_bake.py [CHARACTER...]
"""

import argparse
import time
from pathlib import Path

import bpy
import numpy as np

from passerby.cli.console import leave, start_blender
from passerby.crowd_addon.bake.crowd import bake_crowd, clear_bake
from passerby.crowd_addon.bake.fcurves import curves_of
from passerby.crowd_addon.scene.characters import load_characters
from passerby.crowd_addon.scene.crowds import ensure_crowd, store_tracks
from passerby.crowd_addon.steps import run
from passerby.vendor_core.tracks import Track, Tracks

PEOPLE, FRAMES, SAMPLED = 100, 250, 3


def wandering() -> Tracks:
    random, seconds = np.random.default_rng(0), np.arange(0, 11, 0.1)
    people = []
    for number in range(PEOPLE):
        heading = random.uniform(0, 2 * np.pi) + 0.5 * np.sin(0.6 * seconds + random.uniform(0, 6))
        steps = 0.1 * random.uniform(0.8, 1.6) * np.column_stack([np.cos(heading), np.sin(heading)])
        people.append(Track(str(number), seconds, random.uniform(0, 30, 2) + steps.cumsum(axis=0)))
    return Tracks.from_people(people)


def insert_again(rig: bpy.types.Object) -> float:
    """Write a rig's keys afresh in the quickest plain way, one call to a property and frame. Gives the seconds."""
    keys: dict[str, dict[float, dict[int, float]]] = {}
    for curve in curves_of(rig):
        for key in curve.keyframe_points:
            keys.setdefault(curve.data_path, {}).setdefault(key.co.x, {})[curve.array_index] = key.co.y
    rig.animation_data_clear()
    start = time.process_time()
    for path, frames in keys.items():
        owner_path, _, name = path.rpartition(".")
        owner = rig.path_resolve(owner_path) if owner_path else rig
        vector = getattr(owner, name)
        for frame, values in frames.items():
            for index, value in values.items():
                vector[index] = value
            for index in [-1] if len(values) == len(vector) else values:
                owner.keyframe_insert(name, index=index, frame=frame)
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("characters", nargs="*", type=Path)
    scene = start_blender()
    scene.frame_end = FRAMES
    crowd = ensure_crowd(scene)
    run(load_characters(scene, crowd.bake, [path.absolute() for path in parser.parse_args().characters]))
    store_tracks(scene, crowd, wandering())
    for label, lock in (("first bake, feet locked", True), ("feet locked", True), ("fast", False)):
        clear_bake(crowd)
        crowd.bake.lock_feet = lock
        start = time.process_time()
        run(bake_crowd(scene, crowd))
        ours = time.process_time() - start
        bpy.context.view_layer.update()
        rigs = [obj for obj in crowd.bake.collection.objects if obj.type == "ARMATURE"]
        counts = [sum(len(curve.keyframe_points) for curve in curves_of(rig)) for rig in rigs]
        theirs = sum(map(insert_again, rigs[:SAMPLED])) * sum(counts) / sum(counts[:SAMPLED])
        print(
            f"{label}: {sum(counts):,} keys in {ours:.2f} s; keyframe_insert {theirs:.1f} s; {theirs / ours:.1f} times"
        )


if __name__ == "__main__":
    main()
    leave(0)
