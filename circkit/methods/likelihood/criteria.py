"""Cross-validation for local likelihood. Lower scores are better.

Leaving an angle out needs no new fit. It adds K(0) to M_0 at its own place, and nothing
to the other moments, since sin 0 = 0. So one subtraction gives every f̂_{-i}(θ_i).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...fourier import Empirical
from ...fourier.sine_moments import SineMoments
from .area import Grid, Scatter, tabulate
from .guards import Smoothing
from .methods import Method
from .surface import Surface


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
