"""What every long step must do: show progress, leave the window alive, stop on Esc, and undo."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import screen
from .animator import Animator
from .blender import expect, wait_for
from .screen import xdotool

SLOWEST = 3.0  # s that the window may freeze, the bar stand still or Esc take. Drawing without a GPU is slow


@dataclass
class Timing:
    """In seconds."""

    step: str
    length: float = 0.0
    stall: float = 0.0  # the longest turn of the main loop
    stillness: float = 0.0  # the longest that the status bar did not change
    escape: float | None = None  # None if the step was over too soon

    def __str__(self) -> str:
        escape = "-" if self.escape is None else f"{self.escape:.2f}"
        return f"{self.step:<28}{self.length:>8.1f}{self.stall:>8.2f}{self.stillness:>8.2f}{escape:>11}"

    @property
    def wait(self) -> float:
        return max(self.stall, self.stillness, self.escape or 0)


HEADING = f"{'Seconds':<28}{'Length':>8}{'Stall':>8}{'Still':>8}{'Esc':>11}"


class LongSteps:
    def __init__(self, animator: Animator, slowest: float = SLOWEST) -> None:
        self.timings: list[Timing] = []
        self._you, self._slowest = animator, slowest
        self._status_bar = (0, animator.window[3] - 26, animator.window[2] // 2, animator.window[3])

    def check(
        self, label: str, begin: Callable[[], None] | None = None, stop_after: float = 0.0, name: str = ""
    ) -> None:
        """Begin a step and stop it; then let it finish, undo it and redo it. `begin` by default clicks the label."""
        you, timing = self._you, Timing(name or label)
        begin, before = begin or (lambda: you.click(label)), you.ask("contents()")
        you.ask("pulse.take()")
        begin()
        self._stop(timing, stop_after, before)
        if timing.escape is not None:
            _expect_same(you.ask("contents()"), before, f"Esc in {label}")
            you.ask("pulse.take()")
            begin()
            self._watch(timing)
        check_undo(you, label, before)
        self._record(timing)

    @contextmanager
    def timed(self, name: str) -> Iterator[None]:
        """For work that is not one step with a bar: only its length and its stall are measured."""
        self._you.ask("pulse.take()")
        began = time.monotonic()
        yield
        self._record(Timing(name, time.monotonic() - began, self._you.ask("pulse.take()")))

    def time_a_redraw(self) -> None:
        """For scale: every stall, and every Esc, includes the drawing of the window."""
        with self.timed("Redraw, with no step"):
            self._you.ask("[area.tag_redraw() for area in window().screen.areas]")
            self._you.settle()

    def _record(self, timing: Timing) -> None:
        self.timings.append(timing)
        print(timing, flush=True)

    def _stop(self, timing: Timing, after: float, before: dict[str, Any]) -> None:
        you = self._you
        self._watch(timing, after)
        if you.ask("running()"):
            pressed = time.monotonic()
            xdotool("key", "Escape")
            wait_for(lambda: not you.ask("running()"), f"Esc to stop {timing.step}", pause=0)
            spent = time.monotonic() - pressed
            # The step may have ended of itself just before. The report that tells grows for a moment.
            time.sleep(1.5 * (you.ask("contents()") != before))
            timing.escape = spent if you.ask("contents()") == before or you.sees("Cancelled") else None

    def _watch(self, timing: Timing, patience: float = np.inf) -> None:
        """Until the step ends, or has shown its progress for `patience` seconds."""
        you, shown, last = self._you, False, None
        began = changed = time.monotonic()
        while you.ask("running()") and not (shown and time.monotonic() - began >= patience):
            # The edge of the bar makes a word unreadable, but never both.
            shown = shown or any(you.sees(word, self._status_bar) for word in ("Esc", "stop"))
            now, bar = time.monotonic(), screen.grab(self._status_bar)
            timing.stillness = max(timing.stillness, now - changed)
            if last is None or not np.array_equal(bar, last):
                changed, last = now, bar
            expect(shown or now - began < self._slowest, f"{timing.step} shows no progress")
            time.sleep(0.5 * (patience > 0))
        you.settle()
        timing.length, timing.stall = time.monotonic() - began, max(timing.stall, you.ask("pulse.take()"))


def check_undo(you: Animator, what: str, before: dict[str, Any]) -> None:
    """Ctrl+Z takes back what was just done, and Ctrl+Shift+Z does it again."""
    after = you.ask("contents()")
    expect(after != before, f"{what} changed nothing")
    you.rest()
    you.press("ctrl+z")
    _expect_same(you.ask("contents()"), before, f"Undoing {what}")
    you.press("ctrl+shift+z")
    _expect_same(you.ask("contents()"), after, f"Redoing {what}")


def _expect_same(found: dict[str, Any], wanted: dict[str, Any], what: str) -> None:
    differences = list(_differences(found, wanted, ""))
    expect(not differences, f"{what} left " + "\n".join(differences))


def _differences(found: Any, wanted: Any, where: str) -> Iterator[str]:
    if isinstance(found, list) and len(found) == len(wanted):
        found, wanted = dict(enumerate(found)), dict(enumerate(wanted))
    if isinstance(found, dict) and found.keys() == wanted.keys():
        for key in found:
            yield from _differences(found[key], wanted[key], f"{where}/{key}")
    elif found != wanted:
        yield f"{where}: {found} instead of {wanted}"
