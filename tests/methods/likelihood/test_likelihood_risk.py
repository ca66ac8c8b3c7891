"""The asymptotics of local likelihood, against the estimator applied to a population."""

import numpy as np
import pytest

import circkit as ck
from circkit.fourier import grid_axes, grid_points

X = np.array([0.3, 2.0, -1.2])
SKEWED = ck.distributions.FromFunction(lambda t: np.exp(np.cos(t) + np.sin(2 * t) / 2))
TWISTED = ck.distributions.BivariateVonMises((0, 0), 1.0, 0.8)


def limit(truth, kappa, size=1024, **options):
    """The estimate from an infinite sample."""
    nodes = grid_points(grid_axes([size] * truth.dimension))
    options = {"normalize": False} | options
    return ck.local_likelihood(nodes, kappa, weights=truth.pdf_radians(nodes), **options)


@pytest.mark.parametrize("degree", range(6))
def test_bias_on_the_circle(degree):
    kappa = 2000 if degree < 4 else 500
    actual = limit(SKEWED, kappa, degree=degree).pdf(X) - SKEWED.pdf(X)
    formula = ck.likelihood_amse(SKEWED, X, 100, kappa, degree=degree).bias
    assert formula == pytest.approx(actual, abs=0.04 * np.abs(actual).max())


@pytest.mark.parametrize("degree", range(4))
def test_bias_on_the_torus(degree):
    points, kappa = [[0.3, -0.5], [2.0, 1.0]], [200, 300]
    actual = limit(TWISTED, kappa, 192, degree=degree).pdf(points) - TWISTED.pdf(points)
    formula = ck.likelihood_amse(TWISTED, points, 100, kappa, degree=degree).bias
    assert formula == pytest.approx(actual, abs=0.04 * np.abs(actual).max())


def test_the_printed_bias_of_degree_2_is_wrong():
    f = [SKEWED.series().derivative([r]).at(X[:, np.newaxis]) for r in range(5)]
    printed = (f[4] - 3 * f[2] ** 2 / f[0] + 2 * f[1] ** 4 / f[0] ** 3) / 8
    actual = 2000**2 * (limit(SKEWED, 2000, degree=2).pdf(X) - f[0])
    assert -(printed + f[2] / 2) == pytest.approx(actual, rel=0.02)
    assert (np.abs(printed - actual) > np.abs(actual) / 2).all()


def test_q0_is_too_high_by_a_constant_factor():
    ratio = limit(SKEWED, 2000, method="q0").pdf(X) / SKEWED.pdf(X)
    assert 2000 * np.log(ratio) == pytest.approx(0.25, abs=0.005)


def actual_variance(degree, d, kappa, size):
    """The delta method's n × variance for a uniform population, with a Poisson n."""
    nodes, origin = grid_points(grid_axes([size] * d)), np.zeros((1, d))
    near = np.flatnonzero(kappa * (1 - np.cos(nodes)).sum(axis=1) < 10)
    # By symmetry, one node at each distance stands for all the others.
    distances = np.sort(np.abs(ck.angles.wrap(nodes[near])).round(9), axis=1)
    _, first, counts = np.unique(distances, axis=0, return_index=True, return_counts=True)

    def estimate(weights):
        fit = ck.local_likelihood(
            nodes, kappa, degree=degree, normalize=False, weights=weights
        )
        return fit.pdf_radians(origin)[0] * weights.mean()

    base = estimate(np.ones(len(nodes)))
    changes = [
        estimate(1 + 1e-3 * (np.arange(len(nodes)) == k)) - base for k in near[first]
    ]
    return counts @ (np.array(changes) / 1e-3) ** 2 * len(nodes)


@pytest.mark.parametrize(
    ("degree", "d", "factor"),
    [
        (0, 1, 1),
        (1, 1, 1),
        (2, 1, 27 / 16),
        (3, 1, 27 / 16),
        (4, 1, 2265 / 1024),
        (2, 2, 2.5),
    ],
)
def test_the_variance_grows_with_the_degree(degree, d, factor):
    kappa, size = (1000, 300) if d == 1 else (200, 128)
    truth = ck.Uniform() if d == 1 else ck.Product(ck.Uniform(), ck.Uniform())
    formula = ck.likelihood_amse(truth, np.zeros(d), 1, kappa, degree=degree).variance
    assert formula == pytest.approx(actual_variance(degree, d, kappa, size), rel=0.03)
    printed = (np.sqrt(kappa / (4 * np.pi)) / (2 * np.pi)) ** d
    assert formula == pytest.approx(factor * printed)


def test_theorem_1_ends_in_an_inverse():
    kappa, f, u = 1000, 1 / (2 * np.pi), np.linspace(-0.5, 0.5, 2001)
    kernel = ck.KERNELS["vonmises"].values(u, kappa)
    basis = np.array([u**0, np.sin(u), np.sin(u) ** 2 / 2])
    jacobian, middle = (f * (basis * kernel**p) @ basis.T * (u[1] - u[0]) for p in (1, 2))
    inverse, actual = np.linalg.inv(jacobian), actual_variance(2, 1, kappa, 300) / f**2
    assert (inverse @ middle @ inverse)[0, 0] == pytest.approx(actual, rel=0.01)
    assert (inverse @ middle @ jacobian)[0, 0] < actual / 10


@pytest.mark.parametrize("degree", [1, 2])
def test_the_integral_with_normalising(degree):
    options = {"degree": degree, "normalize": True}
    risk = ck.likelihood_amise(SKEWED, 100, [400, 800], **options)
    x = grid_axes([64])[0]
    errors = limit(SKEWED, 400, **options).pdf(x) - SKEWED.pdf(x)
    assert risk.bias2[0] == pytest.approx(2 * np.pi * np.mean(errors**2), rel=0.05)
    assert risk.bias2[0] / risk.bias2[1] == pytest.approx(4**degree)


@pytest.mark.parametrize("truth", [ck.VonMises(6, 3, unit="hours"), TWISTED])
def test_degree_0_is_the_kernel_estimate(truth):
    ours, theirs = ck.likelihood_amise(truth, 200, 30, degree=0), ck.amise(truth, 200, 30)
    assert (ours.bias2, ours.variance) == pytest.approx((theirs.bias2, theirs.variance))
    x = np.ones(truth.dimension).squeeze()
    ours, theirs = ck.likelihood_amse(truth, x, 9, 30, degree=0), ck.amse(truth, x, 9, 30)
    assert (ours.bias, ours.variance) == pytest.approx((theirs.bias, theirs.variance))


def test_far_tails_keep_their_accuracy():
    truth = ck.VonMises(0, 100)
    bias = ck.likelihood_amse(truth, np.pi, 100, 1000, degree=1).bias
    assert bias / truth.pdf(np.pi) == pytest.approx(100 / 2000)


def test_refusals():
    with pytest.raises(ValueError, match="kappa = 0"):
        ck.likelihood_amise(SKEWED, 100, [0, 1])
    with pytest.raises(ValueError, match="one kappa"):
        ck.likelihood_amse(SKEWED, 0, 100, [1, 2])
    with pytest.raises(ValueError, match="positive everywhere"):
        ck.likelihood_amise(ck.kde([0.0], 5, kernel="epanechnikov"), 100, 5)
    with pytest.raises(ValueError, match="not smooth"):
        ck.likelihood_amise(
            ck.distributions.FromFunction(lambda t: 1 + abs(np.sin(t))), 9, 5
        )
