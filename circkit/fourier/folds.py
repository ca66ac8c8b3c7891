"""Many rows in groups, summed up in one table of folds by cells.

A *fold* is a group or, if there are too many, several that were put together at random.
Folds are as independent as groups are, so they serve as well for a variance or for
leaving out, and one pass over the rows and one FFT then do for all of them.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft

from .cells import CHUNK
from .empirical import Empirical
from .series import frequencies

_TABLE = 1 << 18  # entries
_FEWEST_FOLDS = 24


def tabulate(
    sample: Empirical, labels: np.ndarray, folds: int, shape: Sequence[int]
) -> tuple[np.ndarray, np.ndarray]:
    """The weight of each fold in each cell, and each row's place in that table.

    The cells start at the first row, so that turning the data changes nothing.
    """
    groups = int(labels.max()) + 1
    index = (np.random.default_rng(0).permutation(groups) % folds)[labels]
    for first in range(0, len(index), CHUNK):
        part, points = index[first : first + CHUNK], sample.points[first : first + CHUNK]
        for column, start, cells in zip(points.T, sample.points[0], shape, strict=True):
            cell = np.rint((column - start) * (cells / (2 * np.pi))).astype(np.intp)
            part *= cells
            part += cell - cell // cells * cells  # several times as fast as %
    size = min(folds, groups) * math.prod(shape)
    if sample.weights.strides == (0,):  # all alike, and counting is quicker
        table = np.bincount(index, minlength=size) * sample.weights[0]
    else:
        table = np.bincount(index, sample.weights, size)
    return table.reshape(-1, *shape), index


def errors(sample: Empirical, labels: np.ndarray, orders: Sequence[int]) -> np.ndarray:
    """Each fold's part of the moments c_j, less what its weight would lead one to expect.

    These errors are independent, so their squares add up to the variance of c_j. The
    cells cost about 1% of precision.
    """
    shape = [fft.next_fast_len(max(3 * order, 16)) for order in orders]
    if len(orders) == 1:
        shape = [1 << max(8 * orders[0] - 1, 63).bit_length()]
    folds = max(_TABLE // math.prod(shape), _FEWEST_FOLDS)
    table = tabulate(sample, labels, min(folds, 512), shape)[0]
    shares = table.reshape(len(table), -1).sum(axis=1)
    table -= np.multiply.outer(shares, table.sum(axis=0))
    series = (table / math.sqrt(1 - min(shares @ shares, 0.5))).astype(np.float32)
    for axis, (order, first) in enumerate(zip(orders, sample.points[0], strict=True), 1):
        j = frequencies(order)
        series = fft.ifft(series, axis=axis, norm="forward").take(j, axis)
        turn = np.exp(1j * j * first).astype(np.complex64)
        series *= turn.reshape(-1, *[1] * (len(orders) - axis))
    return series
