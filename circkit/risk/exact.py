"""The exact mean integrated squared error, by Parseval's identity.

Smoothing multiplies the moment at frequency j by the kernel's coefficient Γ_j. The sample's
moment has mean φ_j and variance (1 - |φ_j|²)/n. So, for the derivative of order r,

    ∫ bias²    = (2π)^-d Σ_j j^2r |φ_j|² (1 - Γ_j)²,
    ∫ variance = (2π)^-d Σ_j j^2r (1 - |φ_j|²) Γ_j² / n.

The slow part of the second sum is the kernel's roughness, which is known in full.
`circkit.textbook.mise` is the same formula in four lines, for the circle.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..distributions import Density
from ..kernels import Kernel, KernelLike
from .problem import Problem, Risk
from .spectrum import Spectrum, spectrum

_BLOCK = 1 << 20  # entries in the largest temporary array


def mise(
    truth: Density,
    n: ArrayLike,
    kappa: ArrayLike,
    *,
    kernel: KernelLike = "vonmises",
    derivative: int | Sequence[int] = 0,
) -> Risk:
    """The exact mean integrated squared error of a kernel density estimate.

    Parameters
    ----------
    truth : distribution or estimate
        The density that is sampled. The error is that of a density in its unit.
    n : float or array_like
        The sample size; for weighted data, the effective one. An array broadcasts
        against the κs.
    kappa : float or array_like
        One κ, or an array for a whole curve. On the d-torus, d numbers are a κ per axis,
        and a curve has shape (m, d), or (m,) or (m, 1) if the axes share their κ.
    kernel : str or Kernel
        The estimate's kernel.
    derivative : int, or one int per axis
        The order of the derivative that is estimated.

    Returns
    -------
    Risk
        With ``bias2``, ``variance`` and ``total``.

    References
    ----------
    Di Marzio, Panzera and Taylor (2009), Result 1, for a density on the circle.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.mise(ck.VonMises(0, 1), n=50, kappa=[1, 3.409, 10]).total.round(6).tolist()
    [0.023542, 0.008256, 0.013428]
    """
    return Problem.checked(truth, kernel, derivative).risk(exact_parts, n, kappa)


def exact_parts(problem: Problem, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """∫ bias² and n ∫ variance in radians, for each row of concentrations."""
    power = spectrum(problem.truth, problem.order)
    bias2, smoothed = np.empty(len(rows)), np.empty(len(rows))
    for block, gammas in gamma_blocks(problem.kernel, rows, power.orders):
        bias2[block] = _squared_bias(power, gammas) + power.beyond
        smoothed[block] = power.sum([gamma**2 for gamma in gammas])
    return np.maximum(bias2, 0.0), np.maximum(problem.roughness(rows) - smoothed, 0.0)


def _squared_bias(power: Spectrum, gammas: list[np.ndarray]) -> np.ndarray:
    # 1 - Π γ_s = Σ_s (1 - γ_s) Π_{t<s} γ_t, in which nothing cancels as γ nears 1.
    ones = [np.ones((1, 1))] * len(gammas)
    steps = [[*gammas[:s], 1 - gamma, *ones[s + 1 :]] for s, gamma in enumerate(gammas)]
    return square_of_sum(power, steps)


def square_of_sum(power: Spectrum, terms: list[list[np.ndarray]]) -> np.ndarray:
    """Σ_j P_j (Σ terms)², where each term is a product with a factor per axis."""
    total = np.zeros(1)
    for s, first in enumerate(terms):
        for t, second in enumerate(terms[: s + 1]):
            factors = [a * b for a, b in zip(first, second, strict=True)]
            total = total + (1 if s == t else 2) * power.sum(factors)
    return total


def gamma_blocks(
    kernel: Kernel, rows: np.ndarray, orders: Sequence[int]
) -> Iterator[tuple[slice, list[np.ndarray]]]:
    """A few rows at a time, each axis's coefficients, up to where they or `orders` end."""
    pairs = zip(orders, rows.max(axis=0, initial=0), strict=True)
    ends = [int(min(order, kernel.terms(top) + 1)) for order, top in pairs]
    widest = max(max(ends) + 1, int(np.prod(np.add(ends[1:3], 1))))
    step = max(1, _BLOCK // widest)
    for first in range(0, len(rows), step):
        block = slice(first, first + step)
        yield block, [kernel.table(end, rows[block, s]) for s, end in enumerate(ends)]
