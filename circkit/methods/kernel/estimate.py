"""The kernel density estimate: f̂(x) = Σ_i a_i K_κ(x - θ_i)."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from ...angles import (
    Angles,
    UnitLike,
    as_angles,
    as_kappa,
    as_level,
    as_orders,
    frozen,
    to_radians,
)
from ...angles.types import Data, Groups, KappaLike, Resolution, Seed, Values
from ...distributions.base import Density, Estimate, shaped
from ...fourier import Empirical, Series, Window, frequencies
from ...kernels import Kernel, KernelLike, as_kernel
from ...risk.functionals import estimate_roughness
from ...rows import Rows, rows_of
from ...tuning import Selection
from ..cylinder import CylinderDensity, MixedUnits, cylinder_density, linear_axis
from .bands import simultaneous
from .corrected import CorrectedDensity, negative_mass
from .intervals import pointwise
from .selectors.select import select_kappa


class KernelDensity(Estimate):
    """A kernel density estimate, as made by `kde`.

    Attributes
    ----------
    data : Angles
        The sample.
    kernel : Kernel
        The bump that is put on each angle.
    kappas : ndarray
        The concentration on each axis.
    selection : Selection or None
        How κ was chosen; None if it was given.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.kde([350, 10], kappa=10, unit="degrees").kappas.tolist()
    [10.0]
    """

    def __init__(
        self,
        data: Angles,
        kappa: ArrayLike,
        kernel: Kernel,
        selection: Selection | None = None,
        groups: Groups = None,
        quiet: bool = False,
    ) -> None:
        self.data, self.units = as_angles(data, groups=groups), data.units
        self.kappas = frozen(as_kappa(kappa, data.dimension))
        kernel.check(self.kappas)
        self.kappa: Values = float(self.kappas[0]) if np.ndim(kappa) == 0 else self.kappas
        self.kernel = kernel
        self.selection = selection
        self._quiet = quiet

    @property
    def groups(self) -> np.ndarray | None:
        """The labels of rows that go together, stated or found; None if there are none."""
        stated = self.data.groups
        return stated if isinstance(stated, np.ndarray) else rows_of(self.data).groups

    def __repr__(self) -> str:
        kappa = ", ".join(f"{value:.3g}" for value in np.atleast_1d(self.kappa))
        how = f" by {self.selection.method}" if self.selection else ""
        kernel = self.kernel.name + ("" if self.kernel.nonnegative else ", can be negative")
        return f"KernelDensity({self.data!r}, kappa={kappa}{how}, {kernel})"

    def _rows(self, groups: Groups) -> Rows:
        """The rows behind an interval, with their note unless a selector has given it."""
        rows = rows_of(as_angles(self.data, groups=groups))
        rows.announce(self._quiet or self.selection is not None)
        return rows

    @cached_property
    def _windows(self) -> list[Window]:
        return self.kernel.windows(self.kappas)

    def _clipped(self, values: np.ndarray) -> np.ndarray:
        # Where the estimate is all but 0, a series can round to -1e-17.
        return np.maximum(values, 0.0) if self.kernel.nonnegative else values

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return self._clipped(self.data.empirical.convolve(self._windows, points))

    def pdf_on_axes(self, axes: Sequence[np.ndarray]) -> np.ndarray:
        return self._clipped(self.data.empirical.convolve_on_axes(self._windows, axes))

    def logpdf_radians(self, points: np.ndarray) -> np.ndarray:
        if self.kernel.nonnegative:
            return self.data.empirical.log_convolve(self._windows, points)
        if count := np.count_nonzero(self.pdf_radians(points) < 0):
            raise self._not_a_density(f"at {count} of these points", "has no logarithm")
        return super().logpdf_radians(points)

    def cdf_radians(self, angles: np.ndarray) -> np.ndarray:
        if math.isfinite(self._windows[0].terms):
            return super().cdf_radians(angles)
        ripple = [self.kernel.antiderivative(self.kappas[0])]
        sums = self.data.empirical.convolve(ripple, np.append(0.0, angles)[:, np.newaxis])
        return angles / (2 * np.pi) + sums[1:] - sums[0]

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        if not self.kernel.nonnegative:
            if mass := self.negative_mass():
                raise self._not_a_density(
                    f"(by an area of {mass:.2g})", "cannot be sampled"
                )
            return CorrectedDensity(self).sample_radians(n, rng)
        # Pick one of the data, then a point under its bump.
        sample = self.data.empirical
        centres = sample.points[rng.choice(len(sample), n, p=sample.weights)]
        offsets = [self.kernel.sample(n, kappa, rng) for kappa in self.kappas]
        return centres + np.column_stack(offsets)

    def bumps(self) -> tuple[Empirical, Kernel, np.ndarray]:
        return self.data.empirical, self.kernel, self.kappas

    def roughness(self, derivative: Sequence[int] | int = 0) -> float:
        orders = as_orders(derivative, self.dimension)
        self.kernel.check(self.kappas, max(orders))
        return estimate_roughness(self.data.empirical, orders, self.kappas, self.kernel)

    def negative_mass(self) -> float:
        """The area between the estimate and zero, where the estimate is negative.

        Examples
        --------
        >>> import circkit as ck
        >>> round(ck.kde([0.0], 20, kernel="twiced").negative_mass(), 3)
        0.069
        """
        return 0.0 if self.kernel.nonnegative else negative_mass(self)

    def corrected(self, method: str = "shift") -> Density:
        """A true density: the estimate cut off at zero, and made to integrate to 1.

        Parameters
        ----------
        method : {"shift", "rescale"}
            "shift" first lowers the estimate by a constant. That gives the nearest true
            density, so the ISE cannot grow, whatever the truth is. "rescale" divides.

        Examples
        --------
        >>> import circkit as ck
        >>> fit = ck.kde([0.0], 20, kernel="twiced")
        >>> round(fit.pdf(0.6), 4), fit.corrected().pdf(0.6)
        (-0.1093, 0.0)
        """
        return CorrectedDensity(self, method)

    def _not_a_density(self, where: str, consequence: str) -> ValueError:
        return ValueError(
            f"The {self.kernel.name} kernel makes this estimate negative {where}, so it "
            f"{consequence}. Use fit.corrected(), which is a true density."
        )

    def terms(self, tolerance: float = 1e-13) -> tuple[int, ...]:
        practical = {1: 1 << 17, 2: 1000}.get(
            self.dimension, 2 ** (21 // self.dimension - 1)
        )
        orders = []
        for window, kappa in zip(self._windows, self.kappas, strict=True):
            j = np.arange(int(min(self.kernel.practical_terms(kappa), practical)) + 1)
            orders.append(int(j[np.abs(window.coefficients(j)) > tolerance].max()))
        return tuple(orders)

    def detail(self) -> tuple[int, ...]:
        # No bump is narrower than the kernel, so its main frequencies are enough.
        return self.terms(5e-3)

    def moments(self, orders: Sequence[int]) -> Series:
        # Smoothing multiplies each of the sample's moments by the kernel's coefficient.
        pairs = zip(self._windows, orders, strict=True)
        gammas = [window.coefficients(frequencies(order)) for window, order in pairs]
        return self.data.empirical.moments(orders).filtered(gammas)

    def derivative(self, x: ArrayLike, order: int | Sequence[int] = 1) -> Any:
        """The derivative of `pdf` at `x`. On the torus, give an order for each axis."""
        orders = as_orders(order, self.dimension)
        points, shape = to_radians(x, self.units)
        values = self.data.empirical.convolve(
            self.kernel.windows(self.kappas, orders), points
        )
        return self._per_unit(values, orders, shape)

    def interval(
        self,
        x: ArrayLike,
        level: float = 0.95,
        *,
        derivative: int | Sequence[int] = 0,
        method: str = "corrected",
        groups: Groups = None,
    ) -> tuple[Values, Values]:
        """A pointwise confidence interval (low, high) for the true density at `x`.

        Parameters
        ----------
        x : array_like
            Where, in the data's unit.
        level : float
            The probability of covering the truth at each single point.
        derivative : int, or one per axis
            The order of the derivative to cover instead.
        method : {"corrected", "plain", "twiced"}
            The default allows for the bias of smoothing. The others are the intervals
            of Di Marzio, Panzera and Taylor (2011), section 8.4, around this estimate
            and around the twiced one. They can reach below 0, and the plain one can
            cover far less often than `level`.
        groups : array_like, shape (n,), or False, optional
            As for `Angles`. By default the fit's own, whether stated or found.

        Examples
        --------
        >>> import circkit as ck
        >>> truth = ck.VonMises(0, 1)
        >>> low, high = ck.kde(truth.sample(300, rng=1), 7).interval(0)
        >>> low < truth.pdf(0) < high
        True
        """
        orders = as_orders(derivative, self.dimension)
        points, shape = to_radians(x, self.units)
        rows = self._rows(groups)
        low, high = pointwise(self, points, as_level(level), orders, method, rows)
        return self._per_unit(low, orders, shape), self._per_unit(high, orders, shape)

    def band(
        self,
        x: ArrayLike,
        level: float = 0.95,
        *,
        derivative: int | Sequence[int] = 0,
        groups: Groups = None,
        resamples: int = 999,
        rng: Seed = None,
        progress: bool | None = None,
    ) -> tuple[Values, Values]:
        """A simultaneous bootstrap band (low, high), evaluated at `x`.

        With probability `level` it holds the true density everywhere at once, so it is
        wider than `interval`, whose parameters it shares. `rng` seeds the `resamples`.
        A progress bar appears after two seconds, unless `progress` is True or False.

        Examples
        --------
        >>> import circkit as ck
        >>> fit = ck.kde(ck.VonMises(0, 1).sample(300, rng=1), 7)
        >>> fit.band(0, rng=1)[1] > fit.interval(0)[1]
        True
        """
        orders = as_orders(derivative, self.dimension)
        points, shape = to_radians(x, self.units)
        rows = self._rows(groups)
        low, high = simultaneous(
            self, points, as_level(level), orders, rows, resamples, rng, progress
        )
        return self._per_unit(low, orders, shape), self._per_unit(high, orders, shape)

    def _per_unit(
        self, values: np.ndarray, orders: Sequence[int], shape: tuple[int, ...]
    ) -> Any:
        pairs = zip(self.units, orders, strict=True)
        return shaped(values * math.prod(u.scale ** (r + 1) for u, r in pairs), shape)


@overload
def kde(
    data: Data | Angles,
    kappa: KappaLike = ...,
    *,
    unit: UnitLike | None = ...,
    **options: Any,
) -> KernelDensity: ...
@overload
def kde(
    data: Data, kappa: KappaLike = ..., *, unit: list[Any] | tuple[Any, ...], **options: Any
) -> CylinderDensity: ...
def kde(
    data: Data | Angles,
    kappa: KappaLike = "auto",
    *,
    kernel: KernelLike = "vonmises",
    bandwidth: float | str = "auto",
    unit: UnitLike | MixedUnits | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    progress: bool | None = None,
    quiet: bool = False,
    **options: Any,
) -> KernelDensity | CylinderDensity:
    """Estimate a density on the circle or the torus by putting a bump on each angle.

    Parameters
    ----------
    data : Angles or array_like, shape (n,) or (n, d)
        The sample.
    kappa : float, one float per axis, or str
        The kernel's concentration, from 0 to 1e8: larger means less smoothing. A name
        has `select_kappa` choose it.
    kernel : str or Kernel
        The shape of the bumps. With one that can be negative, such as "twiced", so
        can the estimate; its ``corrected()`` is then a true density.
    bandwidth : float or "auto"
        For a `Linear` axis, the standard deviation of its Gaussian kernel.
    unit : str or Unit, or one per axis, optional
        The unit of plain numbers; radians if not given. An angle beside a `Linear` axis
        gives a `CylinderDensity`.
    weights, counts, groups, resolution
        What the rows are, as for `Angles`. The selector, the intervals and the bands all
        allow for it. Rounding and dependence that are not stated are looked for.
    progress : bool, optional
        Whether the selector shows progress. By default it does after two seconds.
    quiet : bool
        Give no warning about the rows or the choice. ``selection.notes`` keeps the text.
    **options
        Passed to `select_kappa`, such as ``per_axis=``.

    Returns
    -------
    KernelDensity

    See Also
    --------
    circkit.textbook.kde : The same estimate as a plain formula.

    References
    ----------
    Di Marzio, Panzera and Taylor (2011), Kernel density estimation on the torus.

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.kde([350, 10], kappa=10, unit="degrees")
    >>> round(fit.pdf(0), 5)  # per degree
    0.01867
    """
    kernel = as_kernel(kernel)
    if linear_axis(mixed := cast(MixedUnits, unit)) is not None:
        stated = {"weights": weights, "counts": counts, "groups": groups}
        options |= {"kernel": kernel, "progress": progress, "quiet": quiet}
        return cylinder_density(
            kde, data, kappa, bandwidth, mixed, stated, resolution, options
        )
    if bandwidth != "auto":
        raise ValueError("bandwidth= is for a ck.Linear axis. For angles, give kappa.")
    angles = as_angles(
        data,
        cast(UnitLike | None, unit),
        weights,
        counts=counts,
        groups=groups,
        resolution=resolution,
    )
    if isinstance(kappa, str):
        selection = select_kappa(
            angles, kappa, kernel=kernel, progress=progress, quiet=quiet, **options
        )
        return KernelDensity(angles, selection.kappa, kernel, selection)
    if options:
        raise TypeError(
            f"kde() cannot use {', '.join(options)} when kappa is a number. Check the "
            "spelling; options for a selector need its name, as in kappa='lcv'."
        )
    return KernelDensity(angles, kappa, kernel, quiet=quiet)
