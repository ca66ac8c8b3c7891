"""A selector's criterion, with its choice marked."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..tuning.result import Selection
from . import style
from .axes import checked_axes, log_axis
from .door import draw

_LOOKS = ("estimate", "second", "third", "total")


@draw.register(Selection)
def plot_selection(
    selection: Selection, ax: Axes | None = None, *, span: float = 30, **changes: Any
) -> Axes:
    """Draw the criterion against the smoothing parameter; lower is better.

    Parameters
    ----------
    selection : Selection
        If each axis has its own κ, there is a curve for each, with the others held.
    ax : Axes, optional
        Where to draw. By default, new axes.
    span : float
        Show values up to this many times smaller or larger than the choice; inf for all
        that were tried.
    **changes
        Matplotlib keywords for the curves.

    Examples
    --------
    >>> import circkit as ck
    >>> ax = ck.select_kappa([0.1, 0.5, 0.6, 1.3, 2.0], "lcv").plot()
    >>> ax.get_ylabel()
    '− mean log likelihood'
    """
    if not span > 1:
        raise ValueError(
            f"span is a factor on each side of the choice, above 1; got {span}."
        )
    ax = checked_axes(ax, polar=False)
    symbol = "κ" if selection.parameter == "kappa" else selection.parameter
    whole, choices = selection.grid.dtype.kind == "i", np.atleast_1d(selection.kappa)
    rows = zip(
        choices, np.atleast_2d(selection.grid), np.atleast_2d(selection.scores), strict=True
    )
    ends = []
    for axis, (choice, grid, scores) in enumerate(rows):
        x, y = criterion_curve(grid, scores)
        centre = max(choice, 1)
        shown = (x <= centre * span) & (x >= min(choice, centre / span))
        x, y = (x[shown], y[shown]) if shown.sum() > 1 else (x, y)
        name = f"axis {axis}" if len(choices) > 1 else style.literal(selection.method)
        keywords = style.look(
            _LOOKS[axis % 4], **({"marker": "."} if whole else {}) | changes
        )
        keywords.setdefault("label", f"{name}: {symbol} = {float(f'{choice:.3g}'):g}")
        (line,) = ax.plot(x, y, **keywords)
        ax.plot(
            choice,
            np.interp(choice, x, y),
            "o",
            color=line.get_color(),
            ms=9,
            zorder=5,
            clip_on=False,
        )
        ends += [x[0], x[-1], choice]

    for number, ceiling in enumerate(
        c for c in np.unique(selection.ceiling) if c <= max(ends)
    ):
        label = None if number else "limit due to rounding"
        ax.axvline(ceiling, **style.look("guide"), label=label)
    label = style.literal(symbol)
    if symbol == "κ":
        label = "order κ" if whole else "concentration κ"
    if min(ends) > 0:
        log_axis(ax, "x", min(ends) / 1.15, max(ends) * 1.15, label)
    else:
        ax.set_xlabel(label)  # an order can be 0
    ax.set_ylabel(style.literal(selection.criterion))
    with style.styled():
        ax.legend()
    return ax


def criterion_curve(grid: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A smooth curve through the scores that a search saw, with no new minimum.

    Examples
    --------
    >>> from circkit.plotting import criterion_curve
    >>> x, y = criterion_curve(np.array([1.0, 10, 100]), np.array([3.0, 1, 2]))
    >>> float(x[y.argmin()])
    10.0
    """
    from scipy.interpolate import PchipInterpolator  # slow to import

    usable = np.isfinite(scores)
    grid, firsts = np.unique(grid[usable], return_index=True)
    scores = scores[usable][firsts]
    if grid.dtype.kind == "i" or len(grid) < 3 or grid[0] <= 0:
        return grid, scores
    apart = np.diff(np.log(grid), prepend=-np.inf) > 1e-9
    x = np.union1d(np.geomspace(grid[0], grid[-1], 400), grid)
    return x, PchipInterpolator(np.log(grid[apart]), scores[apart])(np.log(x))
