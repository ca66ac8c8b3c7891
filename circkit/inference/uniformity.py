"""Is there a direction at all?

Under uniformity each moment c_j is noise about 0, so z_j = |c_j|² / Var c_j is nearly
exponential with mean 1. For independent rows z_j = n |c_j|². Every test here is a
weighted sum of the z_j, over the frequencies that rounding leaves.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ive, kolmogi, kolmogorov, log_ndtr, ndtr, ndtri

from ..angles import UnitLike, as_count, as_numbers, choose
from ..angles.types import Floats, Groups, Resolution, Seed
from ..fourier import resampled
from ..progress import batches
from ..rows import Rows, rows_of
from .pairing import Sample, as_sample
from .result import TestResult

#: The smooth test looks through kernels of these κ, which pass 16 frequencies at most.
KAPPAS = np.array([[1.0], [3.0], [10.0], [30.0]])
#: With more independent draws than this, the z_j are simulated as exponential.
_MANY = 200
_HYPOTHESIS = "all directions are equally likely"
_TAILS = (np.arange(1000) + 0.5) / 1000  # where a formula's quantiles are kept, to plot


def uniformity_test(
    data: Sample,
    method: Literal["smooth", "rayleigh", "watson", "auto"] = "smooth",
    *,
    toward: float | None = None,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    resamples: int = 999,
    rng: Seed = None,
    progress: bool | None = None,
    quiet: bool = False,
) -> TestResult:
    """Test whether angles on the circle are spread evenly.

    Parameters
    ----------
    data : Angles, array_like or an estimate
        The sample. An estimate stands for its data.
    method : {"smooth", "rayleigh", "watson"}
        "smooth" is the distance of a kernel estimate from flat, at the most telling of
        four κs; it finds one peak or several. "rayleigh" is Z = n R̄², the best for one
        peak and blind to opposite ones. "watson" is the modified U².
    toward : float, optional
        A direction that was predicted beforehand, in the data's unit. This makes it the
        V test, of V = R̄ cos(mean − toward).
    unit, weights, counts, groups, resolution, quiet
        As for `kde`.
    resamples, rng, progress
        For the smooth test, whose null distribution is simulated; see `two_sample_test`.

    Returns
    -------
    TestResult

    Examples
    --------
    >>> import circkit as ck
    >>> both_ways = ck.distributions.benchmark("M7").sample(60, rng=1)
    >>> ck.uniformity_test(both_ways, rng=2).pvalue
    0.001
    >>> ck.uniformity_test(both_ways, "rayleigh").pvalue > 0.1
    True
    """
    names = {name: name for name in ("smooth", "rayleigh", "watson")} | {"auto": "smooth"}
    name = choose(method, names, "test of uniformity")
    stated = {"weights": weights, "counts": counts, "groups": groups}
    rows = rows_of(as_sample(data, unit, resolution=resolution, **stated))
    if rows.data.dimension > 1:
        raise ValueError("This tests one angle. Pick one column of these data.")
    n = rows.freedom + 1
    if toward is not None and name == "watson":
        raise ValueError("toward= makes it the V test. Leave out method='watson'.")

    pvalue: float | None = None
    if toward is not None:
        title, (statistic, null, pvalue) = "V test", _v_test(rows, n, toward)
    elif name == "rayleigh":
        title, (statistic, null, pvalue) = "Rayleigh test", _rayleigh(rows, n)
    elif name == "watson":
        title, (statistic, null, pvalue) = "Watson's U² test", _watson(rows, n)
    else:
        resamples, rng = as_count(resamples, "resamples"), np.random.default_rng(rng)
        title, (statistic, null) = "Smooth test", _smooth(rows, resamples, rng, progress)
    rows.announce(quiet or getattr(data, "selection", None) is not None)
    notes = rows.notes()
    return TestResult(title, _HYPOTHESIS, statistic, null, pvalue=pvalue, notes=notes)


def _smooth(
    rows: Rows, resamples: int, rng: np.random.Generator, progress: bool | None
) -> tuple[float, Floats]:
    """T = max over κ of Σ γ_j² (z_j − 1) / √(Σ γ_j⁴), and its values under uniformity."""
    # On four or six points, the frequency m/2 is all that shows two or three peaks.
    coarse = rows.bands[0] in (2, 3) and rows.lattices[0][-1].frequency % 2 == 0
    moments, variances = _moments(rows, 16, also_half=coarse)
    j = np.arange(1, len(moments) + 1)
    filters = (ive(j, KAPPAS) / ive(0, KAPPAS)) ** 2
    filters /= np.linalg.norm(filters, axis=1, keepdims=True)

    def statistic(z: Floats) -> Floats:
        return ((z - 1) @ filters.T).max(axis=-1)

    z = np.abs(moments) ** 2 / variances
    if coarse:  # that moment is real, so its z is χ²: take the exponential of equal tail
        z[-1] = -np.log(2) - log_ndtr(-np.sqrt(z[-1]))
    observed = float(statistic(z))
    if rows.freedom > _MANY:
        return observed, statistic(rng.exponential(size=(resamples, len(j))))

    # Uniform data look the same if each independent draw is turned by any angle.
    if rows.labels is None:
        parts = np.tile(np.repeat(rows.sample.single, rows.counts), (len(j), 1))
    else:
        parts = _by_group(rows, len(j)) * np.sqrt(rows.allowance)
    null, draws = [], parts.shape[1]
    for count in batches(resamples, resampled.batch_size(draws), "smooth test", progress):
        turn = np.exp(2j * np.pi * rng.random((count, draws)))
        wave, turned = np.ones_like(turn), []
        for part in parts:
            wave *= turn
            turned.append(wave @ part)
        null.append(statistic(np.abs(np.transpose(turned)) ** 2 / variances))
    return observed, np.concatenate(null)


def _rayleigh(rows: Rows, n: float) -> tuple[float, Floats, float]:
    (moment,), (variance,) = _moments(rows, 1)
    z, factor = abs(moment) ** 2 / variance, 1.0
    if n < 50:
        factor += (2 * z - z**2) / (4 * n)
        factor -= (24 * z - 132 * z**2 + 76 * z**3 - 9 * z**4) / (288 * n**2)
    return z, -np.log(_TAILS), _corrected(np.exp(-z), factor)


def _v_test(rows: Rows, n: float, toward: float) -> tuple[float, Floats, float]:
    direction = as_numbers(toward, "toward")
    if direction.ndim:
        raise ValueError("toward is one direction, in the data's unit.")
    (moment,), (variance,) = _moments(rows, 1)
    back = np.exp(-1j * direction * rows.data.unit.scale)
    v, error = (moment * back).real, np.sqrt(variance / 2)
    if rows.kind == "order":  # a series may wander more slowly along one line
        along = (_by_group(rows, 1)[0] * back).real
        error = max(error, np.sqrt(rows.allowance * along @ along))
    z = v / error
    series = (3 * z - z**3) / (16 * n)
    series += (15 * z + 305 * z**3 - 125 * z**5 + 9 * z**7) / (4608 * n**2)
    tail, height = ndtr(-z), np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    return v, error * ndtri(_TAILS), _corrected(tail, 1 + height * series / (tail or 1))


def _watson(rows: Rows, n: float) -> tuple[float, Floats, float]:
    """U² = Σ z_j / (2π² j²). A frequency that is left out counts at its mean, 1."""
    moments, variances = _moments(rows, 4096 if rows.labels is None else 32)
    z, j = np.abs(moments) ** 2 / variances, np.arange(1, len(moments) + 1)
    u2 = 1 / 12 + np.sum((z - 1) / j**2) / (2 * np.pi**2)
    modified = max((u2 - 0.1 / n + 0.1 / n**2) * (1 + 0.8 / n), 0.0)
    # In the limit, π U has Kolmogorov's distribution.
    return modified, (kolmogi(_TAILS) / np.pi) ** 2, kolmogorov(np.pi * np.sqrt(modified))


def _corrected(tail: float, factor: float) -> float:
    """A tail with its correction for small n, a series that runs wild far out."""
    return min(tail * np.clip(factor, 0.1, 1.2), 1.0)


def _moments(rows: Rows, most: int, also_half: bool = False) -> tuple[np.ndarray, Floats]:
    """c_1, c_2, ..., as far as rounding leaves them, and their variances if uniform."""
    # On m points, c_m is 1 whatever the truth, and those above m/2 mirror those below.
    order = min([most, *((each.frequency - 1) // 2 for each in rows.lattices[0])])
    order += also_half
    if order < 1:
        raise ValueError(
            "These angles lie on one or two points of a grid, which is too coarse to show "
            "a direction. If they are exact and not rounded, pass resolution=0."
        )
    moments = rows.sample.moments([order]).coefficients[order + 1 :]
    if rows.labels is None:
        return moments, np.full(order, 1 / rows.sample.size)
    variances = (np.abs(_by_group(rows, order)) ** 2).sum(axis=1)
    return moments, rows.allowance * variances + 1e-20


def _by_group(rows: Rows, order: int) -> np.ndarray:
    """Each group's part of each moment, with shape (order, groups)."""
    labels, turn = np.asarray(rows.labels), np.exp(1j * rows.sample.points[:, 0])
    wave, parts = rows.sample.weights + 0j, []
    for _ in range(order):
        wave *= turn
        parts.append(np.bincount(labels, wave.real) + 1j * np.bincount(labels, wave.imag))
    return np.array(parts)
