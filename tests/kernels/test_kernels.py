"""Each kernel's values, coefficients, moments and roughness agree with each other."""

import math
import pickle

import numpy as np
import pytest
from every_kernel import every_kernel, rule
from numpy.testing import assert_allclose
from scipy import special, stats

import circkit as ck
from circkit import kernels, textbook
from circkit.kernels import as_kernel

U, WEIGHTS = rule()
J = np.arange(12)


@every_kernel
@pytest.mark.parametrize("kappa", [0, 1, 6])
def test_coefficients_moments_and_roughness_match_quadrature(kernel, kappa):
    values = kernel.values(U, kappa)
    masses = WEIGHTS * values
    assert masses.sum() == pytest.approx(1, abs=1e-7)
    assert values.min() >= 0 or not kernel.nonnegative
    gamma = np.cos(np.outer(J, U)) @ masses
    assert_allclose(kernel.coefficients(J, kappa), gamma, atol=1e-7)
    assert_allclose(kernel.coefficients(-J, kappa), gamma, atol=1e-7)
    assert_allclose(kernel.table(11, np.array([2.0, kappa]))[1], gamma, atol=1e-7)
    etas = [np.sin(U) ** j @ masses for j in range(9)]
    assert_allclose([kernel.eta(j, kappa) for j in range(9)], etas, atol=1e-7)
    assert kernel.roughness(kappa) == pytest.approx(masses @ values, rel=1e-6)
    squared = np.cos(np.outer(J, U)) @ (masses * values)
    assert_allclose(kernel.squared_coefficients(J, kappa), squared, atol=1e-6)
    assert kernel.integral(np.pi / 5, kappa) == pytest.approx(
        masses[(U > 0) & (np.pi / 5 > U)].sum(), abs=1e-6
    )


@every_kernel
def test_derivatives_match_differences_and_their_roughness_quadrature(kernel):
    u, step = np.array([-2.9, -0.31, 0.07, 0.2, 1.3]), 1e-5
    for r in range(1, int(min(kernel.smoothness, 4)) + 1):
        ahead, behind = (kernel.values(u + h, 6, r - 1) for h in (step, -step))
        slopes = kernel.values(u, 6, r)
        assert_allclose(
            slopes, (ahead - behind) / (2 * step), atol=1e-5 * abs(slopes).max()
        )
        squares = WEIGHTS @ kernel.values(U, 6, r) ** 2
        assert kernel.roughness(6, r) == pytest.approx(squares, rel=1e-6)
    if kernel.smoothness < math.inf:
        with pytest.raises(ValueError, match="no derivative of order"):
            kernel.roughness(6, kernel.smoothness + 1)


@every_kernel
def test_autocorrelation_matches_quadrature(kernel):
    gaps = np.pi * np.array([0, 1 / 7, -1 / 3, 1])
    for r in range(int(min(kernel.smoothness, 1)) + 1):
        for kappa in 1, 6:
            values = WEIGHTS * kernel.values(U, kappa, r)
            expected = [values @ kernel.values(U + gap, kappa, r) for gap in gaps]
            found = kernel.autocorrelation(kappa, r).values(gaps)
            assert_allclose(found, expected, atol=1e-3 * expected[0] if r else 1e-6)


@every_kernel
def test_a_very_narrow_kernel_keeps_its_area(kernel):
    kappa = 300 if kernel.integer or kernel.name == "flat_top" else 1e5
    u, weights = kernel.nodes(kappa)
    values = kernel.values(u, kappa)
    assert weights @ values == pytest.approx(1, abs=1e-7)
    assert kernel.coefficients(50, kappa) == pytest.approx(
        weights @ (values * np.cos(50 * u)), abs=1e-3
    )
    assert kernel.roughness(kappa) == pytest.approx(weights @ values**2, rel=1e-6)


@every_kernel
def test_samples_have_the_kernels_moments(kernel):
    if not kernel.nonnegative:
        with pytest.raises(ValueError, match=r"corrected\(\)"):
            kernel.sample(5, 4)
        return
    offsets = kernel.sample(20_000, 4, rng=1)
    moments = np.exp(1j * np.outer(J[:6], offsets)).mean(axis=1)
    assert_allclose(moments, kernel.coefficients(J[:6], 4), atol=4 / np.sqrt(20_000))


@every_kernel
def test_kernels_pickle_and_say_if_they_can_be_negative(kernel):
    copy = pickle.loads(pickle.dumps(kernel))
    assert copy == kernel and hash(copy) == hash(kernel)
    assert ("can be negative" in repr(kernel)) != kernel.nonnegative


@every_kernel
def test_equivalent_kappa_has_the_von_mises_width(kernel):
    width = kernel.width(kernel.equivalent(400))
    assert width == pytest.approx(1 / 20, rel=0.04 if kernel.integer else 2e-3)


def test_the_meaning_of_kappa():
    u = np.array([0.0, 0.3, 2.0])
    laps = np.add.outer(u, 2 * np.pi * np.arange(-4000, 4001))
    for kernel, expected in [
        ("vonmises", stats.vonmises(4).pdf(u)),
        ("wrapped_normal", stats.norm(scale=0.5).pdf(laps).sum(axis=1)),
        ("wrapped_cauchy", stats.wrapcauchy(np.exp(-0.5)).pdf(u)),
        (kernels.WrappedTKernel(3), stats.t(3, scale=0.5).pdf(laps).sum(axis=1)),
        (kernels.WrappedTKernel(1), stats.wrapcauchy(np.exp(-0.5)).pdf(u)),
        ("uniform", stats.uniform(-np.pi / 5, 2 * np.pi / 5).pdf(u)),
        ("epanechnikov", stats.beta(2, 2, -np.pi / 4, np.pi / 2).pdf(u)),
        ("quartic", stats.beta(3, 3, -np.pi / 4, np.pi / 2).pdf(u)),
        ("twiced", 2 * stats.vonmises(4).pdf(u) - stats.vonmises(2).pdf(u)),
    ]:
        assert_allclose(as_kernel(kernel).values(u, 4), expected, rtol=1e-9)


def test_the_families_are_the_published_densities():
    kappa, nu, r, psi = 7.0, 0.4, -0.3, -0.7
    k, gap = np.log1p(-2 * psi * kappa) / (-2 * psi), 1 + r**2 - 2 * r * np.cos(U)
    published = {
        kernels.BatscheletKernel(nu): np.exp(kappa * np.cos(U + nu * np.sin(U))),
        kernels.KatoJonesKernel(r): np.exp(kappa * ((1 + r**2) * np.cos(U) - 2 * r) / gap)
        / gap,
        kernels.JonesPewseyKernel(psi): (np.cosh(k * psi) + np.sinh(k * psi) * np.cos(U))
        ** (1 / psi),
    }
    for kernel, shape in published.items():
        assert_allclose(kernel.values(U, kappa), shape / (WEIGHTS @ shape), rtol=1e-10)
        assert_allclose(type(kernel)(0).values(U, 7), stats.vonmises(7).pdf(U), rtol=1e-10)


@pytest.mark.parametrize("r", [-0.9, -0.4, 0.9])
def test_kato_jones_has_one_peak_at_every_kappa(r):
    u = np.linspace(0, np.pi, 500)
    for kappa in np.geomspace(0.01, 500, 15):
        assert np.diff(kernels.KatoJonesKernel(r).log_values(u, kappa)).max() < 1e-12


def test_jones_pewsey_with_positive_psi_never_concentrates():
    shape = (1 + np.tanh(1e6 * 0.5) * np.cos(U)) ** (1 / 0.5)
    assert (WEIGHTS * shape)[abs(U) > 1].sum() / (WEIGHTS @ shape) > 0.25
    with pytest.raises(ValueError, match="not a kernel"):
        kernels.JonesPewseyKernel(0.5)


def test_logs_are_right_in_the_far_tails():
    assert as_kernel("wrapped_normal").log_values(2.0, 5000) == pytest.approx(
        stats.norm(scale=5000**-0.5).logpdf(2)
    )
    laps = stats.t(30, scale=0.01).logpdf(2 + 2 * np.pi * np.arange(-9, 10))
    assert kernels.WrappedTKernel(30).log_values(2.0, 1e4) == pytest.approx(
        special.logsumexp(laps)
    )
    assert kernels.JonesPewseyKernel(0).log_values(np.pi, 5000) == pytest.approx(-9996.6604)


@pytest.mark.parametrize("kappa", [1e-9, 0.3, 50, 1e4, 1e8])
def test_bessel_ratios(kappa):
    expected = textbook.gamma(np.arange(300), kappa)
    for count in 1, 20:
        table = as_kernel("vonmises").table(299, np.full(count, kappa))
        assert_allclose(table[0], expected, rtol=1e-10, atol=1e-280)


def test_sin_orders():
    assert [as_kernel("dirichlet").sin_order(k) for k in range(1, 6)] == [2, 4, 4, 6, 6]
    for name in "vonmises", "twiced", "fejer", "uniform", "wrapped_cauchy":
        assert as_kernel(name).sin_order() == 2
    for order in 4, 6, 8:
        assert kernels.LejeuneSardaKernel("vonmises", order).sin_order() == order


@pytest.mark.parametrize("degree", [2, 3, 4, 5])
def test_lejeune_sarda_is_the_ratio_of_determinants(degree):
    base, u = as_kernel("vonmises"), 0.4
    moments = np.array(
        [[base.eta(i + j, 5) for j in range(degree + 1)] for i in range(degree + 1)]
    )
    replaced = np.c_[np.sin(u) ** np.arange(degree + 1), moments[:, 1:]]
    expected = np.linalg.det(replaced) / np.linalg.det(moments) * base.values(u, 5)
    kernel = kernels.LejeuneSardaKernel(base, degree + 2 - degree % 2)
    assert kernel.values(u, 5) == pytest.approx(expected)


def test_sin_order_fixes_only_the_even_coefficients():
    gamma = kernels.LejeuneSardaKernel("vonmises", 6).coefficients(np.arange(6), 2)
    assert_allclose(gamma[::2], 1)
    assert abs(gamma[1::2] - 1).min() > 0.01


@pytest.mark.parametrize(
    ("base", "times", "rate", "kappa"),
    [
        ("vonmises", 1, 2, 1e3),
        ("vonmises", 2, 3, 1e3),
        ("vonmises", 3, 4, 300),
        ("wrapped_cauchy", 1, 1, 1e6),
        ("wrapped_cauchy", 2, 1.5, 1e6),
        ("epanechnikov", 1, 4, 200),
        ("uniform", 1, 4, 1000),
        (kernels.WrappedTKernel(3), 1, 1.5, 1e6),
        (kernels.JonesPewseyKernel(-1), 1, 1, 1e5),
        (kernels.BatscheletKernel(0.5), 1, 2, 1e3),
        (kernels.LejeuneSardaKernel(), 1, 3, 1e3),
        (kernels.CoefficientKernel(lambda j, k: np.exp(-(j**2) / k**2)), 1, 4, 200),
    ],
)
def test_each_twicing_cancels_a_power_of_the_bias(base, times, rate, kappa):
    kernel = kernels.TwicedKernel(base, times)
    wide, narrow = 1 - kernel.coefficients(3, np.array([kappa, 2 * kappa]))
    assert np.log2(wide / narrow) == pytest.approx(rate, abs=0.06)
    assert kernel.rates[0] == rate


def test_twicing_a_wrapped_stable_kernel_subtracts_its_self_convolution():
    base = kernels.WrappedStableKernel(1.3)
    gamma = base.coefficients(J, 9)
    assert_allclose(kernels.TwicedKernel(base).coefficients(J, 9), 2 * gamma - gamma**2)
    assert kernels.TwicedKernel("twiced") == kernels.TwicedKernel("vonmises", 2)


def test_a_users_kernel_reproduces_a_built_in_one():
    truth = ck.VonMises(0, 3)
    for name, own in {
        "vonmises": kernels.FunctionKernel(lambda u, k: np.exp(k * (np.cos(u) - 1))),
        "wrapped_normal": kernels.CoefficientKernel(lambda j, k: np.exp(-(j**2) / (2 * k))),
        "uniform": kernels.FunctionKernel(lambda u, k: u < np.pi / (k + 1)),
        "fejer": kernels.CoefficientKernel(
            lambda j, k: np.maximum(1 - j / (k + 1), 0), integer=True
        ),
    }.items():
        assert own.nonnegative
        assert_allclose(own.values(U, 6), as_kernel(name).values(U, 6), atol=1e-10)
        best = ck.optimal_kappa(truth, 100, kernel=name)
        assert ck.optimal_kappa(truth, 100, kernel=own) == pytest.approx(best, rel=1e-5)


def late_dip(u, kappa):
    return np.exp(kappa * (np.cos(u) - 1)) - 1e-3 * (kappa > 500)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: as_kernel("gaussian"), "Unknown kernel"),
        (lambda: as_kernel(np.cos), "FunctionKernel"),
        (lambda: as_kernel(kernels.WrappedTKernel), "is a class"),
        (lambda: ck.kde([1.0], 2.5, kernel="fejer"), "whole number"),
        (lambda: as_kernel("vonmises").eta(2, -1), "cannot be negative"),
        (lambda: kernels.WrappedStableKernel(2.5), "alpha must be"),
        (lambda: kernels.TwicedKernel(times=9), "at most 5"),
        (lambda: kernels.LejeuneSardaKernel(order=5), "4, 6 or 8"),
        (lambda: kernels.LejeuneSardaKernel("twiced"), "starts from a density"),
        (lambda: kernels.CoefficientKernel([1, 0.5]), "needs a function"),
        (lambda: kernels.CoefficientKernel(lambda j, k: k / (k + j)), "do not die out"),
        (lambda: kernels.FunctionKernel(lambda u: u), r"function\(u, kappa\) failed"),
        (lambda: kernels.FunctionKernel(lambda u, k: math.exp(-u)), "numpy's functions"),
        (lambda: kernels.FunctionKernel(lambda u, k: 1.0), "for each u"),
        (lambda: kernels.FunctionKernel(lambda u, k: 1 / u), "not finite"),
        (lambda: kernels.FunctionKernel(lambda u, k: 0 * u), "area of 0"),
        (lambda: kernels.FunctionKernel(late_dip).values(3.0, 900), "nonnegative=False"),
    ],
)
def test_bad_input_names_its_remedy(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
