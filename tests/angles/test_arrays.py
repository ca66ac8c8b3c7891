"""Arrays that say more than their numbers: a unit, a date, an index, a shape, a code."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import circkit as ck


@pytest.fixture(params=["astropy.units", "pint"])
def quantity(request):
    return pytest.importorskip(request.param).Quantity


def test_a_quantity_is_read_in_its_own_unit(quantity):
    degrees = ck.Angles(quantity([2, 5, 8], "degree"))
    assert (degrees.unit.name, degrees.mean()) == ("degrees", pytest.approx(5))
    radians = quantity(np.radians([80, 100, 120]), "radian")
    assert ck.Angles(radians).unit.name == "radians"
    assert ck.Angles(radians, "compass").mean() == pytest.approx(100)
    assert ck.Angles(radians, "degrees", axial=True).mean() == pytest.approx(100)
    assert ck.Angles(quantity([90, 150], "minute")).mean() == pytest.approx(2)
    fit = ck.kde(radians, 5, unit="degrees")
    assert fit.pdf(quantity(np.pi / 2, "radian")) == pytest.approx(fit.pdf(90))
    with pytest.raises(ValueError, match="cannot be read as degrees"):
        ck.Angles(quantity([1, 2], "meter"), "degrees")


def test_a_column_of_an_astropy_table():
    table = pytest.importorskip("astropy.table")
    column = table.MaskedColumn([2, 8, 99], mask=[0, 0, 1], unit="deg")
    with pytest.warns(ck.CircularWarning, match="Left out 1 of 3"):
        assert ck.Angles(column).mean() == pytest.approx(5)
    assert ck.Angles(table.Column([1.5])).unit.name == "radians"


STAMPS = pd.to_datetime(["2021-04-08 06:00", "2021-04-10 12:00", "2021-04-12 18:00"])


@pytest.mark.parametrize(
    "dates",
    [
        STAMPS,
        pd.Series(STAMPS),
        pd.Series(STAMPS.tz_localize("Asia/Tokyo")),
        STAMPS.to_numpy(),
        list(STAMPS.tz_localize("America/Denver").to_pydatetime()),
        pd.DataFrame({"t": STAMPS}),
    ],
    ids=["index", "series", "zoned", "numpy", "datetime", "frame"],
)
def test_dates_are_read_by_their_own_clock(dates):
    assert ck.Angles(dates, "hours").values.tolist() == [6, 12, 18]
    assert ck.Angles(dates, "week").values.tolist() == [3.25, 5.5, 0.75]
    assert ck.Angles(dates, "year").mean() == pytest.approx(99.5)
    with pytest.raises(ValueError, match="Say which, with unit='hours' or unit='year'"):
        ck.Angles(dates)
    with pytest.raises(ValueError, match="cannot be read as degrees"):
        ck.Angles(dates, "degrees")


def test_times_durations_and_missing_dates():
    for times in ([dt.time(6, 30), dt.time(23)], pd.to_timedelta([6.5, 23], "h")):
        assert ck.Angles(times).values.tolist() == [6.5, 23]
    with pytest.warns(ck.CircularWarning, match="Left out 1 of 2"):
        assert ck.Angles([None, dt.date(2021, 4, 10)], "year").values.tolist() == [99]
    with pytest.raises(ValueError, match="cannot be read as hours"):
        ck.Angles([dt.date(2021, 4, 10), dt.date(2021, 4, 11)], "hours")
    fit = ck.kde(STAMPS, 4, unit="hours")
    assert fit.pdf(dt.time(7, 30)) == pytest.approx(fit.pdf(7.5))
    mixed = pd.DataFrame({"t": STAMPS, "wind": [10, 20, 30]})
    assert ck.Angles(mixed, ["hours", "compass"]).values[1].tolist() == [12, 20]


def test_a_sample_on_its_side():
    with pytest.warns(ck.CircularWarning, match="8 angles on the circle"):
        row = ck.Angles([[0.3, 0.5, 0.2, 0.9, 0.4, 0.7, 0.1, 0.6]])
    with pytest.warns(ck.CircularWarning, match="4 points on a torus with 5 axes"):
        assert ck.Angles(np.ones((4, 5))).dimension == 5
    assert (len(row), round(row.mean(), 4)) == (8, 0.4619)
    phi, psi = np.random.default_rng(0).uniform(0, 6, (2, 12))
    with pytest.raises(ValueError, match=r"2 points on a torus with 12 axes.*transpose"):
        ck.kde([phi, psi])
    assert ck.Angles([phi, psi], ["radians"] * 12).dimension == 12
    assert ck.Angles([[-60, 140]], "degrees").dimension == 2


def test_a_code_matches_in_single_precision():
    with pytest.warns(ck.CircularWarning, match="Left out 1 of 3"):
        assert len(ck.Angles(np.float32([10, 20, 999.9]), "compass", missing=[999.9])) == 2


@pytest.mark.parametrize(
    ("values", "unit", "code"),
    [
        ([170, 190, 200, 350, -99, -99], "compass", "-99"),
        ([170, 190, -9, -99], "degrees", "-99, -9"),
        ([6.5, 13, -1], "hours", "-1"),
        ([-60, -70.5, 140, 360], "degrees", "360"),
    ],
)
def test_a_code_that_stands_out_is_named(values, unit, code):
    with pytest.warns(ck.CircularWarning, match=rf"missing=\[{code}\]"):
        ck.Angles(values, unit)


def test_a_signed_angle_is_no_code():
    ck.Angles([-99, -60, 30, 140], "degrees")
    ck.Angles([-10, 350], "compass")


def test_series_are_paired_by_their_index():
    x, w = pd.Series([10.0, 20, 30], list("abc")), pd.Series([3.0, 2, 1], list("cba"))
    assert ck.Angles(x, "degrees", weights=w).weights.tolist() == [1, 2, 3]
    numbered = w.reset_index(drop=True)
    assert ck.Angles(x, "degrees", weights=numbered).weights.tolist() == [3, 2, 1]
    with pytest.raises(ValueError, match="different indexes"):
        ck.Angles(x, "degrees", weights=w.set_axis(list("bcd")))


def test_a_number_is_the_period():
    assert ck.Angles([15, 3], 16).mean() == pytest.approx(1)
