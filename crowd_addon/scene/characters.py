"""The lists of a crowd's own characters and clips."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...vendor_core.errors import PasserbyError
from ...vendor_core.motion.clips import Role
from ...vendor_core.motion.repertoire import check_can_walk
from ...vendor_core.motion.rigs import Fit
from ...vendor_core.motion.roles import guess_roles
from ..bake.fcurves import actions_of
from ..bake.identity import BAKED
from ..steps import Steps, background
from .character_files import Loaded, files_in, load
from .datablocks import remove_with_orphans
from .rigs import Timed, animated_bones, bone_matrices, meshes_of, read_character, read_performer
from .units import SceneUnits

Use = tuple[bpy.types.Object, bpy.types.Action, float, Role]


def add_characters(scene: bpy.types.Scene, settings: Any, objects: Iterable[bpy.types.Object]) -> Steps[int]:
    """Add the armatures among `objects`, those that deform them, and those in the collections they instance."""
    rigs = list(dict.fromkeys(rig for obj in objects for rig in _rigs_of(obj) if BAKED not in rig))
    if not rigs:
        raise PasserbyError(
            "There is no armature among those objects: a character needs one, with a mesh skinned to it"
        )
    # A rig that only served to make another, as Rigify's metarig does, has no mesh.
    rigs = [rig for rig in rigs if meshes_of(rig)] or rigs
    listed, fps = {character.rig for character in settings.characters}, SceneUnits.of(scene).fps
    found = []
    for rig in (rig for rig in rigs if rig not in listed):
        actions = [action for action in bpy.data.actions if action.library in (None, rig.library, rig.data.library)]
        found.append((rig, None, (yield from _uses(scene, rig, [(each, fps) for each in _own_actions(rig, actions)]))))
    return _list_characters(settings, found)


def load_characters(scene: bpy.types.Scene, settings: Any, paths: Iterable[Path], link: bool = False) -> Steps[int]:
    """Add the characters in files. Files with the same rig, as Mixamo gives for each action, make one character."""
    files = []
    for path in files_in(paths):
        yield 0.0, f"Loading {path.name}"
        files.append(load(path, link))
    characters: dict[bpy.types.Object, tuple[Loaded, list[Timed]]] = {}
    for file in sorted(files, key=lambda file: not any(map(meshes_of, file.rigs))):
        for rig in [rig for rig in file.rigs if meshes_of(rig)] or file.rigs:
            actions = [(action, file.fps) for action in _own_actions(rig, file.actions)]
            twin = next((other for other in characters if other not in file.rigs and _same(other, rig)), rig)
            characters.setdefault(twin, (file, []))[1].extend(actions)
    found: list[tuple[bpy.types.Object, Any, list[Use]]] = []
    clips: list[Use] = []
    for rig, (file, actions) in characters.items():
        if found and actions and not meshes_of(rig):  # motion for the characters that came with it
            clips += yield from _clip_uses(scene, rig, actions)
            continue
        if len(file.rigs) == 1 and rig.library is None:
            rig.name = file.collection.name
        found.append((rig, file.collection, (yield from _uses(scene, rig, actions))))
    added = _list_characters(settings, found)
    _list_uses(settings.clips, clips)
    _drop_unused(settings, files)
    return added


def load_clips(scene: bpy.types.Scene, settings: Any, paths: Iterable[Path]) -> Steps[int]:
    """Add the actions in files to those that drive every humanoid."""
    uses: list[Use] = []
    files = []
    for path in files_in(paths):
        yield 0.0, f"Loading {path.name}"
        files.append(file := load(path))
        known = len(uses)
        for rig in file.rigs:
            if actions := [(action, file.fps) for action in _own_actions(rig, file.actions)]:
                uses += yield from _clip_uses(scene, rig, actions)
        if len(uses) == known:
            raise PasserbyError(f"{path.name} has no action that moves its bones")
    _list_uses(settings.clips, uses)
    _drop_unused(settings, files)
    return len(uses)


def remove_character(settings: Any, index: int) -> None:
    """Take a character off the list. One that was loaded from a file goes from the .blend too."""
    character = settings.characters[index]
    collection, actions = character.collection, [use.action for use in character.actions if use.action]
    settings.characters.remove(index)
    settings.character_index = max(0, min(index, len(settings.characters) - 1))
    if collection is not None and not collection.users:
        remove_with_orphans([collection, *(obj for obj in collection.objects if not obj.users_scene)])
        bpy.data.batch_remove([action for action in _surviving(actions) if not action.users])


def remove_clip(settings: Any, index: int) -> None:
    rig, action = settings.clips[index].rig, settings.clips[index].action
    settings.clips.remove(index)
    settings.clip_index = max(0, min(index, len(settings.clips) - 1))
    if rig is not None and not rig.users:
        remove_with_orphans([rig])
    bpy.data.batch_remove([each for each in _surviving([action]) if not each.users])


def _surviving(actions: list[bpy.types.Action]) -> list[bpy.types.Action]:
    return [action for action in bpy.data.actions if action in actions]


def _rigs_of(obj: bpy.types.Object) -> list[bpy.types.Object]:
    if obj.instance_type == "COLLECTION" and obj.instance_collection:
        return [rig for inner in obj.instance_collection.all_objects for rig in _rigs_of(inner)]
    related = [obj, obj.find_armature(), *obj.children_recursive]
    return [rig for rig in related if rig is not None and rig.type == "ARMATURE"]


def _own_actions(rig: bpy.types.Object, actions: Iterable[bpy.types.Action]) -> list[bpy.types.Action]:
    """Those that key this armature's bones, unless only other armatures play them."""
    bones, mine = set(rig.data.bones.keys()), actions_of(rig)
    theirs = {action for other in bpy.data.objects if other.type == "ARMATURE" for action in actions_of(other)} - mine
    keyed = ((action, animated_bones(action)) for action in actions if action not in theirs)
    return [action for action, names in keyed if len(names & bones) > (0 if action in mine else 0.8 * len(names))]


def _same(character: bpy.types.Object, other: bpy.types.Object) -> bool:
    """Whether another armature is the same character's, with its meshes or with none."""
    shapes = [sorted(len(mesh.data.vertices) for mesh in meshes_of(rig)) for rig in (character, other)]
    names = [rig.data.bones.keys() for rig in (character, other)]
    shared = sorted(set(names[0]) & set(names[1]))
    if shapes[1] not in (shapes[0], []) or len(shared) < 0.75 * len(names[1]):
        return False
    mine, theirs = (
        bone_matrices(rig, 1.0)[[own.index(name) for name in shared], :3]
        for rig, own in zip((character, other), names, strict=True)
    )
    return bool((np.abs(mine - theirs).max(axis=(0, 1)) <= 0.02 * np.abs(mine).max(axis=(0, 1))).all())


def _uses(scene: bpy.types.Scene, rig: bpy.types.Object, actions: list[Timed]) -> Steps[list[Use]]:
    fit = yield from read_character(scene, rig, actions)
    if not actions:  # with any, the animator can still correct a wrong guess
        check_can_walk(rig.name, fit.body, [])
    return (yield from _guessed(rig, actions, fit))


def _clip_uses(scene: bpy.types.Scene, rig: bpy.types.Object, actions: list[Timed]) -> Steps[list[Use]]:
    return (yield from _guessed(rig, actions, (yield from read_performer(scene, rig, actions))))


def _guessed(rig: bpy.types.Object, actions: list[Timed], fit: Fit) -> Steps[list[Use]]:
    roles = yield from background(lambda _: guess_roles(fit.body, fit.clips))
    return [(rig, action, fps, role) for (action, fps), role in zip(actions, roles, strict=True)]


def _list_characters(settings: Any, found: Sequence[tuple[bpy.types.Object, Any, list[Use]]]) -> int:
    for rig, collection, uses in found:
        character = settings.characters.add()
        character.name, character.rig, character.collection = rig.name, rig, collection
        _list_uses(character.actions, sorted(uses, key=lambda use: list(Role).index(use[3])))
        settings.character_index = len(settings.characters) - 1
    return len(found)


def _list_uses(items: Any, uses: list[Use]) -> None:
    for rig, action, fps, role in uses:
        item = items.add()
        item.name, item.rig, item.action, item.fps, item.role = action.name, rig, action, fps, role.value


def _drop_unused(settings: Any, files: list[Loaded]) -> None:
    """Remove what the files brought that is no part of a listed character or clip."""
    needed = {use.rig for use in settings.clips}
    for character in settings.characters:
        needed |= {character.rig, *meshes_of(character.rig)} if character.rig else set()
    objects = [obj for file in files for obj in file.collection.objects]
    users = bpy.data.user_map(subset=objects)
    while more := {obj for obj, by in users.items() if obj not in needed and by & needed}:
        needed |= more  # parents, the targets of constraints, the shapes of bones
    spare = [obj for obj in objects if obj not in needed and not obj.users_scene]
    spare += [action for file in files for action in file.actions if not action.users]
    remove_with_orphans([*spare, *(file.collection for file in files if not file.collection.users)])
