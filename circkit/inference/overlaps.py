"""The overlap coefficient Δ = ∫ min(f, g): 0 for disjoint densities, 1 for equal ones.

Its estimate has two biases. Smoothing spreads each density into the other's ground, which
raises it. Noise makes the two curves cross where they should agree, which lowers it.
Resampling shows only the second, so the default interval removes the first beforehand.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..angles import Angles, Immutable, UnitLike, as_level, choose, frozen
from ..angles.types import Resolution, Seed
from ..distributions import Density
from ..distributions.regions import fine_axes, fits_a_grid, typical_points
from ..fourier import resampled
from ..kernels import KERNELS
from ..methods.kernel import KernelDensity, kde, select_kappa
from ..methods.kernel.bands import grid_for
from ..methods.kernel.intervals import Corrected
from ..plottable import Plottable
from ..progress import batches
from ..rows import Rows, as_resamples
from ..rows.notes import BLUNTING
from .pairing import (
    Columns,
    GroupColumns,
    Sample,
    as_sample,
    check_comparable,
    compared,
    for_each,
)

#: Ridout and Linkie's three estimators, and what each divides their rule's κ by.
ADJUSTMENTS = {"dhat1": 0.8, "dhat4": 1.0, "dhat5": 4.0}


def overlap(
    fit_a: Sample,
    fit_b: Sample,
    *,
    estimator: str | None = None,
    unit: UnitLike | None = None,
    weights: Columns = None,
    counts: Columns = None,
    groups: GroupColumns = None,
    resolution: Resolution = None,
    quiet: bool = False,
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
    unit, weights, counts, groups, resolution, quiet
        As for `two_sample_test`.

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
    stated = for_each(2, resolution, weights=weights, counts=counts, groups=groups)
    name = _checked(estimator)
    f, g = _as_fits([fit_a, fit_b], name, unit, stated, quiet)
    if name in (None, "dhat1"):
        return _integral(f, g)
    x, y = (as_sample(fit, None).empirical for fit in (f, g))
    f_x, g_x, f_y, g_y = (_height(fit, at.points) for at in (x, y) for fit in (f, g))
    if name == "dhat5":
        return float(x.weights @ (f_x < g_x) + y.weights @ (g_y <= f_y))
    return float(x.weights @ _shared(f_x, g_x) + y.weights @ _shared(g_y, f_y)) / 2


def _as_fits(
    given: list[Sample], name: str | None, unit: Any, stated: list[dict], quiet: bool
) -> list[Density]:
    """Two densities that can be compared, fitted here if samples were given."""
    fits = []
    for data, said in zip(given, stated, strict=True):
        if not isinstance(data, Density):
            data = _fitted(as_sample(data, unit, **said), name, quiet)
        elif said["weights"] is not None or said["counts"] is not None:
            raise ValueError("A fit has its own weights and counts. Give them to ck.kde.")
        fits.append(data)
    check_comparable(fits[0].units, fits[1].units)
    return fits


def _fitted(angles: Angles, name: str | None, quiet: bool) -> KernelDensity:
    if name is None:
        return kde(angles, quiet=quiet)
    if angles.dimension > 1:
        raise ValueError(
            "Ridout and Linkie's kappa is for the circle. On the torus, pass estimates."
        )
    rule = select_kappa(angles, "taylor", concentration="moments", quiet=quiet)
    return KernelDensity(angles, rule.kappa / ADJUSTMENTS[name], KERNELS["vonmises"], rule)


def common_area(f: np.ndarray, g: np.ndarray) -> np.ndarray:
    """Δ for each row of two arrays, whose rows are densities on one regular grid."""
    return np.minimum(np.minimum(as_shares(f), as_shares(g)).sum(axis=1), 1.0)


def as_shares(values: np.ndarray) -> np.ndarray:
    """Each row's values on a grid, flattened, cut off at 0 and scaled to sum to 1."""
    positive = np.maximum(values, 0).reshape(len(values), -1)
    return positive / positive.sum(axis=1, keepdims=True)


def _checked(estimator: str | None) -> str | None:
    names = {name: name for name in ADJUSTMENTS} | {"auto": None}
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

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.high))


def overlap_interval(
    fit_a: Sample,
    fit_b: Sample,
    level: float = 0.95,
    *,
    method: str = "corrected",
    estimator: str | None = None,
    unit: UnitLike | None = None,
    weights: Columns = None,
    counts: Columns = None,
    groups: GroupColumns = None,
    resolution: Resolution = None,
    resamples: int = 999,
    rng: Seed = None,
    progress: bool | None = None,
    quiet: bool = False,
) -> Overlap:
    """The `overlap` of two independent samples' densities, with a bootstrap interval.

    Parameters
    ----------
    fit_a, fit_b : kernel estimates or samples
        As for `overlap`.
    level : float
        The probability of covering the overlap of the true densities.
    method : {"corrected", "smoothed", "basic0"}
        The default allows for the bias of smoothing. The others are the resamples'
        percentiles, moved so that their mean falls on the estimate. "smoothed" draws from
        the estimates and chooses κ afresh: it is the ``basic0`` of R's overlap package,
        and needs an `estimator`. "basic0" resamples the rows at a fixed κ, and covers too
        seldom if the densities have several peaks.
    estimator
        As for `overlap`.
    unit, weights, counts, groups, resolution, resamples, rng, progress, quiet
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
    methods = {name: name for name in ("corrected", "smoothed", "basic0")}
    method = choose(method, methods | {"auto": "corrected"}, "kind of interval")
    level, name = as_level(level), _checked(estimator)
    resamples, rng = as_resamples(resamples, level), np.random.default_rng(rng)
    stated = for_each(2, resolution, weights=weights, counts=counts, groups=groups)
    f, g = _as_fits([fit_a, fit_b], name, unit, stated, quiet)
    if not (isinstance(f, KernelDensity) and isinstance(g, KernelDensity)):
        raise TypeError(
            "The interval comes from resampling two kernel estimates. Give two results of "
            "ck.kde, or two samples."
        )
    pair, _ = compared(
        [f, g], None, quiet, alike=False, groups=groups, resolution=resolution
    )
    value = overlap(f, g, estimator=name)
    if method == "smoothed":
        rounds = batches(resamples, 1, "overlap", progress)
        replicates = _smoothed(pair, name, rounds, rng)
    else:
        windows = [fit.kernel.windows(fit.kappas) for fit in (f, g)]
        if method == "corrected":
            orders = [0] * f.dimension
            windows = [
                Corrected(fit, orders, rows).windows
                for fit, rows in zip((f, g), pair, strict=True)
            ]
        spectra = [[resampled.spectrum(w, 1e-3) for w in each] for each in windows]
        centre, replicates, noises = _resampled(pair, spectra, resamples, rng, progress)

    if method == "corrected":
        critical = max(each.critical(level) * np.sqrt(each.allowance) for each in pair)
        low, high = _around(centre, replicates, critical)
        if max(each.steps.max() for each in pair) > 2 * np.pi / BLUNTING - 1e-9:
            # Undoing the blur brought Δ down. Detail that is lost would add to that.
            low = max(low - max(value - centre, 0) / 2, 0)
        # Samples that never meet may each have missed a share this large.
        unseen = 1 - ((1 - level) / 2) ** (1 / min(each.effective_n for each in pair))
        high = max(high, unseen)
        if 1 - centre <= np.quantile(noises, level):
            high = 1.0  # noise alone could make two equal densities differ this much
    else:
        percentiles = np.quantile(replicates, [(1 - level) / 2, (1 + level) / 2])
        low, high = np.clip(percentiles - replicates.mean() + value, 0, 1)
    return Overlap(value, (min(low, value), max(high, value)), level, replicates, (f, g))


def _resampled(
    pair: list[Rows],
    spectra: list[list[np.ndarray]],
    resamples: int,
    rng: np.random.Generator,
    progress: bool | None,
) -> tuple[float, np.ndarray, np.ndarray]:
    """Δ for these kernels, Δ in each resample, and the 1 - Δ that its noise alone makes."""
    longest = [max(axis, key=len) for axis in zip(*spectra, strict=True)]
    shape = [max(256, *grid_for(longest, 4))] if len(longest) == 1 else grid_for(longest, 1)

    def estimates(weights: list[np.ndarray]) -> list[np.ndarray]:
        parts = zip(pair, weights, spectra, strict=True)
        series = (resampled.filtered(each.sample.points, w, k) for each, w, k in parts)
        return [as_shares(resampled.on_grid(one, shape)) for one in series]

    p, q = estimates([each.sample.weights[np.newaxis] for each in pair])
    areas, noises = [], []
    size = resampled.batch_size(*(len(each.sample) for each in pair), math.prod(shape))
    for count in batches(resamples, size, "overlap", progress):
        p_star, q_star = estimates([each.bootstrap(count, rng) for each in pair])
        areas.append(common_area(p_star, q_star))
        noises.append(np.abs((p_star - p) - (q_star - q)).sum(axis=1) / 2)
    return float(common_area(p, q)[0]), np.concatenate(areas), np.concatenate(noises)


def _smoothed(
    pair: list[Rows], name: str | None, rounds: Iterator[int], rng: np.random.Generator
) -> np.ndarray:
    """Δ for new samples from the two estimates, each with its own κ."""
    if name is None:
        raise ValueError(
            "method='smoothed' is the interval for Ridout and Linkie's estimators. Give "
            "estimator='dhat4', or 'dhat1' if a sample has fewer than about 50 angles."
        )
    sources = [
        (_fitted(each.data, "dhat4", True), round(each.effective_n)) for each in pair
    ]

    def again() -> float:
        a, b = (fit.sample_radians(max(n, 2), rng) % (2 * np.pi) for fit, n in sources)
        return overlap(a, b, estimator=name, resolution=0, quiet=True)

    return np.array([again() for _ in rounds])


def _around(centre: float, replicates: np.ndarray, critical: float) -> tuple[float, float]:
    """An interval that holds whether or not the resamples' bias is the estimate's too.

    Like a proportion, an overlap varies less near 0 and 1, and evenly as arcsin √Δ.
    """
    angle, angles = np.arcsin(np.sqrt(centre)), np.arcsin(np.sqrt(replicates))
    unbiased, margin = 2 * angle - angles.mean(), critical * angles.std()
    ends = [min(angle, unbiased) - margin, max(angle, unbiased) + margin]
    low, high = np.sin(np.clip(ends, 0, np.pi / 2)) ** 2
    return low, high
