"""The calibration's marks, drawn over the footage in the camera's view. They hide with its grid."""

import blf
import bpy
import numpy as np

from ..drawing import CHOSEN, Overlay, draw_line
from ..views import footage_frame

SIZE = 7  # px


def _draw_marks() -> None:
    context = bpy.context
    video = context.scene.passerby.video
    if not (video.marks and video.clip and all(video.clip.size) and context.space_data.overlay.show_overlays):
        return
    if (video.grid and video.grid.hide_viewport) or (frame := footage_frame(context.scene, context.region)) is None:
        return
    scale = context.preferences.system.ui_scale
    blf.size(0, 14 * scale)
    blf.color(0, *CHOSEN)
    for number, mark in enumerate(video.marks, 1):
        pixels = np.array([mark.pixel, getattr(mark, "head", mark.pixel)])
        ends = frame[0] + frame[1] * ([0, 1] + (pixels + 0.5) / np.array(video.clip.size) * [1, -1])
        arms = SIZE * scale * np.array([[[-1, 0], [1, 0]], [[0, -1], [0, 1]]])
        for line in (ends, *(ends[0] + arms), *(ends[1] + arms)):
            draw_line([(x, y, 0) for x, y in line], CHOSEN, 1.5)
        blf.position(0, *(ends[0] + SIZE * scale), 0)
        blf.draw(0, str(number))


_overlay = Overlay(_draw_marks, in_pixels=True)
register, unregister = _overlay.show, _overlay.hide
