"""Intervals and bands for a density: formulas, invariances and true coverage."""

import numpy as np
import pytest
from scipy.special import iv
from scipy.stats import norm

import circkit as ck
from circkit.distributions import benchmark, paper_model
from circkit.methods.kernel.intervals import mean_and_variance
from circkit.rows import rows_of

X = np.arange(60) * (2 * np.pi / 60)
SAMPLE = ck.VonMises(1, 2).sample(120, rng=0)


def bump(u, kappa):
    return np.exp(kappa * np.cos(u)) / (2 * np.pi * iv(0, kappa))


def coverage(truth, fits, ends=lambda fit, x: fit.interval(x), target=None):
    """The share of intervals that cover, at points weighted by the density."""
    x = truth.sample(150, rng=99)
    true = truth.pdf(x) if target is None else target(x)
    bounds = np.array([ends(fit, x) for fit in fits])
    return np.mean((bounds[:, 0] <= true) & (true <= bounds[:, 1]))


def samples(truth, count, n=300):
    rng = np.random.default_rng(1)
    return [truth.sample(n, rng) for _ in range(count)]


@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_papers_four_variance_formulas(d):
    k, n = 3.5, 80
    data = np.random.default_rng(d).vonmises(0, 1, (n, d))
    x = np.full((1, d), 0.3) if d > 1 else np.array([0.3])
    i0, i1 = (lambda c: iv(0, c * k)), (lambda c: iv(1, c * k))
    twice = i0(1) ** 3 - 4 * i0(0.5) * i0(1) * i0(1.5) + 4 * i0(0.5) ** 2 * i0(2)
    slope = 3 * i1(1) / i0(0.5) ** 2 - 16 * i1(1.5) / (i0(0.5) * i0(1))
    factors = {
        ("plain", 0): i0(2) / (2 * np.pi * i0(1) ** 2),
        ("twiced", 0): twice / (2 * np.pi * i0(0.5) ** 2 * i0(1) ** 2),
        ("plain", 1): k * i1(2) / (4 * np.pi * i0(1) ** 2),
        ("twiced", 1): k / (24 * np.pi) * (slope + 24 * i1(2) / i0(1) ** 2),
    }
    for (method, r), factor in factors.items():
        centre = ck.kde(data, k, kernel="vonmises" if method == "plain" else "twiced")
        half = norm.ppf(0.95) * np.sqrt(factor**d * centre.pdf(x) / n)
        expected = centre.derivative(x, [r] * d) + np.array([-half, half])
        found = ck.kde(data, k).interval(x, 0.9, derivative=[r] * d, method=method)
        assert np.allclose(found, expected, rtol=1e-9)


def test_a_twiced_fit_is_not_twiced_again():
    found = ck.kde(SAMPLE, 5, kernel="twiced").interval(X, method="twiced")
    assert np.allclose(found, ck.kde(SAMPLE, 5).interval(X, method="twiced"))


@pytest.mark.parametrize("kappa", [4.0, 300.0])
@pytest.mark.parametrize("kind", ["plain", "weights", "groups"])
def test_the_variance_matches_a_naive_sum(kind, kappa):
    rng = np.random.default_rng(2)
    angles = rng.vonmises(0, 1, 900)
    weights = np.ones(900) if kind == "plain" else rng.exponential(size=900)
    labels = rng.integers(40, size=900) if kind == "groups" else np.arange(900)
    a = weights / weights.sum()
    values = bump(X[:, None] - angles, kappa)
    terms = a * (values - (values @ a)[:, None])
    squares = np.array([np.sum(np.bincount(labels, row) ** 2) for row in terms])
    draws = 1 / np.sum(np.bincount(labels, a) ** 2)

    data = ck.Angles(angles, weights=None if kind == "plain" else weights)
    rows = rows_of(data.stating(groups=labels if kind == "groups" else False))
    windows = ck.kernels.VonMisesKernel().windows([kappa])
    mean, variance = mean_and_variance(rows, windows, X[:, None])
    assert np.allclose(mean, values @ a)
    assert np.allclose(variance, squares * draws / (draws - 1), atol=1e-12)


def test_a_large_sample_gives_the_normal_interval_around_the_corrected_estimate():
    angles = ck.VonMises(0, 1).sample(200_000, rng=3)
    terms = 2 * bump(1.5 - angles, 200) - bump(1.5 - angles, 100)
    error = terms.std() / np.sqrt(len(angles))
    expected = terms.mean() + norm.ppf([0.025, 0.975]) * error
    assert np.allclose(
        ck.kde(angles, 100).interval(1.5), expected, rtol=0, atol=0.03 * error
    )


@pytest.mark.parametrize("name", ["M2", "M18"])
def test_the_default_covers_on_the_circle(name):
    truth = benchmark(name)
    fits = [ck.kde(each, quiet=True) for each in samples(truth, 60)]
    assert 0.92 <= coverage(truth, fits) <= 0.98


@pytest.mark.parametrize("name", ["2011-table3-d2", "2018-table2-5"])
def test_the_default_covers_on_the_torus(name):
    truth = paper_model(name)
    assert 0.92 <= coverage(truth, map(ck.kde, samples(truth, 24))) <= 0.98


def test_the_plain_interval_fails_on_the_torus_and_the_others_do_not():
    # Table 3 of the 2011 paper weights points on the diagonal, and has 0.636 and 0.957.
    truth, x = paper_model("2011-table3-d2"), np.c_[X, X]
    true, fits = truth.pdf(x), [ck.kde(each, "lcv") for each in samples(truth, 40)]
    found = {}
    for method in ("plain", "twiced", "corrected"):
        low, high = np.stack([fit.interval(x, method=method) for fit in fits], axis=1)
        found[method] = ((low <= true) & (true <= high)).mean(axis=0) @ true / true.sum()
    assert found["plain"] == pytest.approx(0.636, abs=0.1)
    assert found["twiced"] == pytest.approx(0.957, abs=0.04)
    assert 0.92 <= found["corrected"] <= 0.99


def test_a_flat_estimate_still_gets_an_interval_that_covers():
    truth = ck.VonMises(0, 0.4)
    fits = [ck.kde(each, 0) for each in samples(truth, 100)]
    assert coverage(truth, fits, lambda fit, x: fit.interval(x, method="plain")) < 0.5
    assert coverage(truth, fits) >= 0.92


def test_the_interval_for_the_slope_covers():
    truth = ck.VonMises(0, 2)
    found = coverage(
        truth,
        [ck.kde(each, 20) for each in samples(truth, 120)],
        lambda fit, x: fit.interval(x, derivative=1),
        lambda x: -2 * np.sin(x) * truth.pdf(x),
    )
    assert 0.92 <= found <= 0.98


@pytest.mark.parametrize("kernel", ["twiced", "epanechnikov", "wrapped_cauchy", "fejer"])
def test_other_kernels_cover(kernel):
    truth = benchmark("M7")
    kappa = ck.optimal_kappa(truth, 300, kernel=kernel)
    fits = [ck.kde(each, kappa, kernel=kernel) for each in samples(truth, 60)]
    assert 0.92 <= coverage(truth, fits) <= 0.98


def test_rounded_data_cover_and_show_no_comb():
    truth = ck.VonMises(200, 3, unit="degrees")
    rounded = [np.round(each, -1) for each in samples(truth, 80)]
    fits = [
        ck.kde(each, "lscv", unit="degrees", resolution=10, quiet=True) for each in rounded
    ]
    assert 0.92 <= coverage(truth, fits) <= 0.98

    fit = ck.kde(np.repeat(np.arange(0, 360, 10), 3000), 80, unit="degrees")
    low, high = fit.interval(np.arange(360))
    assert np.ptp(high) < 0.01 * high.mean()
    assert low.max() < 1 / 360 < high.min()


def test_weighted_data_cover_the_density_that_the_weights_aim_at():
    truth = ck.VonMises(0, 1)
    fits = [ck.kde(u, 7, weights=truth.pdf(u)) for u in samples(ck.Uniform(), 120)]
    assert 0.92 <= coverage(truth, fits) <= 0.98


def test_groups_restore_the_coverage_of_dependent_rows():
    centres, rng = ck.WrappedNormal(0, 1.0), np.random.default_rng(4)
    truth, groups = ck.WrappedNormal(0, np.hypot(1.0, 0.1)), np.repeat(np.arange(80), 6)
    fits = [
        ck.kde((each[groups] + rng.normal(0, 0.1, 480)) % (2 * np.pi), 6, groups=False)
        for each in samples(centres, 50, n=80)
    ]
    assert coverage(truth, fits) < 0.75
    assert (
        0.9 <= coverage(truth, fits, lambda fit, x: fit.interval(x, groups=groups)) <= 0.98
    )


@pytest.mark.parametrize("name", ["M3", "M13"])
def test_the_band_holds_the_whole_density(name):
    truth, x = benchmark(name), np.linspace(0, 2 * np.pi, 150)
    true, kappa, held = truth.pdf(x), ck.optimal_kappa(truth, 300), []
    for seed, each in enumerate(samples(truth, 80)):
        fit = ck.kde(each, kappa)
        both = fit.band(x, resamples=199, rng=seed), fit.interval(x)
        held.append([np.all((low <= true) & (true <= high)) for low, high in both])
    band, pointwise = np.mean(held, axis=0)
    assert band >= 0.88
    assert pointwise < 0.7


def test_the_band_is_as_wide_as_rices_formula_says():
    fit = ck.kde(np.random.default_rng(5).uniform(0, 2 * np.pi, 5000), 25)
    ratio = np.ptp(fit.band(X, rng=1), axis=0) / np.ptp(fit.interval(X), axis=0)
    kernel = ck.kernels.TwicedKernel()
    wiggle = np.sqrt(kernel.roughness(50, 1) / (kernel.roughness(50) - 0.5 / np.pi))
    assert np.allclose(1.96 * ratio, np.sqrt(2 * np.log(wiggle / 0.025)), rtol=0.05)


def test_a_band_on_the_torus_holds_the_interval_and_the_truth():
    truth = paper_model("2011-table3-d2")
    fit, x = ck.kde(truth.sample(300, rng=6), 4), truth.sample(200, rng=7)
    (low, high), (inner_low, inner_high) = (
        fit.band(x, resamples=199, rng=1),
        fit.interval(x),
    )
    assert np.all((low <= inner_low) & (inner_high < high))
    assert np.all((low <= truth.pdf(x)) & (truth.pdf(x) <= high))


@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize("name", ["interval", "band"])
def test_units_and_rotation_change_nothing(name, order):
    options = {"derivative": order} | ({"rng": 1} if name == "band" else {})
    scale = 24 / (2 * np.pi)
    radians = getattr(ck.kde(SAMPLE, 9), name)(X, **options)
    fit = ck.kde((scale * SAMPLE + 7) % 24, 9, unit="hours")
    hours = np.multiply(getattr(fit, name)(scale * X + 7, **options), scale ** (order + 1))
    # The band's worst error is taken on a grid, which does not turn with the data.
    slack = (0.02 if name == "band" else 1e-6) * np.ptp(radians, axis=0).max()
    assert np.allclose(hours, radians, rtol=0, atol=slack)


@pytest.mark.parametrize("kappa", [0, 0.3, 8, 5000, 1e8])
def test_the_interval_is_open_and_holds_the_estimate_at_any_kappa(kappa):
    fit = ck.kde(SAMPLE, kappa)
    (low, high), (wide_low, wide_high) = fit.interval(X), fit.interval(X, 0.999)
    assert np.all((low >= 0) & (low <= fit.pdf(X)) & (fit.pdf(X) <= high) & (low < high))
    assert np.all((wide_low <= low) & (high <= wide_high))


def test_the_answer_has_the_shape_of_the_question():
    fit = ck.kde(SAMPLE, 9)
    assert all(isinstance(end, float) for end in fit.interval(1.0) + fit.band(1.0))
    assert fit.interval(X.reshape(6, 10))[0].shape == (6, 10)
    assert fit.interval([])[0].shape == (0,)


def test_the_scale_of_weights_and_rows_of_weight_zero_do_not_matter():
    weights = np.r_[np.full(100, 1e-7), np.zeros(20)]
    fit, kept = ck.kde(SAMPLE, 9, weights=weights), ck.kde(SAMPLE[:100], 9)
    assert np.allclose(fit.interval(X), kept.interval(X), atol=1e-6)
    assert np.allclose(fit.band(X, rng=1), kept.band(X, rng=1), atol=1e-6)


def test_a_table_of_counts_warns():
    fit = ck.kde([0, 90, 180, 270], 2, weights=[40, 10, 5, 30], unit="degrees")
    with pytest.warns(ck.CircularWarning, match="counts="):
        fit.interval(0)


def test_progress_is_shown_when_asked_for(capsys):
    ck.kde(SAMPLE, 9).band(X, rng=1, progress=False)
    assert not capsys.readouterr().err
    ck.kde(SAMPLE, 9).band(X, rng=1, progress=True)
    assert "bootstrap band" in capsys.readouterr().err


def test_progress_appears_by_itself_when_the_work_is_long(capsys, monkeypatch):
    from circkit import progress

    assert sum(progress.batches(10, 3, "quick")) == 10
    assert not capsys.readouterr().err
    monkeypatch.setattr(progress, "_PATIENCE", -1.0)
    assert sum(progress.batches(10, 3, "slow")) == 10
    assert "slow" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.interval(0, 95), "write 0.95"),
        (lambda fit: fit.interval(0, method="twice"), "Did you mean 'twiced'"),
        (lambda fit: fit.interval(np.nan), "missing"),
        (lambda fit: fit.interval(0, derivative=-1), "at least 0"),
        (lambda fit: fit.interval(0, groups=[1, 2]), "one value for each row"),
        (lambda fit: fit.interval(0, groups=["a"] * 120), "one group"),
        (lambda fit: fit.interval(0, groups=[None, *range(119)]), "no label"),
        (lambda fit: fit.band(0, 0.99, resamples=50), "at least 199"),
        (lambda fit: ck.kde([1.0], 5).interval(0), "One row"),
        (lambda fit: ck.kde(SAMPLE.reshape(-1, 6), 50).band([0] * 6), "too many"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(ck.kde(SAMPLE, 9))
