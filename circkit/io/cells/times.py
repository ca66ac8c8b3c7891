"""From dates and clock times to the time of day, week or year.

A date is a count of days from 1 January 1970, and a clock is hours after midnight.
Either is NaN where it is not given, and infinite where it is impossible.
"""

from typing import NamedTuple

import numpy as np

TIME_UNITS = ("hours", "week", "year")
NUMBER_FORMS = ("number", "hhmm", "hhmmss", "yyyymmdd", "serial", "unix")
"""The ways in which a bare number can stand for a time."""

_SPREADSHEET_DAY_OF_1970 = 25569
_WEEKDAY_OF_1970 = 3  # it began on a Thursday, and Monday is 0


class Moments(NamedTuple):
    """Dates and clock times, and the weekday where it is given without a date."""

    date: np.ndarray
    hour: np.ndarray
    weekday: np.ndarray | float = np.nan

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
            since_new_year = (dates - dates.astype("datetime64[Y]")).astype(float)
            value = np.where(dated, (since_new_year + hour / 24) % 365.25, np.nan)
        return np.where(np.isinf(self.hour) | np.isinf(self.date), np.nan, value)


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
    day, month = (
        fields[f] for f in (("either", "other") if dayfirst else ("other", "either"))
    )
    day, month = np.fmax(day, fields["day"]), np.fmax(month, fields["month"])
    return Moments(to_date(fields["year"], month, day), fields["hour"], fields["weekday"])


def from_days(days: np.ndarray) -> Moments:
    """The moments at fractional days from 1970, to the millisecond."""
    days = np.where(np.abs(days) < 1e7, days, np.nan)
    date, milliseconds = np.divmod(np.round(days * 86_400_000), 86_400_000)
    return Moments(date, milliseconds / 3_600_000)


def from_numbers(numbers: np.ndarray, form: str) -> Moments:
    """The moments that bare numbers stand for, in one of `NUMBER_FORMS`."""
    undated = np.full(len(numbers), np.nan)
    if form == "hhmm":
        return Moments(undated, _clock(100 * numbers))
    if form == "hhmmss":
        return Moments(undated, _clock(numbers))
    if form == "unix":
        return from_days(numbers / np.where(numbers > 1e11, 86_400_000, 86_400))
    if form == "serial":
        date, hour, _ = from_days(numbers - _SPREADSHEET_DAY_OF_1970)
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
    real = (hhmmss >= 0) & (hhmmss <= 24_00_00) & (minute < 60) & (second < 60)
    return np.where(real, hour + minute / 60 + second / 3600, np.inf)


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
    hundredths = np.unique(np.round(numbers % 1 * 100, 6))
    if len(hundredths) >= 10 and hundredths.max() < 60 and not (hundredths % 1).any():
        return "number", "was read as decimal hours, though 13.30 in it may mean 13:30"
    return "number", None
