"""Explorers for "A field study"."""

from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....distributions import Density
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..panels import dot
from ..sampling import sample
from . import survey

GAPS = (0.01, 0.03, 0.1, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 30, 60, 120, 360, 720, 1440, 2880)
HABITS = {
    "never rests": ck.Uniform(unit="hours"),
    "the fox": survey.FOX,
    "the deer": survey.DEER,
}


class EventGap(Explorer):
    """Change the pause that starts a new event, and count the deer's events."""

    lesson = 15
    question = Question(
        "A camera takes bursts of photos while a deer is in view. By custom, a pause of "
        "30 minutes starts a new event. What happens to the number of events if you use "
        "10 minutes, or 60?",
        [
            Choice(
                "It hardly changes",
                "Nearly all pauses are either a few minutes at most, or many hours. Move "
                "the gap to each end, to see what does change the count.",
                right=True,
            ),
            Choice(
                "It triples with 10, and halves with 60",
                "That would be so if the year were cut into slots, with a deer in every "
                "one. Move the gap, and look on the left for pauses of that length.",
            ),
            Choice(
                "It changes by about a quarter either way",
                "That may happen where animals linger for an hour, and the picture on the "
                "left would show it. Move the gap, and see how few pauses it passes.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {"gap": controls.steps("gap (minutes)", GAPS, 30)}

    def background(self) -> None:
        times, cameras = survey.photos()["roe deer"]
        each = [np.diff(np.sort(times[cameras == one])) for one in np.unique(cameras)]
        self.pauses = np.concatenate(each) / np.timedelta64(1, "m")

        pauses, events = self.panels("AB")
        edges = np.geomspace(0.005, 1e5, 44)
        counts = np.histogram(self.pauses, edges)[0]
        pauses.fill(edges.repeat(2), np.r_[0, counts.repeat(2), 0], **plotting.look("bars"))
        plotting.log_axis(pauses, "x", edges[0], edges[-1], "pause before a photo")
        plotting.log_axis(pauses, "y", 1, 1e4, "photos")
        plotting.log_axis(events, "x", 0.007, 4000, "gap")
        plotting.log_axis(events, "y", 300, 12_000, "events")
        for ax in self.axes:
            ax.set_xticks([1 / 60, 1, 60, 1440], ["1 s", "1 min", "1 hour", "1 day"])
        events.plot(GAPS, [*map(self.events, GAPS)], **plotting.look("estimate"))
        events.axhline(survey.ANIMALS["roe deer"][1], **plotting.look("truth"))
        plotting.legend(
            self.figure, estimate="events", truth="true visits", guide="the gap"
        )

    def events(self, gap: float) -> int:
        """Each camera's first photo starts an event, and so does each long pause."""
        return survey.CAMERAS + int(np.sum(self.pauses >= gap))

    def frame(self, gap: float) -> str:
        for ax in self.axes:
            ax.axvline(gap, **plotting.look("guide"))
        dot(self.axes[1], gap, self.events(gap), "estimate")
        return f"{self.events(0):,} photos of deer make {self.events(gap):,} events."


class SunTime(Explorer):
    """Move the wood north, and compare the deer's day by the clock and by the sun."""

    lesson = 15
    visits, kappa = 1500, 50
    question = Question(
        "In the north of Scotland, a deer is most active at sunrise and at sunset, all "
        "year round. You smooth a year of its visits by the clock. What do you see?",
        [
            Choice(
                "Two sharp peaks, near 06:00 and 18:00",
                "Those are the average times of sunrise and sunset, but few days are "
                "average. Move the latitude to 0, where all of them are.",
            ),
            Choice(
                "Two low plateaus, each several hours wide",
                "Sunrise sweeps to and fro by several hours, and the deer go with it. Move "
                "the latitude to 0, and watch the plateaus gather into peaks.",
                right=True,
            ),
            Choice(
                "A flat line, since the seasons average out",
                "The seasons smear the peaks over hours, but the sun never sets at noon. "
                "Look at the dots on the left, and move the latitude.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {"latitude": controls.slider("latitude (°N)", survey.LATITUDE, 0, 63, 3)}

    def background(self) -> None:
        self.sun = sample(survey.DEER, self.visits)
        year, day = self.panels("AB")
        plotting.angle_axes("hours", year, name="clock time")
        year.set(ylim=(365, 0), yticks=[0, 90, 181, 273], title="a dot for each visit")
        year.set_yticklabels(["Jan", "Apr", "Jul", "Oct"])
        plotting.density_axes("hours", day, top=0.19)
        day.set_title("the whole year together")
        plotting.density_curve(day, ck.kde(self.sun, self.kappa))
        plotting.legend(
            self.figure,
            truth="sunrise and sunset",
            second="by the clock",
            estimate="by the sun",
        )

    def frame(self, latitude: int) -> str:
        year, day = self.axes
        days = np.arange(self.visits) % len(survey.YEAR)
        hours = survey.clock_hours(self.sun.values, survey.YEAR[days], latitude)
        year.plot(hours, days, ".", color=plotting.color("second"), ms=3.5)
        rise, set_ = ck.times.sunrise_sunset(survey.YEAR, latitude, survey.LONGITUDE, tz=0)
        for each in (rise, set_):
            year.plot(each, np.arange(len(each)), **plotting.look("truth"))
        plotting.density_curve(day, ck.kde(hours, self.kappa, unit="hours"), "second")
        return f"At {latitude}° north, sunrise moves by {np.ptp(rise):.1f} hours in a year."


class ActivityBox(Explorer):
    """Add events, and watch the share of its box that an estimate of activity fills."""

    lesson = 15
    kappa = 20
    question = Question(
        "An animal never rests, so its true activity level is 1. You estimate the level "
        "from 100 events, as the mean height of their density over its greatest height. "
        "What will you get?",
        [
            Choice(
                "About 1: sometimes above, sometimes below",
                "A mean cannot be above the greatest, so the errors cannot cancel. Press "
                "“New sample” a few times.",
            ),
            Choice(
                "Well below 1, since noise makes peaks",
                "Noise always makes a peak somewhere, and every other hour then looks "
                "like rest. Press “New sample”, and then raise n.",
                right=True,
            ),
            Choice(
                "Exactly 1, since a flat truth has no bias",
                "The curve has no bias at any one hour. But we pick the hour at which the "
                "noise is highest. Press “New sample”, and then raise n.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "n": controls.n_slider(100, 20, 5000),
            "animal": controls.dropdown("animal", HABITS),
            "seed": controls.NewSample(),
        }

    def background(self) -> None:
        (ax,) = self.panels()
        plotting.density_axes("hours", ax, top=0.21, name="sun time")
        plotting.legend(
            self.figure, truth="truth", estimate="estimate", band="active", bars="at rest"
        )

    def frame(self, n: int, animal: Density, seed: int) -> str:
        (ax,), x = self.axes, plotting.grid("hours")
        heights = ck.kde(sample(animal, n, seed), self.kappa).pdf(x)
        plotting.band(ax, x, heights, heights.max(), "bars", alpha=1)
        plotting.band(ax, x, 0, heights)
        plotting.curve(ax, x, heights)
        plotting.curve(ax, x, animal.pdf(x), "truth")
        level, true = (1 / (24 * each.max()) for each in (heights, animal.pdf(x)))
        return (
            f"With κ = {self.kappa} the estimate fills {level:.2f} of its box. "
            f"The true activity level is {true:.2f}."
        )
