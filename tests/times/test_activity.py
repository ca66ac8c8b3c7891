"""The activity level: against R and its formula, and the coverage of its interval."""

import json
from pathlib import Path

import numpy as np
import pytest

import circkit as ck
from circkit.times import activity_level

CASES = json.loads(Path(__file__).with_name("peers.json").read_text())["activity"]
FOX = ck.VonMises(23, 2, unit="hours").sample(150, rng=1)


@pytest.mark.parametrize("case", CASES)
def test_r_agrees(case):
    kappa = ck.select_kappa(case["x"], "taylor", moments=3).kappa
    assert kappa == pytest.approx(case["bw"], rel=1e-5)
    fit = ck.kde(case["x"], kappa * case["adj"], weights=case.get("weights"))
    # R looks for the peak at 513 points, and so can miss a little of it.
    assert case["level"] - 1e-4 < activity_level(fit).value <= case["level"] + 1e-6


@pytest.mark.parametrize("name", ["M1", "M2", "M7"])
def test_the_interval_covers_even_a_flat_truth(name):
    truth, rng = ck.distributions.benchmark(name), np.random.default_rng(1)
    true = 1 / (2 * np.pi * truth.pdf(np.linspace(0, 2 * np.pi, 2000)).max())
    ends = [
        tuple(activity_level(truth.sample(200, rng), rng=rng, quiet=True))
        for _ in range(30)
    ]
    low, high = np.transpose(ends)
    assert np.mean((low <= true) & (true <= high + 1e-12)) >= 0.9
    assert np.median(high - low) < 0.5


def test_the_unit_does_not_matter():
    hours = activity_level(FOX, unit="hours", rng=1)
    radians = activity_level(FOX * np.pi / 12, rng=1)
    assert (hours.value, *hours) == pytest.approx((radians.value, *radians), rel=1e-5)


def test_copies_in_groups_do_not_narrow_the_interval():
    photos = ck.Angles(np.repeat(FOX, 8), "hours", groups=np.repeat(np.arange(150), 8))
    visits = activity_level(ck.kde(FOX, 10, unit="hours"), rng=1)
    assert tuple(activity_level(ck.kde(photos, 10), rng=1)) == pytest.approx(
        tuple(visits), abs=0.02
    )


def test_no_smoothing_at_all_gives_one():
    assert activity_level(ck.kde(FOX, 0, unit="hours")).value == 1


def test_another_kind_of_estimate_gives_its_own_peak():
    fit = ck.nnts(FOX, 2, unit="hours")
    highest = fit.pdf(np.linspace(0, 24, 5000)).max()
    assert activity_level(fit).value == pytest.approx(1 / (24 * highest), rel=1e-4)


def test_the_plot_has_a_line_at_the_peak():
    result = activity_level(FOX, unit="hours", rng=1)
    ax = result.plot(centre=0, night=True)
    assert ax.lines[-1].get_ydata() == pytest.approx(result.fit.peaks().heights[0])
    assert f"{result.low:.2f} to {result.high:.2f}" in ax.get_title()


def test_bad_input_is_explained():
    with pytest.raises(TypeError, match="distribution"):
        activity_level(ck.VonMises(0, 1))
    with pytest.raises(ValueError, match="one angle"):
        activity_level(np.ones((5, 2)))
    with pytest.raises(ValueError, match="when you make it"):
        activity_level(ck.kde(FOX, 5, unit="hours"), counts=np.ones(150))
