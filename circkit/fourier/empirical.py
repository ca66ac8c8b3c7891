"""A weighted sample: its kept moments, and the choice between the two paths."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Literal

import numpy as np

from . import costs, direct, transforms
from .series import Series, grid_points
from .window import Window

#: No series longer than this (64 MB) is built.
MAX_COEFFICIENTS = 1 << 22
#: A series errs by up to 1e-13 of its peak; below this share, logs are summed directly.
TRUSTED_SHARE = 1e-6

Path = Literal["series", "direct"]


class Empirical:
    """Points on the torus, with weights a_i, over which windows are summed.

    Parameters
    ----------
    points : ndarray, shape (n,) or (n, d)
        Angles in radians.
    weights : ndarray, shape (n,), optional
        Used as they are, so they may be a regression's responses. The default is 1/n.
    counts : ndarray, shape (n,), optional
        How many equal observations share each point's weight.

    Examples
    --------
    >>> from circkit.kernels import as_kernel
    >>> sample = Empirical(np.radians([350.0, 10.0]))
    >>> windows = as_kernel("vonmises").windows([10.0])
    >>> round(float(sample.convolve(windows, np.zeros((1, 1)))[0]), 7)
    1.0695397
    """

    def __init__(
        self,
        points: np.ndarray,
        weights: np.ndarray | None = None,
        counts: np.ndarray | None = None,
    ) -> None:
        self.points = points.reshape(len(points), -1)
        self.dimension = self.points.shape[1]
        self._weights, self.counts = weights, counts
        self._kept: Series | None = None

    def __len__(self) -> int:
        return len(self.points)

    @property
    def weights(self) -> np.ndarray:
        """The weight of each point."""
        if self._weights is None:
            return np.broadcast_to(1 / len(self), len(self))
        return self._weights

    @property
    def single(self) -> np.ndarray:
        """The weight of one observation at each point."""
        if self.counts is None:
            return self.weights
        return self.weights / np.maximum(self.counts, 1)

    @cached_property
    def size(self) -> float:
        """The effective sample size (Σa)² / Σa², which is n for equal weights."""
        if self._weights is None:
            return float(len(self))
        return float(self._weights.sum() ** 2 / (self._weights @ self.single))

    @cached_property
    def neighbourhood(self) -> direct.Neighbourhood:
        """The points, arranged for direct sums."""
        return direct.Neighbourhood(self.points, self.weights)

    def moments(self, orders: Sequence[int]) -> Series:
        """c_j = Σ a_i exp(i j·θ_i) up to these orders, kept for the next call."""
        kept = self._kept  # read once, since a slider's callback may run on another thread
        if kept is None or not self._holds(kept, orders):
            wanted = self._with_headroom(kept, orders)
            coefficients = transforms.moments(self.points, self._weights, wanted)
            coefficients.flags.writeable = False
            self._kept = kept = Series(coefficients)
        return kept.resized(orders)

    def first_moments(self) -> np.ndarray:
        """Σ a_i exp(iθ_i) on each axis."""
        if self.dimension == 1:
            return self.moments([1]).coefficients[2:]
        margins = (Empirical(column, self._weights) for column in self.points.T)
        return np.concatenate([margin.first_moments() for margin in margins])

    def series(self, windows: Sequence[Window]) -> Series:
        """Σ a_i w(x - θ_i), as a series in x."""
        moments = self.moments(_orders(windows))
        return moments.filtered([window.spectrum for window in windows])

    def path(self, windows: Sequence[Window], count: int) -> Path:
        """The cheaper way to sum these windows at `count` points."""
        if math.prod(2 * window.terms + 1 for window in windows) > MAX_COEFFICIENTS:
            return "direct"
        orders = _orders(windows)
        series = 5e4 + costs.transform(count, orders)
        if self._kept is None or not self._holds(self._kept, orders):
            series += costs.transform(len(self), orders)
        pairs = count * len(self) * windows[0].reach / np.pi
        term_by_term = costs.PAIR * (pairs * self.dimension + 4 * len(self))
        return "series" if series < term_by_term else "direct"

    def convolve(
        self, windows: Sequence[Window], points: np.ndarray, path: Path | None = None
    ) -> np.ndarray:
        """Σ a_i w(x - θ_i) at each point, to about 1e-13 of its peak."""
        if (path or self.path(windows, len(points))) == "series":
            return self.series(windows).at(points)
        return direct.direct_sum(self.neighbourhood, windows, points)

    def convolve_on_axes(
        self, windows: Sequence[Window], axes: Sequence[np.ndarray]
    ) -> np.ndarray:
        """`convolve` at every combination of the axes' values."""
        shape = [len(axis) for axis in axes]
        if self.dimension == 1:
            return self.convolve(windows, grid_points(axes))
        if self.path(windows, math.prod(shape)) == "series":
            return self.series(windows).on_axes(axes)
        return direct.direct_sum_on_axes(self.neighbourhood, windows, axes)

    def log_convolve(self, windows: Sequence[Window], points: np.ndarray) -> np.ndarray:
        """The log of `convolve`, correct far into the tails."""
        return self._log_sum(windows, points, leave_out=False)

    def log_leave_one_out(self, windows: Sequence[Window]) -> np.ndarray:
        """The log of Σ_{k≠i} a_k w(θ_i - θ_k) for each i. The weights are not rescaled."""
        return self._log_sum(windows, self.points, leave_out=True)

    def _log_sum(
        self, windows: Sequence[Window], points: np.ndarray, leave_out: bool
    ) -> np.ndarray:
        logs, doubtful = np.empty(len(points)), np.arange(len(points))
        if self.path(windows, len(points)) == "series":
            series = self.series(windows)
            sums = series.at(points)
            if leave_out:
                sums -= self.weights * math.prod(w.values(np.zeros(1)) for w in windows)
            floor = TRUSTED_SHARE * series.bound()
            doubtful = np.flatnonzero(sums < floor)
            logs = np.log(np.maximum(sums, floor))
        if len(doubtful):
            exclude = (doubtful, np.arange(len(self))) if leave_out else None
            near = self.neighbourhood
            logs[doubtful] = direct.log_sum(near, windows, points[doubtful], exclude)
        return logs

    @staticmethod
    def _holds(kept: Series, orders: Sequence[int]) -> bool:
        return all(have >= need for have, need in zip(kept.orders, orders, strict=True))

    @staticmethod
    def _with_headroom(kept: Series | None, orders: Sequence[int]) -> Sequence[int]:
        """Orders to compute, so that a growing κ seldom revisits the data."""
        growth = 2 ** (1 / len(orders))  # twice the coefficients
        if kept is not None:
            generous = [
                have if have >= need else max(need, int(growth * have))
                for have, need in zip(kept.orders, orders, strict=True)
            ]
            if math.prod(2 * order + 1 for order in generous) <= MAX_COEFFICIENTS:
                return generous
        if math.prod(2 * order + 1 for order in orders) > 4 * MAX_COEFFICIENTS:
            raise ValueError(
                f"A Fourier series of orders {tuple(orders)} is too long to hold. "
                "Use a smaller kappa, a smoother kernel or fewer axes."
            )
        return orders


def _orders(windows: Sequence[Window]) -> list[int]:
    if any(math.isinf(window.terms) for window in windows):
        raise ValueError(
            "This kernel's Fourier series does not converge quickly enough here. "
            "Use a smooth kernel, such as 'vonmises'."
        )
    return [int(window.terms) for window in windows]
