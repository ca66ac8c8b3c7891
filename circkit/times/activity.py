"""The share of the day for which animals are active, if all are active at the peak."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from ..angles import UnitLike, as_level
from ..angles.types import Floats, Groups, Resolution, Seed
from ..distributions import Density
from ..fourier import resampled
from ..inference.pairing import Sample, as_sample
from ..methods.kernel import KernelDensity, kde
from ..methods.kernel.intervals import Corrected, sharper_kappas
from ..plottable import Plottable

_DRAWS = 2000  # of pure noise, to see how high its highest point is


@dataclass(frozen=True, repr=False)
class ActivityLevel(Plottable):
    """An activity level with its interval, as made by `activity_level`.

    It unpacks as ``low, high``.

    Attributes
    ----------
    value : float
        The estimate's mean height over its greatest, from 0 to 1.
    low, high, level : float
        The interval for the true density's activity level, and its confidence level.
    fit : Density
        The estimate.

    Examples
    --------
    >>> import circkit as ck
    >>> all_day = ck.kde(np.random.default_rng(1).uniform(0, 24, 200), 3, unit="hours")
    >>> low, high = ck.activity_level(all_day, rng=2)
    >>> high
    1.0
    """

    value: float
    low: float
    high: float
    level: float
    fit: Density

    def __repr__(self) -> str:
        interval = f"{100 * self.level:g}% interval {self.low:.3f} to {self.high:.3f}"
        return f"ActivityLevel({self.value:.3f}, {interval})"

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.high))


def activity_level(
    data: Sample,
    *,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    level: float = 0.95,
    rng: Seed = None,
    quiet: bool = False,
) -> ActivityLevel:
    """The activity level 1 / (period · max f), with an interval that can reach 1.

    Parameters
    ----------
    data : Angles, array_like or an estimate
        Times on the circle, which get the default `kde`; or an estimate made from them.
    unit, weights, counts, groups, resolution, quiet
        As for `kde`.
    level : float
        The probability of covering the true level. The interval errs on the wide side.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    ActivityLevel

    References
    ----------
    Rowcliffe et al. (2014), Quantifying levels of animal activity using camera trap data.

    Examples
    --------
    >>> import circkit as ck
    >>> fox = ck.VonMises(23, 2, unit="hours").sample(300, rng=1)  # the truth is 0.309
    >>> low, high = ck.activity_level(fox, unit="hours", rng=2)
    >>> low < 0.309 < high
    True
    """
    level = as_level(level)
    stated = {"weights": weights, "counts": counts, "groups": groups}
    angles = as_sample(data, unit, resolution=resolution, **stated)
    if angles.dimension > 1:
        raise ValueError(
            "An activity level is of one angle. Pick one column of these data."
        )
    if isinstance(data, Density) and angles is not getattr(data, "data", None):
        raise ValueError("An estimate carries its rows. State them when you make it.")
    # Only a kernel estimate has an interval, so another kind borrows the default's.
    smooth = data if isinstance(data, KernelDensity) else kde(angles, quiet=quiet)
    fit = data if isinstance(data, Density) else smooth

    flat = 1 / angles.unit.period
    value = flat / float(fit.peaks().heights.max(initial=flat))
    lowest, highest = _peak_between(smooth, level, np.random.default_rng(rng))
    low, high = min(flat / highest, value), max(flat / max(lowest, flat), value)
    return ActivityLevel(value, low, high, level, fit)


def _peak_between(
    fit: KernelDensity, level: float, rng: np.random.Generator
) -> tuple[float, float]:
    """An interval for the true density's greatest height.

    The truth is under its pointwise interval at its own peak, wherever that is. But noise
    lifts the estimate wherever it can, so the lower end must hold at once at every place
    that could be the peak: one place for a sharp peak, and everywhere for a flat truth.
    """
    (window,) = Corrected.kernel.windows(sharper_kappas(fit))
    spectrum = resampled.spectrum(window, 1e-2)
    size = max(128, 6 * len(spectrum))
    x = np.arange(size) * (fit.unit.period / size)
    low, high = map(np.asarray, fit.interval(x, level))
    contenders = high >= low.max()

    highest: list[Floats] = []
    step = min(_DRAWS, resampled.batch_size(size))
    for _ in range(0, _DRAWS, step):
        noise = rng.normal(size=(step, len(spectrum) // 2 + 1, 2)) @ [1, 1j]
        waves = spectrum[len(spectrum) // 2 :].real.copy()
        waves[0] = 0  # a density's area is fixed
        curves = np.fft.irfft(noise * waves, size) * size / (2 * np.linalg.norm(waves))
        highest.append(curves[:, contenders].max(axis=1))
    critical = np.quantile(np.concatenate(highest), (1 + level) / 2)
    at_once = max(level, 2 * ndtr(critical) - 1)
    return float(np.max(fit.interval(x, at_once)[0])), float(high.max())
