"""The papers' figures, redrawn; and their tables, as recomputed against printed."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..studies.papers import Curves, Histogram, Plots, Reproduction
from . import style
from .axes import log_axis, new_axes
from .door import draw


@draw.register(Reproduction)
def plot_reproduction(result: Reproduction) -> Figure:
    """Draw a study's panels or, if it has none, its cells against the printed values.

    Examples
    --------
    >>> import circkit as ck
    >>> len(ck.studies.reproduce("2008-figure1").plot().axes)
    2
    """
    import matplotlib.pyplot as plt

    if not result.panels:
        return _against_print(result)
    columns = result.columns or min(len(result.panels), 3)
    rows = math.ceil(len(result.panels) / columns)
    square = any(isinstance(panel, Plots) for panel in result.panels)
    height = min(9.5 / columns + 0.2, 4.4 if square else 3.0)
    figure = plt.figure(figsize=(9.5, rows * height + 0.4), layout="constrained")
    labels: list[str] = []  # in the order of their colours
    with style.styled():
        for place, panel in enumerate(result.panels, 1):
            ax = figure.add_subplot(
                rows, columns, place, polar=getattr(panel, "polar", False)
            )
            if isinstance(panel, Curves):
                _curves(ax, panel, labels)
            elif isinstance(panel, Histogram):
                _histogram(ax, panel)
            else:
                for label, item in panel.items.items():
                    item.plot(ax=ax, **({"label": label} if label else {}) | panel.options)
            ax.set_title(panel.title)
        _share_legend(figure)
    return figure


def _curves(ax: Axes, panel: Curves, labels: list[str]) -> None:
    ax.set(**{f"{which}scale": "log" for which in panel.log})  # before limits are found
    dots: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 3.5}
    for series, changes in ((panel.lines, {}), (panel.dots, dots)):
        for label, (x, y) in series.items():
            labels += [label] * (label not in labels)
            ax.plot(x, y, label=label, **style.series(labels.index(label)) | changes)
    ax.set(xlabel=panel.xlabel, ylabel=panel.ylabel, ylim=panel.ylim)
    for which in panel.log:
        low, high = getattr(ax, f"get_{which}lim")()
        log_axis(ax, which, low, high, getattr(panel, f"{which}label"))


def _histogram(ax: Axes, panel: Histogram) -> None:
    edges = np.asarray(panel.edges, dtype=float)
    # Values beyond the last edge are counted in the last bar, so that none is hidden.
    values = np.clip(np.asarray(panel.values, dtype=float), edges[0], edges[-1])
    ax.hist(values, edges.tolist(), **style.look("bars", color=style.SKY))
    for label, x in panel.marks.items():
        ax.axvline(x, label=label, **style.look("truth"))
    ax.locator_params(axis="y", integer=True)
    ax.set(xlabel=panel.xlabel, ylabel="samples", xlim=edges[[0, -1]])


def _share_legend(figure: Figure) -> None:
    """Replace the panels' own legends by one above them all."""
    keys: dict[str, Any] = {}
    for ax in figure.axes:
        if (legend := ax.get_legend()) is not None:
            texts = (text.get_text() for text in legend.get_texts())
            keys |= dict(zip(texts, legend.legend_handles, strict=True))
            legend.remove()
        else:
            handles, labels = ax.get_legend_handles_labels()
            keys |= dict(zip(labels, handles, strict=True))
    if keys:
        place: Any = "outside upper center"
        figure.legend(keys.values(), keys, loc=place, ncols=min(len(keys), 5))


def _against_print(result: Reproduction) -> Any:
    ax = new_axes(size=(5.4, 4.8))
    compared = [cell for cell in result.cells if cell.printed is not None]
    marks = {"agrees": ("o", style.BLUE), "differs": ("s", style.VERMILION)}
    marks["other data"] = ("^", style.GREY)
    values = np.array([(float(c.printed or 0), c.recomputed, c.error) for c in compared])
    with style.styled():
        for verdict, (marker, color) in marks.items():
            x, y, error = values[[cell.verdict == verdict for cell in compared]].T
            if len(x):
                label = f"{verdict} ({len(x)})"
                ax.errorbar(x, y, error, fmt=marker, color=color, ms=4, lw=0.8, label=label)
        low, high = values[:, :2].min(), values[:, :2].max()
        ax.plot([low, high], [low, high], **style.look("guide"))
        if low > 0 and high > 20 * low:
            for which in "xy":
                log_axis(ax, which, low / 1.5, high * 1.5)
        elif low < 0 and high > 100:
            ax.set_xscale("symlog")
            ax.set_yscale("symlog")
        ax.set(xlabel="printed", ylabel="recomputed, ± one standard error")
        ax.set_title(result.name)
        ax.legend(loc="upper left")
    return ax.figure
