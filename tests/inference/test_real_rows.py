"""Counts, groups, bursts and lattices mean the same to every method."""

from functools import partial

import numpy as np
import pytest
from scipy.signal import lfilter

import circkit as ck
from circkit import textbook
from circkit.distributions import benchmark

BEARINGS = np.arange(0, 360, 30)
COUNTS = np.array([90, 30, 10, 4, 20, 60, 190, 110, 50, 20, 10, 30])
TABLE = ck.Angles(BEARINGS, "compass", counts=COUNTS)
REPEATED = ck.Angles(np.repeat(BEARINGS, COUNTS), "compass")
ESTIMATORS = [ck.local_likelihood, ck.bernstein, ck.nnts, partial(ck.nnts, order="bic")]


def visits(rng, count=40, photos=6):
    visit = np.repeat(np.arange(count), photos)
    return rng.vonmises(0, 2, count)[visit] + rng.normal(0, 0.001, len(visit)), visit


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_counts_are_repeated_rows_and_quiet_keeps_the_note(estimator):
    counted = estimator(BEARINGS, unit="compass", counts=COUNTS, quiet=True)
    with pytest.warns(ck.CircularWarning, match="rounded to 30 degrees") as caught:
        repeated = estimator(REPEATED)
    assert [str(each.message) for each in caught] == [" ".join(counted.selection.notes)]
    assert counted.effective_n == pytest.approx(COUNTS.sum())
    assert counted.selection.kappa == pytest.approx(repeated.selection.kappa)
    assert counted.pdf(BEARINGS + 7) == pytest.approx(repeated.pdf(BEARINGS + 7), 1e-6)


@pytest.mark.parametrize("kappa", [3, 3000])
def test_one_observation_of_a_count_is_left_out(kappa):
    x, counts = benchmark("M8").sample(40, rng=1), 1 + np.arange(40) % 3
    counted = ck.likelihood_scores(x, [kappa], counts=counts, groups=False)
    repeated = ck.likelihood_scores(np.repeat(x, counts), [kappa], groups=False)
    for method, scores in counted.items():
        assert scores["lcv"] == pytest.approx(repeated[method]["lcv"])


def test_bernstein_leaves_out_whole_groups():
    x, groups = benchmark("M8").sample(60, rng=2), np.arange(60) % 7
    fit = ck.bernstein(x, origin=1, orders=[9], groups=groups)
    apart = [
        textbook.bernstein(x[groups != groups[i]], x[[i]], 9, 1.0) for i in range(len(x))
    ]
    wanted = fit.roughness() - 2 * np.concatenate(apart).mean()
    assert fit.selection.scores[0] == pytest.approx(wanted)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_stated_groups_are_worth_one_row_each(estimator):
    x, visit = visits(np.random.default_rng(1), 100, 8)
    grouped, once = estimator(x, groups=visit, quiet=True), estimator(x[::8], quiet=True)
    assert grouped.effective_n == pytest.approx(100, rel=0.05)
    assert grouped.selection.kappa == pytest.approx(once.selection.kappa, rel=0.35)


@pytest.mark.parametrize("method", ["distance", "energy"])
def test_a_test_on_counts_is_one_on_the_repeated_rows(method):
    other = np.round(COUNTS / 2 + 5).astype(int)
    options = {"unit": "compass", "rng": 1, "quiet": True}
    counted = ck.two_sample_test(
        BEARINGS, BEARINGS, method, counts=(COUNTS, other), **options
    )
    repeated = ck.two_sample_test(REPEATED, np.repeat(BEARINGS, other), method, **options)
    assert counted.statistic == pytest.approx(repeated.statistic)
    assert counted.null.mean() == pytest.approx(repeated.null.mean(), rel=0.12)
    assert counted.notes == repeated.notes


@pytest.mark.parametrize("resamples", [None, 999])
def test_a_map_of_counts_is_one_of_the_repeated_rows(resamples):
    options = {"kappas": [2, 5], "resamples": resamples, "rng": 1, "quiet": True}
    counted, repeated = ck.sizer(TABLE, **options), ck.sizer(REPEATED, **options)
    width = repeated.high - repeated.low
    assert np.all(
        np.abs(counted.low - repeated.low) < (0.15 if resamples else 1e-6) * width
    )


def test_an_overlap_of_counts_is_one_of_the_repeated_rows():
    turned = [each.values + 60.0 for each in (TABLE, REPEATED)]
    options = {"unit": "compass", "rng": 1, "quiet": True}
    counted = ck.overlap_interval(TABLE, turned[0] % 360, counts=(None, COUNTS), **options)
    repeated = ck.overlap_interval(REPEATED, turned[1] % 360, **options)
    assert counted.value == pytest.approx(repeated.value, abs=1e-4)
    assert tuple(counted) == pytest.approx(tuple(repeated), abs=0.01)


def logger(rng):
    return lfilter([0.3], [1, -0.95], rng.normal(size=1500))[500:] % (2 * np.pi)


def to_points(x, points):
    return np.round(x * points / (2 * np.pi)) * (2 * np.pi / points)


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: (logger(rng), logger(rng)),
        lambda rng: [rng.permutation(visits(rng)[0]) for _ in "ab"],
        lambda rng: [ck.kde(x, 10, groups=g) for x, g in (visits(rng), visits(rng))],
        lambda rng: [to_points(rng.vonmises(0, 6, 1000), m) for m in (8, 36)],
    ],
    ids=["loggers", "bursts", "fits with groups", "two lattices"],
)
def test_true_nulls_are_seldom_rejected(draw):
    rng = np.random.default_rng(3)
    options = {"kappa": 10, "resamples": 39, "rng": rng, "quiet": True}

    def rejected(count, **more):
        tests = (ck.two_sample_test(*draw(rng), **options, **more) for _ in range(count))
        return sum(test.pvalue <= 0.05 for test in tests)

    assert rejected(50) <= 7  # at a level of 5%, more has a chance of 0.003
    assert rejected(10, groups=False, resolution=0) >= 6


def test_no_effect_is_seldom_found_in_a_response_that_only_wanders():
    rng, hour = np.random.default_rng(7), np.arange(1000) / 6 % 24
    series = lfilter([1], [1, -0.9], rng.normal(size=(30, 1000)))
    options = {"kappa": 3, "unit": "hours", "resamples": 39, "rng": rng, "quiet": True}

    def rejected(**more):
        tests = (ck.no_effect_test(hour, y, **options, **more) for y in series)
        return sum(test.pvalue <= 0.05 for test in tests)

    assert rejected() <= 5 < 20 < rejected(groups=False)
    with pytest.warns(ck.CircularWarning, match="residuals depend"):
        real = ck.no_effect_test(
            hour, series[0] + 3 * np.sin(hour * np.pi / 12), unit="hours", rng=1
        )
    assert real.pvalue < 0.05


def test_the_overlap_of_photographs_is_that_of_the_visits():
    rng = np.random.default_rng(4)
    deer, elk = (visits(rng, 150, 8)[0] for _ in "ab")
    with pytest.warns(ck.CircularWarning, match="worth about"):
        result = ck.overlap_interval(deer, elk, rng=1)
    assert result.value == pytest.approx(ck.overlap(deer[::8], elk[::8]), abs=0.02)
    assert result.high == 1
    dhat4 = ck.overlap(deer, elk, estimator="dhat4", quiet=True)
    assert dhat4 == pytest.approx(ck.overlap(deer[::8], elk[::8], estimator="dhat4"), 0.02)


def test_the_overlaps_interval_covers_on_eight_points():
    f, g, rng = benchmark("M9"), benchmark("M13"), np.random.default_rng(5)
    samples = [to_points(each.sample(3000, rng), 8) for each in (f, g)]
    low, high = ck.overlap_interval(*samples, rng=rng, quiet=True)
    assert low < ck.overlap(f, g) < high


@pytest.mark.parametrize("draw", [logger, lambda rng: visits(rng, 150, 8)[0]])
def test_a_map_and_the_estimators_find_one_peak_in_dependent_rows(draw):
    data = ck.Angles(draw(np.random.default_rng(6)))
    with pytest.warns(ck.CircularWarning, match="groups=False"):
        assert ck.sizer(data, simultaneous=True).peak_counts.max() == 1
    naive = ck.sizer(data, kappas=[30, 100], groups=False, simultaneous=True)
    honest = ck.sizer(data, kappas=[30, 100], simultaneous=True, quiet=True)
    assert np.mean(naive.high - naive.low) < np.mean(honest.high - honest.low)
    for estimator in ESTIMATORS:
        fit = estimator(data, quiet=True)
        assert len(fit.modes(min_mass="auto")) == 1
        assert fit.effective_n == ck.kde(data, 5).effective_n < len(data) / 5


def test_fits_bring_their_groups_to_a_test_an_overlap_and_a_map():
    rng = np.random.default_rng(2)
    (x, visit), (y, _) = visits(rng), visits(rng)
    fits, both = [ck.kde(z, 10, groups=visit) for z in (x, y)], (visit, visit)
    told = ck.two_sample_test(x, y, groups=both, rng=1)
    assert np.array_equal(ck.two_sample_test(*fits, rng=1).null, told.null)
    denied = ck.two_sample_test(*fits, kappa=told.kappa, groups=False, rng=1)
    assert denied.null.mean() < told.null.mean() / 3
    bare = [ck.kde(z, 10) for z in (x, y)]
    assert tuple(ck.overlap_interval(*fits, rng=1)) == pytest.approx(
        tuple(ck.overlap_interval(*bare, groups=both, rng=1))
    )
    told = ck.sizer(x, kappas=[5], groups=visit)
    assert np.allclose(ck.sizer(fits[0], kappas=[5]).low, told.low)


@pytest.mark.parametrize("estimator", ESTIMATORS[:3])
def test_auto_is_the_default_and_progress_can_be_shown(estimator, capsys):
    x = benchmark("M8").sample(100, rng=3)
    named = estimator(x, "lcv" if estimator is ck.local_likelihood else "lscv")
    assert repr(estimator(x, "auto", progress=True)) == repr(estimator(x)) == repr(named)
    assert "values" in capsys.readouterr().err
