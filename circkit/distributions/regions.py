"""Highest-density regions: the smallest sets that hold a given probability.

Such a set is {x : f(x) ≥ t}, with the threshold t as high as the probability allows.
"""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Immutable, as_level, as_numbers, frozen
from ..fourier import grid_axes
from ..plottable import Plottable
from .modes import LARGEST_GRID

if TYPE_CHECKING:
    from .base import Density

_SMALLEST_GRID = {1: 1 << 13, 2: 384, 3: 64}
_DRAWS = 20_000  # where no grid will do; the content is then right to about 0.003
_SLACK = 1 - 1e-10  # so that rounding cannot break up a stretch that lies at the threshold


def thresholds(values: ArrayLike, levels: ArrayLike) -> np.ndarray:
    """The heights of the contours that enclose each probability, from one regular grid.

    Parameters
    ----------
    values : array_like
        A density on an evenly spaced grid over one period, without the repeated edge.
        Negative values count as 0.
    levels : array_like
        Probabilities.

    Examples
    --------
    >>> from circkit.distributions.regions import thresholds
    >>> thresholds([0.1, 0.4, 0.3, 0.2], [0.3, 0.8]).tolist()
    [0.4, 0.2]
    """
    levels = as_numbers(levels, "the levels")
    for level in levels.ravel():
        as_level(level)
    descending = np.sort(np.maximum(values, 0.0), axis=None)[::-1]
    content = np.cumsum(descending)
    return descending[np.searchsorted(content, levels * content[-1])]


class Region(Immutable, Plottable):
    """A highest-density region, as made by `Density.region`.

    Attributes
    ----------
    density : Density
        Whose region it is.
    level : float
        The probability asked for.
    threshold : float
        The density, per unit, on the region's edge.
    probability : float
        What the region holds. It exceeds `level` where the density is flat at the
        threshold: any region of the uniform density is the whole circle.
    share : float
        How much of the circle or the torus it covers, from 0 to 1.

    References
    ----------
    Hyndman (1996), Computing and graphing highest density regions.

    Examples
    --------
    >>> import circkit as ck
    >>> night = ck.kde([23, 0, 1], 20, unit="hours").region(0.5)
    >>> night.arcs.round(1).tolist()
    [[23.2, 0.8]]
    >>> night.contains([0.5, 12]).tolist()
    [True, False]
    """

    def __init__(self, density: "Density", level: float) -> None:
        self.density, self.level = density, as_level(level)
        if density.dimension == 1:
            found = _on_circle(self._values, self.level)
        elif fits_a_grid(density):
            found = _on_grid(self._values, self.level)
        else:
            found = _by_sampling(density, self.level)
        self.threshold = float(found[0] * density.scale)
        self.probability, self.share = float(found[1]), float(found[2])

    def __repr__(self) -> str:
        if self.density.dimension > 1:
            where = f"{100 * self.share:.3g}% of the torus"
        elif len(self.arcs) > 6:
            where = f"{len(self.arcs)} arcs"
        else:
            arcs = ", ".join(f"{start:.4g} to {end:.4g}" for start, end in self.arcs)
            where = f"{arcs} {self.density.unit}"
        return f"Region({100 * self.level:g}%: {where}; density ≥ {self.threshold:.3g})"

    def contains(self, x: ArrayLike) -> Any:
        """Whether each point, in the density's unit, lies in the region."""
        return self.density.pdf(x) >= self.threshold * _SLACK

    @cached_property
    def arcs(self) -> np.ndarray:
        """On the circle, a row (start, end) for each arc, in the density's unit.

        An arc runs towards larger angles, so one that crosses the seam ends at a smaller
        number than it starts at. The whole circle is one arc, a full period long.
        """
        if self.density.dimension > 1:
            raise ValueError("Only a region on the circle has arcs. Use contains(x).")
        unit, threshold = self.density.unit, self.threshold / self.density.scale * _SLACK
        inside = self._values >= threshold
        if inside.all():
            return frozen(np.array([[unit.start, unit.start + unit.period]]))

        # Each end lies in a cell of the grid: split that in 16, again and again.
        cells = np.flatnonzero(inside != np.roll(inside, -1))
        width = 2 * np.pi / len(inside)
        ends = cells * width
        while width > 1e-11:
            width /= 16
            points = ends[:, np.newaxis] + width * np.arange(1, 16)
            above = self.density.pdf_radians(points.reshape(-1, 1)) >= threshold
            unchanged = above.reshape(points.shape) == inside[cells, np.newaxis]
            ends = ends + width * unchanged.cumprod(axis=1).sum(axis=1)
        arcs = unit.from_radians(np.roll(ends, -int(inside[0])).reshape(-1, 2))
        return frozen(arcs[np.argsort(arcs[:, 0])])

    @cached_property
    def _values(self) -> np.ndarray:
        return np.maximum(self.density.pdf_on_axes(fine_axes(self.density)), 0.0)


def fits_a_grid(density: "Density") -> bool:
    """Whether a grid of practical size resolves the density."""
    largest = LARGEST_GRID.get(density.dimension, 0)
    return largest > 0 and 4 * max(density.terms(0.05)) <= largest


def fine_axes(*densities: "Density") -> list[np.ndarray]:
    """A grid on which to integrate these densities, even after cutting them off."""
    d = densities[0].dimension
    wanted = (64 if d == 1 else 12) * np.max([each.detail() for each in densities], axis=0)
    return grid_axes(np.clip(wanted, _SMALLEST_GRID[d], LARGEST_GRID[d]).tolist())


def typical_points(density: "Density") -> np.ndarray:
    """A fixed sample, over which to average where no grid will do."""
    return density.sample_radians(_DRAWS, np.random.default_rng(0))


def _on_grid(values: np.ndarray, level: float) -> tuple[float, float, float]:
    """The threshold, the probability and the share, counting whole cells."""
    threshold = float(thresholds(values, level))
    inside = values >= threshold * _SLACK
    return threshold, values[inside].sum() / values.sum(), inside.mean()


def _on_circle(values: np.ndarray, level: float) -> tuple[float, float, float]:
    """The same, joining the values by straight lines, which is far more accurate."""
    following = np.roll(values, -1)
    low, high = np.minimum(values, following), np.maximum(values, following)

    def above(t: float, low: np.ndarray, high: np.ndarray) -> tuple[float, float]:
        """The area under the lines where they are above t, and the length there."""
        cut = np.clip(t, low, high)
        part = np.divide(high - cut, high - low, out=1.0 * (low >= t), where=high > low)
        return part @ (high + cut) / 2, part.sum()

    # Bisection, setting aside the cells that are known to be inside or outside.
    floor, ceiling, missing = 0.0, values.max() / _SLACK, level * values.sum()
    lows, highs = low, high
    while ceiling - floor > 1e-12 * ceiling:
        middle = (floor + ceiling) / 2
        if above(middle, lows, highs)[0] >= missing:
            floor = middle
        else:
            ceiling = middle
        missing -= (lows + highs)[lows > ceiling].sum() / 2
        undecided = (lows <= ceiling) & (highs >= floor)
        lows, highs = lows[undecided], highs[undecided]
    area, length = above(floor * _SLACK, low, high)
    return floor, area / values.sum(), length / len(values)


def _by_sampling(density: "Density", level: float) -> tuple[float, float, float]:
    """The same, as a quantile of f(X): for narrow peaks and for high dimensions."""
    heights = density.pdf_radians(typical_points(density))
    threshold = float(np.quantile(heights, 1 - level))
    inside = heights[heights >= threshold * _SLACK]
    volume = (1 / inside).sum() / _DRAWS  # E[1/f(X)] over a set is the set's volume
    return threshold, len(inside) / _DRAWS, volume / (2 * np.pi) ** density.dimension
