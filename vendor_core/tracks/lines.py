"""Text as numbered lines, and a line as cells."""

import csv
import re
from collections.abc import Iterator

from ..errors import PasserbyError
from ..progress import Progress, silent
from .limits import MAX_LINE, check_rows

BLOCK = 2**20  # characters split at once
_QUOTED = re.compile(r'(?<![^,;\t| ])"(?:[^"]|"")*+"(?![^,;\t| ])')
_ONE_CELL = re.compile(r'"((?:[^"]|"")*+)"[,; ]*')
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')


def numbered_lines(name: str, text: str, progress: Progress = silent) -> Iterator[tuple[int, str]]:
    """The lines that hold more than separators. Only a block of them is in memory at once."""
    start, first = 0, 1
    while start < len(text):
        progress(start / len(text), f"Reading {name}")
        end = text.find("\n", start + BLOCK, start + BLOCK + MAX_LINE + 1)
        end = start + BLOCK + MAX_LINE + 1 if end < 0 else end
        lines = text[start:end].split("\n")
        for number, line in enumerate(lines, first):
            if len(line) > MAX_LINE:
                raise PasserbyError(f"{name}, line {number}: longer than {MAX_LINE:,} characters, so it is no row")
            if line.strip(' \t\xa0\x1a,;|"'):
                yield number, line
        if not start:  # after the first block, from which the format is found
            check_rows(name, text.count("\n") - 1)
        start, first = end + 1, first + len(lines)


def records(name: str, text: str, progress: Progress = silent) -> Iterator[tuple[int, str]]:
    """Lines, joined where a quoted cell holds a line break, and unwrapped where a spreadsheet made one cell of them."""
    lines = numbered_lines(name, text, progress)
    for number, line in lines:
        if '"' in line and line.count('"') % 2 and not is_comment(line):
            breaks = 0
            while re.search(r'(^|[,;\t|])"', _QUOTED.sub("x", line)):
                _, more = next(lines, (0, None))
                if more is None or (breaks := breaks + 1) > 20:
                    raise PasserbyError(f"{name}, line {number}: a quotation mark is not closed")
                line += "\n" + more
        if line[0] == '"' and (cell := _ONE_CELL.fullmatch(line)):
            line = cell[1].replace('""', '"')
        yield number, line


def is_comment(line: str) -> bool:
    # "#12,0.4,1.5,2.5" is a person called #12.
    start = line.lstrip(' \t"')
    return start.startswith(("#", "%")) and not re.match(r'.[^\s,;][^,;\t]*([,;\t][-+\d.e" ]+(,\d+)?){3}', start)


def split(line: str, delimiter: str | None) -> list[str]:
    """The cells, perhaps with spaces round them. None stands for any white space."""
    if '"' not in line:
        return line.split(delimiter) if delimiter else line.rstrip(",; ").split()
    if delimiter is None:
        words = _WORD.findall(line.rstrip(",; "))
        return [line] if any(word[:1] == '"' for _, word in words) else [quoted or word for quoted, word in words]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a line break outside quotes, so this is not the file's delimiter
        return [line]
