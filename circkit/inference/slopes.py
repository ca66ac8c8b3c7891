"""The slope of a density or of a regression at any κ, and how far to trust its sign."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, stdtrit

from ..angles import Angles
from ..fourier import resampled, wrap
from ..kernels import Kernel
from ..methods.kernel.intervals import mean_and_variance
from ..methods.regression import LocalRegression
from ..rows import Rows


@dataclass(frozen=True)
class Slope:
    """At each of m angles: the slope, its standard error and their basis in the data."""

    value: np.ndarray
    standard_error: np.ndarray
    freedom: np.ndarray | float
    size: np.ndarray


class DensitySlopes:
    """f̂'(x) = Σ a_i K'(x - θ_i), in radians."""

    def __init__(self, rows: Rows, kernel: Kernel) -> None:
        self.rows, self.kernel = rows, kernel
        self.per_unit = rows.data.unit.scale**2

    def at(self, points: np.ndarray, kappa: float) -> Slope:
        rows, bump = self.rows, self.kernel.window(kappa)
        value, variance = mean_and_variance(rows, [self.kernel.window(kappa, 1)], points)
        height = rows.sample.convolve([bump], points) / bump.values(np.zeros(1))
        size = rows.scored.sample.size * height
        return Slope(value, np.sqrt(variance), rows.freedom, np.maximum(size, 0))

    def influences(self, points: np.ndarray, kappa: float) -> np.ndarray:
        """What each row adds to the error of the slope, with shape (m, n)."""
        sample = self.rows.sample
        slopes = self.kernel.values(wrap(points - sample.points.T), kappa, 1)
        return sample.weights * (slopes - (slopes @ sample.weights)[:, np.newaxis])


class RegressionSlopes:
    """The slope m̂'(x) = Σ l_i y_i of the local fit, in radians."""

    def __init__(self, fit: LocalRegression) -> None:
        self.kernel = fit.kernel
        self._refit = lru_cache(maxsize=1)(fit.with_kappa)  # a fit keeps its residuals
        self.rows = fit.rows
        self.per_unit = fit.pairs.scales[0]
        if isinstance(fit.y, Angles):
            self.per_unit /= fit.y.unit.scale

    def at(self, points: np.ndarray, kappa: float) -> Slope:
        fit = self._refit(kappa)
        slope = fit.estimate_radians(points, 1)
        # In a gap the local line gives way to a constant, which says nothing of a slope.
        size = np.where(slope.reduced, 0.0, fit.smoother().effective_size(points))
        return Slope(slope.value, slope.standard_error, slope.freedom, size)

    def influences(self, points: np.ndarray, kappa: float) -> np.ndarray:
        """What each row adds to the error of the slope, up to a factor."""
        fit = self._refit(kappa)
        return (fit.weights_radians(points, 1) * fit.residuals)[:, self.rows.used]


def student_limits(
    slope: Slope, kernel: Kernel, kappa: float, level: float, simultaneous: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Between which limits (estimate - truth) / standard error lies, by Student's t."""
    tail = (1 - level) / 2
    if simultaneous:
        # Rice's formula: a smooth normal curve on the circle, with variance 1 and slope
        # variance λ, rises through the height z about √λ exp(-z²/2) times.
        wiggle = np.sqrt(kernel.roughness(kappa, 2) / kernel.roughness(kappa, 1))
        tail = ndtr(-np.sqrt(2 * np.log(wiggle / tail)))
    lower = stdtrit(slope.freedom, tail)
    return lower, -lower


class BootstrapT:
    """The same limits from resamples, each divided by its own standard error."""

    def __init__(
        self,
        slopes: DensitySlopes | RegressionSlopes,
        resamples: int,
        rng: np.random.Generator,
    ) -> None:
        self.slopes, self.rows = slopes, slopes.rows
        self.size = resampled.batch_size(len(self.rows.sample))
        # All κ share the resamples, or the map would be speckled. Bytes keep them small.
        counts = np.diff([*range(0, resamples, self.size), resamples])
        times = (self.rows.times_drawn(int(count), rng) for count in counts)
        self.times = [each.astype(np.min_scalar_type(each.max())) for each in times]

    def limits(
        self, points: np.ndarray, kappa: float, level: float, simultaneous: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """The lower and the upper limit at each point."""
        blocks = range(0, len(points), self.size)
        t = np.vstack([self._pivots(points[k : k + self.size], kappa) for k in blocks])
        if simultaneous:
            worst = np.quantile(np.abs(t).max(axis=0), level)
            return np.full(len(t), -worst), np.full(len(t), worst)
        t.sort(axis=1)
        beyond = max(int((1 - level) / 2 * (t.shape[1] + 1) + 1e-9), 1)
        return t[:, beyond - 1], t[:, -beyond]

    def _pivots(self, points: np.ndarray, kappa: float) -> np.ndarray:
        errors = self.rows.by_draw(self.slopes.influences(points, kappa))
        draws = self.rows.counts if self.rows.labels is None else np.ones(errors.shape[1])
        errors = errors / draws - errors.sum(axis=1, keepdims=True) / draws.sum()
        errors /= np.abs(errors).max(axis=1, keepdims=True) + 1e-300
        # Single precision is ample for a quantile, and twice as fast.
        both = np.vstack([errors, errors**2])
        both = np.where(np.abs(both) < 1e-20, 0, both).astype(np.float32)
        sums = np.hstack([both @ times.T.astype(np.float32) for times in self.times])
        total, squares = np.split(sums, 2)
        return total / np.sqrt(np.maximum(squares - total**2 / draws.sum(), 1e-12))
