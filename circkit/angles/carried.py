"""Arrays that carry their own unit: dates and times, and astropy's and pint's quantities.

NumPy would strip the unit and keep the number, so they are converted before it sees them.

A date is a count of days from 1 January 1970, and a clock is hours after midnight.
Either is NaN where it is not given, and infinite where it is impossible.
"""

import datetime
from collections.abc import Sized
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

#: What a unit of time counts, and so what a quantity of time is converted to.
_COUNTED = {"hours": "hour", "week": "day", "year": "day"}
TIME_UNITS = ("hours", "week", "year", "months")

_WEEKDAY_OF_1970 = 3  # it began on a Thursday, and Monday is 0
_HOUR, _DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")


class Moments(NamedTuple):
    """Dates and clock times, and the weekday or the month where it stands alone."""

    date: np.ndarray
    hour: np.ndarray
    weekday: np.ndarray | float = np.nan
    month: np.ndarray | float = np.nan

    def units(self) -> list[str]:
        """The units in which these moments can be read, the likeliest first."""
        dated, has_weekday, has_month = (
            np.isfinite(each).any() for each in (self.date, self.weekday, self.month)
        )
        alone = not (dated or has_weekday or has_month)
        possible = {
            "hours": alone or (self.hour[np.isfinite(self.hour)] > 0).any(),
            "year": dated,
            "week": dated or has_weekday,
            "months": dated or has_month,
        }
        return [unit for unit, is_possible in possible.items() if is_possible]

    def in_unit(self, unit: str) -> np.ndarray:
        """The time of day, week or year; NaN where that is unknown or impossible."""
        hour = np.where(np.isfinite(self.hour), self.hour, 0.0)
        dated = np.isfinite(self.date)
        days = np.where(dated, self.date, 0).astype(np.int64)
        if unit == "hours":
            # Spreadsheets leave out the clock of a timestamp that falls on midnight.
            value = np.where(dated | np.isfinite(self.hour), hour % 24, np.nan)
        elif unit == "week":
            weekday = np.where(dated, (days + _WEEKDAY_OF_1970) % 7, self.weekday)
            value = (weekday + hour / 24) % 7
        else:
            dates = days.astype("datetime64[D]")
            since_new_year = (dates - dates.astype("datetime64[Y]")) / _DAY
            value = np.where(dated, (since_new_year + hour / 24) % 365.25, np.nan)
            if unit == "months":  # the middle of January is 1
                value = np.where(dated, (0.5 + 12 * value / 365.25) % 12, self.month)
        return np.where(np.isinf(self.hour) | np.isinf(self.date), np.nan, value)


def moments_of(values: Any) -> Moments | None:
    """The dates, times or durations of NumPy, pandas or `datetime`; None for other data.

    A time with a zone is read by its own clock, not by UTC's.
    """
    if isinstance(values, list | tuple) and values and isinstance(values[0], Real | Sized):
        return None  # without a pass over a list that begins with a number or a row
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "tz", None):  # pandas
        values = getattr(values, "dt", values).tz_localize(None)
    elif getattr(dtype, "time_zone", None):  # Polars
        values = values.to_list()
    try:
        array = np.asarray(values)
    except ValueError:  # ragged rows, which the check on numbers explains
        return None
    if array.dtype.kind == "O":
        array = _from_objects(array)
    if array.dtype.kind == "m":
        return Moments(np.full(array.shape, np.nan), array / _HOUR)
    if array.dtype.kind == "M":
        date = array.astype("datetime64[D]")
        return Moments((date - np.datetime64("1970-01-01")) / _DAY, (array - date) / _HOUR)
    return None


def _from_objects(array: np.ndarray) -> np.ndarray:
    """Objects as datetime64 or timedelta64 if they all are times; otherwise unchanged."""
    cells: list[Any] = []
    for cell in array.flat:
        if cell is None or type(cell).__name__ in ("NaTType", "NAType"):
            cell = None
        elif isinstance(cell, datetime.datetime):
            cell = cell.replace(tzinfo=None)
        elif isinstance(cell, datetime.time):
            day = datetime.datetime.min
            cell = datetime.datetime.combine(day, cell, tzinfo=None) - day
        elif isinstance(cell, float) and np.isnan(cell):
            cell = None
        elif not isinstance(cell, datetime.date | datetime.timedelta):
            return array
        cells.append(cell)
    are_dates = {isinstance(cell, datetime.date) for cell in cells if cell is not None}
    if len(are_dates) != 1:
        return array
    return np.array(cells, "M8[us]" if are_dates.pop() else "m8[us]").reshape(array.shape)


def own_unit(values: Any) -> str | None:
    """The name of the unit that an array states, if it states one."""
    if _is_quantity(values):
        if _magnitude(values, "hour") is not None:
            return "hours"
        return "radians" if _magnitude(1 * _unit(values), "radian") == 1 else "degrees"
    if (moments := moments_of(values)) is not None:
        first, *others = moments.units()
        if others:
            raise ValueError(
                "Dates can be read as the time of day, week or year. Say which, with "
                f"unit={first!r} or {' or '.join(f'unit={name!r}' for name in others)}."
            )
        return first
    return None


def as_plain(values: Any, name: str, turn: float) -> Any:
    """Numbers in the unit with this name and full turn. Bare numbers pass unchanged."""
    if _is_quantity(values):
        if (degrees := _magnitude(values, "degree")) is not None:
            return degrees * (turn / 360)
        if name in _COUNTED and (time := _magnitude(values, _COUNTED[name])) is not None:
            return time
        if name in (*TIME_UNITS, "radians", "degrees", "compass"):
            raise ValueError(
                f"The values are in {_unit(values)}, which cannot be read as {name}. "
                "Choose another unit, or pass their bare numbers."
            )
        return _magnitude(values, _unit(values))  # the user's own cycle, in their own terms
    if (moments := moments_of(values)) is not None:
        if name not in moments.units():
            # Dates without clocks say nothing of the time of day, but one midnight may.
            if name == "hours" and np.unique(moments.date).size == 1:
                return moments.in_unit(name)
            choices = " or ".join(f"unit={each!r}" for each in moments.units())
            raise ValueError(
                f"These dates or times cannot be read as {name}. Use {choices}."
            )
        return moments.in_unit(name)
    return values


def _is_quantity(values: Any) -> bool:
    """Whether this has a unit of astropy's or pint's. A pure number counts as bare."""
    kind = type(values)  # not the instance, for which pandas would look among its labels
    has_unit = any(hasattr(kind, name) for name in ("to_value", "quantity", "m_as"))
    return has_unit and str(_unit(values)) not in ("", "None", "dimensionless")


def _unit(quantity: Any) -> Any:
    return quantity.units if hasattr(quantity, "m_as") else quantity.unit


def _magnitude(quantity: Any, unit: Any) -> Any:
    """A quantity's numbers in a unit; None if it measures something else."""
    try:
        if hasattr(quantity, "m_as"):
            return quantity.m_as(unit)
        return quantity.value * quantity.unit.to(unit)  # which suits a table's column too
    except (TypeError, ValueError):  # of which both libraries' errors are subclasses
        return None
