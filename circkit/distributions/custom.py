"""A density made from a user's own function."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..angles import UnitLike, from_radians, warn
from ..fourier import Series, grid_points
from . import numerical
from .base import Density
from .family import as_axes, describe


class FromFunction(Density):
    """The density proportional to any non-negative function.

    The constant, the moments, the cdf and samples are found numerically: to rounding
    error for a smooth periodic function, and to about 1e-4 for one with jumps.

    Parameters
    ----------
    function : callable
        Takes an array of angles in `unit`, from 0 up to one period, and returns one
        value for each. On the torus the array has shape (m, d).
    dimension, unit : optional
        As for `Uniform`.

    Examples
    --------
    >>> import circkit as ck
    >>> day = ck.distributions.FromFunction(lambda t: t * (24 - t), unit="hours")
    >>> round(day.mean(), 3), round(day.pdf(12), 4)
    (12.0, 0.0625)
    """

    def __init__(
        self,
        function: Callable[[np.ndarray], Any],
        dimension: int | None = None,
        *,
        unit: UnitLike | None = None,
    ) -> None:
        if not callable(function):
            raise TypeError(
                "FromFunction needs a function, such as lambda x: 1 + np.cos(x), not a "
                f"{type(function).__name__}. To estimate a density from data, use ck.kde."
            )
        self.units = as_axes(dimension, unit)
        self.function = function
        self._total, self._moments = self._integrate()

    def __repr__(self) -> str:
        return describe(self, getattr(self.function, "__name__", repr(self.function)))

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return self._heights(points) / self._total

    @cached_property
    def _numerical_series(self) -> Series:
        return Series(self._moments)

    def _integrate(self) -> tuple[float, np.ndarray]:
        """The function's integral, and the moments of the density."""

        def on_axes(axes: Sequence[np.ndarray]) -> np.ndarray:
            return self._heights(grid_points(axes)).reshape([len(axis) for axis in axes])

        series = numerical.converged_series(on_axes, self.dimension)
        total = float(series.coefficients[series.orders].real)
        if total <= 0:
            raise ValueError(
                "The function is 0 wherever it was tried, so it cannot be scaled to a "
                "density. Check its unit=, and that its peaks are not extremely narrow."
            )
        moments = series.coefficients / total
        needed = numerical.significant_orders(Series(moments), 0.01)
        if max(needed) > 0.8 * series.orders[0]:
            warn(
                "The function has detail finer than the grid that integrates it, so the "
                "density may not integrate to 1. Widen its narrowest peaks."
            )
        return total, moments

    def _heights(self, points: np.ndarray) -> np.ndarray:
        x = from_radians(points, self.units)
        try:
            result = self.function(x)
        except (TypeError, ValueError, IndexError) as error:
            raise TypeError(
                f"The function failed on an array of shape {x.shape}: {error}. It must "
                "take all points at once; use np.cos and np.where, or np.vectorize."
            ) from error
        if np.shape(result) not in {(), (len(x),)} or np.iscomplexobj(result):
            raise ValueError(
                f"The function must return one real value for each of {len(x)} points, "
                f"but gave shape {np.shape(result)} of {np.asarray(result).dtype}."
            )
        heights = np.broadcast_to(np.asarray(result, dtype=float), len(x))
        bad = ~np.isfinite(heights)
        if not bad.any():
            bad = heights < -1e-12 * max(1.0, heights.max(initial=0))
        if bad.any():
            raise ValueError(
                f"The function is {heights[bad][0]:g} at {x[bad][0]}, but a density must "
                "be finite and at least 0 everywhere."
            )
        return np.maximum(heights, 0.0)
