"""CircSiZer: at every angle and every κ, is the smoothed curve surely rising or falling?

The question is about the curve as smoothed with that κ, so bias does not come into it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtrit

from ..angles import (
    MAX_KAPPA,
    Angles,
    Immutable,
    UnitLike,
    as_count,
    as_level,
    frozen,
    warn,
)
from ..angles.types import Data, Groups, Resolution, Seed
from ..fourier import resampled, wrap
from ..kernels import Kernel, VonMisesKernel
from ..methods.kernel import KernelDensity, select_kappa
from ..methods.kernel.intervals import mean_and_variance
from ..methods.regression import LocalRegression, local_regression
from ..plottable import Pictured
from ..progress import batches
from ..rows import Rows, as_resamples, rows_of
from .pairing import Sample, as_sample

#: With fewer rows than this under the kernel, no verdict is given.
LEAST_SIZE = 5
ROWS = 25


class SizerMap(Immutable, Pictured):
    """Where a curve surely rises and surely falls, as made by `sizer`.

    Attributes
    ----------
    x : ndarray, shape (m,)
        The angles, in the data's unit.
    kappas : ndarray, shape (k,)
        The concentrations, in rising order. The arrays below have shape (k, m).
    slope, low, high : ndarray
        The slope per unit, and its interval.
    size : ndarray
        Σ K(x - θ_i) / K(0): about how many rows each cell rests on.
    sparse : ndarray of bool
        Where that is below 5.
    sign : ndarray of int
        1 where the curve surely rises, -1 where it surely falls, and otherwise 0.
    kappa : float or None
        The κ of the fit, or the one chosen from the data.

    Examples
    --------
    >>> import circkit as ck
    >>> sample = ck.distributions.benchmark("M7").sample(300, rng=1)
    >>> ck.sizer(sample, kappas=[10], simultaneous=True).peak_counts.tolist()
    [2]
    """

    def __init__(
        self,
        data: Angles,
        kappas: np.ndarray,
        cells: np.ndarray,
        level: float,
        simultaneous: bool,
        kappa: float | None,
    ) -> None:
        self.data, self.unit, self.kappas = data, data.unit, frozen(kappas)
        self.level, self.simultaneous, self.kappa = level, simultaneous, kappa
        self.x = frozen(_angles(data, cells.shape[-1]))
        self.slope, self.low, self.high, self.size = frozen(cells)
        self.sparse = frozen(self.size < LEAST_SIZE)
        self.sign = frozen(np.where(self.sparse, 0, 1 * (self.low > 0) - (self.high < 0)))

    def __repr__(self) -> str:
        kind = "simultaneous" if self.simultaneous else "pointwise"
        return (
            f"SizerMap({self.data!r}, kappa {self.kappas[0]:.3g} to {self.kappas[-1]:.3g}, "
            f"{100 * self.level:g}% {kind}, at most {self.peak_counts.max()} peaks)"
        )

    @property
    def peak_counts(self) -> np.ndarray:
        """For each κ, how often a sure rise is followed by a sure fall."""
        signs = [row[row != 0] for row in self.sign]
        return np.array([np.count_nonzero(row > np.roll(row, -1)) for row in signs])


def sizer(
    data: Sample | LocalRegression,
    y: Data | None = None,
    *,
    kappas: ArrayLike | None = None,
    simultaneous: bool = False,
    points: int | None = None,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    level: float = 0.95,
    resamples: int | None = None,
    rng: Seed = None,
    progress: bool | None = None,
    quiet: bool = False,
) -> SizerMap:
    """Map which peaks of a density, or of a regression, are more than noise.

    Parameters
    ----------
    data : Angles, array_like, or a result of `kde` or `local_regression`
        Angles on the circle. The map always uses the von Mises kernel.
    y : array_like or Angles, optional
        A response. The map is then of its local linear regression on the angles.
    kappas : array_like, optional
        The concentrations. By default 25, from 1 to well beyond the best one, but not so
        far that rounding would show.
    simultaneous : bool
        Whether `level` holds for all angles at once, at each κ. CircSiZer as published
        is pointwise, and so colours about one cell in twenty of pure noise.
    points : int, optional
        The number of angles; by default 250, or more for a narrow kernel.
    unit, weights, counts, groups, resolution, quiet
        As for `kde`, or with `y` as for `local_regression`.
    level : float
        The confidence level of each interval for the slope.
    resamples : int, optional
        Take the intervals from this many bootstrap-t resamples (the paper has 500), and
        not from Student's t. `rng` seeds them.
    progress : bool, optional
        Whether to show a progress bar. By default one appears after two seconds.

    Returns
    -------
    SizerMap

    References
    ----------
    Oliveira, Crujeiras and Rodríguez-Casal (2014), CircSiZer: an exploratory tool for
    circular data.

    Examples
    --------
    >>> import circkit as ck
    >>> turtles = ck.sizer(ck.datasets.angles("turtles"))
    >>> turtles.sign.shape
    (25, 250)
    """
    level = as_level(level)
    stated = {
        "weights": weights,
        "counts": counts,
        "groups": groups,
        "resolution": resolution,
    }
    slopes, chosen = _prepare(data, y, unit, stated, kappas is None)
    angles, is_density = slopes.rows.data, isinstance(slopes, DensitySlopes)
    # A density's slope shows a lattice sooner than its height does.
    ceiling = slopes.rows.ceiling()[0] * (0.75 if is_density else 1)
    rows = _default_kappas(chosen, ceiling) if kappas is None else _checked(kappas)
    # A fit whose κ was chosen has given the note already.
    notes = [] if getattr(data, "selection", None) else [*slopes.rows.notes()]
    if is_density and rows[-1] > ceiling * (1 + 1e-9):
        notes.append(
            f"The angles are rounded or heaped, so above kappa = {ceiling:.3g} the map may "
            "show the rounding as peaks. Use smaller kappas."
        )
    if notes and not quiet:
        warn(" ".join(notes))
    if points is None:  # two to a standard deviation of the narrowest kernel
        points = int(np.clip(4 * np.pi * math.sqrt(rows[-1]), 250, 4000))
    x = _angles(angles, as_count(points, "points", least=4))[:, None] * angles.unit.scale
    bootstrap = None
    if resamples is not None:
        count = as_resamples(resamples, level)
        bootstrap = BootstrapT(slopes, count, np.random.default_rng(rng))

    cells = np.empty((4, len(rows), len(x)))
    for row, _ in enumerate(batches(len(rows), 1, "SiZer", progress)):
        kappa = float(rows[row])
        slope = slopes.at(x, kappa)
        limits = np.empty((2, len(x)))
        limits[0], limits[1] = student_limits(
            slope, slopes.kernel, kappa, level, simultaneous
        )
        if bootstrap is not None and (dense := slope.size >= LEAST_SIZE).any():
            limits[:, dense] = bootstrap.limits(x[dense], kappa, level, simultaneous)
        high, low = slope.value - limits * slope.standard_error
        cells[:3, row] = np.array([slope.value, low, high]) * slopes.per_unit
        cells[3, row] = slope.size
    return SizerMap(angles, rows, cells, level, simultaneous, chosen)


def _prepare(
    data: Any, y: Any, unit: Any, stated: dict[str, Any], must_choose: bool
) -> tuple[DensitySlopes | RegressionSlopes, float | None]:
    """The source of slopes, and the κ to mark on the map.

    That κ affects no verdict, so it is chosen without warnings.
    """
    kernel, chosen = VonMisesKernel(), None
    if isinstance(data, KernelDensity | LocalRegression) and data.kernel == kernel:
        chosen = float(data.kappas[0])
    must_choose = must_choose and chosen is None

    if y is None and not isinstance(data, LocalRegression):
        angles = _on_circle(as_sample(data, unit, **stated))
        if must_choose:
            chosen = float(select_kappa(angles, quiet=True))
        return DensitySlopes(rows_of(angles), kernel), chosen

    if not isinstance(data, LocalRegression):
        data = local_regression(data, y, 1.0, unit=unit, quiet=True, **stated)
    elif not all(each is None for each in (y, unit, *stated.values())):
        raise ValueError("A fit has its own y, unit and rows. Leave them out.")
    _on_circle(data.x)
    if must_choose:
        chosen = float(local_regression(data.pairs.angles, data.y, quiet=True).kappas[0])
    return RegressionSlopes(LocalRegression(data.pairs, 1.0, 1, kernel, quiet=True)), chosen


def _on_circle(angles: Any) -> Angles:
    if not isinstance(angles, Angles) or angles.dimension > 1:
        raise ValueError("A SiZer map is for one angle. Give a single column of angles.")
    return angles


def _angles(data: Angles, count: int) -> np.ndarray:
    return data.unit.start + data.unit.period * np.arange(count) / count


def _default_kappas(chosen: float | None, ceiling: float) -> np.ndarray:
    top = min(max(100.0, 8 * (chosen or 0)), ceiling, MAX_KAPPA)
    return np.geomspace(max(min(1.0, top / 10), top / 1e4), top, ROWS)


def _checked(kappas: ArrayLike) -> np.ndarray:
    rows = np.unique(VonMisesKernel().check(kappas))
    if not len(rows) or rows[0] < 0.01:
        raise ValueError(
            "Give one or more kappas of at least 0.01; a flatter curve has no slope."
        )
    return rows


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
        error = np.sqrt(variance * rows.allowance)
        return Slope(value, error, rows.freedom, np.maximum(size, 0))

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
