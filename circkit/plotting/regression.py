"""Figures of a regression: curves through the data, or a surface on a torus or a disc."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d

from ..angles import Angles, Unit, from_radians
from ..fourier import grid_points
from ..methods.regression import LocalQuantile, LocalRegression
from ..methods.regression.likelihood import LikelihoodRegression
from ..methods.regression.line import Cylinder
from ..methods.regression.variance import emptiness
from . import style
from .axes import (
    angle_axes,
    checked_axes,
    grid,
    in_use,
    place,
    torus_axes,
    units_of,
    unroll,
)
from .cylinder import as_png, caption_dial, paint_fit
from .densities import Night, add_night, finish, labelled, next_look
from .door import draw, png
from .limits import make_room
from .marks import band, curve

_MOST_DOTS = 20_000
_SECTORS = 24

Fit = LocalRegression | LocalQuantile


@draw.register(LocalRegression)
def plot_regression(
    fit: LocalRegression,
    ax: Axes | None = None,
    *,
    level: float | None = 0.95,
    derivative: int = 0,
    data: bool | None = None,
    polar: bool | None = None,
    centre: float | None = None,
    night: Night = False,
    pair: tuple[int, int] = (0, 1),
    at: ArrayLike | None = None,
    look: str | None = None,
    label: str | None = None,
    title: str | None = None,
    **line: Any,
) -> Axes:
    """Draw a regression. In a gap it is dotted, hatched or left blank.

    Parameters
    ----------
    fit : LocalRegression
        What to draw.
    ax : Axes, optional
        Where to draw it. A second curve on the same axes takes the next colour.
    level : float or None
        The level of the pointwise band around a curve; None for no band.
    derivative : int
        The order of the derivative to draw in place of the curve.
    data : bool, optional
        Whether to show the rows, at most 20,000 of them. By default only the first fit on
        the axes does. Without them the axes close in on the curve. Yes/no rows are
        shown as the share in each sector.
    polar : bool, optional
        Whether to draw a curve on a dial. By default the circle is unrolled, but a fit on
        an angle and a number is a disc.
    centre, night
        The angle in the middle of unrolled axes, and night's shading; see `plot_density`.
    pair : (int, int)
        On the torus, the axes to show.
    at : array_like, shape (d,), optional
        With more than two axes, a point that the slice passes through; by default the
        data's mean direction.
    look : str, optional
        One of the fixed looks of `look`.
    label, title : str, optional
        Text for the legend and for the title. It is shown as written.
    **line
        Matplotlib's keywords for the curve, such as ``color``; or for the surface.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.local_regression([0, 6, 12, 18], [2, 1, 7, 6], 2, unit="hours")
    >>> fit.plot().get_xlabel()
    'time of day'
    """
    if isinstance(fit.x, Cylinder) and not derivative:
        name = _response_name(fit)
        return finish(paint_fit(fit, ax, polar, centre, name, line), None, title)
    if fit.dimension > 1:
        if polar or derivative:
            raise ValueError("On the torus only the surface is drawn, and not on a dial.")
        return finish(_surface(fit, ax, data is not False, pair, at, line), None, title)

    ax, x, own, is_first = _curve_axes(fit, ax, polar, centre, derivative)
    look = look or next_look(ax, is_estimate=True, is_first=is_first)
    keywords = style.look(look, **line)
    value, ends, reduced = fit.curve(own, level, derivative)
    reduced = reduced if ends else reduced | _gaps(fit, own)
    shifts = [0.0]
    if isinstance(fit.y, Angles) and not derivative:
        # Unwrapped, the curve leaves the axes at the seam, and a copy comes back in.
        unit = fit.y.unit
        unwrapped = np.unwrap(value, period=unit.period)
        value, ends = unwrapped, [end + unwrapped - value for end in ends]
        laps = np.floor((np.array([value, *ends]) - unit.start) / unit.period)
        shifts = list(-unit.period * np.arange(laps.min(), laps.max() + 1))

    heights = [value]
    if ends:  # where the data run out the band flares, which must not squash the rest
        widths, sizes = ends[1] - ends[0], fit.effective_size(own)
        usual = np.median(widths[sizes >= np.max(sizes) / 10])
        heights += [end[(widths <= 3 * usual) & ~reduced] for end in ends]
    if (is_first if data is None else data) and not derivative:
        heights.append(_rows(ax, fit))
    # The dotted parts reach one point into the solid ones, so that the two join.
    dotted = np.convolve(reduced, np.ones(3), "same") > 0
    for shift in shifts:
        if ends:
            band(
                ax, x, ends[0] + shift, ends[1] + shift, color=keywords["color"], alpha=0.25
            )
        named = labelled(label if shift == shifts[0] else None)
        curve(ax, x, np.where(reduced, np.nan, value + shift), look, **line | named)
        if reduced.any():
            faint = {"color": keywords["color"], "linestyle": ":"}
            curve(ax, x, np.where(dotted, value + shift, np.nan), look, **faint)
    if reduced.any() and is_first:
        _note(ax, "dotted: too few data nearby")
    if derivative:
        curve(ax, x, np.zeros(len(x)), "guide")
    if derivative or not fit.pairs.circular:
        _fit_heights(ax, np.concatenate(heights))
    add_night(ax, night)
    return finish(ax, label, title)


@draw.register(LocalQuantile)
def plot_quantiles(
    fit: LocalQuantile,
    ax: Axes | None = None,
    *,
    level: float | None = None,
    data: bool | None = None,
    polar: bool | None = None,
    centre: float | None = None,
    night: Night = False,
    look: str | None = None,
    label: str | None = None,
    title: str | None = None,
    **line: Any,
) -> Axes:
    """Draw quantile curves. Several on a dial are filled in, as a percentile rose.

    The options are those of `plot_regression`, but there is a band only if a `level` is
    given, and a rose shows no rows unless `data` is True. The steps of each curve are
    rounded off, over a third of the kernel's width.

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.local_quantile([0, 8, 16], [2, 1, 7], [0.5, 0.9], 1, unit="hours")
    >>> fit.plot(polar=True).get_xlabel()
    'rings: response'
    """
    names = [f"{100 * q:g}%" for q in np.ravel(fit.q)]
    if fit.pairs.x.dimension > 1:
        if not isinstance(fit.x, Cylinder) or len(names) > 1:
            raise ValueError(
                "Only one quantile of an angle and a number is drawn as a disc."
            )
        name = f"{names[0]} quantile of {_response_name(fit)}"
        return finish(paint_fit(fit, ax, polar, centre, name, line), None, title)

    ax, x, own, is_first = _curve_axes(fit, ax, polar, centre, 0)
    values = np.reshape(fit.predict(own), (len(names), -1))
    # A quantile moves in steps, from one y to the next. Round off their corners.
    blur = fit.smoother().widths[0] / 3 / ((own[1] - own[0]) * fit.pairs.scales[0])
    mode = "wrap" if isinstance(fit.x, Angles) else "nearest"
    values = gaussian_filter1d(values, min(blur, len(x) / 60), mode=mode)
    values[:, _gaps(fit, own)] = np.nan
    is_rose, heights = ax.name == "polar" and len(names) > 1, [values[np.isfinite(values)]]
    if is_first and not is_rose if data is None else data:
        heights.append(_rows(ax, fit))
    ends = np.array(fit.interval(own, level)).reshape(2, *values.shape) if level else None
    if ends is not None:
        widths = np.ptp(ends, axis=0)
        heights.append(
            ends[:, widths <= 3 * np.median(widths[np.isfinite(values)])].ravel()
        )
    _fit_heights(ax, np.concatenate(heights))
    look = look or next_look(ax, is_estimate=True, is_first=is_first)
    order, inner = np.argsort(np.ravel(fit.q)), np.full(len(x), ax.get_ylim()[0])
    for k, shade in zip(order, np.linspace(0.25, 0.9, len(names)), strict=True):
        own_look = {"label": style.literal(label) if label else None}
        if len(names) > 1:
            name = style.literal(f"{label} {names[k]}" if label else names[k])
            own_look = {"color": style.SHADES(shade), "label": name}
        keywords = own_look | line
        colour = style.look(look, **keywords)["color"]
        if ends is not None:
            band(ax, x, *ends[:, k], color=colour, alpha=0.25)
        if is_rose:
            band(ax, x, inner, values[k], color=colour, alpha=0.6)
        inner = values[k]
        curve(ax, x, values[k], look, **keywords)
    if len(names) == 1 and ax.name != "polar":
        ax.set_ylabel(style.literal(f"{_response_name(fit)}, {names[0]} quantile"))
    elif len(names) == 1:
        name = fit.x.names[0]
        caption_dial(ax, name, f"{_response_name(fit)}, {names[0]} quantile")
    add_night(ax, night)
    if len(names) > 1:
        ax.set_axisbelow(not is_rose)  # or the fill would hide the rings' labels
        beside: Any = {"loc": "upper left", "bbox_to_anchor": (1.08 if is_rose else 1, 1)}
        ax.legend(title="quantile", reverse=True, frameon=False, **beside)
    return finish(ax, label if len(names) == 1 else None, title)


def dots(ax: Axes, x: ArrayLike, y: ArrayLike, **changes: Any) -> Axes:
    """Draw a dot for each row of a regression, smaller and fainter the more there are.

    Examples
    --------
    >>> from circkit import plotting
    >>> ax = plotting.dots(plotting.angle_axes("hours"), [1, 9, 20], [3.0, 8.0, 5.0])
    """
    count, xy = np.size(x), np.column_stack([place(ax, x), y])
    keywords = {"linestyle": "", "marker": "o", "markeredgewidth": 0}
    keywords |= {
        "markersize": np.clip(15 / count**0.25, 1.5, 5),
        "rasterized": count > 5000,
    }
    keywords |= {"alpha": np.clip(9 / count**0.5, 0.2, 0.8)}
    ax.add_artist(Line2D(*xy.T, **style.look("data", **keywords | changes)))
    ax.update_datalim(xy)
    return ax


@png.register(LocalRegression)
@png.register(LocalQuantile)
def regression_png(fit: Fit) -> bytes | None:
    """A small picture of a regression, which a notebook shows in place of its repr."""
    dimension, is_disc = fit.x.dimension, isinstance(fit.x, Cylinder)
    has_band = isinstance(fit, LocalRegression) and fit.pairs.independent > 1
    if isinstance(fit, LocalQuantile) and dimension > 1 and (np.ndim(fit.q) or not is_disc):
        return None
    if is_disc and (dimension > 2 or fit.pairs.circular):
        return None
    size = (6.8, 3.4) if dimension == 1 else (5.6, 4.6)
    return as_png(lambda ax: fit.plot(ax, level=0.95 if has_band else None), size, is_disc)


def _response_name(fit: Fit) -> str:
    name = fit.pairs.name
    if not isinstance(fit, LikelihoodRegression):
        return name or "response"
    if fit.family == "binomial":
        return f"probability of {name}" if name else "probability"
    name = name or {"poisson": "count"}.get(fit.family, "response")
    return f"{name} per unit of exposure" if fit.response.has_exposure else name


def _gaps(fit: Fit, x: np.ndarray) -> np.ndarray:
    """Where no row is near."""
    points, shape = fit.pairs.place(x)
    return (emptiness(fit.smoother(), points) > 0.25).reshape(shape)


def _curve_axes(
    fit: Fit, ax: Axes | None, polar: bool | None, centre: float | None, derivative: int
) -> tuple[Axes, np.ndarray, np.ndarray, bool]:
    """The axes; the curve's points in their unit and the fit's; and if it is the first."""
    count = int(np.clip(25 * np.sqrt(fit.kappas[0]), 360, 7200)) + 1
    if polar is None and ax is not None and getattr(ax, "name", "") == "polar":
        polar = True
    if polar and (fit.pairs.circular or not isinstance(fit.x, Angles)):
        raise ValueError("A dial needs a circular x and a linear y. Leave out polar=.")
    if isinstance(fit.x, Angles):
        is_first = not in_use(ax, fit.x.units, centre)
        if is_first:
            ax = angle_axes(fit.x.unit, ax, polar=polar, name=fit.x.names[0], centre=centre)
        ax = checked_axes(ax, polar)
        shown, per = units_of(ax)[0], fit.x.unit.per
        x = grid(shown, count)
        own = x * (fit.x.unit.period / shown.period)
    else:
        ax, per = checked_axes(ax, polar), "unit"
        is_first = not ax.has_data()
        x = own = np.linspace(fit.x.values.min(), fit.x.values.max(), count)
        ax.set_xlabel(style.literal(fit.x.names[0] or "predictor"))
        ax.margins(x=0.02)

    name = _response_name(fit)
    if derivative:
        kind = "slope" if derivative == 1 else f"derivative {derivative}"
        ax.set_ylabel(style.literal(f"{kind} of {name}, per {per}"))
    elif isinstance(fit.y, Angles):
        _angle_axis(ax, fit.y.unit, name)
    elif polar:
        caption_dial(ax, fit.x.names[0], name)
    else:
        ax.set_ylabel(style.literal(name))
    return ax, x, own, is_first


def _angle_axis(ax: Axes, unit: Unit, name: str) -> None:
    unroll(ax.yaxis, unit, name, most=5)
    ax.set_ylim(unit.start, unit.start + unit.period)


def _shown_rows(fit: Fit) -> np.ndarray:
    rows = np.flatnonzero(fit.pairs.weights)
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_DOTS)).astype(int)]


def _rows(ax: Axes, fit: Fit) -> np.ndarray:
    """Draw the rows, and return their heights."""
    rows, x = _shown_rows(fit), fit.x.values
    if isinstance(fit.x, Angles):
        x = units_of(ax)[0].from_radians(fit.x.radians)
    y = fit.y.unit.wrap(fit.y.values) if isinstance(fit.y, Angles) else fit.y
    if getattr(fit, "family", "") == "binomial" and np.isin(y, (0, 1)).all():
        sector = ((x - x.min()) * (_SECTORS * 0.9999 / (np.ptp(x) or 1))).astype(int)
        weights = fit.pairs.weights
        total, x, y = (np.bincount(sector, weights * each) for each in (1, x, y))
        x, y = x[total > 0] / total[total > 0], y[total > 0] / total[total > 0]
        rows = np.arange(len(x))
    dots(ax, x[rows], y[rows])
    return y[rows]


def _fit_heights(ax: Axes, heights: np.ndarray) -> None:
    margin = 0.05 * np.ptp(heights) or 1.0
    low = heights.min() - margin
    if ax.name == "polar":  # a dial starts at 0 if it can, so that its shape is honest
        low = 0 if 0 <= heights.min() <= 4 * np.ptp(heights) else low - 4 * margin
    make_room(ax, low, heights.max() + margin)


def _note(ax: Axes, text: str) -> None:
    corner: dict[str, Any] = {"ha": "right", "va": "bottom", "transform": ax.transAxes}
    ax.text(
        1, 1.08 if ax.name == "polar" else 1, text, size=8.5, color=style.GREY, **corner
    )


def _surface(
    fit: LocalRegression,
    ax: Axes | None,
    show_rows: bool,
    pair: tuple[int, int],
    at: ArrayLike | None,
    keywords: dict[str, Any],
) -> Axes:
    """Colour the square by the fit, and each row by its own response."""
    predictor: Any = fit.x
    if len(pair) != 2 or len(set(pair) & set(range(fit.dimension))) != 2:
        raise ValueError(f"pair must be two different axes from 0 to {fit.dimension - 1}.")
    units = [predictor.units[s] for s in pair]
    ax = torus_axes(units, ax, names=[predictor.names[s] or f"angle {s}" for s in pair])
    size = int(np.clip(12 * np.sqrt(fit.kappas.max()), 90, 240)) + 1
    across, up = (grid(unit, size) for unit in units)
    through = np.angle(fit.pairs.design.first_moments())
    points = np.tile(through if at is None else fit.pairs.place(at)[0], (size**2, 1))
    points[:, list(pair)] = grid_points([across * units[0].scale, up * units[1].scale])
    value, reduced = (each.reshape(size, size).T for each in fit.predict_radians(points))

    y = fit.y
    colours: dict[str, Any] = {"cmap": "viridis", "rasterized": True}
    if isinstance(y, Angles):
        start, value = y.unit.start, y.unit.from_radians(value)
        colours |= {"cmap": "twilight", "vmin": start, "vmax": start + y.unit.period}
        y = y.unit.wrap(y.values)
    mesh: Any = ax.pcolormesh(across, up, value, **colours | keywords)
    reduced |= fit.smoother().effective_size(points).reshape(size, size).T < 0.1
    if reduced.any():
        hatching = ax.contourf(across, up, reduced, [0.5, 2], colors="none", hatches=["//"])
        hatching.set_edgecolor("white")
        hatching.set_linewidth(0)
        _note(ax, "hatched: too few data nearby")
    if show_rows and fit.dimension == 2:
        rows = _shown_rows(fit)
        spots = from_radians(fit.pairs.points[rows][:, list(pair)], units)
        area = np.clip(400 / len(rows) ** 0.5, 1, 30)
        marks = {"cmap": mesh.cmap, "norm": mesh.norm, "rasterized": True}
        marks |= {"edgecolors": "white", "linewidths": area / 50}
        ax.scatter(spots[:, 0], spots[:, 1], area, y[rows], **marks)
    if fit.dimension > 2:
        ax.set_title(
            f"Slice along axes {pair[0]} and {pair[1]} (d = {fit.dimension})", pad=14
        )
    with style.styled():
        bar = ax.inset_axes((1.04, 0, 0.04, 1))
        ax.figure.colorbar(mesh, bar, label=style.literal(_response_name(fit)))
    if isinstance(fit.y, Angles):
        _angle_axis(bar, fit.y.unit, _response_name(fit))
    return ax
