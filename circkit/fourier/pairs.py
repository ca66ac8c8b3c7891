"""Means of an even window over the pairs of a sample, the stuff of most selectors.

Summed over all pairs, Σ a_i a_k w(θ_i - θ_k) = (2π)^-d Σ_j w_j |c_j|². So once the power
|c_j|² is known, such a mean costs nothing that grows with the sample.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from . import costs, folds
from .empirical import MAX_COEFFICIENTS, Empirical
from .series import Series
from .window import Window, wrap
from .zoom import Zoom

_SMALL_GROUP = 24  # up to this size, a group's pairs are listed rather than transformed
_FOLDED_FROM = 20_000  # rows, from which groups are summed up in folds
_MANY_ROWS = 500  # from here on, a series that converges slowly is cut, not avoided


@dataclass(frozen=True, eq=False)
class Power:
    """A power spectrum |φ_j|², folded: entry j ≥ 0 is the sum over the signs of j."""

    folded: np.ndarray

    @classmethod
    def of(cls, moments: Series) -> "Power":
        """The power of a density or a sample, given its moments."""
        return cls.fold(moments.coefficients.real**2 + moments.coefficients.imag**2)

    @classmethod
    def fold(cls, centred: np.ndarray) -> "Power":
        """The same, given the power at frequencies of both signs."""
        for _ in centred.shape:
            middle = len(centred) // 2
            half = centred[middle:].copy()
            half[1:] += centred[:middle][::-1]
            centred = np.moveaxis(half, 0, -1)
        return cls(np.ascontiguousarray(centred))

    @property
    def orders(self) -> tuple[int, ...]:
        """The highest frequency on each axis."""
        return tuple(size - 1 for size in self.folded.shape)

    def total(self, factors: Sequence[np.ndarray]) -> float:
        """(2π)^-d Σ_j w_j |φ_j|², given each axis's factor of w_j for j = 0, 1, …"""
        total = self.folded[tuple(slice(len(factor)) for factor in factors)]
        for factor in reversed(factors):
            total = total @ factor[: total.shape[-1]] / (2 * np.pi)
        return float(total)


class Groups:
    """A sample's rows sorted into groups, with labels from 0 up; by default one each."""

    def __init__(self, sample: Empirical, labels: np.ndarray | None) -> None:
        self.alone = labels is None
        self.labels = np.arange(len(sample)) if labels is None else labels
        # With no groups, one observation is left out, and not all that a row counts.
        self._weights = sample.single if labels is None else sample.weights

    @cached_property
    def shares(self) -> np.ndarray:
        """For each row, the weight of its group."""
        if self.alone:
            return self._weights
        return np.bincount(self.labels, self._weights)[self.labels]

    @cached_property
    def large(self) -> list[np.ndarray]:
        """The rows of each large group."""
        if self.alone:
            return []
        order, sizes = np.argsort(self.labels, kind="stable"), np.bincount(self.labels)
        ends = np.cumsum(sizes)
        large = np.flatnonzero(sizes > _SMALL_GROUP)
        return [order[ends[g] - sizes[g] : ends[g]] for g in large]

    def small_pairs(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """In batches, each pair i < k within the other groups. No batch repeats an i."""
        if self.alone:
            return
        order = np.argsort(self.labels, kind="stable")
        order = order[np.bincount(self.labels)[self.labels[order]] <= _SMALL_GROUP]
        for lag in range(1, _SMALL_GROUP):
            same = self.labels[order[lag:]] == self.labels[order[:-lag]]
            if not same.any():
                return
            yield order[:-lag][same], order[lag:][same]

    def sums(self, sample: Empirical, windows: Sequence[Window]) -> np.ndarray:
        """For each i, Σ a_k w(θ_i - θ_k) over the k in its own group, i included."""
        sums = self.small_sums(sample, windows)
        for rows in self.large:
            group = Empirical(sample.points[rows], sample.weights[rows])
            sums[rows] = group.convolve(windows, group.points)
        return sums

    def small_sums(self, sample: Empirical, windows: Sequence[Window]) -> np.ndarray:
        """`sums`, but right only for the rows of small groups."""
        sums = self._weights * peak(windows)
        for i, k in self.small_pairs():
            offsets = wrap(sample.points[i] - sample.points[k]).T
            values = math.prod(w.values(u) for w, u in zip(windows, offsets, strict=True))
            sums[i] += sample.weights[k] * values
            sums[k] += sample.weights[i] * values
        return sums


class Pairs:
    """The pairs of rows that lie in different groups, each with the weight a_i a_k.

    Parameters
    ----------
    zoom : Zoom
        The sample.
    labels : ndarray of int, optional
        Each row's group. Without them, the pairs are all those with i ≠ k.
    """

    def __init__(self, zoom: Zoom, labels: np.ndarray | None = None) -> None:
        self.zoom, self.groups = zoom, Groups(zoom.sample, labels)
        #: The weight of the pairs that are left out.
        self.own = float(zoom.sample.weights @ self.groups.shares)
        self._powers: dict[Empirical, Power] = {}

    def mean(self, windows: Sequence[Window]) -> float:
        """The mean of w(θ_i - θ_k), an unbiased estimate of (2π)^-d Σ_j w_j |φ_j|²."""
        sample, windows = self.zoom.view(windows)
        if (factors := _affordable_factors(sample, windows)) is not None:
            return self.power(sample, [len(f) - 1 for f in factors]).total(factors)
        sums = sample.convolve(windows, sample.points) - self.groups.sums(sample, windows)
        return float(sample.weights @ sums) / (1 - self.own)

    def power(self, sample: Empirical, orders: Sequence[int]) -> Power:
        """The mean of cos(j·(θ_i - θ_k)), which estimates |φ_j|² without bias."""
        kept = self._powers.get(sample)
        if kept is None or any(map(int.__lt__, kept.orders, orders)):
            if kept is not None:  # leave room, since κ is likely to grow again
                growth = 2 ** (1 / len(orders)) if len(orders) < 3 else 1
                pairs = zip(kept.orders, orders, strict=True)
                orders = [a if a >= b else max(b, int(growth * a)) for a, b in pairs]
            elif len(orders) == 1 and not self.groups.alone:
                orders = [max(orders[0], 512)]  # enough for most searches
            power = np.abs(sample.moments(orders).coefficients) ** 2
            if self.groups.alone or len(sample) < _FOLDED_FROM or len(orders) > 2:
                power = (power - self._within(sample, orders)) / (1 - self.own)
            else:  # |c_j|² is too large by its own variance
                errors = folds.errors(sample, self.groups.labels, orders)
                power -= (errors.real**2 + errors.imag**2).sum(axis=0)
            self._powers[sample] = kept = Power.fold(power)
        return kept

    def _within(self, sample: Empirical, orders: Sequence[int]) -> np.ndarray | float:
        """The part of |c_j|² that comes from pairs within a group."""
        points, weights = sample.points, sample.weights
        total: np.ndarray | float = self.own if self.groups.alone else weights @ weights
        for rows in self.groups.large:
            moments = Empirical(points[rows], weights[rows]).moments(orders).coefficients
            total += np.abs(moments) ** 2 - weights[rows] @ weights[rows]
        for i, k in self.groups.small_pairs():
            offsets = Empirical(points[i] - points[k], weights[i] * weights[k])
            total += 2 * offsets.moments(orders).coefficients.real
        return total


def peak(windows: Sequence[Window]) -> float:
    """w(0)."""
    return math.prod(
        float(
            w.values(np.zeros(1))[0] if w.terms > 4096 else w.spectrum.sum() / (2 * np.pi)
        )
        for w in windows
    )


def cut(windows: Sequence[Window], rows: int) -> Sequence[Window]:
    """Windows with corners, cut to a long series if a sum over pairs would be too slow."""
    if rows < _MANY_ROWS or len(windows) > 2:
        return windows
    longest = 1 << 14 if len(windows) == 1 else 1 << 8
    # The cut must come well after the main lobe; a narrower window has few pairs anyway.
    return [
        replace(w, terms=longest) if math.isinf(w.terms) and longest * w.reach > 25 else w
        for w in windows
    ]


def _affordable_factors(
    sample: Empirical, windows: Sequence[Window]
) -> list[np.ndarray] | None:
    """Each window's coefficients from 0 up, unless a direct sum is the cheaper."""
    n, d, windows = len(sample), sample.dimension, cut(windows, len(sample))
    if max(window.terms for window in windows) > MAX_COEFFICIENTS // 8:
        return None
    factors = [window.spectrum[int(window.terms) :].real for window in windows]
    if d == 1:
        return factors
    # What lies beyond this is noise of mean 0, times a millionth.
    sizes = [np.flatnonzero(abs(f) >= 1e-6 * abs(f).max())[-1] + 1 for f in factors]
    count = math.prod(2 * int(size) - 1 for size in sizes)
    series = costs.transform(n, [size - 1 for size in sizes]) + 20 * count
    term_by_term = costs.PAIR * d * n * n * windows[0].reach / np.pi + 2e5
    # The power is kept, so a search pays for it once and for direct sums many times.
    if count > MAX_COEFFICIENTS // 2 or series > 20 * term_by_term:
        return None
    return [factor[:size] for factor, size in zip(factors, sizes, strict=True)]
