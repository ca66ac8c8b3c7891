"""Cross-validation: judge each κ by how well it predicts the data it has not seen."""

import math
from dataclasses import replace

import numpy as np

from ....angles import MAX_KAPPA, choose
from ....fourier.held_out import HeldOut
from ....kernels.compact import CompactKernel
from ....tuning.result import Selection
from ....tuning.search import MIN_KAPPA, Score, bounded
from . import asymptotic
from .plug_in import dpi_kappa
from .problem import VON_MISES, Problem, smoothings

LIKELIHOOD = "− mean log likelihood"


def likelihood(problem: Problem) -> Selection:
    """Maximise the mean of log f̂_{-i}(θ_i)."""
    return problem.minimise(held_out_loss(problem), LIKELIHOOD)


def held_out_loss(problem: Problem, least: float = -np.inf) -> Score:
    """Minus the mean of log f̂_{-i}(θ_i), with no log counted as less than `least`."""
    problem.require_density()
    kernel, held_out = problem.kernel, HeldOut(problem.zoom, problem.groups)
    if not kernel.nonnegative:
        raise ValueError(
            f"'lcv' takes logs, and an estimate made with the {kernel.name} kernel can be "
            "negative. Use 'lscv' or 'auto'."
        )

    def score(kappas: np.ndarray) -> float:
        known = kappas if kernel == VON_MISES else None
        # Rounded data sit on the crests of their own ripple, which is no merit of κ.
        ripple = sum(
            2 * lattice.strength**2 * float(kernel.coefficients(lattice.frequency, kappa))
            for axis, kappa in zip(problem.rows.lattices, kappas, strict=True)
            for lattice in axis
        )
        return ripple - held_out.mean_log(kernel.windows(kappas), known, least)

    return score


def least_squares(problem: Problem) -> Selection:
    """Minimise ∫ f̂² - 2 mean f̂_{-i}(θ_i), which estimates ISE - ∫ f² without bias."""
    require_smooth_kernel(problem)

    def score(kappas: np.ndarray) -> float:
        once, twice = smoothings(problem.kernel, kappas, problem.derivative, 2)
        return problem.mean_of_all(twice) - 2 * problem.mean_apart(once)

    return problem.minimise(score, "estimated ISE − ∫f²")


def biased(problem: Problem, *, form: str = "asymptotic") -> Selection:
    """Minimise the AMISE, with its curvature estimated at the same κ, leaving one out.

    Di Marzio, Panzera and Taylor (2011) print the bias with the sin-moment η_2, and that
    form often has no minimum but κ = 0. With 1/κ, to which η_2 tends, it nearly always
    has one, and comes close to their Table 1.
    """
    printed = choose(form, {"asymptotic": False, "printed": True}, "form")
    asymptotic.require_formulas(problem)
    if isinstance(problem.kernel, CompactKernel):
        return _through_von_mises(problem, form)
    kernel, r, unit = problem.kernel, problem.derivative, np.eye(problem.d, dtype=int)

    def score(kappas: np.ndarray) -> float:
        eta, bias2 = kernel.eta(2, kappas) if printed else 1 / kappas, 0.0
        for s, t in zip(*np.triu_indices(problem.d), strict=True):
            (windows,) = smoothings(kernel, kappas, (unit[s] + unit[t] + r).tolist(), 1)
            bias2 += (1 + (s != t)) * eta[s] * eta[t] / 4 * problem.mean_apart(windows)
        return bias2 + math.prod(map(kernel.roughness, kappas, r)) / problem.n

    return at_a_dip(problem, score, "estimated AMISE")


def at_a_dip(problem: Problem, score: Score, criterion: str) -> Selection:
    """For a criterion that a flat estimate fools: the local minimum near the plug-in."""
    scale = min(dpi_kappa(replace(problem, per_axis=False)), MAX_KAPPA / 4)
    near, far = problem.kernel.equivalent([scale, scale / 30])
    choice = problem.minimise(score, criterion, scan_to=4 * scale, near=near, per_decade=5)
    if choice.bound == "rounding" or np.max(choice.kappa) > max(far, MIN_KAPPA):
        return choice
    note = (
        f"{problem.method!r} has no local minimum at a plausible kappa on these data, so "
        "its estimate is nearly flat. Use 'auto' or 'lscv'."
    )
    return choice._replace(notes=(note,))


def require_smooth_kernel(problem: Problem) -> None:
    """Refuse to estimate the risk of a derivative from a kernel that has corners."""
    if 2 * max(problem.derivative) > problem.kernel.smoothness:
        raise ValueError(
            f"For this derivative {problem.method!r} needs a smoother kernel than the "
            f"{problem.kernel.name}. Use the 'vonmises' kernel, or the selector 'auto'."
        )


def _through_von_mises(problem: Problem, form: str) -> Selection:
    """`biased` for a kernel that has no fourth derivative."""
    found = biased(replace(problem, kernel=VON_MISES), form=form)
    kappa, grid = (
        asymptotic.for_kernel(problem, each) for each in (found.kappa, found.grid)
    )
    ceiling = problem.ceiling if problem.per_axis else float(problem.ceiling.min())
    grid = np.maximum(grid, 1e-9)
    selection = bounded(kappa, found.method, grid, found.scores, ceiling, found.criterion)
    if found.bound == "lower":
        return selection._replace(bound="lower", notes=found.notes)
    return selection
