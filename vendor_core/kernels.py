"""Compiles the loops that cannot be vectorised, and spreads them over threads."""

import hashlib
import math
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

from .cache import cache_folder
from .pools import pool

try:
    import numba
    import numba.core.event
    import numba.extending
except (ImportError, OSError) as error:
    numba = None  # type: ignore[assignment]
    warnings.warn(f"numba did not load ({error}), so Passerby will run much more slowly", stacklevel=2)

Function = TypeVar("Function", bound=Callable[..., Any])

_OWN: dict[str, Any] = {"no_cfunc_wrapper": True, "_nrt": True}  # or it would take after the subroutine that calls it

_digests: dict[str, str] = {}


def _digest(function: Callable[..., Any]) -> str:
    """A name for the source of a kernel's module, and for the numbers and kernels that it imports.

    numba looks only at a kernel's own file, so it would keep stale copies of the kernels that it calls.
    """
    module = function.__module__
    if module not in _digests:
        imported = {getattr(value, "__module__", "") for value in function.__globals__.values() if callable(value)}
        names = module + "".join(digest for name, digest in sorted(_digests.items()) if name in imported)
        names += repr([item for item in function.__globals__.items() if isinstance(item[1], int | float)])
        source = Path(function.__code__.co_filename).read_bytes()
        _digests[module] = hashlib.sha256(names.encode() + source).hexdigest()[:16]
    return _digests[module]


def kernel(function: Function) -> Function:
    """Compile a function on first use, free of the GIL. Without numba it stays plain Python."""
    if numba is None:
        return function
    config: Any = numba.config
    # numba is shared with other add-ons, so its setting is only borrowed.
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder() / "kernels" / _digest(function))
    try:
        usable = _make_folder(Path(config.CACHE_DIR))
        return cast(Function, numba.njit(nogil=True, cache=usable, error_model="numpy", **_OWN)(function))
    finally:
        config.CACHE_DIR = theirs


def subroutine(function: Function) -> Function:
    """A part of kernels, which makes no arrays. Called from Python, it runs as Python.

    It compiles sooner than a kernel, and does not count references, which would take most of a small one's time.
    """
    if numba is None:
        return function
    _digest(function)
    options = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    return numba.extending.register_jitable(**options)(function)


@subroutine
def norm(x: float, y: float) -> float:
    """Several times as fast as `math.hypot`."""
    return math.sqrt(x * x + y * y)


def is_compiled(function: Callable[..., Any]) -> bool:
    """Whether a kernel will run at once: it has run before, in this process or an earlier one."""
    if numba is None or getattr(function, "signatures", None):
        return True
    return any((cache_folder() / "kernels" / _digests[function.__module__]).glob("*/*.nbi"))


@contextmanager
def watching_compiler(change: Callable[[int], None]) -> Iterator[None]:
    """Call `change(1)` whenever numba begins to compile a function, on any thread, and `change(-1)` when it ends."""
    if numba is None:
        yield
        return

    class Watcher(numba.core.event.Listener):
        def on_start(self, event: Any) -> None:
            change(1)

        def on_end(self, event: Any) -> None:
            change(-1)

    with numba.core.event.install_listener("numba:compile", Watcher()):
        yield


def _make_folder(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def thread_count() -> int:
    """The cores that this process may use, or `PASSERBY_THREADS`."""
    wanted = os.environ.get("PASSERBY_THREADS", "")
    if wanted.isdecimal() and int(wanted) > 0:
        return int(wanted)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(function: Callable[..., None], count: int, *arguments: Any, grain: int = 256) -> None:
    """Call `function(start, stop, *arguments)` on slices of `range(count)`, of at least `grain` items each.

    Each item must write only its own output, so that the result is the same on any number of threads.
    """
    threads = thread_count()
    slices = max(1, min(threads, count // grain))
    edges = [count * k // slices for k in range(slices + 1)]
    others = [pool("kernels", threads).submit(function, edges[k], edges[k + 1], *arguments) for k in range(1, slices)]
    function(0, edges[1], *arguments)
    for other in others:
        other.result()
