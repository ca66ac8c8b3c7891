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

from ...angles import UnitLike, as_angles, as_kappa, as_numbers
from ...angles.types import Data, Floats, Groups, Resolution
from ...fourier.sine_moments import SineMoments
from ...kernels import Kernel, as_kernel
from ...rows import Rows, rows_of
from ...tuning import Selection, choose
from ...tuning.choice import require_spread
from .area import Grid, Scatter, tabulate
from .closed_forms import VARIANCE_FLOOR, Smoothing
from .methods import CANDIDATES, Exact, Method, Surface, as_method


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
    rows: Rows, methods: Sequence[Method], kappa: ArrayLike, floor: float
) -> list[Validation]:
    """Cross-validate several estimators at one κ. They all use the same moments."""
    rows, d = rows.scored, rows.sample.dimension
    smoothing = Smoothing(np.full(d, kappa, float), floor)
    # A failure at a κ that is merely tried is no news; the final fit reports its own.
    methods = [replace(m, quiet=True) if isinstance(m, Exact) else m for m in methods]
    greediest = max(methods, key=lambda method: len(method.powers(d)))
    sums = Surface.of(rows.sample, greediest, smoothing).sums
    unseen = sums.left_out(rows.labels)
    return [Validation(Surface(sums, method, smoothing), unseen) for method in methods]


def select(
    rows: Rows, method: Method, criterion: str, floor: float, **options: Any
) -> Selection:
    """The κ with the lowest score, for one estimator. Options go to `choose`."""
    return choose(
        lambda kappa: getattr(validate(rows, [method], kappa, floor)[0], criterion)(),
        rows,
        criterion,
        kernel=_EquivalentKernel(method.degree),
        criterion=CRITERIA[criterion],
        scan_to={1: 200.0, 2: 30.0}.get(rows.sample.dimension, 5.0),
        **options,
    )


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


def likelihood_scores(
    data: Data,
    kappas: ArrayLike,
    *,
    methods: Sequence[str] = CANDIDATES,
    floor: float = VARIANCE_FLOOR,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
) -> dict[str, dict[str, Floats]]:
    """The cross-validation curves of several local likelihood estimators at once.

    Parameters
    ----------
    kappas : array_like, shape (k,) or (k, d)
        The concentrations to score.
    methods : sequence of str
        The estimators.
    data, floor, unit, weights, counts, groups, resolution
        As in `local_likelihood`.

    Returns
    -------
    dict
        ``scores[method][criterion]`` has a score for each κ, per observation and in
        radians. The criteria are "lcv", "lcv_normalized" and "lscv"; lower is better.

    Examples
    --------
    >>> import circkit as ck
    >>> angles = ck.VonMises(0, 5).sample(200, rng=1)
    >>> scores = ck.likelihood_scores(angles, [0.1, 20, 4000], methods=["p0", "q0"])
    >>> int(scores["p0"]["lcv"].argmin())
    1
    """
    angles = as_angles(
        data, unit, weights, counts=counts, groups=groups, resolution=resolution
    )
    rows, floor = rows_of(angles), as_floor(floor)
    require_spread(rows)
    names = [methods] if isinstance(methods, str) else list(methods)
    if not names:
        raise ValueError("There are no methods to score. Name at least one, such as 'q0'.")
    estimators = [as_method(name) for name in names]
    grid = np.atleast_1d(as_numbers(kappas, "kappas"))
    scores = {name: {c: np.empty(len(grid)) for c in CRITERIA} for name in names}
    for k, kappa in enumerate(grid):
        checks = validate(rows, estimators, as_kappa(kappa, angles.dimension), floor)
        for name, check in zip(names, checks, strict=True):
            for criterion, curve in scores[name].items():
                curve[k] = getattr(check, criterion)()
    return scores


def as_floor(floor: Any) -> float:
    """Check the floor under the local variance."""
    value = as_numbers(floor, "floor")
    if value.ndim or not 0 <= value < 1:
        raise ValueError(
            f"floor is a share of the kernel's variance, at least 0 and below 1; got "
            f"{floor}. The default is {VARIANCE_FLOOR}."
        )
    return float(value)
