"""The variance of a local fit: Var Σ l_i y_i = Σ l_i² σ_i², with no model for σ."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...fourier import Empirical, transforms, wrap
from ...fourier.batches import Sites
from .pairs import Pairs
from .smoother import Smoother

_CHUNK = 2048  # rows at a time
_MANY = 2000  # groups
#: A hole in the data is no accident if it should have held this many rows.
_MISSED = 6.0
#: This share of the predictor's span from any row, nothing is known.
_DEEP = 0.06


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
        bread, trusted = _bread(smoother, sites, contrast)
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


def _bread(
    smoother: Smoother, sites: Sites, contrast: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """(XᵀWX)⁻¹ contrast at each site, and where the series can be trusted for it."""
    factor, trusted = smoother.factor(smoother.gram(sites, smoother.pairs.design), 100)
    return np.einsum(
        "tam,tm->am", factor, np.einsum("tbm,b->tm", factor, contrast)
    ), trusted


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
    pairs, sparse = smoother.pairs, np.arange(len(points))
    covariance = np.zeros((len(residuals), len(residuals), len(points)))
    squares = np.zeros((2, len(points)))  # Σ s and Σ s², for each group's share s

    def tally(rows: np.ndarray, masses: np.ndarray) -> None:
        shares = masses * masses
        squares[:, rows] += shares.sum(axis=1), (shares * shares).sum(axis=1)

    if points.shape[1] == 1 and len(points) > 20 and smoother.by_series(len(points), 2):
        # Each e_g is a short series in x, whose coefficients are the group's moments.
        bread, trusted = _bread(smoother, Sites(points), contrast)
        (spectra,), rows, sparse = smoother.term_spectra, sparse[trusted], sparse[~trusted]
        order = spectra.shape[1] // 2
        waves = transforms.waves(-points[rows, 0], order)[:, order:] / np.pi
        waves[:, 0] /= 2
        fit, mass = (
            np.ascontiguousarray((each * waves).conj()).view(float)
            for each in (bread[:, rows].T @ spectra[:, order:], spectra[0, order:])
        )
        is_many = pairs.independent > _MANY
        summed = [*residuals] if is_many else [*residuals, np.ones(len(pairs))]
        scatter = np.zeros((len(residuals),) * 2 + (fit.shape[1],) * 2)
        for moments in _moments_by_group(pairs, summed, order):
            own = moments[: len(residuals)]
            scatter += own.swapaxes(1, 2)[:, np.newaxis] @ own
            if not is_many:
                tally(rows, mass @ moments[-1].T)
        covariance[..., rows] = ((fit @ scatter) * fit).sum(axis=-1)
        if is_many:  # each is then a small part, and they are as dense as the rows
            size = smoother.effective_size(points[rows])
            squares[:, rows] = size * (pairs.independent / len(pairs))
    for block in smoother.weights(points[sparse]):
        if len(block.columns):
            by_group = np.argsort(pairs.labels[block.columns])
            columns, kernel = (
                block.columns[by_group],
                (contrast @ block.values)[:, by_group],
            )
            starts = np.flatnonzero(np.diff(pairs.labels[columns], prepend=-1))
            terms = kernel * residuals[:, np.newaxis, columns]
            masses = np.add.reduceat(np.abs(kernel), starts, axis=1)
            errors = np.add.reduceat(terms, starts, axis=2)
            covariance[..., sparse[block.rows]] = np.einsum("amg,bmg->abm", errors, errors)
            tally(sparse[block.rows], masses)
    return covariance, squares[0] ** 2 / (squares[1] + 1e-300)


def _moments_by_group(
    pairs: Pairs, columns: list[np.ndarray], order: int
) -> Iterator[np.ndarray]:
    """Σ_{i in g} a_i y_i exp(ijθ_i), as reals: (columns, some groups, 2 order + 2)."""
    from scipy.sparse import csr_array

    sizes = np.bincount(pairs.labels)
    ends, large = np.cumsum(sizes), sizes > _CHUNK / 4
    cuts = ends[:-1][(np.diff(ends // _CHUNK) > 0) | large[1:] | large[:-1]]
    for rows in np.split(np.argsort(pairs.labels, kind="stable"), cuts):
        points, weighted = (
            pairs.points[rows],
            [pairs.weights[rows] * y[rows] for y in columns],
        )
        starts = np.flatnonzero(np.diff(pairs.labels[rows], prepend=-1, append=-1))
        if len(starts) == 2:
            series = [Empirical(points, each).moments([order]) for each in weighted]
            yield np.array([[each.coefficients[order:]] for each in series]).view(float)
        elif len(rows):
            steps = np.repeat(np.exp(1j * points), order + 1, axis=1)
            steps[:, 0] = 1
            waves, places = np.cumprod(steps, axis=1).view(float), np.arange(len(rows))
            yield np.array([csr_array((each, places, starts)) @ waves for each in weighted])


def emptiness(smoother: Smoother, points: np.ndarray) -> np.ndarray:
    """From 0 among the data to 1 deep in a gap.

    A gap is a hole wider than the design's own steps, and than chance would leave.
    """
    from scipy.spatial import KDTree

    pairs, widths = smoother.pairs, np.minimum(smoother.widths, 0.5)
    data, turn = pairs.points[pairs.weights > 0], 2 * np.pi / widths
    tree = KDTree(data / widths % turn % turn, 64, False, boxsize=turn, balanced_tree=False)
    nearest = data[tree.query(points / widths % turn % turn)[1]]
    beyond = (np.abs(wrap(points - nearest)) - pairs.steps / 2).clip(0)
    hole = np.linalg.norm(beyond / widths, axis=1)
    crowd = smoother.effective_size(nearest) * np.prod(widths / smoother.widths) + 1e-9
    by_chance = (_MISSED / crowd) ** (1 / len(widths))
    # Across a narrow hole a curve can do little, unless the kernel is narrower still.
    pace = min(np.max(widths / (_DEEP * pairs.spans + 1e-9)), 1)
    return np.maximum(pace * (hole - by_chance), hole - 2).clip(0, 1) ** 2
