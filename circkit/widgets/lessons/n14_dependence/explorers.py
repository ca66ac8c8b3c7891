"""Explorers for "When rows are not independent"."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import stdtrit

import circkit as ck

from .... import plotting, textbook
from ....angles import Angles
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..panels import dot
from ..sampling import noise, sample, samples

TRUTH = ck.Mixture(
    [ck.VonMises(180, 4, unit="compass"), ck.VonMises(310, 3, unit="compass")], [0.5, 0.5]
)
HOURS, KAPPA, SOUTH = 1000, 10, 180
STAYS = (0.0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98)
BLOCKS = (1, 2, 5, 10, 20, 50, 100, 200, 250, 500)
_X = plotting.grid("compass", 121)


def records(stay: float, seed: int, count: int) -> np.ndarray:
    """Rows of hourly directions. Each hour keeps the last with probability `stay`."""
    fresh = np.array([each.values for each in samples(TRUTH, HOURS, seed, count)])
    changes = np.random.default_rng(seed).random(fresh.shape) >= stay
    last_change = np.maximum.accumulate(changes * np.arange(HOURS), axis=1)
    return np.take_along_axis(fresh, last_change, axis=1)


class Memory(Explorer):
    """Make each hour repeat the last more often, and watch the estimates scatter."""

    lesson = 14
    question = Question(
        "A logger records the wind for 1,000 hours. Each hour, the direction stays as it "
        "was with probability 0.9, and otherwise is drawn afresh. For estimating its "
        "density, how many independent readings is the record worth?",
        [
            Choice(
                "About 1,000",
                "Each reading is a true one, so there is no extra bias. But a copy brings "
                "no news. Move ρ to 0 to see what 1,000 independent readings give.",
            ),
            Choice(
                "About 100",
                "That is the number of fresh draws. But a few long spells outvote the "
                "rest, and that nearly halves the worth. See the uneven spells on the "
                "left.",
            ),
            Choice(
                "About 50",
                "There are about 100 fresh draws, and they count very unequally. Move ρ "
                "to 0 to see what 1,000 independent readings give.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "stay": controls.steps("stays, ρ", STAYS, 0.9),
            "seed": controls.NewSample("New records"),
        }

    def background(self) -> None:
        record, curves = self.panels("AB")
        record.set(xlim=(0, 200), xlabel="hour", title="the start of one record")
        record.set(ylim=(0, 360), ylabel="direction")
        record.set_yticks(range(0, 361, 90), list("NESWN"))
        plotting.density_axes("compass", curves, top=0.009)
        curves.set_title(f"twenty records of {HOURS:,} hours")
        plotting.density_curve(curves, TRUTH, "truth")
        plotting.legend(self.figure, truth="truth", replicate="estimates")

    def frame(self, stay: float, seed: int) -> str:
        record, curves = self.axes
        drawn = records(stay, seed, 20)
        record.plot(drawn[0, :200], ".", color=plotting.color("data"), ms=5)
        fits = [ck.kde(row, KAPPA, unit="compass").pdf(_X) for row in drawn]
        plotting.curve(curves, _X, np.array(fits), "replicate")
        tau = (1 + stay) / (1 - stay)
        return (
            f"The variance is {tau:.3g} times that of independent hours, so "
            f"{HOURS:,} hours are worth {HOURS / tau:,.0f}."
        )


class Blocks(Explorer):
    """Cut a record into longer blocks, and watch the coverage and width of an interval."""

    lesson = 14
    question = Question(
        "A record of 1,000 dependent hours is cut into blocks, and a 95% interval is made "
        "from the scatter between the blocks. With blocks of 100 hours it keeps its "
        "promise. What happens with blocks of 500?",
        [
            Choice(
                "It is better still, as longer blocks are more independent",
                "They are, but only two are left, and two numbers say very little about "
                "their own scatter. Move the block to 100 and then to 500.",
            ),
            Choice(
                "It fails, since two blocks make it too narrow",
                "It would with ±1.96 standard errors. Student's t allows for so few "
                "blocks, at a price. Move the block to 100 and then to 500.",
            ),
            Choice(
                "It keeps its promise, but is far wider",
                "With two blocks, the standard error is a wild guess, and the interval "
                "must allow for that. Move the block to 100 and then to 500.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "length": controls.steps("block (hours)", BLOCKS, 1),
            "stay": controls.dropdown("stays, ρ", [0.0, 0.5, 0.9, 0.95], 0.9),
            "seed": controls.NewSample("New records"),
        }

    def background(self, stay: float, seed: int) -> None:
        some, coverage = self.panels("AB", widths=(1.2, 1))
        some.axhline(1, **plotting.look("truth"))
        some.set(xlim=(0, 41), xlabel="record", title="forty 95% intervals, at south")
        some.set(ylim=(0, 2), ylabel="estimate ÷ its true mean")
        plotting.log_axis(coverage, "x", 0.8, 600, "hours in a block")
        coverage.set(ylim=(0, 102), yticks=[0, 25, 50, 75, 95], ylabel="coverage (%)")
        coverage.axhline(95, **plotting.look("guide"))
        held = [100 * block_intervals(stay, seed, each)[2].mean() for each in BLOCKS]
        coverage.plot(BLOCKS, held, **plotting.look("total"))
        plotting.legend(self.figure, estimate="holds the true mean", second="misses it")

    def frame(self, length: int, stay: float, seed: int) -> str:
        some, coverage = self.axes
        centre, half, holds = block_intervals(stay, seed, length)
        for look, chosen in [("estimate", holds), ("second", ~holds)]:
            rows = np.flatnonzero(chosen[:40])
            ends = centre[rows, np.newaxis] + np.outer(half[rows], [-1, 1, np.nan])
            some.plot(np.repeat(rows + 1, 3), ends.ravel(), **plotting.look(look))
        dot(coverage, length, 100 * holds.mean(), "estimate")
        return (
            f"{HOURS // length:,} blocks. Of {len(holds)} intervals, {holds.mean():.0%} "
            f"hold the true mean. On average they reach ±{half.mean():.0%} of it."
        )


def block_intervals(
    stay: float, seed: int, length: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each record's estimate, its interval's half-width, and whether that holds 1."""
    heights = _bump_heights(stay, seed)
    blocks = heights.reshape(len(heights), -1, length).mean(axis=2)
    centre, count = blocks.mean(axis=1), blocks.shape[1]
    half = stdtrit(count - 1, 0.975) * blocks.std(axis=1, ddof=1) / np.sqrt(count)
    return centre, half, np.abs(centre - 1) <= half


@lru_cache(maxsize=2)
def _bump_heights(stay: float, seed: int) -> np.ndarray:
    """The height at south of each hour's bump, as a multiple of its true mean."""

    def height(degrees: np.ndarray) -> np.ndarray:
        return textbook.von_mises(np.radians(degrees - SOUTH), KAPPA)

    mean = np.trapezoid(height(_X) * TRUTH.pdf(_X), _X)
    return height(records(stay, seed, 400)) / mean


VISITS = 60
MINUTES_APART = 4  # the standard deviation of the times within one visit
DAWN_AND_DUSK = ck.Mixture(
    [ck.VonMises(6, 6, unit="hours"), ck.VonMises(19, 4, unit="hours")], [0.45, 0.55]
)


class Bursts(Explorer):
    """Photograph each visit several times, and watch cross-validation be fooled."""

    lesson = 14
    question = Question(
        "A camera sees 60 visits by an animal, and cross-validation chooses κ = 20 for "
        "their times. Now it takes two photos at each visit, a few minutes apart, and all "
        "are used. Which κ will it choose if it hides one photo at a time?",
        [
            Choice(
                "About 20, since the visits are the same",
                "That is what it should choose, but it does not know about visits. Move "
                "the slider to 2, and watch the orange curve.",
            ),
            Choice(
                "About 26, as for twice the data",
                "That would suit 120 independent photos. These come in pairs. Move the "
                "slider to 2, and watch the orange curve.",
            ),
            Choice(
                "Over 1,000, since the photos come in pairs",
                "A photo that is left out is predicted by its twin. Move the slider to 2, "
                "and watch the orange curve.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "photos": controls.slider("photos per visit", 1, 1, 5),
            "seed": controls.NewSample(),
        }

    def background(self) -> None:
        (ax,) = self.panels()
        plotting.density_axes("hours", ax, top=0.26)
        plotting.density_curve(ax, DAWN_AND_DUSK, "truth")
        plotting.legend(
            self.figure,
            truth="true activity",
            second="leaving out one photo",
            estimate="leaving out one visit",
            data="photos",
        )

    def frame(self, photos: int, seed: int) -> str:
        visits = sample(DAWN_AND_DUSK, VISITS, seed).values
        offsets = noise(photos, seed, VISITS) * MINUTES_APART / 60
        times = Angles((visits[:, np.newaxis] + offsets).ravel() % 24, "hours")
        labels = np.repeat(np.arange(VISITS), photos)
        # resolution=0 switches off circkit's own guard against repeated rows.
        by_photo, by_visit = (
            ck.kde(times, "lcv", groups=groups, resolution=0, quiet=True)
            for groups in (None, labels)
        )
        (ax,) = self.axes
        plotting.rug(ax, times)
        plotting.density_curve(ax, by_photo, "second")
        plotting.density_curve(ax, by_visit)
        photo, visit = (
            f"κ = {fit.kappa:,.0f} ({controls.angular_width(fit.kappas[0], 24, ' h')})"
            for fit in (by_photo, by_visit)
        )
        return (
            f"{len(times)} photos. Leaving out one photo chooses {photo}; "
            f"one visit, {visit}."
        )
