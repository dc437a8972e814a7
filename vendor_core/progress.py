"""Progress reports from long work."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Takes the share done (0 to 1) and what is being done. It stops the work by raising `CancelledError`."""


def silent(done: float, what: str) -> None:
    """The default: report to nobody."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """A callback for one stage of the work, which fills the bar from `start` to `end`."""
    return lambda done, what: progress(start + (end - start) * done, what)


def remarked(progress: Progress, remark: str) -> Progress:
    return lambda done, what: progress(done, f"{what} ({remark})")
