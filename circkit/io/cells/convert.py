"""Turn a column's cells into angles, in the unit asked for or the one that they show."""

import numpy as np
import pandas as pd

from circkit.angles import UNITS, Unit
from circkit.io.cells import times
from circkit.io.cells.choosing import column_unit
from circkit.io.cells.column import Column, Fate
from circkit.io.notation.directions import read_direction
from circkit.io.notation.numbers import is_number
from circkit.io.notation.timestamps import is_timestamp, read_timestamps


def convert(
    column: Column, unit: Unit | None, dayfirst: bool | None, form: str | None
) -> Unit:
    """Read the cells in `unit`, or else in the unit that they show, and return it."""
    usable = [
        column.cells[i]
        for i in np.flatnonzero(column.fate == Fate.READ)[:200]
        if column.cells
    ]
    clocks = sum(map(is_timestamp, usable)) > sum(map(is_number, usable)) / 4
    in_degrees = unit is not None and unit.name in ("degrees", "compass", "radians")
    if column.series.dtype.kind in "mM" or (
        clocks and not (in_degrees and _are_dms(usable))
    ):
        return _in_time_unit(column, _moments(column, unit, dayfirst), unit)

    numbers = column.read_numbers()
    stated = column_unit(column.table, column.name)
    if shown := _read_directions(column, numbers, unit):
        return unit or UNITS[shown]
    if not numbers.any():
        return unit or UNITS["radians"]  # nothing was read, which the caller reports
    if form not in (None, "number") or stated == "hhmm":
        form = form or ("hhmm" if unit is None or unit.name == "hours" else None)
    elif unit is None:
        unit = UNITS[stated] if stated else _unit_of_bare(column, column.values[numbers])
    elif stated and UNITS[stated].turn != unit.turn and unit.name in UNITS:
        column.doubt(f"is labelled as {stated}, but was read as {unit.name}, as you asked")

    if form is None and unit is not None and unit.name in times.TIME_UNITS:
        form, doubt = times.guess_form(column.values[numbers], unit.name)
        if doubt:
            column.doubt(f"{doubt}. To settle it, pass form={form!r} or another form")
    if form in (None, "number"):
        assert unit is not None
        return unit
    moments = times.from_numbers(np.where(numbers, column.values, np.nan), str(form))
    return _in_time_unit(column, moments, unit)


def _read_directions(column: Column, numbers: np.ndarray, unit: Unit | None) -> str | None:
    """Read cells such as 45° and NNE. Returns the unit that they show, if any."""
    shown, read = set(), np.zeros(len(column.values), bool)
    for i in np.flatnonzero(~numbers & (column.fate == Fate.READ)) if column.cells else ():
        if direction := read_direction(column.cells[i]):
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


def _unit_of_bare(column: Column, numbers: np.ndarray) -> Unit:
    low, high = numbers.min(), numbers.max()
    if max(-low, high) <= 6.3 and (numbers != np.round(numbers)).any():
        column.doubt(
            "states no unit and was read as radians. To settle it, pass unit='radians', "
            "or 'degrees', 'compass', 'hours', 'week' or 'year'"
        )
        return UNITS["radians"]
    raise column.error(
        f"runs from {low:.10g} to {high:.10g} and does not state its unit. Choose "
        "unit='degrees', or 'compass' (clockwise from north), 'hours', 'week', 'year' "
        "or 'radians'"
    )


def _moments(column: Column, unit: Unit | None, dayfirst: bool | None) -> times.Moments:
    if column.series.dtype.kind == "m":
        hours = column.series.dt.total_seconds().to_numpy(float) / 3600
        return times.Moments(np.full(len(hours), np.nan), hours)
    if column.series.dtype.kind == "M":
        local = column.series.dt.tz_localize(None)
        date = local.dt.normalize()
        days = (date - pd.Timestamp(0)).dt.days.to_numpy(float, na_value=np.nan)
        return times.Moments(days, (local - date).dt.total_seconds().to_numpy(float) / 3600)

    fields = read_timestamps(column.cells)
    for i in np.flatnonzero(np.isnan(fields["hour"]) & np.isnan(fields["year"])):
        if column.cells[i].isdecimal() and int(column.cells[i]) <= 24:
            fields["hour"][i] = int(column.cells[i])  # 14 among clock times is 14:00
    either, other = fields["either"], fields["other"]
    if dayfirst is None:
        dayfirst = bool(np.sum(either > 12) > np.sum(other > 12))
        has_clock = (fields["hour"] > 0).any()
        date_matters = unit.name != "hours" if unit else not has_clock
        if date_matters:
            _check_date_order(column, either, other)
        else:  # so let every date stand, whichever way it is written
            fields["either"], fields["other"] = (
                np.fmax(either, other),
                np.fmin(either, other),
            )
            dayfirst = True
    return times.from_fields(fields, dayfirst)


def _check_date_order(column: Column, either: np.ndarray, other: np.ndarray) -> None:
    day_first, month_first = (either > 12) & (other <= 12), (other > 12) & (either <= 12)
    unclear = (either <= 12) & (other <= 12) & (either != other)
    remedy = "Pass dayfirst=True or dayfirst=False"
    if day_first.any() and month_first.any():
        raise column.error(
            f"mixes day-first dates such as {column.example(day_first)} with month-first "
            f"dates such as {column.example(month_first)}. Make them agree. {remedy} to "
            "keep only those that fit"
        )
    if unclear.any() and not (day_first | month_first).any():
        raise column.error(
            f"has dates such as {column.example(unclear)}, which could be day/month or "
            f"month/day. {remedy}"
        )


def _in_time_unit(column: Column, moments: times.Moments, unit: Unit | None) -> Unit:
    dated = np.isfinite(moments.date).any()
    on_weekdays = dated or np.isfinite(moments.weekday).any()
    clock = np.isfinite(moments.hour)
    has_clock = (moments.hour[clock] > 0).any() if on_weekdays else True
    possible = [
        u for u, ok in (("hours", has_clock), ("year", dated), ("week", on_weekdays)) if ok
    ]
    choices = " or ".join(f"unit={name!r}" for name in possible)
    if unit is None:
        unit = UNITS[possible[0]]
        if len(possible) > 1:
            cycle = {"hours": "day"}.get(unit.name, unit.name)
            column.doubt(f"was read as the time of {cycle}. To settle it, pass {choices}")
    elif unit.name not in possible:
        held = "dates" if not has_clock else "timestamps" if dated else "times"
        lack = " with no time of day" if not has_clock else ""
        raise column.error(
            f"holds {held}{lack}, such as {column.example(column.fate == Fate.READ)}, "
            f"which cannot be read as {unit.name}. Use {choices}"
        )
    column.values = moments.in_unit(unit.name)
    bare = np.isnan(moments.hour) & np.isfinite(column.values)
    if unit.name == "hours" and bare.any():
        column.doubt(
            f"has dates with no time, such as {column.example(bare)}, read as midnight"
        )
    return unit


def _are_dms(cells: list[str]) -> bool:
    """Whether cells such as 123:30:15 are degrees, minutes and seconds, not clock times."""
    read = [read_direction(cell) for cell in cells]
    return all(read) and any(each[0] >= 25 for each in read if each)
