"""What a regression's figures share: axes, rows, gaps and the picture in a notebook."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from ...angles import Angles, Unit
from ...methods.regression import LocalQuantile, LocalRegression
from ...methods.regression.likelihood import LikelihoodRegression
from ...methods.regression.line import Cylinder
from ...methods.regression.variance import emptiness
from .. import style
from ..axes import (
    angle_axes,
    checked_axes,
    grid,
    in_use,
    place,
    units_of,
    unroll,
)
from ..cylinder import as_png, caption_dial
from ..door import png
from ..limits import make_room

_MOST_DOTS = 20_000
_SECTORS = 24

Fit = LocalRegression | LocalQuantile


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


def response_name(fit: Fit) -> str:
    """What the fit's height is called on an axis."""
    name = fit.pairs.name
    if not isinstance(fit, LikelihoodRegression):
        return name or "response"
    if fit.family == "binomial":
        return f"probability of {name}" if name else "probability"
    name = name or {"poisson": "count"}.get(fit.family, "response")
    return f"{name} per unit of exposure" if fit.response.has_exposure else name


def gaps(fit: Fit, x: np.ndarray) -> np.ndarray:
    """Where no row is near."""
    points, shape = fit.pairs.place(x)
    return (emptiness(fit.smoother(), points) > 0.25).reshape(shape)


def curve_axes(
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

    name = response_name(fit)
    if derivative:
        kind = "slope" if derivative == 1 else f"derivative {derivative}"
        ax.set_ylabel(style.literal(f"{kind} of {name}, per {per}"))
    elif isinstance(fit.y, Angles):
        angle_axis(ax, fit.y.unit, name)
    elif polar:
        caption_dial(ax, fit.x.names[0], name)
    else:
        ax.set_ylabel(style.literal(name))
    return ax, x, own, is_first


def angle_axis(ax: Axes, unit: Unit, name: str) -> None:
    """Label the vertical axis with one turn of a circular response."""
    unroll(ax.yaxis, unit, name, most=5)
    ax.set_ylim(unit.start, unit.start + unit.period)


def shown_rows(fit: Fit) -> np.ndarray:
    """The rows that get a dot: all, or an even selection of very many."""
    rows = np.flatnonzero(fit.pairs.weights)
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_DOTS)).astype(int)]


def draw_rows(ax: Axes, fit: Fit) -> np.ndarray:
    """Draw the rows, and return their heights."""
    rows, x = shown_rows(fit), fit.x.values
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


def fit_heights(ax: Axes, heights: np.ndarray) -> None:
    """Make room for these heights."""
    margin = 0.05 * np.ptp(heights) or 1.0
    low = heights.min() - margin
    if ax.name == "polar":  # a dial starts at 0 if it can, so that its shape is honest
        low = 0 if 0 <= heights.min() <= 4 * np.ptp(heights) else low - 4 * margin
    make_room(ax, low, heights.max() + margin)


def note(ax: Axes, text: str) -> None:
    """Write a small remark above the axes."""
    corner: dict[str, Any] = {"ha": "right", "va": "bottom", "transform": ax.transAxes}
    ax.text(
        1, 1.08 if ax.name == "polar" else 1, text, size=8.5, color=style.GREY, **corner
    )
