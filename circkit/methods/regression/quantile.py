"""Smooth quantiles: at t, the least y at which Σ K(t - θ_i) 1{y_i ≤ y} reaches q of Σ K."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ...angles import MAX_KAPPA, Angles, as_level, frozen
from ...angles.types import Values
from ...distributions.base import shaped
from ...kernels import VonMisesKernel
from ...plottable import Pictured
from ...tuning import Selection
from ..cylinder.linear import step_of
from .estimate import Fit
from .leave_out import LeaveOut
from .pairs import Pairs
from .selectors import Search
from .smoother import Smoother
from .variance import emptiness

_THRESHOLDS = 24


class LocalQuantile(Fit, Pictured):
    """One or several quantile curves, as made by `local_quantile`. They never cross.

    Attributes
    ----------
    x : Angles, Line or Cylinder
        The predictor, in the rows that were used.
    y : ndarray
        The response in those rows.
    q : float or ndarray
        The share of y that lies below each curve.
    kappa : float or ndarray
        The kernel's concentration.
    selection : Selection or None
        How κ was chosen; None if it was given.

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.local_quantile([350, 0, 10, 180], [1, 2, 3, 9], 0.5, 10, unit="compass")
    >>> fit.predict([0, 180])
    array([2., 9.])
    """

    def __init__(
        self,
        pairs: Pairs,
        q: np.ndarray,
        kappa: ArrayLike,
        selection: Selection | None = None,
        quiet: bool = False,
    ) -> None:
        super().__init__(pairs, kappa, selection, quiet)
        self.y = np.asarray(pairs.y)
        self.q: Values = frozen(q) if q.ndim else float(q)

    def __repr__(self) -> str:
        q = ", ".join(f"{value:g}" for value in np.ravel(self.q))
        return f"LocalQuantile({self.x!r}, q={q}, {self._smoothing})"

    def predict(self, x: ArrayLike) -> Values:
        """The quantile at `x`. Several `q` add a first axis, with a curve for each."""
        points, shape = self.pairs.place(x)
        values = np.empty((np.size(self.q), len(points)))
        for rows, columns, weights in self._weights(self.smoother(), points):
            levels = np.reshape(self.q, (-1, 1))
            values[:, rows] = self._read(columns, weights.cumsum(axis=1), levels)
        return shaped(values, np.shape(self.q) + shape)

    def interval(self, x: ArrayLike, level: float = 0.95) -> tuple[Values, Values]:
        """A pointwise confidence interval (low, high), shaped as `predict` is.

        It runs between the quantiles at q ± z standard errors of a share, under a kernel
        half as wide, which has a quarter of the bias. In a gap it spans all of y.
        """
        (points, shape), tail = self.pairs.place(x), (1 + as_level(level)) / 2
        if self.selection is None:
            self.pairs.rows.announce(self.quiet)
        smoother = self.smoother(np.minimum(4 * self.kappas, MAX_KAPPA))
        size = smoother.effective_size(points)
        unknown = emptiness(self.smoother(), points)
        ends, q = np.empty((2, np.size(self.q), len(points))), np.reshape(self.q, (-1, 1))
        for rows, columns, weights in self._weights(smoother, points):
            shares = weights.cumsum(axis=1)
            variance, freedom = q * (1 - q) * (weights**2).sum(axis=1), size[rows]
            if self.pairs.groups is not None:
                below = self.y[columns] <= self._read(columns, shares, q)[..., np.newaxis]
                errors = weights * (below - (weights * below).sum(axis=2, keepdims=True))
                order = np.argsort(self.pairs.groups[columns])
                starts = np.flatnonzero(
                    np.diff(self.pairs.groups[columns][order], prepend=-1)
                )
                errors, masses = (
                    np.add.reduceat(a[..., order], starts, -1) for a in (errors, weights)
                )
                freedom = 1 / (masses**2).sum(axis=1)
                variance = np.maximum(variance, (errors**2).sum(axis=2) * (1 + 2 / freedom))
            critical = stdtrit(np.maximum(freedom, 4), tail)
            half = critical * np.sqrt(variance) + unknown[rows]
            ends[:, :, rows] = [self._read(columns, shares, q + d * half) for d in (-1, 1)]
        value = np.reshape(self.predict(x), ends.shape[1:])
        slack = step_of(self.y) / 2  # a rounded y stands for all the values near it
        low = np.minimum(ends[0], value) - slack
        high = np.maximum(ends[1], value) + slack
        return shaped(low, np.shape(self.q) + shape), shaped(high, np.shape(self.q) + shape)

    def smoother(self, kappas: np.ndarray | None = None) -> Smoother:
        """The local mean whose weights the quantiles use."""
        windows = self.pairs.windows(
            VonMisesKernel(), self.kappas if kappas is None else kappas
        )
        return Smoother(self.pairs, windows, self.pairs.basis(0))

    @cached_property
    def _ranks(self) -> np.ndarray:
        return np.argsort(np.argsort(self.y))

    def _weights(
        self, smoother: Smoother, points: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Block by block: some points, the near rows by rising y, and their weights."""
        for block in smoother.weights(points):
            order = np.argsort(self._ranks[block.columns])
            yield block.rows, block.columns[order], block.values[:, 0, order]

    def _read(self, columns: np.ndarray, shares: np.ndarray, q: np.ndarray) -> np.ndarray:
        """The least y at which the `shares` reach q; beyond 0 and 1, the extremes of y."""
        first = (shares < q[..., np.newaxis] - 1e-12).sum(axis=2).clip(max=len(columns) - 1)
        least, most = self._extremes
        return np.where(q <= 0, least, np.where(q >= 1, most, self.y[columns[first]]))

    @cached_property
    def _extremes(self) -> Sequence[float]:
        return np.quantile(self.y[self.pairs.weights > 0], [0, 1]).tolist()


def pinball_cross_validation(search: Search, q: np.ndarray) -> Selection:
    """The κ with the least check loss when each row's quantile is found without it.

    The share of y below each of some thresholds is an ordinary local mean, and the
    quantile is read between them.
    """
    pairs = LeaveOut(search.pairs).pairs
    assert not isinstance(pairs.y, Angles)
    y, levels = pairs.y, (1 - np.cos(np.linspace(0, np.pi, _THRESHOLDS + 1))) / 2
    tail = min(q.min(), 1 - q.max(), 0.01) / 5  # beyond which a wild y would stretch a step
    y = y.clip(*np.quantile(y[pairs.weights > 0], [tail, 1 - tail]))
    thresholds = np.unique(np.quantile(y[pairs.weights > 0], levels))
    below = pairs.with_columns(1.0 * (y <= thresholds[:, np.newaxis])).grouped(pairs.groups)
    leave_out, rows = LeaveOut(below), np.arange(len(y))

    def score(kappas: np.ndarray) -> np.ndarray:
        shares = leave_out.predictions(search.smoother(leave_out.pairs, kappas))
        total = np.zeros(len(y))
        for level in q.ravel():
            upper = (shares < level).sum(axis=0).clip(max=len(thresholds) - 1)
            lower = (upper - 1).clip(0)
            before, after = shares[lower, rows], shares[upper, rows]
            part = ((level - before) / np.maximum(after - before, 1e-12)).clip(0, 1)
            error = y - thresholds[lower] - part * (thresholds[upper] - thresholds[lower])
            total += error * (level - (error < 0))
        return total / q.size

    search = replace(
        search, worth=max(pairs.rows.effective_n * min(q.min(), 1 - q.max()), 30)
    )
    return search.minimise(score, "cv", "mean check loss, left out", 0.02)
