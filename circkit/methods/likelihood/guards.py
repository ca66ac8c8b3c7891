"""What keeps an isolated point from becoming a spike.

A quadratic fit matches the variance of the data under the kernel. Around an isolated
point that variance falls exponentially with κ, and the fit becomes a needle. So it is
held above a share, the *floor*, of the kernel's own variance. Wherever the data are not
that sparse, nothing changes.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import i0e, i1e

from ...fourier.sine_moments import SineMoments

#: The default floor: a bump is at least a tenth as wide as the kernel.
VARIANCE_FLOOR = 0.01
_ROUNDING = 1e-30  # with no floor, a variance must still not be 0


def sine_variance(kappas: np.ndarray) -> np.ndarray:
    """∫ K_κ(u) sin²u du = I_1(κ) / (κ I_0(κ)), which is 1/2 at κ = 0."""
    kappas = np.maximum(kappas, 1e-100)
    return i1e(kappas) / (kappas * i0e(kappas))


@dataclass(frozen=True, eq=False)
class Smoothing:
    """The kernel's concentration on each axis, and the floor that goes with it."""

    kappas: np.ndarray
    floor: float = VARIANCE_FLOOR

    @cached_property
    def kernel_variance(self) -> np.ndarray:
        """The variance of the sines for uniform data, with shape (d, 1)."""
        return sine_variance(self.kappas)[:, np.newaxis]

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
