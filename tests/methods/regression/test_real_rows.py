"""Regression on rows as instruments and experiments write them.

These are short runs of what tools/study_regression.py measures at length.
"""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import circkit as ck

HERE = Path(__file__).parent
EXPORTS = HERE.parents[1] / "io" / "exports"
STUDY = runpy.run_path(str(HERE.parents[2] / "tools" / "study_regression.py"))
GRID = STUDY["GRID"]


def measured(case, samples):
    rng, truths = np.random.default_rng(2), STUDY["TRUTHS"]
    return np.array([STUDY["judge"](case, truths[k % 3], rng) for k in range(samples)]).T


@pytest.mark.parametrize(
    "design",
    ["logger, 0.7", "logger, 0.95", "wind, 0.9", "bursts", "bursts, shuffled", "copies"],
)
def test_dependence_is_found_and_allowed_for(design):
    log_error, peaks, covered, noted = measured(f"normal: {design}", 9)
    assert np.exp(log_error.mean()) <= 1.6
    assert np.median(peaks) == 0
    assert covered.mean() >= 0.88
    assert noted.all()


@pytest.mark.parametrize("design", ["trials, 8 directions", "trials, 12 nudged"])
def test_replicates_at_a_few_directions(design):
    log_error, _, covered, noted = measured(f"normal: {design}", 15)
    assert np.exp(log_error.mean()) <= 1.6
    assert covered.mean() >= 0.88
    assert not noted.any()


def test_independent_errors_draw_no_note_whatever_the_order():
    rng, noted = np.random.default_rng(3), []
    designs = ["independent", "sorted", "logger, no memory", "wind, no memory"]
    for k in range(120):
        x, noise = STUDY["DESIGNS"][designs[k % 4]](rng)
        y = STUDY["TRUTHS"][k % 3](x) + (0.7, 0.05)[k // 60] * noise
        order = np.argsort(y) if k % 20 == 0 else slice(None)
        noted.append(ck.local_regression(x[order], y[order], 1).rows.note != "")
    assert np.mean(noted) <= 0.02


def test_a_logger_has_one_peak_and_one_note():
    table = pd.read_csv(EXPORTS / "logger_series.csv")
    hours = np.arange(0, 24, 0.1)

    def fit(*kappa, **options):
        return ck.local_regression(
            table.hour, table.activity, *kappa, unit="hours", **options
        )

    with pytest.warns(
        ck.CircularWarning, match="depend on each other.*groups=False"
    ) as notes:
        chosen = fit()
    curve = chosen.predict(hours)
    assert len(notes) == 1 and STUDY["peaks"](curve) == 1
    assert hours[curve.argmax()] == pytest.approx(15, abs=1)
    assert chosen.effective_n < 400 and fit(quiet=True).selection.notes

    # A given kappa costs nothing until an interval is asked for, which gets the same rows.
    given = fit(chosen.kappa)
    given.predict(hours)
    assert "rows" not in vars(given.pairs)
    with pytest.warns(ck.CircularWarning, match="depend on each other"):
        assert_allclose(given.interval(hours), chosen.interval(hours))
    for options in ({"groups": False}, {"resolution": 0}):
        naive = fit(**options)
        assert naive.kappa > 500 and naive.effective_n == pytest.approx(2880)
    assert fit("plugin", quiet=True).kappa < 30


def test_a_tuning_curve_runs_through_the_means():
    table = pd.read_csv(EXPORTS / "tuning.csv")
    for axial, period in ((False, 360), (True, 180)):
        means = table.rate.groupby(table.direction % period).mean()
        fit = ck.local_regression(
            ck.Angles(table.direction, "degrees", axial=axial), table.rate
        )
        assert_allclose(fit.predict(means.index), means, atol=0.15)
        between = fit.predict(np.arange(360))
        assert means.min() - 0.3 < between.min() and between.max() < means.max() + 0.3


@pytest.mark.parametrize("kappa", ["auto", 2, 40, 400])
def test_the_band_widens_in_the_empty_night(kappa):
    flights = ck.datasets.load("departures").dropna(subset="delay")
    fit = ck.local_regression(
        flights.scheduled, flights.delay, kappa, unit="hours", groups=flights.date
    )
    *night, evening = np.ptp(fit.interval([2, 2.5, 3, 3.5, 21]), axis=0)
    assert min(night) > 3 * evening


def test_the_band_covers_a_peak_that_no_row_saw():
    rng, covered = np.random.default_rng(4), []
    for half in (0.5, 0.8, 1.2) * 4:
        x, gap = rng.uniform(half, 2 * np.pi - half, 500), np.linspace(-half, half, 21)
        fit = ck.local_regression(x, np.cos(2 * x) + np.cos(x) + rng.normal(0, 0.3, 500))
        low, high = fit.interval(gap)
        truth = np.cos(2 * gap) + np.cos(gap)
        covered.append((low <= truth) & (truth <= high))
    assert np.mean(covered) >= 0.88


def test_series_are_paired_by_their_index():
    x = pd.Series(np.random.default_rng(5).uniform(0, 2 * np.pi, 300))
    y, weights = np.cos(x), 1 + x
    expected = ck.local_regression(x, y, 30, weights=weights).predict(GRID)
    for predictor in (x, ck.Angles(x)):
        fit = ck.local_regression(predictor, y.sort_values(), 30, weights=weights[::-1])
        assert_allclose(fit.predict(GRID), expected)
    with pytest.raises(ValueError, match="different indexes"):
        ck.local_regression(x.set_axis(x.index + 1), y.set_axis(y.index + 2), 30)


@pytest.mark.parametrize("options", [{}, {"family": "poisson"}, {"q": 0.7}])
def test_counts_are_repeated_rows(options):
    rng = np.random.default_rng(6)
    x = rng.integers(12, size=400) * 30
    y = rng.poisson(np.exp(1 + np.sin(np.radians(x))))
    table, counts = np.unique(np.c_[x, y], axis=0, return_counts=True)
    order = rng.permutation(len(table))
    (own_x, own_y), counts = table[order].T, counts[order]
    estimate = ck.local_quantile if "q" in options else ck.local_regression
    repeated = estimate(x, y, unit="compass", **options)
    for fit in (
        estimate(own_x, own_y, unit="compass", counts=counts, **options),
        estimate(ck.Angles(own_x, "compass", counts=counts), own_y, **options),
    ):
        assert (fit.kappa, fit.effective_n) == pytest.approx(
            (repeated.kappa, 400), rel=1e-4
        )
        assert_allclose(fit.interval(x[:9]), repeated.interval(x[:9]), rtol=1e-4)


def test_what_angles_state_travels_into_the_fit():
    rng = np.random.default_rng(7)
    x, days = rng.uniform(0, 6, 200), np.arange(200) // 10
    y = np.sin(x) + rng.normal(size=20)[days]
    y[3] = np.nan
    with pytest.warns(ck.CircularWarning, match="Left out 1"):
        stated = ck.local_regression(ck.Angles(x, groups=days), y)
        told = ck.local_regression(x, y, groups=days)
    assert_allclose(stated.interval(GRID), told.interval(GRID))
    assert stated.effective_n < 30
