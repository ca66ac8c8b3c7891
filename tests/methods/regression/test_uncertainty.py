"""Intervals cover, and the test of no effect holds its level and has power."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import circkit as ck

# Among many samples, a few choose a bound or have a gap.
pytestmark = pytest.mark.filterwarnings("ignore::circkit.angles.CircularWarning")


def truth(x):
    return np.sin(x).mean(axis=1) + np.cos(x).prod(axis=1) + 0.3 * np.cos(2 * x[:, 0])


def sigma(x):
    return 0.6 + 0.4 * np.cos(x[:, 0] - 1)


@pytest.mark.parametrize(("d", "samples"), [(1, 50), (2, 20)])
def test_default_interval_covers(d, samples):
    rng, covered = np.random.default_rng(d), []
    for _ in range(samples):
        x, points = rng.vonmises(0, 1, (2, 300, d))  # so coverage is weighted by density
        fit = ck.local_regression(x, truth(x) + sigma(x) * rng.normal(size=300))
        low, high = fit.interval(points if d > 1 else points[:, 0])
        inside = (low <= truth(points)) & (truth(points) <= high)
        noisy = sigma(points) > 0.8
        covered.append([inside.mean(), inside[noisy].mean(), inside[~noisy].mean()])
    overall, *parts = np.mean(covered, axis=0)
    assert 0.92 <= overall <= 0.98
    assert min(parts) > 0.91


def test_intervals_for_slopes_and_directions_cover():
    rng, slopes, directions = np.random.default_rng(3), [], []
    for _ in range(40):
        x, points = rng.vonmises(0, 0.5, (2, 300))
        low, high = ck.local_regression(
            x, np.sin(2 * x) + rng.normal(0, 0.5, 300), 25
        ).interval(points, derivative=1)
        slopes.append((low <= 2 * np.cos(2 * points)) & (2 * np.cos(2 * points) <= high))
        y = ck.Angles(ck.angles.wrap(x + np.sin(2 * x) + rng.vonmises(0, 5, 300)))
        low, high = ck.local_regression(x, y, 30).interval(points)
        directions.append((points + np.sin(2 * points) - low) % (2 * np.pi) <= high - low)
    assert 0.92 <= np.mean(slopes) <= 0.98
    assert 0.92 <= np.mean(directions) <= 0.98


def test_intervals_allow_for_groups():
    rng, covered = np.random.default_rng(4), []
    days, points = np.repeat(np.arange(100), 6), np.linspace(0, 6, 30)
    for _ in range(30):
        x = ck.angles.wrap(rng.uniform(0, 2 * np.pi, 100)[days] + rng.normal(0, 0.1, 600))
        y = np.sin(x) + rng.normal(0, 0.5, 100)[days] + rng.normal(0, 0.2, 600)
        ends = [
            ck.local_regression(x, y, 5, groups=g).interval(points) for g in (days, False)
        ]
        covered.append(
            [(low <= np.sin(points)) & (np.sin(points) <= high) for low, high in ends]
        )
    with_groups, without = np.mean(covered, axis=(0, 2))
    assert 0.92 <= with_groups <= 0.99
    assert without < 0.75


@pytest.mark.parametrize("n", [60, 400])
def test_standard_error_is_the_sandwich(n):
    rng = np.random.default_rng(5)
    x, y, points = rng.uniform(0, 6.28, n), rng.normal(size=n), np.linspace(0, 6, 100)
    fit = ck.local_regression(x, 7 * y, 4)
    own = fit.equivalent_kernel(x).diagonal()
    expected = fit.equivalent_kernel(points, 1) ** 2 @ (fit.residuals / (1 - own)) ** 2
    found = fit.estimate_radians(points[:, None], 1).standard_error
    assert_allclose(found, np.sqrt(expected), rtol=1e-8)


@pytest.mark.parametrize(("n", "size"), [(300, 5), (3000, 700), (4400, 2)])
def test_standard_error_with_groups_is_the_cluster_sandwich(n, size):
    rng = np.random.default_rng(5)
    x, y, points = rng.uniform(0, 6.28, n), rng.normal(size=n), np.linspace(0, 6, 100)
    days = rng.permutation(n) // size
    fit = ck.local_regression(x, y, 4, groups=days)
    terms = fit.equivalent_kernel(points) * fit.errors[0] * fit.pairs.spread
    expected = [np.linalg.norm(np.bincount(days, row)) for row in terms]
    assert_allclose(fit.estimate_radians(points[:, None]).standard_error, expected, 1e-8)


def rejections(draw, samples, seed):
    rng = np.random.default_rng(seed)
    tests = (ck.no_effect_test(**draw(rng), resamples=39, rng=rng) for _ in range(samples))
    return np.mean([test.pvalue <= 0.05 for test in tests])


def unequal_variance(rng):
    x = rng.vonmises(0, 1, 100)
    return {"x": x, "y": np.exp(-np.cos(x)) * rng.normal(size=100)}


def skewed(rng):
    return {"x": rng.vonmises(0, 1, 100), "y": rng.exponential(size=100)}


def directions_on_a_line(rng):
    return {
        "x": rng.normal(size=80),
        "y": ck.Angles(rng.vonmises(1, 2, 80)),
        "predictor": "linear",
    }


def grouped(rng):
    days = np.repeat(np.arange(30), 4)
    x = ck.angles.wrap(rng.uniform(0, 7, 30)[days] + rng.normal(0, 0.1, 120))
    return {
        "x": x,
        "y": rng.normal(size=30)[days] + rng.normal(0, 0.3, 120),
        "groups": days,
    }


def torus(rng):
    return {"x": rng.vonmises(0, 1, (50, 2)), "y": rng.normal(size=50)}


@pytest.mark.parametrize(
    "draw", [unequal_variance, skewed, directions_on_a_line, grouped, torus]
)
def test_no_effect_holds_its_level(draw):
    # 2.6 standard errors either side of 5%.
    assert 0.017 <= rejections(draw, 300, 6) <= 0.083


@pytest.mark.parametrize(
    ("waves", "height", "d"), [(1, 0.5, 1), (6, 0.7, 1), (1, 0.7, 2), (1, 1.5, 4)]
)
def test_no_effect_has_power(waves, height, d):
    def draw(rng):
        x = rng.uniform(0, 2 * np.pi, (200, d))
        return {
            "x": x,
            "y": height * np.sin(waves * x[:, :2].sum(axis=1)) + rng.normal(size=200),
        }

    assert rejections(draw, 25, 7) >= 0.8


def test_no_effect_ignores_units_and_sees_directions():
    rng = np.random.default_rng(8)
    x, y = rng.uniform(0, 2 * np.pi, 60), rng.normal(size=60)
    first = ck.no_effect_test(x, y, rng=1)
    second = ck.no_effect_test(
        (np.degrees(x) + 123) % 360, 5 - 1e-8 * y, unit="degrees", rng=1
    )
    assert (second.pvalue, second.statistic) == pytest.approx(
        (first.pvalue, first.statistic)
    )
    assert ck.no_effect_test(x, ck.Angles(ck.angles.wrap(x + y)), rng=1).pvalue == 0.001
    assert ck.no_effect_test(x, np.full(60, 0.3), rng=1).pvalue == 1
    with pytest.raises(TypeError, match="level"):
        ck.no_effect_test(x, y, "cv")


@pytest.mark.parametrize(("n", "d"), [(300, 1), (40, 3)])  # by series, and pair by pair
def test_no_effect_statistic_is_the_double_sum(n, d):
    rng = np.random.default_rng(9)
    x, y = rng.uniform(0, 2 * np.pi, (n, d)), rng.normal(size=n)
    signs = np.where(np.random.default_rng(1).random((50, n)) < 0.5, -1, 1)
    errors = np.vstack([y, signs * (y - y.mean())])
    errors -= errors.mean(axis=1, keepdims=True)
    kernel = np.i0(6 * np.cos((x[:, None] - x) / 2)).prod(axis=-1)  # K * K
    sums = np.einsum("bi,ik,bk->b", errors, kernel, errors)
    test = ck.no_effect_test(x, y, 3, resamples=50, rng=1)
    assert_allclose(
        [test.statistic, *test.null], (sums - sums.mean()) / sums.std(), atol=1e-8
    )
