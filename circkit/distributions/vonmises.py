"""The von Mises distribution, the circle's normal; its fit; and its form for two angles."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.special import i0e, i1e, ive, logsumexp

from ..angles import MAX_KAPPA, UnitLike, as_angles, as_kappa, as_numbers, as_units, frozen
from ..angles.types import Data
from ..fourier import Series, frequencies, grid_axes
from . import numerical
from .base import Density
from .family import Family, as_location, as_parameter, describe

_MOST_TERMS = 1000  # per axis, of a bivariate density's moments
ALL_ALIKE = (
    "The angles are all the same, or within 0.006° of it, so the likelihood grows without "
    "bound in kappa. A fit needs angles that differ."
)


class VonMises(Family):
    """f(θ) = exp(κ cos(θ - μ)) / (2π I_0(κ)).

    Parameters
    ----------
    mu : float
        The mean direction, in `unit`.
    kappa : float
        The concentration: 0 is uniform, and a large κ is a normal of variance 1/κ
        in radians. It does not depend on the unit.
    unit : str or Unit, optional
        The unit of `mu`, of the points and of samples; radians if not given.

    Examples
    --------
    >>> import circkit as ck
    >>> wind = ck.VonMises(270, 4, unit="compass")
    >>> round(wind.cdf(315) - wind.cdf(225), 3)
    0.858
    """

    parameters = ("mu", "kappa")

    def __init__(self, mu: float, kappa: float, *, unit: UnitLike | None = None) -> None:
        super().__init__(mu, unit)
        self.kappa = float(as_kappa(as_parameter(kappa, "kappa"))[0])

    @staticmethod
    def fit(
        data: Data,
        *,
        unit: UnitLike | None = None,
        weights: ArrayLike | None = None,
        counts: ArrayLike | None = None,
    ) -> "VonMises":
        """Fit by maximum likelihood: μ is the mean direction, and I_1(κ)/I_0(κ) = R̄.

        `data`, `unit`, `weights` and `counts` are as for `kde`.

        Examples
        --------
        >>> import circkit as ck
        >>> ck.VonMises.fit([350, 10, 30], unit="degrees")
        VonMises(mu=10, kappa=12.7, unit='degrees')
        """
        angles = as_angles(data, unit, weights, counts=counts)
        if angles.dimension > 1:
            raise ValueError(
                "A von Mises lives on the circle. Fit each column, and join the fits "
                "with ck.Product."
            )
        first_moment = angles.empirical.first_moments()[0]
        kappa = concentration(abs(first_moment))
        if kappa >= MAX_KAPPA:
            raise ValueError(ALL_ALIKE)
        mu = float(angles.unit.from_radians(np.angle(first_moment)))
        return VonMises(mu, kappa, unit=angles.unit)

    def _log_shape(self, u: np.ndarray) -> np.ndarray:
        # κ(cos u - 1), written so that nothing cancels near u = 0.
        return -2 * self.kappa * np.sin(u / 2) ** 2 - math.log(2 * np.pi * i0e(self.kappa))

    def _shape_moments(self, j: np.ndarray) -> np.ndarray:
        return ive(j, self.kappa) / ive(0, self.kappa)

    def _draw_offsets(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return rng.vonmises(0.0, self.kappa, n)


def inverse_a1(resultant_length: ArrayLike) -> Any:
    """The κ at which A_1(κ) = I_1(κ)/I_0(κ) equals a resultant length.

    This is the maximum likelihood concentration. It is solved to about 12 digits for
    every length from 0 to 1, and capped at 1e8, the largest κ.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.distributions.inverse_a1(0.5), 6)
    1.15932
    """
    lengths = as_numbers(resultant_length, "the resultant length")
    if ((lengths < 0) | (lengths > 1 + 1e-9)).any():
        raise ValueError(f"A resultant length lies from 0 to 1, got {resultant_length!r}.")
    kappas = [concentration(length) for length in lengths.ravel().tolist()]
    return np.reshape(kappas, lengths.shape) if lengths.ndim else kappas[0]


def concentration(length: float) -> float:
    """`inverse_a1` for one number, without the checks: for use in inner loops."""
    if length < 1e-8:
        return float(2 * length)
    gap = 1 - length
    if gap <= 0.5 / MAX_KAPPA:
        return MAX_KAPPA
    if gap < 1e-3:
        # A_1 is too flat here for Newton's method, so invert its expansion in 1/κ.
        kappa = 0.5 / gap
        for _ in range(4):
            x = 1 / kappa
            kappa = (1 / 2 + x / 8 + x**2 / 8 + 25 * x**3 / 128 + 13 * x**4 / 32) / gap
        return min(float(kappa), MAX_KAPPA)
    kappa = length * (2 - length**2) / (1 - length**2)  # within 7%
    for _ in range(4):
        a1 = float(i1e(kappa) / i0e(kappa))
        kappa -= (a1 - length) / (1 - a1 / kappa - a1**2)
    return float(kappa)


class BivariateVonMises(Density):
    """f ∝ exp(κ₁ cos u + κ₂ cos v + λ sin u sin v), with (u, v) = θ - μ.

    This is the sine model of Singh, Hnizdo and Demchuk. It has two modes if λ² > κ₁κ₂.

    Parameters
    ----------
    mu : pair of float
        The centre, in `unit`.
    kappa : float or pair of float
        The concentrations κ₁ and κ₂.
    dependence : float
        λ. At 0 the angles are independent; its sign is that of their correlation.
    unit : str or Unit, or one per axis, optional
        Radians if not given.

    Examples
    --------
    >>> import circkit as ck
    >>> ridge = ck.distributions.BivariateVonMises((0, 0), (4.9, 4.9), dependence=5)
    >>> ridge.pdf([0.5, 0.5]) > 5 * ridge.pdf([0.5, -0.5])
    True
    """

    def __init__(
        self,
        mu: ArrayLike,
        kappa: ArrayLike,
        dependence: float,
        *,
        unit: UnitLike | None = None,
    ) -> None:
        self.units = as_units(unit, 2)
        self.mu = frozen(as_numbers(mu, "mu"))
        if self.mu.shape != (2,):
            raise ValueError(f"mu must be a pair of angles, such as (0, 0); got {mu!r}.")
        pairs = zip(self.mu, self.units, strict=True)
        self._centre = np.array([u.to_radians(as_location(m, u)) for m, u in pairs])
        self.kappa = frozen(as_kappa(kappa, 2).copy())
        self.dependence = as_parameter(dependence, "dependence", -1e8, 1e8)

    def __repr__(self) -> str:
        return describe(
            self,
            "mu=({:.4g}, {:.4g})".format(*self.mu),
            "kappa=({:.4g}, {:.4g})".format(*self.kappa),
            f"dependence={self.dependence:.4g}",
        )

    # Given u, the angle v is von Mises. So every integral over v is a Bessel function,
    # and only the one over u is numerical.

    def _conditional(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the concentration of v, given u."""
        pull = self.kappa[1] + 1j * self.dependence * np.sin(u)
        return np.angle(pull), np.abs(pull)

    def _log_margin(self, u: np.ndarray) -> np.ndarray:
        """The log of the integral over v, before normalising."""
        _, kappa = self._conditional(u)
        return self.kappa[0] * np.cos(u) + kappa + np.log(2 * np.pi * i0e(kappa))

    @cached_property
    def _bandwidths(self) -> list[int]:
        """On each axis, a frequency beyond which every moment is negligible."""
        return [int(9 * math.sqrt(k + abs(self.dependence))) + 16 for k in self.kappa]

    @cached_property
    def _log_constant(self) -> float:
        (u,) = grid_axes([2 * self._bandwidths[0]])
        return logsumexp(self._log_margin(u)) + math.log(u[1])

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return np.exp(self.logpdf_radians(points))

    def logpdf_radians(self, points: np.ndarray) -> np.ndarray:
        offsets = points - self._centre
        coupling = self.dependence * np.sin(offsets).prod(axis=1)
        return np.cos(offsets) @ self.kappa + coupling - self._log_constant

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        def margin(points: np.ndarray) -> np.ndarray:
            return np.exp(self._log_margin(points[:, 0]) - self._log_constant)

        u = numerical.sample(margin, self._bandwidths[:1], n, rng)[:, 0]
        v = rng.vonmises(*self._conditional(u))
        return (np.column_stack([u, v]) + self._centre) % (2 * np.pi)

    def terms(self, tolerance: float = 1e-13) -> tuple[int, ...]:
        return numerical.significant_orders(self._leading_moments, max(tolerance, 1e-15))

    def moments(self, orders: Sequence[int]) -> Series:
        if max(orders) <= _MOST_TERMS:
            return self._leading_moments.resized(orders)
        return self._moments_to(orders).resized(orders)

    @cached_property
    def _leading_moments(self) -> Series:
        return self._moments_to([_MOST_TERMS] * 2)

    def _moments_to(self, orders: Sequence[int]) -> Series:
        first, second = map(min, orders, self._bandwidths)
        (u,) = grid_axes([2 * self._bandwidths[0] + 1])
        mass = np.exp(self._log_margin(u) - self._log_constant) * u[1]
        mean, kappa = (each[:, np.newaxis] for each in self._conditional(u))
        j, k = frequencies(first), frequencies(second)
        lengths = (ive(k[second:], kappa) / i0e(kappa))[:, np.abs(k)]
        given_u = lengths * np.exp(1j * k * (mean + self._centre[1]))  # E exp(ikθ₂) given u
        moments = fft.ifft(mass[:, np.newaxis] * given_u, axis=0, norm="forward")[j]
        return Series(frozen(moments * np.exp(1j * j * self._centre[0])[:, np.newaxis]))
