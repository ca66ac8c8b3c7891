"""Explorers for "How sure are we?"."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import ndtri

import circkit as ck

from .... import plotting
from ....angles import Angles
from ....distributions import Density
from ....fourier import Window, frequencies, grid_axes, resampled
from ....methods.kernel.intervals import Corrected, squared
from ....plotting.sizer import VERDICTS, verdicts
from ....rows import rows_of
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..sampling import model_dropdown, samples

SAMPLES, PLACES, HIGHEST_KAPPA = 200, 360, 300
ORDER = 179  # enough for the squared kernel at twice the highest κ
LOOKS = {"plain": "second", "corrected": "estimate"}
(X,) = grid_axes([PLACES])


class Coverage(Explorer):
    """Change κ, and watch how often a 95% interval holds the true density."""

    lesson = 11
    question = Question(
        "With κ = 10 and 300 angles, the plain 95% interval, the estimate ± 1.96 standard "
        "errors, holds the true density only 75% of the time, on average over the circle. "
        "You keep κ and collect 2,000 angles. What happens to that coverage?",
        [
            Choice(
                "It rises towards 95%",
                "The estimate does settle down, but around the wrong value. Raise n to "
                "2000, and watch the orange curve on the right.",
            ),
            Choice(
                "It stays near 75%",
                "It would, if the whole error shrank with the interval. One part does "
                "not. Raise n to 2000, and watch the orange curve on the right.",
            ),
            Choice(
                "It falls below 50%",
                "The interval shrinks and the bias does not. Raise n to 2000, and watch "
                "the band on the left let go of the peaks.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(10, 2, HIGHEST_KAPPA),
            "n": controls.n_slider(300, 50, 2000),
            "truth": model_dropdown("two opposite peaks", "one wide peak", "heavy tails"),
            "method": controls.dropdown("interval", LOOKS.keys()),
            "seed": controls.NewSample("New samples"),
        }

    def background(self, truth: Density) -> None:
        one, many = self.panels("AB")
        plotting.density_axes("radians", one, top=1.6 * truth.pdf(X).max())
        plotting.density_curve(one, truth, "truth")
        one.set_title("one sample's 95% interval")
        plotting.angle_axes("radians", many)
        many.axhline(95, **plotting.look("guide"))
        many.set(ylim=(0, 102), yticks=[0, 25, 50, 75, 95], ylabel="coverage (%)")
        many.set_title(f"the share of {SAMPLES} that hold the truth")
        plotting.legend(
            self.figure, truth="true density", second="plain", estimate="corrected"
        )

    def frame(self, kappa: float, n: int, truth: Density, method: str, seed: int) -> str:
        one, many = self.axes
        true, closed = truth.pdf(X), np.arange(PLACES + 1) % PLACES
        x, average = plotting.grid("radians", PLACES + 1), {}
        for name, (low, high) in intervals(truth, n, seed, kappa).items():
            covered = 100 * ((low <= true) & (true <= high)).mean(axis=0)
            average[name] = covered @ true / true.sum()
            plotting.curve(many, x, covered[closed], LOOKS[name], linewidth=1.8)
            if name == method:
                plotting.band(one, x, low[0, closed], high[0, closed], LOOKS[name])
                width = (high - low).mean(axis=0) @ true / true.sum()
        return (
            f"Average coverage: plain {average['plain']:.0f}%, corrected "
            f"{average['corrected']:.0f}%. The {method} interval is {width:.2f} wide."
        )


def intervals(
    truth: Density, n: int, seed: int, kappa: float
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """What ``fit.interval(X, method=...)`` gives, for all the samples at once."""
    first = ck.kde(samples(truth, n, seed, SAMPLES)[0], kappa, groups=False)
    rows = rows_of(first.data)
    corrected, moments = Corrected(first, (0,), rows), _moments(truth, n, seed)

    def smoothed(windows: list[Window]) -> np.ndarray:
        gammas = windows[0].coefficients(frequencies(ORDER))
        return resampled.on_grid(moments * gammas, [PLACES])

    plain, centre = smoothed(corrected.own_windows), smoothed(corrected.windows)
    half = ndtri(0.975) * np.sqrt(first.kernel.roughness(kappa) * np.maximum(plain, 0) / n)
    variance = np.maximum(smoothed(squared(corrected.windows)) - centre**2, 0) / (n - 1)
    low, high = corrected.ends(centre, variance, rows.critical(0.95))
    return {
        "plain": (plain - half, plain + half),
        "corrected": (np.minimum(low, plain), np.maximum(high, plain)),
    }


@lru_cache(maxsize=2)
def _moments(truth: Density, n: int, seed: int) -> np.ndarray:
    drawn = samples(truth, n, seed, SAMPLES)
    return np.array([each.empirical.moments([ORDER]).coefficients for each in drawn])


LOWEST, HIGHEST = 1, 60  # a larger κ would show that the wind is rounded to 10°
EXAMPLES = ("JFK, hour by hour", "JFK, week by week", "turtles", "pure noise")


@lru_cache
def example(name: str) -> Angles:
    """The angles of one of the `EXAMPLES`."""
    if name == "turtles":
        return ck.datasets.angles("turtles")
    if name == "pure noise":
        return Angles(ck.Uniform(unit="compass").sample(300, rng=0), "compass")
    wind = ck.datasets.load("wind").query("station == 'JFK'").dropna(subset="direction")
    week = (wind.time.dt.day_of_year // 7).to_numpy()
    return Angles(wind.direction, "compass", groups=week if "week" in name else False)


class SizerRows(Explorer):
    """Move κ up a SiZer map, and see where a rise or a fall is significant."""

    lesson = 11
    size = (9.0, 4.4)
    question = Question(
        "A year of hourly winds at JFK, 8,342 readings, has five peaks at κ = 30. We take "
        "each week as one independent piece of evidence. How many of the peaks have a "
        "significant rise and a significant fall?",
        [
            Choice(
                "Two",
                "Only the two great winds pass. Along the black line, find where blue is "
                "followed by orange. Then try the data hour by hour.",
                right=True,
            ),
            Choice(
                "Three",
                "Three would pass if every hour were independent. Along the black line, "
                "count the places where blue is followed by orange.",
            ),
            Choice(
                "Four",
                "A peak needs a clear rise as well as a clear fall. Along the black line, "
                "count the places where blue is followed by orange.",
            ),
            Choice(
                "Five",
                "There are many readings, but only a year of weeks, and three of the "
                "peaks are slight. Along the black line, count the places where blue is "
                "followed by orange.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(30, LOWEST, HIGHEST),
            "data": controls.dropdown("data", EXAMPLES, "JFK, week by week"),
            "simultaneous": controls.toggle("simultaneous"),
        }

    def background(self, data: str, simultaneous: bool) -> None:
        angles = example(data)
        kappas = np.geomspace(LOWEST, HIGHEST, 40)
        whole = ck.sizer(angles, kappas=kappas, simultaneous=simultaneous)
        height, slope, chart = self.panels("AC;BC")
        whole.plot(chart, key=False, title="")
        plotting.sizer_key(self.figure)

        sharpest = ck.kde(angles, HIGHEST).pdf(whole.x).max()
        plotting.density_axes(angles.unit, height, top=1.1 * sharpest)
        height.set(xlabel="", ylabel="density\nper degree")
        plotting.angle_axes(angles.unit, slope)
        reach = 1.05 * np.abs([whole.low, whole.high]).max()
        slope.set(ylim=(-reach, reach), yticks=[0], ylabel="slope, with its\n95% interval")
        slope.axhline(0, **plotting.look("guide"))

    def frame(self, kappa: float, data: str, simultaneous: bool) -> str:
        angles = example(data)
        row = ck.sizer(angles, kappas=[kappa], simultaneous=simultaneous)
        height, slope, chart = self.axes
        fit, closed = ck.kde(angles, kappa), np.arange(len(row.x) + 1) % len(row.x)
        x = plotting.grid(angles.unit, len(closed))
        heights, codes = fit.pdf(x), verdicts(row)[0]
        starts = np.flatnonzero(np.diff(codes, prepend=-1))
        colors = list(VERDICTS.values())
        for start, end in zip(starts, [*starts[1:], len(codes)], strict=True):
            run, shade = slice(start, end + 1), colors[codes[start]]
            plotting.band(height, x[run], 0, heights[run], color=shade, alpha=1)
        plotting.curve(height, x, heights, "total", linewidth=1.5)
        plotting.band(slope, x, row.low[0, closed], row.high[0, closed], "data")
        plotting.curve(slope, x, row.slope[0, closed], "total", linewidth=1.5)
        plotting.curve(chart, x[[0, -1]], [kappa, kappa], "total", linewidth=1.5)

        peaks = np.count_nonzero((row.slope[0] > 0) & (np.roll(row.slope[0], -1) <= 0))
        return (
            f"The estimate has {peaks} peak{'s' * int(peaks != 1)}. "
            f"With a significant rise and then a significant fall: {row.peak_counts[0]}."
        )


KAPPA, SHUFFLES = 8, 499
ANIMAL = ck.VonMises(10, 2, unit="hours")
EDGES = np.geomspace(0.03, 1000, 60)


class TwoSamples(Explorer):
    """Shift one animal's day against another's, and watch the p-value and the overlap."""

    lesson = 11
    question = Question(
        "One animal keeps the same hours as another, but one hour later. You go from 50 "
        "photographs of each to 1,000. Which falls a long way: the p-value for a "
        "difference, or the overlap of the two estimates?",
        [
            Choice(
                "Only the overlap",
                "More data do not move the two densities apart. They only make a small "
                "difference easier to tell from noise. Raise n to 1000.",
            ),
            Choice(
                "Only the p-value",
                "The evidence grows with n, and the size of the difference does not. "
                "Raise n to 1000.",
                right=True,
            ),
            Choice(
                "Both of them",
                "The difference becomes clearer, but no larger. Raise n to 1000, and "
                "compare the grey area with the black line.",
            ),
            Choice(
                "Neither of them",
                "That is so for the overlap. But the p-value compares the difference with "
                "the noise, which shrinks. Raise n to 1000.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "shift": controls.slider("shift (hours)", 1.0, 0.0, 6.0, step=0.1),
            "n": controls.n_slider(50, 15, 1000),
            "method": controls.dropdown("test", ["distance", "energy"]),
            "seed": controls.NewSample(),
        }

    def background(self) -> None:
        curves, shuffles = self.panels("AB", widths=(1.15, 1))
        plotting.density_axes("hours", curves, top=0.19)
        plotting.log_axis(
            shuffles, "x", EDGES[0], EDGES[-1], "statistic ÷ its mean after shuffling"
        )
        shuffles.set(ylim=(0, 0.2 * SHUFFLES), ylabel="shuffles")
        plotting.legend(
            self.figure,
            estimate="first animal",
            second="second animal",
            bars="overlap; shuffles",
            total="observed",
        )

    def frame(self, shift: float, n: int, method: str, seed: int) -> str:
        first, unshifted = samples(ANIMAL, n, seed, 2)
        second = ck.Angles((unshifted.values + shift) % 24, "hours")
        options: dict[str, Any] = {"kappa": KAPPA} if method == "distance" else {}
        test = ck.two_sample_test(
            first, second, method, resamples=SHUFFLES, rng=seed, progress=False, **options
        )

        curves, shuffles = self.axes
        x = plotting.grid("hours")
        f, g = (ck.kde(each, KAPPA).pdf(x) for each in (first, second))
        grey: dict[str, Any] = {"color": plotting.color("bars"), "alpha": 1}
        plotting.band(curves, x, 0, np.minimum(f, g), **grey)
        plotting.curve(curves, x, f, "estimate")
        plotting.curve(curves, x, g, "second")

        scaled = np.clip(
            np.r_[test.statistic, test.null] / test.null.mean(), *EDGES[[1, -2]]
        )
        counts = np.histogram(scaled[1:], EDGES)[0]
        shuffles.fill(np.repeat(EDGES, 2), np.r_[0, np.repeat(counts, 2), 0], **grey)
        shuffles.plot([scaled[0]] * 2, shuffles.get_ylim(), **plotting.look("total"))

        true = ck.overlap(ANIMAL, ck.VonMises(10 + shift, 2, unit="hours"))
        return (
            f"p = {test.pvalue:.3f}. The estimates overlap by "
            f"{np.trapezoid(np.minimum(f, g), x):.2f}, and the truths by {true:.2f}."
        )
