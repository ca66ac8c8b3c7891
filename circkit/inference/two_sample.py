"""Do two samples come from the same distribution?

Pool the rows, with weight +1/n on those of the first sample and -1/m on those of the
second. Both statistics are then a sum over pairs, Σ w_i w_k g(θ_i - θ_k), and a
permutation of the labels changes only the weights.
"""

from typing import Any

import numpy as np

from ..angles import UnitLike, as_count, choose
from ..angles.types import KappaLike, Resolution, Seed
from ..fourier import resampled
from ..fourier.resampled import mean_chords, squared_norms
from ..kernels import KernelLike
from ..progress import batches
from ..rows import under_null
from .pairing import Columns, GroupColumns, Sample, compared, pooled_fit
from .result import TestResult


def two_sample_test(
    first: Sample,
    second: Sample,
    method: str = "distance",
    *,
    kappa: KappaLike = "auto",
    kernel: KernelLike = "vonmises",
    unit: UnitLike | None = None,
    weights: Columns = None,
    counts: Columns = None,
    groups: GroupColumns = None,
    resolution: Resolution = None,
    resamples: int = 999,
    rng: Seed = None,
    progress: bool | None = None,
    quiet: bool = False,
) -> TestResult:
    """Test whether two independent samples, on the circle or the torus, differ.

    The null distribution comes from shuffling the rows between the samples, so the level
    is exact, with ties too. Samples that are weighted, or whose rows depend on each
    other, are bootstrapped instead, and the level is approximate.

    Parameters
    ----------
    first, second : Angles, array_like or estimates
        The samples. An estimate stands for its data, with their groups and counts.
    method : {"distance", "energy"}
        "distance" is ∫ (f̂ - ĝ)² in radians, for kernel estimates with a common κ. It is
        the better at finding narrow differences. "energy" compares the mean chord
        between the samples with those within them. It needs no κ, and is the better at
        finding a shift.
    kappa : float, one per axis, or str
        For "distance". A selector is applied to the pooled rows, which a shuffle leaves
        as they are; its choice is raised to at least 10.
    kernel : str or Kernel
        For "distance".
    unit : str or Unit, optional
        The unit of plain numbers; radians if not given.
    weights, counts, groups : pair of array_like, optional
        As for `Angles`, with a column or None for each sample. No group spans both.
        ``groups=False`` declares all rows independent.
    resolution, quiet
        As for `kde`.
    resamples : int
        The number of shuffles. The p-value cannot fall below 1 / (resamples + 1).
    rng : int or numpy.random.Generator, optional
        The seed.
    progress : bool, optional
        Whether to show a progress bar. By default one appears after two seconds.

    Returns
    -------
    TestResult

    References
    ----------
    Di Marzio, Panzera and Taylor (2011), Kernel density estimation on the torus, section 7.
    Székely and Rizzo (2004), Testing for equal distributions in high dimension.

    Examples
    --------
    >>> import circkit as ck
    >>> early = ck.VonMises(6, 2, unit="hours").sample(60, rng=1)
    >>> late = ck.VonMises(10, 2, unit="hours").sample(60, rng=2)
    >>> ck.two_sample_test(early, late, unit="hours", rng=3).pvalue < 0.01
    True
    """
    names = {"auto": True, "distance": True, "energy": False}
    smooths = choose(method, names, "two-sample test")
    if not smooths and not (
        isinstance(kappa, str) and (kappa, kernel) == ("auto", "vonmises")
    ):
        raise ValueError("The energy test does not smooth. Leave out kappa= and kernel=.")
    resamples, rng = as_count(resamples, "resamples"), np.random.default_rng(rng)
    stated: Any = {"weights": weights, "counts": counts, "groups": groups}
    rows, notes = compared([first, second], unit, quiet, resolution=resolution, **stated)
    one, other = (each.sample for each in rows)
    points = np.concatenate([one.points, other.points])
    if smooths:
        pooled = pooled_fit(rows, kappa, kernel)
        spectra = [
            resampled.spectrum(w, 1e-5) for w in pooled.kernel.windows(pooled.kappas)
        ]

    def statistic(signed: np.ndarray) -> np.ndarray:
        if smooths:
            return squared_norms(points, signed, spectra)
        # nm/(n + m) · (2 E|X - Y| - E|X - X'| - E|Y - Y'|)
        energy = -mean_chords(points, signed)
        energy[energy < 1e-13] = 0.0  # rounding error must not break ties
        return energy / (1 / one.size + 1 / other.size)

    size = resampled.batch_size(len(points))
    null = [
        statistic(np.subtract(*under_null(rows, count, rng)))
        for count in batches(resamples, size, "two-sample test", progress)
    ]
    return TestResult(
        f"Two-sample {'distance' if smooths else 'energy'} test",
        "both samples come from the same distribution",
        statistic(np.r_[one.weights, -other.weights][np.newaxis])[0],
        np.concatenate(null),
        kappa=pooled.kappa if smooths else None,
        notes=notes,
    )
