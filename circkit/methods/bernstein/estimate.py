"""The Bernstein estimate: a histogram whose bars are replaced by beta densities."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ... import tuning
from ...angles import Angles, UnitLike, as_angles, choose, frozen
from ...angles.types import Data, Groups, Resolution
from ...distributions.base import Estimate
from ...fourier import Empirical, chebyshev
from ...rows import Rows, rows_of
from ...tuning import Selection
from ...tuning.orders import as_candidates, on_circle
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

_METHODS = {"auto": "lscv", "lscv": "lscv", "ucv": "lscv", "lscv_joint": "lscv_joint"}
_MOST_PAIRS = 1 << 16
#: Pairs of angles (i, k) that are left out together: their turns, and a_i a_k.
Pairs = tuple[np.ndarray, np.ndarray, np.ndarray]


class BernsteinDensity(BernsteinPolynomial, Estimate):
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
    data: Data,
    order: int | str = "auto",
    *,
    origin: float | str | None = "auto",
    corrected: bool = True,
    orders: Iterable[int] | None = None,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    progress: bool | None = None,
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
    order : int or str
        k, from 1 to 1000: larger means less smoothing. "auto" or "lscv" chooses it by
        least-squares cross-validation, comparing all orders at one provisional origin.
        "lscv_joint" scores each order up to 200 at its own origin, as the paper does.
        That rewards an origin for fitting the noise, so it picks orders that are too high.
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
    unit, weights, counts, groups, resolution, progress, quiet
        As for `select_kappa`. Rounded angles are spread evenly over their step, so that
        the bins cannot beat against it. With a given order, only a stated step counts.

    See Also
    --------
    circkit.textbook.bernstein : The same, as a plain formula.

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
    angles = as_angles(
        data, unit, weights, counts=counts, groups=groups, resolution=resolution
    )
    rows, unit = rows_of(on_circle(angles, "bernstein")), angles.unit
    among = as_candidates(order, orders, as_order)
    method = None
    if isinstance(order, str):
        method = choose(order, _METHODS, "way to choose the order")
    step = float(rows.steps[0]) if method or angles.resolution is not None else 0.0
    sample = SortedSample(*_spread(rows, step))

    rule = "auto" if origin is None else str(origin).strip().lower()
    cut = None if rule in ("auto", "likeliest") else as_origin(origin, unit)

    def start(sample: SortedSample, k: int) -> float:
        if cut is not None:
            return sample.to_turns(cut * unit.scale)
        by_paper = rule == "likeliest" or method == "lscv_joint"
        return sample.likeliest_origin(k) if by_paper else sample.quietest_origin(k)

    selection = None
    if method:
        tuning.choice.require_spread(rows, "order")
        scored = (
            sample if rows.scored is rows else SortedSample(*_spread(rows.scored, step))
        )
        pairs, joint = _pairs(scored), method == "lscv_joint"
        # The best order grows as n^(2/5); the origin needs only a rough guess at it.
        held = None if joint else start(scored, min(round(2 * rows.effective_n**0.4), 100))

        def score(k: int) -> float:
            origin = start(scored, k) if held is None else held
            return round(lscv(scored, pairs, k, origin, corrected), 12)

        selection = tuning.choose(
            score,
            rows,
            method,
            parameter="order",
            among=among,
            criterion="LSCV",
            low=2 if corrected else 1,  # with the ends averaged, order 2 is already flat
            high=200 if joint else MAX_ORDER,
            scan_to=50,
            per_decade=2,
            progress=progress,
            quiet=quiet,
        )
    k = as_order(selection.kappa if selection else order)
    turns = start(sample, k)
    place = float(unit.from_radians(sample.to_radians(turns))) if cut is None else cut
    shares = sample.bin_shares(k, turns)  # the weights, before the ends are averaged
    return BernsteinDensity(angles, shares, place, corrected, step / unit.scale, selection)


def lscv(
    sample: SortedSample, pairs: Pairs, order: int, origin: float, corrected: bool
) -> float:
    """∫ f̂² - 2 mean_i f̂_{-i}(θ_i), per radian: the ISE, less a constant."""
    shares = sample.bin_shares(order, origin)
    curve = (with_ends_averaged(shares) if corrected else shares) @ on_nodes(order)
    roughness = chebyshev.integration_weights(len(curve) - 1) @ curve**2
    turns, a, _ = sample.condensed
    every = a @ chebyshev.evaluate(curve, from_origin(turns, origin))
    y, source = (from_origin(each, origin) for each in pairs[:2])
    products = pairs[2]
    own = products @ _bump(order, y, source, corrected)
    return float(roughness - 2 * (every - own) / (1 - products.sum())) / (2 * np.pi)


def _bump(order: int, y: np.ndarray, source: np.ndarray, corrected: bool) -> np.ndarray:
    """At each y, the height of the bump that an angle at `source` contributes."""
    index = np.clip(((source - EDGE) * order).astype(int), 0, order - 1)
    heights = np.exp(log_beta(order, index, y))
    if corrected:
        ends = (index == 0) | (index == order - 1)
        heights[ends] += np.exp(log_beta(order, order - 1 - index[ends], y[ends]))
        heights[ends] /= 2
    return heights


def _pairs(sample: SortedSample) -> Pairs:
    """The pairs within groups, or a fixed sample of them if they are too many."""
    if sample.labels is None:
        turns, _, squares = sample.condensed
        return turns, turns, squares
    members, sizes = np.argsort(sample.labels, kind="stable"), np.bincount(sample.labels)
    total = int(sizes @ sizes)
    picks = np.random.default_rng(0).choice(total, min(total, _MOST_PAIRS), replace=False)
    group = np.searchsorted(ends := np.cumsum(sizes**2), picks, "right")
    within = np.divmod(ends[group] - 1 - picks, sizes[group])
    i, k = members[np.cumsum(sizes)[group] - 1 - within]
    products = sample.shares[i] * sample.shares[k] * (total / len(picks))
    return sample.turns[i], sample.turns[k], products


def _spread(rows: Rows, step: float) -> tuple[Empirical, np.ndarray | None]:
    """One point for each observation, laid out evenly over its step; and their groups."""
    sample, labels = rows.sample, rows.labels
    if not step and sample.counts is None:
        return sample, labels
    pieces = np.ceil(rows.counts * min(1.0, 1e6 / rows.data.n)).astype(int)
    which = np.repeat(np.arange(len(pieces)), pieces)
    angles, weights = sample.points[which, 0], (sample.weights / pieces)[which]
    if step:
        phase = np.angle(weights @ np.exp(2j * np.pi * angles / step)) / (2 * np.pi)
        cells = np.rint(angles / step - phase)
        if abs((around := 2 * np.pi / step) - round(around)) < 1e-6:
            cells %= round(around)
        by_cell = np.lexsort((weights, cells))
        which, cells, weights = which[by_cell], cells[by_cell], weights[by_cell]
        pile = np.unique(cells, return_inverse=True)[1]
        piles = np.bincount(pile, weights)
        below = np.cumsum(weights) - weights / 2 - (np.cumsum(piles) - piles)[pile]
        angles = step * (cells + phase + np.clip(below / piles[pile], 0, 1) - 0.5)
    return Empirical(angles, weights), None if labels is None else labels[which]
