"""The Bernstein estimate: a histogram whose bars are replaced by beta densities."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...angles import Angles, UnitLike, choose, frozen
from ...fourier import Empirical, chebyshev
from ...rows import Rounding, find_rounding
from ...rows.lattices import Tally
from ...tuning import Selection, announce, search
from ...tuning.orders import as_candidates, best_of, circle_sample, refuse_orders
from ..kernel import prepare
from .origin import SortedSample, from_origin
from .polynomial import (
    EDGE,
    MAX_ORDER,
    BernsteinPolynomial,
    as_order,
    as_origin,
    log_beta,
    on_nodes,
    with_ends_averaged,
)

_METHODS = {"lscv": "lscv", "ucv": "lscv", "lscv_joint": "lscv_joint"}


class BernsteinDensity(BernsteinPolynomial):
    """A Bernstein polynomial estimate, as made by `bernstein`.

    Attributes
    ----------
    data : Angles
        The sample.
    order : int
        k, the number of bins.
    origin : float
        Where the circle is cut, in the data's unit.
    weights : ndarray, shape (k,)
        The weights of the beta densities: `shares`, with the two ends averaged.
    shares : ndarray, shape (k,)
        The share of the data in each bin.
    resolution : float
        The width over which tied angles were spread; 0 if they were not.
    selection : Selection or None
        How the order was chosen; None if it was given.

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.bernstein([1, 2, 3, 9, 14, 15, 16, 23], 4, origin=0, unit="hours")
    >>> fit.shares.tolist(), fit.weights.tolist()
    ([0.375, 0.125, 0.375, 0.125], [0.25, 0.125, 0.375, 0.25])
    """

    def __init__(
        self,
        data: Angles,
        shares: np.ndarray,
        origin: float,
        corrected: bool,
        resolution: float,
        selection: Selection | None,
    ) -> None:
        weights = with_ends_averaged(shares) if corrected else shares
        super().__init__(weights, origin, unit=data.unit)
        self.shares = frozen(shares)
        self.data, self.resolution, self.selection = data, resolution, selection

    def __repr__(self) -> str:
        how = f" by {self.selection.method}" if self.selection else ""
        return (
            f"BernsteinDensity({self.data!r}, order={self.order}{how}, "
            f"origin={self.origin:.4g})"
        )


def bernstein(
    data: Any,
    order: int | str = "lscv",
    *,
    origin: float | str | None = "auto",
    corrected: bool = True,
    orders: Iterable[int] | None = None,
    resolution: float | None = None,
    weights: ArrayLike | None = None,
    unit: UnitLike | None = None,
    quiet: bool = False,
) -> BernsteinDensity:
    """Estimate a density on the circle by a Bernstein polynomial.

    The circle is cut at an origin into k equal bins, each of which includes its end but
    not its start. The share of the data in bin j becomes the weight of the beta density
    β(y | j, k - j + 1), where y is the part of a turn from the origin.

    Parameters
    ----------
    data : Angles or array_like, shape (n,)
        The sample.
    order : int, "lscv" or "lscv_joint"
        k, from 1 to 1000: larger means less smoothing. "lscv" chooses it by least-squares
        cross-validation, comparing all orders at one provisional origin. "lscv_joint"
        scores each order up to 200 at its own origin, as the paper does. That rewards
        an origin for fitting the noise, so it picks orders that are too high.
    origin : float, "auto" or "likeliest"
        Where to cut, in the data's unit. Both rules cut where the first and the last bin
        hold the same share. Among such places "auto" takes one where the data are thin.
        "likeliest" is the paper's rule, and that of "lscv_joint": the largest
        Σ log f̂(θ_i), which often puts a needle on a peak.
    corrected : bool
        Whether to average the first and the last weight, which makes the estimate
        continuous. Without that it is Vitale's estimate for an interval.
    orders : iterable of int, optional
        Compare every one of these orders. By default a log grid is scanned and refined.
    resolution : float, optional
        The step to which the angles were rounded. Tied angles are spread evenly over one
        step, so that the bins cannot beat against the rounding. It is detected if the
        order is selected; 0 switches that off.
    weights : array_like, shape (n,), optional
        Relative weights of the rows.
    unit : str or Unit, optional
        The unit of plain numbers; radians if not given.
    quiet : bool
        Leave any doubts in ``selection.notes`` without a warning.

    Returns
    -------
    BernsteinDensity

    References
    ----------
    Carnicero, Wiper and Ausín (2014), Density estimation of circular data with Bernstein
    polynomials, section 3.

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.bernstein([1, 2, 3, 9, 14, 15, 16, 23], 4, origin=0, unit="hours")
    >>> round(fit.pdf(0), 4), round(fit.pdf(12), 4)  # per hour
    (0.0417, 0.0417)
    """
    angles = circle_sample(data, unit, weights, "bernstein")
    unit = angles.unit
    likeliest = order == "lscv_joint" or (isinstance(origin, str) and origin == "likeliest")
    by_rule = origin is None or (
        isinstance(origin, str) and origin in ("auto", "likeliest")
    )
    origin = None if by_rule else as_origin(origin, unit)
    rule = SortedSample.likeliest_origin if likeliest else SortedSample.quietest_origin
    cut = None if origin is None else origin * unit.scale
    if isinstance(order, str):
        method = choose(order, _METHODS, "way to choose the order")
        distinct, _, rounding = prepare(angles, resolution, parameter="order")
    else:
        refuse_orders(orders, "bernstein")
        rounding = find_rounding(angles, resolution or 0)
    step = rounding.resolution * unit.scale
    sample = SortedSample(_spread(angles.empirical, step))

    selection = None
    if isinstance(order, str):
        merged = rounding.ties is not None
        scored = SortedSample(_spread(distinct.empirical, step)) if merged else sample
        selection = _select(scored, method, cut, rule, corrected, orders)
        selection = selection._replace(notes=_notes(rounding) + selection.notes)
        selection = selection if quiet else announce(selection)
        order = selection.kappa
    k = as_order(order)

    start = rule(sample, k) if cut is None else sample.to_turns(cut)
    if origin is None:
        origin = float(unit.from_radians(sample.to_radians(start)))
    shares = sample.bin_shares(k, start)
    return BernsteinDensity(
        angles, shares, origin, corrected, rounding.resolution, selection
    )


def lscv(sample: SortedSample, order: int, origin: float, corrected: bool) -> float:
    """∫ f̂² - 2 mean_i f̂_{-i}(θ_i), per radian: the ISE, less a constant."""
    shares = sample.bin_shares(order, origin)
    curve = (with_ends_averaged(shares) if corrected else shares) @ on_nodes(order)
    roughness = chebyshev.integration_weights(len(curve) - 1) @ curve**2
    turns, a, a_squared = sample.condensed
    y = from_origin(turns, origin)
    other_pairs = a @ chebyshev.evaluate(curve, y) - a_squared @ _own(order, y, corrected)
    return float(roughness - 2 * other_pairs / (1 - a_squared.sum())) / (2 * np.pi)


def _own(order: int, y: np.ndarray, corrected: bool) -> np.ndarray:
    """At each angle, the height of the bump that the angle itself contributes."""
    index = np.clip(((y - EDGE) * order).astype(int), 0, order - 1)
    heights = np.exp(log_beta(order, index, y))
    if corrected:
        ends = (index == 0) | (index == order - 1)
        heights[ends] += np.exp(log_beta(order, order - 1 - index[ends], y[ends]))
        heights[ends] /= 2
    return heights


def _select(
    sample: SortedSample,
    method: str,
    cut: float | None,
    rule: Any,
    corrected: bool,
    orders: Any,
) -> Selection:
    held, joint = None if cut is None else sample.to_turns(cut), method == "lscv_joint"
    if held is None and not joint:
        # The best order grows as n^(2/5); the origin needs only a rough guess at it.
        size = 1 / (sample.shares @ sample.shares)
        held = rule(sample, min(round(2 * size**0.4), 100))

    def score(order: int) -> float:
        origin = rule(sample, order) if held is None else held
        return round(lscv(sample, order, origin, corrected), 12)

    if orders is not None:
        return best_of(as_candidates(orders, as_order), score, method, "LSCV")
    return search(
        score,
        method,
        integer=True,
        low=2 if corrected else 1,  # with the ends averaged, order 2 is already flat
        high=200 if joint else MAX_ORDER,
        scan_to=50,
        per_decade=2,
        criterion="LSCV",
        parameter="order",
        quiet=True,
    )


def _spread(sample: Empirical, step: float) -> Empirical:
    """The sample with each pile of tied angles laid out evenly over one step."""
    if not step:
        return sample
    angles, weights = sample.points[:, 0], sample.weights
    labels = Tally(angles).labels
    rows = np.lexsort((weights, labels))
    rows = rows[weights[rows] > 0]
    labels, weights = labels[rows], weights[rows]
    piles = np.bincount(labels, weights)
    below = np.cumsum(weights) - weights / 2 - (np.cumsum(piles) - piles)[labels]
    return Empirical(
        angles[rows] + step * (np.clip(below / piles[labels], 0, 1) - 0.5), weights
    )


def _notes(rounding: Rounding) -> tuple[str, ...]:
    """What to tell the user, if the rounding is heavy enough to matter."""
    if rounding.stated:
        return ()
    data, notes = rounding.data, []
    if rounding.ties is not None:
        notes.append("Many rows are duplicates, so the order was chosen with each once.")
    if any(each.frequency <= min(100, len(data)) for each in rounding.lattices[0]):
        notes.append(
            f"The angles are {rounding.description()}, so tied values were spread over "
            "that step, to keep the bins from fitting the rounding."
        )
    remedy = "State the step with resolution=, or switch this off with resolution=0."
    return (*notes, remedy) if notes else ()
