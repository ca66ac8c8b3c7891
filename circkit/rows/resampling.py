"""Resampling several samples at once, as a test of their difference needs."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..angles import as_count
from .rows import Rows


def as_resamples(resamples: Any, level: float) -> int:
    """Check that there are enough resamples for some to lie beyond `level`."""
    least = math.ceil(round(2 / (1 - level), 6)) - 1
    return as_count(resamples, f"For level={level:g}, resamples", least=least)


def under_null(samples: Sequence[Rows], count: int, rng: np.random.Generator) -> np.ndarray:
    """Weights on the pooled rows, as if all the samples came from one distribution.

    The shape is (samples, count, pooled rows), and each set of weights adds up to 1.
    Draws that are alike are dealt out afresh, which is exact. Otherwise each sample is
    the pool plus its own bootstrap noise.
    """
    if _are_alike(samples):
        return _dealt(samples, count, rng)
    sizes = np.array([each.effective_n for each in samples])
    pool = [each.sample.weights * n for each, n in zip(samples, sizes, strict=True)]
    weights = np.tile(np.concatenate(pool) / sizes.sum(), (len(samples), count, 1))
    ends = np.cumsum([len(each.sample) for each in samples])
    for own, each, end in zip(weights, samples, ends, strict=True):
        noise = each.bootstrap(count, rng) - each.sample.weights
        # Few draws show too little of their variance, and say little about its size.
        # This is cautious enough to cover blocks that touch, with no `allowance`.
        doubt = (each.freedom + 2) / rng.chisquare(each.freedom, (count, 1))
        own[:, end - len(each.sample) : end] += noise * np.sqrt(doubt)
    return weights


def _are_alike(samples: Sequence[Rows]) -> bool:
    """Whether, under the null, any draw could as well have been in another sample."""
    if any(each.data.weights is not None and np.ptp(each.data.weights) for each in samples):
        return False
    if all(each.labels is None for each in samples):
        return sum(each.data.n for each in samples) < 1e9  # NumPy's limit for dealing
    sizes = [each.data.n / len(each.shares) for each in samples]
    return all(each.kind == "stated" for each in samples) and max(sizes) < 1.5 * min(sizes)


def _dealt(samples: Sequence[Rows], count: int, rng: np.random.Generator) -> np.ndarray:
    counts = np.concatenate([each.counts for each in samples])
    if samples[0].labels is None and counts.max() > 1:
        hands = np.empty((len(samples), count, len(counts)))
        for hand in hands.transpose(1, 0, 2):
            left = counts.copy()
            for k, each in enumerate(samples[:-1]):
                left -= (taken := rng.multivariate_hypergeometric(left, each.data.n))
                hand[k] = taken
            hand[-1] = left
    else:
        draws = [len(each.shares) for each in samples]
        owners = np.tile(
            np.repeat(np.arange(len(draws), dtype=np.int16), draws), (count, 1)
        )
        parts = np.split(rng.permuted(owners, axis=1), np.cumsum(draws)[:-1], axis=1)
        owners = np.hstack([a.by_row(b) for a, b in zip(samples, parts, strict=True)])
        hands = (owners == np.arange(len(samples))[:, None, None]) * counts.astype(float)
    return hands / hands.sum(axis=2, keepdims=True)
