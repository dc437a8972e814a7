"""The skeletons of the built-in people, who are all modelled 1.76 m tall."""

import numpy as np

from ..skeleton import Arm, Body, Leg, Skeleton

ARM = np.array([0.0, np.sin(0.6), -np.cos(0.6)])  # the way that the left arm points at rest
UPPER_ARM, FOREARM = 0.285, 0.25


def built_in_body(female: bool) -> Body:
    shoulder = np.array([-0.012, 0.158 if female else 0.178, 1.412])
    hip = 0.088
    bones = [
        ("hips", "", (0, 0, 0.97)),
        ("spine", "hips", (-0.005, 0, 1.08)),
        ("chest", "spine", (-0.01, 0, 1.23)),
        ("neck", "chest", (-0.02, 0, 1.485)),
        ("head", "neck", (-0.005, 0, 1.58)),
    ]
    left = [
        ("shoulder", "chest", (0, 0.03, 1.44)),
        ("upper_arm", "shoulder", shoulder),
        ("forearm", "upper_arm", shoulder + ARM * UPPER_ARM),
        ("hand", "forearm", shoulder + ARM * (UPPER_ARM + FOREARM)),
        ("thigh", "hips", (0, hip, 0.92)),
        ("shin", "thigh", (0.004, hip, 0.5)),
        ("foot", "shin", (-0.015, hip, 0.08)),
        ("toe", "foot", (0.12, hip, 0.022)),
    ]
    for side, sign in ((".L", 1), (".R", -1)):
        for name, parent, joint in left:
            bones.append(
                (name + side, parent if parent in ("chest", "hips") else parent + side, joint * np.array([1, sign, 1]))
            )
    names = tuple(bone[0] for bone in bones)
    parents = tuple(names.index(bone[1]) if bone[1] else -1 for bone in bones)
    skeleton = Skeleton(names, parents, np.array([bone[2] for bone in bones], dtype=float))

    legs, arms = [], []
    for side, y in ((".L", hip), (".R", -hip)):
        thigh, arm = names.index("thigh" + side), names.index("upper_arm" + side)
        sole = np.array([[-0.07, y, 0], [0.12, y, 0], [0.185, y, 0]])
        legs.append(Leg(thigh, thigh + 1, thigh + 2, thigh + 3, sole))
        arms.append(Arm(arm, arm + 1, arm + 2, 0.07 if female else 0.02))
    return Body(skeleton, tuple(legs), tuple(arms), names.index("head"))
