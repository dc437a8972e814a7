"""A crowd, or some of it, as keyframed characters."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import bpy

from ...vendor_core.motion.casting import Part, cast
from ...vendor_core.motion.company import companions
from ...vendor_core.motion.performance import Performance, Shot, perform
from ...vendor_core.motion.repertoire import Repertoire
from ...vendor_core.progress import Progress
from ...vendor_core.tracks import Tracks
from ..steps import Steps, background
from .cast import gather_looks
from .identity import mark_person
from .keyframes import add_person, animate
from .looks import Look

BATCH = 8000  # frames of people that are posed at once


def cast_parts(crowd: Any, tracks: Tracks, looks: list[Look]) -> Steps[list[Part]]:
    weights, spread, seed = [look.weight for look in looks], crowd.bake.height_variation / 100, crowd.seed
    named = {name: number for number, look in enumerate(looks) for name in look.names}
    yield 0.0, "Casting"
    parts = yield from background(lambda _: cast(tracks, weights, spread, seed, named))
    return [replace(part, scale=part.scale * looks[part.look].stature) for part in parts]


def add_all_rigs(scene: bpy.types.Scene, crowd: Any, shot: Shot, collection: bpy.types.Collection) -> Steps[None]:
    """Cast everyone in a shot, and give each an armature."""
    looks = yield from gather_looks(scene, crowd.bake, shot.tracks)
    parts = yield from cast_parts(crowd, shot.tracks, looks)
    yield from add_rigs(scene, crowd, shot, looks, dict(enumerate(parts)), collection)


def add_rigs(
    scene: bpy.types.Scene,
    crowd: Any,
    shot: Shot,
    looks: list[Look],
    chosen: Mapping[int, Part],
    collection: bpy.types.Collection,
) -> Steps[list[bpy.types.Object]]:
    """Give an armature to each of the shot's people who is `chosen`."""
    tracks, parts = Tracks.from_people(shot.tracks[person] for person in chosen), list(chosen.values())
    company = yield from background(partial(companions, tracks))
    shot, patterns, rigs = replace(shot, tracks=tracks, companions=company), {}, []
    for number in sorted({part.look for part in parts}):
        yield 0.0, "Making characters"
        patterns[number] = looks[number].patterns()

    for repertoire, people in _batches(shot, [looks[part.look].repertoire for part in parts]):
        work = partial(_perform, shot, people, [parts[person] for person in people], repertoire)
        for person, performance in zip(people, (yield from background(work)), strict=True):
            part = parts[person]
            name = f"{crowd.name} Person {tracks.ids[person]}"
            objects = add_person(collection, name, looks[part.look], patterns[part.look], part)
            animate(objects, looks[part.look].armature, performance, scene, crowd.bake.key_tolerance)
            for obj in objects:
                mark_person(obj, tracks.ids[person])
            rigs.append(objects[0])
            yield len(rigs) / len(parts), "Baking people"

    bpy.data.batch_remove([pattern for made in patterns.values() for pattern in made])
    return rigs


def _batches(shot: Shot, repertoires: list[Repertoire]) -> list[tuple[Repertoire, list[int]]]:
    """People who share a repertoire, in lots that fit in memory."""
    batches: dict[tuple[Repertoire, int], list[int]] = {}
    frames = dict.fromkeys(repertoires, 0)
    for person, repertoire in enumerate(repertoires):
        batches.setdefault((repertoire, frames[repertoire] // BATCH), []).append(person)
        frames[repertoire] += int(shot.spans[1][person])
    return [(repertoire, people) for (repertoire, _), people in batches.items()]


def _perform(
    shot: Shot, people: list[int], parts: list[Part], repertoire: Repertoire, _: Progress
) -> list[Performance]:
    return perform(shot, people, parts, repertoire)
