"""Distributions on the line, wound around the circle.

Wrapping adds up the density over every lap, and turns the characteristic function at
the integers into the trigonometric moments.
"""

import math
from abc import abstractmethod

import numpy as np
from scipy.special import dawsn, log_ndtr

from ..angles import UnitLike, wrap
from .family import Family, as_parameter, as_width

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


class Wrapped(Family):
    """f(u) = Σ_k g(u + 2πk), for a density g on the line with a normal part of scale σ."""

    def __init__(self, mu: float, sigma: float, *, unit: UnitLike | None = None) -> None:
        super().__init__(mu, unit)
        self.sigma = as_width(sigma, "sigma", self.unit)
        self._sigma = self.sigma * self.scale

    @property
    def _reach(self) -> float:
        """The distance from 0 beyond which g is negligible."""
        return 9 * self._sigma

    @abstractmethod
    def _log_line(self, x: np.ndarray) -> np.ndarray:
        """The log of g."""

    def _log_shape(self, u: np.ndarray) -> np.ndarray:
        laps = math.ceil(self._reach / (2 * np.pi))
        if laps > 3:
            # So wide a density is nowhere small, and its series is the quicker sum.
            return np.log(self.series(1e-17).at((u + self._centre)[:, np.newaxis]))
        logs = self._log_line(u + 2 * np.pi * np.arange(-laps, laps + 1)[:, np.newaxis])
        largest = logs.max(axis=0)
        return largest + np.log(np.exp(logs - largest).sum(axis=0))


class WrappedNormal(Wrapped):
    """A normal N(μ, σ²), wrapped. Its mean resultant length is exp(-σ²/2).

    Parameters
    ----------
    mu, sigma : float
        The mean and the standard deviation on the line, both in `unit`.
    unit : str or Unit, optional
        Radians if not given.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.WrappedNormal(23, 2, unit="hours").pdf(1), 4)  # one σ past midnight
    0.121
    """

    parameters = ("mu", "sigma")

    def _log_line(self, x: np.ndarray) -> np.ndarray:
        return -0.5 * (x / self._sigma) ** 2 - math.log(self._sigma) - _LOG_ROOT_TWO_PI

    def _shape_moments(self, j: np.ndarray) -> np.ndarray:
        return np.exp(-0.5 * (j * self._sigma) ** 2)

    def _draw_offsets(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return rng.normal(0.0, self._sigma, n)


class WrappedSkewNormal(Wrapped):
    """The skew-normal (2/σ) φ(z) Φ(skew·z) with z = (x - μ)/σ, wrapped.

    Parameters
    ----------
    mu, sigma : float
        The location and the scale, both in `unit`. With skew, `mu` is not the mean.
    skew : float
        0 gives the wrapped normal; a positive value, a longer tail above `mu`.
    unit : str or Unit, optional
        Radians if not given.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.distributions.WrappedSkewNormal(0, 1, skew=20).mean(), 3)
    0.761
    """

    parameters = ("mu", "sigma", "skew")

    def __init__(
        self, mu: float, sigma: float, skew: float, *, unit: UnitLike | None = None
    ) -> None:
        super().__init__(mu, sigma, unit=unit)
        self.skew = as_parameter(skew, "skew", -1e4, 1e4)
        self._delta = self.skew / math.hypot(1, self.skew)

    def _log_line(self, x: np.ndarray) -> np.ndarray:
        z = x / self._sigma
        normal = -0.5 * z**2 - math.log(self._sigma) - _LOG_ROOT_TWO_PI
        return math.log(2) + normal + log_ndtr(self.skew * z)

    def _shape_moments(self, j: np.ndarray) -> np.ndarray:
        # exp(-t²)(1 + i erfi(δt)), with Dawson's function since erfi overflows.
        t = j * self._sigma / math.sqrt(2)
        odd = np.exp(-(t**2) / (1 + self.skew**2)) * dawsn(self._delta * t)
        return np.exp(-(t**2)) + 2j / math.sqrt(math.pi) * odd

    def _draw_offsets(self, n: int, rng: np.random.Generator) -> np.ndarray:
        folded, free = rng.normal(0.0, self._sigma, (2, n))
        return self._delta * np.abs(folded) + free / math.hypot(1, self.skew)


class WrappedNormalLaplace(Wrapped):
    """μ + σZ + right·E₁ - left·E₂, wrapped: a normal with two exponential tails.

    Parameters
    ----------
    mu, sigma : float
        The mean and the standard deviation of the normal part, in `unit`.
    right, left : float
        The means of the exponential tails above and below `mu`, in `unit`.
    unit : str or Unit, optional
        Radians if not given.

    Examples
    --------
    >>> import circkit as ck
    >>> cusp = ck.distributions.WrappedNormalLaplace(3, 0.01, right=0.25, left=1)
    >>> round(cusp.mean(), 3)
    2.46
    """

    parameters = ("mu", "sigma", "right", "left")

    def __init__(
        self,
        mu: float,
        sigma: float,
        right: float,
        left: float,
        *,
        unit: UnitLike | None = None,
    ) -> None:
        super().__init__(mu, sigma, unit=unit)
        self.right = as_width(right, "right", self.unit)
        self.left = as_width(left, "left", self.unit)
        self._widths = tuple(w * self.scale for w in (self.sigma, self.right, self.left))

    @property
    def _reach(self) -> float:
        return super()._reach + 37 * max(self._widths[1:])

    def _log_line(self, x: np.ndarray) -> np.ndarray:
        sigma, right, left = self._widths

        def tail(x: np.ndarray, mean: float) -> np.ndarray:
            ratio = sigma / mean
            return ratio**2 / 2 - x / mean + log_ndtr(x / sigma - ratio)

        return np.logaddexp(tail(x, right), tail(-x, left)) - math.log(right + left)

    def _shape_moments(self, j: np.ndarray) -> np.ndarray:
        sigma, right, left = self._widths
        tails = (1 - 1j * right * j) * (1 + 1j * left * j)
        return np.exp(-0.5 * (j * sigma) ** 2) / tails

    def _draw_offsets(self, n: int, rng: np.random.Generator) -> np.ndarray:
        sigma, right, left = self._widths
        tails = rng.exponential(right, n) - rng.exponential(left, n)
        return rng.normal(0.0, sigma, n) + tails


class WrappedCauchy(Family):
    """f(θ) = (1 - ρ²) / (2π (1 + ρ² - 2ρ cos(θ - μ))): a sharp peak with heavy tails.

    Parameters
    ----------
    mu, unit
        As for `VonMises`.
    rho : float
        The mean resultant length, from 0 to 0.9999. A Cauchy of scale s radians wraps
        to ρ = exp(-s).

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.WrappedCauchy(0, 0.8).moment(2).real, 6)
    0.64
    """

    parameters = ("mu", "rho")

    def __init__(self, mu: float, rho: float, *, unit: UnitLike | None = None) -> None:
        super().__init__(mu, unit)
        self.rho = as_parameter(rho, "rho, the mean resultant length,", 0, 0.9999)

    def _log_shape(self, u: np.ndarray) -> np.ndarray:
        distance2 = (1 - self.rho) ** 2 + 4 * self.rho * np.sin(u / 2) ** 2
        return np.log((1 - self.rho**2) / (2 * np.pi * distance2))

    def _shape_moments(self, j: np.ndarray) -> np.ndarray:
        return self.rho**j

    def cdf_radians(self, angles: np.ndarray) -> np.ndarray:
        u = wrap(np.append(0.0, angles) - self._centre)
        ripple = np.arctan2(self.rho * np.sin(u), 1 - self.rho * np.cos(u)) / np.pi
        return angles / (2 * np.pi) + ripple[1:] - ripple[0]

    def _draw_offsets(self, n: int, rng: np.random.Generator) -> np.ndarray:
        squeeze = (1 - self.rho) / (1 + self.rho)
        return 2 * np.arctan(squeeze * np.tan(rng.uniform(-np.pi / 2, np.pi / 2, n)))
