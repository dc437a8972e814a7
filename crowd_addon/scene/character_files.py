"""Characters and clips from files: glTF, FBX, BVH and .blend."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from pathlib import Path

import bpy

from ...vendor_core.errors import PasserbyError
from .datablocks import Snapshot
from .paths import make_portable
from .units import SceneUnits

LABELS = re.compile(r"^(\w*(Error|Exception): )+")
SUFFIXES = (".glb", ".gltf", ".fbx", ".blend", ".bvh")


@dataclass(frozen=True)
class Loaded:
    collection: bpy.types.Collection  # holds the objects, and is in no scene
    rigs: list[bpy.types.Object]
    actions: list[bpy.types.Action]
    fps: float


def files_in(paths: Iterable[Path]) -> list[Path]:
    """The files themselves, and those of a known kind in the folders."""
    files = []
    for path in paths:
        if path.is_dir():
            shown = path.rglob("[!.]*")  # a killed write leaves a hidden file, and so does macOS
            found = sorted(file for file in shown if file.suffix.lower() in SUFFIXES and file.is_file())
            if not found:
                raise PasserbyError(f"The folder {path} has no {', '.join(SUFFIXES)} files")
            files += found
        elif not path.is_file():
            raise PasserbyError(f"Cannot read {path}: there is no such file")
        elif path.suffix.lower() not in SUFFIXES:
            raise PasserbyError(f"{path.name} is not a kind of file that holds a rig: use {', '.join(SUFFIXES)}")
        else:
            files.append(path)
    return list(dict.fromkeys(files))


def load(path: Path, link: bool = False) -> Loaded:
    """Bring a file's objects and actions into this one, outside every scene."""
    before, scene = Snapshot(), bpy.context.scene
    with _undisturbed(scene):
        try:
            with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
                objects, actions, fps = _read_blend(path, link) if path.suffix.lower() == ".blend" else _import(path)
        except (RuntimeError, OSError) as error:
            cause = [line for line in str(error).splitlines() if line.strip() and not line.startswith("Location")]
            raise PasserbyError(
                f"Cannot read {path.name}: {LABELS.sub('', cause[-1]) if cause else 'it is damaged'}"
            ) from error
    rigs = [obj for obj in objects if obj.type == "ARMATURE"]
    if not rigs:
        raise PasserbyError(f"{path.name} has no armature: a character needs one, with a mesh skinned to it")

    holders = [block for block in before.added() if isinstance(block, bpy.types.Collection) and not block.library]
    collection = bpy.data.collections.new(path.stem)
    for obj in objects:
        if obj.library is None:
            for holder in obj.users_collection:
                holder.objects.unlink(obj)
        collection.objects.link(obj)
    bpy.data.batch_remove(holders)
    make_portable(before.added())
    for action in actions:
        if action.library is None:
            action.use_fake_user = False
    # Files of one action each, as from Mixamo, all give it the same name.
    if len(actions) == 1 and path.suffix.lower() != ".blend":
        actions[0].name = path.stem
    return Loaded(collection, rigs, actions, fps)


def _import(path: Path) -> tuple[list[bpy.types.Object], list[bpy.types.Action], float]:
    before = Snapshot()
    if path.suffix.lower() == ".fbx":
        bpy.ops.import_scene.fbx(filepath=str(path))
    elif path.suffix.lower() == ".bvh":
        bpy.ops.import_anim.bvh(filepath=str(path), update_scene_fps=True)
    else:
        bpy.ops.import_scene.gltf(filepath=str(path))
    added = before.added()
    objects = [block for block in added if isinstance(block, bpy.types.Object)]
    return (
        objects,
        [block for block in added if isinstance(block, bpy.types.Action)],
        SceneUnits.of(bpy.context.scene).fps,
    )


def _read_blend(path: Path, link: bool) -> tuple[list[bpy.types.Object], list[bpy.types.Action], float]:
    if bpy.data.filepath and path.samefile(bpy.data.filepath):
        raise PasserbyError(f"{path.name} is the open file: select the character, and add it from the selection")
    # Only a scene knows the rate that the actions were made at.
    before = Snapshot()
    with bpy.data.libraries.load(str(path), link=True) as (there, here):
        here.scenes = there.scenes[:1]
    fps = SceneUnits.of(here.scenes[0] if here.scenes else bpy.context.scene).fps
    before.restore()
    with bpy.data.libraries.load(str(path), link=link) as (there, here):
        here.objects, here.actions = there.objects, there.actions
    return [obj for obj in here.objects if obj], [action for action in here.actions if action], fps


@contextmanager
def _undisturbed(scene: bpy.types.Scene) -> Iterator[None]:
    """Importers change the frame rate, the selection and the active collection. This puts them back."""
    layer, render = bpy.context.view_layer, scene.render
    kept = [(render, "fps"), (render, "fps_base"), (layer.objects, "active"), (layer, "active_layer_collection")]
    kept += [(scene, name) for name in ("frame_start", "frame_end", "frame_current")]
    values, selected = [getattr(owner, name) for owner, name in kept], list(layer.objects.selected)
    layer.active_layer_collection = layer.layer_collection
    try:
        yield
    finally:
        for (owner, name), value in zip(kept, values, strict=True):
            setattr(owner, name, value)
        for obj in selected:
            obj.select_set(True)
