"""The density of an angle and a number: f̂(t, s) = Σ a_i K_κ(t - θ_i) φ_h(s - z_i).

Wrapped on a long enough period, the number is one more angle, and the cylinder is a
torus. So the torus's engine sums the estimate, and its selectors choose κ and h.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...angles import MAX_KAPPA, Angles, Unit, as_kappa, as_numbers, frozen, warn
from ...angles.arrays import axis_names, paired
from ...angles.types import Data, KappaLike, Resolution, Values
from ...distributions.base import shaped
from ...fourier import Empirical
from ...kernels import as_kernel
from ...plottable import Pictured
from .linear import (
    Linear,
    MixedUnits,
    as_bandwidth,
    as_mixed_units,
    linear_axis,
    resolutions,
    usual,
)

_REACH = 9  # bandwidths, beyond which a Gaussian is below the rounding error


@dataclass(frozen=True, eq=False, repr=False)
class CylinderDensity(Pictured):
    """A density of an angle and a number, as `kde` makes when one unit is `Linear`.

    It is per unit of both. The mass that would spill below a bound is reflected back.

    Attributes
    ----------
    angles : Angles
        The angle in each row that was used.
    numbers : ndarray
        The number in those rows.
    linear : Linear
        Its unit and its bound.
    axis : int
        Which column it is, in the data and in points.
    name : str
        What that column is called.
    kappa, bandwidth : float
        The concentration along the angle, and the standard deviation along the number.
    calm : float
        The share of rows in a pile at the bound, as calms are. The density is of the rest.
    torus : KernelDensity
        The same estimate with the number on a long period, from which intervals come.
    origin : float
        The number that is 0 there.

    Examples
    --------
    >>> import circkit as ck
    >>> wind = [[350, 2.0], [10, 3.5], [30, 1.0]]
    >>> ck.kde(wind, 8, unit=["compass", ck.Linear("m/s", low=0)], bandwidth=1)
    CylinderDensity(n=3, compass × m/s, kappa=8, bandwidth=1)
    """

    angles: Angles
    numbers: np.ndarray
    linear: Linear
    axis: int
    name: str
    kappa: float
    bandwidth: float
    calm: float
    torus: Any
    origin: float

    def __repr__(self) -> str:
        how = f" by {self.selection.method}" if self.selection else ""
        calm = f", {self.calm:.1%} calm" if self.calm else ""
        return (
            f"CylinderDensity(n={self.angles.n}, {self.angles.unit} × {self.linear}, "
            f"kappa={self.kappa:.3g}, bandwidth={self.bandwidth:.3g}{how}{calm})"
        )

    @property
    def selection(self) -> Any:
        """How κ and the bandwidth were chosen on the `torus`; None if both were given."""
        return self.torus.selection

    @property
    def effective_n(self) -> float:
        """How many independent rows these are worth."""
        return self.torus.effective_n

    def pdf(self, x: ArrayLike) -> Values:
        """The density at points of shape (..., 2), in the order of the data's columns."""
        angles, images, shape = self._place(x)
        sample, scale = self._wrapped
        gaussian = as_kernel("wrapped_normal").window((scale * self.bandwidth) ** -2)
        windows = [self.torus.kernel.window(self.kappa), gaussian]
        total = np.zeros(len(angles))
        for numbers in images:
            near = self._within(numbers, _REACH * self.bandwidth)
            points = np.c_[self.angles.unit.to_radians(angles), numbers * scale][near]
            if near.any():
                total[near] += np.maximum(sample.convolve(windows, points), 0)
        return shaped(total * scale * self.angles.unit.scale, shape)

    def interval(self, x: ArrayLike, level: float = 0.95) -> tuple[Values, Values]:
        """A pointwise confidence interval (low, high), which allows for smoothing bias."""
        angles, images, shape = self._place(x)
        ends = np.zeros((2, len(angles)))
        for numbers, margin in zip(images, (np.inf, 3 * self.bandwidth), strict=False):
            if (near := self._within(numbers, margin)).any():
                # Half-way through the empty part of the period, nothing is near.
                period = self.torus.units[self.axis].period
                span = self.torus.data.values[:, self.axis].max()
                shifted = numbers - self.origin
                shifted = np.clip(shifted, (span - period) / 2, (span + period) / 2)
                points = np.roll(np.c_[shifted, angles], self.axis, axis=1)
                ends[:, near] += self.torus.interval(points[near], level)
        value = np.ravel(self.pdf(x))
        low, high = np.minimum(ends[0], value), np.maximum(ends[1], value)
        return shaped(low, shape), shaped(high, shape)

    @cached_property
    def _wrapped(self) -> tuple[Empirical, float]:
        """All rows, on a period that no kernel can cross; and its radians per unit."""
        scale = 2 * np.pi / (np.ptp(self.numbers) + 2 * _REACH * self.bandwidth)
        points = np.c_[self.angles.radians, self.numbers * scale % (2 * np.pi)]
        return Empirical(points, np.array(self.angles.empirical.weights)), scale

    def _within(self, numbers: np.ndarray, margin: float) -> np.ndarray:
        middle = (self.numbers.min() + self.numbers.max()) / 2
        return np.abs(numbers - middle) <= np.ptp(self.numbers) / 2 + margin

    def _place(self, x: ArrayLike) -> tuple[np.ndarray, list[np.ndarray], tuple[int, ...]]:
        """The angles; the numbers and their mirror images, NaN if below the bound."""
        points, low = as_numbers(x, "the evaluation points"), self.linear.low
        if points.shape[-1:] != (2,):
            raise ValueError(
                f"Points need an angle and a number, so the last axis must have length 2; "
                f"got shape {points.shape}. For a grid, use "
                "np.stack(np.meshgrid(x, y, indexing='ij'), axis=-1)."
            )
        angles, numbers = points[..., 1 - self.axis].ravel(), points[..., self.axis].ravel()
        if low is None:
            return angles, [numbers], points.shape[:-1]
        numbers = np.where(numbers < low, np.nan, numbers)
        return angles, [numbers, 2 * low - numbers], points.shape[:-1]


def cylinder_density(
    kde: Callable[..., Any],
    data: Data,
    kappa: KappaLike,
    bandwidth: float | str,
    unit: MixedUnits,
    stated: dict[str, Any],
    resolution: Resolution,
    options: dict[str, Any],
) -> CylinderDensity:
    """The work behind `kde` on a cylinder. `stated` holds its columns about the rows."""
    table, axis = as_numbers(data, "the data", missing=True), linear_axis(unit) or 0
    units = as_mixed_units(unit, np.atleast_1d(table))
    if len(units) != 2:
        raise ValueError(f"This density is of one angle and one number, not {unit}.")
    if options["kernel"].name != "vonmises":
        raise ValueError("With a Linear axis the kernel is 'vonmises'. Leave out kernel=.")
    linear, width, numbers = units[axis], as_bandwidth(bandwidth), table[:, axis].copy()
    if not (known := numbers[~np.isnan(numbers)]).size:
        raise ValueError(f"All the values in {linear} are missing. Check the column.")
    linear.check(known)
    if width is None and not np.ptp(known):
        raise ValueError(
            f"All values are {known[0]:g} {linear}, so give bandwidth a number."
        )

    # The period is a whole number of spans, so that rounded numbers stay on a lattice.
    least, span = known[usual(known)].min(), np.ptp(known[usual(known)]) or width or 1.0
    spans = max(2, 1 + math.ceil(_REACH * (width or 0) / span))
    units[axis] = Unit(spans * span, linear.name)
    table[:, axis] = np.clip(numbers - least, 0, span)
    blank = (numbers == linear.low) & np.isnan(table[:, 1 - axis])
    table[blank, 1 - axis] = 0  # a calm has no direction, but is not a missing row
    names = axis_names(data, None, 2)
    index = getattr(data, "index", None) if hasattr(data, "iloc") else None
    stated = {key: paired(column, index, key) for key, column in stated.items()}
    resolution = resolutions(resolution, known, axis, 2)
    rows = Angles(table, units, names=names, resolution=resolution, **stated)
    numbers, calm = numbers[rows.kept], 0.0
    if linear.low is not None and (blank.any() or _is_pile(rows, numbers - linear.low)):
        moving = numbers > linear.low
        calm = float(rows.empirical.weights[~moving].sum())
        rows, numbers = rows[moving], numbers[moving]
        if not options["quiet"]:
            warn(
                f"{calm:.1%} of the rows are at exactly {linear.low:g} {linear}, as calms "
                "are. The density is that of the others, and .calm has this share."
            )

    torus, scale = rows if usual(numbers).all() else rows[usual(numbers)], units[axis].scale
    selection, kappas = None, np.ones(2)
    if width is None or isinstance(kappa, str):
        method = kappa if isinstance(kappa, str) else "auto"
        selection = kde(
            torus, method, **{"per_axis": True} | options | {"quiet": True}
        ).selection
        selection = selection._replace(notes=tuple(map(_reworded, selection.notes)))
        if selection.notes and not options["quiet"]:
            warn(" ".join(selection.notes))
        kappas[:] = selection.kappa
    if not isinstance(kappa, str):
        kappas[1 - axis] = as_kappa(kappa)[0]
    width = width or min(1 / math.sqrt(kappas[axis]) / scale, span)
    kappas[axis] = min((width * scale) ** -2, MAX_KAPPA)
    if selection is None:
        fit = kde(torus, kappas, **options)
    else:
        fit = kde(torus, kappas, quiet=True)._replace(selection=selection)
    angles = rows._replace(
        values=rows.values[:, 1 - axis],
        units=(rows.units[1 - axis],),
        names=(names[1 - axis],),
        resolution=None,
    )
    kappa = float(kappas[1 - axis])
    return CylinderDensity(
        angles, frozen(numbers), linear, axis, names[axis], kappa, width, calm, fit, least
    )


def _reworded(note: str) -> str:
    """A note on rounding, without the torus's axes and the κ behind a bandwidth."""
    note = re.sub(r" on axis \d", "", note.replace("The angles are", "The rows are"))
    return re.sub(
        r", (so|and that,) .*? a comb",
        ", so the kernel was kept wide enough to hide that",
        note,
    )


def _is_pile(rows: Angles, heights: np.ndarray) -> bool:
    """Whether far more rows lie exactly on the bound than just above it."""
    distinct = np.unique(heights[usual(heights)])
    if len(distinct) < 3 or distinct[0] > 0:
        return False
    near = heights <= max(distinct[-1] / 20, 1.5 * np.median(np.diff(distinct)))
    counts = rows.empirical.weights * rows.empirical.size
    on_it, above = counts[heights == 0].sum(), counts[near & (heights > 0)].sum()
    typical = above / max(len(np.unique(heights[near])) - 1, 1)
    return bool(on_it > 3 * typical + 4 and on_it > above / 4)
