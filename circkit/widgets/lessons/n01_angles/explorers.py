"""Explorers for "Why angles are different"."""

from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....angles import Angles
from ... import controls
from ...density import CircleExplorer
from ...explorer import Explorer
from ...question import Choice, Question

OFFSETS = np.array([-1.0, -0.6, -0.3, -0.1, 0.05, 0.35, 0.6, 1.0])


class Seam(Explorer):
    """Turn a cluster of directions through north, and watch two kinds of mean."""

    lesson = 1
    question = Question(
        "Eight directions lie around 300°. You turn them all slowly clockwise, through "
        "north. What does the ordinary average of their eight numbers do on the way?",
        [
            Choice(
                "It follows them smoothly, a little behind",
                "It does follow them until the first one reaches north. Move the centre "
                "past 330°, a step at a time.",
            ),
            Choice(
                "It is right until their middle crosses north, and then flips",
                "It does not wait for the middle: each direction crosses by itself. Move "
                "the centre past 330°, a step at a time.",
            ),
            Choice(
                "It jumps eight times",
                "Each direction takes 360 off the sum as it crosses. Move the centre from "
                "320° to 400°.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "centre": controls.slider("centre (°)", 300, 180, 450, step=2),
            "spread": controls.slider("spread (±°)", 30, 5, 170, step=5),
        }

    def background(self) -> None:
        for ax in self.panels("AB", polar="A", widths=(1, 1.75)):
            plotting.angle_axes("compass", ax)
            ax.set(ylim=(0, 1.1), yticks=[])
        dial, line = self.axes
        plotting.mark(dial, 0)
        line.spines["left"].set_visible(False)
        line.set_xticks(range(0, 361, 90), [f"{angle}°" for angle in range(0, 361, 90)])
        line.set_xlabel("the same directions, as numbers on a line")
        plotting.legend(
            self.figure,
            estimate="circular mean",
            second="ordinary average",
            guide="the seam",
        )

    def frame(self, centre: int, spread: int) -> str:
        wind = Angles((centre + spread * OFFSETS) % 360, "compass")
        mean, length, average = wind.mean(), wind.resultant_length(), wind.values.mean()

        dial, line = self.axes
        rows = np.linspace(0.1, 1, len(wind))  # on the line, each dot has a row of its own
        line.hlines(rows, wind.values, average, **plotting.look("data", alpha=0.5))
        for ax, heights in [(dial, np.ones(len(wind))), (line, rows)]:
            x = plotting.place(ax, wind.values)
            ax.plot(x, heights, "o", color=plotting.color("data"), zorder=5, clip_on=False)
            plotting.mark(ax, average, "second", linewidth=5, solid_capstyle="butt")
        plotting.curve(dial, [mean, mean], [0, length], marker="o", markevery=[1])
        plotting.mark(line, mean, "estimate")
        return (
            f"The ordinary average is {average:.0f}°. The circular mean is "
            f"{round(mean) % 360}°, and its arrow has length {length:.2f}."
        )


class Sectors(Explorer):
    """Change the number of a rose's sectors, and where they begin."""

    lesson = 1
    question = Question(
        "An airport has 8,342 wind directions, each recorded to the nearest 10°. Which "
        "rose will be more faithful to the wind: one with 18 sectors, or one with 24?",
        [
            Choice(
                "18 sectors",
                "Each then covers the same number of possible readings. Set 18, and then "
                "24.",
                right=True,
            ),
            Choice(
                "24 sectors, since there are data enough for the detail",
                "There are plenty of data, but they take only 36 values. Set 24, and "
                "count the grey ticks under each bar.",
            ),
            Choice(
                "They will tell the same story",
                "They would, if the directions had been recorded exactly. Compare 18 with "
                "24.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "sectors": controls.slider("sectors", 12, 4, 48),
            "shift": controls.slider("shift (sectors)", 0.0, 0.0, 0.9, step=0.1),
            "name": controls.dropdown("data", {"JFK wind": "wind", "turtles": "turtles"}),
        }

    def background(self, name: str) -> None:
        self.data = ck.datasets.angles(name)
        top = {"wind": 0.009, "turtles": 0.021}[name]
        for ax in self.panels("AB", polar="A", widths=(1, 1.75)):
            plotting.rug(plotting.density_axes("compass", ax, top=top), self.data)
        plotting.legend(self.figure, bars="share of the data", data="recorded directions")

    def frame(self, sectors: int, shift: float) -> str:
        width = 360 / sectors
        origin = (shift - 0.5) * width
        for ax in self.axes:
            plotting.rose(ax, self.data, sectors, origin, color="#ABABAB")
        edges, heights = plotting.sector_heights(self.data, sectors, origin)
        tallest = (edges[heights.argmax()] + width / 2) % 360
        return (
            f"{len(self.data):,} directions in sectors {width:.3g}° wide. "
            f"The tallest is centred on {tallest:.0f}°."
        )


class Peaks(CircleExplorer):
    """Change κ, and count the peaks of the wind's kernel estimate."""

    lesson = 1
    question = Question(
        "The wind at JFK was read 8,342 times, to the nearest 10°. With κ = 30 its kernel "
        "estimate has 5 peaks. How many will it have with κ = 1000?",
        [
            Choice(
                "Fewer, since a large κ smooths more",
                "It is the other way round: κ is a concentration, so a large one is a "
                "narrow bump. Move it to both ends.",
            ),
            Choice(
                "The same 5, but sharper",
                "With so many readings it is natural to hope that the picture settles. "
                "Raise κ, and watch the grey ticks.",
            ),
            Choice(
                "A few dozen",
                "There is one for each value that can be recorded. Raise κ, and watch "
                "them appear.",
                right=True,
            ),
            Choice(
                "Thousands, nearly one for each reading",
                "Equal readings put their bumps in the same place. Raise κ, and count.",
            ),
        ],
    )
