"""Explorers for "Kernels"."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

import circkit as ck

from .... import plotting
from ....kernels import KERNELS, Kernel, LejeuneSardaKernel, as_kernel
from ....plotting.kernels import centred
from ... import controls
from ...explorer import Explorer
from ...question import Choice, Question
from ..sampling import sample

TRUTH = ck.Mixture(
    [ck.VonMises(110, 5, unit="degrees"), ck.VonMises(240, 8, unit="degrees")], [3, 2]
)
X = plotting.grid("degrees", 721)


class Bumps(Explorer):
    """Change the width and the shape of the bumps, and watch their sum."""

    lesson = 2
    question = Question(
        "A kernel estimate is made of smooth bell-shaped bumps. Which moves more of its "
        "probability about: swapping each bell for a square box of the same width, or "
        "keeping the bell and doubling its width?",
        [
            Choice(
                "Swapping the bell for a box",
                "The box makes the curve look rough, but leaves the probability in much "
                "the same place. Try the uniform kernel, and then the von Mises with κ = "
                "3.",
            ),
            Choice(
                "Doubling the width",
                "Try the uniform kernel, and then the von Mises with κ = 3. Do both again "
                "with n = 100.",
                right=True,
            ),
            Choice(
                "Neither matters, once the sample is large",
                "That is true of one of them. Set n = 100. Try the uniform kernel, and "
                "then the von Mises with κ = 3.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(12, 1, 60),
            "n": controls.n_slider(7, 1, 100),
            "kernel": controls.kernel_dropdown(
                "vonmises", "epanechnikov", "uniform", "wrapped_cauchy"
            ),
            "seed": controls.NewSample(),
        }

    def background(self, kernel: str) -> None:
        single, summed = self.panels("AB", widths=(1, 2.2))
        top = 0.078 if kernel == "wrapped_cauchy" else 0.055
        plotting.density_axes(centred("degrees"), single, top=top, name="offset u")
        single.set_xticks([-60, 0, 60], ["−60°", "0°", "60°"])
        single.set(xlim=(-100, 100), title="one kernel")
        plotting.density_axes("degrees", summed, top=0.017)
        summed.set(ylabel="", title="a kernel on each angle, divided by n")
        plotting.density_curve(summed, TRUTH, "truth")
        rival = {} if kernel == "vonmises" else {"second": "von Mises, for comparison"}
        plotting.legend(
            self.figure,
            truth="true density",
            estimate="estimate",
            replicate="its bumps",
            data="data",
            **rival,
        )

    def frame(self, kappa: float, n: int, kernel: str, seed: int) -> str:
        single, summed = self.axes
        data, shape = sample(TRUTH, n, seed), as_kernel(kernel)
        own = shape.equivalent(kappa)  # the kernel's own κ, for the same width
        bumps = _per_degree(shape, X - data.values[:, np.newaxis], own) / n
        plotting.rug(summed, data)
        plotting.curve(summed, X[::2], bumps[:, ::2], "replicate", alpha=1, linewidth=1.2)
        plotting.curve(summed, X, bumps.sum(axis=0))
        plotting.curve(single, X - 180, _per_degree(shape, X - 180, own))
        caption = f"Each bump has an area of {f'1/{n}' if n > 1 else 1}."
        if kernel == "vonmises":
            return caption

        usual = ck.kde(data, kappa).pdf(X)
        plotting.curve(summed, X, usual, "second")
        plotting.curve(
            single, X - 180, _per_degree(as_kernel("vonmises"), X - 180, kappa), "second"
        )
        moved = np.trapezoid(abs(bumps.sum(axis=0) - usual), X) / 2
        return (
            f"{caption} At the same width, the {controls.KERNEL_NAMES[kernel]} kernel puts "
            f"{moved:.0%} of the probability somewhere other than the von Mises does."
        )


def _per_degree(kernel: Kernel, degrees: np.ndarray, kappa: float) -> np.ndarray:
    return kernel.values(np.radians(degrees), kappa) * np.pi / 180


class OnALine(Explorer):
    """Turn a flock towards the seam, and compare SciPy's estimate with the circle's."""

    lesson = 2
    kappa = 50
    question = Question(
        "A flock's headings, written as numbers from 0 to 360, have one peak, exactly at "
        "0°. You give them to SciPy's gaussian_kde, which is made for a line, with a good "
        "bandwidth. How high is its estimate at 0°?",
        [
            Choice(
                "About right, since the bumps are narrow",
                "Narrow bumps keep the damage near the seam, but the peak is there too. "
                "Turn the heading to 360°.",
            ),
            Choice(
                "About half of what it should be",
                "Each end of the line sees only half of the flock. Turn the heading to "
                "360°.",
                right=True,
            ),
            Choice(
                "Almost zero: it puts the peak at 180°",
                "The ordinary average goes to 180°, but bumps stay on their data. Turn "
                "the heading to 360°.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "heading": controls.slider("heading (°)", 180, 180, 360, step=5),
            "automatic": controls.toggle("SciPy chooses h"),
        }

    def background(self) -> None:
        (ax,) = self.panels("A")
        plotting.density_axes("degrees", ax, top=0.02)
        plotting.legend(
            self.figure, estimate="on the circle", second="gaussian_kde", data="data"
        )

    def frame(self, heading: int, automatic: bool) -> str:
        from scipy.stats import gaussian_kde  # slow to import, and needed only here

        (ax,) = self.axes
        offsets = sample(ck.VonMises(0, 8, unit="degrees"), 200).values
        data = ck.Angles((heading + offsets) % 360, "degrees")
        spread, h = data.values.std(ddof=1), np.degrees(self.kappa**-0.5)
        line = gaussian_kde(data.values, None if automatic else h / spread)
        circle = ck.kde(data, self.kappa)
        plotting.rug(ax, data)
        plotting.curve(ax, X, line(X), "second", linewidth=4)
        plotting.curve(ax, X, circle.pdf(X))
        return (
            f"SciPy's bandwidth is {line.factor * spread:.0f}°. At the flock's heading its "
            f"estimate is {line(heading)[0] / circle.pdf(heading):.0%} of the circle's. "
            f"Off the ends lies {1 - line.integrate_box_1d(0, 360):z.0%} of its area."
        )


HIGHEST = 40
J = np.arange(HIGHEST + 1)


class Filter(Explorer):
    """Change κ, and watch which of the sample's waves the kernel lets through."""

    lesson = 2
    question = Question(
        "With κ = 10, the von Mises kernel lets 3 waves keep more than half their size. "
        "How many will it let through with κ = 1000?",
        [
            Choice(
                "Only 1",
                "A narrow bump sounds like a narrow filter, but it smooths less, and so "
                "keeps more. Raise κ, and watch the orange curve.",
            ),
            Choice(
                "Still 3",
                "The data decide how large the waves are. The kernel alone decides what "
                "share of each is kept. Raise κ to 1000.",
            ),
            Choice(
                "30 to 40",
                "The count grows as √κ. Raise κ to 1000, and see what the extra waves do "
                "to the estimate.",
                right=True,
            ),
            Choice(
                "300 to 400",
                "That would be so if the width were 1/κ. It is 1/√κ. Raise κ to 1000.",
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(10, 0.5, 1000),
            "kernel": controls.kernel_dropdown("vonmises", "uniform", "wrapped_cauchy"),
            "name": controls.dropdown("data", {"turtles": "turtles", "JFK wind": "wind"}),
        }

    def background(self, name: str) -> None:
        self.data = ck.datasets.angles(name)
        self.sizes = abs(self.data.empirical.moments([HIGHEST]).coefficients[HIGHEST:])
        waves, circle = self.panels("AB", widths=(1.1, 1))
        plotting.frequency_axes(waves, HIGHEST, "size").set_ylim(-0.25, 1.05)
        waves.axhline(0, **plotting.look("data"))
        _stems(waves, self.sizes, color=plotting.color("bars"))
        top = {"wind": 0.011, "turtles": 0.022}[name]
        plotting.rug(plotting.density_axes("compass", circle, top=top), self.data)
        plotting.legend(
            self.figure,
            bars="size of the sample's wave",
            second="the kernel's coefficient",
            estimate="what is let through, and the estimate it makes",
        )

    def frame(self, kappa: float, kernel: str) -> str:
        waves, circle = self.axes
        own = as_kernel(kernel).equivalent(kappa)
        gamma = as_kernel(kernel).coefficients(J, own)
        _stems(waves, gamma * self.sizes, color=plotting.color("estimate"))
        waves.plot(J, gamma, **plotting.look("second", linewidth=1.6, marker="."))
        plotting.density_curve(circle, ck.kde(self.data, own, kernel=kernel), points=1440)
        kept = int(np.count_nonzero(gamma[1:] > 0.5))
        return (
            f"Wave 2 is multiplied by {gamma[2]:.2f} and wave 36 by {gamma[36]:z.2f}. "
            f"Waves that keep more than half their size: {kept}."
        )


def _stems(ax: Axes, heights: np.ndarray, color: str) -> None:
    # One line broken by NaNs draws far faster than a bar for each frequency.
    y = np.c_[np.zeros(len(J)), heights, np.full(len(J), np.nan)].ravel()
    ax.plot(np.repeat(J, 3), y, color=color, linewidth=4.5, solid_capstyle="butt")


SHAPES = {
    "von Mises": KERNELS["vonmises"],
    "wrapped Cauchy": KERNELS["wrapped_cauchy"],
    "twiced von Mises": KERNELS["twiced"],
    "Lejeune–Sarda": LejeuneSardaKernel("vonmises", order=4),
}
U = np.linspace(-180, 180, 721)


class SinMoments(Explorer):
    """Narrow a kernel, and watch the area under sin²u times the kernel."""

    lesson = 2
    question = Question(
        "The harm that smoothing does to a peak is proportional to η₂, the area under "
        "sin²u times the kernel. Can a kernel of area 1 have η₂ = 0, without being "
        "infinitely narrow?",
        [
            Choice(
                "No: a square is never negative",
                "The square is not, but it is only one of the two factors. Choose the "
                "Lejeune–Sarda kernel.",
            ),
            Choice(
                "Yes, if it is symmetric",
                "Symmetry cancels the odd powers: try p = 3. For p = 2 the two sides add "
                "up. Then try the other kernels.",
            ),
            Choice(
                "Yes, if it dips below zero",
                "A negative area can then cancel the positive one. Choose the "
                "Lejeune–Sarda kernel.",
                right=True,
            ),
        ],
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(10, 8, 50),
            "name": controls.dropdown("kernel", list(SHAPES)),
            "power": controls.dropdown("power p", [2, 3, 4]),
        }

    def background(self, name: str, power: int) -> None:
        bump, weighted = self.panels("AB")
        top = 0.07 if name == "wrapped Cauchy" else 0.05
        plotting.density_axes(centred("degrees"), bump, top=top, bottom=-0.006)
        bump.set_title("the kernel, $K(u)$")
        plotting.angle_axes(centred("degrees"), weighted)
        weighted.set(ylim=(-0.003, 0.003), yticks=[-0.002, 0, 0.002])
        weighted.set_title(f"$\\sin^{power}(u)\\,K(u)$, whose area is $η_{power}$")
        for ax in self.axes:
            ax.set_xlabel("offset u (degrees)")
            ax.axhline(0, **plotting.look("guide"))

    def frame(self, kappa: float, name: str, power: int) -> str:
        bump, weighted = self.axes
        kernel, u = SHAPES[name], np.radians(U)
        own = kernel.equivalent(kappa)
        heights = kernel.values(u, own) * np.pi / 180
        product = np.sin(u) ** power * heights
        plotting.curve(bump, U, heights)
        plotting.curve(weighted, U, product, linewidth=1.5)
        plotting.band(weighted, U, 0, np.maximum(product, 0))
        plotting.band(weighted, U, np.minimum(product, 0), 0, "bias")
        above, below = (
            np.trapezoid(np.maximum(side, 0), U) for side in (product, -product)
        )
        eta = kernel.eta(power, own)
        return (
            f"The area above zero is {above:.4f} and the area below is {below:.4f}, so "
            f"η{'₂₃₄'[power - 2]} = {f'{eta:.4f}' if eta else 0}. "
            f"This kernel has sin-order {kernel.sin_order()}."
        )
