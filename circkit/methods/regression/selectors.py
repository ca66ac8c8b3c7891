"""Choosing κ for a regression: the criteria, and one search for all of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...angles import MAX_KAPPA, as_kappa, as_numbers
from ...kernels import Kernel
from ...tuning import Selection, choose
from .gridded import NODES
from .leave_out import LeaveOut
from .likelihood import Response
from .line import Cylinder, Line
from .newton import local_maxima
from .pairs import Pairs
from .pilot import pilot_fit
from .smoother import Smoother
from .variance import Truth

#: Each row's loss, given κ on each axis.
Criterion = Callable[[np.ndarray], np.ndarray]
#: Up to this many rows, a likelihood is refitted without each. Beyond, one step is enough.
_REFITTED = 150
#: Scores within this many standard errors of their difference are a tie.
_TIE = 0.75


@dataclass(frozen=True, eq=False)
class Search:
    """The fit whose κ is wanted, and the options of `local_regression` for finding it.

    Attributes
    ----------
    given : ndarray
        κ on each axis, with NaN where it is to be chosen.
    is_auto : bool
        Whether no selector was named, so that near ties may go to the smoother fit.
    worth : float
        How many events there are, for a fit that needs several under its kernel.
    """

    pairs: Pairs
    degree: int
    kernel: Kernel
    given: np.ndarray
    is_auto: bool
    bounds: tuple[float, float] | None = None
    per_axis: bool = False
    progress: bool | None = None
    quiet: bool = False
    worth: float = np.inf

    def smoother(self, pairs: Pairs, kappas: np.ndarray) -> Smoother:
        """The fit to some pairs at these κ."""
        return Smoother(pairs, pairs.windows(self.kernel, kappas), pairs.basis(self.degree))

    def kappas(self, choice: ArrayLike) -> np.ndarray:
        """κ on every axis, given a choice for the free ones."""
        kappas = self.given.copy()
        kappas[np.isnan(kappas)] = choice
        return kappas

    def minimise(
        self,
        losses: Criterion,
        method: str,
        label: str,
        tolerance: float,
        quiet: bool = False,
    ) -> Selection:
        """The κ with the least mean loss."""
        pairs, free = self.pairs, np.isnan(self.given)
        if pairs.independent < 3:
            raise ValueError(
                f"{method!r} needs at least 3 rows, or 3 groups. Give kappa as a number."
            )
        if not np.ptp(pairs.points[pairs.weights > 0], axis=0).any():
            raise ValueError(
                "x has only one value, so kappa cannot be chosen. Give a number."
            )
        low, high = None, self._narrowest()
        if self.bounds is not None:
            ends = as_numbers(self.bounds, "bounds")
            if ends.shape != (2,) or not ends[0] < ends[1]:
                raise ValueError(
                    f"bounds must be (low, high) with low < high, got {self.bounds}."
                )
            low, high = as_kappa(ends, 2)
        apart = self.per_axis or any(isinstance(axis, Line) for axis in pairs.axes)
        axes = int(free.sum()) if apart else 1
        if pairs.groups is not None and len(pairs) > 2000:
            tolerance = max(tolerance, 0.01)  # far finer than folds can tell
        by_group: dict[float, np.ndarray] = {}

        def score(choice: Any) -> float:
            weighted = pairs.weights * losses(self.kappas(choice))
            if self.is_auto and axes == 1 and pairs.groups is not None:
                by_group[choice] = np.bincount(pairs.groups, weighted)
            return weighted.sum()

        selection = choose(
            score,
            pairs.rows,
            method,
            ceiling=self._ceilings()[free],
            criterion=label,
            quiet=self.quiet or quiet,
            progress=self.progress,
            axes=axes,
            integer=self.kernel.integer,
            low=low,
            high=high,
            scan_to=self.kernel.equivalent({1: 200.0, 2: 30.0}.get(len(free), 10.0)),
            tolerance=tolerance if axes == 1 else max(tolerance, 2e-3),
        )
        if selection.bound == "rounding" and not pairs.steps.any():
            selection = selection._replace(bound="upper")
        return _smoothest_of_ties(selection, by_group) if by_group else selection

    def _ceilings(self) -> np.ndarray:
        """On each axis, the κ beyond which nothing is gained.

        A regression has no comb to fear. On a lattice κ may grow until the curve runs
        through the mean at each point, where the next point has a weight of exp(-6).
        """
        pairs = self.pairs
        # With few events κ stops at about three times their number, on a uniform x.
        steps = np.maximum(pairs.steps, pairs.spans / np.sqrt(10 * self.worth))
        if isinstance(pairs.x, Cylinder):
            steps = np.maximum(steps, 3.5 * np.ptp(pairs.points, axis=0) / NODES)
        return np.array(
            [self._kappa_for(s, u) if u else np.inf for s, u in enumerate(steps)]
        )

    def _kappa_for(self, s: int, step: float) -> float:
        axis = self.pairs.axes[s]
        if isinstance(axis, Line):
            return 12 * (axis.spread * axis.scale / step) ** 2
        return self.kernel.equivalent(min(3 / np.sin(step / 2) ** 2, MAX_KAPPA))

    def _narrowest(self) -> float:
        """The κ beyond which the kernel sees one datum at a time, and nothing changes."""
        gaps = [np.diff(np.sort(column)) for column in self.pairs.points.T]
        kappas = [
            1.4 * self._kappa_for(s, np.median(each[each > 1e-9]))
            for s, each in enumerate(gaps)
            if (each > 1e-9).any()
        ]
        least, most = self.kernel.equivalent(100.0), self.kernel.equivalent(MAX_KAPPA / 100)
        return float(np.clip(max(kappas, default=least), least, most))


def _smoothest_of_ties(
    selection: Selection, by_group: dict[float, np.ndarray]
) -> Selection:
    """A far smaller κ than the best, if the groups can hardly tell the two apart.

    With few groups the criterion is noisy and often flat, and its minimum a wiggly fit.
    """
    best = by_group[min(by_group, key=lambda kappa: abs(kappa - float(selection)))]
    ties = {}
    for kappa, losses in by_group.items():
        if kappa < selection.kappa / 3 and np.isfinite(losses).all():
            excess = losses - best
            if excess.sum() < _TIE * np.sqrt(len(excess)) * excess.std():
                ties[kappa] = excess.sum()
    if not ties:
        return selection
    return selection._replace(
        kappa=min(ties, key=ties.__getitem__), method="auto", bound=None
    )


def cross_validation(search: Search) -> Selection:
    """The least mean loss when each row is predicted without itself, or its group."""
    leave_out = LeaveOut(search.pairs)
    pairs = leave_out.pairs

    def score(kappas: np.ndarray) -> np.ndarray:
        predicted = leave_out.predictions(search.smoother(pairs, kappas))
        if pairs.circular:  # 1 - cos(y - m̂), as the dot product of two unit vectors
            length = np.maximum(np.hypot(*predicted), 1e-300)
            return 1 - (pairs.columns * predicted).sum(axis=0) / length
        return (pairs.columns[0] - predicted[0]) ** 2

    loss = "mean of 1 − cos(error)" if pairs.circular else "mean squared error"
    return _in_units(search.minimise(score, "cv", f"{loss}, left out", 1e-5), pairs)


def plug_in(search: Search) -> Selection:
    """The least exact mean squared error at the data, if a pilot fit were the truth."""
    pairs = search.pairs
    pilot, variances = pilot_fit(pairs)
    truth = Truth(pairs, pilot, variances)

    def score(kappas: np.ndarray) -> np.ndarray:
        mean, variance, _ = truth.moments(search.smoother(pairs, kappas), pairs.points)
        return ((mean - pilot) ** 2).sum(axis=0) + variance

    label = "mean squared error under the pilot fit"
    return _in_units(search.minimise(score, "plugin", label, 1e-3), pairs)


def _in_units(selection: Selection, pairs: Pairs) -> Selection:
    with np.errstate(over="ignore"):
        return selection._replace(scores=selection.scores * pairs.spread * pairs.spread)


def likelihood_cross_validation(
    search: Search, response: Response, method: str
) -> Selection:
    """The best likelihood when each row is predicted without itself, or its group.

    For the gamma family "cv" is the squared error instead, as in NPCirc.
    """
    pairs, family = response.pairs, response.family
    search = replace(search, worth=response.events)
    is_squared = method == "cv" and not family.counted
    label = "mean squared error" if is_squared else "minus the mean log-likelihood"

    def loss(eta: np.ndarray) -> np.ndarray:
        if not np.ptp(pairs.y):  # all κ are alike, whatever rounding errors say
            return np.zeros(len(pairs))
        with np.errstate(over="ignore", invalid="ignore"):
            if is_squared:
                return (pairs.y - family.mean(eta)) ** 2
            return family.loss(eta, np.asarray(pairs.y))[0]

    def refitted(kappas: np.ndarray) -> np.ndarray:
        smoother = search.smoother(pairs, kappas)
        return loss(local_maxima(smoother, family, response.trials, pairs.points, True)[0])

    def one_step_from(pilot: np.ndarray) -> Criterion:
        leave_out = LeaveOut(response.working(search.kernel, pilot))
        working = leave_out.pairs

        def score(kappas: np.ndarray) -> np.ndarray:
            z = leave_out.predictions(search.smoother(working, kappas))[0]
            return loss(working.centre + working.spread * z)

        return score

    if len(pairs) <= _REFITTED:
        return search.minimise(refitted, method, f"{label}, left out", 1e-4)
    pilot = search.kappas(search.kernel.equivalent(20 / len(search.given) ** 2))
    rough = search.minimise(one_step_from(pilot), method, label, 0.3, quiet=True)
    score = one_step_from(search.kappas(rough.kappa))
    return search.minimise(score, method, f"{label}, left out", 3e-3)
