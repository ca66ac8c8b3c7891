"""What the range of the values says about their unit."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .checks import warn
from .units import Unit

#: How far a value may pass a turn: day 366 of a leap year, or 2π rounded up, is no fault.
SLACK = 1.0027

_USUAL_CODE = re.compile(r"(-9+|9{2,})(\.9+)?|-?(3276[78]|[67]999|888+)|-1")
# By the turn of the unit that was given, what else the values may be, shortest first:
# the period, whether they are whole numbers, what they are, and any name for the unit.
_RADIANS = (2 * np.pi, False, "radians", "radians")
_LOOK_ALIKES: dict[float, list[tuple[float, bool, str, str]]] = {
    360: [
        (1, False, "fractions of a turn", ""),
        _RADIANS,
        (8, True, "the numbers of 8 sectors", ""),
        (16, True, "the numbers of 16 sectors", ""),
        (24, False, "hours", "hours"),
        (36, True, "tens of degrees", ""),
        (400, False, "gradians", ""),
        (3600, False, "tenths of a degree", ""),
        (6400, False, "mils", ""),
    ],
    24: [
        _RADIANS,
        (360, False, "degrees", "degrees"),
        (1440, False, "minutes after midnight", ""),
        (86_400, False, "seconds after midnight", ""),
    ],
    7: [(168, False, "hours of the week", "")],
    365.25: [
        (1, False, "fractions of a year", ""),
        (12, True, "months", "months"),
        (53, True, "the numbers of weeks", ""),
    ],
}


def fit_to_range(
    units: Sequence[Unit], table: np.ndarray, extremes: np.ndarray
) -> tuple[Unit, ...]:
    """Warn of values that do not suit their unit, and note data written around zero."""
    doubts = [_doubt(u, x, *e) for u, x, e in zip(units, table.T, extremes, strict=True)]
    if any(doubts):
        warn(next(doubt for doubt in doubts if doubt))

    # Axes that share a unit share a convention, as φ and ψ of a protein do.
    signed = set()
    for unit in set(units):
        shared = [each for u, each in zip(units, extremes, strict=True) if u == unit]
        half = 1.001 * unit.period / 2  # so that π rounded up to 3.142 still counts
        if not unit.clockwise and -half <= np.min(shared) < 0 and np.max(shared) <= half:
            signed.add(unit)
    return tuple(replace(unit, signed=True) if unit in signed else unit for unit in units)


def _doubt(unit: Unit, values: np.ndarray, low: float, high: float) -> str:
    extreme = low if -low > high else high
    if unit.name == "radians":
        # Sums of angles in radians commonly pass 2π, so allow a second turn.
        if abs(extreme) <= 2 * unit.turn:
            return ""
        return (
            f"The angles are read as radians, but reach {extreme:g}. If they are degrees "
            "or times, say so, as in unit='degrees' or unit='hours'."
        )
    if other := likelier_unit(values, unit, low, high):
        return f"The values run {other}."
    if abs(extreme) > SLACK * unit.turn:
        return (
            f"The value {extreme:g} is outside the range of {unit.name} (0 to "
            f"{unit.turn:g}) and was wrapped around. If it is a code for a missing value, "
            f"declare it with missing=[{extreme:g}]; otherwise check the unit."
        )
    if codes := ", ".join(f"{code:g}" for code in odd_codes(values, unit, low, high)):
        return (
            f"The value {codes} stands out from the others, and was kept. If it is a code "
            f"for a missing value, declare it with missing=[{codes}]."
        )
    return ""


def odd_codes(values: np.ndarray, unit: Unit, low: float, high: float) -> list[float]:
    """Values that could be angles, but do not follow the convention of the others.

    Angles run from 0 to a turn, or around zero. So -99 stands out where the others reach
    300, and 360 where they are signed.
    """
    half = unit.turn / 2
    if low >= 0 or not (high == unit.turn or is_usual_code(low)):
        return []
    below, above = np.unique(values[values < 0]), np.unique(values[values > half])
    if len(below) > 1 and list(above) == [unit.turn]:
        return [unit.turn]
    is_rare = len(values) > 20 and 2 * np.sum(values < 0) < len(values) and low < -9
    if all(map(is_usual_code, below)) and (len(above) or unit.clockwise or is_rare):
        return below.tolist()
    return []


def is_usual_code(value: float) -> bool:
    """Whether instruments commonly write this number in place of a missing one."""
    return bool(_USUAL_CODE.fullmatch(f"{value:.7g}"))


def likelier_unit(
    values: np.ndarray, unit: Unit, low: float, high: float, *, wary: bool = False
) -> str:
    """Advice if the values fill a sliver of the unit's turn, or far more than all of it.

    A file's unit is more often mistaken than an array's, so its reader is `wary`: to it,
    whole numbers need not spread over their own cycle to look like sectors.
    """
    reach = max(-low, high)
    if unit.turn / 3 < reach <= SLACK * unit.turn or len(values) < 8:
        return ""
    too_long = reach > unit.turn
    values = values[:: 1 + len(values) // 5000]
    distinct = np.unique(values[np.abs(values) > unit.turn] if too_long else values)
    if len(distinct) < 4 + too_long:  # a few values beyond the turn are codes
        return ""
    whole = not (distinct % 1).any()
    for period, counted, what, name in _LOOK_ALIKES.get(unit.turn, ()):
        if reach > SLACK * period or (period > unit.turn) != too_long:
            continue
        spreads = high - low > period / 2 and (
            wary or len(distinct) < len(values) or not whole
        )
        fits = counted == whole and (low >= 0 or name == "radians")
        if too_long or (fits and (spreads or (wary and whole))):
            extent = "beyond one turn" if too_long else "a sliver of one turn"
            return (
                f"from {low:g} to {high:g}, {extent} ({unit.turn:g} in {unit.name}). If "
                f"they are {what}, pass unit={name or period!r}"
            )
    return ""
