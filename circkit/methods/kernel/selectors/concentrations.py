"""Estimates of the data's own concentration ν, from section 3 of Taylor (2008)."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ive

from ....angles import MAX_KAPPA, as_count, as_kappa, as_numbers, choose, wrap
from ....distributions.vonmises import concentration as inverse_a1
from ....fourier import Empirical
from .problem import VON_MISES, Problem

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)


def concentrations(
    problem: Problem, concentration: Any = "ml", moments: int = 3, p: float = 0.4
) -> np.ndarray:
    """ν on each axis: by the named estimate, or as given."""
    if not isinstance(concentration, str):
        return as_kappa(concentration, problem.d)
    estimates: dict[str, Callable[[Empirical], float]] = {
        "ml": lambda sample: from_moments(sample, 1),
        "moments": lambda sample: from_moments(sample, as_count(moments, "moments")),
        "quantiles": lambda sample: from_quantiles(sample, p),
        "ronchetti": ronchetti,
    }
    estimate = choose(concentration, estimates, "estimate of the concentration")
    if problem.d == 1:
        return np.array([estimate(problem.sample)])
    return np.array([estimate(problem.margin(s).sample) for s in range(problem.d)])


def from_moments(sample: Empirical, count: int) -> float:
    """The largest of the solutions of I_k(ν) / I_0(ν) = |c_k|, for k up to `count`."""
    lengths = np.abs(sample.moments([count]).coefficients[count:])
    best = inverse_a1(float(lengths[1]))
    for k in range(2, count + 1):
        best = _rise_to(lambda nu, k=k: ive(k, nu) / ive(0, nu), lengths[k], best)
    return best


def from_quantiles(sample: Empirical, p: float) -> float:
    """The ν that has the sample's range from p below the median to p above it."""
    if np.ndim(p) or not 0 < as_numbers(p, "p") < 0.5:
        raise ValueError(
            f"p is the share of the data on each side of the median, so it lies between 0 "
            f"and 0.5; got {p}. For the quartiles, use 0.25."
        )
    low, high = _quantiles(_from_median(sample), sample.weights, [0.5 - p, 0.5 + p])

    def share(nu: float) -> float:
        end = min((high - low) / 2, VON_MISES.reach(nu))
        return end / 2 * _WEIGHTS @ VON_MISES.values(end / 2 * (1 + _NODES), nu)

    return _rise_to(share, p, 0.0)


def ronchetti(sample: Empirical) -> float:
    """Log 2 / median(1 - cos(θ - μ)), with μ the mean direction, or else the median."""
    mean = sample.first_moments()[0]
    offsets = (
        sample.points[:, 0] - np.angle(mean) if abs(mean) > 1e-9 else _from_median(sample)
    )
    (middle,) = _quantiles(2 * np.sin(offsets / 2) ** 2, sample.weights, [0.5])
    return math.log(2) / max(middle, math.log(2) / MAX_KAPPA)


def _rise_to(rising: Callable[..., float], target: float, least: float) -> float:
    """The ν at which an increasing function reaches the target, or `least` if larger."""
    from scipy.optimize import brentq  # slow to import

    if rising(least) >= target - 1e-12:
        return least
    high = max(4 * least, 4.0)
    while rising(high) < target:
        if high >= MAX_KAPPA:
            return MAX_KAPPA
        least, high = high, min(10 * high, MAX_KAPPA)
    return float(brentq(lambda nu: rising(nu) - target, least, high, rtol=1e-10))


def _quantiles(values: np.ndarray, weights: np.ndarray, levels: list[float]) -> np.ndarray:
    order = np.argsort(values)
    return np.interp(levels, np.cumsum(weights[order]) - weights[order] / 2, values[order])


def _from_median(sample: Empirical) -> np.ndarray:
    """Each angle's offset from the datum that has the least mean arc to all the others."""
    angles = sample.points[:, 0] % (2 * np.pi)
    order = np.argsort(angles)
    x, weights = angles[order], np.tile(sample.weights[order], 3)
    laps = np.concatenate([x - 2 * np.pi, x, x + 2 * np.pi])
    mass, moment = np.r_[0, np.cumsum(weights)], np.r_[0, np.cumsum(weights * laps)]
    start, here = np.searchsorted(laps, x - np.pi), len(x) + np.arange(len(x))
    end = start + len(x)
    arcs = np.empty(len(x))
    arcs[order] = x * (2 * mass[here] - mass[start] - mass[end])
    arcs[order] += moment[start] + moment[end] - 2 * moment[here]
    # Ties go to the first row, and the antipode to one side, however the data are turned.
    median = angles[np.argmax(arcs < arcs.min() + 1e-11)]
    return wrap(angles - median + 1e-9) - 1e-9
