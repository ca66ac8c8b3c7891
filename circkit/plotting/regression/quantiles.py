"""The figure of quantile curves, flat or as a percentile rose."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.ndimage import gaussian_filter1d

from ...angles import Angles
from ...methods.regression import LocalQuantile
from ...methods.regression.line import Cylinder
from .. import style
from ..cylinder import caption_dial, paint_fit
from ..densities import Night, add_night, finish, next_look
from ..door import draw
from ..marks import band, curve
from .shared import (
    curve_axes,
    draw_rows,
    fit_heights,
    gaps,
    response_name,
)


@draw.register(LocalQuantile)
def plot_quantiles(
    fit: LocalQuantile,
    ax: Axes | None = None,
    *,
    level: float | None = None,
    data: bool | None = None,
    polar: bool | None = None,
    centre: float | None = None,
    night: Night = False,
    look: str | None = None,
    label: str | None = None,
    title: str | None = None,
    **line: Any,
) -> Axes:
    """Draw quantile curves. Several on a dial are filled in, as a percentile rose.

    The options are those of `plot_regression`, but there is a band only if a `level` is
    given, and a rose shows no rows unless `data` is True. The steps of each curve are
    rounded off, over a third of the kernel's width.

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.local_quantile([0, 8, 16], [2, 1, 7], [0.5, 0.9], 1, unit="hours")
    >>> fit.plot(polar=True).get_xlabel()
    'rings: response'
    """
    names = [f"{100 * q:g}%" for q in np.ravel(fit.q)]
    if fit.pairs.x.dimension > 1:
        if not isinstance(fit.x, Cylinder) or len(names) > 1:
            raise ValueError(
                "Only one quantile of an angle and a number is drawn as a disc."
            )
        name = f"{names[0]} quantile of {response_name(fit)}"
        return finish(paint_fit(fit, ax, polar, centre, name, line), None, title)

    ax, x, own, is_first = curve_axes(fit, ax, polar, centre, 0)
    values = np.reshape(fit.predict(own), (len(names), -1))
    # A quantile moves in steps, from one y to the next. Round off their corners.
    blur = fit.smoother().widths[0] / 3 / ((own[1] - own[0]) * fit.pairs.scales[0])
    mode = "wrap" if isinstance(fit.x, Angles) else "nearest"
    values = gaussian_filter1d(values, min(blur, len(x) / 60), mode=mode)
    values[:, gaps(fit, own)] = np.nan
    is_rose, heights = ax.name == "polar" and len(names) > 1, [values[np.isfinite(values)]]
    if is_first and not is_rose if data is None else data:
        heights.append(draw_rows(ax, fit))
    ends = np.array(fit.interval(own, level)).reshape(2, *values.shape) if level else None
    if ends is not None:
        widths = np.ptp(ends, axis=0)
        heights.append(
            ends[:, widths <= 3 * np.median(widths[np.isfinite(values)])].ravel()
        )
    fit_heights(ax, np.concatenate(heights))
    look = look or next_look(ax, is_estimate=True, is_first=is_first)
    order, inner = np.argsort(np.ravel(fit.q)), np.full(len(x), ax.get_ylim()[0])
    for k, shade in zip(order, np.linspace(0.25, 0.9, len(names)), strict=True):
        own_look = {"label": style.literal(label) if label else None}
        if len(names) > 1:
            name = style.literal(f"{label} {names[k]}" if label else names[k])
            own_look = {"color": style.SHADES(shade), "label": name}
        keywords = own_look | line
        colour = style.look(look, **keywords)["color"]
        if ends is not None:
            band(ax, x, *ends[:, k], color=colour, alpha=0.25)
        if is_rose:
            band(ax, x, inner, values[k], color=colour, alpha=0.6)
        inner = values[k]
        curve(ax, x, values[k], look, **keywords)
    if len(names) == 1 and ax.name != "polar":
        ax.set_ylabel(style.literal(f"{response_name(fit)}, {names[0]} quantile"))
    elif len(names) == 1:
        name = fit.x.names[0]
        caption_dial(ax, name, f"{response_name(fit)}, {names[0]} quantile")
    add_night(ax, night)
    if len(names) > 1:
        ax.set_axisbelow(not is_rose)  # or the fill would hide the rings' labels
        beside: Any = {"loc": "upper left", "bbox_to_anchor": (1.08 if is_rose else 1, 1)}
        ax.legend(title="quantile", reverse=True, frameon=False, **beside)
    return finish(ax, label if len(names) == 1 else None, title)
