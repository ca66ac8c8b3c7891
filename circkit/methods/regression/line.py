"""A predictor on a line, laid along a short arc so that the circle's engine can sum it."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc

from ...angles import Immutable, Unit, as_numbers, frozen, warn
from ...fourier import Window

_ARC = 0.5  # the radians that the data span
_FURTHEST = 1.25  # points beyond are moved here, so that no offset is above 1.5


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
    """

    dimension = 1

    def __init__(self, values: np.ndarray, name: str = "") -> None:
        self.values, self.names = frozen(values), (name,)
        self.middle = float(values.min() + values.max()) / 2
        self.scale = _ARC / (float(np.ptp(values)) or 1.0)
        self.spread = float(values.std()) if np.ptp(values) else 1.0

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"Line(n={len(self)})"

    @property
    def arc_unit(self) -> Unit:
        """The predictor's unit, as one of angle on the arc."""
        return Unit(2 * np.pi / self.scale)

    def place(self, x: ArrayLike) -> tuple[np.ndarray, tuple[int, ...]]:
        """Points on the arc, with shape (m, 1), and the shape of the answer."""
        values = as_numbers(x, "the evaluation points")
        points = (values - self.middle) * self.scale
        if np.any(np.abs(points) > _FURTHEST):
            warn("Some points lie far beyond the data, where the fit is held constant.")
        return np.clip(points, -_FURTHEST, _FURTHEST).reshape(-1, 1), values.shape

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
