"""Simulating a crowd of a scene, as its settings say."""

import bpy

from ...vendor_core.simulation import Simulation, simulate
from ..steps import Steps, background
from .crowds import crowd_on_trial
from .directing import store_simulation
from .shot import read_shot


def simulate_crowd(scene: bpy.types.Scene) -> Steps[Simulation]:
    """Simulate the active crowd over the scene's frame range. With none, one is made if it succeeds."""
    with crowd_on_trial(scene) as crowd:
        stage, mix, settings = yield from read_shot(scene)
        result = yield from background(lambda progress: simulate(stage, mix, settings, progress))
        crowd.remark = yield from store_simulation(scene, crowd, result.tracks, stage)
        crowd.report = result.summary
    return result
