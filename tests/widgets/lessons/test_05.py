"""The numbers and claims in "Choosing κ"."""

import numpy as np
import pytest
from lessons import lesson
from scipy.optimize import brentq
from scipy.special import i0, i1

import circkit as ck
from circkit import textbook
from circkit.widgets.lessons.n05_choosing_kappa import exercises
from circkit.widgets.lessons.n05_choosing_kappa.explorers import TRUTH

page = lesson("05")


def test_the_turtles():
    headings, choice = page["headings"], page["choice"]
    assert len(headings) == 76 and 22.5 < headings.mean() < 67.5
    page.says(f"lowest point is at κ = {choice.kappa:.1f}")
    scores = np.interp([1, 5, 15], page["kappas"], page["scores"]) - choice.scores.min()
    assert max(scores[1:]) < 0.1 * scores[0]


def test_the_first_sample_of_the_criteria():
    caption = ck.widgets.Criteria().caption
    assert "κ = 13.7, has 0.0179" in caption and "0.0146, near κ = 30." in caption
    page.says("chooses κ = 13.7, while the ISE is least near 30")
    page.says("from 0.0146 to 0.0179")


def test_choices_move_against_the_best_and_likelihood_fears_tails():
    kappas, chosen, best = np.geomspace(2, 300, 60), [], []
    truth = ck.widgets.model("two close peaks")
    for data in ck.widgets.samples(truth, 100):
        chosen.append(ck.select_kappa(data, "lcv").kappa)
        best.append(kappas[ck.risk.ise_curve(data, truth, kappas).argmin()])
    assert np.corrcoef(np.log(chosen), np.log(best))[0, 1] < 0
    misses = np.divide(chosen, best)
    assert misses.min() < 0.5 and misses.max() > 2
    assert np.mean((misses < 1 / 1.8) | (misses > 1.8)) > 0.25
    truth = ck.widgets.model("heavy tails")
    chosen = [ck.kde(data, "lcv").kappa for data in ck.widgets.samples(truth, 100, count=9)]
    assert np.median(chosen) < ck.optimal_kappa(truth, 100) / 2


def test_the_spread_of_the_selectors():
    spread = ck.widgets.SelectorSpread()
    assert "from 27 to 39; the best κ is 29" in spread.caption
    page.says("from 27 to 39, around a best κ of 29")
    spread.set(gap=180)
    assert "to 0.64;" in spread.caption and "is 14.4 times" in spread.caption
    page.says("with 14 times the error")
    spread.set(gap=0, method="lscv")
    assert "from 14 to 1900" in spread.caption
    page.says("from 14 to 1900")


def test_no_selector_wins_everywhere_and_auto_loses_least():
    ratios = page["ratios"]
    assert ratios.idxmin(axis=1).nunique() > 1
    assert ratios.max().idxmin() == "auto"


def test_rounding():
    rounded = ck.widgets.RoundedData()
    assert "left κ is 20.6" in rounded.caption
    page.says("Without rounding, κ is 20.6")
    page.says(f"a kernel {np.degrees(20.6**-0.5):.0f}° wide")
    rounded.set(step=5)
    assert "left κ is 21." in rounded.caption
    rounded.set(step=10)
    assert "6,580; on the right it is 22.9" in rounded.caption
    page.says("leaps to 6,580")
    page.says("stays at 22.9")
    rounded.set(step=30)
    limit = ck.select_kappa(
        np.round(ck.widgets.sample(TRUTH, 200).values / 30) * 30,
        "lcv",
        unit="degrees",
        resolution=30,
    )
    assert limit.bound == "rounding"
    assert f"10⁸; on the right it is {limit.kappa:.3g}" in rounded.caption


def test_the_rule_of_thumb_and_the_plug_in():
    headings = page["headings"]
    length = headings.resultant_length()
    fitted = ck.VonMises(0, brentq(lambda nu: i1(nu) / i0(nu) - length, 0, 10))
    page.says(f"the data's, {length:.2f}. Its own concentration is {fitted.kappa:.2f}")
    page.says(f"R(f'') = {fitted.roughness(2):.3f}$")
    reference, taylor = (ck.kde(headings, name).kappa for name in ("reference", "taylor"))
    assert reference == pytest.approx(ck.optimal_kappa(fitted, 76, asymptotic=True))
    page.says(f"the formula gives κ = {reference:.1f}")
    page.says(f"the smaller κ = {taylor:.1f}")
    pilots = (ck.optimal_kappa(ck.kde(headings, k), 76, asymptotic=True) for k in (5, 10))
    page.says("only from {:.1f} to {:.1f}".format(*pilots))


def test_the_three_angles():
    theta = np.radians([0, 20, 60])
    for kappa in (1, 4, 16):
        heights = page["held_out"](theta, kappa)
        row = " | ".join(f"{height:.3f}" for height in heights)
        page.says(f"| {kappa} | {row} | {-np.log(heights).mean():.2f} |")
    first, mean = ck.kde(theta, 4).roughness(), page["held_out"](theta, 4).mean()
    page.says(f"the first term is {first:.3f}. The hidden heights average {mean:.3f}")
    page.says(f"${first:.3f} - 2 \\times {mean:.3f} = {textbook.lscv(theta, 4):.2f}$")


def test_the_ceiling_comes_from_the_step_and_not_from_the_wind():
    bound = page["for_the_wind"]
    others = ck.Angles(
        np.round(ck.VonMises(0, 20, unit="degrees").sample(5000, rng=1), -1), "degrees"
    )
    assert bound.bound == "rounding" and len(bound.notes) == 2
    assert ck.select_kappa(others, resolution=10).kappa == pytest.approx(bound.kappa)
    page.says(f"κ = {bound.kappa:.1f} is not the bottom")
    ripple = 2 * textbook.gamma(36, bound.kappa)
    page.says(f"At {bound.kappa:.1f} that ripple reaches {ripple:.1%}")


def test_older_copies_of_the_last_exercise_may_hide_hours_or_blocks():
    hours, blocks = exercises.hours_or_days.solve(), exercises.hours_or_days.mistakes[1][0]
    assert hours[0] > 10 * hours[1]
    assert exercises.whole_days.check(hours) and exercises.whole_days.check(blocks)
    assert not exercises.whole_days.check(hours[::-1])
