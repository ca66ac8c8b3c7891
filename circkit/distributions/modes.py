"""The local maxima of a density: found on a grid, then climbed to their tops."""

import itertools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..angles import as_numbers, from_radians, wrap
from ..fourier import grid_axes

if TYPE_CHECKING:
    from .base import Density

#: The most points per axis of a grid, by dimension. Beyond the 3-torus there is no grid.
LARGEST_GRID = {1: 1 << 21, 2: 1024, 3: 96}
_SMALLEST_GRID = {1: 2048, 2: 128, 3: 32}
_NOISE = 1e-12  # of the peak: heights that differ by less are equal
_FLOOR = 1e-10  # of the peak: a lower bump may be rounding error
_NEIGHBOUR = 2 * np.pi / 50  # the spacing of the grid in the 2018 paper's local filter
_LEAST_MASS, _LEAST_ROWS = 0.005, 2  # what makes a peak matter


class Peaks(NamedTuple):
    """The modes of a density and their heights, highest first, in its own unit."""

    modes: np.ndarray
    heights: np.ndarray


def find_peaks(
    density: "Density", min_height: float, min_drop: float, min_mass: Any
) -> Peaks:
    """The work behind `Density.peaks`."""
    if isinstance(min_mass, str) and min_mass == "auto":
        rows = getattr(density, "effective_n", np.inf)
        min_mass = np.clip(_LEAST_ROWS / rows, _LEAST_MASS, 0.1)
    for name, share, whole in [
        ("min_height", min_height, "highest peak"),
        ("min_drop", min_drop, "highest peak"),
        ("min_mass", min_mass, "probability"),
    ]:
        if isinstance(share, str) or as_numbers(share, name).ndim or not 0 <= share < 1:
            raise ValueError(
                f"{name} is a share of the {whole}, at least 0 and below 1; "
                f"got {share!r}. For 0.5%, write 0.005."
            )
    starts, step, tolerance, values = _starting_points(density)
    if not len(starts):
        return Peaks(from_radians(starts, density.units), np.empty(0))

    tops = _climb(density.pdf_radians, starts, step)
    heights = density.pdf_radians(tops)
    highest = heights.max()
    # Rounded, so that peaks of equal height come in a fixed order.
    order = np.argsort(-np.round(heights / highest, 11), kind="stable")
    tops, heights = tops[order], heights[order]

    first = _first_at_each_place(tops, tolerance)
    keep = (first == np.arange(len(tops))) & (heights > max(min_height, _FLOOR) * highest)
    if min_mass:
        # With no grid, a peak's probability is the share of the probes that climb to it.
        masses = np.bincount(first, minlength=len(tops)) / len(tops)
        if values is not None:
            masses[:] = 0
            np.maximum.at(masses, first, _masses(values, starts[order]))
        keep[1:] &= masses[1:] >= min_mass
    if min_drop:
        around = tops[:, np.newaxis] + _NEIGHBOUR * _neighbours(density.dimension)
        beside = density.pdf_radians(around.reshape(-1, density.dimension))
        keep &= heights - beside.reshape(len(tops), -1).max(axis=1) > min_drop * highest

    # A mode on the seam is reported at 0°, never at 359.9999999°.
    seam = np.array([unit.start * unit.scale for unit in density.units])
    tops = np.where(np.abs(wrap(tops - seam)) < 1e-8, seam, tops)
    return Peaks(from_radians(tops[keep], density.units), heights[keep] * density.scale)


def _starting_points(density: "Density") -> tuple[np.ndarray, np.ndarray, np.ndarray, Any]:
    """A point near each mode, a first step, how near tops are one, and the grid if any."""
    d = density.dimension
    if d not in LARGEST_GRID:
        probes = _probes(density, 500)
        anywhere = np.random.default_rng(0).uniform(0, 2 * np.pi, (16, d))
        flat = _is_flat(density.pdf_radians(np.vstack([probes, anywhere])))
        return probes[:0] if flat else probes, np.full(d, 0.01), np.full(d, 1e-5), None

    wanted = (16 if d == 1 else 5) * np.array(density.detail())
    shape = np.clip(wanted, _SMALLEST_GRID[d], LARGEST_GRID[d])
    step = 2 * np.pi / shape
    values = density.pdf_on_axes(grid_axes(shape.tolist()))
    highest_near = _highest_near(values)
    starts = _grid_maxima(values, highest_near) * step
    if d > 1 and (wanted > shape).any():
        # The grid is too coarse, so look for places that stand well above it.
        probes = _probes(density, 5000)
        cells = tuple((np.rint(probes / step).astype(int) % shape).T)
        missed = density.pdf_radians(probes) > 1.05 * highest_near[cells]
        if missed.any():
            return np.vstack([starts, probes[missed]]), step / 64, np.full(d, 1e-5), None
    return starts, step, step / 2, values


def _probes(density: "Density", most: int) -> np.ndarray:
    """Points where the density is high: an estimate's data, or else a fixed sample."""
    data = getattr(density, "data", None)
    if data is None:
        return density.sample_radians(most // 5, np.random.default_rng(0))
    points = np.unique(data.empirical.points[data.empirical.weights > 0], axis=0)
    return points[:: -(-len(points) // most)]


def _is_flat(values: np.ndarray) -> bool:
    return bool(np.ptp(values) <= _FLOOR * values.max())


def _highest_near(values: np.ndarray) -> np.ndarray:
    """The highest value among each grid point and its neighbours."""
    for axis in range(values.ndim):
        beside = np.maximum(np.roll(values, 1, axis), np.roll(values, -1, axis))
        values = np.maximum(values, beside)
    return values


def _neighbours(dimension: int) -> np.ndarray:
    """Steps to the neighbouring grid points; beyond the 3-torus, along one or two axes."""
    if dimension > 3:
        return _stencil(dimension)[1:]
    steps = np.array(list(itertools.product((-1, 0, 1), repeat=dimension)))
    return steps[steps.any(axis=1)]


def _grid_maxima(values: np.ndarray, highest_near: np.ndarray) -> np.ndarray:
    """The position, in grid steps, of each local maximum. A flat top counts once."""
    if _is_flat(values):
        return np.empty((0, values.ndim))
    noise = _NOISE * values.max()
    level = (values >= highest_near - noise) & (values > _FLOOR * values.max())
    index, places, heights = np.flatnonzero(level), np.argwhere(level), values[level]
    around = (places[:, np.newaxis] + _neighbours(values.ndim)).T
    around = np.ravel_multi_index(tuple(around), values.shape, mode="wrap").T
    joined = level.ravel()[around]

    patch = np.arange(len(places))
    if joined.any():
        from scipy.sparse import coo_array, csgraph

        pairs = np.nonzero(joined)[0], np.searchsorted(index, around[joined])
        graph = coo_array((np.ones(len(pairs[0])), pairs), shape=(len(places),) * 2)
        patch = csgraph.connected_components(graph, directed=False)[1]

    # A level patch is a top if it stands above all of its rim; otherwise it is a ledge.
    rim = np.where(joined, -np.inf, values.ravel()[around]).max(axis=1)
    order = np.argsort(patch, kind="stable")
    found = []
    for members in np.split(order, np.flatnonzero(np.diff(patch[order])) + 1):
        best = members[heights[members].argmax()]
        if rim[members].max() < heights[best] - noise / 2:
            top = members[heights[members] >= heights[best] - noise]
            found.append(_middle(places[top], np.array(values.shape)))
    return np.reshape(found, (-1, values.ndim))


def _middle(places: np.ndarray, shape: np.ndarray) -> np.ndarray:
    """The middle of a patch of the grid, or if that lies outside, its nearest point."""
    offsets = (places - places[0] + shape // 2) % shape - shape // 2
    distances = np.abs(offsets - offsets.mean(axis=0)).max(axis=1)
    inside = distances.min() <= 0.5 and len(shape) == 1
    return places[0] + (offsets.mean(axis=0) if inside else offsets[distances.argmin()])


def _masses(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The probability of the peak at each start, above the pass to a higher peak.

    Let a flood recede. Each peak is an island until it joins one with a higher top.
    """
    heights = np.round(np.maximum(values, 0) / values.max(), 9)
    axes, index = range(values.ndim), np.arange(values.size).reshape(values.shape)
    # Each cell leads to its highest neighbour, and so in the end to a top.
    uphill, best = index, heights
    for axis in axes:
        beside = [[np.roll(a, step, axis) for a in (uphill, best)] for step in (1, -1)]
        for cell, height in beside:
            higher = (height > best) | ((height == best) & (cell > uphill))
            uphill, best = np.where(higher, cell, uphill), np.maximum(height, best)
    top, flat = uphill.ravel(), heights.ravel()
    while (top[top] != top).any():
        top = top[top]

    near = np.concatenate([[top, top[np.roll(index, 1, a).ravel()]] for a in axes], axis=1)
    passes = np.ravel([np.minimum(heights, np.roll(heights, 1, a)) for a in axes])
    borders = np.flatnonzero((near[0] != near[1]) & (passes > 0))
    borders = borders[np.argsort(-passes[borders], kind="stable")]
    firsts = np.unique(near[0, borders] * top.size + near[1, borders], return_index=True)[1]
    dry = np.flatnonzero(flat)
    dry = dry[np.argsort(top[dry])]
    tops, splits = np.unique(top[dry], return_index=True)
    slopes = np.split(flat[dry], splits[1:])
    islands = {k: [slope] for k, slope in zip(tops, slopes, strict=True)}
    owner, masses = index.ravel().copy(), np.zeros(top.size)
    for border in borders[np.sort(firsts)]:
        low, high = sorted(owner[near[:, border]], key=lambda k: (flat[k], k))
        if low != high:
            masses[low] = np.maximum(np.concatenate(islands[low]) - passes[border], 0).sum()
            islands[high] += islands.pop(low)
            owner[tops[owner[tops] == low]] = high
    for k, parts in islands.items():
        masses[k] = np.concatenate(parts).sum()
    cells = np.rint(starts * values.shape / (2 * np.pi)).astype(int) % values.shape
    return masses[top[index[tuple(cells.T)]]] / flat.sum()


def _stencil(dimension: int) -> np.ndarray:
    """The origin, and a step either way along each axis and each pair of axes."""
    axes = np.eye(dimension)
    pairs = itertools.combinations(axes, 2)
    half = np.array([*axes, *(a + sign * b for a, b in pairs for sign in (1, -1))])
    return np.vstack([np.zeros(dimension), half, -half])


def _climb(
    pdf: Callable[[np.ndarray], np.ndarray], starts: np.ndarray, step: np.ndarray
) -> np.ndarray:
    """Move each point uphill to a maximum, using only the density's values.

    Each round fits a quadratic to log f on a stencil and jumps to its top. At a corner
    or a jump that fails, and the highest point of the stencil is taken instead.
    """

    def log_pdf(points: np.ndarray) -> np.ndarray:
        values = pdf(wrap(points.reshape(-1, d))).reshape(points.shape[:-1])
        return np.log(np.maximum(values, 1e-300))

    d = starts.shape[1]
    stencil = _stencil(d)
    squares = (stencil[:, :, np.newaxis] * stencil[:, np.newaxis]).reshape(-1, d * d)
    fit_quadratic = np.linalg.pinv(np.hstack([stencil, squares / 2])).T

    points, size, active = starts.copy(), np.ones(len(starts)), np.arange(len(starts))
    for _ in range(200):
        here, steps = points[active], size[active, np.newaxis] * step
        logs = log_pdf(here[:, np.newaxis] + steps[:, np.newaxis] * stencil)
        rises = logs - logs[:, :1]
        slope, curvature = np.split(rises @ fit_quadratic, [d], axis=1)
        bends, directions = np.linalg.eigh(-curvature.reshape(-1, d, d))
        along = np.einsum("kst,ks->kt", directions, slope)
        along[np.abs(along) < 1e-14] = 0.0  # so that a point stays put on level ground
        along = np.clip(along / np.maximum(bends, 1e-14), -4, 4)
        jump = np.einsum("kst,kt->ks", directions, along)

        best = rises.max(axis=1)
        jumped = log_pdf(here + steps * jump) - logs[:, 0] >= best - 1e-13
        move = np.where(jumped[:, np.newaxis], jump, stencil[rises.argmax(axis=1)])
        points[active] += steps * move
        size[active] *= np.clip(np.abs(move).max(axis=1), 1 / 8, 2)
        settled = (np.abs(rises).max(axis=1) < 1e-9) & (np.abs(move).max(axis=1) < 1)
        active = active[~settled & (steps.max(axis=1) > 1e-11)]
        if not len(active):
            break
    return wrap(points)


def _first_at_each_place(points: np.ndarray, tolerance: np.ndarray) -> np.ndarray:
    """For each point, the index of the first that lies at the same place."""
    first = np.arange(len(points))
    for k, point in enumerate(points):
        if first[k] == k:
            first[k:][(np.abs(wrap(points[k:] - point)) <= tolerance).all(axis=1)] = k
    return first
