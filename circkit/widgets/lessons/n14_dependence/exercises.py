"""Exercises for "When rows are not independent"."""

import numpy as np
from scipy.stats import sem

import circkit as ck

from ..checker import Exercise

_RECORD = np.cumsum(np.sin(np.arange(60.0) ** 2))
_LENGTHS = (1, 5, 12)


def _p_values() -> list[float]:
    wind = ck.datasets.load("wind").query("station == 'JFK'").dropna(subset="direction")
    wind["week"] = wind.time.dt.day_of_year // 7
    halves = [wind[wind.week % 2 == rest] for rest in (1, 0)]
    hourly = [ck.Angles(half.direction, "compass", groups=False) for half in halves]
    weekly = [ck.Angles(half.direction, "compass", groups=half.week) for half in halves]
    return [ck.two_sample_test(a, b, kappa=10, rng=1).pvalue for a, b in (hourly, weekly)]


seal = Exercise(
    solve=lambda: [2000 / 4, np.sqrt(4)],
    hint=[
        "Find τ first. Each row has two neighbours at every lag.",
        "τ = 1 + 2 × (0.8 + 0.5 + 0.2), and the effective size is n / τ.",
        "τ multiplies the variance. An interval's width follows the standard error.",
    ],
    praise="A memory of only three rows has cost three quarters of the sample.",
    mistakes=[
        ([800, 2.5**0.5], "Each lag counts twice: one row before, and one after."),
        ([500, 4], "τ multiplies the variance. The width grows as its square root."),
        ([2000 / 3, 3**0.5], "τ starts from 1, for each row's own variance."),
    ],
)

block_error = Exercise(
    solve=lambda: [sem(np.mean(np.split(_RECORD, 60 // k), axis=1)) for k in _LENGTHS],
    probe=lambda function: [function(_RECORD.copy(), length) for length in _LENGTHS],
    rtol=1e-6,
    hint=[
        "First find the mean of each block.",
        "z.reshape(-1, length) has a block in each row.",
        "Divide the means' standard deviation by the root of the number of blocks.",
    ],
    praise="Try it on the wind: block_error(z[:8000], 100) is several times "
    "block_error(z[:8000], 1).",
    mistakes=[
        (
            lambda z, length: (
                z.reshape(-1, length).mean(axis=1).std(ddof=1) / len(z) ** 0.5
            ),
            "Divide by the root of the number of blocks, and not of the number of rows.",
        ),
        (
            lambda z, length: sem(z.reshape(length, -1).mean(axis=0)),
            "Those blocks are not consecutive rows. Use z.reshape(-1, length).",
        ),
        (
            lambda z, length: sem(z.reshape(-1, length).mean(axis=1), ddof=0),
            "Nearly. With few blocks the difference matters: use std(ddof=1).",
        ),
    ],
)

odd_and_even = Exercise(
    solve=_p_values,
    rtol=0.15,  # another seed gives other shuffles
    atol=0.002,
    hint=[
        "halves(False) gives the two samples with their hours declared independent.",
        "Unpack them with odd, even = halves(False). The test's result has a .pvalue.",
    ],
    praise="Counting hours finds overwhelming evidence of a difference between odd and "
    "even weeks, which is absurd. Counting weeks finds none.",
    mistakes=[
        ([0.001, 0.001], "Both of those count hours. For the second, use the weeks.")
    ],
)
