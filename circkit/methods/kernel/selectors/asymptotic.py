"""The κ that minimises the asymptotic MISE, given the density's curvature.

For a narrow von Mises kernel, and h_s = 1/κ_s on axis s,

    AMISE = ¼ Σ_s Σ_t Ψ_st h_s h_t + Π_s R(K_s^(r)) / n,

where Ψ_st is the integral of the product of f^(r)'s second derivatives along s and t.
The rules of thumb and the plug-ins differ only in where they get Ψ.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ....angles import MAX_KAPPA
from ....kernels import KERNELS
from ....kernels.compact import CompactKernel
from ....tuning.result import Selection
from ....tuning.search import bounded
from .problem import VON_MISES, Problem

#: ∫ (f^(m))², given an order m for each axis.
Roughness = Callable[[Sequence[int]], float]

_RATIOS = 2.0 ** (np.arange(-12, 13) / 4)  # the grid of a formula's curve, around its κ


def normal_roughness(derivative: int, kappa: float = 1.0) -> float:
    """R(K^(r)) for a normal kernel of variance 1/κ, which a von Mises kernel tends to."""
    return math.gamma(derivative + 0.5) / (2 * math.pi) * kappa ** (derivative + 0.5)


def best_kappa(problem: Problem, roughness: Roughness) -> Any:
    """Equation (9) of Di Marzio, Panzera and Taylor (2011), for one κ or one per axis."""
    r, unit = np.array(problem.derivative), np.eye(problem.d, dtype=int)
    psi = np.zeros((problem.d, problem.d))
    for s, t in zip(*np.triu_indices(problem.d), strict=True):
        psi[s, t] = psi[t, s] = max(roughness(r + unit[s] + unit[t]), 1e-60)
    powers = r + 0.5  # the variance grows as the product of κ_s to these powers
    noise = math.prod(map(normal_roughness, r)) / problem.n

    def scale(shape: np.ndarray) -> float:
        """The best λ, if the concentrations are λ times this shape."""
        bias2, variance = (
            psi @ (1 / shape) @ (1 / shape) / 4,
            noise * np.prod(shape**powers),
        )
        return (2 * bias2 / (powers.sum() * variance)) ** (1 / (2 + powers.sum()))

    if not problem.per_axis:
        return scale(np.ones(problem.d))
    # At the best shape, each axis's share of the bias is in proportion to its power.
    shape = np.sqrt(np.diag(psi) / psi.max())
    for _ in range(40):
        shares = psi @ (1 / shape) / shape / powers
        shape *= np.sqrt(shares / shares.mean())
    return scale(shape) * shape


def has_formulas(problem: Problem) -> bool:
    """Whether the kernel has a variance, so that the AMISE has the usual form."""
    normal = (VON_MISES, KERNELS["wrapped_normal"])
    return problem.kernel in normal or isinstance(problem.kernel, CompactKernel)


def require_formulas(problem: Problem) -> None:
    """Refuse a kernel to which these formulas do not apply."""
    if not has_formulas(problem):
        raise ValueError(
            f"{problem.method!r} rests on an asymptotic formula that does not hold for the "
            f"{problem.kernel.name} kernel. Use 'auto', 'reference', 'lscv' or 'mixture'."
        )


def for_kernel(problem: Problem, kappa: Any, half_width: float | None = None) -> Any:
    """Turn the best κ for the von Mises kernel into the best for the problem's kernel.

    A compact kernel's half-width is a constant times 1/√κ; `half_width` overrides it.
    """
    kernel = problem.kernel
    if not isinstance(kernel, CompactKernel):
        return kappa
    if half_width is None:
        # Both optima have the same ratio of squared bias to variance.
        ratio = (2 * kernel.power + 3) ** 2.0  # 1 / variance², at a half-width of 1
        for r in problem.derivative:
            ratio *= kernel.limit_inner(np.pi, np.pi, r) / normal_roughness(r)
        half_width = ratio ** (1 / (4 + problem.d + 2 * sum(problem.derivative)))
    return np.pi * np.sqrt(kappa) / half_width - kernel.offset


def answer(problem: Problem, kappa: Any, half_width: float | None = None) -> Selection:
    """A formula's κ for the von Mises kernel, with the AMISE that has its minimum there."""
    require_formulas(problem)
    kappas = np.full(problem.d, np.clip(kappa, 1e-9, 2 * MAX_KAPPA))
    powers = np.add(problem.derivative, 0.5)[:, np.newaxis]
    variance = math.prod(map(normal_roughness, problem.derivative, kappas)) / problem.n
    ceiling: Any = problem.ceiling
    if problem.per_axis:
        share = powers / powers.sum()  # exact where the axes' biases are in step
        scores = powers.sum() / 2 * (1 - share + share / _RATIOS) ** 2 + _RATIOS**powers
        grid = np.outer(kappas, _RATIOS)
    else:
        scores = powers.sum() / 2 / _RATIOS**2 + _RATIOS ** powers.sum()
        grid, ceiling = kappas[0] * _RATIOS, float(ceiling.min())
    grid = np.maximum(for_kernel(problem, grid, half_width), 1e-9)
    choice = grid[..., len(_RATIOS) // 2]
    return bounded(
        choice, problem.method, grid, variance * scores, ceiling, "estimated AMISE"
    )
