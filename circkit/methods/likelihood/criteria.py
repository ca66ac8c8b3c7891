"""Cross-validation for local likelihood. Lower scores are better.

Leaving an angle out needs no new fit. It adds K(0) to M_0 at its own place, and nothing
to the other moments, since sin 0 = 0. So one subtraction gives every f̂_{-i}(θ_i).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincc

from ...angles import Angles
from ...fourier import Empirical
from ...fourier.sine_moments import SineMoments
from ...kernels import Kernel, as_kernel
from ...tuning import Selection, announce, search
from ..kernel import prepare
from .area import Grid, Scatter, tabulate
from .closed_forms import Smoothing
from .methods import Exact, Method, Surface


@dataclass(frozen=True, eq=False)
class Validation:
    """The three criteria for one estimator at one κ, each per observation."""

    surface: Surface
    unseen: SineMoments

    @cached_property
    def _logs(self) -> np.ndarray:
        return self.surface.log_values(self.unseen)  # log f̂_{-i}(θ_i)

    @cached_property
    def _table(self) -> Grid | Scatter:
        return tabulate(self.surface, rough=True)

    def lcv(self) -> float:
        """Minus equation (4): the integral, less 1, less the mean of log f̂_{-i}(θ_i)."""
        log_factor = self.surface.method.log_factor(self.surface.smoothing)
        area = self._table.integral() * math.exp(log_factor)
        return area - 1 - log_factor - self._mean(self._logs)

    def lcv_normalized(self) -> float:
        """The same with the log of the integral, so that no constant factor matters."""
        return math.log(self._table.integral()) - self._mean(self._logs)

    def lscv(self) -> float:
        """∫ f̂² - 2 mean f̂_{-i}(θ_i), with both normalised by the whole sample's area."""
        area = self._table.integral()
        return self._table.integral(2) / area**2 - 2 * self._mean(np.exp(self._logs)) / area

    def _mean(self, values: np.ndarray) -> float:
        return float(self.surface.sums.sample.weights @ values)


#: Each criterion's label, under the name of its method of `Validation`.
CRITERIA = {
    "lcv": "− penalised mean log likelihood",
    "lcv_normalized": "− mean log likelihood",
    "lscv": "estimated ISE − ∫f²",
}


def validate(
    sample: Empirical,
    methods: Sequence[Method],
    smoothing: Smoothing,
    groups: np.ndarray | None = None,
) -> list[Validation]:
    """Cross-validate several estimators, which all use the same moments."""
    greediest = max(methods, key=lambda method: len(method.powers(sample.dimension)))
    sums = Surface.of(sample, greediest, smoothing).sums
    unseen = sums.left_out(groups)
    return [Validation(Surface(sums, method, smoothing), unseen) for method in methods]


class _EquivalentKernel(Kernel):
    """The kernel whose estimate ripples over a lattice as much as a fit of this degree.

    Each two degrees let more of a wave through: for a normal kernel with γ = exp(-t),
    the wave is multiplied by γ(1 + t + t²/2 + …), up to the power degree // 2.
    """

    name = "local likelihood"

    def __init__(self, degree: int) -> None:
        self.degree = degree

    def coefficients(self, j: ArrayLike, kappa: ArrayLike) -> np.ndarray:
        gamma = np.clip(as_kernel("vonmises").coefficients(j, kappa), 1e-300, 1)
        return gammaincc(self.degree // 2 + 1, -np.log(gamma))

    def terms(self, kappa: float, derivative: int = 0) -> float:
        return 2 * as_kernel("vonmises").terms(kappa, derivative)


class Chooser:
    """A sample made ready for cross-validation."""

    def __init__(
        self,
        data: Angles,
        floor: float,
        *,
        per_axis: bool = False,
        resolution: Any = None,
        groups: ArrayLike | None = None,
        quiet: bool = False,
    ) -> None:
        self.floor, self.per_axis, self.quiet = floor, per_axis, quiet
        rows, self.groups, self.rounding = prepare(data, resolution, groups)
        self.sample = rows.empirical

    def validate(self, methods: Sequence[Method], kappa: ArrayLike) -> list[Validation]:
        """The criteria of each estimator at one κ."""
        kappas = np.full(self.sample.dimension, kappa, float)
        # A failure at a κ that is merely tried is no news; the final fit reports its own.
        methods = [replace(m, quiet=True) if isinstance(m, Exact) else m for m in methods]
        return validate(self.sample, methods, Smoothing(kappas, self.floor), self.groups)

    def best_kappa(self, method: Method, criterion: str) -> Selection:
        """The κ with the lowest score."""
        selection = self._search(method, criterion, tolerance=1e-4)
        return selection if self.quiet else announce(selection, self.rounding)

    def lowest_lscv(self, method: Method) -> float:
        """How well an estimator does at its best κ."""
        return float(self._search(method, "lscv", tolerance=0.02).scores.min())

    def _search(self, method: Method, criterion: str, tolerance: float) -> Selection:
        d = self.sample.dimension
        return search(
            lambda kappa: getattr(self.validate([method], kappa)[0], criterion)(),
            criterion,
            axes=d if self.per_axis else 1,
            scan_to={1: 200.0, 2: 30.0}.get(d, 5.0),
            tolerance=tolerance,
            ceiling=self.rounding.ceiling(_EquivalentKernel(method.degree)),
            criterion=CRITERIA[criterion],
            quiet=True,
        )
