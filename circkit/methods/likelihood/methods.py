"""The estimators by name, and the surface that each makes of a sample."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...angles import as_count, choose, warn
from ...fourier import Empirical
from ...fourier.sine_moments import Power, SineMoments, SineSums, powers
from ...kernels import as_kernel
from . import closed_forms, newton
from .closed_forms import VARIANCE_FLOOR, Smoothing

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
        return closed_forms.printed_factor(smoothing, summed=self.name == "q0")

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
        frame, coefficients, residual = newton.solve(seen, smoothing, self.degree)
        exact = frame.in_sines(coefficients).T
        height = smoothing.log_height(2 * np.log(frame.spreads).sum(axis=1))
        exact[0] -= np.maximum(height - smoothing.log_ceiling, 0.0)

        failed = ~(residual <= newton.ACCEPTED)
        if failed.any():
            rest = seen[failed]
            constant = closed_forms.q_full(rest, smoothing)
            normal = [constant, *closed_forms.full_shape(rest, smoothing)]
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
        ClosedForm("p0", 0, closed_forms.p0, closed_forms.no_shape),
        ClosedForm("p1", 1, closed_forms.p1, closed_forms.p1_slope),
        ClosedForm("p1_closed", 1, closed_forms.p1_closed, closed_forms.closed_slope),
        ClosedForm("l0", 1, closed_forms.l0, closed_forms.l0_slope),
        ClosedForm("q0", 2, closed_forms.q0, closed_forms.q0_shape),
        ClosedForm("q0_product", 2, closed_forms.q0_product, closed_forms.q0_shape),
        ClosedForm("q_full", 2, closed_forms.q_full, closed_forms.full_shape),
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


_CHUNK = 1 << 14  # points at a time: few enough to stay in the processor's cache


class Surface:
    """M_0(x) times one method's correction, in radians and without its constant factor.

    Several methods can share one `sums`, if it has the moments that each needs.
    """

    def __init__(self, sums: SineSums, method: Method, smoothing: Smoothing) -> None:
        self.sums, self.method, self.smoothing = sums, method, smoothing

    @classmethod
    def of(cls, sample: Empirical, method: Method, smoothing: Smoothing) -> "Surface":
        """The surface of a sample."""
        windows = as_kernel("vonmises").windows(smoothing.kappas)
        powers = method.powers(sample.dimension)
        # A lower floor lets through variances that a series cannot resolve.
        precise = smoothing.floor < VARIANCE_FLOOR / 100
        sums = SineSums(sample, windows, smoothing.kappas, powers, precise)
        return cls(sums, method, smoothing)

    def pilot(self) -> "Surface":
        """The closed form that an exact fit resembles."""
        return Surface(self.sums, METHODS["q_full"], self.smoothing)

    def log_values(self, seen: SineMoments, wanted: np.ndarray | bool = True) -> np.ndarray:
        """The log of the estimate; -inf where it is not `wanted`."""
        logs = np.full_like(seen.log_mass, -np.inf)
        rows = np.flatnonzero((seen.log_mass > -np.inf) & wanted)
        for first in range(0, len(rows), _CHUNK):
            chunk = rows[first : first + _CHUNK]
            part = seen[chunk]
            logs[chunk] = part.log_mass + self.method.log_correction(part, self.smoothing)
        return logs

    def at(self, points: np.ndarray) -> np.ndarray:
        """The estimate at any points."""
        return self._values(self.sums.at(points, tails=False))

    def shape(self, points: np.ndarray) -> np.ndarray:
        """The coefficients of each point's local model, but for the constant."""
        return self.method.shape(self.sums.at(points), self.smoothing)

    def on_axes(self, axes: Sequence[np.ndarray], rough: bool = False) -> np.ndarray:
        """The estimate at every combination of the axes' values."""
        values = self._values(self.sums.on_axes(axes), rough)
        return values.reshape([len(axis) for axis in axes])

    def _values(self, seen: SineMoments, rough: bool = False) -> np.ndarray:
        if not isinstance(self.method, Exact):
            return np.exp(self.log_values(seen))
        # Solving is hardest far from the data, where the closed form will do: both are ≈ 0.
        guess, log_lone = self.pilot().log_values(seen), math.log(self.sums.single_peak)
        far = guess < log_lone - (10 if rough else 100)
        if self.method.degree > 2:
            # A higher degree can follow a few angles at x beside a crowd. By Cantelli's
            # inequality they hold at most v/m² of the mass, and m²/v is about 200 here.
            far &= seen.log_mass < log_lone + math.log(2 if rough else 20)
        far |= seen.log_mass < log_lone - 25
        return np.exp(np.where(far, guess, self.log_values(seen, ~far)))
