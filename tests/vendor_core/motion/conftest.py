from types import SimpleNamespace

import numpy as np
import pytest

from passerby.vendor_core.motion import quaternions as quat
from passerby.vendor_core.motion.casting import Part
from passerby.vendor_core.motion.company import companions
from passerby.vendor_core.motion.figure.rig import built_in_body
from passerby.vendor_core.motion.legs import feet_of
from passerby.vendor_core.motion.performance import Shot, perform
from passerby.vendor_core.motion.repertoire import build_repertoire
from passerby.vendor_core.tracks import Tracks


@pytest.fixture(scope="session")
def body():
    return built_in_body(female=False)


@pytest.fixture(scope="session")
def repertoire(body):
    return build_repertoire("Man", body, [])


@pytest.fixture(scope="session")
def act(body, repertoire):
    """A function that performs tracks at 24 frames a second, and gives each person's motion in world space."""

    def act(*people, **options):
        tracks = Tracks.from_people(people)
        shot = Shot(tracks, companions(tracks), 0.0, 24.0, int(24 * tracks.end) + 1, **options)
        parts = [Part(0, 0, 1.0, 1.0, seed) for seed in range(len(tracks))]
        motions = []
        for each in perform(shot, range(len(tracks)), parts, repertoire):
            turn = quat.about(quat.UP, each.heading)
            turns, joints = body.skeleton.place(each.pose)
            soles = np.array([foot.sole for foot in feet_of(body, each.pose)])
            motions.append(
                SimpleNamespace(
                    **vars(each),
                    turns=quat.product(turn, turns),
                    joints=each.location + quat.rotate(turn, joints),
                    soles=each.location + quat.rotate(turn, soles),
                )
            )
        return motions

    return act
