"""The asymptotic mean integrated squared error: only the leading terms, for a large κ."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..distributions import Density
from ..kernels import KernelLike
from .exact import square_of_sum
from .expansions import Expansion, Form, PowerLaws, expansion
from .problem import Problem
from .result import Risk
from .spectrum import Spectrum, spectrum


def amise(
    truth: Density,
    n: ArrayLike,
    kappa: ArrayLike,
    *,
    kernel: KernelLike = "vonmises",
    derivative: int | Sequence[int] = 0,
    form: Form | None = None,
) -> Risk:
    """The asymptotic mean integrated squared error of a kernel density estimate.

    For the von Mises kernel on the circle it is R(f″)/(4κ²) + √κ/(2√π n), as in
    `circkit.textbook.amise`.

    Parameters
    ----------
    truth, n, kappa, kernel, derivative
        As for `mise`.
    form : {"power", "moments"}, optional
        "power" keeps only the leading power of κ, as above; its bias is infinite at κ = 0.
        "moments" is η_2² R(f″)/4 + R(K)/n, with the kernel's exact sin-moment and
        roughness. The default is "power" if the kernel has power laws.

    Returns
    -------
    Risk

    Notes
    -----
    The two forms are equations (15) and (16), and Corollary 1, of Di Marzio, Panzera and
    Taylor (2011). Three things differ from the printed papers.

    - Taylor (2008), equation (5), lacks the cos θ term of f″.
    - The twiced kernel's bias is -(f⁗ + 2f″)/(4κ²) and its roughness is
      4 - 4√(2/3) + 1/√2 = 1.4411 times the plain kernel's, per axis. Theorem 5 has
      f⁗ - 2f″ and √2.
    - At sin-order 4 the bias is η_4 (f⁗ + 4f″)/24; Corollary 1 has f⁗ alone.

    Examples
    --------
    >>> import circkit as ck
    >>> truth = ck.VonMises(0, 1)
    >>> round(ck.amise(truth, 10**6, 180).total / ck.mise(truth, 10**6, 180).total, 2)
    1.05
    """
    problem = Problem.checked(truth, kernel, derivative)
    parts = partial(asymptotic_parts, leading=expansion(problem.kernel, form))
    return replace(problem.risk(parts, n, kappa), asymptotic=True)


def asymptotic_parts(
    problem: Problem, rows: np.ndarray, leading: Expansion
) -> tuple[np.ndarray, np.ndarray]:
    """The leading terms of ∫ bias² and n ∫ variance in radians, for each row of κs."""
    power = smooth_spectrum(problem, leading)
    # To leading order, 1 - Π γ_s = Σ_s (1 - γ_s).
    terms = [[np.ones((1, 1))] * len(power.orders) for _ in power.orders]
    for s, order in enumerate(power.orders):
        terms[s][s] = leading.deficit(np.arange(order + 1), rows[:, s])
    bias2 = square_of_sum(power, terms)
    if isinstance(leading, PowerLaws):
        flat = (rows + problem.kernel.offset == 0) & (np.array(power.orders) > 0)
        bias2[flat.any(axis=1)] = np.inf
    pairs = zip(rows.T, problem.order, strict=True)
    return bias2, math.prod((leading.roughness(k, r) for k, r in pairs), start=np.ones(1))


def smooth_spectrum(problem: Problem, leading: Expansion) -> Spectrum:
    """The truth's spectrum, if it is smooth enough for the bias to have this expansion."""
    power = spectrum(problem.truth, problem.order)
    if power.diverges([leading.shape(np.arange(size + 1)) ** 2 for size in power.orders]):
        raise ValueError(
            "The asymptotic bias needs derivatives that this density does not have: it "
            "has a jump or a corner. Use the exact risk: ck.mise or ck.mse."
        )
    return power
