"""Doing long work a slice at a time, so that a window stays alive in between."""

import importlib
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from ..vendor_core.errors import CancelledError
from ..vendor_core.pools import pool
from ..vendor_core.progress import Progress
from .scene.datablocks import Snapshot
from .steps import Background, Steps, background

SLICE = 0.05  # s of work on the main thread between redraws
COMPILING = "Compiling, this first time only"
# Steps import these on the main thread, where the first import would freeze the window for seconds.
LIBRARIES = (
    "shapely", "cv2", "scipy.spatial", "scipy.ndimage", "scipy.interpolate", "scipy.optimize", "scipy.sparse.csgraph",
    "scipy.stats", "numba",
)  # fmt: skip


class Task:
    """Steps under way. They begin once the libraries are loaded, which is why it takes a function that makes them."""

    _loaded = False

    def __init__(self, make_steps: Callable[[], Steps[Any]], what: str) -> None:
        self.result: Any = None
        self._before, self._steps = Snapshot(), self._after_loading(make_steps, what)
        self._status, self._stopped, self._compilations = (0.0, what), False, 0
        self._waiting: Future[Any] | None = None

    @property
    def status(self) -> tuple[float, str]:
        """The share done, and what is being done."""
        queued = self._waiting and not (self._waiting.running() or self._waiting.done())
        if queued and _abandoned:
            return 0.0, "Waiting for the stopped step to wind down"
        return (self._status[0], COMPILING) if self._compilations else self._status

    def advance(self) -> bool:
        """Work for a moment. Returns whether all is done. After an error, the data that the steps made is gone."""
        deadline = time.monotonic() + SLICE
        try:
            while time.monotonic() < deadline and (self._waiting is None or self._waiting.done()):
                answer, self._waiting = self._waiting.result() if self._waiting else None, None
                request = self._steps.send(answer)
                if isinstance(request, Background):
                    # One thread for all, so that new work never runs beside what a stopped task left running.
                    self._waiting = pool("tasks", 1).submit(self._do, request)
                else:
                    self._status = request
        except StopIteration as done:
            self.result = done.value
            return True
        except BaseException:
            self.stop()
            raise
        return False

    def stop(self) -> None:
        """Remove the data that the steps made, at once.

        A thread cannot be interrupted, as while numba compiles. Its work touches no bpy, so it is left to run on
        to its next report of progress, and what it comes to is dropped.
        """
        self._stopped = True
        if self._waiting and not self._waiting.cancel():
            _abandoned.add(self._waiting)
            self._waiting.add_done_callback(_abandoned.discard)
        self._steps.close()
        self._before.restore()

    def _do(self, request: Background) -> Any:
        from ..vendor_core.kernels import watching_compiler

        with watching_compiler(self._count_compilations):
            return request.work(self._report)

    def _count_compilations(self, change: int) -> None:
        self._compilations += change

    def _report(self, share: float, what: str) -> None:
        if self._stopped:
            raise CancelledError
        self._status = (share, what)

    def _after_loading(self, make_steps: Callable[[], Steps[Any]], what: str) -> Steps[Any]:
        if not Task._loaded:
            yield from background(_load_libraries)
            Task._loaded, self._status = True, (0.0, what)
        return (yield from make_steps())


_abandoned: set[Future[Any]] = set()


def _load_libraries(progress: Progress) -> None:
    for number, name in enumerate(LIBRARIES):
        progress(number / len(LIBRARIES), "Loading libraries")
        with suppress(ImportError, OSError):  # a step that needs it will say so
            importlib.import_module(name)
