"""Sunrise, sunset and sun time: against R, across zones, and on bad input."""

import datetime as dt
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import circkit as ck
from circkit.times import sun_time, sunrise_sunset

CASES = json.loads(Path(__file__).with_name("peers.json").read_text())["sun"]
OSLO = (59.91, 10.75)


def seconds_apart(hours, others):
    return 3600 * np.abs((np.asarray(hours) - others + 12) % 24 - 12).max()


@pytest.mark.parametrize("case", CASES)
def test_r_agrees(case):
    where = case["local_time"], case["latitude"], case["longitude"]
    up, down = sunrise_sunset(*where, tz=case["utc_offset"])
    assert seconds_apart(up, case["suntools_sunrise_hours"]) < 5
    assert seconds_apart(down, case["suntools_sunset_hours"]) < 5
    for anchors, key in [
        ("equinox", "overlap_sunTime"),
        ("mean", "transtime_average_on_suntools_anchors"),
    ]:
        times = sun_time(*where, tz=case["utc_offset"], anchors=anchors)
        assert seconds_apart(times.values, np.array(case[key]) * 12 / np.pi) < 5


@pytest.mark.parametrize(
    ("place", "tz"),
    [
        (OSLO, "Europe/Oslo"),
        ((64.15, -21.94), "Atlantic/Reykjavik"),  # sets after midnight in June
        ((1.87, -157.43), "Pacific/Kiritimati"),  # a day ahead of its longitude
        ((-33.45, -70.67), "America/Santiago"),  # skips a midnight
    ],
)
def test_every_sunrise_is_at_six_and_every_sunset_at_eighteen(place, tz):
    dates = pd.date_range("2024-01-01", "2024-12-31")
    up, down = sunrise_sunset(dates, *place, tz=tz)
    for hours, target in [(up, 6), (down + 24 * (down < up), 18)]:
        times = dates + pd.to_timedelta(hours, "h")
        assert seconds_apart(sun_time(times, *place, tz=tz).values, target) < 90


def test_daylight_saving_moves_sunrise_by_an_hour():
    dates = ["2024-03-30", "2024-03-31"]
    named, fixed = (sunrise_sunset(dates, *OSLO, tz=tz)[0] for tz in ("Europe/Oslo", 1))
    np.testing.assert_allclose(named - fixed, [0, 1], atol=1e-9)


def test_every_spelling_of_the_same_instants_gives_the_same():
    naive = pd.to_datetime(["2024-01-20 23:30", "2024-07-10 04:30"])
    aware = naive.tz_localize("Europe/Oslo")
    expected = sun_time(naive, *OSLO, tz="Europe/Oslo").values
    mixed = ["2024-01-20T23:30:00+01:00", "2024-07-10T04:30:00.0+0200"]
    for times in [
        aware,
        pd.Series(aware, index=[7, 3]),
        aware.tz_convert("UTC"),
        mixed,
        [dt.datetime.fromisoformat(each) for each in mixed],
        ["2024-01-20T22:30Z", "2024-07-10 02:30:00 UTC"],
    ]:
        np.testing.assert_allclose(sun_time(times, *OSLO).values, expected)
    for times in [
        naive.to_numpy(),
        list(naive.to_pydatetime()),
        ["2024:01:20 23:30:00", "2024:07:10 04:30:00"],
        ["20/01/2024 23:30", "10/07/2024 04:30"],
        ["20.1.2024 23:30", "10.7.2024 4:30"],
        ["20 Jan 2024 23:30", "July 10, 2024 04:30"],
        ["1/20/2024 11:30 PM", "7/10/2024 4:30 AM"],
    ]:
        np.testing.assert_allclose(
            sun_time(times, *OSLO, tz="Europe/Oslo").values, expected
        )


def test_each_row_can_have_its_own_place():
    noon = ["2024-05-01 08:00Z"] * 2
    both = sun_time(noon, [10, 50], [0, 30]).values
    assert both.tolist() == [sun_time(noon, *at).values[0] for at in [(10, 0), (50, 30)]]


def test_a_missing_time_is_left_out_and_groups_stay_aligned():
    with pytest.warns(ck.CircularWarning, match="1 of 3"):
        times = sun_time(["2024-05-01 08:00", None, "2024-05-02 20:00"], *OSLO, tz=1)
    assert times.kept.tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("times", "place", "tz", "message"),
    [
        ("2024-06-21 12:00", (70, 20), 1, "does not set at latitude 70 on 2024-06-21"),
        ("2024-12-21 12:00", (70, 20), 1, "does not rise"),
        ("2024-06-21 12:00", OSLO, None, "state no zone"),
        ("2024-06-21 12:00", OSLO, "Oslo", "Unknown time zone"),
        ("2024-06-21 12:00", OSLO, 60, "Unknown time zone"),
        ("2024-03-31 02:30", OSLO, "Europe/Oslo", "never changed"),
        ("2024-06-21 12:00", (151, -34), 10, "latitude first"),
        ("2024-06-21 12:00", ([1, 2], 0), 0, "one for each"),
        ("03/04/2024 12:00", OSLO, 1, "could be the month"),
        ("2024-13-01 12:00", OSLO, 1, "needs dates"),
        ("13:05", OSLO, 1, "needs dates"),
        ([7.5, 13.25], OSLO, 1, "needs dates"),
        (["2024-06-21", "2024-06-22"], OSLO, 1, "no time of day"),
        (["2024-06-21 12:00", "soon"], OSLO, 1, "'soon'"),
        (["2024-06-21 12:00Z", "2024-06-21 12:00"], OSLO, 1, "some do not"),
        ([], OSLO, 1, "no times"),
    ],
)
def test_bad_input_is_explained(times, place, tz, message):
    with pytest.raises(ValueError, match=message):
        sun_time(times, *place, tz=tz)


def test_doubtful_input_draws_a_warning():
    with pytest.warns(ck.CircularWarning, match="showed twice"):
        sun_time("2024-10-27 02:30", *OSLO, tz="Europe/Oslo")
    with pytest.warns(ck.CircularWarning, match="signs"):
        sun_time("2024-06-21 12:00", 47.5, 93.5, tz="America/Chicago")
