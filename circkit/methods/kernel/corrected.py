"""A true density, made from an estimate that dips below zero."""

import math
from collections.abc import Sequence

import numpy as np

from ...angles import choose
from ...distributions import numerical
from ...distributions.base import Density
from ...fourier import grid_axes

_ROUNDING = 1e-13  # a dip below this share of the peak is rounding error


class CorrectedDensity(Density):
    """max(f̂ - shift, 0) / mass, as made by `KernelDensity.corrected`.

    Attributes
    ----------
    original : Density
        The signed estimate f̂.
    shift, mass : float
        One of them makes the integral 1, to about 1e-7 on the circle and 1e-5 on the
        2-torus. The shift is per radian.

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.kde([0.0], 1, kernel="dirichlet")
    >>> round(fit.pdf(np.pi), 4), fit.corrected().pdf(np.pi)
    (-0.1592, 0.0)
    """

    def __init__(self, original: Density, method: str = "shift") -> None:
        shifts = choose(method, {"shift": True, "rescale": False}, "correction")
        self.original, self.units = original, original.units
        self.method = "shift" if shifts else "rescale"
        heights, cell = _on_fine_grid(original)
        self.shift = _level(heights) if shifts else 0.0
        self.mass = 1.0 if shifts else 1 + _below_zero(heights) * cell

    def __repr__(self) -> str:
        return f"{self.original!r}.corrected({self.method!r})"

    def _cut(self, values: np.ndarray) -> np.ndarray:
        return np.maximum(values - self.shift, 0.0) / self.mass

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return self._cut(self.original.pdf_radians(points))

    def pdf_on_axes(self, axes: Sequence[np.ndarray]) -> np.ndarray:
        return self._cut(self.original.pdf_on_axes(axes))

    def detail(self) -> tuple[int, ...]:
        return self.original.detail()

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return numerical.sample(self.pdf_radians, [2 * j for j in self.detail()], n, rng)


def negative_mass(density: Density) -> float:
    """∫ max(-f, 0)."""
    heights, cell = _on_fine_grid(density)
    return _below_zero(heights) * cell


def _below_zero(heights: np.ndarray) -> float:
    return abs(float(heights[heights < -_ROUNDING * heights.max()].sum()))


def _level(heights: np.ndarray) -> float:
    """The c with ∫ min(f, c) = 0: lowering f by c takes away what the cut at 0 adds."""
    level = 0.0
    if _below_zero(heights):
        # Newton's method, which ends exactly, since the sum is piecewise linear in c.
        while (better := _balanced(heights, level)) > level:
            level = better
    return level


def _balanced(heights: np.ndarray, level: float) -> float:
    above = heights > level
    return float(-heights[~above].sum() / above.sum())


def _on_fine_grid(density: Density) -> tuple[np.ndarray, float]:
    """The heights on a grid fine enough for the corners at 0, and a cell's volume."""
    detail = np.add(density.detail(), 1)
    wanted = (2048 if density.dimension == 1 else 64) * np.maximum(detail, 8)
    excess = math.prod(wanted.tolist()) / 2 ** (18 + min(density.dimension, 4))
    shape = (wanted / max(excess, 1) ** (1 / density.dimension)).astype(int).tolist()
    heights = density.pdf_on_axes(grid_axes(shape)).ravel()
    cell = (2 * np.pi) ** density.dimension / heights.size
    if abs(heights.sum() * cell - 1) > 5e-3 or min(shape) < 6:
        raise ValueError(
            "This estimate has too much detail for a grid to find where it is negative. "
            "Use a smaller kappa, fewer axes, or a kernel such as 'vonmises'."
        )
    return heights, cell
