"""Predictor and response, checked and kept in pairs."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...angles import (
    Angles,
    Immutable,
    UnitLike,
    as_angles,
    as_numbers,
    choose,
    frozen,
    to_radians,
    warn,
)
from ...fourier import Empirical, Window
from ...fourier.batches import Sites
from ...kernels import Kernel
from .basis import Basis
from .line import Line


class Pairs(Immutable):
    """The rows of a regression. Fits at any κ share what is kept here.

    Attributes
    ----------
    x : Angles or Line
        The predictor.
    y : ndarray or Angles
        The response.
    weights : ndarray, shape (n,)
        Each row's share of the total weight.
    groups : ndarray of int, or None
        Rows with the same number may depend on each other.
    columns : ndarray, shape (1, n) or (2, n)
        What is smoothed: (y - centre) / spread, so that the scale of y cannot matter; or
        the cosine and sine of a circular response.
    """

    def __init__(
        self,
        x: Angles | Line,
        y: np.ndarray | Angles,
        weights: np.ndarray | None = None,
        groups: np.ndarray | None = None,
        name: str = "",
    ) -> None:
        self.x, self.y, self.groups, self.name = x, y, groups, name
        shares = np.ones(len(x)) if weights is None else weights / weights.max()
        self.weights = frozen(shares / shares.sum())
        if isinstance(y, Angles):
            centre, spread = 0.0, 1.0
            columns = np.array([np.cos(y.radians), np.sin(y.radians)])
        else:
            counted = y[shares > 0]
            centre = float(self.weights @ y if np.ptp(counted) else counted[0])
            spread = float(np.abs(counted - centre).max()) or 1.0
            columns = np.where(shares > 0, y - centre, 0.0)[np.newaxis] / spread
        self.centre, self.spread, self.columns = centre, spread, frozen(columns)

    def __len__(self) -> int:
        return len(self.weights)

    @property
    def circular(self) -> bool:
        """Whether the response is an angle."""
        return isinstance(self.y, Angles)

    @property
    def labels(self) -> np.ndarray:
        """The group of each row; without groups, each row is its own."""
        return np.arange(len(self)) if self.groups is None else self.groups

    @cached_property
    def independent(self) -> int:
        """The number of rows, or of groups, that have any weight."""
        return int(np.count_nonzero(np.bincount(self.labels, self.weights)))

    @cached_property
    def points(self) -> np.ndarray:
        """The predictor in radians, with shape (n, d)."""
        if isinstance(self.x, Line):
            return self.x.place(self.x.values)[0]
        return self.x.radians.reshape(len(self), -1)

    @cached_property
    def sites(self) -> Sites:
        """The data's own points, where cross-validation evaluates every fit."""
        return Sites(self.points, reused=True)

    @cached_property
    def design(self) -> Empirical:
        """The points with their weights, whose sums make XᵀWX."""
        return Empirical(self.points, self.weights)

    @cached_property
    def responses(self) -> list[Empirical]:
        """The points with weight times response, whose sums make XᵀWy."""
        return [Empirical(self.points, self.weights * column) for column in self.columns]

    @property
    def scales(self) -> list[float]:
        """Radians per unit of each predictor."""
        if isinstance(self.x, Line):
            return [self.x.scale]
        return [unit.scale for unit in self.x.units]

    def with_columns(self, columns: np.ndarray) -> "Pairs":
        """The same predictor with other columns to smooth, such as a known truth."""
        other = self._replace(columns=frozen(columns))
        vars(other).update(points=self.points, design=self.design)  # keep their sums
        return other

    def basis(self, degree: int, harmonic: bool = False) -> Basis:
        """The terms of a local polynomial in this predictor."""
        if isinstance(self.x, Line):
            return Basis(degree, 1, "power")
        return Basis(degree, self.x.dimension, "harmonic" if harmonic else "sine")

    def place(self, x: ArrayLike) -> tuple[np.ndarray, tuple[int, ...]]:
        """A user's points in radians, (m, d), and the shape that an answer should have."""
        return self.x.place(x) if isinstance(self.x, Line) else to_radians(x, self.x.units)

    def windows(self, kernel: Kernel, kappas: Sequence[float] | np.ndarray) -> list[Window]:
        """The kernel on each axis."""
        if isinstance(self.x, Line):
            return [self.x.window(float(kappas[0]))]
        return kernel.windows(kappas)


def as_pairs(
    x: Any,
    y: Any,
    *,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    predictor: str = "circular",
) -> Pairs:
    """Check a regression's arguments, and leave out rows that lack x or y."""
    linear = choose(predictor, {"circular": False, "linear": True}, "kind of predictor")
    if linear and (unit is not None or isinstance(x, Angles)):
        raise ValueError(
            "A linear predictor is plain numbers, with no unit. For the unit of a circular "
            "response, pass y as ck.Angles(y, unit)."
        )
    table, response = _with_gaps(x, "x"), _with_gaps(y, "y")
    if response.ndim != 1:
        raise ValueError(f"y must be one column, but has shape {response.shape}.")
    if isinstance(x, Angles) and len(response) == len(x):
        table = x.values  # y was matched to the rows that x kept
    if len(table) != len(response) or not len(table):
        raise ValueError(
            f"x has {len(table)} rows and y has {len(response)}. Give one response for "
            "each row of x, and at least one row."
        )
    has_x = ~np.isnan(table.reshape(len(table), -1)).any(axis=1)
    has_y = ~np.isnan(response)
    kept = has_x & has_y
    if not kept.any():
        raise ValueError("No row has both x and y. Check the columns for missing values.")
    # Angles have already warned of the rows that they left out themselves.
    if not np.all((has_x | isinstance(x, Angles)) & (has_y | isinstance(y, Angles))):
        warn(f"Left out {np.sum(~kept)} of {len(kept)} rows with a missing x or y.")

    if isinstance(x, Angles):
        predictors = as_angles(x, unit) if kept.all() else as_angles(x, unit)[kept[has_x]]
    else:
        names = _names(x)
        predictors = Angles(
            # For a line, these angles only carry the weights through their checks.
            np.zeros(kept.sum()) if linear else table[kept],
            unit or "radians",
            names=names if all(names) and not linear else None,
        )
    if weights is not None:
        predictors = predictors.weighted(_companion(weights, kept, "the weights"))
    if linear and table.ndim != 1:
        raise ValueError(f"A linear predictor must be one column, not shape {table.shape}.")
    if isinstance(y, Angles) and y.weights is not None and predictors.weights is None:
        predictors = predictors.weighted(y.weights[kept[has_y]])
    return Pairs(
        Line(table[kept], names[0]) if linear else predictors,
        y[kept[has_y]] if isinstance(y, Angles) else frozen(response[kept]),
        predictors.weights,
        None if groups is None else _numbered(_companion(groups, kept, "groups")),
        y.names[0] if isinstance(y, Angles) else _names(y)[0],
    )


def _names(table: Any) -> list[str]:
    labels = getattr(table, "columns", [getattr(table, "name", "")])
    return [label if isinstance(label, str) else "" for label in labels]


def _with_gaps(values: Any, what: str) -> np.ndarray:
    """The values with NaN for missing ones, in the rows where they were first given."""
    if isinstance(values, Angles):
        table = np.full((len(values.kept), *values.values.shape[1:]), np.nan)
        table[values.kept] = values.values
        return table
    table = np.atleast_1d(as_numbers(values, what, missing=True))
    return table[:, 0] if table.shape[1:] == (1,) else table


def _companion(column: ArrayLike, kept: np.ndarray, what: str) -> np.ndarray:
    column = np.asanyarray(column)
    if column.shape not in {kept.shape, (kept.sum(),)}:
        raise ValueError(
            f"There are {len(kept)} rows, but the shape of {what} is {column.shape}. "
            "Give one value for each row."
        )
    return column[kept] if column.shape == kept.shape else column


def _numbered(labels: np.ndarray) -> np.ndarray:
    import pandas as pd

    numbers = pd.factorize(labels)[0]
    if numbers.min() < 0:
        raise ValueError("Some rows have a missing group. Give every row a label.")
    return frozen(numbers)
