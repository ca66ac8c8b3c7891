"""Regression of yes/no, count and positive responses, by local likelihood.

The curve is the local maximum that `newton` finds. Near it the likelihood is a weighted
least-squares problem in the *working response* z = η + (y - μ) dη/dμ, so that κ and the
intervals come from the same code as for a normal response.
"""

from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ...angles.types import Orders
from ...kernels import Kernel
from ...tuning import Selection
from .estimate import Estimator
from .families import EDGE, Family
from .local import LocalRegression
from .newton import local_maxima
from .pairs import Pairs
from .smoother import Smoother
from .variance import noise_samples, propagate

_BORROWED = 10  # rows' worth of the overall dispersion, in the one at a point


class Response:
    """Pairs whose y is a mean per unit of exposure, with its law.

    Attributes
    ----------
    exposure : ndarray
        How many trials, or how much time, each row is worth under that law.
    trials : ndarray
        The same, times the row's relative weight.
    """

    def __init__(self, given: Pairs, family: Family) -> None:
        y, exposure = np.asarray(given.y), given.precision
        family.check(y, exposure)
        self.family, self.has_exposure = family, exposure is not None
        rates = y if exposure is None else y / exposure
        precision = exposure if family.counted else None
        self.pairs = Pairs(
            given.x, rates, given.angles, given.name, precision, given.is_table
        )
        # Amounts that are not whole numbers count as events of the smallest size seen.
        grain = min(y[y > 0].min(initial=1), 1) if family.counted else 1
        self.exposure = (np.ones(len(y)) if precision is None else precision) / max(
            grain, 1e-9
        )
        rows = given.angles.empirical
        self.trials = self.exposure * rows.weights * rows.size

    @property
    def events(self) -> float:
        """How many observations tell of the curve: for yes or no, about the rarer kind."""
        mean = np.asarray(self.pairs.centre)
        return max(float(self.trials.sum() * self.family.information(mean)), 1.0)

    def working(self, kernel: Kernel, kappas: np.ndarray) -> Pairs:
        """The least-squares problem that stands in for the likelihood, near a rough fit."""
        pairs, family = self.pairs, self.family
        windows = pairs.windows(kernel, kappas)
        local_mean = Smoother(pairs, windows, pairs.basis(0))
        mean = pairs.centre + pairs.spread * local_mean.at_rows()[0]
        if family.counted:  # half an event more keeps η finite where there are none
            total = self.trials.sum()
            near = local_mean.effective_size(pairs.points) * total / pairs.design.size
            overall = (pairs.centre * total + 0.5) / (total + 1)
            prior = 0.5 / family.slope(np.asarray(overall))
            mean = (near * mean.clip(0) + prior * overall) / (near + prior)
        eta = family.link(np.maximum(mean, np.min(pairs.y)))
        # One step of Fisher scoring takes out most of a local mean's bias.
        first = self._around(eta)
        line = Smoother(first, windows, pairs.basis(1)).at_rows()[0]
        return self._around(np.clip(first.centre + first.spread * line, eta - 1, eta + 1))

    def _around(self, eta: np.ndarray) -> Pairs:
        mean = self.family.mean(eta)
        z = eta + (self.pairs.y - mean) / self.family.slope(mean)
        return self.pairs.with_response(z, self.exposure * self.family.information(mean))


class LikelihoodRegression(LocalRegression):
    """A probability, a rate or a positive mean, as `local_regression` fits for a family.

    Everything is on the response's own scale, and per unit of exposure if there is one:
    `y`, `predict`, `interval`, `residuals` and the first `derivative`.

    Examples
    --------
    >>> import circkit as ck
    >>> hour, seen = [0, 4, 8, 12, 16, 20], [9, 4, 0, 0, 1, 6]
    >>> fit = ck.local_regression(hour, seen, 2, family="poisson", unit="hours")
    >>> fit.interval(10)[0] > 0
    True
    """

    def __init__(
        self,
        response: Response,
        kappa: ArrayLike,
        degree: int,
        kernel: Kernel,
        selection: Selection | None = None,
        quiet: bool = False,
    ) -> None:
        super().__init__(response.pairs, kappa, degree, kernel, selection, quiet)
        self.response = response

    @property
    def family(self) -> str:
        """The law of the response."""
        return self.response.family.name

    def _at(self, kappa: ArrayLike) -> "LikelihoodRegression":
        return LikelihoodRegression(
            self.response, kappa, self.degree, self.kernel, None, self.quiet
        )

    def predict_radians(
        self, points: np.ndarray, derivative: Orders = 0
    ) -> tuple[np.ndarray, np.ndarray]:
        orders, family = self._orders(derivative), self.response.family
        if sum(orders) > 1:
            raise ValueError(f"A {self.family} fit has only its first derivative here.")
        smoother = self.smoother(orders)
        beta = local_maxima(smoother, family, self.response.trials, points)
        value = family.mean(beta[0])
        if family.name != "binomial":  # across a gap, exp can run away
            value = np.minimum(value, max(2 * np.max(self.y), EDGE))
        if any(orders):
            value = family.slope(value) * (smoother.basis.contrast(orders) @ beta)
        return value, smoother.effective_size(points) < 0.01

    def _polynomial(self, centre: np.ndarray, points: np.ndarray) -> np.ndarray:
        smoother, family = self.smoother(), self.response.family
        beta = local_maxima(smoother, family, self.response.trials, centre)
        return family.mean(beta[:, 0] @ smoother.basis.terms(list((points - centre).T)))

    @cached_property
    def _working(self) -> Estimator:
        pairs = self.response.working(self.kernel, self.kappas)
        return Estimator(pairs, self.kappas, self.degree, self.kernel)

    def _offsets(
        self,
        points: np.ndarray,
        fitted: np.ndarray,
        level: float,
        orders: Orders,
        corrected: bool,
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        working, family = self._working, self.response.family
        eta = working.estimate_radians(points, orders, corrected=corrected)

        # The variance that the law itself implies, and 1/N for a mean of N observations.
        pairs, smoother = working.pairs, working.smoother(self._orders(orders), corrected)
        assert pairs.precision is not None
        squares = (pairs.spread * working.errors[0]) ** 2 * pairs.precision
        dispersion = pairs.angles.empirical.weights @ squares
        variances = np.array([1 / pairs.precision, 1 / self.response.exposure])
        contrast = smoother.basis.contrast(self._orders(orders))
        by_law, share = propagate(
            smoother, points, contrast, noise_samples(pairs, variances)
        )
        excess = (eta.standard_error**2 / (by_law + 1e-300)).clip(max=1e100)
        freedom = eta.freedom
        if self.pairs.groups is None:
            # The few residuals near a point are helped out by those of all the rows.
            near = self.smoother().effective_size(points)
            helped = (near * excess + _BORROWED * dispersion) / (near + _BORROWED)
            excess = np.where(eta.gaps, np.maximum(excess, helped), helped)
            freedom = np.clip(near + _BORROWED, 2, max(pairs.design.size - 2, 2))
        # Residuals can show more variance than the law's, but a lack of events never less.
        excess = np.maximum(excess, 1 if family.counted else dispersion)
        doubt = stdtrit(freedom, (1 + level) / 2) ** 2 * excess
        if np.any(orders):
            slope, half = (
                family.slope(self.predict_radians(points)[0]),
                np.sqrt(doubt * by_law),
            )
            low, high = slope * (eta.value - half), slope * (eta.value + half)
        else:
            low, high = family.bounds(family.mean(eta.value), doubt * share)
        return low - fitted, high - fitted, eta.gaps

    def equivalent_kernel(self, *args: Any, **options: Any) -> NoReturn:
        """Not available: the fit is not linear in y."""
        raise ValueError(
            f"A {self.family} fit is not a weighted sum of y, so it has no equivalent "
            "kernel and no exact risk. Leave out family= for those."
        )

    mse = equivalent_kernel
