"""Explorers for "Local likelihood"."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....angles import Angles
from ....distributions import Density
from ....methods.likelihood import LocalLikelihood
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..panels import X, dot, rounded, truth_panel
from ..sampling import model_dropdown, sample

MODELS = {"a constant (P0)": "p0", "a line (P1)": "p1", "a parabola (Q0)": "q0"}
LOWEST = 1e-4  # the log scales go no lower


class LocalModel(Explorer):
    """Slide a local model round the circle, and watch it trace the estimate."""

    lesson = 7
    question = Question(
        "The kernel estimate is too low at a peak. At the very top of that peak you fit a "
        "sloping line to the log density, in place of a constant. How high is the line "
        "there?",
        [
            Choice(
                "Higher, since it is the better model",
                "It is better on the flanks. But which way would it slope at the top? "
                "Move x to the peak, and switch between the models.",
            ),
            Choice(
                "Just as high as the constant",
                "At the top the best line is level. Move x to the peak, and then try the "
                "parabola.",
                right=True,
            ),
            Choice(
                "Lower, since it cannot follow the bend",
                "It cannot, but neither can the constant. Move x to the peak, and switch "
                "between the models.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "x": controls.slider("x (radians)", 1.45, 0.0, 6.25, step=0.05),
            "kappa": controls.kappa_slider(8, 1, 100),
            "method": controls.dropdown("log g is", MODELS, "p1"),
            "truth": model_dropdown("two close peaks", "one narrow peak", "heavy tails"),
            "seed": controls.NewSample(),
        }

    def background(self, truth: Density, seed: int) -> None:
        plain, logs = self.panels("AB")
        self.data = sample(truth, 300, seed)
        truth_panel(plain, truth)
        plotting.angle_axes("radians", logs)
        plotting.log_axis(logs, "y", LOWEST, 4, "the same, on a log scale")
        for ax in self.axes:
            plotting.rug(plotting.curve(ax, X, truth.pdf(X), "truth"), self.data)
        plotting.legend(
            self.figure,
            truth="truth",
            estimate="estimate",
            second="local model at x",
            band="the kernel's weight",
        )

    def frame(self, x: float, kappa: float, method: str, truth: Density) -> str:
        plain = self.axes[0]
        fit, heights = _estimate(self.data, kappa, method)
        weights = np.exp(kappa * (np.cos(X - x) - 1))
        plotting.band(plain, X, 0, 0.25 * plain.get_ylim()[1] * weights)

        # The model is drawn as far as the kernel has a say: two of its widths.
        near = np.abs(ck.angles.wrap(X - x)) <= 2 / np.sqrt(kappa)
        model, height = np.where(near, fit.local_model(x)(X), np.nan), fit.pdf(x)
        for ax in self.axes:
            plotting.curve(ax, X, np.maximum(heights, LOWEST / 10), linewidth=1.6)
            plotting.curve(ax, X, np.clip(model, LOWEST / 10, 100), "second", zorder=5)
            plotting.mark(ax, x)
            dot(ax, x, max(height, LOWEST / 10), "second")
        return (
            f"At x the local model is {height:.3f} high, and that is the estimate; the "
            f"truth is {truth.pdf(x):.3f}. The blue curve, not yet normalised, has an area "
            f"of {fit.area:.2f}."
        )


@lru_cache(maxsize=1)  # it stays as it is while x moves
def _estimate(
    data: Angles, kappa: float, method: str
) -> tuple[LocalLikelihood, np.ndarray]:
    fit = ck.local_likelihood(data, kappa, method=method, normalize=False)
    return fit, fit.pdf(X)


LOOKS = {"p0": "estimate", "p1": "third", "q0": "second"}


class PeaksAndTails(Explorer):
    """Widen the kernel, and see which estimator keeps the peak and the tails."""

    lesson = 7
    question = Question(
        "For 200 angles from one narrow peak and a wide kernel, κ = 6, the local parabola "
        "has far less error than the local line or the kernel estimate. How do the three "
        "compare at κ = 100?",
        [
            Choice(
                "The parabola is still best, as it contains the other two",
                "A richer model has less bias, but the data must pay for it. Raise κ to "
                "100, and read the errors.",
            ),
            Choice(
                "They become the same curve",
                "Their averages do, but not their noise. Raise κ to 100, and then tick "
                "“endless data”.",
            ),
            Choice(
                "The parabola is the worst",
                "It fits three numbers to the few angles under the kernel. Raise κ to "
                "100, and then tick “endless data”.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(6, 2, 200),
            "n": controls.n_slider(200, 20, 2000),
            "truth": model_dropdown("one narrow peak", "heavy tails", "two close peaks"),
            "endless": controls.toggle("endless data: bias alone"),
            "seed": controls.NewSample(),
        }

    def background(self, truth: Density) -> None:
        plain, logs = self.panels("AB")
        truth_panel(plain, truth, headroom=1.35)
        plotting.angle_axes("radians", logs)
        true = truth.pdf(X)
        foot = max(LOWEST, true.min() / 10)
        plotting.log_axis(logs, "y", foot, 3, "the same, on a log scale")
        for ax in self.axes:
            plotting.curve(ax, X, true, "truth")
        # An endless sample has every angle, each as often as the truth says.
        self.population = Angles(X[:-1], weights=true[:-1])
        plotting.legend(
            self.figure,
            truth="truth",
            estimate="P0, the kernel estimate",
            third="P1, a local line",
            second="Q0, a local parabola",
        )

    def frame(self, kappa: float, n: int, truth: Density, endless: bool, seed: int) -> str:
        data = self.population if endless else sample(truth, n, seed)
        x, errors = plotting.grid("radians", 721), []
        true = truth.pdf(x)
        for method, look in LOOKS.items():
            heights = ck.local_likelihood(data, kappa, method=method).pdf_on_axes([x])
            for ax in self.axes:
                plotting.curve(
                    ax,
                    x,
                    np.maximum(heights, LOWEST / 10),
                    look,
                    linewidth=2,
                )
            error = 1000 * np.trapezoid((heights - true) ** 2, x)
            errors.append(f"{method.upper()} {error:.1f}")
        if not endless:
            plotting.rug(self.axes[1], data)
        return f"1000 × the integrated squared error: {', '.join(errors)}."


CENTRE = 1.5
TRUTHS = {f"von Mises, ν = {nu}": ck.VonMises(CENTRE, nu) for nu in (5, 1)}


class FlatKernel(Explorer):
    """Take κ down to 0, and watch the far side of the circle."""

    lesson = 7
    question = Question(
        "The data have one peak. You fit the local parabola in sin(θ − x) with κ = 0, so "
        "that every angle has the same weight at every x. How many peaks does the "
        "estimate have?",
        [
            Choice(
                "None: it is flat",
                "The kernel estimate is flat, but the sines still change with x. Take κ "
                "down to 0.",
            ),
            Choice(
                "One, in the right place",
                "That would be so for a parabola in θ − x. Where else is a sine zero? "
                "Take κ down to 0.",
            ),
            Choice(
                "Two",
                "A sine cannot tell an angle from its opposite. Take κ down to 0.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(5, 0.1, 20, zero=True),
            "method": controls.dropdown("log g is", MODELS, "q0"),
            "truth": controls.dropdown("truth", TRUTHS),
            "seed": controls.NewSample(),
        }

    def background(self, truth: ck.VonMises, seed: int) -> None:
        self.data = sample(truth, 100, seed)
        for ax in self.panels("AB", polar="A", widths=(1, 1.75)):
            plotting.density_axes("radians", ax, top=1.4 * truth.pdf(CENTRE))
            plotting.rug(plotting.curve(ax, X, truth.pdf(X), "truth"), self.data)
        plotting.legend(self.figure, truth="truth", estimate="estimate", data="data")

    def frame(self, kappa: float, method: str) -> str:
        fit = ck.local_likelihood(self.data, kappa, method=method)
        heights = fit.pdf(X)
        for ax in self.axes:
            plotting.curve(ax, X, heights)
        mean = self.data.mean()
        near, far = fit.pdf([mean, mean + math.pi])
        return (
            "Opposite the data's mean direction, the estimate is "
            f"{rounded(100 * far / near, 2)}% as high as it is at that direction."
        )
