"""What the parametric families share: a location, closed-form moments and a repr."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..angles import RADIANS, Unit, UnitLike, as_count, as_numbers, as_units, warn, wrap
from ..fourier import Series, frequencies
from .base import Density

_MOST_TERMS = 1 << 18
_NARROWEST = 1e-4  # radians: the width that goes with the largest κ


class Family(Density):
    """A parametric density on the circle: one shape, turned to the location `mu`.

    A subclass describes the shape as a function of u = θ - μ, in radians.
    """

    #: The attributes that the repr shows.
    parameters: ClassVar[tuple[str, ...]]

    def __init__(self, mu: float, unit: UnitLike | None) -> None:
        self.units = as_units(unit, 1)
        self.mu = as_location(mu, self.units[0])
        self._centre = float(self.units[0].to_radians(self.mu))

    def __repr__(self) -> str:
        return describe(self, *(f"{p}={getattr(self, p):.4g}" for p in self.parameters))

    @abstractmethod
    def _log_shape(self, u: np.ndarray) -> np.ndarray:
        """The log density at the offsets u in [-π, π]."""

    @abstractmethod
    def _shape_moments(self, j: np.ndarray) -> np.ndarray:
        """E exp(iju), for j ≥ 0. Their size must fall as j grows."""

    @abstractmethod
    def _draw_offsets(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """`n` random offsets u."""

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return np.exp(self.logpdf_radians(points))

    def logpdf_radians(self, points: np.ndarray) -> np.ndarray:
        return self._log_shape(wrap(points[:, 0] - self._centre))

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return wrap(self._centre + self._draw_offsets(n, rng))[:, np.newaxis]

    def moments(self, orders: Sequence[int]) -> Series:
        (order,) = orders
        known = self._leading_moments
        half = known[: order + 1] if order < len(known) else self._moments_to(order)
        return Series(np.concatenate([half[:0:-1].conj(), half]))

    def terms(self, tolerance: float = 1e-13) -> tuple[int, ...]:
        return (int(np.count_nonzero(np.abs(self._leading_moments[1:]) > tolerance)),)

    def _moments_to(self, order: int) -> np.ndarray:
        j = frequencies(order)[order:]
        return self._shape_moments(j) * np.exp(1j * j * self._centre)

    @cached_property
    def _leading_moments(self) -> np.ndarray:
        """Every moment that can matter, kept because risk curves ask again and again."""
        ends = 1 << np.arange(3, _MOST_TERMS.bit_length())
        negligible = ends[np.abs(self._shape_moments(ends)) < 1e-30]
        return self._moments_to(int(negligible.min(initial=_MOST_TERMS)))


def describe(density: Density, *arguments: str) -> str:
    """A repr in the form of a call, with the unit unless it is radians."""
    names = [repr(str(unit)) for unit in density.units]
    if any(unit != RADIANS for unit in density.units):
        unit = names[0] if len(set(names)) == 1 else f"({', '.join(names)})"
        arguments = (*arguments, f"unit={unit}")
    return f"{type(density).__name__}({', '.join(arguments)})"


def as_axes(dimension: int | None, unit: UnitLike | None) -> tuple[Unit, ...]:
    """The unit of each axis. By default there is one axis, or one for each unit."""
    if dimension is None:
        dimension = len(unit) if isinstance(unit, list | tuple) else 1
    return as_units(unit, as_count(dimension, "The dimension"))


def as_parameter(
    value: Any, name: str, low: float = -np.inf, high: float = np.inf
) -> float:
    """Check one number, which must lie from `low` to `high`."""
    number = as_numbers(value, name)
    if number.size != 1:
        raise ValueError(
            f"{name} must be one number, not {number.size}. For several components use "
            "ck.Mixture, and for several axes ck.Product."
        )
    if not low <= number.item() <= high:
        raise ValueError(f"{name} must be from {low:g} to {high:g}, got {number.item():g}.")
    return number.item()


def as_location(value: Any, unit: Unit) -> float:
    """Check an angle, and warn if it can hardly be meant as radians."""
    mu = as_parameter(value, "mu")
    if unit == RADIANS and abs(mu) > 2 * unit.turn:
        warn(f"mu = {mu:g} is read as radians. If it is in degrees, add unit='degrees'.")
    return mu


def as_width(value: Any, name: str, unit: Unit) -> float:
    """Check a spread, given in the density's own unit."""
    width = as_parameter(value, name)
    if width * unit.scale < _NARROWEST * (1 - 1e-9):
        raise ValueError(
            f"{name} is a width and must be positive, at least "
            f"{_NARROWEST / unit.scale:.2g} in {unit}; got {width:g}."
        )
    return width
