"""The overlap coefficient: closed forms, R's bandwidths, and the interval's coverage."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

import circkit as ck
from circkit import textbook
from circkit.distributions import benchmark

PEERS = json.loads(Path(__file__).with_name("overlap_peers.json").read_text())["cases"]
A, B = (np.array(PEERS[name]["x"]) for name in ("unimodal", "antipodal"))


@pytest.mark.parametrize(("kappa", "shift"), [(1, np.pi), (4, 1), (2000, 0.03), (3, 0)])
def test_two_shifted_von_mises_densities(kappa, shift):
    # They cross midway between their modes, on both sides of the circle.
    arc = stats.vonmises(kappa).expect(lambda x: 1, shift / 2, shift / 2 + np.pi)
    if kappa > 100:
        arc = 0.5 - stats.vonmises(kappa).expect(lambda x: 1, lb=0, ub=shift / 2)
    found = ck.overlap(ck.VonMises(6, kappa), ck.VonMises(6 + shift, kappa))
    assert isinstance(found, float)
    assert found == pytest.approx(2 * arc, abs=2e-5)


@pytest.mark.parametrize(("d", "error"), [(2, 1e-4), (3, 2e-3), (5, 0.01)])
def test_a_shared_factor_leaves_the_overlap_as_it_is(d, error):
    f, g, rest = ck.VonMises(0, 2), ck.VonMises(1, 4), [ck.VonMises(2, 1)] * (d - 1)
    found = ck.overlap(ck.Product(f, *rest), ck.Product(g, *rest))
    assert found == pytest.approx(ck.overlap(f, g), abs=error)


@pytest.mark.parametrize("name", PEERS)
@pytest.mark.parametrize(
    ("estimator", "adjust"), [("dhat1", 0.8), ("dhat4", 1), ("dhat5", 4)]
)
def test_ridout_and_linkies_estimators_with_the_kappas_that_r_chose(
    name, estimator, adjust
):
    x, y = np.array(PEERS[name]["x"]), np.array(PEERS["near_uniform"]["x"])[::-1]
    y = (y + 1) % (2 * np.pi)
    kappas = PEERS[name]["kappa"] / adjust, PEERS["near_uniform"]["kappa"] / adjust
    result = ck.overlap_interval(x, y, estimator=estimator, resamples=39, rng=0)
    assert [fit.kappa for fit in result.fits] == pytest.approx(kappas, rel=1e-4)

    grid = np.arange(2000) * (2 * np.pi / 2000)
    f, f_x, f_y = (textbook.kde(at, x, kappas[0]) for at in (grid, x, y))
    g, g_x, g_y = (textbook.kde(at, y, kappas[1]) for at in (grid, x, y))
    expected = {
        "dhat1": np.minimum(f, g).mean() * 2 * np.pi,
        "dhat4": (np.minimum(1, g_x / f_x).mean() + np.minimum(1, f_y / g_y).mean()) / 2,
        "dhat5": (g_x > f_x).mean() + (f_y >= g_y).mean(),
    }[estimator]
    assert ck.overlap(x, y, estimator=estimator) == pytest.approx(expected, abs=2e-5)
    assert result.value == pytest.approx(expected, abs=2e-5)


def test_order_units_and_kind_of_fit():
    f, g = ck.kde(A, 10), ck.kde(B, 20)
    hours = [
        ck.kde((z * 12 / np.pi + 5) % 24, k, unit="hours") for z, k in [(A, 10), (B, 20)]
    ]
    value = ck.overlap(f, g)
    assert ck.overlap(g, f) == pytest.approx(value)
    assert ck.overlap(*hours) == pytest.approx(value, abs=1e-6)
    assert ck.overlap(f, ck.kde(np.degrees(B), 20, unit="degrees")) == pytest.approx(value)
    assert ck.overlap(A, B) == pytest.approx(ck.overlap(ck.kde(A), ck.kde(B)))
    signed = ck.kde(A, 3, kernel="dirichlet")
    assert ck.overlap(signed, signed) == pytest.approx(1)
    assert ck.overlap(ck.VonMises(0, 1e4), ck.VonMises(3, 1e4)) == pytest.approx(
        0, abs=1e-12
    )


@pytest.mark.parametrize(
    ("f", "g"),
    [
        (ck.VonMises(0, 2), ck.VonMises(1, 2)),
        (ck.VonMises(0, 2), ck.VonMises(0, 2)),
        (benchmark("M7"), benchmark("M8")),
    ],
)
def test_the_interval_covers(f, g):
    rng, true, covered = np.random.default_rng(1), ck.overlap(f, g), []
    kappas = {each: ck.optimal_kappa(each, 100) for each in (f, g)}
    for _ in range(100):
        pair = [ck.kde(each.sample(100, rng), kappas[each]) for each in (f, g)]
        result = ck.overlap_interval(*pair, resamples=99, rng=rng)
        assert 0 <= result.low <= result.value <= result.high <= 1
        assert result.high - result.low < 0.35
        covered.append(result.low <= true <= result.high + 1e-12)
    assert np.mean(covered) >= 0.88


def test_basic0_matches_a_naive_bootstrap():
    rng, f, g = np.random.default_rng(2), ck.kde(A, 10), ck.kde(B, 20)
    grid = np.arange(128) * (2 * np.pi / 128)
    p, q = (stats.vonmises.pdf(grid - z[:, None], k) for z, k in [(A, 10), (B, 20)])
    resampled = [
        np.minimum(rng.choice(p, len(p)).mean(0), rng.choice(q, len(q)).mean(0)).mean()
        for _ in range(2000)
    ]
    areas = 2 * np.pi * np.array(resampled)
    expected = np.quantile(areas, [0.05, 0.95]) - areas.mean() + ck.overlap(f, g)
    result = ck.overlap_interval(f, g, 0.9, method="basic0", resamples=2000, rng=3)
    assert tuple(result) == pytest.approx(expected, abs=0.007)


def test_groups_undo_the_false_precision_of_copied_rows():
    once = ck.overlap_interval(ck.kde(A, 10), ck.kde(B, 20), rng=1)
    fits = ck.kde(np.repeat(A, 4), 10), ck.kde(np.repeat(B, 4), 20)
    groups = np.arange(4 * len(A)) // 4, np.arange(4 * len(B)) // 4
    assert tuple(ck.overlap_interval(*fits, groups=groups, rng=1)) == pytest.approx(
        tuple(once)
    )
    with pytest.warns(ck.CircularWarning, match="Sample 1: .* duplicates"):
        assert tuple(ck.overlap_interval(*fits, rng=1)) == pytest.approx(tuple(once), 0.05)
    low, high = ck.overlap_interval(*fits, groups=False, rng=1)
    assert high - low < 0.7 * (once.high - once.low)


def test_the_smoothed_interval_follows_the_recipe_of_rs_overlap():
    rng, grid = np.random.default_rng(4), np.arange(512) * (2 * np.pi / 512)
    kappas = np.geomspace(0.01, 500, 2000)

    def rule(x):  # Taylor's, with the largest concentration from three moments
        lengths = np.abs(np.exp(1j * np.outer([1, 2, 3], x)).mean(axis=1))
        k = max(
            np.interp(r, special.ive(p, kappas) / special.i0e(kappas), kappas)
            for p, r in enumerate(lengths, 1)
        )
        ratio = special.iv(2, 2 * k) / special.i0(k) ** 2
        return (3 * len(x) * k * k * ratio / (4 * np.sqrt(np.pi))) ** 0.4

    def dhat4(x, y):
        both = np.r_[x, y]
        ratio = textbook.kde(both, y, rule(y)) / textbook.kde(both, x, rule(x))
        shared = np.minimum(1, ratio[: len(x)]), np.minimum(1, 1 / ratio[len(x) :])
        return (shared[0].mean() + shared[1].mean()) / 2

    p, q = (textbook.kde(grid, z, rule(z)) for z in (A, B))
    again = [
        dhat4(
            rng.choice(grid, len(A), p=p / p.sum()), rng.choice(grid, len(B), p=q / q.sum())
        )
        for _ in range(200)
    ]
    options = {"method": "smoothed", "resamples": 200, "rng": 5}
    result = ck.overlap_interval(A, B, estimator="dhat4", **options)
    assert result.value == pytest.approx(dhat4(A, B), abs=1e-4)
    assert stats.ks_2samp(result.replicates, again).pvalue > 0.01
    shifted = np.quantile(result.replicates, [0.025, 0.975]) - result.replicates.mean()
    assert tuple(result) == pytest.approx(result.value + shifted)
    with pytest.raises(ValueError, match="estimator='dhat4'"):
        ck.overlap_interval(A, B, **options)


def test_samples_that_never_meet_do_not_prove_that_the_densities_never_do():
    apart = [ck.kde(ck.VonMises(mu, 50).sample(50, rng=mu), 200) for mu in (0, 3)]
    unseen = stats.binomtest(0, 50).proportion_ci().high
    assert tuple(ck.overlap_interval(*apart, rng=1)) == pytest.approx((0, unseen), abs=1e-6)


def test_an_interval_on_the_torus():
    f, g = (ck.Product(ck.VonMises(mu, 2), ck.VonMises(0, 1)) for mu in (0, 1.5))
    result = ck.overlap_interval(f.sample(300, 1), g.sample(300, 2), resamples=99, rng=3)
    assert result.low < ck.overlap(f, g) < result.high < result.low + 0.25
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_bad_input_is_named():
    fit = ck.kde(A, 10)
    for other, message in [
        (ck.kde([1, 2], 5, unit="hours"), "same unit"),
        (ck.kde([[1, 2]], 5), "same dimension"),
        (ck.kde(ck.Angles([10, 20], "degrees", axial=True), 5), "axial"),
    ]:
        with pytest.raises(ValueError, match=message):
            ck.overlap(fit, other)
    with pytest.raises(ValueError, match="dhat4"):
        ck.overlap(fit, fit, estimator="dhat2")
    with pytest.raises(TypeError, match="needs data"):
        ck.overlap(fit, ck.Uniform(), estimator="dhat4")
    with pytest.raises(TypeError, match="two kernel estimates"):
        ck.overlap_interval(fit, ck.Uniform())
