"""Simultaneous bands: wide enough to hold the whole of the true density at once."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...fourier import grid_axes, grid_points, resampled
from ...progress import batches
from ...rows import Rows, as_resamples
from .intervals import Bounds, Corrected, mean_and_variance

if TYPE_CHECKING:
    from .estimate import KernelDensity

#: The most points in a grid that each resample has to fill.
LARGEST_GRID = 1 << 21


def simultaneous(
    fit: "KernelDensity",
    points: np.ndarray,
    level: float,
    orders: Sequence[int],
    rows: Rows,
    resamples: int,
    rng: Any,
    progress: bool | None,
) -> Bounds:
    """The work behind `KernelDensity.band`, in radians.

    A resample stands to the sample as the sample does to the truth. So the band is as
    many standard errors wide as the resamples' worst errors, wherever those fall.
    """
    resamples, rng = as_resamples(resamples, level), np.random.default_rng(rng)
    corrected, sample = Corrected(fit, orders, rows), rows.sample
    spectra = [resampled.spectrum(window, 1e-3) for window in corrected.windows]
    shape = grid_for(spectra, 3 if fit.dimension == 1 else 1)
    grid = grid_points(grid_axes(shape))
    variance = mean_and_variance(rows, corrected.windows, grid)[1]
    standard_error = np.sqrt(variance + corrected.least_variance).reshape(shape)

    worst = []
    size = resampled.batch_size(len(sample), len(grid))
    for count in batches(resamples, size, "bootstrap band", progress):
        changes = rows.bootstrap(count, rng) - sample.weights
        errors = resampled.on_grid(
            resampled.filtered(sample.points, changes, spectra), shape
        )
        worst.append(np.abs(errors / standard_error).reshape(count, -1).max(axis=1))
    normal = float(np.quantile(np.concatenate(worst), level))
    # Where one observation outweighs the variance, the resamples hardly vary.
    return corrected.bounds(points, max(rows.student(normal), rows.critical(level)))


def grid_for(spectra: Sequence[np.ndarray], fineness: float) -> list[int]:
    """The shape of a grid with `fineness` points for each coefficient of a series."""
    from scipy.fft import next_fast_len

    shape = [next_fast_len(int(fineness * len(each)), real=True) for each in spectra]
    if math.prod(shape) > LARGEST_GRID:
        raise ValueError(
            f"Each resample would need a grid of {' × '.join(map(str, shape))} points, "
            "which is too many. Use a smaller kappa or fewer axes."
        )
    return shape
