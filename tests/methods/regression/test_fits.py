"""Local regression against NPCirc and against the textbook's least squares."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import circkit as ck
from circkit import textbook

PEER = json.loads(Path(__file__).with_name("npcirc.json").read_text())
GRID = np.linspace(0, 2 * np.pi, 41)


def sample(n=200, d=1, seed=0, concentration=0.0):
    rng = np.random.default_rng(seed)
    x = rng.vonmises(1.0, concentration, (n, d))
    y = np.sin(x).sum(axis=1) + np.cos(2 * x[:, 0]) + rng.normal(0, 0.3, n)
    return (x[:, 0] if d == 1 else x), y


def naive(x, y, point, kappa, degree, kernel=None):
    """All the coefficients, of which the textbook gives the first; and for any kernel."""
    u = x.reshape(len(x), -1) - point
    k = kernel.values(ck.angles.wrap(u), kappa) if kernel else textbook.von_mises(u, kappa)
    root = np.sqrt(k.prod(axis=1))
    terms = np.hstack([u[:, :1] ** 0, *(np.sin(u) ** (t + 1) for t in range(degree))])
    return np.linalg.lstsq(terms * root[:, None], y * root, rcond=None)[0]


@pytest.mark.parametrize("case", PEER["cases"], ids=lambda case: case["id"])
def test_fits_and_cv_choices_match_npcirc(case):
    data = PEER["samples"][case["sample"]]
    y = data["y"] if case["response"] == "y" else ck.Angles(data["phi"])
    fit = ck.local_regression(data["x"], y, case["kappa"], degree=case["degree"])
    if case["kappa"] == "cv":
        assert fit.kappa == pytest.approx(case["expected"], rel=1e-4)
    else:
        assert_allclose(
            ck.angles.wrap(fit.predict(PEER["points"]) - case["expected"]), 0, atol=1e-10
        )


@pytest.mark.parametrize("n", [150, 4000])  # direct sums, and series
@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("degree", [0, 1, 2, 3])
def test_fits_match_weighted_least_squares(degree, d, n):
    x, y = sample(n, d)
    rng = np.random.default_rng(1)
    weights, points = rng.integers(1, 4, n) / 3, rng.uniform(-7, 7, (120, d))
    kappa = {1: 20.0, 2: np.array([3.0, 5.0]), 3: 1.5}[d]
    fit = ck.local_regression(x, y, kappa, degree=degree, weights=weights)
    rows = np.repeat(np.arange(n), np.rint(3 * weights).astype(int))
    points = points[:, 0] if d == 1 else points
    expected = textbook.local_polynomial(points[:12], x[rows], y[rows], kappa, degree)
    assert_allclose(fit.predict(points)[:12], expected, atol=1e-9)
    assert_allclose(fit.equivalent_kernel(points[:12]) @ y, expected, atol=1e-9)
    if degree:
        slope = naive(x[rows], y[rows], points[0], kappa, degree)[d]
        assert fit.derivative(points, np.eye(d)[-1])[0] == pytest.approx(slope, abs=1e-8)


@pytest.mark.parametrize(
    "kernel", [name for name in ck.KERNELS if ck.kernels.as_kernel(name).nonnegative]
)
def test_any_second_order_kernel(kernel):
    x, y = sample(150)
    kappa = ck.kernels.as_kernel(kernel).equivalent(10)
    expected = [
        naive(x, y, point, kappa, 1, ck.kernels.as_kernel(kernel))[0] for point in GRID
    ]
    fit = ck.local_regression(x, y, kappa, kernel=kernel)
    assert_allclose(fit.predict(GRID), expected, atol=1e-8)
    chosen = ck.local_regression(x, y, kernel=kernel)
    assert np.mean((chosen.predict(GRID) - np.sin(GRID) - np.cos(2 * GRID)) ** 2) < 0.03


def test_third_derivative_allows_for_the_sine():
    """A polynomial in sin u is not one in u, so 3! β_3 is not the third derivative."""
    x = np.arange(2000) * (2 * np.pi / 2000)
    fit = ck.local_regression(x, np.sin(x), 2000, degree=3)
    assert fit.derivative(0.0, 3) == pytest.approx(-1, abs=1e-6)
    assert 6 * naive(x, np.sin(x), 0.0, 2000, 3)[3] == pytest.approx(0, abs=1e-6)
    assert fit.derivative(1.0, 2) == pytest.approx(-np.sin(1), abs=5e-3)


def test_equivalent_kernel_reproduces_the_polynomial():
    x, y = sample(concentration=1)
    fit = ck.local_regression(x, y, 8, degree=2)
    moments = [fit.equivalent_kernel(0.4) @ np.sin(x - 0.4) ** t for t in range(3)]
    assert_allclose(moments, [1, 0, 0], atol=1e-12)
    beta = naive(x, y, 0.4, 8, 2)
    expected = np.polynomial.polynomial.polyval(np.sin(GRID - 0.4), beta)
    assert_allclose(fit.local_polynomial(0.4, GRID), expected, atol=1e-10)
    assert fit.effective_size(0.4) == pytest.approx(np.exp(8 * (np.cos(x - 0.4) - 1)).sum())
    assert_allclose(fit.residuals, y - fit.predict(x), atol=1e-12)


@pytest.mark.parametrize("n", [60, 3000])
@pytest.mark.parametrize("degree", [0, 1, 3])
def test_linear_predictor_has_a_gaussian_kernel(degree, n):
    rng = np.random.default_rng(2)
    x = rng.uniform(1000, 1200, n)
    y = ck.Angles((x * 3 + rng.normal(0, 15, n)) % 360, "degrees")
    fit = ck.local_regression(x, y, degree=degree, predictor="linear", bandwidth=20)
    points = np.linspace(1010, 1190, 50)

    def smooth(column, t):
        root = np.exp(-(((x - t) / 20) ** 2) / 4)
        return np.polyfit(x - t, column, degree, w=root)[-1]

    expected = [
        np.arctan2(smooth(np.sin(y.radians), t), smooth(np.cos(y.radians), t))
        for t in points
    ]
    assert_allclose(
        ck.angles.wrap(np.radians(fit.predict(points)) - expected), 0, atol=1e-8
    )
    assert fit.bandwidth == pytest.approx(20)
    assert fit.derivative(1100) == pytest.approx(3, rel=0.25)


def test_circular_response_is_averaged_on_the_circle():
    fit = ck.local_regression([1, 1, 1], ck.Angles([340, 20, 30], "degrees"), 5, degree=0)
    assert fit.predict(1) == pytest.approx(10.3217025)
    assert_allclose(fit.residuals, np.array([-20, 20, 30]) - 10.3217025)
    lines = ck.Angles([5, 175], "degrees", axial=True)
    direction = ck.local_regression([1, 1], lines, 5, degree=0).predict(1)
    assert np.sin(np.radians(direction)) == pytest.approx(0, abs=1e-12)
    with pytest.warns(ck.CircularWarning, match="balance out"):
        ck.local_regression([1, 1], ck.Angles([0, 180], "degrees"), 5, degree=0).predict(1)


@pytest.mark.parametrize("method", ["cv", "plugin"])
@pytest.mark.parametrize(("scale", "shift"), [(100, 0), (-1e-9, 0), (1, 1e6), (1e120, 0)])
def test_scaling_or_shifting_y_changes_nothing_else(scale, shift, method):
    x, y = sample(100)
    fit, other = (ck.local_regression(x, each, method) for each in (y, scale * y + shift))
    assert other.kappa == pytest.approx(fit.kappa, rel=1e-4)
    assert_allclose((other.predict(GRID) - shift) / scale, fit.predict(GRID), atol=1e-4)
    ends = np.sort((np.array(other.interval(GRID)) - shift) / scale, axis=0)
    assert_allclose(ends, fit.interval(GRID), atol=1e-4)


@pytest.mark.parametrize("method", ["cv", "plugin"])
def test_unit_and_rotation_change_nothing_else(method):
    x, y = sample(100)
    fit = ck.local_regression(x, y, method)
    hours = ck.local_regression((x * 12 / np.pi + 5) % 24, y, method, unit="hours")
    points = GRID * 12 / np.pi + 5
    assert hours.kappa == pytest.approx(fit.kappa, rel=1e-4)
    assert_allclose(hours.predict(points), fit.predict(GRID), atol=1e-4)
    slopes = np.array(hours.interval(points, derivative=1)) * 12 / np.pi
    assert_allclose(slopes, fit.interval(GRID, derivative=1), atol=1e-3)


def test_weights_count_like_repeats():
    x, y = sample(40)
    counts = np.arange(40) % 4
    repeated = ck.local_regression(np.repeat(x, counts), np.repeat(y, counts), 4)
    y[counts == 0] = 1e300
    weighted = ck.local_regression(x, y, 4, weights=counts * 1e-200)
    assert_allclose(weighted.predict(GRID), repeated.predict(GRID), atol=1e-12)


@pytest.mark.parametrize("kernel", ["vonmises", "epanechnikov"])
@pytest.mark.parametrize("kappa", [30, 3000, 1e8])
@pytest.mark.parametrize("degree", [1, 3])
def test_a_gap_is_tame_and_announced(degree, kappa, kernel):
    x, y = sample(300, concentration=30)
    fit = ck.local_regression(x, y, kappa, degree=degree, kernel=kernel)
    points = np.linspace(0, 2 * np.pi, 400)
    with pytest.warns(ck.CircularWarning, match="gap"):
        values = fit.predict(points)
    assert np.abs(values - y.mean()).max() < 3 * np.ptp(y)
    _, (low, high), gaps = fit.curve(points, 0.95)
    assert gaps[np.cos(points - 1) < -0.9].all()
    assert np.all((low <= values) & (values <= high))
    # Far from all data, the intervals claim to know nothing.
    far = 1 + np.pi
    for order in (0, 1):
        assert np.ptp(fit.curve(far, 0.95, order)[1]) > 4 * y.std()


def test_few_distinct_values_fall_back_to_a_lower_degree():
    fit = ck.local_regression([2.0] * 4, [1, 2, 3, 6], 10, degree=3)
    with pytest.warns(ck.CircularWarning, match="lower degree"):
        assert_allclose(fit.predict([2.0, 2.3, 5.0]), 3)


def test_rows_with_a_missing_value_are_dropped_in_pairs():
    x, y = sample(30)
    weights, groups = np.linspace(1, 2, 30), np.arange(30) // 2
    whole = np.ones(30, bool)
    whole[[3, 7]] = False
    expected = ck.local_regression(x[whole], y[whole], 3, weights=weights[whole])
    x[3], y[7] = np.nan, np.nan
    for wrapper in (list, ck.Angles, pd.Series):
        with pytest.warns(ck.CircularWarning, match="Left out"):
            fit = ck.local_regression(wrapper(x), y, 3, weights=weights, groups=groups)
        assert_allclose(fit.predict(GRID), expected.predict(GRID))


def test_results_are_immutable_and_picklable():
    x, y = sample(60)
    fit = ck.local_regression(x, y)
    before = fit.interval(GRID)
    x[:], y[:] = 0, 0
    assert_allclose(pickle.loads(pickle.dumps(fit)).interval(GRID), before)
    assert fit.predict([[1, 2], [3, 4]]).shape == (2, 2)
    assert fit.predict([]).shape == fit.interval([])[0].shape == (0,)
    assert isinstance(fit.interval(1)[0], float)
    with pytest.raises(AttributeError, match="cannot be changed"):
        fit.kappa = 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"y": [1, 2]}, "one response for each row"),
        ({"y": np.ones((5, 2))}, "one column"),
        ({"y": [1, 2, np.inf, 4, 5]}, "infinite"),
        ({"y": [np.nan] * 5}, "No row has both"),
        ({"kappa": -1}, "negative"),
        ({"kappa": "lcv"}, "Unknown selector"),
        ({"degree": 9}, "at most 7"),
        ({"degree": 1.5}, "whole number"),
        ({"kernel": "twiced"}, "negative values"),
        ({"weights": [1, 2]}, "one value for each row"),
        ({"groups": [1, 1, 1, 2, 2]}, "at least 3"),
        ({"groups": [1, 2, 3, 4, None]}, "no label"),
        ({"counts": [1, 2, 3, 4, 1e9]}, "at most 20,000,000"),
        ({"x": [1] * 5}, "only one value"),
        ({"bounds": (5, 1)}, "low < high"),
        ({"bandwidth": 2}, "predictor='linear'"),
        ({"predictor": "linear", "unit": "degrees"}, "no unit"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        ck.local_regression(**{"x": [0.1, 1.2, 2, 3.7, 5], "y": [1, 2, 3, 2, 0]} | options)


def test_misused_options_are_explained():
    x, y = sample(20)
    with pytest.raises(TypeError, match="argument 'kapa'"):
        ck.local_regression(x, y, kapa=3)
    with pytest.raises(TypeError, match="when kappa is a number"):
        ck.local_regression(x, y, 3, per_axis=True)
    with pytest.raises(ValueError, match="at most 7"):
        ck.local_regression(x, y, 3).derivative(1, 40)
    assert ck.local_regression(x, 0 * y, quiet=True).selection.bound == "lower"
