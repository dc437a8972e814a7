"""How a table is laid out, judged from its first lines: separator, titles, header and width."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from ..errors import PasserbyError
from ..spelling import CLOCK, NUMBER, is_missing
from .limits import MAX_COLUMNS
from .lines import is_comment, records, split

SNIFFED_LINES = 200
DELIMITERS = (";", "\t", "|", None, ",")
UNIT = re.compile(r"[(\[]?([^\W\d]{1,2}|min|sec|deg|rad|units?|pixels?|frames?|seconds?|met(er|re)s?|m/s|-|#|)[)\]]?")
MEASURE = re.compile(r"\(?[-+−]?[\d.,]*\d\)?( ?[a-z]{1,2}|-)?")  # no number to us, but meant as one


@dataclass(frozen=True)
class Layout:
    delimiter: str | None = None
    first: int = 0  # the line of the first row; 0 if there is none
    width: int = 0
    header: list[str] = field(default_factory=list)  # empty if the columns have no names
    commented: bool = False  # the header is a comment, which may be no header at all
    preamble: str = ""  # comments and titles


def find_layout(name: str, text: str, notes: list[str]) -> Layout:
    head = list(islice(records(name, text), 5 * SNIFFED_LINES))
    content = [(number, line) for number, line in head if not is_comment(line)][:SNIFFED_LINES]
    tried = [line for _, line in content[:10] + content[10:][-20:]]
    for least in (3, 2):  # numbers that make a line a row
        delimiter = max(DELIMITERS, key=lambda delimiter: _fit(tried, delimiter, least))
        rows = [_cells(line, delimiter) for _, line in content]
        if widths := Counter(len(row) for row in rows if _is_data(row, least)):
            break
    else:
        return Layout()
    width = widths.most_common(1)[0][0]
    if max(map(len, rows)) > MAX_COLUMNS:
        raise PasserbyError(f"{name} has more than {MAX_COLUMNS:,} columns: tracks have a row for each sample")
    # A title may hold numbers too, but it is mostly words.
    first = next(
        k for k, row in enumerate(rows) if _is_data(row, least) and (len(row) == width or 2 * _count(row) > len(row))
    )
    if first and _is_damaged(rows[first - 1], rows[first]):
        first -= 1
    line = content[first][0]
    preamble = [text.strip() for number, text in head if number < line or is_comment(text)]
    remarks = [text for number, text in head if number < line and is_comment(text)]
    remarked = _commented_header(remarks[-1], delimiter, width) if remarks else []
    above = rows[max(0, first - 2) : first]
    header = _header([remarked, *above] if remarked and first == 1 else above, delimiter, width)
    if header and delimiter is None and (len(header) != width or content[first - 1][0] < line - 1):
        header = header if {"x", "y"} <= {title[-1:].lower() for title in header} else []  # else it is a title
    if header and len(header) < width and any(any(row[len(header) :]) for row in rows[first:]):
        if len(header) == width - 1 and content[first][1].startswith('"1"'):  # R numbers its rows
            header = ["", *header]
        elif delimiter == "," and not any("." in text for _, text in content[first:]):
            raise PasserbyError(
                f"{name}, line {line}: {width} columns under a header of {len(header)}. "
                "If its numbers have decimal commas, save it with semicolons between the columns"
            )
        else:
            notes.append(f"The header names only the first {len(header)} of {width} columns")
    return Layout(delimiter, line, width, header or remarked, bool(remarked and not header), "\n".join(preamble))


def _cells(line: str, delimiter: str | None) -> list[str]:
    return [cell.strip() for cell in split(line, delimiter)]


def _count(row: list[str]) -> int:
    return sum(len(cell) < 50 and any(kind.fullmatch(cell) for kind in (NUMBER, CLOCK)) for cell in row)


def _is_data(row: list[str], least: int) -> bool:
    numbers = _count(row)
    if numbers >= least or not numbers:
        return numbers > 0
    return (
        sum(bool(is_missing(cell) or MEASURE.fullmatch(cell) or CLOCK.fullmatch(cell)) for cell in row if cell) >= least
    )


def _fit(lines: list[str], delimiter: str | None, least: int) -> tuple[int, bool, int]:
    """The right separator makes rows of one width of most lines, fits the header, and leaves the fewest words."""
    cells = [_cells(line, delimiter)[: MAX_COLUMNS + 1] for line in lines]
    rows = [row for row in cells if _is_data(row, least)]
    width, alike = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
    headed = bool(delimiter) and any(len(row) == width and _is_header(row) and not _count(row) for row in cells)
    return alike, headed, sum(_count(row) - sum(map(bool, row)) for row in rows if len(row) == width)


def _is_damaged(row: list[str], below: list[str]) -> bool:
    """Whether the line above the first whole row is a row too, as it has numbers only where that one has."""
    numbers = [place for place, cell in enumerate(row) if _count([cell])]
    if len(row) != len(below) or not numbers or not all(_count([below[place]]) for place in numbers):
        return False
    words = sum(bool(cell) and not is_missing(cell) for cell in row) - len(numbers)
    return words <= len(below) - _count(below) + (len(numbers) > 1)


def _header(above: list[list[str]], delimiter: str | None, width: int) -> list[str]:
    """The last line of at least three words, with the row of units that may stand under it."""
    above = [_titles(row, delimiter) for row in above]
    if len(above) == 2 and _is_header(above[0]) and all(UNIT.fullmatch(cell.lower()) for cell in above[1]):
        titles, units = above
        if not {"x", "y"} <= {unit.lower() for unit in units}:
            if delimiter is None:  # empty cells do not show, so only a whole row can be placed
                units = units if len(units) == width else []
            pairs = zip_longest(titles, (unit.strip("()[]-#") for unit in units), fillvalue="")
            return [f"{title} ({unit})" if unit and not title.endswith((")", "]")) else title for title, unit in pairs]
    return above[-1] if above and _is_header(above[-1]) else []


def _is_header(row: list[str]) -> bool:
    return sum(map(bool, row)) > 2


def _titles(row: list[str], delimiter: str | None) -> list[str]:
    titles: list[str] = []
    for cell in (unicodedata.normalize("NFKC", cell) for cell in row):
        if delimiter is None and titles and cell.startswith(("(", "[")) and not titles[-1].endswith((")", "]")):
            titles[-1] += f" {cell}"  # x (m)
        else:
            titles.append(cell)
    return titles


def _commented_header(line: str, delimiter: str | None, width: int) -> list[str]:
    for candidate in (delimiter, None, ","):
        titles = _titles(_cells(line.strip().lstrip("#% "), candidate), candidate)
        if len(titles) == width:
            return titles
    return []
