"""A Bernstein polynomial density: f(θ) = Σ_j w_j β(y | j, k - j + 1) / 2π.

The circle is cut at an origin and unrolled, so that y runs from 0 to 1. The j-th beta
density stands for the j-th of k equal bins, ((j - 1)/k, j/k].
"""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, logsumexp

from ...angles import (
    Unit,
    UnitLike,
    as_count,
    as_numbers,
    as_orders,
    as_units,
    frozen,
    warn,
)
from ...distributions.base import Density
from ...distributions.family import as_parameter, describe
from ...fourier import Empirical, Series, chebyshev
from ...kernels import quadrature

#: The highest order. Far from the origin, its bumps are still 5.7° wide.
MAX_ORDER = 1000
#: A point this share of a turn past a bin's edge is on the edge, but for rounding error.
EDGE = 1e-12


def as_order(order: Any) -> int:
    """Check the order of a Bernstein polynomial."""
    count = as_count(order, "The order")
    if count > MAX_ORDER:
        raise ValueError(
            f"The order can be at most {MAX_ORDER}, got {count}. For peaks that narrow, "
            "use ck.kde."
        )
    return count


def bernstein_basis(order: int, y: ArrayLike) -> np.ndarray:
    """The `order` beta densities of the Bernstein basis, one in each row.

    Parameters
    ----------
    order : int
        k, the number of densities.
    y : array_like
        The points, as shares of a turn from the origin: from 0 to 1.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.distributions.bernstein_basis(3, [0, 0.5]).round(2).tolist()
    [[3.0, 0.75], [0.0, 1.5], [0.0, 0.75]]
    """
    points = as_numbers(y, "y")
    if ((points < 0) | (points > 1)).any():
        raise ValueError(
            "y is a share of a turn, from 0 to 1. Use (x - origin) / period % 1."
        )
    return np.exp(log_basis(as_order(order), points.ravel())).reshape(order, *points.shape)


def log_beta(order: int, index: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The log of the beta density with this index, counted from 0, at y."""
    factorials = gammaln(np.arange(order) + 1.0)
    constants = math.lgamma(order + 1) - factorials - factorials[::-1]
    with np.errstate(divide="ignore"):  # log 0 gets a finite stand-in, so 0 · log 0 = 0
        up, down = np.maximum(np.log(y), -1e300), np.maximum(np.log1p(-y), -1e300)
    return constants[index] + index * up + (order - 1 - index) * down


def log_basis(order: int, y: np.ndarray) -> np.ndarray:
    """The logs of all the beta densities, with shape (order, len(y))."""
    return log_beta(order, np.arange(order)[:, np.newaxis], y)


def on_nodes(order: int) -> np.ndarray:
    """The basis at enough Chebyshev nodes to interpolate it and integrate its squares."""
    return _kept_on_nodes(order) if order <= 200 else _on_nodes(order)


def _on_nodes(order: int) -> np.ndarray:
    # In φ every bump is a normal curve of variance 1/k, so √k nodes do, not k.
    cells = 8 * math.ceil(1.4 * math.sqrt(order) + 1)
    logs = log_basis(order, chebyshev.nodes(cells))
    return frozen(np.exp(np.maximum(logs, -200)))  # numbers that underflow are slow


_kept_on_nodes = cache(_on_nodes)


def with_ends_averaged(values: np.ndarray, axis: int = -1) -> np.ndarray:
    """Give the first and the last entry their mean, which closes the jump at the origin."""
    averaged = np.array(values, dtype=float)
    view = averaged.swapaxes(axis, 0)
    view[0] = view[-1] = (view[0] + view[-1]) / 2
    return averaged


def unrolled(angles: np.ndarray, origin: float) -> np.ndarray:
    """The y of angles from an origin, both in radians. The origin itself is at y = 0."""
    return (angles - origin) / (2 * np.pi) % 1


def gauss_rule(waves: float) -> tuple[np.ndarray, np.ndarray]:
    """Points and weights on [0, 1] that integrate this many waves to rounding error."""
    y, both_sides = quadrature.gauss(np.linspace(0, 1, int(waves / 2.5) + 5))
    return y, both_sides / 2


_MOST_TERMS = 4096  # the corner at the origin makes the moments fall only as 1/p²
_BLOCK = 1 << 18  # values of the basis at a time


class BernsteinPolynomial(Density):
    """A mixture of k beta densities, wound once around the circle from an origin.

    It is continuous if the first and the last weight are equal, though it then still
    has a corner at the origin.

    Parameters
    ----------
    weights : array_like, shape (k,)
        Relative weights, at least 0. They are scaled to sum to 1.
    origin : float
        Where the circle is cut, in `unit`.
    unit : str or Unit, optional
        Radians if not given.

    Attributes
    ----------
    order : int
        k, the number of weights. The polynomial's degree is k - 1.

    Examples
    --------
    >>> import circkit as ck
    >>> day = ck.distributions.BernsteinPolynomial([0, 1, 0], origin=3, unit="hours")
    >>> round(day.mean(), 6), round(day.pdf(15), 4)
    (15.0, 0.0625)
    """

    def __init__(
        self, weights: ArrayLike, origin: float = 0.0, *, unit: UnitLike | None = None
    ) -> None:
        self.units = as_units(unit, 1)
        values = as_numbers(weights, "the weights")
        if values.ndim != 1 or values.min(initial=0) < 0 or not values.any():
            raise ValueError(
                "The weights must be a flat list of numbers, none negative and not all 0. "
                "Give each bin's share."
            )
        self.order = as_order(len(values))
        self.weights = frozen(values / values.sum())
        self.origin = as_origin(origin, self.unit)
        self._origin = self.origin * self.scale

    def __repr__(self) -> str:
        return describe(self, f"order={self.order}", f"origin={self.origin:.4g}")

    @property
    def jump(self) -> float:
        """The density just after the origin, less the density just before it."""
        return float(self.order * (self.weights[0] - self.weights[-1]) / self.unit.period)

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return self._polynomial(unrolled(points[:, 0], self._origin)) / (2 * np.pi)

    def logpdf_radians(self, points: np.ndarray) -> np.ndarray:
        y, used = unrolled(points[:, 0], self._origin), np.flatnonzero(self.weights)
        index, log_weights = used[:, np.newaxis], np.log(self.weights[used, np.newaxis])
        blocks = np.array_split(y, 1 + len(y) * len(used) // _BLOCK)
        terms = (log_weights + log_beta(self.order, index, block) for block in blocks)
        logs = np.concatenate([logsumexp(each, axis=0) for each in terms])
        return np.where(logs < -1e299, -np.inf, logs) - math.log(2 * np.pi)

    def cdf_radians(self, angles: np.ndarray) -> np.ndarray:
        turns, y = np.divmod((np.append(0.0, angles) - self._origin) / (2 * np.pi), 1)
        # The integral is the polynomial of the next order, with the weights added up.
        totals = np.append(0.0, np.cumsum(self.weights)) / (self.order + 1)
        integrals = turns + chebyshev.evaluate(totals @ on_nodes(self.order + 1), y)
        return integrals[1:] - integrals[0]

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        j = 1 + rng.choice(self.order, n, p=self.weights)
        y = rng.beta(j, self.order - j + 1)
        return (self._origin + 2 * np.pi * y[:, np.newaxis]) % (2 * np.pi)

    def moments(self, orders: Sequence[int]) -> Series:
        """The moments, by Gauss quadrature.

        The paper's closed form, (2.12) to (2.17), is an alternating sum that loses every
        digit by order 26.
        """
        y, weights = gauss_rule(orders[0] + self.order / 3)
        angles = (self._origin + 2 * np.pi * y) % (2 * np.pi)
        return Empirical(angles, weights * self._polynomial(y)).moments(orders)

    def terms(self, tolerance: float = 1e-13) -> tuple[int, ...]:
        return (_MOST_TERMS if np.ptp(self.weights) > 1e-15 else 0,)

    def detail(self) -> tuple[int, ...]:
        return (self.order,)  # the bumps beside the origin are 1/k of a turn wide

    def roughness(self, derivative: Sequence[int] | int = 0) -> float:
        (r,) = as_orders(derivative, 1)
        k, weights = self.order, self.weights
        for _ in range(r):
            if abs(weights[0] - weights[-1]) > 1e-12 * np.abs(weights).max():
                return math.inf  # the derivative of a jump
            if k == 1:
                return 0.0
            k, weights = k - 1, k * np.diff(weights) / (2 * np.pi)
        values = weights @ on_nodes(k)
        return float(chebyshev.integration_weights(len(values) - 1) @ values**2 / 2 / np.pi)

    def _polynomial(self, y: np.ndarray) -> np.ndarray:
        """Σ_j w_j β_j(y)."""
        if len(y) * self.order > 50_000:
            return np.maximum(chebyshev.evaluate(self._on_nodes, y), 0.0)
        return self.weights @ np.exp(log_basis(self.order, y))

    @cached_property
    def _on_nodes(self) -> np.ndarray:
        return self.weights @ on_nodes(self.order)


def as_origin(origin: Any, unit: Unit) -> float:
    """Check an origin, and bring it into the unit's period."""
    if isinstance(origin, str) or np.ndim(origin):
        raise TypeError(
            f"The origin must be one angle in {unit}, such as 0; got {origin!r}."
        )
    angle = as_parameter(origin, "the origin")
    if abs(angle) > 2 * unit.turn:
        warn(f"origin = {angle:g} is read in {unit}, and was wrapped. Check its unit.")
    return float(unit.wrap(angle))
