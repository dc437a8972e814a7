"""The scene's list of stretches of tracks that the animator should look at."""

from collections.abc import Iterable

import bpy

from ...vendor_core.video.doubts import Doubt
from .tracked_people import activate, people_of
from .units import SceneUnits


def stored_doubts(scene: bpy.types.Scene) -> list[Doubt]:
    video = scene.passerby.video
    stored = video.doubts if video.doubted == scene.passerby.footage else ()
    return [Doubt(doubt.person, doubt.start, doubt.end, doubt.reason) for doubt in stored]


def doubts_of(scene: bpy.types.Scene) -> list[Doubt]:
    """The doubts about people who are still there."""
    people = people_of(scene)
    return [doubt for doubt in stored_doubts(scene) if doubt.id in people]


def set_doubts(scene: bpy.types.Scene, doubts: Iterable[Doubt]) -> None:
    video, ordered = scene.passerby.video, sorted(doubts, key=lambda doubt: doubt.start)
    video.doubts.clear()
    video.doubted, video.doubt_index = scene.passerby.footage, -1
    for doubt in ordered:
        item = video.doubts.add()
        item.person, item.start, item.end, item.reason = doubt.id, doubt.start, doubt.end, doubt.reason


def visit_doubt(scene: bpy.types.Scene, layer: bpy.types.ViewLayer) -> None:
    """Go to the middle of the chosen doubt, with its person selected."""
    video = scene.passerby.video
    if 0 <= video.doubt_index < len(video.doubts):
        doubt = video.doubts[video.doubt_index]
        scene.frame_set(round(SceneUnits.of(scene).frame((doubt.start + doubt.end) / 2)))
        if person := people_of(scene).get(doubt.person):
            activate(layer, person)
