"""The overlap coefficient Δ = ∫ min(f, g): 0 for disjoint densities, 1 for equal ones.

Its estimate has two biases. Smoothing spreads each density into the other's ground, which
raises it. Noise makes the two curves cross where they should agree, which lowers it.
Resampling shows only the second, so the default interval removes the first beforehand.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Immutable, UnitLike, as_level, choose, frozen
from ..distributions import Density
from ..distributions.regions import fine_axes, fits_a_grid, typical_points
from ..fourier import resampled
from ..methods.kernel import KernelDensity, select_kappa
from ..methods.kernel.bands import grid_for
from ..methods.kernel.estimate import kde
from ..methods.kernel.intervals import Corrected, sharper_kappas
from ..plottable import Plottable
from ..progress import batches
from ..rows.design import as_resamples
from .pairing import as_sample, check_comparable, designs

#: Ridout and Linkie's three estimators, and what each divides their rule's κ by.
ADJUSTMENTS = {"dhat1": 0.8, "dhat4": 1.0, "dhat5": 4.0}


def overlap(
    fit_a: Any, fit_b: Any, *, estimator: str | None = None, unit: UnitLike | None = None
) -> float:
    """The area under the lower of two densities, from 0 to 1.

    Parameters
    ----------
    fit_a, fit_b : estimates, distributions or samples
        On the same circle or torus. A sample is first given to `kde`. An estimate that
        dips below 0 is cut off there, and rescaled.
    estimator : {"dhat1", "dhat4", "dhat5"}, optional
        One of the estimators of Ridout and Linkie, as in R's ``overlapEst``. The first
        is the integral; the other two average over the observations. Samples then get
        those authors' κ, while estimates keep their own.
    unit : str or Unit, optional
        The unit of plain numbers; radians if not given.

    Returns
    -------
    float

    See Also
    --------
    overlap_interval : The same with a confidence interval and a plot.

    Notes
    -----
    Beyond the 3-torus, or for very narrow peaks on the torus, the integral is an average
    over a fixed sample, and is right to about 0.003.

    References
    ----------
    Ridout and Linkie (2009), Estimating overlap of daily activity patterns from camera
    trap data.

    Examples
    --------
    >>> import circkit as ck
    >>> dawn, dusk = ck.VonMises(6, 1, unit="hours"), ck.VonMises(18, 1, unit="hours")
    >>> round(ck.overlap(dawn, dusk), 4)
    0.439
    """
    f, g = as_fits(fit_a, fit_b, estimator, unit)
    name = _checked(estimator)
    if name in (None, "dhat1"):
        return _integral(f, g)
    x, y = (as_sample(fit, None).empirical for fit in (f, g))
    f_x, g_x, f_y, g_y = (_height(fit, at.points) for at in (x, y) for fit in (f, g))
    if name == "dhat5":
        return float(x.weights @ (f_x < g_x) + y.weights @ (g_y <= f_y))
    return float(x.weights @ _shared(f_x, g_x) + y.weights @ _shared(g_y, f_y)) / 2


def as_fits(
    first: Any, second: Any, estimator: str | None, unit: UnitLike | None
) -> tuple[Density, Density]:
    """Two densities that can be compared, fitted here if samples were given."""
    name = _checked(estimator)

    def as_fit(data: Any) -> Density:
        if isinstance(data, Density):
            return data
        angles = as_sample(data, unit)
        if name is None:
            return kde(angles)
        if angles.dimension > 1:
            raise ValueError(
                "Ridout and Linkie's kappa is for the circle. On the torus, pass estimates."
            )
        rule = select_kappa(angles, "taylor", concentration="moments")
        return kde(angles, rule.kappa / ADJUSTMENTS[name])

    f, g = as_fit(first), as_fit(second)
    check_comparable(f.units, g.units)
    return f, g


def common_area(f: np.ndarray, g: np.ndarray) -> np.ndarray:
    """Δ for each row of two arrays, whose rows are densities on one regular grid."""
    return np.minimum(np.minimum(as_shares(f), as_shares(g)).sum(axis=1), 1.0)


def as_shares(values: np.ndarray) -> np.ndarray:
    """Each row's values on a grid, flattened, cut off at 0 and scaled to sum to 1."""
    positive = np.maximum(values, 0).reshape(len(values), -1)
    return positive / positive.sum(axis=1, keepdims=True)


def _checked(estimator: str | None) -> str | None:
    names = {name: name for name in ADJUSTMENTS}
    return None if estimator is None else choose(estimator, names, "estimator of overlap")


def _integral(f: Density, g: Density) -> float:
    if f.dimension == 1 or (fits_a_grid(f) and fits_a_grid(g)):
        axes = fine_axes(f, g)
        return float(common_area(f.pdf_on_axes(axes)[None], g.pdf_on_axes(axes)[None])[0])
    # Δ = E min(1, g/f) under f, and likewise under g.
    total = 0.0
    for own, other in [(f, g), (g, f)]:
        points = typical_points(own)
        total += _shared(_height(own, points), _height(other, points)).mean() / 2
    return total


def _height(density: Density, points: np.ndarray) -> np.ndarray:
    return np.maximum(density.pdf_radians(points), 0.0)


def _shared(own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """min(1, other / own)."""
    return np.divide(other, own, out=np.ones_like(own), where=other < own)


class Overlap(Immutable, Plottable):
    """An overlap coefficient with its interval, as made by `overlap_interval`.

    It unpacks as ``low, high``.

    Attributes
    ----------
    value : float
        What `overlap` gives.
    low, high, level : float
        The interval for the overlap of the true densities, and its confidence level.
    replicates : ndarray
        The overlap in each resample, of the estimates that the interval rests on.
    fits : pair of KernelDensity
        The two estimates.

    Examples
    --------
    >>> import circkit as ck
    >>> fits = ck.kde([0.1, 0.5, 0.7, 1.2], 4), ck.kde([0.9, 1.5, 1.6, 2.4], 4)
    >>> low, high = ck.overlap_interval(*fits, rng=1)
    >>> low < ck.overlap(*fits) < high
    True
    """

    def __init__(
        self,
        value: float,
        ends: tuple[float, float],
        level: float,
        replicates: np.ndarray,
        fits: tuple[KernelDensity, KernelDensity],
    ) -> None:
        self.value, self.level, self.fits = value, level, fits
        self.low, self.high = float(ends[0]), float(ends[1])
        self.replicates = frozen(replicates)

    def __repr__(self) -> str:
        interval = f"{100 * self.level:g}% interval {self.low:.3f} to {self.high:.3f}"
        return f"Overlap({self.value:.3f}, {interval})"

    def __iter__(self) -> Any:
        return iter((self.low, self.high))


def overlap_interval(
    fit_a: Any,
    fit_b: Any,
    level: float = 0.95,
    *,
    method: str = "corrected",
    estimator: str | None = None,
    unit: UnitLike | None = None,
    groups: tuple[ArrayLike | None, ArrayLike | None] | None = None,
    resamples: int = 999,
    rng: Any = None,
    progress: bool | None = None,
) -> Overlap:
    """The `overlap` of two independent samples' densities, with a bootstrap interval.

    Parameters
    ----------
    fit_a, fit_b : kernel estimates or samples
        As for `overlap`. Every resample keeps their κ.
    level : float
        The probability of covering the overlap of the true densities.
    method : {"corrected", "basic0"}
        The default allows for the bias of smoothing. "basic0" is the interval that is
        usual in ecology: the resamples' percentiles, moved so that their mean falls on
        the estimate. It covers too seldom if the densities have several peaks.
    estimator, unit
        As for `overlap`.
    groups, resamples, rng, progress
        As for `two_sample_test`.

    Returns
    -------
    Overlap

    Examples
    --------
    >>> import circkit as ck
    >>> fox = ck.VonMises(23, 2, unit="hours").sample(150, rng=1)
    >>> hare = ck.VonMises(3, 2, unit="hours").sample(150, rng=2)
    >>> ck.overlap_interval(fox, hare, estimator="dhat4", unit="hours", rng=3)
    Overlap(0.604, 95% interval 0.4... to 0.6...)
    """
    corrected = choose(method, {"corrected": True, "basic0": False}, "kind of interval")
    level = as_level(level)
    resamples, rng = as_resamples(resamples, level), np.random.default_rng(rng)
    f, g = as_fits(fit_a, fit_b, estimator, unit)
    if not (isinstance(f, KernelDensity) and isinstance(g, KernelDensity)):
        raise TypeError(
            "The interval comes from resampling two kernel estimates. Give two results of "
            "ck.kde, or two samples."
        )
    pair = designs(f.data, g.data, groups)
    spectra = [_spectra(fit, corrected) for fit in (f, g)]
    longest = [max(axis, key=len) for axis in zip(*spectra, strict=True)]
    shape = [max(256, *grid_for(longest, 4))] if f.dimension == 1 else grid_for(longest, 1)

    def estimates(weights: list[np.ndarray]) -> list[np.ndarray]:
        parts = zip(pair, weights, spectra, strict=True)
        series = (resampled.filtered(each.sample.points, w, k) for each, w, k in parts)
        return [as_shares(resampled.on_grid(one, shape)) for one in series]

    p, q = estimates([each.sample.weights[np.newaxis] for each in pair])
    areas, noises = [], []
    size = resampled.batch_size(len(f.data), len(g.data), math.prod(shape))
    for count in batches(resamples, size, "overlap", progress):
        p_star, q_star = estimates([each.bootstrap(count, rng) for each in pair])
        areas.append(common_area(p_star, q_star))
        noises.append(np.abs((p_star - p) - (q_star - q)).sum(axis=1) / 2)
    replicates, value = np.concatenate(areas), overlap(f, g, estimator=estimator)

    if corrected:
        centre = float(common_area(p, q)[0])
        critical = max(each.critical(level) for each in pair)
        low, high = _around(centre, replicates, critical)
        # Samples that never meet may each have missed a share this large.
        unseen = 1 - ((1 - level) / 2) ** (1 / min(each.freedom + 1 for each in pair))
        high = max(high, unseen)
        if 1 - centre <= np.quantile(np.concatenate(noises), level):
            high = 1.0  # noise alone could make two equal densities differ this much
    else:
        percentiles = np.quantile(replicates, [(1 - level) / 2, (1 + level) / 2])
        low, high = np.clip(percentiles - replicates.mean() + value, 0, 1)
    return Overlap(value, (min(low, value), max(high, value)), level, replicates, (f, g))


def _spectra(fit: KernelDensity, corrected: bool) -> list[np.ndarray]:
    kernel = Corrected.kernel if corrected else fit.kernel
    windows = kernel.windows(sharper_kappas(fit) if corrected else fit.kappas)
    return [resampled.spectrum(window, 1e-3) for window in windows]


def _around(centre: float, replicates: np.ndarray, critical: float) -> tuple[float, float]:
    """An interval that holds whether or not the resamples' bias is the estimate's too.

    Like a proportion, an overlap varies less near 0 and 1, and evenly as arcsin √Δ.
    """
    angle, angles = np.arcsin(np.sqrt(centre)), np.arcsin(np.sqrt(replicates))
    unbiased, margin = 2 * angle - angles.mean(), critical * angles.std()
    ends = [min(angle, unbiased) - margin, max(angle, unbiased) + margin]
    low, high = np.sin(np.clip(ends, 0, np.pi / 2)) ** 2
    return low, high
