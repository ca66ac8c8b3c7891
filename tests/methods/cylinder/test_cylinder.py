"""An angle and a number: their density, regression on both, and the polar plots."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats
from scipy.signal import lfilter

import circkit as ck
from circkit import textbook

PEERS = json.loads(Path(__file__).with_name("peers.json").read_text())["cases"]
FREE, SPEED = ck.Linear("m/s"), ck.Linear("m/s", low=0)
WIND = ["compass", SPEED]


def scale(direction):
    return 5 + 2 * np.cos(np.radians(direction - 270))


def wind(n, rng, shape=2.0, memory=0.0):
    """Westerlies, which are also the strongest; in time order if there is a memory."""
    normal = lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=(2, n + 200)))
    first, second = stats.norm.cdf(normal[:, 200:])
    edges = np.linspace(-np.pi, np.pi, 721)
    direction = np.degrees(np.interp(first, stats.vonmises.cdf(edges, 1), edges))
    direction = (direction + 270) % 360
    return np.c_[direction, scale(direction) * stats.weibull_min.ppf(second, shape)]


def density(points, shape=2.0):
    direction, speed = points.T
    around = stats.vonmises.pdf(np.radians(direction - 270), 1) * np.pi / 180
    return around * stats.weibull_min.pdf(speed, shape, scale=scale(direction))


def pollution(points):
    return points[:, 1] * np.exp(2 * np.cos(np.radians(points[:, 0] - 240)) - 2)


def mesh(*axes):
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)


@pytest.mark.parametrize("case", PEERS)
def test_values_match_r(case):
    table, points = np.c_[case["x"], case["z"]], np.c_[case["t"], case["tz"]]
    options = {"unit": ["radians", FREE], "bandwidth": case["h"]}
    fit = ck.kde(table, case["kappa"], **options)
    assert_allclose(fit.pdf(points), case["density_from_dvonmises_dnorm"], rtol=1e-10)
    quantile = ck.local_quantile(case["x"], case["z"], case["tau"], case["kappa"])
    assert_allclose(quantile.predict(case["t"]), case["rq_local_constant"])
    # openair's weights are normal in the direction, which is nearly von Mises.
    kappa = np.radians(case["openair_wd_spread"]) ** -2
    mean = ck.local_regression(table, case["y"], kappa, degree=0, **options)
    assert_allclose(mean.predict(points), case["openair_nwr"], rtol=0.004)


@pytest.mark.parametrize("n", [40, 3000])  # direct sums, and series
def test_a_bound_reflects_the_mass(n):
    table = wind(n, np.random.default_rng(1), shape=1)
    fit = ck.kde(table, 6, unit=WIND, bandwidth=1.5)
    directions, speeds = np.arange(0, 360, 10), np.arange(0.05, table[:, 1].max() + 12, 0.1)
    values = fit.pdf(mesh(directions, speeds))
    assert values.sum() * 10 * 0.1 == pytest.approx(1, abs=1e-8)
    around = textbook.bumps(np.radians(directions), np.radians(table[:, 0]), 6)
    along = sum(stats.norm.pdf(speeds, sign * table[:, 1:], 1.5) for sign in (1, -1))
    assert_allclose(values, np.radians(around @ along / n), atol=1e-13)
    assert fit.pdf([[270, -0.01], [270, 1e6]]).tolist() == [0, 0]
    assert fit.interval([270, -0.01]) == (0, 0)


@pytest.mark.parametrize(
    ("shape", "memory", "rounded"), [(2, 0, False), (1, 0, False), (2, 0.9, True)]
)
def test_the_default_density_is_good_and_its_interval_covers(shape, memory, rounded):
    rng, covered, ratios = np.random.default_rng(2), [], []
    grid = mesh(np.arange(0, 360, 15), np.arange(0.25, 20, 0.5)).reshape(-1, 2)
    for _ in range(4):
        table, points = wind(1500, rng, shape, memory), wind(150, rng, shape)
        if rounded:
            table = np.c_[table[:, 0].round(-1), table[:, 1].round()]
        fit = ck.kde(table, unit=WIND, quiet=True)
        low, high = fit.interval(points)
        covered.append((low <= density(points, shape)) & (density(points, shape) <= high))
        rivals = [
            ck.kde(table, k, unit=WIND, bandwidth=h) for k in (4, 12) for h in (0.5, 1.1)
        ]
        own, *others = (
            np.sum((f.pdf(grid) - density(grid, shape)) ** 2) for f in [fit, *rivals]
        )
        ratios.append(own / min(others))
        assert (fit.effective_n < 500) == bool(memory)
    assert np.mean(covered) >= 0.9
    assert stats.gmean(ratios) <= 1.6


def test_units_order_and_counts_change_nothing_else():
    rng = np.random.default_rng(3)
    table, points, counts = wind(300, rng), wind(9, rng), rng.integers(1, 4, 300)
    fit = ck.kde(table, unit=WIND)
    lines = ck.Unit(360, "degrees").as_axial()
    other = ck.kde((table * [0.5, 3.6])[:, ::-1], unit=[ck.Linear("km/h", low=0), lines])
    other, moved = pickle.loads(pickle.dumps(other)), (points * [0.5, 3.6])[:, ::-1]
    assert (other.kappa, other.bandwidth) == pytest.approx(
        (fit.kappa, 3.6 * fit.bandwidth), 0.01
    )
    assert_allclose(
        np.multiply(other.interval(moved), 1.8), fit.interval(points), rtol=0.02
    )
    options = {"unit": WIND, "bandwidth": 1, "groups": False}
    counted = ck.kde(table, 5, counts=counts, **options)
    repeated = ck.kde(np.repeat(table, counts, axis=0), 5, **options)
    assert_allclose(counted.interval(points), repeated.interval(points))


@pytest.mark.parametrize("direction", [0, np.nan])
def test_calms_are_set_apart(direction):
    table = wind(400, np.random.default_rng(4))
    with pytest.warns(ck.CircularWarning, match="20.0% of the rows are at exactly 0 m/s"):
        fit = ck.kde(np.r_[table, np.tile([direction, 0], (100, 1))], unit=WIND)
    assert fit.calm == pytest.approx(0.2)
    assert_allclose(fit.pdf(table), ck.kde(table, unit=WIND).pdf(table), rtol=0.01)
    assert "calm: 20.0%" in fit.plot(Figure().add_subplot(polar=True)).get_xlabel()


def test_one_resolution_is_the_angles():
    table = wind(600, np.random.default_rng(9))
    table = np.c_[np.rint(table[:, 0] / 45) * 45, table[:, 1].round()]
    with pytest.warns(ck.CircularWarning, match="45 degrees, and rounded to 1 m/s, so the"):
        ck.kde(table, unit=WIND)
    one, both = (ck.kde(table, unit=WIND, resolution=each) for each in (45, (45, 1)))
    assert (one.kappa, one.bandwidth) == (both.kappa, both.bandwidth)
    fit = ck.local_regression(
        table, pollution(table), 5, unit=WIND, bandwidth=2, resolution=45
    )
    assert_allclose(fit.rows.steps / fit.pairs.scales, [45, 1])


def test_one_wild_speed_changes_little():
    rng = np.random.default_rng(5)
    table, noise = wind(500, rng), rng.normal(size=501)
    spoilt = np.r_[table, [[260, 1048]]]
    y = pollution(np.r_[table, table[:1]]) + noise
    with pytest.warns(ck.CircularWarning, match="1048 m/s"):
        fit, mean = ck.kde(spoilt, unit=WIND), ck.local_regression(spoilt, y, unit=WIND)
    assert_allclose(fit.pdf(table), ck.kde(table, unit=WIND).pdf(table) * 500 / 501, 1e-6)
    assert mean.bandwidth == ck.local_regression(table, y[:500], unit=WIND).bandwidth
    assert fit.plot(Figure().add_subplot(polar=True)).get_ylim()[1] < 30


@pytest.mark.parametrize("n", [100, 5000])
def test_regression_is_a_plane_in_the_sine_and_the_number(n):
    rng = np.random.default_rng(6)
    table, points = (
        wind(n, rng),
        mesh(np.arange(220, 320, 5), np.arange(2, 7)).reshape(-1, 2),
    )
    y = pollution(table) + rng.normal(size=n)
    fit = ck.local_regression(table, y, 9, unit=WIND, bandwidth=2).with_kappa(4)
    assert (fit.kappa, fit.bandwidth) == pytest.approx((4, 2))
    u, v = np.radians(table[:, 0] - points[7, 0]), table[:, 1] - points[7, 1]
    root = np.exp(2 * np.cos(u) - v**2 / 16)
    beta = np.linalg.lstsq(np.c_[root, root * np.sin(u), root * v], root * y)[0]
    assert fit.predict(points)[7] == pytest.approx(beta[0], abs=1e-8)
    assert fit.derivative(points, (0, 1))[7] == pytest.approx(beta[2], abs=1e-8)


@pytest.mark.parametrize(
    ("family", "memory"), [("gaussian", 0), ("gaussian", 0.8), ("poisson", 0)]
)
def test_the_default_regression_is_good_and_its_interval_covers(family, memory):
    rng, covered, ratios = np.random.default_rng(7), [], []
    for _ in range(3):
        table, points = wind(1200, rng, memory=memory), wind(100, rng)
        table[:, 0] = table[:, 0].round(-1)
        noise = lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=1200))
        y = (
            pollution(table) + noise
            if family == "gaussian"
            else rng.poisson(pollution(table))
        )
        options = {"family": family, "unit": WIND, "quiet": True}
        fit = ck.local_regression(table, y, **options)
        _, (low, high), _ = fit.curve(points, 0.95)
        covered.append((low <= pollution(points)) & (pollution(points) <= high))
        rivals = [
            ck.local_regression(table, y, k, bandwidth=h, **options)
            for k in (10, 30)
            for h in (1.5, 4)
        ]
        own, *others = (
            np.sum((f.curve(points)[0] - pollution(points)) ** 2) for f in [fit, *rivals]
        )
        ratios.append(own / min(others))
    assert np.mean(covered) >= 0.9
    assert stats.gmean(ratios) <= 1.6


def test_the_polar_plot_puts_the_source_in_its_place():
    table = pd.DataFrame(wind(800, np.random.default_rng(8)), columns=["from", "speed"])
    y = np.exp(-((table["from"] - 240) ** 2) / 3000 - (table.speed - 6) ** 2 / 9).rename(
        "$NO2"
    )
    fit = ck.local_regression(table, y, 15, unit=WIND, bandwidth=1)
    ax = fit.plot(Figure().add_subplot(polar=True))
    top = [path for path in ax.collections[0].get_paths() if len(path.vertices)][-1]
    assert_allclose(top.vertices.mean(axis=0), [np.radians(240), 6], rtol=0.1)
    assert (ax.get_theta_direction(), ax.get_ylim()[0]) == (-1, 0)
    assert ax.get_xlabel() == "from; rings: speed (m/s)"
    assert ax.child_axes[0].get_ylabel() == r"\$NO2"
    assert fit.plot(Figure().add_subplot()).get_ylabel() == "speed (m/s)"
    assert fit._repr_png_()[1:4] == ck.kde(table, unit=WIND)._repr_png_()[1:4] == b"PNG"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"data": [[10, 1], [20, -99]]}, "below low=0"),
        ({"data": [10, 20]}, "one column for each unit"),
        ({"unit": [SPEED, SPEED]}, "Only one axis"),
        ({"bandwidth": 0}, "positive number"),
        ({"bandwidth": "lcv"}, "or 'auto'"),
        ({"kernel": "epanechnikov"}, "Leave out kernel="),
        ({"unit": "degrees"}, "Linear axis"),
        ({"data": [[10, 3], [20, 3]], "bandwidth": "auto"}, "All values are 3 m/s"),
    ],
)
def test_bad_input_is_explained(options, message):
    call = {"data": [[10, 1], [200, 2]], "kappa": 3, "unit": WIND, "bandwidth": 1}
    with pytest.raises(ValueError, match=message):
        ck.kde(**call | options)
