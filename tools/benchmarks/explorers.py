"""The time that the kernel takes over each explorer's frame.

Set CIRCKIT_LESSONS, as in ``CIRCKIT_LESSONS="3 4"``, to measure only some of the course.
"""

import io
import os
import time
from collections.abc import Iterator
from statistics import median

import numpy as np
from matplotlib.figure import Figure

import circkit as ck
from circkit import plotting
from circkit.widgets import Explorer
from circkit.widgets.catalogue import explorers, positions

from .harness import Row, tick, ticks

STOPS = 12


def frame_ticks(explorer: Explorer) -> list[float]:
    """The time for each frame as the main slider first goes from end to end."""
    times = []
    for value in positions(explorer.main, STOPS):
        if value != explorer.main.value:
            start = time.process_time()
            explorer.main.value = value
            times.append((time.process_time() - start) / tick())
    return times


def interact_frame(angles: ck.Angles, kappa: float) -> None:
    """What ``interact`` does at each move: build the same figure anew, and send a PNG.

    It is given circkit's kept moments, and fewer pixels than an explorer draws.
    """
    figure = Figure((9, 3.6), dpi=100, layout="constrained")
    fit = ck.kde(angles, kappa)
    for ax in plotting.axes.mosaic(figure, "AB", "A", (1, 1.75)):
        fit.plot(ax)
    plotting.legend(figure, estimate="kernel estimate", bars="histogram", data="data")
    figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")


def chosen_lessons() -> list[int]:
    """The numbers of the lessons to measure."""
    words = os.environ.get("CIRCKIT_LESSONS", "").split()
    return [int(word) for word in words] or list(range(100))


def run() -> Iterator[Row]:
    """Yield the rows of this area."""
    lessons = chosen_lessons()
    typical = []
    for kind in (kind for kind in explorers() if kind.lesson in lessons):
        explorer = kind()
        times = frame_ticks(explorer)
        explorer.close()
        typical.append(median(times))
        case = f"Frame of `{kind.__name__}` (notebook {kind.lesson})"
        yield Row(
            case, typical[-1], at_most=15, note=f"its slowest frame: {max(times):.1f}"
        )
    yield Row(f"The median of {len(typical)} explorers", median(typical), at_most=5)
    yield Row("The slowest explorer", max(typical), at_most=15)

    if 1 in lessons:
        angles = ck.Angles(np.random.default_rng(1).vonmises(1.0, 2.0, 10**6))
        ours = median(frame_ticks(ck.explore(angles, kappa=50)))
        theirs = ticks(lambda: interact_frame(angles, 50), repeats=3)
        note = f"{ours:.2g} ticks against {theirs:.2g}"
        case = "Frame at 10⁶ angles, over that of `interact`"
        yield Row(case, ours / theirs, "×", at_most=0.1, note=note)
