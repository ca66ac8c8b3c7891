"""Turn a column's cells into angles, in the unit asked for or the one that they show."""

from dataclasses import replace

import numpy as np

from circkit.angles import UNITS, Unit
from circkit.angles.carried import TIME_UNITS
from circkit.angles.ranges import SLACK, is_usual_code
from circkit.io.cells import times
from circkit.io.cells.choosing import aliases, column_unit
from circkit.io.cells.column import Column, Fate
from circkit.io.cells.times import holds_moments, in_time_unit, read_moments
from circkit.io.notation.directions import meaning_of_o, read_direction
from circkit.io.notation.labels import Stated, names_a_bearing


def convert(
    column: Column, unit: Unit | None, dayfirst: bool | None, form: str | None
) -> Unit:
    """Read the cells in `unit`, or else in the unit that they show, and return it."""
    if holds_moments(column, unit):
        return in_time_unit(column, read_moments(column, unit, dayfirst), unit)
    numbers = column.read_numbers()
    if shown := _read_directions(column, numbers, unit):
        found = unit or UNITS[shown]
    elif numbers.any():
        found = _read_bare(column, numbers, unit, form)
    else:
        return unit or UNITS["radians"]  # nothing was read, which the caller reports

    if any(map(names_a_bearing, [column.name, *aliases(column.table, column.name)])):
        if unit is None and found.name == "degrees":
            return UNITS["compass"]
        if found.name.startswith("cycles of"):  # only the period was given
            quarters = tuple((k * found.turn / 4, point) for k, point in enumerate("NESW"))
            return replace(found, zero="north", clockwise=True, ticks=quarters)
    return found


def _read_directions(column: Column, numbers: np.ndarray, unit: Unit | None) -> str | None:
    """Read cells such as 45° and NNE. Returns the unit that they show, if any."""
    if not column.cells:
        return None
    rest = np.flatnonzero(~numbers & (column.fate == Fate.READ))
    o = meaning_of_o(column.cells[i] for i in rest)
    if o is None:
        raise column.error(
            "has compass points with the letter O, which is east in German and west in "
            "French, and no E or W to settle which. Write E or W in its place"
        )
    shown, read = set(), np.zeros(len(column.values), bool)
    for i in rest:
        if direction := read_direction(column.cells[i], o):
            column.values[i], read[i] = direction[0], True
            shown.add(direction[1])
            if direction[1] == "degrees" and direction[0] in column.codes:
                column.fate[i] = Fate.DECLARED_MISSING
    if not shown:
        return None
    if "radians" in shown and (unit is None or unit.name == "radians") and len(shown) == 1:
        column.values[read] = np.radians(column.values[read])
        return "radians"
    if unit is not None and unit.turn != 360:
        if unit.name != "radians" or numbers.any():
            raise column.error(
                f"holds directions such as {column.example(read)}, which are not "
                f"{unit.name}. Use unit='degrees' or unit='compass'"
            )
        column.values = np.radians(column.values)
    return "compass" if "compass" in shown else "degrees"


def _read_bare(
    column: Column, numbers: np.ndarray, unit: Unit | None, form: str | None
) -> Unit:
    """Read numbers by what the user says of them, else the header, else their look."""
    stated = column_unit(column.table, column.name)
    is_count = stated and stated.what in ("minutes", "seconds")
    if is_count and not 60 < np.max(column.values[numbers]) < 1e8:
        stated = None  # those of a clock's face, or Unix time
    elif is_count and not form and times.skips_sixties(column.values[numbers]):
        stated = None  # "time of min" is no count of minutes
    is_time = unit is None or unit.name in TIME_UNITS
    if form == "number" or (form and is_time):
        column.options_used.add("form")
    else:
        form = None
    if form is None and (unit is None or unit.name == "hours"):
        is_padded = column.name in column.origin.get("padded", ())
        claim = stated.what if stated else "hours"
        form = "hhmm" if claim == "hhmm" or (is_padded and claim == "hours") else None
    if form not in (None, "number"):
        return in_time_unit(column, times.from_numbers(_only(column, numbers), form), unit)

    if stated and (believed := _believe(column, numbers, stated, unit, form)):
        return believed
    unit = unit or (UNITS[stated.unit] if stated else _unit_of_bare(column, numbers))
    if form is None and unit.name in TIME_UNITS:
        form, doubt = times.guess_form(column.values[numbers], unit.name)
        if form != "number":
            if doubt:
                column.doubt(f"{doubt}. To settle it, pass form={form!r} or form='number'")
            moments = times.from_numbers(_only(column, numbers), form)
            return in_time_unit(column, moments, unit)
        if doubt:
            column.doubt(doubt)
    column.is_bare = "form" not in column.options_used
    return unit


def _believe(
    column: Column, numbers: np.ndarray, stated: Stated, unit: Unit | None, form: str | None
) -> Unit | None:
    """Convert from the scale that the header states, if it has one and the numbers fit."""
    own, values = UNITS[stated.unit], column.values[numbers]
    if unit is not None and (unit.name not in UNITS or form == "number"):
        return None  # the user has said what the numbers are
    if unit is not None and own.name == "months" and unit.name == "year":
        return in_time_unit(column, times.from_months(_only(column, numbers)), unit)
    if unit is not None and unit.turn != own.turn:
        column.doubt(
            f"is labelled as {stated.what}, but was read as {unit.name}, as you asked"
        )
        return None
    if (stated.steps, stated.first) == ((1,), 0) or form == "number":
        return None

    # A few values beyond the turn are codes, and time may run on for many days.
    usual = values[
        ~np.isin(values, [x for x in (values.min(), values.max()) if is_usual_code(x)])
    ]
    reach = np.quantile(np.abs(usual), 0.95) / (SLACK * own.turn) if len(usual) else 0
    fitting = [s for s in stated.steps if reach * s <= 1 or (own.name == "hours" and s < 1)]
    if not fitting and len(stated.steps) == 1:
        column.doubt(
            f"is labelled as {stated.what}, but its numbers are too large for that"
        )
        return unit or _unit_of_bare(column, numbers)
    step = fitting[0] if fitting else 1
    is_open = len(stated.steps) > 1 or (own.turn == 360 and step <= 0.1 and reach <= 1)
    if (is_open and step != 1) or (own.name == "compass" and stated.first):
        column.doubt(
            f"was read in steps of {step:g}°, with {stated.first:g} at 0°. To take its "
            "numbers as they are, pass form='number'"
        )
    # Programs differ in whether the first day of the year is 0 or 1.
    first = stated.first if values.min() >= 1 else 0
    column.values = (column.values - first) * step
    return (unit or own) if (step, stated.first) != (1, 0) else None


def _only(column: Column, numbers: np.ndarray) -> np.ndarray:
    return np.where(numbers, column.values, np.nan)


def _unit_of_bare(column: Column, numbers: np.ndarray) -> Unit:
    values = column.values[numbers]
    low, high = values.min(), values.max()
    if max(-low, high) <= 6.3 and (values != np.round(values)).any():
        column.doubt(
            "states no unit and was read as radians. To settle it, pass unit='radians', "
            "or 'degrees', 'compass', 'hours', 'week' or 'year'"
        )
        return UNITS["radians"]
    raise column.error(
        f"runs from {low:.10g} to {high:.10g} and does not state its unit. Choose "
        "unit='degrees', or 'compass' (clockwise from north), 'hours', 'week', 'year', "
        "'months', 'radians', or a number, the length of one cycle"
    )
