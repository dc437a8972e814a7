"""What all operators share: errors as messages, nothing left behind, and long work that keeps the window alive."""

from collections.abc import Callable
from typing import Any

import bpy

from ...vendor_core.errors import CancelledError, PasserbyError
from ..live import Task
from ..panels.base import fields, folded
from ..progress_bar import ProgressBar
from ..scene.datablocks import Snapshot
from ..steps import Steps, finish
from .needs import Need

NAVIGATION = {"MIDDLEMOUSE", "WHEELUPMOUSE", "WHEELDOWNMOUSE", "TRACKPADPAN", "TRACKPADZOOM", "MOUSEMOVE"}


class Operator(bpy.types.Operator):
    """A quick operator. Subclasses write `act`, which returns a line to report, or None."""

    bl_options = {"REGISTER", "UNDO"}
    requires: tuple[Need, ...] = ()

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return all(cls.needs(need.met(context), need.otherwise) for need in cls.requires)

    @classmethod
    def unregister(cls) -> None:
        """When the add-on is disabled, Blender drops a running operator without telling it."""
        for manager in getattr(bpy.data, "window_managers", ()):
            for window in manager.windows:
                for operator in window.modal_operators:
                    if type(operator) is cls and hasattr(operator, "cancel"):
                        with bpy.context.temp_override(window=window):
                            operator.cancel(bpy.context)

    def act(self, context: bpy.types.Context) -> str | None:
        raise NotImplementedError

    def execute(self, context: bpy.types.Context) -> set[str]:
        before = Snapshot()
        try:
            return self._succeed(self.act(context))
        except Exception as error:
            before.restore()
            return self._fail(error)

    @classmethod
    def needs(cls, condition: Any, otherwise: str) -> bool:
        """For `poll`: a disabled button says why."""
        if not condition:
            cls.poll_message_set(otherwise)
        return bool(condition)

    def _succeed(self, message: str | None) -> set[str]:
        if message:
            self.report({"INFO"}, message)
        return {"FINISHED"}

    def _fail(self, error: Exception) -> set[str]:
        if not isinstance(error, PasserbyError):  # a fault of ours, which Blender shows with its traceback
            raise error
        self.report({"WARNING" if isinstance(error, CancelledError) else "ERROR"}, str(error))
        return {"CANCELLED"}


class LongOperator(Operator):
    """An operator that takes a while. Subclasses write `steps`.

    Called from a script it blocks. Clicked in a window it shows its progress, and Esc stops it. The context is
    only good until the first yield, so `steps` takes what it needs from it at once.
    """

    bl_options = {"UNDO"}  # no redo panel: it would do the whole work again at each change

    def steps(self, context: bpy.types.Context) -> Steps[str | None]:
        raise NotImplementedError

    def act(self, context: bpy.types.Context) -> str | None:
        return finish(self.steps(context))

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return self.start(context)

    def execute(self, context: bpy.types.Context) -> set[str]:
        """Blender also calls this when a dialog or a file browser is confirmed."""
        return self.start(context) if getattr(self, "_asked", False) else super().execute(context)

    def start(self, context: bpy.types.Context) -> set[str]:
        """Begin the work under a modal handler, where there is a window."""
        if bpy.app.background or context.window is None:
            return super().execute(context)
        if ProgressBar.shown:
            return self._fail(PasserbyError("Another step is still running: wait for it, or stop it with Esc"))
        outcome = self._begin(context, lambda: self.steps(bpy.context))
        if outcome == {"RUNNING_MODAL"}:
            context.window_manager.modal_handler_add(self)
        return outcome

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if (event.type, event.value) == ("ESC", "PRESS"):
            self.cancel(context)
            return self._fail(CancelledError())
        if event.type == "TIMER":
            return self._advance(context)
        # Looking around is harmless. An edit or an undo would pull the data from under the work.
        return {"PASS_THROUGH"} if event.type in NAVIGATION else {"RUNNING_MODAL"}

    def cancel(self, context: bpy.types.Context) -> None:
        if self._working():  # not so when a file browser was closed before the work began
            self._task.stop()
            self._bar.close(context)

    def _working(self) -> bool:
        return hasattr(self, "_bar") and ProgressBar.shown is self._bar

    def _begin(self, context: bpy.types.Context, make_steps: Callable[[], Steps[str | None]]) -> set[str]:
        self._task, self._bar = Task(make_steps, self.bl_label), ProgressBar(context, type(self).bl_idname)
        return self._advance(context)

    def _advance(self, context: bpy.types.Context) -> set[str]:
        try:
            done = self._task.advance()
        except Exception as error:
            self._bar.close(context)
            return self._fail(error)
        if done:
            self._bar.close(context)
            return self._succeed(self._task.result)
        self._bar.update(context, *self._task.status)
        return {"RUNNING_MODAL"}


class AskingOperator(LongOperator):
    """A long operator that first shows its options."""

    plain: tuple[str, ...] = ()
    advanced: tuple[str, ...] = ()

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        self._asked = True
        return context.window_manager.invoke_props_dialog(self)

    def draw(self, context: bpy.types.Context) -> None:
        column = fields(self.layout)
        for name in self.plain:
            column.prop(self, name)
        if self.advanced and (body := folded(self.layout, f"{self.bl_idname}.advanced")):
            for name in self.advanced:
                fields(body).prop(self, name)


class FileOperator(LongOperator):
    """A long operator that first asks for its `filepath`."""

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        self._asked = True
        if hasattr(self, "check"):
            self.check(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def ensure_suffix(self, stem: str, *suffixes: str) -> bool:
        """For `check`: give the file to be written one of `suffixes`, and a name. Returns whether it changed."""
        if self.filepath.lower().endswith(suffixes):
            return False
        nameless = not self.filepath or self.filepath.endswith(("/", "\\"))
        self.filepath: str = self.filepath + (stem if nameless else "") + suffixes[0]
        return True
