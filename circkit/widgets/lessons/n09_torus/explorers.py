"""Explorers for "The torus"."""

from functools import lru_cache
from typing import Any

import numpy as np

import circkit as ck

from .... import plotting
from ....angles import Angles
from ....distributions.regions import thresholds
from ... import controls
from ...density import TorusExplorer
from ...explorer import Explorer
from ...question import Choice, Question
from ..panels import dot, rounded
from ..sampling import noise, sample

RESIDUES = {
    "alanine": "ALA",
    "glycine": "GLY",
    "proline": "PRO",
    "valine": "VAL",
    "asparagine": "ASN",
}
POINTS, PERCENTS = 144, np.arange(1, 100)


class Contours(TorusExplorer):
    """Change κ, and compare the contours of two angles with the curve of each alone."""

    lesson = 9
    question = Question(
        "From 331 pairs of angles we draw the contours of the pair, and also a curve for "
        "each angle alone, all with the same κ. As κ grows, which breaks up into noise "
        "first?",
        [
            Choice(
                "The contours, since they have more to show",
                "The same points are spread over a square, so far fewer lie under each "
                "bump. Raise κ to 100.",
                right=True,
            ),
            Choice(
                "The curves, since each uses only half of the numbers",
                "Each curve still uses all 331 rows, and crowds them onto one line. Raise "
                "κ to 100, and compare the two sides.",
            ),
            Choice(
                "Both together: the data and κ are the same",
                "What counts is how many points lie under one bump, and that is not the "
                "same. Raise κ to 100, and compare the two sides.",
            ),
        ],
    )

    def __init__(self, kappa: float = 10, **settings: Any) -> None:
        enzyme = ck.datasets.angles("ramachandran", chain="5MDH_A")
        super().__init__(enzyme, kappa, **settings)


class AminoAcids(Explorer):
    """Choose an amino acid, and see how little of the torus holds most of its angles."""

    lesson = 9
    size = (9.0, 4.4)
    question = Question(
        "Each alanine in a protein has two angles, so it is a point on the torus. The "
        "smallest region that holds 90% of them covers 9% of the torus. How much does the "
        "region that holds 99% cover?",
        [
            Choice(
                "About 10%: a tenth more",
                "That would be so if the density were level. But the best ground is taken "
                "first. Move the probability to 99.",
            ),
            Choice(
                "About a third: four times the room",
                "The last few per cent are spread very thin. Move the probability to 99, "
                "and watch the curve on the right turn upwards.",
                right=True,
            ),
            Choice(
                "Nearly all of it, since strays can be anywhere",
                "The estimate is positive everywhere, but most of the torus holds less "
                "than 1% in all. Move the probability to 99.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "percent": controls.slider("probability (%)", 90, 5, 99),
            "kappa": controls.kappa_slider(50, 3, 300),
            "residue": controls.dropdown("residue", RESIDUES),
        }

    def background(self, residue: str) -> None:
        square, growth = self.panels("AB", widths=(1.1, 1))
        data = _angles(residue)
        plotting.scatter(plotting.torus_axes(data.units, square, names=("φ", "ψ")), data)
        growth.set(xlim=(0, 100), xlabel="probability inside the contour (%)")
        growth.set(ylim=(0, 75), ylabel="share of the torus inside it (%)")
        plotting.legend(self.figure, estimate="the smallest region with this probability")

    def frame(self, percent: int, kappa: float, residue: str) -> str:
        square, growth = self.axes
        fit, modes, areas = _summary(residue, kappa)
        plotting.contours(square, fit, levels=[percent / 100], points=POINTS)
        square.plot(*modes.T, "+", color=plotting.color("second"), ms=11, mew=2.2, zorder=5)

        covered = np.interp(percent, PERCENTS, areas)
        growth.plot(PERCENTS, areas, **plotting.look("estimate"))
        growth.plot([percent, percent, 0], [0, covered, covered], **plotting.look("guide"))
        return (
            f"{len(fit.data):,} residues. The contour holds {percent}% of them on "
            f"{covered:.1f}% of the torus. Crosses mark the main modes."
        )


@lru_cache
def _angles(residue: str) -> Angles:
    return ck.datasets.angles("ramachandran", residue=residue)


@lru_cache(maxsize=1)
def _summary(residue: str, kappa: float) -> tuple[Any, np.ndarray, np.ndarray]:
    """The estimate, its modes, and the area of its region at each of the `PERCENTS`."""
    fit = ck.kde(_angles(residue), kappa)
    heights = np.sort(fit.series(1e-6).on_grid([POINTS] * 2), axis=None)
    # One grid serves every level, where fit.region would make a fine one for each.
    levels = PERCENTS / 100
    edges = thresholds(heights, levels)
    if unseen := fit.held_out_heights:
        edges = np.exp(unseen.log_thresholds(levels, edges))
    areas = 100 * (1 - np.searchsorted(heights, edges) / len(heights))
    return fit, fit.modes(min_height=0.05), areas


DIMENSIONS = range(1, 9)
SIZES = np.geomspace(1, 1e9, 181)
KAPPAS = np.geomspace(0.05, 5000, 400)


class Curse(Explorer):
    """Add angles, and count the observations needed for the same accuracy."""

    lesson = 9
    question = Question(
        "For one angle, 110 observations bring a kernel estimate's relative error down to "
        "2%. Now estimate the joint density of two angles, then of three, and so on. "
        "What does each further angle do to the number that you need?",
        [
            Choice(
                "It adds about 110",
                "That would do for separate curves. Their joint density has far more "
                "places to fill. Raise d one step at a time.",
            ),
            Choice(
                "It multiplies it by about 2",
                "It does multiply at each step, but by much more than two. Raise d one "
                "step at a time.",
            ),
            Choice(
                "It multiplies it by about 6",
                "A bump covers only a part of each new axis, so it holds that much less of "
                "the data. Raise d one step at a time.",
                right=True,
            ),
            Choice(
                "It multiplies it by about 110",
                "That would keep the points as close together as on the circle. A smooth "
                "truth lets wider bumps do part of the work. Raise d to 6.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "d": controls.slider("angles d", 1, DIMENSIONS[0], DIMENSIONS[-1]),
            "percent": controls.steps("error (%)", [1, 2, 5, 10, 20], 2),
        }

    def background(self) -> None:
        errors, needs = self.panels("AB", widths=(1.3, 1))
        plotting.log_axis(errors, "x", 3, 1e9, "sample size n")
        plotting.log_axis(errors, "y", 0.1, 100, "relative error at the best κ (%)")
        plotting.log_axis(needs, "y", 3, 1e9, "sample size needed")
        needs.set(xlim=(0.5, 8.5), xticks=DIMENSIONS, xlabel="number of angles d")
        plotting.legend(
            self.figure, estimate="this d", replicate="fewer angles", guide="the target"
        )

    def frame(self, d: int, percent: int) -> str:
        errors, needs = self.axes
        needed = {each: size_needed(each, percent) for each in range(1, d + 1)}
        for fewer in range(1, d):
            errors.plot(SIZES, relative_error(fewer), **plotting.look("replicate", alpha=1))
        errors.plot(SIZES, relative_error(d), **plotting.look("estimate"))
        errors.axhline(percent, **plotting.look("guide"))
        dot(errors, needed[d], percent, "estimate")
        needs.plot([*needed], [*needed.values()], "o", color=plotting.color("replicate"))
        dot(needs, d, needed[d], "estimate")
        size, ratio = rounded(needed[d], 2), rounded(needed[d] / needed[1], 2)
        more = f": {ratio} times as many as on the circle" if d > 1 else ""
        return f"With d = {d}, an error of {percent}% takes {size} observations{more}."


@lru_cache
def relative_error(d: int) -> np.ndarray:
    """The least MISE at each of the `SIZES`, as a percentage of ∫ f².

    The truth has d independent von Mises angles, each of concentration 2.
    """
    truth = ck.Product(*[ck.VonMises(0, 2)] * d) if d > 1 else ck.VonMises(0, 2)
    risk = ck.mise(truth, 1, KAPPAS)
    least = np.min(risk.bias2 + risk.variance / SIZES[:, np.newaxis], axis=1)
    return 100 * least / ck.VonMises(0, 2).roughness() ** d


def size_needed(d: int, percent: float) -> float:
    """The sample size at which `relative_error` falls to `percent`."""
    return float(
        np.exp(np.interp(-np.log(percent), -np.log(relative_error(d)), np.log(SIZES)))
    )


PSI = np.linspace(-180, 180, 181)
COARSE_POINTS = 72  # Q0 is slower to draw than a kernel estimate


class TorusLikelihood(Explorer):
    """Give P0 and Q0 the same kernel, and see which keeps the helix's peak."""

    lesson = 9
    size = (9.0, 3.9)
    question = Question(
        "With a wide kernel, the local quadratic Q0 follows a protein's sharp peak better "
        "than the kernel estimate P0. Now narrow the kernel for both. What happens round "
        "the stray points, far from any peak?",
        [
            Choice(
                "P0 breaks into islands, and Q0 stays smooth",
                "A better fit to a peak is also a better fit to noise. Raise κ to 30, and "
                "look at the outskirts of the middle panel.",
            ),
            Choice(
                "P0 breaks into islands, and Q0 ignores lone points",
                "Q0 does thin the tails, but at a lone point it sees a very sharp peak. "
                "Raise κ to 30, and look at the outskirts of the middle panel.",
            ),
            Choice(
                "Both break into islands",
                "To Q0, a lone point under a narrow kernel looks like a very sharp peak. "
                "Raise κ to 30, and look at the outskirts.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(7, 2, 30),
            "phi": controls.slider("slice at φ (°)", -65, -175, 175, step=5),
        }

    def background(self) -> None:
        self.data = ck.datasets.angles("ramachandran", chain="5MDH_A")
        *squares, cut = self.panels("ABC", widths=(1, 1, 0.6))
        for ax in squares:
            plotting.torus_axes(self.data.units, ax, names=("φ", "ψ"))
            plotting.scatter(ax, self.data, markersize=2.4)
            ax.set_xticks([-90, 0, 90], ["−90°", "0°", "90°"])
        squares[1].set(ylabel="", yticklabels=[])
        cut.set(
            xlim=(0, 9.5), xticks=[0, 4, 8], xlabel="density per (100°)²", ylim=(-180, 180)
        )
        cut.set_yticks(squares[0].get_yticks(), [])
        cut.set_box_aspect(1 / 0.6)
        plotting.legend(
            self.figure,
            estimate="P0, the kernel estimate",
            second="Q0, the local quadratic",
            guide="the slice shown on the right",
        )

    def frame(self, kappa: float, phi: int) -> str:
        *squares, cut = self.axes
        fits = ck.kde(self.data, kappa), ck.local_likelihood(self.data, kappa, method="q0")
        line, peaks = np.c_[np.full_like(PSI, phi), PSI], []
        for ax, fit, look in zip(squares, fits, ("estimate", "second"), strict=True):
            plotting.contours(ax, fit, look, points=COARSE_POINTS, held_out=False)
            ax.axvline(phi, **plotting.look("guide"))
            heights = 100**2 * fit.pdf(line)
            cut.plot(heights, PSI, **plotting.look(look))
            peaks.append(np.max(heights))
        return (
            "The contours hold 50%, 80% and 95% of each volume. Along the slice, P0 "
            f"rises to {peaks[0]:.2g} and Q0 to {peaks[1]:.2g}."
        )


WINDS = ck.VonMises(250, 1, unit="compass")
DIRECTIONS, SPEEDS = plotting.grid("compass", 49), np.linspace(-8, 24, 65)


def typical_speed(direction: np.ndarray) -> np.ndarray:
    """The scale of the invented winds' speeds, in mph: the north-westerly is strongest."""
    return 7 + 2 * np.cos(np.radians(direction - 315))


class SpeedAtZero(Explorer):
    """Smooth directions and speeds together, and look at the estimate near zero speed."""

    lesson = 9
    question = Question(
        "Light winds are common, and no speed is negative. You put a normal bump on each "
        "of 1,000 speeds, and average the bumps. What does the estimate give at a speed "
        "of exactly zero?",
        [
            Choice(
                "About the true density, since there are plenty of data there",
                "There are plenty above zero, and none below. Compare the two curves on "
                "the right at zero, and try a smaller bandwidth.",
            ),
            Choice(
                "About half of it, since the data are all on one side",
                "Bumps reach zero from one side only. Try a smaller bandwidth or a larger "
                "n, and then tick the box.",
                right=True,
            ),
            Choice(
                "Zero, since the data stop there",
                "The data stop, but their bumps do not. See how far the blue curve on the "
                "right runs below zero.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "bandwidth": controls.slider("bandwidth h", 2.0, 0.5, 4.0, step=0.25),
            "n": controls.n_slider(1000, 100, 5000),
            "reflect": controls.toggle("reflect at zero"),
        }

    def background(self, n: int) -> None:
        directions = sample(WINDS, n).values
        self.winds = np.c_[directions, typical_speed(directions) * np.abs(noise(n))]
        both, alone = self.panels("AB", widths=(1.5, 1))
        plotting.angle_axes("compass", both).set(title="the cylinder, unrolled")
        both.plot(*self.winds.T, ".", color=plotting.color("data"), ms=2)
        alone.set(xlim=(0, 0.16), xlabel="density per mph", title="speed alone")
        alone.set_xticks([0, 0.05, 0.1, 0.15])
        for ax in self.axes:
            ax.set(ylim=SPEEDS[[0, -1]], ylabel="speed (mph)")
            ax.axhline(0, **plotting.look("guide"))
        typical = typical_speed(DIRECTIONS)  # the scale of a half-normal density
        bell = np.exp(-((SPEEDS[:, np.newaxis] / typical) ** 2) / 2)
        bell[SPEEDS < 0] = 0
        given_direction = np.sqrt(2 / np.pi) * bell / typical
        self.true = np.trapezoid(given_direction * WINDS.pdf(DIRECTIONS), DIRECTIONS)
        alone.plot(self.true[SPEEDS >= 0], SPEEDS[SPEEDS >= 0], **plotting.look("truth"))
        plotting.legend(self.figure, truth="truth", estimate="estimate")

    def frame(self, bandwidth: float, reflect: bool) -> str:
        both, alone = self.axes
        speed = ck.Linear("mph", low=0 if reflect else None)
        fit = ck.kde(self.winds, 10, unit=["compass", speed], bandwidth=bandwidth)
        speeds = SPEEDS[SPEEDS >= 0] if reflect else SPEEDS
        heights = fit.pdf(np.stack(np.meshgrid(DIRECTIONS, speeds), axis=-1))
        levels, colors = np.array([0.3, 1, 2, 3, 4, 5]) * 1e-4, plotting.color("estimate")
        both.contour(DIRECTIONS, speeds, heights, levels, colors=colors, linewidths=1.4)
        estimate = np.trapezoid(heights, DIRECTIONS)
        alone.plot(estimate, speeds, **plotting.look("estimate"))
        return (
            f"At zero speed the estimate is {estimate[speeds == 0][0]:.3f} per mph, "
            f"and the truth {self.true[SPEEDS == 0][0]:.3f}."
        )
