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
from ..sampling import sample

TRUTH = ck.Mixture(
    [ck.VonMises(110, 5, unit="degrees"), ck.VonMises(240, 8, unit="degrees")], [3, 2]
)
X = plotting.grid("degrees", 721)


class Bumps(Explorer):
    """Change the width and the shape of the bumps, and watch their sum."""

    lesson = 2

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


HIGHEST = 40
J = np.arange(HIGHEST + 1)


class Filter(Explorer):
    """Change κ, and watch which of the sample's waves the kernel lets through."""

    lesson = 2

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

    def make_controls(self) -> dict[str, Any]:
        return {
            "kappa": controls.kappa_slider(15, 8, 50),
            "name": controls.dropdown("kernel", list(SHAPES)),
            "power": controls.dropdown("power j", [2, 3, 4]),
        }

    def background(self, name: str, power: int) -> None:
        bump, weighted = self.panels("AB")
        top = 0.07 if name == "wrapped Cauchy" else 0.05
        plotting.density_axes(centred("degrees"), bump, top=top, bottom=-0.006)
        bump.set_title("the kernel, $K(u)$")
        plotting.angle_axes(centred("degrees"), weighted)
        weighted.set(ylim=(-0.0021, 0.0021), yticks=[-0.002, -0.001, 0, 0.001, 0.002])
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
