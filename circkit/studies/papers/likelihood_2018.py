"""Di Marzio, Fensore, Panzera and Taylor (2018), Circular local likelihood."""

from collections.abc import Generator, Iterator, Sequence
from functools import cache

import numpy as np

from ... import datasets
from ...angles import Angles
from ...distributions import Mixture, Product, VonMises, WrappedNormal, paper_model
from ...methods.likelihood import LocalLikelihood, likelihood_scores, local_likelihood
from .findings import Cell, Claim, Curves, Panel, Plots
from .study import Run, Study

Case = tuple[str, int]  # a model's name, and the sample size

SIZES = (100, 500)
COUPLED = "2018-table2-3*"  # drawn with one component for both angles
LABELS = {"p0": "P0", "p1": "P1", "p1_closed": "P1, closed form", "l0": "L0", "q0": "Q0"}
TABULATED, RIVALS, CRITERIA = ("p0", "p1", "q0"), ("p0", "p1", "l0", "q0"), ("lcv", "lscv")
# The κs that are tried, on the circle and on the torus.
KAPPAS = {1: 2.0 ** np.arange(-4, 10), 2: 2.0 ** np.arange(0, 8)}
FIGURE_KAPPAS = np.geomspace(1, 256, 13)

# For each model and n = 100, then 500: P0, P1 and Q0, each by LCV and then by LSCV.
TABLE_1 = [
    "3.02 3.20 2.94 3.12 7.89 3.79 0.68 0.69 0.67 0.70 2.09 0.73",
    "15.43 17.59 10.98 12.89 9.89 10.80 4.66 4.82 2.77 3.14 2.23 2.67",
    "40.21 35.75 38.37 34.12 32.19 31.74 20.08 17.93 18.87 16.94 16.15 15.75",
    "9.50 11.11 8.12 9.91 8.54 10.35 2.75 3.08 2.47 2.83 2.18 2.44",
    "22.07 23.73 22.30 23.90 24.27 23.73 6.22 6.57 6.46 6.34 5.86 5.65",
    "19.39 21.36 18.51 20.07 18.65 18.46 5.32 5.54 4.82 4.95 4.25 4.35",
    "20.89 22.95 17.88 19.13 20.53 21.13 5.82 6.16 4.42 4.53 4.83 4.74",
    "27.18 28.47 25.19 25.82 29.17 28.89 8.12 8.37 6.91 6.77 7.73 7.44",
]
TABLE_2 = [
    "4.46 4.98 3.41 3.86 3.92 4.32 1.75 1.80 1.07 1.10 1.05 1.11",
    "20.15 22.41 14.31 16.53 9.00 11.56 7.41 7.57 4.37 4.57 2.33 2.60",
    "8.95 10.28 7.94 9.46 8.23 9.79 6.06 7.50 5.55 7.24 5.05 7.16",
    "15.25 15.43 10.97 11.28 12.04 11.92 5.62 5.77 3.24 3.29 2.62 2.58",
    "13.78 14.69 10.07 11.04 10.57 10.75 5.20 5.34 2.98 3.18 2.29 2.35",
    "14.02 11.31 11.15 10.40 13.43 15.60 5.22 5.33 3.97 4.09 5.66 4.28",
    "8.96 9.26 6.60 7.00 6.81 7.24 3.53 3.32 2.14 2.20 2.22 2.15",
    "21.43 23.43 14.82 16.16 15.63 17.12 8.34 8.26 4.69 4.82 5.57 4.72",
]
# For each model and n = 100, then 500: the matches by LCV and by LSCV.
TABLE_3 = ["20 75 25 96", "48 72 71 102", "13 64 29 88", "4 48 31 78"]


def figure_1(run: Run) -> Iterator[Claim | Panel]:
    """The estimates at κ = 0, where the fit is parametric.

    Each panel is one sample of 100 angles. A polynomial in sin(θ - x) cannot tell x from
    x + π, so at κ = 0 every estimate repeats itself after half a turn.
    """
    x, rng = np.linspace(-np.pi, np.pi, 201), np.random.default_rng([run.seed, 2018])
    swings = {}
    for nu in (1, 5):
        truth = VonMises(0, nu)
        data = truth.sample(100, rng)
        lines = {"true density": (x, truth.pdf(x))}
        for degree in (0, 1, 2):
            values = local_likelihood(data, 0, degree=degree).pdf(x)
            lines[f"P{degree}"], swings[nu, degree] = (x, values), np.ptp(values)
        yield Curves(f"von Mises, concentration {nu}", "θ", "density", lines)
    flat = [swing < 1e-9 for swing in swings.values()]
    yield Claim("P0 is uniform, and P1 and P2 are not.", flat == [True, False, False] * 2)
    grows = all(swings[5, degree] > swings[1, degree] for degree in (1, 2))
    yield Claim("The waves are larger for the more concentrated population.", grows)


def figure_2(run: Run) -> Iterator[Cell | Claim | Panel]:
    """The MISE of each estimator against κ, for a von Mises density.

    The figure has no numbers to read off, so its claims are checked instead. That takes
    the full mode: a few samples cannot rank the estimators.
    """
    cases = [("2018-figure2", n) for n in SIZES]
    titles = [f"n = {n}" for n in SIZES]
    curves = yield from _figure(run, "2018 Figure 2", cases, titles)
    if not run.full:
        return
    best = [dict(zip(LABELS, each.min(axis=1), strict=True)) for each in curves]
    ordered = all(each["q0"] < each["p1"] < each["p0"] for each in best)
    yield Claim("P1 improves on P0, and Q0 on P1.", ordered)
    yield Claim("L0 is the best.", all(min(b, key=b.__getitem__) == "l0" for b in best))


def figure_3(run: Run) -> Iterator[Cell | Claim | Panel]:
    """The MISE of each estimator against κ, for two mixtures, with n = 500.

    The wrapped Cauchy's "concentration 0.225" is read as a scale, so ρ = exp(-0.225).
    The claims are checked in the full mode.
    """
    cases = [("2018-figure3-1", 500), ("2018-figure3-2", 500)]
    titles = ["wrapped Cauchy and uniform", "two von Mises"]
    heavy, bimodal = (yield from _figure(run, "2018 Figure 3", cases, titles)).min(axis=2)
    if not run.full:
        return
    names = list(LABELS)
    yield Claim("Q0 is the best for the heavy tails.", names[heavy.argmin()] == "q0")
    yield Claim("Q0 is the best for the two modes.", names[bimodal.argmin()] == "q0")
    yield Claim("P0 is the worst for the two modes.", names[bimodal.argmax()] == "p0")


def table_1(run: Run) -> Iterator[Cell]:
    """1000 × the mean ISE on the circle, with κ chosen by cross-validation.

    Each criterion is computed at the powers of 2 from 1/16 to 512, and its minimum placed
    by a parabola. The wrapped normal's second parameter is a standard deviation. Model 3
    differs under every reading of the wrapped Cauchy's 0.225 that we tried; here ρ is
    exp(-0.225). Model 1 depends on the smallest κ allowed, which the paper does not state.
    The quick mode runs model 2 alone.
    """
    cases = _cases(1, range(1, 9) if run.full else [2], SIZES)
    yield from _table(run, 1, TABLE_1, cases, quick=8)


def table_2(run: Run) -> Iterator[Cell]:
    """1000 × the mean ISE on the torus, with one κ chosen by cross-validation.

    The method is that of Table 1, with κ from 1 to 128, and Q0 as printed. Model 3 is
    printed as a product of two mixtures, and its cells differ. The rows marked * draw
    both angles from the same component, while still scoring against the product. They
    come close to the print, so the paper's samples were probably drawn that way. We cannot
    explain two LSCV cells of model 6, nor why model 7 at n = 500 comes out a tenth lower.
    The quick mode runs model 1 with n = 100.
    """
    cases = _cases(2, range(1, 9), SIZES) if run.full else _cases(2, [1], [100])
    yield from _table(run, 2, TABLE_2, cases, quick=7)
    if run.full:
        yield from _table(run, 2, TABLE_2, [(COUPLED, n) for n in SIZES], quick=7, full=60)


def table_3(run: Run) -> Iterator[Cell | Claim]:
    """How often, in 200 samples, cross-validation picks the estimator with the least ISE.

    Each of P0, P1, L0 and Q0 is judged at its best κ, by the ISE and by each criterion.
    The quick mode runs model 1 with n = 100, and scales its counts to 200.
    """
    cases = _cases(3, range(1, 5), SIZES) if run.full else _cases(3, [1], [100])
    simulated = run.repeat(_matches, cases, "2018 Table 3", paper=200, quick=10)
    totals = np.zeros(2)
    for case, draws in zip(cases, simulated, strict=True):
        for place, printed in enumerate(_printed(TABLE_3, case)):
            matches, count = draws.values[:, place].sum(), len(draws.values)
            # The pooled share gives an error even where none of a few samples matches.
            share = (matches + float(printed)) / (count + 200)
            ours, theirs = 200 * np.sqrt(share * (1 - share) / np.array([count, 200]))
            label, scaled = CRITERIA[place].upper(), float(200 * matches / count)
            yield Cell(
                _row(case), label, printed, scaled, float(ours), float(theirs), count
            )
        totals += draws.values.mean(axis=0)
    if run.full:
        yield Claim(
            "LSCV finds the best estimator more often.", bool(totals[1] > totals[0])
        )


def _figure(
    run: Run, label: str, cases: list[Case], titles: list[str]
) -> Generator[Cell | Panel, None, np.ndarray]:
    """A panel for each case; returns the MISE by case, estimator and κ."""
    simulated = run.repeat(_ise_curves, cases, label, paper=200, quick=6)
    for title, draws in zip(titles, simulated, strict=True):
        means = draws.values.mean(axis=0)
        lines = {
            name: (FIGURE_KAPPAS, m) for name, m in zip(LABELS.values(), means, strict=True)
        }
        limits = (0.7 * means.min(), 12 * means.min())
        yield Curves(title, "κ", "1000 × MISE", lines, log="xy", ylim=limits)
        for place, name in enumerate(LABELS.values()):
            best = draws[place, int(means[place].argmin())]
            yield best.cell(f"{title}: least 1000 × MISE", name, None)
    return np.array([draws.values.mean(axis=0) for draws in simulated])


def _table(
    run: Run, number: int, table: list[str], cases: list[Case], **counts: int
) -> Iterator[Cell]:
    simulated = run.repeat(_selected, cases, f"2018 Table {number}", paper=200, **counts)
    columns = [f"{LABELS[m]}, {c.upper()}" for m in TABULATED for c in CRITERIA]
    for case, draws in zip(cases, simulated, strict=True):
        for place, printed in enumerate(_printed(table, case)):
            yield draws[place].cell(_row(case), columns[place], printed)


def _cases(table: int, models: Sequence[int], sizes: Sequence[int]) -> list[Case]:
    return [(f"2018-table{table}-{model}", n) for model in models for n in sizes]


def _row(case: Case) -> str:
    return f"model {case[0].rpartition('-')[2]}, n = {case[1]}"


def _printed(table: list[str], case: Case) -> list[str]:
    values = table[int(case[0].rstrip("*")[-1]) - 1].split()
    half = len(values) // 2
    return values[:half] if case[1] == SIZES[0] else values[half:]


def _sample(case: Case, rng: np.random.Generator) -> Angles:
    if case[0] == COUPLED:
        parts = [Product(f, f) for f in (WrappedNormal(0, 1), WrappedNormal(1, 0.5))]
        return Angles(Mixture(parts, [3, 2]).sample(case[1], rng), groups=False)
    return Angles(paper_model(case[0]).sample(case[1], rng), groups=False)


@cache
def _truth_on_grid(name: str) -> tuple[list[np.ndarray], np.ndarray]:
    truth = paper_model(name.rstrip("*"))
    size = {1: 768, 2: 96}[truth.dimension]
    axes = [np.linspace(0, 2 * np.pi, size, endpoint=False)] * truth.dimension
    return axes, truth.pdf_on_axes(axes)


def _ise(data: Angles, name: str, method: str, kappa: float) -> float:
    """1000 × the ISE. One grid serves both to normalise and to compare, for speed."""
    axes, truth = _truth_on_grid(name)
    values = local_likelihood(data, kappa, method=method, normalize=False).pdf_on_axes(axes)
    volume = (2 * np.pi) ** data.dimension
    return 1000 * volume * np.mean((values / (volume * values.mean()) - truth) ** 2)


def _ise_curves(case: Case, rng: np.random.Generator) -> list[list[float]]:
    data = _sample(case, rng)
    return [[_ise(data, case[0], m, kappa) for kappa in FIGURE_KAPPAS] for m in LABELS]


def _lowest(kappas: np.ndarray, scores: np.ndarray) -> tuple[float, float]:
    """The κ and the score at the foot of a parabola through the three lowest points."""
    k = int(scores.argmin())
    if k in (0, len(kappas) - 1):
        return kappas[k], scores[k]
    before, middle, after = scores[k - 1 : k + 2]
    shift = (before - after) / (2 * (before - 2 * middle + after))
    kappa = kappas[k] * (kappas[1] / kappas[0]) ** shift
    return kappa, middle - (before - after) * shift / 4


def _selected(case: Case, rng: np.random.Generator) -> list[float]:
    """The ISE of each estimator with each selector."""
    data = _sample(case, rng)
    kappas = KAPPAS[data.dimension]
    scores = likelihood_scores(data, kappas, methods=TABULATED, resolution=0)
    return [
        _ise(data, case[0], method, _lowest(kappas, scores[method][criterion])[0])
        for method in TABULATED
        for criterion in CRITERIA
    ]


def _matches(case: Case, rng: np.random.Generator) -> list[bool]:
    """For each selector, whether it picks the best estimator."""
    data = _sample(case, rng)
    kappas = FIGURE_KAPPAS if data.dimension == 1 else FIGURE_KAPPAS[1:-2]
    scores = likelihood_scores(data, kappas, methods=RIVALS, resolution=0)
    for method in RIVALS:
        scores[method]["ise"] = np.array([_ise(data, case[0], method, k) for k in kappas])

    def pick(criterion: str) -> str:
        return min(RIVALS, key=lambda method: _lowest(kappas, scores[method][criterion])[1])

    return [pick(criterion) == pick("ise") for criterion in CRITERIA]


# The case study, on our proteins.

QUICK_SIZE = 300
# The sample size, and then the modes, maximum and roughness of P0, P1, L0 and Q0.
TABLE_4 = {
    "ALA": "8979 10 5.53 23.7 8 5.13 25.0 5 3.26 8.9 5 4.17 15.6",
    "GLY": "8334 18 1.27 1.1 10 1.12 2.2 5 0.84 0.8 6 1.07 1.4",
    "ILE": "5570 6 3.96 8.6 3 3.72 8.8 2 1.70 1.4 3 2.71 3.8",
    "ASN": "4796 13 1.68 1.5 9 1.54 1.6 4 0.91 0.4 6 1.30 0.9",
}
MEASURES = ("modes", "maximum", "roughness")


def table_4(run: Run) -> Iterator[Cell | Claim]:
    """The modes, the maximum and the roughness of Ramachandran densities.

    The paper has 500 unrelated proteins. Ours are 277 close relatives, whose residues
    nearly repeat, so LCV smooths less and finds more modes. The paper does not define its
    roughness: ours is ∫ |∇f̂|² in radians, which like the printed values grows as the
    squared maximum. The quick mode takes 300 residues of alanine, and checks no claims.
    """
    found = []
    for residue in TABLE_4 if run.full else ["ALA"]:
        size, *printed = TABLE_4[residue].split()
        fits = [_fit(residue, method, run.full) for method in RIVALS]
        yield Cell(residue, "n", size, len(fits[0].data), other_data=True)
        found.append([_measures(fit) for fit in fits])
        for k, m in np.ndindex(len(RIVALS), len(MEASURES)):
            place = f"{residue}, {MEASURES[m]}", LABELS[RIVALS[k]]
            yield Cell(*place, printed[3 * k + m], found[-1][k][m], other_data=True)

    if not run.full:
        return
    modes, maxima, roughness = np.transpose(found, (2, 1, 0))
    p0, p1, l0 = (RIVALS.index(method) for method in ("p0", "p1", "l0"))
    yield Claim("P0 has the most modes.", bool((modes[p0] == modes.max(axis=0)).all()))
    yield Claim("P0 has the highest maximum.", bool((maxima.argmax(axis=0) == p0).all()))
    yield Claim("P1 is the roughest.", bool((roughness.argmax(axis=0) == p1).all()))
    least = all((each[l0] == each.min(axis=0)).all() for each in (modes, maxima, roughness))
    yield Claim("L0 has the fewest modes, the lowest maximum and least roughness.", least)


def figure_4(run: Run) -> Iterator[Cell | Claim | Panel]:
    """The Ramachandran density of alanine by P0 and by Q0, with two slices through each.

    Contours enclose shares of the probability, which shows the low ground as the paper's
    cube root does. The quick mode takes 300 of the residues.
    """
    yield from _ramachandran("ALA", run.full, psi=2.5, phi=-1.1)


def figure_5(run: Run) -> Iterator[Cell | Claim | Panel]:
    """The Ramachandran density of asparagine by P0 and by Q0, with two slices through each.

    It is drawn like Figure 4.
    """
    yield from _ramachandran("ASN", run.full, psi=0.7, phi=-1.1)


def _ramachandran(
    residue: str, full: bool, psi: float, phi: float
) -> Iterator[Cell | Claim | Panel]:
    fits = {LABELS[method]: _fit(residue, method, full) for method in ("p0", "q0")}
    for label, fit in fits.items():
        yield Plots(f"{label}, κ = {fit.kappa:.3g}", {"": fit}, {"data": False})
        yield Cell(label, "κ", None, float(fit.kappa))
        yield Cell(label, "modes", None, _measures(fit)[0])

    x = np.linspace(-np.pi, np.pi, 361)
    slices = [
        (f"ψ = {np.degrees(psi):.0f}°", "φ (degrees)", [x, np.array([psi])]),
        (f"φ = −{-np.degrees(phi):.0f}°", "ψ (degrees)", [np.array([phi]), x]),
    ]
    for title, along, axes in slices:
        lines = {
            label: (np.degrees(x), np.cbrt(fit.pdf_on_axes(axes).ravel()))
            for label, fit in fits.items()
        }
        yield Curves(title, along, "cube root of the density", lines)
    fewer = _measures(fits["Q0"])[0] < _measures(fits["P0"])[0]
    if full:
        yield Claim("Q0 is the smoother estimate: it has fewer modes.", fewer)


@cache
def _fit(residue: str, method: str, full: bool) -> LocalLikelihood:
    data = datasets.angles("ramachandran", residue=residue)
    if not full:
        data = data[np.linspace(0, len(data) - 1, QUICK_SIZE).astype(int)]
    return local_likelihood(data, "lcv", method=method)


@cache
def _measures(fit: LocalLikelihood) -> tuple[float, float, float]:
    """The paper's three summaries, with its two filters against false modes."""
    _, heights = fit.peaks(min_height=0.005, min_drop=0.0001)
    roughness = fit.roughness((1, 0)) + fit.roughness((0, 1))
    return len(heights), float(heights[0] / fit.scale), roughness


STUDIES = [
    Study("2018-figure1", figure_1),
    Study("2018-figure2", figure_2),
    Study("2018-figure3", figure_3),
    Study("2018-table1", table_1),
    Study("2018-table2", table_2),
    Study("2018-table3", table_3),
    Study("2018-table4", table_4),
    Study("2018-figure4", figure_4, columns=2),
    Study("2018-figure5", figure_5, columns=2),
]
