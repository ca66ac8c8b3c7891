"""Roses and histograms: the same sectors, on a dial or unrolled."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ..angles import Angles, as_count
from ..rows import rows_of
from . import style
from .axes import place, units_of

#: Numbers of sectors that people can read off, for the units that have their own.
_CUSTOMARY = {"hours": (8, 12, 24, 48), "week": (7, 14, 28), "year": (12, 24, 52)}


def sector_heights(
    data: Angles, sectors: int | None = None, origin: float | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """A histogram of angles, scaled as a density in their unit.

    Parameters
    ----------
    data : Angles
        A sample on the circle.
    sectors : int, optional
        How many to a period. The default grows with the sample. For rounded data it gives
        each sector the same number of possible values, since unequal shares would show
        a pattern that is not there.
    origin : float, optional
        Where the first sector begins. By default directions are centred on zero, so that
        north has a sector of its own, and times begin at zero.

    Returns
    -------
    edges, heights : ndarray
        There is one more edge than heights. A sector includes its first edge.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit.plotting import sector_heights
    >>> edges, heights = sector_heights(ck.Angles([355, 5, 0, 90], "compass"), 4)
    >>> edges.tolist(), (90 * heights).round(2).tolist()
    ([-45.0, 45.0, 135.0, 225.0, 315.0], [0.75, 0.25, 0.0, 0.0])
    """
    if data.dimension != 1:
        raise ValueError("A rose shows one angle. Pick one column of these data.")
    unit = data.unit
    places = _lattice(data) if sectors is None else None
    count = (
        _default_count(data, places) if sectors is None else as_count(sectors, "sectors")
    )
    width = unit.period / count
    if origin is None:
        origin = 0.0 if unit.name in _CUSTOMARY else -width / 2
        if places:  # move the edges to midway between the possible values
            step, first = unit.period / places, data.values[0]
            origin = first + step * (np.floor((origin - first) / step + 1e-6) + 0.5)
            origin -= step * (unit.name in _CUSTOMARY and origin > 0)

    # The nudge keeps a value that lies on an edge from being rounded to just below it.
    sector = np.floor((data.values - origin) / width + 1e-9).astype(np.intp) % count
    totals = np.bincount(sector, data.empirical.weights, count)
    return origin + width * np.arange(count + 1), totals / (totals.sum() * width)


def rose(
    ax: Axes,
    data: Angles,
    sectors: int | None = None,
    origin: float | None = None,
    **changes: Any,
) -> Axes:
    """Draw `sector_heights` on `density_axes`: a rose on a dial, a histogram otherwise.

    Either way, each sector's area is proportional to its share of the data.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit import plotting
    >>> ax = plotting.density_axes("compass", polar=True, top=0.02)
    >>> ax = plotting.rose(ax, ck.Angles([350, 10, 90], "compass"), sectors=8)
    """
    (unit,) = units_of(ax)
    edges, heights = sector_heights(data, sectors, origin)
    stretch = unit.period / data.unit.period  # radians may be drawn on axes in degrees
    width, heights = stretch * (edges[1] - edges[0]), heights / stretch
    starts = unit.wrap(stretch * edges[:-1])

    if ax.name == "polar":
        shifts, arc = [0, unit.period][: 1 + unit.axial], 2 + 120 // len(starts)
    else:  # the sector that the seam cuts shows at both ends
        shifts, arc = [0, -unit.period], 2
    across = width * np.r_[0, np.linspace(0, 1, arc), 1]
    up = np.r_[0, np.ones(arc), 0]
    outlines = [
        np.c_[place(ax, start + shift + across), height * up]
        for shift in shifts
        for start, height in zip(starts, heights, strict=True)
        if height > 0 and start + shift + width > unit.start
    ]
    thin = {"linewidth": 0} if len(starts) > 120 else {}  # or the edges would hide them
    ax.add_artist(PolyCollection(outlines, **style.look("bars", **thin | changes)))
    ax.update_datalim([(0, heights.max())])
    return ax


def _default_count(data: Angles, places: int | None) -> int:
    wanted = np.clip(3 * data.n ** (1 / 3), 8, 36)
    choices = _CUSTOMARY.get(data.unit.name, (8, 12, 16, 18, 24, 36))
    if places:
        fair = [count for count in range(4, 73) if places % count == 0]
        choices = tuple([count for count in choices if count in fair] or fair or choices)
    return min(choices, key=lambda count: abs(np.log(count / wanted)))


def _lattice(data: Angles) -> int | None:
    """How many evenly spaced values the data were rounded to, if a rose could show it."""
    (lattices,) = rows_of(data).lattices
    exact = [each.frequency for each in lattices if each.strength == 1]
    return exact[0] if exact and 4 <= exact[0] <= 360 else None
