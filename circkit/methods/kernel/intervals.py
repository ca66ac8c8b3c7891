"""Confidence intervals for a density and its derivatives.

An estimate is a mean, of K(x - θ_i) over the sample, so it is nearly normal. But it is
normal around the *smoothed* density, and at a good κ the bias is as large as the noise.
The default interval is therefore built on a second, less biased estimate, and on that
estimate's own variance.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.fft import next_fast_len
from scipy.special import ndtri, stdtr

from ...angles import MAX_KAPPA, choose
from ...fourier import Empirical, Series, Window, frequencies, outer, resampled
from ...fourier.direct import Neighbourhood
from ...kernels import Kernel, TwicedKernel, VonMisesKernel
from ...rows import Rows, rows_of

if TYPE_CHECKING:
    from .estimate import KernelDensity

#: A flatter estimate has next to no variance, so its error would be all bias.
LEAST_KAPPA = 6.0

#: Up to this many pairs of a row and a point, groups are summed term by term.
_FEW_PAIRS = 200_000

Bounds = tuple[np.ndarray, np.ndarray]


def pointwise(
    fit: "KernelDensity",
    points: np.ndarray,
    level: float,
    orders: Sequence[int],
    method: str,
    rows: Rows,
) -> Bounds:
    """The work behind `KernelDensity.interval`, in radians."""
    twiced = (
        fit.kernel if isinstance(fit.kernel, TwicedKernel) else TwicedKernel(fit.kernel)
    )
    kernels = {"corrected": None, "plain": fit.kernel, "twiced": twiced}
    kernel = choose(method, kernels, "kind of interval")
    if kernel is None:
        return Corrected(fit, orders, rows).bounds(points, rows.critical(level))
    # Section 8.4 of the 2011 paper: Var f̂^(r)(x) ≈ R(K^(r)) f(x) / n.
    sample = fit.data.empirical
    centre = sample.convolve(kernel.windows(fit.kappas, orders), points)
    height = sample.convolve(kernel.windows(fit.kappas), points) if any(orders) else centre
    n = _worth(rows, kernel.windows(fit.kappas, orders))
    variance = roughness(kernel, fit.kappas, orders) * np.maximum(height, 0) / n
    half = ndtri((1 + level) / 2) * np.sqrt(variance)
    return centre - half, centre + half


class Corrected:
    """The estimate 2 f̂_2κ - f̂_κ, on which the default interval and band are centred.

    Doubling κ halves the bias, so this combination cancels its leading term. It is the
    twiced von Mises estimate at 2κ, whatever the kernel of the fit.
    """

    kernel = TwicedKernel(VonMisesKernel())

    def __init__(self, fit: "KernelDensity", orders: Sequence[int], rows: Rows) -> None:
        self.fit, self.orders, self.rows = fit, orders, rows
        self.own_windows = fit.kernel.windows(fit.kappas, orders)
        self.kappas = sharper_kappas(fit)
        #: On each axis, the number of lattice points if they hold the estimate back, or 0.
        self.coarse = _coarse_lattices(rows, self.kappas)
        self.windows = self._windows(orders)

        # The variance grows with the density, by R(K)/n for each unit of height.
        n = _worth(rows, self.windows)
        growth = _roughness(self.windows) / n
        #: About how far one more observation would move the estimate of the density.
        self.step = _roughness(self._windows([0] * len(orders))) / n
        #: The variance that one more observation would add.
        self.least_variance = growth * self.step

    def _windows(self, orders: Sequence[int]) -> list[Window]:
        smooth = self.kernel.windows(self.kappas, orders)
        axes = zip(smooth, self.coarse, orders, strict=True)
        return [_unrounding(m, r) if m else window for window, m, r in axes]

    def _lost_detail(self, points: np.ndarray, centre: np.ndarray) -> np.ndarray:
        """What rounding may have hidden: about as much as the last waves that it left."""
        squares = np.zeros(len(points))
        for axis in np.flatnonzero(self.coarse):
            for phase in (1, 1j):  # the cosine and the sine part give the envelope
                windows = list(self.windows)
                windows[axis] = _last_waves(windows[axis], phase)
                wave, noise = mean_and_variance(self.rows, windows, points)
                squares += wave**2 - noise
        # Rounded components also push rows towards the axes, by a share of the height.
        uneven = sum(
            axis[-1].step ** 2 for axis in self.rows.lattices if axis and axis[-1].uneven
        )
        return np.hypot(np.sqrt(np.maximum(squares, 0)), 2 * uneven * centre)

    def bounds(self, points: np.ndarray, critical: float) -> Bounds:
        """The values from which the estimate is at most `critical` standard errors away."""
        centre, variance = mean_and_variance(self.rows, self.windows, points)
        variance *= self.rows.allowance
        variance += (self._lost_detail(points, centre) / critical) ** 2
        low, high = self.ends(centre, variance, critical)
        # A band that left out the curve that it is drawn around would only puzzle.
        own = (
            self.rows.sample.convolve(self.own_windows, points)
            if any(self.orders)
            else self.fit.pdf_radians(points)
        )
        return np.minimum(low, own), np.maximum(high, own)

    def ends(self, centre: np.ndarray, variance: np.ndarray, critical: float) -> Bounds:
        """In effect centre ± critical √variance, but sound where the data are few."""
        # The added variance keeps the interval open where there are no data.
        # It is known, not estimated, so it takes the normal z and not Student's t.
        z = ndtri(stdtr(self.rows.freedom, -critical))
        half = np.sqrt(critical**2 * variance + z**4 * self.least_variance / 4)
        if any(self.orders):
            return centre - half, centre + half
        # Like a count, the estimate varies more where it is higher. The upper end is
        # Wilson's: it solves (f - centre)² = z² (variance + step (f - centre)).
        centre = np.maximum(centre, 0)
        high = centre + z**2 * self.step / 2 + half
        # The lower end is taken on the scale of ∛f, where a count is nearly normal.
        # Unlike Wilson's, it does not take one stray observation for a bump.
        spread = np.sqrt(variance) / (3 * centre + 1e-30)
        return centre * np.maximum(1 - critical * spread, 0) ** 3, high


def _coarse_lattices(rows: Rows, kappas: np.ndarray) -> list[int]:
    axes = zip(rows.lattices, kappas >= rows.ceiling() * (1 - 1e-6), strict=True)
    return [axis[-1].frequency if held else 0 for axis, held in axes]


def _unrounding(m: int, order: int) -> Window:
    """Keeps the waves that m points can hold, undoing their shrinking by sinc(j/m)."""
    j = frequencies(m // 2)
    halved = np.where(2 * np.abs(j) == m, 0.5, 1)  # j and -j are then one wave
    return _from_spectrum(halved / np.sinc(j / m) * (-1j * j) ** order)


def _last_waves(window: Window, phase: complex) -> Window:
    j = frequencies(int(window.terms))
    # The last two count in full: a peak midway between points leaves none of the very last.
    last = np.minimum(np.abs(j) / max(j.max() - 1, 2), 1) ** 4
    return _from_spectrum(window.spectrum * last * np.where(j > 0, phase, np.conj(phase)))


def _from_spectrum(spectrum: np.ndarray) -> Window:
    padded, terms = np.pad(spectrum, 1), len(spectrum) // 2
    return Window(
        lambda u: Series(spectrum + 0j).at(u.reshape(-1, 1)).reshape(u.shape),
        lambda j: padded[np.clip(j + terms + 1, 0, len(padded) - 1)],
        terms,
    )


def _worth(rows: Rows, windows: Sequence[Window]) -> float:
    """The effective n for these windows: a time series is worth more in fine detail."""
    spectra = None if rows.kind in (None, "bursts", "copies") else _short_spectra(windows)
    if spectra is None:
        return rows.effective_n
    orders = [len(each) // 2 for each in spectra]
    spread = 1 - np.abs(rows.sample.moments(orders).coefficients) ** 2
    tau = np.average(
        rows.noise(orders), weights=np.abs(outer(spectra)) ** 2 * spread + 1e-300
    )
    return rows.sample.size / max(float(tau), 1.0)


def _short_spectra(windows: Sequence[Window]) -> list[np.ndarray] | None:
    spectra = [resampled.spectrum(window, 1e-3) for window in windows]
    return spectra if math.prod(map(len, spectra)) < 1 << 17 else None


def _roughness(windows: Sequence[Window]) -> float:
    return math.prod(Series(window.spectrum).roughness() for window in windows)


def mean_and_variance(
    rows: Rows, windows: Sequence[Window], points: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The mean Σ a_i w_i of w_i = w(x - θ_i), and its variance Σ a_i² (w_i - mean)².

    With groups, the terms a_i (w_i - mean) of a group are added up before squaring.
    """
    sample = rows.sample
    mean = sample.convolve(windows, points)
    if rows.labels is not None:
        many = len(sample) * len(points) * windows[0].reach > np.pi * _FEW_PAIRS
        if many and (spectra := _short_spectra(windows)):
            errors = rows.errors([len(each) // 2 for each in spectra]) * outer(spectra)
            return mean, _sum_of_squares(errors, points)
        squares = _squares_by_group(rows, windows, points, mean)
    elif rows.data.weights is None:
        squares = (sample.convolve(squared(windows), points) - mean**2) / sample.size
    else:
        doubly = Empirical(sample.points, sample.weights * sample.single)
        squares = doubly.convolve(squared(windows), points) + mean**2 / sample.size
        squares -= 2 * mean * doubly.convolve(windows, points)
    return mean, np.maximum(squares, 0) * (1 + 1 / rows.freedom)


def squared(windows: Sequence[Window]) -> list[Window]:
    """The square of a product of windows."""
    return [window.times(window) for window in windows]


def roughness(kernel: Kernel, kappas: np.ndarray, orders: Sequence[int] = ()) -> float:
    """R(K^(r)) = ∫ (K^(r))² for a product kernel."""
    pairs = zip(kappas, orders or [0] * len(kappas), strict=True)
    return math.prod(kernel.roughness(kappa, order) for kappa, order in pairs)


def _sum_of_squares(series: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The squares of many series add up to one series of twice the order."""
    shape = [next_fast_len(2 * size) for size in series.shape[1:]]
    squares = sum(
        (resampled.on_grid(some, shape) ** 2).sum(axis=0)
        for some in np.array_split(
            series, 1 + len(series) // resampled.batch_size(math.prod(shape))
        )
    )
    return np.maximum(Series.from_grid(np.asarray(squares)).at(points), 0)


def _squares_by_group(
    rows: Rows, windows: Sequence[Window], points: np.ndarray, mean: np.ndarray
) -> np.ndarray:
    from scipy.sparse import csr_array

    places = Neighbourhood(rows.sample.points, rows.sample.weights)
    table = csr_array((rows.sample.weights, (np.arange(len(rows.sample)), rows.labels)))
    squares, step = np.empty(len(points)), resampled.batch_size(len(rows.shares))
    for first in range(0, len(points), step):
        for block in places.blocks(points[first : first + step], windows[0].reach):
            pairs, at = zip(windows, block.offsets, strict=True), first + block.rows
            totals = np.prod([w.values(u) for w, u in pairs], axis=0) @ table[block.columns]
            squares[at] = np.sum((totals - np.outer(mean[at], rows.shares)) ** 2, 1)
    return squares


def sharper_kappas(fit: "KernelDensity") -> np.ndarray:
    """Twice the fit's κ, unless that would bring out the rounding of the data."""

    def as_von_mises(kappas: Any) -> np.ndarray:
        if isinstance(fit.kernel, VonMisesKernel):
            return np.asarray(kappas)
        return fit.kernel.width(np.minimum(kappas, MAX_KAPPA)) ** -2.0

    ceiling = rows_of(fit.data).ceiling()
    own = as_von_mises(fit.kappas)
    sharper = np.minimum(np.maximum(2 * own, LEAST_KAPPA), ceiling)
    return np.minimum(np.maximum(sharper, own), MAX_KAPPA)
