"""Selectors that let a first estimate play the truth, and minimise its MISE."""

import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from ....angles import MAX_KAPPA, CircularWarning, choose
from ....distributions import Density
from ....distributions.mixture_fit import fit_mixture
from ....fourier import MAX_COEFFICIENTS
from ....fourier.pairs import Power
from ....tuning.result import Selection
from . import asymptotic
from .cross_validation import at_a_dip, require_smooth_kernel
from .problem import Problem, smoothings


def bootstrap(problem: Problem) -> Selection:
    """The MISE if the estimate itself were the truth; nothing needs to be resampled."""
    require_smooth_kernel(problem)
    kernel, r, n = problem.kernel, problem.derivative, problem.n
    if not kernel.nonnegative:
        raise ValueError(
            f"'bootstrap' treats the estimate as a density, and with the {kernel.name} "
            "kernel it can be negative. Use 'lscv' or 'auto'."
        )

    # Σ |c_j|² γ_j² (1 - γ_j)² + Σ γ_j² (1 - γ_j² |c_j|²) / n, multiplied out.
    def score(kappas: np.ndarray) -> float:
        second, third, fourth = map(
            problem.mean_of_all, smoothings(kernel, kappas, r, 4)[1:]
        )
        noise = math.prod(map(kernel.roughness, kappas, r))
        return second - 2 * third + (1 - 1 / n) * fourth + noise / n

    return at_a_dip(problem, score, "bootstrap MISE")


def mixture(
    problem: Problem,
    *,
    components: Any = None,
    criterion: str = "bic",
    risk: str = "exact",
    pilot: Density | None = None,
) -> Selection:
    """The best κ for a fitted mixture of von Mises densities, or for a given `pilot`."""
    exact = choose(risk, {"exact": True, "asymptotic": False}, "risk")
    if pilot is None:
        # No component may be narrower than the rounding's step.
        limit = np.minimum(problem.rows.ceiling(), MAX_KAPPA)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", CircularWarning)  # 20 components will do
            # The count of components must be judged on rows that are about independent.
            rows = problem.rows.thinned(problem.n / problem.sample.size)
            pilot = fit_mixture(rows.data, components, criterion=criterion, max_kappa=limit)
    elif not isinstance(pilot, Density) or pilot.dimension != problem.d:
        raise TypeError(f"pilot must be a density of dimension {problem.d}, not {pilot!r}.")
    orders = pilot.terms(1e-7)
    if math.prod(2 * order + 1 for order in orders) > MAX_COEFFICIENTS:
        raise ValueError(
            "The mixture has too many axes, or too narrow a component, for its Fourier "
            "series to be held. Use 'auto', 'ste' or 'lcv'."
        )
    power = Power.of(pilot.moments(orders))
    if exact:
        return problem.minimise_mise(power, "MISE of the mixture")

    def roughness(m: Sequence[int]) -> float:
        return power.total(
            [np.arange(a + 1.0) ** (2 * b) for a, b in zip(orders, m, strict=True)]
        )

    return asymptotic.answer(problem, asymptotic.best_kappa(problem, roughness))
