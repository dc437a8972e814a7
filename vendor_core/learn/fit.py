"""Learning a style from tracks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from ..behaviours import CHAT, LABELS, STAND
from ..errors import PasserbyError
from ..progress import Progress, part, silent
from ..stage import Stage
from ..tracks import Track, Tracks
from .companions import find_parties, formations
from .conduct import measure_conduct
from .distributions import fit_mixture, fit_quantiles, shares
from .labels import label_samples
from .place import filmed_place
from .smoothing import STEP, check_duration, smoothed
from .style import MAX_VISITS, Habits, Manner, Style, Traffic
from .visits import Walk, describe_walk

WINDOW = 1.6  # s; an example's segment


@dataclass(frozen=True)
class _Party:
    size: int
    walk: Walk  # of the member who was longest in view
    arrival: float
    arrived: bool  # came during the footage, rather than being there when it began
    left: bool


def learn_style(
    footage: Tracks | Sequence[Tracks], name: str = "Style", stage: Stage | None = None, progress: Progress = silent
) -> Style:
    """Learn from one or more takes. `stage` holds the obstacles and pivots that stood in the filmed place."""
    tracks, cuts = _one_reel([footage] if isinstance(footage, Tracks) else footage, part(progress, 0.0, 0.15))
    place = filmed_place(tracks, stage)
    progress(0.2, "Finding companions")
    party, labels = find_parties(tracks), label_samples(tracks, place)
    idle = np.split(np.isin(labels.label, (STAND, CHAT)), tracks.offsets[1:-1])
    parties = []
    for number in range(party.max() + 1):
        progress(0.3 + 0.4 * number / (party.max() + 1), "Finding stops")
        members = np.flatnonzero(party == number)
        longest = max(members, key=lambda member: len(idle[member]))
        first, last = tracks[longest].time[[0, -1]]
        arrived, left = (bool(np.abs(cuts - moment).min() > 2.5 * STEP) for moment in (first, last))
        parties.append(
            _Party(len(members), describe_walk(tracks[longest], place.free, idle[longest]), first, arrived, left)
        )
    if not any(np.isfinite(party.walk.pace) for party in parties):
        raise PasserbyError("Nobody walks in these tracks: check their unit and frame rate")
    progress(0.7, "Fitting entries and exits")
    traffic = _traffic(parties, tracks, duration=float(np.diff(cuts)[::2].sum()))
    manner = _manner(parties, tracks, party, traffic.people / place.free.area)
    examples = replace(tracks, extra={"behaviour": np.array(LABELS)[labels.label]})
    return Style(name, manner, traffic, place, examples, measure_conduct(tracks, labels, party))


def _one_reel(takes: Sequence[Tracks], progress: Progress) -> tuple[Tracks, Floats]:
    """The takes, smoothed and one after another, and the times at which each begins and ends."""
    spans = [track.time[-1] - track.time[0] for take in takes for track in take]
    if max(spans, default=0) < WINDOW + 2 * STEP:
        raise PasserbyError(
            f"Every track is too short to learn from: the longest lasts {max(spans, default=0):.1f} s, and "
            f"{WINDOW + 2 * STEP:g} s are needed. Check the frame rate, or track people for longer"
        )
    check_duration(takes)
    people: list[Track] = []
    cuts: list[float] = []
    each = (smoothed(take, part(progress, k / len(takes), (k + 1) / len(takes))) for k, take in enumerate(takes))
    for take in filter(len, each):
        start = cuts[-1] + STEP if cuts else 0.0
        shift = start - take.start
        for track in take:
            given = track.extra.get("behaviour", np.full(len(track.time), "")).astype(str)
            people.append(Track(str(len(people)), track.time + shift, track.xy, {"behaviour": given}))
        cuts += [start, start + take.end - take.start]
    return Tracks.from_people(people), np.array(cuts)


def _traffic(parties: list[_Party], tracks: Tracks, duration: float) -> Traffic:
    whole = _preferably(parties, [party.arrived and party.left for party in parties])
    entries, entry = fit_mixture(np.array([party.walk.places[0] for party in whole]))
    exits, exit_ = fit_mixture(np.array([party.walk.places[-1] for party in whole]))
    flows = np.zeros((2, len(entries.weights), len(exits.weights)))
    np.add.at(flows, (np.array([int(len(party.walk.stays) > 0) for party in whole]), entry, exit_), 1)
    flows += flows.sum(axis=0) / len(whole)  # one party's worth of the usual, for a sort that was never seen whole

    pace = np.array([party.walk.pace for party in whole])
    known = np.isfinite(pace)
    relative = pace[known] / pace[known].mean() if known.any() else pace[known]
    doubt = 5  # parties of average pace added to each entry, so that a few do not decide
    entry_pace = (np.bincount(entry[known], relative, len(entries.weights)) + doubt) / (
        np.bincount(entry[known], minlength=len(entries.weights)) + doubt
    )

    arriving = _preferably(parties, [party.arrived for party in parties])
    headway = fit_quantiles(np.diff(np.sort([party.arrival for party in arriving])), otherwise=1.0) + 1e-3
    headway *= duration / len(arriving) / headway.mean()
    visited = np.concatenate([party.walk.places[1:-1] for party in parties])
    haunts, _ = fit_mixture(visited if len(visited) else tracks.xy[:: len(tracks.xy) // 100 + 1])
    people = len(tracks.time) * STEP / duration
    return Traffic(duration, people, headway, entries, exits, flows / flows.sum(), entry_pace, haunts)


def _preferably(parties: list[_Party], wanted: list[bool]) -> list[_Party]:
    """The wanted parties, unless they are too few to stand for the footage."""
    chosen = [party for party, keep in zip(parties, wanted, strict=True) if keep]
    return chosen if 3 * len(chosen) >= len(parties) else parties


def _manner(parties: list[_Party], tracks: Tracks, party: Ints, density: float) -> Manner:
    walks = [party.walk for party in parties]
    usual_pace = float(np.nanmedian([walk.pace for walk in walks]))
    # Stays that the footage's ends cut short count once each, but only those who arrived set the rate.
    uncut = len(parties) / len(_preferably(parties, [party.arrived for party in parties]))
    sorts: dict[tuple[int, bool], list[_Party]] = {}
    for one in parties:
        sorts.setdefault((min(one.size, 3), len(one.walk.stays) > 0), []).append(one)
    habits = tuple(
        Habits(
            len(sort) / len(parties),
            shares([one.size for one in sort]),
            _paces([one.walk for one in sort], usual_pace),
            shares([min(len(one.walk.stays), MAX_VISITS) for one in sort]),
            fit_quantiles(np.concatenate([_at_most(one.walk.stays) for one in sort])) * uncut,
        )
        for _, sort in sorted(sorts.items())
    )
    walking_gap, standing_gap, lead = formations(tracks, party)
    return Manner(
        habits,
        density,
        max(1.0, float(np.mean([np.linalg.norm(walk.places[-1] - walk.places[0]) for walk in walks]))),
        fit_quantiles(np.concatenate([walk.detours for walk in walks])),
        fit_quantiles(walking_gap, 0.7),
        fit_quantiles(standing_gap, 0.8),
        float(np.sqrt(np.mean(lead**2) / 2)) if len(lead) else 0.1,  # a lead is the difference of two staggers
        *_sway([drift for walk in walks for drift in walk.drifts]),
    )


def _paces(walks: list[Walk], otherwise: float) -> Floats:
    """Weighted by distance, since a few slow steps say little of how someone would cross a whole set."""
    known = [walk for walk in walks if np.isfinite(walk.pace)]
    return fit_quantiles([walk.pace for walk in known], otherwise, [walk.distance for walk in known])


def _at_most(stays: Floats) -> Floats:
    """No more than `MAX_VISITS` stays, which take as long as all of them did."""
    return np.array([run.sum() for run in np.array_split(stays, min(len(stays), MAX_VISITS))]) if len(stays) else stays


def _sway(drifts: list[Floats]) -> tuple[Floats, float]:
    """The size of the drift, and its time constant, from how much of it is left 2 s later."""
    lag = round(2 / STEP)
    long = [drift for drift in drifts if len(drift) > lag]
    if not long:
        return np.zeros(2), 3.0
    now, later = np.concatenate([drift[:-lag] for drift in long]), np.concatenate([drift[lag:] for drift in long])
    left = np.clip((now * later).sum() / ((now**2).sum() + 1e-9), 0.3, 0.8)
    # The mean size gives the standard deviation of a Gaussian, and is less swayed by a few wild tracks.
    return np.abs(np.concatenate(drifts)).mean(axis=0) * np.sqrt(np.pi / 2), float(-lag * STEP / np.log(left))
