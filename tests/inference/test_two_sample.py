"""Two-sample tests: their statistics, their level and their power."""

import itertools
import pickle

import numpy as np
import pytest
from scipy.special import i0e

import circkit as ck
from circkit.distributions import BivariateVonMises, benchmark
from circkit.fourier import Empirical, resampled

METHODS = ["distance", "energy"]


def naive(x, y, method, kappa):
    def mean(a, b):
        u = a[:, None] - b
        if method == "energy":
            return -np.sqrt((4 * np.sin(u / 2) ** 2).sum(axis=-1)).mean()
        c = np.abs(np.cos(u / 2))  # K * K has a closed form
        convolved = i0e(2 * kappa * c) * np.exp(2 * kappa * (c - 1)) / i0e(kappa) ** 2
        return (convolved / (2 * np.pi)).prod(axis=-1).mean()

    total = mean(x, x) + mean(y, y) - 2 * mean(x, y)
    return total * (len(x) * len(y) / (len(x) + len(y)) if method == "energy" else 1)


def rejections(draw, method, count=100, **options):
    rng = np.random.default_rng(1)
    options = {"resamples": 99, "rng": rng, "quiet": True} | options
    results = [ck.two_sample_test(*draw(rng), method, **options) for _ in range(count)]
    return np.mean([result.pvalue <= 0.05 for result in results])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("d", "n", "kappa"), [(1, 30, 5), (1, 600, 900), (2, 600, 8), (5, 40, 9)]
)
def test_the_statistic_matches_a_naive_sum(method, d, n, kappa):
    rng = np.random.default_rng(0)
    x, y = rng.vonmises(0, 1, (n, d)), rng.vonmises(0.5, 2, (50, d))
    options = {"kappa": kappa} if method == "distance" else {}
    result = ck.two_sample_test(x, y, method, resamples=3, **options)
    assert result.statistic == pytest.approx(naive(x, y, method, kappa), rel=1e-7)


@pytest.mark.parametrize("method", METHODS)
def test_the_p_value_matches_a_count_of_all_permutations(method):
    pooled = np.array([[0.1], [0.5], [0.9], [6.0], [0.7], [1.6], [2.0], [3.0], [1.2]])
    every = [
        naive(pooled[list(rows)], np.delete(pooled, rows, axis=0), method, 3)
        for rows in itertools.combinations(range(9), 4)
    ]
    options = {"kappa": 3} if method == "distance" else {}
    result = ck.two_sample_test(
        pooled[:4], pooled[4:], method, resamples=20_000, rng=1, **options
    )
    assert result.pvalue == pytest.approx(np.mean(np.array(every) >= every[0]), abs=0.006)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", ["circle", "torus", "rounded", "weighted"])
def test_the_level_is_held(method, case):
    truth = BivariateVonMises((0, 0), 2, 1) if case == "torus" else ck.VonMises(0, 1)

    def draw(rng):
        x, y = truth.sample(40, rng), truth.sample(90, rng)
        if case == "rounded":
            return [ck.Angles(np.round(np.degrees(z), -1), "degrees") for z in (x, y)]
        if case == "weighted":  # another design, weighted to the same density
            u = rng.uniform(0, 2 * np.pi, 100)
            return ck.Angles(u, weights=truth.pdf(u)), y
        return x, y

    kappa = "lscv" if case == "circle" else 4
    options = {"kappa": kappa} if method == "distance" else {}
    # Of 200 tests at 5%, from 2 to 20 reject, but for a chance of 0.002.
    assert 0.01 <= rejections(draw, method, 200, **options) <= 0.1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("f", "g", "n"),
    [
        (ck.VonMises(0, 2), ck.VonMises(0.8, 2), 60),
        (benchmark("M7"), ck.Uniform(), 150),  # both have a first moment of 0
        (ck.VonMises(0, 0.6), ck.VonMises(np.pi, 0.6), 60),  # together they are nearly flat
        (
            BivariateVonMises((0, 0), 2, 2),
            BivariateVonMises((0, 0), 2, -2),
            80,
        ),  # same margins
    ],
)
def test_there_is_power(method, f, g, n):
    assert rejections(lambda rng: (f.sample(n, rng), g.sample(n, rng)), method, 10) >= 0.8


def test_the_distance_finds_narrow_differences_that_the_energy_misses():
    def draw(rng):
        return ck.Uniform().sample(60, rng), benchmark("M11").sample(60, rng)

    assert rejections(draw, "distance", 30) > rejections(draw, "energy", 30) + 0.2


@pytest.mark.parametrize("method", METHODS)
def test_groups_restore_the_level_of_dependent_rows(method):
    days = np.repeat(np.arange(15), 6)

    def draw(rng):
        return [
            (rng.vonmises(0, 1, 15)[days] + rng.normal(0, 0.1, 90)) % 6.283 for _ in "ab"
        ]

    options = {"kappa": 4} if method == "distance" else {}
    assert rejections(draw, method, 40, groups=False, **options) > 0.5
    assert rejections(draw, method, 100, groups=(days, days), **options) <= 0.11


@pytest.mark.parametrize("method", METHODS)
def test_units_rotation_and_seed(method):
    x, y = ck.VonMises(0, 1).sample(50, 1), ck.VonMises(0.4, 1).sample(60, 2)
    result = ck.two_sample_test(x, ck.kde(y, 3), method, rng=5)
    turned = [(np.degrees(z) + 123) % 360 for z in (x, y)]
    again = ck.two_sample_test(*turned, method, unit="compass", rng=5)
    assert np.allclose(again.null, result.null, rtol=1e-3)
    assert again.pvalue == pytest.approx(result.pvalue, abs=0.002)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert ck.two_sample_test(x, x, method, rng=5).pvalue == 1
    assert ck.two_sample_test([1.0] * 7, [1.0] * 9, "energy", rng=5).pvalue == 1


@pytest.mark.parametrize(
    ("n", "orders", "shape"),
    [(50, [6], [8]), (5000, [300], [700]), (40, [3, 4, 2], [5, 9, 4])],
)
def test_a_batch_of_weights_matches_one_at_a_time(n, orders, shape):
    rng = np.random.default_rng(0)
    points, weights = rng.uniform(0, 6, (n, len(orders))), rng.normal(size=(3, n))
    found = resampled.on_grid(resampled.moments(points, weights, orders), shape)
    expected = [Empirical(points, row).moments(orders).on_grid(shape) for row in weights]
    assert np.allclose(found, expected)


@pytest.mark.parametrize(
    ("second", "options", "message"),
    [
        ([1.0], {}, "One row"),
        ([[1, 2], [2, 3]], {}, "same dimension"),
        (ck.Angles([1, 2], "hours"), {}, "same unit"),
        ([1, 2], {"method": "watson"}, "'distance', 'energy'"),
        ([1, 2], {"method": "energy", "kappa": 3}, "does not smooth"),
        ([1, 2], {"kappa": 0}, "flat"),
        ([1, 2], {"groups": [1, 2, 3]}, "as a pair"),
        ([1, 2], {"resamples": 0}, "at least 1"),
    ],
)
def test_bad_input_is_named(second, options, message):
    with pytest.raises(ValueError, match=message):
        ck.two_sample_test([0.1, 0.5, 2.0], second, **options)
