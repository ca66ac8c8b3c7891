"""The asymptotic risk of local polynomial regression.

With c_q the Taylor coefficients of s ↦ m(x + arcsin s), and K_p the equivalent kernel,

    bias = η_{p+1}(K_p) c_{p+1}                      for an odd degree p,
    bias = η_{p+2}(K_p) (c_{p+2} + c_{p+1} f′/f)     for an even one,
    variance = R(K_p) σ² / (n f).
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from ...angles import MAX_KAPPA, as_count, as_numbers, from_radians, to_radians, warn
from ...distributions import Density
from ...fourier import grid_axes, grid_points
from ...kernels import Kernel, KernelLike, as_kernel
from ...risk.problem import PointwiseRisk, as_density, as_size

Function: TypeAlias = Callable[[np.ndarray], ArrayLike]

_NODES = chebyshev.chebpts1(24)


def regression_amse(
    truth: Function,
    x: ArrayLike,
    n: float,
    kappa: ArrayLike,
    *,
    sigma: float | Function,
    design: Density,
    degree: int = 1,
    kernel: KernelLike = "vonmises",
) -> PointwiseRisk:
    """The leading terms of a local polynomial's bias and variance, for a large n and κ.

    `LocalRegression.mse` gives the exact values for one set of predictors.

    Parameters
    ----------
    truth : callable
        The regression function m. It gets an array of points, (m,) or (m, d), and must be
        smooth around `x`.
    x : array_like
        The points, in the unit of the design.
    n : float
        The sample size.
    kappa : float or array_like
        The concentration, shared by all axes. An array of them adds its own axes in front
        of those of `x`.
    sigma : float or callable
        The standard deviation of the noise.
    design : Density
        The distribution f of the predictor.
    degree : int
        The degree of the polynomial; 0 or 1 on the torus.
    kernel : str or Kernel
        A kernel that is never negative.

    Returns
    -------
    PointwiseRisk
        With ``mean``, ``bias``, ``bias2``, ``variance`` and ``total``.

    Notes
    -----
    Theorems 2 to 4 of Di Marzio, Panzera and Taylor (2009). Theorem 4 is printed with the
    Taylor coefficients of m itself, which differ from degree 2 on: c_4 = (m⁗ + 4m″)/24.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.regression_amse(np.cos, 0, 500, 20, sigma=0.5, design=ck.Uniform())
    PointwiseRisk(mean=0.9756, bias=-0.02437, variance=0.003925, total=0.004519)
    """
    design, degree, kernel = _checked(design, degree, kernel)
    if _heavy_tailed(kernel, degree):
        warn(_TAILS.format(kernel.name))
    (points, shape), kappas = _points(x, design), kernel.check(kappa)
    constants = np.array([_constants(kernel, k, degree) for k in kappas.ravel()])
    moment, roughness = constants.reshape(-1, 2).T
    bias = np.outer(moment, _bias_factor(truth, design, points, degree))
    variance = np.outer(
        roughness**design.dimension / as_size(n), _variance_factor(sigma, design, points)
    )
    parts = values_of(truth, points, "truth") + bias, bias, variance
    return PointwiseRisk(*(part.reshape(kappas.shape + shape) for part in parts))


def optimal_regression_kappa(
    truth: Function,
    n: float,
    *,
    sigma: float | Function,
    design: Density,
    x: ArrayLike | None = None,
    degree: int = 1,
    kernel: KernelLike = "vonmises",
) -> Any:
    """The κ that minimises the limit of `regression_amse`, whose arguments these are.

    With `x` there is one κ for each point. Without it, the error is averaged over the
    design. For a local linear fit with the von Mises kernel this is Corollary 1 of Di
    Marzio, Panzera and Taylor (2009). Where the leading bias vanishes, it is near 0.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.optimal_regression_kappa(np.cos, 500, sigma=0.5, design=ck.Uniform()), 2)
    12.61
    """
    design, degree, kernel = _checked(design, degree, kernel)
    if _heavy_tailed(kernel, degree):
        raise ValueError(_TAILS.format(kernel.name))
    d, q = design.dimension, _bias_order(degree)
    shape: tuple[int, ...]
    if x is None:
        grid = grid_points(grid_axes([min(1024, math.ceil(20_000 ** (1 / d)))] * d))
        grid = grid[design.pdf_radians(grid) > 0]
        points, shape = from_radians(grid, design.units).reshape(-1, d), ()
    else:
        points, shape = _points(x, design)
    bias2 = _bias_factor(truth, design, points, degree) ** 2
    variance = _variance_factor(sigma, design, points) / as_size(n)
    if x is None:
        f = _density(design, points)
        bias2, variance = f @ bias2, f @ variance

    # A narrow kernel of width h has squared bias B h^2q and variance V / h^d.
    narrow = kernel.equivalent(1e7)
    (moment, roughness), h = _constants(kernel, narrow, degree), kernel.width(narrow)
    bias2, variance = bias2 * (moment / h**q) ** 2, variance * (roughness * h) ** d
    best = (2 * q * bias2 / np.maximum(d * variance, 1e-200)) ** (2 / (2 * q + d))  # 1/h²
    return kernel.equivalent(np.minimum(best, MAX_KAPPA).reshape(shape))


def values_of(function: float | Function, points: np.ndarray, what: str) -> np.ndarray:
    """A user's function, or constant, at (m, d) points in the user's own unit."""
    given = points[:, 0] if points.shape[1] == 1 else points
    found = as_numbers(function(given) if callable(function) else function, what)
    if found.shape not in {(), (len(points),)}:
        raise ValueError(
            f"{what} must give one number for each of {len(points)} points, not shape "
            f"{found.shape}. Pass a function that works on arrays, or one number."
        )
    if what == "sigma" and found.min(initial=0) < 0:
        raise ValueError("sigma is a standard deviation, and cannot be negative.")
    return np.broadcast_to(found, len(points))


_TAILS = (
    "The bias of the {} kernel comes from its tails, which the asymptotic formula leaves "
    "out. Use the exact fit.mse(), or a kernel such as 'vonmises'."
)


def _checked(design: Any, degree: int, kernel: KernelLike) -> tuple[Density, int, Kernel]:
    design, kernel = as_density(design, "design"), as_kernel(kernel)
    if not kernel.nonnegative:
        raise ValueError(f"The {kernel.name} kernel can be negative. Use 'vonmises'.")
    degree = as_count(degree, "degree", least=0)
    if degree > (7 if design.dimension == 1 else 1):
        raise ValueError(
            "The formula covers degrees up to 7 on the circle, and 0 and 1 on the torus, "
            "where the polynomial has no cross terms. Use the exact fit.mse()."
        )
    return design, degree, kernel


def _points(x: ArrayLike, design: Density) -> tuple[np.ndarray, tuple[int, ...]]:
    """The points as given, not wrapped, since the truth may be written for one period."""
    shape = to_radians(x, design.units)[1]
    return as_numbers(x, "x").reshape(-1, design.dimension), shape


def _bias_order(degree: int) -> int:
    return degree + 2 - degree % 2


def _heavy_tailed(kernel: Kernel, degree: int) -> bool:
    return _bias_order(degree) >= kernel.tail_index


def _constants(kernel: Kernel, kappa: float, degree: int) -> tuple[float, float]:
    """The first sin-moment of the equivalent kernel K_p that is not 0, and ∫ K_p²."""
    u, weights = kernel.nodes(kappa, 2 * degree + 4)
    values = kernel.values(u, kappa)
    # By symmetry only even powers enter. Scaled by the width, they are all of one size.
    even = (np.sin(u) / kernel.width(kappa)) ** np.arange(0, degree + 1, 2)[:, np.newaxis]
    equivalent = np.linalg.solve((even * values * weights) @ even.T, even)[0] * values
    return weights @ (
        equivalent * np.sin(u) ** _bias_order(degree)
    ), weights @ equivalent**2


def _density(design: Density, points: np.ndarray) -> np.ndarray:
    return design.pdf_radians(to_radians(points, design.units)[0])


def _variance_factor(sigma: Any, design: Density, points: np.ndarray) -> np.ndarray:
    f = _density(design, points)
    if f.min(initial=1) <= 0:
        raise ValueError("The design density is 0 at some of x, so nothing is known there.")
    return values_of(sigma, points, "sigma") ** 2 / f


def _bias_factor(
    truth: Function, design: Density, points: np.ndarray, degree: int
) -> np.ndarray:
    """What multiplies the equivalent kernel's moment in the bias."""
    total, q = np.zeros(len(points)), _bias_order(degree)
    for radian in np.diag([1 / unit.scale for unit in design.units]):
        taylor = _sine_taylor(truth, points, radian)
        total += taylor[q]
        if degree % 2 == 0:
            above, below = (_density(design, points + h * radian) for h in (1e-6, -1e-6))
            total += (
                taylor[q - 1] * (above - below) / np.maximum(above + below, 1e-300) / 1e-6
            )
    return total


def _sine_taylor(truth: Function, points: np.ndarray, radian: np.ndarray) -> np.ndarray:
    """The Taylor coefficients of s ↦ m(x + arcsin s), with a column for each point.

    They come from Chebyshev interpolation, over a range that halves until it is exact.
    """
    size = len(_NODES)
    units = (chebyshev.cheb2poly(row) for row in np.eye(size))
    to_powers = np.array([np.pad(each, (0, size - len(each))) for each in units]).T
    taylor, open_rows, scale = np.empty((size, len(points))), np.arange(len(points)), 0.0
    for radius in 0.5 ** np.arange(1, 12):
        near = points[open_rows] + np.arcsin(radius * _NODES)[:, None, None] * radian
        values = values_of(truth, near.reshape(-1, len(radian)), "truth").reshape(size, -1)
        series = chebyshev.chebfit(_NODES, values, size - 1)
        scale = max(scale, np.abs(values).max())
        series[np.abs(series) < 1e-14 * scale] = 0  # rounding error, which powers magnify
        taylor[:, open_rows] = to_powers @ series / radius ** np.arange(size)[:, np.newaxis]
        open_rows = open_rows[np.abs(series[-3:]).max(axis=0) > 1e-12 * scale]
        if not len(open_rows):
            return taylor
    raise ValueError(
        f"The truth is not smooth at x = {np.squeeze(points[open_rows[0]])}, so it has no "
        "asymptotic bias there. Use the exact fit.mse()."
    )
