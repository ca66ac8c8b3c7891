"""Highest-density regions: the smallest sets that hold a given probability.

Such a set is {x : f(x) ≥ t}, with the threshold t as high as the probability allows.

An estimate is too high at its own data and too low between them, so the probability
that it gives a set is not what new data will. Its t is therefore a quantile of held-out
heights: each row's height under the estimate made without that row's group.
"""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Immutable, as_level, as_numbers, frozen, to_radians
from ..fourier import Empirical, grid_axes, grid_points
from ..plottable import Plottable
from ..rows import rows_of
from .modes import LARGEST_GRID

if TYPE_CHECKING:
    from .base import Density

_SMALLEST_GRID = {1: 1 << 13, 2: 384, 3: 64}
_DRAWS = 20_000  # where no grid will do; the content is then right to about 0.003
_SLACK = 1 - 1e-10  # so that rounding cannot break up a stretch that lies at the threshold
_LEAST_ROWS = 20  # fewer held-out heights say little about their quantiles
_FAINT = np.log(1e-9)  # of the peak: below this only logpdf has correct digits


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


class HeldOut:
    """The log heights of rows under estimates that have not seen them, in rising order."""

    def __init__(self, logs: np.ndarray, sample: Empirical) -> None:
        order = np.argsort(logs)
        self.logs, self.weights = np.maximum(logs[order], -1e300), sample.weights[order]
        self.size = sample.size

    @classmethod
    def of(cls, density: "Density") -> "HeldOut | None":
        """An estimate's held-out heights; None if it has none, or too few."""
        data = getattr(density, "data", None)
        if data is None or data.empirical.size < _LEAST_ROWS:
            return None
        rows = rows_of(data)
        logs = density.held_out_logs(rows.sample, rows.labels)
        return None if logs is None else cls(logs, rows.sample)

    def log_thresholds(self, levels: ArrayLike, own: ArrayLike) -> np.ndarray:
        """The log heights that new rows exceed with these probabilities.

        Beyond the lowest row the data say nothing, so the estimate's `own` take over.
        """
        # A new row is as likely to take any of the n + 1 ranks.
        n, outside = self.size, 1 - np.asarray(levels)
        below = (n * (np.cumsum(self.weights) - self.weights / 2) + 0.5) / (n + 1)
        logs = np.interp(outside, below, self.logs)
        return np.where(outside < below[0], np.minimum(logs, log(own)), logs)

    def is_faint(self, log_threshold: float) -> bool:
        """Whether a threshold lies so far out in the tails that it needs `logpdf`."""
        return bool(-1e200 < log_threshold < self.logs[-1] + _FAINT)


def log(heights: ArrayLike) -> np.ndarray:
    """The log of heights, with those below 0 taken as 0."""
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(heights, 0.0))


class Region(Immutable, Plottable):
    """A highest-density region, as made by `Density.region`.

    Attributes
    ----------
    density : Density
        Whose region it is.
    level : float
        The probability asked for.
    held_out : bool
        Whether that is the probability of new data, judged by held-out heights, and not
        the density's own.
    threshold : float
        The density, per unit, on the region's edge.
    probability : float
        What the region holds. It exceeds `level` where the density is flat at the
        threshold: any region of the uniform density is the whole circle.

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

    def __init__(self, density: "Density", level: float, held_out: bool = False) -> None:
        self.density, self.level = density, as_level(level)
        if density.dimension == 1:
            threshold, probability = _on_circle(self._values, self.level)
        else:
            threshold, probability = _on_torus(self, self.level)
        edge, heights = float(log(threshold)), None
        if held_out:
            heights = density.held_out_heights
        if heights is not None:
            edge = float(heights.log_thresholds(self.level, threshold))
            inside = heights.weights[heights.logs >= edge + np.log(_SLACK)].sum()
            flat = inside > self.level + 2 * heights.weights.max()
            threshold, probability = np.exp(edge), inside if flat else self.level
        self.held_out, self.probability = heights is not None, float(probability)
        self.threshold = float(threshold * density.scale)
        self._edge = edge + np.log(_SLACK) if edge > -1e200 else -np.inf
        self._faint = heights is not None and heights.is_faint(edge)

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
        points, shape = to_radians(x, self.density.units)
        inside = self._holds(points)
        return inside.reshape(shape) if shape else inside.item()

    @cached_property
    def share(self) -> float:
        """How much of the circle or the torus it covers, from 0 to 1."""
        density = self.density
        if density.dimension == 1:
            lengths = np.diff(self.arcs) / density.unit.period
            return float(np.where(lengths < 0, lengths + 1, lengths).sum())
        if fits_a_grid(density):
            return float(self._inside.mean())
        # Draws from f find the narrow peaks, and even draws the wide tails.
        typical = typical_points(density)
        even = np.random.default_rng(1).uniform(0, 2 * np.pi, typical.shape)
        points = np.vstack([typical, even])
        relative = density.pdf_radians(points) * (2 * np.pi) ** density.dimension
        return float(np.sum(self._holds(points) / (1 + relative)) / _DRAWS)

    @cached_property
    def arcs(self) -> np.ndarray:
        """On the circle, a row (start, end) for each arc, in the density's unit.

        An arc runs towards larger angles, so one that crosses the seam ends at a smaller
        number than it starts at. The whole circle is one arc, a full period long.
        """
        if self.density.dimension > 1:
            raise ValueError("Only a region on the circle has arcs. Use contains(x).")
        unit, inside = self.density.unit, self._inside
        if inside.all():
            return frozen(np.array([[unit.start, unit.start + unit.period]]))

        # Each end lies in a cell of the grid: split that in 16, again and again.
        cells = np.flatnonzero(inside != np.roll(inside, -1))
        width = 2 * np.pi / len(inside)
        ends = cells * width
        while width > 1e-11:
            width /= 16
            points = ends[:, np.newaxis] + width * np.arange(1, 16)
            above = self._holds(points.reshape(-1, 1))
            unchanged = above.reshape(points.shape) == inside[cells, np.newaxis]
            ends = ends + width * unchanged.cumprod(axis=1).sum(axis=1)
        arcs = unit.from_radians(np.roll(ends, -int(inside[0])).reshape(-1, 2))
        return frozen(arcs[np.argsort(arcs[:, 0])])

    def _holds(self, points: np.ndarray) -> np.ndarray:
        if self._faint:
            return self.density.logpdf_radians(points) >= self._edge
        return log(self.density.pdf_radians(points)) >= self._edge

    @cached_property
    def _inside(self) -> np.ndarray:
        if self._faint:
            return self._holds(grid_points(fine_axes(self.density)))
        return log(self._values) >= self._edge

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


def _on_torus(region: Region, level: float) -> tuple[float, float]:
    """The threshold and the probability: from whole cells, or else from a sample."""
    density = region.density
    if fits_a_grid(density):
        heights = weights = region._values
        threshold = float(thresholds(heights, level))
    else:
        heights, weights = density.pdf_radians(typical_points(density)), np.ones(_DRAWS)
        threshold = float(np.quantile(heights, 1 - level))
    return threshold, weights[heights >= threshold * _SLACK].sum() / weights.sum()


def _on_circle(values: np.ndarray, level: float) -> tuple[float, float]:
    """The same, joining the values by straight lines, which is far more accurate."""
    following = np.roll(values, -1)
    low, high = np.minimum(values, following), np.maximum(values, following)

    def above(t: float, low: np.ndarray, high: np.ndarray) -> float:
        """The area under the lines where they are above t."""
        cut = np.clip(t, low, high)
        part = np.divide(high - cut, high - low, out=1.0 * (low >= t), where=high > low)
        return part @ (high + cut) / 2

    # Bisection, setting aside the cells that are known to be inside or outside.
    floor, ceiling, missing = 0.0, values.max() / _SLACK, level * values.sum()
    lows, highs = low, high
    while ceiling - floor > 1e-12 * ceiling:
        middle = (floor + ceiling) / 2
        if above(middle, lows, highs) >= missing:
            floor = middle
        else:
            ceiling = middle
        missing -= (lows + highs)[lows > ceiling].sum() / 2
        undecided = (lows <= ceiling) & (highs >= floor)
        lows, highs = lows[undecided], highs[undecided]
    return floor, above(floor * _SLACK, low, high) / values.sum()
