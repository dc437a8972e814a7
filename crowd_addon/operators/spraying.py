"""Spraying tubes with clicks in the viewport, with the path that a click would lay under the pointer."""

from collections import deque
from functools import partial
from typing import TYPE_CHECKING, Any

import bpy

from ...vendor_core.errors import PasserbyError
from ..drawing import OFFERED, REFUSED, draw_line
from ..scene.units import SceneUnits
from ..steps import Steps
from ..views import pointer_in_view, require_view
from . import needs
from .base import LongOperator
from .view_tool import PASSED, Prompt

if TYPE_CHECKING:
    from ..scene.spraying import Spraying

PROMPT = "Click: spray    Ctrl+click: pin    Shift+click: remove    Backspace: take back    Esc: finish"


class PASSERBY_OT_spray_tubes(LongOperator):
    """Click the ground to spray tubes that pass there on the current frame. Each click is solved at once"""

    bl_idname = "passerby.spray_tubes"
    bl_label = "Spray"
    requires = (needs.LIBRARY,)

    location: bpy.props.FloatVectorProperty(
        name="Location", description="The middle of the spray", size=2, subtype="XYZ_LENGTH", options={"SKIP_SAVE"}
    )

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.tubes import spray_tubes

        x, y = self.location * SceneUnits.of(context.scene).metres
        return (yield from spray_tubes(context.scene, (x, y), int(context.scene.passerby.billboards.spray))).summary

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        self._spraying: Spraying | None = None
        self._area, self._clicks, self._footprint = context.area, deque[Any](), (list[Any](), OFFERED)
        if self._begin(context, self._prepare) == {"CANCELLED"}:
            return {"CANCELLED"}
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if self._spraying is None:
            outcome = super().modal(context, event)
            return {"RUNNING_MODAL"} if outcome == {"FINISHED"} else outcome
        # A click on a panel ends the spraying, since it may change what was read of the scene.
        on_panel = event.type == "LEFTMOUSE" and not pointer_in_view(self._area, event)
        if event.value == "PRESS" and (on_panel or event.type in {"ESC", "RIGHTMOUSE", "RET"}):
            self.cancel(context)
            return {"FINISHED" if self._sprayed else "CANCELLED"}
        try:
            self._take(self._spraying, event)
            if event.type == "TIMER" and self._working():
                self._advance(context)
            while self._clicks and not self._working():
                self._begin(context, self._clicks.popleft())
        except PasserbyError as error:
            self._fail(error)
        except BaseException:
            self.cancel(context)
            raise
        self._sprayed |= bool(self._spraying.history)
        return {"PASS_THROUGH"} if event.type in PASSED | {"SPACE"} else {"RUNNING_MODAL"}

    def cancel(self, context: bpy.types.Context) -> None:
        super().cancel(context)
        if self._spraying:
            self._prompt.close()

    def _prepare(self) -> Steps[None]:
        from ..scene.spraying import begin_spraying

        require_view(bpy.context)
        self._spraying = yield from begin_spraying(bpy.context.scene)
        self._sprayed: bool = False
        self._prompt = Prompt(self._area, PROMPT, lambda: draw_line(*self._footprint))

    def _take(self, spraying: "Spraying", event: bpy.types.Event) -> None:
        """Follow the pointer, and queue clicks, which may come faster than they are solved."""
        pressed, spot = event.value == "PRESS", spraying.ground.spot(self._area, event)
        if pressed and event.type == "LEFTMOUSE" and spot:
            action = spraying.pin if event.ctrl else spraying.remove if event.shift else spraying.add
            self._clicks.append(partial(action, spot))
        elif pressed and (event.type == "BACK_SPACE" or (event.type == "Z" and event.ctrl)):
            self._clicks.append(spraying.take_back)
        elif event.type == "MOUSEMOVE":
            self._footprint = [], OFFERED
            self._area.tag_redraw()
            if spot and not self._working():
                path, fits = spraying.footprint(spot)
                self._footprint = spraying.ground.draped(path), OFFERED if fits else REFUSED


CLASSES = (PASSERBY_OT_spray_tubes,)
