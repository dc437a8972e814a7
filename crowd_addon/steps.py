"""Long work on a scene, written once for scripts and for a live window.

Such work is a generator. It yields `(share done, what is being done)` between short stretches on the main
thread, and `yield from background(function)` for a stretch that does not touch bpy. A script hands it to `run`,
and a window to a `live.Task`.
"""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, TypeVar

from ..vendor_core.progress import Progress, silent
from .scene.datablocks import Snapshot

Result = TypeVar("Result")


@dataclass(frozen=True)
class Background:
    work: Callable[[Progress], Any]


Steps = Generator[Background | tuple[float, str], Any, Result]


def background(work: Callable[[Progress], Result]) -> Steps[Result]:
    """Run `work(progress)`, off the main thread where there is a window. It must not touch bpy."""
    return (yield Background(work))


def finish(steps: Steps[Result], progress: Progress = silent) -> Result:
    """Do all the steps now, for a caller that clears up after a failure itself."""
    answer = None
    with closing(steps):
        try:
            while True:
                request = steps.send(answer)
                if isinstance(request, Background):
                    answer = request.work(progress)
                else:
                    answer = None
                    progress(*request)
        except StopIteration as done:
            return done.value


def run(steps: Steps[Result], progress: Progress = silent) -> Result:
    """Do all the steps now. If they fail or are cancelled, the data that they made is removed."""
    before = Snapshot()
    try:
        return finish(steps, progress)
    except BaseException:
        before.restore()
        raise
