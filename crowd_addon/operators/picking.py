"""Clicking on the footage in the camera's view."""

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
from ..scene.matched_camera import footage_camera
from ..scene.video import to_pixels
from ..views import footage_frame, look_through_camera, pointer_in_view
from .view_tool import ViewTool, is_click


def pixel_property(description: str) -> object:
    return bpy.props.FloatVectorProperty(
        description=f"{description}, in pixels of the footage from its top left",
        size=2,
        options={"SKIP_SAVE", "HIDDEN"},
    )


class PickingOperator(ViewTool):
    """Takes a click on the footage for each of its `picks`, then does its steps. A script sets the pixels."""

    def picks(self, context: bpy.types.Context) -> dict[str, str]:
        """The name of each pixel property to fill, and what to click for it."""
        raise NotImplementedError

    def prepare(self, context: bpy.types.Context) -> None:
        footage_camera(context.scene)
        look_through_camera(context.scene, context.area)
        self._wanted = list(self.picks(context).items())

    def take(self, context: bpy.types.Context, event: bpy.types.Event) -> bool:
        if is_click(event) and (pixel := _pixel(context, event)) is not None:
            setattr(self, self._wanted.pop(0)[0], pixel)
        return not self._wanted

    def prompt(self) -> str:
        return f"Click {self._wanted[0][1]}"


def _pixel(context: bpy.types.Context, event: bpy.types.Event) -> Floats | None:
    if not (pointer := pointer_in_view(context.area, event)) or not (frame := footage_frame(context.scene, pointer[0])):
        return None
    shares = (np.array(pointer[1]) + 0.5 - frame[0]) / frame[1]
    # Feet may be a little below the picture's edge.
    return to_pixels(context.scene.passerby.video.clip, shares) if (np.abs(shares - 0.5) < 0.75).all() else None
