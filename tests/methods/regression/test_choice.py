"""Choosing κ for a regression."""

import numpy as np
import pytest

import circkit as ck

GRID = np.linspace(0, 2 * np.pi, 100)


def truth(x):
    return np.sin(x) + 0.5 * np.cos(3 * x)


def error(fit):
    return np.mean((fit.predict(GRID / fit.x.unit.scale) - truth(GRID)) ** 2)


@pytest.mark.parametrize(
    ("n", "d", "degree", "size"),
    [(40, 1, 1, 1), (150, 1, 2, 1), (300, 1, 1, 7), (600, 1, 1, 100), (90, 2, 1, 3)],
)
def test_closed_form_equals_refitting(n, d, degree, size):
    rng = np.random.default_rng(n)
    x, weights = rng.uniform(0, 2 * np.pi, (n, d)), rng.uniform(1, 3, n)
    y, groups = truth(x[:, 0]) + rng.normal(0, 0.3, n), rng.permutation(n) // size
    options = {"degree": degree, "groups": groups if size > 1 else None}
    fit = ck.local_regression(x, y, "cv", weights=weights, **options)
    predicted = np.empty(n)
    for group in np.unique(groups):
        out = groups == group
        rest = ck.local_regression(
            x[~out], y[~out], fit.kappa, degree=degree, weights=weights[~out]
        )
        predicted[out] = rest.curve(x[out] if d > 1 else x[out, 0])[0]
    refitted = np.average((y - predicted) ** 2, weights=weights)
    assert fit.selection.scores.min() == pytest.approx(refitted, rel=1e-6)


def test_groups_stop_cv_from_fitting_shared_noise():
    rng = np.random.default_rng(3)
    days = np.repeat(np.arange(80), 8)
    x = ck.angles.wrap(rng.uniform(0, 2 * np.pi, 80)[days] + rng.normal(0, 0.02, 640))
    y = truth(x) + rng.normal(0, 0.4, 80)[days] + rng.normal(0, 0.1, 640)
    by_row, by_day = (ck.local_regression(x, y, groups=each) for each in (False, days))
    assert by_row.kappa > 20 * by_day.kappa
    assert error(by_day) < 0.06


def test_plug_in_is_near_the_best_kappa():
    rng, ratios = np.random.default_rng(4), []
    for _ in range(6):
        x = rng.uniform(0, 2 * np.pi, 400)
        fit = ck.local_regression(x, truth(x) + rng.normal(0, 0.5, 400), "plugin")
        ratios.append(fit.kappa)
    best = ck.optimal_regression_kappa(truth, 400, sigma=0.5, design=ck.Uniform())
    assert np.median(ratios) == pytest.approx(best, rel=0.3)


@pytest.mark.parametrize("method", ["cv", "plugin"])
def test_each_axis_can_have_its_own_kappa(method):
    rng = np.random.default_rng(5)
    x = rng.uniform(0, 2 * np.pi, (150, 2))
    y = np.sin(3 * x[:, 0]) + 0.5 * np.sin(x[:, 1]) + rng.normal(0, 0.2, 150)
    rough, smooth = ck.local_regression(x, y, method, per_axis=True).kappa
    assert rough > 4 * smooth


@pytest.mark.parametrize("method", ["cv", "plugin"])
def test_linear_predictor_gets_a_bandwidth_in_its_own_unit(method):
    rng = np.random.default_rng(6)
    x = rng.uniform(0, 2 * np.pi, 200)
    y = truth(x) + x + rng.normal(0, 0.3, 200)
    fit, other = (
        ck.local_regression(v, y, method, predictor="linear") for v in (x, 50 * x - 9)
    )
    assert other.bandwidth == pytest.approx(50 * fit.bandwidth, rel=1e-3)
    assert np.mean((fit.predict(GRID) - truth(GRID) - GRID) ** 2) < 0.03


def test_many_large_groups_are_left_out_in_folds():
    rng = np.random.default_rng(7)
    x, days = rng.uniform(0, 2 * np.pi, 2400), np.arange(2400) // 40
    y = truth(x) + rng.normal(0, 0.5, 2400)
    fit, order = ck.local_regression(x, y, "cv", groups=days), rng.permutation(2400)
    errors = [
        y[out] - ck.local_regression(x[~out], y[~out], fit.kappa).predict(x[out])
        for out in days == np.arange(60)[:, None]
    ]
    assert fit.selection.scores.min() == pytest.approx(np.mean(np.square(errors)), rel=0.01)
    shuffled = ck.local_regression(x[order], y[order], "cv", groups=days[order])
    assert shuffled.kappa == pytest.approx(fit.kappa)


def test_an_even_design_needs_no_warning():
    x = np.tile(np.arange(24), 3)
    y = truth(x * np.pi / 12) + np.random.default_rng(8).normal(0, 0.5, 72)
    assert ck.local_regression(x, y, unit="hours").selection.notes == ()


def test_duplicated_rows_are_left_out_together():
    rng = np.random.default_rng(9)
    x = rng.uniform(0, 2 * np.pi, 100)
    y = truth(x) + rng.normal(0, 0.4, 100)
    with pytest.warns(ck.CircularWarning, match="duplicates"):
        doubled = ck.local_regression(np.tile(x, 2), np.tile(y, 2))
    assert doubled.kappa == pytest.approx(ck.local_regression(x, y).kappa, rel=1e-3)


@pytest.mark.parametrize("method", ["cv", "plugin"])
def test_a_constant_response_is_fitted_and_reported(method):
    x = np.random.default_rng(10).uniform(0, 6, 30)
    with pytest.warns(ck.CircularWarning, match="lower bound"):
        fit = ck.local_regression(x, np.full(30, 0.1), method)
    assert fit.interval(2.0) == pytest.approx((0.1, 0.1))
