"""Integrating an estimate, so as to normalise it.

Two grids can agree and both miss the narrow bump on an isolated point. So the first grid
is already fine enough for the narrowest bump that the variance floor allows.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...angles import warn
from ...distributions.numerical import significant_orders
from ...fourier import Series, frequencies, grid_axes
from ...kernels import as_kernel
from .closed_forms import VARIANCE_FLOOR
from .methods import Exact, Surface

_MOST_POINTS = 1 << 21


@dataclass(frozen=True, eq=False)
class Grid:
    """An estimate's values on a regular grid that starts at `origin`."""

    values: np.ndarray
    origin: np.ndarray

    def integral(self, power: int = 1) -> float:
        """∫ f^power."""
        return float(np.mean(self.values**power) * (2 * np.pi) ** self.values.ndim)

    def series(self) -> Series:
        """The Fourier series through the values."""
        shifted = Series.from_grid(self.values)
        pairs = zip(shifted.orders, self.origin, strict=True)
        return shifted.filtered([np.exp(1j * frequencies(j) * x) for j, x in pairs])


@dataclass(frozen=True, eq=False)
class Scatter:
    """An estimate's values at points around the data, each standing for a volume."""

    values: np.ndarray
    points: np.ndarray
    volumes: np.ndarray

    def integral(self, power: int = 1) -> float:
        """∫ f^power."""
        return float(self.volumes @ self.values**power)


def narrowest(surface: Surface) -> np.ndarray:
    """On each axis, the standard deviation of the narrowest bump that is looked for."""
    share = 0.1  # P1 narrows a lone bump a little, and sharpens the gaps between bumps
    if surface.method.narrows:
        share = float(np.clip(surface.smoothing.floor, VARIANCE_FLOOR, share))
    return np.sqrt(share * surface.smoothing.kernel_variance[:, 0])


def tabulate(surface: Surface, rough: bool = False) -> Grid | Scatter:
    """The values from which to integrate; `rough` ones are good enough to choose κ."""
    sample = surface.sums.sample
    if isinstance(surface.method, Exact) and sample.dimension > 1:
        return _sparingly(surface, rough)
    # The step, in bumps' standard deviations; how well a grid of twice that step must
    # agree (the grid itself is far more accurate); and how often the step may be halved.
    if sample.dimension > 1:
        step, agreement, halvings = (2.5, 0.05, 1) if rough else (2.5, 1e-5, 2)
    elif rough or surface.method.degree > 2:
        step, agreement, halvings = 1.0, 1e-3 if rough else 1e-6, 1
    else:
        step, agreement, halvings = 1.0, 1e-8, 4
    if rough and sample.dimension > 2:
        step, halvings = 4.0, 0  # the more axes, the less mass a narrow bump holds
    shape = 2 * np.ceil(np.pi / (step * narrowest(surface))).astype(int) + 8
    if math.prod(shape.tolist()) > _MOST_POINTS or sample.dimension > 3:
        return _scatter(surface, 1 << 13 if rough else 1 << 17, quiet=rough)

    # A grid that turns with the data makes the estimate turn with them exactly.
    means = sample.first_moments()
    origin = np.where(np.abs(means) > 1e-9, np.angle(means), sample.points[0])
    for halving in range(halvings + 1):
        values = _on_grid(surface, shape, origin, rough)
        alternate = values[(slice(None, None, 2),) * values.ndim]
        settled = abs(alternate.mean() - values.mean()) <= agreement * values.mean()
        resolved = rough or halving > 0 or sample.dimension == 1
        shape = 2 * shape
        if (settled and resolved) or math.prod(shape.tolist()) > _MOST_POINTS:
            break
    return Grid(values, origin)


def _on_grid(
    surface: Surface, shape: np.ndarray, origin: np.ndarray, rough: bool
) -> np.ndarray:
    pairs = zip(origin, grid_axes(shape.tolist()), strict=True)
    return surface.on_axes([start + axis for start, axis in pairs], rough)


def _sparingly(surface: Surface, rough: bool) -> Grid | Scatter:
    """Newton's method is dear, so use no finer a grid than its closed form needs."""
    pilot = tabulate(surface.pilot(), rough)
    if isinstance(pilot, Scatter):
        return _scatter(surface, 1 << 10 if rough else 1 << 13, quiet=rough)
    tolerance, margin = (3e-3, 1.4) if rough else (1e-4, 2.0)
    orders = significant_orders(pilot.series(), tolerance * pilot.integral())
    needed = np.ceil(margin * np.array(orders)).astype(int) + 6
    shape = np.minimum(needed, pilot.values.shape)
    return Grid(_on_grid(surface, shape, pilot.origin, rough), pilot.origin)


def _scatter(surface: Surface, count: int, quiet: bool) -> Scatter:
    """Where no grid is fine enough: importance sampling, with evenly spread draws.

    The integral of M_0 times the correction is the correction's mean over draws from
    M_0, which are the data plus offsets from the kernel. The offsets are drawn from a
    wrapped Cauchy, which also reaches the narrow bumps and has a simple inverse.
    """
    sample, smoothing = surface.sums.sample, surface.smoothing
    shares = (np.arange(count) + 0.5) / count
    rows = np.searchsorted(np.cumsum(sample.weights), shares)
    spread = np.tan(np.pi * (_evenly_spread(count, sample.dimension) - 0.5))
    variance = smoothing.kernel_variance
    if surface.method.narrows:  # a bump is as wide as the data that the kernel sees
        local = smoothing.variance(surface.sums.at(sample.points[rows[:: count // 256]]))
        variance = np.clip(local, VARIANCE_FLOOR * variance, variance)
    scale = 0.35 * np.exp(np.log(variance).mean(axis=1) / 2)
    offsets = 2 * np.arctan(scale * spread)
    log_ratio = np.log(np.pi * 2 * scale * (1 + spread**2) / (1 + (scale * spread) ** 2))
    vonmises = as_kernel("vonmises")
    for ratio, kappa, u in zip(log_ratio.T, smoothing.kappas, offsets.T, strict=True):
        ratio += vonmises.log_values(u, kappa)
    log_ratio = log_ratio.sum(axis=1)  # of the kernel over the Cauchy

    matter = log_ratio > log_ratio.max() - 20
    points = (sample.points[rows] + offsets)[matter]
    seen = surface.sums.at(points)
    volumes = np.exp(log_ratio[matter] - seen.log_mass) / count
    scatter = Scatter(np.exp(surface.log_values(seen)), points, volumes)

    terms = volumes * scatter.values / scatter.integral()
    if not quiet and (error := math.sqrt(max(terms @ terms - 1 / count, 0))) > 0.02:
        warn(
            f"The estimate's integral is uncertain by up to {error:.0%} with so many axes "
            "and so narrow a kernel. Use a smaller kappa or fewer axes."
        )
    return scatter


def _evenly_spread(count: int, dimension: int) -> np.ndarray:
    """The multiples of an irrational step, which fill the unit cube evenly."""
    ratio = 2.0
    for _ in range(60):  # the golden ratio, and its relatives x^(d + 1) = x + 1
        ratio = (1 + ratio) ** (1 / (dimension + 1))
    return (0.5 + np.outer(np.arange(count), ratio ** -np.arange(1.0, dimension + 1))) % 1
