"""Explorers for "Better kernels"."""

from functools import lru_cache
from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....distributions import Density
from ....kernels import KERNELS, TwicedKernel
from ....plotting.kernels import centred
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..panels import dot, rounded
from ..sampling import model, model_dropdown, sample

X = plotting.grid("radians", 721)
N = 100  # the ratio of two variances does not depend on it


class Twicing(Explorer):
    """Change κ, and compare the bias of the plain and the twiced kernel."""

    lesson = 6
    question = Question(
        "Twicing takes twice one estimate, and subtracts a smoother estimate from the "
        "same data. This cancels most of the bias. At the same κ, what does it do to the "
        "variance?",
        [
            Choice(
                "It roughly halves it",
                "Some noise does cancel, but the first estimate's was doubled. Compare "
                "the heights of the two kernels.",
            ),
            Choice(
                "It leaves it roughly the same",
                "The data are the same, but the bump on each angle is not. Compare the "
                "heights of the two kernels.",
            ),
            Choice(
                "It roughly doubles it",
                "The twiced bump is taller, so each angle has more say. Move κ, and "
                "compare the gain with the price.",
                right=True,
            ),
            Choice(
                "It multiplies it by roughly 5",
                "For independent estimates the variances would add, as 2² + 1 = 5. These "
                "share their data, so much of the noise cancels. Read the caption.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(10, 2, 40),
            "times": controls.dropdown("rounds", [1, 2, 3]),
            "truth": model_dropdown("one narrow peak", "three peaks", "skewed"),
        }

    def background(self, times: int, truth: Density) -> None:
        bump, means = self.panels("AB", widths=(1, 1.5))
        top = 3 + 0.45 * times
        plotting.density_axes(centred("radians"), bump, top=top, bottom=-0.13 * top)
        bump.set(title="the kernels", xlabel="offset u (radians)")
        peak = truth.pdf(X).max()
        plotting.density_axes("radians", means, top=1.12 * peak, bottom=-0.145 * peak)
        means.set(ylabel="", title="the estimates' means, over all samples")
        plotting.density_curve(means, truth, "truth")
        for ax in self.axes:
            ax.axhline(0, **plotting.look("guide"))
        plotting.legend(
            self.figure, truth="true density", estimate="plain", second="twiced"
        )

    def frame(self, kappa: float, times: int, truth: Density) -> str:
        bump, means = self.axes
        risks = []
        for kernel, look in [
            (KERNELS["vonmises"], "estimate"),
            (TwicedKernel("vonmises", times), "second"),
        ]:
            plotting.curve(bump, X - np.pi, kernel.values(X - np.pi, kappa), look)
            plotting.curve(means, X, ck.mse(truth, X, N, kappa, kernel=kernel).mean, look)
            risks.append(ck.mise(truth, N, kappa, kernel=kernel))
        plain, twiced = risks
        gain = plain.bias2 / twiced.bias2
        return (
            f"At this κ, twicing divides the squared bias by {gain:,.{int(gain < 10)}f} "
            f"and multiplies the variance by {twiced.variance / plain.variance:.1f}."
        )


class NegativeDips(Explorer):
    """Change the order of a trigonometric series, and watch it dip below zero."""

    lesson = 6
    question = Question(
        "You estimate a narrow peak by keeping its first 3 waves. With 50 angles, the "
        "estimate dips below zero. What happens to the dips with 2,000 angles, and the "
        "same 3 waves?",
        [
            Choice(
                "They vanish",
                "They would if they were bad luck. Raise n to 2000, and see what the "
                "curve settles on.",
            ),
            Choice(
                "They shrink to about a sixth",
                "Noise is divided by √40, but is this noise? Raise n to 2000.",
            ),
            Choice(
                "They mostly remain",
                "Even the true first 3 waves dip below zero. Raise n to 2000, and then "
                "raise the order.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.slider("order κ", 3, 1, 15),
            "n": controls.n_slider(50, 10, 2000),
            "kernel": controls.kernel_dropdown("dirichlet", "vallee_poussin", "fejer"),
            "correct": controls.toggle("correct it"),
            "seed": controls.NewSample(),
        }

    def background(self, correct: bool) -> None:
        (ax,) = self.panels("A")
        plotting.density_axes("radians", ax, top=1.4, bottom=-0.2)
        ax.axhline(0, **plotting.look("guide"))
        plotting.density_curve(ax, model("one narrow peak"), "truth")
        labels = {"second": "corrected"} if correct else {}
        plotting.legend(
            self.figure, truth="true density", estimate="estimate", **labels, data="data"
        )

    def frame(self, kappa: int, n: int, kernel: str, correct: bool, seed: int) -> str:
        (ax,), truth = self.axes, model("one narrow peak")
        data = sample(truth, n, seed)
        fit = ck.kde(data, kappa, kernel=kernel)
        heights = fit.pdf(X)
        plotting.rug(ax, data)
        plotting.band(ax, X, np.minimum(heights, 0), 0, "bias", alpha=0.6)
        plotting.curve(ax, X, heights)
        width = np.degrees(fit.kernel.width(kappa))
        caption = (
            f"The kernel lets in as much noise as a normal bump of ±{width:.2g}°. The area "
            f"below zero is {fit.negative_mass():.3f}, and the ISE is "
            f"{ck.ise(fit, truth):#.3g}."
        )
        if correct:
            mended = fit.corrected()
            plotting.curve(ax, X, mended.pdf(X), "second", zorder=3.5)
            caption += f" Corrected, the ISE is {ck.ise(mended, truth):#.3g}."
        return caption


SIZES = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000)
RIVALS = "epanechnikov", "wrapped_cauchy", "fejer", "dirichlet", "vallee_poussin", "twiced"


class Efficiency(Explorer):
    """Change the sample size, and race another kernel against the von Mises."""

    lesson = 6
    question = Question(
        "Of all kernels that are never negative, the Epanechnikov is proved to be the "
        "best for large samples. Give it and the von Mises each its best κ. By how much "
        "does it lower the MISE?",
        [
            Choice(
                "By a few per cent, whatever n is",
                "The best is barely better than the rest. Raise n, and then try the other "
                "kernels.",
                right=True,
            ),
            Choice(
                "By about half",
                "“Best” does not say by how much. See how alike the two filters are, and "
                "then try the other kernels.",
            ),
            Choice(
                "By more and more as n grows",
                "That needs a better rate, and these two have the same. Raise n, and then "
                "try Dirichlet's kernel.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "n": controls.steps("sample size n", SIZES, 100),
            "kernel": controls.kernel_dropdown(*RIVALS),
            "truth": model_dropdown("one narrow peak", "heavy tails", "skewed"),
        }

    def background(self, kernel: str, truth: Density) -> None:
        filters, race = self.panels("AB")
        # Far enough to see the ideal filter close at the largest n.
        self.j = np.arange(min(truth.terms(0.3 / np.sqrt(SIZES[-1]))[0] + 5, 60))
        self.power = abs(truth.moment(self.j)) ** 2
        plotting.frequency_axes(filters, self.j[-1], "coefficient $γ_j$")
        filters.set(ylim=(-0.15, 1.08), title="the filters, each at its best κ")
        plotting.log_axis(race, "x", 7, 140_000, "sample size n")
        plotting.log_axis(race, "y", 0.19, 4.2, "efficiency")
        race.set_title("von Mises MISE ÷ the rival's MISE")
        race.axhline(1, **plotting.look("estimate", linewidth=1.5))
        ratios = [_efficiency(truth, n, kernel) for n in SIZES]
        race.plot(SIZES, ratios, **plotting.look("second"))
        rival = controls.KERNEL_NAMES[kernel]
        plotting.legend(
            self.figure, truth="ideal filter", estimate="von Mises", second=rival
        )

    def frame(self, n: int, kernel: str, truth: Density) -> str:
        filters, race = self.axes
        ideal = self.power / (self.power + (1 - self.power) / n)
        filters.plot(self.j, ideal, **plotting.look("truth"))
        dots = {"marker": "o", "markersize": 4 if len(self.j) < 40 else 0}
        for name, look in ("vonmises", "estimate"), (kernel, "second"):
            gamma = ck.KERNELS[name].coefficients(self.j, _best(truth, n, name)[0])
            filters.plot(self.j, gamma, **plotting.look(look, **dots))
        ratio = _efficiency(truth, n, kernel)
        dot(race, n, ratio, "second")
        (usual_kappa, usual), (kappa, least) = (
            _best(truth, n, k) for k in ("vonmises", kernel)
        )
        return (
            f"The von Mises kernel's least MISE is {rounded(usual)}, at "
            f"κ = {rounded(usual_kappa)}. The {controls.KERNEL_NAMES[kernel]} kernel's is "
            f"{rounded(least)}, at its own κ = {rounded(kappa)}. So its efficiency is "
            f"{ratio:.2f}."
        )


@lru_cache(maxsize=512)
def _best(truth: Density, n: int, kernel: str) -> tuple[float, float]:
    """The best κ, and the MISE there."""
    kappa = ck.optimal_kappa(truth, n, kernel=kernel)
    return kappa, ck.mise(truth, n, kappa, kernel=kernel).total


def _efficiency(truth: Density, n: int, kernel: str) -> float:
    return _best(truth, n, "vonmises")[1] / _best(truth, n, kernel)[1]
