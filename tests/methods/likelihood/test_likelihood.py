"""Local likelihood at a given κ: its values, its properties and its guards."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy.special import ive

import circkit as ck
from circkit import textbook
from circkit.fourier import grid_axes, grid_points
from circkit.methods.likelihood import newton

REFERENCE = json.loads(Path(__file__).with_name("likelihood_reference.json").read_text())
CLOSED = ["p0", "p1", "p1_closed", "l0", "q0", "q0_product", "q_full"]
METHODS = [*CLOSED, "p2"]

rng = np.random.default_rng(5)
ANGLES = np.r_[rng.vonmises(0, 4, 90), rng.vonmises(2.5, 8, 60)]
PAIRS = np.c_[ANGLES, 0.5 * np.sin(ANGLES) + rng.vonmises(1, 3, 150)]
OUTLIER = np.r_[np.clip(rng.vonmises(0, 5, 99), -1.2, 1.2), 2.7]


def integral(fit, size):
    axes = [axis + 0.01 for axis in grid_axes([size] * fit.dimension)]
    return fit.pdf_on_axes(axes).mean() * (2 * np.pi) ** fit.dimension


def kernel(u, kappa):
    return textbook.von_mises(u, kappa).prod(axis=-1)


def naive(data, x, kappas, method):
    """The closed forms at one point; those without a plain twin, from its parts."""
    if method in ("p1", "q0"):
        return getattr(textbook, method)([x], data, kappas)[0]
    (m,), (v,) = textbook.sine_moments([x], data, kappas)
    covariance = np.cov(np.sin(data - x).T, aweights=kernel(data - x, kappas), ddof=0)
    covariance, l0 = np.atleast_2d(covariance), np.exp(-np.sum(m**2 / v) / 2)
    full = np.exp(-m @ np.linalg.solve(covariance, m) / 2)
    return textbook.kde([x], data, kappas)[0] * {
        "p0": 1,
        "p1_closed": np.exp(-np.sum(kappas * m**2) / 2),
        "l0": l0,
        "q0_product": l0 / np.sqrt(np.prod(kappas * v)),
        "q_full": full / np.sqrt(np.prod(kappas) * np.linalg.det(covariance)),
    }[method]  # fmt: skip


@pytest.mark.parametrize(
    ("space", "case"),
    [
        pytest.param(space, case, id=f"{name}-{case['kappa']}-{case['method']}")
        for name, space in REFERENCE.items()
        if name != "about"
        for case in space["cases"]
    ],
)
def test_reference_values(space, case):
    options = {"method": case["method"], "normalize": False}
    for floor in (0, 0.01):  # no point of these samples is isolated
        fit = ck.local_likelihood(space["sample"], case["kappa"], floor=floor, **options)
        assert fit.logpdf(space["points"]) == pytest.approx(
            np.log(case["values"]), abs=5e-8
        )
        assert fit.pdf(space["points"]) == pytest.approx(
            case["values"], rel=1e-9, abs=1e-17
        )
    # Newton's method gets a coarser grid on the torus.
    sparing = case["method"] == "p2" and fit.dimension == 2
    assert fit.area == pytest.approx(case["area"], rel=1e-6 if sparing else 1e-7)


@pytest.mark.parametrize("method", CLOSED)
@pytest.mark.parametrize("kappas", [[30.0], [3.0, 12.0], [2.0, 3.0, 5.0]])
def test_large_samples_match_the_formulas(method, kappas):
    rng, d = np.random.default_rng(1), len(kappas)
    data = rng.vonmises(0, 2, (20_000, d)) + rng.vonmises(0, 6, (20_000, 1))
    points = rng.uniform(-3, 3, (100, d))
    fit = ck.local_likelihood(data, kappas, method=method, normalize=False)
    expected = [naive(data, x, np.array(kappas), method) for x in points[:4]]
    assert fit.pdf_radians(points)[:4] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("data", "kappa", "degree"),
    [
        *((ANGLES, kappa, p) for kappa in (0, 6) for p in (1, 2, 3, 4)),
        (ANGLES, 3, 6),
        (ANGLES, 3, 8),
        *((PAIRS, [2, 5], p) for p in (1, 2, 3)),
    ],
)
def test_exact_fits_solve_system_1(data, kappa, degree):
    """Under the kernel, the local model has the data's moments of the sines."""
    fit = ck.local_likelihood(data, kappa, degree=degree, normalize=False)
    d = fit.dimension
    centre, nodes = np.full(d, 0.4), grid_points(grid_axes([{1: 1024, 2: 128}[d]] * d))
    model = fit.local_model(centre)(nodes.squeeze())
    u, offsets = data.reshape(-1, d) - centre, nodes - centre
    for power in np.ndindex(*[degree + 1] * d):
        if sum(power) <= degree:
            seen = kernel(u, fit.kappas) * np.prod(np.sin(u) ** power, axis=1)
            fitted = kernel(offsets, fit.kappas) * np.prod(np.sin(offsets) ** power, axis=1)
            expected = np.mean(fitted * model) * (2 * np.pi) ** d
            assert seen.mean() == pytest.approx(expected, abs=1e-8)


def test_a_failed_solution_is_reported_and_replaced(monkeypatch):
    monkeypatch.setattr(newton, "_newton", lambda start, *problem: start)
    with pytest.warns(ck.CircularWarning, match="no solution"):
        values = ck.local_likelihood(ANGLES, 6, method="p2", normalize=False).pdf([0, 1])
    closed = ck.local_likelihood(ANGLES, 6, method="q_full", normalize=False).pdf([0, 1])
    assert values == pytest.approx(closed, rel=0.1)


@pytest.mark.parametrize("data", [ANGLES, PAIRS])
def test_p0_is_the_kernel_estimate(data):
    fit, kde = ck.local_likelihood(data, 7, degree=0), ck.kde(data, 7)
    assert fit.pdf(data[:9]) == pytest.approx(kde.pdf(data[:9]), rel=1e-9)
    assert fit.roughness() == pytest.approx(kde.roughness(), rel=1e-9)
    order = [1, 2][: fit.dimension]
    assert fit.roughness(order) == pytest.approx(kde.roughness(order), rel=1e-7)
    assert fit.moment(order) == pytest.approx(kde.moment(order), abs=1e-10)
    assert fit.modes() == pytest.approx(kde.modes(), abs=1e-5)


@pytest.mark.parametrize("kappa", [0, 0.3, 8, 300])
@pytest.mark.parametrize("method", METHODS)
def test_is_a_density_on_the_circle(method, kappa):
    fit = ck.local_likelihood(ANGLES, kappa, method=method)
    assert integral(fit, 2000 if kappa < 100 else 9000) == pytest.approx(1, abs=2e-6)
    assert fit.pdf(np.linspace(0, 7, 99)).min() >= 0
    assert fit.pdf(-1e-9) == pytest.approx(fit.pdf(2 * np.pi + 1e-9), rel=1e-6)
    assert fit.pdf(np.pi - 1e-9) == pytest.approx(fit.pdf(1e-9 - np.pi), rel=1e-6)


@pytest.mark.parametrize("kappa", [0, (0, 3), (25, 6)])
@pytest.mark.parametrize("method", CLOSED)
def test_is_a_density_on_the_torus(method, kappa):
    fit = ck.local_likelihood(PAIRS, kappa, method=method)
    assert integral(fit, 300) == pytest.approx(1, abs=2e-5)


@pytest.mark.parametrize("data", [ANGLES, PAIRS])
@pytest.mark.parametrize("method", CLOSED)
def test_rotation_unit_and_weights(method, data):
    fit, x = ck.local_likelihood(data, 9, method=method), data[:5]
    turned = (np.degrees(data) + 123) % 360
    other = ck.local_likelihood(turned, 9, method=method, unit="degrees")
    assert other.pdf(turned[:5]) / other.scale == pytest.approx(fit.pdf(x), rel=1e-9)
    counts = np.arange(len(data)) % 3
    weighted = ck.local_likelihood(data, 9, method=method, weights=counts)
    repeated = ck.local_likelihood(np.repeat(data, counts, axis=0), 9, method=method)
    assert weighted.pdf(x) == pytest.approx(repeated.pdf(x), rel=1e-9)


def test_kappa_zero_is_the_limit_and_repeats_after_half_a_turn():
    x = np.linspace(0, 3, 7)
    for method in METHODS:
        flat, nearly = (ck.local_likelihood(ANGLES, k, method=method) for k in (0, 1e-7))
        assert flat.pdf(x) == pytest.approx(nearly.pdf(x), rel=1e-5)
        assert flat.pdf(x) == pytest.approx(flat.pdf(x + np.pi), rel=1e-7)
    with pytest.warns(ck.CircularWarning, match="infinite at kappa = 0"):
        assert np.isfinite(ck.local_likelihood(ANGLES, 0, normalize=False).pdf(x)).all()


@pytest.mark.parametrize("method", ["q0", "q0_product", "q_full", "p2"])
def test_an_isolated_point_gives_no_spike(method):
    fit = ck.local_likelihood(OUTLIER, 50, method=method)
    assert fit.pdf(np.linspace(2.6, 2.8, 41)).max() < 0.3
    assert integral(fit, 3000) == pytest.approx(1, abs=1e-6)
    pairs = np.c_[OUTLIER, OUTLIER[::-1]]
    guarded = ck.local_likelihood(pairs, 50, method=method, normalize=False)
    assert guarded.pdf(pairs[-1]) < 15 * ck.kde(pairs, 50).pdf(pairs[-1])


def test_without_the_floor_it_does():
    assert ck.local_likelihood(OUTLIER, 50, floor=0, normalize=False).pdf(2.7) > 1e5


@pytest.mark.parametrize("kappa", [0, 1e-9, 1, 1e3, 1e5, 1e8])
@pytest.mark.parametrize("data", [[1.0], [1.0, 1.0, 1.0], [0, np.pi / 2], OUTLIER])
def test_nothing_is_nan_or_infinite(data, kappa):
    x = np.r_[data[:2], np.linspace(0, 2 * np.pi, 9)]
    for method in ["p1", "p1_closed", "l0", "q0", "p2"]:
        fit = ck.local_likelihood(data, kappa, method=method, normalize=kappa < 100)
        assert np.isfinite([fit.pdf(x), fit.logpdf(x), fit.gradient(x)]).all()


@pytest.mark.parametrize(
    ("d", "method"), [(1, "q0"), (2, "q0"), (2, "p1_closed"), (3, "l0")]
)
def test_a_very_narrow_kernel_is_still_normalised(d, method):
    """Each of a few lone points then carries a normal bump of known width."""
    kappa, data = 1e6, np.outer([0.5, 2.0, 4.0], np.ones(d))
    fit = ck.local_likelihood(data, kappa, method=method)
    precision = kappa * (2 if method == "p1_closed" else 101)
    assert fit.pdf(data[0]) == pytest.approx(
        (precision / (2 * np.pi)) ** (d / 2) / 3, rel=0.01
    )
    if d == 2:
        offsets = ck.angles.wrap(fit.sample(400, rng=1)[:, np.newaxis, 0] - data[:, 0])
        spread = np.mean(np.min(offsets**2, axis=1))
        assert spread * precision == pytest.approx(1, abs=0.25)
        assert fit.mean() == pytest.approx(ck.Angles(data).mean(), abs=0.01)


def test_many_axes():
    """With independent axes, the product form is a product of circular estimates."""
    column = np.array([-0.9, -0.2, 0.1, 0.5, 1.4])
    fit = ck.local_likelihood(grid_points([column] * 4), 4, method="l0")
    single = ck.local_likelihood(column, 4, method="l0")
    assert fit.area == pytest.approx(single.area**4, rel=0.01)


def test_gradient_and_curvature_estimate_those_of_log_f():
    truth = ck.distributions.BivariateVonMises((0, 0), 2, 1.5)
    nodes, (x, y) = grid_points(grid_axes([160, 160])), (0.3, -0.6)
    population = ck.Angles(np.degrees(nodes), "degrees", weights=truth.pdf(nodes))
    gradient = np.array([
        -2 * np.sin(x) + 1.5 * np.cos(x) * np.sin(y),
        -2 * np.sin(y) + 1.5 * np.sin(x) * np.cos(y),
    ])  # fmt: skip
    hessian = np.diag(-2 * np.cos([x, y]) - 1.5 * np.sin(x) * np.sin(y))
    hessian += 1.5 * np.cos(x) * np.cos(y) * (1 - np.eye(2))
    place, degree = np.degrees([x, y]), np.pi / 180
    for method in METHODS:
        fit = ck.local_likelihood(population, 400, method=method)
        assert fit.gradient(place) / degree == pytest.approx(gradient, abs=0.02)
        if fit.degree == 2:
            expected = hessian * (np.eye(2) if method.startswith("q0") else 1)
            # The closed forms take the kernel for a normal one, which adds -1/2.
            expected = expected - (method != "p2") * np.eye(2) / 2
            assert fit.curvature(place) / degree**2 == pytest.approx(expected, abs=0.03)
    assert fit.gradient(np.zeros((4, 3, 2))).shape == (4, 3, 2)
    assert fit.curvature(np.zeros((3, 2))).shape == (3, 2, 2)


def test_result_2_needs_a_minus_sign():
    """The closed form of ∫ K exp(polynomial), on which "q_full" rests."""
    kappa, slope, curvature = 400, np.array([3.0, -2.0]), np.array([[5.0, 20], [20, -9]])
    u = ck.angles.wrap(grid_points(grid_axes([256, 256])))
    s = np.sin(u)
    model = np.exp(s @ slope + np.sum(s @ curvature * s, axis=1) / 2)
    exact = np.mean(kernel(u, kappa) * model) * (2 * np.pi) ** 2
    c = kappa * np.eye(2) - curvature
    form, height = slope @ np.linalg.solve(c, slope), kappa / np.sqrt(np.linalg.det(c))
    assert height * np.exp(form / 2) == pytest.approx(exact, rel=1e-3)
    assert height * np.exp(-form / 2) != pytest.approx(exact, rel=0.02)


def test_the_printed_q0_tends_to_root_d_times_the_density():
    nodes = grid_points(grid_axes([128, 128]))

    def ratio(method):
        fit = ck.local_likelihood(nodes, 200, method=method, normalize=False)
        return fit.pdf([1, 2]) * (2 * np.pi) ** 2

    a = ive(1, 200) / ive(0, 200)
    assert ratio("q0") == pytest.approx(np.sqrt(2 / a))
    assert ratio("q0_product") == pytest.approx(1 / a)


def test_shared_interface():
    fit = ck.local_likelihood(np.degrees(ANGLES) % 360 / 15, 10, unit="hours")
    x = np.linspace(0, 9, 2001)
    assert fit.cdf(9) == pytest.approx(np.trapezoid(fit.pdf(x), x), abs=1e-6)
    assert np.mean(fit.sample(5000, rng=1) < 9) == pytest.approx(fit.cdf(9), abs=0.025)
    assert fit.gradient(3.0) == pytest.approx(fit.gradient([3.0])[0])
    assert fit.pdf(fit.modes()[0]) >= fit.pdf(np.linspace(0, 24, 999)).max()
    assert pickle.loads(pickle.dumps(fit)).pdf(3) == pytest.approx(fit.pdf(3))
    assert repr(fit) == "LocalLikelihood(Angles(n=150, hours), kappa=10, q0)"
    assert fit._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(AttributeError, match="cannot be changed"):
        fit.kappa = 3


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"method": "q1"}, ValueError, "Unknown local likelihood method"),
        ({"method": 2}, TypeError, "must be a name"),
        ({"method": "l0", "degree": 3}, ValueError, "contradicts"),
        ({"degree": 9}, ValueError, "at most 8"),
        ({"degree": 1.5}, ValueError, "whole number"),
        ({"kappa": -1}, ValueError, "negative"),
        ({"kappa": "taylor"}, ValueError, "Unknown selector"),
        ({"kernel": "fejer"}, TypeError, "kernel"),
        ({"floor": 1}, ValueError, "share"),
        ({"normalize": "no"}, TypeError, "True or False"),
    ],
)
def test_bad_input(arguments, error, words):
    with pytest.raises(error, match=words):
        ck.local_likelihood(ANGLES, **arguments)


def test_bad_questions():
    fit = ck.local_likelihood(ANGLES, 3, method="p1")
    with pytest.raises(ValueError, match="no curvature"):
        fit.curvature(0)
    with pytest.raises(ValueError, match="one centre"):
        fit.local_model([0, 1])


def test_an_uncertain_area_is_reported():
    data = np.random.default_rng(0).vonmises(0, 3, (30, 12))
    with pytest.warns(ck.CircularWarning, match="integral is uncertain"):
        assert ck.local_likelihood(data, 2, method="l0").area > 0
