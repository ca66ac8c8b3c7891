"""Several groups, such as species or stations: on one plot, or in panels with one scale."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ..angles import Angles, as_count
from ..methods.kernel import kde
from ..plottable import Plottable
from . import style
from .fonts import find_fonts


def plot_groups(
    groups: Mapping[Any, Plottable], ax: Axes | None = None, **options: Any
) -> Axes:
    """Draw a curve for each group on the same axes, with a legend.

    Parameters
    ----------
    groups : dict
        For each name, an estimate or a regression; or `Angles`, for their default `kde`.
    ax : Axes, optional
        Where to draw them.
    **options
        As for each group's ``plot``, such as ``centre``, ``night`` or ``level``.

    Examples
    --------
    >>> import circkit as ck
    >>> fits = {"fox": ck.VonMises(23, 2, unit="hours"), "deer": ck.Uniform(unit="hours")}
    >>> ax = ck.plotting.plot_groups(fits, centre=0, night=True)
    >>> [text.get_text() for text in ax.get_legend().texts]
    ['fox', 'deer']
    """
    for turn, (name, fit) in enumerate(_fits(groups).items()):
        own = {"data": False, "look": "estimate", **style.series(turn), "label": str(name)}
        ax = fit.plot(ax, **own | options)
        options.pop("night", None)  # or each group would darken it
    assert ax is not None
    if ax.name != "polar" and len(groups) > 3:  # too long a legend to lie over the curves
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
        find_fonts(ax)
    return ax


def plot_panels(
    groups: Mapping[Any, Plottable],
    figure: Figure | None = None,
    *,
    columns: int | None = None,
    polar: bool = False,
    **options: Any,
) -> Sequence[Axes]:
    """Draw each group in a panel of its own. All share one scale, of colour too.

    Parameters
    ----------
    groups, **options
        As for `plot_groups`.
    figure : Figure, optional
        An empty figure to fill, at its own size. By default, a new one.
    columns : int, optional
        How many panels to a row.
    polar : bool
        Whether the panels are dials.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> import circkit as ck
    >>> fits = {k: ck.VonMises(0, k, unit="compass") for k in (1, 20)}
    >>> broad, sharp = ck.plotting.plot_panels(fits, polar=True)
    >>> broad.get_ylim() == sharp.get_ylim()
    True
    """
    fits = _fits(groups)
    usual = len(fits) if len(fits) <= 3 else math.ceil(math.sqrt(len(fits)))
    columns = usual if columns is None else as_count(columns, "columns")
    rows = math.ceil(len(fits) / columns)
    if figure is None:
        import matplotlib.pyplot as plt

        square = polar or getattr(next(iter(fits.values())), "dimension", 1) > 1
        size = (3.4 * columns + 0.4, (3.8 if square else 2.7) * rows)
        figure = plt.figure(figsize=size, layout=ConstrainedLayoutEngine(wspace=0.06))
    panels: list[Axes] = []
    for place in range(len(fits)):  # all of them first, so that ticks know their room
        first = panels[0] if panels else None
        with style.styled():
            ax = figure.add_subplot(rows, columns, place + 1, polar=polar, sharey=first)
        panels.append(ax)
    _fill(panels, fits, options)
    # The range of a surface's colours is known only once all have been painted.
    keys = [each.norm for ax in panels for each in ax.collections if each.colorbar]
    if len({(key.vmin, key.vmax) for key in keys}) > 1:
        ends = [end for key in keys for end in (key.vmin, key.vmax) if end is not None]
        with style.styled():
            for ax in panels:
                ax.clear()
        _fill(panels, fits, {"vmin": min(ends), "vmax": max(ends)} | options)
    for place, ax in enumerate(panels):
        if place % columns and not polar:
            ax.set_ylabel("")
            ax.tick_params(labelleft=False)
    return panels


def _fill(panels: list[Axes], fits: dict[Any, Plottable], options: dict[str, Any]) -> None:
    for ax, (name, fit) in zip(panels, fits.items(), strict=True):
        fit.plot(ax, **{"title": str(name)} | options)


def _fits(groups: Mapping[Any, Plottable]) -> dict[Any, Plottable]:
    if not isinstance(groups, Mapping) or not groups:
        raise TypeError(
            "Give a dict of the groups by name, as in {'fox': fit, 'hare': fit}."
        )
    for name, each in groups.items():
        if not isinstance(each, Plottable):
            raise TypeError(
                f"The group {name!r} is a {type(each).__name__}, which has no unit. Give "
                "an estimate, or ck.Angles(values, unit)."
            )
    return {
        k: kde(each) if isinstance(each, Angles) else each for k, each in groups.items()
    }
