"""``ck.explore``: a kernel estimate of your own data, with a slider for κ."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import circkit as ck

from .. import plotting
from ..angles import Angles, Unit, UnitLike, as_angles
from ..angles.types import Data, Groups, KappaLike, Resolution
from . import controls
from .explorer import Explorer


def explore(
    data: Data | Angles,
    kappa: KappaLike = "auto",
    *,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    **settings: Any,
) -> Explorer:
    """Show a kernel estimate of the data, with a slider for κ.

    Parameters
    ----------
    data : Angles or array_like, shape (n,) or (n, d)
        A sample on the circle or the torus.
    kappa : float, one float per axis, or str
        Where the slider starts, or the selector that chooses where. On the torus the
        slider moves the largest κ, and the others keep their proportion to it.
    unit, weights, counts, groups, resolution : optional
        What plain numbers are, as for `Angles`.
    **settings
        Starting values for the other controls, such as ``kernel="wrapped_normal"``,
        and a ``question`` to ask first.

    Returns
    -------
    Explorer
        It shows itself as the last line of a notebook cell. Its ``fit`` is the estimate
        on show.

    Examples
    --------
    >>> import circkit as ck
    >>> explorer = ck.explore([350, 10, 30, 200], unit="compass", kappa=5)
    >>> explorer.controls["kappa"].value = 20
    >>> explorer.fit.kappa
    20.0
    """
    angles = as_angles(
        data, unit, weights, counts=counts, groups=groups, resolution=resolution
    )
    kind = CircleExplorer if angles.dimension == 1 else TorusExplorer
    return kind(angles, kappa, **settings)


class _DataExplorer(Explorer):
    """What the circle and the torus share: the data, and a slider placed to suit them."""

    highest: float  # the slider reaches at least this κ

    def __init__(self, data: Angles, kappa: KappaLike, **settings: Any) -> None:
        self.data = data
        chosen = ck.kde(data, kappa, kernel=settings.get("kernel", "vonmises")).kappas
        self.origin = (
            f"“{kappa}” chose κ = {_listed(chosen)}." if isinstance(kappa, str) else ""
        )
        chosen = np.maximum(chosen, 0.01)  # as flat as 0, which a log slider cannot reach
        self.start = float(chosen.max())
        self.proportions = chosen / self.start
        super().__init__(**settings)

    def make_controls(self) -> dict[str, Any]:
        low = min(0.1, self.start)
        high = min(max(self.highest, 4 * self.start), ck.angles.MAX_KAPPA)
        scale = width_unit(self.data.units[self.proportions.argmax()])
        return {
            "kappa": controls.kappa_slider(self.start, low, high, **scale),
            "kernel": controls.kernel_dropdown("vonmises", "wrapped_normal", "twiced"),
            "show_data": controls.toggle("show the data", True),
        }


class CircleExplorer(_DataExplorer):
    """Change κ, and watch a kernel estimate on a dial and unrolled."""

    lesson = 1
    highest = 1000

    def __init__(
        self, data: Angles | None = None, kappa: KappaLike = "auto", **settings: Any
    ) -> None:
        if data is None:  # the gallery's example
            data, kappa = ck.datasets.angles("wind"), 30 if kappa == "auto" else kappa
        super().__init__(data, kappa, **settings)

    def background(self, show_data: bool) -> None:
        unit = self.data.unit
        sharper = ck.kde(self.data, min(4 * self.start, ck.angles.MAX_KAPPA))
        peak = sharper.pdf(plotting.grid(unit, 2001)).max()
        self.top = 1.3 * max(peak, plotting.sector_heights(self.data)[1].max())
        for ax in self.panels("AB", polar="A", widths=(1, 1.75)):
            plotting.density_axes(unit, ax, top=self.top, name=self.data.names[0])
            if show_data:
                plotting.rug(plotting.rose(ax, self.data), self.data)
        shown = {"bars": "histogram", "data": "data"} if show_data else {}
        plotting.legend(self.figure, estimate="kernel estimate", **shown)

    def frame(self, kappa: float, kernel: str) -> str:
        self.fit = ck.kde(self.data, kappa, kernel=kernel)
        x = plotting.grid(self.data.unit, plotting.points_for(self.fit) + 1)
        heights = self.fit.pdf(x)
        for ax in self.axes:
            plotting.curve(ax, x, heights)
        peaks = _count_peaks(heights[:-1])
        caption = f"n = {self.data.n:,}. The estimate has {peaks} peak{'s' * (peaks != 1)}"
        if heights.max() > self.top:
            caption += ", and runs off the top"
        return f"{caption}. {self.origin}".strip()


class TorusExplorer(_DataExplorer):
    """Change κ, and watch the contours of a kernel estimate on the torus."""

    lesson = 9
    highest = 300
    size = (9.0, 4.4)

    def __init__(
        self, data: Angles | None = None, kappa: KappaLike = "auto", **settings: Any
    ) -> None:
        if data is None:  # the gallery's example
            data = ck.datasets.angles("ramachandran", chain="5MDH_A")
            kappa = 30 if kappa == "auto" else kappa
        super().__init__(data, kappa, **settings)

    def background(self, show_data: bool) -> None:
        # Beside the contours goes each angle's own density; with more than two angles,
        # the contours are those of the first two.
        units, names = self.data.units[:2], self.data.names[:2]
        names = tuple(names[s] or plotting.axes.default_name(units[s], s) for s in (0, 1))
        values, weights = self.data.values, self.data.empirical.weights
        self.pair = Angles(values[:, :2], units, weights=weights)
        self.margins = [Angles(values[:, s], units[s], weights=weights) for s in (0, 1)]

        square, *sides = self.panels("AB;AC", widths=(1, 1))
        plotting.torus_axes(units, square, names=names)
        plotting.contour_key(self.figure)
        if show_data:
            plotting.scatter(square, self.pair)
        for ax, margin, unit, name in zip(sides, self.margins, units, names, strict=True):
            sharper = ck.kde(margin, min(4 * self.start, ck.angles.MAX_KAPPA))
            peak = sharper.pdf(plotting.grid(unit)).max()
            top = 1.15 * max(peak, plotting.sector_heights(margin)[1].max())
            plotting.density_axes(unit, ax, top=top, name=name)
            if show_data:
                plotting.rug(plotting.rose(ax, margin), margin)

    def frame(self, kappa: float, kernel: str) -> str:
        kappas = kappa * self.proportions
        self.fit = ck.kde(self.data, kappas, kernel=kernel)
        square, *sides = self.axes
        plotting.contours(square, ck.kde(self.pair, kappas[:2], kernel=kernel), points=144)
        for ax, margin, each in zip(sides, self.margins, kappas, strict=False):
            plotting.density_curve(ax, ck.kde(margin, each, kernel=kernel))
        d = self.data.dimension
        which = f" These are the first two of {d} angles." if d > 2 else ""
        caption = f"n = {self.data.n:,}, and κ = {_listed(kappas)}.{which} {self.origin}"
        return caption.strip()


def width_unit(unit: Unit) -> dict[str, Any]:
    """The unit in which `kappa_slider` should give the kernel's width, for these data."""
    if unit.name in ("radians", "degrees", "compass"):
        return {"period": 180 if unit.axial else 360, "symbol": "°"}
    symbol = {"hour": " h", "day": " d"}.get(unit.per, "")
    return {"period": unit.period, "symbol": symbol}


def _listed(kappas: np.ndarray) -> str:
    shown = kappas[:1] if np.ptp(kappas) == 0 else kappas
    return " and ".join(f"{float(f'{kappa:.3g}'):g}" for kappa in shown)


def _count_peaks(heights: np.ndarray) -> int:
    """The local maxima of a closed curve, leaving out those too low to be seen."""
    if np.ptp(heights) < 1e-9 * heights.max():
        return 0
    is_peak = (heights > np.roll(heights, 1)) & (heights >= np.roll(heights, -1))
    return int(np.sum(is_peak & (heights > 1e-4 * heights.max())))
