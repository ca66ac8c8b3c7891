"""Rules of thumb and plug-ins, against the papers' figures and the exact optimum."""

import numpy as np
import pytest
from scipy.special import iv

import circkit as ck


def rule(method, shape, nu, **options):
    x = np.random.default_rng(0).uniform(0, 6, shape)
    return ck.select_kappa(x, method, concentration=nu, **options).kappa


def perfect_sample(nu, n=2001):
    x = np.linspace(0, 2 * np.pi, 20_001)
    shares = ck.VonMises(np.pi, nu).cdf(x)
    return np.interp((np.arange(n) + 0.5) / n, shares, x) + 2.0 - np.pi


@pytest.mark.parametrize(
    ("nu", "n", "printed_rule", "corrected"),
    [(1, 50, 2.418, 3.511), (1, 500, 6.074, 8.818), (0.1, 50, 0.064, 0.458)],
)
def test_taylors_rule_is_not_the_amise_optimum(nu, n, printed_rule, corrected):
    assert rule("taylor", n, nu) == pytest.approx(printed_rule, abs=1e-3)
    assert rule("reference", n, nu) == pytest.approx(corrected, abs=1e-3)
    exact = ck.optimal_kappa(ck.VonMises(0, nu), 1e12) * (n / 1e12) ** 0.4
    assert corrected == pytest.approx(exact, rel=3e-3)


def test_taylors_rule_for_two_angles():
    assert rule("taylor", (343, 2), 5.69) == pytest.approx(36.83, abs=0.005)
    assert rule("reference", (343, 2), 5.69) == pytest.approx(38.00, abs=0.005)


@pytest.mark.parametrize(
    ("nus", "r", "curvature"),
    [
        ((3,), 0, 2.7246713),
        ((2, 5), 0, 5.0650113),
        ((3,), 1, 21.362053),
        ((2, 5), 1, 66.273866),
    ],
)
def test_the_reference_rule_has_the_right_curvature(nus, r, curvature):
    d, n = len(nus), 100
    truth = ck.Product(*[ck.VonMises(0, nu) for nu in nus]) if d > 1 else ck.VonMises(0, 3)
    series = truth.series()
    laplacian = sum(series.derivative(r + 2 * e).coefficients for e in np.eye(d, dtype=int))
    assert type(series)(laplacian).roughness() == pytest.approx(curvature, rel=1e-7)
    # Equation (9) of Di Marzio, Panzera and Taylor (2011).
    kappa = (2 ** (r * d + d) * np.pi ** (d / 2) * n * curvature / (2 * r * d + d)) ** (
        2 / (4 + 2 * r * d + d)
    )
    assert rule("reference", (n, d), nus, derivative=[r] * d) == pytest.approx(kappa)


def test_a_kappa_for_each_axis_tends_to_the_exact_optimum():
    truth = ck.Product(ck.VonMises(0, 20), ck.VonMises(0, 3))
    exact = ck.optimal_kappa(truth, 1e8, per_axis=True) * (100 / 1e8) ** (1 / 3)
    assert rule("reference", (100, 2), (20, 3), per_axis=True) == pytest.approx(
        exact, rel=0.01
    )


def test_the_rules_for_compact_kernels():
    nu, n = 4.0, 200
    scale = nu**-0.5 * n**-0.2
    assert np.pi / rule("taylor", n, nu, kernel="quartic") == pytest.approx(7**0.5 * scale)
    assert np.pi / rule("fisher", n, nu, kernel="quartic") == pytest.approx(7**0.5 * scale)
    assert np.pi / rule("taylor", n, nu, kernel="epanechnikov") == pytest.approx(
        2.345 * scale
    )
    assert rule("fisher", n, nu) == pytest.approx(scale**-2)
    h = (
        120 * np.pi * iv(0, nu) ** 2 / (n * nu**2 * (2 * iv(0, 2 * nu) + iv(2, 2 * nu)))
    ) ** 0.2
    assert np.pi / rule("reference", n, nu, kernel="epanechnikov") == pytest.approx(h)


@pytest.mark.parametrize("kernel", ["twiced", "wrapped_cauchy", "fejer"])
def test_the_reference_rule_is_exact_where_there_is_no_formula(kernel):
    exact = ck.optimal_kappa(ck.VonMises(0, 2), 150, kernel=kernel)
    assert rule("reference", 150, 2, kernel=kernel) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("nu", [0.3, 2, 40])
@pytest.mark.parametrize("options", [{}, {"moments": 4}, {"p": 0.08}, {"p": 0.4}])
def test_each_estimate_finds_the_concentration(nu, options):
    """At ν = 0.3 and p = 0.4 the range passes π, so it must not be folded into an arc."""
    x = perfect_sample(nu)
    found = ck.select_kappa(x, "taylor", resolution=0, **options).kappa
    assert found == pytest.approx(rule("taylor", len(x), nu), rel=0.02)


def test_ronchettis_estimate_is_as_printed():
    x = perfect_sample(40)
    nu = np.log(2) / np.median(1 - np.cos(x - 2))
    assert nu / 40 == pytest.approx(3, abs=0.1)  # it is consistent on the sphere, not here
    found = ck.select_kappa(x, "taylor", concentration="ronchetti", resolution=0).kappa
    assert found == pytest.approx(rule("taylor", len(x), nu))


@pytest.mark.parametrize("method", ["dpi", "ste", "mixture", "auto"])
@pytest.mark.parametrize(
    ("d", "options"),
    [(1, {"derivative": 1}), (1, {"derivative": 2}), (1, {"kernel": "quartic"}),
     (1, {"kernel": "wrapped_normal"}), (2, {"per_axis": False}), (2, {"per_axis": True}),
     (2, {"derivative": (1, 0), "per_axis": False})],
)  # fmt: skip
def test_large_samples_lead_to_the_exact_optimum(method, d, options):
    truth, n = ck.distributions.benchmark("M8"), 20_000
    truth = truth if d == 1 else ck.Product(truth, ck.VonMises(1, 30))
    extra = {"components": 2} if method == "mixture" else {}
    found = ck.select_kappa(truth.sample(n, rng=1), method, **options, **extra).kappa
    assert found == pytest.approx(ck.optimal_kappa(truth, n, **options), rel=0.3)


def test_a_formulas_curve_is_the_amise():
    choice = ck.select_kappa(np.linspace(0, 1, 500) ** 2, "reference", concentration=300)
    amise = ck.amise(ck.VonMises(0, 300), 500, choice.grid).total
    assert choice.scores == pytest.approx(amise, rel=0.01)
    assert choice.grid[choice.scores.argmin()] == choice.kappa


@pytest.mark.parametrize(("n", "models"), [(100, "M2 M7 M11 M20"), (500, "M4 M19 M20")])
def test_auto_beats_solve_the_equation(n, models):
    table = ck.simulate(
        models.split(), n, ["auto", "ste"], replications=15, rng=0, progress=False
    )
    scores = np.log(table.ratio).groupby(table.method).mean()
    assert scores["auto"] < scores["ste"]


def test_auto_sees_a_faint_spike():
    truth = ck.Mixture([ck.VonMises(0, 2), ck.VonMises(2, 2000)], [97, 3])
    found = ck.select_kappa(truth.sample(30_000, rng=0)).kappa
    assert found == pytest.approx(ck.optimal_kappa(truth, 30_000), rel=0.4)


@pytest.mark.parametrize("d", [3, 4])
def test_auto_in_more_dimensions(d):
    truth = ck.Product(*[ck.VonMises(0, nu) for nu in (2, 2, 20, 2)[:d]])
    found = ck.select_kappa(truth.sample(400, rng=0)).kappa
    best = ck.optimal_kappa(truth, 400, per_axis=True)
    assert np.abs(np.log(found / best)).max() < np.log(2)
