"""P0, P1, L0 and Q0: the estimators that need no numerical integration.

Each is the kernel estimate M_0 times a correction, made from the mean m and the
variance v of sin(θ_i - x) under the kernel. Each function returns the correction's log.
Arrays have one row per axis and one column per point x.

The quadratic estimators are written with σ², the value of v for uniform data, where the
paper has 1/κ. That changes only a constant factor, which `printed_factor` restores, and
leaves them defined at κ = 0.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import i0e, i1e

from ...fourier.sine_moments import SineMoments


def p0(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """A locally constant log-density gives the kernel estimate itself."""
    return np.zeros_like(seen.log_mass)


def p1(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """Equation (8): Π I_0(κ) / I_0(r), with r² = κ² + a² and a the fitted slope."""
    kappa = smoothing.kappas[:, np.newaxis]
    a = p1_slope(seen, smoothing)
    r = np.sqrt(kappa**2 + a**2)
    excess = a**2 / np.maximum(r + kappa, 1e-300)  # r - κ
    return np.sum(np.log(i0e(kappa) / i0e(r)) - excess, axis=0)


def p1_slope(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """The root a of a·A(r)/r = m, where A = I_1/I_0, by Newton's method."""
    kappa2 = smoothing.kappas[:, np.newaxis] ** 2
    m = np.clip(seen.mean, -1 + 1e-6, 1 - 1e-6)  # at ±1 the slope is infinite
    # The root for A(r)/r ≈ 1 / (1/2 + sqrt(r² + 9/4)), which is right at 0 and at ∞.
    a = m * (0.5 + np.sqrt(m**2 / 4 + (1 - m**2) * (kappa2 + 2.25))) / (1 - m**2)
    for _ in range(30):
        r2 = np.maximum(kappa2 + a**2, 1e-200)
        r = np.sqrt(r2)
        ratio = i1e(r) / (r * i0e(r))
        a_prime = np.where(r < 1e4, 1 - ratio - r2 * ratio**2, 0.5 / r2)
        step = (a * ratio - m) / (ratio + (a_prime - ratio) * a**2 / r2)
        a -= step
        if np.all(np.abs(step) <= 1e-6 * np.abs(a)):  # the next would be its square
            break
    return a


def p1_closed(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """Equation (10): exp(-½ Σ κ m²)."""
    return -smoothing.kappas @ seen.mean**2 / 2


def l0(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """L0: exp(-½ Σ m²/v)."""
    return -np.sum(seen.mean**2 / smoothing.variance(seen), axis=0) / 2


def q0(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """Q0 as printed: L0 · sqrt(Σ 1/(κv)). Equation (12) on the circle."""
    v = smoothing.variance(seen)
    shares = _inverse_bessel_ratios(smoothing)
    height = (shares / shares.sum() * smoothing.kernel_variance[:, 0]) @ (1 / v)
    return (np.log(height) - np.sum(seen.mean**2 / v, axis=0)) / 2


def q0_product(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """L0 / sqrt(Π κv), which corrects for the curvature on every axis in full."""
    height = smoothing.log_height(np.log(smoothing.variance(seen)).sum(axis=0))
    return l0(seen, smoothing) + np.minimum(height, smoothing.log_ceiling)


def q_full(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """exp(-½ m'V⁻¹m) / sqrt(det κV), with V the covariance of the sines."""
    distance2, log_determinant = mahalanobis(seen.mean, smoothing.covariance(seen))
    height = smoothing.log_height(log_determinant)
    return np.minimum(height, smoothing.log_ceiling) - distance2 / 2


def mahalanobis(m: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """m'V⁻¹m and log det V, by conditioning on one axis after another."""
    distance2, log_determinant = np.zeros((2, m.shape[1]))
    while len(m):
        pivot = np.maximum(v[0, 0], 1e-100)
        distance2 += m[0] ** 2 / pivot
        log_determinant += np.log(pivot)
        slopes = v[1:, 0] / pivot
        m, v = m[1:] - slopes * m[0], v[1:, 1:] - slopes[:, np.newaxis] * v[0, 1:]
    return distance2, log_determinant


# The rest of each local model: the coefficients of sin u_s, and then of sin u_s sin u_t.


def no_shape(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """A constant has neither slope nor curvature."""
    return seen.table[:0]


def closed_slope(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """Equation (11): κm, which is also the gradient of log M_0."""
    return smoothing.kappas[:, np.newaxis] * seen.mean


def l0_slope(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """Equation (13): m/v."""
    return seen.mean / smoothing.variance(seen)


def q0_shape(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """The slope m/v and the curvature κ - 1/v, axis by axis."""
    v = smoothing.variance(seen)
    return _normal_shape(seen, smoothing, np.eye(len(v))[..., np.newaxis] / v)


def full_shape(seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
    """The slope V⁻¹m and the curvature diag(κ) - V⁻¹."""
    return _normal_shape(seen, smoothing, np.linalg.inv(smoothing.covariance(seen).T).T)


def _normal_shape(
    seen: SineMoments, smoothing: Smoothing, precision: np.ndarray
) -> np.ndarray:
    slope = np.sum(precision * seen.mean, axis=1)
    curvature = np.diag(smoothing.kappas)[..., np.newaxis] - precision
    s, t = np.triu_indices(len(slope))
    return np.vstack([slope, curvature[s, t] / (1 + (s == t))[:, np.newaxis]])


def printed_factor(smoothing: Smoothing, summed: bool) -> float:
    """The log of the constant that turns σ² back into the paper's 1/κ."""
    ratios = _inverse_bessel_ratios(smoothing)
    return float(np.log(ratios.sum()) if summed else np.log(ratios).sum()) / 2


def _inverse_bessel_ratios(smoothing: Smoothing) -> np.ndarray:
    """1/(κσ²) = I_0(κ)/I_1(κ) on each axis; huge at κ = 0, so that limits come out."""
    return 1 / (np.maximum(smoothing.kappas, 1e-100) * smoothing.kernel_variance[:, 0])


#: The default floor: a bump is at least a tenth as wide as the kernel.
VARIANCE_FLOOR = 0.01
_ROUNDING = 1e-30  # with no floor, a variance must still not be 0


@dataclass(frozen=True, eq=False)
class Smoothing:
    """The kernel's concentration on each axis, and the floor that goes with it.

    A quadratic fit matches the variance of the data under the kernel. Around an isolated
    point that variance falls exponentially with κ, and the fit becomes a needle. So it is
    held above a share, the *floor*, of the kernel's own variance.
    """

    kappas: np.ndarray
    floor: float = VARIANCE_FLOOR

    @cached_property
    def kernel_variance(self) -> np.ndarray:
        """The variance of the sines for uniform data, I_1(κ) / κI_0(κ): shape (d, 1)."""
        kappas = np.maximum(self.kappas, 1e-100)[:, np.newaxis]
        return i1e(kappas) / (kappas * i0e(kappas))

    @property
    def log_ceiling(self) -> float:
        """The log of the most by which a narrow fit may raise the kernel estimate.

        On the circle the floor implies it. On the torus each axis would add as much again.
        """
        return -math.log(self.floor) / 2 if self.floor else math.inf

    def variance(self, seen: SineMoments) -> np.ndarray:
        """The variance of the sine on each axis, held above the floor."""
        return np.maximum(seen.variance, max(self.floor, _ROUNDING) * self.kernel_variance)

    def blur(self, seen: SineMoments) -> np.ndarray:
        """The variance to add on each axis so that no direction is below the floor."""
        scale = np.sqrt(self.kernel_variance)
        v = seen.covariance / (scale * scale[:, np.newaxis])
        if len(v) == 1:
            least = v[0, 0]
        elif len(v) == 2:
            half_gap = (v[0, 0] - v[1, 1]) / 2
            least = v[1, 1] + half_gap - np.sqrt(half_gap**2 + v[0, 1] ** 2)
        else:
            least = np.linalg.eigvalsh(v.T)[:, 0]
        floor = np.maximum(self.floor, _ROUNDING + 1e-14 * np.abs(np.trace(v)))
        return np.maximum(floor - least, 0.0) * self.kernel_variance

    def covariance(self, seen: SineMoments) -> np.ndarray:
        """The covariance of the sines, held above the floor in every direction."""
        covariance = seen.covariance
        for s, extra in enumerate(self.blur(seen)):
            covariance[s, s] += extra
        return covariance

    def log_height(self, log_determinant: np.ndarray) -> np.ndarray:
        """The log of the factor by which a fit with this covariance tops the kernel."""
        return (np.log(self.kernel_variance).sum() - log_determinant) / 2
