"""Sums of the von Mises kernel over a sample's own points, as matrix products.

Its exponent Σ_s κ_s cos(θ_is - θ_ks) is a dot product of sines and cosines. So a pair
costs one exponential and no trigonometry, in any dimension.
"""

import numpy as np
from scipy.special import i0e

from . import costs
from .empirical import Empirical

PAIR_COST = costs.COSINE_PAIR
_BLOCK = 1 << 15  # pairs at a time


class Cosines:
    """A sample with positive weights, as unit vectors."""

    def __init__(self, sample: Empirical) -> None:
        angles = sample.points.T
        self.rows = np.vstack([np.cos(angles), np.sin(angles), np.log(sample.weights)])

    def log_sums(
        self,
        kappas: np.ndarray,
        rows: np.ndarray,
        columns: np.ndarray | slice = slice(None),
        labels: np.ndarray | None = None,
    ) -> np.ndarray:
        """For each i in `rows`, the log of Σ a_k K(θ_i - θ_k) over k in `columns`.

        Given `labels`, every k that has the label of i is left out.
        """
        left = self.rows[:, rows].T * np.concatenate([kappas, kappas, [0.0]])
        left[:, -1] = 1  # picks up log a_k
        right, logs = self.rows[:, columns], np.empty(len(rows))
        step = max(1, _BLOCK // right.shape[1])
        for first in range(0, len(rows), step):
            block = slice(first, first + step)
            terms = left[block] @ right
            if labels is not None:
                same = labels[rows[block], np.newaxis] == labels[columns]
                np.copyto(terms, -np.inf, where=same)
            largest = terms.max(axis=1)
            terms -= largest[:, np.newaxis]
            np.maximum(terms, -60.0, out=terms)  # an exponential that underflows is slow
            logs[block] = largest + np.log(np.exp(terms, out=terms).sum(axis=1))
        return logs - (kappas + np.log(2 * np.pi * i0e(kappas))).sum()
