"""Explorers for "Regression"."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import expit, ndtr

from .... import plotting
from ....distributions import Uniform, VonMises
from ....methods.regression import LocalRegression, local_regression
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..sampling import noise, sample

DEGREES = {"0: mean": 0, "1: line": 1, "2: parabola": 2, "3: cubic": 3}
EVEN = Uniform(unit="degrees")
_X = plotting.grid("degrees", 181)
_COARSE = _X[::2]  # where there is a weight for each point and each row


def true_curve(degrees: np.ndarray) -> np.ndarray:
    """The regression function of the explorers: a slow wave, and a narrow hill at 270°."""
    x = np.radians(degrees)
    return np.sin(x) + 1.6 * np.exp(-6 * (1 + np.sin(x)))


class LocalFit(Explorer):
    """Slide one local fit round the circle, and watch it trace the regression curve."""

    lesson = 10
    size = (9.0, 4.4)
    question = Question(
        "A true curve has a narrow hill. At its top, a local mean of the nearby data "
        "comes out too low. What does a local straight line give there?",
        [
            Choice(
                "The true height, since a line can follow the curve",
                "A line can follow a slope, but a hilltop is a bend. Slide the point to "
                "270°, and look at the orange line.",
            ),
            Choice(
                "Too high a value, since both slopes point above the top",
                "Two lines would cross above the top, but one line must serve both sides. "
                "Slide the point to 270°.",
            ),
            Choice(
                "Too low a value, by about as much",
                "One line must serve both sides, so it lies level, like a mean. Slide the "
                "point to 270°, and then try degree 2.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "point": controls.slider("point x (°)", 160, 0, 360, step=2),
            "kappa": controls.kappa_slider(12, low=1, high=50),
            "degree": controls.dropdown("degree", DEGREES, 1),
            "seed": controls.NewSample(),
        }

    def background(self) -> None:
        top, bottom = self.panels("A;B", heights=(2.4, 1))
        plotting.angle_axes("degrees", top).set(ylim=(-1.7, 1.9), ylabel="y", xlabel="")
        plotting.angle_axes("degrees", bottom).set(
            ylim=(-0.07, 0.29), ylabel="weight $l_i$"
        )
        top.tick_params(labelbottom=False)
        plotting.curve(top, _X, true_curve(_X), "truth")
        plotting.curve(bottom, [0, 360], [0, 0], "data")
        plotting.legend(
            self.figure,
            truth="true curve",
            second="local polynomial at x",
            estimate="estimate",
            band="kernel",
        )

    def frame(self, point: int, kappa: float, degree: int, seed: int) -> str:
        theta = sample(EVEN, 100, seed).values
        y = true_curve(theta) + 0.25 * noise(100, seed)
        fit = local_regression(theta, y, kappa, degree=degree, unit="degrees")
        estimate, weights = fit.curve(point)[0], fit.equivalent_kernel(point)

        def kernel(x: np.ndarray) -> np.ndarray:
            return np.exp(kappa * (np.cos(np.radians(x - point)) - 1))

        top, bottom = self.axes
        plotting.band(top, _X, -1.7, -1.7 + 0.8 * kernel(_X))
        areas = 5 + 55 * kernel(theta)
        top.scatter(theta, y, areas, plotting.color("data"), linewidths=0, alpha=0.7)
        plotting.curve(top, _X, fit.curve(_X)[0])
        near = np.where(kernel(_X) > 0.02, fit.local_polynomial(point, _X), np.nan)
        plotting.curve(top, _X, near, "second", linewidth=3, zorder=5)
        plotting.curve(top, [point], [estimate], marker="o", ms=11, mec="white", zorder=6)
        stems = np.column_stack([np.zeros(100), weights, np.full(100, np.nan)])
        plotting.curve(bottom, np.repeat(theta, 3), stems.ravel(), linewidth=1.6)
        plotting.mark(top, point)
        plotting.mark(bottom, point)
        return (
            f"At {point}° the estimate is {estimate:.2f}, and the truth "
            f"{true_curve(np.array(point)):.2f}. It is as noisy as a mean of "
            f"{1 / (weights @ weights):.0f} observations."
        )


KAPPAS = np.geomspace(1, 300, 30)


@lru_cache(maxsize=4)
def _fit(n: int, degree: int) -> LocalRegression:
    theta = sample(EVEN, n)
    return local_regression(theta, true_curve(theta.values), 1, degree=degree)


def _weights_and_risk(
    fit: LocalRegression, sigma: float
) -> tuple[np.ndarray, np.ndarray, float, float]:
    """The equivalent kernel, the fit's mean, and its average squared bias and variance."""
    weights = fit.equivalent_kernel(_COARSE)
    mean = weights @ fit.y
    bias, variance = (
        mean - true_curve(_COARSE),
        sigma**2 * (weights**2).sum(axis=1),
    )
    return weights, mean, np.mean(bias[:-1] ** 2), variance[:-1].mean()


class RegressionRisk(Explorer):
    """Turn κ and the degree, and watch a regression trade bias for variance."""

    lesson = 10
    question = Question(
        "You have found the best κ for a local line. Now you fit a local cubic to the "
        "same data. Where is its best κ?",
        [
            Choice(
                "Larger: a finer method deserves a narrower kernel",
                "A narrow kernel and a high degree both cut bias and add variance, so one "
                "stands in for the other. Choose degree 3, and watch the lowest point of "
                "the black curve.",
            ),
            Choice(
                "About the same: it depends on the truth and on n",
                "It depends on the method too. Choose degree 3, and watch the lowest "
                "point of the black curve.",
            ),
            Choice(
                "Smaller: a wider kernel",
                "A curve that can bend stays close to the truth over a wider window. "
                "Choose degree 3, and watch the lowest point of the black curve.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(4, low=KAPPAS[0], high=KAPPAS[-1]),
            "n": controls.n_slider(200, low=100, high=700),
            "sigma": controls.slider("noise σ", 0.5, 0.2, 1.0, step=0.1),
            "degree": controls.dropdown("degree", DEGREES, 1),
            "seed": controls.NewSample("New noise"),
        }

    def background(self, n: int, sigma: float, degree: int) -> None:
        fits, risks = self.panels("AB", widths=(1.35, 1))
        plotting.angle_axes("degrees", fits).set(ylim=(-1.5, 1.7), ylabel="y")
        plotting.log_axis(risks, "x", KAPPAS[0], KAPPAS[-1], "concentration κ")
        plotting.log_axis(risks, "y", 2e-4, 2, "average over the circle")
        fit = _fit(n, degree)
        parts = np.array([_weights_and_risk(fit.with_kappa(k), sigma)[2:] for k in KAPPAS])
        total = parts.sum(axis=1)
        for look, curve in zip(
            ["total", "bias", "variance"], [total, *parts.T], strict=True
        ):
            risks.plot(KAPPAS, curve, **plotting.look(look))
        self.best, self.least = KAPPAS[total.argmin()], total.min()
        plotting.legend(
            self.figure,
            truth="truth",
            replicate="fits",
            estimate="their mean",
            bias="squared bias",
            variance="variance",
            total="their sum",
        )

    def frame(self, kappa: float, n: int, sigma: float, degree: int, seed: int) -> str:
        fit = _fit(n, degree).with_kappa(kappa)
        weights, mean, bias2, variance = _weights_and_risk(fit, sigma)
        fits, risks = self.axes
        plotting.curve(
            fits,
            _COARSE,
            mean + sigma * noise(n, seed, 15) @ weights.T,
            "replicate",
        )
        plotting.curve(fits, _COARSE, mean)
        plotting.curve(fits, _COARSE, true_curve(_COARSE), "truth")
        risks.plot([kappa] * 2, risks.get_ylim(), **plotting.look("guide"))
        risks.plot(kappa, bias2 + variance, "o", color=plotting.color("estimate"), ms=9)
        return (
            f"Squared bias {bias2:.4f} + variance {variance:.4f} = {bias2 + variance:.4f}. "
            f"The least possible is {self.least:.4f}, near κ = {self.best:.0f}."
        )


_N = 1000


def _wave(degrees: np.ndarray) -> np.ndarray:
    return np.sin(np.radians(degrees))


class DesignDensity(Explorer):
    """Crowd the observations together, and watch a local mean lean towards the crowd."""

    lesson = 10
    question = Question(
        "A true curve runs straight downhill through 180°. There are more observations on "
        "the uphill side than on the downhill side. With the noise averaged away, what "
        "does a local mean give at 180°?",
        [
            Choice(
                "Too high a value: the two sides do not cancel",
                "The uphill side outvotes the other. Compare the orange curve with the "
                "blue at 180°, and move the crowding to 0.",
                right=True,
            ),
            Choice(
                "The true value: on a straight slope the two sides cancel",
                "They cancel only if they have equal votes. Look at the orange curve at "
                "180°, and then move the crowding to 0.",
            ),
            Choice(
                "Too low a value: smoothing always flattens a curve",
                "Smoothing flattens bends, and there is none here. Look at the orange "
                "curve at 180°, and see on which side the crowd is.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "crowding": controls.slider("crowding ν", 1.5, 0.0, 2.0, step=0.05),
            "centre": controls.slider("crowd at (°)", 90, 0, 355, step=5),
            "kappa": controls.kappa_slider(10, low=5, high=100),
        }

    def background(self) -> None:
        means, biases = (plotting.angle_axes("degrees", ax) for ax in self.panels("AB"))
        means.set(ylim=(-1.6, 1.15), ylabel="y", title="the average estimate")
        biases.set(ylim=(-0.33, 0.33), ylabel="bias", title="its distance from the truth")
        plotting.curve(means, _X, _wave(_X), "truth")
        plotting.curve(biases, [0, 360], [0, 0], "truth")
        plotting.legend(
            self.figure,
            truth="true curve",
            second="local mean",
            estimate="local line",
            bars="design density",
        )

    def frame(self, crowding: float, centre: int, kappa: float) -> str:
        design, fine = VonMises(centre, crowding, unit="degrees"), np.linspace(0, 360, 721)
        # The design's quantiles, so that the bias shows with no luck of the draw in it.
        theta = np.interp((np.arange(_N) + 0.5) / _N, design.cdf(fine), fine)
        means, biases = self.axes
        plotting.band(
            means,
            _X,
            -1.6,
            -1.6 + 90 * design.pdf(_X),
            "bars",
            alpha=1,
        )
        worst = []
        for degree, look in enumerate(["second", "estimate"]):
            fit = local_regression(
                theta, _wave(theta), kappa, degree=degree, unit="degrees"
            )
            mean = fit.predict(_X)  # the fit is linear in y, so noise averages out
            plotting.curve(means, _X, mean, look)
            plotting.curve(biases, _X, mean - _wave(_X), look)
            worst.append(np.abs(mean - _wave(_X)).max())
        return (
            f"The largest bias is {worst[0]:.3f} for the local mean, and "
            f"{worst[1]:.3f} for the local line."
        )


_OPEN = np.linspace(12, 21, 73)  # the hours in which there are any data


def chance_of_yes(hours: np.ndarray) -> np.ndarray:
    """A true probability that is tiny at noon, and high in the evening."""
    return expit(-1.5 - 3.5 * np.sin(np.pi * (hours - 3) / 12))


class YesOrNo(Explorer):
    """Change κ, and compare three estimates of the probability of a yes."""

    lesson = 10
    question = Question(
        "From noon to 21:00, each flight is late (1) or not (0). Hardly any are late at "
        "noon, and most are by the evening. You estimate the chance by a local mean, and "
        "by a local line. Which can come out below zero?",
        [
            Choice(
                "Neither: no response is negative",
                "That settles it only if no weight is negative. Look at the blue curve at "
                "noon, and move κ.",
            ),
            Choice(
                "Only the line, since it follows a slope",
                "A line that fits the rise carries on down at its foot. Look at the blue "
                "curve at noon, and move κ.",
                right=True,
            ),
            Choice(
                "Both, if the sample is unlucky",
                "No luck can take a mean of zeros and ones below zero. Press “New "
                "sample”, and watch the orange curve.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(2, 0.5, 50, period=24, symbol=" h"),
            "logistic": controls.toggle("local logistic"),
            "seed": controls.NewSample(),
        }

    def background(self, seed: int) -> None:
        self.hours = np.interp(sample(EVEN, 200, seed).values, [0, 360], _OPEN[[0, -1]])
        self.y = 1.0 * (ndtr(noise(200, seed)) < chance_of_yes(self.hours))
        (ax,) = self.panels()
        plotting.angle_axes("hours", ax).set(
            xlim=(11.5, 21.5), ylim=(-0.25, 1.15), ylabel="chance of a yes"
        )
        ax.axhline(0, **plotting.look("guide"))
        ax.plot(self.hours, self.y, "|", color=plotting.color("data"), ms=9)
        plotting.curve(ax, _OPEN, chance_of_yes(_OPEN), "truth")
        plotting.legend(
            self.figure,
            truth="truth",
            second="local mean",
            estimate="local line",
            third="local logistic",
        )

    def frame(self, kappa: float, logistic: bool) -> str:
        lowest = []
        for degree, look in enumerate(["second", "estimate"]):
            fit = local_regression(self.hours, self.y, kappa, degree=degree, unit="hours")
            curve = fit.predict(_OPEN)
            plotting.curve(self.axes[0], _OPEN, curve, look)
            lowest.append(curve.min())
        if logistic:
            fit = local_regression(
                self.hours, self.y, kappa, unit="hours", family="binomial"
            )
            plotting.curve(self.axes[0], _OPEN, fit.predict(_OPEN), "third")
        return f"The mean falls to {lowest[0]:.3f}, and the line to {lowest[1]:.3f}."
