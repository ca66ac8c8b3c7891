"""Exercises for "How sure are we?"."""

from collections.abc import Callable
from itertools import combinations
from math import comb

import numpy as np
from scipy.special import ndtr

import circkit as ck

from ..checker import Exercise

_KAPPAS = [1, 10, 100]
_PAIRS = [
    ([0.1, 0.4, 6.1], [2.0, 2.9, 3.3]),
    ([0.2, 1.1, 5.9, 2.4], [1.5, 2.2, 3.0, 0.7, 4.1]),
    ([1.0, 3.0], [1.2, 2.5, 5.0, 6.0]),
]


def _significant_peaks() -> np.ndarray:
    return ck.sizer(ck.datasets.angles("turtles"), kappas=_KAPPAS).peak_counts


def _share_of_splits(
    first: np.ndarray,
    second: np.ndarray,
    slack: float = -1e-9,
    place: Callable[[np.ndarray], np.ndarray] = lambda angles: np.exp(1j * angles),
) -> float:
    pooled = place(np.concatenate([first, second]))
    splits = map(list, combinations(range(len(pooled)), len(first)))
    gaps = np.abs([pooled[rows].mean() - np.delete(pooled, rows).mean() for rows in splits])
    return float(np.mean(gaps >= gaps[0] + slack))  # the first split is the observed one


sure_peaks = Exercise(
    solve=_significant_peaks,
    hint=[
        "Make one map of the turtles, with a row for each of the three values of κ.",
        "ck.sizer(turtles, kappas=[1, 10, 100]) has an attribute peak_counts.",
    ],
    praise="The turtles that swam the opposite way show only in between: a small κ "
    "smooths them away, and a large one leaves too few under each bump.",
    mistakes=[
        ([1, 2, 10], "Those are the peaks of the estimates. Count the significant ones.")
    ],
)

biased_coverage = Exercise(
    solve=lambda: [ndtr(1.96 - bias) - ndtr(-1.96 - bias) for bias in (0.5, 1, 2)],
    rtol=0.002,
    atol=0.003,
    hint=[
        "In standard errors, the estimate's error is Z + b, with Z standard normal.",
        "The interval holds the truth if −1.96 < Z + b < 1.96. Subtract b throughout.",
        "The chance that Z lies between two numbers is the difference of norm.cdf at them.",
    ],
    praise="At the best κ the bias is on average half a standard error, which costs "
    "little. At a peak it is about one, and the cost grows quickly.",
    mistakes=[
        (
            [0.928, 0.831, 0.484],
            "Nearly: you left out the misses on the other side. Subtract the lower tail.",
        ),
        ([0.079, 0.170, 0.516], "Those are the chances of a miss."),
    ],
)

exact_p_value = Exercise(
    solve=lambda: [_share_of_splits(np.array(a), np.array(b)) for a, b in _PAIRS],
    probe=lambda function: [function(np.array(a), np.array(b)) for a, b in _PAIRS],
    hint=[
        "Pool the arrows, np.exp(1j * angles). Then write the distance for one choice of "
        "rows as the first sample.",
        "arrows[list(rows)] is that sample, and np.delete(arrows, rows) is the other.",
        "Loop over the combinations, and return the share whose distance is at least the "
        "real one, less 1e-9.",
    ],
    praise="With three angles in each sample there are 20 splits, in mirrored pairs. So p "
    "can never be below 0.1, however far apart the samples lie.",
    mistakes=[
        (
            lambda first, second: _share_of_splits(first, second, slack=1e-9),
            "The observed split counts too, and so do ties. Allow 1e-9 for rounding.",
        ),
        (
            lambda first, second: _share_of_splits(first, second, place=np.asarray),
            "Ordinary averages depend on the seam. Average the arrows.",
        ),
        (
            lambda first, second: np.average(
                [_share_of_splits(first, second), 1],
                weights=[comb(len(first) + len(second), len(first)), 1],
            ),
            "The real split is already among the combinations. Do not add 1 for it.",
        ),
    ],
)
