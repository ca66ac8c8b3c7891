"""Risk against κ: squared bias falls, variance rises, and their sum has a lowest point."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..risk import Risk
from . import style
from .axes import checked_axes, log_axis
from .door import draw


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
