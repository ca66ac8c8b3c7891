"""Explorers for "The papers, recomputed"."""

from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....studies.papers import Draws
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..sampling import samples

MOST = 500  # as many samples as the paper drew
# Cells of Table 1 in Taylor (2008): the model, n, and the printed 100 × ISE.
CELLS = {
    "one wide peak, n = 50": (1, 50, "0.85"),
    "two opposite peaks, n = 50": (3, 50, "1.91"),
    "nearly flat, n = 500": (2, 500, "0.05"),
}


class MonteCarlo(Explorer):
    """Add samples to a simulation, and see when it can contradict a printed number."""

    lesson = 13
    question = Question(
        "A paper prints a simulated error that is a third too high. You repeat its "
        "simulation with 10 samples, and allow three standard errors. What will your "
        "verdict most likely be?",
        [
            Choice(
                "It agrees: ten samples cannot tell",
                "So few samples give a very wide band. Add samples until the verdict "
                "changes.",
                right=True,
            ),
            Choice(
                "It differs: a third is far too much to miss",
                "A third sounds large, but single samples scatter by more than that. See "
                "how wide the band is, and then add samples until the verdict changes.",
            ),
            Choice(
                "It could go either way, about evenly",
                "Press “New sample” a few times, and count: the verdict is seldom "
                "“differs”. Then add samples until it changes.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "count": controls.steps("samples", [5, 10, 20, 50, 100, 200, 300, MOST], 10),
            "cell": controls.dropdown("cell", CELLS, CELLS["nearly flat, n = 500"]),
            "seed": controls.NewSample(),
        }

    def background(self, cell: tuple[int, int, str], seed: int) -> None:
        model, n, printed = cell
        truth = ck.distributions.paper_model(f"2008-table1-{model}")
        kappa = ck.optimal_kappa(truth, n)
        drawn = samples(truth, n, seed, MOST)
        self.errors = 100 * np.array([ck.ise_curve(data, truth, kappa) for data in drawn])
        exact = 100 * ck.mise(truth, n, kappa).total

        (ax,) = self.panels("A")
        plotting.log_axis(ax, "x", 0.9, 1.1 * MOST, "samples so far")
        ax.set(ylim=(0, 2.6 * exact), ylabel="100 × ISE, per radian")
        ax.axhline(exact, **plotting.look("truth"))
        ax.axhline(float(printed), **plotting.look("second"))
        plotting.legend(
            self.figure,
            estimate="mean so far",
            band="± 3 standard errors",
            truth="exact MISE",
            second="printed",
        )

    def frame(self, count: int, cell: tuple[int, int, str]) -> str:
        errors, so_far = self.errors[:count], np.arange(1, count + 1)
        mean = errors.cumsum() / so_far
        variance = ((errors**2).cumsum() - so_far * mean**2)[1:] / so_far[:-1]
        reach = 3 * np.sqrt(variance / so_far[1:])

        (ax,) = self.axes
        ax.fill_between(
            so_far[1:], mean[1:] - reach, mean[1:] + reach, **plotting.look("band")
        )
        ax.plot(so_far, errors, **plotting.look("data", linestyle="", marker=".", ms=5))
        ax.plot(so_far, mean, **plotting.look("estimate"))
        result = Draws(errors, MOST).cell("", "", cell[2])
        return (
            f"Each dot is one sample. The first {count} give {result.recomputed:#.3g}, "
            f"with a standard error of {result.error:#.2g}. Against the printed "
            f"{cell[2]}, it {result.verdict}."
        )


KAPPAS = np.geomspace(0.02, 300, 150)
LARGE_KAPPA = 1000.0  # where κ × bias has all but reached its limit


class MissingTerm(Explorer):
    """Sharpen the truth, and see where a printed formula and its correction part ways."""

    lesson = 13
    question = Question(
        "A printed formula for the bias misses that smoothing lowers a peak, and a rule "
        "for κ is built on it. For which true density does the rule then lose more, in "
        "per cent of MISE?",
        [
            Choice(
                "A sharp peak (ν = 10), which smoothing lowers the most",
                "It is lowered the most, but the rule sees only the total of the "
                "squared bias. Move ν to 10, and watch the two dots on the right.",
            ),
            Choice(
                "A wide peak (ν = 1), where there is little other bias",
                "For a wide peak the term that is kept is too small to stand in for the "
                "missing one. Move ν to 10, and the two dots on the right merge.",
                right=True,
            ),
            Choice(
                "The same for both, since the formula is equally wrong",
                "It is wrong for both, but the rule sees only the total of the squared "
                "bias, which can come out right. Move ν, and watch the dots on the right.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "nu": controls.log_slider("truth's ν", 1, 0.1, 10),
            "n": controls.n_slider(50, 50, 2000),
        }

    def background(self) -> None:
        bias, cost = self.panels("AB")
        plotting.angle_axes(ck.Angles([-1]).unit, bias)
        bias.set(ylim=(-1.15, 1.15), ylabel="bias / largest exact bias")
        bias.set_title("The bias at a large κ")
        bias.axhline(0, **plotting.look("guide"))
        plotting.log_axis(cost, "x", KAPPAS[0], KAPPAS[-1], "concentration κ")
        cost.set(ylim=(0.9, 3), ylabel="MISE / least MISE", title="The rule that follows")
        plotting.legend(
            self.figure, truth="exact", second="as printed", estimate="corrected"
        )

    def frame(self, nu: float, n: int) -> str:
        bias, cost = self.axes
        truth, x = ck.VonMises(0, nu), np.linspace(-np.pi, np.pi, 241)
        exact = ck.mse(truth, x, n, LARGE_KAPPA).bias
        printed = (nu * np.sin(x)) ** 2 * truth.pdf(x) / (2 * LARGE_KAPPA)
        corrected = printed - nu * np.cos(x) * truth.pdf(x) / (2 * LARGE_KAPPA)
        for look, values in {
            "second": printed,
            "estimate": corrected,
            "truth": exact,
        }.items():
            plotting.curve(bias, x, values / np.abs(exact).max(), look)

        sample = np.linspace(0, 1, n)  # with ν given, a rule needs only its size
        rules = [
            ck.select_kappa(sample, rule, concentration=nu, resolution=0).kappa
            for rule in ("taylor", "reference")
        ]
        risks = ck.mise(truth, n, np.r_[rules, KAPPAS]).total
        risks = risks / risks.min()
        cost.plot(KAPPAS, risks[2:], **plotting.look("truth"))
        for look, kappa, risk in zip(("second", "estimate"), rules, risks, strict=False):
            cost.plot(kappa, risk, **plotting.look(look, marker="o", ms=9, zorder=5))
        return (
            f"The printed rule gives κ = {rules[0]:.3g}: a MISE {risks[0] - 1:.0%} above "
            f"the least. The corrected one gives {rules[1]:.3g}, {risks[1] - 1:.0%} above."
        )
