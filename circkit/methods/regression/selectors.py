"""Choosing κ for a regression: by cross-validation, or by a plug-in."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...angles import MAX_KAPPA, Angles, as_kappa, as_numbers, choose
from ...kernels import Kernel
from ...rows import find_rounding
from ...tuning import Selection, announce, search
from .leave_out import LeaveOut
from .line import Line
from .pairs import Pairs
from .pilot import pilot_fit
from .smoother import Smoother
from .variance import Truth

Criterion = Callable[[Smoother], float]


def cross_validation(pairs: Pairs) -> Criterion:
    """The mean loss when each row is predicted without itself, or without its group."""
    leave_out = LeaveOut(pairs)

    def score(smoother: Smoother) -> float:
        predicted = leave_out.predictions(smoother)
        if pairs.circular:  # 1 - cos(y - m̂), as the dot product of two unit vectors
            length = np.maximum(np.hypot(*predicted), 1e-300)
            return pairs.weights @ (1 - (pairs.columns * predicted).sum(axis=0) / length)
        return pairs.weights @ (pairs.columns[0] - predicted[0]) ** 2

    return score


def plug_in(pairs: Pairs) -> Criterion:
    """The exact mean squared error at the data, if a pilot fit were the truth."""
    if pairs.groups is not None:
        raise ValueError("The plug-in assumes independent rows. With groups=, use 'cv'.")
    pilot, variances = pilot_fit(pairs)
    truth = Truth(pairs, pilot, variances)

    def score(smoother: Smoother) -> float:
        mean, variance, _ = truth.moments(smoother, pairs.points)
        return pairs.weights @ (((mean - pilot) ** 2).sum(axis=0) + variance)

    return score


_CRITERIA = {"cv": cross_validation, "plugin": plug_in}


def select(
    pairs: Pairs,
    method: str,
    degree: int,
    kernel: Kernel,
    *,
    resolution: Any = None,
    bounds: tuple[float, float] | None = None,
    per_axis: bool = False,
    quiet: bool = False,
) -> Selection:
    """Choose κ for these rows; the options are those of `local_regression`."""
    method = choose(method, {name: name for name in _CRITERIA}, "selector for regression")
    if pairs.independent < 3:
        raise ValueError(
            f"{method!r} needs at least 3 rows, or 3 groups. Give kappa as a number."
        )
    if not np.ptp(pairs.points[pairs.weights > 0], axis=0).any():
        raise ValueError("x has only one value, so kappa cannot be chosen. Give a number.")
    pairs, ceiling, notes = _protected(pairs, kernel, resolution, method)
    criterion, basis = _CRITERIA[method](pairs), pairs.basis(degree)
    dimension = basis.dimension

    def score(kappa: Any) -> float:
        windows = pairs.windows(kernel, np.broadcast_to(kappa, dimension))
        return criterion(Smoother(pairs, windows, basis))

    low, high = (None, _narrowest(pairs, kernel)) if bounds is None else _checked(bounds)
    selection = search(
        score,
        method,
        axes=dimension if per_axis else 1,
        integer=kernel.integer,
        low=low,
        high=high,
        scan_to=kernel.equivalent({1: 200.0, 2: 30.0}.get(dimension, 10.0)),
        tolerance=1e-5 if method == "cv" else 1e-3,
        ceiling=ceiling,
        criterion=_label(method, pairs.circular),
        quiet=True,
    )
    if selection.bound == "rounding" and resolution is None:
        notes += (
            "x is rounded, so kappa was held where the kernel still spans the steps "
            "between its values; beyond that the curve becomes a staircase. State the "
            "step with resolution=, or switch this off with resolution=0.",
        )
    with np.errstate(over="ignore"):  # back in the squared unit of y
        scores = selection.scores * pairs.spread * pairs.spread
    selection = selection._replace(scores=scores, notes=selection.notes + notes)
    return selection if quiet else announce(selection)


def _label(method: str, circular: bool) -> str:
    if method == "plugin":
        return "mean squared error under the pilot fit"
    return (
        "mean of 1 − cos(error), left out" if circular else "mean squared error, left out"
    )


def _checked(bounds: Any) -> tuple[float, float]:
    ends = as_numbers(bounds, "bounds")
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise ValueError(f"bounds must be (low, high) with low < high, got {bounds}.")
    low, high = as_kappa(ends, 2)
    return float(low), float(high)


def _narrowest(pairs: Pairs, kernel: Kernel) -> float:
    """The κ beyond which the kernel sees one datum at a time, and nothing changes."""
    steps = [np.diff(np.sort(column)) for column in pairs.points.T]
    step = min((np.median(s[s > 1e-9]) for s in steps if (s > 1e-9).any()), default=1.0)
    if isinstance(pairs.x, Line):
        step /= pairs.x.spread * pairs.x.scale
    return kernel.equivalent(float(np.clip((4 / step) ** 2, 100, MAX_KAPPA / 100)))


def _protected(
    pairs: Pairs, kernel: Kernel, resolution: Any, method: str
) -> tuple[Pairs, Any, tuple[str, ...]]:
    """The rows with copies grouped, the ceiling that rounding sets, and what to say."""
    x, stretch = pairs.x, 1.0
    if isinstance(x, Line):  # on its arc, the Gaussian is a von Mises kernel in all but κ
        stretch = (x.spread * x.scale) ** 2
        x = Angles(x.values - x.values.min(), x.arc_unit)
    rounding = find_rounding(x, resolution)
    ceiling, ties = rounding.ceiling(kernel) * stretch, rounding.ties
    if method != "cv" or pairs.groups is not None or ties is None:
        return pairs, ceiling, ()

    # Replicates at one x are welcome. But a copy of a row predicts that row perfectly.
    _, first, sizes = np.unique(ties, return_index=True, return_counts=True)
    differs = (pairs.columns != pairs.columns[:, first[ties]]).any(axis=0)
    if np.mean(np.bincount(ties, differs)[sizes > 1] == 0) < 0.9 or len(sizes) < 3:
        return pairs, ceiling, ()
    note = (
        f"{len(ties) - len(sizes)} of the {len(ties)} rows are duplicates, so each was "
        "left out together with its copies. Drop them, or intervals are too narrow."
    )
    return pairs._replace(groups=ties), ceiling, (note,)
