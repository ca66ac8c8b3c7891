"""The exact risk of a Bernstein estimate whose origin is fixed in advance.

An angle in bin j adds the bump β_j/2π, and falls there with probability p_j. So

    E f̂ = Σ p_j β_j / 2π    and    Var f̂ = (Σ p_j β_j² / 4π² - (E f̂)²) / n,

where, with the end weights averaged, the first and the last bump are both (β_1 + β_k)/2.
An origin chosen from the data makes the bins random, and has no such formula.
"""

import numpy as np
from numpy.typing import ArrayLike

from ...angles import as_numbers, to_radians
from ...distributions import Density
from ...distributions.base import shaped
from ...fourier import chebyshev
from ...risk.problem import PointwiseRisk, Risk, as_size
from .approximation import bin_probabilities, on_circle
from .polynomial import (
    as_order,
    as_origin,
    gauss_rule,
    log_basis,
    on_nodes,
    unrolled,
    with_ends_averaged,
)


def bernstein_mise(
    truth: Density,
    n: ArrayLike,
    order: ArrayLike,
    *,
    origin: float = 0.0,
    corrected: bool = True,
) -> Risk:
    """The exact integrated squared bias, variance and MISE of a Bernstein estimate.

    Parameters
    ----------
    truth, n
        As for `mise`, on the circle.
    order : int or array_like of int
        k. An array gives whole curves.
    origin, corrected
        As for `bernstein_approximation`.

    Returns
    -------
    Risk
        In the truth's unit. Its ``kappa`` holds the orders.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.bernstein_mise(ck.VonMises(np.pi, 1), n=500, order=20, origin=np.pi)
    Risk(bias2=0.001641, variance=0.0008822, total=0.002523)
    """
    truth, orders = on_circle(truth), as_numbers(order, "the order")
    listed = [as_order(k) for k in orders.ravel().tolist()]
    sizes = as_size(n, orders.shape)
    cut = as_origin(origin, truth.unit) * truth.scale

    y, weights = gauss_rule(min(2 * truth.terms(1e-9)[0], 20_000) + max(listed, default=0))
    exact = truth.pdf_radians((cut + 2 * np.pi * y[:, np.newaxis]) % (2 * np.pi))
    bias2, spread = np.empty((2, len(listed)))
    for place, k in enumerate(listed):
        shares, bumps = bin_probabilities(truth, k, cut), _bumps(on_nodes(k), corrected)
        mean = shares @ bumps
        bias2[place] = weights @ (chebyshev.evaluate(mean, y) - exact) ** 2
        variance = np.maximum(shares @ bumps**2 - mean**2, 0.0)
        spread[place] = chebyshev.integration_weights(len(mean) - 1) @ variance

    period = 2 * np.pi * truth.scale  # from ∫ dy to ∫ dθ, and from radians to the unit
    variance = period * spread.reshape(orders.shape) / sizes
    bias2 = period * bias2.reshape(orders.shape) + np.zeros_like(variance)
    return Risk(bias2, variance, orders if orders.ndim else listed[0])


def bernstein_mse(
    truth: Density,
    x: ArrayLike,
    n: float,
    order: int,
    *,
    origin: float = 0.0,
    corrected: bool = True,
) -> PointwiseRisk:
    """The exact mean, bias, variance and MSE of a Bernstein estimate at `x`.

    The parameters are those of `bernstein_mise`, with one size and one order.

    Notes
    -----
    The proof of Lemma 3.5 in Carnicero, Wiper and Ausín (2014) adds the squared mean,
    which must be subtracted.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.bernstein_mse(ck.VonMises(np.pi, 1), np.pi, n=1, order=20).variance, 5)
    0.04477
    """
    truth, k, size = on_circle(truth), as_order(order), as_size(n)
    cut = as_origin(origin, truth.unit) * truth.scale
    points, shape = to_radians(x, truth.units)
    shares, y = bin_probabilities(truth, k, cut), unrolled(points[:, 0], cut)
    mean, square = np.empty((2, len(y)))
    for rows in np.array_split(np.arange(len(y)), 1 + len(y) * k // 2**18):
        bumps = truth.scale * _bumps(np.exp(log_basis(k, y[rows])), corrected)
        mean[rows], square[rows] = shares @ bumps, shares @ bumps**2
    bias = mean - truth.scale * truth.pdf_radians(points)
    variance = np.maximum(square - mean**2, 0.0) / size
    return PointwiseRisk(*(shaped(each, shape) for each in (mean, bias, variance)))


def _bumps(basis: np.ndarray, corrected: bool) -> np.ndarray:
    """What an angle in each bin adds to the estimate, per radian."""
    return (with_ends_averaged(basis, axis=0) if corrected else basis) / (2 * np.pi)
