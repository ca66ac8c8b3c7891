"""Whole figures of a density or a sample: what their ``plot`` methods draw."""

import io
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import same_color
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..angles import Angles, Unit, UnitLike, as_angles
from ..angles.types import Data, Groups
from ..distributions import Density
from ..times import ActivityLevel
from . import style, torus
from .axes import (
    checked_axes,
    default_name,
    density_axes,
    grid,
    in_use,
    mosaic,
    torus_axes,
    units_of,
)
from .door import draw, png
from .fonts import find_fonts
from .intervals import confidence_band
from .limits import caption_rings, fit_density
from .marks import curve, density_curve, rug, shade_night
from .roses import rose

#: True for 18:00 to 06:00, or the hours of (sunset, sunrise).
Night: TypeAlias = bool | tuple[ArrayLike, ArrayLike]


@draw.register(Density)
def plot_density(
    density: Density,
    ax: Axes | None = None,
    *,
    polar: bool | None = None,
    centre: ArrayLike | None = None,
    night: Night = False,
    data: bool | None = None,
    level: float | None = None,
    band: bool | str = False,
    groups: Groups = None,
    sectors: int | None = None,
    levels: Sequence[float] = torus.LEVELS,
    held_out: bool = True,
    pair: tuple[int, int] = (0, 1),
    look: str | None = None,
    label: str | None = None,
    title: str | None = None,
    **line: Any,
) -> Axes:
    """Draw a distribution or an estimate: a curve on the circle, contours on the torus.

    Parameters
    ----------
    density : Density
        What to draw.
    ax : Axes, optional
        Where to draw it. A second density on the same axes takes the next colour.
    polar : bool, optional
        A dial, on which area is probability, or the circle unrolled. The default is a
        dial, unless `ax` is rectangular or `centre` is given.
    centre : float, optional
        The angle in the middle of a flat plot: 0 for midnight, or north. On the torus,
        one for both axes or one for each.
    night : bool or (sunset, sunrise)
        Shade these hours. True is 18:00 to 06:00, the night of `sun_time`.
    data : bool, optional
        Whether to show an estimate's sample. By default only the first on the axes does.
    level : float, optional
        Shade an estimate's pointwise interval at this level, such as 0.95.
    band : bool or {"pointwise", "simultaneous"}
        Shade this kind of band, at 95% unless `level` is given. True is pointwise.
    groups : array_like, optional
        For the band: a label for each row, if rows with the same label are dependent.
    sectors : int, optional
        The number of sectors in the sample's rose.
    levels : sequence of float
        On the torus, the probability inside each contour.
    held_out : bool
        On the torus, as for `Density.region`.
    pair : (int, int)
        On the torus, the axes to show. Any others are integrated out.
    look : str, optional
        One of the fixed looks of `look`, such as ``"truth"``.
    label, title : str, optional
        Text for the legend and for the title. It is shown as written.
    **line
        Matplotlib's keywords for the line, such as ``color``.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.kde([350, 10, 30, 200], 8, unit="compass")
    >>> fit.plot().name, fit.plot(polar=False).get_ylabel()
    ('polar', 'density per degree')
    """
    sample: Any = getattr(density, "data", None)
    names = sample.names if sample is not None else ("",) * density.dimension
    level = 0.95 if band and level is None else level
    if level is not None and (density.dimension > 1 or not hasattr(density, "interval")):
        raise ValueError(
            "level= and band= shade around a kernel estimate on the circle. For the "
            "probabilities inside contours on the torus, use levels=."
        )
    ax, is_first = _axes_for(density.units, names, ax, polar, centre, pair)
    add_night(ax, night)
    show_sample = sample is not None and (is_first if data is None else data)
    look = look or next_look(ax, is_estimate=sample is not None, is_first=is_first)
    color = style.look(look, **line)["color"]

    if density.dimension == 1:
        if show_sample:
            rug(rose(ax, sample, sectors), sample)
        if level is not None:
            kind = band if isinstance(band, str) else "pointwise"
            confidence_band(ax, density, level, kind, groups=groups, color=color)  # type: ignore[arg-type]
        density_curve(ax, density, look, **line | labelled(label))
        _scale(ax, names[0])
    else:
        if show_sample:
            torus.scatter(ax, sample, pair)
        options = {
            "fill": is_first,
            "points": _grid_size(density),
            "held_out": held_out,
            **line,
        }
        torus.contours(ax, density, look, levels=levels, pair=pair, **options)
        ax.plot([], [], **style.look(look, **line | labelled(label)))  # for the legend
        if is_first and label is None:
            torus.contour_key(ax, levels, color)
        if density.dimension > 2 and title is None:
            title = f"Marginal of axes {pair[0]} and {pair[1]} (d = {density.dimension})"
    return finish(ax, label, title)


@draw.register(Angles)
def plot_angles(
    data: Data,
    ax: Axes | None = None,
    *,
    polar: bool | None = None,
    centre: ArrayLike | None = None,
    night: Night = False,
    sectors: int | None = None,
    origin: float | None = None,
    pair: tuple[int, int] = (0, 1),
    label: str | None = None,
    title: str | None = None,
    unit: UnitLike | None = None,
    **marks: Any,
) -> Axes:
    """Draw a sample: a rose with a rug on the circle, and dots on the torus.

    The parameters are those of `plot_density` and `sector_heights`. Other keywords, such
    as ``color``, go to the sectors or the dots.

    Examples
    --------
    >>> import circkit as ck
    >>> ax = ck.Angles([350, 10, 30, 200], "compass").plot(sectors=8)
    """
    angles = as_angles(data, unit)
    ax, _ = _axes_for(angles.units, angles.names, ax, polar, centre, pair)
    add_night(ax, night)
    marks |= labelled(label)
    if angles.dimension == 1:
        rug(rose(ax, angles, sectors, origin, **{"color": "#ABABAB"} | marks), angles)
        _scale(ax, angles.names[0])
    else:
        torus.scatter(ax, angles, pair, **marks)
    return finish(ax, label, title)


@draw.register(ActivityLevel)
def plot_activity(result: ActivityLevel, ax: Axes | None = None, **options: Any) -> Axes:
    """Draw an estimate under a line at its peak: the level is the share that it fills."""
    title = (
        f"Activity level {result.value:.2f} "
        f"({100 * result.level:g}%: {result.low:.2f} to {result.high:.2f})"
    )
    usual: dict[str, Any] = {"polar": False if ax is None else None, "title": title}
    ax = plot_density(result.fit, ax, **usual | options)
    (unit,) = units_of(ax)
    return curve(ax, grid(unit), 0 * grid(unit) + 1 / (result.value * unit.period), "guide")


@png.register(Density)
def density_png(density: Density) -> bytes:
    """A small picture of a density, which a notebook shows in place of its repr.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit.plotting import density_png
    >>> density_png(ck.kde([1.0, 2.0], 5))[1:4]
    b'PNG'
    """
    on_circle = density.dimension == 1
    figure = Figure((8, 3.3) if on_circle else (4.8, 4.6), dpi=100, layout="constrained")
    layout = ("AB", "A", (1, 1.5)) if on_circle else ("A", "", None)
    for ax in mosaic(figure, *layout):
        plot_density(density, ax)
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=100, facecolor="white", bbox_inches="tight")
    return file.getvalue()


def _axes_for(
    units: tuple[Unit, ...],
    names: Sequence[str],
    ax: Axes | None,
    polar: bool | None,
    centre: Any,
    pair: tuple[int, int],
) -> tuple[Axes, bool]:
    """The axes to draw on, set up for these units, and whether they are still empty."""
    if len(units) > 1:
        if polar:
            raise ValueError("A torus cannot be drawn on a dial. Leave out polar=.")
        if len(pair) != 2 or len(set(pair) & set(range(len(units)))) != 2:
            raise ValueError(f"pair must be two different axes from 0 to {len(units) - 1}.")
        units = tuple(units[s] for s in pair)
        names = [
            names[s] or default_name(unit, s) for s, unit in zip(pair, units, strict=True)
        ]
    if in_use(ax, units, centre):
        return checked_axes(ax, polar), False
    if len(units) > 1:
        return torus_axes(units, ax, centre=centre, names=names), True
    polar = centre is None if ax is None and polar is None else polar
    return density_axes(units[0], ax, polar=polar, centre=centre, name=names[0]), True


def add_night(ax: Axes, night: Night) -> None:
    """Act on a plot's ``night=``."""
    if isinstance(night, tuple | list) and len(night) == 2:
        shade_night(ax, *night)
    elif night is True:
        shade_night(ax)
    elif night is not False and night is not None:
        raise ValueError("night must be True, or the hours of (sunset, sunrise).")


def next_look(ax: Axes, is_estimate: bool, is_first: bool) -> str:
    """The first look not yet on the axes. A known density beside another is the truth."""
    looks = ["estimate", "second", "third", "variance", "bias", "total"]
    if not is_estimate and not is_first:
        looks.insert(0, "truth")
    for look in looks:
        if not any(same_color(line.get_color(), style.color(look)) for line in ax.lines):
            return look
    return "guide"


def _scale(ax: Axes, name: str) -> None:
    """Make room for everything drawn so far, and say what a dial shows."""
    fit_density(ax)
    if ax.name == "polar":
        (unit,) = units_of(ax)
        caption_rings(ax, "" if name == default_name(unit, 0) else name, unit.per)


def _grid_size(density: Density) -> int:
    kappa = np.max(getattr(density, "kappa", 0))
    # Four points to a standard deviation of the kernel.
    return int(np.clip(8 * np.pi * np.sqrt(kappa), 240, 1000))


def labelled(label: str | None) -> dict[str, Any]:
    """The keyword that puts a user's text in a legend as it was written."""
    # Matplotlib leaves out of a legend any label that begins with an underscore.
    return {} if label is None else {"label": re.sub("^_", " _", style.literal(label))}


def finish(ax: Axes, label: str | None, title: str | None) -> Axes:
    """Add the title, and a legend if the last thing drawn has a label."""
    if title is not None:
        ax.set_title(style.literal(title))
    if label is not None and ax.name == "polar":
        ax.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=4.2 + ax.get_xlabel().count("\n"),
            ncols=3,
            frameon=False,
        )
    elif label is not None:
        ax.legend(edgecolor="none")
    find_fonts(ax)
    return ax
