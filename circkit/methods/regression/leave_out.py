"""The fit at each datum without that datum, or without its whole group, in closed form.

Nothing is refitted: the rows' own terms are subtracted from XᵀWX and XᵀWy.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...fourier import Empirical, Series, wrap
from ...fourier.batches import Sites
from .gridded import Gridded
from .line import Cylinder
from .smoother import Smoother

if TYPE_CHECKING:
    from .pairs import Pairs

#: Where leaving out each group alone would be slow, they are dealt into this many folds.
FOLDS = 12
_BLOCK = 1 << 15


class _Rest(Empirical):
    """A sample without some of its rows, of which only the moments are asked."""

    def __init__(self, whole: Empirical, rows: np.ndarray) -> None:
        super().__init__(whole.points[rows], whole.weights[rows])
        self.whole = whole

    def moments(self, orders: Sequence[int]) -> Series:
        own = super().moments(orders)
        return Series(self.whole.moments(orders).coefficients - own.coefficients)


class Fold:
    """The rows of one fold, and the sums over all the others."""

    def __init__(self, pairs: "Pairs", rows: np.ndarray) -> None:
        self.rows, self.sites = rows, Sites(pairs.points[rows], reused=len(pairs) <= 10_000)
        self.design = _Rest(pairs.design, rows)
        self.responses: list[Empirical] = [_Rest(each, rows) for each in pairs.responses]


class LeaveOut:
    """Predicts each row from the other groups, for one smoother after another."""

    def __init__(self, pairs: "Pairs") -> None:
        self.pairs, self._by_pairs, self._grid = pairs, True, None
        may_grid = pairs.x.dimension == 2 and len(pairs) > 300
        if pairs.groups is not None:
            sizes = np.bincount(pairs.groups).astype(float)
            self._by_pairs = not may_grid and sizes @ sizes <= 25_000 + 2 * len(pairs)
            if not self._by_pairs:
                self.pairs = pairs.grouped(_dealt(pairs))
        if may_grid and (isinstance(pairs.x, Cylinder) or not self._by_pairs):
            self._grid = Gridded(self.pairs)

    def predictions(self, smoother: Smoother) -> np.ndarray:
        """m̂_{-i}(θ_i) for each column and row. The smoother lends its kernel and terms."""
        pairs, sums = self.pairs, None
        smoother = Smoother(pairs, smoother.windows, smoother.basis)
        if self._grid is not None and np.all(smoother.widths > 0.9 * self._grid.cells):
            gram, right = self._grid.sums(smoother)
            if pairs.groups is None:
                self._subtract_own(smoother, gram, right)
            factor, trusted = smoother.factor(gram)
            fitted = np.einsum("tm,tam,cam->cm", factor[:, 0], factor, right)
            return np.where(
                trusted, fitted, right[:, 0] / (gram[0] + 1e-12 * smoother.peak)
            )
        if smoother.by_series(len(pairs)) and not self._by_pairs:
            parts = zip(*(smoother.sums(f.sites, f) for f in self._folds), strict=True)
            gram, right = (np.concatenate(p, axis=-1).take(self._places, -1) for p in parts)
            sums = gram, right
        elif smoother.by_series(len(pairs)):
            sums = smoother.sums(pairs.sites, pairs)
            self._subtract_own(smoother, *sums)
        return smoother.solve(pairs.points, sums, pairs.labels)[0][:, 0]

    def _subtract_own(
        self, smoother: Smoother, gram: np.ndarray, right: np.ndarray
    ) -> None:
        pairs, windows = self.pairs, smoother.windows
        if pairs.groups is None:
            # At its own point every term of a row is 0, but for the constant.
            own = pairs.weights * smoother.peak
            gram[0] -= own
            right[:, 0] -= own * pairs.columns
            return
        for members in self._stacks:
            x = pairs.points[members].transpose(2, 0, 1)
            offsets = list(wrap(x[:, :, np.newaxis] - x[..., np.newaxis]))
            kernel = math.prod(w.values(u) for w, u in zip(windows, offsets, strict=True))
            terms = smoother.basis.terms(offsets)
            weighted = terms * (kernel * pairs.weights[members][:, np.newaxis])
            for entry, a, b in zip(gram, *smoother.upper, strict=True):
                entry[members] -= np.einsum("gik,gik->gi", weighted[a], terms[b])
            right[..., members] -= np.einsum(
                "tgik,cgk->ctgi", weighted, pairs.columns[:, members]
            )

    @cached_property
    def _stacks(self) -> list[np.ndarray]:
        """Small groups of equal size, stacked as (groups, size) rows."""
        order = np.argsort(self.pairs.labels, kind="stable")
        sizes = np.bincount(self.pairs.labels)
        starts, stacks = np.cumsum(sizes) - sizes, []
        for size in np.unique(sizes[sizes > 0]):
            members = order[starts[sizes == size, np.newaxis] + np.arange(size)]
            stacks += np.array_split(members, math.ceil(members.size * size / _BLOCK))
        return stacks

    @cached_property
    def _folds(self) -> list[Fold]:
        labels = self.pairs.labels
        return [Fold(self.pairs, np.flatnonzero(labels == k)) for k in np.unique(labels)]

    @cached_property
    def _places(self) -> np.ndarray:
        """Where each row is, when the folds are joined end to end."""
        return np.argsort(np.concatenate([fold.rows for fold in self._folds]))


def _dealt(pairs: "Pairs") -> np.ndarray:
    """A fold for each row. Groups go by their mean, so that row order cannot matter."""
    totals = np.bincount(pairs.labels, pairs.weights * pairs.columns[0])
    return (np.argsort(np.argsort(totals)) % FOLDS)[pairs.labels]
