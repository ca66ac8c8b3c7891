"""Events, against a plain loop over sorted rows."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from circkit.times import events


def test_a_plain_loop_agrees_on_shuffled_rows():
    rng = np.random.default_rng(1)
    table = pd.DataFrame(
        {
            "time": pd.Timestamp("2024-05-01")
            + pd.to_timedelta(rng.integers(4000, size=400), "m"),
            "camera": rng.integers(3, size=400),
            "species": rng.choice(["fox", "hare"], 400),
        },
        index=rng.permutation(400),
    )
    last, expected = {}, {}
    for row, time, *key in table.sort_values("time").itertuples():
        before, label = last.get(tuple(key), (None, None))
        if before is None or time - before >= dt.timedelta(minutes=30):
            label = row
        last[tuple(key)], expected[row] = (time, label), label
    expected = pd.factorize(table.index.map(expected))[0]
    columns = [table.camera, table.species]
    for by in [table[["camera", "species"]], columns, list(zip(*columns, strict=True))]:
        np.testing.assert_array_equal(events(table.time, by=by), expected)


def test_a_pause_of_exactly_the_gap_starts_an_event():
    times = ["2024-05-01 10:00:00", "2024-05-01 10:29:59", "2024-05-01 10:59:59"]
    assert events(times).tolist() == [0, 0, 1]
    assert events(times, dt.timedelta(hours=1)).tolist() == [0, 0, 0]


def test_the_same_clock_time_on_another_day_is_another_event():
    assert events(["2024-05-01 10:00", "2024-05-02 10:00"]).tolist() == [0, 1]


def test_a_change_of_offset_splits_no_event():
    assert events(["2024-03-31T01:55+01:00", "2024-03-31T03:05+02:00"]).tolist() == [0, 0]


def test_missing_times_stand_alone_and_missing_keys_go_together():
    times = ["2024-05-01 10:00", None, None, "2024-05-01 10:01"]
    assert events(times, by=[None, "a", "a", None]).tolist() == [0, 1, 2, 0]


@pytest.mark.parametrize("gap", [30, "30", 0.5, "-5min", "soon", None])
def test_a_gap_needs_its_unit(gap):
    with pytest.raises(ValueError, match="with its unit"):
        events(["2024-05-01 10:00"], gap)


@pytest.mark.parametrize("by", ["camera", ["camera", "species"], [[1, 2, 3], [1]]])
def test_by_needs_a_value_for_each_row(by):
    with pytest.raises(ValueError, match="each of the 3 times"):
        events(["2024-05-01 10:00"] * 3, by=by)
