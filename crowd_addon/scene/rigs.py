"""Armatures, their meshes and their actions, read into the types of the core."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import bpy
import numpy as np
from scipy.spatial.transform import Rotation

from ...vendor_core.arrays import Floats, Ints
from ...vendor_core.errors import PasserbyError
from ...vendor_core.motion.anatomy import Skin
from ...vendor_core.motion.clips import RATE
from ...vendor_core.motion.deforming import Rig, deform_skeleton
from ...vendor_core.motion.quaternions import unit
from ...vendor_core.motion.rigs import Fit, Take, fit_character, fit_performer
from ..bake.fcurves import all_curves, play
from ..steps import Steps, background
from .workshop import workshop

LONGEST_TAKE = 30.0  # s of an action that are read
BONE_PATH = re.compile(r'pose\.bones\["(.+?)"\]')

Timed = tuple[bpy.types.Action, float]  # with its frames a second


def read_character(
    scene: bpy.types.Scene, obj: bpy.types.Object, actions: Sequence[Timed], height: float = 0.0
) -> Steps[Fit]:
    if not meshes_of(obj):
        raise PasserbyError(
            f'"{obj.name}" has no mesh: a character needs one that renders, with an Armature modifier or on a bone'
        )
    metres = scene.unit_settings.scale_length
    rig = _read_rig(obj, metres)
    takes = yield from _read_takes(obj, rig, actions, metres)
    return (yield from background(lambda _: fit_character(rig, takes, height * metres)))


def read_performer(scene: bpy.types.Scene, obj: bpy.types.Object, actions: Sequence[Timed]) -> Steps[Fit]:
    rig = _read_rig(obj, scene.unit_settings.scale_length)
    takes = yield from _read_takes(obj, rig, actions, scene.unit_settings.scale_length)
    return (yield from background(lambda _: fit_performer(rig, takes)))


def meshes_of(rig: bpy.types.Object) -> list[bpy.types.Object]:
    """The meshes that an armature deforms, or carries on a bone."""
    shapes = {bone.custom_shape for bone in rig.pose.bones} if rig.pose else set()
    return [
        obj
        for obj in bpy.data.objects
        if obj.type == "MESH" and obj.users and obj not in shapes and not obj.hide_render
        if is_skinned(obj, rig) or carrying_bone(obj, rig)
    ]


def is_skinned(obj: bpy.types.Object, rig: bpy.types.Object) -> bool:
    by_parent = obj.parent == rig and obj.parent_type == "ARMATURE"
    return by_parent or any(modifier.type == "ARMATURE" and modifier.object == rig for modifier in obj.modifiers)


def carrying_bone(obj: bpy.types.Object, rig: bpy.types.Object) -> str:
    """The bone of `rig` that an object hangs from, directly or through others."""
    while obj.parent is not None and obj.parent != rig:
        obj = obj.parent
    return (
        obj.parent_bone if obj.parent == rig and obj.parent_type == "BONE" and obj.parent_bone in rig.data.bones else ""
    )


def animated_bones(action: bpy.types.Action) -> set[str]:
    found = (BONE_PATH.match(curve.data_path) for curve in all_curves(action))
    return {bpy.utils.unescape_identifier(match[1]) for match in found if match}


def rest_matrix(obj: bpy.types.Object) -> Floats:
    """An object's world matrix with every armature at rest. It needs no scene, so it holds for hidden objects too."""
    local = np.array(obj.matrix_basis)
    if obj.parent is None:
        return local
    above = rest_matrix(obj.parent)
    if obj.parent_type == "BONE" and (bone := obj.parent.data.bones.get(obj.parent_bone)):
        above = above @ bone_tail_matrix(bone)
    return above @ np.array(obj.matrix_parent_inverse) @ local


def bone_tail_matrix(bone: bpy.types.Bone) -> Floats:
    """The space of a bone's children, in that of its armature."""
    matrix = np.array(bone.matrix_local)
    matrix[:3, 3] = bone.tail_local
    return matrix


def bone_matrices(obj: bpy.types.Object, metres: float) -> Floats:
    """Each bone at rest, in world space and metres, shape (bones, 4, 4)."""
    local = np.array([bone.matrix_local for bone in obj.data.bones]).reshape(-1, 4, 4)
    return np.diag([metres, metres, metres, 1]) @ rest_matrix(obj) @ local


def _read_rig(obj: bpy.types.Object, metres: float) -> Rig:
    bones, meshes = obj.data.bones, meshes_of(obj)
    if not bones:
        raise PasserbyError(f'The armature "{obj.name}" has no bones')
    numbers = {bone.name: number for number, bone in enumerate(bones)}
    deforms, weighted = np.array([bone.use_deform for bone in bones]), np.zeros(len(bones), dtype=bool)
    points, owners = [np.zeros((0, 3))], [np.zeros(0, dtype=int)]
    for mesh in meshes:
        with _modelled(mesh) as data:
            vertices = np.empty((len(data.vertices), 3), np.float32)
            data.vertices.foreach_get("co", vertices.ravel())
            if is_skinned(mesh, obj):
                groups = [numbers.get(group.name, -1) for group in mesh.vertex_groups]
                chosen, owner, used = _owners(data, [bone if bone >= 0 and deforms[bone] else -1 for bone in groups])
            else:
                used = [numbers[carrying_bone(mesh, obj)]]
                chosen, owner = np.arange(len(vertices)), np.full(len(vertices), used[0])
        deforms[used] = weighted[used] = True
        matrix = rest_matrix(mesh) * metres
        points.append(vertices[chosen] @ matrix[:3, :3].T + matrix[:3, 3])
        owners.append(owner)
    if meshes and not weighted.any():
        raise PasserbyError(f'The mesh "{meshes[0].name}" has no weights for the bones of "{obj.name}": skin it')
    matrices = bone_matrices(obj, metres)
    heads = matrices[:, :3, 3]
    return Rig(
        obj.name,
        tuple(numbers),
        np.array([numbers[bone.parent.name] if bone.parent else -1 for bone in bones]),
        heads,
        heads + matrices[:, :3, 1] * np.array([[bone.length] for bone in bones]),
        deforms,
        weighted,
        Skin(np.concatenate(points), np.concatenate(owners)),
    )


@contextmanager
def _modelled(obj: bpy.types.Object) -> Iterator[bpy.types.Mesh]:
    """A mesh at rest, with both halves if a Mirror modifier makes one."""
    if not any(modifier.type == "MIRROR" for modifier in obj.modifiers):
        yield obj.data
        return
    whole = obj.copy()
    try:
        whole.animation_data_clear()
        whole.hide_viewport = False
        for modifier in whole.modifiers:
            modifier.show_viewport = modifier.type == "MIRROR"
        with workshop([whole]) as (_, depsgraph):
            yield whole.evaluated_get(depsgraph).data
    finally:
        bpy.data.objects.remove(whole)


def _owners(mesh: bpy.types.Mesh, bones: list[int]) -> tuple[Ints, Ints, list[int]]:
    """The weighted vertices, the bone that moves each most, and all the bones that move any."""
    owners: dict[int, int] = {}
    used: set[int] = set()
    for number, vertex in enumerate(mesh.vertices):
        pulls = [(each.weight, bones[each.group]) for each in vertex.groups if each.group < len(bones)]
        if pulls := [pull for pull in pulls if pull[0] > 0 and pull[1] >= 0]:
            owners[number] = max(pulls)[1]
            used.update(bone for _, bone in pulls)
    return np.array(list(owners), dtype=int), np.array(list(owners.values()), dtype=int), sorted(used)


def _read_takes(obj: bpy.types.Object, rig: Rig, actions: Sequence[Timed], metres: float) -> Steps[list[Take]]:
    """Play each action, at its frame rate, on a copy of the armature. Constraints and drivers count."""
    skeleton, bones = deform_skeleton(rig)
    rest = bone_matrices(obj, metres)[bones, None]
    takes = []
    for action, fps in actions:
        yield 0.0, f"Reading {action.name}"
        first, last = action.frame_range
        seconds = min((last - first) / fps, LONGEST_TAKE)
        count = max(2, round(seconds * RATE) + 1)
        matrices = _sample(obj, skeleton.names, action, first + np.linspace(0, seconds * fps, count)) * metres
        # A bone that is scaled to nothing keeps the turn that it has at rest.
        change = _axes(matrices + 1e-6 * rest) @ _axes(rest).swapaxes(-1, -2)
        turns = np.roll(Rotation.from_matrix(change.reshape(-1, 3, 3)).as_quat(), 1, axis=1).reshape(-1, count, 4)
        takes.append(Take(action.name, (count - 1) / max(seconds, 1 / RATE), turns, matrices[..., :3, 3]).trimmed())
    return takes


def _axes(matrices: Floats) -> Floats:
    """The rotations of bones, without their stretch and squash."""
    along = unit(matrices[..., :3, 1])
    out = unit(np.cross(matrices[..., :3, 0], along))
    return np.stack([np.cross(along, out), along, out], axis=-1)


def _sample(obj: bpy.types.Object, names: Sequence[str], action: bpy.types.Action, frames: Floats) -> Floats:
    """World matrices of shape (bones, frames, 4, 4)."""
    player = obj.copy()
    if obj.data.pose_position == "REST":
        player.data = obj.data.copy()
        player.data.pose_position = "POSE"
    try:
        player.hide_viewport = False
        play(player, action)
        with workshop([player]) as (scene, depsgraph):
            for bone in player.pose.bones:  # what the action leaves alone is at rest
                bone.matrix_basis = np.eye(4)
            rows = [player.pose.bones.find(name) for name in names]
            matrices, local = [], np.empty((len(player.pose.bones), 4, 4), np.float32)
            for frame in frames.tolist():
                scene.frame_set(int(frame // 1), subframe=frame % 1)
                played = player.evaluated_get(depsgraph)
                played.pose.bones.foreach_get("matrix", local.ravel())
                matrices.append(np.array(played.matrix_world) @ local[rows].swapaxes(1, 2))
    finally:
        bpy.data.batch_remove([player] if player.data == obj.data else [player, player.data])
    return np.stack(matrices, axis=1)
