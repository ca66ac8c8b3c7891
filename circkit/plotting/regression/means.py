"""The figure of a regression's mean, with its band."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ...angles import Angles
from ...methods.regression import LocalRegression
from ...methods.regression.line import Cylinder
from .. import style
from ..cylinder import paint_fit
from ..densities import Night, add_night, finish, labelled, next_look
from ..door import draw
from ..marks import band, curve
from .shared import (
    curve_axes,
    draw_rows,
    fit_heights,
    gaps,
    note,
    response_name,
)
from .torus import paint_surface


@draw.register(LocalRegression)
def plot_regression(
    fit: LocalRegression,
    ax: Axes | None = None,
    *,
    level: float | None = 0.95,
    derivative: int = 0,
    data: bool | None = None,
    polar: bool | None = None,
    centre: float | None = None,
    night: Night = False,
    pair: tuple[int, int] = (0, 1),
    at: ArrayLike | None = None,
    look: str | None = None,
    label: str | None = None,
    title: str | None = None,
    **line: Any,
) -> Axes:
    """Draw a regression. In a gap it is dotted, hatched or left blank.

    Parameters
    ----------
    fit : LocalRegression
        What to draw.
    ax : Axes, optional
        Where to draw it. A second curve on the same axes takes the next colour.
    level : float or None
        The level of the pointwise band around a curve; None for no band.
    derivative : int
        The order of the derivative to draw in place of the curve.
    data : bool, optional
        Whether to show the rows, at most 20,000 of them. By default only the first fit on
        the axes does. Without them the axes close in on the curve. Yes/no rows are
        shown as the share in each sector.
    polar : bool, optional
        Whether to draw a curve on a dial. By default the circle is unrolled, but a fit on
        an angle and a number is a disc.
    centre, night
        The angle in the middle of unrolled axes, and night's shading; see `plot_density`.
    pair : (int, int)
        On the torus, the axes to show.
    at : array_like, shape (d,), optional
        With more than two axes, a point that the slice passes through; by default the
        data's mean direction.
    look : str, optional
        One of the fixed looks of `look`.
    label, title : str, optional
        Text for the legend and for the title. It is shown as written.
    **line
        Matplotlib's keywords for the curve, such as ``color``; or for the surface.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.local_regression([0, 6, 12, 18], [2, 1, 7, 6], 2, unit="hours")
    >>> fit.plot().get_xlabel()
    'time of day'
    """
    if isinstance(fit.x, Cylinder) and not derivative:
        name = response_name(fit)
        return finish(paint_fit(fit, ax, polar, centre, name, line), None, title)
    if fit.dimension > 1:
        if polar or derivative:
            raise ValueError("On the torus only the surface is drawn, and not on a dial.")
        return finish(
            paint_surface(fit, ax, data is not False, pair, at, line), None, title
        )

    ax, x, own, is_first = curve_axes(fit, ax, polar, centre, derivative)
    look = look or next_look(ax, is_estimate=True, is_first=is_first)
    keywords = style.look(look, **line)
    value, ends, reduced = fit.curve(own, level, derivative)
    reduced = reduced if ends else reduced | gaps(fit, own)
    shifts = [0.0]
    if isinstance(fit.y, Angles) and not derivative:
        # Unwrapped, the curve leaves the axes at the seam, and a copy comes back in.
        unit = fit.y.unit
        unwrapped = np.unwrap(value, period=unit.period)
        value, ends = unwrapped, [end + unwrapped - value for end in ends]
        laps = np.floor((np.array([value, *ends]) - unit.start) / unit.period)
        shifts = list(-unit.period * np.arange(laps.min(), laps.max() + 1))

    heights = [value]
    if ends:  # where the data run out the band flares, which must not squash the rest
        widths, sizes = ends[1] - ends[0], fit.effective_size(own)
        usual = np.median(widths[sizes >= np.max(sizes) / 10])
        heights += [end[(widths <= 3 * usual) & ~reduced] for end in ends]
    if (is_first if data is None else data) and not derivative:
        heights.append(draw_rows(ax, fit))
    # The dotted parts reach one point into the solid ones, so that the two join.
    dotted = np.convolve(reduced, np.ones(3), "same") > 0
    for shift in shifts:
        if ends:
            band(
                ax, x, ends[0] + shift, ends[1] + shift, color=keywords["color"], alpha=0.25
            )
        named = labelled(label if shift == shifts[0] else None)
        curve(ax, x, np.where(reduced, np.nan, value + shift), look, **line | named)
        if reduced.any():
            faint = {"color": keywords["color"], "linestyle": ":"}
            curve(ax, x, np.where(dotted, value + shift, np.nan), look, **faint)
    if reduced.any() and is_first:
        note(ax, "dotted: too few data nearby")
    if derivative:
        curve(ax, x, np.zeros(len(x)), "guide")
    if derivative or not fit.pairs.circular:
        fit_heights(ax, np.concatenate(heights))
    add_night(ax, night)
    return finish(ax, label, title)
