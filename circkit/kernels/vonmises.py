"""The von Mises kernel, the circle's counterpart of the Gaussian."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import i0e, ive

from .base import Kernel, plain
from .stable import stable_limit_inner

_FEW = 12  # below this many κ, Python's floats are quicker than numpy's rows


class VonMisesKernel(Kernel):
    """K_κ(u) = exp(κ cos u) / (2π I_0(κ)), with coefficients I_j(κ) / I_0(κ).

    Examples
    --------
    >>> round(float(VonMisesKernel().values(0.0, kappa=5000)), 6)
    28.208774
    """

    name = "vonmises"
    has_power_laws = True

    def log_values(self, u: ArrayLike, kappa: float) -> np.ndarray:
        # κ(cos u - 1), written so that nothing cancels near u = 0.
        exponent = -2 * kappa * np.sin(np.asarray(u) / 2) ** 2
        return exponent - math.log(2 * np.pi * i0e(kappa))

    def values(self, u: ArrayLike, kappa: float, derivative: int = 0) -> np.ndarray:
        u = np.asarray(u, dtype=float)
        found = [np.exp(self.log_values(u, kappa))]
        if derivative:
            # K' = -κ sin(u) K, differentiated r more times by Leibniz's rule.
            sine, cosine = kappa * np.sin(u), kappa * np.cos(u)
            slopes = [-sine, -cosine, sine, cosine]
            for r in range(derivative):
                terms = (
                    math.comb(r, k) * slopes[k % 4] * found[r - k] for k in range(r + 1)
                )
                found.append(sum(terms, np.zeros_like(u)))
        return found[-1]

    def coefficients(self, j: ArrayLike, kappa: ArrayLike) -> np.ndarray:
        j, kappas = np.abs(j), np.asarray(kappa, dtype=float)
        count, order = np.broadcast(j, kappas).size, int(j.max(initial=0))
        if j.dtype.kind != "i" or count < 40 or order * kappas.size > 4 * count:
            return ive(j, kappas) / ive(0, kappas)
        rows = np.arange(kappas.size).reshape(kappas.shape)
        return self.table(order, kappas.ravel())[rows, j]

    def table(self, order: int, kappas: np.ndarray) -> np.ndarray:
        # The recurrence I_{j-1} = I_{j+1} + (2j/κ) I_j is stable downwards. So two Bessel
        # functions at the top give every step I_j / I_{j-1}, for one division each.
        top = min(order, int(38 * np.sqrt(kappas.max(initial=0))) + 200)  # then γ < 1e-300
        upper, lower = ive(top + 1, kappas), ive(top, kappas)
        # Where those underflow, an estimate will do: the recurrence soon forgets its error.
        estimate = kappas / (top + 0.5 + np.hypot(top + 1.5, kappas))
        start = np.divide(upper, lower, out=estimate, where=upper > 1e-290)
        table = np.zeros((order + 1, len(kappas)))
        table[0] = 1
        if len(kappas) < _FEW:
            for column, kappa in enumerate(kappas.tolist()):
                step = float(start[column])
                steps = [step := kappa / (2 * j + kappa * step) for j in range(top, 0, -1)]
                table[top:0:-1, column] = steps
        else:
            for j in range(top, 0, -1):
                table[j] = start = kappas / (2 * j + kappas * start)
        with np.errstate(under="ignore"):
            np.cumprod(table[: top + 1], axis=0, out=table[: top + 1])
        return table.T

    def terms(self, kappa: float, derivative: int = 0) -> float:
        # γ_j is about exp(-j²/2κ), and each derivative multiplies it by j.
        return math.ceil((8.6 + derivative / 4) * math.sqrt(kappa)) + 12 + derivative

    def reach(self, kappa: float) -> float:
        # Where the kernel has fallen to exp(-50) of its peak.
        return 2 * math.asin(math.sqrt(25 / kappa)) if kappa > 25 else np.pi

    def _even_eta(self, j: int, kappas: np.ndarray) -> np.ndarray:
        # η_2k = (2k - 1)!! I_k(κ) / (κ^k I_0(κ)), which is constant near κ = 0.
        k, kappas = j // 2, np.maximum(kappas, 1e-8)
        return math.prod(range(1, j, 2)) * self.coefficients(k, kappas) / kappas**k

    def inner(self, first: np.ndarray, second: np.ndarray, derivative: int) -> np.ndarray:
        # K_a * K_b is proportional to I_0(√(a² + b² + 2ab cos u)), which expands as
        # Σ_k (-2ab/(a + b) sin²(u/2))^k I_k(a + b) / k!. Differentiate 2r times at 0.
        total = first + second
        mean = 2 * first * second / np.maximum(total, 1e-300)
        terms = (
            _sine_derivative(k, derivative) * mean**k * ive(k, total) / math.factorial(k)
            for k in range(derivative + 1)
        )
        return sum(terms) / (2 * np.pi * i0e(first) * i0e(second))

    def convolution(self, u: np.ndarray, a: float, b: float, derivative: int) -> np.ndarray:
        if derivative or not a + b:
            return super().convolution(u, a, b, derivative)
        drop = 4 * a * b * np.sin(u / 2) ** 2
        length = np.sqrt(np.maximum((a + b) ** 2 - drop, 0.0))
        return (
            i0e(length) * np.exp(-drop / (length + a + b)) / (2 * np.pi * i0e(a) * i0e(b))
        )

    def equivalent(self, kappa: ArrayLike) -> Any:
        return plain(self.check(kappa))

    def _draw(self, n: int, kappa: float, rng: np.random.Generator) -> np.ndarray:
        return rng.vonmises(0.0, kappa, n)

    def bias_terms(self, j: np.ndarray) -> list[np.ndarray]:
        # Hankel's expansion of I_j(κ) in powers of 1/κ, divided by that of I_0(κ).
        upper, lower, gamma = np.ones(j.shape), [1.0], [np.ones(j.shape)]
        for k in range(1, len(self.rates) + 1):
            upper = upper * ((2 * k - 1) ** 2 - 4.0 * j**2) / (8 * k)
            lower.append(lower[-1] * (2 * k - 1) ** 2 / (8 * k))
            gamma.append(upper - sum(lower[k - m] * gamma[m] for m in range(k)))
        return [-term for term in gamma[1:]]

    def limit_inner(self, first: float, second: float, derivative: int) -> float:
        return stable_limit_inner(2.0, first, second, derivative)


def _sine_derivative(k: int, r: int) -> float:
    """The size of the 2r-th derivative of sin(u/2)^2k at 0."""
    waves = range(-k, k + 1)
    signed = ((-1) ** (k + m) * math.comb(2 * k, k + m) * m ** (2 * r) for m in waves)
    return sum(signed) / 4**k
