"""Where people come in: a Gaussian mixture (eqs. 11 to 13) that is refitted as they arrive."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.mixture import GaussianMixture

from ..arrays import Floats, Ints
from ..errors import PasserbyError
from ..learn import distributions
from ..progress import Progress, silent
from .options import FORMS, RECENT

COMPONENTS = 10  # at most; the paper's J
APART = 2.0  # m from every component, at which an entry starts a new one
NARROWEST = 0.12  # m; the deviation of a component of one entry


@dataclass(frozen=True, eq=False)
class Mixture(distributions.Mixture):
    rounds: int  # that EM took

    def draw(self, rng: np.random.Generator) -> Floats:
        return self.sample(rng.choice(len(self.weights), p=self.weights), rng)


def fit_mixture(points: Floats, labels: Ints) -> Mixture:
    """EM, from a first guess at each point's component."""
    if len(points) == 1:  # which scikit-learn refuses
        return Mixture(np.ones(1), points, NARROWEST**2 * np.eye(2)[None], 0)
    groups = [points[labels == label] for label in np.unique(labels)]
    fitted = GaussianMixture(
        len(groups),
        reg_covar=NARROWEST**2,
        max_iter=1000,
        init_params="random",  # the cheapest, and older versions run it even though all is given
        random_state=0,
        weights_init=[len(group) / len(points) for group in groups],
        means_init=[group.mean(axis=0) for group in groups],
        precisions_init=np.linalg.inv([np.cov(group.T, bias=True) + NARROWEST**2 * np.eye(2) for group in groups]),
    ).fit(points)
    return Mixture(fitted.weights_, fitted.means_, fitted.covariances_, fitted.n_iter_)


def warm_labels(points: Floats, previous: Mixture | None, most: int = COMPONENTS) -> Ints:
    """Each point's nearest mean of the previous mixture (section 3.5). Points far from all start new components."""
    means = points[:1] if previous is None else previous.means
    means = means[np.unique(cdist(points, means).argmin(axis=1))]
    while (gaps := cdist(points, means).min(axis=1)).max() > APART:
        if len(means) >= most:  # the two closest make room, if they are closer than the newcomer is to any
            between = cdist(means, means) + np.diag(np.full(len(means), np.inf))
            if 2 * between.min() >= gaps.max():
                break
            means = np.delete(means, between.argmin() // len(means), axis=0)
        means = np.vstack([means, points[gaps.argmax()]])
    return cdist(points, means).argmin(axis=1)


def mixtures_over_time(
    arrivals: list[Floats],
    form: str = "local",
    recent: int = RECENT,
    most: int = COMPONENTS,
    progress: Progress = silent,
) -> list[tuple[Mixture, slice]]:
    """After each batch of entry points: the mixture, and which of all the points it was fitted to (section 3.6).

    The local and accumulative forms use no later batch. The global one is a single fit to everything.
    """
    if form not in FORMS:
        raise PasserbyError(f"There is no form of the entries called {form!r}: choose from {', '.join(FORMS)}")
    points, found, mixture = np.concatenate(arrivals), [], None
    if form == "global":
        return [(fit_mixture(points, warm_labels(points, None, most)), slice(0, len(points)))] * len(arrivals)
    for batch, end in zip(arrivals, np.cumsum([len(batch) for batch in arrivals]).tolist(), strict=True):
        progress(end / len(points), "Finding entries")
        used = slice(max(0, end - max(recent, len(batch))) if form == "local" else 0, end)
        mixture = fit_mixture(points[used], warm_labels(points[used], mixture, most))
        found.append((mixture, used))
    return found
