"""Explorers for "Exact and asymptotic MISE"."""

from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....distributions import Density
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..panels import dot, risk_panel, rounded, truth_panel
from ..sampling import model_dropdown, sample

X = plotting.grid("radians", 721)
TRUTHS = ("one wide peak", "unequal peaks", "skewed", "heavy tails")


class Curvature(Explorer):
    """Narrow the kernel, and watch the bias take the shape of the curvature."""

    lesson = 4
    question = Question(
        "The formula f″/(2κ) for the bias treats the truth as a parabola. You use it at "
        "the top of a narrow peak, with a kernel wider than the peak. How does it compare "
        "with the real bias?",
        [
            Choice(
                "It is several times too large",
                "A parabola keeps falling where the density levels off. Raise κ, and "
                "watch the two curves on the right meet.",
                right=True,
            ),
            Choice(
                "It is about right, since the top of a peak is a parabola",
                "The very top is, but a wide kernel also sees the foot. Read the caption, "
                "and then raise κ.",
            ),
            Choice(
                "It is too small, since it leaves terms out",
                "Terms that are left out can have either sign, and here they pull back. "
                "Read the caption, and then raise κ.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(5, 0.5, 2000),
            "truth": model_dropdown(*TRUTHS, start="unequal peaks"),
        }

    def background(self, truth: Density) -> None:
        curves, scaled = self.panels("AB")
        truth_panel(curves, truth, headroom=1.15)
        self.limit = 2 * ck.amse(truth, X, 1, 1.0).bias  # the formula is f″/(2κ)
        plotting.angle_axes("radians", scaled)
        scaled.axhline(0, **plotting.look("guide"))
        plotting.curve(scaled, X, self.limit, "total", linewidth=1.3)
        scaled.set_ylabel("bias × 2κ")
        plotting.legend(
            self.figure,
            truth="truth",
            estimate="mean estimate",
            bias="exact bias × 2κ",
            total="second derivative f″",
        )

    def frame(self, kappa: float, truth: Density) -> str:
        curves, scaled = self.axes
        exact = ck.mse(truth, X, 1, kappa)  # the bias is the same for every n
        plotting.band(curves, X, truth.pdf(X), exact.mean, "bias")
        plotting.curve(curves, X, exact.mean, "estimate")
        plotting.curve(curves, X, truth.pdf(X), "truth")
        plotting.curve(scaled, X, 2 * kappa * exact.bias, "bias", zorder=4)
        sharpest = np.argmin(self.limit)
        formula, bias = self.limit[sharpest] / (2 * kappa), exact.bias[sharpest]
        return (
            f"Where the truth bends down most, the bias is {bias:.2g}. The formula says "
            f"{formula:.2g}, which is {formula / bias:.2f} times as much."
        )


KAPPAS = np.geomspace(0.5, 5000, 150)


class Asymptotics(Explorer):
    """Raise n, and watch the asymptotic formula close in on the exact MISE."""

    lesson = 4
    size = (9.0, 3.9)
    question = Question(
        "A skewed density has a long gentle slope and one steep cliff. You have 50 "
        "angles, and take the κ that minimises the asymptotic formula, using the true "
        "curvature. How does it compare with the best κ?",
        [
            Choice(
                "About right, since it uses the true curvature",
                "The curvature is right, but the formula also assumes a kernel narrower "
                "than the cliff. Compare the two dots, and then raise n.",
            ),
            Choice(
                "Far too small: it blurs the cliff",
                "The formula fears blurring more than it should, not less. Compare the "
                "two fits, and then raise n.",
            ),
            Choice(
                "Far too large: it chases the cliff",
                "Fifty angles cannot show a cliff, and the formula does not know it. "
                "Raise n, and watch the curves meet.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "n": controls.n_slider(50, 10, 100_000),
            "truth": model_dropdown(*TRUTHS, start="skewed"),
            "seed": controls.NewSample(),
        }

    def background(self, truth: Density) -> None:
        risks, curves = self.panels("AB")
        risk_panel(risks, KAPPAS, 2e-5, 2, "integrated squared error")
        truth_panel(curves, truth, headroom=1.7)
        plotting.legend(
            self.figure,
            estimate="exact MISE, and a fit at its best κ",
            second="AMISE, and a fit at its best κ",
            truth="truth",
        )

    def frame(self, n: int, truth: Density, seed: int) -> str:
        risks, curves = self.axes
        data = sample(truth, n, seed)
        best, advised = (ck.optimal_kappa(truth, n, asymptotic=a) for a in (False, True))
        # Orange is the wider line, so that it still shows where the two agree.
        for risk, kappa, look, width in [
            (ck.mise, best, "estimate", 1.8),
            (ck.amise, advised, "second", 3.6),
        ]:
            totals = risk(truth, n, KAPPAS).total
            risks.plot(KAPPAS, totals, **plotting.look(look, linewidth=width))
            dot(risks, kappa, risk(truth, n, kappa).total, look)
            plotting.curve(curves, X, ck.kde(data, kappa).pdf(X), look, linewidth=width)
        plotting.curve(curves, X, truth.pdf(X), "truth")

        least, paid = ck.mise(truth, n, [best, advised]).total
        claimed = ck.amise(truth, n, advised).total
        risks.plot([advised] * 2, [paid, claimed], **plotting.look("guide"))
        dot(risks, advised, paid, "second", hollow=True)
        return (
            f"The best κ is {rounded(best)}, and the formula picks {rounded(advised)}. It "
            f"predicts an error {claimed / least:.2f} times the least MISE. The true error "
            f"at its κ, the hollow dot, is {paid / least:.2f} times the least."
        )


SIZES = np.geomspace(100, 10**6, 25)


class Rate(Explorer):
    """Let κ grow as a power of n, and find the power at which the error falls fastest."""

    lesson = 4
    question = Question(
        "For an ordinary average, 100 times the data divide the mean squared error by "
        "100. For a kernel estimate from a large sample, with κ raised at the best pace, "
        "they divide the MISE by about what?",
        [
            Choice(
                "6",
                "That is 100 to the power 2/5, the growth of κ. The error changes faster. "
                "Move a until the black line on the right is steepest.",
            ),
            Choice(
                "10",
                "A square root belongs to standard errors, and the MISE is already "
                "squared. Move a until the black line on the right is steepest.",
            ),
            Choice(
                "40",
                "That is 100 to the power 4/5. Move a until the black line on the right "
                "is steepest.",
                right=True,
            ),
            Choice(
                "100",
                "Only the variance at a fixed κ does that, and then the bias remains. "
                "Move a, and try to get a slope of −1.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "power": controls.slider("power a", 0.1, 0.0, 1.0, step=0.02),
            "truth": model_dropdown(*TRUTHS),
        }

    def background(self, truth: Density) -> None:
        growth, errors = self.panels("AB")
        self.best = np.array([ck.optimal_kappa(truth, n) for n in SIZES])
        self.least = ck.mise(truth, SIZES, self.best).total
        for ax in self.axes:
            plotting.log_axis(ax, "x", SIZES[0], SIZES[-1], "sample size n")
        start = self.best[0]
        plotting.log_axis(growth, "y", start / 2, start * 3000, "concentration κ")
        low, high = self.least[-1] / 10, self.least[0] * 2
        plotting.log_axis(errors, "y", low, high, "integrated squared error")
        growth.plot(SIZES, self.best, **plotting.look("guide", linewidth=2, zorder=4))
        errors.plot(SIZES, self.least, **plotting.look("guide", linewidth=2))
        plotting.legend(
            self.figure,
            total="κ ∝ nᵃ, and its MISE",
            bias="squared bias",
            variance="variance",
            guide="the best κ, and its MISE",
        )

    def frame(self, power: float, truth: Density) -> str:
        growth, errors = self.axes
        kappas = self.best[0] * (SIZES / SIZES[0]) ** power
        risk = ck.mise(truth, SIZES, kappas)
        growth.plot(SIZES, kappas, **plotting.look("total"))
        errors.plot(SIZES, risk.total, **plotting.look("total"))
        errors.plot(SIZES, risk.bias2, **plotting.look("bias"))
        errors.plot(SIZES, risk.variance, **plotting.look("variance"))
        slope = np.log(risk.total[-1] / risk.total[-2]) / np.log(SIZES[-1] / SIZES[-2])
        return (
            f"At a million angles, the MISE is {rounded(risk.total[-1] / self.least[-1])} "
            f"times the least possible, and its line has a slope of {slope:.2f}."
        )
