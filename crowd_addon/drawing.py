"""Lines over a 3D view."""

from collections.abc import Callable, Sequence

import bpy
import numpy as np

from ..vendor_core.arrays import Floats
from .scene.units import SceneUnits

Colour = tuple[float, float, float, float]
CHOSEN, OFFERED, REFUSED = (1.0, 0.85, 0.1, 1.0), (1.0, 1.0, 1.0, 1.0), (1.0, 0.2, 0.15, 1.0)
TURN = np.linspace(0, 2 * np.pi, 25)
RING = 0.38 * np.column_stack([np.cos(TURN), np.sin(TURN), 0 * TURN])  # m


class Overlay:
    """A function that draws in every 3D view from `show` until `hide`: in the scene's space, or else in pixels."""

    def __init__(self, draw: Callable[[], None], in_pixels: bool = False) -> None:
        self._draw, self._stage = draw, "POST_PIXEL" if in_pixels else "POST_VIEW"
        self._handler: object = None

    def show(self) -> None:
        self._handler = bpy.types.SpaceView3D.draw_handler_add(self._draw, (), "WINDOW", self._stage)

    def hide(self) -> None:
        if self._handler is not None:
            bpy.types.SpaceView3D.draw_handler_remove(self._handler, "WINDOW")
            self._handler = None


def draw_line(points: Sequence[Sequence[float]], colour: Colour, width: float = 3.0) -> None:
    import gpu
    from gpu_extras.batch import batch_for_shader

    if len(points) > 1:
        shader = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
        shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
        shader.uniform_float("lineWidth", width)
        shader.uniform_float("color", colour)
        batch_for_shader(shader, "LINE_STRIP", {"pos": points}).draw(shader)


def draw_rings(place: Floats, colour: Colour) -> None:
    """Round the feet and over the head of someone at a place."""
    for ring in (RING, 0.5 * RING + [0, 0, 1.95]):
        draw_line((place + ring / SceneUnits.of(bpy.context.scene).metres).tolist(), colour)
