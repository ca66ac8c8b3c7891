"""The non-negative trigonometric sum estimate: a Fourier series that is a square."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...angles import Angles, UnitLike, as_count, choose, frozen
from ...distributions.trigonometric import TrigonometricSum, amplitude_moments
from ...tuning import Selection, announce, search
from ...tuning.orders import as_candidates, best_of, circle_sample, refuse_orders
from ..kernel import prepare
from .likelihood import SumLikelihood

MAX_ORDER = 100


class NNTSDensity(TrigonometricSum):
    """A non-negative trigonometric sum estimate, as made by `nnts`.

    Attributes
    ----------
    data : Angles
        The sample.
    order : int
        M, the highest frequency.
    amplitudes : ndarray of complex
        c_0, …, c_M, with Σ |c_j|² = 1 and c_0 real. Other c can give the same density.
    selection : Selection or None
        How the order was chosen; None if it was given.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.nnts([80, 90, 100], 1, unit="degrees")
    NNTSDensity(Angles(n=3, degrees), order=1)
    """

    def __init__(
        self, data: Angles, amplitudes: np.ndarray, selection: Selection | None
    ) -> None:
        super().__init__(amplitude_moments(amplitudes), unit=data.unit)
        scale = np.exp(1j * np.angle(amplitudes[0])) * np.linalg.norm(amplitudes)
        self.data, self.amplitudes, self.selection = (
            data,
            frozen(amplitudes / scale),
            selection,
        )

    def __repr__(self) -> str:
        how = f" by {self.selection.method}" if self.selection else ""
        return f"NNTSDensity({self.data!r}, order={self.order}{how})"

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        # As a square it keeps its relative accuracy where it is all but 0.
        p = np.polyval(self.amplitudes[::-1], np.exp(1j * points[:, 0]))
        return np.abs(p) ** 2 / (2 * np.pi)


def nnts(
    data: Any,
    order: int | str = "lscv",
    *,
    orders: Iterable[int] | None = None,
    resolution: float | None = None,
    weights: ArrayLike | None = None,
    unit: UnitLike | None = None,
    quiet: bool = False,
) -> NNTSDensity:
    """Fit f(θ) = |c_0 + c_1 exp(iθ) + … + c_M exp(iMθ)|² / 2π by maximum likelihood.

    Parameters
    ----------
    data : Angles or array_like, shape (n,)
        The sample. More than 4099 angles are first merged into cells 0.09° wide.
    order : int, "lscv", "aic" or "bic"
        M, from 0 (flat) to 100, or the criterion that chooses it. The estimate has at
        most M modes. "lscv" gets each leave-one-out fit from the full one, to first order.
    orders : iterable of int, optional
        Compare every one of these orders. By default a log grid is scanned and refined.
    resolution : float, optional
        The step to which the angles were rounded; detected if not given. A selected
        order stays below half the number of steps in a turn. 0 switches that off.
    weights : array_like, shape (n,), optional
        Relative weights of the rows.
    unit : str or Unit, optional
        The unit of plain numbers; radians if not given.
    quiet : bool
        Leave any doubts in ``selection.notes`` without a warning.

    Returns
    -------
    NNTSDensity

    References
    ----------
    Fernández-Durán (2004), Circular distributions based on nonnegative trigonometric
    sums; the comparator in Table 1 of Carnicero, Wiper and Ausín (2014).

    Examples
    --------
    >>> import circkit as ck
    >>> truth = ck.distributions.TrigonometricSum([0, 0.2, 0.25])
    >>> ck.nnts(truth.sample(1000, rng=1), "bic").order
    3
    """
    angles = circle_sample(data, unit, weights, "nnts")
    likelihood = SumLikelihood(angles.empirical)
    if not isinstance(order, str):
        refuse_orders(orders, "nnts")
        return NNTSDensity(angles, likelihood.amplitudes(_as_order(order)), None)

    criterion = choose(order, _CRITERIA, "way to choose the order")
    method = order.strip().lower()
    rows, _, rounding = prepare(angles, resolution, parameter="order")
    distinct = rows.empirical
    scored = likelihood if rounding.ties is None else SumLikelihood(distinct)
    score = partial(criterion, scored, distinct.size)
    # At half the lattice's frequency, a wave can peak on every other lattice point.
    ceiling = min(
        ((each.frequency - 1) // 2 for each in rounding.lattices[0]), default=np.inf
    )
    if orders is None:
        selection = search(
            score,
            method,
            integer=True,
            low=0,
            high=min(MAX_ORDER, math.ceil(distinct.size - 1e-9)),
            scan_to=12,
            ceiling=ceiling,
            criterion=method.upper(),
            parameter="order",
            quiet=True,
        )
    else:
        selection = best_of(as_candidates(orders, _as_order), score, method, method.upper())
    selection = selection._replace(notes=rounding.notes(selection) + selection.notes)
    selection = selection if quiet else announce(selection)
    return NNTSDensity(angles, likelihood.amplitudes(selection.kappa), selection)


def _as_order(order: Any) -> int:
    count = as_count(order, "The order", least=0)
    if count > MAX_ORDER:
        raise ValueError(
            f"The order can be at most {MAX_ORDER}, got {count}. For peaks that narrow, "
            "use ck.kde."
        )
    return count


def _lscv(sample: SumLikelihood, n: float, order: int) -> float:
    """∫ f̂² - 2 mean_i f̂_{-i}(θ_i), per radian."""
    moments = amplitude_moments(sample.amplitudes(order))
    own = sample.squares / sample.shares
    kept = np.maximum(1 - own / (1 - own) * sample.influences(order), 0)
    left_out = sample.shares @ (sample.heights(order) * kept)
    return float(1 + 2 * np.vdot(moments, moments).real - 2 * left_out) / (2 * np.pi)


def _deviance(sample: SumLikelihood, n: float, order: int) -> float:
    return float(-2 * n * sample.shares @ np.log(sample.heights(order) / (2 * np.pi)))


def _aic(sample: SumLikelihood, n: float, order: int) -> float:
    return _deviance(sample, n, order) + 2 * (2 * order)


def _bic(sample: SumLikelihood, n: float, order: int) -> float:
    return _deviance(sample, n, order) + math.log(n) * (2 * order)


_CRITERIA = {"lscv": _lscv, "aic": _aic, "bic": _bic}
