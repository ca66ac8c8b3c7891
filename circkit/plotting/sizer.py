"""SiZer maps: unrolled, with κ upwards, or as rings, with κ outwards."""

import io
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.patches import Patch

from ..inference.scale_space import SizerMap
from . import style
from .axes import angle_axes, grid, log_axis, mosaic, place, units_of
from .door import draw, png
from .fonts import find_fonts

#: In the order of `verdicts`. They differ in lightness too, for print in grey.
VERDICTS = {
    "falling": style.ORANGE,
    "not significant": "#EBDDEB",
    "rising": style.BLUE,
    "too few data": "#909090",
}


@draw.register(SizerMap)
def plot_sizer(
    result: SizerMap,
    ax: Axes | None = None,
    *,
    polar: bool | None = None,
    centre: float | None = None,
    title: str | None = None,
    key: bool = True,
) -> Axes:
    """Draw a SiZer map. A peak is a band of "rising" followed by a band of "falling".

    Parameters
    ----------
    result : SizerMap
        From `sizer`. Its own κ is marked by a line.
    ax : Axes, optional
        Where to draw.
    polar : bool, optional
        Whether to draw rings. By default the circle is unrolled.
    centre : float, optional
        The angle in the middle of the unrolled axis.
    title : str, optional
        By default, the level and the kind of the intervals.
    key : bool
        Whether to explain the colours.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.sizer(ck.datasets.angles("turtles")).plot().get_ylabel()
    'concentration κ'
    """
    kappas = result.kappas
    ax = angle_axes(result.unit, ax, polar=polar, centre=centre, name=result.data.names[0])
    (unit,) = units_of(ax)
    # Each cell reaches halfway to its neighbours, and the first comes round again.
    logs = np.log(kappas)
    steps = np.diff(logs) if len(logs) > 1 else np.array([1.0])
    edges = np.r_[
        logs[0] - steps[0] / 2, (logs[1:] + logs[:-1]) / 2, logs[-1] + steps[-1] / 2
    ]
    step = unit.period / len(result.x)
    first = round((unit.start - result.x[0]) / step)
    cells = first + np.arange(len(result.x) + 2)
    x = result.x[0] + step * (cells - 0.5)
    codes = verdicts(result).take(cells[:-1], axis=1, mode="wrap")
    colors = ListedColormap(list(VERDICTS.values()))
    mesh: dict[str, Any] = {"cmap": colors, "vmin": 0, "vmax": 3, "rasterized": True}

    marked = result.kappa is not None and kappas[0] <= result.kappa <= kappas[-1]
    line = style.look("truth", linewidth=1.3)
    if ax.name == "polar":
        ax.grid(False)
        for shift in (0, np.pi) if unit.axial else (0,):
            ax.pcolormesh(place(ax, x) + shift, edges, codes, **mesh)
        if marked:
            ax.plot(grid("radians"), np.full(361, np.log(result.kappa or 1)), **line)
        ax.set(ylim=(edges[0] - np.ptp(edges) / 4, edges[-1]), yticks=[])
        turn = "clockwise" if unit.clockwise else "anticlockwise"
        ax.set_xlabel(
            f"read {turn}; κ from {kappas[0]:.3g} inside to {kappas[-1]:.4g} outside",
            size=9.5,
            color=style.GREY,
        )
    else:
        ax.pcolormesh(x, np.exp(edges), codes, **mesh)
        log_axis(ax, "y", np.exp(edges[0]), np.exp(edges[-1]), "concentration κ")
        if marked:
            ax.axhline(result.kappa or 1, **line)
    kind = "simultaneous" if result.simultaneous else "pointwise"
    default = f"SiZer map, {100 * result.level:g}% {kind}"
    ax.set_title(style.literal(default if title is None else title))
    if key:
        sizer_key(ax)
    find_fonts(ax)
    return ax


def verdicts(result: SizerMap) -> np.ndarray:
    """The place of each cell's colour in `VERDICTS`."""
    return np.where(result.sparse, 3, result.sign + 1)


def sizer_key(where: Any) -> Legend:
    """A legend for a map's colours, above a figure's panels or under one Axes.

    Examples
    --------
    >>> from circkit import plotting
    >>> key = plotting.sizer_key(plotting.new_axes())
    """
    names = ["rising", "falling", "not significant", "too few data"]
    handles = [Patch(facecolor=VERDICTS[name], label=name) for name in names]
    position: dict[str, Any] = {"loc": "outside upper center"}
    if isinstance(where, Axes):
        gap = 4.2 if where.name == "polar" else 3.2
        position = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": gap}
    with style.styled():
        return where.legend(
            handles=handles,
            ncols=4,
            handlelength=1.2,
            handletextpad=0.5,
            columnspacing=1,
            frameon=False,
            **position,
        )


@png.register(SizerMap)
def sizer_png(result: SizerMap) -> bytes:
    """A small picture of a map, which a notebook shows in place of its repr."""
    figure, file = Figure((6.8, 3.8), dpi=100, layout="constrained"), io.BytesIO()
    plot_sizer(result, mosaic(figure, "A", "", None)[0])
    figure.savefig(file, format="png", dpi=100, facecolor="white")
    return file.getvalue()
