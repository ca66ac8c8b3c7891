"""The numbers and claims in "Choosing κ"."""

import numpy as np
import pytest
from lessons import figures, lesson
from scipy.optimize import brentq
from scipy.special import i0, i1

import circkit as ck
from circkit import textbook
from circkit.widgets.lessons.n05_choosing_kappa import exercises
from circkit.widgets.lessons.n05_choosing_kappa.explorers import TRUTH

page = lesson("05")


def test_the_turtles():
    headings = page["headings"]
    page.says(f"Back to the {len(headings)} turtles")
    page.says(f"With n = {len(headings)}, the formula")
    assert 22.5 < headings.mean() < 67.5
    dpi, ste, auto = (ck.kde(headings, name).kappa for name in ("dpi", "ste", "auto"))
    page.says(f"it ends at κ = {dpi:.1f}")
    page.says(f"they agree at κ = {ste:.1f}")
    page.says(f"chooses κ = {auto:.1f}, close to both")
    taylor, lcv = exercises.turtles.solve()
    assert abs(auto - lcv) < abs(auto - taylor) / 2
    assert f"{taylor:.1f}" not in page.prose and f"{lcv:.1f}" not in page.prose


def test_the_valley_of_the_criterion():
    choice = page["choice"]
    page.says(f"lowest point is at κ = {choice.kappa:.1f}")
    best = ck.optimal_kappa(ck.widgets.model("two opposite peaks"), 100)
    page.says(f"found that {best:.0f} is best")
    scores = np.interp([8, 20], page["kappas"], page["scores"]) - choice.scores.min()
    page.says(f"from 8 to 20 scores within {np.ceil(100 * scores.max()) / 100} of")


def test_the_first_sample_of_the_criteria():
    _, chosen, paid, least, best = figures(ck.widgets.Criteria())
    page.says(f"chooses κ = {chosen}, while the ISE is least near {float(best):.0f}")
    page.says(f"from {least} to {paid}")


def test_choices_move_against_the_best_and_likelihood_fears_tails():
    kappas, chosen, best = np.geomspace(2, 300, 60), [], []
    truth = ck.widgets.model("two close peaks")
    for data in ck.widgets.samples(truth, 100):
        chosen.append(ck.select_kappa(data, "lcv").kappa)
        best.append(kappas[ck.risk.ise_curve(data, truth, kappas).argmin()])
    assert np.corrcoef(np.log(chosen), np.log(best))[0, 1] < 0
    misses = np.divide(chosen, best)
    assert np.mean(abs(misses - 1) < 0.1) < 0.5 and np.mean(misses > 1.5) < 0.5
    assert misses.min() < 0.5 and misses.max() > 2
    assert np.mean((misses < 1 / 1.8) | (misses > 1.8)) > 0.25
    truth = ck.widgets.model("heavy tails")
    chosen = [ck.kde(data, "lcv").kappa for data in ck.widgets.samples(truth, 100, count=9)]
    assert np.median(chosen) < ck.optimal_kappa(truth, 100) / 2


def test_the_spread_of_the_selectors():
    spread = ck.widgets.SelectorSpread()
    low, high, best, _ = figures(spread)
    page.says(f"from {low} to {high}, around a best κ of {best}")
    page.says(f"it chooses about {round((int(low) + int(high)) // 2, -1)}")
    _, high, _, ratio = map(float, figures(spread, gap=180))
    page.says(f"chooses κ below {np.ceil(high):.0f} and")
    page.says(f"with {ratio:.0f} times the error")
    low, high, *_ = figures(spread, gap=0, method="lscv")
    page.says(f"from {low} to {high}, off the end")
    assert float(high) > spread.axes[1].get_xlim()[1]


def test_no_selector_wins_everywhere_and_auto_loses_least():
    ratios = page["ratios"]
    assert ratios.idxmin(axis=1).nunique() > 1
    assert ratios.max().idxmin() == "auto"


def test_rounding():
    explorer, exact = ck.widgets.RoundedData(), ck.widgets.sample(TRUTH, 200).values

    def rounded(step):
        return np.round(exact / step) * step % 360

    def alone(step):
        return np.count_nonzero(np.unique(rounded(step), return_counts=True)[1] == 1)

    def told(step):
        return ck.select_kappa(rounded(step), "lcv", unit="degrees", resolution=step)

    kappa = float(figures(explorer)[1])
    page.says(f"Without rounding, κ is {kappa}")
    page.says(
        f"κ near {round(kappa, -1):.0f}, a kernel {np.degrees(kappa**-0.5):.0f}° wide"
    )
    _, left, _ = figures(explorer, step=5)
    page.says(f"still {alone(5)} points with no twin, and κ is {left}")
    _, left, right = figures(explorer, step=10)
    page.says(f"At 10° there is just {alone(10)}. Now κ leaps to {left}")
    page.says(f"the best κ below the limit is {right}")
    limit = told(30)
    assert alone(30) == 0 and limit.bound == "rounding" != told(10).bound
    explorer.set(step=30)
    assert f"10⁸; on the right it is {limit.kappa:.3g}" in explorer.caption
    page.says(f"at 30° the limit is only {limit.kappa:.3g}")


def test_the_rule_of_thumb_and_the_plug_in():
    headings = page["headings"]
    length = headings.resultant_length()
    fitted = ck.VonMises(0, brentq(lambda nu: i1(nu) / i0(nu) - length, 0, 10))
    page.says(f"the data's, {length:.2f}. Its own concentration is {fitted.kappa:.2f}")
    page.says(f"R(f'') = {fitted.roughness(2):.3f}$")
    reference, taylor = (ck.kde(headings, name).kappa for name in ("reference", "taylor"))
    assert reference == pytest.approx(ck.optimal_kappa(fitted, 76, asymptotic=True))
    page.says(f"the formula gives κ = {reference:.1f}")
    assert taylor < reference
    pilots = (ck.optimal_kappa(ck.kde(headings, k), 76, asymptotic=True) for k in (5, 10))
    page.says("only from {:.1f} to {:.1f}".format(*pilots))


def test_the_three_angles():
    theta = np.radians([0, 20, 60])
    near, far = textbook.von_mises(theta[1:], 4)
    page.says(f"is {near:.3f} high there, per radian, and the bump on 60° is {far:.3f}")
    page.says(f"their mean, {(near + far) / 2:.3f}")
    winner = max((1, 4, 16), key=lambda kappa: page["held_out"](theta, kappa).prod())
    page.says(f"κ = {winner} wins")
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
    size = abs(np.exp(36j * page["jfk"].radians).mean())
    page.says(f"wave 36 has the full size, {size:g}")
    ripple = 2 * textbook.gamma(36, bound.kappa)
    page.says(f"At {bound.kappa:.1f} that ripple reaches {ripple:.1%}")


def test_the_default_selector_is_a_known_mistake_in_february():
    february = page["february"]
    angles, days = ck.Angles(february.direction, "compass"), february.time.dt.day
    kappas = [ck.select_kappa(angles, groups=g, quiet=True).kappa for g in (False, days)]
    assert "Ask for 'lcv'" in exercises.hours_or_days.check(kappas).message
    assert f"just {days.nunique()} days" in exercises.hours_or_days.praise


def test_februarys_kappas_are_not_at_the_ceiling():
    assert max(exercises.hours_or_days.solve()) < page["for_the_wind"].kappa / 2
    page.says("Both answers lie well below it")


def test_older_copies_of_the_last_exercise_may_hide_hours_or_blocks():
    hours, blocks = exercises.hours_or_days.solve(), exercises.hours_or_days.mistakes[1][0]
    assert hours[0] > 10 * hours[1]
    assert exercises.whole_days.check(hours) and exercises.whole_days.check(blocks)
    assert not exercises.whole_days.check(hours[::-1])


def test_the_likely_slips_in_least_squares_get_their_own_replies():
    def reply(derivative, combine):
        def score(theta, kappa):
            heights = page["held_out"](theta, kappa)
            return ck.kde(theta, kappa).roughness(derivative) - 2 * combine(heights)

        return exercises.least_squares.check(score).message

    assert "Take their mean" in reply(0, np.sum)
    assert "second derivative" in reply(2, np.mean)
