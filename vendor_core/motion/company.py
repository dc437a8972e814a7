"""Who is with whom, for the acting."""

from collections.abc import Hashable
from dataclasses import replace

from ..learn.companions import find_parties
from ..learn.smoothing import smoothed
from ..progress import Progress, silent
from ..tracks import Tracks


def companions(tracks: Tracks, progress: Progress = silent) -> list[list[int]]:
    """For each person, the others of their group: by the column `group`, or else as a style finds its parties."""
    group: dict[str, Hashable] = {}
    if "group" in tracks.extra:
        names = map(str, tracks.extra["group"][tracks.offsets[:-1]])
        group = {person: name for person, name in zip(tracks.ids, names, strict=True) if name not in ("", "nan")}
    elif lasting := smoothed(replace(tracks, extra={}), progress):
        group = dict(zip(lasting.ids, find_parties(lasting).tolist(), strict=True))
    members: dict[Hashable, list[int]] = {}
    for number, person in enumerate(tracks.ids):
        if person in group:
            members.setdefault(group[person], []).append(number)
    return [
        [other for other in members.get(group.get(person), ()) if other != number]
        for number, person in enumerate(tracks.ids)
    ]
