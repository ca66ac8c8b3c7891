"""One set of points under many sets of weights, as resampling needs.

A resample only reweights the data, so a batch of them is one matrix product. Arrays here
have a leading axis for the resample, and otherwise hold centred coefficients.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import fft

from . import costs, transforms
from .empirical import MAX_COEFFICIENTS
from .series import Series, frequencies, outer
from .window import Window

_BATCH = 1 << 21  # entries in the largest array of a batch: 16 MB
_BLOCK = 1 << 19
_MOST_TERMS = 1 << 17
_SIDE = 512  # pairs are tabulated in squares of this side, never n × n


def batch_size(*lengths: int) -> int:
    """How many resamples to take at a time, if each needs arrays of these lengths."""
    return max(1, _BATCH // max(lengths))


def _table_cost(count: int, orders: Sequence[int], batch: int) -> float:
    return count * math.prod(2 * order + 1 for order in orders) * (0.06 + 5 / batch)


def moments(points: np.ndarray, weights: np.ndarray, orders: Sequence[int]) -> np.ndarray:
    """Σ_i w_i exp(i j·θ_i), for each row w of `weights`."""
    n = len(points)
    if costs.transform(n, orders) < _table_cost(n, orders, len(weights)):
        each = (Series(transforms.moments(points, row, orders)) for row in weights)
        return np.array([series.resized(orders).coefficients for series in each])

    # The frequencies below 0 on the first axis are the conjugates of those above.
    half = [orders[0] + 1, *(2 * order + 1 for order in orders[1:])]
    totals = np.zeros((len(weights), 2 * math.prod(half)))
    step = max(1, _BLOCK // math.prod(half))
    for first in range(0, len(points), step):
        block = points[first : first + step]
        table = transforms.waves(block[:, 0], orders[0])[:, orders[0] :]
        for angles, order in zip(block.T[1:], orders[1:], strict=True):
            waves = transforms.waves(angles, order)
            table = (table[:, :, None] * waves[:, None]).reshape(len(block), -1)
        totals += weights[:, first : first + step] @ np.ascontiguousarray(table).view(float)
    upper = totals.view(complex).reshape(len(weights), *half)
    lower = np.flip(upper[:, 1:], axis=tuple(range(1, upper.ndim))).conj()
    return np.concatenate([lower, upper], axis=1)


def on_grid(coefficients: np.ndarray, shape: Sequence[int]) -> np.ndarray:
    """`Series.on_grid` for each of a batch of series."""
    orders = [size // 2 for size in coefficients.shape[1:]]
    # A grid that is too coarse to hold the series is cut from a finer one.
    every = [-(-(2 * order + 1) // size) for order, size in zip(orders, shape, strict=True)]
    fine = [size * step for size, step in zip(shape, every, strict=True)]
    padded = np.zeros((len(coefficients), *fine[:-1], orders[-1] + 1), complex)
    places: Any = (slice(None), *np.ix_(*map(frequencies, orders[:-1])))
    padded[places] = coefficients[..., orders[-1] :].conj() / (2 * np.pi) ** len(shape)
    values = fft.irfftn(padded, fine, norm="forward")
    return values[:, *(slice(None, None, step) for step in every)]


def filtered(
    points: np.ndarray, weights: np.ndarray, spectra: Sequence[np.ndarray]
) -> np.ndarray:
    """The series of Σ_i w_i K(x - θ_i) for each row w, given each axis's `spectrum`."""
    return moments(points, weights, [len(each) // 2 for each in spectra]) * outer(spectra)


def spectrum(window: Window, tolerance: float) -> np.ndarray:
    """A window's coefficients, cut where they fall below `tolerance` of the largest."""
    sizes = np.abs(window.coefficients(np.arange(int(min(window.terms, _MOST_TERMS)) + 1)))
    order = np.flatnonzero(sizes >= tolerance * sizes.max())[-1]
    return window.coefficients(frequencies(int(order)))


def squared_norms(
    points: np.ndarray, weights: np.ndarray, spectra: Sequence[np.ndarray]
) -> np.ndarray:
    """∫ (Σ_i w_i K(x - θ_i))² dx, for a product kernel with these coefficients."""
    n, d = points.shape
    orders, terms = [len(each) // 2 for each in spectra], math.prod(map(len, spectra))
    by_pairs = n * n / 2 * (0.06 + 40 * d / len(weights))
    size = min(len(weights), batch_size(terms))
    by_series = min(_table_cost(n, orders, size), costs.transform(n, orders))
    if terms <= MAX_COEFFICIENTS and by_series < by_pairs:
        totals = []
        for first in range(0, len(weights), size):  # Parseval's identity
            series = filtered(points, weights[first : first + size], spectra)
            parts = series.reshape(len(series), -1).view(float)
            totals.append(np.einsum("bj,bj->b", parts, parts))
        return np.concatenate(totals) / (2 * np.pi) ** d

    convolved = [Series(np.abs(each) ** 2 + 0j) for each in spectra]  # K * K

    def between(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        offsets = (rows[:, np.newaxis] - columns).reshape(-1, d)
        values = np.prod([g.at(offsets[:, [s]]) for s, g in enumerate(convolved)], axis=0)
        return values.reshape(len(rows), len(columns))

    return _by_pairs(points, weights, between)


def mean_chords(points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Σ w_i w_k times the distance between the points (cos θ_s, sin θ_s)_s of i and k."""
    if points.shape[1] > 1:
        from scipy.spatial.distance import cdist

        return _by_pairs(np.hstack([np.cos(points), np.sin(points)]), weights, cdist)

    # For a > b the chord 2 sin((a - b)/2) is 2 sin(a/2) cos(b/2) - 2 cos(a/2) sin(b/2),
    # so once the angles are sorted, running totals replace the pairs.
    halves = points[:, 0] % (2 * np.pi) / 2
    order = np.argsort(halves)
    sines, cosines = (weights[:, order] * wave(halves[order]) for wave in (np.sin, np.cos))
    return 4 * (sines * cosines.cumsum(axis=1) - cosines * sines.cumsum(axis=1)).sum(axis=1)


def _by_pairs(
    points: np.ndarray,
    weights: np.ndarray,
    between: Callable[[np.ndarray, np.ndarray], np.ndarray],
) -> np.ndarray:
    totals = np.zeros(len(weights))
    for first in range(0, len(points), _SIDE):
        rows = slice(first, first + _SIDE)
        for second in range(first, len(points), _SIDE):
            columns = slice(second, second + _SIDE)
            partial = weights[:, rows] @ between(points[rows], points[columns])
            both_ways = 1 if first == second else 2
            totals += both_ways * np.einsum("bk,bk->b", partial, weights[:, columns])
    return totals
