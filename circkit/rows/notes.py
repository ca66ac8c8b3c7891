"""The one note: what was found in the rows, what was done, and how to override it.

Overrides are written as Python keywords. The command and the app put their own words in.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..angles import Unit
from .bursts import FINE_STEP, clumped

if TYPE_CHECKING:
    from .rows import Rows

#: On a lattice of no more points than this, any estimate is flatter than the truth.
BLUNTING = 12
_VISIT = 0.06  # radians: about a quarter of an hour in a day


def about(rows: "Rows", selection: Any = None) -> tuple[str, ...]:
    """All that there is to say, with or without a `Selection`."""
    found = on_dependence(rows) + _on_clumps(rows) + _on_piles(rows, selection)
    return found + _on_rounding(rows, selection) + _on_weights(rows)


def on_dependence(rows: "Rows", what: str = "rows") -> tuple[str, ...]:
    """That rows were found to go together."""
    if rows.kind in (None, "stated"):
        return ()
    n, groups = rows.data.n, len(rows.shares)
    found, done = {
        "order": (
            f"Neighbouring {what} depend on each other, as in a time series",
            f"They were taken in {groups:,} blocks",
        ),
        "bursts": (
            "The rows come in narrow bursts of near duplicates",
            "Each burst was taken as a whole",
        ),
        "copies": (
            f"{n - groups:,} rows are duplicates of others",
            "Each row was taken together with its copies",
        ),
    }[rows.kind]
    worth = float(f"{rows.effective_n:.2g}")
    return (
        f"{found}, so the {n:,} rows are worth about {worth:,.0f} independent ones. {done} "
        "for smoothing, intervals and tests. Pass groups= to say which rows belong "
        "together, or pass groups=False if they are independent.",
    )


def _on_clumps(rows: "Rows") -> tuple[str, ...]:
    """That a few clumps may be bursts or real peaks, and only the user can tell."""
    stated = rows.data.groups is not None or rows.trusted
    if stated or rows.data.dimension > 1 or rows.kind:
        return ()
    if rows.steps[0] >= FINE_STEP or not (found := clumped(rows.tallies[0], 2 * _VISIT)):
        return ()
    arcs, width = found
    clumps, unit = len(arcs.ends), rows.data.unit
    # One tight clump, or a few close readings, are usual for anything but a clock.
    usual = unit.per != "hour" and (clumps == 1 or rows.data.n < 10)
    if usual or rows.data.n > 60 * clumps or not 0 < width < _VISIT:
        return ()
    return (
        f"All {rows.data.n} rows lie in {clumps} narrow clump{'s' * (clumps > 1)}, about "
        f"{_in_words(width, unit)} wide, and were taken as independent. If a clump "
        "is one event, such as a visit to a camera, the estimate is far too sharp and too "
        "sure. Pass groups= to say which rows belong together, or pass groups=False if "
        "they are independent.",
    )


def _on_piles(rows: "Rows", selection: Any) -> tuple[str, ...]:
    texts = []
    for axis, pile in enumerate(rows.piles):
        if pile is None:
            continue
        # 0 may be the code, and 360 a true north.
        values = rows.data.values.reshape(len(rows.data), -1)[
            piled := rows.piled(axis), axis
        ]
        values, index = np.unique(values, return_inverse=True)
        totals = np.bincount(index, rows.counts[piled])
        value = f"{values[totals.argmax()]:.10g}"
        where = f" on axis {axis}" if rows.data.dimension > 1 else ""
        done = "" if selection is None else f", but had no say in {selection.parameter}"
        texts.append(
            f"{totals.max():,.0f} of the {rows.data.n:,} rows are heaped at exactly {value}"
            f"{where}, which may be a code, as for calm or no reading. They are in the "
            f"estimate{done}. If it is a code, pass missing=[{value}]."
        )
    return tuple(texts)


def _on_rounding(rows: "Rows", selection: Any) -> tuple[str, ...]:
    points = [each.frequency for axis in rows.lattices for each in axis]
    if not points or rows.data.resolution is not None:
        return ()
    text, coarse = f"The angles are {description(rows)}", min(points) <= BLUNTING
    if selection is not None and np.isfinite(selection.ceiling).any():
        near = np.any(10 * selection.kappa >= selection.ceiling)
        if not near and min(points) > min(100, rows.data.n):
            return ()
        limit = ", ".join(
            f"{value:.3g}" for value in np.ravel(selection.ceiling) if value < np.inf
        )
        name = selection.parameter
        text += (
            f", and that, not the selector, set {name}: it was held at {limit}"
            if selection.bound == "rounding"
            else f", so {name} was kept below {limit}"
        ) + ", beyond which the rounding would show as a comb"
    elif not coarse:
        return ()
    if coarse:
        text += f". With only {min(points)} points in a turn, peaks are blunted"
    for axis, unit in zip(rows.lattices, rows.data.units, strict=True):
        if axis and axis[0].frequency < 100 and axis[0].frequency % axis[-1].frequency:
            text += (
                ". Rounding twice has spaced the values unevenly, which can make false "
                f"peaks: round them back to multiples of {_in_words(axis[-1].step, unit)}"
            )
    return (f"{text}. Pass resolution= to state the step, or pass resolution=0 for none.",)


def _on_weights(rows: "Rows") -> tuple[str, ...]:
    weights = rows.data.weights
    if weights is None or rows.data.counts is not None:
        return ()
    if weights.mean() < 5 or not np.ptp(weights) or (weights % 1).any():
        return ()
    return (
        f"These weights look like counts, but uncertainty is judged from the "
        f"{len(weights)} rows, and not from a total of {weights.sum():g}. For counts, pass "
        "counts= instead. For relative weights, divide them by their sum to silence this.",
    )


def description(rows: "Rows") -> str:
    """The lattices in words, such as "rounded to 5 minutes"."""
    axes = []
    for s, (axis, unit) in enumerate(zip(rows.lattices, rows.data.units, strict=True)):
        ways = []
        if axis and axis[0].strength == 1 and not 0.9 < axis[-1].strength < 1:
            ways.append(f"rounded to {_in_words(axis[0].step, unit)}")
        if axis and axis[-1].strength < 1:
            step = _in_words(axis[-1].step, unit)
            if axis[-1].uneven:
                ways.append(f"made from rounded components, in steps of about {step}")
            else:
                ways.append(f"heaped every {step}")
        if ways:
            where = f" on axis {s}" if rows.data.dimension > 1 else ""
            axes.append(" and ".join(ways) + where)
    return ", and ".join(axes)


def _in_words(step: float, unit: Unit) -> str:
    size, name = step / unit.scale, unit.per
    if name == "day" and size < 0.999:
        size, name = 24 * size, "hour"
    if name == "hour" and size < 0.999:
        size, name = 60 * size, "minute"
    if name == "minute" and size < 0.999:
        size, name = 60 * size, "second"
    plural = "" if f"{size:.3g}" == "1" or name == unit.name else "s"
    return f"{size:.3g} {name}{plural}"
