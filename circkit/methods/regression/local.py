"""Local polynomial regression: at each x, fit Σ β_t sin^t(θ - x) to the data near x."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ...angles import Angles, as_kappa, as_level, as_numbers, frozen, warn
from ...angles.types import Floats, Orders, Values
from ...distributions.base import shaped
from ...fourier import wrap
from ...plottable import Pictured
from ...risk import PointwiseRisk
from .estimate import Estimator
from .line import Line
from .theory import Function, values_of
from .variance import Truth


class LocalRegression(Estimator, Pictured):
    """A fitted regression curve, as made by `local_regression`.

    Attributes
    ----------
    x : Angles, Line or Cylinder
        The predictor, in the rows that were used.
    y : ndarray or Angles
        The response in those rows.
    kappa : float or ndarray
        The kernel's concentration on the angles; `kappas` has an entry for every axis.
    degree : int
        The degree of the local polynomial.
    kernel : Kernel
        The shape of the weights around a circular predictor.
    selection : Selection or None
        How κ was chosen; None if it was given.

    Examples
    --------
    >>> import circkit as ck
    >>> wind = ck.Angles([340, 20, 30], "compass")
    >>> round(ck.local_regression([6, 6, 6], wind, 5, degree=0, unit="hours").predict(6), 4)
    10.3217
    """

    def __repr__(self) -> str:
        kernel = "gaussian" if isinstance(self.x, Line) else self.kernel.name
        facts = f"{self._smoothing}, degree={self.degree}, {kernel}"
        facts += "" if self.family == "gaussian" else f", {self.family}"
        return f"LocalRegression({self.x!r}, {facts})"

    @property
    def family(self) -> str:
        """The law of the response."""
        return "gaussian"

    @cached_property
    def residuals(self) -> np.ndarray:
        """Y minus the fit, in each row that was used; the shorter arc for an angle."""
        fitted = self.predict_radians(self.pairs.points)[0]
        if isinstance(self.y, Angles):
            return frozen(wrap(self.y.radians - fitted) / self.y.unit.scale)
        return frozen(self.y - fitted)

    def with_kappa(self, kappa: ArrayLike) -> "LocalRegression":
        """The same fit at another κ. It reuses the sums over the data, so it is quick."""
        if self._lines and self.dimension > 1:  # the bandwidth stays
            (s,) = self._lines
            kappa = np.insert(as_kappa(kappa, self.dimension - 1), s, self.kappas[s])
        return self._at(kappa)

    def _at(self, kappa: ArrayLike) -> "LocalRegression":
        return LocalRegression(
            self.pairs, kappa, self.degree, self.kernel, None, self.quiet
        )

    @overload
    def predict(self, x: float) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def predict(self, x: ArrayLike) -> Floats: ...
    def predict(self, x: ArrayLike) -> Values:
        """The estimated mean response at `x`; for a circular one, its mean direction."""
        return self.derivative(x, 0)

    def derivative(self, x: ArrayLike, order: Orders = 1) -> Values:
        """The derivative of the regression function, read off the local polynomial.

        It is per unit of x. On the torus give an order for each axis, such as (1, 0). An
        order above the fit's degree is read off a polynomial of that higher degree.
        """
        value, _, reduced = self.curve(x, derivative=order)
        _report(np.ravel(reduced))
        return value

    def interval(
        self,
        x: ArrayLike,
        level: float = 0.95,
        *,
        derivative: Orders = 0,
        corrected: bool = True,
    ) -> tuple[Values, Values]:
        """A pointwise confidence interval (low, high) for the regression function.

        The variance of y may change with x. Rows that depend on each other, as stated or
        found, are allowed for. In a gap the interval widens to the spread of y itself.

        Parameters
        ----------
        x : array_like
            Where.
        level : float
            The probability of covering the truth at each single point.
        derivative : int, or one per axis
            The order of the derivative to cover instead.
        corrected : bool
            Whether to allow for smoothing bias, by centring on a fit of higher degree
            and stretching, if need be, to hold `predict`. If False, the interval covers
            the smoothed curve, and the truth less often.

        Notes
        -----
        For a circular response the ends are not wrapped: low ≤ `predict` ≤ high. Where
        the direction is not determined they are a whole period apart.
        """
        if self.selection is None:
            self.pairs.rows.announce(self.quiet)
        _, (low, high), _ = self.curve(x, as_level(level), derivative, corrected)
        return low, high

    def curve(
        self,
        x: ArrayLike,
        level: float | None = None,
        derivative: Orders = 0,
        corrected: bool = True,
    ) -> tuple[Any, list[Any], Any]:
        """`predict`, the ends of `interval` if there is a `level`, and a mask of gaps.

        The mask is True where the fit fell back to a lower degree or, given a `level`,
        where no row is near. There are no warnings.
        """
        orders, (points, shape) = self._orders(derivative), self.pairs.place(x)
        fitted, reduced = self.predict_radians(points, orders)
        centre, ends = self._in_units(fitted, orders), []
        if level is not None:
            below, above, gaps = self._offsets(
                points, fitted, as_level(level), orders, corrected
            )
            reach, reduced = (np.minimum(below, 0), np.maximum(above, 0)), reduced | gaps
            ends = [shaped(centre + self._scale(orders) * each, shape) for each in reach]
        return shaped(centre, shape), ends, shaped(reduced, shape)

    def _offsets(
        self,
        points: np.ndarray,
        fitted: np.ndarray,
        level: float,
        orders: Orders,
        corrected: bool,
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """From the fit to each end of the interval; and the gaps."""
        estimate = self.estimate_radians(points, orders, corrected=corrected)
        quantile = stdtrit(estimate.freedom, (1 + level) / 2)
        half, shift = quantile * estimate.standard_error, estimate.value - fitted
        if self.pairs.circular and not np.any(orders):
            # The angle under which the mean vector's error is seen from the origin.
            half = np.where(half < 1, np.arcsin(np.minimum(half, 1)), np.pi)
            shift = np.where(half < np.pi, wrap(shift), 0.0)
        return shift - half, shift + half, estimate.gaps

    def equivalent_kernel(self, x: ArrayLike, derivative: Orders = 0) -> Floats:
        """The weights l, along a last axis of length n, for which the fit at x is l·y."""
        orders = self._orders(derivative)
        points, shape = self.pairs.place(x)
        weights = self.weights_radians(points, orders) * self._per_unit(orders)
        return weights.reshape(*shape, len(self.pairs))

    def local_polynomial(self, at: ArrayLike, x: ArrayLike) -> Values:
        """The polynomial that was fitted around the one point `at`, evaluated at `x`.

        In a gap it has the lower degree that was used there.
        """
        centre, (points, shape) = self.pairs.place(at)[0], self.pairs.place(x)
        if len(centre) != 1:
            raise ValueError(f"`at` must be one point, but there are {len(centre)}.")
        return shaped(self._in_units(self._polynomial(centre, points), (0,)), shape)

    def _polynomial(self, centre: np.ndarray, points: np.ndarray) -> np.ndarray:
        smoother = self.smoother()
        beta = smoother.coefficients(centre)[0]
        return self._response(
            beta[..., 0] @ smoother.basis.terms(list((points - centre).T))
        )

    def effective_size(self, x: ArrayLike) -> Values:
        """Σ K(x - θ_i) / K(0): about how many rows the fit at `x` rests on."""
        points, shape = self.pairs.place(x)
        return shaped(self.smoother().effective_size(points), shape)

    def mse(
        self, truth: Function, x: ArrayLike, *, sigma: float | Function
    ) -> PointwiseRisk:
        """The exact bias and variance at `x`, given this fit's predictors and κ.

        The fit is Σ l_i y_i, so its mean is Σ l_i m(θ_i), and its variance under
        independent noise is Σ l_i² σ(θ_i)². The observed y plays no part.

        Parameters
        ----------
        truth : callable
            The regression function m, for an array of points in the predictor's unit.
        x : array_like
            Where.
        sigma : float or callable
            The standard deviation of the noise.

        Returns
        -------
        PointwiseRisk
            With ``mean``, ``bias``, ``bias2``, ``variance`` and ``total``.

        Examples
        --------
        >>> import circkit as ck
        >>> theta = np.arange(500) * (2 * np.pi / 500)
        >>> ck.local_regression(theta, np.zeros(500), 20).mse(np.cos, 0, sigma=0.5)
        PointwiseRisk(mean=0.9747, bias=-0.02533, variance=0.003925, total=0.004567)
        """
        if self.pairs.circular:
            raise ValueError(
                "The direction of a circular response is not linear in y, so it has no "
                "exact risk. Fit its sine or cosine as an ordinary response."
            )
        (points, shape), smoother = self.pairs.place(x), self.smoother()
        rows = self.x.values.reshape(len(self.x), -1)
        means, deviations = values_of(truth, rows, "truth"), values_of(sigma, rows, "sigma")
        known = Truth(self.pairs, means[np.newaxis].copy(), deviations**2)
        mean, variance, reduced = known.moments(smoother, points)
        _report(reduced)
        target = values_of(truth, as_numbers(x, "x").reshape(points.shape), "truth")
        parts = mean[0], mean[0] - target, variance
        return PointwiseRisk(*(part.reshape(shape) for part in parts))

    def _per_unit(self, orders: Sequence[int]) -> float:
        return math.prod(s**r for s, r in zip(self.pairs.scales, orders, strict=False))

    def _scale(self, orders: Sequence[int]) -> float:
        radians = self.y.unit.scale if isinstance(self.y, Angles) else 1.0
        return self._per_unit(orders) / radians

    def _in_units(self, value: np.ndarray, orders: Sequence[int]) -> np.ndarray:
        if isinstance(self.y, Angles) and not any(orders):
            return self.y.unit.from_radians(value)
        return value * self._scale(orders)


def _report(reduced: np.ndarray) -> None:
    if reduced.any():
        warn(
            f"At {reduced.sum()} of {len(reduced)} points the data are too sparse for this "
            "local polynomial (a gap), so a lower degree or a wider kernel was used "
            "there. A smaller kappa or degree may avoid this."
        )
