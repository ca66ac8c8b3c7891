"""Rules of thumb: the κ that would be best if the data were von Mises."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from scipy.special import ive

from ....fourier import Series, frequencies
from ....fourier.pairs import Power
from ....tuning.result import Selection
from . import asymptotic
from .concentrations import concentrations
from .problem import VON_MISES, Problem

#: Half-widths over ν^(-1/2) n^(-1/5), from section 4 of Taylor (2008).
HALF_WIDTHS = {"quartic": math.sqrt(7), "epanechnikov": 2.345, "uniform": math.sqrt(3)}


def taylor(
    problem: Problem, *, concentration: Any = "ml", moments: int = 3, p: float = 0.4
) -> Selection:
    """Equations (7) and (10) of Taylor (2008), as printed; see `reference` for why."""
    if problem.kernel.name in HALF_WIDTHS:
        return fisher(problem, concentration=concentration, moments=moments, p=p)
    problem.require_density()
    if problem.d > 2 or problem.per_axis:
        raise ValueError(
            "'taylor' gives one kappa, on the circle or the 2-torus. For more axes, or a "
            "kappa for each, use 'reference'."
        )
    n, nu = problem.n, concentrations(problem, concentration, moments, p).prod()
    nu **= 1 / problem.d
    i0, i1, i2 = ive([0, 1, 2], 2 * nu) / ive(0, nu) ** 2
    if problem.d == 1:
        kappa = (3 * n * nu**2 * i2 / (4 * math.sqrt(math.pi))) ** (2 / 5)
    else:
        kappa = (n * nu**2 * (3 * i0 * i2 + i1**2) / (4 * math.pi)) ** (1 / 3)
    return asymptotic.answer(problem, kappa)


def fisher(
    problem: Problem, *, concentration: Any = "ml", moments: int = 3, p: float = 0.4
) -> Selection:
    """Fisher's (1989) rule: a kernel whose standard deviation is ν^(-1/2) n^(-1/5)."""
    problem.require_density()
    if problem.d > 1:
        raise ValueError("Fisher's rule is for the circle. On the torus, use 'reference'.")
    kappa = concentrations(problem, concentration, moments, p)[0] * problem.n ** (2 / 5)
    return asymptotic.answer(problem, kappa, HALF_WIDTHS.get(problem.kernel.name))


def reference(
    problem: Problem, *, concentration: Any = "ml", moments: int = 3, p: float = 0.4
) -> Selection:
    """The best κ for a product of von Mises densities, with their exact curvature.

    Taylor's rule leaves a term out of the bias, and so smooths more when ν is small.
    """
    nus = concentrations(problem, concentration, moments, p)
    if asymptotic.has_formulas(problem):
        kappa = asymptotic.best_kappa(problem, von_mises_roughness(nus))
        return asymptotic.answer(problem, kappa)
    spectra = [
        VON_MISES.coefficients(frequencies(int(VON_MISES.terms(nu))), nu) for nu in nus
    ]
    return problem.minimise_mise(
        [Power.of(Series(each)) for each in spectra], "reference MISE"
    )


def von_mises_roughness(nus: np.ndarray) -> asymptotic.Roughness:
    """∫ (f^(m))² for a product of von Mises densities, as a function of m."""

    @cache
    def on_axis(axis: int, order: int) -> float:
        nu = nus[axis : axis + 1]
        return float(VON_MISES.inner(nu, nu, order)[0])

    def roughness(orders: Sequence[int]) -> float:
        return math.prod(on_axis(s, int(order)) for s, order in enumerate(orders))

    return roughness
