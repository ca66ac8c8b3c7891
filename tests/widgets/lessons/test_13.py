"""The numbers and claims in "The papers, recomputed"."""

import numpy as np
import pytest
from lessons import figures, lesson
from scipy.stats import norm

import circkit as ck
from circkit.studies.papers import Draws
from circkit.studies.papers.taylor_2008 import TABLE_1
from circkit.widgets.lessons.n13_papers.explorers import CELLS

page = lesson("13")


def test_only_many_samples_find_the_wrong_cell():
    explorer, verdicts = ck.widgets.MonteCarlo(), []
    for cell in CELLS.values():
        for count in (10, 500):
            explorer.set(cell=cell, count=count)
            verdicts.append(explorer.caption.endswith("it agrees."))
    assert verdicts == [True] * 5 + [False]
    flat = ck.VonMises(0, 0.1)
    exact = 100 * ck.mise(flat, 500, ck.optimal_kappa(flat, 500)).total
    assert 0.05 / exact == pytest.approx(4 / 3, abs=0.03)
    page.says(f'By {count} samples the verdict is "differs"')
    page.says(f"anything down to {float(cell[2]) - 0.01 / 2:.3f}")
    page.says(f"prints 0.05, and the exact value is {exact:.3f}")


def test_the_cost_of_the_missing_term():
    explorer = ck.widgets.MissingTerm()
    printed, cost, corrected, _ = figures(explorer)
    page.says(f"n = {explorer.controls['n'].value} the printed rule smooths too much")
    page.says(f"it costs {cost}% in MISE")
    page.says(f"takes {printed} in place of {corrected}")
    page.says(f"= {float(printed) / float(corrected):.2f}$. So the rule")
    _, cost, _, corrected_cost = figures(explorer, nu=10)
    assert cost == corrected_cost
    explorer.set(n=500)
    assert "a MISE 0% above" in explorer.caption
    rule = ck.select_kappa(np.linspace(0, 1, 32), "taylor", concentration=1, resolution=0)
    page.says(f"κ = {rule.kappa / 32**0.4:.4f} n^(2/5)")


def test_a_nearly_flat_truth_wants_wide_bumps():
    printed, its_cost, corrected, cost = figures(ck.widgets.MissingTerm(), nu=0.1)
    assert float(printed) < float(corrected) and float(its_cost) < float(cost)
    page.says(f"happens to cost less here, {its_cost}%")
    page.says(f"even the corrected rule costs {cost}%")
    page.says(f"wide ones, with κ = {ck.optimal_kappa(ck.VonMises(0, 0.1), 50):.2f}")


@pytest.mark.parametrize("nu", [1, 10])
def test_how_much_of_the_squared_bias_the_rule_sees(nu):
    x = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    density = ck.VonMises(0, nu).pdf(x)
    kept, missing = (nu * np.sin(x)) ** 2 * density, -nu * np.cos(x) * density
    seen = np.sum(kept**2) / np.sum((kept + missing) ** 2)
    if nu == 1:
        page.says(f"sees just {seen:.0%} of the squared bias")
        page.says(f"${seen:.2f}^{{2/5}} = {seen**0.4:.2f}$")
    else:
        page.says(f"at ν = {nu} the rule sees {seen:.0%}")


def test_the_quoted_values_follow_two_rules():
    cells = ck.studies.reproduce("2008-rules").cells
    taylor, reference = cells[:2]
    page.says(f"The paper quotes {reference.printed}")
    page.says(f"Its own equation gives {taylor.recomputed:.2f}")
    agreeing = [cell.column for cell in cells if cell.verdict == "agrees"]
    assert agreeing == ["reference"] * 2 + ["taylor"] * 2


def test_the_first_cell_is_quoted_as_the_paper_prints_it():
    page.says(f"κ = {TABLE_1['best κ'].split()[0]}, and measure")
    page.says(f"it prints {TABLE_1['100 × its ISE'].split()[0]}")


def test_the_exceptions_are_in_the_panels_named():
    panels = [
        {name: y for name, (_, y) in panel.lines.items()}
        for panel in page["efficiencies"].panels
    ]
    assert np.mean([panel["von Mises"] > 1 for panel in panels]) > 0.75
    assert panels[4]["twiced"][-1] < panels[4]["von Mises"][-1]
    for panel in panels[3::4]:
        assert panel["de la Vallée Poussin"][0] > panel["von Mises"][0]


def test_the_bias_has_both_terms():
    truth, x, kappa = ck.VonMises(0, 2), np.array([0.0, 1.0, 2.5]), 1e5
    formula = (4 * np.sin(x) ** 2 - 2 * np.cos(x)) * truth.pdf(x) / (2 * kappa)
    assert ck.mse(truth, x, 100, kappa).bias == pytest.approx(formula, rel=1e-3)


def test_what_is_said_of_the_studies():
    differing = [cell for cell in page["table"].cells if cell.verdict == "differs"]
    assert differing
    assert all(cell.column.endswith("κ") for cell in differing)
    kappas = [cell for cell in page["table"].cells if cell.column.endswith("κ")]
    typical = np.median([cell.error / cell.recomputed for cell in kappas])
    assert all(cell.error / cell.recomputed < typical for cell in differing)
    page.says("lists five of the authors' conclusions")
    assert len(page["efficiencies"].claims) == 5
    page.says("two sweeping statements")
    assert sum(not claim.holds for claim in page["efficiencies"].claims) == 2


def test_the_first_cell_agrees():
    errors, ours, printed = page["errors"], page["se_ours"], page["se_printed"]
    s = errors.std(ddof=1)
    page.says(f"the same, {len(errors)} times")
    page.says(f"We get {errors.mean():.2f}")
    page.says(f"how much our {errors.mean():.2f} would change")
    page.says(f"with a standard deviation of {s:.2f}")
    page.says(f"{s:.2f}/√200 = {ours:.3f}")
    page.says(f"{s:.2f}/√500 = {printed:.3f}")
    page.says(f"√({ours:.3f}² + {printed:.3f}²) = {np.hypot(ours, printed):.3f}")
    cell = Draws(errors, paper=500).cell("", "", "0.85")
    assert (cell.error, cell.printed_error) == pytest.approx((ours, printed))
    assert page["gap"] < 3 and cell.verdict == "agrees"
    assert 1 / (2 * norm.sf(2)) == pytest.approx(20, abs=2.5)
    assert round(200 * norm.sf(2)) == 5 and 200 * norm.sf(3) < 0.3


def test_ten_samples_seldom_find_the_wrong_cell():
    flat = ck.VonMises(0, 0.1)
    kappa, drawn = ck.optimal_kappa(flat, 500), ck.widgets.samples(flat, 500, 0, 500)
    errors = [100 * ck.ise_curve(data, flat, kappa) for data in drawn]
    runs = [Draws(ten, 500).cell("", "", "0.05") for ten in np.reshape(errors, (-1, 10))]
    assert np.mean([run.verdict == "agrees" for run in runs]) > 0.85


def test_the_bias_at_the_peak():
    peak = page["truth"].pdf(0)
    page.says(f"the peak is {peak:.3f} high")
    page.says(f"−{peak:.3f}/40 = −{peak / 40:.4f}")
    assert ck.mse(page["truth"], 0, 100, 20).bias == pytest.approx(-peak / 40, rel=0.05)
