"""Changes to one person's track: a new key, a join and a split."""

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..tracks import Track

REACH = 4.0  # s to either side that a key corrects, on a track that was not made from keys
MOMENT = 1e-3  # s


def keys_around(track: Track, key_times: Floats, time: float, xy: Floats) -> Track:
    """A new key and its neighbours, which bound what is tracked again."""
    start, end = track.time[[0, -1]]
    from_keys = len(key_times) > 0 and key_times[0] < start + MOMENT and key_times[-1] > end - MOMENT
    reach = np.inf if from_keys else REACH
    before = [min(max(start, time - reach, *key_times[key_times < time - MOMENT]), end)] * int(time > start + MOMENT)
    after = [max(min(end, time + reach, *key_times[key_times > time + MOMENT]), start)] * int(time < end - MOMENT)
    return Track(track.id, np.array([*before, time, *after]), np.vstack([track.at(before), xy, track.at(after)]))


def spliced(track: Track, stretch: Track) -> Track:
    """The track with another in place of its samples over that time. Straight lines bridge any gap."""
    before, after = track.time < stretch.time[0] - MOMENT, track.time > stretch.time[-1] + MOMENT
    time = np.concatenate([track.time[before], stretch.time, track.time[after]])
    return Track(track.id, time, np.vstack([track.xy[before], stretch.xy, track.xy[after]]))


def joined(track: Track, other: Track) -> Track:
    """One track from two. Where they overlap in time, the earlier fades into the later."""
    early, late = sorted((track, other), key=lambda each: each.time[0])
    if late.time[-1] <= early.time[-1]:
        raise PasserbyError(
            f"Person {late.id} is only there while person {early.id} is: split one of them first, or delete one"
        )
    share = np.clip((late.time - late.time[0] + MOMENT) / max(early.time[-1] - late.time[0], MOMENT), 0, 1)[:, None]
    whole = spliced(early, Track(late.id, late.time, share * late.xy + (1 - share) * early.at(late.time)))
    return Track(track.id, whole.time, whole.xy)


def split(track: Track, time: float, new_id: str) -> tuple[Track, Track]:
    """The samples before a time, and those from then on."""
    cut = int(np.searchsorted(track.time, time - MOMENT))
    if not 2 <= cut <= len(track.time) - 2:
        raise PasserbyError(f"Person {track.id} cannot be split here: go to a frame in the middle of their track")
    return Track(track.id, track.time[:cut], track.xy[:cut]), Track(new_id, track.time[cut:], track.xy[cut:])


def likeliest_join(track: Track, others: list[Track]) -> Track | None:
    """The track that takes up nearest to where this one leaves off, or the other way round."""

    def distance(other: Track) -> float:
        early, late = sorted((track, other), key=lambda each: each.time[0])
        return float(np.linalg.norm(late.xy[0] - early.xy[-1]) + abs(late.time[0] - early.time[-1]))

    return min(others, key=distance, default=None)
