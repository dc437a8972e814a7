"""A text file of rows and columns, however it was saved."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import PasserbyError
from ..files import read_text

NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
UNIT = re.compile(r"[(\[]?(m|cm|mm|px|s|ms|-|)[)\]]?")
MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-"}
SNIFFED_LINES = 200


@dataclass(frozen=True)
class Table:
    name: str
    preamble: str  # comments and titles
    header: list[str]  # empty if the columns have no names
    rows: list[list[str]]
    lines: list[int]  # where each row stands in the file

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def text(self, column: int) -> NDArray[Any]:
        return np.array([row[column] for row in self.rows], dtype=str)

    def numbers(self, column: int) -> Floats:
        """A column of numbers, with NaN where a value is missing."""
        values = np.empty(len(self.rows))
        for index, row in enumerate(self.rows):
            try:
                values[index] = float(row[column].replace(",", ".").replace("−", "-"))
            except ValueError:
                if row[column].lower() not in MISSING:
                    where = f"{self.name}, line {self.lines[index]}, column {column + 1}"
                    raise PasserbyError(f"{where}: {row[column][:40]!r} is not a number") from None
                values[index] = np.nan
        return values

    def ids(self, column: int) -> NDArray[Any]:
        """A column of names, in which 7, 7.0 and 7.000e+00 are the same."""
        unique, index = np.unique(self.text(column), return_inverse=True)
        return np.array([_plain_id(str(name)) for name in unique], dtype=str)[index]

    def numbers_or_text(self, column: int) -> NDArray[Any]:
        try:
            return self.numbers(column)
        except PasserbyError:
            return self.text(column)


@dataclass(frozen=True)
class Source:
    """A file that is being read. Its text and its table are made once, when a format first asks."""

    path: Path

    @cached_property
    def text(self) -> str:
        return read_text(self.path)

    @cached_property
    def table(self) -> Table:
        return parse_table(self.path.name, self.text)


def parse_table(name: str, text: str) -> Table:
    numbered = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip(' \t,;"')]
    comments = [line.strip() for _, line in numbered if _is_comment(line)]
    content = [(number, line) for number, line in numbered if not _is_comment(line)]
    delimiter = _delimiter([line for _, line in content[:SNIFFED_LINES]])
    try:
        cells = [_split(line, delimiter) for _, line in content]
    except csv.Error as error:
        raise PasserbyError(f"{name} is not a table: {error}") from error
    first = next((index for index, row in enumerate(cells) if _is_data(row)), len(cells))
    # The header may have a row of units under it. A row with a number in it is damaged data, not a header.
    above = [row for row in cells[max(0, first - 2) : first] if len(row) > 2]
    if (
        above
        and any(NUMBER.fullmatch(cell) for cell in above[-1])
        and len(above[-1]) == len(cells[min(first, len(cells) - 1)])
    ):
        first -= 1
        above = [row for row in cells[max(0, first - 1) : first] if len(row) > 2]
    header = above[-1] if above else []
    if len(above) == 2 and all(UNIT.fullmatch(cell) for cell in header):
        header = [
            f"{title} ({unit.strip('()[]')})" if unit.strip("()[]-") else title
            for title, unit in zip_longest(*above, fillvalue="")
        ]
    kept = [index for index in range(first, len(cells)) if cells[index] != header]  # joined files repeat it
    rows, lines = [cells[index] for index in kept], [content[index][0] for index in kept]
    if rows:
        _square(name, header, rows, lines)
    return Table(name, "\n".join(comments + [line for _, line in content[:first]]), header, rows, lines)


def _square(name: str, header: list[str], rows: list[list[str]], lines: list[int]) -> None:
    """Give all rows one width. Only empty cells at the end of a row may be left out."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    for row, line in zip(rows, lines, strict=True):
        if len(row) < min(width, 4) or (len(row) < width and not header) or any(row[max(width, len(header)) :]):
            raise PasserbyError(f"{name}, line {line}: {len(row)} columns where the other lines have {width}")
    width = max(width, len(header))
    while width > 1 and not any(header[width - 1 :]) and not any(any(row[width - 1 :]) for row in rows):
        width -= 1
    for row in rows:
        if len(row) != width:
            row[:] = (row + [""] * width)[:width]


def _is_comment(line: str) -> bool:
    # "#12,0.4,1.5,2.5" is a person called #12.
    return line.lstrip().startswith(("#", "%")) and not re.match(r"#\w+([,;\t][-+\d.,e]+){3}", line)


def _is_data(row: list[str]) -> bool:
    numbers = sum(bool(NUMBER.fullmatch(cell)) for cell in row)
    return numbers >= 3 or (numbers >= 1 and numbers + sum(cell.lower() in MISSING - {""} for cell in row) >= 3)


def _delimiter(lines: list[str]) -> str | None:
    """The separator that makes rows of numbers of most lines. None stands for any white space."""

    def rows_found(delimiter: str | None) -> int:
        return sum(_is_data([cell.strip(' \t"') for cell in line.split(delimiter)]) for line in lines)

    return max((";", "\t", "|", None, ","), key=rows_found)


def _split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.split()
    cells = (
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if '"' in line else line.split(delimiter)
    )
    return [cell.strip() for cell in cells]


def _plain_id(name: str) -> str:
    if re.fullmatch(r"\d+[.,]0*|\d[.,]\d+[eE]\+\d\d?", name):
        value = float(name.replace(",", "."))
        if value.is_integer():
            return str(int(value))
    return name
