"""From points to moments and back, in any dimension, by the cheapest exact means.

Coefficients are centred: an axis of order J has length 2J + 1 and holds j at J + j.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from . import cells, costs

_BLOCK = 1 << 19  # entries in the largest temporary array


def waves(angles: np.ndarray, order: int) -> np.ndarray:
    """exp(ijθ) for j from -order to order, with a row for each angle."""
    table = np.empty((2 * order + 1, len(angles)), complex)
    positive = table[order:]
    positive[0] = 1
    known = 1
    while known <= order:  # exp(i(k + j)θ) = exp(ikθ) exp(ijθ) doubles the table
        new = min(known, order + 1 - known)
        np.multiply(positive[:new], np.exp(1j * known * angles), out=positive[known:][:new])
        known += new
    np.conjugate(positive[:0:-1], out=table[:order])
    return table.T


def _wave_blocks(
    points: np.ndarray, sizes: Sequence[int]
) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
    """Block by block: the waves of the leading axes, multiplied out, and of the last."""
    step = max(1, _BLOCK // max(math.prod(sizes[:-1]), sizes[-1]))
    for first in range(0, len(points), step):
        rows = slice(first, first + step)
        *others, last = (waves(points[rows, s], size // 2) for s, size in enumerate(sizes))
        leading = np.ones((len(last), 1), complex)
        for wave in others:
            leading = (leading[:, :, None] * wave[:, None, :]).reshape(len(last), -1)
        yield rows, leading, last


def _nufft(
    kind: int, points: np.ndarray, sizes: Sequence[int], data: np.ndarray
) -> np.ndarray:
    import finufft

    # finufft refuses a tolerance below the rounding error of the phases jθ.
    tolerance = max(1e-13, 5e-16 * max(sizes))
    sign = 1 if kind == 1 else -1
    # Sorting the points only pays when the grid is too large for the processor's cache.
    sort = int(math.prod(sizes) > 1 << 15)
    plan = finufft.Plan(
        kind, tuple(sizes), eps=tolerance, isign=sign, nthreads=1, spread_sort=sort
    )
    plan.setpts(*(np.ascontiguousarray(column) for column in points.T))
    return plan.execute(np.ascontiguousarray(data, dtype=complex))


def moments(
    points: np.ndarray, weights: np.ndarray | None, orders: Sequence[int]
) -> np.ndarray:
    """Σ a_i exp(i j·θ_i), up to at least `orders`; a_i = 1/n if there are no weights."""
    count, sizes = len(points), [2 * order + 1 for order in orders]
    fast = costs.fast(count, sizes) < costs.matrix(count, sizes)
    if fast and len(sizes) == 1:
        positive = cells.moments(points[:, 0], weights, orders[0])
        return np.concatenate([positive[:0:-1].conj(), positive])
    if weights is None:
        weights = np.full(count, 1 / count)
    if fast:
        return _nufft(1, points, sizes, weights)
    total = np.zeros((math.prod(sizes[:-1]), sizes[-1]), complex)
    for rows, leading, last in _wave_blocks(points, sizes):
        total += (leading * weights[rows, None]).T @ last
    return total.reshape(sizes)


def evaluate(coefficients: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Σ_j c_j exp(-i j·x) at each point, for the coefficients of a real function."""
    count, sizes = len(points), coefficients.shape
    if costs.fast(count, sizes) < costs.matrix(count, sizes):
        if len(sizes) == 1:
            return cells.evaluate(coefficients[sizes[0] // 2 :], points[:, 0])
        return _nufft(2, points, sizes, coefficients).real
    values = np.empty(count)
    table = coefficients.reshape(-1, sizes[-1])
    for rows, leading, last in _wave_blocks(-points, sizes):
        values[rows] = np.einsum("mk,mk->m", leading, last @ table.T).real
    return values
