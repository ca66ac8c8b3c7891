"""Modes, heights and highest-density regions, against closed forms and brute force."""

import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import circkit as ck
import circkit.textbook
from circkit.distributions import BivariateVonMises, benchmark
from circkit.distributions.regions import thresholds
from circkit.fourier import grid_axes, wrap


def maxima(values):
    higher = np.ones(values.shape, bool)
    for shift in np.ndindex(*[3] * values.ndim):
        if shift != (1,) * values.ndim:
            higher &= values > np.roll(values, np.subtract(shift, 1), range(values.ndim))
    return higher & (values > 1e-9 * values.max())


@pytest.mark.parametrize("name", [f"M{k}" for k in range(2, 21)])
def test_the_benchmarks_modes_match_a_fine_grid(name):
    truth, x = benchmark(name), np.arange(50_000) * (2 * np.pi / 50_000) + 1e-5
    values = truth.pdf(x)
    modes, heights = truth.peaks()
    expected = x[maxima(values)]
    assert len(modes) == len(expected)
    assert np.abs(wrap(modes[:, None] - expected)).min(axis=1).max() < 2e-4
    assert np.allclose(heights, np.sort(values[maxima(values)])[::-1], rtol=1e-5)


@pytest.mark.parametrize("kappa", [2, 60, 3000])
def test_an_estimates_modes_are_where_its_slope_is_zero(kappa):
    fit = ck.kde(benchmark("M13").sample(80, rng=1) * 12 / np.pi, kappa, unit="hours")
    modes, heights = fit.peaks()
    assert len(modes) == maxima(fit.pdf(np.arange(0, 24, 0.001))).sum()
    assert np.abs(fit.derivative(modes) / fit.derivative(modes, 2)).max() < 1e-6
    assert np.allclose(heights, fit.pdf(modes))


@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize("kappa", [3, 1e5])
def test_one_bump_has_one_mode_off_the_grid(d, kappa):
    centre = np.array([359.9, 12.3456, 181.01, 77.7])[:d]
    modes, heights = ck.kde([centre] * 5, kappa, unit="degrees").peaks()
    assert np.allclose(modes.reshape(-1, d), [centre], atol=1e-4)
    assert heights == pytest.approx([(stats.vonmises.pdf(0, kappa) * np.pi / 180) ** d])


def test_the_two_modes_of_the_sine_model():
    # With λ > κ they lie at ±(a, a), where cos a = κ/λ.
    modes = BivariateVonMises((0, 0), 2, 3).modes()
    assert np.allclose(np.sort(wrap(modes), axis=0).T, np.arccos(2 / 3) * np.array([-1, 1]))


def test_modes_on_the_torus_match_a_fine_grid():
    fit = ck.kde(ck.datasets.angles("ramachandran", chain="5MDH_A"), 30)
    modes, heights = fit.peaks()
    assert len(modes) == maxima(fit.pdf_on_axes(grid_axes([900, 900]))).sum()
    assert np.all(np.diff(heights) <= 1e-12)
    assert np.all((modes >= -180) & (modes < 180))
    for order in [(1, 0), (0, 1)]:
        assert np.abs(fit.derivative(modes, order) / heights).max() < 1e-6


def test_the_two_filters():
    low = ck.Mixture([ck.VonMises(0, 20), ck.VonMises(3, 20)], [1, 0.004])
    assert (len(low.modes()), len(low.modes(min_height=0.005))) == (2, 1)
    # A shoulder that has only just become a mode is lower than a point nearby.
    shoulder = ck.Mixture([ck.VonMises(0, 20), ck.VonMises(0.6, 20)], [1, 0.49])
    modes, heights = shoulder.peaks()
    assert shoulder.pdf(modes[1] - 2 * np.pi / 50) > heights[1]
    assert len(shoulder.modes(min_drop=1e-4)) == 1
    assert len(benchmark("M7").modes(min_height=0.005, min_drop=1e-4)) == 2
    with pytest.raises(ValueError, match="share of the highest"):
        low.modes(min_height=5)


def test_a_peaks_mass_is_the_area_above_its_pass():
    truth = ck.Mixture([ck.VonMises(0, 8), ck.VonMises(1.5, 20)], [0.8, 0.2])
    x = np.linspace(0, 3, 30_001)
    f = truth.pdf(x)
    col = f[:15_000].argmin()
    mass = np.maximum(f[col:] - f[col], 0).sum() * 1e-4
    assert [len(truth.modes(min_mass=mass * s)) for s in (0.99, 1.01)] == [2, 1]
    # On the torus too, where a bump that stands alone has its whole weight.
    for d in (2, 4):
        bumps = [ck.Product(*[ck.VonMises(mu, 20)] * d) for mu in (0, 3)]
        pair = ck.Mixture(bumps, [0.8, 0.2])
        assert [len(pair.modes(min_mass=m)) for m in (0.1, 0.3)] == [2, 1]


def test_the_peaks_that_matter_in_a_ramachandran_plot():
    fit = ck.kde(ck.datasets.angles("ramachandran"), 300)
    main = fit.modes(min_mass="auto")
    assert len(main) <= 6 < 100 < len(fit.modes())
    for known in [(-63, -43), (-120, 135), (-65, 140), (60, 30)]:  # α, β, PPII, left α
        assert np.abs(main - known).max(axis=1).min() < 12


def test_the_mean_on_many_axes_builds_no_joint_series():
    x = np.random.default_rng(1).vonmises(1, 2, (200, 20))  # 3^20 terms would not fit
    assert np.allclose(ck.kde(x, 5).mean(), np.angle(np.exp(1j * x).sum(axis=0)))


def test_flat_densities_and_flat_tops():
    assert ck.Uniform().modes().shape == (0,)
    assert ck.kde(np.arange(0, 360, 30), 1, unit="degrees").modes().shape == (0,)
    assert ck.kde([[1, 2]], 0).modes().shape == (0, 2)
    assert ck.kde([0.02], 5, kernel="uniform").modes() == pytest.approx([0.02], abs=0.005)


@pytest.mark.parametrize("level", [0.01, 0.5, 0.99])
@pytest.mark.parametrize("kappa", [0.5, 30])
def test_a_von_mises_region_is_an_arc_across_the_seam(kappa, level):
    half = optimize.brentq(lambda u: 2 * stats.vonmises.cdf(u, kappa) - 1 - level, 0, np.pi)
    region = ck.VonMises(0, kappa, unit="compass").region(level)
    assert np.allclose(region.arcs, [[360 - np.degrees(half), np.degrees(half)]], atol=0.01)
    assert region.threshold == pytest.approx(
        stats.vonmises.pdf(half, kappa) * np.pi / 180, 1e-4
    )
    assert (region.probability, region.share) == pytest.approx((level, half / np.pi), 5e-3)


@pytest.mark.parametrize("name", ["M6", "M13", "M19"])
def test_the_arcs_hold_the_probability(name):
    truth = benchmark(name)
    region = pickle.loads(pickle.dumps(truth.region(0.7)))
    starts, ends = region.arcs.T
    assert np.sum((truth.cdf(ends) - truth.cdf(starts)) % 1) == pytest.approx(0.7, abs=1e-4)
    assert np.allclose(truth.pdf(region.arcs), region.threshold)


@pytest.mark.parametrize(("d", "sigma"), [(2, 0.4), (2, 0.003), (3, 0.4), (5, 0.4)])
def test_a_normal_region_on_the_torus_is_a_ball(d, sigma):
    truth = ck.Product(*[ck.WrappedNormal(0.1, sigma)] * d)
    region = truth.region(0.8)
    squared_radius = -2 * np.log(region.threshold * (2 * np.pi * sigma**2) ** (d / 2))
    assert stats.chi2.cdf(squared_radius, d) == pytest.approx(0.8, abs=0.01)
    assert region.contains(truth.sample(4000, rng=1)).mean() == pytest.approx(
        0.8, abs=0.025
    )


def test_the_contours_of_the_2011_figure_hold_their_probabilities():
    fit = ck.kde(ck.datasets.angles("ramachandran", chain="5MDH_A"), 30)
    levels = np.array([0.9, 0.7, 0.5, 0.3])
    heights = thresholds(fit.pdf_on_axes(grid_axes([200, 200])), levels) * fit.scale
    drawn = fit.pdf(fit.sample(20_000, rng=1))
    assert np.allclose((drawn >= heights[:, None]).mean(axis=1), levels, atol=0.012)


@pytest.mark.parametrize("kappa", [3, 30, 300, 30_000])
def test_a_region_from_one_chain_holds_its_share_of_the_others(kappa):
    table = ck.datasets.load("ramachandran")
    first, pairs = table.chain == table.chain.iloc[0], table[["phi", "psi"]].to_numpy()
    fit = ck.kde(pairs[first], kappa, unit="degrees")
    assert 0.91 < fit.region(0.95).contains(pairs[~first][::20]).mean() < 0.97


@pytest.mark.parametrize("estimator", [ck.kde, ck.local_likelihood])
@pytest.mark.parametrize(("d", "kappa"), [(1, 3000), (2, 2), (2, 200)])
def test_a_held_out_region_holds_new_rows(estimator, d, kappa):
    truth, rng = ck.Product(*[ck.VonMises(1, 4)] * d), np.random.default_rng(d)
    x, new = truth.sample(500, rng), truth.sample(4000, rng)
    region = estimator(x, kappa).region(0.8, held_out=True)
    assert region.contains(new).mean() == pytest.approx(0.8, abs=0.05)  # 2.5 s.e.
    assert region.share == pytest.approx(
        region.contains(ck.Uniform(d).sample(4000, rng)).mean(), abs=0.02
    )


def test_held_out_heights_are_those_of_leaving_each_group_out():
    x = np.random.default_rng(1).vonmises(0, 2, (60, 2))
    groups = np.arange(60) // 4
    wanted = [ck.textbook.kde(x[groups == g], x[groups != g], 25.0) for g in range(15)]
    heights = ck.kde(x, 25, groups=groups).held_out_heights
    assert np.allclose(heights.logs, np.sort(np.log(wanted), axis=None))


def test_regions_of_flat_and_of_signed_densities():
    whole = ck.Uniform().region(0.5)
    assert (whole.probability, whole.share) == pytest.approx((1, 1))
    assert np.allclose(whole.arcs, [[0, 2 * np.pi]])
    fit, x = ck.kde([1.0], 3, kernel="dirichlet"), np.linspace(0, 2 * np.pi, 20_000)
    positive = np.maximum(fit.pdf(x), 0)
    assert positive @ fit.region(0.9).contains(x) / positive.sum() == pytest.approx(
        0.9, 1e-3
    )
    with pytest.raises(ValueError, match="For 95%"):
        fit.region(95)
