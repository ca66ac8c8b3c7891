"""The κ with the least risk, and the efficiency of one kernel against another."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..angles import MAX_KAPPA, warn
from ..distributions import Density
from ..kernels import KernelLike
from .asymptotic import Form, PowerLaws, asymptotic_parts, expansion
from .exact import exact_parts, mise
from .problem import Problem, as_size
from .spectrum import spectrum

#: From concentrations to the squared bias and n times the variance.
Parts = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]

_KAPPAS = np.append(0.0, np.logspace(-2, 8, 121))
_ORDERS = np.append(np.arange(256.0), np.round(np.geomspace(256, MAX_KAPPA, 256)))


def optimal_kappa(
    truth: Density,
    n: float,
    *,
    kernel: KernelLike = "vonmises",
    derivative: int | Sequence[int] = 0,
    asymptotic: bool = False,
    per_axis: bool = False,
    form: Form | None = None,
) -> Any:
    """The κ that minimises `mise`, or `amise`, for a known truth.

    Parameters
    ----------
    truth, n, kernel, derivative
        As for `mise`, with one sample size.
    asymptotic : bool
        Minimise `amise` instead. For the von Mises kernel on the circle the answer is
        (2√π n R(f″))^(2/5).
    per_axis : bool
        On the torus, give each axis its own κ, and return an array.
    form : {"power", "moments"}, optional
        The form of `amise`.

    Returns
    -------
    float
        0 if nothing beats the flat estimate; a whole number where κ is an order.

    Notes
    -----
    The asymptotic answers are equation (9) and, corrected as `amise` describes, equation
    (10) of Di Marzio, Panzera and Taylor (2011). Their Theorem 2 gives a closed form for
    the minimum of ``form="moments"`` that is not the minimum, so it is found by search.

    Examples
    --------
    >>> import circkit as ck
    >>> truth = ck.VonMises(0, 1)
    >>> round(ck.optimal_kappa(truth, 50), 3)
    3.409
    >>> round(ck.optimal_kappa(truth, 50, asymptotic=True), 3)
    3.511
    """
    problem, size = Problem.checked(truth, kernel, derivative), float(as_size(n))
    if form is not None and not asymptotic:
        raise ValueError("form= chooses an asymptotic formula. Add asymptotic=True.")
    d, integer = problem.truth.dimension, problem.kernel.integer
    leading = expansion(problem.kernel, form) if asymptotic else None
    parts: Parts = partial(exact_parts, problem)
    if leading:
        parts = partial(asymptotic_parts, problem, leading=leading)

    if isinstance(leading, PowerLaws):
        kappa = _balance(problem, size, leading)
        if per_axis and d > 1 and 0 in spectrum(truth, problem.order).orders:
            raise ValueError(
                "The density is flat along an axis, so the asymptotic risk has no "
                "minimum with a kappa per axis. Use the exact risk."
            )
    else:
        kappa = least_risk(lambda k: parts(np.outer(k, np.ones(d))), size, integer)
    kappas = np.full(d, kappa)
    if per_axis and d > 1:
        kappas = _axis_by_axis(parts, kappas, size, integer)
    if kappas.max() >= MAX_KAPPA * (1 - 1e-6):
        warn(f"The best kappa is above the limit of {MAX_KAPPA:g}, which is returned.")
    return kappas if per_axis else kappa


def _balance(problem: Problem, n: float, laws: PowerLaws) -> float:
    """The minimum of B / t^2h + V t^p / n, where 2h·bias² = p·variance."""
    offset = problem.kernel.offset
    at_one = np.full((1, len(problem.order)), 1 - offset)
    (bias2,), (spread,) = asymptotic_parts(problem, at_one, laws)
    h, p = laws.rate, sum(laws.growth(r)[1] for r in problem.order)
    t = (2 * h * bias2 * n / (p * spread)) ** (1 / (2 * h + p))
    kappa = float(np.clip(t - offset, 0, MAX_KAPPA))
    if not problem.kernel.integer:
        return kappa
    ends = np.array([np.floor(kappa), np.ceil(kappa)])
    totals = bias2 / (ends + offset) ** (2 * h) + spread * (ends + offset) ** p / n
    return float(ends[totals.argmin()])


def least_risk(parts: Parts, n: float, integer: bool) -> float:
    """The global minimum over one κ: risk can have a valley for each scale of detail."""
    from scipy.optimize import minimize_scalar

    def total(kappas: np.ndarray) -> np.ndarray:
        bias2, spread = parts(kappas)
        return bias2 + spread / n

    grid, totals = _ORDERS if integer else _KAPPAS, np.empty(0)
    for first in range(0, len(grid), 25):
        bias2, spread = parts(grid[first : first + 25])
        totals = np.append(totals, bias2 + spread / n)
        if spread[-1] / n > totals.min():  # and the variance only grows from here
            break
    best = int(totals.argmin())
    low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    if integer:
        while True:
            grid = np.unique(np.round(np.linspace(low, high, 33)))
            best = int(total(grid).argmin())
            if high - low <= 32:
                return float(grid[best])
            low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    found = minimize_scalar(
        lambda kappa: total(np.array([kappa]))[0],
        bounds=(low, high),
        options={"xatol": 1e-9 * high},
    )
    flat_is_as_good = totals[0] <= found.fun + 1e-15 * spread[-1] / n
    return 0.0 if flat_is_as_good else float(found.x)


def _axis_by_axis(parts: Parts, start: np.ndarray, n: float, integer: bool) -> np.ndarray:
    """Improve each axis's κ in turn, until none moves."""
    kappas = start.copy()

    def along(axis: int, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rows = np.tile(kappas, (len(values), 1))
        rows[:, axis] = values
        return parts(rows)

    for _ in range(100):
        before = kappas.copy()
        for axis in range(len(kappas)):
            kappas[axis] = least_risk(partial(along, axis), n, integer)
        if np.allclose(kappas, before, rtol=1e-6):
            break
    return kappas


def efficiency(
    truth: Density,
    n: float,
    kernel: KernelLike,
    reference: KernelLike = "vonmises",
    *,
    derivative: int | Sequence[int] = 0,
) -> float:
    """The least MISE of `reference`, divided by the least MISE of `kernel`.

    Above 1, `kernel` is the better of the two. Each gets its own best κ.

    References
    ----------
    Di Marzio, Panzera and Taylor (2009), Figure 1, use ``reference="dirichlet"``; their
    Figure 2 of 2011 uses ``reference="fejer"``.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.efficiency(ck.VonMises(0, 1), 1000, "twiced"), 2)
    1.26
    """

    def least(each: KernelLike) -> float:
        kappa = optimal_kappa(truth, n, kernel=each, derivative=derivative)
        total = mise(truth, n, kappa, kernel=each, derivative=derivative).total
        return total if total * n > 1e-14 * truth.scale or kappa else 0.0

    own, other = least(kernel), least(reference)
    if not own:  # the flat estimate of a uniform truth is exact
        return np.inf if other else 1.0
    return other / own
