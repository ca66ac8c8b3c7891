"""The numbers and claims in "How sure are we?"."""

import re

import numpy as np
import pytest
from lessons import figures, lesson
from scipy.stats import norm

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
    assert int(plain(kappa=10, n=2000)) < 50
    for kappa in (100, 300):
        plain(kappa=kappa, n=300)
    page.says(f"at κ = 2 it covers {figures(explorer, kappa=2)[1]}%")


def test_the_plain_interval_fails_at_peaks_and_troughs_but_not_where_the_bias_is_zero():
    low, high = coverage.intervals(TRUTH, 300, 0, 10)["plain"]
    true = TRUTH.pdf(coverage.X)
    assert (high < true)[:, 180].mean() > 0.3
    assert (low > true)[:, 90].mean() > 0.2
    assert (low > true)[:, 120].mean() > 0.2  # a lower slope
    assert ((low <= true) & (true <= high))[:, 143].mean() > 0.93


def test_the_bands_on_the_wind():
    fit, x = page["fit"], np.arange(360)
    assert len(fit.modes()) == 5
    bands = (
        fit.interval(x, groups=False),
        fit.interval(x, groups=page["week"]),
        fit.band(x, groups=page["week"], rng=0),
    )
    hourly, weekly, whole = (np.ptp(band, axis=0).mean() for band in bands)
    page.says(f"makes the band {weekly / hourly:.1f} times as wide")
    page.says(f"widens it {whole / weekly:.1f} times more")
    for low, high in bands:
        assert (low[187] + high[187]) / 2 > fit.pdf(187)


def test_the_significant_peaks():
    page.says(f"{len(page['jfk']):,} readings, has five")
    page.says(f"by week, {len(significant_peaks('JFK, week by week', 30))} of the five")
    points = (page["fit"].modes() / 45).round()  # S is 4, SW is 5 and NW is 7
    south, south_west, north_west = (1 + list(points).index(each) for each in (4, 5, 7))
    page.says(f"which are peaks {south} and {north_west} in our first figure")
    page.says(f"peak {south_west}, in the south-west")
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
    page.says(f"are {len(page['test'].null)} shuffles")
    page.says(f"is 1 in {1 / page['test'].pvalue:,.0f}")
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
    page.says(f"0.30 × {roughness:.2f} / 300")
    page.says(f"**standard error**, is {error:.3f}")
    page.says(f"within {norm.ppf(0.975):.2f} standard deviations")
    page.says(f"loses half as much, and gives {0.40 - (0.40 - 0.36) / 2:.2f}")
    each = 0.95 ** (1 / 10)
    page.says(f"hold {each:.1%} of the time, since {each:.3f}¹⁰ = 0.95")
    page.says(f"takes {norm.ppf((1 + each) / 2):.1f} standard errors")
    page.says(f"× {error:.3f}, or {0.3 - 1.96 * error:.2f} to {0.3 + 1.96 * error:.2f}")
    page.says(f"2 × 0.38 − 0.36 = {2 * 0.38 - 0.36:.2f}")
    page.says(f"0.95¹⁰ = {0.95**10:.2f}")
    page.says(f"the interval {0.5 - 1.96 * 0.2:.1f} to {0.5 + 1.96 * 0.2:.1f}")
    page.says(f"10 of 500, or {10 / 500}")
    page.says(f"0.2 + 0.4 = {np.minimum([0.6, 0.4], [0.2, 0.8]).sum():.1f}")


def test_the_bias_at_the_best_kappa_in_standard_errors():
    kappa, true = ck.optimal_kappa(TRUTH, 300), TRUTH.pdf(coverage.X)
    risk = ck.mse(TRUTH, coverage.X, 300, kappa)
    bias = np.abs(risk.mean - true) / np.sqrt(risk.variance)
    assert round(2 * bias.mean()) / 2 == 0.5
    assert round(bias[true.argmax()]) == 1


def test_one_p_value_in_twenty_is_small_when_the_animals_are_alike():
    drawn = samples(coverage.ANIMAL, 50, 0, 800)
    small = [
        ck.two_sample_test(a, b, kappa=8, resamples=99, rng=k, quiet=True).pvalue <= 0.05
        for k, (a, b) in enumerate(zip(drawn[::2], drawn[1::2], strict=True))
    ]
    page.says("About one p-value in twenty falls below 0.05")
    assert np.mean(small) == pytest.approx(1 / 20, abs=3 * np.sqrt(0.05 * 0.95 / 400))
