"""Exact risk against quadrature, closed forms and simulation."""

import pickle

import numpy as np
import pytest
from every_kernel import every_kernel, rule
from numpy.testing import assert_allclose

import circkit as ck
from circkit.distributions import BivariateVonMises, FromFunction, benchmark

U, WEIGHTS = rule()
TWO_PEAKS = ck.Mixture([ck.VonMises(0.3, 6), ck.WrappedCauchy(2.5, 0.6)], [2, 1])
RIDGE = BivariateVonMises((1, 2), (3, 2), dependence=2.5)
HALF_CIRCLE = FromFunction(lambda t: 1.0 * (t < np.pi))


@every_kernel
def test_pointwise_and_integrated_risk_match_quadrature(kernel):
    x = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    densities = WEIGHTS * TWO_PEAKS.pdf(x[::8, np.newaxis] - U)
    for r in range(int(min(kernel.smoothness, 1)) + 1):
        values = kernel.values(U, 6, r)
        mean = densities @ values
        risk = ck.mse(TWO_PEAKS, x, 30, 6, kernel=kernel, derivative=r)
        assert_allclose(risk.mean[::8], mean, atol=1e-7)
        assert_allclose(risk.variance[::8], (densities @ values**2 - mean**2) / 30, 1e-5)
        integrated = ck.mise(TWO_PEAKS, 30, 6, kernel=kernel, derivative=r)
        assert integrated.bias2 == pytest.approx(2 * np.pi * risk.bias2.mean(), rel=1e-5)
        assert integrated.total == pytest.approx(2 * np.pi * risk.total.mean(), rel=1e-5)


@pytest.mark.parametrize(
    ("truth", "kernel", "kappa", "derivative"),
    [
        (TWO_PEAKS, "twiced", 5, 0),
        (RIDGE, "vonmises", (9, 4), 0),
        (TWO_PEAKS, "vonmises", 5, 1),
        (RIDGE, "twiced", (2, 3), (1, 1)),
        (HALF_CIRCLE, "vonmises", 9, 0),
    ],
    ids=["negative kernel", "correlated torus", "derivative", "all three", "jumps"],
)
def test_mise_is_the_average_ise(truth, kernel, kappa, derivative):
    count = 300
    drawn = np.split(truth.sample(40 * count, rng=5), count)
    fits = [ck.kde(data, kappa, kernel=kernel) for data in drawn]
    errors = [ck.ise(fit, truth, derivative=derivative) for fit in fits]
    exact = ck.mise(truth, 40, kappa, kernel=kernel, derivative=derivative).total
    margin = 3.5 * np.std(errors) / np.sqrt(count)
    assert abs(np.mean(errors) - exact) < margin < 2 * exact / np.sqrt(count / 1.5)


def test_ise_matches_quadrature_on_the_torus():
    axis = np.linspace(0, 2 * np.pi, 128, endpoint=False)
    x = np.stack(np.meshgrid(axis, axis), axis=-1)
    for n in 3, 200:  # by pairs, and by series
        fit = ck.kde(RIDGE.sample(n, rng=1), [90, 40], kernel="twiced")
        expected = np.mean((fit.pdf(x) - RIDGE.pdf(x)) ** 2) * 4 * np.pi**2
        assert ck.ise(fit, RIDGE) == pytest.approx(expected) == ck.ise(RIDGE, fit)
        up, down = (RIDGE.pdf(x + np.array([0, h])) for h in (1e-5, -1e-5))
        slopes = fit.derivative(x, (0, 1)) - (up - down) / 2e-5
        expected = np.mean(slopes**2) * 4 * np.pi**2
        assert ck.ise(fit, RIDGE, derivative=(0, 1)) == pytest.approx(expected)


def test_ise_of_a_large_sample_with_a_compact_kernel():
    fit = ck.kde(TWO_PEAKS.sample(3001, rng=1), 9, kernel="uniform")
    # The estimate is constant between its jumps, so there Gauss's rule is all but exact.
    ends = np.sort(
        np.add.outer(fit.data.radians, [-np.pi / 10, np.pi / 10]) % (2 * np.pi), None
    )
    widths = np.diff(ends, append=ends[0] + 2 * np.pi)
    x = ends + widths * np.array([[0.5 - 12**-0.5], [0.5 + 12**-0.5]])
    expected = np.mean((fit.pdf(x) - TWO_PEAKS.pdf(x)) ** 2 @ widths)
    assert ck.ise(fit, TWO_PEAKS) == pytest.approx(expected, rel=2e-5)


def test_ise_of_any_two_densities():
    first, second = ck.WrappedCauchy(0, 0.9), ck.WrappedCauchy(0, 0.5)
    a, b, c = 0.81, 0.45, 0.25  # the ratios of three geometric series
    expected = (a / (1 - a) - 2 * b / (1 - b) + c / (1 - c)) / np.pi
    assert ck.ise(first, second) == pytest.approx(expected)
    slopes = [q * (1 + q) / (1 - q) ** 3 / np.pi for q in (a, b, c)]
    assert ck.ise(first, second, derivative=1) == pytest.approx(np.dot(slopes, [1, -2, 1]))
    assert ck.ise(HALF_CIRCLE, ck.Uniform()) == pytest.approx(1 / (2 * np.pi), rel=1e-4)


def test_ise_curve_is_a_loop_over_ise():
    data, kappas = RIDGE.sample(60, rng=1), np.array([[0, 0], [1, 5], [30, 2]])
    for kernel in "vonmises", "quartic":
        each = [ck.ise(ck.kde(data, kappa, kernel=kernel), RIDGE) for kappa in kappas]
        assert_allclose(ck.ise_curve(data, RIDGE, kappas, kernel=kernel), each)


def test_slowly_decaying_coefficients():
    # Box against box: near each of two jumps of 1/π the bias is a ramp of half-width h.
    h = np.pi / 8
    risk = ck.mise(HALF_CIRCLE, 1, 7, kernel="uniform")
    assert risk.bias2 == pytest.approx(h / (3 * np.pi**2), rel=1e-3)
    assert risk.variance == pytest.approx(0.5 / h - 1 / np.pi + 2 * h / 3 / np.pi**2, 1e-4)
    rho, gamma = 0.999, np.exp(-1e-3)
    ratios = np.array([1, gamma, gamma**2]) * rho**2
    risk = ck.mise(ck.WrappedCauchy(0, rho), 1, 1e6, kernel="wrapped_cauchy")
    assert risk.bias2 == pytest.approx(ratios / (1 - ratios) @ [1, -2, 1] / np.pi)


def test_a_tiny_bias_keeps_its_digits():
    truth = ck.Product(ck.VonMises(0, 1), ck.VonMises(0, 2))
    exact, leading = (risk(truth, 10, 1e8).bias2 for risk in (ck.mise, ck.amise))
    assert exact / leading == pytest.approx(1, abs=1e-5)


def test_products_and_their_mixtures_agree_with_the_whole_series():
    axes = ck.VonMises(0, 1), ck.VonMises(1, 2), ck.WrappedNormal(2, 1)
    truth = ck.Mixture([ck.Product(*axes), ck.Product(*axes[::-1])], [1, 2])
    whole, kappa = FromFunction(truth.pdf, 3), [2, 5, 9]
    fit = ck.kde(truth.sample(9, rng=1), kappa)
    for measure in (
        lambda f: ck.mise(f, 50, kappa, derivative=(1, 0, 2)).bias2,
        lambda f: ck.mise(f, 50, kappa).variance,
        lambda f: ck.amise(f, 50, kappa).total,
        lambda f: ck.mse(f, [0, 1, 2], 50, kappa).total,
        lambda f: ck.ise(fit, f),
    ):
        assert measure(truth) == pytest.approx(measure(whole), rel=1e-8)


def test_ten_dimensions():
    margin = ck.VonMises(0, 1)
    truth, smoothed = ck.Product(*[margin] * 10), ck.mse(margin, U, 1, 2).mean
    own, cross = WEIGHTS @ smoothed**2, WEIGHTS @ (smoothed * margin.pdf(U))
    expected = own**10 - 2 * cross**10 + margin.roughness() ** 10
    assert ck.mise(truth, 100, 2).bias2 / expected == pytest.approx(1)


def test_an_estimate_can_be_the_truth():
    fit = ck.kde([0.0, 1.0], 5)
    same = ck.Mixture([ck.VonMises(0, 5), ck.VonMises(1, 5)])
    assert ck.mise(fit, 20, 9).total == pytest.approx(ck.mise(same, 20, 9).total)


def test_risk_is_in_the_truths_unit():
    radians, hours = ck.VonMises(np.pi / 2, 3), ck.VonMises(6, 3, unit="hours")
    scale, data = np.pi / 12, np.array([5.0, 6.5, 9.0])
    for r in 0, 1:
        for risk in ck.mise, ck.amise:
            ratio = risk(hours, 9, 4, derivative=r).total
            ratio /= risk(radians, 9, 4, derivative=r).total
            assert ratio == pytest.approx(scale ** (2 * r + 1))
        ratio = ck.mse(hours, 7, 9, 4, derivative=r).total
        ratio /= ck.mse(radians, 7 * scale, 9, 4, derivative=r).total
        assert ratio == pytest.approx(scale ** (2 * r + 2))
    fit, expected = ck.kde(data, 4, unit="hours"), ck.ise(ck.kde(data * scale, 4), radians)
    assert ck.ise(fit, radians) == pytest.approx(expected)
    assert ck.ise(fit, hours) == pytest.approx(expected * scale)
    assert ck.optimal_kappa(hours, 50) == pytest.approx(ck.optimal_kappa(radians, 50))


def test_shapes():
    assert isinstance(ck.mise(TWO_PEAKS, 10, 3).total, float)
    assert ck.mise(TWO_PEAKS, 10, []).total.shape == (0,)
    table = ck.mise(TWO_PEAKS, [[10], [20]], [1, 3, 5])
    assert table.bias2.shape == table.total.shape == (2, 3)
    assert table.total[1, 2] == pytest.approx(ck.mise(TWO_PEAKS, 20, 5).total)
    shared = ck.mise(RIDGE, 10, [1, 3, 5]).total
    assert_allclose(ck.mise(RIDGE, 10, [[1], [3]]).total, shared[:2])
    assert ck.mise(RIDGE, 10, [3, 3]).total == pytest.approx(shared[1])
    copy = pickle.loads(pickle.dumps(table))
    assert_allclose(copy.total, table.total)
    with pytest.raises(ValueError, match="read-only"):
        copy.variance[0] = 0


@pytest.mark.parametrize("kernel", ["vonmises", "wrapped_normal", "uniform", "dirichlet"])
def test_optimal_kappa_is_the_global_minimum(kernel):
    kappas = np.arange(300) if kernel == "dirichlet" else np.geomspace(0.01, 3000, 3000)
    for name, n in ("M16", 10), ("M16", 100), ("M18", 40), ("M20", 1000):
        truth = benchmark(name)
        best = ck.optimal_kappa(truth, n, kernel=kernel)
        least = ck.mise(truth, n, kappas, kernel=kernel).total.min()
        assert ck.mise(truth, n, best, kernel=kernel).total <= least * (1 + 1e-9)
    assert ck.optimal_kappa(ck.Uniform(), 100, kernel=kernel) == 0
    assert ck.efficiency(ck.Uniform(), 100, kernel, "fejer") == 1


def test_a_large_optimal_order_is_found_exactly():
    truth = ck.VonMises(0, 4)
    best = ck.optimal_kappa(truth, 1e8, kernel="fejer")
    totals = ck.mise(truth, 1e8, best + np.arange(-2, 3), kernel="fejer").total
    assert best > 500 and totals.argmin() == 2


@pytest.mark.parametrize("asymptotic", [False, True])
def test_a_kappa_per_axis(asymptotic):
    truth = ck.Product(ck.VonMises(0, 1), ck.VonMises(0, 20))
    risk = ck.amise if asymptotic else ck.mise
    best = ck.optimal_kappa(truth, 200, per_axis=True, asymptotic=asymptotic)
    nearby = best * (1 + 1e-3 * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]]))
    assert risk(truth, 200, nearby).total.argmin() == 0
    assert best[1] > 10 * best[0]


def test_an_optimum_beyond_the_limit_warns():
    with pytest.warns(ck.CircularWarning, match="above the limit"):
        assert ck.optimal_kappa(ck.VonMises(0, 1e7), 1e6, asymptotic=True) == 1e8


AXIAL = ck.kde(ck.Angles([5, 175], "degrees", axial=True), 4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ck.mise([0.1, 0.2], 10, 1), "distribution or an estimate"),
        (lambda: ck.ise(AXIAL, np.cos), "FromFunction"),
        (lambda: ck.mise(RIDGE, 0, 1), "at least 1"),
        (lambda: ck.mise(RIDGE, np.nan, 1), "missing"),
        (lambda: ck.mise(RIDGE, 10, -1), "cannot be negative"),
        (lambda: ck.mise(RIDGE, 10, "lcv"), "optimal_kappa"),
        (lambda: ck.mise(RIDGE, 10, np.ones((4, 3))), "dimension is 2"),
        (lambda: ck.mise(RIDGE, [10, 20], [1, 2, 3]), "one for each kappa"),
        (lambda: ck.mise(RIDGE, 10, 1, derivative=1), "one order per axis"),
        (lambda: ck.mise(TWO_PEAKS, 10, 1.5, kernel="fejer"), "whole number"),
        (
            lambda: ck.mise(TWO_PEAKS, 10, 1, kernel="uniform", derivative=1),
            "no derivative",
        ),
        (lambda: ck.mise(HALF_CIRCLE, 10, 1, derivative=1), "not square-integrable"),
        (lambda: ck.amise(HALF_CIRCLE, 10, 1), "jump or a corner"),
        (lambda: ck.amise(TWO_PEAKS, 10, 1, kernel="dirichlet"), "exact risk"),
        (lambda: ck.amise(RIDGE, 9, 1, kernel="fejer", form="moments"), "form='power'"),
        (lambda: ck.amse(TWO_PEAKS, 0, 10, 0), "infinite at kappa = 0"),
        (lambda: ck.mse(TWO_PEAKS, 0, 10, [1, 2]), "one kappa"),
        (lambda: ck.optimal_kappa(RIDGE, [10, 20]), "one number"),
        (lambda: ck.optimal_kappa(RIDGE, 10, form="power"), "asymptotic=True"),
        (lambda: ck.ise(TWO_PEAKS, RIDGE), "same dimension"),
        (lambda: ck.ise(AXIAL, TWO_PEAKS), "axial"),
    ],
)
def test_bad_input_names_its_remedy(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_plain_numbers_are_in_the_unit_of_the_truth():
    truth = ck.VonMises(6, 8, unit="hours")
    hours = truth.sample(100, rng=1)
    expected = ck.ise(ck.kde(hours, 5, unit="hours"), truth)
    assert ck.ise_curve(hours, truth, 5) == pytest.approx(expected)
    radians = hours * np.pi / 12
    assert ck.ise_curve(radians, truth, 5, unit="radians") == pytest.approx(expected)
