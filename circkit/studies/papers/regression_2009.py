"""Di Marzio, Panzera and Taylor (2009), on local polynomial regression."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.special import i0e, i1e

from ...distributions import Density, VonMises, WrappedCauchy, inverse_a1, paper_model
from ...methods.regression import (
    local_regression,
    optimal_regression_kappa,
    regression_amse,
)
from ...risk import efficiency
from .findings import Cell, Claim, Curves, Draws, Panel, best_on_average, least_on_average
from .study import Run, Study

KERNELS = {"Fejér": "fejer", "wrapped normal": "wrapped_normal", "von Mises": "vonmises"}
# The truths of Figure 1, by their mean resultant length, and its sample sizes.
FAMILIES: dict[str, Callable[[float], Density]] = {
    "von Mises": lambda rho: VonMises(0, inverse_a1(rho)),
    "wrapped Cauchy": lambda rho: WrappedCauchy(0, rho),
}
SIZES = (5, 25, 125, 625)
SIGMA = np.sqrt(1 / 2)
ANGLES = np.array([0.0, 2.0, 3.0])
CURVATURES = ("-0.59", "0.98", "140.89")
CIRCLE_KAPPAS = np.geomspace(0.25, 2048, 27)
TORUS_KAPPAS = np.geomspace(0.25, 32, 15)


def figure_1(run: Run) -> Iterator[Cell | Claim | Panel]:
    """The efficiency of three kernels against the Dirichlet kernel.

    Each kernel gets the κ with the least exact MISE, so nothing is simulated. Above 1, a
    kernel is the better one. The figure has no numbers to read off, so its claims are
    checked instead, for ρ from 0.1 to 0.9. The cells are at ρ = 0.5.
    """
    rhos = np.linspace(0.1, 0.9, 41 if run.full else 5)
    table = efficiencies(rhos, KERNELS.values(), "dirichlet")
    for family, by_size in zip(FAMILIES, table, strict=True):
        for n, curves in zip(SIZES, by_size, strict=True):
            lines = {k: (rhos, curve) for k, curve in zip(KERNELS, curves.T, strict=True)}
            yield Curves(f"{family}\nn = {n}", "ρ", "efficiency", lines, ylim=(0, 2))
            for name, ratio in zip(KERNELS, curves[len(rhos) // 2], strict=True):
                yield Cell(f"{family}, n = {n}", name, None, ratio)
    fejer, normal, mises = np.moveaxis(table, -1, 0)
    yield Claim(
        "The wrapped normal and von Mises kernels are very similar (within 10%).",
        bool(np.abs(normal / mises - 1).max() < 0.1),
    )
    yield Claim(
        "Both are better than the Fejér kernel (on average over ρ, in every panel).",
        bool((np.minimum(normal, mises).mean(axis=-1) > fejer.mean(axis=-1)).all()),
    )
    yield Claim(
        "For n = 5 the von Mises kernel beats the Dirichlet kernel at every ρ.",
        bool(mises[:, 0].min() > 1),
    )


def figure_2(run: Run) -> Iterator[Cell | Claim | Panel]:
    """The squared error of a local linear fit against Theorem 2, on the circle.

    The paper prints m″ at the three points, and only draws the rest. Here m″ is read back
    from the asymptotic bias. Where a sample has a gap at a large κ, circkit falls back to
    a local mean, so the simulated error levels off instead of exploding. The claims compare
    the two curves' minima, on a grid of κ in steps of √2. At θ = 3 the simulated minimum
    lies where the biases from the sine and from the spike cancel, which the formula cannot
    see at any n here.
    """
    model, sizes = {"sigma": SIGMA, "design": paper_model("2009-figure2")}, (50, 500)
    bias = regression_amse(_peaked, ANGLES, 50, 1, **model).bias
    for theta, printed, each in zip(ANGLES, CURVATURES, bias, strict=True):
        yield Cell(f"θ = {theta:g}", "m″", printed, 2 * each * i0e(1) / i1e(1))

    simulated = run.repeat(_circle_errors, sizes, "2009 Figure 2", paper=200, quick=20)
    gaps = np.empty((len(sizes), len(ANGLES)))
    for row, (n, draws) in enumerate(zip(sizes, simulated, strict=True)):
        for place, theta in enumerate(ANGLES):
            match = _Comparison(_peaked, theta, n, model, CIRCLE_KAPPAS, draws[:, place])
            name, gaps[row, place] = f"n = {n}, θ = {theta:g}", match.gap
            yield match.panel(name)
            yield from match.cells(name)
    for theta, (small, large) in zip(ANGLES, gaps.T, strict=True):
        yield Claim(f"At θ = {theta:g} the formula improves with n.", bool(large < small))
    worst = gaps.argmax(axis=1)
    yield Claim("It is furthest off at θ = 3, where m″ is large.", bool((worst == 2).all()))


def figure_3(run: Run) -> Iterator[Cell | Claim | Panel]:
    """The squared error against Theorem 2 on the torus, for d = 2, 3 and 4 and n = 500.

    The paper only draws its results. At (π/2, …, π/2) the design is thin, and circkit falls
    back to a local mean where a sample has a gap there. The claims compare the two curves'
    minima; the factor of 1.5 is our reading of the paper's good agreement.
    """
    dimensions = (2, 3, 4)
    simulated = run.repeat(_torus_errors, dimensions, "2009 Figure 3", paper=200, quick=10)
    gaps = np.empty((2, len(dimensions)))
    for place, (angle, text) in enumerate([(0.0, "0"), (np.pi / 2, "π/2")]):
        for column, (d, draws) in enumerate(zip(dimensions, simulated, strict=True)):
            model = {"sigma": SIGMA, "design": paper_model(f"2009-figure3-d{d}")}
            match = _Comparison(
                _surface, [angle] * d, 500, model, TORUS_KAPPAS, draws[:, place]
            )
            name, gaps[place, column] = f"d = {d}, θ = ({text}, …)", match.gap
            yield match.panel(name)
            yield from match.cells(name)
        two, _, four = gaps[place].tolist()
        where = f"At θ = ({text}, …)"
        yield Claim(f"{where} they agree within a factor of 1.5 for d = 2.", two < 1.5)
        yield Claim(f"{where} they agree less for d = 4 than for d = 2.", four > two)


def efficiencies(rhos: np.ndarray, kernels: Collection[str], reference: str) -> np.ndarray:
    """Each kernel's efficiency, indexed by family, size, ρ and kernel."""
    truths = [[family(rho) for rho in rhos] for family in FAMILIES.values()]
    cases = ((f, n, k) for row in truths for n in SIZES for f in row for k in kernels)
    ratios = [efficiency(f, n, kernel, reference) for f, n, kernel in cases]
    return np.reshape(ratios, (len(FAMILIES), len(SIZES), len(rhos), -1))


class _Comparison:
    """Simulated squared errors at one point, beside the formula of Theorem 2."""

    def __init__(
        self,
        truth: Any,
        point: Any,
        n: int,
        model: dict[str, Any],
        kappas: np.ndarray,
        draws: Draws,
    ) -> None:
        self.kappas, self.draws, self.simulated = kappas, draws, draws.values.mean(axis=0)
        self.formula = regression_amse(truth, point, n, kappas, **model).total
        self.corollary = optimal_regression_kappa(truth, n, x=point, **model)
        least = self.simulated.min(), self.formula.min()
        self.gap, self.top = max(least) / min(least), 4 * max(least)

    def panel(self, title: str) -> Curves:
        curves = {"Theorem 2": self.formula, "simulated": self.simulated}
        lines: Any = {label: (self.kappas, curve) for label, curve in curves.items()}
        minima = (
            [self.kappas[c.argmin()] for c in curves.values()],
            [c.min() for c in curves.values()],
        )
        return Curves(
            title, "κ", "squared error", lines, {"minima": minima}, "x", (0, self.top)
        )

    def cells(self, row: str) -> Iterator[Cell]:
        best = partial(best_on_average, self.kappas)
        yield self.draws.cell(row, "best κ, simulated", None, best)
        yield Cell(row, "best κ, Corollary 1", None, self.corollary)
        yield self.draws.cell(row, "least error, simulated", None, least_on_average)
        yield Cell(row, "least error, Theorem 2", None, self.formula.min())


def _peaked(theta: np.ndarray) -> np.ndarray:
    spike = np.exp(-10 * (15 * (theta - np.pi) / (2 * np.pi)) ** 2)
    return 2 + np.sin(theta - 1.2 * np.pi) + 3 * spike


def _surface(theta: np.ndarray) -> np.ndarray:
    d, cosines = theta.shape[1], np.cos(theta)
    products = cosines.sum(axis=1) ** 2 - (cosines**2).sum(axis=1)  # over all i ≠ j
    return np.sin(theta).mean(axis=1) + products / (d * (d - 1))


def _squared_errors(
    truth: Any,
    design: str,
    n: int,
    points: np.ndarray,
    kappas: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    theta = paper_model(design).sample(n, rng) % (2 * np.pi)
    fit = local_regression(theta, truth(theta) + SIGMA * rng.normal(size=n), kappas[0])
    predictions = np.array([fit.with_kappa(k).predict(points) for k in kappas])
    return (predictions - truth(points)) ** 2


def _circle_errors(n: int, rng: np.random.Generator) -> np.ndarray:
    return _squared_errors(_peaked, "2009-figure2", n, ANGLES, CIRCLE_KAPPAS, rng)


def _torus_errors(d: int, rng: np.random.Generator) -> np.ndarray:
    points = np.array([[0.0] * d, [np.pi / 2] * d])
    return _squared_errors(_surface, f"2009-figure3-d{d}", 500, points, TORUS_KAPPAS, rng)


STUDIES = [
    Study("2009-figure1", figure_1, columns=4),
    Study("2009-figure2", figure_2),
    Study("2009-figure3", figure_3),
]
