"""The variance of a local fit: Var Σ l_i y_i = Σ l_i² σ_i², with no model for σ."""

from collections.abc import Sequence

import numpy as np

from ...fourier import Empirical
from ...fourier.batches import Sites
from .pairs import Pairs
from .smoother import Smoother


def noise_samples(pairs: Pairs, variances: np.ndarray) -> list[Empirical]:
    """Each row of `variances` as the engine sums it: times the squared weights."""
    return [Empirical(pairs.points, pairs.weights**2 * row) for row in variances]


def propagate(
    smoother: Smoother, points: np.ndarray, contrast: np.ndarray, noise: Sequence[Empirical]
) -> np.ndarray:
    """Σ_i l_i(x)² v_i for each of the `noise_samples` v, where Σ l_i y_i = contrast·β."""
    totals, sparse = np.empty((len(noise), len(points))), np.arange(len(points))
    if smoother.by_series(len(points), power=2):
        # The sandwich aᵀ (Xᵀ W V W X) a, with a = (XᵀWX)⁻¹ contrast. K² dies away sooner
        # than K does, so its series needs a wider margin.
        sites = Sites(points)
        gram = smoother.gram(sites, smoother.pairs.design)
        factor, trusted = smoother.factor(gram, margin=100)
        bread = np.einsum("tam,tm->am", factor, np.einsum("tbm,b->tm", factor, contrast))
        first, second = smoother.upper
        both = bread[first] * bread[second] * np.where(first == second, 1, 2)[:, np.newaxis]
        squared = smoother.products(2)
        totals = np.array([(both * sites.convolve(v, squared)).sum(axis=0) for v in noise])
        sparse = sparse[~trusted]
    if len(sparse):
        squares = np.maximum(smoother.pairs.weights**2, 1e-300)
        variances = np.array([v.weights / squares for v in noise])
        for fit in smoother.weights(points[sparse]):
            kernel = contrast @ fit.values
            totals[:, sparse[fit.rows]] = variances[:, fit.columns] @ (kernel**2).T
    return totals


class Truth:
    """Known means (columns, n) and variances (n,) of the rows' responses."""

    def __init__(self, pairs: Pairs, means: np.ndarray, variances: np.ndarray) -> None:
        self.noiseless = pairs.with_columns(means)
        self.noise = noise_samples(pairs, variances[np.newaxis])

    def moments(
        self, smoother: Smoother, points: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The exact mean and variance of the fit at each point, and where it is reduced."""
        on_means = Smoother(self.noiseless, smoother.windows, smoother.basis)
        beta, reduced = on_means.coefficients(points)
        constant = np.eye(smoother.basis.size)[0]
        return beta[:, 0], propagate(on_means, points, constant, self.noise)[0], reduced


def covariance_by_group(
    smoother: Smoother, points: np.ndarray, contrast: np.ndarray, residuals: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Σ_g e_g e_gᵀ with e_g = Σ_{i in g} l_i r_i, and the effective number of groups.

    Unlike `propagate`, this holds when the rows of a group depend on each other.
    """
    labels = smoother.pairs.labels
    covariance = np.zeros((len(residuals), len(residuals), len(points)))
    count = np.ones(len(points))
    for fit in smoother.weights(points):
        if not len(fit.columns):
            continue
        order = np.argsort(labels[fit.columns])
        columns, kernel = fit.columns[order], (contrast @ fit.values)[:, order]
        starts = np.flatnonzero(np.diff(labels[columns], prepend=-1))
        errors = np.add.reduceat(kernel * residuals[:, np.newaxis, columns], starts, axis=2)
        covariance[..., fit.rows] = np.einsum("amg,bmg->abm", errors, errors)
        shares = np.add.reduceat(kernel**2, starts, axis=1)
        count[fit.rows] = shares.sum(axis=1) ** 2 / ((shares**2).sum(axis=1) + 1e-300)
    return covariance, count
