"""The one door from results to `plotting`, which lies above them and loads matplotlib."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def door() -> Any:
    """The module that knows, by a result's type, which function draws it."""
    return import_module("circkit.plotting.door")


class Plottable:
    """A result for which `circkit.plotting` has registered a drawing."""

    def plot(self, ax: "Axes | None" = None, **options: Any) -> "Axes":
        """Draw it, with the options of its ``plot_`` function in `circkit.plotting`."""
        return door().draw(self, ax=ax, **options)


class Pictured(Plottable):
    """A result that a notebook shows as a picture."""

    def _repr_png_(self) -> bytes | None:
        return door().png(self)
