"""Predictors that are ordinary numbers, laid along a short arc for the circle's engine."""

import math
from typing import Any

import numpy as np
from scipy.special import erfc

from ...angles import Immutable, Unit, frozen, warn
from ...fourier import Window
from ..cylinder import Linear

_LONGEST_OFFSET = 1.5  # radians; the kernel's series is good up to here


class Line(Immutable):
    """The values of a linear predictor.

    Its kernel is Gaussian with standard deviation h, and κ = (sd(x) / h)², so that κ is
    a concentration and free of the unit, as it is on the circle.

    Attributes
    ----------
    values : ndarray, shape (n,)
        The predictor.
    spread : float
        Its standard deviation.
    scale : float
        Radians of the arc per unit of the predictor.
    unit : Linear
        What it is measured in.
    """

    dimension = 1

    def __init__(self, values: np.ndarray, name: str, unit: Linear, arc: float) -> None:
        self.values, self.names, self.unit = frozen(values), (name,), unit
        self.middle = float(values.min() + values.max()) / 2
        self.scale = arc / (float(np.ptp(values)) or 1.0)
        self.spread = float(values.std()) if np.ptp(values) else 1.0
        self._furthest = _LONGEST_OFFSET - arc / 2

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"Line(n={len(self)})"

    @property
    def arc_unit(self) -> Unit:
        """The predictor's unit, as one of angle on the arc."""
        return Unit(2 * np.pi / self.scale, self.unit.name)

    def to_radians(self, values: np.ndarray) -> np.ndarray:
        """Where these values lie on the arc."""
        points = (values - self.middle) * self.scale
        if np.any(np.abs(points) > self._furthest):
            warn("Some points lie far beyond the data, where the fit is held constant.")
        return np.clip(points, -self._furthest, self._furthest)

    def window(self, kappa: float) -> Window:
        """The Gaussian kernel on the arc."""
        sharpness = math.sqrt(kappa) / (self.spread * self.scale)

        def log_values(u: np.ndarray) -> np.ndarray:
            return -((sharpness * u) ** 2) / 2

        def values(u: np.ndarray) -> np.ndarray:
            # Fading out beyond every offset in use keeps the Fourier series short.
            return np.exp(log_values(u)) * erfc((np.abs(u) - 2.32) / 0.14) / 2

        def unused(j: np.ndarray) -> Any:
            raise TypeError("Local fits take a window's coefficients from its values.")

        reach = min(np.pi, 10 / sharpness) if sharpness else np.pi
        return Window(values, unused, math.ceil(9 * sharpness) + 90, reach, log_values)


class Cylinder(Immutable):
    """A predictor of angles and one number.

    Attributes
    ----------
    values : ndarray, shape (n, d)
        The rows, as they were given.
    axes : tuple of Unit and Line
        What each column is.
    names : tuple of str
        What each is called.
    """

    def __init__(
        self, values: np.ndarray, axes: tuple[Unit | Line, ...], names: tuple[str, ...]
    ) -> None:
        self.values, self.axes, self.names = frozen(values), axes, names
        self.dimension = len(axes)

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        units = (each.unit if isinstance(each, Line) else each for each in self.axes)
        return f"Cylinder(n={len(self)}, {' × '.join(map(str, units))})"
