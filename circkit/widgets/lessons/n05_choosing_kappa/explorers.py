"""Explorers for "Choosing κ"."""

from functools import lru_cache
from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....angles import Angles
from ....tuning import Selection
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..sampling import model_dropdown, sample, samples

LOW, HIGH = 0.1, 500
SELECTORS = {
    "likelihood CV": "lcv",
    "least-squares CV": "lscv",
    "rule of thumb": "taylor",
    "plug-in": "ste",
    "auto": "auto",
}


class Criteria(Explorer):
    """Find the best κ by eye, and see what a selector would have chosen."""

    lesson = 5
    question = Question(
        "You have 100 angles. Cross-validation chooses a κ from them. A friend who knows "
        "the truth finds the κ with the least error for that very sample. Over many "
        "samples, how does cross-validation's κ compare with your friend's?",
        [
            Choice(
                "It is usually within 10%, above or below",
                "Both curves come from the same sample, but only one knows the truth. "
                "Compare the two dots, and press New sample.",
            ),
            Choice(
                "It is usually much larger, as it overfits",
                "It would overfit if each point scored its own bump, but that is left "
                "out. Press New sample, and watch which side it falls on.",
            ),
            Choice(
                "It is often half as large, or double",
                "Press New sample a few times, and see how much error the miss costs.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(2, LOW, HIGH),
            "n": controls.n_slider(100, 20, 1000),
            "method": controls.dropdown("selector", SELECTORS),
            "truth": model_dropdown(
                "two close peaks", "one wide peak", "two opposite peaks", "heavy tails"
            ),
            "seed": controls.NewSample(),
        }

    def background(self, truth: ck.Density) -> None:
        density, scores = self.panels("AB", widths=(1.1, 1))
        top = 1.6 * truth.pdf(plotting.grid("radians")).max()
        plotting.density_axes("radians", density, top=top)
        plotting.density_curve(density, truth, "truth")
        plotting.log_axis(scores, "x", LOW, HIGH, "concentration κ")
        scores.set(ylim=(-0.06, 1.15), yticks=[], ylabel="rescaled: lower is better")
        plotting.legend(
            self.figure,
            truth="true density",
            estimate="your κ",
            second="the selector's criterion",
            total="true ISE",
        )

    def frame(self, kappa: float, n: int, method: str, truth: ck.Density, seed: int) -> str:
        data = sample(truth, n, seed)
        choice, kappas, errors = _judged(data, truth, method)
        density, scores = self.axes
        fit = ck.kde(data, kappa)
        plotting.rug(plotting.density_curve(density, fit), data)

        scores.plot([kappa, kappa], scores.get_ylim(), **plotting.look("estimate"))
        criterion = plotting.criterion_curve(choice.grid, choice.scores)
        for look, (x, y) in {"total": (kappas, errors), "second": criterion}.items():
            heights = (y - y.min()) / np.ptp(y[(x >= LOW / 2) | (y == y.min())])
            scores.plot(
                x, heights, marker="o", markevery=[y.argmin()], **plotting.look(look)
            )
        chosen = ck.ise(ck.kde(data, choice.kappa), truth)
        return (
            f"Your κ has an ISE of {ck.ise(fit, truth):.4f}. The selector's, κ = "
            f"{choice.kappa:.3g}, has {chosen:.4f}. The least possible for this sample is "
            f"{min(errors.min(), chosen):.4f}, near κ = {kappas[errors.argmin()]:.3g}."
        )


@lru_cache(maxsize=8)
def _judged(
    data: Angles, truth: ck.Density, method: str
) -> tuple[Selection, np.ndarray, np.ndarray]:
    kappas = np.geomspace(LOW, HIGH, 150)
    choice = ck.select_kappa(data, method, quiet=True)
    return choice, kappas, ck.risk.ise_curve(data, truth, kappas)


SELECTORS_LOW, SELECTORS_HIGH, COUNT = 0.05, 500, 12
PEAK = ck.VonMises(0, 6)


def two_peaks(gap: float) -> ck.Density:
    """Equal peaks, `gap` degrees apart."""
    return ck.Mixture(
        [ck.VonMises(180 + side * gap / 2, PEAK.kappa, unit="degrees") for side in (-1, 1)]
    )


class SelectorSpread(Explorer):
    """Pull two peaks apart, and watch where each selector's choices fall."""

    lesson = 5
    question = Question(
        "The rule of thumb chooses κ by fitting one von Mises curve to the data. For one "
        "sharp peak it chooses about 30. What will it choose for two such peaks that face "
        "each other?",
        [
            Choice(
                "Almost 0",
                "The two peaks cancel in the mean arrow, so the rule sees uniform data. "
                "Pull the gap to 180°.",
                right=True,
            ),
            Choice(
                "About 30 again, since the peaks are as sharp",
                "That is nearly what it should choose, but it never looks at the peaks. "
                "Pull the gap to 180°.",
            ),
            Choice(
                "Far more, since there is more detail",
                "It cannot see detail. It sees only the length of the mean arrow. Pull "
                "the gap to 180°.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "gap": controls.slider("gap (°)", 0, 0, 180, step=15),
            "n": controls.n_slider(100, 20, 100),
            "method": controls.dropdown("selector", SELECTORS, "taylor"),
            "seed": controls.NewSample("New samples"),
        }

    def background(self) -> None:
        density, choices = self.panels("AB", widths=(1.25, 1))
        plotting.density_axes("degrees", density, top=0.021)
        plotting.log_axis(choices, "x", SELECTORS_LOW, SELECTORS_HIGH, "the κ chosen")
        choices.set(ylim=(COUNT + 0.7, 0.3), yticks=[1, COUNT], ylabel="sample")
        plotting.legend(
            self.figure,
            truth="true density",
            replicate=f"{COUNT} estimates",
            guide="best κ",
        )

    def frame(self, gap: int, n: int, method: str, seed: int) -> str:
        truth, fits, best, ratio = _trial(gap, n, method, seed)
        density, choices = self.axes
        x = plotting.grid("degrees", 181)
        plotting.curve(density, x, [fit.pdf(x) for fit in fits], "replicate", alpha=1)
        plotting.curve(density, x, truth.pdf(x), "truth")
        kappas = np.array([fit.kappa for fit in fits])
        choices.plot([best, best], choices.get_ylim(), **plotting.look("guide"))
        dots = plotting.look("estimate", linestyle="", marker="o", clip_on=False)
        choices.plot(
            np.clip(kappas, SELECTORS_LOW, SELECTORS_HIGH), 1 + np.arange(COUNT), **dots
        )
        low, high = (float(f"{kappa:.2g}") for kappa in (kappas.min(), kappas.max()))
        return (
            f"The choices run from {low:g} to {high:g}; the best κ is "
            f"{best:.0f}. Their mean ISE is {ratio:.1f} times what the best κ gives."
        )


@lru_cache(maxsize=64)
def _trial(
    gap: int, n: int, method: str, seed: int
) -> tuple[ck.Density, list, float, float]:
    # The same offsets serve every gap, so each point moves with its own peak.
    sides = np.random.default_rng(seed).choice([-1, 1], (n, COUNT)).T
    drawn = [
        Angles((180 + side * gap / 2 + np.degrees(offsets.values)) % 360, "degrees")
        for side, offsets in zip(sides, samples(PEAK, n, seed, COUNT), strict=True)
    ]
    truth = two_peaks(gap)
    fits = [ck.kde(data, method, resolution=0, quiet=True) for data in drawn]
    best = ck.optimal_kappa(truth, n)
    errors = [ck.risk.ise_curve(fit.data, truth, [float(fit.kappa), best]) for fit in fits]
    chosen, ideal = np.mean(errors, axis=0)
    return truth, fits, best, chosen / ideal


TRUTH = ck.Mixture(
    [ck.VonMises(130, 5, unit="degrees"), ck.VonMises(240, 5, unit="degrees")]
)
TOP = 0.016


class RoundedData(Explorer):
    """Round the angles more and more coarsely, and watch cross-validation grow a comb."""

    lesson = 5
    question = Question(
        "For 200 exact angles, cross-validation chooses κ near 20, a kernel 13° wide. You "
        "round the angles to the nearest 10°, which moves none by more than 5°. What "
        "does it choose now, if nobody tells it of the rounding?",
        [
            Choice(
                "Nearly the same κ",
                "The estimate at that κ hardly changes, so it should. But think of what "
                "is left when one point is hidden. Round to 10°.",
            ),
            Choice(
                "A smaller κ, since detail has been lost",
                "That would be sensible, but to the selector the ties look like very fine "
                "detail. Round to 10°.",
            ),
            Choice(
                "A κ in the thousands",
                "A hidden point now has twins that are not hidden. Round to 5°, and then "
                "to 10°.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "step": controls.steps("rounded to (°)", [0, 1, 2, 3, 5, 6, 10, 15, 20, 30], 0),
            "n": controls.n_slider(200, 50, 1000),
            "seed": controls.NewSample(),
        }

    def background(self) -> None:
        titles = ["taking the numbers as exact", "allowing for the rounding"]
        for ax, title in zip(self.panels("AB"), titles, strict=True):
            plotting.density_axes("degrees", ax, top=TOP)
            plotting.density_curve(ax, TRUTH, "truth")
            ax.set_title(title)
        plotting.legend(
            self.figure, truth="true density", estimate="estimate, κ by likelihood CV"
        )

    def frame(self, step: int, n: int, seed: int) -> str:
        values = sample(TRUTH, n, seed).values
        data = ck.Angles(step * np.round(values / step) if step else values, "degrees")
        # Finer than any step, and through every rounded value, so no tooth is missed.
        x, words = plotting.grid("degrees", 1441), []
        for ax, resolution in zip(self.axes, (0, step), strict=True):
            fit = ck.kde(data, "lcv", resolution=resolution, quiet=True)
            plotting.curve(
                ax,
                x,
                np.minimum(fit.pdf(x), 1.1 * TOP),
                linewidth=1 if fit.kappa > 1e3 else 2.4,
            )
            endless = fit.selection is not None and fit.selection.bound == "upper"
            words.append(
                "at the end of the search, 10⁸"
                if endless
                else f"{float(f'{fit.kappa:.3g}'):,g}"
            )
        return (
            f"There are {len(np.unique(data.values % 360))} different values. On the left "
            f"κ is {words[0]}; on the right it is {words[1]}."
        )
