"""What a reader should be told about the tracks that a file gave."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .model import Columns, Tracks

GAP = 1.75  # usual steps, so that one missing sample counts and an uneven clock does not


def left_out(count: int, what: str) -> list[str]:
    return [f"Left out {count} {'row' if count == 1 else 'rows'} {what}"] if count else []


def some(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + f" and {len(names) - 5} more" * (len(names) > 5)


def class_column(extra: Columns) -> NDArray[np.str_] | None:
    column = extra.get("class", extra.get("label"))
    return None if column is None else column.astype(str)


def gaps(tracks: Tracks) -> Iterator[str]:
    steps = tracks.intervals
    if count := np.sum(steps > GAP * tracks.step):
        yield f"Bridged {count} {'gap' if count == 1 else 'gaps'} of up to {steps.max():.3g} s with straight lines"


def oddities(tracks: Tracks) -> Iterator[str]:
    if lone := [name for name, size in zip(tracks.ids, np.diff(tracks.offsets), strict=True) if size == 1]:
        yield f"Seen only once: {some(lone)}"
    spellings = Counter(name.casefold() for name in tracks.ids)
    if alike := [name for name in tracks.ids if spellings[name.casefold()] > 1]:
        yield f"Taken as different people, though only their letter case differs: {some(alike)}"
    if tracks.extra:
        yield f"Further columns kept: {', '.join(tracks.extra)}"
    if (column := class_column(tracks.extra)) is not None:
        classes = Counter(column[tracks.offsets[:-1]].tolist())
        counted = [f"{name} ({count})" for name, count in classes.most_common()]
        if len(counted) > 1:
            yield f"Classes, which can be filtered: {some(counted)}"
