"""Two ways to cancel the leading term of a kernel's bias: twicing, and Lejeune–Sarda."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from ..angles import as_count
from . import quadrature
from .base import Kernel
from .numerical import NumericalKernel

_MOST_TIMES = 5
_SINE = Polynomial([0, 1])


class TwicedKernel(Kernel):
    """2 K_κ - K_κ', where K_κ' has twice the bias of K_κ.

    Equation (7) of Di Marzio, Panzera and Taylor (2011): if the bias is of order κ^-h,
    then κ' = 2^(-1/h) κ. For the von Mises kernel κ' = κ/2, and the best MISE on the circle
    falls as n^(-8/9) instead of n^(-4/5). The price is that estimates can be negative.

    Parameters
    ----------
    kernel : str or Kernel
        The kernel to twice. Dirichlet's and de la Vallée Poussin's come back unchanged,
        since their bias has no leading power to cancel.
    times : int
        How often, from 1 to 5. Each time cancels the next term of the bias.

    Notes
    -----
    The uniform and Fejér kernels have a width of order 1/(κ + 1), so it is κ + 1 that is
    scaled. An order is then rounded down.

    Examples
    --------
    >>> import circkit as ck
    >>> thrice = ck.kernels.TwicedKernel("vonmises", times=2)
    >>> thrice.rates[0]  # the bias is of order 1/κ³
    3
    """

    nonnegative = False

    def __init__(self, kernel: Kernel | str = "vonmises", times: int = 1) -> None:
        kernel, times = _as_kernel(kernel), as_count(times, "times")
        if isinstance(kernel, TwicedKernel):
            times += kernel.times
            kernel = kernel.base
        if times > _MOST_TIMES:
            raise ValueError(
                f"Twicing {times} times loses more to rounding error than it gains. "
                f"Use at most {_MOST_TIMES}."
            )
        self.base: Kernel = kernel
        self.times: int = times
        usual = kernel.name == "vonmises" and times == 1
        repeats = f", {times}" if times > 1 else ""
        self.name = "twiced" if usual else f"twiced({kernel.name}{repeats})"
        self.integer, self.smoothness = kernel.integer, kernel.smoothness
        self.offset, self.tail_index = kernel.offset, kernel.tail_index
        self.bias_order = kernel.bias_order + 2 * times
        self.has_power_laws = kernel.has_power_laws and bool(self.rates)

        #: The kernel is Σ weight · K at (factor · κ), over these pairs.
        parts = [(1.0, 1.0)]
        for rate in kernel.rates[:times]:
            wider = [(-weight, factor * 2 ** (-1 / rate)) for weight, factor in parts]
            parts = [(2 * weight, factor) for weight, factor in parts] + wider
        self.parts = tuple(parts)

    def _scaled(self, kappa: ArrayLike, factor: float) -> Any:
        scaled = np.maximum(factor * np.asarray(kappa) + (factor - 1) * self.offset, 0.0)
        return (np.floor(scaled) if self.integer else scaled)[()]

    def _combined(self, part: Callable[[Any], Any], kappa: ArrayLike) -> Any:
        return sum(weight * part(self._scaled(kappa, f)) for weight, f in self.parts)

    def values(self, u: ArrayLike, kappa: float, derivative: int = 0) -> np.ndarray:
        return self._combined(lambda k: self.base.values(u, k, derivative), kappa)

    def integral(self, u: ArrayLike, kappa: float) -> np.ndarray:
        return self._combined(lambda k: self.base.integral(u, k), kappa)

    def coefficients(self, j: ArrayLike, kappa: ArrayLike) -> np.ndarray:
        return self._combined(lambda k: self.base.coefficients(j, k), kappa)

    def table(self, order: int, kappas: np.ndarray) -> np.ndarray:
        return self._combined(lambda k: self.base.table(order, k), kappas)

    def _even_eta(self, j: int, kappas: np.ndarray) -> np.ndarray:
        return self._combined(lambda k: self.base.eta(j, k), kappas)

    def terms(self, kappa: float, derivative: int = 0) -> float:
        return max(
            self.base.terms(self._scaled(kappa, f), derivative) for _, f in self.parts
        )

    def reach(self, kappa: float) -> float:
        return max(self.breaks(kappa))

    def breaks(self, kappa: float) -> list[float]:
        return [
            end for _, f in self.parts for end in self.base.breaks(self._scaled(kappa, f))
        ]

    def _panels(self, kappa: float, frequency: float = 0) -> np.ndarray:
        waves = 2 * self.terms(kappa) if self.integer else 0
        return quadrature.panels(self.breaks(kappa), frequency + waves)

    def inner(self, first: np.ndarray, second: np.ndarray, derivative: int) -> np.ndarray:
        def against_second(a: np.ndarray) -> np.ndarray:
            return self._combined(lambda b: self.base.inner(a, b, derivative), second)

        return self._combined(against_second, first)

    def convolution(self, u: np.ndarray, a: float, b: float, derivative: int) -> np.ndarray:
        def against_b(first: float) -> np.ndarray:
            return self._combined(
                lambda k: self.base.convolution(u, first, k, derivative), b
            )

        return self._combined(against_b, a)

    def practical_terms(self, kappa: float, derivative: int = 0) -> float:
        return self.base.practical_terms(kappa, derivative)

    @property
    def rates(self) -> tuple[float, ...]:
        return self.base.rates[self.times :]

    def bias_terms(self, j: np.ndarray) -> list[np.ndarray]:
        pairs = zip(self.rates, self.base.bias_terms(j)[self.times :], strict=True)
        return [b * math.fsum(w / f**rate for w, f in self.parts) for rate, b in pairs]

    def limit_inner(self, first: float, second: float, derivative: int) -> float:
        return sum(
            v * w * self.base.limit_inner(e * first, f * second, derivative)
            for v, e in self.parts
            for w, f in self.parts
        )


class LejeuneSardaKernel(NumericalKernel):
    """A kernel times the polynomial in sin u that cancels its first sin-moments.

    Remark 2 of Di Marzio, Panzera and Taylor (2009), with ℓ = order - 1. It is the kernel
    behind a local polynomial fit of degree ℓ.

    Parameters
    ----------
    kernel : str or Kernel
        A kernel that is never negative.
    order : {4, 6, 8}
        The sin-order of the result.

    Notes
    -----
    A sine cannot tell u from π - u. So at a small κ a second bump grows opposite the
    first, and at κ = 0 this kernel is not flat: for order 4 it is (1 + 2 cos 2u)/2π.
    A kernel with heavy tails gains the sin-order, but no smaller bias.

    Examples
    --------
    >>> import circkit as ck
    >>> kernel = ck.kernels.LejeuneSardaKernel("vonmises", order=4)
    >>> kernel.eta(2, kappa=10), round(kernel.eta(4, kappa=10), 4), kernel.sin_order()
    (0.0, -0.0194, 4)
    """

    nonnegative = False

    def __init__(self, kernel: Kernel | str = "vonmises", order: int = 4) -> None:
        self.base = base = _as_kernel(kernel)
        self.bias_order = as_count(order, "The sin-order")
        if order not in (4, 6, 8):
            raise ValueError(
                f"The sin-order must be 4, 6 or 8, got {order}. A symmetric kernel's "
                "order is even, and beyond 8 rounding error takes over."
            )
        if not base.nonnegative:
            raise ValueError(
                f"The {base.name} kernel can be negative. The construction starts from a "
                "density, such as 'vonmises'."
            )
        self.name = f"lejeune_sarda({base.name}, {self.bias_order})"
        self.integer, self.smoothness = base.integer, base.smoothness
        self.offset, self.tail_index = base.offset, base.tail_index

    def shape(self, u: np.ndarray, kappa: float) -> np.ndarray:
        return self.values(u, kappa)

    def values(self, u: ArrayLike, kappa: float, derivative: int = 0) -> np.ndarray:
        # Leibniz's rule. Each derivative of the polynomial is P(sin u) + Q(sin u) cos u.
        p: Any = _polynomial(self, float(kappa))
        q, sine, cosine = 0 * p, np.sin(u), np.cos(u)
        total = p(sine) * self.base.values(u, kappa, derivative)
        for k in range(1, derivative + 1):
            p, q = (1 - _SINE**2) * q.deriv() - _SINE * q, p.deriv()
            rest = self.base.values(u, kappa, derivative - k)
            total = total + math.comb(derivative, k) * (p(sine) + q(sine) * cosine) * rest
        return total

    def breaks(self, kappa: float) -> list[float]:
        return self.base.breaks(kappa)

    def reach(self, kappa: float) -> float:
        return self.base.reach(kappa)

    def _panels(self, kappa: float, frequency: float = 0) -> np.ndarray:
        return self.base._panels(kappa, frequency + 2 * self.bias_order)

    def _even_eta(self, j: int, kappas: np.ndarray) -> np.ndarray:
        if 0 < j < self.bias_order:
            return np.zeros_like(kappas)
        return super()._even_eta(j, kappas)

    @property
    def rates(self) -> tuple[float, ...]:
        cancelled = self.bias_order // 2 - 1 if self.tail_index > self.bias_order else 0
        return self.base.rates[cancelled:]


@lru_cache(maxsize=256)
def _polynomial(kernel: LejeuneSardaKernel, kappa: float) -> Polynomial:
    """The p with ∫ sin(u)^i p(sin u) K(u) du = 1 for i = 0, and 0 up to the order."""
    base: Kernel = kernel.base
    u, weights = base.nodes(kappa, 2 * kernel.bias_order)
    powers = np.sin(u)[:, np.newaxis] ** np.arange(0, kernel.bias_order, 2)
    etas = powers.T * (weights * base.values(u, kappa)) @ powers  # η_(i+j), for even i, j
    scales = np.sqrt(np.diag(etas))  # the moments span many orders of magnitude
    solved = np.linalg.solve(etas / np.outer(scales, scales), np.eye(len(etas))[0]) / scales
    coefficients = np.zeros(kernel.bias_order - 1)
    coefficients[::2] = solved / scales[0]
    return Polynomial(coefficients)


def _as_kernel(kernel: Kernel | str) -> Kernel:
    if isinstance(kernel, Kernel):
        return kernel
    from .names import as_kernel  # whose table holds a twiced kernel

    return as_kernel(kernel)
