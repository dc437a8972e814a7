"""Quick Crowd, in an empty scene and on a ground of one's own."""

import numpy as np

from .animator import Animator
from .blender import expect
from .long_steps import LongSteps


def from_nothing(you: Animator, long: LongSteps) -> None:
    """The first simulation of a profile, so Esc comes while numba compiles."""
    you.ask("setattr(scene, 'frame_end', 48)")
    you.rest()
    you.press("a", "Delete")
    you.expect("not scene.objects")
    long.check("Quick Crowd", stop_after=8)
    you.expect("scene.camera and scene.objects['Ground'].passerby.role == 'GROUND' and len(figures(crowd)) > 20")
    start = you.ask("figures(crowd)")
    you.rest()
    you.press("space")
    you.until("scene.frame_current > 1")
    you.press("space")
    expect(you.ask("figures(crowd)") != start, "Nobody moves when the shot plays")
    you.press("ctrl+z")
    you.expect("not scene.objects")


def on_a_ground(you: Animator, long: LongSteps) -> None:
    you.add("Mesh", "Cube", g_z=1)
    you.add("Mesh", "Plane", s=7)
    you.ask("look_down((2, -2, 0), 22, 62)")
    you.photograph("step-start")
    long.check("Quick Crowd", name="Quick Crowd on a ground")
    you.expect("[scene.objects[name].passerby.role for name in ('Plane', 'Cube')] == ['GROUND', 'OBSTACLE']")
    away = np.abs(you.ask("figures(crowd)"))[:, :2].max(axis=1)
    expect(len(away) > 5 and 1 < away.min() <= away.max() < 7, "People stand off the plane, or in the cube")


STEPS = (from_nothing, on_a_ground)
