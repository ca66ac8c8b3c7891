"""How a report's figure is laid out."""

import math
from typing import Any

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from .. import plotting
from ..plotting.axes import mosaic

#: With more groups than this, curves with bands would hide each other.
MOST_ON_ONE_PLOT = 3


def figure_of(report: Any) -> Figure:
    """A new figure of the report, at the size that suits it."""
    is_curve, is_disc = report.is_curve, report.reading.linear is not None
    if columns := _columns_of_panels(report):
        rows = math.ceil(len(report.parts) / columns)
        size = (4.6 if is_disc else 3.4) * columns + 0.4, (2.7 if is_curve else 3.8) * rows
    else:
        size = (9 if _has_dial(report) else 7, 3.8) if is_curve else (5.6 + is_disc, 5.2)
    figure = Figure(size, layout=ConstrainedLayoutEngine(w_pad=0.08, h_pad=0.08))
    draw_report(figure, report)
    if is_curve and not report.parts:
        plotting.legend(figure, **report.key)
    return figure


def draw_report(figure: Figure, report: Any) -> None:
    """Draw the estimate with its data and any band; or the groups, together or apart."""
    fits, looks = {name: part.fit for name, part in report.parts.items()}, report.looks
    is_disc = report.reading.linear is not None
    if columns := _columns_of_panels(report):
        plotting.plot_panels(fits, figure, columns=columns, polar=is_disc, **looks)
        return
    layout = ("AB", "A", (1, 1.6)) if _has_dial(report) else ("A", "A" * is_disc, None)
    for ax in mosaic(figure, *layout):
        if fits:
            plotting.plot_groups(fits, ax, **looks)
        else:
            report.fit.plot(ax, **looks)
    if fits and _has_dial(report) and (legend := figure.axes[0].get_legend()):
        legend.remove()  # the flat plot has it too


def _has_dial(report: Any) -> bool:
    return report.is_curve and report.reading.response is None


def _columns_of_panels(report: Any) -> int:
    """How many groups stand side by side; 0 if there is one plot for all."""
    count, is_curve = len(report.parts), report.is_curve
    if is_curve and count <= MOST_ON_ONE_PLOT:
        return 0
    return count if count <= 3 else math.ceil(math.sqrt(count))
