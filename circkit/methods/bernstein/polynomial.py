"""A Bernstein polynomial density: f(θ) = Σ_j w_j β(y | j, k - j + 1) / 2π."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from ...angles import Unit, UnitLike, as_numbers, as_orders, as_units, frozen, warn
from ...distributions.base import Density
from ...distributions.family import as_parameter, describe
from ...fourier import Empirical, Series, chebyshev
from .basis import as_order, gauss_rule, log_basis, log_beta, on_nodes, unrolled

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


def as_origin(origin: float, unit: Unit) -> float:
    """Check an origin, and bring it into the unit's period."""
    if isinstance(origin, str) or np.ndim(origin):
        raise TypeError(
            f"The origin must be one angle in {unit}, such as 0; got {origin!r}."
        )
    angle = as_parameter(origin, "the origin")
    if abs(angle) > 2 * unit.turn:
        warn(f"origin = {angle:g} is read in {unit}, and was wrapped. Check its unit.")
    return float(unit.wrap(angle))
