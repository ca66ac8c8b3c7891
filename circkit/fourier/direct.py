"""Sums taken term by term, in blocks, over only the data that are near enough.

This path serves small problems, high dimensions, very narrow kernels and the tails,
where a series has no correct digits left.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .window import Window, wrap

_BLOCK = 1 << 15  # pairs at a time, so that no n × n array is ever built
_NEGLIGIBLE = 37.0  # exp(-37) is below the rounding error of 1
_DISTANCES = np.concatenate([[0], np.geomspace(1e-6, np.pi, 400)])
_TURN = 2 * np.pi


@dataclass(frozen=True)
class Block:
    """Some evaluation points, paired with the data near them.

    Attributes
    ----------
    rows, columns : ndarray of int
        Which evaluation points, and which data.
    offsets : list of ndarray
        x - θ in [-π, π]: for each axis, an array of shape (rows, columns).
    """

    rows: np.ndarray
    columns: np.ndarray
    offsets: list[np.ndarray]


class Neighbourhood:
    """Data arranged so that those near a point are quickly found."""

    def __init__(self, points: np.ndarray, weights: np.ndarray) -> None:
        self.points, self.weights = points, weights

    @cached_property
    def _sorted(self) -> tuple[np.ndarray, np.ndarray]:
        first_axis = self.points[:, 0] % _TURN
        order = np.argsort(first_axis)
        return order, first_axis[order]

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        # Twice, because a tiny negative angle first rounds to 2π itself.
        return KDTree(self.points % _TURN % _TURN, boxsize=_TURN, balanced_tree=False)

    def nearest(self, points: np.ndarray, count: int) -> np.ndarray:
        """Indices of `count` data close to each point."""
        if points.shape[1] > 1:
            return self._tree.query(points % _TURN % _TURN, range(1, count + 1))[1]
        order, angles = self._sorted
        place = np.searchsorted(angles, points % _TURN)
        return order[(place + np.arange(count) - count // 2) % len(order)]

    def offsets(self, points: np.ndarray, columns: np.ndarray) -> list[np.ndarray]:
        """The offsets x - θ on each axis, between the points and the data in `columns`."""
        return [wrap(x[:, None] - self.points[columns, s]) for s, x in enumerate(points.T)]

    def blocks(self, points: np.ndarray, reach: float | np.ndarray) -> Iterator[Block]:
        """Pair each point, once, with all data within `reach` along the first axis."""
        n = len(self.points)
        if len(points) * n <= _BLOCK or np.min(reach) >= np.pi:
            columns, step = np.arange(n), max(1, _BLOCK // n)
            for first in range(0, len(points), step):
                rows = np.arange(first, min(first + step, len(points)))
                yield Block(rows, columns, self.offsets(points[rows], columns))
            return

        order, angles = self._sorted
        queue = np.argsort(points[:, 0] % _TURN)
        x = points[queue, 0] % _TURN
        reach = np.broadcast_to(reach, x.shape)[queue] + 1e-12
        # Places in the sorted data, counting on through the seam in both directions.
        low, high = (
            np.searchsorted(angles, end % _TURN) + n * np.floor(end / _TURN).astype(int)
            for end in (x - reach, x + reach)
        )
        first = 0
        while first < len(queue):
            # Take as many points as fit in a block with all the data that they need.
            ahead = slice(first, first + 1024)
            starts = np.minimum.accumulate(low[ahead])
            widths = np.minimum(np.maximum.accumulate(high[ahead]) - starts, n)
            sizes = widths * np.arange(1, len(widths) + 1)
            count = max(1, int(np.searchsorted(sizes, _BLOCK)))
            rows = queue[first : first + count]
            columns = order[(starts[count - 1] + np.arange(widths[count - 1])) % n]
            yield Block(rows, columns, self.offsets(points[rows], columns))
            first += count


def direct_sum(
    data: Neighbourhood, windows: Sequence[Window], points: np.ndarray
) -> np.ndarray:
    """Σ_i a_i Π_s w_s(x_s - θ_is) at each point."""
    totals = np.zeros(len(points))
    for block in data.blocks(points, windows[0].reach):
        terms = windows[0].values(block.offsets[0])
        for window, u in zip(windows[1:], block.offsets[1:], strict=True):
            terms = terms * window.values(u)
        totals[block.rows] = terms @ data.weights[block.columns]
    return totals


def direct_sum_on_axes(
    data: Neighbourhood, windows: Sequence[Window], axes: Sequence[np.ndarray]
) -> np.ndarray:
    """`direct_sum` on a grid, where a product kernel makes it a matrix product."""
    shape = [len(axis) for axis in axes]
    totals = np.zeros((math.prod(shape[:-1]), shape[-1]))
    step = max(1, 16 * _BLOCK // max(totals.shape))
    for first in range(0, len(data.points), step):
        chunk = slice(first, first + step)
        *others, last = (
            window.values(wrap(axis[:, np.newaxis] - angles))
            for window, axis, angles in zip(
                windows, axes, data.points[chunk].T, strict=True
            )
        )
        leading = data.weights[np.newaxis, chunk]
        for values in others:
            leading = (leading[:, np.newaxis] * values).reshape(-1, last.shape[1])
        totals += leading @ last.T
    return totals.reshape(shape)


def relative_blocks(
    data: Neighbourhood,
    windows: Sequence[Window],
    points: np.ndarray,
    exclude: tuple[np.ndarray, np.ndarray] | None = None,
) -> Iterator[tuple[Block, np.ndarray, np.ndarray]]:
    """The terms a_i w(x - θ_i), scaled so that they cannot underflow.

    Parameters
    ----------
    data : Neighbourhood
        The sample, with weights of at least 0: an `Empirical`'s ``neighbourhood``.
    windows : sequence of Window
        One per axis, each with ``log_values``.
    points : ndarray, shape (m, d)
        Where to evaluate.
    exclude : (ndarray, ndarray), optional
        A label for each point and for each datum. Pairs with equal labels are left out,
        as cross-validation needs.

    Yields
    ------
    block : Block
        Which points and data; those left out are below 1e-16 of the largest term.
    terms : ndarray, shape (rows, columns)
        The terms, each row divided by its largest.
    log_scale : ndarray, shape (rows,)
        The log of that largest term; -inf where every term is 0.
    """
    logs = [window.log_values for window in windows if window.log_values is not None]
    if len(logs) < len(windows):
        raise ValueError("This needs a kernel that is never negative, such as 'vonmises'.")

    def log_terms(block: Block) -> np.ndarray:
        with np.errstate(divide="ignore"):
            total = sum(log(u) for log, u in zip(logs, block.offsets, strict=True))
            total = total + np.log(data.weights[block.columns])
        if exclude is not None:
            total[exclude[0][block.rows, np.newaxis] == exclude[1][block.columns]] = -np.inf
        return total

    reach: float | np.ndarray = np.pi
    if len(points) * len(data.points) > _BLOCK and windows[0].reach < np.pi:
        # One good term for each point says how far away a term can still matter.
        near = data.nearest(points, min(4, len(data.points)))
        good = log_terms(Block(np.arange(len(points)), near, data.offsets(points, near)))
        with np.errstate(divide="ignore"):
            profiles = [np.maximum(log(_DISTANCES), log(-_DISTANCES)) for log in logs]
        ceiling = np.maximum.accumulate(profiles[0][::-1])  # the most from here outwards
        ceiling += sum(each.max() for each in profiles[1:]) + np.log(data.weights.max())
        too_far = np.searchsorted(ceiling, good.max(axis=1) - _NEGLIGIBLE)
        reach = _DISTANCES[::-1][np.maximum(too_far - 1, 0)]

    for block in data.blocks(points, reach):
        terms = log_terms(block)
        log_scale = terms.max(axis=1, initial=-np.inf)
        terms -= np.where(np.isfinite(log_scale), log_scale, 0.0)[:, np.newaxis]
        yield block, np.exp(terms, out=terms), log_scale


def log_sum(
    data: Neighbourhood,
    windows: Sequence[Window],
    points: np.ndarray,
    exclude: tuple[np.ndarray, np.ndarray] | None = None,
) -> np.ndarray:
    """The log of `direct_sum`, correct however small the sum is."""
    logs = np.empty(len(points))
    for block, terms, log_scale in relative_blocks(data, windows, points, exclude):
        # The largest term is 1, unless all are 0 and the scale is already -inf.
        logs[block.rows] = log_scale + np.log(np.maximum(terms.sum(axis=1), 1.0))
    return logs
