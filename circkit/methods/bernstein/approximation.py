"""The Bernstein polynomial that stands for a known density (2014 paper, section 2)."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...angles import frozen
from ...distributions.base import Density
from ...fourier import Series, frequencies, grid_axes
from .polynomial import BernsteinPolynomial, as_order, as_origin, with_ends_averaged

_EQUAL = 1e-12  # probabilities that differ by less are the same


class Origins(NamedTuple):
    """The origins at which a density's Bernstein polynomial has no jump, in its unit.

    Attributes
    ----------
    arcs : ndarray, shape (m, 2)
        The start and the end of each stretch of them; the same for an isolated origin.
    points : ndarray, shape (m,)
        The middle of each stretch.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.bernstein_origins(ck.Uniform(unit="hours"), 10).arcs.tolist()
    [[0.0, 24.0]]
    """

    points: np.ndarray
    arcs: np.ndarray


class BernsteinApproximation(BernsteinPolynomial):
    """The polynomial of a known density, as made by `bernstein_approximation`.

    Attributes
    ----------
    truth : Density
        The density that it approximates.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.bernstein_approximation(ck.VonMises(np.pi, 1), 20, origin=0).bound, 3)
    0.113
    """

    def __init__(self, truth: Density, order: int, origin: float, corrected: bool) -> None:
        origin = as_origin(origin, truth.unit)
        shares = bin_probabilities(truth, order, origin * truth.scale)
        weights = with_ends_averaged(shares) if corrected else shares
        super().__init__(weights, origin, unit=truth.unit)
        self.truth = truth
        self._moved = abs(weights[0] - shares[0])

    @cached_property
    def bound(self) -> float:
        """A limit on |polynomial - truth| anywhere, per unit, for a smooth truth.

        It is (π max|f'| + π²/2 max|f''|) / k, plus the most that averaging the end
        weights moves the curve. The paper's (2.8) lacks the factors that stretching
        [0, 1] to the circle brings, and is too small.
        """
        series = self.truth.series()
        size = [max(4096, 16 * series.orders[0])]
        slope, bend = (np.abs(series.derivative([r]).on_grid(size)).max() for r in (1, 2))
        smoothing = (math.pi * slope + math.pi**2 / 2 * bend) / self.order
        return float((smoothing + self.order * self._moved / (2 * math.pi)) * self.scale)


def bernstein_approximation(
    truth: Density, order: int, *, origin: float | None = None, corrected: bool = True
) -> BernsteinApproximation:
    """Approximate a known density: each beta density gets the probability of its bin.

    With a given origin, this is also the mean of `bernstein` over samples.

    Parameters
    ----------
    truth : distribution or estimate
        A density on the circle.
    order : int
        k, the number of bins.
    origin : float, optional
        Where the circle is cut, in the truth's unit. By default, the one among the
        points of `bernstein_origins` that gives the least integrated squared error.
    corrected : bool
        Whether to average the first and the last weight, which makes the polynomial
        continuous whatever the origin.

    Returns
    -------
    BernsteinApproximation
        With ``order``, ``origin``, ``weights``, ``jump`` and an error ``bound``.

    References
    ----------
    Carnicero, Wiper and Ausín (2014), Density estimation of circular data with Bernstein
    polynomials, equation (2.6) and section 2.2.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.bernstein_approximation(ck.VonMises(90, 4, unit="degrees"), 20)
    BernsteinApproximation(order=20, origin=90, unit='degrees')
    """
    truth, order = on_circle(truth), as_order(order)
    if origin is not None:
        return BernsteinApproximation(truth, order, origin, corrected)
    origins = bernstein_origins(truth, order).points
    rivals = [BernsteinApproximation(truth, order, each, corrected) for each in origins]
    axes = grid_axes([max(1024, 8 * order, 4 * truth.detail()[0])])
    exact = truth.pdf_on_axes(axes)
    return min(rivals, key=lambda f: round(np.mean((f.pdf_on_axes(axes) - exact) ** 2), 12))


def bernstein_origins(truth: Density, order: int) -> Origins:
    """The origins whose two neighbouring bins have the same probability.

    Only there is the uncorrected polynomial continuous. There is always one, and each
    lies within a bin of a peak or a trough (Theorems 2.1 and 2.2 of the 2014 paper).
    They are found where the difference changes sign, or is below 1e-12; for a density
    with jumps or corners, below the error of its Fourier series.

    The arguments are those of `bernstein_approximation`.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.bernstein_origins(ck.VonMises(9, 1, unit="hours"), 10).points.round(6).tolist()
    [9.0, 21.0]
    """
    truth, order = on_circle(truth), as_order(order)
    unit, difference = truth.unit, _bin_difference(truth.series(), 2 * np.pi / order)
    size = min(max(4096, 32 * truth.detail()[0]), 1 << 20)
    values = difference.on_grid([size])
    equal = max(_EQUAL, _ripple(difference))
    signs = np.sign(values) * (np.abs(values) > equal)
    if not signs.any():
        whole = np.array([[unit.start, unit.start + unit.period]])
        return Origins(frozen(whole[:, 0].copy()), frozen(whole))

    # Between successive grid points that are clearly not origins, there is one if the
    # sign changes or if some grid points were skipped.
    clear = np.flatnonzero(signs)
    following = np.append(clear[1:], clear[0] + size)
    found = (signs[clear] != signs[following % size]) | (following - clear > 1)
    low, high = (2 * np.pi / size * each[found] for each in (clear, following))
    starts = _last_clear(difference, equal, low, np.minimum(low + 4 * np.pi / size, high))
    ends = _last_clear(difference, equal, high, np.maximum(high - 4 * np.pi / size, low))
    middles = np.round((starts + ends) / 2, 11) % round(2 * np.pi, 11)
    isolated = ends - starts < 2 * np.pi / size
    arcs = np.where(isolated, middles, [starts, ends]).T
    points = unit.from_radians(middles)
    rank = np.argsort(points)
    return Origins(frozen(points[rank]), frozen(unit.from_radians(arcs[rank])))


def bin_probabilities(truth: Density, order: int, origin: float) -> np.ndarray:
    """The probability of each of `order` equal bins, from an origin in radians."""
    edges = origin + np.linspace(0, 2 * np.pi, order + 1)
    shares = np.diff(truth.cdf_radians(edges))
    if shares.min() < -1e-4:
        raise ValueError(
            "The truth is negative in places, so its bins have no probabilities. Use a "
            "true density."
        )
    shares = np.maximum(shares, 0.0)
    return shares / shares.sum()


def on_circle(truth: Any) -> Density:
    """Check a density that a Bernstein polynomial is to stand for."""
    if not isinstance(truth, Density):
        raise TypeError(
            "The truth must be a distribution or an estimate, such as ck.VonMises(0, 4), "
            f"not a {type(truth).__name__}. To estimate from data, use ck.bernstein."
        )
    if truth.dimension > 1:
        raise ValueError(
            "Bernstein polynomials are for the circle, but the truth has "
            f"{truth.dimension} axes. Give a density of one angle."
        )
    return truth


def _bin_difference(series: Series, width: float) -> Series:
    """G(ν) = F(ν + width) - 2 F(ν) + F(ν - width)."""
    j = frequencies(series.orders[0])
    return series.filtered([2j * (np.cos(j * width) - 1) / np.where(j == 0, 1, j)])


def _ripple(series: Series) -> float:
    """About how far a long series errs for being cut off, as at a jump it must be."""
    (order,) = series.orders
    return order * float(np.abs(series.coefficients[:64]).max()) if order >= 4096 else 0.0


def _last_clear(
    difference: Series, equal: float, clear: np.ndarray, other: np.ndarray
) -> np.ndarray:
    """By bisection, how far from `clear` towards `other` G clearly keeps its sign."""
    signs = np.sign(difference.at(clear[:, np.newaxis]))
    for _ in range(34):
        middle = (clear + other) / 2
        keeps = signs * difference.at(middle[:, np.newaxis]) > equal
        clear, other = np.where(keeps, middle, clear), np.where(keeps, other, middle)
    return clear
