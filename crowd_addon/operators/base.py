"""What all operators share: errors as messages, nothing left behind, and long work that keeps the window alive."""

import time
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import bpy

from ...vendor_core.errors import CancelledError, PasserbyError
from ..scene.datablocks import Snapshot
from ..steps import Background, Steps, run

SLICE = 0.05  # s of work on the main thread between redraws
NAVIGATION = {"MIDDLEMOUSE", "WHEELUPMOUSE", "WHEELDOWNMOUSE", "TRACKPADPAN", "TRACKPADZOOM", "MOUSEMOVE"}


class Operator(bpy.types.Operator):
    """A quick operator. Subclasses write `act`, which returns a line to report, or None."""

    bl_options = {"REGISTER", "UNDO"}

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
        return run(self.steps(context))

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return self.start(context)

    def start(self, context: bpy.types.Context) -> set[str]:
        """Begin the work under a modal handler, where there is a window."""
        if bpy.app.background or context.window is None:
            return Operator.execute(self, context)
        self._before = Snapshot()
        self._steps = self.steps(context)
        self._status, self._shown, self._stopping = (0.0, self.bl_label), "", False
        self._worker = ThreadPoolExecutor(1)
        self._waiting: Future[Any] | None = None
        self._timer = context.window_manager.event_timer_add(0.02, window=context.window)
        outcome = self._advance(context)
        if outcome == {"RUNNING_MODAL"}:
            context.window_manager.modal_handler_add(self)
        return outcome

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if event.type == "ESC":
            self._stopping = True
        if event.type == "TIMER":
            return self._advance(context)
        # Looking around is harmless. An edit or an undo would pull the data from under the work.
        return {"PASS_THROUGH"} if event.type in NAVIGATION else {"RUNNING_MODAL"}

    def cancel(self, context: bpy.types.Context) -> None:
        if hasattr(self, "_timer"):  # not so when a file browser was closed before the work began
            self._stopping = True
            self._end(context)
            self._before.restore()

    def _advance(self, context: bpy.types.Context) -> set[str]:
        deadline = time.monotonic() + SLICE
        try:
            while time.monotonic() < deadline and (self._waiting is None or self._waiting.done()):
                answer = self._waiting.result() if self._waiting else None
                self._waiting = None
                self._progress(*self._status)
                request = self._steps.send(answer)
                if isinstance(request, Background):
                    self._waiting = self._worker.submit(request.work, self._progress)
                else:
                    self._status = request
        except StopIteration as done:
            self._end(context)
            return self._succeed(done.value)
        except Exception as error:
            self.cancel(context)
            return self._fail(error)
        share, what = self._status
        text = "Stopping…" if self._stopping else f"{what}: {share:.0%}    Esc to stop"
        if text != self._shown:  # each change redraws the window, which takes time from the work
            self._shown = text
            context.workspace.status_text_set(text)
        return {"RUNNING_MODAL"}

    def _progress(self, share: float, what: str) -> None:
        if self._stopping:
            raise CancelledError
        self._status = (share, what)

    def _end(self, context: bpy.types.Context) -> None:
        self._worker.shutdown()
        self._steps.close()
        context.window_manager.event_timer_remove(self._timer)
        if context.workspace:
            context.workspace.status_text_set(None)
        for area in context.screen.areas if context.screen else ():
            area.tag_redraw()


class FileOperator(LongOperator):
    """A long operator that first asks for its `filepath`."""

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        self._browsed = True
        if hasattr(self, "check"):
            self.check(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.start(context) if getattr(self, "_browsed", False) else super().execute(context)

    def ensure_suffix(self, stem: str, *suffixes: str) -> bool:
        """For `check`: give the file to be written one of `suffixes`, and a name. Returns whether it changed."""
        if self.filepath.lower().endswith(suffixes):
            return False
        nameless = not self.filepath or self.filepath.endswith(("/", "\\"))
        self.filepath: str = self.filepath + (stem if nameless else "") + suffixes[0]
        return True
