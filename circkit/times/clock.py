"""Timestamps as instants: what the clock showed, and how far it was ahead of UTC."""

import datetime as dt
import re
import warnings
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
_OFFSET = r"(?<=:\d\d)(\.\d+)?\s*(?:Z|[+-]\d\d(?::?\d\d)?)$"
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
    text = cells.astype("string").str.strip().replace("", pd.NA)
    text = text.str.replace(r"^(\d{4}):(\d\d):", r"\1-\2-", regex=True)  # as in EXIF
    text = text.str.replace(r"\s*UTC$", "Z", regex=True)
    bare = text.str.replace(_OFFSET, r"\1", regex=True)
    stated = (bare != text).dropna()
    if stated.any() and not stated.all():
        raise ValueError(
            "Some of these times state an offset from UTC, and some do not. Remove the "
            "offsets and give tz=, or state them all."
        )
    layout = _layout(bare.dropna())
    clock = pd.DatetimeIndex(pd.to_datetime(bare, format=layout))
    if not stated.any():
        return clock, None
    if layout != "ISO8601":
        raise ValueError(f"Offsets are read only after a date as in 2024-01-31. {_REMEDY}")
    return clock, pd.DatetimeIndex(pd.to_datetime(text, format=layout, utc=True))


def _layout(text: Any) -> str:
    """The one format that reads every cell: day and month are never guessed."""
    import pandas as pd
    from pandas.tseries.api import guess_datetime_format

    first = text.iloc[0] if len(text) else ""
    layouts = ["ISO8601"]
    if not re.match(r"\d{4}\D\d\d?\D\d", first):
        with warnings.catch_warnings(action="ignore"):  # of a guess that is overruled
            guesses = {
                guess_datetime_format(first, dayfirst=each) for each in (True, False)
            }
        layouts = [each for each in guesses if each and "%d" in each and "%Z" not in each]
    if not layouts:
        raise ValueError(f"This needs dates with their times, not {first!r}. {_REMEDY}")
    unread = {
        each: text[pd.to_datetime(text, format=each, errors="coerce").isna()]
        for each in layouts
    }
    fitting = [each for each in layouts if unread[each].empty]
    if not fitting:
        cell = min(unread.values(), key=len).iloc[0]
        raise ValueError(f"Cannot read {cell!r} as a date and time. {_REMEDY}")
    if len(fitting) > 1:
        raise ValueError(f"In {first!r}, either number could be the month. {_REMEDY}")
    return fitting[0]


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
