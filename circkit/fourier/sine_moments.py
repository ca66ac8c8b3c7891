"""Kernel-weighted moments of sin(θ_i - x), the statistics of local likelihood.

With a von Mises kernel K and a power α_s for each axis,

    M_α(x) = Σ_i a_i K(θ_i - x) Π_s sin(θ_is - x_s)^α_s.

Each is a convolution, so the series gives it. Ratios of them need relative accuracy,
so they are summed directly wherever M_0 is small.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from . import costs, sine_sums
from .empirical import TRUSTED_SHARE, Empirical
from .series import Series, grid_points
from .window import Window

Power = tuple[int, ...]

_NOISE = 1e-13  # below this share of its peak, a series has no correct digits
_LARGE_GROUP = 200  # rows, beyond which a group gets a series of its own


@cache
def powers(dimension: int, degree: int) -> tuple[Power, ...]:
    """The exponents of all monomials up to `degree`, lowest first: 1, s_1, s_2, s_1², …"""
    return tuple(
        tuple(axes.count(s) for s in range(dimension))
        for total in range(degree + 1)
        for axes in itertools.combinations_with_replacement(range(dimension), total)
    )


@dataclass(frozen=True, eq=False)
class SineMoments:
    """What the kernel sees of the sample from each of m points.

    Attributes
    ----------
    powers : tuple
        The exponents α, as listed by `powers`.
    table : ndarray, shape (len(powers), m)
        log M_0, then the mean sine on each axis, then the central moments.
    """

    powers: tuple[Power, ...]
    table: np.ndarray

    def __getitem__(self, rows: np.ndarray | slice) -> "SineMoments":
        return SineMoments(self.powers, self.table[:, rows])

    @property
    def log_mass(self) -> np.ndarray:
        """The log of M_0, which is the kernel estimate."""
        return self.table[0]

    @property
    def mean(self) -> np.ndarray:
        """M_1 / M_0, with shape (d, m)."""
        return self.table[1 : 1 + len(self.powers[0])]

    @property
    def variance(self) -> np.ndarray:
        """M_2 / M_0 - mean², with shape (d, m)."""
        return self.table[[k for k, p in enumerate(self.powers) if max(p) == sum(p) == 2]]

    @property
    def covariance(self) -> np.ndarray:
        """The covariance of the sines, with shape (d, d, m)."""
        unit = np.eye(len(self.powers[0]), dtype=int)
        return self.table[[[self.powers.index(tuple(a + b)) for b in unit] for a in unit]]


class SineSums:
    """The moments of one sample under one von Mises kernel, wherever they are asked for.

    Parameters
    ----------
    sample : Empirical
        With weights that sum to 1.
    windows : sequence of Window
        The von Mises kernel on each axis.
    kappas : ndarray
        Its concentrations.
    powers : tuple
        The moments wanted, as listed by `powers`.
    precise : bool
        Whether variances below 1e-6 must keep their relative accuracy.
    """

    def __init__(
        self,
        sample: Empirical,
        windows: Sequence[Window],
        kappas: np.ndarray,
        powers: tuple[Power, ...],
        precise: bool = False,
    ) -> None:
        self.sample, self.windows, self.kappas = sample, windows, kappas
        self.powers, self.degree = powers, sum(powers[-1])
        self.precise = precise and self.degree >= 2

    def at(self, points: np.ndarray, tails: bool = True) -> SineMoments:
        """The moments at any points.

        Without `tails`, M_0 may be given as 0 where it is below 1e-13 of its peak.
        """
        if not self._by_series(len(points)):
            return self._direct(points)
        return self._mended(self._series_at(points), points, tails)

    def on_axes(self, axes: Sequence[np.ndarray]) -> SineMoments:
        """`at` every combination of the axes' values, without the tails."""
        count = math.prod(len(axis) for axis in axes)
        if len(axes) > 1 and count * len(self.sample) > costs.FEW_PAIRS // 8:
            sums = sine_sums.on_axes(self.sample, self._sine_windows, self.powers, axes)
        elif self._by_series(count):
            sums = self._series_at(grid_points(axes))
        else:
            return self._direct(grid_points(axes))
        if self.precise:
            return self._mended(sums, grid_points(axes), tails=False)
        return self._from_sums(sums, _NOISE * max(sums[0].max(), self.single_peak))

    def left_out(self, groups: np.ndarray | None = None) -> SineMoments:
        """The moments at each datum, of the sample without it or without its group."""
        points, weights = self.sample.points, self.sample.weights
        if groups is None and self.sample.counts is not None:
            # One observation is left out, so it is parted from the rest of its row.
            single = self.sample.single
            parted = Empirical(np.vstack([points, points]), np.r_[single, weights - single])
            sums = SineSums(parted, self.windows, self.kappas, self.powers, self.precise)
            return sums.left_out()[: len(points)]
        labels = np.arange(len(points)) if groups is None else groups
        if self._by_series(len(points)):
            table = self._series_at(points)
            if groups is None:
                table[0] -= weights * self._kernel_peak  # the others have sin 0 = 0
            else:
                table -= self._within(groups)
            moments = self._mended(table, points, True, labels)
        else:
            moments = self._direct(points, (labels, labels))
        rest = np.maximum(1 - np.bincount(labels, weights), 1e-300)
        moments.table[0] -= np.log(rest)[labels]
        return moments

    def _within(self, groups: np.ndarray) -> np.ndarray:
        """What each datum's own group adds to the sums at that datum."""
        points, weights = self.sample.points, self.sample.weights
        sums = np.empty((len(self.powers), len(groups)))
        order, sizes = np.argsort(groups, kind="stable"), np.bincount(groups)
        starts = np.cumsum(sizes) - sizes
        for size in np.unique(sizes[sizes > 0]):
            alike = order[starts[sizes == size, np.newaxis] + np.arange(size)]
            if size > _LARGE_GROUP:
                for rows in alike:
                    group = Empirical(points[rows], weights[rows])
                    own = SineSums(group, self.windows, self.kappas, self.powers)
                    sums[:, rows] = own._series_at(group.points)
                continue
            batches = min(len(alike), 1 + alike.size * size // 30_000)
            for rows in np.array_split(alike, batches):
                members = points[rows], weights[rows]
                table = sine_sums.among(*members, self.kappas, self.powers)
                sums[:, rows] = self._kernel_peak * table
        return sums

    @cached_property
    def _kernel_peak(self) -> float:
        return math.prod(float(window.values(np.zeros(1))[0]) for window in self.windows)

    @property
    def single_peak(self) -> float:
        """What one datum of average weight adds to M_0 at its own place."""
        return self._kernel_peak / len(self.sample)

    @cached_property
    def _sine_windows(self) -> list[list[Window]]:
        """For each axis, K(u) sin(u)^p for p = 0, 1, …"""
        ladders = [[window] for window in self.windows]
        for ladder, _ in itertools.product(ladders, range(self.degree)):
            ladder.append(ladder[-1].times_sine())
        return ladders

    @cached_property
    def _series(self) -> list[Series]:
        ladders = self._sine_windows
        self.sample.moments([int(ladder[-1].terms) for ladder in ladders])  # in one pass
        each = ([ladders[s][p] for s, p in enumerate(power)] for power in self.powers)
        return [self.sample.series(windows) for windows in each]

    def _by_series(self, count: int) -> bool:
        if self.sample.path(self.windows, count) == "direct":
            return False
        # Each power needs a series of its own, whereas one visit to a pair serves all.
        each = costs.transform(count, [int(window.terms) for window in self.windows])
        return len(self.powers) * each < costs.SINE_PAIR * count * len(self.sample)

    def _series_at(self, points: np.ndarray) -> np.ndarray:
        return np.array([each.at(points) for each in self._series])

    def _mended(
        self,
        sums: np.ndarray,
        points: np.ndarray,
        tails: bool,
        labels: np.ndarray | None = None,
    ) -> SineMoments:
        """Moments from series, summed again directly where those cannot be trusted."""
        peak = self._series[0].bound() if "_series" in vars(self) else sums[0].max()
        doubtful = sums[0] < TRUSTED_SHARE * peak
        if not tails and np.count_nonzero(doubtful) * len(self.sample) > costs.FEW_PAIRS:
            doubtful[:] = False
        moments = self._from_sums(sums, _NOISE * max(peak, self.single_peak))
        if self.precise:
            doubtful |= (moments.variance.min(axis=0) < 1e-6) & (moments.log_mass > -np.inf)
        rows = np.flatnonzero(doubtful)
        if len(rows):
            exclude = None if labels is None else (labels[rows], labels)
            moments.table[:, rows] = self._direct(points[rows], exclude).table
        return moments

    def _from_sums(self, sums: np.ndarray, noise: float) -> SineMoments:
        """Turn sums of K(u) sin(u)^α, with u = x - θ, into moments. Works in place."""
        lost = sums[0] < noise
        np.maximum(sums[0], noise, out=sums[0])
        sums[1:] *= ~lost / sums[0]
        for row, power in zip(sums, self.powers, strict=True):
            if sum(power) % 2:
                np.negative(row, out=row)
        np.log(sums[0], out=sums[0])
        sums[0, lost] = -np.inf
        return SineMoments(self.powers, sine_sums.centred(sums, self.powers))

    def _direct(
        self, points: np.ndarray, exclude: tuple[np.ndarray, np.ndarray] | None = None
    ) -> SineMoments:
        # Visiting every pair by matrix products is ten times as fast for each pair.
        pairs = len(points) * len(self.sample)
        every_pair = pairs <= 20 * costs.FEW_PAIRS or self.windows[0].reach > np.pi / 10
        if self.precise or self.degree > 2 or self.kappas.max() > 1e5 or not every_pair:
            table = sine_sums.nearby(
                self.sample, self.windows, self.powers, points, exclude
            )
        else:
            table = sine_sums.dense(self.sample, self.kappas, self.powers, points, exclude)
            table[0] += math.log(self._kernel_peak)
        return SineMoments(self.powers, table)
