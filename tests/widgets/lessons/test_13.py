"""The numbers and claims in "The papers, recomputed"."""

import numpy as np
import pytest
from lessons import lesson

import circkit as ck
from circkit.widgets.lessons.n13_papers.explorers import CELLS

page = lesson("13")


def test_the_first_cell_agrees():
    assert page["cell"].verdict == "agrees"
    page.says(f"We draw {len(page['errors'])}")


def test_only_many_samples_find_the_wrong_cell():
    explorer, verdicts = ck.widgets.MonteCarlo(), []
    for cell in CELLS.values():
        for count in (10, 500):
            explorer.set(cell=cell, count=count)
            verdicts.append(explorer.caption.endswith("it agrees."))
    assert verdicts == [True] * 5 + [False]
    flat = ck.VonMises(0, 0.1)
    exact = 100 * ck.mise(flat, 500, ck.optimal_kappa(flat, 500)).total
    page.says(f"prints 0.05, and the exact value is {exact:.3f}")


def test_the_cost_of_the_missing_term():
    explorer = ck.widgets.MissingTerm(nu=1, n=500)
    assert "a MISE 9% above" in explorer.caption
    page.says("it costs 9% in MISE")
    explorer.set(nu=10)
    assert "a MISE 0% above" in explorer.caption
    rule = ck.select_kappa(np.linspace(0, 1, 32), "taylor", concentration=1, resolution=0)
    page.says(f"κ = {rule.kappa / 32**0.4:.4f} n^(2/5)")


def test_the_bias_has_both_terms():
    truth, x, kappa = ck.VonMises(0, 2), np.array([0.0, 1.0, 2.5]), 1e5
    formula = (4 * np.sin(x) ** 2 - 2 * np.cos(x)) * truth.pdf(x) / (2 * kappa)
    assert ck.mse(truth, x, 100, kappa).bias == pytest.approx(formula, rel=1e-3)


def test_what_is_said_of_the_studies():
    differing = [cell for cell in page["table"].cells if cell.verdict == "differs"]
    assert differing
    assert all(cell.column.endswith("κ") for cell in differing)
    assert sum(not claim.holds for claim in page["efficiencies"].claims) == 2
