"""The mean, variance and mean squared error of an estimate at given points."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..angles import to_radians
from ..distributions import Density
from ..kernels import KernelLike
from .asymptotic import Form, PowerLaws, expansion, smooth_spectrum
from .problem import PointwiseRisk, Problem, as_size, one_row
from .spectrum import filtered_at, spectrum

Filter = tuple[Callable[[np.ndarray], np.ndarray], float]


def mse(
    truth: Density,
    x: ArrayLike,
    n: float,
    kappa: ArrayLike,
    *,
    kernel: KernelLike = "vonmises",
    derivative: int | Sequence[int] = 0,
) -> PointwiseRisk:
    """The exact mean, bias, variance and MSE of a kernel density estimate at `x`.

    The estimate is an average of n terms K(x - θ_i). So its mean is (K * f)(x), and its
    variance is ((K² * f)(x) - (K * f)(x)²) / n.

    Parameters
    ----------
    truth, n, kernel, derivative
        As for `mise`, with one sample size.
    x : array_like
        The points, in the truth's unit.
    kappa : float, or one float per axis
        The kernel's concentration.

    Returns
    -------
    PointwiseRisk
        With ``mean``, ``bias``, ``bias2``, ``variance`` and ``total``.

    Notes
    -----
    Taylor (2008), section 2, has closed forms for a von Mises truth. The printed variance
    divides its first term by I_0(κ) once too often.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.mse(ck.VonMises(0, 2), 0.7, n=1, kappa=6).variance, 8)
    0.11405009
    """
    problem, size = Problem.checked(truth, kernel, derivative), as_size(n)
    kappas, (points, shape) = one_row(problem.rows(kappa)[0]), to_radians(x, truth.units)
    windows = problem.kernel.windows(kappas, problem.order)
    mean = filtered_at(truth, [(w.coefficients, w.terms) for w in windows], points)
    if problem.kernel.nonnegative and not any(problem.order):
        mean = np.maximum(mean, 0.0)  # a series can round to -1e-17
    squares = [
        (partial(problem.kernel.squared_coefficients, kappa=k, derivative=r), 2 * w.terms)
        for k, r, w in zip(kappas.tolist(), problem.order, windows, strict=True)
    ]
    variance = np.maximum(filtered_at(truth, squares, points) - mean**2, 0.0) / size
    return _in_units(problem, mean, mean - _target(problem, points), variance, shape)


def amse(
    truth: Density,
    x: ArrayLike,
    n: float,
    kappa: ArrayLike,
    *,
    kernel: KernelLike = "vonmises",
    derivative: int | Sequence[int] = 0,
    form: Form | None = None,
) -> PointwiseRisk:
    """The leading terms of `mse`, for a large κ.

    For the von Mises kernel on the circle the bias is f″(x)/(2κ), and the variance is
    f(x) √κ/(2√π n). The arguments are those of `mse`, and `form` is that of `amise`.

    Notes
    -----
    Equations (5) and (6) of Taylor (2008), and Theorem 1 of Di Marzio, Panzera and Taylor
    (2011). The printed (5) lacks the cos θ term of f″, and Theorem 1 divides by n twice.

    Examples
    --------
    >>> import circkit as ck
    >>> truth = ck.VonMises(0, 2)
    >>> [round(risk(truth, 0, 1000, 100).bias, 4) for risk in (ck.amse, ck.mse)]
    [-0.0052, -0.0051]
    """
    problem, size = Problem.checked(truth, kernel, derivative), as_size(n)
    kappas, (points, shape) = one_row(problem.rows(kappa)[0]), to_radians(x, truth.units)
    leading = expansion(problem.kernel, form)
    if isinstance(leading, PowerLaws) and (kappas + problem.kernel.offset).min() == 0:
        raise ValueError(
            "The asymptotic bias is infinite at kappa = 0. Use a larger one, or ck.mse."
        )
    smooth_spectrum(problem, leading)

    def loss(s: int, j: np.ndarray) -> np.ndarray:
        return (-1j * j) ** problem.order[s] * leading.deficit(j, kappas[[s]])[0]

    bias, spread = np.zeros(len(points)), np.ones(1)
    for s, r in enumerate(problem.order):
        filters = _derivatives(problem.order)
        filters[s] = (partial(loss, s), math.inf)
        bias -= filtered_at(truth, filters, points)
        spread *= leading.roughness(kappas[[s]], r)
    variance = truth.pdf_radians(points) * spread / size
    return _in_units(problem, _target(problem, points) + bias, bias, variance, shape)


def _derivatives(order: Sequence[int]) -> list[Filter]:
    return [(partial(lambda r, j: (-1j * j) ** r, r), math.inf) for r in order]


def _target(problem: Problem, points: np.ndarray) -> np.ndarray:
    """What is estimated: f^(r) at the points."""
    if not any(problem.order):
        return problem.truth.pdf_radians(points)
    spectrum(problem.truth, problem.order)  # checks that there is such a derivative
    return filtered_at(problem.truth, _derivatives(problem.order), points)


def _in_units(
    problem: Problem,
    mean: np.ndarray,
    bias: np.ndarray,
    variance: np.ndarray,
    shape: tuple[int, ...],
) -> PointwiseRisk:
    scale = problem.scale
    parts = mean * scale, bias * scale, variance * scale**2
    return PointwiseRisk(*(part.reshape(shape) for part in parts))
