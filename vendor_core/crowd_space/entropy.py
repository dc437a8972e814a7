"""Per-agent entropy (section 4): how much noise a model needs, to move as each filmed person did."""

from collections.abc import Mapping

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..arrays import Floats, Ints
from ..estimation.ensemble import pulled_towards
from ..progress import Progress, part, silent
from ..steering.acceleration import eased
from ..steering.names import CLASSIC
from ..steering.protocol import HURRY, MOST_ACCELERATION, Crowd
from ..steering.registry import ClassicModel, equations
from .scenario import Scenario

MEMBERS = 32
ITERATIONS = 3
WINDOW = 5.0  # s over which Q is averaged
LAG = 1.5  # s back that an observation still corrects
FIRST_GUESS = 0.15  # m/s² of error; from a larger one, three rounds would not reach the small errors of a good model
RANKED = 8000  # samples that are enough to rank the models
BATCH = 40_000  # samples at once, which bounds the memory


def entropies(scenario: Scenario, people: Ints | None = None, progress: Progress = silent) -> Floats:
    """(samples, models) for the classic models, with their usual parameters."""
    parts = [part(progress, k / len(CLASSIC), (k + 1) / len(CLASSIC)) for k in range(len(CLASSIC))]
    return np.column_stack(
        [measure_entropy(scenario, name, None, people, one) for name, one in zip(CLASSIC, parts, strict=True)]
    )


def rank_models(scenario: Scenario, progress: Progress = silent) -> dict[str, float]:
    """The mean entropy of each classic model, the best first. Of long footage it takes a sample of the people."""
    people = scenario.first_of(np.random.default_rng(0).permutation(len(scenario.tracks)), RANKED)
    means = np.nanmean(entropies(scenario, people, progress), axis=0)
    return {CLASSIC[k]: float(means[k]) for k in np.argsort(means)}


def measure_entropy(
    scenario: Scenario, model: str, parameters: Mapping[str, float] | None = None, people: Ints | None = None,
    progress: Progress = silent,
) -> Floats:  # fmt: skip
    """For each sample of the scenario, in nats: lower is better. NaN for those who are not among `people`.

    Every model gets the same random numbers, so that chance does little to the difference between two.
    """
    steering = equations(model, parameters)
    offsets, lengths = scenario.tracks.offsets, np.diff(scenario.tracks.offsets)
    people = np.arange(len(lengths)) if people is None else people
    people = people[np.argsort(-lengths[people], kind="stable")]
    result, rng, done = np.full(offsets[-1], np.nan), np.random.default_rng(0), 0
    while done < len(people):
        batch = people[done : done + max(1, BATCH // lengths[people[done]])]
        firsts, counts = offsets[batch], lengths[batch]
        report = part(progress, done / len(people), (done + len(batch)) / len(people))
        q = np.tile(FIRST_GUESS**2 * np.eye(2), (len(batch), counts[0], 1, 1))
        chance = rng.standard_normal((2, len(batch), counts[0], MEMBERS, 2))
        chance -= chance.mean(axis=3, keepdims=True)
        for iteration in range(ITERATIONS):
            rounds = part(report, iteration / ITERATIONS, (iteration + 1) / ITERATIONS)
            errors = _smoothed_errors(scenario, steering, firsts, counts, q, chance, rounds)
            _most_likely(errors, counts, round(WINDOW / scenario.step) | 1, q)
        scores = 0.5 * np.log((2 * np.pi * np.e) ** 2 * np.linalg.det(q))  # eq. 1
        for first, count, score in zip(firsts, counts, scores, strict=True):
            result[first : first + count] = score[:count]
        done += len(batch)
    return result


def _smoothed_errors(
    scenario: Scenario, model: ClassicModel, firsts: Ints, counts: Ints, q: Floats, chance: Floats, progress: Progress
) -> Floats:
    """Algorithm 1, for many people at once, each from their own first sample. The longest track comes first.

    Of earlier states, algorithm 2 needs only a - f(a before), so that is what is kept and corrected: an
    acceleration for each (person, member, step). `chance` is standard normal noise, for the model and for the sensor.
    """
    step, noise, lag = scenario.step, scenario.noise**2 * np.eye(2), round(LAG / scenario.step)
    states = np.hstack([scenario.tracks.xy[firsts], scenario.velocity[firsts]])[:, None]
    states = states + scenario.noise * np.concatenate([chance[1, :, 0], 2 * chance[0, :, -1]], axis=2)
    draws = chance[0] @ np.linalg.cholesky(q).swapaxes(2, 3)
    errors = draws.transpose(0, 2, 1, 3).reshape(len(q), MEMBERS, -1)
    for age in range(1, counts[0]):
        progress(age / counts[0], "Measuring entropy")
        here = np.count_nonzero(counts > age)
        rows, states, recent = firsts[:here] + age, states[:here], slice(2 * max(age - lag, 0), 2 * age)
        states[..., 2:] = _predicted(scenario, model, rows - 1, states) + step * draws[:here, age - 1]
        states[..., :2] += step * states[..., 2:]
        seen = np.flatnonzero(np.isfinite(scenario.seen[rows, 0]))
        if len(seen):
            known = np.concatenate([states[seen], errors[seen, :, recent]], axis=2)
            perturbed = scenario.seen[rows[seen], None] + scenario.noise * chance[1, seen, age]
            known = pulled_towards(perturbed, known, known[..., :2].copy(), noise)
            states[seen], errors[seen, :, recent] = known[..., :4], known[..., 4:]
    return errors.reshape(len(q), MEMBERS, -1, 2)


def _most_likely(errors: Floats, counts: Ints, window: int, q: Floats) -> None:
    """Algorithm 2: the covariance of the errors, averaged over a window, into `q`."""
    each = errors.transpose(0, 2, 3, 1) @ errors.transpose(0, 2, 1, 3) / (MEMBERS - 1)
    for person, count in enumerate(counts):
        q[person, : count - 1] = uniform_filter1d(each[person, : count - 1], window, axis=0, mode="reflect")
        q[person, count - 1] = q[person, count - 2]


def _predicted(scenario: Scenario, model: ClassicModel, rows: Ints, states: Floats) -> Floats:
    """f: the next velocity of each member, as the simulator would limit it, among neighbours who move as filmed."""
    near, size = scenario.neighbours[rows], len(rows) * MEMBERS
    sample = np.concatenate([np.repeat(rows, MEMBERS), near.ravel()])
    position, velocity, preferred = (
        known.take(sample, axis=0) for known in (scenario.tracks.xy, scenario.velocity, scenario.preferred)
    )
    position[:size], velocity[:size] = states[..., :2].reshape(-1, 2), states[..., 2:].reshape(-1, 2)
    neighbours = np.where(near < 0, -1, size + np.arange(near.size).reshape(near.shape))
    top = HURRY * np.sqrt(preferred[:, 0] ** 2 + preferred[:, 1] ** 2) + 0.1
    crowd = Crowd.of(
        position, velocity, preferred, scenario.radius[sample], top, np.repeat(neighbours, MEMBERS, axis=0)
    )
    wanted = model.steer_some(crowd, scenario.walls, scenario.step, np.arange(size))
    return eased(velocity[:size], wanted, MOST_ACCELERATION * scenario.step).reshape(len(rows), MEMBERS, 2)
