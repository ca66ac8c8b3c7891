"""Yes/no, count and positive responses, and quantiles."""

import json
import pickle
import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.special import expit, logit

import circkit as ck
from circkit import textbook

HERE = Path(__file__).parent
PEER = json.loads((HERE / "npcirc_likelihood.json").read_text())["cases"]
STUDY = runpy.run_path(str(HERE.parents[2] / "tools" / "study_regression.py"))
GRID = np.linspace(0, 2 * np.pi, 60)
X = np.random.default_rng(0).uniform(0, 2 * np.pi, 300)


@pytest.mark.parametrize("case", PEER, ids=lambda case: case["family"])
def test_fits_and_choices_match_npcirc(case):
    family = case["family"].replace("bernoulli", "binomial")
    link = logit if family == "binomial" else np.log

    def fit(kappa, **options):
        return ck.local_regression(case["x"], case["y"], kappa, family=family, **options)

    mean = fit(case["kappa"]).predict(case["t"])
    assert_allclose(link(mean), case["degree1_beta0"], atol=1e-8)
    slope = mean * (1 - mean if family == "binomial" else 1) * case["degree1_beta1"]
    assert_allclose(fit(case["kappa"]).derivative(case["t"]), slope, atol=1e-7)
    cubic = fit(case["degree3_kappa"], degree=3).predict(case["t"])
    assert_allclose(link(cubic), case["degree3_beta0"], atol=1e-8)

    at_kappa = fit("cv", bounds=(case["kappa"], case["kappa"] + 1e-9), quiet=True)
    score = abs(at_kappa.selection.scores.min())
    assert score == pytest.approx(abs(case["cv_score_at_kappa"]), rel=1e-6)
    if family != "binomial":  # for which NPCirc does not converge
        assert fit("cv").kappa == pytest.approx(case["cv_kappa"], rel=1e-3)


@pytest.mark.parametrize(("n", "tolerance"), [(300, 1e-6), (20_000, 2e-4)])
def test_exposure_is_an_offset(n, tolerance):
    rng = np.random.default_rng(1)
    x, effort = rng.uniform(0, 2 * np.pi, n), rng.uniform(0.5, 8, n)
    y = rng.poisson(effort * np.exp(np.sin(2 * x)))
    kernel = textbook.bumps([1.0], x, 9)[0] / n

    def loss(beta):
        eta = np.log(effort) + beta[0] + beta[1] * np.sin(x - 1)
        return kernel @ (np.exp(eta) - y * eta)

    best = minimize(
        loss, [0, 0], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-15}
    )
    fit = ck.local_regression(x, y, 9, family="poisson", exposure=effort)
    assert fit.predict(1.0) == pytest.approx(np.exp(best.x[0]), rel=tolerance)


def test_trials_are_the_same_as_their_single_outcomes():
    rng = np.random.default_rng(2)
    x = np.repeat(np.arange(24), 30)
    y = rng.random(720) < expit(np.sin(x * np.pi / 12))
    options = {"family": "binomial", "unit": "hours"}
    single = ck.local_regression(x, y, 5, **options)
    totals = ck.local_regression(range(24), np.bincount(x, y), 5, exposure=30, **options)
    assert_allclose(totals.predict(x), single.predict(x), rtol=1e-8)
    assert_allclose(totals.interval(x), single.interval(x), atol=0.06)


def test_degree_zero_is_the_local_mean():
    y = np.random.default_rng(3).gamma(2, np.exp(np.sin(X)))
    fit = ck.local_regression(X, y, 7, family="gamma", degree=0)
    assert_allclose(fit.predict(GRID), textbook.local_polynomial(GRID, X, y, 7, 0))
    assert fit.with_kappa(3).local_polynomial(1.0, 2.0) == fit.with_kappa(3).predict(1.0)


@pytest.mark.parametrize("options", [{"family": "gamma"}, {"q": 0.8}])
def test_unit_rotation_and_scale_change_nothing_else(options):
    y = np.random.default_rng(4).gamma(3, np.exp(np.sin(X)))
    estimate = ck.local_quantile if "q" in options else ck.local_regression
    fit = estimate(X, y, **options)
    lines = ck.Angles((np.degrees(X) / 2 + 40) % 180, "degrees", axial=True)
    other = pickle.loads(pickle.dumps(estimate(lines, 1e-6 * y, **options)))
    assert other.kappa == pytest.approx(fit.kappa, rel=1e-4)
    ends = np.array(other.interval(np.degrees(GRID) / 2 + 220))
    assert_allclose(1e6 * ends, fit.interval(GRID), rtol=1e-4)


@pytest.mark.parametrize("kappa", ["auto", 0, 5, 3000])
@pytest.mark.parametrize(
    ("family", "x", "y"),
    [
        ("binomial", X, np.sin(X) > 0),
        ("binomial", X[:40], np.abs(X[:40] - 2) < 1),
        ("binomial", X, np.zeros(300)),
        ("binomial", X[:30], np.ones(30)),
        ("poisson", X, np.arange(300) == 7),
        ("poisson", X / 6, np.rint(np.exp(X))),
        ("gamma", X / 6, np.exp(2 * X)),
    ],
)
def test_separation_or_a_gap_never_stops_the_call(family, x, y, kappa):
    fit = ck.local_regression(x, y, kappa, family=family, quiet=True)
    value, (low, high), _ = fit.curve(GRID, 0.95)
    assert np.all((low >= 0) & (low <= value) & (value <= high) & np.isfinite(high))
    assert high.max() <= 1 if family == "binomial" else value.max() <= 2 * y.max()
    assert np.all(high > low)


@pytest.mark.parametrize("law", STUDY["LAWS"])
def test_intervals_cover(law):
    rng, covered = np.random.default_rng(5), []
    for design in ("independent", "logger, 0.7", "trials, 8 directions"):
        for truth in STUDY["TRUTHS"]:
            case = f"{law}: {design}"
            covered.append(STUDY["judge"](case, truth, rng, rivals=1)[2])
    assert np.mean(covered) >= 0.9


def test_intervals_allow_for_more_variance_than_a_poisson_count_has():
    rng, covered, mean = np.random.default_rng(6), [], 20 * np.exp(np.sin(GRID))
    for _ in range(12):
        y = rng.poisson(20 * np.exp(np.sin(X)) * rng.gamma(2, 0.5, 300))
        fit = ck.local_regression(X, y, 10, family="poisson")
        (low, high), slopes = fit.interval(GRID), fit.interval(GRID, derivative=1)
        slope = mean * np.cos(GRID)
        covered.append(
            [(low <= mean) & (mean <= high), (slopes[0] <= slope) & (slope <= slopes[1])]
        )
    assert np.mean(covered, axis=(0, 2)).min() >= 0.9


def test_quantiles_are_those_of_the_weighted_sample_and_never_cross():
    rng = np.random.default_rng(7)
    y, q = np.sin(X) + rng.exponential(size=300), np.array([0.1, 0.5, 0.55, 0.99])
    curves = ck.local_quantile(X, y, q, 12).predict(GRID)
    for t, column, weights in zip(GRID, curves.T, textbook.bumps(GRID, X, 12), strict=True):
        shares = (y <= y[:, None]) @ weights / weights.sum()
        assert column.tolist() == [y[shares >= each].min() for each in q], t
    assert np.diff(curves, axis=0).min() >= 0
    assert isinstance(ck.local_quantile(X, y, 0.5, 12).predict(1), float)


def test_a_quantiles_interval_spans_all_of_y_in_a_gap():
    y = np.random.default_rng(8).normal(size=300)
    assert ck.local_quantile(X / 2, y, 0.5, 8).interval(4.7) == (y.min(), y.max())


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        ([0, 1, 2, 1], {"family": "binomial"}, "pass the trials as exposure="),
        ([0, 1, 5, 1], {"family": "binomial", "exposure": 4}, "outside that range"),
        ([0, 0.5, 0.2, 1], {"family": "binomial", "exposure": 10}, "proportions"),
        ([0, 1, -9, 1], {"family": "poisson"}, "cannot be negative"),
        ([0, 1, 2, 1], {"family": "poisson", "exposure": [1, 0, 1, 1]}, "exposure of 0"),
        ([0, 1, 2, 1], {"family": "poisson", "exposure": [1, 1]}, "one value for each"),
        ([0, 1, 2, 1], {"family": "poisson", "kappa": "plugin"}, "Unknown selector"),
        ([0, 1, 2, 1], {"family": "gamma"}, "above 0"),
        ([0, 1, 2, 1], {"family": "poison"}, "Did you mean 'poisson'"),
        ([0, 1, 2, 1], {"exposure": 2}, "needs a family"),
        (ck.Angles([0, 1, 2, 1]), {"family": "gamma"}, "no family"),
        ([0, 1, 2, 1], {"q": 90}, "write 0.9"),
        (ck.Angles([0, 1, 2, 1]), {"q": 0.5}, "no quantiles"),
    ],
)
def test_bad_input_is_explained(y, options, message):
    estimate = ck.local_quantile if "q" in options else ck.local_regression
    with pytest.raises(ValueError, match=message):
        estimate([0.1, 1.2, 2, 3.7], y, **options)
