"""How much a tracks file may hold or imply."""

import numpy as np

from ..errors import PasserbyError
from .model import MAX_SAMPLES, USUAL_STEP, Tracks

MAX_PEOPLE = 1_000_000
MAX_COLUMNS = 1_000
MAX_LINE = 100_000  # characters
MAX_CELL = 200  # characters of text; every row of an array is as wide as its longest
MAX_DAYS = 366
MAX_GAP = 86_400  # s between two samples of a person
FARTHEST = 1e8  # m from the origin, which leaves room for map coordinates


def check_rows(name: str, rows: int) -> None:
    if rows > MAX_SAMPLES:
        raise PasserbyError(f"{name} has more than {MAX_SAMPLES:,} rows: split it")


def check_people(name: str, people: int) -> None:
    if people > MAX_PEOPLE:
        raise PasserbyError(f"{name} has more than {MAX_PEOPLE:,} people: check which column is the id, or split it")


def check_time(name: str, tracks: Tracks) -> None:
    """A few rows can imply a great many samples, which later steps would fill in."""
    if not tracks.end - tracks.start <= MAX_DAYS * 86_400:
        raise PasserbyError(
            f"{name} runs from {tracks.start:g} s to {tracks.end:g} s, which is over {MAX_DAYS} days: "
            "check the frame rate and the unit of time, and look for a stray row"
        )
    if len(steps := tracks.intervals) and steps.max() > MAX_GAP:
        who = tracks.ids[np.delete(tracks.person, tracks.offsets[:-1])[np.argmax(steps)]]
        raise PasserbyError(
            f"Person {who} in {name} is unseen for {steps.max():g} s, which is over {MAX_GAP // 3600} hours: "
            "look for a stray row, or an id that was used twice"
        )
    spans, step = tracks.durations, min(tracks.step, USUAL_STEP)
    if spans.sum() > MAX_SAMPLES * step:
        raise PasserbyError(
            f"{name} would have more than {MAX_SAMPLES:,} samples, one every {step:g} s, once its gaps are bridged. "
            f"Person {tracks.ids[np.argmax(spans)]} stays for {spans.max():g} s: look for a stray row, or split it"
        )
