"""A text file of rows and columns, however it was saved."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, islice

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from ..errors import PasserbyError
from ..progress import Progress
from ..spelling import NUMBER, SHEET_ERROR, keyword, number, plain_id, seconds, thousands_mark
from .layout import Layout, find_layout
from .limits import MAX_CELL, check_people
from .lines import is_comment, records, split

CELLS_AT_ONCE = 100_000
MOST_UNFILLED = 20  # empty cells that may be left off the end of a row
NO_ID = {"nan", "NaN", "NA", "N/A", "n/a", "null", "NULL", "inf", "Infinity"}  # Nan and Na are names
TOTAL = re.compile(r"(.*-)?((sub)?totals?|sum|summe|gesamt\w*|average|mean|итого|合计|合計):?")

Row = tuple[int, list[str]]  # its line, and its cells


@dataclass(frozen=True)
class Table:
    name: str
    layout: Layout
    lines: Ints  # where each row stands in the file
    # Each column is a few long strings of cells with NUL round them, which take no more memory than the file.
    runs: list[list[str]]
    thousands: str

    @property
    def width(self) -> int:
        return len(self.runs)

    @property
    def header(self) -> list[str]:
        """A title for each column, or none at all."""
        header = self.layout.header
        return header and (header + [""] * self.width)[: self.width]

    @property
    def headed(self) -> bool:
        """Whether a line that is no comment names the columns."""
        return bool(self.header) and not self.layout.commented

    def sample(self, column: int) -> list[str]:
        """A column's first cells."""
        return [cell.strip() for cell in self.runs[column][0][1:-1].split("\0", 50)[:50]]

    def is_numeric(self, column: int) -> bool:
        return any(map(NUMBER.fullmatch, self.sample(column)))

    def numbers(self, column: int, *, times: bool = False, strict: bool = True) -> Floats:
        """NaN where a value is missing, or unless `strict`, is no number. With `times`, a clock's are seconds."""
        parts: list[Floats] = []
        for run in self.runs[column]:
            if not (self.thousands and self.thousands in run):
                with suppress(ValueError):
                    parts.append(np.array(run[1:-1].replace(",", ".").split("\0"), dtype=float))
                    continue
            cells = run[1:-1].split("\0")
            values = dict.fromkeys(cells, np.nan)
            for cell in values:
                try:
                    values[cell] = seconds(cell.strip()) if times and ":" in cell else number(cell, self.thousands)
                except ValueError:
                    if strict:
                        raise self._no_number(sum(map(len, parts)) + cells.index(cell), column, cell.strip()) from None
            parts.append(np.array([values[cell] for cell in cells]))
        return np.concatenate(parts)

    def codes(self, column: int) -> tuple[list[str], Ints]:
        """A column's different cells, and for each row which of them it has."""
        known: dict[str, int] = defaultdict(count().__next__)
        index = [np.fromiter(map(known.__getitem__, run[1:-1].split("\0")), np.int64) for run in self.runs[column]]
        return [cell.strip() for cell in known], np.concatenate(index)

    def text(self, column: int, clean: Callable[[str], str] = str) -> NDArray[np.str_]:
        return self._spread(column, *self.codes(column), clean)

    def ids(self, column: int, clean: Callable[[str], str] = str) -> NDArray[np.str_]:
        """People's names, in which 7 and 7.0 are the same. A missing one is empty."""
        cells, index = self.codes(column)
        check_people(self.name, len(cells))
        names = ["" if cell in NO_ID or SHEET_ERROR.fullmatch(cell) else cell for cell in cells]
        return self._spread(column, names, index, lambda name: clean(plain_id(name, self.thousands)))

    def _spread(self, column: int, cells: list[str], index: Ints, clean: Callable[[str], str]) -> NDArray[np.str_]:
        longest = max(range(len(cells)), key=lambda k: len(cells[k]))
        if len(cells[longest]) > MAX_CELL:
            raise PasserbyError(f"{self._place(int(np.argmax(index == longest)), column)}: over {MAX_CELL} characters")
        commonest_first = np.argsort(-np.bincount(index), kind="stable")  # for a `clean` that merges spellings
        return np.array([clean(cells[k]) for k in commonest_first], dtype=str)[np.argsort(commonest_first)[index]]

    def _no_number(self, row: int, column: int, cell: str) -> PasserbyError:
        advice = ""
        if re.fullmatch(r"[-+\d.,]+ ?(m|cm|mm|px|s|ms)", cell):
            advice = ": put the unit in the column's title, as in x (cm)"
        elif ":" in cell:
            advice = ": write times as seconds, 13:05:02.4 or 2024-05-31 13:05:02.4"
        return PasserbyError(f"{self._place(row, column)}: {cell[:40]!r} is not a number{advice}")

    def _place(self, row: int, column: int) -> str:
        return f"{self.name}, line {self.lines[row]}, column {column + 1}"


def parse_table(name: str, text: str, notes: list[str], progress: Progress) -> Table:
    layout = find_layout(name, text, notes)
    if not layout.first:
        return Table(name, layout, np.zeros(0, np.int64), [], "")
    width = max(layout.width, len(layout.header))
    rows, lines = _rows(name, records(name, text, progress), layout, width, notes), []
    runs: list[list[str]] = [[] for _ in range(width)]
    while block := list(islice(rows, CELLS_AT_ONCE // width)):
        numbers, cells = zip(*block, strict=True)
        lines.append(np.array(numbers))
        for column, run in zip(runs, zip(*cells, strict=True), strict=True):
            column.append("\0" + "\0".join(run) + "\0")
    while runs and not (lines and any(layout.header[len(runs) - 1 :])) and not any(r.strip("\0 ") for r in runs[-1]):
        runs.pop()
    thousands, cell = thousands_mark(
        [run for column in runs for run in column], regional=layout.delimiter in (";", "\t")
    )
    if cell:
        notes.append(
            f"Read {cell} as {number(cell, thousands):g}: if that is wrong, save with plain numbers, as 1234.5"
        )
    return Table(name, layout, np.concatenate(lines or [np.zeros(0, np.int64)]), runs, thousands)


def _rows(name: str, lines: Iterator[tuple[int, str]], layout: Layout, width: int, notes: list[str]) -> Iterator[Row]:
    """The rows of samples, all of one width, without the remarks, repeated headers and totals among them."""
    titles = [keyword(line) for line in layout.preamble.split("\n")]
    totals: dict[str, list[Row]] = defaultdict(list)
    labels: dict[str, bool] = {}  # first cells, and whether they are like "Total"
    passed = []
    for line, text in lines:
        if line < layout.first:
            continue
        row = split(text, layout.delimiter)
        if len(row) == width and row[0][:1].isdigit() and row[0][-1].isdigit():
            yield line, row
        elif not is_comment(text):
            label = next(filter(None, map(str.strip, row)), "")
            if label not in labels:
                labels[label] = bool(TOTAL.fullmatch(keyword(label[:MAX_CELL])))
            if labels[label]:
                totals[label].append((line, row))
            elif any(NUMBER.fullmatch(cell.strip()) for cell in row[2:]) or (len(row) < 3 and label[:1].isdigit()):
                yield line, _squared(name, line, row, layout, width)
            elif keyword(text) not in titles:  # joined files repeat their header
                if any(NUMBER.fullmatch(cell.strip()) for cell in row) and len(row) == width:
                    yield line, row
                else:
                    passed.append(line)
    for rows in totals.values():
        if len(rows) == 1:
            passed.append(rows[0][0])
        else:  # somebody's name
            yield from ((line, _squared(name, line, row, layout, width)) for line, row in rows)
    if passed:
        more = f" and {len(passed) - 1} more" if len(passed) > 1 else ""
        notes.append(f"Left out the total or remark on line {min(passed)}{more}")


def _squared(name: str, line: int, row: list[str], layout: Layout, width: int) -> list[str]:
    """Only empty cells at the end of a row may be left off, and only under a header."""
    least = max(min(layout.width, 4), width - MOST_UNFILLED) if layout.header and layout.delimiter else layout.width
    if len(row) < least or any(cell.strip() for cell in row[width:]):
        expected = len(layout.header) if len(row) == layout.width else layout.width
        raise PasserbyError(f"{name}, line {line}: {len(row)} columns where the other lines have {expected}")
    return (row + [""] * (width - len(row)))[:width]
