"""Do several samples come from the same distribution?"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import UnitLike, as_count
from ..angles.types import Floats, Groups, KappaLike, Resolution, Seed
from ..fourier import resampled
from ..fourier.resampled import squared_norms
from ..progress import batches
from ..rows import under_null
from .pairing import Columns, GroupColumns, Sample, compared, pooled_fit
from .result import TestResult


def k_sample_test(
    samples: Sequence[Sample] | Mapping[Any, Sample],
    *,
    kappa: KappaLike = "auto",
    unit: UnitLike | None = None,
    weights: Columns | Mapping[Any, ArrayLike] = None,
    counts: Columns | Mapping[Any, ArrayLike] = None,
    groups: GroupColumns | Mapping[Any, Groups] = None,
    resolution: Resolution = None,
    resamples: int = 999,
    rng: Seed = None,
    progress: bool | None = None,
    quiet: bool = False,
) -> TestResult:
    """Test whether any of several independent samples differs from the rest.

    The statistic is Σ n_g ∫ (f̂_g − f̂)², with f̂ the pooled estimate and n_g each sample's
    effective size. For two samples this is the distance test of `two_sample_test`, whose
    null distribution and other parameters it shares.

    Parameters
    ----------
    samples : list or dict
        Two or more samples, or estimates made from them, on one circle or torus.
    weights, counts, groups : list or dict, optional
        A column for each sample, in the samples' order or under their names.

    Returns
    -------
    TestResult

    Examples
    --------
    >>> import circkit as ck
    >>> hours = [ck.VonMises(mu, 2, unit="hours").sample(40, rng=mu) for mu in (5, 6, 11)]
    >>> ck.k_sample_test(hours, unit="hours", rng=1).pvalue < 0.01
    True
    """
    listed = list(samples.values()) if isinstance(samples, Mapping) else samples
    if not isinstance(listed, list | tuple) or len(listed) < 2 or np.isscalar(listed[0]):
        raise ValueError(
            "Give a list or a dict of at least two samples. From a table: "
            "{name: rows.direction for name, rows in table.groupby('site')}."
        )
    resamples, rng = as_count(resamples, "resamples"), np.random.default_rng(rng)
    stated: dict[str, Any] = {"weights": weights, "counts": counts, "groups": groups}
    names = list(samples) if isinstance(samples, Mapping) else []
    for keyword, given in stated.items():
        if isinstance(given, Mapping) and set(given) == set(names):
            stated[keyword] = [given[name] for name in names]
    rows, notes = compared(
        listed, unit, quiet, names=names, resolution=resolution, **stated
    )
    points = np.concatenate([each.sample.points for each in rows])
    sizes = np.array([each.effective_n for each in rows])
    pooled = pooled_fit(rows, kappa, "vonmises")
    spectra = [resampled.spectrum(w, 1e-5) for w in pooled.kernel.windows(pooled.kappas)]

    def statistic(shares: Floats) -> Floats:
        """From weights on the pooled rows, with shape (samples, resamples, rows)."""
        apart = shares - np.tensordot(sizes / sizes.sum(), shares, 1)
        squares = squared_norms(points, apart.reshape(-1, len(points)), spectra)
        return sizes @ squares.reshape(len(rows), -1)

    size = resampled.batch_size(len(rows) * len(points))
    null = [
        statistic(under_null(rows, count, rng))
        for count in batches(resamples, size, "k-sample test", progress)
    ]
    owners = np.repeat(np.arange(len(rows)), [len(each.sample) for each in rows])
    observed = np.concatenate([each.sample.weights for each in rows])
    observed = observed * (owners == np.arange(len(rows))[:, np.newaxis])
    return TestResult(
        f"Distance test for {len(rows)} samples",
        "all the samples come from the same distribution",
        statistic(observed[:, np.newaxis])[0],
        np.concatenate(null),
        kappa=pooled.kappa,
        notes=notes,
    )
