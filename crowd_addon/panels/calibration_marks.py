"""The calibration's marks, drawn over the footage in the camera's view."""

import blf
import bpy
import numpy as np

from ..views import footage_frame

COLOUR = (1.0, 0.85, 0.1, 1.0)
SIZE = 7  # px


def _draw_marks() -> None:
    import gpu
    from gpu_extras.batch import batch_for_shader

    context = bpy.context
    video = context.scene.passerby.video
    if not (video.marks and video.clip and all(video.clip.size) and context.space_data.overlay.show_overlays):
        return
    if (frame := footage_frame(context.scene, context.region)) is None:
        return
    scale, lines = context.preferences.system.ui_scale, []
    blf.size(0, 14 * scale)
    blf.color(0, *COLOUR)
    for number, mark in enumerate(video.marks, 1):
        pixels = np.array([mark.pixel, getattr(mark, "head", mark.pixel)])
        ends = frame[0] + frame[1] * ([0, 1] + (pixels + 0.5) / np.array(video.clip.size) * [1, -1])
        arms = SIZE * scale * np.array([[-1, 0], [1, 0], [0, -1], [0, 1]])
        lines += [*ends, *(ends[0] + arms), *(ends[1] + arms)]
        blf.position(0, *(ends[0] + SIZE * scale), 0)
        blf.draw(0, str(number))
    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.uniform_float("color", COLOUR)
    batch_for_shader(shader, "LINES", {"pos": np.array(lines).tolist()}).draw(shader)


_handlers: list[object] = []


def register() -> None:
    if not bpy.app.background:
        _handlers.append(bpy.types.SpaceView3D.draw_handler_add(_draw_marks, (), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    while _handlers:
        bpy.types.SpaceView3D.draw_handler_remove(_handlers.pop(), "WINDOW")
