"""Numbers, times and keywords as people and spreadsheets spell them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from datetime import UTC, datetime

MISSING = {"", "nan", "na", "n/a", "null", "none", "-", "–", "—", "inf", "-inf", "infinity", "-infinity"}
SHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])")
NUMBER = re.compile(r"[-+−]?((\d{1,3}([.,'’\xa0\u202f]\d{3})+|\d+)([.,]\d+|\.)?|[.,]\d+)([eE][-+]?\d+)?")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Year first, or day first with points or the month's name. 03/05/2024 is not here, as it could be either of two days.
_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?\.\d\d?\.\d{4}|\d\d?[ -][A-Za-z]{3,9}[ -]\d{4}"
CLOCK = re.compile(rf"(?:(?P<date>{_DATE})[T ])?(?P<time>(\d+:)?\d+:\d\d([.,]\d+)?)(?P<zone>Z|[-+]\d\d:?\d\d)?")
_PLAIN = {0xFF01 + k: 0x21 + k for k in range(94)} | {0xA0: 0x20}  # full-width letters and digits, and no-break space
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,'’ ])\d{3}((?P=mark)\d{3})*(?P<rest>(?!(?P=mark))[.,]\d+)?")


def keyword(word: str) -> str:
    """A word without its letter case, width, outer spaces and full stop, and with hyphens between its parts."""
    return re.sub(r"[\s_-]+", "-", unicodedata.normalize("NFKC", word).casefold().strip().rstrip("."))


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING or bool(SHEET_ERROR.fullmatch(cell))


def number(cell: str, thousands: str = "") -> float:
    """NaN if it is missing, and ValueError if it is no number. 1,250 is 1.25 unless `thousands` is the comma."""
    cell = unicodedata.normalize("NFKC", cell).strip().replace("−", "-")
    if is_missing(cell):
        return math.nan
    if grouped := _GROUPED.fullmatch(cell):
        mark = grouped["mark"]
        if mark == thousands or mark not in ".," or grouped["rest"] or cell.count(mark) > 1:
            cell = cell.replace(mark, "")
    return float(cell.replace(",", "."))


def seconds(cell: str) -> float:
    """A time as 1:02.5 or 13:01:02.5, or with a date, which counts from 1970. Without a zone it is taken as UTC."""
    found = CLOCK.fullmatch(cell)
    if not found:
        raise ValueError(cell)
    if found["date"]:
        time = re.sub(r"^(?=\d:)", "0", found["time"])
        moment = datetime.fromisoformat(f"{_iso_date(found['date'])}T{time}{found['zone'] or ''}")
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    return sum(number(part) * 60**place for place, part in enumerate(reversed(cell.split(":"))))


def _iso_date(date: str) -> str:
    parts = re.split(r"[-/. ]", date)
    year, month, day = parts if len(parts[0]) == 4 else reversed(parts)
    return f"{year}-{month if month.isdigit() else MONTHS.index(month[:3].lower()) + 1:0>2}-{day:0>2}"


def thousands_mark(runs: Sequence[str], *, regional: bool) -> tuple[str, str | None]:
    """Which mark groups thousands, if any, and a cell such as 1,250 for which that was a guess.

    Each run is cells of one column, with NUL between and round them. Only a `regional` file may group with points.
    """
    point, comma = (_first(_decimal(mark, other), mark, runs) for mark, other in (".,", ",."))
    if point and comma:
        return "", None
    either_way = {mark: rf"[1-9]\d{{0,2}}\{mark}\d{{3}}" for mark in ",."}
    if cell := _first(either_way[","], ",", runs):
        if comma:
            return "", None
        if point or _first(either_way["."], ".", runs) or _beside_hundreds(",", runs):
            return ",", cell
        return "", cell
    if not point and (cell := _first(either_way["."], ".", runs)):
        if comma or (regional and _beside_hundreds(".", runs)):
            return ".", cell
        return "", cell if regional else None
    return "", None


def _decimal(mark: str, other: str) -> str:
    """The numbers that can be read only with `mark` before the decimals."""
    return (
        rf"\d*\{mark}(\d\d?|\d{{4,}}|\d+[eE][-+]?\d+)|(0|\d{{4,}})?\{mark}\d{{3}}"
        rf"|\d{{1,3}}([{other}'’ \xa0\u202f]\d{{3}})+\{mark}\d+|\d{{1,3}}(\{other}\d{{3}}){{2,}}"
    )


def _beside_hundreds(mark: str, runs: Sequence[str]) -> bool:
    """Whether a column holds both 875 and 1,250, as one of whole numbers would."""
    return bool(_first(r"[1-9]\d\d", mark, runs))


def _first(pattern: str, mark: str, runs: Sequence[str]) -> str | None:
    """The first cell like `pattern`, in the runs that hold `mark`."""
    search = re.compile(rf"\0 *([-+−]?(?:{pattern})) *\0").search
    return next((found[1] for run in runs if mark in run and (found := search(run))), None)


def plain_id(name: str, thousands: str = "") -> str:
    """A name in which 7, 7.0 and 7.000e+00 are the same. 007 stays as it is."""
    name = name if name.isascii() else name.translate(_PLAIN)
    if thousands and re.fullmatch(rf"[1-9]\d{{0,2}}(\{thousands}\d{{3}})+", name):
        return name.replace(thousands, "")
    if re.fullmatch(r"-?(\d{1,15}[.,]0*|\d([.,]\d+)?[eE]\+\d\d?)", name) and (value := number(name)).is_integer():
        return str(int(value))
    return name
