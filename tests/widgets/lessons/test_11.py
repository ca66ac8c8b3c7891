"""The numbers and claims in "How sure are we?"."""

import re

import numpy as np
import pytest
from lessons import lesson

import circkit as ck
from circkit.widgets import model, samples
from circkit.widgets.lessons.n11_inference import exercises
from circkit.widgets.lessons.n11_inference import explorers as coverage
from circkit.widgets.lessons.n11_inference.explorers import example

page = lesson("11")
TRUTH = model("two opposite peaks")


def significant_peaks(name, kappa, simultaneous=False):
    """The compass points at which a significant rise gives way to a significant fall."""
    row = ck.sizer(example(name), kappas=[kappa], simultaneous=simultaneous)
    x, sign = row.x[row.sign[0] != 0], row.sign[0][row.sign[0] != 0]
    names = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]
    return [names[round(angle / 45) % 8] for angle in x[sign > np.roll(sign, -1)]]


@pytest.mark.parametrize("kappa", [2, 10, 300])
def test_the_explorer_draws_the_librarys_own_intervals(kappa):
    for method, (low, high) in coverage.intervals(TRUTH, 100, 0, kappa).items():
        fit = ck.kde(samples(TRUTH, 100, 0, coverage.SAMPLES)[7], kappa, groups=False)
        assert np.allclose(
            (low[7], high[7]), fit.interval(coverage.X, method=method), atol=1e-5
        )


def test_the_coverages():
    explorer = ck.widgets.Coverage()

    def plain(**settings):
        explorer.set(**settings)
        found, corrected = re.findall(r"(\d+)%", explorer.caption)
        assert 93 <= int(corrected) <= 97
        return found

    best = round(ck.optimal_kappa(TRUTH, 300))
    page.says(f"best κ is {best}, where the plain interval covers {plain(kappa=best)}%")
    page.says(
        f"At κ = 10 it covers {plain(kappa=10)}%, and at κ = 5 only {plain(kappa=5)}%"
    )
    page.says(f"density only {plain(kappa=10)}% of the time")
    page.says(f"the coverage falls to {plain(kappa=10, n=2000)}%")


def test_the_plain_interval_fails_at_peaks_and_troughs_but_not_on_slopes():
    low, high = coverage.intervals(TRUTH, 300, 0, 10)["plain"]
    true = TRUTH.pdf(coverage.X)
    assert (high < true)[:, 180].mean() > 0.3
    assert (low > true)[:, 90].mean() > 0.2
    assert ((low <= true) & (true <= high))[:, 143].mean() > 0.93


def test_the_two_bands_on_the_wind():
    fit, x = page["fit"], np.arange(360)
    assert len(fit.modes()) == 5
    narrow, wide = fit.interval(x, groups=False), fit.band(x, groups=page["week"], rng=0)
    page.says(f"is {np.ptp(wide, axis=0).mean() / np.ptp(narrow, axis=0).mean():.0f} times")
    for low, high in (narrow, wide):
        assert (low[187] + high[187]) / 2 > fit.pdf(187)


def test_the_significant_peaks():
    page.says(f"{len(page['jfk']):,} readings, has five")
    page.says("Week by week, 2 of the five")
    page.says(
        f"Hour by hour, {len(significant_peaks('JFK, hour by hour', 30))} of the five"
    )
    assert significant_peaks("JFK, week by week", 30) == ["S", "NW"]
    assert significant_peaks("JFK, week by week", 60) == ["S", "SW", "NW"]
    assert significant_peaks("JFK, week by week", 30, simultaneous=True) == ["S"]


def test_pure_noise():
    noise, kappas = example("pure noise"), np.geomspace(1, 60, 40)
    page.says(f"at κ = 30 has {len(ck.kde(noise, 30).modes())}, and none is significant")
    assert significant_peaks("pure noise", 30) == []
    maps = [ck.sizer(noise, kappas=kappas, simultaneous=each) for each in (False, True)]
    pointwise, simultaneous = (np.mean(each.sign != 0) for each in maps)
    assert 0.02 < pointwise < 0.1
    assert simultaneous < pointwise / 2


def test_the_two_animals():
    explorer = ck.widgets.TwoSamples()
    p, few, true = map(float, re.findall(r"\d\.\d+", explorer.caption))
    page.says(f"shuffled ones, and p = {p:.2f}")
    page.says(f"true overlap is {true:.2f}")
    explorer.set(n=1000)
    p, many, _ = map(float, re.findall(r"\d\.\d+", explorer.caption))
    page.says(f"p = {p:.3f}, the least that {round(1 / p) - 1} shuffles")
    assert abs(many - true) < abs(few - true)


def test_the_seasons():
    page.says(f"real distance (p = {page['test'].pvalue:.3f})")
    page.says(f"share {page['shared'].value:.2f} of their area")


def test_the_claims_of_the_exercises():
    assert exercises.sure_peaks.solve().tolist() == [1, 2, 0]
    modes = [len(ck.kde(page["turtles"], kappa).modes()) for kappa in (1, 10, 100)]
    assert exercises.sure_peaks.mistakes[0][0] == modes
    assert exercises.exact_p_value.solve()[0] == 0.1


def test_the_worked_numbers():
    roughness = np.sqrt(10 / (4 * np.pi))
    assert ck.VonMises(0, 10).roughness() == pytest.approx(roughness, rel=0.03)
    error = np.sqrt(0.3 * roughness / 300)
    page.says(f"which is {roughness:.2f} here")
    page.says(f"× {error:.3f}, or {0.3 - 1.96 * error:.2f} to {0.3 + 1.96 * error:.2f}")
    page.says(f"2 × 0.38 − 0.36 = {2 * 0.38 - 0.36:.2f}")
    page.says(f"0.95¹⁰ = {0.95**10:.2f}")
    page.says(f"the interval {0.5 - 1.96 * 0.2:.1f} to {0.5 + 1.96 * 0.2:.1f}")
    page.says(f"10 of 500, or {10 / 500}")
    page.says(f"0.2 + 0.4 = {np.minimum([0.6, 0.4], [0.2, 0.8]).sum():.1f}")
