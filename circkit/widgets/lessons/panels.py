"""Two panels that come back throughout the course: a true density, and risk against κ."""

import numpy as np
from matplotlib.axes import Axes

from ... import plotting
from ...distributions import Density
from ...risk import Risk

X = plotting.grid("radians", 241)


def truth_panel(ax: Axes, truth: Density, headroom: float = 1.5) -> None:
    """Set up unrolled axes that are `headroom` times as tall as the truth."""
    plotting.density_axes(truth.unit, ax, top=headroom * truth.pdf(X).max())


def risk_panel(ax: Axes, kappas: np.ndarray, low: float, high: float, label: str) -> None:
    """Set up log axes for an error, from `low` to `high`, against these κ."""
    plotting.log_axis(ax, "x", kappas[0], kappas[-1], "concentration κ")
    plotting.log_axis(ax, "y", low, high, label)


def risk_curves(ax: Axes, risk: Risk) -> None:
    """Draw the squared bias, the variance and their total."""
    for look, values in [
        ("bias", risk.bias2),
        ("variance", risk.variance),
        ("total", risk.total),
    ]:
        ax.plot(risk.kappa, values, **plotting.look(look))


def dot(ax: Axes, x: float, y: float, look: str, *, hollow: bool = False) -> None:
    """Mark a point on a curve, in that curve's colour."""
    color = plotting.color(look)
    fill, size = ("white", 11) if hollow else (color, 7)  # one can sit inside the other
    ax.plot(x, y, "o", ms=size, color=color, mfc=fill, mew=1.8, zorder=6 - hollow)


def rounded(value: float, digits: int = 3) -> str:
    """A number to a few significant digits, without an exponent.

    Examples
    --------
    >>> from circkit.widgets.lessons.panels import rounded
    >>> rounded(4671.2), rounded(0.0000456, 2)
    ('4,670', '0.000046')
    """
    text = np.format_float_positional(value, digits, fractional=False, trim="-")
    return f"{int(text):,}" if text.isdigit() else text
