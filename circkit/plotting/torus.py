"""Contours and points on the torus, for axes that `torus_axes` has set up."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..angles import Angles
from ..distributions.regions import thresholds
from ..fourier import grid_points
from . import style
from .axes import grid, units_of

if TYPE_CHECKING:
    from ..distributions import Density

LEVELS = (0.5, 0.8, 0.95)
SCATTER_PLACES = 600  # along each axis; points closer than this are drawn as one


def contours(
    ax: Axes,
    density: "Density",
    look: str = "estimate",
    *,
    levels: Sequence[float] = LEVELS,
    held_out: bool = True,
    fill: bool = True,
    points: int = 120,
    pair: tuple[int, int] = (0, 1),
    **changes: Any,
) -> Axes:
    """Outline the smallest regions that hold given shares of the probability.

    Parameters
    ----------
    ax : Axes
        From `torus_axes`.
    density : Density
        On a torus. With more than two axes, the marginal of `pair` is drawn.
    look : str
        The look of the lines.
    levels : sequence of float
        The probability inside each contour.
    held_out : bool
        As for `Density.region`. A marginal always has the density's own probabilities.
    fill : bool
        Whether to shade the regions, more darkly inwards.
    points : int
        The size of the grid along each axis.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit import plotting
    >>> fit = ck.kde([[-60, 140]], 20, unit="degrees")
    >>> ax = plotting.contours(plotting.torus_axes(fit.units), fit)
    """
    units = units_of(ax)
    x, y = (grid(unit, points + 1) for unit in units)
    axes = [x * units[0].scale, y * units[1].scale]
    values = _on_axes(density, axes, pair)
    if np.ptp(values) < 1e-9 * values.max():
        ax.text(0.5, 0.5, "flat", transform=ax.transAxes, ha="center", color=style.GREY)
        return ax
    # The grid's last row and column repeat its first, and must not count twice.
    heights = thresholds(values[:-1, :-1], levels)
    if held_out and density.dimension == 2 and (unseen := density.held_out_heights):
        logs = unseen.log_thresholds(levels, heights)
        heights = np.maximum(np.exp(logs), 1e-12 * values.max())
        if any(map(unseen.is_faint, np.ravel(logs))):
            points_in_order = grid_points(axes)[:, np.argsort(pair)]
            values = density.logpdf_radians(points_in_order).reshape(values.shape)
            values, heights = np.maximum(values, -1e6), np.maximum(logs, -1e5)
    heights = np.unique(heights)

    keywords = style.look(look, **{"linewidth": 1.3} | changes)
    if fill:
        bounds = [*heights, max(heights[-1], values.max()) + 1]
        shades = _shades(keywords["color"], len(heights))
        ax.contourf(x, y, values.T, bounds, colors=shades, zorder=1.6)
    ax.contour(
        x,
        y,
        values.T,
        heights,
        colors=[keywords.pop("color")],
        linewidths=keywords.pop("linewidth"),
        linestyles=[keywords.pop("linestyle", "solid")],
        **keywords,
    )
    return ax


def contour_key(
    where: Any, levels: Sequence[float] = LEVELS, color: str = style.BLUE
) -> Legend:
    """A legend for the shades of `contours`, above a figure's panels or under one Axes.

    Examples
    --------
    >>> from circkit import plotting
    >>> key = plotting.contour_key(plotting.torus_axes("degrees"), [0.5, 0.9])
    """
    inner_first = sorted(np.ravel(levels))
    handles = [
        Patch(facecolor=shade, edgecolor=color, label=f"{100 * level:g}%")
        for level, shade in zip(
            inner_first, _shades(color, len(inner_first))[::-1], strict=True
        )
    ]
    handles[-1].set_label(f"{handles[-1].get_label()} of the probability")
    if isinstance(where, Axes):
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 3.2}
    else:
        place = {"loc": "outside upper center"}
    with style.styled():
        return where.legend(
            handles=handles, ncols=len(handles), handlelength=1.2, columnspacing=1, **place
        )


def scatter(ax: Axes, data: Angles, pair: tuple[int, int] = (0, 1), **changes: Any) -> Axes:
    """Draw a dot for each pair of angles, smaller and fainter the more there are.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit import plotting
    >>> pairs = ck.Angles([[-60, 140], [-65, -40]], "degrees")
    >>> ax = plotting.scatter(plotting.torus_axes(pairs.units), pairs)
    """
    radians = data.radians[:, list(pair)]
    if data.weights is not None or data.counts is not None:
        radians = radians[data.empirical.weights > 0]
    if len(radians) > 100_000:
        cells = np.rint(radians * (SCATTER_PLACES / (2 * np.pi))).astype(np.intp)
        filled = np.zeros((SCATTER_PLACES, SCATTER_PLACES), bool)
        filled[tuple(cells.T % SCATTER_PLACES)] = True
        radians = np.argwhere(filled) * (2 * np.pi / SCATTER_PLACES)
    x, y = (unit.from_radians(a) for unit, a in zip(units_of(ax), radians.T, strict=True))
    size = float(np.clip(14 / len(x) ** 0.25, 1.0, 4.5))
    dots = {"linestyle": "", "marker": "o", "markersize": size, "markeredgewidth": 0}
    dots |= {"alpha": np.clip(25 / len(x) ** 0.5, 0.1, 0.8), "rasterized": len(x) > 5000}
    ax.add_artist(Line2D(x, y, **style.look("data", **dots | changes)))
    return ax


def _on_axes(
    density: "Density", axes: list[np.ndarray], pair: tuple[int, int]
) -> np.ndarray:
    if density.dimension == 2:
        values = density.pdf_on_axes(axes if pair[0] < pair[1] else axes[::-1])
    else:
        # Integrating an axis out leaves only its frequency 0.
        orders = [order * (s in pair) for s, order in enumerate(density.terms(1e-6))]
        full = [
            axes[pair.index(s)] if s in pair else np.zeros(1) for s in range(len(orders))
        ]
        values = np.squeeze(density.moments(orders).on_axes(full))
        values = values * (2 * np.pi) ** (density.dimension - 2)
    return values if pair[0] < pair[1] else values.T


def _shades(color: Any, count: int) -> list[Any]:
    return [
        to_rgba(color, alpha)
        for alpha in np.linspace(0.5 if count > 1 else 0.3, 0.1, count)[::-1]
    ]
