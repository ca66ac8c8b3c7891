"""Columns of dates and clock times: whole in one cell, or spread over several columns."""

import re

import numpy as np
import pandas as pd

from circkit.angles import UNITS, Unit
from circkit.angles.moments import Moments, moments_of
from circkit.io.cells import times
from circkit.io.cells.column import Column, Fate
from circkit.io.notation.directions import compass_point, read_direction
from circkit.io.notation.labels import in_words, without_unit
from circkit.io.notation.numbers import is_number
from circkit.io.notation.timestamps import is_timestamp, read_timestamps

# The names of a time's parts: those that are clear, and those that are so only in order.
_HOUR = r"h|hh|hrs?|hours?|stunde|uur|heure|hora"
_MINUTE = (r"minut[eo]?[sn]?|minuut", r"m|mm|mi|mn|mins?")
_SECOND = (r"seconds?|sekunde", r"ss|secs?")
_MONTH = r"mm|mo|mon|month|monat|maand|mois|mes"
_DAY = (r"day|tag|dag|jour|d[ií]a", r"dd|dy")


def holds_moments(column: Column, unit: Unit | None) -> bool:
    """Whether the cells are dates or clock times, as opposed to numbers or directions."""
    cells = column.readable_cells()
    points = sum(compass_point(cell) is not None for cell in cells)  # ENE is no January
    if sum(map(is_timestamp, cells)) <= max(sum(map(is_number, cells)) / 4, points):
        return column.series.dtype.kind in "mM"
    in_degrees = unit is not None and unit.name in ("degrees", "compass", "radians")
    return not (in_degrees and _are_dms(cells))


def read_moments(column: Column, unit: Unit | None, dayfirst: bool | None) -> Moments:
    """The dates and clock times in a column that `holds_moments`."""
    if not column.cells and (moments := moments_of(column.series)):
        column.options_used.add("dayfirst")
        return moments

    if unit is not None and unit.name == "hours" and _are_dotted_clocks(column):
        column.cells = [cell.replace(".", ":") for cell in column.cells]
    fields = read_timestamps(column.cells)
    blank = np.isnan(fields["hour"]) & np.isnan(fields["year"]) & np.isnan(fields["month"])
    has_months = np.isfinite(fields["month"]).any() and np.isnan(fields["day"]).all()
    for i in np.flatnonzero(
        blank
    ):  # 14 among clock times is 14:00, and 3 among months March
        if column.cells[i].isdecimal() and int(column.cells[i]) <= 24:
            fields["month" if has_months else "hour"][i] = int(column.cells[i])
    if np.isfinite(fields["year"]).any():
        column.options_used.add("dayfirst")
    either, other = fields["either"], fields["other"]
    if dayfirst is None:
        dayfirst = bool(np.sum(either > 12) > np.sum(other > 12))
        if unit.name != "hours" if unit else not (fields["hour"] > 0).any():
            _check_date_order(column, either, other)
        else:  # only the clock matters, so let every date stand, in either order
            fields["either"], fields["other"] = (
                np.fmax(either, other),
                np.fmin(either, other),
            )
            dayfirst = True
    return times.from_fields(fields, dayfirst)


def in_time_unit(column: Column, moments: Moments, unit: Unit | None) -> Unit:
    """Put the moments into the column, in `unit` or else the likeliest, and return that."""
    possible = moments.units()
    choices = " or ".join(f"unit={name!r}" for name in possible if name != "months")
    if unit is None:
        unit = UNITS[possible[0]]
        if len(possible) > 1:
            cycle = {"hours": "day"}.get(unit.name, unit.name)
            column.doubt(f"was read as the time of {cycle}. To settle it, pass {choices}")
    elif unit.name == "year" and possible == ["months"]:
        unit = UNITS["months"]
        column.doubt(
            "holds months without days, so its unit is months, in which 1 is January. To "
            "settle it, pass unit='months'"
        )
    elif unit.name not in possible:
        held = {"hours": "timestamps" if possible[1:] else "times", "months": "months"}
        raise column.error(
            f"holds {held.get(possible[0], 'dates with no time of day')}, such as "
            f"{column.example(column.fate == Fate.READ)}, which cannot be read as "
            f"{unit.name}. Use {choices or 'unit=' + repr('months')}"
        )
    column.values = moments.in_unit(unit.name)
    bare = np.isnan(moments.hour) & np.isfinite(column.values)
    if unit.name == "hours" and bare.any():
        column.doubt(
            f"has dates with no time, such as {column.example(bare)}, read as midnight"
        )
    return unit


def finer_columns(table: pd.DataFrame, position: int, unit: Unit | None) -> list[int]:
    """The columns that go on with this one's time, as minutes do an hour, in order."""
    names = [without_unit(in_words(name)) for name in table.columns]
    is_date = unit is not None and unit.name == "year"
    if not is_date and unit is not None and unit.name != "hours":
        return []

    def fits(i: int, most: int) -> bool:
        values = table.iloc[:1000, i].dropna()
        is_whole = values.dtype.kind in "iuf" and (most == 60 or not (values % 1).any())
        return is_whole and 0 <= values.median() <= most

    parts = [position]
    named = re.fullmatch(rf"(.* |)({_MONTH if is_date else _HOUR})", names[position])
    if named and (is_date or fits(position, 24)):
        prefix = re.escape(named[1])  # start_hour goes on with start_min, not with end_min
        for (clear, short), most in (
            [(_DAY, 31)] if is_date else [(_MINUTE, 59), (_SECOND, 60)]
        ):
            # In "hour, min, max" the second is no minute.
            following = None if "max" in names else parts[-1] + 1
            found = [
                i
                for i, name in enumerate(names)
                if re.fullmatch(f"{prefix}({clear})", name)
                or (i == following and re.fullmatch(f"{prefix}({short})", name))
            ]
            if len(found) != 1 or not fits(found[0], most):
                break
            parts += found
    if not is_date and parts[-1] + 1 < len(names):
        after = table.iloc[:200, parts[-1] + 1].dropna().astype(str)
        if len(after) and after.str.fullmatch(r"(?i)[ap]\.?m\.?").all():
            parts.append(parts[-1] + 1)
    return parts[1:]


def join_finer(column: Column, unit: Unit, finer: list[Column]) -> Unit:
    """Add to a column that has been read in `unit` what its `finer_columns` hold."""
    values, fate = column.per_row()
    for step, part in enumerate(finer, start=1):
        if part.cells:
            halves = {"a": 0, "p": 1}
            part.values = np.array([halves.get(c[:1].lower(), np.nan) for c in part.cells])
        else:
            part.read_numbers()
        amount, lacking = part.per_row()
        fate = np.maximum(fate, lacking)
        if part.cells:
            values = values % 12 + 12 * amount
        elif unit.name == "hours":
            values = (
                values + np.where((amount >= 0) & (amount <= 60), amount, np.nan) / 60**step
            )
        else:
            date = times.to_date(times.common_year(values, amount), values, amount)
            values, unit = Moments(date, date * np.nan).in_unit("year"), UNITS["year"]
    column.set_rows(values, fate)
    return unit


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


def _are_dotted_clocks(column: Column) -> bool:
    """Whether cells such as 13.45.00 are clock times, as many could not be dates."""
    read = [
        re.fullmatch(r"[0-2]?\d\.([0-5]\d)\.[0-5]\d", c) for c in column.readable_cells()
    ]
    return 2 * sum(not 1 <= int(each[1]) <= 12 for each in read if each) > len(read)


def _are_dms(cells: list[str]) -> bool:
    """Whether cells such as 123:30:15 are degrees, minutes and seconds, not clock times."""
    read = [read_direction(cell) for cell in cells]
    return all(read) and any(each[0] >= 25 for each in read if each)
