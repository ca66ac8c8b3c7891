"""Explorers for "Your own data"."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

import circkit as ck

from .... import plotting
from ....angles import UNITS, Angles
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..sampling import noise

KAPPA = 30


class Codes(Explorer):
    """Leave a missing-value code among the directions, and watch a false peak grow."""

    lesson = 12
    question = Question(
        "A file of wind directions marks some rows with the code 990, which is read as "
        "270°, due west. What share of the rows must hold the code before west becomes "
        "the highest peak?",
        [
            Choice(
                "About 3%",
                "The coded rows all land on one spot, while the real ones are spread out. "
                "Move the share down to 0 and back.",
                right=True,
            ),
            Choice(
                "About 15%",
                "That would be needed if the coded rows were spread out as a real wind "
                "is. The picture has only 3%. Move the share up to 15.",
            ),
            Choice(
                "Over half",
                "They need not outvote all the readings, only those near one direction. "
                "The picture has only 3%. Move the share up to 15.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "share": controls.slider("coded rows (%)", 3.0, 0.0, 15.0, step=0.5),
            "code": controls.dropdown("code", [990, 0, -999, 9999, -99]),
        }

    def background(self) -> None:
        self.wind = ck.datasets.angles("wind", station="EWR")
        self.clean = ck.kde(self.wind, KAPPA)
        for ax in self.panels("AB", polar="A", widths=(1, 1.75)):
            plotting.density_axes("compass", ax, top=0.0105)
            plotting.density_curve(ax, self.clean)
        plotting.legend(
            self.figure,
            estimate="code declared missing",
            second="code read as a direction",
            guide="where the code lands",
        )

    def frame(self, share: float, code: int) -> str:
        # An estimate is an average of bumps, so the coded rows add one bump of their own.
        place, part = float(UNITS["compass"].wrap(code)), share / 100
        false_peak = ck.kde(Angles([place], "compass"), KAPPA)
        x = plotting.grid("compass")
        heights = (1 - part) * self.clean.pdf(x) + part * false_peak.pdf(x)
        for ax in self.axes:
            plotting.mark(ax, place)
            plotting.curve(ax, x, heights, "second", zorder=4)
        arrow = (1 - part) * self.wind.empirical.first_moments()[0]
        arrow += part * np.exp(1j * np.radians(place))
        return (
            f"The code {code} lands on {place:.0f}°. With {share:g}% of the rows coded, "
            f"the mean is {np.degrees(np.angle(arrow)) % 360:.0f}°; it should be "
            f"{self.wind.mean():.0f}°. κ = {KAPPA} ({controls.angular_width(KAPPA)})."
        )


CRACKS = 20 + 8 * noise(20)  # in degrees, all written from the same end


class Lines(Explorer):
    """Write some cracks down from their other end, and watch the mean arrow."""

    lesson = 12
    size = (9.0, 4.0)
    question = Question(
        "Twenty cracks in a rock all run nearly the same way, along 20° and 200°. Half "
        "were written down from one end, and half from the other. What will the mean "
        "arrow of those numbers look like?",
        [
            Choice(
                "Long, and towards 20° or 200°: either end will do",
                "A person would see that, but the mean takes 20° and 200° for opposites. "
                "Move the slider, and watch the blue arrow on the left.",
            ),
            Choice(
                "Long, and towards 110°, halfway between",
                "It may well point that way, across the cracks. But look at its length: "
                "opposite arrows cancel. Move the slider, and watch the blue arrow on the "
                "left.",
            ),
            Choice(
                "Very short, and towards nowhere in particular",
                "Opposite arrows cancel. Move the slider, and see that the mean on the "
                "left depends on how the notes were taken.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {"turned": controls.slider("from other end", 10, 0, len(CRACKS))}

    def background(self) -> None:
        titles = ("read as arrows", "read as lines")
        for ax, title in zip(self.panels("AB", polar="AB"), titles, strict=True):
            plotting.angle_axes("compass", ax).set(ylim=(0, 1.1), yticks=[], title=title)
        plotting.legend(self.figure, data="the cracks", estimate="their mean")

    def frame(self, turned: int) -> str:
        written = (CRACKS + 180 * (np.arange(len(CRACKS)) < turned)) % 360
        arrows, lines = (Angles(written, "compass", axial=each) for each in (False, True))
        for ax, angles, ends in [
            (self.axes[0], arrows, [0]),
            (self.axes[1], lines, [0, 180]),
        ]:
            _spokes(ax, np.add.outer(written, ends), 1, "data")
            _spokes(
                ax, angles.mean() + np.array(ends), angles.resultant_length(), "estimate"
            )
        return " ".join(
            f"As {name}: mean {each.mean():.0f}°, length {each.resultant_length():.2f}."
            for name, each in [("arrows", arrows), ("lines", lines)]
        )


def _spokes(ax: Axes, degrees: np.ndarray, length: float, look: str) -> None:
    theta = np.radians(degrees).ravel()
    radii = np.tile([0, length, np.nan], len(theta))
    ax.plot(np.repeat(theta, 3), radii, marker="o", ms=4, **plotting.look(look))
