"""Print the tables of coverage, level and power in docs/inference.md.

Run as ``python tools/study_inference.py [TABLE ...]``, for some of the tables intervals,
overlap, tests, regions, rows, regressions and estimators.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.signal import lfilter
from study_rows import (
    TURN,
    camera,
    copied,
    independent,
    logger,
    nudged,
    rounded,
    shuffled,
    trajectory,
)

import circkit as ck
from circkit.distributions import BivariateVonMises, Density, benchmark, paper_model

VM = ck.VonMises
Table = Iterator[list[str]]


def percentages(outcomes: list) -> list[str]:
    """The mean of each column, in per cent."""
    return [f"{share:.0f}" for share in 100 * np.mean(outcomes, axis=0)]


def coverages(truth: Density, count: int) -> list[str]:
    """The three intervals at points drawn from the truth, and the band everywhere."""
    rng, outcomes = np.random.default_rng(1), []
    typical = truth.sample(400, rng)
    x = np.concatenate([typical, rng.uniform(0, 2 * np.pi, typical.shape)])
    true = truth.pdf(x)
    for _ in range(count):
        fit = ck.kde(truth.sample(300, rng))
        ends = [fit.interval(x, method=name) for name in ("plain", "twiced", "corrected")]
        ends.append(fit.band(x, resamples=199, rng=rng))
        *pointwise, band = ((low <= true) & (true <= high) for low, high in ends)
        outcomes.append([*(held[:400].mean() for held in pointwise), band.all()])
    return percentages(outcomes)


def intervals() -> Table:
    """Coverage at n = 300, with the default κ."""
    yield ["Truth", "plain", "twiced", "corrected", "band"]
    for k in (1, 2, 3, 5, 7, 10, 13, 15, 18, 20):
        yield [f"M{k}", *coverages(benchmark(f"M{k}"), 150)]
    for name in ["2011-table3-d2", *(f"2018-table2-{k}" for k in (2, 3, 5, 8))]:
        yield [name, *coverages(paper_model(name), 60)]


def overlap() -> Table:
    """Coverage of the overlap's intervals, with 100 angles in each sample."""
    yield ["Densities", "overlap", "basic0", "corrected", "smoothed"]
    cases = {f"vM(0, 2), vM({mu}, 2)": (VM(0, 2), VM(mu, 2)) for mu in (0, 1, 3)}
    for first, second in [("M7", "M8"), ("M9", "M13"), ("M5", "M6")]:
        cases[f"{first}, {second}"] = benchmark(first), benchmark(second)
    for name, (f, g) in cases.items():
        rng, true, outcomes = np.random.default_rng(2), ck.overlap(f, g), []
        for _ in range(200):
            fits = ck.kde(f.sample(100, rng)), ck.kde(g.sample(100, rng))
            results = [
                ck.overlap_interval(*fits, method=method, resamples=199, rng=rng)
                for method in ("basic0", "corrected")
            ]
            outcomes.append([low <= true <= high for low, high in results])
        options = {"method": "smoothed", "estimator": "dhat4", "resamples": 79, "rng": rng}
        pairs = ((f.sample(100, rng), g.sample(100, rng)) for _ in range(50))
        ends = (ck.overlap_interval(*pair, **options) for pair in pairs)
        smoothed = [[low <= true <= high] for low, high in ends]
        yield [name, f"{true:.2f}", *percentages(outcomes), *percentages(smoothed)]


def tests() -> Table:
    """How often the two-sample tests reject at 5%, with 50 angles in each sample."""
    yield ["Densities", "distance", "energy"]
    linked, opposed = (BivariateVonMises((0, 0), 2, sign) for sign in (1, -1))
    for name, (f, g) in {
        "equal: vM(0, 2)": (VM(0, 2), VM(0, 2)),
        "equal, on the torus": (linked, linked),
        "vM(0, 2), vM(0.5, 2)": (VM(0, 2), VM(0.5, 2)),
        "uniform, M11 (three peaks)": (ck.Uniform(), benchmark("M11")),
        "torus: equal margins, opposite dependence": (linked, opposed),
    }.items():
        rng, outcomes = np.random.default_rng(3), []
        for _ in range(400):
            pair = f.sample(50, rng), g.sample(50, rng)
            results = [
                ck.two_sample_test(*pair, method, resamples=199, rng=rng)
                for method in ("distance", "energy")
            ]
            outcomes.append([result.pvalue <= 0.05 for result in results])
        yield [name, *percentages(outcomes)]


def regions() -> Table:
    """What the 95% region of a few protein chains holds of the others' residues."""
    yield ["Chains", "least", "median", "most", "per cent of sets from 91 to 97"]
    table, rng = ck.datasets.load("ramachandran"), np.random.default_rng(4)
    pairs, chains = table[["phi", "psi"]].to_numpy(), table.chain.unique()
    for count in (1, 5, 20):
        held = []
        for _ in range(30):
            known = table.chain.isin(rng.choice(chains, count, replace=False))
            fit, new = ck.kde(pairs[known], unit="degrees"), pairs[~known][::7]
            held.append(fit.region(0.95).contains(new).mean())
        new = 100 * np.array(held)
        within = 100 * np.mean((new >= 91) & (new <= 97))
        figures = *np.quantile(new, [0, 0.5, 1]), within
        yield [str(count), *(f"{value:.0f}" for value in figures)]


def counted(truth: Density, rng: np.random.Generator) -> ck.Angles:
    """Rounded angles, as a table of counts."""
    angles, counts = np.unique(rounded(truth, rng, 24, 1000), return_counts=True)
    return ck.Angles(angles, counts=counts)


KINDS: dict[str, Callable] = {
    "independent": partial(independent, n=300),
    "logger, ρ = 0.6": partial(logger, rho=0.6, n=1000),
    "logger, ρ = 0.96": partial(logger, n=2000),
    "Metropolis walk": partial(trajectory, n=2000),
    "camera, 150 visits of 8": partial(camera, visits=150),
    "the same, shuffled": shuffled(partial(camera, visits=150)),
    "ten copies of each": partial(copied, n=150),
    "counts in 24 sectors": counted,
    "8 points": partial(rounded, points=8, n=1000),
    "36 points, nudged": nudged,
}


def rows() -> Table:
    """False alarms, and the overlap's coverage, on each kind of rows."""
    yield ["Rows", "distance", "energy", "against independent rows", "SiZer", "overlap"]
    truths = [(VM(0, 2), VM(1, 2)), (benchmark("M7"), benchmark("M8"))]
    true = {f: ck.overlap(f, g) for f, g in truths}
    for name, make in KINDS.items():
        rng, outcomes = np.random.default_rng(5), []
        options = {"resamples": 99, "rng": rng}
        for f, g in truths * 50:
            a, b, c = (ck.angles.as_angles(make(each, rng)) for each in (f, f, g))
            tested = (a, b, "distance"), (a, b, "energy"), (a, f.sample(300, rng))
            alarms = [
                ck.two_sample_test(*each, **options).pvalue <= 0.05 for each in tested
            ]
            noise = ck.sizer(make(ck.Uniform(), rng), kappas=[3], simultaneous=True)
            low, high = ck.overlap_interval(a, c, **options)
            outcomes.append([*alarms, noise.sign.any(), low <= true[f] <= high])
        yield [name, *percentages(outcomes)]


def regressions() -> Table:
    """False alarms when y wanders, or is copied, but does not depend on x."""
    yield ["Rows", "test of no effect", "SiZer"]

    def wandering(rng: np.random.Generator, rho: float) -> np.ndarray:
        return lfilter([1], [1, -rho], rng.normal(size=2000))[1000:]

    hourly, flat = np.arange(1000) % 24 * TURN / 24, ck.Uniform()
    kinds: dict[str, Callable] = {
        "independent": lambda rng: (flat.sample(200, rng), rng.normal(size=200)),
        "time of day, ρ = 0.9": lambda rng: (hourly, wandering(rng, 0.9)),
        "wind direction, both with ρ = 0.9": lambda rng: (
            logger(flat, rng, 0.9, 1000),
            wandering(rng, 0.9),
        ),
        "five copies of each": lambda rng: np.repeat(kinds["independent"](rng), 5, axis=1),
        "8 directions": lambda rng: (rounded(flat, rng, 8, 200), rng.normal(size=200)),
    }
    for name, make in kinds.items():
        rng, outcomes = np.random.default_rng(7), []
        for _ in range(100):
            x, y = make(rng)
            test = ck.no_effect_test(x, y, resamples=99, rng=rng)
            noise = ck.sizer(x, y, kappas=[3], simultaneous=True, points=60)
            outcomes.append([test.pvalue <= 0.05, noise.sign.any()])
        yield [name, *percentages(outcomes)]


def estimators() -> Table:
    """The other estimators' ISE over the kernel estimate's, as a geometric mean."""
    yield ["Rows", "local likelihood", "Bernstein", "trigonometric sum"]
    grid = np.linspace(0, TURN, 720, endpoint=False)
    for name, make in KINDS.items():
        rng, errors = np.random.default_rng(6), []
        for truth in [VM(0, 2), benchmark("M8"), benchmark("M9")] * 5:
            data = ck.angles.as_angles(make(truth, rng))
            fits = (
                fit(data) for fit in (ck.kde, ck.local_likelihood, ck.bernstein, ck.nnts)
            )
            errors.append([np.mean((fit.pdf(grid) - truth.pdf(grid)) ** 2) for fit in fits])
        kernel, *others = np.exp(np.log(errors).mean(axis=0))
        yield [name, *(f"{error / kernel:.1f}" for error in others)]


if __name__ == "__main__":
    warnings.simplefilter("ignore", ck.CircularWarning)  # flat samples reach κ's bound
    tables = {
        table.__name__: table
        for table in (intervals, overlap, tests, regions, rows, regressions, estimators)
    }
    for wanted in sys.argv[1:] or tables:
        for row in ck.angles.choose(wanted, tables, "table")():
            print(f"| {' | '.join(row)} |", flush=True)
        print()
