"""Clicking on the footage in the camera's view, and drawing the calibration's marks on it."""

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ..scene.matched_camera import footage_camera
from ..scene.video import to_pixels
from ..steps import Steps
from .base import NAVIGATION, LongOperator

MARK_COLOUR = (1.0, 0.85, 0.1, 1.0)
MARK_SIZE = 7  # px


def pixel_property(description: str) -> object:
    return bpy.props.FloatVectorProperty(
        description=f"{description}, in pixels of the footage from its top left",
        size=2,
        options={"SKIP_SAVE", "HIDDEN"},
    )


def look_through_camera(space: bpy.types.Space | None) -> None:
    """Turn a 3D view to the scene's camera, with its frame clear of the sidebar."""
    if space and space.type == "VIEW_3D" and space.region_3d.view_perspective != "CAMERA":
        view = space.region_3d
        view.view_perspective, view.view_camera_zoom, view.view_camera_offset = "CAMERA", 13, (0.07, 0)


def _frame(scene: bpy.types.Scene, region: bpy.types.Region) -> tuple[Floats, Floats] | None:
    """The bottom left corner and the size of the footage in a region, if that looks through its camera."""
    camera = scene.passerby.video.camera
    if camera is None or camera != scene.camera or region.data.view_perspective != "CAMERA":
        return None
    world = camera.matrix_world.normalized()
    corners = [location_3d_to_region_2d(region, region.data, world @ co) for co in camera.data.view_frame(scene=scene)]
    return None if None in corners else (np.min(corners, axis=0), np.ptp(corners, axis=0))


class PickingOperator(LongOperator):
    """Takes a click on the footage for each of its `picks`, then does its `picked` steps. A script sets the pixels."""

    def picks(self, context: bpy.types.Context) -> dict[str, str]:
        """The name of each pixel property to fill, and what to click for it."""
        raise NotImplementedError

    def picked(self, context: bpy.types.Context) -> Steps[str | None]:
        raise NotImplementedError

    def steps(self, context: bpy.types.Context) -> Steps[str | None]:
        while getattr(self, "_wanted", None):
            yield 0.0, self.bl_label
        return (yield from self.picked(bpy.context))

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if context.area is None or context.area.type != "VIEW_3D":
            return self._fail(PasserbyError("Use this in a 3D view"))
        footage_camera(context.scene)
        look_through_camera(context.space_data)
        self._wanted = list(self.picks(context).items())
        self._prompt(context)
        context.window.cursor_modal_set("CROSSHAIR")
        return self.start(context)

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if not self._wanted:
            return super().modal(context, event)
        if event.type in {"ESC", "RIGHTMOUSE"}:
            self.cancel(context)
            return {"CANCELLED"}
        if event.type in NAVIGATION | {"LEFT_ARROW", "RIGHT_ARROW"}:
            return {"PASS_THROUGH"}
        if (event.type, event.value) == ("LEFTMOUSE", "PRESS") and (pixel := self._pixel(context, event)) is not None:
            setattr(self, self._wanted.pop(0)[0], pixel)
            self._prompt(context)
        return {"RUNNING_MODAL"}

    def cancel(self, context: bpy.types.Context) -> None:
        if self._wanted and context.area:
            self._wanted.clear()
            self._prompt(context)
        super().cancel(context)

    def _prompt(self, context: bpy.types.Context) -> None:
        context.area.header_text_set(f"Click {self._wanted[0][1]}. Esc cancels" if self._wanted else None)
        if not self._wanted:
            context.window.cursor_modal_restore()

    def _pixel(self, context: bpy.types.Context, event: bpy.types.Event) -> Floats | None:
        region = next(region for region in context.area.regions if region.type == "WINDOW")
        if (frame := _frame(context.scene, region)) is None:
            return None
        shares = (np.array([event.mouse_x - region.x, event.mouse_y - region.y]) + 0.5 - frame[0]) / frame[1]
        # Feet may be a little below the picture's edge.
        return to_pixels(context.scene.passerby.video.clip, shares) if (np.abs(shares - 0.5) < 0.75).all() else None


def _draw_marks() -> None:
    import blf
    import gpu
    from gpu_extras.batch import batch_for_shader

    context = bpy.context
    video = context.scene.passerby.video
    if not (video.marks and video.clip and all(video.clip.size) and context.space_data.overlay.show_overlays):
        return
    if (frame := _frame(context.scene, context.region)) is None:
        return
    scale, lines = context.preferences.system.ui_scale, []
    blf.size(0, 14 * scale)
    blf.color(0, *MARK_COLOUR)
    for number, mark in enumerate(video.marks, 1):
        pixels = np.array([mark.pixel, getattr(mark, "head", mark.pixel)])
        ends = frame[0] + frame[1] * ([0, 1] + (pixels + 0.5) / np.array(video.clip.size) * [1, -1])
        arms = MARK_SIZE * scale * np.array([[-1, 0], [1, 0], [0, -1], [0, 1]])
        lines += [*ends, *(ends[0] + arms), *(ends[1] + arms)]
        blf.position(0, *(ends[0] + MARK_SIZE * scale), 0)
        blf.draw(0, str(number))
    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.uniform_float("color", MARK_COLOUR)
    batch_for_shader(shader, "LINES", {"pos": np.array(lines).tolist()}).draw(shader)


_handlers: list[object] = []


def register() -> None:
    if not bpy.app.background:
        _handlers.append(bpy.types.SpaceView3D.draw_handler_add(_draw_marks, (), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    while _handlers:
        bpy.types.SpaceView3D.draw_handler_remove(_handlers.pop(), "WINDOW")
