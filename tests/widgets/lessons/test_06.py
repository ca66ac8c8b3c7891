"""The numbers and claims in "Better kernels"."""

import numpy as np
import pytest
from lessons import figures, lesson

import circkit as ck
from circkit.widgets import NegativeDips, Twicing, model
from circkit.widgets.lessons.n06_better_kernels import exercises
from circkit.widgets.lessons.n06_better_kernels.explorers import SIZES

page = lesson("06")
PEAK, SKEWED = model("one narrow peak"), model("skewed")


def test_the_flights():
    n, twiced = len(page["flights"]), page["twiced"]
    page.says(f"the {n:,} flights")
    page.says(f"says that −{n * (twiced.cdf(2) - twiced.cdf(4)):.0f} flights")
    shares = np.histogram(page["flights"].values, np.arange(25))[0] / n
    misfits = [
        np.sum((np.diff(page[name].cdf(np.arange(25))) - shares) ** 2)
        for name in ("plain", "twiced")
    ]
    assert misfits[1] < misfits[0]


def test_the_race():
    assert all(1 < ck.efficiency(PEAK, n, "epanechnikov") < 1.05 for n in SIZES)
    fejer, cauchy = (ck.efficiency(PEAK, 1000, k) for k in ("fejer", "wrapped_cauchy"))
    page.says(f"efficiencies are {fejer:.2f} and {cauchy:.2f}")
    few, more, most = (ck.efficiency(PEAK, n, "dirichlet") for n in (10, 1000, 1e5))
    page.says(f"is {few:.2f} at n = 10, but {more:.2f} at n = 1,000 and {most:.2f} at")
    for n in SIZES:
        assert (ck.efficiency(SKEWED, n, "dirichlet") > 1) == (n > 10_000)


def test_twicing():
    explorer = Twicing()
    bias, variance = figures(explorer)
    page.says(f"divided by {bias}, and the variance is multiplied by {variance}")
    page.says(f"At κ = 40 the squared bias is divided by {figures(explorer, kappa=40)[0]}.")
    page.says(f"divided by only {figures(explorer, truth=SKEWED)[0]}")
    plain, twiced = (ck.optimal_kappa(PEAK, 100, kernel=k) for k in ("vonmises", "twiced"))
    saving = 1 - 1 / ck.efficiency(PEAK, 100, "twiced")
    page.says(f"from {plain:.0f} to {twiced:.0f}, and the least MISE by {saving:.0%}")


def test_the_twiced_rate():
    def least(n):
        kappa = ck.optimal_kappa(PEAK, n, kernel="twiced")
        return ck.mise(PEAK, n, kappa, kernel="twiced").total

    assert np.log10(least(1e12) / least(1e13)) == pytest.approx(8 / 9, abs=0.01)


def test_the_fourth_power_under_the_kernel():
    page.says(f"to about ${1e8 * ck.KERNELS['vonmises'].eta(4, 1e4):.0f}/\\kappa^2$")


def test_the_dips():
    explorer = NegativeDips(correct=True)
    _, area, before, after = figures(explorer)
    page.says(f"is {area} with 50 angles and still {figures(explorer, n=2000)[1]} with")
    page.says(f"The ISE falls from {before} to {after}")


def test_the_figures_quoted_after_the_exercises():
    heavy = model("heavy tails")
    orders = [ck.optimal_kappa(heavy, n, kernel="dirichlet") for n in (500, 5000, 50_000)]
    assert np.diff(orders).mean() == pytest.approx(5, abs=0.5)
    gain = ck.efficiency(PEAK, 1000, "twiced")
    assert f"efficiency of {gain:.1f} suggests" in exercises.data_saved.praise


def test_the_worked_filter():
    for gamma in (0, 0.5, 0.75, 1):
        lost, noise = (1 - gamma) ** 2 * 0.03, gamma**2 * 0.01
        page.says(f"| {gamma} | {lost:.4f} | {noise:.4f} | {lost + noise:.4f} |")


def test_the_worked_twicing():
    true = PEAK.pdf(np.pi)
    narrow, wide = (ck.mse(PEAK, np.pi, 1, kappa).mean for kappa in (40, 20))
    twiced = ck.mse(PEAK, np.pi, 1, 40, kernel="twiced").mean
    page.says(f"true height of {true:.2f}")
    for mean in (narrow, wide):
        page.says(f"is {mean:.2f}, too low by {true - mean:.2f}")
    page.says(f"{narrow:.2f} - {wide:.2f} = {twiced:.2f}$")


def test_the_repair_lowers_the_curve_by_a_constant():
    x = np.arange(0, 24, 0.1)
    before, after = page["twiced"].pdf(x), page["repaired"].pdf(x)
    assert np.allclose(after, np.maximum(before - (before - after).max(), 0))
    arcs = np.maximum(np.array([0.7, 0.4, -0.1]) - 0.05, 0)
    assert arcs.sum() == pytest.approx(1)
    page.says("does it: {:.2f}, {:.2f} and {:.0f}".format(*arcs))
