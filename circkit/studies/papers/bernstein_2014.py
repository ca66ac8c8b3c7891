"""Carnicero, Wiper and Ausín (2014), Density estimation with Bernstein polynomials."""

from collections.abc import Iterator

import numpy as np

from ... import datasets
from ...angles import Angles
from ...distributions import paper_model
from ...methods.bernstein import bernstein
from ...methods.kernel import kde
from ...methods.trigonometric import nnts
from ...risk import ise, mise, optimal_kappa
from .findings import Cell, Claim, Draws, Panel, Plots
from .study import Run, Study

# One minus the mean ISE, for models 1 to 6.
TABLE_1 = {
    "Bernstein": "0.9980 0.9986 0.9912 0.9987 0.9987 0.9921",
    "kernel": "0.9972 0.9986 0.9951 0.9970 0.9986 0.9957",
    "trigonometric sum": "0.9962 0.9960 0.9959 0.9976 0.9977 0.9951",
}


def table_1(run: Run) -> Iterator[Cell | Claim]:
    """One minus the mean ISE of three estimators, each tuned by LSCV, at n = 500.

    This table does not reproduce, and the paper leaves much unsaid. We take the
    cardioid's ρ to be 0.5, the Laplace parameters to be mean lengths, and 200 to be the
    highest Bernstein order. LSCV holds each order's origin still while a point is left
    out, which flatters high orders. Even the best order for each sample, chosen knowing
    the truth, does not reach the printed Bernstein values for models 2 and 4.

    The last column is exact: the best that any fixed κ can do. For models 2, 3 and 6 the
    printed kernel value is clearly better still, which LSCV cannot be expected to reach.
    """
    models = range(1, 7)
    simulated = run.repeat(_errors, models, "2014 Table 1", paper=500, quick=6)
    for model, errors in zip(models, simulated, strict=True):
        scores = Draws(1 - errors.values, errors.paper)
        for index, (method, printed) in enumerate(TABLE_1.items()):
            yield scores[index].cell(f"model {model}", method, printed.split()[model - 1])
        truth = paper_model(f"2014-table1-{model}")
        least = mise(truth, 500, optimal_kappa(truth, 500)).total
        yield Cell(f"model {model}", "kernel at the best κ", None, 1 - least)
    means = np.array([errors.values.mean(axis=0) for errors in simulated])
    yield Claim(
        "Bernstein's is the best of the three on models 1, 4 and 5.",
        (means[[0, 3, 4]].argmin(axis=1) == 0).all(),
    )


def figure_1(run: Run) -> Iterator[Cell | Panel]:
    """Bernstein and kernel estimates of clock times, on our flight departures.

    The paper has the times of 1297 crimes. We draw as many actual departure times from
    JFK. The same flights leave every day, so LSCV asks for far more detail than it did
    there. The figure and the moments keep the paper's order of 20 and its cut at midnight,
    and the kernel's κ comes from leaving out all the flights to one destination at a time.
    """
    flights = datasets.load("departures").dropna(subset="actual")
    flights = flights.iloc[np.random.default_rng(run.seed).permutation(len(flights))[:1297]]
    data = Angles(flights.actual, "hours", names=["time of day"])
    polynomial = bernstein(data, 20, origin=0)
    kernel = kde(data, "lscv", groups=flights.destination)
    fits = {f"Bernstein, k = {polynomial.order}": polynomial}
    yield Plots("The times", {"": data}, polar=True)
    yield Plots("The estimates", fits | {f"kernel, κ = {kernel.kappa:.0f}": kernel})

    length = abs(polynomial.moment(1))
    for row, column, printed, ours in [
        ("Bernstein", "order by LSCV", "20", bernstein(data, origin=0).order),
        ("Bernstein", "mean (hours)", "17.75", polynomial.mean()),
        ("Bernstein", "resultant length", "0.200", length),
        ("data", "mean (hours)", "17.70", data.mean()),
        ("data", "resultant length", "0.189", data.resultant_length()),
    ]:
        yield Cell(row, column, printed, float(ours), other_data=True)


def _errors(model: int, rng: np.random.Generator) -> list[float]:
    truth = paper_model(f"2014-table1-{model}")
    data = Angles(truth.sample(500, rng), groups=False)
    as_printed = bernstein(data, "lscv_joint", origin="likeliest")
    fits = as_printed, kde(data, "lscv"), nnts(data, "lscv")
    return [ise(fit, truth) for fit in fits]


STUDIES = [Study("2014-table1", table_1), Study("2014-figure1", figure_1)]
