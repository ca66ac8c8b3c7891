"""Confidence bands around a density estimate and around its derivatives."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from ..angles import as_count, choose
from ..angles.types import Groups, Seed
from . import style
from .axes import angle_axes, grid, in_use, units_of
from .fonts import find_fonts
from .limits import make_room
from .marks import band, curve, points_for

if TYPE_CHECKING:
    from ..methods.kernel import KernelDensity


def confidence_band(
    ax: Axes,
    fit: "KernelDensity",
    level: float = 0.95,
    kind: str = "pointwise",
    *,
    derivative: int = 0,
    groups: Groups = None,
    rng: Seed = 0,
    **changes: Any,
) -> Axes:
    """Shade a fit's ``"pointwise"`` `interval` or its ``"simultaneous"`` `band`.

    The seed is fixed by default, so that a figure comes out the same each time.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit import plotting
    >>> ax = plotting.confidence_band(plotting.density_axes("radians"), ck.kde([1, 2], 9))
    """
    simultaneous = choose(kind, {"pointwise": False, "simultaneous": True}, "kind of band")
    x, stretch = _places(ax, fit)
    options: dict[str, Any] = {"derivative": derivative, "groups": groups}
    if simultaneous:
        ends = fit.band(stretch * x, level, rng=rng, **options)
    else:
        ends = fit.interval(stretch * x, level, **options)
    low, high = np.array(ends) * stretch ** (derivative + 1)
    if ax.name == "polar":
        low = np.maximum(low, 0)
    changes.setdefault("alpha", 0.25)
    return band(ax, x, low, high, **changes)


def plot_derivative(
    fit: "KernelDensity",
    order: int = 1,
    ax: Axes | None = None,
    *,
    level: float | None = 0.95,
    band: str = "pointwise",
    groups: Groups = None,
    rng: Seed = 0,
    look: str = "estimate",
    title: str | None = None,
    **line: Any,
) -> Axes:
    """Draw a derivative of a kernel estimate on the circle, with its band and a zero line.

    The parameters are those of `plot_density`. Use ``level=None`` for no band.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit.plotting import plot_derivative
    >>> plot_derivative(ck.kde([5, 6, 7, 18], 4, unit="hours")).get_ylabel()
    'slope of the density, per hour²'
    """
    order = as_count(order, "The order of a derivative")
    if getattr(fit, "dimension", 0) != 1 or not hasattr(fit, "band"):
        raise ValueError(
            "This draws a kernel estimate on the circle. Make one with ck.kde."
        )
    if not in_use(ax, fit.units):
        ax = angle_axes(fit.unit, ax, polar=False, name=fit.data.names[0])
        what = "slope" if order == 1 else f"derivative {order}"
        power = str(order + 1).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
        ax.set_ylabel(style.literal(f"{what} of the density, per {fit.unit.per}{power}"))
        ax.axhline(0, **style.look("guide"))
    assert ax is not None
    if level is not None:
        color = style.look(look, **line)["color"]
        confidence_band(
            ax, fit, level, band, derivative=order, groups=groups, rng=rng, color=color
        )
    x, stretch = _places(ax, fit)
    curve(ax, x, fit.derivative(stretch * x, order) * stretch ** (order + 1), look, **line)
    lowest, highest = ax.dataLim.intervaly
    make_room(ax, lowest - 0.05 * (highest - lowest), highest + 0.05 * (highest - lowest))
    if title is not None:
        ax.set_title(style.literal(title))
    find_fonts(ax)
    return ax


def _places(ax: Axes, fit: "KernelDensity") -> tuple[np.ndarray, float]:
    """Where to trace the fit, and its units for each unit of the axes."""
    (unit,) = units_of(ax)
    return grid(unit, points_for(fit) + 1), fit.unit.period / unit.period
