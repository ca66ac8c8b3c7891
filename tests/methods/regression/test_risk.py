"""The exact risk against simulation, and the asymptotic risk against the exact."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import i0, i1

import circkit as ck

UNIFORM = ck.Uniform()


def even_fit(n, kappa, **options):
    return ck.local_regression(
        np.arange(n) * (2 * np.pi / n), np.zeros(n), kappa, **options
    )


def peaked(x):
    return (
        2
        + np.sin(x - 1.2 * np.pi)
        + 3 * np.exp(-10 * (15 * (x - np.pi) / (2 * np.pi)) ** 2)
    )


@pytest.mark.parametrize("n", [50, 2000])
def test_exact_risk_matches_the_weights_and_a_simulation(n):
    rng = np.random.default_rng(0)
    x, points = rng.uniform(0, 24, n), np.linspace(0, 24, 200)

    def truth(t):
        return 10 + np.sin(t * np.pi / 6)

    def sigma(t):
        return 0.2 + t / 24

    options = {"unit": "hours", "weights": rng.uniform(1, 2, n)}
    fit = ck.local_regression(x, rng.normal(size=n), 6, **options)
    risk, kernel = fit.mse(truth, points, sigma=sigma), fit.equivalent_kernel(points)
    assert_allclose(risk.bias, kernel @ truth(x) - truth(points), atol=1e-10)
    assert_allclose(risk.variance, kernel**2 @ sigma(x) ** 2, rtol=1e-8)
    draws = truth(x) + sigma(x) * rng.normal(size=(150, n))
    errors = [ck.local_regression(x, y, 6, **options).predict(0) - truth(0) for y in draws]
    squares = np.square(errors)
    assert abs(squares.mean() - risk.total[0]) < 3.5 * squares.std() / np.sqrt(150)


def test_theorem_2_as_printed():
    """With the values of m″ that section 4 of the paper quotes."""
    x, kappa = np.array([0.0, 2.0, 3.0]), 7.0
    design = ck.VonMises(np.pi, 1)
    risk = ck.regression_amse(peaked, x, 50, kappa, sigma=0.5**0.5, design=design)
    curvature = risk.bias * 2 * kappa * i0(kappa) / i1(kappa)
    assert_allclose(curvature, [-0.588, 0.980, 140.889], atol=1e-3)
    roughness = i0(2 * kappa) / (2 * np.pi * i0(kappa) ** 2)
    assert_allclose(risk.variance, roughness * 0.5 / (50 * design.pdf(x)), rtol=1e-9)


@pytest.mark.parametrize("kernel", ["vonmises", "wrapped_normal", "quartic"])
@pytest.mark.parametrize("degree", [0, 1, 2, 3])
def test_theorems_3_and_4_approach_the_exact_risk(degree, kernel):
    design, fine = ck.VonMises(0, 1), np.linspace(-np.pi, np.pi, 50_001)
    # The design's quantiles: predictors with no randomness.
    x = np.interp(np.arange(4000) / 4000, design.cdf(fine) - design.cdf(-np.pi), fine)
    kappa, points = ck.kernels.as_kernel(kernel).equivalent(400), [0.3, 1.4]
    options = {"degree": degree, "kernel": kernel}

    def truth(t):
        return np.cos(3 * t + 0.2)

    exact = ck.local_regression(x, x, kappa, **options).mse(truth, points, sigma=2)
    limit = ck.regression_amse(
        truth, points, 4000, kappa, sigma=2, design=design, **options
    )
    assert_allclose(limit.bias, exact.bias, atol=0.02 * np.abs(exact.bias).max())
    assert_allclose(limit.variance, exact.variance, rtol=0.02)


def test_theorem_4_needs_the_coefficients_in_the_sine():
    exact = even_fit(4000, 2000, degree=3).mse(np.cos, 0, sigma=1).bias
    corrected = ck.regression_amse(np.cos, 0, 4000, 2000, sigma=1, design=UNIFORM, degree=3)
    printed = -3 / 2000**2 * np.cos(0) / 24  # η_4 m⁗ / 4!
    assert exact == pytest.approx(9.38e-8, rel=2e-3)
    assert corrected.bias == pytest.approx(exact, rel=5e-3)
    assert printed == pytest.approx(-exact / 3, rel=0.01)


def test_theorem_3_fails_for_heavy_tails():
    """For cos x the exact bias is γ_1 - 1, and the printed one -(1 - γ_2)/4: half of it."""
    options = {"kernel": "wrapped_cauchy"}
    kappa = ck.kernels.as_kernel("wrapped_cauchy").equivalent(500)
    exact = even_fit(2000, kappa, **options).mse(np.cos, 0, sigma=1)
    with pytest.warns(ck.CircularWarning, match="tails"):
        printed = ck.regression_amse(
            np.cos, 0, 2000, kappa, sigma=1, design=UNIFORM, **options
        )
    assert printed.bias / exact.bias == pytest.approx(0.5, abs=0.02)


def test_theorem_2_and_corollary_1_on_the_torus():
    def truth(t):
        return np.sin(t).mean(axis=-1) + np.cos(t).prod(axis=-1)

    axis = np.arange(100) * (2 * np.pi / 100)
    x = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    model = {"sigma": 0.7, "design": ck.Product(UNIFORM, UNIFORM)}
    exact = ck.local_regression(x, x[:, 0], 60).mse(truth, [0, 0], sigma=0.7)
    limit = ck.regression_amse(truth, [0, 0], 10**4, 60, **model)
    assert (limit.bias, limit.variance) == pytest.approx(
        (exact.bias, exact.variance), rel=0.01
    )

    n, f, trace = 10**9, 1 / (2 * np.pi) ** 2, -2
    corollary = (trace**4 * (n * f) ** 2 * 2**4 * np.pi**2 / (4 * 0.7**4)) ** (1 / 6)
    assert ck.optimal_regression_kappa(truth, n, x=[0, 0], **model) == pytest.approx(
        corollary, rel=1e-5
    )


@pytest.mark.parametrize(
    ("degree", "kernel"), [(0, "vonmises"), (3, "vonmises"), (1, "quartic")]
)
def test_optimal_kappa_minimises_the_average_risk(degree, kernel):
    design = ck.VonMises(90, 0.5, unit="degrees")
    model = {"sigma": 0.5, "design": design, "degree": degree, "kernel": kernel}

    def truth(t):
        return np.sin(np.radians(3 * t))

    best, x = ck.optimal_regression_kappa(truth, 10**9, **model), np.arange(0, 360, 5)
    risk = ck.regression_amse(truth, x, 10**9, best * np.array([0.93, 1, 1.07]), **model)
    assert (risk.total @ design.pdf(x)).argmin() == 1


def test_bad_truths_are_explained():
    with pytest.raises(ValueError, match="not smooth"):
        ck.regression_amse(np.abs, 0, 100, 5, sigma=1, design=UNIFORM)
    with pytest.raises(ValueError, match="one number for each"):
        even_fit(20, 3).mse(lambda t: t[:2], 0, sigma=1)
    with pytest.raises(ValueError, match="cannot be negative"):
        even_fit(20, 3).mse(np.cos, 0, sigma=-1)
    with pytest.raises(ValueError, match="circular response"):
        ck.local_regression([1, 2], ck.Angles([1, 2]), 3).mse(np.cos, 0, sigma=1)
