"""The integrated squared error of one estimate, of which the MISE is the average."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Angles, Unit, UnitLike, as_angles, as_orders, warn
from ..angles.types import Data
from ..distributions import Density
from ..fourier import MAX_COEFFICIENTS, Empirical, grid_axes
from ..kernels import Kernel, KernelLike
from ..kernels.base import plain
from .exact import gamma_blocks
from .functionals import estimate_roughness
from .problem import Problem, as_density, per_unit
from .spectrum import Spectrum, filtered_at, folded_power, spectrum


def ise(fit: Density, truth: Density, *, derivative: int | Sequence[int] = 0) -> float:
    """The integrated squared error ∫ (fit - truth)², in the truth's unit.

    Parameters
    ----------
    fit, truth : distribution or estimate
        Any two densities on the same circle or torus. Their units may differ.
    derivative : int, or one int per axis
        Compare these derivatives instead.

    Examples
    --------
    >>> import circkit as ck
    >>> truth = ck.VonMises(0, 1)
    >>> round(ck.ise(ck.kde([-0.5, 0.1, 2.0], kappa=2), truth), 6)
    0.015899
    """
    fit, truth = as_density(fit, "fit"), as_density(truth, "truth")
    _check_same_space(fit.units, truth.units)
    order = as_orders(derivative, truth.dimension)
    scale = per_unit(truth.units, order) ** 2 / truth.scale
    if fit is truth:
        return 0.0
    for estimate, other in (fit, truth), (truth, fit):
        if bumps := estimate.bumps():
            sample, kernel, kappas = bumps
            problem = Problem.checked(other, kernel, order)
            return scale * float(_of_bumps(problem, sample, kappas[np.newaxis])[0])
    if not any(order):
        return scale * _on_grids(fit, truth)
    # Of the two, the shorter series ends the cross term.
    own, other_power = spectrum(fit, order), spectrum(truth, order)
    orders = np.minimum(own.orders, other_power.orders).tolist()
    cross = folded_power(fit.moments(orders), truth.moments(orders), order).sum()
    return scale * max(own.total - 2 * float(cross) + other_power.total, 0.0)


def ise_curve(
    data: Data,
    truth: Density,
    kappa: ArrayLike,
    *,
    kernel: KernelLike = "vonmises",
    derivative: int | Sequence[int] = 0,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
) -> Any:
    """`ise` of one sample's kernel estimate at many κ, far quicker than a loop.

    `data`, `weights` and `counts` are as for `kde`, and the rest as for `mise`. Plain
    numbers are in the truth's unit, unless `unit` is given.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.ise_curve([-0.5, 0.1, 2.0], ck.VonMises(0, 1), [0, 2]).round(6).tolist()
    [0.067186, 0.015899]
    """
    problem = Problem.checked(truth, kernel, derivative)
    if unit is None and not isinstance(data, Angles):
        unit = truth.units  # which is the unit of truth.sample()
    angles = as_angles(data, unit, weights, counts=counts)
    _check_same_space(angles.units, truth.units)
    rows, shape = problem.rows(kappa)
    errors = _of_bumps(problem, angles.empirical, rows) * problem.integrated_scale
    return plain(errors.reshape(shape))


def _of_bumps(problem: Problem, sample: Empirical, rows: np.ndarray) -> np.ndarray:
    """R(f̂) - 2 ∫ f̂ f + R(f), for each row of concentrations."""
    truth, kernel, order = problem.truth, problem.kernel, problem.order
    power = spectrum(truth, order)
    tops = rows.max(axis=0, initial=0).tolist()
    terms = [kernel.terms(top, r) for top, r in zip(tops, order, strict=True)]
    size = math.prod(2 * count + 1 for count in terms)
    # Pairs of points are the cheaper way to a long series's sum.
    if size > min(MAX_COEFFICIENTS, 20_000 + len(rows) * len(sample) ** 2):
        errors = np.array([_by_pairs(problem, sample, kappas) for kappas in rows])
        return np.maximum(errors + power.total, 0.0)

    orders = [int(count) for count in terms]
    shared = np.minimum(orders, power.orders).tolist()
    moments = sample.moments(orders)
    own = Spectrum([[folded_power(moments, moments, order)]])
    cross = Spectrum([[folded_power(sample.moments(shared), truth.moments(shared), order)]])
    errors = np.empty(len(rows))
    for block, gammas in gamma_blocks(kernel, rows, orders):
        errors[block] = own.sum([gamma**2 for gamma in gammas]) - 2 * cross.sum(gammas)
    return np.maximum(errors + power.total, 0.0)


def _by_pairs(problem: Problem, sample: Empirical, kappas: np.ndarray) -> float:
    """R(f̂) - 2 ∫ f̂ f, without the estimate's series."""
    kernel, order = problem.kernel, problem.order
    own = estimate_roughness(sample, order, kappas, kernel)
    filters = [
        (_weighted(kernel, kappa, r), kernel.terms(kappa, 2 * r))
        for kappa, r in zip(kappas, order, strict=True)
    ]
    return own - 2 * sample.weights @ filtered_at(problem.truth, filters, sample.points)


def _weighted(kernel: Kernel, kappa: float, r: int) -> Callable[..., np.ndarray]:
    return lambda j: j ** (2.0 * r) * kernel.coefficients(j, kappa)


def _on_grids(fit: Density, truth: Density) -> float:
    """The trapezoid rule, on grids that double until every other point would have done."""
    d = truth.dimension
    most = 1 << 17 if d == 1 else 1 << 21  # points in a grid
    shape = 4 * np.maximum(fit.detail(), truth.detail()) + 8
    shape = shape if d > 1 else np.maximum(shape, 256)
    if (excess := math.prod(shape.tolist()) / most) > 1:
        shape = 2 * np.maximum(shape / excess ** (1 / d) // 2, 1).astype(int)
    while True:
        # Off the origin, where a density is most likely to have its jump.
        axes = [axis + axis[1] / 2 for axis in grid_axes(shape.tolist())]
        squares = (fit.pdf_on_axes(axes) - truth.pdf_on_axes(axes)) ** 2
        fine, coarse = squares.mean(), squares[(slice(None, None, 2),) * d].mean()
        change = abs(fine - coarse) / max(fine, 1e-25)
        if change < 1e-5 or squares.size * 2**d > most:
            break
        shape = 2 * shape
    if change > 0.01:
        warn(
            f"The ISE may be off by {change:.0%}: these densities have more detail than "
            f"a grid of {squares.size} points can hold."
        )
    return float(fine) * (2 * np.pi) ** d


def _check_same_space(first: Sequence[Unit], second: Sequence[Unit]) -> None:
    if len(first) != len(second):
        raise ValueError(
            f"The estimate has {len(first)} axes and the truth {len(second)}. "
            "Compare densities of the same dimension."
        )
    if [unit.axial for unit in first] != [unit.axial for unit in second]:
        raise ValueError(
            "One density is of axial data and the other is not, so their periods differ. "
            "Give the truth the estimate's unit, with unit=fit.unit."
        )
