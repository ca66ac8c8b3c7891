"""The numbers and claims in "Better kernels"."""

import re

import numpy as np
import pytest
from lessons import lesson

import circkit as ck
from circkit.widgets import NegativeDips, Twicing, model
from circkit.widgets.lessons.n02_kernels import exercises
from circkit.widgets.lessons.n06_better_kernels.explorers import SIZES

page = lesson("06")
PEAK, SKEWED = model("one narrow peak"), model("skewed")


def numbers(explorer, **settings):
    explorer.set(**settings)
    return re.findall(r"\d+(?:\.\d+)?", explorer.caption)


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
    bias, variance = numbers(explorer)
    page.says(f"divided by {bias}, and the variance is multiplied by {variance}")
    page.says(f"At κ = 40 the squared bias is divided by {numbers(explorer, kappa=40)[0]}.")
    page.says(f"divided by only {numbers(explorer, truth=SKEWED)[0]}")
    plain, twiced = (ck.optimal_kappa(PEAK, 100, kernel=k) for k in ("vonmises", "twiced"))
    saving = 1 - 1 / ck.efficiency(PEAK, 100, "twiced")
    page.says(f"from {plain:.0f} to {twiced:.0f}, and the least MISE by {saving:.0%}")


def test_the_twiced_rate():
    def least(n):
        kappa = ck.optimal_kappa(PEAK, n, kernel="twiced")
        return ck.mise(PEAK, n, kappa, kernel="twiced").total

    assert np.log10(least(1e12) / least(1e13)) == pytest.approx(8 / 9, abs=0.01)


def test_the_dips():
    explorer = NegativeDips(correct=True)
    _, area, before, after = numbers(explorer)
    page.says(f"is {area} with 50 angles and still {numbers(explorer, n=2000)[1]} with")
    page.says(f"lowers the ISE from {before} to {after}")


def test_the_figures_quoted_after_the_exercises():
    heavy = model("heavy tails")
    orders = [ck.optimal_kappa(heavy, n, kernel="dirichlet") for n in (500, 5000, 50_000)]
    assert np.diff(orders).mean() == pytest.approx(5, abs=0.5)
    gain = ck.efficiency(PEAK, 1000, "twiced")
    assert f"efficiency of {gain:.1f} suggests" in exercises.data_saved.praise
