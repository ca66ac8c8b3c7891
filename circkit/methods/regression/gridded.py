"""Leaving rows out on two axes, with each row moved to the nearest node of a grid.

On a grid the sums of a product kernel are matrix products, far cheaper than a series for
each fold. The move is less than half the kernel's width, and only κ and the noise are
judged from it: the fit itself always uses the rows where they are.
"""

from typing import TYPE_CHECKING

import numpy as np

from ...fourier import wrap
from .smoother import Smoother

if TYPE_CHECKING:
    from .pairs import Pairs

NODES = 80  # along each axis


class Gridded:
    """The rows of some pairs on a grid: all together, and each of their few folds."""

    def __init__(self, pairs: "Pairs") -> None:
        self.pairs, self.nodes, places = pairs, [], []
        self.cells = np.ptp(pairs.points, axis=0).clip(1e-9) / NODES
        for column, cell in zip(pairs.points.T, self.cells, strict=True):
            index = np.unique(column.round(9), return_inverse=True)[1]
            if index.max() > NODES:  # a lattice keeps its own points
                index = np.unique(
                    np.rint((column - column.min()) / cell), return_inverse=True
                )[1]
            self.nodes.append(np.bincount(index, column) / np.bincount(index))
            places.append(index)
        folds = np.zeros(len(pairs), int) if pairs.groups is None else pairs.groups
        shape = (folds.max() + 1, *map(len, self.nodes))
        self.index = np.ravel_multi_index((folds, *places), shape)
        own = [
            np.bincount(self.index, pairs.weights * y, np.prod(shape)).reshape(shape)
            for y in (1, *pairs.columns)
        ]
        #: The totals of weight, and of each column, that each fold is predicted from.
        self.tables = [t if pairs.groups is None else t.sum(axis=0) - t for t in own]

    def sums(self, smoother: Smoother) -> tuple[np.ndarray, np.ndarray]:
        """`Smoother.sums` at each row, without its fold if there are folds."""
        basis, factors = smoother.basis, []
        for s, (nodes, window) in enumerate(zip(self.nodes, smoother.windows, strict=True)):
            u = wrap(nodes - nodes[:, np.newaxis])
            kernel = window.values(u)
            kernel[kernel < 1e-30 * kernel.max()] = 0  # tiny numbers are slow to multiply
            factors.append((kernel, basis.on_axis(s, u)[basis.powers[:, s]]))

        def total(table: np.ndarray, a: int, b: int) -> np.ndarray:
            across, up = (kernel * terms[a] * terms[b] for kernel, terms in factors)
            return (across @ table @ up.T).ravel()[self.index]

        weights, *columns = self.tables
        gram = [total(weights, a, b) for a, b in zip(*smoother.upper, strict=True)]
        right = [[total(table, 0, b) for b in range(basis.size)] for table in columns]
        return np.array(gram), np.array(right)
