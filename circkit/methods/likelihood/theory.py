"""The asymptotic bias and variance of local likelihood, for any degree p.

For a large κ the fit acts like a kernel estimate with the *equivalent kernel*

    K*(z) = φ(z) Σ_{|α| ≤ p} He_α(0) He_α(z) / α!,    z = √κ sin u,

where φ is the normal density and He are the Hermite polynomials. It is φ itself for
p = 0 and 1, and φ(z)(3 - z²)/2 for p = 2 and 3. The bias is K*'s average of what the
polynomial leaves over of log f, and the variance is f ∫K*² / n.
"""

import itertools
import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ...angles import as_count, to_radians
from ...distributions import Density, numerical
from ...fourier import Series, frequencies, grid_axes, grid_points
from ...fourier.sine_moments import Power, powers
from ...risk.problem import PointwiseRisk, Problem, Risk, as_size, one_row


def likelihood_amse(
    truth: Density,
    x: ArrayLike,
    n: float,
    kappa: ArrayLike,
    *,
    degree: int = 2,
    normalize: bool = False,
) -> PointwiseRisk:
    """The leading terms of the bias and variance of the exact local likelihood fit at `x`.

    On the circle, with g = log f, the bias is f times

    - (g″ + g′²)/(2κ) for degree 0, and g″/(2κ) for degree 1;
    - -(g⁗ + 4g′g‴ + 4g″ + 4g′²)/(8κ²) for degree 2.

    The variance is f √κ/(2√π n) for degrees 0 and 1, and 27/16 of that for 2 and 3.

    Parameters
    ----------
    truth, x, n, kappa
        As for `mse`. The truth must be smooth and have no zeros, and κ be above 0.
    degree : int
        The degree of the polynomial. "p1_closed" and "l0" share the terms of degree 1.
    normalize : bool
        Whether the estimate is divided by its integral, which shifts the relative bias.

    Notes
    -----
    Theorem 1 of Di Marzio, Fensore, Panzera and Taylor (2018), corrected. Their bias for
    degree 2 has the wrong sign and lacks a term, and their variance ignores the degree.

    Examples
    --------
    >>> import circkit as ck
    >>> truth = ck.VonMises(0, 5)
    >>> [round(ck.likelihood_amse(truth, 0, 500, 20, degree=p).bias, 3) for p in (0, 2)]
    [-0.108, 0.004]
    """
    leading, size = _Leading(truth, degree, normalize), as_size(n)
    rows = one_row(leading.rows(kappa)[0])[np.newaxis]
    points, shape = to_radians(x, truth.units)
    f = truth.pdf_radians(points) * truth.scale
    bias = f * (leading.sizes(rows) @ [term.at(points) for term in leading.terms])[0]
    variance = f * truth.scale * leading.roughness(rows) / size
    return PointwiseRisk(*(part.reshape(shape) for part in (f + bias, bias, variance)))


def likelihood_amise(
    truth: Density,
    n: ArrayLike,
    kappa: ArrayLike,
    *,
    degree: int = 2,
    normalize: bool = False,
) -> Risk:
    """The integral of `likelihood_amse`. As in `amise`, an array of κ gives whole curves.

    Examples
    --------
    >>> import circkit as ck
    >>> truth = ck.VonMises(0, 5)
    >>> p0, p2 = (ck.likelihood_amise(truth, 500, 20, degree=p) for p in (0, 2))
    >>> round(p2.variance / p0.variance, 4), p2.bias2 < p0.bias2 / 100
    (1.6875, True)
    """
    leading = _Leading(truth, degree, normalize)
    rows, shape = leading.rows(kappa)
    grid = (2 * np.add(truth.terms(1e-8), leading.terms[0].orders) + 2).tolist()
    f = truth.pdf_on_axes(grid_axes(grid))
    biases = np.array([(f * term.on_grid(grid)).ravel() for term in leading.terms])
    products = biases @ biases.T * (2 * np.pi) ** truth.dimension / f.size
    sizes = leading.sizes(rows)
    bias2 = truth.scale * np.sum(sizes @ products * sizes, axis=1).reshape(shape)
    variance = truth.scale * leading.roughness(rows).reshape(shape) / as_size(n, shape)
    return Risk(bias2 + 0 * variance, variance, np.array(kappa, float), asymptotic=True)


class _Leading:
    """The relative bias, as Σ_α terms[α](x) / κ^α over the α of one total."""

    def __init__(self, truth: Density, degree: int, normalize: bool) -> None:
        self.problem = Problem.checked(truth, "vonmises", 0)
        self.degree = as_count(degree, "The degree", least=0)
        total = self.degree // 2 + 1
        self.halves = [p for p in powers(truth.dimension, total) if sum(p) == total]
        g = _log_series(truth)
        self.terms = [self._term(g, half) for half in self.halves]
        if normalize:
            self.terms = [_less_its_mean(term, truth) for term in self.terms]

    def rows(self, kappa: ArrayLike) -> tuple[np.ndarray, tuple[int, ...]]:
        rows, shape = self.problem.rows(kappa)
        if not rows.all():
            raise ValueError(
                "The asymptotic bias is infinite at kappa = 0. Use a larger one."
            )
        return rows, shape

    def sizes(self, rows: np.ndarray) -> np.ndarray:
        """1/κ^α, with a column for each term."""
        return np.prod(rows[:, np.newaxis] ** -np.array(self.halves, float), axis=2)

    def roughness(self, rows: np.ndarray) -> np.ndarray:
        """∫ K*² du."""
        normal = np.prod(np.sqrt(rows / (4 * np.pi)), axis=1)
        return normal * _variance_factor(rows.shape[1], self.degree)

    def _term(self, g: Series, half: Power) -> Series:
        power, axes = 2 * np.array(half), np.eye(len(half), dtype=int)
        grid = [4 * order + 1 for order in g.orders]  # holds a product of two series
        left_over = _sine_coefficient(g, power).on_grid(grid)
        if self.degree % 2 == 0:
            # The odd power below would average to 0, were the density not sloping.
            for step in axes[power > 0]:
                slope = _sine_coefficient(g, step).on_grid(grid)
                odd = _sine_coefficient(g, power - step).on_grid(grid)
                left_over += slope * odd / (2 if self.degree == 0 else 1)
        moment = (-1) ** (sum(half) + 1) * math.prod(map(_odd_factorial, half))  # ∫ K* z^α
        return Series.from_grid(moment * left_over)


def _log_series(truth: Density) -> Series:
    """The series of g = log f, which keeps its accuracy where f is tiny."""
    d, tolerance = truth.dimension, 1e-13

    def g(axes: Sequence[np.ndarray]) -> np.ndarray:
        values = truth.logpdf_radians(grid_points(axes))
        if not np.isfinite(values).all():
            raise ValueError(
                "Local likelihood models log f, so its asymptotics need a density that is "
                "positive everywhere. Mix this one with a little of ck.Uniform()."
            )
        return values.reshape([len(axis) for axis in axes])

    size = (1 + np.abs(g(grid_axes([4] * d))).max()) * (2 * np.pi) ** d
    series = numerical.converged_series(lambda axes: g(axes) / size, d)
    if max(numerical.significant_orders(series, 1e-10)) >= 0.9 * max(series.orders):
        raise ValueError(
            "The log of this density is not smooth enough for these asymptotics: it has a "
            "corner, a jump or a zero. Simulate the risk instead."
        )
    kept = series.resized(numerical.significant_orders(series, tolerance))
    return Series(kept.coefficients * size)


def _sine_coefficient(g: Series, power: np.ndarray) -> Series:
    """As a function of x, the coefficient of Π sin(u_s)^α_s in g(x + u)."""
    factors = []
    for order, p in zip(g.orders, power.tolist(), strict=True):
        # The Taylor coefficients of exp(-ij arcsin s) follow from those two places before.
        j = frequencies(order)
        steps = [(k * k - j * j) / ((k + 1) * (k + 2)) for k in range(p % 2, p, 2)]
        factors.append(math.prod(steps, start=(-1j * j) ** (p % 2)))
    return g.filtered(factors)


def _less_its_mean(term: Series, truth: Density) -> Series:
    """Normalising divides by 1 + ∫ f × relative bias."""
    coefficients = term.coefficients.copy()
    mean = np.vdot(truth.moments(term.orders).coefficients, coefficients)
    coefficients[term.orders] -= mean
    return Series(coefficients)


@cache
def _variance_factor(dimension: int, degree: int) -> float:
    """∫ K*² over ∫ φ²: 1, 1, 27/16, 27/16, … on the circle."""
    pairs = itertools.product(powers(dimension, degree // 2), repeat=2)
    return sum(
        math.prod(
            _odd_factorial(a + b) / (4 ** (a + b) * math.factorial(a) * math.factorial(b))
            for a, b in zip(first, second, strict=True)
        )
        for first, second in pairs
    )


def _odd_factorial(k: int) -> int:
    """1 · 3 ⋯ (2k - 1), which is E z^2k for a standard normal z."""
    return math.prod(range(1, 2 * k, 2))
