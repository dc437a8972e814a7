"""A windowed Blender with a fresh profile, which can be asked what it holds."""

import json
import os
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from shutil import copy
from typing import Any, TypeVar

PATIENCE = 600  # s for any one thing to happen

Found = TypeVar("Found")


class CheckError(Exception):
    """The window did not do what the manual says."""


def expect(condition: Any, otherwise: str) -> None:
    if not condition:
        raise CheckError(otherwise)


def wait_for(look: Callable[[], Found | None], what: str, patience: float = PATIENCE, pause: float = 0.02) -> Found:
    deadline = time.monotonic() + patience
    while not (found := look()):
        expect(time.monotonic() < deadline, f"Waited {patience:g} s for {what}")
        time.sleep(pause)
    return found


class Blender:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def ask(self, expression: str) -> Any:
        """The value of an expression. It may use the names of `probe.py`, and `scene`, `settings` and `crowd`."""
        draft, answer = self.folder / "asking", self.folder / "answer"
        draft.write_text(expression, encoding="utf-8")
        draft.replace(self.folder / "question")
        wait_for(answer.exists, f"Blender to answer {expression}", pause=0.005)
        reply = json.loads(answer.read_text(encoding="utf-8"))
        answer.unlink()
        expect("value" in reply, f"{expression} failed:\n{reply.get('error')}")
        return reply["value"]

    def until(self, expression: str, patience: float = 60) -> Any:
        return wait_for(lambda: self.ask(expression), expression, patience, pause=0.1)

    @property
    def log(self) -> str:
        return (self.folder / "blender.log").read_text(encoding="utf-8", errors="replace")


def _environment(folder: Path) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    return inherited | {"BLENDER_USER_RESOURCES": str(folder / "profile")}


def install(command: list[str], archive: Path, folder: Path) -> None:
    (folder / "profile").mkdir()
    arguments = ["--command", "extension", "install-file", "--repo", "user_default", "--enable", copy(archive, folder)]
    subprocess.run([*command, *map(str, arguments)], env=_environment(folder), check=True)


@contextmanager
def started(command: list[str], folder: Path, size: tuple[int, int]) -> Iterator[Blender]:
    """All that Blender must read is put in `folder`, as it may run in a sandbox that sees little else."""
    probe = copy(Path(__file__).with_name("probe.py"), folder)
    arguments = ["--window-geometry", 0, 0, *size, "--python", probe, "--", folder]
    with (folder / "blender.log").open("w") as log:
        process = subprocess.Popen([*command, *map(str, arguments)], env=_environment(folder), stdout=log, stderr=log)
        try:
            yield Blender(folder)
        finally:
            process.kill()
            process.wait()
