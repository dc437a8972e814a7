"""Rigs are read by their shape and motion, so these have names that tell nothing."""

from dataclasses import replace

import numpy as np
import pytest

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.motion import quaternions as quat
from passerby.vendor_core.motion.anatomy import Skin
from passerby.vendor_core.motion.clips import Clip, Role, find_cycle
from passerby.vendor_core.motion.deforming import Rig, deform_skeleton
from passerby.vendor_core.motion.figure.actions import built_in_clips
from passerby.vendor_core.motion.figure.body import add_body
from passerby.vendor_core.motion.figure.cage import Cage
from passerby.vendor_core.motion.figure.head import add_head
from passerby.vendor_core.motion.figure.rig import built_in_body
from passerby.vendor_core.motion.figure.wardrobe import FIGURES
from passerby.vendor_core.motion.repertoire import build_repertoire
from passerby.vendor_core.motion.retarget import retarget
from passerby.vendor_core.motion.rigs import Take, fit_character, fit_performer
from passerby.vendor_core.motion.roles import guess_roles
from passerby.vendor_core.motion.skeleton import carry


@pytest.fixture(scope="module")
def rig(body):
    skeleton, cage = body.skeleton, Cage()
    add_body(cage, FIGURES[0], skeleton)
    add_head(cage, FIGURES[0])
    owners = np.array([skeleton.names.index(max(weights, key=weights.get)) for weights in cage.weights])
    every = np.ones(len(skeleton), dtype=bool)
    names = tuple(f"b{k}" for k in range(len(skeleton)))
    skin = Skin(np.array(cage.points), owners)
    return Rig("Odd", names, np.array(skeleton.parents), skeleton.joints, skeleton.joints + 0.1, every, every, skin)


def with_bone(rig, parent, head, weighted=True, children=()):
    parents = np.append(rig.parents, parent)
    parents[list(children)] = len(rig.bones)
    heads = np.vstack([rig.heads, head])
    flags = {"deforms": np.append(rig.deforms, True), "weighted": np.append(rig.weighted, weighted)}
    return replace(
        rig, bones=(*rig.bones, f"b{len(rig.bones)}"), parents=parents, heads=heads, tails=heads + 0.1, **flags
    )


def parts(body):
    bones = [body.head, *(bone for leg in body.legs for bone in (leg.hip, leg.knee, leg.ankle, leg.toe))]
    return bones + [bone for arm in body.arms for bone in (arm.shoulder, arm.elbow, arm.wrist)]


def assert_same_parts(found, body):
    assert [found.skeleton.names[bone] for bone in parts(found)] == [f"b{bone}" for bone in parts(body)]


@pytest.mark.parametrize(("degrees", "unit"), [(0, 1), (180, 100), (90, 0.01), (-37, 1000)])
def test_facing_scale_and_limbs_are_found(rig, body, degrees, unit):
    def moved(points):
        return unit * (quat.rotate(quat.about(quat.UP, np.radians(degrees)), points) + np.array([5, -3, 2]))

    fit = fit_character(replace(rig, heads=moved(rig.heads), skin=Skin(moved(rig.skin.points), rig.skin.owners)), [])
    assert_same_parts(fit.body, body)
    assert np.allclose(fit.body.skeleton.joints[parts(fit.body)], body.skeleton.joints[parts(body)], atol=1e-6)


def test_the_extra_bones_of_a_game_rig_do_not_mislead(rig, body):
    root = len(rig.bones)
    rig = with_bone(rig, -1, (0, 0, 0), False, [0, *(leg.ankle for leg in body.legs)])  # the feet are IK controls
    for leg, arm in zip(body.legs, body.arms, strict=True):
        rig = with_bone(rig, root, rig.heads[leg.knee] + [0.5, 0, 0], False)
        rig = with_bone(rig, leg.knee, rig.heads[leg.ankle] + [0, 0, 0.12])
        rig = with_bone(rig, leg.hip, rig.heads[[leg.hip, leg.knee]].mean(axis=0), children=[leg.knee])
        rig = with_bone(rig, arm.elbow, rig.heads[[arm.elbow, arm.wrist]].mean(axis=0), children=[arm.wrist])
    for link in range(4):  # a tail that reaches the ground
        rig = with_bone(rig, len(rig.bones) - 1 if link else 0, (-0.15 - 0.2 * link, 0, 0.9 - 0.28 * link))
    for x, y in ((0.12, 0), (-0.12, 0), (0, 0.18), (0, -0.18)):  # a long skirt
        for link in range(4):
            rig = with_bone(
                rig, len(rig.bones) - 1 if link else 0, (x * (1 + link / 3), y * (1 + link / 3), 0.95 - 0.27 * link)
            )
    assert_same_parts(fit_character(rig, []).body, body)


def test_a_rig_that_cannot_walk_says_what_it_lacks(rig, body):
    def without(bones):
        kept = ~np.isin(np.arange(len(rig.bones)), [each for bone in bones for each in body.skeleton.below(bone)])
        return replace(
            rig, deforms=kept, skin=Skin(*(column[kept[rig.skin.owners]] for column in vars(rig.skin).values()))
        )

    with pytest.raises(PasserbyError, match=r'No pair of legs was found in "Odd"'):
        fit_character(without(body.hips), [])
    with pytest.raises(PasserbyError, match=r"no walk action.*no pair of arms"):
        build_repertoire("Odd", fit_character(without(arm.shoulder for arm in body.arms), []).body, [])
    with pytest.raises(PasserbyError, match='"Wait" of "Odd" has the role Walk, but no two steps'):
        build_repertoire("Odd", body, [replace(built_in_clips(body, [Role.IDLE])[0], role=Role.WALK)])


def travelling(body, clip, cycles, turn=0.0):
    """A clip's cycle repeated with root motion, which turns by `turn` in each."""
    pose = np.concatenate([clip.pose[:-1]] * cycles)
    heading = 1 + turn * np.arange(len(pose)) / (len(clip.pose) - 1)
    step = find_cycle(body, clip).stride / (len(clip.pose) - 1)
    turned = carry(body.skeleton, pose, quat.about(quat.UP, heading), np.zeros(3))
    turned[:, 0, 4:6] += step * np.cumsum(np.column_stack([np.cos(heading), np.sin(heading)]), axis=0)
    return replace(clip, pose=turned)


def test_loop_points_and_stride_are_the_same_with_root_motion(body):
    (walk,) = built_in_clips(body, [Role.WALK])
    on_the_spot, moving = find_cycle(body, walk), find_cycle(body, travelling(body, walk, 4))
    assert moving.period == pytest.approx(walk.seconds) and moving.stride == pytest.approx(on_the_spot.stride, rel=0.03)
    assert 0.5 < moving.down.mean() < 0.65 and moving.down.max(axis=1).all()
    assert find_cycle(body, travelling(body, walk, 3, 0.6), turning=True).turn == pytest.approx(0.6, abs=0.1)


def test_roles_are_guessed_from_motion_alone(body):
    clips = [
        replace(clip, name="Take")
        for clip in built_in_clips(body, set(Role) - {Role.SIT})
        if clip.name not in ("Clap", "Listen")
    ]
    walk = clips[0]
    others = [
        travelling(body, walk, 3, 0.6),
        replace(walk, pose=walk.pose[::-1]),
        Clip("Take", 30, body.skeleton.rest(2)),
    ]
    assert guess_roles(body, clips + others) == [*(clip.role for clip in clips), Role.TURN, Role.NONE, Role.NONE]


def test_a_name_cannot_give_a_role_that_the_motion_does_not_fit(body):
    walk, wait, _ = built_in_clips(body, [Role.WALK, Role.IDLE])
    assert guess_roles(body, [replace(walk, name="Idle"), replace(wait, name="Walk")]) == [Role.WALK, Role.IDLE]


def limb_directions(body, pose):
    joints = body.skeleton.place(pose)[1]
    limbs = [(leg.hip, leg.knee, leg.ankle) for leg in body.legs] + [
        (arm.shoulder, arm.elbow, arm.wrist) for arm in body.arms
    ]
    return quat.unit(np.diff(joints[np.array(limbs)], axis=1))


def test_a_capture_with_a_crumpled_rest_pose_drives_another_body(rig, body):
    walk = travelling(body, built_in_clips(body, [Role.WALK])[0], 3)
    crumpled = body.skeleton.rest(1)
    crumpled[0, :, :4] = quat.unit(np.random.default_rng(0).normal(size=(len(rig.bones), 4)))
    rest_turns, rest_joints = body.skeleton.place(crumpled)
    rig = replace(rig, heads=17 * rest_joints[:, 0], skin=Skin.none())
    order = deform_skeleton(rig)[1]
    turns, joints = body.skeleton.place(walk.pose)
    fit = fit_performer(
        rig, [Take("Take", 30, quat.product(turns, quat.inverse(rest_turns))[order], 17 * joints[order])]
    )

    woman = built_in_body(female=True)
    got, wanted = find_cycle(woman, retarget(fit.clips[0], fit.body, woman)), find_cycle(body, walk)
    assert got.stride == pytest.approx(wanted.stride, rel=0.05)
    assert quat.dot(limb_directions(woman, got.pose), limb_directions(body, wanted.pose)).min() > np.cos(0.2)
