"""The functionals ψ_r = ∫ f^(r) f, their kernel estimates, and the risk of those.

Integration by parts gives R(f^(r)) = (-1)^r ψ_2r, which is why plug-in selectors need them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import MAX_KAPPA, as_orders
from ..distributions import Density
from ..fourier import Empirical, Series, frequencies, outer
from ..kernels import KERNELS, Kernel, KernelLike
from .asymptotic import expansion
from .optimal import least_risk
from .problem import PointwiseRisk, Problem, as_density, as_size, per_unit
from .spectrum import TOLERANCE, affordable, spectrum


def functional(density: Density, order: int | Sequence[int]) -> float:
    """ψ_r = ∫ f^(r) f, in the density's unit. It is 0 if the total order is odd.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.functional(ck.VonMises(0, 3), 4), 7)  # R(f″)
    2.7246713
    """
    orders = as_orders(order, as_density(density, "density").dimension)
    if sum(orders) % 2:
        return 0.0
    power = spectrum(density, tuple(r // 2 for r in orders))
    if any(r % 2 for r in orders):
        psi = _Estimation(Problem.checked(density, "vonmises", orders), 2, True).psi
    else:
        psi = (-1) ** (sum(orders) // 2) * power.total
    return psi * per_unit(density.units, orders)


def functional_mse(
    truth: Density,
    order: int | Sequence[int],
    n: float,
    kappa: ArrayLike,
    *,
    kernel: KernelLike = "vonmises",
    diagonal: bool = True,
    asymptotic: bool = False,
) -> PointwiseRisk:
    """The mean, bias, variance and MSE of `estimate_functional`.

    Parameters
    ----------
    truth, n, kappa, kernel
        As for `mise`, with one sample size of at least 2.
    order : int, or one int per axis
        The r of ψ_r. Its total must be even.
    diagonal : bool
        Whether the estimate pairs each angle with itself too.
    asymptotic : bool
        Give the leading terms: equation (6) of Di Marzio, Panzera and Taylor (2011).

    Examples
    --------
    >>> import circkit as ck
    >>> risk = ck.functional_mse(ck.VonMises(0, 1), 4, n=1000, kappa=[2, 20])
    >>> risk.bias.round(3).tolist()  # smoothing lowers ψ_4, and the diagonal raises it
    [-0.06, 2.154]
    """
    task = _Estimation.checked(truth, order, n, kernel, diagonal)
    rows, shape = task.problem.rows(kappa)
    bias, variance = (part.reshape(shape) for part in task.parts(rows, asymptotic))
    scale = task.problem.scale
    return PointwiseRisk((task.psi + bias) * scale, bias * scale, variance * scale**2)


def optimal_functional_kappa(
    truth: Density,
    order: int | Sequence[int],
    n: float,
    *,
    kernel: KernelLike = "vonmises",
    diagonal: bool = True,
    asymptotic: bool = False,
) -> float:
    """The κ that minimises `functional_mse`, whose arguments it takes.

    Notes
    -----
    For the von Mises kernel the asymptotic answer is Theorem 6 of Di Marzio, Panzera and
    Taylor (2011). If every order is even, the diagonal's bias cancels that of smoothing;
    the printed bracket is then negative, and its absolute value is meant. Otherwise, and
    without the diagonal, squared bias is balanced against variance.

    Examples
    --------
    >>> import circkit as ck
    >>> truth = ck.VonMises(0, 1)
    >>> round(ck.optimal_functional_kappa(truth, 4, 10**8, asymptotic=True), 1)
    113.7
    """
    task = _Estimation.checked(truth, order, n, kernel, diagonal)
    kernel, axes = task.problem.kernel, np.ones(truth.dimension)
    if asymptotic and kernel in (KERNELS["vonmises"], KERNELS["wrapped_normal"]):
        return min(task.theorem_6(), MAX_KAPPA)

    def parts(kappas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        bias, variance = task.parts(np.outer(kappas, axes), asymptotic)
        return bias**2, variance

    return least_risk(parts, 1.0, kernel.integer)


@dataclass(frozen=True)
class _Estimation:
    """The estimate of ψ_r is an average of L(θ_i - θ_k) over pairs, with L = K^(r)."""

    problem: Problem
    n: float
    diagonal: bool

    @classmethod
    def checked(
        cls, truth: Any, order: Any, n: float, kernel: KernelLike, diagonal: bool
    ) -> "_Estimation":
        problem, size = Problem.checked(truth, kernel, order), float(as_size(n))
        if sum(problem.order) % 2:
            raise ValueError(
                f"With the odd order {order}, the functional and its estimate are both "
                "exactly 0. Use an even order: R(f″) is order 4."
            )
        if size < 2:
            raise ValueError(
                "A functional is estimated from pairs, so n must be at least 2."
            )
        spectrum(truth, tuple(r // 2 for r in problem.order))  # checks that it exists
        return cls(problem, size, diagonal)

    @cached_property
    def _series(self) -> Series:
        truth = self.problem.truth
        return truth.moments(affordable(truth.terms(TOLERANCE), truth))

    @cached_property
    def _j(self) -> list[np.ndarray]:
        return [frequencies(order) for order in self._series.orders]

    @cached_property
    def _slopes(self) -> list[np.ndarray]:
        """What differentiation multiplies the coefficients by."""
        return [(-1j * j) ** r for j, r in zip(self._j, self.problem.order, strict=True)]

    @cached_property
    def psi(self) -> float:
        return self._over_pairs(self._slopes)

    def _over_pairs(self, factors: Sequence[np.ndarray]) -> float:
        """E L(θ_1 - θ_2), given the coefficients of L on each axis."""
        power = np.abs(self._series.coefficients) ** 2 / (2 * np.pi) ** len(factors)
        return float(np.sum(power * outer(factors)).real)

    def _spread(self, factors: Sequence[np.ndarray]) -> float:
        """The variance of (L * f)(θ), on a grid that integrates it exactly."""
        shape = [3 * order + 1 for order in self._series.orders]
        smoothed = self._series.filtered(factors).on_grid(shape) - self._over_pairs(factors)
        volume = (2 * np.pi) ** len(shape)
        return float(np.mean(smoothed**2 * self._series.on_grid(shape)) * volume)

    def _loss(self, deficits: Sequence[np.ndarray]) -> float:
        """The leading bias of smoothing, given that of 1 - γ_j on each axis."""
        slopes = self._slopes
        return -sum(
            self._over_pairs([*slopes[:s], slopes[s] * deficit, *slopes[s + 1 :]])
            for s, deficit in enumerate(deficits)
        )

    def _peak(self, kappas: np.ndarray) -> float:
        """L(0), if the diagonal counts."""
        windows = self.problem.kernel.windows(kappas, self.problem.order)
        return self.diagonal * math.prod(w.values(np.zeros(1))[0] for w in windows)

    def parts(self, rows: np.ndarray, asymptotic: bool) -> tuple[np.ndarray, np.ndarray]:
        """The bias and the variance in radians, for each row of concentrations."""
        one = self._asymptotic if asymptotic else self._exact
        bias, variance = np.reshape([one(kappas) for kappas in rows], (-1, 2)).T
        return bias, np.maximum(variance, 0.0)

    def _exact(self, kappas: np.ndarray) -> tuple[float, float]:
        kernel, n = self.problem.kernel, self.n
        axes = list(zip(self._j, kappas.tolist(), self.problem.order, strict=True))
        factors = [kernel.window(kappa, r).coefficients(j) for j, kappa, r in axes]
        mean = self._over_pairs(factors)
        square = self._over_pairs([kernel.squared_coefficients(*axis) for axis in axes])
        # Hoeffding's variance of a U-statistic; equation (14) of the 2011 paper.
        variance = (2 * (square - mean**2) + 4 * (n - 2) * self._spread(factors)) / n
        share = 1 - self.diagonal / n
        bias = self._peak(kappas) / n + share * mean - self.psi
        return bias, share**2 * variance / (n - 1)

    def _asymptotic(self, kappas: np.ndarray) -> tuple[float, float]:
        leading, n = expansion(self.problem.kernel, None), self.n
        spectrum(self.problem.truth, self.problem.order)  # checks that f^(r) exists
        axes = list(zip(self._j, kappas[:, np.newaxis], self.problem.order, strict=True))
        loss = self._loss([leading.deficit(j, kappa)[0] for j, kappa, _ in axes])
        roughness = math.prod(leading.roughness(kappa, r)[0] for _, kappa, r in axes)
        pairs = 2 * self._series.roughness() * roughness / n**2
        return self._peak(kappas) / n + loss, pairs + 4 * self._spread(self._slopes) / n

    def theorem_6(self) -> float:
        """Equation (11), for a kernel that tends to the normal density of variance 1/κ."""
        order, n = self.problem.order, self.n
        spectrum(self.problem.truth, tuple(r // 2 + 1 for r in order))
        d, total = len(order), sum(order)
        curvature = abs(self._loss([j**2 for j in self._j]))  # |Σ_s ψ_(r + 2e_s)|
        if self.diagonal and not any(r % 2 for r in order):
            peak = math.prod(map(_odd_factorial, order)) / (2 * np.pi) ** (d / 2)
            return (n * curvature / (2 * peak)) ** (2 / (2 + total + d))
        roughness = math.prod(_odd_factorial(2 * r) / 2 ** (r + 1) for r in order)
        spread = 2 * self._series.roughness() * roughness / np.pi ** (d / 2)
        balance = (n * curvature) ** 2 / ((2 * total + d) * spread)
        return balance ** (2 / (4 + 2 * total + d))


def _odd_factorial(number: int) -> int:
    return math.prod(range(1, number + 1, 2))


def psi_estimate(
    sample: Empirical,
    order: Sequence[int],
    kappas: Sequence[float] | np.ndarray,
    kernel: Kernel,
    diagonal: bool = True,
) -> float:
    """Σ_i Σ_k a_i a_k K^(r)(θ_i - θ_k), given an order and a κ for each axis.

    Equation (5) of Di Marzio, Panzera and Taylor (2011). Without the diagonal, the pairs
    i = k are left out and the other weights rescaled: the ψ* of their section 5.
    """
    windows = kernel.windows(kappas, order)
    if sum(order) % 2:
        return 0.0  # each pair cancels its mirror image
    if sample.path(windows, len(sample)) == "series":
        # The double sum is (2π)^-d Σ_j (-ij)^r γ_j |c_j|².
        moments = sample.moments([int(window.terms) for window in windows]).coefficients
        total = moments.real**2 + moments.imag**2
        for window in reversed(windows):
            total = total @ window.spectrum / (2 * np.pi)
        estimate = float(np.real(total))
    else:
        estimate = float(sample.weights @ sample.convolve(windows, sample.points, "direct"))
    if diagonal:
        return estimate
    own = 1 / sample.size  # the weight Σ a_i² of the diagonal
    if own > 1 - 1e-12:
        raise ValueError("Leaving out the diagonal needs at least two angles with weight.")
    peak = math.prod(float(window.values(np.zeros(1))[0]) for window in windows)
    return (estimate - own * peak) / (1 - own)


def estimate_roughness(
    sample: Empirical, order: Sequence[int], kappas: np.ndarray, kernel: Kernel
) -> float:
    """∫ (f̂^(r))², in which two bumps' share depends only on the distance between them."""
    windows = list(map(kernel.autocorrelation, kappas, order))
    first = windows[0]
    if len(windows) == 1 and math.isinf(first.terms) and len(sample) > 3000:
        # Too many pairs. This many terms leave out 1e-5 of the diagonal's share.
        windows = [replace(first, terms=30_000 // first.reach)]
    return float(sample.weights @ sample.convolve(windows, sample.points))
