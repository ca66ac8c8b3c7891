"""Di Marzio, Panzera and Taylor (2011), Kernel density estimation on the torus."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import combinations

import numpy as np

from ... import datasets
from ...angles import Angles
from ...distributions import Density, paper_model
from ...inference import overlap, two_sample_test
from ...methods.kernel import kde, select_kappa
from ...risk import ise_curve, optimal_kappa
from .findings import (
    Cell,
    Claim,
    Curves,
    Draws,
    Histogram,
    Panel,
    Plots,
    Statistic,
    best_on_average,
    least_on_average,
)
from .regression_2009 import FAMILIES, SIZES, efficiencies
from .study import Experiment, Run, Study

# For each amino acid, the paper's sample size and its cross-validated κ.
AMINO_ACIDS = {
    "ALA": ("alanine", "8979", "132"),
    "GLU": ("glutamate", "6183", "114"),
    "GLY": ("glycine", "8334", "142"),
    "LYS": ("lysine", "5984", "121"),
}
RIVALS = {
    "von Mises": "vonmises",
    "twiced": "twiced",
    "Dirichlet": "dirichlet",
    "de la Vallée Poussin": "vallee_poussin",
}


def figure_1(run: Run) -> Iterator[Cell | Claim | Panel]:
    """Contours of probability for four amino acids, on our proteins.

    Our chains come in three families of close relatives, so a residue has near copies in
    other chains, and leaving out one point at a time undersmooths. The figure therefore
    uses the κ found by leaving out a family at a time. The same copies make the tests
    too ready to find a difference. Quick mode takes every tenth chain.
    """
    table = datasets.load("ramachandran")
    table = table[table.chain.isin(table.chain.unique()[:: 1 if run.full else 10])]
    fits = {}
    for code, (name, n, kappa) in AMINO_ACIDS.items():
        rows = table[table.residue == code]
        angles = Angles(rows[["phi", "psi"]], "degrees", names=("φ", "ψ"))
        fits[name] = fit = kde(angles, "lcv", groups=rows.family)
        yield Cell(name, "n", n, len(angles), other_data=True)
        yield Cell(
            name, "κ by LCV", kappa, float(kde(angles, "lcv").kappa), other_data=True
        )
        yield Cell(name, "κ, leaving out families", None, float(fit.kappa))
        options = {"levels": (0.3, 0.5, 0.7, 0.9), "data": False}
        yield Plots(f"{name}, κ = {fit.kappa:.0f}", {"": fit}, options)

    pairs = sorted(combinations(fits, 2), key=lambda p: overlap(fits[p[0]], fits[p[1]]))
    yield Claim(
        "Glycine overlaps each of the others less than any two of them do.",
        all("glycine" in pair for pair in pairs[:3]),
    )
    tests = (
        two_sample_test(
            fits[a].data,
            fits[b].data,
            "energy",
            resamples=199 if run.full else 39,
            rng=run.seed,
            progress=run.progress,
        )
        for a, b in pairs
    )
    yield Claim(
        "The energy test tells every pair apart, at the 5% level.",
        all(test.pvalue <= 0.05 for test in tests),
    )


def figure_2(run: Run) -> Iterator[Claim | Panel]:
    """The efficiency of four kernels relative to Fejér's.

    An efficiency is a ratio of least exact MISEs, so nothing is simulated. Above 1, a
    kernel beats Fejér's. The figure has no numbers to read off, so its claims are checked.
    Twicing loses to the plain kernel on the wrapped Cauchy's sharp peak when n is small,
    and at n = 625 de la Vallée Poussin's is no longer poor at low ρ.
    """
    rhos = np.linspace(0.1, 0.9, 41 if run.full else 9)
    ratios = efficiencies(rhos, RIVALS.values(), "fejer")
    for name, family in zip(FAMILIES, ratios, strict=True):
        limits = (0.95 * family.min(), 1.05 * family.max())
        for n, curves in zip(SIZES, family, strict=True):
            lines = {k: (rhos, curve) for k, curve in zip(RIVALS, curves.T, strict=True)}
            yield Curves(f"{name}\nn = {n}", "ρ", "efficiency", lines, ylim=limits)

    plain, twiced, _, poussin = np.moveaxis(ratios, -1, 0)
    yield Claim(
        "On average over ρ, the von Mises kernel beats Fejér's in every panel.",
        (plain.mean(axis=-1) > 1).all(),
    )
    for name, family in zip(FAMILIES, ratios, strict=True):
        yield Claim(
            f"For a {name} truth and n up to 125, twicing is the best on average.",
            (family[:3].mean(axis=1).argmax(axis=-1) == 1).all(),
        )
    yield Claim(
        "For vM with ρ = 0.9 and n = 625, de la Vallée Poussin's beats twicing.",
        poussin[0, -1, -1] > twiced[0, -1, -1],
    )
    yield Claim(
        "At ρ = 0.1, de la Vallée Poussin's loses to the von Mises kernel at every n.",
        (poussin[..., 0] < plain[..., 0]).all(),
    )


# The simulations of sections 8.2 to 8.4, from a product of d von Mises densities, ν = 1.

Case = tuple[int, int]
CASES = [(d, n) for d in (1, 2, 3) for n in (100, 300, 1000)]
# For each d, in the quick and the full mode. The paper's 2000 would take hours for d = 3.
REPLICATIONS = {1: (30, 2000), 2: (10, 2000), 3: (5, 200)}
KERNELS = {"plain": "vonmises", "twiced": "twiced"}
SELECTORS = ("ucv", "bcv", "lcv")

# Each row runs through CASES.
TABLE_1 = {
    "UCV mean": "5.750 8.899 13.396 3.711 5.084 7.535 2.829 3.844 5.447",
    "UCV s.d.": "5.106 7.606 9.253 1.558 1.535 1.582 0.658 0.570 1.101",
    "BCV mean": "4.614 7.369 12.256 2.770 4.554 7.095 1.912 3.109 4.814",
    "BCV s.d.": "2.981 3.804 5.622 1.376 1.775 1.886 0.920 1.001 0.953",
    "LCV mean": "5.095 7.609 12.211 2.990 4.136 6.066 2.390 3.078 4.160",
    "LCV s.d.": "4.066 5.132 7.121 0.653 0.691 0.827 0.325 0.271 0.281",
}
TABLE_1_BEST = "4.455 6.896 11.112 3.387 4.904 7.409 2.759 3.814 5.270"
TABLE_2 = {
    "plain κ": "4.421 7.053 11.105 3.368 4.947 7.421 2.737 3.895 5.474",
    "plain ISE": "0.0050 0.0023 0.0010 0.0034 0.0017 0.0008 0.0015 0.0009 0.0005",
    "twiced κ": "2.053 2.842 4.474 2.053 2.316 3.316 1.789 2.316 2.868",
    "twiced ISE": "0.0043 0.0019 0.0008 0.0028 0.0013 0.0006 0.0012 0.0006 0.0003",
}
TABLE_3 = {
    "plain coverage": "0.925 0.926 0.927 0.621 0.636 0.637 0.304 0.291 0.285",
    "plain width": "0.109 0.708 0.441 0.027 0.019 0.013 0.006 0.005 0.003",
    "twiced coverage": "0.952 0.961 0.961 0.943 0.957 0.957 0.867 0.939 0.951",
    "twiced width": "0.132 0.855 0.531 0.042 0.029 0.019 0.013 0.010 0.007",
}
TABLE_4 = {
    "plain coverage": "0.843 0.856 0.869 0.721 0.731 0.723 0.403 0.393 0.387",
    "plain width": "0.164 0.123 0.0890 0.040 0.035 0.029 0.011 0.008 0.006",
    "twiced coverage": "0.936 0.948 0.950 0.935 0.941 0.950 0.882 0.942 0.949",
    "twiced width": "0.252 0.187 0.133 0.100 0.085 0.069 0.025 0.019 0.014",
}


def figure_3(run: Run) -> Iterator[Claim | Panel]:
    """The κs that three kinds of cross-validation choose, at n = 300.

    The last bar also holds every larger κ.
    """
    spreads = {}
    for d, top in {1: 40, 2: 12, 3: 7}.items():
        kappas = _simulate(run, _cross_validate, (d, 300)).values
        edges = np.linspace(0, top, 41)
        marks = {"least exact MISE": optimal_kappa(_truth(d), 300)}
        for method, chosen in zip(SELECTORS, kappas.T, strict=True):
            yield Histogram(f"{method.upper()}, d = {d}", "κ", chosen, edges, marks)
        spreads[d] = kappas.std(axis=0) / kappas.mean(axis=0)
    yield Claim("Each is steadier at d = 3 than at d = 1.", all(spreads[3] < spreads[1]))
    yield Claim("At d = 3, LCV is the steadiest.", spreads[3].argmin() == 2)


def table_1(run: Run) -> Iterator[Cell]:
    """The mean and standard deviation of the cross-validated κ, and the best κ.

    Our best κ is exact, and the printed one is up to 3% below it. On the circle, UCV and
    LCV now and then have their lowest point at a very large κ. circkit finds it, while the
    paper ran a local optimiser from κ = 0.1. Taking the first local minimum instead closes
    most of the gap, for BCV too. BCV has 1/κ in place of the printed sin-moment.
    """
    for place, case in enumerate(CASES):
        draws = _simulate(run, _cross_validate, case)
        for row, (name, printed) in enumerate(TABLE_1.items()):
            statistic = partial(np.std, ddof=1) if row % 2 else None
            text = printed.split()[place]
            yield draws[row // 2].cell(_label(case), name, text, statistic)
        best = optimal_kappa(_truth(case[0]), case[1])
        yield Cell(_label(case), "best κ", TABLE_1_BEST.split()[place], best)


def table_2(run: Run) -> Iterator[Cell | Claim]:
    """The least mean ISE, and its κ, with and without twicing.

    The paper searched a coarse grid of κs, and we search a fine one. The minimum is flat,
    so that moves the κs and hardly the errors.
    """
    gains = []
    for place, case in enumerate(CASES):
        draws = _simulate(run, _ise_curves, case)
        for index, (name, kernel) in enumerate(KERNELS.items()):
            grid = _near_best(case, kernel)
            statistics: dict[str, Statistic] = {
                "κ": partial(best_on_average, grid),
                "ISE": least_on_average,
            }
            for what, statistic in statistics.items():
                column = f"{name} {what}"
                printed = TABLE_2[column].split()[place]
                yield draws[index].cell(_label(case), column, printed, statistic)
        plain, twiced = draws.values.mean(axis=0).min(axis=1)
        gains.append(1 - twiced / plain)
    yield Claim("Twicing lowers the least mean ISE in every setting.", min(gains) > 0)
    yield Claim("It can save more than 20% on the torus.", max(gains[3:]) > 0.2)


def table_3(run: Run) -> Iterator[Cell]:
    """The coverage and width of 95% intervals for the density.

    Both intervals use the κ that LCV chose for the plain kernel. The text says that widths
    are weighted by the density, and those differ from the print in every cell. The printed
    ones are close to the unweighted means, which are shown too, except that the four for
    d = 1 and n ≥ 300 are ten times too large. Two coverages are about 0.01 from the
    print; the one for d = 1 is higher, which fits our larger κs in Table 1.
    """
    return _interval_table(run, TABLE_3, 0)


def table_4(run: Run) -> Iterator[Cell]:
    """The coverage and width of 95% intervals for the mixed first derivative.

    Both intervals use the κ of the corrected reference rule for the plain kernel. The
    printed rows for d = 3 cannot come from the paper's own variance formulas: by those the
    twiced interval is over 3.2 times as wide as the plain one at any κ, and not 2.3 times.
    One width for d = 2 is 3% below the print, which we cannot explain.
    """
    return _interval_table(run, TABLE_4, 1)


def _truth(d: int) -> Density:
    return paper_model(f"2011-table1-d{d}")


def _sample(case: Case, rng: np.random.Generator) -> Angles:
    return Angles(_truth(case[0]).sample(case[1], rng), groups=False)


def _label(case: Case) -> str:
    return f"d = {case[0]}, n = {case[1]}"


def _simulate(run: Run, experiment: Experiment, case: Case) -> Draws:
    """The outcomes for one case. As in the paper, all tables have the same samples."""
    quick, full = REPLICATIONS[case[0]]
    label = f"2011, {_label(case)}"
    return run.repeat(experiment, [case], label, paper=2000, quick=quick, full=full)[0]


def _cross_validate(case: Case, rng: np.random.Generator) -> list[float]:
    data = _sample(case, rng)
    return [float(select_kappa(data, method, resolution=0)) for method in SELECTORS]


@cache
def _near_best(case: Case, kernel: str) -> np.ndarray:
    """κs around the exact optimum, among which the simulated one is sought."""
    best = optimal_kappa(_truth(case[0]), case[1], kernel=kernel)
    return best * np.exp(0.6 * np.linspace(-1, 1, 61) ** 3)


def _ise_curves(case: Case, rng: np.random.Generator) -> list[np.ndarray]:
    data, truth = _sample(case, rng), _truth(case[0])
    return [
        ise_curve(data, truth, _near_best(case, kernel), kernel=kernel)
        for kernel in KERNELS.values()
    ]


@cache
def _diagonal(d: int) -> tuple[np.ndarray, np.ndarray]:
    """The paper's 350 points along the torus's diagonal, and their weights."""
    angles = np.linspace(0, 2 * np.pi, 350, endpoint=False)
    points = angles.repeat(d).reshape(-1, d).squeeze()
    heights = _truth(d).pdf(points)
    return points, heights / heights.sum()


def _intervals(order: int, case: Case, rng: np.random.Generator) -> np.ndarray:
    """For the plain and the twiced interval: its coverage, then its width at each point."""
    d = case[0]
    points, weights = _diagonal(d)
    # Each factor exp(cos θ) has the derivative -sin θ exp(cos θ).
    target = _truth(d).pdf(points) * (-np.sin(points.reshape(-1, d)[:, 0])) ** (order * d)
    data, orders = _sample(case, rng), (order,) * d
    fit = kde(data, "reference" if order else "lcv", derivative=orders, resolution=0)
    rows = []
    for method in KERNELS:
        low, high = fit.interval(points, derivative=orders, method=method)
        rows.append(np.r_[weights @ ((low <= target) & (target <= high)), high - low])
    return np.array(rows)


def _interval_table(run: Run, table: dict[str, str], order: int) -> Iterator[Cell]:
    for place, case in enumerate(CASES):
        draws, row = _simulate(run, partial(_intervals, order), case), _label(case)
        weighted = partial(_mean_of_medians, _diagonal(case[0])[1])
        for index, method in enumerate(KERNELS):
            covered, widths = draws[index, 0], draws[index, 1:]
            column = f"{method} coverage"
            yield covered.cell(row, column, table[column].split()[place])
            column = f"{method} width"
            yield widths.cell(row, column, table[column].split()[place], weighted)
            if order == 0:
                unweighted = partial(_mean_of_medians, None)
                yield widths.cell(row, f"{column}, unweighted", None, unweighted)


def _mean_of_medians(weights: np.ndarray | None, widths: np.ndarray) -> float:
    return np.average(np.median(widths, axis=0), weights=weights)


STUDIES = [
    Study("2011-figure1", figure_1, columns=2),
    Study("2011-figure2", figure_2, columns=4),
    Study("2011-figure3", figure_3),
    Study("2011-table1", table_1),
    Study("2011-table2", table_2),
    Study("2011-table3", table_3),
    Study("2011-table4", table_4),
]
