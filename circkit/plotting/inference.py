"""Figures of modes, regions, overlaps and tests."""

from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes

from ..distributions import Density
from ..distributions.regions import Region
from ..inference.overlaps import Overlap, overlap
from ..inference.result import TestResult
from . import style
from .axes import checked_axes, grid, place, units_of
from .densities import plot_density
from .door import draw
from .limits import make_room
from .marks import band, points_for

_MOST_LABELS = 9


def plot_modes(
    density: Density,
    ax: Axes | None = None,
    *,
    min_height: float = 0.0,
    min_drop: float = 0.0,
    min_mass: float | Literal["auto"] = 0.0,
    **options: Any,
) -> Axes:
    """Draw a density with its `modes` marked, and the highest of them numbered.

    Other keywords go to `plot_density`.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit.plotting import plot_modes
    >>> ax = plot_modes(ck.kde([350, 10, 180], 10, unit="compass"))
    """
    if density.dimension > 2:
        raise ValueError("Modes can be drawn on the circle or the 2-torus. Use .peaks().")
    modes, heights = density.peaks(
        min_height=min_height, min_drop=min_drop, min_mass=min_mass
    )
    ax = plot_density(density, ax, **options)
    units = units_of(ax)
    if density.dimension == 1:
        stretch = density.unit.period / units[0].period
        x, y = place(ax, units[0].wrap(modes / stretch)), heights * stretch
        if ax.name != "polar":
            make_room(ax, 0, 1.12 * y.max(initial=0))
    else:
        x, y = (
            unit.from_radians(modes[:, s] * density.units[s].scale)
            for unit, s in zip(units, options.get("pair", (0, 1)), strict=True)
        )
    dots: dict[str, Any] = {"color": style.color("bias"), "markeredgecolor": "white"}
    ax.plot(x, y, "o", markersize=8, zorder=5, clip_on=False, **dots)
    for rank, spot in enumerate(zip(x[:_MOST_LABELS], y, strict=False), 1):
        ax.annotate(
            str(rank),
            spot,
            xytext=(5, 5),
            textcoords="offset points",
            weight="bold",
            zorder=6,
        )
    return ax


@draw.register(Region)
def plot_region(region: Region, ax: Axes | None = None, **options: Any) -> Axes:
    """Draw a density with a highest-density region shaded.

    Keywords go to `plot_density`.

    Examples
    --------
    >>> import circkit as ck
    >>> ax = ck.kde([23, 0, 1, 12], 8, unit="hours").region(0.5).plot()
    """
    density = region.density
    if density.dimension > 2:
        raise ValueError(
            "A region can be drawn on the circle or the 2-torus. Use .contains(x)."
        )
    if density.dimension == 2:
        return plot_density(
            density, ax, levels=[region.level], held_out=region.held_out, **options
        )
    options.setdefault("title", f"The {100 * region.level:g}% highest-density region")
    ax = plot_density(density, ax, **options)
    (unit,) = units_of(ax)
    stretch, end = density.unit.period / unit.period, unit.start + unit.period
    for first, last in region.arcs / stretch:
        start = float(unit.wrap(first))
        stop = start + ((last - first) % unit.period or unit.period)
        # An arc across the seam is drawn in two pieces.
        for low, high in [(start, min(stop, end)), (unit.start, stop - unit.period)]:
            if high > low:
                x = np.linspace(low, high, points_for(density))
                band(ax, x, 0, stretch * density.pdf(stretch * x), alpha=0.5)
    ax.plot(
        place(ax, grid(unit)),
        np.full(len(grid(unit)), stretch * region.threshold),
        **style.look("guide"),
    )
    return ax


def plot_overlap(
    fit_a: Density,
    fit_b: Density,
    ax: Axes | None = None,
    *,
    labels: tuple[str, str] = ("first", "second"),
    polar: bool | None = None,
    title: str | None = None,
    result: Overlap | None = None,
    **options: Any,
) -> Axes:
    """Draw two densities, and on the circle shade the area under both.

    Parameters
    ----------
    fit_a, fit_b : Density
        Estimates or distributions, on the circle or the torus.
    ax : Axes, optional
        Where to draw.
    labels : pair of str
        For the legend.
    polar : bool, optional
        Whether to draw a dial. By default the circle is unrolled.
    title : str, optional
        By default, the overlap.
    result : Overlap, optional
        What the default title reports.
    **options
        As for `plot_density`, such as ``centre=0, night=True`` for nocturnal animals.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit.plotting import plot_overlap
    >>> plot_overlap(ck.VonMises(0, 1), ck.VonMises(np.pi, 1)).get_title()
    'Overlap 0.44'
    """
    if isinstance(labels, str) or len(labels) != 2:
        raise ValueError("Give two labels, as in labels=('fox', 'hare').")
    summary = f"Overlap {overlap(fit_a, fit_b) if result is None else result.value:.2f}"
    if result is not None:
        summary += f" ({100 * result.level:g}%: {result.low:.2f} to {result.high:.2f})"
    polar = False if polar is None and ax is None else polar
    options = {"polar": polar, "data": False, "look": "estimate"} | options
    ax = plot_density(fit_a, ax, label=labels[0], **options)
    title = summary if title is None else title
    plot_density(fit_b, ax, data=False, look="second", label=labels[1], title=title)
    if fit_a.dimension == 1:
        (unit,) = units_of(ax)
        x = grid(unit, 2 * max(points_for(fit_a), points_for(fit_b)) + 1)
        lower = np.minimum(*(fit.pdf_on_axes([x * unit.scale]) for fit in (fit_a, fit_b)))
        band(ax, x, 0, np.maximum(lower, 0) * unit.scale, "data", alpha=0.25)
    return ax


@draw.register(TestResult)
def plot_test(result: TestResult, ax: Axes | None = None) -> Axes:
    """Draw a test's resampled statistics, with the observed one marked.

    Examples
    --------
    >>> from circkit.inference import TestResult
    >>> TestResult("My test", "nothing happens", 3.0, [0.5, 1.0, 4.0]).plot().get_title()
    'My test: p = 0.5'
    """
    ax = checked_axes(ax, polar=False)
    low, high = result.null.min(), result.null.max()
    # Bars stay visible even if the observed value is far out.
    reach = max(high, result.statistic) - min(low, result.statistic)
    width = max((high - low) / 30, reach / 150) or 1.0
    edges = low + width * np.arange((high - low) // width + 2)
    counts = np.histogram(result.null, edges)[0]
    bars = style.look(
        "bars", color="#ABABAB", linewidth=0, label="if the hypothesis is true"
    )
    ax.stairs(counts, edges, fill=True, **bars)
    ax.axvline(result.statistic, ymax=0.85, **style.look("estimate", label="observed"))
    ax.set(xlabel="statistic", ylabel="resamples", ylim=(0, 1.25 * counts.max()))
    ax.locator_params(axis="x", nbins=6)
    ax.set_title(style.literal(f"{result.method}: p = {result.pvalue:.3g}"))
    with style.styled():
        ax.legend(loc="upper center", ncols=2)
    return ax


@draw.register(Overlap)
def _plot_result(result: Overlap, ax: Axes | None = None, **options: Any) -> Axes:
    return plot_overlap(result.fits[0], result.fits[1], ax, result=result, **options)
