"""Limits that leave the user's own alone, and a dial's rings with their caption."""

from weakref import WeakKeyDictionary

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.text import Text

from . import style

# Matplotlib knows only that limits were set, not by whom. These are the ones set here.
_OURS: WeakKeyDictionary[Axes, dict[str, tuple[float, float]]] = WeakKeyDictionary()


def fixed(ax: Axes, which: str) -> tuple[float, float] | None:
    """The ``"x"`` or ``"y"`` limits that the user has set, here or on shared axes."""
    now = getattr(ax, f"get_{which}lim")()
    sharing = getattr(ax, f"get_shared_{which}_axes")().get_siblings(ax)
    if all(getattr(each, f"get_autoscale{which}_on")() for each in sharing):
        return None
    return None if any(_OURS.get(each, {}).get(which) == now for each in sharing) else now


def set_limits(ax: Axes, which: str, low: float, high: float) -> None:
    """Set limits that a later plot is free to change."""
    _OURS.setdefault(ax, {})[which] = getattr(ax, f"set_{which}lim")(low, high)


def make_room(ax: Axes, low: float, high: float) -> None:
    """Widen the y axis to show these heights too, unless the user has set its limits.

    What is already drawn, here or on axes that share the scale, stays in view.
    """
    if fixed(ax, "y"):
        return
    sharing = ax.get_shared_y_axes().get_siblings(ax)
    if not all(each.get_autoscaley_on() for each in sharing):
        low, high = min(low, ax.get_ylim()[0]), max(high, ax.get_ylim()[1])
    set_limits(ax, "y", low, high)


def fit_density(ax: Axes) -> None:
    """Make room for the densities on these axes, and on those that share their scale."""
    drawn = [each.dataLim.intervaly for each in ax.get_shared_y_axes().get_siblings(ax)]
    lowest, highest = min(low for low, _ in drawn), max(high for _, high in drawn)
    if ax.name == "polar":
        make_room(ax, 0, 1.16 * highest)  # the rug runs inside the rim
    else:
        make_room(ax, 1.1 * min(lowest, 0), 1.06 * highest)


def caption_rings(ax: Axes, name: str, per: str) -> None:
    """Give a dial two rings. Their values go underneath, clear of the data."""
    if not isinstance(ax.yaxis.get_major_locator(), ticker.FixedLocator):
        ax.yaxis.set_major_locator(_Rings())
    old = ax.xaxis.label
    if isinstance(old, _Caption) and old.get_text():
        return
    new = _Caption(ax, old.get_text() or style.literal(name), style.literal(per))
    new.update_from(old)
    new.set(position=old.get_position(), figure=ax.figure, size=9.5, color=style.GREY)
    ax.xaxis.label = new


class _Rings(ticker.Locator):
    """Two round values, well apart, whatever the limits become."""

    def __call__(self) -> list[float]:
        assert self.axis is not None
        outer = _round_down(0.776 * max(self.axis.get_view_interval()))
        return [_round_down(outer / 2.5), outer]


class _Caption(Text):
    """A label that reads the rings when it is drawn, so the two cannot disagree."""

    def __init__(self, dial: Axes, name: str, per: str) -> None:
        self.dial, self.per = dial, per
        self.opening = f"{name}\nrings:".lstrip()
        super().__init__(text=self.opening)

    def get_text(self) -> str:
        if super().get_text() != self.opening:  # the user has written another
            return super().get_text()
        low, high = self.dial.get_ylim()
        rings = [f"{ring:g}" for ring in self.dial.get_yticks() if low < ring <= high]
        if not rings:
            return self.opening.removesuffix("rings:").strip()
        listed = " and ".join(filter(None, [", ".join(rings[:-1]), rings[-1]]))
        return f"{self.opening} {listed} per {self.per}"


def _round_down(value: float) -> float:
    """The nearest of ..., 0.5, 1, 2, 5, 10, ... that is not above `value`."""
    power = 10.0 ** np.floor(np.log10(value) + 1e-9)
    return power * max(lead for lead in (1, 2, 5) if lead * power <= value * (1 + 1e-6))
