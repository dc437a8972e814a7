"""Baking a crowd to keyframed characters, instances or billboards, and taking the bake away again."""

from collections.abc import Iterable
from typing import Any

import bpy

from ...vendor_core.video.camera import Calibration
from ..scene.datablocks import Snapshot, remove_with_orphans, take_plain_names
from ..scene.matched_camera import calibration_of, is_calibrated
from ..scene.modes import need_object_mode
from ..steps import Steps
from .cast import uncast
from .identity import BAKED
from .instanced.characters import add_instances
from .instanced.tables import parts_of
from .rigged import add_all_rigs
from .shots import shot_of, tracks_to_bake


def bake_crowd(scene: bpy.types.Scene, crowd: Any, frame: Calibration | None = None) -> Steps[int]:
    """Bake the scene's frame range of a crowd, in place of its last bake. Gives the number of people.

    Billboards walk out of `frame` before they vanish. By default it is the footage's, if that is what the scene shows.
    """
    need_object_mode("Baking")
    tracks, units = tracks_to_bake(scene, crowd)
    before = Snapshot()
    # It joins the scene last, so that the window does not evaluate it again after each person.
    collection = bpy.data.collections.new(f"{crowd.name} People")
    if crowd.bake.form == "BILLBOARDS":
        from .billboards import add_billboards

        if frame is None and is_calibrated(scene) and scene.camera == scene.passerby.video.camera:
            frame = calibration_of(scene) if all(scene.passerby.video.clip.size) else None
        people, remark = yield from add_billboards(scene, crowd, tracks, units, collection, frame)
    elif crowd.bake.form == "INSTANCES":
        people = len(tracks)
        remark = yield from add_instances(scene, crowd, shot_of(scene, crowd, tracks, units), collection)
    else:
        people, remark = len(tracks), uncast(crowd.bake, tracks)
        yield from add_all_rigs(scene, crowd, shot_of(scene, crowd, tracks, units), collection)

    clear_bake(crowd)
    scene.collection.children.link(collection)
    crowd.bake.collection, crowd.bake.remark = collection, remark
    finish_bake(scene, crowd, before, collection.objects)
    return people


def finish_bake(scene: bpy.types.Scene, crowd: Any, before: Snapshot, made: Iterable[bpy.types.Object]) -> None:
    """Tidy up, once the objects that were `made` since `before` have taken the place of the old ones."""
    while unused := [block for block in before.added() if not block.users]:
        bpy.data.batch_remove(unused)
    take_plain_names(before.added())
    for obj in made:  # copies of a selected mesh come selected
        for layer in scene.view_layers:
            obj.select_set(False, view_layer=layer)
    if crowd.preview is not None:
        crowd.preview.hide_viewport = True


def crowds_baked_to(collection: bpy.types.Collection) -> int:
    """A copy of a scene shares its bakes."""
    return sum(crowd.bake.collection == collection for scene in bpy.data.scenes for crowd in scene.passerby.crowds)


def clear_bake(crowd: Any) -> None:
    """Remove all that baking made, and show the preview again."""
    collection, crowd.bake.collection = crowd.bake.collection, None
    if crowd.preview is not None:
        crowd.preview.hide_viewport = False
    if collection is None:
        return
    scene = crowd.id_data
    if crowds_baked_to(collection):
        if collection in scene.collection.children.values():  # a copy of the scene still shows this bake
            scene.collection.children.unlink(collection)
        return
    # What the animator has put in the collection stays, and so does anyone whom they have moved out of it.
    made = [obj for obj in collection.objects if obj.get(BAKED)]
    emptied = len(made) == len(collection.objects) and not collection.children
    # A copy of a crowd of instances reads the same parts.
    spared = {part for obj in set(bpy.data.objects) - set(made) for part in parts_of(obj)}
    made += {part for obj in made for part in parts_of(obj)} - spared
    remove_with_orphans([*made, collection] if emptied else made)
