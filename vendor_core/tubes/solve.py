"""From a seed set to a crowd: the constraint optimisation of sections 4.4 and 4.5."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..clips import Library
from ..errors import PasserbyError
from ..progress import Progress, silent
from ..stage import Stage
from ..tracks import Track, Tracks
from .conflicts import Graph, conflict_graph
from .course import Course
from .independent import luby, tabu_search
from .model import MOST_CANDIDATES, Anchor, Rules, Tube

ROUNDING = 1e-4  # m that are added to each distance, since files and meshes round positions
OFF_CLOCK = 0.05  # m by which another crowd's path may differ between the ticks of the tubes' clock
MOST_SAMPLES = 100_000_000  # of all tubes, at 32 bytes each; someone standing has ten for each second of the shot

CONFLICT = "conflicts with a kept tube"
IN_CROWD = "meets someone of another crowd"


@dataclass(frozen=True, eq=False)
class Layout:
    """Each anchor's tube, and what became of it."""

    time: Floats
    tubes: list[Tube]
    kept: Bools
    reasons: list[str]  # why each was rejected; for a pinned tube, the rule that it breaks

    @property
    def tracks(self) -> Tracks:
        """The kept tubes, with the columns from which billboards are baked. An id is the anchor's number, from 1."""
        return self.tracks_of(self.kept)

    def tracks_of(self, marked: Bools) -> Tracks:
        people = []
        for number in np.flatnonzero(marked):
            tube = self.tubes[number]
            anchor, clip, time = tube.anchor, tube.clip, self.time[tube.first : tube.first + len(tube.xy)]
            same = {"person": clip.person, "mirrored": float(anchor.mirrored), "rate": anchor.rate}
            extra = {"clip": np.full(len(time), clip.name), "clip_frame": clip.looped(anchor.frames(clip, time))}
            extra |= {name: np.full(len(time), value) for name, value in same.items()}
            people.append(Track(str(number + 1), time, tube.xy, extra))
        return Tracks.from_people(people)

    @property
    def summary(self) -> str:
        at_once = sum(len(tube.xy) for tube, kept in zip(self.tubes, self.kept, strict=True) if kept) / len(self.time)
        lines = [f"Kept {self.kept.sum()} of {len(self.tubes)} tubes, {at_once:.0f} in the set at once"]
        counts = Counter(pair for pair in zip(self.kept.tolist(), self.reasons, strict=True) if pair[1])
        lines += [
            f"{count} {'pinned' if kept else 'rejected'}: {reason}" for (kept, reason), count in counts.most_common()
        ]
        return ". ".join(lines)


def solve(
    stage: Stage,
    library: Library,
    seconds: float,
    anchors: Sequence[Anchor],
    rules: Rules | None = None,
    avoid: Sequence[Tracks] = (),
    progress: Progress = silent,
) -> Layout:
    """Keep as many tubes as the rules allow, clear of the crowds to `avoid`. Pinned ones stay whatever they break."""
    rules, course = rules or Rules(), Course(stage, seconds)
    if len(anchors) > MOST_CANDIDATES:
        raise PasserbyError(f"There are {len(anchors):,} tubes, and the most is {MOST_CANDIDATES:,}: remove some")
    clips, tubes = {name: library.clips[library.index(name)] for name in {anchor.clip for anchor in anchors}}, []
    samples = 0
    for number, anchor in enumerate(anchors):
        progress(0.8 * number / len(anchors), "Testing tubes")
        tubes.append(course.tube(anchor, clips[anchor.clip]))
        if (samples := samples + len(tubes[-1].xy)) > MOST_SAMPLES:
            raise PasserbyError(
                f"{len(anchors):,} tubes over {seconds:g} s are too many: offer fewer, or shorten the shot"
            )
    progress(0.8, "Choosing tubes")
    reasons = [tube.fault for tube in tubes]
    for number in np.flatnonzero(
        _meets(tubes, [*avoid, *filter(None, [stage.real])], course.time, rules.gap or Rules.gap)
    ):
        reasons[number] = reasons[number] or IN_CROWD
    nodes = np.flatnonzero([tube.anchor.pinned or not reason for tube, reason in zip(tubes, reasons, strict=True)])
    kept, clashing = np.zeros((2, len(tubes)), bool)
    kept[nodes], clashing[nodes] = choose([tubes[node] for node in nodes], rules)
    reasons = [reason or CONFLICT * bool(clash) for reason, clash in zip(reasons, clashing, strict=True)]
    return Layout(course.time, tubes, kept, reasons)


def graph_of(tubes: Sequence[Tube], rules: Rules) -> Graph:
    people = np.unique([tube.clip.person for tube in tubes], return_inverse=True)[1].tolist()
    gap, clones = (limit and limit + ROUNDING for limit in (rules.gap, rules.clone_distance))
    return conflict_graph([tube.first for tube in tubes], [tube.xy for tube in tubes], people, gap, clones)


def choose(tubes: Sequence[Tube], rules: Rules) -> tuple[Bools, Bools]:
    """Which tubes to keep, and which conflict with one that is kept."""
    graph, pinned = graph_of(tubes, rules), np.array([tube.anchor.pinned for tube in tubes], bool)
    search = luby if rules.search == "luby" else tabu_search
    kept = pinned | search(graph, ~pinned & ~_beside(graph, pinned), rules.seed)
    return kept, _beside(graph, kept)


def _beside(graph: Graph, marked: Bools) -> Bools:
    beside = np.zeros(graph.size, bool)
    for node in np.flatnonzero(marked).tolist():
        beside[graph.neighbours(node)] = True
    return beside


def _meets(tubes: list[Tube], crowds: Sequence[Tracks], time: Floats, gap: float) -> Bools:
    firsts, paths = [tube.first for tube in tubes], [tube.xy for tube in tubes]
    for track in (track for crowd in crowds for track in crowd):
        if track.time[0] <= time[-1] and track.time[-1] >= 0:
            first = max(int(np.searchsorted(time, track.time[0], "right")) - 1, 0)
            firsts.append(first)
            paths.append(track.at(time[first : np.searchsorted(time, track.time[-1]) + 1]))
    if not tubes or len(paths) == len(tubes):
        return np.zeros(len(tubes), bool)
    graph = conflict_graph(firsts, paths, range(len(paths)), gap + OFF_CLOCK, 0, split=len(tubes))
    return np.diff(graph.offsets)[: len(tubes)] > 0
