"""The numbers and claims in "Exact and asymptotic MISE"."""

import numpy as np
import pytest
from lessons import figures, lesson
from scipy.stats import binom

import circkit as ck
from circkit.widgets import model
from circkit.widgets.lessons.n04_mise import exercises

page = lesson("04")
gentle, skewed = model("one wide peak"), model("skewed")


def advice(truth, n):
    """The formula's κ, the best κ, and the share by which the first is worse."""
    kappas = [ck.optimal_kappa(truth, n, asymptotic=a) for a in (True, False)]
    paid, least = ck.mise(truth, n, kappas).total
    return *kappas, paid / least - 1


def test_the_bias_formula_at_the_narrow_peak():
    truth = model("unequal peaks")

    def ratio(kappa, x=5):
        return ck.amse(truth, x, 1, kappa).bias / ck.mse(truth, x, 1, kappa).bias

    page.says(f"the formula gives {ratio(5):.1f} times")
    page.says(f"still {ratio(24):.1f} times")
    page.says(f"At κ = 200 it is within {10 * np.ceil(10 * (ratio(200) - 1)):.0f}%")
    assert ratio(200) > 1
    narrow = max(part.kappa for part in truth.components)
    page.says(f"At κ = {narrow:g} the kernel is as wide as the narrow peak")
    assert ratio(24, x=3) < ratio(24)
    assert ck.amse(truth, 5, 1, 5).bias < -truth.pdf(5)


def test_the_wide_peak():
    advised, best, _ = advice(gentle, 50)
    claimed, least = ck.amise(gentle, 50, advised).total, ck.mise(gentle, 50, best).total
    page.says(f"κ = {advised:.2f} where the best is {best:.2f}")
    page.says(f"overstates the error by {claimed / least - 1:.0%}")
    page.says(f"between the two dots is {claimed - least:.4f}")
    page.says(f"whose integral is {gentle.roughness() / 50:.4f}")
    assert gentle.roughness() / 50 > 0.5 * (claimed - least)
    assert advice(gentle, 10)[2] < 0.01


def test_the_cliff():
    advised, best, loss = advice(skewed, 50)
    page.says(f"κ = {advised:.0f} where the best is {best:.0f}, and that costs {loss:.0%}")
    page.says(f"costs only {advice(skewed, 10_000)[2]:.0%}")
    x = np.linspace(0, 2 * np.pi, 2001)
    squares = ck.amse(skewed, x, 1, 1).bias ** 2
    assert squares[np.abs(x - np.pi) < 0.2].sum() > 0.99 * squares.sum()


def test_the_rate():
    explorer = ck.widgets.Rate()
    page.says(f"100^{{4/5}} = {100**0.8:.0f}$")
    sizes = [100, 10_000]
    kappas = [ck.optimal_kappa(gentle, n, asymptotic=True) for n in sizes]
    errors = ck.amise(gentle, sizes, kappas).total
    page.says(f"{errors[0] / errors[1]:.0f} That is 100 to the power 4/5")
    page.says(f"{kappas[1] / kappas[0]:.0f} That is 100 to the power 2/5")
    page.says(f"a slope of only {figures(explorer, power=1.0)[-1]}")
    for power, slope in [(0.4, -0.8), (1.0, -0.5), (0.0, 0.0)]:
        explorer.set(power=power)
        shown = float(explorer.caption.removesuffix(".").split()[-1])
        assert shown == pytest.approx(slope, abs=0.011)


def test_the_slopes_of_the_two_parts():
    def falls(power):
        """What 100 times the data divide the squared bias and the variance by."""
        risk = ck.amise(gentle, [100, 10_000], [5, 5 * 100**power])
        return np.array([risk.bias2[0] / risk.bias2[1], np.divide(*risk.variance)])

    def slopes(power):
        return -np.log(falls(power)) / np.log(100)

    bias, variance = falls(1)
    page.says(f"is divided by {bias:,.0f}")
    page.says(f"multiplied by {100 / variance:.0f} and divided by 100")
    page.says("has a slope of {:.2f} and the variance {:.2f}".format(*slopes(0.3)))
    page.says("At $a = 0.5$ they have {:.2f} and {:.2f}".format(*slopes(0.5)))
    assert slopes(2 / 5) == pytest.approx(-4 / 5)


def test_halving_the_error():
    page.says(f"{2**1.25:.2f}$ times the data. That is {50 * 2**1.25:.0f} animals")
    left = [
        page["least_mise"](f, 119) / page["least_mise"](f, 50) for f in (gentle, skewed)
    ]
    assert 0.5 < left[0] < left[1]


def test_the_figures_quoted_after_the_exercises():
    assert exercises.larger_sample.solve() / 20 == pytest.approx(2**2)  # half the width
    assert f"took {6400 // 200} times the data" in exercises.larger_sample.praise
    best = ck.optimal_kappa(gentle, 10_000)
    excess = ck.amise(gentle, 10_000, best).total / ck.mise(gentle, 10_000, best).total - 1
    assert f"still {excess:.0%} too high" in dict(exercises.large_enough.mistakes)[10_000]


def test_the_worked_bias():
    page.says(f"h = 1/\\sqrt\\kappa = {16**-0.5}$")
    top, side = gentle.pdf([np.pi, np.pi + 0.25])
    curvature = 2 * ck.amse(gentle, np.pi, 1, 1).bias
    page.says(f"where it is {top:.5f} high")
    page.says(f"Both are {side:.5f}, so the blur takes off {top - side:.5f}")
    page.says(f"is {curvature:.3f}, and")
    page.says(f"{-curvature:.3f} = {-curvature / 32:.4f}$")
    page.says(f"exact bias at the peak is {ck.mse(gentle, np.pi, 1, 16).bias:.4f}")


def test_the_worked_variance():
    page.says(f"= {binom(100, 0.3 * 0.5).var() / (100 * 0.5) ** 2:.4f},")
    chance = 0.3 * 0.5
    page.says(f"0.5 = {chance:.2f}$")
    page.says(f"{{{chance:.2f} \\times {1 - chance:.2f}}}")
    formula = ck.amise(gentle, 1, 16).variance
    page.says(f"At κ = 16 that is {formula:.2f}, the same as for a box {1 / formula:.2f}")
    assert formula == pytest.approx(ck.VonMises(0, 16).roughness(), rel=0.02)
    roughness = ck.VonMises(0, 10_000).roughness()
    page.says(f"a box {100 / roughness:.1f} bandwidths wide")


def test_the_table():
    page.says(f"R(f'') = {gentle.roughness(2):.3f}$")
    for kappa in (1, 4, 16):
        risk = ck.amise(gentle, 50, kappa)
        page.says(
            f"| {kappa} | {risk.bias2:.4f} | {risk.variance:.4f} | {risk.total:.4f} |"
        )
    page.says(f"finds it exactly, at {advice(gentle, 50)[0]:.1f}")
