"""Units, missing rows, weights and the errors at the door."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import circmean

import circkit as ck
from circkit.angles import UNITS, as_angles


@pytest.mark.parametrize("unit", [*UNITS, ck.Unit(12.42, "tide")], ids=str)
def test_every_unit_gives_the_same_radians_and_mean(unit):
    radians = np.random.default_rng(0).vonmises(0.1, 2, 50) % (2 * np.pi)
    period = ck.Angles([0], unit).unit.period
    angles = ck.Angles(radians * period / (2 * np.pi), unit)
    np.testing.assert_allclose(angles.radians, radians)
    assert angles.mean() == pytest.approx(circmean(angles.values, high=period))
    assert angles.resultant_length() == pytest.approx(abs(np.exp(1j * radians).mean()))


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(-1e4, 1e4), st.sampled_from(list(UNITS.values())))
def test_conversion_stays_in_one_period_and_keeps_the_direction(value, unit):
    back = unit.from_radians(unit.to_radians(value))
    assert 0 <= back < unit.period
    assert abs(np.exp(1j * back * unit.scale) - np.exp(1j * value * unit.scale)) < 1e-10


def test_north_is_one_direction():
    assert ck.Angles([350, 10], "compass").mean() == pytest.approx(0, abs=1e-9)
    assert np.ptp(ck.Angles([0, 360], "compass").radians) == 0


def test_data_written_around_zero_are_answered_so():
    pairs = ck.Angles([[-60, 140], [-70, 160]], "degrees")
    np.testing.assert_allclose(pairs.mean(), [-65, 150])
    assert pairs.units[1].start == -180
    assert ck.Angles([-60, -70], "compass").mean() == pytest.approx(295)


def test_axial_mean_is_along_the_line():
    assert ck.Angles([5, 175], "degrees", axial=True).mean() == pytest.approx(0, abs=1e-9)
    assert ck.Angles([40, 230], "compass", axial=True).mean() == pytest.approx(45)


def test_one_repeated_value():
    angles = ck.Angles([47] * 13, "degrees")
    assert angles.mean() == pytest.approx(47)
    assert 1 - 1e-12 < angles.resultant_length() <= 1


def test_balanced_angles_have_no_mean():
    with pytest.raises(ValueError, match="mean direction is undefined"):
        ck.Angles([0, 90, 180, 270], "degrees").mean()


def test_a_unit_per_axis():
    angles = ck.Angles([[350, 23], [30, 3]], ["compass", "hours"])
    np.testing.assert_allclose(angles.mean(), [10, 1])


@pytest.mark.parametrize(
    "values",
    [
        [10, None, 30],
        np.array([10, np.nan, 30]),
        np.ma.masked_equal([10, 99, 30], 99),
        pd.Series([10, None, 30], dtype="Int64"),
        pd.Series([10, pd.NA, 30], dtype=object),
        pd.DataFrame({"a": [10, None, 30]}),
    ],
)
def test_missing_values_are_dropped_with_their_weights(values):
    with pytest.warns(ck.CircularWarning, match="1 of 3") as caught:
        angles = ck.Angles(values, "degrees", weights=[2, np.nan, 2])
    assert (len(angles), angles.dropped) == (2, 1)
    assert angles.mean() == pytest.approx(20)
    assert caught[0].filename == __file__


def test_pairs_stay_paired():
    table = pd.DataFrame({"φ": [np.nan, -60, -120, 60], "ψ": [150, -45, 130, np.nan]})
    with pytest.warns(ck.CircularWarning):
        pairs = ck.Angles(table, "degrees")
    assert pairs.values.tolist() == [[-60, -45], [-120, 130]]
    assert pairs.names == ("φ", "ψ")


def test_declared_codes_are_dropped():
    with pytest.warns(ck.CircularWarning, match="2 of 4"):
        angles = ck.Angles([170, 190, 0, 990], "compass", missing=[0, 990])
    assert angles.mean() == pytest.approx(180)


@pytest.mark.parametrize(
    ("values", "unit", "message"),
    [
        ([170, 990], "compass", "990 is outside"),
        ([170, -999], "degrees", "-999 is outside"),
        ([1305, 1410], "hours", "check the unit"),
        ([10, 200], "radians", "If they are degrees"),
    ],
)
def test_doubtful_values_warn(values, unit, message):
    with pytest.warns(ck.CircularWarning, match=message):
        ck.Angles(values, unit)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([], {}, "empty"),
        ([np.nan, None], {}, "missing value"),
        ([1, np.inf], {}, "infinite"),
        (["N", "E"], {}, "text 'N'"),
        (["1.5"], {}, "text '1.5'"),
        (pd.Series([1.0, "calm"]), {}, "text 'calm'"),
        (pd.to_datetime(["2020-01-01"]), {}, "Say which"),
        ([1j], {}, "complex"),
        ({"a": 1}, {}, "dict"),
        ([[1, 2], [3]], {}, "differ in length"),
        (np.zeros((2, 2, 2)), {}, "shape"),
        (np.zeros((2, 100)), {}, "transpose"),
        ([1, 2], {"unit": "degree"}, "Did you mean 'degrees'"),
        ([1, 2], {"unit": -360}, "must be positive"),
        ([1, 2], {"unit": ["hours", "hours"]}, "2 units"),
        ([1, 2], {"weights": [1, -1]}, "negative"),
        ([1, 2], {"weights": [0, 0]}, "All weights are 0"),
        ([1, 2], {"weights": [1, np.nan]}, "missing"),
        ([1, 2], {"weights": [1, 2, 3]}, "one value for each row"),
    ],
)
def test_bad_input_is_named(values, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ck.Angles(values, **options)


@pytest.mark.parametrize("period", [0, -1, np.inf, "tide"])
def test_a_unit_needs_a_positive_period(period):
    with pytest.raises((ValueError, TypeError), match="period"):
        ck.Unit(period)


def test_a_second_unit_may_agree_but_not_contradict():
    angles = ck.Angles([-5, 20], "degrees", axial=True)
    assert as_angles(angles, "degrees") is angles
    with pytest.raises(ValueError, match="contradicts"):
        as_angles(angles, "hours")


def test_rows_can_be_selected():
    angles = ck.Angles([1, 2, 3, 4], "hours", weights=[5, 6, 7, 8])
    subset = angles[angles.values > 2]
    assert (subset.values.tolist(), subset.weights.tolist()) == ([3, 4], [7, 8])
    assert subset.unit == angles.unit


def test_angles_are_a_frozen_copy_even_after_pickling():
    source = np.array([1.0, 2.0])
    original = ck.Angles(source)
    source[0] = 5
    for angles in (original, pickle.loads(pickle.dumps(original))):
        assert angles.mean() == pytest.approx(1.5)
        with pytest.raises(ValueError, match="read-only"):
            angles.values[0] = 0
        with pytest.raises(AttributeError, match="cannot be changed"):
            angles.values = source
