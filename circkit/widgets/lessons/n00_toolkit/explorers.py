"""Explorers for the toolkit."""

from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....plotting.kernels import centred
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..panels import X, dot
from ..sampling import noise, sample

FLOCKS = {"two flocks": (20, 200), "three flocks": (20, 140, 260), "no pattern": ()}


class Arrows(Explorer):
    """Multiply every angle by j, and watch the mean arrow."""

    lesson = 0
    question = Question(
        "Two equal flocks fly off in opposite directions, so their mean arrow is almost "
        "nothing. Now double every bird's angle. How long is the new mean arrow?",
        [
            Choice(
                "Still almost nothing",
                "Doubling the mean arrow's angle would leave it short. But we double each "
                "bird's angle first. Move j to 2, and watch the two flocks.",
            ),
            Choice(
                "About one half",
                "That would be so if one flock counted and the other were lost. Move j to "
                "2, and see where each flock lands.",
            ),
            Choice(
                "Almost 1",
                "Half a turn apart becomes a whole turn apart. Move j to 2, and the "
                "flocks merge.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "j": controls.slider("frequency j", 1, 1, 8),
            "name": controls.dropdown("data", list(FLOCKS)),
        }

    def background(self, name: str) -> None:
        if FLOCKS[name]:
            self.theta = np.radians(np.resize(FLOCKS[name], 60) + 10 * noise(60))
        else:
            self.theta = sample(ck.Uniform(), 60).radians
        titles = ["the angles", "each angle times j"]
        for ax, title in zip(self.panels("AB", polar="AB"), titles, strict=True):
            plotting.angle_axes("degrees", ax)
            ax.set(ylim=(0, 1.1), yticks=[], title=title)
        self._draw_sample(0, 1)

    def frame(self, j: int) -> str:
        return f"For j = {j}, the mean arrow has length {self._draw_sample(1, j):.2f}."

    def _draw_sample(self, panel: int, j: int) -> float:
        ax, arrows = self.axes[panel], np.exp(1j * j * self.theta)
        spots = plotting.place(ax, np.angle(arrows, deg=True))
        ax.plot(spots, abs(arrows), "o", color=plotting.color("data"), alpha=0.5)
        mean = arrows.mean()
        direction = np.angle(mean, deg=True)
        plotting.curve(ax, [direction] * 2, [0, abs(mean)], marker="o", markevery=[1])
        return abs(mean)


class TwoWaves(Explorer):
    """Slide one wave past another, and watch the area under the square of their sum."""

    lesson = 0
    question = Question(
        "One wave has 2 crests around the circle, and another has 3. You add them, square "
        "the sum, and take the area. What happens to that area as you slide one wave "
        "past the other?",
        [
            Choice(
                "It is largest when two crests coincide",
                "The peak is tallest then, but elsewhere a crest must meet a trough. Move "
                "the shift, and read the area.",
            ),
            Choice(
                "It does not change",
                "What is gained where they agree is lost where they disagree. Move the "
                "shift to see.",
                right=True,
            ),
            Choice(
                "It falls to zero when they cancel",
                "Only waves of the same frequency can cancel everywhere. Move the shift, "
                "and then try it again with j = 2.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "shift": controls.slider("shift δ (°)", 0, 0, 180, step=10),
            "j": controls.dropdown("orange j", [2, 3, 4], 3),
        }

    def background(self) -> None:
        waves, squared = (plotting.angle_axes("radians", ax) for ax in self.panels("AB"))
        waves.set(ylim=(-2.1, 2.1), title="two waves, and their sum")
        squared.set(ylim=(0, 4.2), title="the square of the sum")
        plotting.curve(waves, X, np.cos(2 * X), linewidth=1.3)
        plotting.legend(
            self.figure, estimate="cos 2x", second="cos(jx − δ)", total="sum", band="area"
        )

    def frame(self, shift: int, j: int) -> str:
        waves, squared = self.axes
        second = np.cos(j * X - np.radians(shift))
        total = np.cos(2 * X) + second
        plotting.curve(waves, X, second, "second", linewidth=1.3)
        plotting.curve(waves, X, total, "total")
        plotting.band(squared, X, 0, total**2)
        plotting.curve(squared, X, total**2, "total")
        roughness = np.trapezoid(total**2, X)
        return f"Each wave has a roughness of 3.14. Their sum has {roughness:.2f}."


class Likelihood(Explorer):
    """Narrow a von Mises curve over a few angles, and watch its log likelihood."""

    lesson = 0
    angles = (-38, -17, -5, 6, 20, 34)
    kappas = np.geomspace(0.2, 60, 300)
    question = Question(
        "A von Mises curve is centred on six angles that lie within 40° of its peak. It "
        "starts out wide. What happens to the likelihood as you make it ever narrower and "
        "taller?",
        [
            Choice(
                "It rises, and then falls",
                "At first the curve gains height at the data. Then it leaves the outer "
                "angles behind. Raise κ, and watch the orange lines.",
                right=True,
            ),
            Choice(
                "It keeps rising",
                "The peak keeps rising, but the likelihood uses the heights at the data. "
                "Raise κ, and watch the outer orange lines.",
            ),
            Choice(
                "It stays the same, since the area is always 1",
                "The area is fixed, but the likelihood asks where that area lies. Raise "
                "κ, and watch the orange lines.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(1, self.kappas[0], self.kappas[-1]),
            "stray": controls.toggle("add a stray angle"),
        }

    def background(self, stray: bool) -> None:
        self.theta = np.radians([*self.angles, 130] if stray else self.angles)
        curve, scores = self.panels("AB", widths=(1.3, 1))
        plotting.density_axes(centred("radians"), curve, top=3.2)
        curve.plot(
            self.theta, 0 * self.theta, "o", color=plotting.color("data"), clip_on=False
        )
        plotting.log_axis(scores, "x", self.kappas[0], self.kappas[-1], "concentration κ")
        scores.set(ylim=(-25, 0), ylabel="log likelihood")
        totals = [ck.VonMises(0, kappa).logpdf(self.theta).sum() for kappa in self.kappas]
        scores.plot(self.kappas, totals, **plotting.look("total"))
        self.best = self.kappas[np.argmax(totals)]
        dot(scores, self.best, max(totals), "total", hollow=True)
        plotting.legend(
            self.figure, estimate="the guess", second="its height at each angle"
        )

    def frame(self, kappa: float) -> str:
        curve, scores = self.axes
        guess = ck.VonMises(0, kappa)
        plotting.curve(curve, X - np.pi, guess.pdf(X - np.pi))
        curve.vlines(self.theta, 0, guess.pdf(self.theta), **plotting.look("second"))
        total = guess.logpdf(self.theta).sum()
        dot(scores, kappa, total, "estimate")
        return f"The log likelihood is {total:.1f}. It is highest at κ = {self.best:.1f}."


class Bootstrap(Explorer):
    """Resample one sample again and again, and watch its mean direction vary."""

    lesson = 0
    truth = ck.VonMises(180, 4, unit="degrees")
    question = Question(
        "From 30 angles you draw 200 resamples, and get a 95% interval for the mean "
        "direction. Your friend draws 2,000 resamples from the same 30 angles. How wide "
        "is her interval?",
        [
            Choice(
                "A tenth as wide as yours",
                "Not even ten times the data would do that, and she has no more data. "
                "Raise the resamples, and then n.",
            ),
            Choice(
                "About a third as wide",
                "Dividing by √10 is right for ten times the data. Resamples are not data. "
                "Raise the resamples, and then n.",
            ),
            Choice(
                "About as wide as yours",
                "She knows the same histogram more precisely. Raise the resamples, and "
                "then n.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        counts = [10, 20, 50, 100, 200, 500, 1000, 2000]
        return {
            "count": controls.steps("resamples", counts, 200),
            "n": controls.n_slider(30, 10, 300),
            "seed": controls.NewSample(),
        }

    def background(self) -> None:
        data, means = self.panels("AB", polar="A", widths=(1, 1.75))
        plotting.angle_axes("degrees", data).set(ylim=(0, 1.1), yticks=[])
        means.set(xlim=(145, 215), ylim=(0, 1.1), yticks=[])
        means.set_xlabel("the resamples' mean directions (degrees)")
        plotting.legend(
            self.figure, truth="true mean", estimate="the sample's mean", band="middle 95%"
        )

    def frame(self, count: int, n: int, seed: int) -> str:
        dial, side = self.axes
        data = sample(self.truth, n, seed)
        spots = plotting.place(dial, data.values)
        dial.plot(spots, np.ones(n), "o", color=plotting.color("data"), alpha=0.5)
        plotting.mark(dial, data.mean(), "estimate")

        rows = np.random.default_rng(seed).integers(n, size=(count, n))
        means = np.angle(np.exp(1j * data.radians)[rows].mean(axis=1), deg=True) % 360
        low, high = np.quantile(means, [0.025, 0.975])
        counts, edges = np.histogram(means, np.arange(120, 240))
        side.stairs(counts / counts.max(), edges, fill=True, color=plotting.color("bars"))
        side.axvline(180, **plotting.look("truth"))
        side.axvspan(low, high, **plotting.look("band"))
        side.axvline(data.mean(), **plotting.look("estimate"))
        return (
            f"The standard error is {means.std():.1f}°. The interval runs from {low:.0f}° "
            f"to {high:.0f}°, and is {high - low:.1f}° wide."
        )
