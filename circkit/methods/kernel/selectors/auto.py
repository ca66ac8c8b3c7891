"""The default selector: the κ that brings the estimate closest to a forecast of the truth.

An estimate's error is Σ_j |γ_j c_j - φ_j|². Least-squares cross-validation lets the
sample stand in for the unknown φ_j, and so inherits all its noise. Here they are
replaced by the calmer guess of `forecasts`.
"""

import math
from dataclasses import replace

import numpy as np

from ....angles import MAX_KAPPA
from ....fourier.pairs import Power
from ....tuning.result import Selection
from ....tuning.search import bounded
from . import cross_validation, forecasts
from .problem import VON_MISES, Problem

_LONGEST = 1 << 21  # coefficients
_FEW_ROWS = 1500  # what cross-validation can afford when there is no series


def auto(problem: Problem) -> Selection:
    """Minimise the error that is expected of this sample's estimate."""
    seen = _spectrum(problem)
    if seen is None:
        return _without_series(problem)
    moments, trust = seen
    power, n = np.abs(moments) ** 2, problem.sample.size
    shared = trust * power
    truth = trust * (shared + (1 - shared) / problem.n)
    observed = (n * power - 1) / (n - 1)
    spectra = Power.fold(truth), Power.fold(shared), Power.fold(observed)
    return problem.minimise_error(*spectra, n, "expected ISE")


def _spectrum(problem: Problem) -> tuple[np.ndarray, np.ndarray] | None:
    """The moments as far as they hold any signal, and the `trust` in each, if they fit."""
    if problem.d > 3:
        return None
    detail = np.ones(1)
    if problem.d > 1:  # each axis is measured against the detail in its own margin
        margins = (_spectrum(problem.margin(s)) for s in range(problem.d))
        detail = np.array(
            [max(1.0, (seen[1].sum() - 1) / 2) if seen else 1.0 for seen in margins]
        )
    limits = np.minimum(problem.rows.bands, 5 * math.sqrt(MAX_KAPPA)).astype(int)
    orders = np.maximum({1: 128, 2: 24, 3: 10}[problem.d], 2.5 * detail).astype(int)
    while True:
        orders = np.minimum(orders, limits)
        if math.prod(2 * orders + 1.0) > _LONGEST:
            return None
        moments = problem.sample.moments(orders.tolist()).coefficients
        tau = None if problem.groups is None else problem.rows.noise(orders.tolist())
        power, n = np.abs(moments) ** 2, problem.sample.size
        trust = forecasts.trust(power, n, detail.tolist(), tau)
        # Go further along each axis on which there is still signal half-way out.
        halfway = np.diag(orders // 2) + orders
        further = (trust[tuple(halfway.T)] > 0.1) & (orders < limits)
        if not further.any():
            return moments, trust
        orders = np.where(further, orders * (4 if problem.d == 1 else 1.6), orders).astype(
            int
        )


def _without_series(problem: Problem) -> Selection:
    """For many axes or very fine detail: cross-validate some rows, and scale to all."""
    stride = math.ceil(len(problem.data) / _FEW_ROWS)
    rows = np.arange(len(problem.data))
    # The golden ratio spreads the rows out without falling in step with any cycle in them.
    part = replace(
        problem, rows=problem.rows.subset(rows * 0.6180339887498949 % 1 < 1 / stride)
    )
    if problem.d > 3 and not any(problem.derivative):
        found = cross_validation.likelihood(replace(part, kernel=VON_MISES))
    else:
        found = cross_validation.least_squares(replace(part, kernel=VON_MISES))
    growth = (problem.n / part.n) ** (2 / (4 + problem.d + 2 * sum(problem.derivative)))
    kappa, grid = (
        np.asarray(problem.kernel.equivalent(np.minimum(growth * each, MAX_KAPPA)))
        for each in (found.kappa, found.grid)
    )
    ceiling = problem.ceiling if problem.per_axis else float(problem.ceiling.min())
    return bounded(kappa, problem.method, grid, found.scores, ceiling, found.criterion)
