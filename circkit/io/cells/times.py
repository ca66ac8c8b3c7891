"""Columns of dates and clock times: as text, as bare numbers, or over several columns."""

import re

import numpy as np
import pandas as pd

from circkit.angles import UNITS, Unit
from circkit.angles.carried import Moments, moments_of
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
NUMBER_FORMS = ("number", "hhmm", "hhmmss", "yyyymmdd", "serial", "unix")
"""The ways in which a bare number can stand for a time."""

_SPREADSHEET_DAY_OF_1970 = 25569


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
    # 14 among clock times is 14:00, and 3 among months is March.
    for i in np.flatnonzero(blank):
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
            fields |= {"either": np.fmax(either, other), "other": np.fmin(either, other)}
            dayfirst = True
    return from_fields(fields, dayfirst)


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
        finer = [(_DAY, 31)] if is_date else [(_MINUTE, 59), (_SECOND, 60)]
        for (clear, short), most in finer:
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
        # Beside a 24-hour clock, AM and PM are labels, as of shifts.
        hours = table.iloc[:200, position].astype(str)
        has_halves = len(after) and after.str.fullmatch(r"(?i)[ap]\.?m\.?").all()
        if has_halves and not hours.str.match(r"(1[3-9]|2[0-3])\b").any():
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
            date = to_date(common_year(values, amount), values, amount)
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


def to_date(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Days from 1970; infinite for a date such as 30 February."""
    given = ~np.isnan(year + month + day)
    year = np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)
    months = np.where(given, 12 * (year - 1970) + month - 1, 0).astype(np.int64)
    first, following = (
        (months + step).astype("datetime64[M]").astype("datetime64[D]").astype(float)
        for step in (0, 1)
    )
    real = (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
    return np.where(given, np.where(real, first + day - 1, np.inf), np.nan)


def from_fields(fields: dict[str, np.ndarray], dayfirst: bool) -> Moments:
    """The moments in the result of `read_timestamps`."""
    day, month = (fields["either"], fields["other"])[:: 1 if dayfirst else -1]
    day, month = np.fmax(day, fields["day"]), np.fmax(month, fields["month"])
    year = np.where(np.isnan(fields["year"]), common_year(month, day), fields["year"])
    alone = np.where(np.isnan(day) & (month >= 1) & (month <= 12), month, np.nan)
    return Moments(to_date(year, month, day), fields["hour"], fields["weekday"], alone)


def common_year(month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """A year for dates that come without one: a leap year only for 29 February."""
    return np.where((month == 2) & (day == 29), 2000.0, 2001.0)


def from_months(months: np.ndarray) -> Moments:
    """The moments of which only the month is known, from 1 for January."""
    unknown = np.full(len(months), np.nan)
    return Moments(unknown, unknown, month=months)


def from_days(days: np.ndarray) -> Moments:
    """The moments at fractional days from 1970, to the millisecond."""
    days = np.where(np.abs(days) < 1e7, days, np.nan)
    date, milliseconds = np.divmod(np.round(days * 86_400_000), 86_400_000)
    return Moments(date, milliseconds / 3_600_000)


def from_numbers(numbers: np.ndarray, form: str) -> Moments:
    """The moments that bare numbers stand for, in one of `NUMBER_FORMS`."""
    undated = np.full(len(numbers), np.nan)
    if form == "hhmm":
        if np.nanmax(numbers) <= 24 and np.nansum(numbers % 1):  # 7.45 is 07:45
            numbers = np.round(100 * numbers, 6)
        return Moments(undated, _clock(100 * numbers))
    if form == "hhmmss":
        return Moments(undated, _clock(numbers))
    if form == "unix":
        return from_days(numbers / np.where(numbers > 1e11, 86_400_000, 86_400))
    if form == "serial":
        date, hour, *_ = from_days(numbers - _SPREADSHEET_DAY_OF_1970)
        return Moments(
            np.where(numbers > 1, date, np.nan), np.where(numbers < 0, np.inf, hour)
        )
    # YYYYMMDD, perhaps followed by HH, HHMM or HHMMSS: pad to all 14 digits.
    for digits in (8, 10, 12):
        numbers = np.where(numbers < 10.0**digits, 100 * numbers, numbers)
    day, clock = np.divmod(numbers, 1e6)
    year = np.where((day >= 1700_00_00) & (day < 2200_00_00), day // 10_000, np.nan)
    return Moments(
        to_date(year, day // 100 % 100, day % 100),
        np.where(year > 0, _clock(clock), np.nan),
    )


def _clock(hhmmss: np.ndarray) -> np.ndarray:
    hour, minute, second = hhmmss // 10_000, hhmmss // 100 % 100, hhmmss % 100
    real = (hhmmss >= 0) & (hhmmss < 30_00_00) & (minute < 60) & (second < 60)
    return np.where(real, hour + minute / 60 + second / 3600, np.inf)


def skips_sixties(numbers: np.ndarray) -> bool:
    """Whether numbers are clocks such as 1305: over many hours, none ends in 60 to 99."""
    endings, hours = np.unique(numbers % 100), np.unique(numbers // 100)
    return bool(endings.max() < 60 and len(hours) >= 8 and len(np.unique(numbers)) >= 20)


def guess_form(numbers: np.ndarray, unit: str) -> tuple[str, str | None]:
    """How finite numbers in a time unit are written, and any doubt about that."""
    typical, whole = np.median(numbers), bool((numbers == np.round(numbers)).all())

    def share_valid(form: str) -> float:
        return float(np.isfinite(from_numbers(numbers, form).in_unit(unit)).mean())

    if whole and typical > 1e7 and share_valid("yyyymmdd") >= 0.9:
        return "yyyymmdd", None
    if 1e8 < typical < 1e13:
        return "unix", "was read as Unix time, so its clock is UTC and may not be local"
    if 10_000 < typical < 80_000 and not (whole and unit == "hours"):
        return "serial", "was read as spreadsheet dates, in days from the end of 1899"
    if unit != "hours":
        return "number", None
    if whole and numbers.max() >= 100:
        valid = share_valid("hhmm")
        if (valid == 1 and np.mean(numbers > 24) >= 0.1) or (
            valid >= 0.9 and typical >= 100
        ):
            return "hhmm", None
        if typical > 2400 and share_valid("hhmmss") >= 0.9:
            return "hhmmss", "was read as HHMMSS, in which 130500 is 13:05"
    if not whole and numbers.min() >= 0 and numbers.max() <= 1:
        return "serial", "was read as fractions of a day, as spreadsheets store times"
    if numbers.max() <= 24 and not (np.round(numbers[:1000] * 100, 6) % 1).any():
        # Decimal hours would put two in five of their hundredths at 60 or more.
        hundredths = np.unique(np.round(numbers % 1 * 100, 6))
        if hundredths.max() < 60 and len(hundredths) >= 10:
            return "hhmm", "was read as hours and minutes, in which 7.45 is 07:45"
        if hundredths.max() < 60 and (len(hundredths) >= 5 or 45 in hundredths):
            return "number", "was read as decimal hours. If 7.45 is 07:45, pass form='hhmm'"
    return "number", None
