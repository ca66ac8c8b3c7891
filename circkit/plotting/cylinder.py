"""Polar plots of an angle and a number: the angle runs round, and the number outwards."""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.transforms import ScaledTranslation

from ..angles import Unit
from ..methods.cylinder import CylinderDensity, Linear
from ..methods.cylinder.linear import usual
from ..methods.regression import LocalQuantile, LocalRegression
from ..methods.regression.line import Line
from ..methods.regression.variance import emptiness
from . import style
from .axes import (
    angle_axes,
    checked_axes,
    default_name,
    grid,
    mosaic,
    new_axes,
    place,
    units_of,
)
from .densities import finish
from .door import draw, png
from .limits import fixed, set_limits

#: From points (..., 2) of angle and number, to the values to paint there.
Surface = Callable[[np.ndarray], np.ndarray]


@draw.register(CylinderDensity)
def plot_cylinder(
    fit: CylinderDensity,
    ax: Axes | None = None,
    *,
    polar: bool | None = None,
    centre: float | None = None,
    title: str | None = None,
    **colours: Any,
) -> Axes:
    """Draw the density of an angle and a number, such as a wind's direction and speed.

    Parameters
    ----------
    fit : CylinderDensity
        What to draw. The colour is per unit of angle and of number, not per area of disc.
    ax : Axes, optional
        Where to draw it.
    polar : bool, optional
        False unrolls the disc, with the angle across and the number up.
    centre : float, optional
        The angle in the middle of unrolled axes.
    title : str, optional
        It is shown as written.
    **colours
        Matplotlib's keywords for filled contours, such as ``cmap`` and ``levels``.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import circkit as ck
    >>> wind = [[350, 2.0], [10, 3.5], [30, 1.0]]
    >>> ck.kde(wind, 8, unit=["compass", ck.Linear("m/s", low=0)], bandwidth=1).plot().name
    'polar'
    """
    unit, name = fit.angles.unit, fit.angles.names[0]
    ax = _disc_axes(ax, polar, unit, name, fit.linear, fit.name, centre)
    if fit.calm:
        ax.set_xlabel(f"{ax.get_xlabel()}\ncalm: {fit.calm:.1%}, not drawn")

    def density(points: np.ndarray) -> np.ndarray:
        return np.asarray(fit.pdf(points if fit.axis else points[..., ::-1]))

    ends = _extent(fit.numbers, fit.linear, 2 * fit.bandwidth)
    label = f"density per {unit.per} per {_per(fit)}"
    _paint(ax, density, ends, label, {"cmap": style.SHADES} | colours, from_zero=True)
    return finish(ax, None, title)


@png.register(CylinderDensity)
def cylinder_png(fit: CylinderDensity) -> bytes:
    """A small picture, which a notebook shows in place of the repr."""
    return as_png(lambda ax: plot_cylinder(fit, ax), (5.6, 4.6), polar=True)


def as_png(plot: Callable[[Axes], Any], size: tuple[float, float], polar: bool) -> bytes:
    """What a plot draws on new axes, without pyplot."""
    figure, file = Figure(size, dpi=100, layout="constrained"), io.BytesIO()
    plot(mosaic(figure, "A", "A" * polar, None)[0])
    figure.savefig(file, format="png", dpi=100, facecolor="white")
    return file.getvalue()


def paint_fit(
    fit: LocalRegression | LocalQuantile,
    ax: Axes | None,
    polar: bool | None,
    centre: float | None,
    name: str,
    colours: Any,
) -> Axes:
    """The fit on an angle and a number, wherever there are rows enough to trust it."""
    if fit.x.dimension > 2 or fit.pairs.circular:
        raise ValueError("A polar plot shows a number's mean on one angle and one number.")
    axes: Any = fit.pairs.axes
    s = int(isinstance(axes[1], Line))
    unit, line = axes[1 - s], axes[s]
    ax = _disc_axes(ax, polar, unit, fit.x.names[1 - s], line.unit, line.names[0], centre)

    def surface(grid: np.ndarray) -> np.ndarray:
        table = (grid if s else grid[..., ::-1]).reshape(-1, 2)
        values = np.full(len(table), np.nan)
        rows = np.flatnonzero(
            np.abs(table[:, s] - line.middle) <= 0.95 * np.ptp(line.values)
        )
        points, smoother = fit.pairs.place(table[rows])[0], fit.smoother()
        size = smoother.effective_size(points)
        rows = rows[(size >= min(2, size.max() / 4)) & (emptiness(smoother, points) < 1)]
        if isinstance(fit, LocalRegression):
            values[rows] = fit.curve(table[rows])[0]  # which gives no warning of gaps
        else:
            values[rows] = fit.predict(table[rows])
        return values.reshape(grid.shape[:2])

    _paint(
        ax, surface, _extent(line.values, line.unit, 0), name, {"cmap": "viridis"} | colours
    )
    return ax


def _disc_axes(
    ax: Axes | None,
    polar: bool | None,
    unit: Unit,
    name: str,
    linear: Linear,
    number: str,
    centre: float | None = None,
) -> Axes:
    """A dial whose rings are a number; or, if not `polar`, the same unrolled."""
    if ax is None and polar is not False:
        ax = new_axes(True, (5.8, 4.9))
    ax = angle_axes(unit, checked_axes(ax, polar), name=name, centre=centre)
    label = (
        f"{number} ({linear})" if number and _is_named(linear) else number or str(linear)
    )
    if ax.name == "polar":
        caption_dial(ax, name, label)
    else:
        ax.set_ylabel(style.literal(label))
    return ax


def _is_named(linear: Linear) -> bool:
    return linear.name != Linear().name


def _per(fit: CylinderDensity) -> str:
    return (
        str(fit.linear) if _is_named(fit.linear) else f"unit of {fit.name or 'the number'}"
    )


def caption_dial(ax: Axes, name: str, rings: str) -> None:
    """Say under a dial what runs round it, and what its rings are."""
    is_plain = name in ("", default_name(units_of(ax)[0], 0))
    text = f"rings: {rings}" if is_plain else f"{name}; rings: {rings}"
    ax.set_xlabel(style.literal(text), size=9.5, color=style.GREY)
    ax.yaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10], prune="lower"))
    ax.tick_params(axis="y", labelsize=9)
    for tick in ax.get_yticklabels():  # new ticks copy these, and may lie on any colour
        tick.set_path_effects([withStroke(linewidth=2.5, foreground="white")])


def _extent(numbers: np.ndarray, linear: Linear, margin: float) -> tuple[float, float]:
    """The stretch of the number to draw: all but its rarest values."""
    low, high = np.quantile(numbers[usual(numbers)], [0.001, 0.999])
    if linear.low is not None and low - linear.low < high - low + margin:
        return linear.low, high + margin
    return 0.0 if 0 <= low < (
        high - low
    ) / 4 and not margin else low - margin, high + margin


def _paint(
    ax: Axes,
    surface: Surface,
    ends: tuple[float, float],
    label: str,
    colours: dict[str, Any],
    from_zero: bool = False,
) -> None:
    """Fill the axes with contours of a surface, left blank where it is NaN; add a key."""
    (unit,) = units_of(ax)
    ends = fixed(ax, "y") or ends
    angles, numbers = grid(unit, 121), np.linspace(*ends, 49)
    values = surface(np.stack(np.meshgrid(angles, numbers), axis=-1))
    if np.isnan(values).all():
        raise ValueError("There are too few rows near any point to draw. Smooth more.")
    x = place(ax, angles)
    if ax.name == "polar" and unit.axial:
        x, values = np.r_[x, x[1:] + np.pi], np.c_[values, values[:, 1:]]
    low, high = (
        colours.pop("vmin", np.nanmin(values)),
        colours.pop("vmax", np.nanmax(values)),
    )
    beyond = int(np.nanmin(values) < low) + 2 * int(np.nanmax(values) > high)
    levels = ticker.MaxNLocator(14, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    if from_zero:  # what is next to nothing stays white
        levels = np.r_[levels[1] / 5, levels[1:]]
    colours.setdefault("levels", levels)
    colours.setdefault("extend", ["neither", "min", "max", "both"][beyond])
    filled = ax.contourf(x, numbers, np.ma.masked_invalid(values), **colours)
    set_limits(ax, "y", *ends)
    if ax.name == "polar":
        ax.set_axisbelow(False)
        ax.grid(color=style.GREY, alpha=0.4, linewidth=0.6)
    inches = 0.1
    if ax.name == "polar":  # clear of the dial's own labels
        inches = 0.3 + 0.1 * max(len(tick.get_text()) for tick in ax.get_xticklabels())
    aside = ScaledTranslation(inches, 0, ax.figure.dpi_scale_trans)
    with style.styled():
        bar = ax.inset_axes((1, 0.05, 0.035, 0.9), transform=ax.transAxes + aside)
        ax.figure.colorbar(
            filled,
            bar,
            ticks=ticker.MaxNLocator(6, steps=[1, 2, 5, 10]),
            label=style.literal(label),
        )
