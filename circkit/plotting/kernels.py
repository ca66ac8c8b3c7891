"""A kernel as a bump, and as a filter on Fourier coefficients."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from ..angles import Unit, as_count, as_unit
from ..kernels import Kernel, KernelLike, as_kernel
from . import style
from .axes import checked_axes, density_axes, grid, in_use, units_of
from .door import draw
from .marks import curve


@draw.register(Kernel)
def plot_kernel(
    kernel: KernelLike,
    kappa: ArrayLike,
    ax: Axes | None = None,
    *,
    coefficients: bool = False,
    derivative: int = 0,
    unit: str | Unit = "degrees",
    **changes: Any,
) -> Axes:
    """Draw a kernel at one or several κ. Call it again on the same axes to compare.

    Parameters
    ----------
    kernel : str or Kernel
        The kernel.
    kappa : float or sequence of float
        There is a curve for each.
    ax : Axes, optional
        Where to draw. By default, new axes.
    coefficients : bool
        Draw γ_j against the frequency j instead.
    derivative : int
        Draw this derivative of the kernel.
    unit : str or Unit
        The unit of the distance from the centre.
    **changes
        Matplotlib keywords for the lines, such as ``label``.

    Examples
    --------
    >>> from circkit.plotting import plot_kernel
    >>> ax = plot_kernel("vonmises", [2, 10])
    >>> [text.get_text() for text in plot_kernel("twiced", 10, ax).get_legend().texts]
    ['vonmises, κ = 2', 'vonmises, κ = 10', 'twiced, κ = 10']
    """
    kernel = as_kernel(kernel)
    kappas = kernel.check(kappa, derivative).ravel()
    if not len(kappas):
        raise ValueError("There is no kappa to draw. Give at least one.")
    if coefficients and derivative:
        raise ValueError("Draw either the coefficients or a derivative, not both.")
    ax = checked_axes(ax, polar=False)
    if coefficients:
        highest = max(_highest_frequency(kernel, kappas), ax.dataLim.x1)
        frequency_axes(ax, int(highest), "coefficient $γ_j$")
    elif not in_use(ax, (offsets := centred(unit),)):
        density_axes(offsets, ax)
        ax.set_xlabel(style.literal(f"distance from the centre ({offsets.name})"))
        if derivative:
            ax.set_ylabel(f"derivative of order {derivative}")
    for each in kappas.tolist():
        count = len(ax.get_legend_handles_labels()[0])
        label = style.literal(f"{kernel.name}, κ = {each:.4g}")
        keywords: dict[str, Any] = style.series(count) | {"label": label}
        keywords |= normalize_kwargs(changes, Line2D)
        if coefficients:
            j = np.unique(np.linspace(0, int(highest), 1001).astype(int))
            dots = {"marker": "o" if len(j) < 60 else "", "markersize": 4, "linewidth": 1.4}
            keywords = dots | keywords
            ax.plot(j, kernel.coefficients(j, each), **keywords)
        else:
            (shown,) = units_of(ax)
            near = np.linspace(-1, 1, 801) * min(12 * kernel.width(each), np.pi)
            x = np.union1d(grid(shown, 1441), near / shown.scale)
            values = kernel.values(x * shown.scale, each, derivative)
            curve(ax, x, values * shown.scale ** (derivative + 1), **keywords)
    if ax.dataLim.y0 < -1e-3 * ax.dataLim.y1:
        ax.axhline(0, **style.look("guide"))
    with style.styled():
        ax.legend(loc="upper right", framealpha=0.0, handlelength=2.4)
    return ax


def frequency_axes(ax: Axes, highest: int, label: str) -> Axes:
    """Axes whose x is a frequency, from 0 to `highest`, and whose y has this label.

    Examples
    --------
    >>> from circkit.plotting import frequency_axes, new_axes
    >>> frequency_axes(new_axes(), 20, "size").get_xlabel()
    'frequency j (waves per turn)'
    """
    margin = 0.025 * as_count(highest, "The highest frequency")
    ax.set(xlim=(-margin, highest + margin), xlabel="frequency j (waves per turn)")
    ax.set_ylabel(label)
    ax.xaxis.set_major_locator(ticker.MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    return ax


def centred(unit: str | Unit) -> Unit:
    """The unit of distances from a centre, which run to half a period either way."""
    unit = as_unit(unit)
    if unit.name in ("degrees", "radians"):
        return replace(unit, signed=True)
    name = "degrees" if unit.name == "compass" else f"{unit.per}s".replace("ss", "s")
    return Unit(unit.period, name, per=unit.per, signed=True)


def _highest_frequency(kernel: Kernel, kappas: np.ndarray) -> int:
    """Far enough to see the narrowest kernel's coefficients die out."""
    kappa = float(kappas.max())
    return int(max(8, min(math.ceil(4.5 / kernel.width(kappa)), kernel.terms(kappa) + 3)))
