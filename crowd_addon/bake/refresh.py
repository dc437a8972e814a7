"""Baking again only those characters whose part has changed."""

from collections.abc import Callable
from typing import Any

import bpy
import numpy as np

from ...vendor_core.motion.performance import seen_spans
from ...vendor_core.tracks import Track, Tracks
from ..scene.datablocks import Snapshot, remove_with_orphans
from ..scene.units import SceneUnits
from ..steps import Steps
from .cast import uncast
from .crowd import crowds_baked_to, finish_bake
from .identity import PERSON
from .instanced.tables import PARTS
from .rigged import add_all_rigs
from .shots import shot_of


def is_refreshable(crowd: Any) -> bool:
    """Whether the crowd's characters were baked from the paths that it has now. Baking hides the preview."""
    bake = crowd.bake
    if not (bake.collection and crowd.preview.hide_viewport and (bake.form, bake.source) == ("KEYFRAMES", "CROWD")):
        return False
    objects = bake.collection.objects
    rigged = any(obj.type == "ARMATURE" and PERSON in obj for obj in objects)
    return rigged and crowds_baked_to(bake.collection) == 1 and not any(PARTS in obj for obj in objects)


def rebake_changed(scene: bpy.types.Scene, crowd: Any, old: Tracks, new: Tracks) -> Steps[Callable[[], None]]:
    """Make the characters that differ between `old` and `new`. Gives a function that swaps them in."""
    before, units, known = Snapshot(), SceneUnits.of(scene), {track.id: track for track in old}
    changed = {track.id for track in new if not _same(track, known.get(track.id), crowd.seed)}
    changed |= {*old.ids} - {*new.ids}
    if "group" in new.extra:  # companions look at each other
        parties = {track.extra["group"][0] for tracks in (old, new) for track in tracks if track.id in changed} - {""}
        changed |= {track.id for track in new if track.extra["group"][0] in parties}
    seen = seen_spans(new, 0.0, units.fps, scene.frame_end - scene.frame_start + 1)[1] > 0
    tracks = new.where((np.isin(new.ids, list(changed)) & seen)[new.person])
    wings = bpy.data.collections.new("Understudies")
    if len(tracks):
        yield from add_all_rigs(scene, crowd, shot_of(scene, crowd, tracks, units), wings)

    def swap_in() -> None:
        collection, made = crowd.bake.collection, list(wings.objects)
        replaced = [obj for obj in collection.objects if obj.get(PERSON) in changed]
        for obj in made:
            collection.objects.link(obj)
        bpy.data.collections.remove(wings)
        remove_with_orphans(replaced)
        crowd.bake.remark = uncast(crowd.bake, new)
        finish_bake(scene, crowd, before, made)

    return swap_in


def _same(track: Track, other: Track | None, seed: int) -> bool:
    if other is None or track.xy.shape != other.xy.shape or np.abs(track.time - other.time).max() > 1e-3:
        return False
    return bool(np.abs(track.xy - other.xy).max() < 1e-3) and _casting(track, seed) == _casting(other, seed)


def _casting(track: Track, seed: int) -> dict[str, Any]:
    """What the columns ask for, with the usual where they are missing or NaN."""
    usual = {"look": 0, "character": "", "cast_seed": seed}
    asked = {name: track.extra[name][0] for name in usual if name in track.extra}
    return usual | {name: value for name, value in asked.items() if isinstance(value, str) or not np.isnan(value)}
