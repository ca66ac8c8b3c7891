"""A table of counts must give what its rows give when they are spelled out."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import circkit as ck
from circkit.rows import rows_of, under_null

BEARING = np.arange(0, 360, 30)
COUNT = np.array([90, 30, 10, 4, 20, 60, 190, 110, 50, 20, 0, 30])
rng = np.random.default_rng(0)
FINE = np.unique(np.degrees(rng.vonmises(2, 2, 900)).round() % 360, return_counts=True)
TENS = np.unique(np.degrees(rng.vonmises(2, 1, 3000)).round(-1) % 360, return_counts=True)
PAIRS = np.degrees(rng.vonmises(2, 3, (600, 2))).round(-1) % 360
TABLES = {
    "twelve points": (BEARING, COUNT),
    "whole degrees": FINE,
    "commonest first": tuple(each[np.argsort(-TENS[1])] for each in TENS),
    "off any lattice": (rng.uniform(0, 200, 60), rng.integers(1, 9, 60)),
    "pairs": np.unique(PAIRS, axis=0, return_counts=True),
}


def both(table, **options):
    values, counts = TABLES[table]
    counted = ck.Angles(values, "degrees", counts=counts, **options)
    return counted, ck.Angles(np.repeat(values, counts, axis=0), "degrees", **options)


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("method", ["auto", "reference", "lcv", "lscv", "ste", "mixture"])
def test_the_same_kappa_note_and_interval(method, table):
    counted, repeated = (ck.kde(each, method, quiet=True) for each in both(table))
    assert counted.kappa == pytest.approx(repeated.kappa, rel=2e-3)
    assert counted.effective_n == pytest.approx(repeated.effective_n)
    assert counted.selection.notes == repeated.selection.notes
    assert (counted.groups is None) == (table != "off any lattice")
    x = TABLES[table][0][:9] + 3
    assert np.allclose(counted.interval(x), repeated.interval(x), rtol=2e-3, atol=1e-9)


def test_counts_with_weights_and_groups():
    weights, groups = np.linspace(1, 2, 12), np.arange(12) % 6
    for stated in ({"weights": weights}, {"weights": weights, "groups": groups}):
        spelled = {name: np.repeat(column, COUNT) for name, column in stated.items()}
        options = {"unit": "degrees", "quiet": True}
        counted = ck.kde(BEARING, "lcv", counts=COUNT, **stated, **options)
        repeated = ck.kde(np.repeat(BEARING, COUNT), "lcv", **spelled, **options)
        assert counted.kappa == pytest.approx(repeated.kappa, rel=1e-3)
        assert np.allclose(counted.interval(BEARING), repeated.interval(BEARING), rtol=1e-2)


def test_the_same_band_but_for_the_luck_of_resampling():
    fits = (ck.kde(each, 8) for each in both("whole degrees"))
    counted, repeated = (np.ptp(fit.band(BEARING, rng=1), axis=0) for fit in fits)
    assert counted == pytest.approx(repeated, rel=0.05)


def test_a_trillion_observations_are_never_spelled_out():
    truth, degrees = ck.VonMises(100, 2, unit="degrees"), np.arange(360)
    shares = truth.pdf(degrees) / truth.pdf(degrees).sum()
    counts = np.random.default_rng(1).multinomial(10**12, shares)
    fit = ck.kde(degrees, unit="degrees", counts=counts, quiet=True)
    assert fit.effective_n == pytest.approx(1e12) and len(fit.modes()) == 1
    assert np.allclose(
        fit.band(BEARING, resamples=99, rng=1), truth.pdf(BEARING), rtol=2e-3
    )
    assert ck.two_sample_test(fit, fit, resamples=99, rng=1).pvalue == 1


def test_dealing_counts_out_is_dealing_the_rows_out():
    # The first sample's share of a value is hypergeometric.
    first, second = np.array([30, 10, 5, 5]), np.array([10, 20, 40, 30])
    rows = [
        rows_of(ck.Angles([0, 90, 180, 270], "degrees", counts=c)) for c in (first, second)
    ]
    weights = under_null(rows, 4000, np.random.default_rng(2))[0]
    share, p = weights[:, 0] + weights[:, 4], 40 / 150
    assert share.mean() == pytest.approx(p, rel=0.02)
    assert share.var() == pytest.approx(p * (1 - p) / 50 * 100 / 149, rel=0.08)


def test_the_summaries_of_a_file_of_counts():
    table = pd.read_csv(Path(__file__).parents[1] / "io/exports/counts.csv")
    angles = ck.Angles(table.bearing, "compass", counts=table["count"])
    assert angles.n == 71
    assert (round(angles.mean(), 2), round(angles.resultant_length(), 3)) == (302.52, 0.702)


def test_statements_follow_their_rows():
    with pytest.warns(ck.CircularWarning, match="Left out 1"):
        angles = ck.Angles([1, np.nan, 2, 3], counts=[1, 2, 3, 4], groups=list("abcd"))
    assert angles[1:].counts.tolist() == [3, 4] and angles[1:].groups.tolist() == ["c", "d"]
