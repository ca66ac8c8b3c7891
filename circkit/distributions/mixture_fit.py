"""Fitting a mixture of von Mises densities, and choosing how many it needs."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import (
    MAX_KAPPA,
    Angles,
    UnitLike,
    as_angles,
    as_count,
    as_kappa,
    choose,
    from_radians,
    frozen,
    warn,
)
from ..angles.types import Data, Groups, Resolution, Seed
from ..rows import rows_of
from .base import Estimate
from .combined import Mixture, Product
from .em import EM, at_random, condensed, features, with_one_more
from .vonmises import ALL_ALIKE, VonMises

_MOST_COMPONENTS = 20
_FEWEST_ROWS = 3  # on fewer, a component is chance rather than a cluster
_RANDOM_STARTS = 10


class VonMisesMixture(Mixture, Estimate):
    """A fitted mixture, as made by `fit_mixture`. The heaviest component comes first.

    Attributes
    ----------
    data : Angles
        The sample.
    weights : ndarray, shape (M,)
        The components' shares.
    means, kappas : ndarray, shape (M,) on the circle and (M, d) on the torus
        Their mean directions, in the data's unit, and their concentrations.
    log_likelihood : float
        Of the densities per radian, so that it does not depend on the unit.
    criterion : str
        "aic" or "bic".
    counts, scores : ndarray
        The numbers of components that were compared, and the criterion of each.

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.distributions.fit_mixture([1, 2, 3, 91, 92, 93, 94], unit="degrees")
    >>> fit.means.round(1).tolist()
    [92.5, 2.0]
    """

    def __init__(
        self,
        data: Angles,
        parameters: tuple[np.ndarray, np.ndarray, np.ndarray],
        log_likelihood: float,
        criterion: str,
        scores: dict[int, float],
    ) -> None:
        order = np.argsort(-parameters[0].round(9), kind="stable")
        shares, means, kappas = (each[order] for each in parameters)
        self.means = frozen(from_radians(means, data.units))
        self.kappas = frozen(kappas.reshape(self.means.shape))
        factors = [
            [VonMises(m, k, unit=u) for m, k, u in zip(mu, kappa, data.units, strict=True)]
            for mu, kappa in zip(self.means.reshape(kappas.shape), kappas, strict=True)
        ]
        super().__init__([f[0] if len(f) == 1 else Product(*f) for f in factors], shares)
        self.data, self.log_likelihood, self.criterion = data, log_likelihood, criterion
        self.counts = frozen(np.array(list(scores)))
        self.scores = frozen(np.array(list(scores.values())))

    def memberships(self, x: ArrayLike) -> np.ndarray:
        """The probability that each point came from each component, along a last axis."""
        logs = np.stack([f.logpdf(x) for f in self.components], -1) + np.log(self.weights)
        return np.exp(logs - np.logaddexp.reduce(logs, -1, keepdims=True))


def fit_mixture(
    data: Data,
    components: int | Iterable[int] | None = None,
    *,
    criterion: str = "bic",
    shared_kappa: bool = False,
    max_kappa: ArrayLike | None = None,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    rng: Seed = None,
    quiet: bool = False,
) -> VonMisesMixture:
    """Fit a mixture of von Mises densities by maximum likelihood, with the EM algorithm.

    On the torus each component is a product, with a mean and a κ on each axis.

    Components are added one at a time, each from several starts, so the result is the
    best local maximum found. There is no global one: a component that shrinks onto a
    single value has infinite likelihood. Such fits are passed over, as are those with a
    component of fewer than three rows.

    Parameters
    ----------
    data : Angles or array_like, shape (n,) or (n, d)
        The sample.
    components : int or iterable of int, optional
        How many, or the numbers to choose among. By default 1 to 5 are tried, and more,
        up to 20, until two in a row bring no improvement.
    criterion : {"bic", "aic"}
        What chooses the number: -2 log-likelihood, plus log n or 2 for each parameter.
    shared_kappa : bool
        Whether all components have the same concentration.
    max_kappa : float, or one per axis, optional
        A limit on the concentrations. By default it is the one that any rounding sets.
    unit, weights, counts, groups, resolution : optional
        As for `Angles`. The likelihood counts ``effective_n`` observations.
    rng : int or numpy.random.Generator, optional
        Adds ten random starts for each number of components. Without it nothing is
        random, and rotating the data rotates the fit.
    quiet : bool
        Give no warning about what the rows are.

    Examples
    --------
    >>> import circkit as ck
    >>> angles = ck.distributions.benchmark("M11").sample(500, rng=1)  # three modes
    >>> len(ck.distributions.fit_mixture(angles).components)
    3
    """
    angles = as_angles(
        data, unit, weights, counts=counts, groups=groups, resolution=resolution
    )
    rows = rows_of(angles)
    rows.announce(quiet)
    n, d = rows.effective_n, angles.dimension
    price = choose(criterion, {"bic": math.log(n), "aic": 2.0}, "criterion")
    wanted = _as_counts(components)
    points, shares = angles.empirical.points, np.array(angles.empirical.weights)
    limit = np.minimum(rows.ceiling(), MAX_KAPPA) if max_kappa is None else max_kappa
    sample = EM(features(points), shares, as_kappa(limit, d), bool(shared_kappa))
    generator = None if rng is None else np.random.default_rng(rng)

    fits, scores = {}, {}
    for totals, height in _growing_fits(sample, points, n, max(wanted), generator):
        count = len(totals)
        if count in wanted and height > -np.inf:
            free = count - 1 + count * d + (1 if shared_kappa else count) * d
            fits[count], scores[count] = (totals, height), price * free - 2 * n * height
        if components is None and count >= max(5, min(scores, key=scores.__getitem__) + 2):
            break
    if not scores:
        raise ValueError(
            f"These {len(angles)} angles do not support {min(wanted)} components: in every "
            f"fit, one shrinks onto a single value or under {_FEWEST_ROWS} rows. Ask for "
            "fewer components; for tied values, set max_kappa."
        )
    best = min(scores, key=scores.__getitem__)
    if components is None and best == _MOST_COMPONENTS:
        warn(
            f"The mixture was still improving at {best} components. To look further, "
            "give components=range(1, 41)."
        )
    totals, height = fits[best]
    name = criterion.strip().lower()
    return VonMisesMixture(angles, sample.parameters(totals), n * height, name, scores)


def _as_counts(components: Any) -> list[int]:
    if components is None:
        components = range(1, _MOST_COMPONENTS + 1)
    several = isinstance(components, Iterable) and not isinstance(components, str)
    counts = [as_count(m, "components") for m in (components if several else [components])]
    if not counts:
        raise ValueError("components is empty. Give a number, or some as in range(1, 6).")
    return counts


def _growing_fits(
    sample: EM, points: np.ndarray, n: float, most: int, rng: np.random.Generator | None
) -> Iterator[tuple[np.ndarray, float]]:
    """The totals and mean log-likelihood with 1, 2, … components; -inf if none is sound."""

    def sound(totals: np.ndarray) -> bool:
        shares, _, kappas = sample.parameters(totals)
        enough = len(totals) == 1 or shares.min() * n >= _FEWEST_ROWS - 0.5
        return bool(enough and kappas.max() < MAX_KAPPA)

    totals = (sample.features @ sample.shares)[np.newaxis]
    if not sound(totals):
        raise ValueError(ALL_ALIKE)
    yield totals, float(sample.step(totals[np.newaxis])[1][0])

    # Search on a short summary of the sample, and finish on the sample itself.
    summary = condensed(sample, points, 300 if points.shape[1] == 1 else 2000)
    finishing = 0 if len(summary.shares) == len(points) else 30_000 // len(points)
    tolerance = 1e-3 / min(n, 1e4)
    for count in range(2, min(most, int(n / _FEWEST_ROWS + 1e-9)) + 1):
        starts = with_one_more(summary, totals)
        if rng is not None:
            starts = np.vstack([starts, at_random(summary, count, _RANDOM_STARTS, rng)])
        climbed, heights = summary.climb(starts, rounds=5)
        totals, height = starts[0], -np.inf
        for start in filter(sound, climbed[np.argsort(-heights.round(10), kind="stable")]):
            top, _ = summary.climb(start[np.newaxis], 100, tolerance)
            top, (reached,) = sample.climb(top, finishing, tolerance)
            if sound(top[0]):
                totals, height = top[0], float(reached)
                break
        yield totals, height
