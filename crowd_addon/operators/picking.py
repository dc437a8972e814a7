"""Clicking on the footage in the camera's view."""

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ..scene.matched_camera import footage_camera
from ..scene.video import to_pixels
from ..views import footage_frame, look_through_camera, pointer_in_view, require_view
from .base import NAVIGATION, LongOperator


def pixel_property(description: str) -> object:
    return bpy.props.FloatVectorProperty(
        description=f"{description}, in pixels of the footage from its top left",
        size=2,
        options={"SKIP_SAVE", "HIDDEN"},
    )


class PickingOperator(LongOperator):
    """Takes a click on the footage for each of its `picks`, then does its steps. A script sets the pixels."""

    def picks(self, context: bpy.types.Context) -> dict[str, str]:
        """The name of each pixel property to fill, and what to click for it."""
        raise NotImplementedError

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        try:
            require_view(context)
        except PasserbyError as error:
            return self._fail(error)
        footage_camera(context.scene)
        look_through_camera(context.scene, context.area)
        self._area, self._wanted = context.area, list(self.picks(context).items())
        self._prompt(context)
        context.window.cursor_modal_set("CROSSHAIR")
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if not self._wanted:
            return super().modal(context, event)
        if event.type in {"ESC", "RIGHTMOUSE"}:
            self.cancel(context)
            return {"CANCELLED"}
        if event.type in NAVIGATION | {"LEFT_ARROW", "RIGHT_ARROW"}:
            return {"PASS_THROUGH"}
        if (event.type, event.value) == ("LEFTMOUSE", "PRESS") and (pixel := _pixel(context, event)) is not None:
            setattr(self, self._wanted.pop(0)[0], pixel)
            self._prompt(context)
        return {"RUNNING_MODAL"} if self._wanted else self._begin(context, lambda: self.steps(bpy.context))

    def cancel(self, context: bpy.types.Context) -> None:
        if self._wanted:
            self._wanted.clear()
            self._prompt(context)
        super().cancel(context)

    def _prompt(self, context: bpy.types.Context) -> None:
        self._area.header_text_set(f"Click {self._wanted[0][1]}. Esc cancels" if self._wanted else None)
        if not self._wanted:
            context.window.cursor_modal_restore()


def _pixel(context: bpy.types.Context, event: bpy.types.Event) -> Floats | None:
    if not (pointer := pointer_in_view(context.area, event)) or not (frame := footage_frame(context.scene, pointer[0])):
        return None
    shares = (np.array(pointer[1]) + 0.5 - frame[0]) / frame[1]
    # Feet may be a little below the picture's edge.
    return to_pixels(context.scene.passerby.video.clip, shares) if (np.abs(shares - 0.5) < 0.75).all() else None
