"""The numbers and claims in "Choosing κ"."""

import numpy as np
from lessons import lesson

import circkit as ck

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
    page.says(f"about {np.degrees(20.6**-0.5):.0f}° wide")
    rounded.set(step=5)
    assert "left κ is 21." in rounded.caption
    rounded.set(step=10)
    assert "6,580; on the right it is 22.9" in rounded.caption
    page.says("leaps to 6,580")
    page.says("stays at 22.9")
    rounded.set(step=30)
    limit = ck.selection.find_rounding(ck.Angles([0], "degrees"), 30).ceiling()[0]
    assert f"10⁸; on the right it is {limit:.2g}" in rounded.caption
