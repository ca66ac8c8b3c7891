"""Do two samples come from the same distribution?

Pool the rows, with weight +1/n on those of the first sample and -1/m on those of the
second. Both statistics are then a sum over pairs, Σ w_i w_k g(θ_i - θ_k), and a
permutation of the labels changes only the weights.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Angles, UnitLike, as_count, choose
from ..fourier import resampled
from ..fourier.distances import mean_chords, squared_norms
from ..kernels import KernelLike
from ..methods.kernel.estimate import KernelDensity, kde
from ..progress import batches
from ..rows.design import Design
from .pairing import as_sample, designs
from .result import TestResult


def two_sample_test(
    first: Any,
    second: Any,
    method: str = "distance",
    *,
    kappa: ArrayLike | str = "auto",
    kernel: KernelLike = "vonmises",
    unit: UnitLike | None = None,
    groups: tuple[ArrayLike | None, ArrayLike | None] | None = None,
    resamples: int = 999,
    rng: Any = None,
    progress: bool | None = None,
) -> TestResult:
    """Test whether two independent samples, on the circle or the torus, differ.

    The null distribution comes from shuffling the rows between the samples, so the level
    is exact, with ties too. Weighted samples cannot be shuffled; each is bootstrapped
    around its own estimate instead, and the level is approximate.

    Parameters
    ----------
    first, second : Angles, array_like or estimates
        The samples. Of an estimate, only the data are used.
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
    groups : pair of array_like, optional
        A label for each row of each sample, if rows with the same label may depend on
        each other. Whole groups are then resampled. No group spans both samples.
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
    smooths = choose(method, {"distance": True, "energy": False}, "two-sample test")
    resamples, rng = as_count(resamples, "resamples"), np.random.default_rng(rng)
    one, other = designs(as_sample(first, unit), as_sample(second, unit), groups)
    points = np.concatenate([one.sample.points, other.sample.points])
    observed = np.concatenate([one.sample.weights, -other.sample.weights])

    statistic: Callable[[np.ndarray], np.ndarray]
    if smooths:
        pooled = _pooled_fit(points, kappa, kernel)
        windows = pooled.kernel.windows(pooled.kappas)
        spectra = [resampled.spectrum(window, 1e-5) for window in windows]

        def statistic(weights: np.ndarray) -> np.ndarray:
            return squared_norms(points, weights, spectra)

    elif isinstance(kappa, str) and kappa == "auto" and kernel == "vonmises":

        def statistic(weights: np.ndarray) -> np.ndarray:
            # nm/(n + m) · (2 E|X - Y| - E|X - X'| - E|Y - Y'|)
            energy = -mean_chords(points, weights)
            energy[energy < 1e-13] = 0.0  # rounding error must not break ties
            return energy / (weights**2).sum(axis=1)

    else:
        raise ValueError("The energy test does not smooth. Leave out kappa= and kernel=.")

    weighted = any(np.ptp(each.sample.weights) for each in (one, other))
    draw = _bootstrap if weighted else _shuffle
    size = resampled.batch_size(len(points))
    null = [
        statistic(draw(one, other, count, rng))
        for count in batches(resamples, size, "two-sample test", progress)
    ]
    return TestResult(
        f"Two-sample {'distance' if smooths else 'energy'} test",
        "both samples come from the same distribution",
        statistic(observed[np.newaxis])[0],
        np.concatenate(null),
        kappa=pooled.kappa if smooths else None,
    )


def _pooled_fit(points: np.ndarray, kappa: Any, kernel: KernelLike) -> KernelDensity:
    pooled = Angles(points % (2 * np.pi))
    if not isinstance(kappa, str):
        fit = kde(pooled, kappa, kernel=kernel)
        if not fit.kappas.any():
            raise ValueError("At kappa = 0 all estimates are flat. Use a larger kappa.")
        return fit
    # Whatever the doubts about κ, the test keeps its level; so it needs no warning.
    fit = kde(pooled, kappa, kernel=kernel, quiet=True)
    # Pooling blurs what sets the samples apart, so the selector may smooth it away.
    return kde(pooled, np.maximum(fit.kappa, fit.kernel.equivalent(10.0)), kernel=kernel)


def _shuffle(
    one: Design, other: Design, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Signed weights, after dealing the draws out at random between the two samples."""
    split = len(one.shares)
    is_first = np.tile(np.arange(split + len(other.shares)) < split, (count, 1))
    rng.permuted(is_first, axis=1, out=is_first)
    rows = np.hstack([one.by_row(is_first[:, :split]), other.by_row(is_first[:, split:])])
    size = rows.sum(axis=1, keepdims=True)
    return np.where(rows, 1 / size, -1 / (rows.shape[1] - size))


def _bootstrap(
    one: Design, other: Design, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Signed weights that hold the two samples' noise, and none of their difference."""
    noise = [each.bootstrap(count, rng) - each.sample.weights for each in (one, other)]
    return np.hstack([noise[0], -noise[1]])
