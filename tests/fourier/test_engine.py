"""Both paths of the engine against sums written out naively."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.special import i0e, logsumexp

from circkit.fourier import Empirical, Series, grid_axes, grid_points, transforms
from circkit.kernels import as_kernel

VON_MISES = as_kernel("vonmises")


def naive_logs(data, kappas, x):
    """log K(x - θ) for every pair, with the exponent in extended precision."""
    u = x[:, None, :].astype(np.longdouble) - data[None]
    exponent = (np.array(kappas) * (np.cos(u) - 1)).astype(float)
    return (exponent - np.log(2 * np.pi * i0e(kappas))).sum(axis=2)


def sample(n, d, seed=0, concentration=3.0):
    rng = np.random.default_rng(seed)
    weights = rng.random(n)
    return rng.vonmises(3.0, concentration, (n, d)), weights / weights.sum()


@pytest.mark.parametrize(
    ("n", "orders"),
    [
        (5, [0]),
        (7, [30]),
        (3000, [1]),
        (3000, [200]),
        (70_000, [20]),
        (40, [6, 9]),
        (20_000, [12, 7]),
        (50, [3, 4, 5]),
        (9000, [10, 11, 12]),
        (30, [2, 1, 3, 2]),
    ],
)
@pytest.mark.parametrize("weighted", [False, True])
def test_moments_match_their_definition(n, orders, weighted):
    data, weights = sample(n, len(orders))
    moments = Empirical(data, weights if weighted else None).moments(orders).coefficients
    picks = np.random.default_rng(1).integers(0, moments.shape, (20, len(orders)))
    picks[0] = 0
    waves = np.exp(1j * (picks - orders) @ data.T)
    expected = np.average(waves, axis=1, weights=weights if weighted else None)
    np.testing.assert_allclose(moments[tuple(picks.T)], expected, rtol=0, atol=3e-13)


def test_moments_of_tied_data_are_as_exact():
    data = np.full(50_000, 1.2345)
    moments = Empirical(data).moments([300]).coefficients
    assert np.abs(moments - np.exp(1j * np.arange(-300, 301) * 1.2345)).max() < 1e-12


def test_moments_are_kept_and_extended(monkeypatch):
    passes = []
    compute = transforms.moments
    monkeypatch.setattr(transforms, "moments", lambda *a: passes.append(1) or compute(*a))
    empirical = Empirical(sample(2000, 1)[0])
    first = empirical.moments([40]).coefficients
    empirical.moments([10])
    assert len(passes) == 1
    for order in range(41, 640):
        last = empirical.moments([order])
    assert len(passes) <= 5
    np.testing.assert_allclose(last.resized([40]).coefficients, first, atol=1e-13)


@pytest.mark.parametrize("path", ["series", "direct"])
@pytest.mark.parametrize(
    "kappas",
    [
        [0],
        [1e-3],
        [1],
        [7],
        [50],
        [1e3],
        [1e4],
        [1e6],
        [0, 9],
        [50, 400],
        [1e4, 30],
        [3, 9, 20],
    ],
    ids=str,
)
def test_sums_match_a_naive_sum(path, kappas):
    data, weights = sample(700, len(kappas))
    x = np.vstack([data[:150] + 1e-4, sample(150, len(kappas), 2, 0.0)[0]])
    expected = np.exp(naive_logs(data, kappas, x)) @ weights
    found = Empirical(data, weights).convolve(VON_MISES.windows(kappas), x, path)
    tolerance = 1e-11 if max(kappas) <= 1e4 else 1e-9
    assert np.abs(found - expected).max() <= tolerance * expected.max()


def test_a_long_series_on_the_torus_matches_a_naive_sum():
    data, weights = sample(3000, 2)
    expected = np.exp(naive_logs(data, [1e4, 1e4], data[:400])) @ weights
    windows = VON_MISES.windows([1e4, 1e4])
    found = Empirical(data, weights).convolve(windows, data[:400], "series")
    assert np.abs(found - expected).max() <= 1e-11 * expected.max()


@pytest.mark.parametrize(
    "kappas", [[2], [300], [1e5], [40, 5], [3e3, 3e3], [5] * 4], ids=str
)
def test_logs_are_right_in_the_tails_and_when_a_point_is_left_out(kappas):
    data, weights = sample(600, len(kappas), concentration=30.0)
    data[0] = 0.1  # a far outlier
    weights[5] = 0.0
    empirical, windows = Empirical(data, weights), VON_MISES.windows(kappas)

    x = sample(300, len(kappas), 2, 0.0)[0]
    expected = logsumexp(naive_logs(data, kappas, x), b=weights, axis=1)
    np.testing.assert_allclose(empirical.log_convolve(windows, x), expected, 1e-10, 1e-7)

    pairs = naive_logs(data, kappas, data)
    np.fill_diagonal(pairs, -np.inf)
    expected = logsumexp(pairs, b=weights, axis=1)
    np.testing.assert_allclose(empirical.log_leave_one_out(windows), expected, 1e-10, 1e-7)


@pytest.mark.parametrize(
    ("kappas", "shape"),
    [
        ([80], [7]),
        ([80], [512]),
        ([20, 3], [9, 64]),
        ([1e6, 1e5], [8, 5]),
        ([2, 3, 4], [4, 5, 6]),
    ],
)
def test_grids_agree_with_points(kappas, shape):
    data = sample(300, len(kappas))[0]
    data[:3] = 0.001
    empirical, windows, axes = Empirical(data), VON_MISES.windows(kappas), grid_axes(shape)
    expected = np.exp(naive_logs(data, kappas, grid_points(axes))).mean(1).reshape(shape)
    found = [empirical.convolve_on_axes(windows, axes)]
    if max(kappas) < 1e3:
        series = empirical.series(windows)
        found += [series.on_grid(shape), series.on_axes(axes)]
    for values in found:
        np.testing.assert_allclose(values, expected, rtol=0, atol=1e-11 * expected.max())


@pytest.mark.parametrize("path", ["series", "direct"])
def test_windows_times_sines_and_times_each_other(path):
    data, y = sample(200, 1)
    x = np.linspace(0, 6, 40)[:, None]
    kernel, sine = np.exp(naive_logs(data, [9.0], x)), np.sin(x - data.T)
    window = VON_MISES.window(9.0)
    for made, terms in [
        (window.times_sine(), kernel * sine),
        (window.times_sine(4), kernel * sine**4),
        (window.times(window.times_sine()), kernel**2 * sine),
        (VON_MISES.window(9.0, derivative=1), -9 * sine * kernel),
    ]:
        found = Empirical(data, y - 0.004).convolve([made], x, path)
        np.testing.assert_allclose(found, terms @ (y - 0.004), atol=1e-13)


def test_a_series_from_a_grid_differentiates_and_integrates():
    x, y = np.meshgrid(*grid_axes([16, 9]), indexing="ij")
    series = Series.from_grid(np.sin(2 * x - y))
    slope = series.derivative([1, 2]).on_grid([16, 9])
    np.testing.assert_allclose(slope, -2 * np.cos(2 * x - y), atol=1e-12)
    assert series.roughness() == pytest.approx(2 * np.pi**2)


def test_the_path_follows_the_cost():
    large = Empirical(sample(20_000, 1)[0])
    assert large.path(VON_MISES.windows([50]), 512) == "series"
    assert large.path(VON_MISES.windows([1e8]), 3) == "direct"
    assert Empirical(sample(500, 5)[0]).path(VON_MISES.windows([9] * 5), 500) == "direct"


def test_the_torus_is_as_exact_without_finufft():
    script = """
import sys
sys.modules["finufft"] = None  # so importing it fails
import numpy as np, circkit as ck
for d in (2, 3):
    theta = np.random.default_rng(d).vonmises(0, 2, (20_000, d))
    fast = ck.kde(theta, 40 / d**2).pdf(theta[:3000])[:20]
    print(abs(fast / ck.textbook.kde(theta[:20], theta, 40 / d**2) - 1).max())
print(ck.kde(theta[:2000, :2]).kappa.min())
"""
    *errors, kappa = map(
        float, subprocess.check_output([sys.executable, "-c", script]).split()
    )
    assert max(errors) < 1e-9 and 2 < kappa < 50
