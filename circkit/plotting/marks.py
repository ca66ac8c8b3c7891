"""Curves, bands and rugs, drawn alike on a dial and on unrolled axes.

Angles are given in the unit of the axes, which `angle_axes` or `density_axes` set. None
of these functions changes limits or labels, so an explorer can call them in each frame.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from ..angles import Angles
from ..distributions import Density
from . import style
from .axes import grid, place, units_of

RUG_PLACES = 1440  # a rug has at most this many ticks, as no page could show more


def curve(
    ax: Axes, x: ArrayLike, y: ArrayLike, look: str = "estimate", **changes: Any
) -> Axes:
    """Draw y against the angle x. Each row of a two-dimensional y is a curve.

    Examples
    --------
    >>> from circkit import plotting
    >>> x = plotting.grid("radians")
    >>> ax = plotting.curve(plotting.angle_axes("radians"), x, np.cos(x), "truth")
    """
    keywords, heights = style.look(look, **changes), np.asarray(y)
    for angles in _copies(ax, x):
        if heights.ndim == 1:
            ax.plot(angles, heights, **keywords)
        else:
            lines = np.stack(np.broadcast_arrays(angles, heights), axis=-1)
            ax.add_collection(LineCollection(list(lines), **keywords))
        keywords.pop("label", None)
    return ax


def band(
    ax: Axes,
    x: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    look: str = "band",
    **changes: Any,
) -> Axes:
    """Shade between two curves. A line's look, such as "bias", lends its colour.

    Examples
    --------
    >>> from circkit import plotting
    >>> x = plotting.grid("radians")
    >>> ax = plotting.band(plotting.angle_axes("radians"), x, 0, 1 + np.cos(x))
    """
    keywords = style.look("band", **{"color": style.color(look)} | changes)
    for angles in _copies(ax, x):
        angles, below, above = np.broadcast_arrays(angles, low, high)
        known = np.isfinite(below) & np.isfinite(above)
        if known.all():  # the usual case, and several times quicker than fill_between
            outline = np.c_[np.r_[angles, angles[::-1]], np.r_[below, above[::-1]]]
            ax.add_artist(Polygon(outline, **keywords))
            ax.update_datalim(outline)
        else:
            ax.fill_between(angles, below, above, **keywords)
        keywords.pop("label", None)
    return ax


def mark(ax: Axes, x: float, look: str = "guide", **changes: Any) -> Axes:
    """Mark one angle, with a line from the bottom of the axes to the top.

    Examples
    --------
    >>> from circkit import plotting
    >>> ax = plotting.mark(plotting.angle_axes("compass", polar=True), 270)
    """
    for angle in _copies(ax, units_of(ax)[0].wrap(x)):
        _add_ticks(ax, np.atleast_1d(angle), 0, 1, style.look(look, **changes))
    return ax


def shade_night(ax: Axes, sunset: ArrayLike = 18.0, sunrise: ArrayLike = 6.0) -> Axes:
    """Shade the hours from `sunset` to `sunrise`. Of several of each, the mean is taken.

    Examples
    --------
    >>> from circkit import plotting
    >>> ax = plotting.shade_night(plotting.angle_axes("hours", centre=0), 20.5, 5)
    """
    unit, *others = units_of(ax)
    if others or unit.period != 24:
        raise ValueError(f"Night is shaded on a day of 24 hours, and not on {unit}.")
    dusk, dawn = (Angles(np.ravel(each), "hours").mean() for each in (sunset, sunrise))
    start = float(unit.wrap(dusk))
    stop, seam = start + (dawn - dusk) % 24, unit.start + 24
    arcs = [(start, min(stop, seam)), (unit.start, stop - 24)]
    for first, last in [(start, stop)] if ax.name == "polar" else arcs:
        if last > first:
            x = place(ax, np.linspace(first, last, 90))
            outline = np.c_[np.r_[x, x[::-1]], np.repeat([0, 1], len(x))]
            transform = ax.get_xaxis_transform()
            ax.add_artist(Polygon(outline, transform=transform, **style.look("night")))
    return ax


def rug(ax: Axes, data: Angles | ArrayLike, **changes: Any) -> Axes:
    """Draw a tick for each angle: along the bottom, or inside a dial's rim.

    Examples
    --------
    >>> from circkit import plotting
    >>> ax = plotting.rug(plotting.angle_axes("hours"), [0.5, 7.25, 23.0])
    """
    (unit,) = units_of(ax)
    angles = data.radians / unit.scale if isinstance(data, Angles) else np.ravel(data)
    if isinstance(data, Angles):
        angles = angles[data.empirical.weights > 0]
    if len(angles) > RUG_PLACES:
        cells = np.rint(angles * (RUG_PLACES / unit.period)).astype(np.intp) % RUG_PLACES
        angles = np.flatnonzero(np.bincount(cells)) * (unit.period / RUG_PLACES)
    width = 1.2 if len(angles) <= 100 else 0.6
    keywords = style.look("data", **{"linewidth": width, "zorder": 2.5} | changes)
    bottom, top = (0.91, 1.0) if ax.name == "polar" else (0.0, 0.04)
    _add_ticks(ax, np.concatenate(_copies(ax, unit.wrap(angles))), bottom, top, keywords)
    return ax


def density_curve(
    ax: Axes, density: Density, look: str = "estimate", *, points: int = 0, **changes: Any
) -> Axes:
    """Draw a density on the circle, converted to the unit of the axes.

    By default there are enough `points` to trace its narrowest peak.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit import plotting
    >>> ax = plotting.density_curve(plotting.density_axes("degrees"), ck.kde([1, 2], 9))
    """
    (unit,) = units_of(ax)
    x = grid(unit, (points or points_for(density)) + 1)
    heights = density.pdf_on_axes([x * unit.scale]) * unit.scale
    return curve(ax, x, heights, look, **changes)


def points_for(density: Density) -> int:
    """How many points around the circle are enough to trace a density's peaks.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.plotting.points_for(ck.VonMises(0, 10))
    360
    """
    kappa = getattr(density, "kappa", None)
    if kappa is None:
        return 1440
    # Four points to a standard deviation of 1/√κ, in whole multiples of 360.
    return 360 * int(np.ceil(8 * np.pi * np.sqrt(np.max(kappa) + 1) / 360))


def _copies(ax: Axes, x: ArrayLike) -> list[np.ndarray]:
    """Where the angles go on these axes: twice over, for axial data on a dial."""
    angles = place(ax, x)
    both_ends = ax.name == "polar" and units_of(ax)[0].axial
    return [angles, angles + np.pi] if both_ends else [angles]


def _add_ticks(
    ax: Axes, x: np.ndarray, bottom: float, top: float, keywords: dict[str, Any]
) -> None:
    # One line broken by NaNs draws far faster than a line for each tick.
    heights = np.tile([bottom, top, np.nan], len(x))
    transform = ax.get_xaxis_transform()  # x is an angle, and y a share of the height
    ax.add_artist(Line2D(np.repeat(x, 3), heights, transform=transform, **keywords))
