"""The kernel estimate at a given κ, as a user meets it."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import circkit as ck

PER_RADIAN = 180 / np.pi
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=25)


def test_the_seam():
    values = ck.kde([350, 10], 10, unit="degrees").pdf([0, 360, 180]) * PER_RADIAN
    np.testing.assert_allclose(values, [1.0695397, 1.0695397, 2.987208e-9], rtol=2e-7)


def test_a_density_is_per_its_unit():
    assert ck.kde([80, 100], 8, unit="degrees").pdf(90) == pytest.approx(0.017150186)
    assert ck.kde([16 / 3, 20 / 3], 8, unit="hours").pdf(6) == pytest.approx(0.25725279)


@pytest.mark.parametrize("points", [1, 7, 512, 100_000])
def test_a_narrow_kernel_on_any_grid(points):
    fit = ck.kde([0], 5000)
    assert fit.pdf(np.linspace(0, 6, points))[0] == pytest.approx(28.208774)
    assert fit.logpdf(np.linspace(np.pi, 6, points))[0] == pytest.approx(
        -9996.6604, abs=1e-4
    )


def test_no_smoothing_is_flat():
    values = ck.kde([33, 250], 0, unit="degrees").pdf(np.arange(360)) * PER_RADIAN
    np.testing.assert_allclose(values, 0.15915494, rtol=1e-7)


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_weights_act_as_repeats(scale):
    weighted = ck.kde([0, 90], 4, weights=[3 * scale, scale], unit="degrees").pdf(0)
    assert weighted * PER_RADIAN == pytest.approx(0.58016352)
    assert weighted == pytest.approx(ck.kde([0, 0, 0, 90], 4, unit="degrees").pdf(0))


def test_an_axial_density_repeats_after_half_a_turn():
    fit = ck.kde(ck.Angles([5, 175], "degrees", axial=True), 6)
    t = np.arange(180)
    np.testing.assert_allclose(fit.pdf(t), fit.pdf(t + 180))
    assert fit.pdf(t).sum() == pytest.approx(1)


def test_a_point_on_the_torus():
    fit = ck.kde([[-60, 140]], 20, unit="degrees")
    assert fit.pdf([-60, 140]) * PER_RADIAN**2 == pytest.approx(3.14252, abs=1e-5)
    assert fit.pdf(np.zeros((4, 5, 2))).shape == (4, 5)
    np.testing.assert_allclose(fit.mean(), [-60, 140])


@pytest.mark.parametrize("kappa", [0.5, 50, 1e4, 1e8])
def test_a_large_sample_is_never_negative_and_has_its_tails(kappa):
    data = np.random.default_rng(0).vonmises(0, 200, 5000)
    x = np.linspace(-np.pi, np.pi, 301)
    fit = ck.kde(data, kappa)
    logs = stats.vonmises.logpdf(x[:, None], kappa, data)
    expected = logs.max(1) + np.log(np.exp(logs - logs.max(1, keepdims=True)).mean(1))
    assert fit.pdf(x).min() >= 0
    np.testing.assert_allclose(fit.logpdf(x), expected, rtol=1e-9, atol=1e-7)


@seeded
@given(st.integers(0, 999), st.integers(1, 3), st.floats(0, 30), st.floats(0, 360))
def test_rotation_and_unit_change_nothing(seed, d, kappa, shift):
    rng = np.random.default_rng(seed)
    data, x = rng.uniform(0, 360, (2, 40, d))
    plain = ck.kde(np.radians(data), kappa).pdf(np.radians(x))
    turned = ck.kde((data + shift) % 360 / 15, kappa, unit="hours").pdf((x + shift) / 15)
    np.testing.assert_allclose(turned, plain * (np.pi / 12) ** d, atol=1e-11 * plain.max())


@seeded
@given(st.integers(0, 999), st.floats(0, 60), st.floats(0, 60))
def test_the_estimate_integrates_to_one(seed, first, second):
    rng = np.random.default_rng(seed)
    data, weights = rng.uniform(0, [7, 24], (30, 2)), rng.random(30)
    fit = ck.kde(data, [first, second], weights=weights, unit=["week", "hours"])
    grid = np.stack(np.meshgrid(np.arange(0, 7, 1 / 16), np.arange(0, 24, 1 / 4)), axis=-1)
    assert fit.pdf(grid).sum() / 64 == pytest.approx(1)


@pytest.mark.parametrize(("data", "start"), [([10, 50, 300], 0), ([10, 50, -60], -180)])
def test_cdf_moment_and_derivative_agree_with_the_pdf(data, start):
    fit = ck.kde(data, 5, unit="degrees")
    assert fit.cdf(70) == pytest.approx(integrate.quad(fit.pdf, start, 70)[0])
    assert fit.cdf(370) - fit.cdf(350) == pytest.approx(integrate.quad(fit.pdf, -10, 10)[0])
    assert fit.cdf([start, start + 360]).tolist() == [0, 1]
    t = np.arange(360)
    assert fit.moment(-2) == pytest.approx(fit.pdf(t) @ np.exp(-2j * np.radians(t)))
    assert fit.derivative(33) == pytest.approx((fit.pdf(33.001) - fit.pdf(32.999)) / 0.002)


def test_samples_follow_the_estimate():
    fit = ck.kde([1, 2, 14], 30, weights=[1, 1, 3], unit="hours")
    assert stats.kstest(fit.sample(5000, rng=0), fit.cdf).pvalue > 0.001


def test_an_estimate_is_immutable_and_pickles():
    fit = ck.kde([1, 2, 3], 4)
    assert fit.pdf(1.5) == pickle.loads(pickle.dumps(fit)).pdf(1.5)
    with pytest.raises(AttributeError, match="cannot be changed"):
        fit.kappa = 9


@pytest.mark.parametrize(
    ("kappa", "message"),
    [
        (-1, "cannot be negative"),
        (2e8, "limit of 1e"),
        (np.nan, "missing"),
        (np.inf, "infinite"),
        ([1, 2], "one for each axis"),
        ("best", "'lcv'"),
    ],
)
def test_a_bad_kappa_is_named(kappa, message):
    with pytest.raises(ValueError, match=message):
        ck.kde([1, 2, 3], kappa)


def test_bad_evaluation_points_are_named():
    with pytest.raises(ValueError, match="missing"):
        ck.kde([1, 2], 3).pdf([np.nan])
    with pytest.raises(ValueError, match="2 coordinates"):
        ck.kde([[1, 2]], 3).pdf([1, 2, 3])


@pytest.mark.parametrize("method", ["pdf", "logpdf", "cdf", "derivative"])
def test_points_in_another_unit_are_refused(method):
    evaluate = getattr(ck.kde([1.0], 3), method)
    assert evaluate(ck.Angles([1.5])) == evaluate([1.5])
    with pytest.raises(ValueError, match=r"in degrees\. Convert them to radians"):
        evaluate(ck.Angles([90], "degrees"))


def test_intervals_allow_for_the_groups_that_the_fit_was_given():
    days = np.arange(40).repeat(10)
    angles = ck.VonMises(0, 1).sample(40, rng=1)[days]
    told, untold = ck.kde(angles, 8, groups=days), ck.kde(angles, 8, groups=False)
    assert told.interval(0) == untold.interval(0, groups=days)
    assert np.ptp(told.interval(0)) > 2 * np.ptp(untold.interval(0))
    assert told.band(0, rng=1) == untold.band(0, groups=days, rng=1)


@pytest.mark.parametrize("first_weight", [1, 0])
def test_intervals_count_a_detected_burst_as_one_observation(first_weight):
    rng, visits = np.random.default_rng(1), np.arange(25).repeat(15)
    centres = np.linspace(1, 2.4, 25) ** 2
    photos = centres[visits] + rng.normal(0, 1e-5, len(visits))
    weights = np.r_[first_weight, np.ones(len(visits) - 1)]
    with pytest.warns(ck.CircularWarning, match="narrow bursts"):
        fit = ck.kde(photos, weights=weights)
    one_each = ck.kde(centres, fit.kappa)  # not quite the same: close bursts are merged
    untold = ck.kde(photos, fit.kappa, weights=weights, groups=False)
    for x in (2, 0.1):  # among the data, and in the gap
        assert fit.interval(x) == pytest.approx(one_each.interval(x), rel=0.15, abs=1e-4)
    assert np.ptp(fit.interval(2)) > 2 * np.ptp(untold.interval(2))
