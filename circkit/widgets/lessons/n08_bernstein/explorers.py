"""Explorers for "Bernstein polynomials"."""

from functools import lru_cache
from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....distributions import Density
from ....methods.bernstein import BernsteinDensity, bernstein_basis
from ....risk import Risk
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..panels import dot, risk_curves, risk_panel, truth_panel
from ..sampling import model_dropdown

ORDERS = (2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 96)
Y = (1 - np.cos(np.linspace(0, np.pi, 121))) / 2  # close together where bumps are narrow


def on_the_clock(origin: float, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Curves over `Y`, laid out for two days so that the hours 0 to 24 show them whole."""
    hours = np.concatenate([origin + 24 * (Y - 1), [np.nan], origin + 24 * Y])
    gap = np.full((*heights.shape[:-1], 1), np.nan)
    return hours, np.concatenate([heights, gap, heights], axis=-1)


def draw_bins(ax: Any, fit: BernsteinDensity, bins: Any, **look: Any) -> None:
    """Draw some of an estimate's bins as histogram bars, on a clock."""
    width = 24 / fit.order
    starts, heights = fit.origin + width * np.asarray(bins), fit.shares[bins] / width
    x = np.add.outer(np.append(starts - 24, starts), width * np.array([0, 0, 1, 1]))
    y = np.outer(np.tile(heights, 2), [0, 1, 1, 0])
    ax.fill(x.ravel(), y.ravel(), **look)


class BernsteinBumps(Explorer):
    """Raise the order, and watch each bar of a histogram become a bump."""

    lesson = 8
    question = Question(
        "A Bernstein estimate replaces each bar of a histogram by a bump. You go from 6 "
        "bins to 24, so each bin becomes four times narrower. What happens to the bump in "
        "the middle of the day?",
        [
            Choice(
                "It becomes about a quarter as wide",
                "That is so for its bar, but the bump spills far beyond its bin. Move the "
                "order to 24, and compare the two widths in the caption.",
            ),
            Choice(
                "It becomes about half as wide",
                "It narrows only as the square root of the order. Move the order to 24, "
                "and watch the orange bump spread over many bins.",
                right=True,
            ),
            Choice(
                "It stays about as wide as it was",
                "A kernel keeps its width when you add data, but here the order sets the "
                "width. Raise it, and watch the orange bump.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "order": controls.steps("order k", ORDERS, 6),
            "origin": controls.slider("origin (hour)", 0, 0, 23),
        }

    def background(self) -> None:
        self.data = ck.datasets.angles("icu")
        basis, fitted = self.panels("AB", widths=(1, 1.5))
        basis.set(xlim=(0, 1), ylim=(0, 13), title="the bumps, each of area 1")
        basis.set(xlabel="y, the share of a day since the origin", ylabel="beta density")
        plotting.density_axes("hours", fitted, top=0.13, name="time of arrival")
        fitted.set_title("weighted by their bars, and added up")
        plotting.legend(
            self.figure,
            bars="histogram",
            replicate="bumps",
            second="the middle bump",
            estimate="estimate",
            guide="origin",
        )

    def frame(self, order: int, origin: int) -> str:
        basis, fitted = self.axes
        fit = ck.bernstein(self.data, order, origin=origin, corrected=False)
        bumps, middle = bernstein_basis(order, Y), order // 2
        hours, parts = on_the_clock(origin, fit.weights[:, np.newaxis] * bumps / 24)
        draw_bins(fitted, fit, np.arange(order), **plotting.look("bars"))
        for ax, x, curves in [(basis, Y, bumps), (fitted, hours, parts)]:
            # One line, broken between the bumps, is quicker to draw than one for each.
            broken = np.column_stack([curves, np.full(order, np.nan)]).ravel()
            thin = plotting.look("replicate", alpha=1, linewidth=1.1)
            ax.plot(np.tile(np.append(x, np.nan), order), broken, **thin)
            ax.plot(x, curves[middle], **plotting.look("second"))
        fitted.plot(hours, parts.sum(axis=0), **plotting.look("estimate"))
        plotting.mark(fitted, origin)

        j = np.array([middle + 1, 1])
        widths = 24 * np.sqrt(j * (order + 1 - j) / (order + 2)) / (order + 1)
        return (
            f"Each bin is {24 / order:.2g} h wide. The middle bump has a standard "
            f"deviation of {widths[0]:.1f} h, and the first bump of {widths[1]:.1f} h."
        )


RISK_ORDERS = np.array(
    [3, 4, 6, 8, 11, 15, 20, 25, 35, 50, 65, 80, 100, 130, 170, 230, 300, 430, 600]
)
ORIGINS = {"0": 0.0, "π/2": np.pi / 2, "π": np.pi, "3π/2": 3 * np.pi / 2}
TRUTHS = ("one wide peak", "two opposite peaks", "skewed", "unequal peaks")


@lru_cache(maxsize=16)
def _risk_of_one_angle(truth: Density, origin: float) -> Risk:
    """The bias does not depend on n, and the variance is only divided by it."""
    return ck.bernstein_mise(truth, 1, RISK_ORDERS, origin=origin)


class BernsteinOrder(Explorer):
    """Change the order, and watch a Bernstein estimate trade bias for variance."""

    lesson = 8
    size = (9.0, 3.9)
    question = Question(
        "A true density rises like a cliff, and then falls slowly. A Bernstein estimate "
        "must cut the circle somewhere. Which cut gives the least error?",
        [
            Choice(
                "Far from the cliff, where a seam does least harm",
                "That hides the corner, but it leaves the widest bumps to blur the cliff. "
                "The cut is now at the cliff. Move the origin to 0, and watch the least "
                "MISE.",
            ),
            Choice(
                "Right at the cliff, where there is a break already",
                "The bumps are narrowest at the cut, and that is where this truth needs "
                "them. Move the origin to 0, and the advantage over the kernel is gone.",
                right=True,
            ),
            Choice(
                "It makes no difference, once the ends are made to meet",
                "Averaging the ends closes the jump, but the bumps are still narrow near "
                "the cut and wide far from it. Try each origin, and watch the least MISE.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "order": controls.steps("order k", RISK_ORDERS.tolist(), 35),
            "n": controls.n_slider(100, 20, 2000),
            "truth": model_dropdown(*TRUTHS, start="skewed"),
            "origin": controls.dropdown("origin", ORIGINS, np.pi),
        }

    def background(self, truth: Density) -> None:
        curves, risks = self.panels("AB", widths=(1.35, 1))
        truth_panel(curves, truth, headroom=1.9)
        risk_panel(risks, RISK_ORDERS, 1e-4, 1, "integrated squared error")
        risks.set_xlabel("order k")
        plotting.legend(
            self.figure,
            truth="truth",
            estimate="mean",
            band="± 2 s.d.",
            bias="squared bias",
            variance="variance",
            total="MISE",
            second="best kernel",
        )

    def frame(self, order: int, n: int, truth: Density, origin: float) -> str:
        curves, risks = self.axes
        x = plotting.grid("radians", 481)
        at = ck.bernstein_mse(truth, x, n, order, origin=origin)
        spread = 2 * np.sqrt(at.variance)
        plotting.band(curves, x, at.mean - spread, at.mean + spread)
        plotting.curve(curves, x, at.mean, "estimate")
        plotting.curve(curves, x, truth.pdf(x), "truth")
        plotting.mark(curves, origin)

        single = _risk_of_one_angle(truth, origin)
        risk = Risk(single.bias2, single.variance / n, RISK_ORDERS)
        here, best = (
            int(np.searchsorted(RISK_ORDERS, order)),
            risk.total.argmin(),
        )
        kernel = ck.mise(truth, n, ck.optimal_kappa(truth, n)).total
        risk_curves(risks, risk)
        risks.axhline(kernel, **plotting.look("second", linewidth=1.6))
        risks.axvline(order, **plotting.look("guide"))
        dot(risks, RISK_ORDERS[best], risk.total[best], "total", hollow=True)
        dot(risks, order, risk.total[here], "total")
        return (
            f"The MISE is {risk.total[here]:.4f}. The least, at the hollow dot, is "
            f"{risk.total[best]:.4f}, with k = {RISK_ORDERS[best]}. "
            f"A von Mises kernel at its best κ has {kernel:.4f}."
        )


class BernsteinOrigin(Explorer):
    """Move the cut around the clock, and watch the estimate jump there."""

    lesson = 8
    question = Question(
        "Cut the day at 10:00 and make 8 bins. The first, just after the cut, holds more "
        "patients than the last, just before it. Could a sample be so lopsided that this "
        "is so wherever you cut?",
        [
            Choice(
                "No, whatever its size or shape",
                "The difference between the two bins averages zero over all the origins. "
                "Move the origin to a place where the curve on the right crosses zero.",
                right=True,
            ),
            Choice(
                "Yes, if arrivals climb all day and then drop suddenly",
                "The first bin would lead on the long climb. But cut at the drop, and it "
                "is far behind. Move the origin round the clock, and watch the curve on "
                "the right.",
            ),
            Choice(
                "No, unless it is very small and unlucky",
                "Not even with one patient: she is in the last bin for as many origins as "
                "she is in the first. The curve on the right has as much area below zero "
                "as above.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "origin": controls.slider("origin (hour)", 10.0, 0.0, 23.75, step=0.25),
            "order": controls.steps("order k", (4, 6, 8, 12, 16, 24), 8),
            "corrected": controls.toggle("average the end weights"),
        }

    def background(self, order: int) -> None:
        self.data = ck.datasets.angles("icu")
        fitted, balance = self.panels("AB", widths=(1.2, 1))
        plotting.density_axes("hours", fitted, top=0.13, name="time of arrival")
        plotting.angle_axes("hours", balance, name="origin")
        balance.set_xticks(range(0, 25, 6), [f"{hour:02}:00" for hour in range(0, 25, 6)])
        balance.set_ylabel("patients in first bin − last bin")

        origins = np.arange(289) / 12  # the times are recorded to five minutes
        since = np.rint(12 * (self.data.values - origins[:, np.newaxis]) - 1) % 288
        first, last = since < 288 / order, since >= 288 - 288 / order
        balance.axhline(0, **plotting.look("data"))
        balance.step(
            origins,
            first.sum(1) - last.sum(1),
            where="post",
            **plotting.look("total", lw=1.4),
        )
        self.chosen = ck.bernstein(self.data, order).origin
        dot(balance, self.chosen, 0, "estimate", hollow=True)
        plotting.legend(
            self.figure,
            bars="histogram",
            second="first and last bin",
            estimate="estimate",
            guide="origin",
        )

    def frame(self, origin: float, order: int, corrected: bool) -> str:
        fitted, balance = self.axes
        fit = ck.bernstein(self.data, order, origin=origin, corrected=corrected)
        draw_bins(fitted, fit, np.arange(order), **plotting.look("bars"))
        ends = plotting.look("bars", color=plotting.color("second"), alpha=0.6)
        draw_bins(fitted, fit, [0, order - 1], **ends)
        heights = fit.weights @ bernstein_basis(order, Y) / 24
        fitted.plot(*on_the_clock(origin, heights), **plotting.look("estimate"))

        first, last = np.rint(len(self.data) * fit.shares[[0, -1]]).astype(int)
        dot(balance, origin, first - last, "second")
        for ax in self.axes:
            plotting.mark(ax, origin)
        if first == last:
            outcome = "so the ends meet"
        elif corrected:
            outcome = "and averaging them makes the ends meet"
        else:
            outcome = f"so the estimate jumps by {abs(fit.jump):.3f} per hour"
        hour, minute = divmod(round(60 * self.chosen), 60)
        return (
            f"The first bin holds {first} patients and the last {last}, {outcome}. "
            f"circkit would cut at {hour:02}:{minute:02}, the hollow dot."
        )
