"""The asymptotic mean integrated squared error: only the leading terms, for a large κ.

The bias at frequency j is -(1 - γ_j) φ_j, so each expansion approximates 1 - γ_j.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..angles import choose
from ..distributions import Density
from ..kernels import Kernel, KernelLike
from .exact import square_of_sum
from .problem import Problem, Risk
from .spectrum import Spectrum, spectrum

Form = Literal["power", "moments"]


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


class PowerLaws:
    """1 - γ_j ≈ b(j) / t^h and R(K^(r)) ≈ c t^p, in t = κ + offset.

    For the von Mises kernel b(j) = j²/2 and h = 1, so the bias is f″/(2κ).
    """

    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.rate = kernel, kernel.rates[0]

    def shape(self, j: np.ndarray) -> np.ndarray:
        """b(j)."""
        return self.kernel.bias_terms(np.abs(j).astype(float))[0]

    def deficit(self, j: np.ndarray, kappas: np.ndarray) -> np.ndarray:
        """The leading term of 1 - γ_j, with a row for each κ."""
        t = np.maximum(kappas + self.kernel.offset, 1e-15)  # finite even at κ = 0
        return self.shape(j) / t[:, np.newaxis] ** self.rate

    def growth(self, derivative: int) -> tuple[float, float]:
        """The c and p of the roughness."""
        c, doubled = (self.kernel.limit_inner(t, t, derivative) for t in (1.0, 2.0))
        return c, math.log2(doubled / c)

    def roughness(self, kappas: np.ndarray, derivative: int) -> np.ndarray:
        """The leading term of R(K^(r))."""
        c, p = self.growth(derivative)
        return c * (kappas + self.kernel.offset) ** p


class SinMoments:
    """1 - γ_j from the kernel's first sin-moments, and its exact roughness.

    cos(ju) = Σ_k c_k(j) sin(u)^2k, so γ_j = Σ_k c_k(j) η_2k. The first term gives the bias
    η_2 f″/2. The second gives η_4 (f⁗ + 4f″)/24, where Corollary 1 of Di Marzio, Panzera
    and Taylor (2011) has f⁗ alone: powers of sin u are not powers of u.
    """

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel

    def shape(self, j: np.ndarray) -> np.ndarray:
        """How the leading term grows with j."""
        return np.abs(j) ** float(self.kernel.bias_order)

    def deficit(self, j: np.ndarray, kappas: np.ndarray) -> np.ndarray:
        """The leading term of 1 - γ_j, with a row for each κ."""
        c, total = np.ones(len(j)), np.zeros((len(kappas), len(j)))
        for power in range(2, self.kernel.bias_order + 1, 2):
            c = c * ((power - 2) ** 2 - j**2.0) / (power * (power - 1))
            total -= np.outer(self.kernel.eta(power, kappas), c)
        return total

    def roughness(self, kappas: np.ndarray, derivative: int) -> np.ndarray:
        """R(K^(r))."""
        return self.kernel.inner(kappas, kappas, derivative)


Expansion = PowerLaws | SinMoments


def expansion(kernel: Kernel, form: Form | None) -> Expansion:
    """The expansion of this form; by default the simplest that holds for the kernel."""
    holds = {
        "power": kernel.has_power_laws,
        "moments": kernel.tail_index > kernel.bias_order,
    }
    valid = [name for name, true in holds.items() if true]
    if not valid:
        raise ValueError(
            f"The {kernel.name} kernel's bias is not ruled by its first sin-moments, "
            "so it has no asymptotic formula. Use the exact risk: ck.mise or ck.mse."
        )
    if form is not None and not choose(form, holds, "form"):
        raise ValueError(
            f"form={form!r} does not hold for the {kernel.name} kernel. "
            f"Use form={valid[0]!r}."
        )
    kinds: dict[str, type[Expansion]] = {"power": PowerLaws, "moments": SinMoments}
    return choose(form or valid[0], kinds, "form")(kernel)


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
