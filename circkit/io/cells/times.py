"""From the fields of timestamps, and from bare numbers, to dates and clock times."""

import numpy as np

from circkit.angles.moments import Moments

NUMBER_FORMS = ("number", "hhmm", "hhmmss", "yyyymmdd", "serial", "unix")
"""The ways in which a bare number can stand for a time."""

_SPREADSHEET_DAY_OF_1970 = 25569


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
