"""The interface that distributions and estimates share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from ..angles import (
    Angles,
    Immutable,
    Unit,
    as_count,
    as_numbers,
    as_orders,
    as_points,
    from_radians,
    mean_direction,
    to_radians,
)
from ..angles.types import Floats, Orders, Seed, Values
from ..fourier import Empirical, Series, direct, grid_points
from ..fourier.pairs import Groups
from ..plottable import Pictured
from ..rows import rows_of
from . import numerical
from .modes import Peaks, find_peaks
from .regions import HeldOut, Region, log


class Density(Immutable, Pictured, ABC):
    """A density on the circle or the torus, known or estimated.

    Users call `pdf`, `sample` and the like, in the density's own unit. Those methods
    convert at the door, and hand over to the ones in radians. A subclass sets `units`
    and defines `pdf_radians`; it overrides the others where it has a closed form.

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.kde([80, 100], 8, unit="degrees")
    >>> round(fit.pdf(90), 6), round(fit.mean(), 6)
    (0.01715, 90.0)
    """

    units: tuple[Unit, ...]

    # In radians, with points of shape (m, d).

    @abstractmethod
    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        """The density per radian."""

    def logpdf_radians(self, points: np.ndarray) -> np.ndarray:
        """The log of the density per radian."""
        with np.errstate(divide="ignore"):
            return np.log(self.pdf_radians(points))

    def pdf_on_axes(self, axes: Sequence[np.ndarray]) -> np.ndarray:
        """The density per radian at every combination of the axes' values."""
        return self.pdf_radians(grid_points(axes)).reshape([len(axis) for axis in axes])

    def cdf_radians(self, angles: np.ndarray) -> np.ndarray:
        """The integral from 0 to each angle: negative below 0, and 1 at 2π."""
        return numerical.integral(self.series(), angles)

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """`n` random points."""
        return numerical.sample(self.pdf_radians, self.terms(1e-4), n, rng)

    def terms(self, tolerance: float = 1e-13) -> tuple[int, ...]:
        """On each axis, the frequency beyond which the moments are below `tolerance`.

        Where they decay too slowly for that, it is as many as are practical.
        """
        return numerical.significant_orders(self._numerical_series, tolerance)

    def detail(self) -> tuple[int, ...]:
        """On each axis, the frequency that a grid must resolve to show every bump."""
        return self.terms(1e-5)

    def moments(self, orders: Sequence[int]) -> Series:
        """All the moments E exp(i j·θ) up to these orders."""
        return self._numerical_series.resized(orders)

    def series(self, tolerance: float = 1e-13) -> Series:
        """The density as a Fourier series, cut at `tolerance`."""
        return self.moments(self.terms(tolerance))

    def roughness(self, derivative: Orders = 0) -> float:
        """R(f) = ∫ f², or the same of a derivative, in radians."""
        order = as_orders(derivative, self.dimension)
        return self.series().derivative(order).roughness()

    def bumps(self) -> Any:
        """The sample, kernel and κs of a density that is a sum of kernels; else None."""
        return None

    def held_out_logs(
        self, sample: Empirical, labels: np.ndarray | None
    ) -> np.ndarray | None:
        """At each row, the log of this kind of estimate made without the row's group."""
        if not (bumps := self.bumps()) or not bumps[1].nonnegative:
            return None
        _, kernel, kappas = bumps
        windows, groups = kernel.windows(kappas), Groups(sample, labels)
        heights = sample.convolve(windows, sample.points)
        sums = heights - groups.sums(sample, windows)
        logs, lost = log(sums), np.flatnonzero(sums < 1e-9 * heights.max())
        if len(lost):  # too faint for a subtraction
            near, own = sample.neighbourhood, (groups.labels[lost], groups.labels)
            logs[lost] = direct.log_sum(near, windows, sample.points[lost], own)
        return logs - np.log1p(-groups.shares)

    @cached_property
    def held_out_heights(self) -> HeldOut | None:
        """The held-out heights from which an estimate's regions and contours are cut."""
        return HeldOut.of(self)

    @cached_property
    def _numerical_series(self) -> Series:
        return numerical.converged_series(self.pdf_on_axes, self.dimension)

    # In the density's own unit.

    @property
    def dimension(self) -> int:
        """The number of axes: 1 on the circle."""
        return len(self.units)

    @property
    def unit(self) -> Any:
        """The `Unit` on the circle; a tuple of them on the torus."""
        return self.units[0] if self.dimension == 1 else self.units

    @property
    def scale(self) -> float:
        """What turns a density per radian into one per unit."""
        return math.prod(unit.scale for unit in self.units)

    @overload
    def pdf(self, x: float) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def pdf(self, x: ArrayLike) -> Floats: ...
    def pdf(self, x: ArrayLike) -> Values:
        """The density at `x`, per unit. On the torus, x's last axis holds coordinates."""
        points, shape = to_radians(x, self.units)
        return shaped(self.pdf_radians(points) * self.scale, shape)

    @overload
    def logpdf(self, x: float) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def logpdf(self, x: ArrayLike) -> Floats: ...
    def logpdf(self, x: ArrayLike) -> Values:
        """The log of `pdf`."""
        points, shape = to_radians(x, self.units)
        return shaped(self.logpdf_radians(points) + math.log(self.scale), shape)

    @overload
    def cdf(self, x: float) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def cdf(self, x: ArrayLike) -> Floats: ...
    def cdf(self, x: ArrayLike) -> Values:
        """The probability of the arc from the start of the period to `x`.

        The period starts at 0, or at -180° or -π for data that are written around zero.
        Each further turn adds 1, so ``cdf(b) - cdf(a)`` is the probability of the arc
        from a to b even across the seam.
        """
        if self.dimension > 1:
            raise ValueError(
                "cdf is defined on the circle only. On the torus use region()."
            )
        unit = self.units[0]
        values = as_points(x, self.units)
        turns, rest = np.divmod(values.ravel() - unit.start, unit.period)
        integrals = self.cdf_radians((unit.start + np.append(0.0, rest)) * unit.scale)
        within = integrals[1:] - integrals[0]
        # Rounding must not give -1e-17; a signed estimate's real excursions stay.
        clipped = np.clip(within, 0.0, 1.0)
        within = np.where(np.abs(within - clipped) < 1e-12, clipped, within)
        return shaped(turns + within, values.shape)

    def sample(self, n: int, rng: Seed = None) -> Floats:
        """Draw `n` angles; `rng` is a seed or a `numpy.random.Generator`."""
        count = as_count(n, "The sample size", least=0)
        return from_radians(
            self.sample_radians(count, np.random.default_rng(rng)), self.units
        )

    def moment(self, p: ArrayLike) -> Any:
        """The trigonometric moment E exp(ipθ), with θ in radians.

        On the torus, `p` has an integer for each axis.
        """
        orders = as_numbers(p, "the moment's order")
        if self.dimension == 1:
            orders = orders[..., np.newaxis]
        if orders.shape[-1:] != (self.dimension,) or (orders % 1).any():
            raise ValueError(f"p must be {self.dimension} whole number(s), got {p!r}.")
        table = orders.reshape(-1, self.dimension).astype(int)
        highest = np.abs(table).max(axis=0, initial=0)
        moments = self.moments(highest.tolist()).coefficients.astype(complex)
        return shaped(moments[tuple((table + highest).T)], orders.shape[:-1])

    def mean(self) -> Values:
        """The mean direction; one per axis on the torus."""
        if bumps := self.bumps():  # axis by axis: a joint series has 3^d terms
            sample, kernel, kappas = bumps
            first = sample.first_moments() * [kernel.coefficients(1, k) for k in kappas]
        else:
            first = np.array([np.ravel(self.moment(p))[0] for p in np.eye(self.dimension)])
        return mean_direction(first, self.units)

    def modes(
        self,
        *,
        min_height: float = 0.0,
        min_drop: float = 0.0,
        min_mass: float | Literal["auto"] = 0.0,
    ) -> Floats:
        """The local maxima, highest first: shape (k,) on the circle, (k, d) on the torus.

        A flat density has none, and a flat top counts once, at its middle. Bumps below
        1e-10 of the highest are taken for rounding error. Beyond the 3-torus the search
        climbs from up to 500 points, so it can miss a minor mode.

        Parameters
        ----------
        min_height : float
            Leave out modes lower than this share of the highest.
        min_drop : float
            Leave out modes that do not stand this share of the highest above all their
            neighbours, a fiftieth of the period away. These are nearly saddle points.
        min_mass : float or "auto"
            Leave out modes with less probability than this above the pass that leads to
            a higher one. "auto" keeps the peaks that matter: those with 0.5%, and in an
            estimate also with two independent rows. The highest mode is always kept.

        References
        ----------
        Di Marzio, Fensore, Panzera and Taylor (2018), Circular local likelihood, section
        6, use ``min_height=0.005`` and ``min_drop=0.0001``.

        Examples
        --------
        >>> import circkit as ck
        >>> fit = ck.kde([350, 10, 180], 10, unit="degrees")
        >>> fit.modes().round(3).tolist(), fit.modes(min_height=0.7).tolist()
        ([0.0, 180.0], [0.0])
        """
        return find_peaks(self, min_height, min_drop, min_mass).modes

    def peaks(
        self,
        *,
        min_height: float = 0.0,
        min_drop: float = 0.0,
        min_mass: float | Literal["auto"] = 0.0,
    ) -> Peaks:
        """The `modes` together with their heights, per unit.

        Examples
        --------
        >>> import circkit as ck
        >>> modes, heights = ck.kde([80, 100], 8, unit="degrees").peaks()
        >>> modes.round(3).tolist(), heights.round(5).tolist()
        ([90.0], [0.01715])
        """
        return find_peaks(self, min_height, min_drop, min_mass)

    def region(self, level: float = 0.95, *, held_out: bool | None = None) -> Region:
        """The smallest set that holds the probability `level`.

        Parameters
        ----------
        level : float
            The probability inside.
        held_out : bool, optional
            True makes it the probability that a new row falls inside, whatever κ is.
            That needs a kernel or local likelihood estimate that is never negative, from
            20 rows or more, and is their default on the torus, where data are sparse.
            Otherwise it is the density's own probability, once cut off at 0 and rescaled.

        Examples
        --------
        >>> import circkit as ck
        >>> ck.kde([80, 100], 8, unit="degrees").region(0.5).arcs.round(1).tolist()
        [[74.3, 105.7]]
        """
        return Region(self, level, self.dimension > 1 if held_out is None else held_out)


class Estimate(Density):
    """A density that was made from a sample, `data`."""

    data: Angles

    @property
    def effective_n(self) -> float:
        """How many independent rows the sample is worth."""
        return rows_of(self.data).effective_n


def shaped(values: np.ndarray, shape: tuple[int, ...]) -> Any:
    """Give an answer the shape of the question: a Python number for a single point."""
    return values.reshape(shape) if shape else values.item()
