"""The numbers and claims in "Exact and asymptotic MISE"."""

import numpy as np
import pytest
from lessons import lesson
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
    assert 1 < ratio(200) < 1.1
    assert ratio(24, x=3) < ratio(24)
    assert ck.amse(truth, 5, 1, 5).bias < -truth.pdf(5)


def test_the_wide_peak():
    advised, best, _ = advice(gentle, 50)
    claimed, least = ck.amise(gentle, 50, advised).total, ck.mise(gentle, 50, best).total
    page.says(f"κ = {advised:.2f} where the best is {best:.2f}")
    page.says(f"overstates the error by {claimed / least - 1:.0%}")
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
    for power, slope in [(0.4, -0.8), (1.0, -0.5), (0.0, 0.0)]:
        explorer.set(power=power)
        shown = float(explorer.caption.removesuffix(".").split()[-1])
        assert shown == pytest.approx(slope, abs=0.011)


def test_halving_the_error():
    page.says(f"{2**1.25:.2f}$ times the data. That is {50 * 2**1.25:.0f} animals")
    left = [
        page["least_mise"](f, 119) / page["least_mise"](f, 50) for f in (gentle, skewed)
    ]
    assert 0.5 < left[0] < left[1]


def test_the_excess_quoted_in_the_last_exercise():
    best = ck.optimal_kappa(gentle, 10_000)
    excess = ck.amise(gentle, 10_000, best).total / ck.mise(gentle, 10_000, best).total - 1
    assert f"still {excess:.0%} too high" in dict(exercises.large_enough.mistakes)[10_000]


def test_the_worked_bias():
    top, side = gentle.pdf([np.pi, np.pi + 0.25])
    curvature = 2 * ck.amse(gentle, np.pi, 1, 1).bias
    page.says(f"where it is {top:.5f} high")
    page.says(f"Both are {side:.5f}, so the blur takes off {top - side:.5f}")
    page.says(f"is {curvature:.3f}, and")
    page.says(f"{-curvature:.3f} = {-curvature / 32:.4f}$")
    page.says(f"exact bias at the peak is {ck.mse(gentle, np.pi, 1, 16).bias:.4f}")


def test_the_worked_variance():
    page.says(f"= {binom(100, 0.3 * 0.5).var() / (100 * 0.5) ** 2:.4f},")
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
