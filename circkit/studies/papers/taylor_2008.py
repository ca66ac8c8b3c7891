"""Taylor (2008), Automatic bandwidth selection for circular density estimation."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.special import ive

from ... import datasets
from ...angles import Angles, wrap
from ...distributions import VonMises, paper_model
from ...methods.kernel import kde, select_kappa
from ...risk import amise, ise, ise_curve, mise, optimal_kappa
from .findings import (
    Cell,
    Claim,
    Curves,
    Draws,
    Panel,
    Plots,
    best_on_average,
    least_on_average,
)
from .study import Run, Study

SIZES = (50, 500)
KAPPAS = np.geomspace(1, 40, 25)

# Table 1 has two columns, n = 50 and n = 500, for each of five models.
TABLE_1 = {
    "best κ": "3.32 8.59 0.23 0.65 10.29 29.52 4.59 13.25 14.37 40.49",
    "100 × its ISE": "0.85 0.16 0.07 0.05 1.91 0.34 1.01 0.21 1.93 0.37",
    "quartic": "13.9 3.8 569.1 98.8 385.8 2857.5 6.7 -1.8 5.6 8.6",
    "Epanechnikov": "3.5 -3.9 487.4 50.0 431.7 3129.1 9.9 -9.3 16.4 20.9",
    "LCV": "47.2 19.7 891.1 151.8 13.9 5.0 33.6 14.54 22.0 16.1",
    "1 moment": "32.8 15.2 61.3 30.3 465.1 3263.1 25.1 4.4 28.2 51.7",
    "2 moments": "29.1 13.4 788.3 37.4 11.0 4.6 16.1 4.7 21.8 37.8",
    "3 moments": "36.6 12.8 1744.0 218.3 11.1 4.6 32.8 16.3 9.2 3.0",
    "4 moments": "54.7 21.5 2643.1 410.6 19.1 6.5 74.2 31.7 15.8 3.9",
    "Ronchetti": "16.1 12.1 317.6 59.2 272.4 733.6 33.5 31.7 48.5 71.7",
    "quantiles 0.08": "149.4 31.0 1229.0 20.3 182.4 1425.5 147.3 37.0 73.3 20.8",
    "quantiles 0.24": "53.4 20.9 258.3 28.9 278.2 1982.9 57.6 32.9 29.5 18.0",
    "quantiles 0.40": "38.4 17.4 143.4 32.5 372.4 2668.2 50.5 35.5 28.2 22.8",
}
SELECTORS: list[dict[str, Any]] = [
    {"method": "lcv"},
    *({"method": "taylor", "moments": count} for count in (1, 2, 3, 4)),
    {"method": "taylor", "concentration": "ronchetti"},
    *({"method": "taylor", "p": p} for p in (0.08, 0.24, 0.40)),
]
# For each compact kernel: its half-width over ν^(-1/2) n^(-1/5), its height and its power.
COMPACT = {"quartic": (np.sqrt(7), 15 / 16, 2), "epanechnikov": (2.345, 3 / 4, 1)}
# The rows that `_reread` computes in the way that the printed numbers suggest.
REREAD = [*list(TABLE_1)[-4:], *(row for row in TABLE_1 if "moment" in row)]
METHODS = len(COMPACT) + len(SELECTORS) + len(REREAD)


def figure_1(run: Run) -> Iterator[Cell | Claim | Panel]:
    """Mean ISE against the asymptotic MISE, for a von Mises density.

    The figure has no numbers to read off, so its claims are checked instead.
    """
    truth, gaps, errors = paper_model("2008-figure1"), [], []
    simulated = run.repeat(_ise_curve, SIZES, "2008 Figure 1", paper=500, quick=50)
    for n, draws in zip(SIZES, simulated, strict=True):
        mean = draws.values.mean(axis=0)
        exact, asymptotic = (risk(truth, n, KAPPAS).total for risk in (mise, amise))
        lines = {"exact MISE": (KAPPAS, exact), "asymptotic MISE": (KAPPAS, asymptotic)}
        yield Curves(f"n = {n}", "κ", "error", lines, {"mean ISE": (KAPPAS, mean)}, "xy")
        best = exact.argmin()
        gaps.append(abs(asymptotic[best] / exact[best] - 1))
        cell = draws[best].cell(f"n = {n}", "mean ISE", None)
        errors.append(abs(cell.recomputed - exact[best]) / cell.error)
        yield Cell(f"n = {n}", "κ near the best", None, KAPPAS[best])
        yield cell
        yield Cell(f"n = {n}", "exact MISE", None, exact[best])
        yield Cell(f"n = {n}", "asymptotic MISE", None, asymptotic[best])
    yield Claim("The asymptotic formula improves with n.", gaps[1] < gaps[0])
    yield Claim("Mean ISE is within 3 standard errors of the exact MISE.", max(errors) < 3)


def rules(_run: Run) -> Iterator[Cell]:
    """The values of rule (7) quoted in the text.

    The text mixes two rules. Its values for ν = 0.1 come from rule (7), and those for
    ν = 1 from the rule with the exact curvature, so half of these cells must differ.
    """
    quoted = {(1, 50): "3.51", (1, 500): "8.82", (0.1, 50): "0.06", (0.1, 500): "0.16"}
    for (nu, n), printed in quoted.items():
        sample = np.linspace(0, 1, n)  # with ν given, a rule needs only its size
        for method in ("taylor", "reference"):
            kappa = float(select_kappa(sample, method, concentration=nu, resolution=0))
            yield Cell(f"ν = {nu}, n = {n}", method, printed, kappa)


def table_1(run: Run) -> Iterator[Cell]:
    """The cost of each selector, as the percentage by which it raises the mean ISE.

    Where a quartic or Epanechnikov kernel is wider than the circle, the paper cuts it off
    without rescaling. circkit's kernels always integrate to 1, so for those samples the
    paper's estimate is summed here directly.

    The starred rows repeat a printed row under another reading, which the numbers bear
    out far better than the text: Ronchetti's rule with the mean vector not scaled to
    length 1; a share p/2, not p, on each side of the median; and, for model 1 only, each
    moment taken about the first one's direction. `select_kappa` follows the text.

    Two more kinds of cell differ. For model 2 at n = 500 the printed best κ and ISE are not
    the exact optimum, 1.199 and 0.037, and that shifts the whole column. For model 4 at
    n = 500 the printed values for 1 and 2 moments are those of the rule with the exact
    curvature. The rest, among them several for the Epanechnikov kernel and for quantiles at
    n = 50, we cannot explain.
    """
    cases = [(f"2008-table1-{model}", n) for model in range(1, 6) for n in SIZES]
    simulated = run.repeat(_selectors, cases, "2008 Table 1", paper=500, quick=15)
    for place, (case, draws) in enumerate(zip(cases, simulated, strict=True)):
        rows = list(TABLE_1)
        column = f"model {case[0][-1]}, n = {case[1]}"
        printed = [TABLE_1[row].split()[place] for row in rows]
        fixed = Draws(100 * draws.values[:, METHODS:], draws.paper)
        best = partial(best_on_average, _near_best(case))
        yield fixed.cell(rows[0], column, printed[0], best)
        yield fixed.cell(rows[1], column, printed[1], least_on_average)
        for method, row in enumerate([*rows[2:], *(f"{row}*" for row in REREAD)]):
            if "moment" not in row or "*" not in row or place < len(SIZES):
                text = printed[rows.index(row.rstrip("*"))]
                yield draws.cell(row, column, text, partial(_increase, method))


def figure_2(_run: Run) -> Iterator[Cell | Panel]:
    """The Ramachandran plot of a malate dehydrogenase, smoothed by rule (10).

    The paper does not name its entry in the Protein Data Bank. Ours is chain A of 5MDH.
    Contours enclose shares of the probability, which shows the low ground as the paper's
    square root does.
    """
    protein = datasets.angles("ramachandran", chain="5MDH_A")
    fit = kde(protein, "taylor", moments=3, groups=False)
    yield Plots("The angles", {"": protein})
    yield Plots(f"The estimate, κ = {fit.kappa:.3g}", {"": fit}, {"data": False})
    yield Cell("our protein", "n", "343", len(protein), other_data=True)
    yield Cell("our protein", "κ", "36.85", float(fit.kappa), other_data=True)

    # The paper's ν = 5.69 is itself rounded, which moves κ by up to this much.
    sample = np.linspace([0, 0], [1, 2], 343)
    low, kappa, high = (
        float(select_kappa(sample, "taylor", concentration=nu, resolution=0))
        for nu in (5.685, 5.69, 5.695)
    )
    rounding = (high - low) / np.sqrt(12)  # the standard deviation of a uniform error
    yield Cell("ν = 5.69, n = 343", "κ", "36.85", kappa, printed_error=rounding)


def _ise_curve(n: int, rng: np.random.Generator) -> np.ndarray:
    truth = paper_model("2008-figure1")
    return ise_curve(truth.sample(n, rng), truth, KAPPAS)


@cache
def _near_best(case: tuple[str, int]) -> np.ndarray:
    """κs around the exact optimum, among which the simulated one is sought."""
    best = optimal_kappa(paper_model(case[0]), case[1])
    return best * np.exp(np.linspace(-1, 1, 201) ** 3 * 3)


def _selectors(case: tuple[str, int], rng: np.random.Generator) -> np.ndarray:
    """The ISE of each method, in the order of the table, and then at each fixed κ."""
    truth = paper_model(case[0])
    data = Angles(truth.sample(case[1], rng), groups=False)
    chosen = [select_kappa(data, resolution=0, **options).kappa for options in SELECTORS]
    chosen += [
        select_kappa(data, "taylor", resolution=0, **options).kappa
        for options in _reread(data)
    ]
    compact = [_compact_ise(data, truth, kernel) for kernel in COMPACT]
    return np.r_[compact, ise_curve(data, truth, np.r_[chosen, _near_best(case)])]


def _reread(data: Angles) -> Iterator[dict[str, Any]]:
    """The options of the rule of thumb for each row of `REREAD`."""
    offsets = data.radians - data.mean()
    gaps = 1 - data.resultant_length() * np.cos(offsets)
    yield {"concentration": np.log(2) / np.median(gaps)}
    yield from ({"p": p / 2} for p in (0.08, 0.24, 0.40))
    nus, largest = np.geomspace(1e-3, 1e3, 400), 0.0
    for k in (1, 2, 3, 4):
        nu = np.interp(np.cos(k * offsets).mean(), ive(k, nus) / ive(0, nus), nus)
        yield {"concentration": (largest := max(largest, nu))}


def _compact_ise(data: Angles, truth: Any, kernel: str) -> float:
    factor, height, power = COMPACT[kernel]
    h = factor * VonMises.fit(data).kappa ** (-1 / 2) * len(data) ** (-1 / 5)
    if h <= np.pi:
        return ise(kde(data, "fisher", kernel=kernel, resolution=0), truth)
    x = np.linspace(0, 2 * np.pi, 500, endpoint=False)
    bumps = height / h * (1 - (wrap(x[:, np.newaxis] - data.radians) / h) ** 2) ** power
    return 2 * np.pi * np.mean((bumps.mean(axis=1) - truth.pdf(x)) ** 2)


def _increase(method: int, ises: np.ndarray) -> float:
    return 100 * (ises[:, method].mean() / least_on_average(ises[:, METHODS:]) - 1)


STUDIES = [
    Study("2008-figure1", figure_1),
    Study("2008-rules", rules),
    Study("2008-table1", table_1),
    Study("2008-figure2", figure_2),
]
