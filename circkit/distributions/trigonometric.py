"""Densities whose Fourier series stop: uniform, cardioid and longer sums."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import UnitLike, as_numbers, as_units, frozen
from ..fourier import Series
from . import numerical
from .base import Density
from .family import Family, as_axes, as_parameter, describe


class Uniform(Density):
    """The flat density, on the circle or the torus.

    Parameters
    ----------
    dimension : int, optional
        The number of axes. By default 1, or one for each unit.
    unit : str or Unit, or one per axis, optional
        Radians if not given.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.Uniform(unit="hours").cdf(6), 6)
    0.25
    """

    def __init__(
        self, dimension: int | None = None, *, unit: UnitLike | None = None
    ) -> None:
        self.units = as_axes(dimension, unit)

    def __repr__(self) -> str:
        return describe(self, *[f"dimension={self.dimension}"] * (self.dimension > 1))

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return np.full(len(points), (2 * np.pi) ** -self.dimension)

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return rng.uniform(0, 2 * np.pi, (n, self.dimension))

    def terms(self, tolerance: float = 1e-13) -> tuple[int, ...]:
        return (0,) * self.dimension

    def moments(self, orders: Sequence[int]) -> Series:
        return Series(np.ones((1,) * self.dimension, complex)).resized(orders)


class Cardioid(Family):
    """f(θ) = (1 + 2ρ cos(θ - μ)) / 2π: one cosine wave above the uniform.

    Parameters
    ----------
    mu, unit
        As for `VonMises`.
    rho : float
        The mean resultant length, from 0 to 0.5.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.distributions.Cardioid(0, 0.5).pdf(0), 4)  # 1/π
    0.3183
    """

    parameters = ("mu", "rho")

    def __init__(self, mu: float, rho: float, *, unit: UnitLike | None = None) -> None:
        super().__init__(mu, unit)
        self.rho = as_parameter(rho, "rho, the mean resultant length,", 0, 0.5)

    def _log_shape(self, u: np.ndarray) -> np.ndarray:
        return np.log((1 - 2 * self.rho + 4 * self.rho * np.cos(u / 2) ** 2) / (2 * np.pi))

    def _shape_moments(self, j: np.ndarray) -> np.ndarray:
        return (j == 0) + self.rho * (j == 1)

    def _draw_offsets(self, n: int, rng: np.random.Generator) -> np.ndarray:
        # f(u) + f(u + π) is constant, so a rejected draw can go to its antipode.
        u = rng.uniform(-np.pi, np.pi, n)
        return np.where(rng.random(n) < 0.5 + self.rho * np.cos(u), u, u + np.pi)


class TrigonometricSum(Density):
    """A non-negative trigonometric sum, f(θ) = (1 + 2 Σ_j Re(φ_j exp(-ijθ))) / 2π.

    Parameters
    ----------
    moments : array_like of complex
        φ_1, …, φ_M. A term a cos jθ + b sin jθ in 2πf has φ_j = (a + ib)/2. The sum must
        be nowhere negative; `from_amplitudes` guarantees that.
    unit : str or Unit, optional
        Radians if not given. The moments always refer to radians.

    Attributes
    ----------
    order : int
        M, the highest frequency.

    Examples
    --------
    >>> import circkit as ck
    >>> two_peaks = ck.distributions.TrigonometricSum([0, 0.5])  # (1 + cos 2θ) / 2π
    >>> round(two_peaks.pdf(0), 4)
    0.3183
    """

    def __init__(self, moments: ArrayLike, *, unit: UnitLike | None = None) -> None:
        self.units = as_units(unit, 1)
        half = _as_complex(moments, "the moments")
        self.order = len(half)
        self._moments = frozen(np.concatenate([half[::-1].conj(), [1], half]))
        lowest = Series(self._moments).on_grid([256 * (self.order + 1)]).min()
        if lowest < -1e-12:
            raise ValueError(
                f"These moments give no density: their sum falls to {lowest:.3g}. Make "
                "them smaller, or use TrigonometricSum.from_amplitudes."
            )

    @staticmethod
    def from_amplitudes(
        amplitudes: ArrayLike, *, unit: UnitLike | None = None
    ) -> "TrigonometricSum":
        """The density proportional to |c_0 + c_1 exp(iθ) + … + c_M exp(iMθ)|².

        Every non-negative trigonometric sum has this form (Fejér and Riesz).

        Examples
        --------
        >>> import circkit as ck
        >>> ck.distributions.TrigonometricSum.from_amplitudes([1, 1])  # a cardioid
        TrigonometricSum([0.5+0j])
        """
        c = _as_complex(amplitudes, "the amplitudes")
        if not c.any():
            raise ValueError("All amplitudes are 0. Give at least one that is not.")
        return TrigonometricSum(amplitude_moments(c / np.abs(c).max()), unit=unit)

    def __repr__(self) -> str:
        shown = ", ".join(f"{m + 0:.3g}" for m in self._moments[self.order + 1 :])
        return describe(self, f"[{shown}]" if self.order <= 6 else f"order={self.order}")

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return np.maximum(Series(self._moments).at(points), 0.0)

    def terms(self, tolerance: float = 1e-13) -> tuple[int, ...]:
        return numerical.significant_orders(Series(self._moments), tolerance)

    def moments(self, orders: Sequence[int]) -> Series:
        return Series(self._moments).resized(orders)

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return numerical.sample(self.pdf_radians, [4 * self.order], n, rng)


def amplitude_moments(c: np.ndarray) -> np.ndarray:
    """φ_1, …, φ_M of the density proportional to |Σ c_k exp(ikθ)|²."""
    products = np.correlate(c, c, "full")[len(c) - 1 :].conj()  # Σ_k c_k c̄_{k+j}
    return products[1:] / products[0].real


def _as_complex(values: Any, what: str) -> np.ndarray:
    numbers = as_numbers(np.real(values), what) + 1j * as_numbers(np.imag(values), what)
    if numbers.ndim > 1:
        raise ValueError(f"Give {what} as a flat list, not with shape {numbers.shape}.")
    return np.atleast_1d(numbers)
