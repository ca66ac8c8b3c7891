"""Plug-in selectors: estimate the curvature with a pilot kernel, and put it in the AMISE.

The curvature θ_2 = ∫ (f″)² needs a pilot whose best κ depends on θ_3 = ∫ (f‴)², and so on.
After a few stages the chain is started from a von Mises density. On the torus θ_k is
made of k-fold Laplacians, with each axis scaled to the detail that it holds.
"""

import itertools
import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ....angles import MAX_KAPPA, as_count
from ....tuning.result import Selection
from ....tuning.search import MIN_KAPPA
from . import asymptotic
from .concentrations import concentrations
from .problem import VON_MISES, Problem, smoothings
from .rules import von_mises_roughness


class Pilots:
    """Estimates of θ_k, by von Mises kernels whose concentrations are λ times a shape."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.shape = problem, np.ones(problem.d)
        if problem.per_axis:
            self.shape = np.array([dpi_kappa(problem.margin(s)) for s in range(problem.d)])
            self.shape = np.maximum(self.shape, 1) / max(self.shape.max(), 1)
        # If the angles balance exactly, ν is rounding error, and must not steer the pilots.
        self.reference = von_mises_roughness(np.maximum(concentrations(problem), 0.01))

    def estimate(self, scale: float, orders: Sequence[int]) -> float:
        """∫ (f^(m))², which is |ψ_2m| of Di Marzio, Panzera and Taylor (2011)."""
        kappas = np.minimum(scale * self.shape, MAX_KAPPA)
        (windows,) = smoothings(VON_MISES, kappas, list(map(int, orders)), 1)
        return self.problem.mean_of_all(windows)

    def theta(self, k: int, roughness: asymptotic.Roughness) -> float:
        """θ_k: the sum of the roughnesses of the k-th derivatives of f^(r)."""
        total = 0.0
        for axes in itertools.combinations_with_replacement(range(self.problem.d), k):
            extra = np.bincount(axes, minlength=self.problem.d)
            ways = math.factorial(k) / math.prod(map(math.factorial, extra))
            total += (
                ways
                * roughness(list(extra + self.problem.derivative))
                / np.prod(self.shape**extra)
            )
        return max(total, 1e-60)

    def theta_at(self, k: int, scale: float) -> float:
        """The estimate of θ_k by the pilot of this scale."""
        return self.theta(k, partial(self.estimate, scale))

    def scale(self, k: int, next_theta: float, n: float) -> float:
        """Their Theorem 6: the λ at which the pairs i = k cancel the smoothing's bias."""

        def peak(orders: Sequence[int]) -> float:  # K^(2m)(0) of a normal kernel
            return math.prod(map(asymptotic.normal_roughness, orders, 2 * self.shape))

        power = sum(self.problem.derivative) + k + self.problem.d / 2 + 1
        return (n * next_theta / (2 * self.theta(k, peak))) ** (1 / power)

    def chain(self, k: int, stages: int) -> float:
        """The pilot's λ for θ_k, with the reference density `stages` steps further on."""
        if stages == 1:
            return self.scale(k, self.theta(k + 1, self.reference), self.problem.n)
        return self.scale(
            k, self.theta_at(k + 1, self.chain(k + 1, stages - 1)), self.problem.n
        )


def dpi_kappa(problem: Problem, stages: int = 2) -> float:
    """The direct plug-in's κ for the von Mises kernel."""
    pilots = Pilots(problem)
    return asymptotic.best_kappa(problem, partial(pilots.estimate, pilots.chain(2, stages)))


def ste_kappa(problem: Problem, stages: int = 2) -> float:
    """Solve-the-equation's κ for the von Mises kernel."""
    from scipy.optimize import brentq  # slow to import

    pilots, r = Pilots(problem), problem.derivative
    theta2, theta3 = (pilots.theta_at(k, pilots.chain(k, stages - 1)) for k in (2, 3))
    power = sum(r) + problem.d / 2
    noise = math.prod(map(asymptotic.normal_roughness, r, pilots.shape))

    def pilot(log_kappa: float) -> float:
        # The sample size for which this κ would be best, and the pilot for that size.
        n = 2 * power * noise * math.exp((2 + power) * log_kappa) / theta2
        return pilots.scale(2, theta3, n)

    def excess(log_kappa: float) -> float:
        best = problem.n * pilots.theta_at(2, pilot(log_kappa)) / (2 * power * noise)
        return math.log(best) / (2 + power) - log_kappa

    # Walk from the one-stage answer to the nearest root.
    low, high = math.log(MIN_KAPPA / 2), math.log(2 * MAX_KAPPA)
    here = math.log(problem.n * theta2 / (2 * power * noise)) / (2 + power)
    here = min(max(here, low), high)
    step = math.copysign(0.7, excess(here))
    while low <= here + step <= high and excess(here + step) * step > 0:
        here += step
    if low <= here + step <= high:
        here = brentq(excess, here, here + step, xtol=1e-7)
    return asymptotic.best_kappa(problem, partial(pilots.estimate, pilot(here)))


def direct(problem: Problem, *, stages: int = 2) -> Selection:
    """The direct plug-in, with this many stages of pilots."""
    return asymptotic.answer(problem, dpi_kappa(problem, _checked(problem, stages, 1)))


def solve_the_equation(problem: Problem, *, stages: int = 2) -> Selection:
    """The plug-in whose pilot is tied to the κ that it gives, after Sheather and Jones."""
    return asymptotic.answer(problem, ste_kappa(problem, _checked(problem, stages, 2)))


def _checked(problem: Problem, stages: int, least: int) -> int:
    asymptotic.require_formulas(problem)
    if as_count(stages, "stages", least=least) > 8:
        raise ValueError(f"stages can be at most 8, and 2 is usual; got {stages}.")
    return int(stages)
