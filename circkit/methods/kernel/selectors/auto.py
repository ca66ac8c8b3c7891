"""The default selector: the κ that brings the estimate closest to a forecast of the truth.

An estimate's error is Σ_j |γ_j c_j - φ_j|². Least-squares cross-validation lets the
sample stand in for the unknown φ_j, and so inherits all its noise. Here they are
replaced by the calmer guess of `forecasts`.

On the torus that error is ruled by the sharpest peak, but people look at contours. Where
far more smoothing predicts left-out rows better, their likelihood decides instead.
"""

import math
from dataclasses import replace

import numpy as np

from ....angles import MAX_KAPPA
from ....fourier.pairs import Power
from ....tuning.result import Selection
from ....tuning.search import Score, bounded
from . import cross_validation, forecasts
from .problem import VON_MISES, Problem

_LONGEST = 1 << 21  # coefficients
# What cross-validation can afford, without a series and with one.
_FEW_ROWS, _MANY_ROWS = 1500, 8000
_CLEAR_GAIN = 50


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
    choice = problem.minimise_error(*spectra, n, "expected ISE")
    if problem.d == 1 or any(problem.derivative) or not problem.kernel.nonnegative:
        return choice
    return _for_contours(problem, choice)


def _for_contours(problem: Problem, choice: Selection) -> Selection:
    """The same choice, unless it suits one sharp peak and leaves the rest in specks."""
    kappas = np.full(problem.d, choice.kappa, float)
    if problem.kernel != VON_MISES:
        kappas = np.minimum(problem.kernel.width(kappas) ** -2.0, MAX_KAPPA)
    part, growth = _part(problem, _MANY_ROWS)
    kappas, loss = kappas / growth, cross_validation.held_out_loss(part)

    def gain(loss: Score, smoother: float) -> float:
        """In the log likelihood of all the rows, by dividing κ by `smoother`."""
        return part.sample.size * (loss(kappas) - loss(kappas / smoother))

    if problem.groups is not None:
        specks = gain(loss, 1.3) > 0
    else:
        # Here the forecast is hard to beat, and a few outliers are no reason to blur.
        anywhere = -math.log(part.n * (2 * np.pi) ** part.d)
        bounded_loss = cross_validation.held_out_loss(part, anywhere)
        specks = gain(loss, 2) > _CLEAR_GAIN and gain(bounded_loss, 2) > _CLEAR_GAIN / 4
    if not specks:
        return choice
    found = part.minimise(
        loss, cross_validation.LIKELIHOOD, low=kappas.min() / 50, scan_to=1, tolerance=0.02
    )
    return _scaled(problem, found, growth)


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
    part, growth = _part(problem, _FEW_ROWS)
    if problem.d > 3 and not any(problem.derivative):
        return _scaled(problem, cross_validation.likelihood(part), growth)
    return _scaled(problem, cross_validation.least_squares(part), growth)


def _part(problem: Problem, most: int) -> tuple[Problem, float]:
    """The von Mises problem for some rows, and by what factor all of them raise κ."""
    share = most / len(problem.data)
    whole = problem.groups is not None and share * len(problem.rows.shares) > 30
    rows = problem.rows.thinned(share, whole_groups=whole)
    part = replace(problem, rows=rows, kernel=VON_MISES)
    power = 2 / (4 + problem.d + 2 * sum(problem.derivative))
    return part, max(problem.n / part.n, 1) ** power


def _scaled(problem: Problem, found: Selection, growth: float) -> Selection:
    """A choice for some rows and the von Mises kernel, carried over to the problem."""
    kappa, grid = (
        np.asarray(problem.kernel.equivalent(np.minimum(growth * each, MAX_KAPPA)))
        for each in (found.kappa, found.grid)
    )
    ceiling = problem.ceiling if problem.per_axis else float(problem.ceiling.min())
    return bounded(kappa, problem.method, grid, found.scores, ceiling, found.criterion)
