"""Making and removing Blender data without leftovers."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import bpy

KINDS = (
    "objects", "collections", "meshes", "curves", "armatures", "actions", "materials", "node_groups", "images",
    "movieclips", "cameras", "lights", "worlds", "texts", "scenes", "libraries",
)  # fmt: skip


def _datablocks() -> Iterator[bpy.types.ID]:
    for kind in KINDS:
        yield from getattr(bpy.data, kind)


class Snapshot:
    """Remembers which datablocks exist, so that failed work can take back what it added.

    It cannot bring back what was changed or removed: work builds the new first, and drops the old last.
    """

    def __init__(self) -> None:
        self._known = {block.session_uid for block in _datablocks()}

    def added(self) -> list[bpy.types.ID]:
        return [block for block in _datablocks() if block.session_uid not in self._known]

    def restore(self) -> None:
        bpy.data.batch_remove(self.added())


def remove_with_orphans(blocks: Iterable[bpy.types.ID]) -> None:
    """Remove datablocks, and those that only they used: their meshes, actions, materials and so on."""
    doomed = set(blocks)
    if not doomed:
        return
    candidates = [block for block in _datablocks() if block.users and not block.use_fake_user]
    users = bpy.data.user_map(subset=[block for block in candidates if not isinstance(block, _KEPT)])
    while orphans := {block for block, by in users.items() if block not in doomed and by and by - {block} <= doomed}:
        doomed |= orphans
    bpy.data.batch_remove(doomed)


# These may be the animator's own even where only our data refers to them.
_KEPT = (bpy.types.Object, bpy.types.Collection, bpy.types.Scene, bpy.types.Library, bpy.types.Text)


def take_plain_names(blocks: list[bpy.types.ID]) -> None:
    """Drop the ".001" that names got while what they replace was still there."""
    taken = {(block.id_type, block.name) for kind in KINDS for block in getattr(bpy.data, kind)}
    for block in blocks:
        name, _, number = block.name.rpartition(".")
        if name and len(number) == 3 and number.isdecimal() and (block.id_type, name) not in taken:
            block.name = name
            taken.add((block.id_type, name))


def new_collection(scene: bpy.types.Scene, name: str) -> bpy.types.Collection:
    collection = bpy.data.collections.new(name)
    scene.collection.children.link(collection)
    return collection


@contextmanager
def evaluated(scene: bpy.types.Scene, objects: Iterable[bpy.types.Object]) -> Iterator[bpy.types.Depsgraph]:
    """An up-to-date dependency graph that holds `objects`, even those that are disabled in the viewport."""
    layer = bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]
    objects = set(objects)
    holders = [held for held in scene.collection.children_recursive if not objects.isdisjoint(held.all_objects)]
    disabled = [block for block in (*objects, *holders) if block.hide_viewport]
    try:
        for block in disabled:
            block.hide_viewport = False
        with bpy.context.temp_override(scene=scene, view_layer=layer):
            depsgraph = bpy.context.evaluated_depsgraph_get()
        yield depsgraph
    finally:
        for block in disabled:
            block.hide_viewport = True


def absolute(path: str) -> Path:
    """A path from a Blender field, where `//` is the folder of the `.blend`."""
    return Path(bpy.path.abspath(path)).absolute()
