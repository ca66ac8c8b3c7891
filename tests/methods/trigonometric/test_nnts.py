"""The trigonometric sum estimate: a true maximum, and criteria that mean what they say."""

import numpy as np
import pytest
from scipy.linalg import toeplitz

import circkit as ck
from circkit.distributions import benchmark, paper_model

SAMPLE = benchmark("M13").sample(100, rng=1)


def shortfall(fit, data):
    """A limit on how far the mean log-likelihood is below that of any sum of this order.

    By Jensen's inequality a rival g gains at most log mean(g/f), and over all g that
    mean is at most the largest eigenvalue of this matrix.
    """
    waves = np.exp(1j * np.outer(np.arange(fit.order + 1), data))
    column = waves @ (1 / (2 * np.pi * fit.pdf(data))) / len(data)
    return np.log(np.linalg.eigvalsh(toeplitz(column)).max())


@pytest.mark.parametrize("order", [0, 1, 4, 12, 40])
@pytest.mark.parametrize(
    "data",
    [
        SAMPLE,
        ck.VonMises(1, 50).sample(200, rng=1),
        np.array([0.0, 0.01, 0.02, np.pi]),
        np.array([-1.0, 1.0, np.pi - 1, np.pi + 1]),
        np.array([2.0]),
    ],
    ids=["three modes", "narrow", "outlier", "symmetric", "one"],
)
def test_no_sum_of_that_order_is_more_likely(data, order):
    fit = ck.nnts(data, order)
    assert shortfall(fit, data) < 1e-6
    x = np.arange(256) * np.pi / 128
    assert fit.pdf(x).mean() * 2 * np.pi == pytest.approx(1)


def test_one_angle_gives_the_fejer_kernel():
    x = np.linspace(0, 6, 20)
    wanted = (np.sin(3 * (x - 2)) / np.sin((x - 2) / 2)) ** 2 / (12 * np.pi)
    np.testing.assert_allclose(ck.nnts([2.0], 5).pdf(x), wanted, atol=1e-7)


def test_a_large_sample_loses_nothing_that_matters_to_its_cells():
    truth = paper_model("2014-table1-5")
    data = truth.sample(30_000, rng=1)
    fit = ck.nnts(data, "bic")
    assert shortfall(fit, data) < 1e-5
    assert ck.ise(fit, truth) < 3e-4


@pytest.mark.parametrize("order", [1, 3, 6])
def test_lscv_is_close_to_that_from_refitting(order):
    fit = ck.nnts(SAMPLE, orders=[order])
    left_out = [ck.nnts(np.delete(SAMPLE, i), order).pdf(x) for i, x in enumerate(SAMPLE)]
    optimism = np.mean(fit.pdf(SAMPLE) - left_out)
    exact = fit.roughness() - 2 * np.mean(left_out)
    assert fit.selection.scores[0] == pytest.approx(exact, abs=0.1 * 2 * optimism)


@pytest.mark.parametrize(("name", "price"), [("aic", 2), ("bic", np.log(100))])
def test_information_criteria(name, price):
    fit = ck.nnts(SAMPLE, name)
    wanted = 2 * fit.order * price - 2 * fit.logpdf(SAMPLE).sum()
    assert fit.selection.scores.min() == pytest.approx(wanted)
    assert fit.order == ck.nnts(SAMPLE, name, orders=range(13)).order


def test_five_modes_are_found_though_lower_orders_show_nothing():
    assert len(ck.nnts(benchmark("M16").sample(300, rng=1)).modes(min_height=0.3)) == 5


def test_weights_act_like_repeated_rows():
    counts = np.arange(100) % 3
    weighted, repeated = (
        ck.nnts(SAMPLE, 4, weights=counts),
        ck.nnts(SAMPLE.repeat(counts), 4),
    )
    np.testing.assert_allclose(weighted.pdf(SAMPLE), repeated.pdf(SAMPLE), atol=1e-7)


def test_the_order_stays_below_the_roundings_frequency():
    compass = np.round(benchmark("M2").sample(2000, rng=1) * 4 / np.pi) * 45
    with pytest.warns(ck.CircularWarning, match="rounded to 45 degrees"):
        assert ck.nnts(compass, unit="compass").order <= 3
    assert ck.nnts(compass, orders=[2, 8], unit="compass", quiet=True).order == 8
