"""The Bernstein estimate, against reference values and the paper's steps done naively."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, stats

import circkit as ck
from circkit import textbook
from circkit.distributions import benchmark, paper_model
from circkit.textbook import bernstein_weights

REFERENCE = json.loads(Path(__file__).with_name("bernstein_values.json").read_text())
TURN = 2 * np.pi
SAMPLE = benchmark("M13").sample(80, rng=1)


def naive_pdf(x, data, k, origin, corrected=True):
    if corrected:
        return textbook.bernstein(np.atleast_1d(x), data, k, origin)
    y, j = (np.reshape(x, (-1, 1)) - origin) / TURN % 1, np.arange(1, k + 1)
    return stats.beta.pdf(y, j, k - j + 1) @ bernstein_weights(data, k, origin) / TURN


def test_reference_values():
    fit = ck.bernstein(REFERENCE["sample"], REFERENCE["k"], origin=REFERENCE["origin"])
    np.testing.assert_allclose(40 * fit.shares, REFERENCE["counts"])
    np.testing.assert_allclose(fit.weights, REFERENCE["weights"], rtol=1e-12)
    np.testing.assert_allclose(fit.pdf(REFERENCE["points"]), REFERENCE["density"], 1e-9)
    moments = np.array(REFERENCE["moments"]) @ [1, 1j]
    np.testing.assert_allclose(fit.moment([1, 2, 3]), moments, rtol=1e-9)


@pytest.mark.parametrize("k", [1, 2, 3, 30, 1000])
def test_is_a_continuous_density_with_the_naive_values(k):
    fit = ck.bernstein(SAMPLE, k, origin=2.0)
    x = 2 + np.linspace(0, TURN, 1 << 14, endpoint=False)
    heights, wanted = fit.pdf(x), naive_pdf(x[::128], SAMPLE, k, 2.0)
    np.testing.assert_allclose(heights[::128], wanted, atol=1e-11)
    np.testing.assert_allclose(fit.pdf(x[::1024]), wanted[::8], rtol=1e-9, atol=1e-200)
    assert heights.min() >= 0
    assert heights.mean() * TURN == pytest.approx(1, abs=1e-5)
    for seam in (2.0, 0.0):
        assert fit.pdf(seam - 1e-10) == pytest.approx(fit.pdf(seam + 1e-10), abs=1e-6)


def test_without_the_correction_it_jumps():
    fit = ck.bernstein(SAMPLE, 8, origin=1.0, corrected=False)
    np.testing.assert_allclose(fit.pdf(SAMPLE), naive_pdf(SAMPLE, SAMPLE, 8, 1.0, False))
    assert abs(fit.jump) > 0.1
    assert fit.pdf(1 + 1e-9) - fit.pdf(1 - 1e-9) == pytest.approx(fit.jump)


def test_a_bin_holds_its_end_but_not_its_start():
    for origin in (0, 5, 7.1):
        hours = (origin + np.array([0, 6, 6, 12])) % 24
        fit = ck.bernstein(hours, 4, origin=origin, unit="hours")
        np.testing.assert_allclose(fit.shares, [0.5, 0.25, 0, 0.25])


@pytest.mark.parametrize(
    ("name", "n", "k"),
    [
        ("M1", 41, 3),
        ("M2", 200, 8),
        ("M3", 30, 12),
        ("M7", 150, 25),
        ("M13", 25, 70),
        ("M20", 100, 15),
        ("M5", 2, 5),
    ],
)
def test_the_origin_is_that_of_an_exhaustive_search(name, n, k):
    data = benchmark(name).sample(n, rng=n)
    breaks = np.sort(np.add.outer(data, [-TURN / k, 0, TURN / k]).ravel() % TURN)
    middles = (breaks + np.diff(breaks, append=breaks[0] + TURN) / 2) % TURN
    ends = np.array([bernstein_weights(data, k, origin)[[0, -1]] for origin in middles])
    imbalance = np.abs(np.rint(n * (ends[:, 0] - ends[:, 1])))
    tied = middles[imbalance == imbalance.min()]
    likelihoods = [np.log(naive_pdf(data, data, k, origin)).sum() for origin in tied]

    assert np.abs(tied - ck.bernstein(data, k).origin).min() < 1e-9
    fit = ck.bernstein(data, k, origin="likeliest")
    assert n * abs(fit.shares[0] - fit.shares[-1]) < 1.001  # Lemma 3.2
    assert np.abs(tied - fit.origin).min() < 1e-9
    assert fit.logpdf(data).sum() == pytest.approx(max(likelihoods), abs=1e-8)


@pytest.mark.filterwarnings("ignore:.*bound of the orders")
@pytest.mark.parametrize("corrected", [True, False])
def test_lscv_is_that_of_leaving_each_angle_out(corrected):
    def naive(k, origin):
        x = origin + TURN * (np.polynomial.legendre.leggauss(50)[0] + 1) / 2
        squares = naive_pdf(x, SAMPLE, k, origin, corrected) ** 2
        left_out = [
            naive_pdf(angle, np.delete(SAMPLE, i), k, origin, corrected)
            for i, angle in enumerate(SAMPLE)
        ]
        return np.pi * np.polynomial.legendre.leggauss(50)[1] @ squares - 2 * np.mean(
            left_out
        )

    options = {"orders": [3, 11, 40], "corrected": corrected}
    held = ck.bernstein(SAMPLE, origin=0.4, **options).selection
    np.testing.assert_allclose(held.scores, [naive(k, 0.4) for k in held.grid], atol=1e-10)
    joint = ck.bernstein(SAMPLE, "lscv_joint", **options).selection
    wanted = [
        naive(k, ck.bernstein(SAMPLE, k, origin="likeliest").origin) for k in joint.grid
    ]
    np.testing.assert_allclose(joint.scores, wanted, atol=1e-10)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("at_night", [0, 60])
def test_the_origin_of_daytime_data_lies_in_the_night(seed, at_night):
    rush = [ck.WrappedNormal(9, 1, unit="hours"), ck.WrappedNormal(17, 1.5, unit="hours")]
    truth = ck.Mixture([*rush, ck.Uniform(unit="hours")], [300, 300, at_night + 1e-9])
    fit = ck.bernstein(truth.sample(600, rng=seed), unit="hours", quiet=True)
    assert (fit.origin - 21) % 24 < 9
    near = fit.origin + np.linspace(-0.3, 0.3, 601)
    assert np.abs(fit.pdf(near) - truth.pdf(near)).max() < 0.015  # the peak is 0.2


def test_lscv_of_a_huge_sample_loses_nothing_to_its_cells():
    data, k = benchmark("M2").sample(60_000, rng=1), 12
    fit = ck.bernstein(data, origin=0, corrected=False, orders=[k])
    j = np.ceil(k * data / TURN)
    own = stats.beta.pdf(data / TURN, j, k - j + 1) / TURN
    left_out = (len(data) * fit.pdf(data) - own) / (len(data) - 1)
    wanted = fit.roughness() - 2 * left_out.mean()
    assert fit.selection.scores[0] == pytest.approx(wanted, abs=1e-8)


def test_a_selected_fit_can_be_made_again_pickled_and_drawn():
    fit = pickle.loads(pickle.dumps(ck.bernstein(SAMPLE)))
    assert fit.order == fit.selection.grid[fit.selection.scores.argmin()]
    for origin in (None, fit.origin):
        again = ck.bernstein(SAMPLE, fit.order, origin=origin)
        np.testing.assert_allclose(again.weights, fit.weights)
    assert fit.plot(Figure().add_subplot()).lines
    assert "order" in fit.selection.plot(Figure().add_subplot()).get_xlabel()
    with pytest.raises(ValueError, match="read-only"):
        fit.weights[0] = 1


@pytest.mark.parametrize("estimator", [ck.bernstein, ck.nnts])
@pytest.mark.parametrize(
    "degrees",
    [
        np.degrees(SAMPLE),
        np.degrees(benchmark("M7").sample(300, rng=1)).round(-1),
        np.array([90, 100, 110] * 20),
        np.array([0, 1, 2, 180]),
        np.array([350, 10]),
    ],
    ids=["plain", "rounded", "three piles", "outlier", "two"],
)
def test_rotation_and_unit_do_not_matter(estimator, degrees):
    x = np.arange(0.5, 360, 7)
    fit = estimator(degrees, unit="degrees", quiet=True)
    turned = estimator((degrees + 123) / 15 % 24, unit="hours", quiet=True)
    assert turned.order == fit.order
    np.testing.assert_allclose(turned.pdf((x + 123) / 15) / 15, fit.pdf(x), atol=1e-7)


def test_weights_act_like_repeated_rows():
    counts = np.arange(80) % 4
    weighted = ck.bernstein(SAMPLE, 12, weights=0.3 * counts)
    repeated = ck.bernstein(np.repeat(SAMPLE, counts), 12)
    np.testing.assert_allclose(weighted.pdf(SAMPLE), repeated.pdf(SAMPLE))
    uneven = np.random.default_rng(1).exponential(size=80)
    fit = ck.bernstein(SAMPLE, weights=uneven)
    each = [naive_pdf(SAMPLE, SAMPLE[[i]], fit.order, fit.origin) for i in range(80)]
    np.testing.assert_allclose(fit.pdf(SAMPLE), np.average(each, 0, uneven))


def test_rounded_times_do_not_drive_the_order_up():
    truth, errors = ck.VonMises(12, 1, unit="hours"), []
    for seed in range(4):
        exact = truth.sample(500, rng=seed)
        times = ck.Angles(2 * np.round(exact / 2), "hours")
        with pytest.warns(ck.CircularWarning, match="rounded to 2 hours"):
            fit = ck.bernstein(times)
        assert fit.resolution == pytest.approx(2)
        assert fit.order == ck.bernstein(times, resolution=2).order < 150
        unguarded = ck.bernstein(times, resolution=0, orders=[30, 100, 300], quiet=True)
        errors.append([ck.ise(f, truth) for f in (fit, unguarded)])
    guarded, unguarded = np.mean(errors, axis=0)
    assert guarded < 2 * ck.bernstein_mise(truth, 500, 40).total < unguarded / 10


def test_duplicated_rows_do_not_drive_the_order_up():
    with pytest.warns(ck.CircularWarning, match="duplicates"):
        assert ck.bernstein(np.repeat(SAMPLE, 3)).order == ck.bernstein(SAMPLE).order


def test_evenly_spaced_angles_give_a_flat_estimate():
    for estimator in (ck.bernstein, ck.nnts):
        with pytest.warns(ck.CircularWarning, match="no structure"):
            fit = estimator(np.arange(0, 360, 30), unit="degrees")
        np.testing.assert_allclose(fit.pdf(np.arange(360)), 1 / 360)


@pytest.mark.parametrize("p", [1, 5, 3000])
def test_moments_stay_accurate_at_order_500(p):
    fit = ck.bernstein(benchmark("M2").sample(2000, rng=1), 500, origin=0)
    j = np.arange(1, 501)

    def density(y):
        return stats.beta.pdf(y, j, 501 - j) @ fit.weights

    real, imaginary = (
        integrate.quad(density, 0, 1, weight=w, wvar=TURN * p, epsabs=1e-11, limit=200)[0]
        for w in ("cos", "sin")
    )
    assert fit.moment(p) == pytest.approx(real + 1j * imaginary, abs=1e-10)


def test_roughness_and_far_tails():
    cubic = ck.distributions.BernsteinPolynomial([0, 1, 0])  # 6 y (1 - y) / 2π
    assert cubic.roughness() == pytest.approx(1.2 / TURN)
    assert cubic.roughness(1) == pytest.approx(12 / TURN**3)
    assert cubic.roughness(2) == np.inf  # the corner at the origin
    assert cubic.logpdf(0) == -np.inf
    lone = ck.bernstein([3.1], 1000, origin=0)
    wanted = stats.beta.logpdf(0.01 / TURN, 494, 507) - np.log(TURN)
    assert lone.logpdf(0.01) == pytest.approx(wanted)


def test_the_papers_procedure_has_the_recomputed_error():
    # Model 2 of Table 1. An independent computation gave 3.30 ± 0.12; the paper prints 1.4.
    truth, rng = paper_model("2014-table1-2"), np.random.default_rng(0)
    fits = [
        ck.bernstein(truth.sample(500, rng), "lscv_joint", quiet=True) for _ in range(20)
    ]
    errors = [1000 * ck.ise(fit, truth) for fit in fits]
    assert abs(np.mean(errors) - 3.30) < 3 * np.hypot(stats.sem(errors), 0.12)


@pytest.mark.parametrize("estimator", [ck.bernstein, ck.nnts])
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"order": -1}, "at least"),
        ({"order": 2.5}, "whole number"),
        ({"order": 5000}, "at most"),
        ({"order": "lcv"}, "Did you mean 'lscv'"),
        ({"order": 5, "orders": [4, 5]}, "Leave out one"),
        ({"orders": 50}, "range"),
        ({"orders": []}, "empty"),
        ({"data": [1.0] * 13}, "Give order as a number"),
        ({"data": np.ones((5, 2))}, "for the circle"),
    ],
)
def test_bad_input_is_explained(estimator, arguments, words):
    with pytest.raises((ValueError, TypeError), match=words):
        estimator(**{"data": SAMPLE} | arguments)


def test_a_bad_origin_is_explained():
    with pytest.raises(TypeError, match="one angle in hours"):
        ck.bernstein([1, 2], 4, origin="midnight", unit="hours")
    with pytest.warns(ck.CircularWarning, match="read in radians"):
        ck.bernstein(SAMPLE, 4, origin=180)
