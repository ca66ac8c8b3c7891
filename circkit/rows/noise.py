"""How noisy the moments of dependent rows are, judged by how their groups differ.

Each group's error is its own share of c_j, less what its weight would lead one to expect.
The errors are independent, so the squares add up to the variance of c_j.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft

from ..fourier import Empirical, frequencies
from .tally import TURN

_TABLE = 1 << 18  # entries
_FEWEST_FOLDS = 24


def errors_of_groups(
    sample: Empirical, labels: np.ndarray, shares: np.ndarray, orders: Sequence[int]
) -> np.ndarray:
    """The errors' series, one for each group, to about 1%.

    Many groups are pooled at random into a few hundred, which hardly changes the sum of
    squares. The angles are put in fine cells, so one pass and one FFT do for all.
    """
    fineness = 8 if len(orders) == 1 else 3
    shape = [
        fft.next_fast_len(max(fineness * order, 64 // len(orders) ** 2)) for order in orders
    ]
    folds = min(len(shares), max(_TABLE // math.prod(shape), _FEWEST_FOLDS))
    fold_of = np.random.default_rng(0).permutation(len(shares)) % folds
    shares, index = np.bincount(fold_of, shares), fold_of[labels]
    # The cells start at the first row, so that turning the data changes nothing.
    start = sample.points[0]
    for column, first, cells in zip(sample.points.T, start, shape, strict=True):
        cell = np.rint((column - first) * (cells / TURN)).astype(np.intp)
        index *= cells
        index += cell - cell // cells * cells
    table = np.bincount(index, sample.weights, folds * math.prod(shape)).reshape(
        folds, *shape
    )
    table -= np.multiply.outer(shares, table.sum(axis=0))
    errors = table.astype(np.float32) / np.float32(math.sqrt(1 - min(shares @ shares, 0.5)))
    for axis, (order, first) in enumerate(zip(orders, start, strict=True), 1):
        j = frequencies(order)
        errors = fft.ifft(errors, axis=axis, norm="forward").take(j, axis)
        turn = np.exp(1j * j * first).astype(np.complex64)
        errors *= turn.reshape(-1, *[1] * (len(orders) - axis))
    return errors
