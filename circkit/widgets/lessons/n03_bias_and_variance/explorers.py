"""Explorers for "Bias and variance"."""

from functools import lru_cache
from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....distributions import Density
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..panels import X, dot, risk_curves, risk_panel, rounded, truth_panel
from ..sampling import model_dropdown, samples

KAPPAS = np.geomspace(0.5, 500, 120)
TRUTHS = ("two opposite peaks", "one wide peak", "one narrow peak", "unequal peaks")


class BiasVariance(Explorer):
    """Change κ, and watch thirty estimates trade bias for variance."""

    lesson = 3
    size = (9.0, 3.9)
    question = Question(
        "With 100 angles and wide bumps, κ = 3, the average estimate is too low at the "
        "peaks. You collect ten times as much data, and keep κ. What happens to that gap?",
        [
            Choice(
                "It shrinks to a tenth",
                "Something does shrink to a tenth, but it is the variance. Raise n to "
                "1000, and watch the shaded gap.",
            ),
            Choice(
                "It shrinks to about a third",
                "Dividing by √10 is right for the scatter of the thin curves. Raise n to "
                "1000, and see what they gather around.",
            ),
            Choice(
                "It stays exactly as it is",
                "Raise n to 1000, and only the scatter shrinks. Then raise κ.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(3, KAPPAS[0], KAPPAS[-1]),
            "n": controls.n_slider(100, 10, 3000),
            "truth": model_dropdown(*TRUTHS),
            "seed": controls.NewSample("New samples"),
        }

    def background(self, truth: Density) -> None:
        curves, risks = self.panels("AB", widths=(1.35, 1))
        truth_panel(curves, truth, headroom=1.9)
        risk_panel(risks, KAPPAS, 1e-4, 1, "integrated squared error")
        plotting.legend(
            self.figure,
            truth="truth",
            replicate="30 estimates",
            estimate="exact mean",
            bias="squared bias",
            variance="variance",
            total="MISE",
        )

    def frame(self, kappa: float, n: int, truth: Density, seed: int) -> str:
        curves, risks = self.axes
        estimates = [ck.kde(sample, kappa).pdf(X) for sample in samples(truth, n, seed)]
        mean = ck.mse(truth, X, n, kappa).mean
        plotting.band(curves, X, truth.pdf(X), mean, "bias")
        plotting.curve(curves, X, estimates, "replicate")
        plotting.curve(curves, X, mean, "estimate")
        plotting.curve(curves, X, truth.pdf(X), "truth")

        here, best = ck.mise(truth, n, kappa), ck.optimal_kappa(truth, n)
        least = ck.mise(truth, n, best).total
        risk_curves(risks, ck.mise(truth, n, KAPPAS))
        risks.axvline(kappa, **plotting.look("guide"))
        dot(risks, best, least, "total", hollow=True)
        dot(risks, kappa, here.bias2, "bias")
        dot(risks, kappa, here.variance, "variance")
        dot(risks, kappa, here.total, "total")
        return (
            f"Squared bias {here.bias2:.4f} + variance {here.variance:.4f} = MISE "
            f"{here.total:.4f}. The least MISE, at the hollow dot, is {least:.4f}, "
            f"with κ = {rounded(best)}."
        )


SAMPLES = 300


class OnePoint(Explorer):
    """Move along the circle, and see where the bias and the variance are large."""

    lesson = 3
    question = Question(
        "A density has a wide peak and a narrow one, of about the same height. Many "
        "samples are drawn from it, and all are smoothed with the same κ. What is clearly "
        "worse at the top of the narrow peak?",
        [
            Choice(
                "The bias",
                "The same blur takes more off a sharper bend. Choose the unequal peaks, "
                "and compare x = 3 with x = 5.",
                right=True,
            ),
            Choice(
                "The variance",
                "Fewer angles fall there, but a smaller count does not vary more. Choose "
                "the unequal peaks, and compare x = 3 with x = 5.",
            ),
            Choice(
                "Both",
                "Only one of them is. Choose the unequal peaks, and compare x = 3 with "
                "x = 5.",
            ),
            Choice(
                "Neither",
                "Equal heights settle only one of the two. Choose the unequal peaks, and "
                "compare x = 3 with x = 5.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "x": controls.slider("x (radians)", 2.35, 0.0, 6.25, step=0.05),
            "kappa": controls.kappa_slider(6, 0.5, 200),
            "n": controls.n_slider(100, 10, 700),
            "truth": model_dropdown(*TRUTHS),
        }

    def background(self, truth: Density) -> None:
        curves, side = self.panels("AB", widths=(2.4, 1))
        truth_panel(curves, truth)
        side.set(xlim=(0, 1.05), ylim=curves.get_ylim(), xticks=[])
        side.set_xlabel(f"{SAMPLES} samples' estimates at x")
        side.sharey(curves)
        side.tick_params(labelleft=False)
        plotting.legend(
            self.figure,
            truth="truth",
            estimate="exact mean",
            band="± 2 standard deviations",
            bias="bias at x",
        )

    def frame(self, x: float, kappa: float, n: int, truth: Density) -> str:
        curves, side = self.axes
        along, here = ck.mse(truth, X, n, kappa), ck.mse(truth, x, n, kappa)
        reach, true = 2 * np.sqrt(along.variance), truth.pdf(x)
        plotting.band(curves, X, along.mean - reach, along.mean + reach)
        plotting.curve(curves, X, along.mean, "estimate")
        plotting.curve(curves, X, truth.pdf(X), "truth")
        plotting.mark(curves, x)
        dot(curves, x, here.mean, "estimate")

        # Each estimate is the average, over one sample, of the bumps' heights at x.
        angles = np.array([sample.values for sample in samples(truth, n, 0, SAMPLES)])
        estimates = ck.VonMises(x, kappa).pdf(angles).mean(axis=1)
        counts, edges = np.histogram(estimates, 16)
        bars = {"fill": True, "orientation": "horizontal", **plotting.look("band")}
        side.stairs(counts / counts.max(), edges, **bars)
        side.axhline(here.mean, **plotting.look("estimate"))
        side.axhline(true, **plotting.look("truth"))
        gap = plotting.look("bias", linestyle="-", linewidth=4, solid_capstyle="butt")
        curves.plot([x, x], [true, here.mean], **gap, zorder=5)
        side.plot([0.5, 0.5], [true, here.mean], **gap)

        return (
            f"At x the truth is {true:.3f} and the estimates average {here.mean:.3f}: a "
            f"bias of {here.bias:+.3f}. Their standard deviation is "
            f"{np.sqrt(here.variance):.3f}, and {np.mean(estimates < true):.0%} of them "
            "are too low."
        )


class OneSample(Explorer):
    """Fit a single sample, and compare its luck with that of others."""

    lesson = 3
    question = Question(
        "A hundred people each draw 100 angles from the same density, and all use the "
        "best κ. Compare the tenth largest of their errors (ISE) with the tenth smallest. "
        "How much larger is it?",
        [
            Choice(
                "By about 10%",
                "One part in √100 sounds right, but the ISE is itself mostly luck. Set κ "
                "near 14, and look at the thin curves.",
            ),
            Choice(
                "By about half",
                "Luck matters more than that. Set κ near 14, and press New sample a few "
                "times.",
            ),
            Choice(
                "Several times larger",
                "Set κ near 14, and see how far apart the thin curves lie. The scale is "
                "logarithmic.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(60, KAPPAS[0], KAPPAS[-1]),
            "n": controls.n_slider(100, 10, 1000),
            "truth": model_dropdown(*TRUTHS),
            "seed": controls.NewSample(),
        }

    def background(self, truth: Density) -> None:
        curves, errors = self.panels("AB", widths=(1.35, 1))
        truth_panel(curves, truth, headroom=1.9)
        risk_panel(errors, KAPPAS, 1e-4, 1, "integrated squared error")
        plotting.legend(
            self.figure,
            truth="truth",
            estimate="this sample's estimate and ISE",
            replicate="other samples' ISE",
            total="MISE",
        )

    def frame(self, kappa: float, n: int, truth: Density, seed: int) -> str:
        curves, errors = self.axes
        data = samples(truth, n, seed)[0]
        fit = ck.kde(data, kappa)
        plotting.rug(curves, data)
        plotting.band(curves, X, truth.pdf(X), fit.pdf(X))
        plotting.curve(curves, X, fit.pdf(X), "estimate")
        plotting.curve(curves, X, truth.pdf(X), "truth")

        own, *others = _ise_curves(truth, n, seed)
        error = ck.ise(fit, truth)
        errors.plot(KAPPAS, np.transpose(others), **plotting.look("replicate"))
        errors.plot(KAPPAS, ck.mise(truth, n, KAPPAS).total, **plotting.look("total"))
        errors.plot(KAPPAS, own, **plotting.look("estimate"))
        dot(errors, KAPPAS[own.argmin()], own.min(), "estimate", hollow=True)
        dot(errors, kappa, error, "estimate")
        return (
            f"This sample's ISE is {error:.4f}, and the MISE is "
            f"{ck.mise(truth, n, kappa).total:.4f}. The sample does best near κ = "
            f"{rounded(KAPPAS[own.argmin()], 2)}; the best κ on average is "
            f"{rounded(ck.optimal_kappa(truth, n), 2)}."
        )


@lru_cache(maxsize=4)
def _ise_curves(truth: Density, n: int, seed: int) -> list[np.ndarray]:
    return [ck.ise_curve(data, truth, KAPPAS) for data in samples(truth, n, seed)[:20]]
