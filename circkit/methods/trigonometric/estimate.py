"""The non-negative trigonometric sum estimate: a Fourier series that is a square."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import tuning
from ...angles import Angles, UnitLike, as_angles, as_count, choose, frozen
from ...angles.types import Data, Groups, Resolution
from ...distributions.base import Estimate
from ...distributions.trigonometric import TrigonometricSum, amplitude_moments
from ...rows import rows_of
from ...tuning import Selection
from ...tuning.orders import as_candidates, on_circle
from .likelihood import SumLikelihood

MAX_ORDER = 100


class NNTSDensity(TrigonometricSum, Estimate):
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
        self.amplitudes = frozen(amplitudes / scale)
        self.data, self.selection = data, selection

    def __repr__(self) -> str:
        how = f" by {self.selection.method}" if self.selection else ""
        return f"NNTSDensity({self.data!r}, order={self.order}{how})"

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        # As a square it keeps its relative accuracy where it is all but 0.
        p = np.polyval(self.amplitudes[::-1], np.exp(1j * points[:, 0]))
        return np.abs(p) ** 2 / (2 * np.pi)


def nnts(
    data: Data,
    order: int | str = "auto",
    *,
    orders: Iterable[int] | None = None,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    progress: bool | None = None,
    quiet: bool = False,
) -> NNTSDensity:
    """Fit f(θ) = |c_0 + c_1 exp(iθ) + … + c_M exp(iMθ)|² / 2π by maximum likelihood.

    Parameters
    ----------
    data : Angles or array_like, shape (n,)
        The sample. More than 4099 angles are first merged into cells 0.09° wide.
    order : int, "auto", "lscv", "aic" or "bic"
        M, from 0 (flat) to 100, or the criterion that chooses it. The estimate has at
        most M modes. "auto" is "lscv", which gets each leave-one-out fit from the full
        one, to first order.
    orders : iterable of int, optional
        Compare every one of these orders. By default a log grid is scanned and refined.
    unit, weights, counts, groups, resolution, progress, quiet
        As for `select_kappa`. On a lattice, the order stays below half its points.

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
    angles = as_angles(
        data, unit, weights, counts=counts, groups=groups, resolution=resolution
    )
    rows, among = (
        rows_of(on_circle(angles, "nnts")),
        as_candidates(order, orders, _as_order),
    )
    likelihood = SumLikelihood(rows.sample)
    if not isinstance(order, str):
        return NNTSDensity(angles, likelihood.amplitudes(_as_order(order)), None)

    method = choose(order, _METHODS, "way to choose the order")
    n = rows.scored.sample.size
    scored = likelihood if rows.scored is rows else SumLikelihood(rows.scored.sample)
    noise = rows.scored.noise([MAX_ORDER])[MAX_ORDER + 1 :]

    def score(order: int) -> float:
        # Where the moments are τ times as noisy, a parameter overfits τ times as much.
        return _CRITERIA[method](scored, n, order, max(noise[: order or 1].mean(), 1.0))

    selection = tuning.choose(
        score,
        rows,
        method,
        parameter="order",
        among=among,
        criterion=method.upper(),
        # At half the lattice's frequency, a wave can peak on every other lattice point.
        ceiling=min(
            ((each.frequency - 1) // 2 for each in rows.lattices[0]), default=np.inf
        ),
        low=0,
        high=min(MAX_ORDER, math.ceil(n - 1e-9)),
        scan_to=12,
        progress=progress,
        quiet=quiet,
    )
    return NNTSDensity(angles, likelihood.amplitudes(int(selection.kappa)), selection)


def _as_order(order: Any) -> int:
    count = as_count(order, "The order", least=0)
    if count > MAX_ORDER:
        raise ValueError(
            f"The order can be at most {MAX_ORDER}, got {count}. For peaks that narrow, "
            "use ck.kde."
        )
    return count


def _lscv(sample: SumLikelihood, n: float, order: int, tau: float) -> float:
    """∫ f̂² - 2 mean_i f̂_{-i}(θ_i), per radian."""
    moments = amplitude_moments(sample.amplitudes(order))
    own = sample.squares / sample.shares
    kept = np.maximum(1 - tau * own / (1 - own) * sample.influences(order), 0)
    left_out = sample.shares @ (sample.heights(order) * kept)
    return float(1 + 2 * np.vdot(moments, moments).real - 2 * left_out) / (2 * np.pi)


def _deviance(sample: SumLikelihood, n: float, order: int) -> float:
    return float(-2 * n * sample.shares @ np.log(sample.heights(order) / (2 * np.pi)))


def _aic(sample: SumLikelihood, n: float, order: int, tau: float) -> float:
    return _deviance(sample, n, order) + 2 * tau * (2 * order)


def _bic(sample: SumLikelihood, n: float, order: int, tau: float) -> float:
    return _deviance(sample, n, order) + math.log(n / tau) * tau * (2 * order)


_CRITERIA = {"lscv": _lscv, "aic": _aic, "bic": _bic}
_METHODS = {name: name for name in _CRITERIA} | {"auto": "lscv"}
