"""Operators that take clicks in a 3D view."""

from collections.abc import Callable

import bpy

from ...vendor_core.errors import PasserbyError
from ..drawing import Overlay
from ..views import require_view
from .base import NAVIGATION, LongOperator

PASSED = NAVIGATION | {"LEFT_ARROW", "RIGHT_ARROW", "TIMER"}


class Prompt:
    """From its making until `close`, a view says what to click, has a crosshair, and shows what `draw` draws."""

    def __init__(self, area: bpy.types.Area, text: str, draw: Callable[[], None]) -> None:
        self._area, self._overlay = area, Overlay(draw)
        self._overlay.show()
        self.say(text)
        bpy.context.window.cursor_modal_set("CROSSHAIR")

    def say(self, text: str | None) -> None:
        self._area.header_text_set(text)
        self._area.tag_redraw()

    def close(self) -> None:
        self._overlay.hide()
        self.say(None)
        bpy.context.window.cursor_modal_restore()


class ViewTool(LongOperator):
    """Takes events until `take` says that it has all it needs, and then does its steps. A script sets properties."""

    def prompt(self) -> str:
        """What to do next."""
        raise NotImplementedError

    def prepare(self, context: bpy.types.Context) -> None:
        raise NotImplementedError

    def take(self, context: bpy.types.Context, event: bpy.types.Event) -> bool:
        raise NotImplementedError

    def show(self) -> None:
        """Draw in the view what a click would do."""

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        try:
            require_view(context)
            self.prepare(context)
        except PasserbyError as error:
            return self._fail(error)
        self._area = context.area
        self._prompt: Prompt | None = Prompt(self._area, self._asking(), self.show)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if self._prompt is None:
            return super().modal(context, event)
        if event.value == "PRESS" and event.type in {"ESC", "RIGHTMOUSE"}:
            self.cancel(context)
            return {"CANCELLED"}
        try:
            ready = self.take(context, event)
        except Exception as error:
            self.cancel(context)
            return self._fail(error)
        if ready:
            self.cancel(context)
            return self._begin(context, lambda: self.steps(bpy.context))
        if event.type != "TIMER":
            self._prompt.say(self._asking())
        return {"PASS_THROUGH"} if event.type in PASSED else {"RUNNING_MODAL"}

    def cancel(self, context: bpy.types.Context) -> None:
        super().cancel(context)
        if self._prompt:
            self._prompt.close()
            self._prompt = None

    def _asking(self) -> str:
        return f"{self.prompt()}    Esc: cancel"


def is_click(event: bpy.types.Event) -> bool:
    return (event.type, event.value) == ("LEFTMOUSE", "PRESS")
