"""The numbers and claims in "Better kernels"."""

from fractions import Fraction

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
    gains = [ck.efficiency(PEAK, n, "epanechnikov") for n in SIZES]
    assert min(gains) > 1
    page.says(f"by under {np.ceil(100 * (1 - 1 / max(gains))):.0f}%, whatever n is")
    usual, long = (
        1 - ck.KERNELS[k].coefficients(1, ck.optimal_kappa(PEAK, 1000, kernel=k))
        for k in ("vonmises", "fejer")
    )
    page.says(f"takes {usual:.1%} off wave 1, and Fejér's takes {long:.1%}")
    fejer, cauchy = (ck.efficiency(PEAK, 1000, k) for k in ("fejer", "wrapped_cauchy"))
    page.says(f"are then {fejer:.2f} and {cauchy:.2f}")
    few, more, most = (ck.efficiency(PEAK, n, "dirichlet") for n in (10, 1000, 1e5))
    page.says(f"is {few:.2f} at n = 10, but {more:.2f} at n = 1,000 and {most:.2f} at")
    losses = [n for n in SIZES if ck.efficiency(SKEWED, n, "dirichlet") < 1]
    assert losses == list(SIZES[: len(losses)])
    page.says(f"Dirichlet loses until n passes {losses[-1]:,}")


def test_twicing():
    explorer = Twicing()
    bias, variance = figures(explorer)
    page.says(f"divided by {bias}, and the variance is multiplied by {variance}")
    page.says(f"At κ = 40 the squared bias is divided by {figures(explorer, kappa=40)[0]}.")
    page.says(f"divided by only {figures(explorer, truth=SKEWED)[0]}")
    plain, twiced = (ck.optimal_kappa(PEAK, 100, kernel=k) for k in ("vonmises", "twiced"))
    saving = 1 - 1 / ck.efficiency(PEAK, 100, "twiced")
    page.says(f"from {plain:.0f} to {twiced:.0f}, and the least MISE by {saving:.0%}")


@pytest.mark.parametrize(("kernel", "power"), [("vonmises", 2), ("twiced", 4)])
def test_the_rates(kernel, power):
    def least(n):
        kappa = ck.optimal_kappa(PEAK, n, kernel=kernel)
        return ck.mise(PEAK, n, kappa, kernel=kernel).total

    a = 1 / (power + Fraction(1, 2))  # the squared bias goes as κ^-power
    assert np.log10(least(1e12) / least(1e13)) == pytest.approx(float(power * a), abs=0.01)
    page.says(f"goes as $n^{{-{power * a}}}$")
    if kernel == "twiced":
        page.says(f"so $a = {a}$. Both then fall as $n^{{-{power * a}}}$")
        page.says(f"improves the rate to $n^{{-{power * a}}}$")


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
    gammas = np.linspace(0, 1, 101)
    best = gammas[np.argmin((1 - gammas) ** 2 * 0.03 + gammas**2 * 0.01)]
    page.says(f"best to keep {['none', 'one', 'two', 'three'][round(4 * best)]} quarters")
    for size in (0.2, 0.05):
        signal, noise = size**2, (1 - size**2) / 100
        verdict = "keep" if signal > 1 / 101 else "drop"
        page.says(
            f"{size} has the signal {signal:g} and the noise {noise:.4f}, so {verdict}"
        )
    page.says(f"$0.010/0.008 = {0.010 / 0.008}$")


def test_the_worked_twicing():
    true = PEAK.pdf(np.pi)
    narrow, wide = (ck.mse(PEAK, np.pi, 1, kappa).mean for kappa in (40, 20))
    twiced = ck.mse(PEAK, np.pi, 1, 40, kernel="twiced").mean
    page.says(f"true height of {true:.2f}")
    for mean in (narrow, wide):
        page.says(f"is {mean:.2f}, too low by {true - mean:.2f}")
    page.says(f"{narrow:.2f} + ({narrow:.2f} - {wide:.2f}) = {twiced:.2f}$")


def test_the_repair_lowers_the_curve_by_a_constant():
    x = np.arange(0, 24, 0.1)
    before, after = page["twiced"].pdf(x), page["repaired"].pdf(x)
    assert np.allclose(after, np.maximum(before - (before - after).max(), 0))
    arcs = np.maximum(np.array([0.7, 0.4, -0.1]) - 0.05, 0)
    assert arcs.sum() == pytest.approx(1)
    page.says("does it: {:.2f}, {:.2f} and {:.0f}".format(*arcs))


def test_the_subtraction_keeps_a_wave_and_cancels_the_sin_moment():
    plain, twiced = ck.KERNELS["vonmises"], ck.KERNELS["twiced"]
    narrow, wide = (plain.coefficients(2, kappa) for kappa in (20, 10))
    page.says(f"κ = 20 keeps {narrow:.2f} of wave 2")
    page.says(f"κ = 10 keeps {wide:.2f}")
    page.says(f"can keep more than {narrow:.2f}")
    page.says(f"{narrow:.2f} - {wide:.2f} = {twiced.coefficients(2, 20):.2f}$")

    narrow, wide, left = plain.eta(2, 10), plain.eta(2, 5), twiced.eta(2, 10)
    page.says(f"= {narrow:.3f}$ at κ = 10, and {wide:.3f} at κ = 5")
    page.says(f"{narrow:.3f} - {wide:.3f} = {left:.3f}$")
    page.says(f"sin-order is still {twiced.sin_order()}")
    page.says(f"divides it by about {round(left / twiced.eta(2, 100), -2):.0f}")


def test_which_of_the_three_bumps_dip():
    u = np.linspace(0, np.pi, 500)
    drawn = {"dirichlet": 5, "fejer": 9, "vallee_poussin": 4}
    dips = [ck.KERNELS[k].values(u, order).min() < -1e-9 for k, order in drawn.items()]
    assert dips == [True, False, True]


def test_the_morning_rush():
    flights = page["flights"]
    plain, twiced, sharp = (
        len(flights) * (fit.cdf(9) - fit.cdf(8)) / 31
        for fit in (page["plain"], page["twiced"], ck.kde(flights, 100))
    )
    page.says(f"{np.sum(flights.values // 1 == 8) / 31:.0f} flights were due to leave")
    page.says(f"estimate says {plain:.0f}, and the twiced one says {twiced:.0f}")
    page.says(f"at κ = 100 the plain von Mises says {sharp:.0f}")


def test_the_numbers_in_the_replies():
    page.says(f"2² + 1 = {2**2 + 1}")
    page.says(f"Noise is divided by √{2000 // 50}")
    ideal = exercises.best_possible.solve()
    slips = [slip for slip, _ in exercises.best_possible.mistakes]
    assert slips == pytest.approx([1 / ideal, ideal / np.pi], abs=5e-4)


def test_the_series_keeps_its_first_waves_and_no_others():
    page.says('`ck.kde(flights, 5, kernel="dirichlet")` keeps the flights\' first five')
    flights, hours, j = page["flights"], np.arange(24), np.arange(1, 6)
    c = np.exp(1j * np.outer(j, flights.radians)).mean(axis=1)
    waves = np.real(c * np.exp(-1j * np.outer(hours * np.pi / 12, j))).sum(axis=1)
    fit = ck.kde(flights, 5, kernel="dirichlet")
    assert np.allclose(fit.pdf(hours), (1 + 2 * waves) / 24)
