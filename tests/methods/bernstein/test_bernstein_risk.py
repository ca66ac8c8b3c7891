"""The Bernstein polynomial of a known density, and the estimate's exact risk."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, stats

import circkit as ck
from circkit.distributions import benchmark
from circkit.methods.bernstein import bernstein_basis

TURN = 2 * np.pi
TRUTH = ck.VonMises(np.pi, 1)
X = np.linspace(0, TURN, 4001)


def worst_error(approximation):
    return np.abs(approximation.pdf(X) - approximation.truth.pdf(X)).max()


def test_the_weights_are_the_bins_probabilities():
    edges = np.linspace(1, 1 + TURN, 8)
    wanted = np.diff(stats.vonmises.cdf(edges, 1, np.pi))
    plain = ck.bernstein_approximation(TRUTH, 7, origin=1, corrected=False)
    np.testing.assert_allclose(plain.weights, wanted, rtol=1e-9)
    wanted[[0, -1]] = wanted[[0, -1]].mean()
    np.testing.assert_allclose(
        ck.bernstein_approximation(TRUTH, 7, origin=1).weights, wanted
    )


@pytest.mark.parametrize(
    ("k", "error", "bound"), [(5, 0.125, 0.452), (20, 0.0572, 0.113), (500, 0.0033, 0.0045)]
)
def test_the_error_bound_holds_and_the_printed_one_does_not(k, error, bound):
    approximation = ck.bernstein_approximation(TRUTH, k, origin=0)
    assert worst_error(approximation) == pytest.approx(error, rel=0.02)
    assert approximation.bound == pytest.approx(bound, rel=0.01)
    slope = np.gradient(TRUTH.pdf(X), X)
    printed = (np.abs(slope).max() + np.abs(np.gradient(slope, X)).max() / 4) / (
        4 * np.pi * k
    )
    assert worst_error(approximation) > 20 * printed


@pytest.mark.parametrize("name", ["M5", "M9", "M13"])
@pytest.mark.parametrize("corrected", [True, False])
def test_the_bound_holds_at_any_origin(name, corrected):
    for k, origin in [(4, 1.0), (60, 2.5), (1000, 4.0)]:
        f = ck.bernstein_approximation(
            benchmark(name), k, origin=origin, corrected=corrected
        )
        assert worst_error(f) < f.bound


def test_the_correction_vanishes_faster_than_the_error_only_at_a_turning_point():
    def moved(k, origin):
        f = ck.bernstein_approximation(benchmark("M9"), k, origin=origin, corrected=False)
        return k * abs(f.jump)

    (mode,) = benchmark("M9").modes()[:1]
    assert moved(400, mode) < moved(40, mode) / 50  # Theorem 2.3
    assert moved(400, 3.0) == pytest.approx(moved(40, 3.0), rel=0.05)


@pytest.mark.parametrize(("name", "k"), [("M2", 2), ("M9", 5), ("M13", 40), ("M15", 12)])
def test_valid_origins_are_all_found(name, k):
    truth, h = benchmark(name), TURN / k
    origins = ck.bernstein_origins(truth, k)

    def difference(x):
        return truth.cdf(x + h) - 2 * truth.cdf(x) + truth.cdf(x - h)

    np.testing.assert_allclose(difference(origins.points), 0, atol=1e-11)
    assert len(origins.points) == np.count_nonzero(np.diff(difference(X + 0.1) > 0))
    np.testing.assert_array_equal(origins.arcs.T, [origins.points] * 2)
    turning = X[1:-1][np.diff(np.diff(truth.pdf(X)) > 0)]
    if k > 2:  # Theorem 2.2
        assert (np.abs(ck.angles.wrap(origins.points[:, None] - turning)).min(1) < h).all()


def test_origins_of_symmetric_flat_and_empty_stretches():
    np.testing.assert_allclose(ck.bernstein_origins(TRUTH, 9).points, [0, np.pi], atol=1e-9)
    assert ck.bernstein_origins(benchmark("M14"), 4).arcs.tolist() == [[0, TURN]]
    origins = ck.bernstein_origins(ck.VonMises(180, 400, unit="degrees"), 36)
    np.testing.assert_allclose(
        np.cos(np.radians(np.sort(origins.points % 359.9))), [1, -1], 1e-4
    )
    (empty,) = origins.arcs[origins.arcs[:, 0] != origins.arcs[:, 1]]
    assert 200 < empty[0] < 220
    assert 140 < empty[1] < 160


def test_a_density_with_jumps_has_two_stretches_of_origins():
    shift = ck.distributions.FromFunction(lambda t: (t > 9) & (t < 17), unit="hours")
    np.testing.assert_allclose(
        ck.bernstein_origins(shift, 12).arcs, [[19, 7], [11, 15]], atol=0.01
    )


def test_the_default_origin_is_the_best_valid_one():
    truth = benchmark("M13")
    errors = {
        origin: ck.ise(ck.bernstein_approximation(truth, 30, origin=origin), truth)
        for origin in ck.bernstein_origins(truth, 30).points
    }
    best = ck.bernstein_approximation(truth, 30, corrected=False)
    assert best.origin == pytest.approx(min(errors, key=errors.get))
    assert abs(best.jump) < 1e-9


def test_the_variance_subtracts_the_squared_mean():
    shares = ck.bernstein_approximation(TRUTH, 20, origin=0).weights
    bumps = bernstein_basis(20, 0.5) / TURN
    one_angle = bumps[np.random.default_rng(1).choice(20, 400_000, p=shares)]
    exact = ck.bernstein_mse(TRUTH, np.pi, 1, 20).variance
    assert exact == pytest.approx(0.04477, abs=1e-5)
    assert one_angle.var() == pytest.approx(exact, rel=0.01)
    printed = shares @ bumps**2 + (shares @ bumps) ** 2
    assert printed > 4 * one_angle.var()


def test_an_origin_chosen_from_the_data_changes_the_mean():
    rng, gaps = np.random.default_rng(1), []
    for _ in range(200):
        fit = ck.bernstein(TRUTH.sample(500, rng), 8, origin="likeliest")  # as printed
        mean = ck.bernstein_approximation(TRUTH, 8, origin=fit.origin, corrected=False)
        gaps.append(fit.pdf(np.pi) - mean.pdf(np.pi))
    assert np.mean(gaps) < -5 * stats.sem(gaps)


@pytest.mark.parametrize("corrected", [True, False])
def test_exact_risk_agrees_with_simulation(corrected):
    truth = ck.Mixture(benchmark("M9").components, [1, 3], unit="hours")
    options, x = {"origin": 3.0, "corrected": corrected}, 3 + (np.arange(240) + 0.5) / 10
    samples = truth.sample(600 * 50, rng=1).reshape(600, 50)
    curves = np.array(
        [ck.bernstein(s, 12, unit="hours", **options).pdf(x) for s in samples]
    )
    errors = ((curves - truth.pdf(x)) ** 2).mean(1) * 24
    risk = ck.bernstein_mise(truth, 50, 12, **options)
    assert abs(errors.mean() - risk.total) < 3.5 * stats.sem(errors)
    pointwise = ck.bernstein_mse(truth, x, 50, 12, **options)
    assert (np.abs(curves.mean(0) - pointwise.mean) < 4 * stats.sem(curves)).all()
    np.testing.assert_allclose(curves.var(0), pointwise.variance, rtol=0.25)


@pytest.mark.parametrize(("name", "k"), [("M1", 1), ("M2", 2), ("M6", 30), ("M17", 400)])
def test_mise_is_the_integral_of_the_mse(name, k):
    x = 1 + np.linspace(1e-12, TURN - 1e-12, 8001)
    pointwise = ck.bernstein_mse(benchmark(name), x, 100, k, origin=1)
    risk = ck.bernstein_mise(benchmark(name), 100, k, origin=1)
    for part in ("bias2", "variance"):
        summed = integrate.simpson(getattr(pointwise, part), x=x)
        assert getattr(risk, part) == pytest.approx(summed, rel=1e-5, abs=1e-14)


def test_vitales_bias_and_variance_are_the_limits():
    y, x, k = 0.3, 0.3 * TURN, np.array([30, 1000])
    f = TRUTH.pdf(x)
    slope, bend = f * np.sin(x), f * (np.sin(x) ** 2 + np.cos(x))
    bias = ((1 - 2 * y) * TURN * slope + y * (1 - y) * TURN**2 * bend) / (2 * k)
    variance = np.sqrt(k) * f / (2 * TURN * np.sqrt(np.pi * y * (1 - y)))
    exact = [ck.bernstein_mse(TRUTH, x, 1, order) for order in k]
    ratios = [e.bias for e in exact] / bias, [e.variance for e in exact] / variance
    misses = np.abs(np.subtract(ratios, 1))
    assert (misses[:, 1] < np.minimum(0.06, misses[:, 0] / 4)).all()


def test_a_curve_can_be_drawn():
    ax = ck.bernstein_mise(TRUTH, 100, range(2, 40)).plot(Figure().add_subplot())
    assert ax.get_xlabel() == "order k"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ck.bernstein_mise(ck.Uniform(2), 10, 5), "for the circle"),
        (lambda: ck.bernstein_mise(TRUTH, 0, 5), "at least 1"),
        (lambda: ck.bernstein_mise(TRUTH, 10, [5, 6.5]), "whole number"),
        (lambda: ck.bernstein_approximation([1, 2, 3], 5), "use ck.bernstein"),
        (
            lambda: ck.bernstein_approximation(ck.kde([0], 3, kernel="dirichlet"), 20),
            "negative",
        ),
        (lambda: ck.distributions.BernsteinPolynomial([1, -1]), "none negative"),
        (lambda: bernstein_basis(3, 90), "share of a turn"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()
