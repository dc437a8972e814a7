"""Tracks one person between the animator's keys (Lee et al. 2007, section 3)."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ..arrays import Floats
from ..errors import PasserbyError
from ..progress import Progress, part, silent
from ..tracks import Track
from .colours import shares
from .doubts import Doubt, doubts_where
from .foreground import PERSON_ODDS, stride
from .mean_shift import Speckles, histogram, mean_shift
from .silhouettes import Figure
from .staging import STATURE_SPREAD, Person, Staging
from .survey import Survey

GUESSES = 6  # that a pass keeps alive
HIDDEN = 0.45  # the likeness that a guess is credited with while it walks on unseen
SWERVE = 0.03  # likeness that it costs to be found a body's width from where one was expected
MOMENTUM = 0.5  # s over which a guess's velocity is averaged
BRISK = 1.5  # m/s above which speed counts against a guess, unless the keys ask for more
AGREED = 0.8  # m within which the two passes follow the same person
SMOOTHING = 0.3  # s, the Gaussian's standard deviation


def track_between(survey: Survey, keys: Track, progress: Progress = silent) -> tuple[Track, list[Doubt]]:
    """A sample for every frame from the first key to the last. Each interval depends on its own two keys alone."""
    footage = survey.footage
    frames = np.round(keys.time * footage.fps).astype(int).tolist()
    if len(frames) < 2 or min(np.diff(frames)) < 1:
        raise PasserbyError(f"Person {keys.id} needs two or more keys, each on a frame of its own")
    if frames[0] < footage.first or frames[-1] > footage.last:
        raise PasserbyError(f"Person {keys.id} has a key outside the frames of {footage.path.name} that are in use")
    paths, doubts = [keys.xy[:1]], []
    for k, (first, last) in enumerate(pairwise(frames)):
        report = part(progress, k / (len(frames) - 1), (k + 1) / (len(frames) - 1))
        looked_at, seen = [*range(first, last, stride(footage)), last], []
        for frame, foreground in survey.foregrounds(looked_at):
            report((frame - first) / (last - first), "Tracking between keys")
            seen.append(Speckles.of(foreground, survey.kind_odds))
        # A container may overstate its length by a frame or two.
        seen += [Speckles(np.zeros((0, 2), np.int16), np.zeros(0, np.uint8))] * (len(looked_at) - len(seen))
        time = np.array(looked_at) / footage.fps
        xy, doubtful = _both_ways(seen, survey, time, keys.xy[k], keys.xy[k + 1])
        paths.append(_smoothed(Track(keys.id, time, xy).at(np.arange(first, last + 1) / footage.fps), footage.fps)[1:])
        doubts += doubts_where(keys.id, time, doubtful, "Uncertain between keys")
    return Track(keys.id, np.arange(frames[0], frames[-1] + 1) / footage.fps, np.concatenate(paths)), doubts


def _both_ways(seen: list[Speckles], survey: Survey, time: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The blend of a pass forward and a pass backward, and where they disagree."""
    figure = survey.figure
    counts = histogram(seen[0], figure, start) + histogram(seen[-1], figure, end)
    model = shares(counts) * counts.sum(axis=1, keepdims=True) / 2
    forward, forward_cost = _one_way(seen, figure, model, time, start, end)
    backward, backward_cost = _one_way(seen[::-1], figure, model, -time[::-1], end, start)
    backward, share = backward[::-1], ((time - time[0]) / (time[-1] - time[0]))[:, None]
    # Halfway between two different people is nobody, so there the better pass counts alone.
    apart = np.linalg.norm(forward - backward, axis=1) > AGREED
    blend = np.where(apart[:, None], float(backward_cost < forward_cost), share)
    xy = forward + blend * (backward - forward)
    xy = _on_feet(seen, survey, model, xy)
    xy[0], xy[-1] = start, end
    return xy, apart


def _on_feet(seen: list[Speckles], survey: Survey, model: Floats, xy: Floats) -> Floats:
    """Mean shift finds the middle of someone's colours. To find their feet takes their silhouette."""
    figure, xy = survey.figure, xy.copy()
    person = Person(np.ones(3))
    person.clothes[:, :-1] = np.clip(shares(model) / survey.palette, 0.3, 2)
    for k in range(1, len(seen) - 1):
        staging = Staging(figure, seen[k].foreground(figure.calibration.size), np.array([PERSON_ODDS]), [])
        place = np.append(xy[k], 1)
        staging.settle(person, place, staging.blur(place, 0.2), STATURE_SPREAD)
        staging.assess(person)
        if person.gain > 0.6 and np.linalg.norm(person.place[:2] - xy[k]) < 2:
            xy[k] = person.place[:2]
    return xy


@dataclass(frozen=True, eq=False)
class _Guess:
    xy: Floats
    velocity: Floats
    cost: float
    before: "_Guess | None"


def _one_way(
    seen: list[Speckles], figure: Figure, model: Floats, time: Floats, start: Floats, end: Floats
) -> tuple[Floats, float]:
    """Mean shift from frame to frame. Where people cross it can take the wrong one, so a few guesses go on at once."""
    brisk = max(BRISK, 1.2 * float(np.linalg.norm(end - start)) / (time[-1] - time[0]))
    guesses = [_Guess(start, np.zeros(2), 0.0, None)]
    for speckles, step, left in zip(seen[1:], np.diff(time), time[-1] - time[1:], strict=True):
        boxes = figure.boxes(guesses[0].xy[None])[0]
        to_widths = figure.calibration.jacobian(guesses[0].xy) / (boxes[2:] - boxes[:2]).min()
        offspring = []
        for guess in guesses:
            expected = guess.xy + step * guess.velocity
            offspring.append(
                _Guess(expected, guess.velocity * np.exp(-step / 3), guess.cost + step * (1 - HIDDEN), guess)
            )
            xy, alike = mean_shift(speckles, figure, model, expected)
            swerve = SWERVE * np.square(to_widths @ (xy - expected)).sum() / step
            velocity = guess.velocity + (xy - expected) / (MOMENTUM + step)
            swerve += step * _haste(velocity, brisk)
            offspring.append(_Guess(xy, velocity, guess.cost + step * (1 - alike) + swerve, guess))
        costs = [
            guess.cost + (left + MOMENTUM) * _haste((end - guess.xy) / (left + MOMENTUM), brisk) for guess in offspring
        ]
        guesses = []
        for guess in (offspring[k] for k in np.argsort(costs)):
            gaps = (to_widths @ (guess.xy - kept.xy + 0.5 * (guess.velocity - kept.velocity)) for kept in guesses)
            if len(guesses) < GUESSES and all(np.hypot(*gap) > 0.3 for gap in gaps):
                guesses.append(guess)
    path, last = [], guesses[0]
    while last.before:
        path.append(last.xy)
        last = last.before
    return np.array([start, *path[::-1]]), min(costs)


def _haste(velocity: Floats, brisk: float) -> float:
    return 0.3 * max(float(np.hypot(*velocity)) - brisk, 0) ** 2


def _smoothed(xy: Floats, fps: float) -> Floats:
    """Gaussian filtering. Mirroring the path through its two ends keeps them on their keys."""
    margin = int(4 * SMOOTHING * fps) + 1
    padded = np.pad(xy, ((margin, margin), (0, 0)), mode="reflect", reflect_type="odd")
    return gaussian_filter1d(padded, SMOOTHING * fps, axis=0)[margin:-margin]
