"""A regression on the torus, as a coloured square."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ...angles import Angles, from_radians
from ...fourier import grid_points
from ...methods.regression import LocalRegression
from .. import style
from ..axes import (
    grid,
    torus_axes,
)
from .shared import (
    angle_axis,
    note,
    response_name,
    shown_rows,
)


def paint_surface(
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
        note(ax, "hatched: too few data nearby")
    if show_rows and fit.dimension == 2:
        rows = shown_rows(fit)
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
        ax.figure.colorbar(mesh, bar, label=style.literal(response_name(fit)))
    if isinstance(fit.y, Angles):
        angle_axis(bar, fit.y.unit, response_name(fit))
    return ax
