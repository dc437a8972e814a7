"""Baking a crowd to keyframed characters, instances or billboards, and taking the bake away again."""

from typing import Any

import bpy

from ...vendor_core.video.camera import Calibration
from ..scene.datablocks import KINDS, Snapshot, remove_with_orphans
from ..scene.matched_camera import calibration_of, is_calibrated
from ..scene.modes import need_object_mode
from ..steps import Steps
from .cast import gather_looks, uncast
from .identity import BAKED
from .instanced.characters import add_instances
from .instanced.tables import parts_of
from .rigged import add_rigs, cast_parts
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
        people, remark, looks = (
            len(tracks),
            uncast(crowd.bake, tracks),
            (yield from gather_looks(scene, crowd.bake, tracks)),
        )
        parts = dict(enumerate((yield from cast_parts(crowd, tracks, looks))))
        yield from add_rigs(scene, crowd, shot_of(scene, crowd, tracks, units), looks, parts, collection)

    while unused := [block for block in before.added() if not block.users and block != collection]:
        bpy.data.batch_remove(unused)
    clear_bake(crowd)
    _take_plain_names(before.added())
    scene.collection.children.link(collection)
    crowd.bake.collection, crowd.bake.remark = collection, remark
    for layer in scene.view_layers:  # copies of a selected mesh come selected
        for obj in collection.objects:
            obj.select_set(False, view_layer=layer)
    if crowd.preview is not None:
        crowd.preview.hide_viewport = True
    return people


def clear_bake(crowd: Any) -> None:
    """Remove all that baking made, and show the preview again."""
    collection, crowd.bake.collection = crowd.bake.collection, None
    if crowd.preview is not None:
        crowd.preview.hide_viewport = False
    if collection is None:
        return
    scene = crowd.id_data
    if any(other.bake.collection == collection for each in bpy.data.scenes for other in each.passerby.crowds):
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


def _take_plain_names(blocks: list[bpy.types.ID]) -> None:
    """Drop the ".001" that names got while the last bake was still there."""
    taken = {(block.id_type, block.name) for kind in KINDS for block in getattr(bpy.data, kind)}
    for block in blocks:
        name, _, number = block.name.rpartition(".")
        if name and len(number) == 3 and number.isdecimal() and (block.id_type, name) not in taken:
            block.name = name
            taken.add((block.id_type, name))
