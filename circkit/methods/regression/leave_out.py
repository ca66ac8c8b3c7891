"""The fit at each datum without that datum, or without its whole group, in closed form.

Nothing is refitted: the rows' own terms are subtracted from XᵀWX and XᵀWy.
"""

import math
from functools import cached_property

import numpy as np

from ...fourier import Empirical, wrap
from ...fourier.batches import Sites
from .pairs import Pairs
from .smoother import Smoother

#: Up to this size, a group's own terms are summed pair by pair; beyond it, by series.
_SMALL_GROUP = 48
_BLOCK = 1 << 15


class Group:
    """The rows of one large group, with their kept Fourier moments."""

    def __init__(self, pairs: Pairs, rows: np.ndarray) -> None:
        points, weights = pairs.points[rows], pairs.weights[rows]
        self.rows, self.sites = rows, Sites(points)
        self.design = Empirical(points, weights)
        self.responses = [Empirical(points, weights * y[rows]) for y in pairs.columns]


class LeaveOut:
    """Predicts each row from the other groups, for one smoother after another."""

    def __init__(self, pairs: Pairs) -> None:
        self.pairs = pairs

    def predictions(self, smoother: Smoother) -> np.ndarray:
        """m̂_{-i}(θ_i) for each column and row."""
        pairs, sums = self.pairs, None
        if smoother.by_series(len(pairs)):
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
        small, large = self._groups
        for members in small:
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
        for group in large:
            own_gram, own_right = smoother.sums(group.sites, group)
            gram[:, group.rows] -= own_gram
            right[..., group.rows] -= own_right
            group.sites = Sites(group.sites.points)  # all groups' tables would be too large

    @cached_property
    def _groups(self) -> tuple[list[np.ndarray], list[Group]]:
        """Small groups of equal size stacked as (groups, size) rows; and large groups."""
        order = np.argsort(self.pairs.labels, kind="stable")
        sizes = np.bincount(self.pairs.labels)
        starts = np.cumsum(sizes) - sizes
        small, large = [], []
        for size in np.unique(sizes[sizes > 0]):
            members = order[starts[sizes == size, np.newaxis] + np.arange(size)]
            if size <= _SMALL_GROUP:
                small += np.array_split(members, math.ceil(members.size * size / _BLOCK))
            else:
                large += [Group(self.pairs, rows) for rows in members]
        return small, large
