"""Rows in time order, in bursts and in copies, and the orders that only look like them."""

import pickle
import runpy
import weakref
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import circkit as ck
from circkit import textbook
from circkit.distributions import benchmark
from circkit.rows import Residuals, rows_of

HERE = Path(__file__).parent
study = SimpleNamespace(**runpy.run_path(str(HERE.parents[1] / "tools/study_rows.py")))
TRUTHS = [benchmark(name) for name in ("M7", "M8", "M9", "M11")]
M8, X = TRUTHS[1], np.linspace(0, 2 * np.pi, 90)
told = pytest.mark.filterwarnings("ignore::circkit.CircularWarning")


@told
@pytest.mark.parametrize(
    "case",
    [
        name
        for name in study.DEPENDENT | study.ROUNDED
        if not name.endswith(("of 15", "of 10"))
    ],
)
def test_the_default_is_near_the_best_and_its_interval_covers(case):
    instrument, rng = (study.DEPENDENT | study.ROUNDED)[case], np.random.default_rng(0)
    runs = [study.judge(instrument(truth, rng), truth) for truth in 2 * TRUTHS]
    errors, covered, extra_peaks = np.transpose(runs)
    assert np.exp(np.log(errors).mean()) < 1.6
    assert covered.mean() > 0.88
    assert abs(np.median(extra_peaks)) < 1


def test_orders_of_independent_rows_raise_no_alarm():
    rng, truths = np.random.default_rng(0), 2 * [*TRUTHS, benchmark("M5"), benchmark("M16")]
    alarms = [
        rows_of(ck.Angles(instrument(truth, rng))).kind is not None
        for instrument in study.LOOK_ALIKES.values()
        for truth in truths
    ]
    assert np.mean(alarms) <= 0.02


def test_the_order_of_independent_rows_changes_nothing():
    x = M8.sample(500, rng=1)
    fit, ordered = ck.kde(x), ck.kde(np.sort(x))
    assert ordered.kappa == pytest.approx(fit.kappa, rel=1e-4)
    assert ordered.effective_n == 500
    assert np.allclose(ordered.interval(X), fit.interval(X), rtol=1e-3)


@pytest.mark.parametrize("rho", [0.5, 0.9])
def test_effective_n_of_an_autoregression(rho):
    # A narrow AR(1) series is linear, and its mean is worth n (1 - ρ) / (1 + ρ) rows.
    x = study.logger(ck.WrappedNormal(3, 0.1), np.random.default_rng(1), rho, 40_000)
    assert ck.kde(x, 5).effective_n == pytest.approx(
        40_000 * (1 - rho) / (1 + rho), rel=0.3
    )


@pytest.mark.parametrize("dimension", [1, 2])
def test_the_noise_of_each_moment_is_the_scatter_between_groups(dimension):
    rng, groups = np.random.default_rng(2), np.arange(1200) // 12
    x = rng.vonmises(0, 1, (100, dimension))[groups] + rng.normal(0, 0.2, (1200, dimension))
    waves = np.exp(1j * np.outer(x[:, 0], [1, 2, 3]))
    means = waves.reshape(100, 12, 3).mean(axis=1)
    expected = means.var(axis=0, ddof=1) / 100 / (waves.var(axis=0) / 1200)
    noise = rows_of(ck.Angles(x, groups=groups)).noise([12] * dimension).reshape(25, -1)
    assert noise[13:16, noise.shape[1] // 2] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    ("case", "found"),
    [
        ("logger, ρ = 0.96", "Neighbouring rows depend"),
        ("camera, shuffled", "narrow bursts"),
        ("camera, 8 visits of 10", "narrow bursts"),
        ("10 copies", "1,800 rows are duplicates"),
    ],
)
def test_one_note_whether_kappa_is_chosen_or_given(case, found):
    x = study.DEPENDENT[case](M8, np.random.default_rng(3))
    with pytest.warns(ck.CircularWarning, match=f"{found}.*groups=False") as caught:
        chosen = ck.kde(x)
        expected = chosen.interval(X)
    assert len(caught) == 1 and caught[0].filename == __file__
    given = ck.kde(x, chosen.kappa)
    with pytest.warns(ck.CircularWarning, match=found):
        assert np.allclose(given.interval(X), expected)
    assert np.allclose(ck.kde(x, chosen.kappa, quiet=True).interval(X), expected)
    assert np.allclose(pickle.loads(pickle.dumps(chosen)).interval(X), expected)


@pytest.mark.parametrize("case", ["logger, ρ = 0.96", "camera, shuffled", "10 copies"])
def test_rotation_and_unit_change_nothing(case):
    x = study.DEPENDENT[case](M8, np.random.default_rng(4))
    fit, turned = (
        ck.kde(x, quiet=True),
        ck.kde((x * 12 / np.pi + 7) % 24, unit="hours", quiet=True),
    )
    assert turned.kappa == pytest.approx(fit.kappa, rel=1e-3)
    assert turned.effective_n == pytest.approx(fit.effective_n, rel=1e-3)


@pytest.mark.parametrize("stated", [{"groups": False}, {"resolution": 0}])
def test_what_the_user_states_wins(stated):
    x = study.logger(M8, np.random.default_rng(5), n=300)
    fit = ck.kde(x, "lcv", **stated)
    scores = [textbook.lcv(x, fit.kappa * factor) for factor in (0.9, 1, 1.1)]
    assert fit.effective_n == 300 and np.argmax(scores) == 1
    days = np.arange(300) // 7
    assert np.array_equal(ck.kde(x, 9, groups=days, resolution=0).groups, days)


def test_nothing_is_looked_for_until_it_is_needed():
    fit = ck.kde(study.copied(M8, np.random.default_rng(6)), 9)
    fit.pdf(X), fit.modes(), fit.mean(), repr(fit)
    assert not fit.data.findings


@pytest.mark.parametrize(
    "method", ["taylor", "reference", "fisher", "dpi", "ste", "mixture"]
)
def test_selectors_that_leave_nothing_out_use_the_effective_n(method):
    x, groups = ck.VonMises(0, 2).sample(300, rng=7), np.arange(3000) // 10
    once = ck.select_kappa(x, method).kappa
    assert ck.select_kappa(x[groups], method, quiet=True).kappa == pytest.approx(
        once, rel=0.01
    )
    assert ck.select_kappa(x[groups], method, groups=groups).kappa == pytest.approx(
        once, rel=0.3
    )


def test_a_selector_of_ones_own_gets_the_groups(monkeypatch):
    seen = []

    def mine(problem):
        seen.append(problem.groups)
        return ck.SELECTORS["lcv"](problem)

    monkeypatch.setitem(ck.SELECTORS, "mine", mine)
    x, groups = M8.sample(100, rng=8), np.arange(100) // 5
    assert ck.kde(x, "mine", groups=groups).kappa == ck.kde(x, "lcv", groups=groups).kappa
    ck.kde(study.logger(M8, np.random.default_rng(8)), "mine", quiet=True)
    assert np.array_equal(seen[0], groups) and 12 <= seen[1].max() < 100


@pytest.mark.parametrize("method", ["lcv", "lscv"])
def test_folds_give_the_criterion_of_leaving_each_group_out(method, monkeypatch):
    from circkit.fourier import held_out, pairs

    x, groups = (
        study.logger(M8, np.random.default_rng(9), 0.9, 3000),
        np.arange(3000) // 100,
    )
    monkeypatch.setattr(pairs, "_FOLDED_FROM", 0)
    folded = ck.select_kappa(x, method, groups=groups).kappa
    monkeypatch.setattr(pairs, "_FOLDED_FROM", 10**9)
    monkeypatch.setattr(held_out, "_FOLDED_FROM", 10**9)
    assert folded == pytest.approx(
        ck.select_kappa(x, method, groups=groups).kappa, rel=0.03
    )


def test_the_variance_by_folds_is_that_by_groups():
    x, groups = study.logger(M8, np.random.default_rng(10)), np.arange(4000) // 100
    fit, grid = ck.kde(x, 20, groups=groups), np.linspace(0, 6, 300)
    assert np.allclose(
        np.array(fit.interval(grid))[:, ::60], fit.interval(grid[::60]), atol=2e-3
    )


@told
def test_the_band_holds_a_loggers_truth():
    rng, held = np.random.default_rng(11), []
    for _ in range(30):
        low, high = ck.kde(study.logger(M8, rng, 0.9, 2000)).band(X, resamples=99, rng=rng)
        held.append(np.all((low <= M8.pdf(X)) & (M8.pdf(X) <= high)))
    assert np.mean(held) > 0.85


def test_camera_visits_are_found_without_their_labels():
    table = pd.read_csv(
        HERE.parent / "io/exports/camera_visits.csv", parse_dates=["timestamp"]
    )
    hours = (table.timestamp - table.timestamp.dt.normalize()).dt.total_seconds() / 3600
    with pytest.warns(ck.CircularWarning, match="groups="):
        found = ck.kde(hours, unit="hours")
    stated = ck.kde(hours, unit="hours", groups=table.visit)
    assert found.kappa == pytest.approx(stated.kappa, rel=0.3)
    assert len(found.modes()) == 2


def test_residuals_decide_for_a_regression():
    rng = np.random.default_rng(12)
    x, drift = (study.logger(M8, rng, 0.9, 2000) for _ in range(2))
    assert Residuals(ck.Angles(x), lambda: rng.normal(size=2000)).kind is None
    assert Residuals(ck.Angles(np.sort(x)), lambda: drift).effective_n < 250


def in_pairs(case, rng):
    """Pairs of angles from M8 × M9, which depend on each other in the given way."""
    if case == "logger":
        return np.column_stack([study.logger(t, rng, 0.95) for t in TRUTHS[1:3]])
    visits = np.column_stack([t.sample(300, rng=rng) for t in TRUTHS[1:3]])
    rows = rng.permutation(np.repeat(visits, rng.geometric(1 / 6, 300), axis=0))
    return (rows + rng.normal(0, 0.003 * (case == "bursts"), rows.shape)) % (2 * np.pi)


@told
@pytest.mark.parametrize("case", ["logger", "bursts", "copies"])
def test_on_the_torus(case):
    truth, rng, runs = ck.Product(*TRUTHS[1:3]), np.random.default_rng(13), []
    points = truth.sample(200, rng=rng)
    for _ in range(3):
        fit = ck.kde(in_pairs(case, rng))
        best = ck.ise_curve(fit.data, truth, np.geomspace(2, 60, 12)).min()
        low, high = fit.interval(points)
        covered = (low <= truth.pdf(points)) & (truth.pdf(points) <= high)
        runs.append([ck.ise(fit, truth) / best, covered.mean()])
    error, covered = np.mean(runs, axis=0)
    assert error < 1.6 and covered > 0.88


def test_interleaved_residues_become_groups():
    rng = np.random.default_rng(14)
    frames = rng.vonmises(0, 1, (60, 2)) + rng.normal(0, 0.15, (50, 60, 2))
    groups = ck.kde(frames.reshape(-1, 2) % (2 * np.pi), 9).groups
    assert np.array_equal(groups, np.tile(np.arange(60), 50))


@told
def test_the_default_ramachandran_plot():
    table, held = ck.datasets.load("ramachandran"), []
    pairs = table[["phi", "psi"]].to_numpy()
    for chains in table.chain.unique()[:20].reshape(4, 5):
        fitted = table.chain.isin(chains).to_numpy()
        fit, lcv = (ck.kde(pairs[fitted], name, unit="degrees") for name in ("auto", "lcv"))
        others = pairs[~fitted][::20]
        assert fit.logpdf(others).mean() > lcv.logpdf(others).mean() - 0.03
        held.append(fit.region(0.95).contains(others).mean())
    # Chains differ, so one set of five can miss by several points at any κ.
    assert 0.91 <= np.mean(held) <= 0.97


def test_chains_that_repeat_each_other_are_not_taken_for_laps():
    table = ck.datasets.load("ramachandran")
    for count in (8, 10, 15):
        chains = table[table.chain.isin(table.chain.unique()[:count])]
        assert rows_of(ck.Angles(chains[["phi", "psi"]], "degrees")).kind == "order"


@told
def test_eight_visits_are_smoothed_nearly_as_well_as_they_can_be():
    rng, visits = np.random.default_rng(0), study.DEPENDENT["camera, 8 visits of 10"]
    errors = [study.judge(visits(truth, rng), truth)[0] for truth in 8 * TRUTHS]
    assert np.exp(np.log(errors).mean()) < 1.6


def test_a_handful_of_close_rows_get_a_narrow_kernel():
    rng = np.random.default_rng(0)
    kappas = [ck.kde(rng.vonmises(1, 500, 5), groups=False).kappa for _ in range(15)]
    assert 1 / 3 < np.median(kappas) / ck.optimal_kappa(ck.VonMises(1, 500), 5) < 3


@pytest.mark.parametrize("visits", [1, 2, 3, 4])
def test_a_few_visits_never_give_needles_in_silence(visits):
    rng = np.random.default_rng(visits)
    for _ in range(10):
        starts = rng.uniform(0, 24) + 5 * np.arange(visits)[:, np.newaxis]
        hours = rng.permutation((starts + rng.uniform(0, 0.15, (visits, 12))).ravel()) % 24
        with pytest.warns(ck.CircularWarning, match="groups="):
            ck.kde(hours, unit="hours")
        assert not ck.kde(hours, unit="hours", groups=False).selection.notes


def test_one_outlier_does_not_blur_the_torus():
    x = np.random.default_rng(15).vonmises(0, 500, (200, 2))
    spoiled = ck.kde(np.vstack([x, [2.0, 3.0]])).kappa
    assert spoiled == pytest.approx(ck.kde(x).kappa, rel=0.2)


def test_the_papers_interval_counts_copies_once():
    x = M8.sample(200, rng=16)
    once, copied = ck.kde(x, 9), ck.kde(np.repeat(x, 10), 9, quiet=True)
    assert np.allclose(copied.interval(X, method="plain"), once.interval(X, method="plain"))


@pytest.mark.parametrize(("count", "n"), [(2, 3000), (6, 700), (3, 15_000)])
def test_stations_with_one_weather_are_worth_little_more_than_one(count, n):
    rng, gains, shared = np.random.default_rng(5), [], []
    for x in (study.stations(M8, rng, count, n) for _ in range(7)):
        together, alone = (rows_of(ck.Angles(each)) for each in (x, x[:n]))
        gains.append(together.effective_n / alone.effective_n)
        shared.append(np.mean(together.labels[:n] == together.labels[-n:]))
    assert np.median(gains) < 1.4
    assert np.median(shared) > 0.9


def test_a_daily_cycle_is_not_taken_for_stations():
    rng, hours = np.random.default_rng(6), np.arange(2400)
    x = np.sin(hours * 2 * np.pi / 24) + study.autoregression(rng, 0.8, 2400)
    assert (np.diff(rows_of(ck.Angles(x)).labels) >= 0).all()


def test_blocks_outlast_the_slow_part_of_a_series():
    # Its correlation falls by a factor of e in 100 rows.
    rng = np.random.default_rng(7)
    blocks = [len(rows_of(ck.Angles(study.gusty(M8, rng))).shares) for _ in range(9)]
    assert 8000 / np.median(blocks) > 400


def test_a_few_jumps_between_wells_are_not_clusters_end_to_end():
    rng, wells = np.random.default_rng(8), np.array([1.0, 3.1, 5.2])
    visited = np.repeat([0, 1, 0, 2, 1, 0, 2, 0], rng.integers(200, 900, 8))
    x = rng.vonmises(wells[visited], 20)
    assert rows_of(ck.Angles(x)).effective_n < 20
    assert rows_of(ck.Angles(x[np.argsort(visited, kind="stable")])).kind is None


@told
def test_repeated_readings_show_in_a_table_that_is_sorted_by_x():
    rng, x = np.random.default_rng(9), np.repeat(np.arange(8) * np.pi / 4, 60)
    animals, readings = rng.normal(size=160), rng.normal(size=480)
    signal = 5 * (x == np.pi)
    repeated = signal + np.repeat(animals, 3) + 0.15 * readings
    assert ck.local_regression(x, repeated, 5).effective_n < 250
    for y in (signal + readings, signal + np.sort(readings.reshape(8, 60)).ravel()):
        assert ck.local_regression(x, y, 5).effective_n == pytest.approx(480)


@pytest.mark.parametrize("points", [8, 16])
def test_compass_points_in_tens_of_degrees_are_found_and_the_remedy_named(points):
    x = np.degrees(study.rounded(M8, np.random.default_rng(10), points))
    with pytest.warns(ck.CircularWarning, match=f"back to multiples of {360 / points:g} "):
        fit = ck.kde(np.floor(x / 10 + 0.501) * 10, unit="degrees")
    assert fit.effective_n == 2000


@told
@pytest.mark.parametrize(("points", "kappa"), [(8, 6), (12, 10)])
def test_a_steady_wind_midway_between_points_is_covered(points, kappa):
    truth, rng = ck.VonMises(np.pi / points, kappa), np.random.default_rng(11)
    runs = [study.judge(study.rounded(truth, rng, points), truth) for _ in range(10)]
    assert np.mean(runs, axis=0)[1] > 0.8


def test_rows_that_nearly_all_fall_in_two_sectors_raise_no_alarm():
    truth, rng = ck.VonMises(np.pi / 8, 15), np.random.default_rng(12)
    samples = (study.rounded(truth, rng, 8, 1000) for _ in range(100))
    assert sum(rows_of(ck.Angles(x)).kind is not None for x in samples) <= 2


@told
@pytest.mark.parametrize("as_table", [False, True])
def test_eight_points_against_sixteen_is_no_difference(as_table):
    rng = np.random.default_rng(13)

    def sample(points):
        x = study.rounded(ck.VonMises(0.3, 4), rng, points, 4000)
        values, counts = np.unique(x, return_counts=True)
        return ck.Angles(values, counts=counts) if as_table else x

    tests = (
        ck.two_sample_test(sample(8), sample(16), resamples=99, rng=1) for _ in range(30)
    )
    assert sum(test.pvalue <= 0.05 for test in tests) <= 3


def test_a_sliver_between_clusters_is_no_return_to_a_well():
    rng = np.random.default_rng(14)
    samples = (study.clusters(M8, rng, count=8) for _ in range(200))
    assert sum(rows_of(ck.Angles(x)).kind is not None for x in samples) <= 3


@pytest.mark.parametrize("instrument", [study.independent, study.logger, study.camera])
def test_a_dropped_fit_frees_its_rows_at_once(instrument):
    fit = ck.kde(instrument(M8, np.random.default_rng(15)), quiet=True)
    rows = weakref.ref(rows_of(fit.data))
    del fit
    assert rows() is None
