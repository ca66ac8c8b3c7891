"""From the local polynomials to an estimate and its standard error, all in radians."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...angles import Immutable, as_kappa, as_orders, frozen, warn
from ...angles.types import Orders, Values
from ...fourier import Empirical
from ...kernels import Kernel
from ...rows import Rows
from ...tuning import Selection
from .basis import MAX_DEGREE
from .leave_out import LeaveOut
from .line import Line
from .pairs import Pairs
from .smoother import Smoother
from .variance import covariance_by_group, emptiness, noise_samples, propagate


@dataclass(frozen=True, eq=False)
class Estimate:
    """A regression curve, or a derivative of it, at m points, with its uncertainty.

    Derivatives are per radian of the predictor, and a circular response is in radians.

    Attributes
    ----------
    value, standard_error : ndarray, shape (m,)
        The estimate, and its standard error under unequal variance.
    freedom : ndarray, shape (m,)
        The degrees of freedom of that standard error.
    reduced : ndarray of bool, shape (m,)
        Where the data were too sparse for the full degree.
    gaps : ndarray of bool, shape (m,)
        There, and wherever the error was raised because no row is near.
    """

    value: np.ndarray
    standard_error: np.ndarray
    freedom: np.ndarray
    reduced: np.ndarray
    gaps: np.ndarray


class Fit(Immutable):
    """What every local fit has: its rows, and a κ for each axis."""

    def __init__(
        self, pairs: Pairs, kappa: ArrayLike, selection: Selection | None, quiet: bool
    ) -> None:
        self.pairs, self.x, self.selection, self.quiet = pairs, pairs.x, selection, quiet
        self.dimension = pairs.x.dimension
        self.kappas = frozen(np.array(as_kappa(kappa, self.dimension)))
        self._lines = [s for s, axis in enumerate(pairs.axes) if isinstance(axis, Line)]
        own = np.delete(self.kappas, self._lines) if self.dimension > 1 else self.kappas
        is_one = np.ndim(kappa) == 0 or (len(own) == 1 and self.dimension > 1)
        self.kappa: Values = float(own[0]) if is_one else frozen(own)

    @property
    def bandwidth(self) -> float:
        """On a linear axis, the standard deviation of the Gaussian kernel."""
        for axis, kappa in zip(self.pairs.axes, self.kappas, strict=True):
            if isinstance(axis, Line):
                return axis.spread / math.sqrt(kappa) if kappa else math.inf
        raise AttributeError("Only a linear predictor has a bandwidth. Use .kappa.")

    @property
    def rows(self) -> Rows:
        """What the rows were found, or stated, to be."""
        return self.pairs.rows

    @property
    def effective_n(self) -> float:
        """How many independent rows the residuals are worth."""
        return self.rows.effective_n

    @property
    def _smoothing(self) -> str:
        text = "kappa=" + ", ".join(f"{value:.3g}" for value in np.atleast_1d(self.kappa))
        text += (
            f", bandwidth={self.bandwidth:.3g}"
            if self._lines and self.dimension > 1
            else ""
        )
        return text + (f" by {self.selection.method}" if self.selection else "")


class Estimator(Fit):
    """The part of `LocalRegression` that works on (m, d) points in radians."""

    def __init__(
        self,
        pairs: Pairs,
        kappa: ArrayLike,
        degree: int,
        kernel: Kernel,
        selection: Selection | None = None,
        quiet: bool = False,
    ) -> None:
        super().__init__(pairs, kappa, selection, quiet)
        self.y, self.degree, self.kernel = pairs.y, degree, kernel
        kernel.check(self.kappas)

    def smoother(self, orders: Sequence[int] = (0,), corrected: bool = False) -> Smoother:
        """The least-squares machinery for a derivative of these orders."""
        degree = max(self.degree, sum(orders))
        if corrected:
            # The bias comes from the next power that has the parity of the derivative.
            degree += 2 - (degree - sum(orders)) % 2
        windows = self.pairs.windows(self.kernel, self.kappas)
        return Smoother(self.pairs, windows, self.pairs.basis(degree, harmonic=corrected))

    def predict_radians(
        self, points: np.ndarray, derivative: Orders = 0
    ) -> tuple[np.ndarray, np.ndarray]:
        """The fit or its derivative, and where it fell back to a lower degree."""
        orders = self._orders(derivative)
        value, _, reduced = self._read(self.smoother(orders), points, orders)
        return value, reduced

    def estimate_radians(
        self, points: np.ndarray, derivative: Orders = 0, *, corrected: bool = False
    ) -> Estimate:
        """The fit or its derivative, with its standard error."""
        orders = self._orders(derivative)
        smoother = self.smoother(orders, corrected)
        value, gradient, reduced = self._read(smoother, points, orders)
        contrast = smoother.basis.contrast(orders)
        if self.pairs.groups is None:
            count = smoother.effective_size(points)
            products = propagate(smoother, points, contrast, self._noise)
            covariance = products.reshape(len(gradient), len(gradient), -1)
        else:
            covariance, count = covariance_by_group(smoother, points, contrast, self.errors)
        variance = np.einsum("am,abm,bm->m", gradient, covariance, gradient)

        # In a gap, the few nearest residuals say little of how wrong the fit may be, and a
        # slope that was dropped has no variance at all. The spread of y then stands in.
        unknown = np.maximum(emptiness(smoother, points), reduced & any(orders))
        spread = np.sqrt(self.pairs.weights @ (self.pairs.columns**2).sum(axis=0))
        steepness = (10 / smoother.windows[int(np.argmax(orders))].reach) ** sum(orders)
        error = np.sqrt(np.maximum(variance, (unknown * spread * steepness) ** 2))
        gaps = reduced | (unknown > 0.25)
        freedom = np.maximum(count, 2)
        return Estimate(value, error * self.pairs.spread, freedom, reduced, gaps)

    def weights_radians(
        self, points: np.ndarray, derivative: Orders = 0, *, corrected: bool = False
    ) -> np.ndarray:
        """The equivalent kernel, with shape (m, n)."""
        orders = self._orders(derivative)
        smoother = self.smoother(orders, corrected)
        contrast = smoother.basis.contrast(orders)
        weights = np.zeros((len(points), len(self.pairs)))
        for fit in smoother.weights(points):
            weights[np.ix_(fit.rows, fit.columns)] = contrast @ fit.values
        return weights

    @cached_property
    def errors(self) -> np.ndarray:
        """The error in `Pairs.columns` when each row is predicted without its group."""
        if self.pairs.independent < 2:
            raise ValueError(
                "The noise cannot be estimated from one row, or one group. Give more."
            )
        return self.pairs.columns - LeaveOut(self.pairs).predictions(self.smoother())

    @cached_property
    def _noise(self) -> list[Empirical]:
        products = self.errors[:, np.newaxis] * self.errors
        return noise_samples(self.pairs, products.reshape(-1, len(self.pairs)))

    def _read(
        self, smoother: Smoother, points: np.ndarray, orders: Sequence[int]
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The estimate, its gradient in the smoothed columns, and where it was reduced."""
        beta, reduced = smoother.coefficients(points)
        columns = smoother.basis.contrast(orders) @ beta
        if not self.pairs.circular:
            value = (
                columns[0] * self.pairs.spread if any(orders) else self._response(columns)
            )
            return value, np.ones((1, len(points))), reduced
        cosine, sine = beta[:, 0]
        squared_length = cosine**2 + sine**2
        if np.any(squared_length < 1e-24):
            warn(
                "The responses balance out at some points, so their mean direction is "
                "undefined there and the value is arbitrary. If they are undirected "
                "lines, use axial=True."
            )
        gradient = np.array([-sine, cosine]) / np.maximum(squared_length, 1e-24)  # of atan2
        value = (gradient * columns).sum(axis=0) if any(orders) else self._response(columns)
        return value, gradient, reduced

    def _response(self, columns: np.ndarray) -> np.ndarray:
        if self.pairs.circular:
            return np.arctan2(columns[1], columns[0])
        return self.pairs.centre + self.pairs.spread * columns[0]

    def _orders(self, order: Orders) -> tuple[int, ...]:
        orders = as_orders(order, self.dimension)
        if np.count_nonzero(orders) > 1:
            raise ValueError(
                "The local polynomial has no cross terms, so it gives no mixed "
                "derivatives. Differentiate along one axis at a time."
            )
        if sum(orders) > MAX_DEGREE:
            raise ValueError(f"The order of a derivative can be at most {MAX_DEGREE}.")
        if self.pairs.circular and sum(orders) > 1:
            raise ValueError("A circular response has only its first derivative here.")
        return orders
