"""Exercises for "Bernstein polynomials"."""

from collections.abc import Callable

import numpy as np

import circkit as ck

from ..checker import Exercise

_CALLS = [1, 2, 4, 5, 9, 13, 14, 15, 17, 22]
_TIMES = np.array([0.4, 1.3, 2.2, 5.1, 8.7, 9.9, 10.4, 16.6, 21.3, 23.1, 23.8])
_CUTS = [(0.0, 4), (9.0, 8), (22.0, 6), (1.0, 12), (12.0, 3)]


def _imbalance(origin: float, order: int) -> float:
    shares = ck.bernstein(_TIMES, order, origin=origin, unit="hours").shares
    return shares[0] - shares[-1]


def _without_wrapping(times: np.ndarray, origin: float, k: int) -> float:
    since = times - origin
    return np.mean((since > 0) & (since <= 24 / k)) - np.mean(
        (since <= 0) & (since > -24 / k)
    )


def _in_counts(times: np.ndarray, origin: float, k: int) -> float:
    return len(times) * _imbalance(origin, k)


def _at_each_cut(function: Callable[..., float]) -> list[float]:
    return [function(_TIMES.copy(), origin, k) for origin, k in _CUTS]


def _best_orders() -> np.ndarray:
    orders = np.arange(3, 201)
    sizes = np.array([[100], [3200]])
    risk = ck.bernstein_mise(ck.VonMises(np.pi, 1), sizes, orders, origin=np.pi)
    return orders[risk.total.argmin(axis=1)]


four_weights = Exercise(
    solve=lambda: ck.bernstein(_CALLS, 4, origin=0, unit="hours").weights,
    hint=[
        "Four bins are six hours each. How many of the ten calls does each hold?",
        "A weight is a bin's count divided by ten.",
        "Last, give the first and the fourth weight their average.",
    ],
    praise="The curve now starts and ends at 4 × 0.25 / 24 = 0.042 per hour.",
    mistakes=[
        ([0.4, 0.1, 0.4, 0.1], "Those are the bins' shares. Now average the two ends."),
        ([2.5, 1, 4, 2.5], "Those are counts. The weights must add up to 1."),
    ],
)

imbalance = Exercise(
    solve=lambda: [_imbalance(origin, k) for origin, k in _CUTS],
    probe=_at_each_cut,
    atol=1e-9,
    hint=[
        "Start from the hours since the origin. Can they be negative?",
        "since = (times - origin) % 24 runs from 0 to 24. Each bin is 24 / k hours wide.",
        "The first bin's share is np.mean(since < 24 / k). Subtract the same for the last.",
    ],
    praise="It changes only when a time crosses one of three bin edges, so circkit can "
    "list every value that it takes.",
    mistakes=[
        (_without_wrapping, "A bin can run across midnight. Use % 24."),
        (_in_counts, "That is a difference of counts. Divide by the number of times."),
    ],
)

best_orders = Exercise(
    solve=_best_orders,
    rtol=0.04,
    hint=[
        "For one n, find the MISE of every order in np.arange(3, 201) at once.",
        "argmin() gives the position of the least MISE. You want the order at that "
        "position.",
    ],
    praise="32 times the data call for 4.5 times the order. In the limit the factor is "
    "32^(2/5) = 4: the best order grows as the best κ does.",
    mistakes=[
        ([34, 158], "Those are for a cut at the trough. Give origin=np.pi."),
        ([14, 74], "Those are positions in the array of orders, which starts at 3."),
    ],
)
