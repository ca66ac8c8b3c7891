"""The fast code gives the numbers of the plain formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import circkit as ck
from circkit import textbook

CIRCLE_AND_TORUS = pytest.mark.parametrize("kappa", [6.0, [3.0, 9.0]], ids=["d=1", "d=2"])


def draw(kappa, n):
    return np.random.default_rng(n).vonmises(1, 1.5, (n, *np.shape(kappa)))


@CIRCLE_AND_TORUS
@pytest.mark.parametrize("n", [30, 3000])  # direct sums, and series
def test_kernel_estimates(kappa, n):
    x, theta = draw(kappa, 200), draw(kappa, n)
    assert_allclose(ck.kde(theta, kappa).pdf(x), textbook.kde(x, theta, kappa), atol=1e-12)
    twiced = ck.kde(theta, kappa, kernel="twiced").pdf(x)
    assert_allclose(twiced, textbook.twiced(x, theta, kappa), atol=1e-12)


def test_the_fourier_form_is_the_same_estimate():
    x, theta = draw(0, 20), draw(0, 50)
    assert_allclose(textbook.kde_fourier(x, theta, 40), textbook.kde(x, theta, 40), 1e-9)


@pytest.mark.parametrize("name", ["M2", "M8", "M14"])
def test_risk(name):
    truth, x = ck.distributions.benchmark(name), np.arange(1024) * 2 * np.pi / 1024
    phi = 2 * np.pi * np.fft.ifft(truth.pdf(x))[1:150]
    assert_allclose(ck.mise(truth, 80, 12).total, textbook.mise(phi, 80, 12), 1e-9)
    assert_allclose(ck.amise(truth, 80, 12).total, textbook.amise(phi, 80, 12), 1e-7)


def test_the_rule_of_thumb():
    theta = draw(0, 100)
    assert_allclose(ck.select_kappa(theta, "taylor").kappa, textbook.rule_of_thumb(theta))


@pytest.mark.parametrize("axes", [0, [0, 0]], ids=["d=1", "d=2"])
def test_cross_validation(axes):
    theta = draw(axes, 80)
    for name, sign in [("lcv", -1), ("lscv", 1)]:
        choice = ck.select_kappa(theta, name)
        plain = [sign * getattr(textbook, name)(theta, k) for k in choice.grid]
        # On the torus, sums over pairs drop coefficients below a millionth.
        assert_allclose(choice.scores, plain, rtol=1e-6 if np.ndim(axes) else 1e-9)


@CIRCLE_AND_TORUS
@pytest.mark.parametrize("method", ["p1", "q0"])
def test_local_likelihood(kappa, method):
    x, theta = draw(kappa, 12), draw(kappa, 150)
    fit = ck.local_likelihood(theta, kappa, method=method, normalize=False, floor=0)
    assert_allclose(fit.pdf(x), getattr(textbook, method)(x, theta, kappa), 1e-8)


@pytest.mark.parametrize("k", [1, 7, 120])
def test_bernstein(k):
    x, theta = draw(0, 20), draw(0, 200)
    fit = ck.bernstein(theta, k, origin=2.5)
    assert_allclose(fit.pdf(x), textbook.bernstein(x, theta, k, 2.5), 1e-10)


@CIRCLE_AND_TORUS
@pytest.mark.parametrize("degree", [0, 1, 2])
def test_regression(kappa, degree):
    x, theta = draw(kappa, 12), draw(kappa, 300)
    y = np.cos(theta).reshape(300, -1).sum(axis=1) + np.random.default_rng(0).normal(
        size=300
    )
    fit = ck.local_regression(theta, y, kappa, degree=degree)
    assert_allclose(
        fit.predict(x), textbook.local_polynomial(x, theta, y, kappa, degree), 1e-7
    )
