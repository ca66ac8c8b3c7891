"""The non-negative trigonometric sum estimate: a Fourier series that is a square."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from ... import tuning
from ...angles import Angles, UnitLike, as_angles, as_count, choose, frozen
from ...angles.types import Data, Groups, Resolution
from ...distributions.base import Estimate
from ...distributions.trigonometric import TrigonometricSum, amplitude_moments
from ...fourier import Empirical, transforms
from ...rows import rows_of
from ...tuning import Selection
from ...tuning.orders import as_candidates, on_circle

MAX_ORDER = 100
_CELLS = 4099  # a larger sample is merged into this many cells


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
    rows = rows_of(on_circle(angles, "nnts"))
    among = as_candidates(order, orders, _as_order)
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

    # At half the lattice's frequency, a wave can peak on every other lattice point.
    halves = [(each.frequency - 1) // 2 for each in rows.lattices[0]]
    selection = tuning.choose(
        score,
        rows,
        method,
        parameter="order",
        among=among,
        criterion=method.upper(),
        ceiling=min(halves, default=np.inf),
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


class SumLikelihood:
    """The likelihood of one sample, for f(θ) = |p(θ)|² / 2π with p = Σ_j c_j exp(ijθ).

    The constraint Σ |c_j|² = 1 takes care of itself if one maximises

        L(c) = Σ_i a_i log |p(θ_i)|² - Σ_j |c_j|².

    The likelihood is concave in the density's moments, so there is a single highest value.

    Attributes
    ----------
    angles, shares, squares : ndarray
        The cells' mean angles, and their totals of a_i and of a_i².
    """

    def __init__(self, sample: Empirical) -> None:
        angles, shares, single = sample.points[:, 0], sample.weights, sample.single
        self.angles, self.shares, self.squares = angles, shares, shares * single
        if len(angles) > _CELLS:
            # Cells are counted from the mean direction, so that they turn with the data.
            zero = np.angle(sample.first_moments()[0]) + 0.0123456
            offsets = (angles - zero) % (2 * np.pi)
            cells = (offsets * (_CELLS / 2 / np.pi)).astype(np.intp)
            totals = np.array(
                [np.bincount(cells, shares * x) for x in (1, offsets, single)]
            )
            self.shares, sums, self.squares = totals[:, totals[0] > 0]
            self.angles = zero + sums / self.shares
        self._table = np.empty((0, len(self.angles)), complex)
        self._fits = {0: np.ones(1, complex)}

    def amplitudes(self, order: int) -> np.ndarray:
        """The c of the highest likelihood, climbed to from the nearest lower order."""
        if order not in self._fits:
            start = self._fits[max(known for known in self._fits if known < order)]
            self._fits[order] = self._climb(np.pad(start, (0, order + 1 - len(start))))
        return self._fits[order]

    def heights(self, order: int) -> np.ndarray:
        """2π f(θ_i)."""
        return np.abs(self.amplitudes(order) @ self._waves(order + 1)) ** 2

    def influences(self, order: int) -> np.ndarray:
        """How fast log f(θ_i) grows with the weight of θ_i, to first order."""
        c = self.amplitudes(order)
        ratios = self._waves(order + 1) / (c @ self._waves(order + 1))
        bends, directions = np.linalg.eigh(self._derivatives(c)[1])
        along = directions.T @ np.vstack([ratios.real, -ratios.imag])
        return 2 * (1 / np.maximum(bends, 1e-3)) @ along**2 - 1

    def _waves(self, count: int) -> np.ndarray:
        """exp(ijθ_i) for j below `count`, with a row for each j."""
        if len(self._table) < count:
            self._table = transforms.waves(self.angles, 2 * count).T[2 * count :].copy()
        return self._table[:count]

    def _value(self, c: np.ndarray) -> float:
        heights = np.abs(c @ self._waves(len(c))) ** 2
        return float(self.shares @ np.log(heights + 1e-300) - np.vdot(c, c).real)

    def _derivatives(self, c: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Half of L's gradient, and of minus its Hessian, in (Re c, Im c)."""
        size = len(c)
        waves = self._waves(2 * size - 1)
        inverse = 1 / (c @ waves[:size])
        pull = (waves[:size] @ (self.shares * inverse)).conj() - c
        j = np.arange(size)
        hankel = (waves @ (self.shares * inverse**2))[j[:, np.newaxis] + j]
        bend = np.eye(2 * size)
        bend[:size] += np.hstack([hankel.real, -hankel.imag])
        bend[size:] -= np.hstack([hankel.imag, hankel.real])
        # Multiplying c by a phase changes nothing, so that direction is made stiff.
        phase = np.concatenate([-c.imag, c.real])
        return np.concatenate([pull.real, pull.imag]), bend + np.outer(phase, phase)

    def _climb(self, c: np.ndarray) -> np.ndarray:
        """Newton's method, with steps halved until they go uphill."""
        value, size = self._value(c), len(c)
        for _ in range(500):
            slope, bend = self._derivatives(c)
            step, promise = _newton_step(slope, bend)
            step = step[:size] + 1j * step[size:]
            if promise < 1e-14:
                return c + step * (np.abs(step).max() < 1e-5)
            for _ in range(30):
                moved = (c + step) / np.linalg.norm(c + step)
                if (reached := self._value(moved)) > value:
                    break
                step /= 2
            else:
                break  # no step is higher, to rounding error
            c, value = moved, reached
        return c


def _newton_step(slope: np.ndarray, bend: np.ndarray) -> tuple[np.ndarray, float]:
    """A step uphill, and about how much it gains."""
    _, step, failed = lapack.dposv(bend, slope)
    if not failed:
        return step, float(slope @ step)
    # Where L curves upwards, Newton's step would lead to a saddle.
    bends, directions = np.linalg.eigh(bend)
    step = directions @ (slope @ directions / (np.abs(bends) + 1e-4))
    if slope @ step < 1e-8 and bends[0] < -1e-6:
        return 0.1 * directions[:, 0], -0.01 * bends[0]
    return step, float(slope @ step)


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
