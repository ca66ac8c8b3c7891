"""The estimators by name: what each needs, and the local model that it fits."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...angles import as_count, choose, warn
from ...fourier.sine_moments import Power, SineMoments, powers
from . import formulas, newton
from .guards import Smoothing

#: Beyond this degree the moments' rounding errors swamp system (1).
MAX_DEGREE = 8
_FAINT = 14.0  # a millionth, on the log scale

Formula = Callable[[SineMoments, Smoothing], np.ndarray]


@dataclass(frozen=True)
class Method(ABC):
    """A way to turn what the kernel sees into a polynomial model of log f."""

    name: str
    degree: int

    @property
    def narrows(self) -> bool:
        """Whether it follows the local variance, and so makes bumps narrower than K."""
        return self.degree >= 2 or self.name == "l0"

    def powers(self, dimension: int) -> tuple[Power, ...]:
        """The moments that it needs."""
        return powers(dimension, max(self.degree, 2 * self.narrows))

    def log_factor(self, smoothing: Smoothing) -> float:
        """The log of a constant that `log_correction` leaves out."""
        return 0.0

    @abstractmethod
    def log_correction(self, seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
        """The log of the estimate over the kernel estimate."""

    @abstractmethod
    def shape(self, seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
        """The local model's coefficients, with a row for each monomial after the first."""


@dataclass(frozen=True)
class ClosedForm(Method):
    """An estimator with a formula."""

    correction: Formula
    coefficients: Formula

    def log_factor(self, smoothing: Smoothing) -> float:
        if self.degree < 2:
            return 0.0
        return formulas.printed_factor(smoothing, summed=self.name == "q0")

    def log_correction(self, seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
        return self.correction(seen, smoothing)

    def shape(self, seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
        return self.coefficients(seen, smoothing)


@dataclass(frozen=True)
class Exact(Method):
    """The solution of system (1). Where there is none, that of "q_full" stands in."""

    quiet: bool = False

    def log_correction(self, seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
        return self._polynomials(seen, smoothing)[0]

    def shape(self, seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
        return self._polynomials(seen, smoothing)[1:]

    def _polynomials(self, seen: SineMoments, smoothing: Smoothing) -> np.ndarray:
        solution = newton.solve(seen, smoothing, self.degree)
        exact = solution.frame.in_sines(solution.coefficients).T
        height = smoothing.log_height(2 * np.log(solution.frame.spreads).sum(axis=1))
        exact[0] -= np.maximum(height - smoothing.log_ceiling, 0.0)

        failed = ~(solution.residual <= newton.ACCEPTED)
        if failed.any():
            rest = seen[failed]
            normal = [
                formulas.q_full(rest, smoothing),
                *formulas.full_shape(rest, smoothing),
            ]
            exact[:, failed] = 0.0
            exact[: len(normal), failed] = normal
            # Far from all the data there is often no solution, and no density to lose.
            highest = np.max(exact[0, failed] + rest.log_mass)
            if highest > seen.log_mass.max() - _FAINT and not self.quiet:
                warn(
                    f"The equations of degree {self.degree} have no solution at some "
                    "points, where the kernel sees too few angles; method='q_full' stands "
                    "in there. Use a lower degree or a smaller kappa."
                )
        return exact


METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        ClosedForm("p0", 0, formulas.p0, formulas.no_shape),
        ClosedForm("p1", 1, formulas.p1, formulas.p1_slope),
        ClosedForm("p1_closed", 1, formulas.p1_closed, formulas.closed_slope),
        ClosedForm("l0", 1, formulas.l0, formulas.l0_slope),
        ClosedForm("q0", 2, formulas.q0, formulas.q0_shape),
        ClosedForm("q0_product", 2, formulas.q0_product, formulas.q0_shape),
        ClosedForm("q_full", 2, formulas.q_full, formulas.full_shape),
        Exact("p2", 2),
    )
}
#: The four estimators among which the paper chooses.
CANDIDATES = ("p0", "p1", "l0", "q0")


def as_method(name: Any) -> Method:
    """Look up an estimator; "p3" to "p8" are the exact fits of those degrees."""
    higher = {f"p{degree}": degree for degree in range(3, MAX_DEGREE + 1)}
    if isinstance(name, str) and name in higher:
        return Exact(name, higher[name])
    return choose(name, METHODS, "local likelihood method")


def of_degree(degree: Any) -> Method:
    """The exact fit of a degree."""
    degree = as_count(degree, "The degree", least=0)
    if degree > MAX_DEGREE:
        raise ValueError(
            f"Degree {degree} cannot be fitted in double precision. Use at most "
            f"{MAX_DEGREE}; above 2, a smaller kappa usually does more good."
        )
    return as_method(f"p{degree}")
