"""The EM fit, against a general optimiser and the truth."""

import pickle

import numpy as np
import pytest
from scipy import optimize, special, stats

import circkit as ck
from circkit.distributions import benchmark, fit_mixture

SAMPLE = benchmark("M13").sample(250, rng=2)
TORUS = ck.Mixture(
    [
        ck.Product(ck.VonMises(0, 8), ck.VonMises(1, 3)),
        ck.Product(ck.VonMises(0.3, 4), ck.VonMises(4, 20)),
    ],
    [2, 1],
)


@pytest.mark.parametrize("shared", [False, True])
def test_reaches_the_maximum_that_a_general_optimiser_finds_from_the_truth(shared):
    def deviance(p):
        kappas = np.exp(p[6] if shared else p[6:])
        logs = stats.vonmises.logpdf(SAMPLE[:, np.newaxis], kappas, p[3:6])
        return -special.logsumexp(logs + special.log_softmax(p[:3]), axis=1).sum()

    best = optimize.minimize(deviance, [0.7, 0.7, 0, 0.5, 3, 5, 1.8, 1.8, 3.2])
    fit = fit_mixture(SAMPLE, 3, shared_kappa=shared)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=0.005)
    assert fit.log_likelihood == pytest.approx(fit.logpdf(SAMPLE).sum())
    free = 6 if shared else 8
    assert fit.scores == pytest.approx([free * np.log(250) - 2 * fit.log_likelihood])


def test_one_component_is_the_von_mises_fit():
    fit, single = fit_mixture(SAMPLE, 1), ck.VonMises.fit(SAMPLE)
    assert (*fit.means, *fit.kappas) == pytest.approx((single.mu, single.kappa))


@pytest.mark.parametrize(("name", "count"), [("M2", 1), ("M7", 2), ("M14", 4), ("M16", 5)])
def test_chooses_the_true_number_of_components(name, count):
    assert len(fit_mixture(benchmark(name).sample(1000, rng=1)).components) == count


@pytest.mark.parametrize("n", [1500, 20_000])
def test_recovers_a_mixture_on_the_torus(n):
    fit = fit_mixture(TORUS.sample(n, rng=1), range(1, 4))
    error = 10 / np.sqrt(n)
    np.testing.assert_allclose(fit.weights, [2 / 3, 1 / 3], atol=error / 4)
    np.testing.assert_allclose(fit.kappas, [[8, 3], [4, 20]], rtol=error)
    assert np.abs(ck.angles.wrap(fit.means - [[0, 1], [0.3, 4]])).max() < error / 3


@pytest.mark.parametrize(
    "x", [SAMPLE, benchmark("M19").sample(900, rng=1), TORUS.sample(200, rng=1)]
)
def test_rotation_unit_and_row_order_do_not_matter(x):
    fit, degrees = fit_mixture(x), (np.degrees(x) + 123) % 360
    turned = fit_mixture(degrees[::-1], unit="degrees")
    np.testing.assert_allclose(turned.pdf(degrees) / turned.scale, fit.pdf(x), rtol=1e-3)
    assert turned.log_likelihood == pytest.approx(fit.log_likelihood, abs=0.01)


def test_weights_act_like_repeated_rows():
    counts = np.arange(250) % 3
    weighted = fit_mixture(SAMPLE, 3, weights=0.1 * counts)
    repeated = fit_mixture(np.repeat(SAMPLE, counts), 3, groups=False)
    np.testing.assert_allclose(weighted.pdf(SAMPLE), repeated.pdf(SAMPLE), rtol=5e-3)


def test_random_starts_are_seeded_and_find_the_same_clear_maximum():
    first, second = (fit_mixture(SAMPLE, 3, rng=5) for _ in range(2))
    assert np.array_equal(first.means, second.means)
    plain = fit_mixture(SAMPLE, 3)
    assert first.log_likelihood == pytest.approx(plain.log_likelihood, abs=0.01)


def test_narrow_clusters_are_told_apart():
    truth = ck.Mixture([ck.VonMises(-0.02, 1e5), ck.VonMises(0.02, 1e5)])
    fit = fit_mixture(truth.sample(2000, rng=1))
    np.testing.assert_allclose(fit.kappas, [1e5, 1e5], rtol=0.2)


def test_components_do_not_collapse_onto_tied_values():
    piles = ck.Angles([90, 100, 110] * 20, "degrees", groups=False)
    assert fit_mixture(piles).kappas.max() < 1e4
    with pytest.raises(ValueError, match="max_kappa"):
        fit_mixture(piles, 3, resolution=0)
    assert fit_mixture(piles, 3, max_kappa=2000).kappas.tolist() == [2000] * 3


def test_memberships_and_pickle():
    fit = pickle.loads(pickle.dumps(fit_mixture(SAMPLE, 3)))
    np.testing.assert_allclose(fit.memberships(SAMPLE).mean(0), fit.weights, atol=1e-3)
    assert fit.memberships(fit.means[1]).argmax() == 1


@pytest.mark.parametrize("x", [[0, 1], [0, np.pi], [0, 2, 4], np.arange(12) * np.pi / 6])
def test_tiny_and_structureless_samples_get_one_component(x):
    assert len(fit_mixture(x, quiet=True).components) == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"data": [2.0] * 5}, "all the same"),
        ({"data": [1, 2, 3], "components": 2}, "do not support 2"),
        ({"components": 0}, "at least 1"),
        ({"components": "bic"}, "whole number"),
        ({"components": []}, "empty"),
        ({"criterion": "mdl"}, "Unknown criterion"),
    ],
)
def test_bad_input_is_explained(arguments, words):
    with pytest.raises((ValueError, TypeError), match=words):
        fit_mixture(**{"data": SAMPLE} | arguments)


def test_copies_and_rounding_add_no_components():
    angles = ck.distributions.benchmark("M7").sample(300, rng=1)
    copied = fit_mixture(np.repeat(angles, 10), quiet=True)
    assert len(copied.components) == 2 and copied.effective_n == pytest.approx(300)
    values, counts = np.unique(np.degrees(angles).round(-1), return_counts=True)
    counted = fit_mixture(values, unit="degrees", counts=counts, quiet=True)
    assert len(counted.components) == 2 and counted.effective_n == pytest.approx(300)
