"""A density on the torus, painted on the doughnut that the flat square stands for."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ..distributions import Density
from . import style
from .axes import checked_axes

TUBE = 0.5  # the tube's radius, as a share of the ring's
TILT = np.radians(42)  # how far above the ring's plane the eye is


def doughnut(
    density: Density, ax: Axes | None = None, *, front: tuple[float, float] | None = None
) -> Axes:
    """Paint a density of two angles on a doughnut, with grey lines for the two seams.

    The first angle runs round the ring, and the second round the tube. The shade follows
    the square root of the density, so that minor peaks show.

    Parameters
    ----------
    density : Density
        On the 2-torus.
    ax : Axes, optional
        Rectangular axes to draw on. By default, new ones.
    front : (float, float), optional
        The point that faces the viewer, in the density's units. By default, the peak.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit import plotting
    >>> ax = plotting.doughnut(ck.kde([[-60, 140]], 5, unit="degrees"))
    """
    if density.dimension != 2:
        raise ValueError(f"A doughnut shows two angles, not {density.dimension}.")
    units, ax = density.units, checked_axes(ax, polar=False)
    edges = [
        unit.start * unit.scale + np.linspace(0, 2 * np.pi, cells + 1)
        for unit, cells in zip(units, (150, 75), strict=True)
    ]
    centres = [(edge[1:] + edge[:-1]) / 2 for edge in edges]
    values = np.maximum(density.pdf_on_axes(centres), 0)
    peak = np.unravel_index(values.argmax(), values.shape)
    facing = [
        centres[s][peak[s]] if front is None else front[s] * units[s].scale for s in (0, 1)
    ]
    ring, tube = np.meshgrid(
        edges[0] - facing[0], edges[1] - facing[1] + TILT, indexing="ij"
    )

    radius, height = 1 + TUBE * np.cos(tube), TUBE * np.sin(tube)
    across, forward = radius * np.sin(ring), radius * np.cos(ring)
    up = height * np.cos(TILT) - forward * np.sin(TILT)
    nearness = height * np.sin(TILT) + forward * np.cos(TILT)
    squareness = np.sin(tube) * np.sin(TILT) + np.cos(tube) * np.cos(ring) * np.cos(TILT)

    colors = style.SHADES(np.sqrt(values / values.max()))[..., :3]
    colors[0], colors[:, 0] = 0.45, 0.45
    colors *= 0.72 + 0.27 * np.abs(squareness[:-1, :-1, np.newaxis])  # darker at a slant
    points = np.stack([across, up], axis=-1)
    cells = np.stack(
        [points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]], 2
    )
    order = np.argsort(nearness[:-1, :-1], axis=None)  # nearer cells paint over the rest
    paint = colors.reshape(-1, 3)[order]
    surface = PolyCollection(
        list(cells.reshape(-1, 4, 2)[order]), color=paint, linewidth=0.4, rasterized=True
    )
    ax.add_collection(surface)
    ax.set(xlim=(-1.55, 1.55), ylim=(-1.25, 1.25), aspect=1)
    ax.set_axis_off()
    return ax
