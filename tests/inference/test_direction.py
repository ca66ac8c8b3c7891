"""Summaries, the mean's interval, and the tests of uniformity and of k samples."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

import circkit as ck
from circkit.inference import k_sample_test, uniformity_test

CASES = json.loads(Path(__file__).with_name("direction_peers.json").read_text())["cases"]
TURN = 2 * np.pi
TESTS = [{"method": m} for m in ("smooth", "rayleigh", "watson")] + [{"toward": 0}]
quiet = pytest.mark.filterwarnings("ignore::circkit.CircularWarning")


def arc(a, b):
    return np.abs((np.subtract(a, b) + np.pi) % TURN - np.pi)


@pytest.mark.parametrize("case", CASES)
def test_r_agrees(case):
    x = ck.Angles(case["x"])
    rayleigh, v = uniformity_test(x, "rayleigh"), uniformity_test(x, toward=case["v_mu"])
    assert x.std() == pytest.approx(case["circular_sd"], rel=1e-10)
    assert rayleigh.statistic == pytest.approx(len(x) * case["rbar"] ** 2, rel=1e-10)
    assert rayleigh.pvalue == pytest.approx(case["rayleigh_p"], rel=1e-10)
    assert (v.statistic, v.pvalue) == pytest.approx((case["v_statistic"], case["v_p"]))
    watson = uniformity_test(x, "watson")
    assert watson.statistic == pytest.approx(case["watson_u2_modified"], abs=1e-6)
    assert 0.01 < watson.pvalue < 0.05  # between the table's 0.187 and 0.267
    assert "resamples" not in repr(watson)
    assert watson.plot().get_title().startswith("Watson")


def test_the_mean_interval_is_its_formula_and_holds_the_peers():
    x = np.array(CASES[0]["x"])
    mean, n = CASES[0]["mean"], len(x)
    error = np.sqrt(np.mean(np.sin(x - mean) ** 2) / (n - 1)) / CASES[0]["rbar"]
    half = np.arcsin(stats.t.ppf(0.975, n - 1) * error)
    low, high = ck.Angles(x).mean_interval()
    assert (low, high) == pytest.approx((mean - half, mean + half))
    # The peer puts z for t, n for n − 1, and (1 − |c₂|)/2 (less) for the mean square.
    least = (1 - abs(ck.Angles(x).empirical.moments([2]).coefficients[-1])) / 2
    theirs = np.arcsin(stats.norm.ppf(0.975) * np.sqrt(least / n) / CASES[0]["rbar"])
    peer = CASES[0]["pycircstat2_mean_interval_95"]
    assert peer == pytest.approx([mean - theirs, mean + theirs])
    assert low < peer[0] < peer[1] < high


@pytest.mark.parametrize("x", [CASES[1]["x"], [0, 0, 0, np.pi, np.pi], [0, np.pi]])
def test_no_mean_direction_gives_the_whole_circle(x):
    with pytest.warns(ck.CircularWarning, match="whole circle"):
        assert ck.Angles(x, resolution=0).mean_interval() == (0, TURN)


def test_an_interval_across_north_runs_from_low_up_to_high():
    low, high = ck.Angles([350, 352, 1, 3, 14], "compass").mean_interval()
    assert 340 < low < 360 and high == pytest.approx(360 - low, abs=0.1)


def test_angles_that_round_to_one_point_leave_the_mean_anywhere_in_its_sector():
    east = ck.Angles([90] * 40, "compass", resolution=45)
    assert east.mean_interval() == pytest.approx((67.5, 112.5))


@pytest.mark.parametrize(
    ("name", "median"), [("turtles", 64), ("ants", 180), ("periwinkles", 86), ("ozone", 11)]
)
def test_the_median_is_rs(name, median):
    assert ck.datasets.angles(name).median() == pytest.approx(median)


@pytest.mark.parametrize("seed", range(6))
def test_the_median_has_the_least_mean_distance(seed):
    rng = np.random.default_rng(seed)
    x, weights = rng.vonmises(seed, seed / 2, 15), rng.random(15)
    grid = np.r_[np.linspace(0, TURN, 2000), ck.Angles(x, weights=weights).median()]
    distances = arc(grid[:, None], x) @ weights
    assert distances[-1] <= distances.min() + 1e-12


def test_medians_and_spreads_at_the_edges():
    assert ck.Angles([350, 10, 20, 40], "degrees").median() == pytest.approx(15)
    assert ck.Angles([175, 3, 5], "degrees", axial=True).median() == pytest.approx(3)
    assert ck.Angles([47] * 13, "degrees").std() == 0
    cross = ck.Angles([0, 90, 180, 270], "degrees")
    assert cross.std() == np.inf
    with pytest.warns(ck.CircularWarning, match="Several"):
        cross.median()


def test_each_axis_of_a_torus_has_its_own_summaries():
    x = np.random.default_rng(1).vonmises([1, 2], [3, 9], (41, 2)) % TURN
    pairs, axes = ck.Angles(x), [ck.Angles(column) for column in x.T]
    for name in ("std", "median", "mean_interval"):
        each = np.transpose([getattr(axis, name)() for axis in axes])
        np.testing.assert_allclose(getattr(pairs, name)(), each)


def test_components():
    u, v = [1, 0, -1, 0, 0], [0, 1, -1, -2, 0]
    with pytest.warns(ck.CircularWarning, match="1 of 5"):
        wind = ck.Angles.from_components(u, v)
    current = ck.Angles.from_components(u[:4], v[:4], convention="towards")
    assert wind.values.tolist() == [270, 180, 45, 0]
    assert current.values.tolist() == [90, 0, 225, 180]
    for polar in (True, False):
        assert "from" in wind.plot(polar=polar).get_xlabel()
        assert "towards" in current.plot(polar=polar).get_xlabel()
    with pytest.raises(ValueError, match="one length"):
        ck.Angles.from_components(u, v[:2])


def test_the_smooth_statistic_is_the_distance_of_the_estimate_from_flat():
    x, grid = np.array(CASES[0]["x"]), np.linspace(0, TURN, 512, endpoint=False)
    scores = []
    for kappa in (1, 3, 10, 30):
        bump = stats.vonmises.pdf(grid, kappa) - 1 / TURN
        estimate = stats.vonmises.pdf(grid[:, None] - x, kappa).mean(axis=1) - 1 / TURN
        twice = TURN * np.mean(bump * stats.vonmises.pdf(grid[:, None] - grid, kappa), 1)
        excess = TURN * (len(x) * np.mean(estimate**2) - np.mean(bump**2))
        scores.append(excess / np.sqrt(2 * np.mean(twice**2)))
    assert uniformity_test(x).statistic == pytest.approx(max(scores), rel=1e-3)


@pytest.mark.parametrize("options", TESTS, ids=str)
def test_units_axes_and_counts_do_not_matter(options):
    x = np.array(CASES[0]["x"])
    counts = np.arange(len(x)) % 3
    same = [
        ck.Angles(np.repeat(x, counts), groups=False),
        ck.Angles(x * 24 / TURN, "hours", counts=counts, groups=False),
        ck.Angles(np.degrees(x) / 2, "degrees", axial=True, counts=counts, groups=False),
    ]
    first, *others = (uniformity_test(each, rng=1, **options).pvalue for each in same)
    assert others == pytest.approx([first] * 2)
    widths = [np.diff(each.mean_interval()) * each.unit.scale for each in same]
    assert np.ptp(widths) < 1e-9


def test_copies_in_groups_say_no_more_than_the_originals():
    x = np.array(CASES[0]["x"])
    copied = ck.Angles(np.repeat(x, 7), groups=np.repeat(np.arange(len(x)), 7))
    assert copied.mean_interval() == pytest.approx(ck.Angles(x).mean_interval())
    for options in TESTS:
        one, other = (uniformity_test(each, rng=1, **options) for each in (x, copied))
        assert one.statistic == pytest.approx(other.statistic, abs=1e-3)
        assert one.pvalue == pytest.approx(other.pvalue, abs=0.02)


@quiet
@pytest.mark.parametrize("options", TESTS, ids=str)
def test_rounding_to_eight_points_is_no_direction(options):
    rng = np.random.default_rng(1)
    samples = 45 * rng.integers(8, size=(150, 60))
    tests = (
        uniformity_test(x, unit="compass", resamples=99, rng=rng, **options)
        for x in samples
    )
    assert 0.01 < np.mean([test.pvalue <= 0.05 for test in tests]) < 0.11


@quiet
def test_opposite_peaks_show_on_four_points():
    rng, points = np.random.default_rng(1), [0, 90, 180, 270]
    assert (
        uniformity_test(points, unit="compass", counts=[20, 3, 20, 2], rng=1).pvalue < 0.01
    )
    tables = (
        ck.Angles(points, "compass", counts=c)
        for c in rng.multinomial(300, [0.25] * 4, 400)
    )
    assert (
        0.03 < np.mean([uniformity_test(x, rng=rng).pvalue <= 0.05 for x in tables]) < 0.07
    )


@quiet
def test_a_logger_keeps_the_level_and_the_coverage():
    rng, rejected, covered = np.random.default_rng(1), [], []
    for _ in range(100):
        wandering = rng.uniform(0, TURN) + np.cumsum(rng.normal(0, 0.5, 600))
        rejected.append(
            [uniformity_test(wandering % TURN, rng=rng, **o).pvalue < 0.05 for o in TESTS]
        )
        low, high = ck.Angles(
            3 + lfilter([0.3], [1, -0.8], rng.normal(size=600))
        ).mean_interval()
        covered.append(low < 3 < high)
    assert np.mean(rejected, axis=0).max() <= 0.1
    assert np.mean(covered) >= 0.9


@quiet
@pytest.mark.parametrize("n", [2, 5, 12, 49, 5000])
@pytest.mark.parametrize("options", TESTS[1:], ids=str)
def test_a_formulas_p_value_is_a_probability_far_out(n, options):
    for centre in (0, np.pi):
        x = np.random.default_rng(n).vonmises(centre, 500, n)
        assert 0 <= uniformity_test(x, **options).pvalue <= 1


def test_k_samples_have_the_stated_statistic():
    rng, grid = np.random.default_rng(1), np.linspace(0, TURN, 256, endpoint=False)
    samples = {mu: rng.vonmises(mu, 2, n) for mu, n in [(0, 20), (0.1, 50), (1.5, 30)]}
    pooled = ck.textbook.kde(grid, np.concatenate(list(samples.values())), 6)
    expected = sum(
        len(x) * TURN * np.mean((ck.textbook.kde(grid, x, 6) - pooled) ** 2)
        for x in samples.values()
    )
    result = k_sample_test(samples, kappa=6, rng=1)
    assert result.statistic == pytest.approx(expected, rel=1e-6)
    assert result.pvalue == 0.001


def test_k_samples_go_by_their_names_and_advise_once():
    rng = np.random.default_rng(4)
    visits = {
        name: np.repeat(np.arange(n), 6)
        for name, n in {"fox": 30, "hare": 40, "deer": 50}.items()
    }
    samples = {
        name: rng.uniform(1, 6, visit.max() + 1)[visit] + rng.normal(0, 1e-4, len(visit))
        for name, visit in visits.items()
    }
    with pytest.warns(ck.CircularWarning, match="fox: .* hare: .* deer: ") as caught:
        found = k_sample_test(samples, resamples=19, rng=1)
    assert len(found.notes) == 3
    assert str(caught[0].message).count("Pass groups=") == 1
    assert str(found).count("Pass groups=") == 1

    by_name, in_order = (
        k_sample_test(samples, groups=groups, resamples=19, rng=1)
        for groups in (dict(sorted(visits.items())), list(visits.values()))
    )
    assert by_name.statistic == in_order.statistic


def test_k_samples_reduce_to_two():
    a, b = np.random.default_rng(2).vonmises(0, 1, (2, 40, 2))
    assert k_sample_test([a, b], rng=1).pvalue == ck.two_sample_test(a, b, rng=1).pvalue


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: uniformity_test([0.5]), "at least two"),
        (lambda: uniformity_test([[0.1, 1], [2, 3], [1, 1]]), "one angle"),
        (lambda: uniformity_test([0.1, 1, 2], "kuiper"), "Use one of"),
        (lambda: uniformity_test([0.1, 1, 2], "watson", toward=1), "V test"),
        (
            lambda: uniformity_test([0, 0, 180], unit="degrees", resolution=180),
            "too coarse",
        ),
        (lambda: k_sample_test([[0.1, 1, 2]]), "at least two samples"),
        (lambda: k_sample_test([0.1, 1, 2]), "at least two samples"),
        (lambda: k_sample_test([ck.Angles([1, 9], "hours"), [0.1, 1]]), "same unit"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
