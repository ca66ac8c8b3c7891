"""Sunrise and sunset, and a clock that is stretched each day to follow them."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Angles, as_numbers, choose, warn
from ..angles.types import Floats
from .clock import EPOCH, Times, Zone, locate

#: The height of the sun's centre when its upper edge shows, refraction included.
HORIZON = np.radians(-0.833)


def sun_time(
    times: Times,
    latitude: ArrayLike,
    longitude: ArrayLike,
    *,
    tz: Zone = None,
    anchors: Literal["equinox", "mean"] = "equinox",
) -> Angles:
    """Times of day on a clock by which the sun always rises and sets at the same hours.

    Each day and each night is stretched evenly, so that a peak at dusk stays sharp over
    the seasons.

    Parameters
    ----------
    times : array_like
        Dates with their times.
    latitude, longitude : float, or one for each row
        In degrees. South and west are negative.
    tz : str or float, optional
        The zone's name, for a clock that follows daylight saving; or the hours by which
        the clock is ahead of UTC. It is needed unless the times state their zone.
    anchors : {"equinox", "mean"}
        Put sunrise at 06:00 and sunset at 18:00, or at their mean clock times over these
        rows. With "mean", convert in one call all the rows that are to be compared.

    Returns
    -------
    Angles
        In hours.

    Examples
    --------
    Two sunsets in London:

    >>> import circkit as ck
    >>> dusk = ["2024-06-21 21:22", "2024-12-21 15:54"]
    >>> ck.sun_time(dusk, 51.51, -0.13, tz="Europe/London").values.round(1).tolist()
    [18.0, 18.0]
    """
    on_average = choose(anchors, {"equinox": False, "mean": True}, "anchors")
    now, ahead = locate(times, tz)
    sunrise, sunset = _rise_and_set(now, ahead, latitude, longitude)
    dawn, dusk = 6.0, 18.0
    if on_average:
        known = np.isfinite(now)
        dawn, dusk = (
            Angles(_hours(each, ahead)[known], "hours").mean() for each in (sunrise, sunset)
        )
    since_sunrise, day, new_day = (now - sunrise) % 1, sunset - sunrise, (dusk - dawn) % 24
    by_day = dawn + new_day * since_sunrise / day
    by_night = dusk + (24 - new_day) * (since_sunrise - day) / (1 - day)
    hours = np.where(since_sunrise < day, by_day, by_night) % 24
    return Angles(hours, "hours", names=["sun time"])


def sunrise_sunset(
    dates: Times, latitude: ArrayLike, longitude: ArrayLike, *, tz: Zone = None
) -> tuple[Floats, Floats]:
    """The clock times of sunrise and of sunset on each date, in hours after midnight.

    The parameters are those of `sun_time`. A missing date gives missing times.

    Examples
    --------
    >>> import circkit as ck
    >>> up, down = ck.times.sunrise_sunset("2024-06-21", 51.51, -0.13, tz="Europe/London")
    >>> up.round(2).tolist(), down.round(2).tolist()
    ([4.72], [21.36])
    """
    noon, ahead = locate(dates, tz, at_noon=True)
    sunrise, sunset = _rise_and_set(noon, ahead, latitude, longitude)
    return _hours(sunrise, ahead), _hours(sunset, ahead)


def _rise_and_set(
    now: Floats, ahead: Floats, latitude: ArrayLike, longitude: ArrayLike
) -> tuple[Floats, Floats]:
    """The sunrise before, and the sunset after, the sun's noon that is nearest to `now`."""
    north = np.radians(_degrees(latitude, "latitude", 90, len(now)))
    east = _degrees(longitude, "longitude", 180, len(now)) / 360  # in turns, or days
    # No zone is this far from the sun, but UTC is kept anywhere.
    if np.any((np.abs((ahead - 24 * east + 12) % 24 - 12) > 4) & (ahead != 0)):
        warn(
            "At this longitude the clock is over four hours from the sun. Check signs: "
            "west of Greenwich, both the longitude and tz are negative."
        )
    noon = np.round(now + east) - east
    ends = []
    for side in (-1, 1):
        moment = noon
        for _ in range(3):  # the sun moves a little between noon and the answer
            declination, early = _almanac(moment)
            cosine = (np.sin(HORIZON) - np.sin(north) * np.sin(declination)) / (
                np.cos(north) * np.cos(declination)
            )
            _check_horizon(cosine, noon + east, north)
            moment = noon + (side * np.arccos(cosine) - early) / (2 * np.pi)
        ends.append(moment)
    return ends[0], ends[1]


def _almanac(day: Floats) -> tuple[Floats, Floats]:
    """The sun's declination, and the angle by which it is ahead of the mean sun."""
    mean = np.radians(280.460 + 0.9856474 * day)
    anomaly = np.radians(357.528 + 0.9856003 * day)
    tilt = np.radians(23.439 - 4e-7 * day)
    along = mean + np.radians(1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    ascension = np.arctan2(np.cos(tilt) * np.sin(along), np.cos(along))
    early = (mean - ascension + np.pi) % (2 * np.pi) - np.pi
    return np.arcsin(np.sin(tilt) * np.sin(along)), early


def _check_horizon(cosine: Floats, day: Floats, north: Floats) -> None:
    if len(rows := np.flatnonzero(np.abs(cosine) >= 1)):
        row = rows[0]
        date = EPOCH.astype("M8[D]") + round(day[row])
        raise ValueError(
            f"The sun does not {'rise' if cosine[row] > 0 else 'set'} at latitude "
            f"{np.degrees(north[row]):g} on {date}. Leave out the dates of polar night and "
            "midnight sun, or use clock times."
        )


def _degrees(values: ArrayLike, what: str, limit: int, n: int) -> Floats:
    degrees = as_numbers(values, f"the {what}")
    if degrees.shape not in {(), (1,), (n,)}:
        raise ValueError(f"Give one {what}, or one for each of the {n} times.")
    if np.abs(degrees).max() > limit:
        raise ValueError(
            f"A {what} lies between -{limit} and {limit} degrees. Give decimal degrees, "
            "with the latitude first."
        )
    return np.broadcast_to(degrees, n)


def _hours(moment: Floats, ahead: Floats) -> Floats:
    return (12 + 24 * moment + ahead) % 24
