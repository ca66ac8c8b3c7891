"""Which rows of a regression go together: those whose *errors* are alike.

A predictor may wander like a logger's, or come in bursts, and do no harm. So the evidence
is taken from the residuals of a pilot fit, which owes nothing to the user's κ.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...angles import Angles
from ...fourier import wrap
from ...kernels import VonMisesKernel
from ...rows import Residuals, rows_of
from ...rows.order import blocks_of_residuals
from ...rows.rows import Dependence
from .leave_out import FOLDS, LeaveOut
from .line import Line
from .smoother import Smoother

if TYPE_CHECKING:
    from .pairs import Pairs

#: Rows of one burst must be alike by this many standard errors.
_EVIDENCE = 3.5
#: Residuals under this share of the variance of y are the pilot's own misfit.
_NOISELESS = 1e-4


class RegressionRows(Residuals):
    """The `Residuals` of some pairs."""

    def __init__(self, pairs: "Pairs") -> None:
        super().__init__(pairs.angles, lambda: self._residuals(self._usual_kappas))
        self._source = pairs

    def _detect(self) -> Dependence:
        if len(self.data) < 2 * FOLDS:
            return None, None
        if (labels := self._copies()) is not None:
            return "copies", labels
        if self._has_order() and blocks_of_residuals(self.residuals) is not None:
            # Rows that sweep round the circle also resemble each other where the pilot
            # misses a sharp feature. Look again, with one that other sweeps bear out.
            residuals = self._residuals(2 * self._confirmed_kappas())[self.used]
            labels = blocks_of_residuals(residuals)
            if labels is not None and _inflation(residuals, labels) > 1:
                vars(self)["residuals"] = residuals
                steps = wrap(np.diff(self.sample.points, axis=0))
                return "order", _cut_at_jumps(labels, steps)
        if (labels := self._blocks_of_replicates()) is not None:
            return "order", labels
        of_x = rows_of(self._source.angles)
        labels = of_x.labels if of_x.kind in ("bursts", "copies") else None
        if labels is not None and self._alike(labels):
            return "bursts", _joined(labels, self.sample.points)
        return None, None

    @cached_property
    def _pairs(self) -> "Pairs":
        return self._source.grouped(None)

    @cached_property
    def _usual_kappas(self) -> np.ndarray:
        """A kernel that is a fixed share of the predictor's spread."""
        pairs = self._pairs
        variances = (2 * (pairs.spans / (2 * np.pi)) ** 2).clip(1e-4, 1)
        variances[[isinstance(axis, Line) for axis in pairs.axes]] = 1
        return {1: 15.0, 2: 4.0}.get(len(variances), 1.5) / variances

    def _smoother(self, pairs: "Pairs", kappas: np.ndarray) -> Smoother:
        return Smoother(pairs, pairs.windows(VonMisesKernel(), kappas), pairs.basis(1))

    def _residuals(self, kappas: np.ndarray) -> np.ndarray:
        pairs = self._pairs
        errors = pairs.columns - self._smoother(pairs, kappas).at_rows()
        if (errors**2 @ pairs.weights).sum() < _NOISELESS * pairs.columns.var(axis=1).sum():
            errors[:] = 0
        return (errors * np.sqrt(pairs.weights * len(pairs))).T

    def _confirmed_kappas(self) -> np.ndarray:
        """The κ that best predicts long runs of rows from the other rows."""
        pairs = self._pairs
        leave_out = LeaveOut(pairs.grouped(np.arange(len(pairs)) * FOLDS // len(pairs)))
        best, kappas = np.inf, self._usual_kappas / 4
        for _ in range(6 if len(kappas) == 1 else 3):
            predicted = leave_out.predictions(self._smoother(leave_out.pairs, kappas))
            error = ((pairs.columns - predicted) ** 2 @ pairs.weights).sum()
            if error > best:
                break
            best, kappas = error, 4 * kappas
        return kappas / 4

    def _has_order(self) -> bool:
        """False for a table, and for rows sorted by x or y, whose order says nothing."""
        y = self._source.y
        columns = [*self._source.x.values.reshape(len(y), -1).T, np.asarray(y)]
        if len(columns) == 2 and isinstance(self._source.x, Angles):
            laps = np.diff(self._source.points[:, 0] % (2 * np.pi))
            if min(np.sum(laps < -1e-9), np.sum(laps > 1e-9)) <= 1:
                return False
        steps = np.diff(columns, axis=1)
        is_sorted = (steps >= 0).all(axis=1) | (steps <= 0).all(axis=1)
        return not (self._source.is_table or is_sorted.any())

    def _blocks_of_replicates(self) -> np.ndarray | None:
        """Rows at one x have an order of their own, even if the table is sorted by x."""
        same = (np.diff(self.sample.points, axis=0) == 0).all(axis=1)
        steps = np.diff(np.asarray(self._source.y)[self.used])[same]
        # Sorting by y, or spelling out a tally, leaves few steps in one direction.
        if min((steps > 0).sum(), (steps < 0).sum()) < len(same) / 4:
            return None
        runs = np.append(0, np.cumsum(~same))
        means = [np.bincount(runs, each) / np.bincount(runs) for each in self.residuals.T]
        within = self.residuals - np.transpose(means)[runs]  # free of the pilot's misfit
        labels = blocks_of_residuals(within)
        return None if labels is None else _cut_at_jumps(labels, np.diff(within, axis=0))

    def _copies(self) -> np.ndarray | None:
        """Labels, if rows repeat in both x and y, and y hardly repeats otherwise."""
        y = np.asarray(self._source.y)[self.used]
        values, index = np.unique(y, return_inverse=True)
        if not FOLDS <= len(values) < 0.9 * len(y):
            return None
        for column in self.sample.points.T:
            places = np.unique(column.round(9), return_inverse=True)[1]
            index = np.unique(index * len(y) + places, return_inverse=True)[1]
        # Replicates of a rounded y tie too, but then it also ties across values of x.
        distinct = index.max() + 1
        is_copied = distinct < 0.9 * len(y) and len(values) >= 0.95 * distinct
        return index if is_copied else None

    def _alike(self, labels: np.ndarray) -> bool:
        """Whether the residuals of a group agree more than chance allows."""
        sizes, errors = np.bincount(labels), self.residuals.T
        sums, squares = (
            np.array([np.bincount(labels, e**p) for e in errors]) for p in (1, 2)
        )
        products = (sums**2 - squares).sum(axis=0)
        by_chance = 2 * (sizes @ (sizes - 1)) * errors.var(axis=1).sum() ** 2
        # For a few wild rows the first is too small; for few groups, the second too large.
        variance = max(by_chance, products @ products / 3)
        return len(sizes) >= FOLDS and products.sum() > _EVIDENCE * np.sqrt(variance)


def _cut_at_jumps(labels: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Move each cut between blocks to the largest step nearby, to keep bursts whole."""
    if np.any(np.diff(labels) < 0):  # interleaved series
        return labels
    jumps = np.abs(steps).sum(axis=1).round(6)
    reach = len(labels) // (labels.max() + 1) // 3
    shifts = np.array(sorted(range(-reach, reach + 1), key=abs))  # ties go to the nearest
    near = (np.flatnonzero(np.diff(labels))[:, np.newaxis] + shifts).clip(0, len(jumps) - 1)
    cuts = np.sort(near[np.arange(len(near)), jumps[near].argmax(axis=1)])
    return np.searchsorted(cuts, np.arange(len(labels)))


def _joined(labels: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Join bursts that all but touch. The halves of one would predict each other."""
    if points.shape[1] > 1:
        return labels
    order = np.argsort(points[:, 0] % (2 * np.pi))
    gaps = np.diff(points[order, 0] % (2 * np.pi)) * (np.diff(labels[order]) != 0)
    joined = np.empty_like(labels)
    joined[order] = np.append(0, np.cumsum(gaps > gaps[gaps > 0].mean() / 4))
    return joined


def _inflation(residuals: np.ndarray, labels: np.ndarray) -> float:
    """The variance of the totals of groups, over what independent rows would give."""
    squares = sum((np.bincount(labels, column) ** 2).sum() for column in residuals.T)
    return squares / (residuals**2).sum()
