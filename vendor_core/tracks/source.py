"""A file that is being read."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ..decoding import decode
from ..files import read_bytes, reading
from ..progress import Progress, silent
from .options import ReadOptions
from .table import Table, parse_table


@dataclass(frozen=True)
class Source:
    """Its text and its table are made once, when a format first asks."""

    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)
    progress: Progress = silent
    person: str | None = None  # whose file it is, in a folder with one for each
    notes: list[str] = field(default_factory=list)  # what was assumed or left out

    @property
    def name(self) -> str:
        return self.path.name

    @cached_property
    def magic(self) -> bytes:
        """The first bytes. A pipe shows none, as it can be read only once."""
        with reading(self.path):
            if not self.path.is_file():
                return b""
            with self.path.open("rb") as file:
                return file.read(16)

    @cached_property
    def text(self) -> str:
        text, guessed = decode(read_bytes(self.path), self.name, self.options.encoding)
        if guessed:
            self.notes.append(f"Not UTF-8, so read as {guessed}: set the encoding if names look wrong")
        return text

    @cached_property
    def table(self) -> Table:
        return parse_table(self.name, self.text, self.notes, self.progress)
