"""Explorers for "Your own data"."""

from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....angles import UNITS, Angles
from ... import controls
from ...explorer import Explorer
from ..sampling import noise, sample

KAPPA = 30


class Codes(Explorer):
    """Leave a missing-value code among the directions, and watch a false peak grow."""

    lesson = 12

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


VISITS = 60
MINUTES_APART = 4  # the standard deviation of the times within one visit
DAWN_AND_DUSK = ck.Mixture(
    [ck.VonMises(6, 6, unit="hours"), ck.VonMises(19, 4, unit="hours")], [0.45, 0.55]
)


class Bursts(Explorer):
    """Photograph each visit several times, and watch cross-validation be fooled."""

    lesson = 12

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
            f"κ = {fit.kappa:,.0f} ({controls.angular_width(fit.kappa, 24, ' h')})"
            for fit in (by_photo, by_visit)
        )
        return (
            f"{len(times)} photos. Leaving out one photo chooses {photo}; "
            f"one visit, {visit}."
        )
