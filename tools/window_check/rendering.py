"""Rendering a frame from the sidebar."""

import cv2
import numpy as np

from . import screen
from .animator import Animator
from .blender import expect

SAMPLES = 12


def render(you: Animator, picture: str = "", percentage: int = 100) -> None:
    """Click Render Frame, and see that the baked people are in the picture."""
    you.ask(
        f"setattr(scene.cycles, 'samples', {SAMPLES}), setattr(scene.render, 'resolution_percentage', {percentage})"
    )
    # Not every build of Blender has a denoiser.
    you.ask("setattr(scene.cycles, 'use_denoising', scene.cycles.use_denoising and has_denoiser())")
    peopled = _frame(you, picture)
    you.ask("setattr(crowd.bake.collection, 'hide_render', True)")
    share = np.mean(cv2.absdiff(peopled, _frame(you)).max(axis=2) > 60)
    you.ask("setattr(crowd.bake.collection, 'hide_render', False)")
    expect(share > 0.005, f"The crowd covers only {share:.2%} of the render")


def _frame(you: Animator, picture: str = "") -> np.ndarray:
    path = you.folder / "render.png"
    you.click("Render Frame")
    you.until("window().screen.areas[0].type == 'IMAGE_EDITOR' and not bpy.app.is_job_running('RENDER')", 600)
    you.ask(f"bpy.data.images['Render Result'].save_render({str(path)!r})")
    if picture:
        you.point_at(screen.middle(you.window))
        you.press("Home")
        you.photograph(picture, you.ask("picture_box()"))
    you.confirm("Back to Previous")
    return np.asarray(cv2.imread(str(path)))
