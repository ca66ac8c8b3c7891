"""Curves against κ, with the lowest point marked: a selector's criterion, and the risk."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..risk import Risk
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


@draw.register(Risk)
def plot_risk(
    risk: Risk,
    ax: Axes | None = None,
    *,
    parts: bool = True,
    label: str | None = None,
    **changes: Any,
) -> Axes:
    """Draw a risk curve on log scales, with a dot at its minimum.

    Call it again on the same axes to compare kernels, or `mise` with `amise`.

    Parameters
    ----------
    risk : Risk
        From `mise` or `amise`, with an array of κs. A κ of 0 is off the scale.
    ax : Axes, optional
        Where to draw. By default, new axes.
    parts : bool
        Whether the first curve on the axes comes with its squared bias and variance.
    label : str, optional
        The curve's name in the legend.
    **changes
        Matplotlib keywords for the curve.

    Examples
    --------
    >>> import circkit as ck
    >>> truth, kappas = ck.VonMises(0, 4), np.geomspace(1, 300, 100)
    >>> ax = ck.mise(truth, 100, kappas).plot()
    >>> ax = ck.amise(truth, 100, kappas).plot(ax)
    >>> [text.get_text() for text in ax.get_legend().texts]
    ['MISE', 'squared bias', 'variance', 'AMISE']
    """
    if not isinstance(risk, Risk):
        raise TypeError(
            f"Give the result of ck.mise or ck.amise, not a {type(risk).__name__}."
        )
    kappas = np.ravel(risk.kappa)
    if np.ndim(risk.total) != 1 or len(kappas) != len(risk.total) or np.ptp(kappas) == 0:
        raise ValueError(
            "A risk curve needs several kappas, shared by the axes, as in "
            "ck.mise(truth, n, np.geomspace(0.5, 500, 200))."
        )
    shown = np.argsort(kappas)[np.count_nonzero(kappas == 0) :]
    kappas, total = kappas[shown], risk.total[shown]
    ax = checked_axes(ax, polar=False)
    earlier = [line for line in ax.lines if line.get_gid() == "risk"]

    name = "AMISE" if risk.asymptotic else "MISE"
    if risk.kernel is not None and risk.kernel.name != "vonmises":
        name += f", {risk.kernel.name}"
    look = ("total", "estimate", "second", "third")[len(earlier) % 4]
    keywords = style.look(look, label=style.literal(label or name), **changes)
    (line,) = ax.plot(kappas, total, gid="risk", **keywords)
    ax.plot(kappas[total.argmin()], total.min(), "o", color=line.get_color(), zorder=5)
    if parts and not earlier:
        ax.plot(kappas, risk.bias2[shown], **style.look("bias"), label="squared bias")
        ax.plot(kappas, risk.variance[shown], **style.look("variance"), label="variance")

    # The parts plunge towards 0, so the totals alone set the view.
    x, y = np.concatenate([each.get_xydata() for each in [*earlier, line]]).T
    lowest = y[y > 0].min(initial=y.max() or 1.0)
    order = risk.kernel is not None and risk.kernel.integer
    title = "order κ" if order else "concentration κ"
    log_axis(ax, "x", x.min(), x.max(), "order k" if risk.kernel is None else title)
    top = np.clip(1.3 * y.max(), 3 * lowest, 300 * lowest)
    log_axis(ax, "y", lowest / 6, top, "mean integrated squared error")
    with style.styled():
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return ax
