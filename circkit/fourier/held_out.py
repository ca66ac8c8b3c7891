"""The log likelihood of each point under the estimate made without it, or its group."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import fft
from scipy.special import i0e

from . import costs, direct, folds
from .empirical import MAX_COEFFICIENTS, TRUSTED_SHARE, Empirical
from .pairs import Groups, cut, peak
from .window import Window
from .zoom import Zoom

_USUAL_TERMS = 300  # enough for a search up to κ = 1000
_FOLDED_FROM, _FOLDS = 3000, 32  # from so many rows, groups are left out in folds
_BLOCK = 1 << 15  # pairs at a time
_CROWDED = 8  # points in a cell
_CELLS_PER_TERM = 16  # a cell is then a twentieth of the kernel's width


class HeldOut:
    """Σ_i a_i log f̂_{-i}(θ_i), by the cheapest means for each kernel.

    Parameters
    ----------
    zoom : Zoom
        The sample, with positive weights.
    labels : ndarray of int, optional
        Each row's group, which is left out with it.
    """

    def __init__(self, zoom: Zoom, labels: np.ndarray | None = None) -> None:
        self.zoom, self.sample = zoom, zoom.sample
        self.groups = Groups(self.sample, labels)
        weights = self.sample.weights
        self._rescaling = float(weights @ np.log1p(-self.groups.shares))
        plain = self.groups.alone and self.sample.counts is None
        self._alike = plain and weights.min() == weights.max()
        if self.sample.dimension == 1 and self.groups.alone:
            self.sample.moments([_USUAL_TERMS])  # in one pass, rather than bit by bit
        self._tables: dict[int, tuple[np.ndarray, np.ndarray, np.ndarray]] = {}
        self._summaries: dict[int, tuple[np.ndarray, np.ndarray, np.ndarray]] = {}

    @cached_property
    def _cosines(self) -> "Cosines":
        return Cosines(self.sample)

    def mean_log(
        self, windows: Sequence[Window], kappas: np.ndarray | None, least: float = -np.inf
    ) -> float:
        """The mean log density. Give `kappas` if the windows are von Mises kernels.

        A log below `least` counts as that much, so that a few outliers cannot rule.
        """
        n = len(self.sample)
        if not self.groups.alone and n >= _FOLDED_FROM and len(windows) == 1:
            (window,) = cut(windows, n)
            if window is windows[0] and window.terms < 1 << 13:
                return self._by_folds(window, kappas, least)
        sample, seen = self.zoom.view(windows)
        short = cut(seen, n)
        series = math.inf
        if math.prod(2 * window.terms + 1 for window in short) <= MAX_COEFFICIENTS:
            series = 1e5 + 1.3 * costs.transform(n, [int(window.terms) for window in short])

        total, rows = 0.0, np.arange(0)
        if series > self._direct_cost(windows, kappas, n):
            rows = np.arange(n)
        else:
            estimate = sample.series(short)
            own = peak(seen)
            # A cut series is wrong by a small part of one point's own bump.
            exact = all(a is b for a, b in zip(seen, short, strict=True))
            floor = TRUSTED_SHARE * estimate.bound() if exact else 5 * own / sample.size
            cells = 1 << (_CELLS_PER_TERM * int(short[0].terms)).bit_length()
            if len(windows) == 1 and self._alike and exact and n > 4 * cells:
                nodes, shares, rows = self._summary(max(cells, 1 << 12))
                total += shares @ np.log(estimate.at(nodes) - own / n)
                sums = estimate.at(sample.points[rows]) - own / n
            else:
                rows = np.arange(n)
                sums = estimate.at(sample.points) - self._own_sums(windows, kappas)
            trusted = sums > floor
            total += sample.weights[rows[trusted]] @ np.log(sums[trusted]).clip(least)
            rows = rows[~trusted]
        if len(rows):
            total += sample.weights[rows] @ self._direct(windows, kappas, rows).clip(least)
        return float(total) - self._rescaling

    def _by_folds(self, window: Window, kappas: np.ndarray | None, least: float) -> float:
        """`mean_log` on a fine grid, with each fold predicted from all the others."""
        cells = max(1 << (3 * int(window.terms)).bit_length(), 1024)
        if cells not in self._tables:
            table, index = folds.tabulate(self.sample, self.groups.labels, _FOLDS, [cells])
            others = (table.sum(axis=0) - table) / (1 - table.sum(axis=1, keepdims=True))
            self._tables[cells] = table.ravel(), index, fft.rfft(others)
        shares, index, others = self._tables[cells]
        gammas = window.spectrum[int(window.terms) :].real
        heights = fft.irfft(others[:, : len(gammas)] * gammas, cells, norm="forward")
        heights = heights.ravel() / (2 * np.pi)
        floor = 1e-6 * TRUSTED_SHARE * heights.max()
        doubtful = (heights < floor) & (shares > 0)
        total = (shares * ~doubtful) @ np.log(heights.clip(floor)).clip(least)
        if doubtful.any():
            rows = np.flatnonzero(doubtful[index])
            logs = self._direct([window], kappas, rows) - np.log1p(
                -self.groups.shares[rows]
            )
            total += self.sample.weights[rows] @ logs.clip(least)
        return float(total)

    def _own_sums(self, windows: Sequence[Window], kappas: np.ndarray | None) -> np.ndarray:
        if kappas is None or any(len(rows) > 1000 for rows in self.groups.large):
            return self.groups.sums(self.sample, windows)
        sums = self.groups.small_sums(self.sample, windows)
        for rows in self.groups.large:
            sums[rows] = np.exp(self._cosines.log_sums(kappas, rows, rows))
        return sums

    def _summary(self, cells: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Two nodes for each crowded cell, their weights, and the rows that are left.

        Where data are dense the log is smooth, so a cell's points can be replaced by two
        with the same mean and variance.
        """
        if cells not in self._summaries:
            places = self.sample.points[:, 0] * (cells / (2 * np.pi))
            nearest = np.rint(places)
            cell, offsets = nearest.astype(np.intp) & (cells - 1), places - nearest
            counts = np.bincount(cell, minlength=cells)
            crowded = np.flatnonzero(counts >= _CROWDED)
            mean, square = (
                np.bincount(cell, power, cells)[crowded] / counts[crowded]
                for power in (offsets, offsets**2)
            )
            spread = np.sqrt(np.maximum(square - mean**2, 0))
            nodes = np.r_[crowded + mean - spread, crowded + mean + spread]
            self._summaries[cells] = (
                nodes[:, np.newaxis] * (2 * np.pi / cells),
                np.tile(counts[crowded], 2) / (2 * len(cell)),
                np.flatnonzero((counts < _CROWDED)[cell]),
            )
        return self._summaries[cells]

    def _direct_costs(self, windows: Sequence[Window], count: int) -> tuple[float, float]:
        """For `count` rows: by the von Mises shortcut, and by the general direct sum."""
        pairs = count * len(self.sample)
        near = pairs * min(windows[0].reach / np.pi, 1.0) * len(windows)
        return costs.COSINE_PAIR * pairs, 3e5 + 1.5 * costs.PAIR * near

    def _direct_cost(
        self, windows: Sequence[Window], kappas: np.ndarray | None, count: int
    ) -> float:
        shortcut, general = self._direct_costs(windows, count)
        return general if kappas is None else min(shortcut, general)

    def _direct(
        self, windows: Sequence[Window], kappas: np.ndarray | None, rows: np.ndarray
    ) -> np.ndarray:
        sample: Empirical = self.sample
        labels, (shortcut, general) = (
            self.groups.labels,
            self._direct_costs(windows, len(rows)),
        )
        if kappas is not None and shortcut < general:
            logs = self._cosines.log_sums(kappas, rows, labels=labels)
        else:
            near, exclude = sample.neighbourhood, (labels[rows], labels)
            logs = direct.log_sum(near, windows, sample.points[rows], exclude)
        if sample.counts is None or not self.groups.alone:
            return logs
        fellows = (sample.weights - sample.single)[rows] * peak(windows)
        with np.errstate(divide="ignore"):
            return np.logaddexp(logs, np.log(fellows))


class Cosines:
    """Sums of the von Mises kernel over a sample's own points, as matrix products.

    Its exponent Σ_s κ_s cos(θ_is - θ_ks) is a dot product of sines and cosines. So a pair
    costs one exponential and no trigonometry, in any dimension. Weights must be positive.
    """

    def __init__(self, sample: Empirical) -> None:
        angles = sample.points.T
        self.rows = np.vstack([np.cos(angles), np.sin(angles), np.log(sample.weights)])

    def log_sums(
        self,
        kappas: np.ndarray,
        rows: np.ndarray,
        columns: np.ndarray | slice = slice(None),
        labels: np.ndarray | None = None,
    ) -> np.ndarray:
        """For each i in `rows`, the log of Σ a_k K(θ_i - θ_k) over k in `columns`.

        Given `labels`, every k that has the label of i is left out.
        """
        left = self.rows[:, rows].T * np.concatenate([kappas, kappas, [0.0]])
        left[:, -1] = 1  # picks up log a_k
        right, logs = self.rows[:, columns], np.empty(len(rows))
        step = max(1, _BLOCK // right.shape[1])
        for first in range(0, len(rows), step):
            block = slice(first, first + step)
            terms = left[block] @ right
            if labels is not None:
                same = labels[rows[block], np.newaxis] == labels[columns]
                np.copyto(terms, -np.inf, where=same)
            largest = terms.max(axis=1)
            terms -= largest[:, np.newaxis]
            np.maximum(terms, -60.0, out=terms)  # an exponential that underflows is slow
            logs[block] = largest + np.log(np.exp(terms, out=terms).sum(axis=1))
        return logs - (kappas + np.log(2 * np.pi * i0e(kappas))).sum()
