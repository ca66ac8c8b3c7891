"""One style for every figure, in which each idea always looks the same.

The colours are Okabe and Ito's, which stay distinct under the common kinds of colour
blindness. Ideas that share a plot also differ in their dashes, for print in grey.
"""

from contextlib import AbstractContextManager
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.rcsetup import cycler

BLUE, ORANGE, GREEN, PURPLE = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
VERMILION, SKY, INK, GREY = "#D55E00", "#56B4E9", "#1A1A1A", "#666666"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, VERMILION, SKY, INK)
SHADES = LinearSegmentedColormap.from_list("circkit", ["#FFFFFF", SKY, BLUE, "#003554"])

_DASHES = ("-", (0, (5, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (1.2, 1)))
_LINES: dict[str, dict[str, Any]] = {
    "truth": {"color": INK, "linewidth": 1.8, "linestyle": (0, (4, 2)), "zorder": 4},
    "estimate": {"color": BLUE, "linewidth": 2.4, "zorder": 3},
    "second": {"color": ORANGE, "linewidth": 2.4, "zorder": 2.9},
    "third": {"color": PURPLE, "linewidth": 2.4, "zorder": 2.8},
    "replicate": {"color": SKY, "linewidth": 0.9, "alpha": 0.6, "zorder": 1.8},
    "bias": {"color": VERMILION, "linewidth": 2.0, "linestyle": (0, (5, 1.2, 1, 1.2))},
    "variance": {"color": GREEN, "linewidth": 2.0, "linestyle": (0, (1.2, 1))},
    "total": {"color": INK, "linewidth": 2.4},
    "guide": {"color": GREY, "linewidth": 1.2, "linestyle": (0, (2, 2)), "zorder": 1.9},
    "data": {"color": GREY, "linewidth": 1.0, "zorder": 1.5},
}
_AREAS: dict[str, dict[str, Any]] = {
    "band": {"facecolor": SKY, "alpha": 0.35, "linewidth": 0, "zorder": 1.2},
    "night": {"facecolor": "#27408B", "alpha": 0.11, "linewidth": 0, "zorder": 0.4},
    "bars": {"facecolor": "#D0D0D0", "edgecolor": "white", "linewidth": 0.6, "zorder": 1},
}

STYLE: dict[Any, Any] = {
    "font.size": 11,
    "axes.titlesize": 12,
    "axes.labelsize": 11,
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "legend.fontsize": 10.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 1.0,
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=PALETTE),
    "grid.color": "#DDDDDD",
    "lines.linewidth": 2.0,
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.color", "ytick.color"], INK),
}


def styled() -> AbstractContextManager[None]:
    """A ``with`` block in which new axes and text take circkit's style.

    Matplotlib's settings are put back when the block ends.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from circkit.plotting import styled
    >>> with styled():
    ...     ax = Figure().add_subplot()
    >>> ax.spines["top"].get_visible()
    False
    """
    return mpl.rc_context(STYLE)


def look(name: str, **changes: Any) -> dict[str, Any]:
    """Matplotlib keywords for the fixed look of an idea.

    Parameters
    ----------
    name : str
        A line: ``"truth"``, ``"estimate"``, ``"second"`` and ``"third"`` (rival
        estimates), ``"replicate"`` (one of many), ``"bias"``, ``"variance"``,
        ``"total"``, ``"guide"`` or ``"data"``. Or an area: ``"band"``, ``"bars"`` or
        ``"night"``.
    **changes
        Keywords to add or replace. Short forms such as ``lw`` are understood.

    Examples
    --------
    >>> from circkit.plotting import look
    >>> look("estimate", lw=1)
    {'color': '#0072B2', 'linewidth': 1, 'zorder': 3}
    """
    if name in _LINES:
        return _LINES[name] | mpl.cbook.normalize_kwargs(changes, Line2D)
    if name in _AREAS:
        if "color" in changes:
            changes["facecolor"] = changes.pop("color")
        return _AREAS[name] | mpl.cbook.normalize_kwargs(changes, Patch)
    raise ValueError(f"Unknown look {name!r}. Choose from {', '.join(_LINES | _AREAS)}.")


def series(turn: int) -> dict[str, Any]:
    """The colour and dashes of one of many lines that stand for no fixed idea."""
    return {
        "color": PALETTE[turn % len(PALETTE)],
        "linestyle": _DASHES[turn % len(_DASHES)],
    }


def color(name: str) -> str:
    """The colour of a look, for marks that are neither lines nor areas.

    Examples
    --------
    >>> from circkit.plotting import color
    >>> color("bias")
    '#D55E00'
    """
    keywords = look(name)
    return keywords.get("color") or keywords["facecolor"]


def literal(text: object) -> str:
    r"""Text that matplotlib shows as written, never as mathematics.

    Examples
    --------
    >>> from circkit.plotting import literal
    >>> print(literal("from $5 to $9"))
    from \$5 to \$9
    """
    return str(text).replace("$", r"\$")


def legend(where: Figure | Axes, /, loc: str | None = None, **labels: str) -> Legend:
    """A key to the looks, which needs nothing to have been drawn yet.

    Parameters
    ----------
    where : Figure or Axes
        A figure gets one row above its panels; axes get a box inside.
    loc : str, optional
        Another of matplotlib's legend locations.
    **labels
        The text for each look.

    Examples
    --------
    >>> from circkit.plotting import legend, new_axes
    >>> key = legend(new_axes(), truth="true density", estimate="estimate")
    """
    handles: list[Artist] = []
    for name, label in labels.items():
        keywords = look(name, label=literal(label))
        if name in _AREAS:
            handles.append(Patch(**keywords))
        elif name == "data":
            handles.append(Line2D([], [], linestyle="", marker="|", ms=10, **keywords))
        else:
            handles.append(Line2D([], [], **keywords))
    place: Any = loc or (
        "upper right" if isinstance(where, Axes) else "outside upper center"
    )
    with styled():
        if isinstance(where, Axes):
            return where.legend(handles=handles, loc=place)
        return where.legend(handles=handles, loc=place, ncols=len(handles), borderpad=0.3)
