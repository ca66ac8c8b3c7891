"""A test of whether a response depends on an angle at all."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Unit, as_count, as_numbers
from ..angles.types import Data, Groups, KappaLike, Resolution, Seed
from ..fourier import Empirical, resampled
from ..fourier.resampled import squared_norms
from ..kernels import VonMisesKernel
from ..methods.cylinder.linear import MixedUnits
from ..methods.regression.arguments import as_pairs
from ..methods.regression.pairs import Pairs
from ..progress import batches
from .result import TestResult

_RUNGS = 5


def no_effect_test(
    x: Data,
    y: Data,
    kappa: KappaLike | None = "auto",
    *,
    predictor: str = "circular",
    unit: MixedUnits | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    resamples: int = 999,
    rng: Seed = None,
    progress: bool | None = None,
    quiet: bool = False,
) -> TestResult:
    """Test whether the mean of `y` is the same at every `x`.

    With e = y - ȳ, the size ∫ (Σ_i K_κ(x - θ_i) e_i)² dx of the smoothed errors is large
    when neighbours err alike. It is compared with its values after the signs of the e_i
    are flipped at random (a wild bootstrap), so the variance of y may change with x.

    Parameters
    ----------
    x, y, predictor
        As for `local_regression`. For a circular response the mean is that of its unit
        vector, so a change in its concentration counts as an effect too. A linear
        predictor enters by its ranks, spread over half a turn.
    kappa : float, sequence of float, or "auto"
        The concentrations to try, each shared by all axes. The statistic is the largest
        standardised size, in the data and in every resample alike. By default five span
        broad to narrow effects. Do not pass a κ that was chosen from the same y: the test
        would reject too often.
    unit, weights, counts, groups, resolution, quiet
        As for `local_regression`. Rows that go together have their signs flipped together.
    resamples, rng, progress
        As for `two_sample_test`.

    Returns
    -------
    TestResult
        Its ``kappa`` is the one at which the effect stands out most.

    Examples
    --------
    >>> import circkit as ck
    >>> rng = np.random.default_rng(1)
    >>> hour = rng.uniform(0, 24, 100)
    >>> load = np.sin(hour * np.pi / 12) + rng.normal(size=100)
    >>> ck.no_effect_test(hour, load, unit="hours", rng=rng).pvalue
    0.001
    """
    stated: Any = {"weights": weights, "counts": counts, "groups": groups}
    pairs = as_pairs(x, y, unit=unit, resolution=resolution, predictor=predictor, **stated)
    resamples, rng = as_count(resamples, "resamples"), np.random.default_rng(rng)
    if pairs.independent < 5:
        raise ValueError("The test needs at least 5 independent rows, or 5 groups.")
    points = _points(pairs)
    automatic = kappa is None or (isinstance(kappa, str) and kappa == "auto")
    kappas = _ladder(points, pairs.weights) if automatic else _checked(kappa)
    pairs.rows.announce(quiet)
    spectra = [resampled.spectrum(VonMisesKernel().window(k), 1e-5) for k in kappas]

    def sizes(errors: np.ndarray) -> np.ndarray:
        """From errors of shape (sets, columns, n) to sizes of shape (sets, kappas)."""
        rows = (errors * pairs.weights).reshape(-1, len(pairs))
        norms = [squared_norms(points, rows, [each] * points.shape[1]) for each in spectra]
        return np.reshape(norms, (len(kappas), *errors.shape[:2])).sum(axis=2).T

    errors = _centred(pairs, pairs.columns)
    sums, batch = [sizes(errors[np.newaxis])], resampled.batch_size(errors.size)
    for count in batches(resamples, batch, "test of no effect", progress):
        signs = np.where(rng.random((count, 1, pairs.labels.max() + 1)) < 0.5, -1.0, 1.0)
        sums.append(sizes(_centred(pairs, errors * signs[..., pairs.labels])))
    # The data are standardised as one of the resamples, so that they are treated alike.
    table = np.concatenate(sums)
    spread = table.std(axis=0)
    scores = (table - table.mean(axis=0)) / np.where(spread > 1e-25, spread, np.inf)
    largest = scores.max(axis=1)
    what = "mean direction and concentration of y are" if pairs.circular else "mean of y is"
    return TestResult(
        "Test of no effect",
        f"the {what} the same at every x",
        largest[0],
        largest[1:],
        kappa=float(kappas[scores[0].argmax()]),
        notes=pairs.rows.notes(),
    )


def _centred(pairs: Pairs, columns: np.ndarray) -> np.ndarray:
    return columns - (columns @ pairs.weights)[..., np.newaxis]


def _checked(kappa: Any) -> np.ndarray:
    if isinstance(kappa, str):
        raise TypeError("A selector would spoil the test's level. Leave kappa out.")
    kappas = VonMisesKernel().check(as_numbers(kappa, "kappa")).ravel()
    if not len(kappas) or kappas.min() == 0:
        raise ValueError("kappa must be above 0: a flat kernel cannot see any effect.")
    return kappas


def _ladder(points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """From a kernel as wide as the predictor's spread to one that holds a few rows."""
    design = Empirical(points, weights)
    variance = 2 * (1 - np.abs(design.first_moments()).min())  # roughly, if concentrated
    span = np.clip(0.5 * (design.size / 5) ** (2 / design.dimension), 16, 1000)
    return np.geomspace(1, span, _RUNGS) / max(variance, 1e-3)


def _points(pairs: Pairs) -> np.ndarray:
    """The predictor as angles. A linear one is spread over half a turn by its ranks."""
    points = pairs.points.copy()
    for column, axis in zip(points.T, pairs.axes, strict=True):
        if not isinstance(axis, Unit):
            column[:] = np.searchsorted(np.sort(column), column) * (np.pi / len(pairs))
    return points
