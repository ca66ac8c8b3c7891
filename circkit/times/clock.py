"""Timestamps as instants: what the clock showed, and how far it was ahead of UTC."""

import datetime as dt
from collections.abc import Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..angles import warn
from ..angles.types import Floats

#: Dates with their times: as text, from `datetime`, from NumPy or from pandas.
Times: TypeAlias = ArrayLike | dt.date | Sequence[dt.date]
#: A zone's name, such as "Europe/Oslo", or the hours by which a clock is ahead of UTC.
Zone: TypeAlias = str | float | dt.tzinfo | None

#: Instants are counted in days from here, as the almanac counts them.
EPOCH = np.datetime64("2000-01-01T12:00:00")
_DATE = r"^\d{4}\D\d\d?\D\d|^\d{8}T|[A-Za-z]{3}.*\b\d{4}\b"
_OFFSET = r"(?<=:\d\d)(\.\d+)?\s*(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)$"
_REMEDY = "Convert them first, as in pd.to_datetime(times, format='%d/%m/%Y %H:%M')."


def read(times: Times, *, dates: bool = False) -> tuple[Any, Any]:
    """The clock as written, and the instants with a zone if the times state one."""
    clock, instants = _parsed(times)
    if not dates and len(clock) > 1 and not (clock > clock.normalize()).any():
        raise ValueError(
            "These dates have no time of day. If it is in another column, join the two, "
            "as in table.date + ' ' + table.time."
        )
    return clock, instants


def _parsed(times: Times) -> tuple[Any, Any]:
    import pandas as pd

    if np.ndim(times) > 1:  # type: ignore[arg-type]
        raise ValueError("Give one column of timestamps, each with its date and time.")
    cells = pd.Series(times if np.ndim(times) else [times]).reset_index(drop=True)  # type: ignore[arg-type]
    if not cells.notna().any():
        raise ValueError("There are no times: the data are empty or all missing.")
    if cells.dtype.kind == "M":
        stamps = pd.DatetimeIndex(cells)
        return stamps.tz_localize(None), stamps if stamps.tz else None

    # Text also carries a column of mixed offsets, which pandas has no type for.
    text = _year_first(cells.astype("string").str.strip().replace("", pd.NA))
    bare = text.str.replace(_OFFSET, r"\1", regex=True)
    stated = (bare != text).dropna()
    if stated.any() and not stated.all():
        raise ValueError(
            "Some of these times state an offset from UTC, and some do not. Remove the "
            "offsets and give tz=, or state them all."
        )
    return _from_text(bare).tz_localize(None), _from_text(text) if stated.any() else None


def _year_first(text: Any) -> Any:
    """Dates as in 2024-01-31. The column must show which of 03/04 is the month."""
    text = text.str.replace(r"^(\d{4}):(\d\d):", r"\1-\2-", regex=True)  # as in EXIF
    text = text.str.replace(r"^(\d\d?)\.(\d\d?)\.(\d{4})", r"\3-\2-\1", regex=True)
    either = r"^(\d\d?)[/-](\d\d?)[/-](\d{4})"
    doubtful = text[text.str.match(either, na=False)]
    if doubtful.empty:
        return text
    first, second, _ = doubtful.str.extract(either).astype(int).max()
    if (first > 12) == (second > 12):
        raise ValueError(
            f"In {doubtful.iloc[0]!r}, either number could be the month. {_REMEDY}"
        )
    return text.str.replace(either, r"\3-\2-\1" if first > 12 else r"\3-\1-\2", regex=True)


def _from_text(text: Any) -> Any:
    """Text as instants in UTC. pandas would supply a missing date, so it must be there."""
    import pandas as pd

    dated = text.where(text.str.contains(_DATE, na=False))
    for layout in ("ISO8601", "mixed"):  # the second is slow, but reads "4:30 PM"
        stamps = pd.to_datetime(dated, format=layout, utc=True, errors="coerce")
        if (unread := text[stamps.isna()].dropna()).empty:
            return pd.DatetimeIndex(stamps)
    raise ValueError(
        f"This needs dates with their times, not {unread.iloc[0]!r}. {_REMEDY}"
    )


def locate(times: Times, tz: Zone, *, at_noon: bool = False) -> tuple[Floats, Floats]:
    """Each time's instant in days, and the hours by which its clock is ahead of UTC."""
    import pandas as pd

    clock, instants = read(times, dates=at_noon)
    if instants is None and tz is None:
        raise ValueError(
            "These times state no zone, so the sun's place is unknown. Give tz= as a name, "
            "such as 'Europe/Oslo', or as the hours by which the clock was ahead of UTC, "
            "such as -5, if it was never changed for daylight saving."
        )
    if tz is not None:
        zone = _as_zone(tz)
        if instants is None:
            noon = clock.normalize() + pd.Timedelta(hours=12)
            instants = _localised(noon if at_noon else clock, zone)
        clock = instants.tz_convert(zone).tz_localize(None)
    utc = instants.tz_convert(None)
    ahead = np.asarray((clock - utc) / pd.Timedelta(hours=1))
    if at_noon:
        return days(clock.normalize()) + (12 - ahead) / 24, ahead
    return days(utc), ahead


def days(stamps: Any) -> Floats:
    """Days since `EPOCH`, with NaN for a missing time."""
    return (stamps.to_numpy() - EPOCH) / np.timedelta64(1, "D")


def _as_zone(tz: Any) -> dt.tzinfo:
    from zoneinfo import ZoneInfo

    if isinstance(tz, dt.tzinfo):
        return tz
    try:
        if not isinstance(tz, Real):
            return ZoneInfo(tz)
        if -12 <= float(tz) <= 14:
            return dt.timezone(dt.timedelta(hours=float(tz)))
    except (KeyError, ValueError, TypeError, OSError):
        pass
    raise ValueError(
        f"Unknown time zone {tz!r}. Give a name such as 'America/Chicago', or a number of "
        "hours ahead of UTC, from -12 to 14."
    )


def _localised(clock: Any, zone: dt.tzinfo) -> Any:
    earlier, later = (
        clock.tz_localize(zone, ambiguous=np.full(len(clock), summer), nonexistent="NaT")
        for summer in (True, False)
    )
    if (skipped := later.isna() & clock.notna()).any():
        raise ValueError(
            f"Clocks in {zone} skipped {clock[skipped][0]} for daylight saving, so this "
            "one was probably never changed. Give tz= as its hours ahead of UTC."
        )
    if twice := np.count_nonzero(earlier < later):
        warn(
            f"{twice} of these times fall in an hour that clocks in {zone} showed twice. "
            "They are taken as the second, after daylight saving ended."
        )
    return later
