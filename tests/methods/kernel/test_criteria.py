"""Each criterion against its definition, summed over an n × n array."""

import numpy as np
import pytest
from scipy.special import logsumexp

import circkit as ck
from circkit.fourier import grid_axes
from circkit.kernels import as_kernel


def draw(n, d=1, nu=2.0):
    return np.random.default_rng(n + d).vonmises(1.0, nu, (n, d))


def pair_values(x, kappas, kernel="vonmises", orders=None):
    offsets = np.moveaxis(x[:, None] - x, -1, 0)
    kappas, orders = np.broadcast_to(kappas, x.shape[1]), orders or [0] * x.shape[1]
    return np.prod(list(map(as_kernel(kernel).values, offsets, kappas, orders)), axis=0)


def weights_apart(x, weights=None, groups=None):
    weights = np.ones(len(x)) if weights is None else weights
    groups = np.arange(len(x)) if groups is None else groups
    return np.outer(weights, weights) * (groups[:, None] != groups), weights


def naive_lcv(x, kappa, kernel="vonmises", **design):
    pairs, weights = weights_apart(x, **design)
    held_out = np.average(pair_values(x, kappa, kernel), axis=1, weights=pairs)
    return -np.average(np.log(held_out), weights=weights)


def naive_lscv(x, kappa, kernel="vonmises", **design):
    pairs, weights = weights_apart(x, **design)
    d = x.shape[1]
    fit = ck.kde(x, kappa, kernel=kernel, weights=weights)
    on_grid = fit.pdf_on_axes(grid_axes([{1: 4096, 2: 96}.get(d, 24)] * d))
    roughness = np.mean(on_grid**2) * (2 * np.pi) ** d
    return roughness - 2 * np.average(pair_values(x, kappa, kernel), weights=pairs)


def assert_minimises(choice, naive, rel=1e-6):
    best = naive(choice.kappa)
    assert choice.bound is None
    assert np.abs(choice.scores - best).min() < rel * abs(best)
    for step in np.eye(np.size(choice.kappa)):
        assert best < min(naive(choice.kappa * factor**step) for factor in (0.95, 1.05))


@pytest.mark.parametrize(("method", "naive"), [("lcv", naive_lcv), ("lscv", naive_lscv)])
@pytest.mark.parametrize(
    ("n", "d", "per_axis", "group_size"),
    [(40, 1, False, 1), (400, 1, False, 1), (400, 1, False, 3), (400, 1, False, 50),
     (80, 2, True, 1), (500, 2, False, 25), (60, 3, False, 2), (50, 4, False, 1)],
)  # fmt: skip
def test_cross_validation(method, naive, n, d, per_axis, group_size):
    x, design = draw(n, d), {"weights": np.random.default_rng(0).uniform(0.5, 2, n)}
    if group_size > 1:
        design["groups"] = np.arange(n) % (n // group_size)
    choice = ck.select_kappa(x, method, per_axis=per_axis, **design)
    assert_minimises(choice, lambda kappa: naive(x, kappa, **design))


@pytest.mark.parametrize("kernel", ["wrapped_normal", "wrapped_cauchy", "quartic"])
@pytest.mark.parametrize("n", [60, 600])
def test_cross_validation_with_other_kernels(kernel, n):
    x = draw(n, nu=1.0)
    for method, naive in [("lcv", naive_lcv), ("lscv", naive_lscv)]:
        choice = ck.select_kappa(x, method, kernel=kernel)
        assert_minimises(choice, lambda kappa, naive=naive: naive(x, kappa, kernel))


@pytest.mark.parametrize("kernel", ["fejer", "dirichlet", "vallee_poussin"])
def test_an_order_is_the_best_whole_number(kernel):
    x = draw(100)
    best = min(range(1, 40), key=lambda order: naive_lscv(x, order, kernel))
    assert ck.select_kappa(x, "lscv", kernel=kernel).kappa == best


def test_likelihood_from_crowded_cells_is_the_sum_over_points():
    angles = ck.Angles(np.r_[draw(40_000, nu=30.0)[:, 0], 4.0])  # with an outlier
    choice = ck.select_kappa(angles, "lcv")
    logs = angles.empirical.log_leave_one_out(as_kernel("vonmises").windows([choice.kappa]))
    expected = -logs.mean() + np.log1p(-1 / len(angles))
    assert choice.scores.min() == pytest.approx(expected, abs=1e-8)


def test_tight_clusters_on_the_torus():
    x = draw(700, 2, nu=1e4) + np.outer(np.arange(700) % 2, [2.0, 3.0])
    pairs, _ = weights_apart(x)
    lcv, lscv = (ck.select_kappa(x, method) for method in ("lcv", "lscv"))
    logs = sum(as_kernel("vonmises").log_values(c[:, None] - c, lcv.kappa) for c in x.T)
    expected = -np.mean(logsumexp(logs, axis=1, b=pairs) - np.log(len(x) - 1))
    assert lcv.scores.min() == pytest.approx(expected, rel=1e-7)
    # So narrow a kernel is normal, and convolving it with itself halves κ.
    expected = pair_values(x, lscv.kappa / 2).mean()
    expected -= 2 * np.average(pair_values(x, lscv.kappa), weights=pairs)
    assert lscv.scores.min() == pytest.approx(expected, rel=1e-4)


def test_least_squares_for_a_derivative():
    x, grid = draw(200), grid_axes([512])[0]

    def naive(kappa):
        roughness = 2 * np.pi * np.mean(ck.kde(x, kappa).derivative(grid) ** 2)
        curvatures = pair_values(x, kappa, orders=[2])
        return roughness + 2 * np.average(curvatures, weights=weights_apart(x)[0])

    assert_minimises(ck.select_kappa(x, "lscv", derivative=1), naive)


@pytest.mark.parametrize("form", ["asymptotic", "printed"])
@pytest.mark.parametrize("d", [1, 2])
def test_biased_cross_validation(form, d):
    x, kernel = draw(300, d, nu=3.0), as_kernel("vonmises")

    def naive(kappa):
        terms = [[4]] if d == 1 else [[4, 0], [2, 2], [2, 2], [0, 4]]
        fourth = sum(pair_values(x, kappa, orders=orders) for orders in terms)
        eta = kernel.eta(2, kappa) if form == "printed" else 1 / kappa
        psi = np.average(fourth, weights=weights_apart(x)[0])
        return eta**2 / 4 * psi + kernel.roughness(kappa) ** d / len(x)

    assert_minimises(ck.select_kappa(x, "bcv", form=form), naive, rel=1e-4)


def test_only_the_large_kappa_form_of_bcv_reliably_has_a_minimum():
    samples = [ck.Angles(x) for x in np.random.default_rng(1).vonmises(0, 1, (40, 100))]
    kappas = {
        form: np.array(
            [ck.select_kappa(x, "bcv", form=form, quiet=True).kappa for x in samples]
        )
        for form in ("asymptotic", "printed")
    }
    assert np.mean(kappas["printed"] < 0.01) > 0.2
    assert kappas["asymptotic"].min() > 0.1
    # Table 1 of Di Marzio, Panzera and Taylor (2011): mean 4.614, standard deviation 2.981.
    assert kappas["asymptotic"].mean() == pytest.approx(4.614, abs=3 * 2.981 / np.sqrt(40))


def test_the_bootstrap_is_the_exact_mise_of_the_estimate():
    x = draw(100, nu=3.0)
    choice = ck.select_kappa(x, "bootstrap")
    assert_minimises(
        choice, lambda k: ck.mise(ck.kde(x, k), 100, k[0] if np.ndim(k) else k).total
    )


def test_groups_stop_a_slow_drift_from_passing_for_detail():
    rng = np.random.default_rng(3)
    days = np.repeat(np.arange(100), 10)
    x = rng.vonmises(0, 1, 100)[days] + rng.normal(0, 0.02, 1000)
    dates = np.datetime64("2020-01-01") + days
    for method in ("lcv", "lscv", "auto"):
        assert ck.select_kappa(x, method, groups=False).kappa > 200
        assert ck.select_kappa(x, method, quiet=True).kappa < 30
        assert ck.select_kappa(x, method, groups=dates).kappa < 30
