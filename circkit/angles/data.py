"""A sample of angles, checked once and converted once."""

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..fourier import Empirical
from ..plottable import Plottable
from . import summaries
from .arrays import as_table, axis_names, extremes, paired
from .checks import frozen, warn
from .immutable import Immutable
from .ranges import fit_to_range
from .statements import as_amounts, as_counts, as_independent, as_labels, as_steps
from .types import Data, Groups, Resolution, Values
from .units import Unit, UnitLike, as_units, from_radians


class Angles(Immutable, Plottable):
    """A sample on the circle or the torus, with its unit.

    Parameters
    ----------
    values : array_like, shape (n,) or (n, d)
        The angles. A row with a missing value (NaN, None) is left out whole. Dates and
        times are read by their own clock, and astropy's or pint's quantities are converted.
    unit : str, float or Unit, or one per axis
        "radians", "degrees", "compass" (degrees clockwise from north), "hours",
        "week" (days from Monday 00:00), "year" (days from 1 January 00:00), "months"
        (1 is January), the length of a cycle, or a `Unit`. By default it is the array's
        own, or else radians.
    axial : bool, or one per axis
        True for undirected lines, where 5° and 185° are the same. The period is then
        half a turn.
    weights : array_like, shape (n,), optional
        Relative weights, at least 0. Their scale does not matter.
    counts : array_like of int, shape (n,), optional
        How many observations each row stands for. The same as repeating the rows.
    groups : array_like, shape (n,), or False, optional
        A label for each row, if rows with one label may depend on each other. By default
        dependence is found from the data. False declares the rows independent.
    resolution : float, or one per axis, optional
        The step to which the angles were rounded, in their own unit. By default it is
        found from the data. 0 has nothing looked for, neither rounding nor dependence.
    missing : sequence of float
        Codes that mean "no value", such as 990 or -999.
    names : sequence of str, optional
        A label for each axis. Taken from a Series or DataFrame if there is one.

    Attributes
    ----------
    values : ndarray
        The rows that were kept, as they were given.
    weights, counts, groups
        What was stated about them, or None.
    resolution : ndarray or None
        The stated step on each axis.
    units : tuple of Unit
        One unit per axis, on the circle too.
    kept : ndarray of bool
        Which of the given rows were kept.

    Examples
    --------
    >>> import circkit as ck
    >>> wind = ck.Angles([350, 10, 30], unit="compass")
    >>> round(wind.mean(), 6), round(wind.resultant_length(), 3)
    (10.0, 0.96)
    """

    values: np.ndarray
    weights: np.ndarray | None = None
    counts: np.ndarray | None = None
    groups: np.ndarray | Literal[False] | None = None
    resolution: np.ndarray | None = None
    units: tuple[Unit, ...]
    names: tuple[str, ...]
    kept: np.ndarray
    _index: Any = None

    def __init__(
        self,
        values: ArrayLike,
        unit: UnitLike | None = None,
        *,
        axial: bool | Sequence[bool] = False,
        weights: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        groups: Groups = None,
        resolution: Resolution = None,
        missing: ArrayLike = (),
        names: Sequence[str] | None = None,
    ) -> None:
        if isinstance(values, Angles):
            raise TypeError("These are Angles already. For another unit, use .values.")
        table, units = as_table(values, unit, missing)
        self.names = axis_names(values, names, len(units))
        self._index = getattr(values, "index", None) if hasattr(values, "iloc") else None

        ranges = extremes(table)
        is_whole = not np.isnan(ranges).any()
        self.kept = frozen(
            np.ones(len(table), bool) if is_whole else ~np.isnan(table).any(1)
        )
        if not is_whole:
            if not self.kept.any():
                raise ValueError(
                    f"All {len(table)} rows have a missing value, so no angles are left. "
                    "Check the column and the codes declared as missing."
                )
            table = table.T.compress(self.kept, axis=1).T  # each axis stays contiguous
            ranges = extremes(table)
            warn(f"Left out {self.dropped} of {len(self.kept)} rows with missing values.")
        self.values = frozen(table[:, 0] if len(units) == 1 else table)
        self.units = fit_to_range(_with_axial(units, axial), table, ranges)
        pairs = zip(self.units, ranges, strict=True)
        if all(
            u.scale == 1 and u.start <= a and b < u.start + u.period for u, (a, b) in pairs
        ):
            vars(self)["radians"] = self.values  # which saves a pass and a copy
        vars(self).update(self._checked(weights, counts, groups, resolution))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Any) -> "Angles":
        """The sample in a slice, a mask or a list of rows."""
        rows = np.atleast_1d(np.arange(len(self))[rows])
        if not len(rows):
            raise ValueError("That selects no rows, and a sample cannot be empty.")
        subset = self._replace(
            values=frozen(self.values[rows]),
            kept=frozen(np.ones(len(rows), bool)),
            _index=None,
        )
        columns = self.weights, self.counts, self.groups
        weights, counts, groups = (
            each[rows] if isinstance(each, np.ndarray) else None for each in columns
        )
        return subset._replace(**subset._checked(weights, counts, groups, None))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        facts = [f"n={self.n}", " × ".join(map(str, self.units))]
        facts += [f"dropped={self.dropped}"] if self.dropped else []
        facts += ["weighted"] if self.weights is not None else []
        facts += ["grouped"] if isinstance(self.groups, np.ndarray) else []
        return f"Angles({', '.join(facts)})"

    @property
    def n(self) -> int:
        """The number of observations: of rows, or the total of their counts."""
        return len(self) if self.counts is None else int(self.counts.sum())

    @property
    def dimension(self) -> int:
        """The number of axes: 1 on the circle."""
        return len(self.units)

    @property
    def unit(self) -> Any:
        """The `Unit` on the circle; a tuple of them on the torus."""
        return self.units[0] if self.dimension == 1 else self.units

    @property
    def axial(self) -> bool:
        """Whether any axis holds undirected lines."""
        return any(unit.axial for unit in self.units)

    @property
    def dropped(self) -> int:
        """The number of rows left out as missing."""
        return len(self.kept) - int(np.count_nonzero(self.kept))

    @cached_property
    def radians(self) -> np.ndarray:
        """The angles in radians. One period becomes 2π, so axial angles are doubled."""
        if self.dimension == 1:
            return frozen(self.units[0].to_radians(self.values))
        columns = zip(self.units, self.values.T, strict=True)
        radians = np.empty(self.values.shape, order="F")
        for s, (unit, x) in enumerate(columns):
            unit.to_radians(x, out=radians[:, s])
        return frozen(radians)

    @cached_property
    def empirical(self) -> Empirical:
        """The sample as the engine sees it. Every fit shares its kept moments."""
        shares = None if self.weights is None else self.weights / self.weights.max()
        if self.counts is not None:
            shares = self.counts * (1.0 if shares is None else shares)
        shares = None if shares is None else shares / shares.sum()
        return Empirical(self.radians, shares, self.counts)

    @cached_property
    def findings(self) -> dict[str, Any]:
        """Where the layers above keep what they have found out about this sample."""
        return {}

    def mean(self) -> Any:
        """The mean direction, in the data's unit; one per axis on the torus."""
        return mean_direction(self.empirical.first_moments(), self.units)

    def resultant_length(self) -> Any:
        """The length of the mean unit vector: 1 if all angles agree, near 0 if spread."""
        lengths = np.minimum(np.abs(self.empirical.first_moments()), 1.0)
        return float(lengths[0]) if self.dimension == 1 else lengths

    def std(self) -> Values:
        """The circular standard deviation √(−2 log R̄), in the data's unit."""
        spreads = summaries.standard_deviations(self.empirical) / [
            u.scale for u in self.units
        ]
        return float(spreads[0]) if self.dimension == 1 else spreads

    def median(self) -> Values:
        """The direction with the least mean distance to the angles; one per axis."""
        sample = self.empirical
        middles = [summaries.median(x, sample.weights) for x in sample.points.T]
        median = from_radians(np.array([middles]), self.units)[0]
        return float(median) if self.dimension == 1 else median

    def mean_interval(self, level: float = 0.95) -> tuple[Values, Values]:
        """A confidence interval for the mean direction: the arc from low up to high."""
        # It depends on what the rows are, which is found in a layer above this one.
        return import_module("circkit.inference.mean").mean_interval(self, level)

    @classmethod
    def from_components(
        cls, u: ArrayLike, v: ArrayLike, *, convention: str = "from", **rows: Any
    ) -> "Angles":
        """Compass directions from east (`u`) and north (`v`) parts; a calm is left out.

        A wind is named for where it comes "from", and a current for where it goes
        "towards"; plots say which. Other keywords are those of `Angles`.
        """
        degrees, name = summaries.bearings(u, v, convention)
        rows.setdefault("names", [name])
        return cls(degrees, "compass", **rows)

    def weighted(self, weights: ArrayLike) -> "Angles":
        """The same angles with these weights."""
        return self.stating(weights=weights)

    def stating(
        self,
        *,
        weights: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        groups: Groups = None,
        resolution: Resolution = None,
    ) -> "Angles":
        """A copy with these statements about the rows. What is not given stays."""
        copy = self._replace(**self._checked(weights, counts, groups, resolution))
        vars(copy)["radians"] = self.radians
        if weights is None and counts is None:  # then the kept moments still hold
            vars(copy)["empirical"] = self.empirical
        return copy

    def align(self, column: ArrayLike, what: str) -> np.ndarray:
        """Drop from a companion column the rows that were dropped from the angles.

        Two pandas objects are paired by their indexes.
        """
        column = np.asanyarray(paired(column, self._index, what))
        if column.shape[:1] == self.kept.shape:
            return column[self.kept] if self.dropped else column
        if column.shape[:1] != (len(self),):
            raise ValueError(
                f"There are {len(self.kept)} rows of angles, but the shape of {what} is "
                f"{column.shape}. Give one value for each row."
            )
        return column

    def _checked(
        self, weights: Any, counts: Any, groups: Any, resolution: Any
    ) -> dict[str, Any]:
        """The statements that were made, as attributes."""
        stated: dict[str, Any] = {}
        if weights is not None:
            stated["weights"] = as_amounts(self.align(weights, "the weights"), "weight")
        if counts is not None:
            stated["counts"] = as_counts(self.align(counts, "the counts"))
        if isinstance(groups, bool | np.bool_):
            stated["groups"] = as_independent(groups)
        elif groups is not None:
            stated["groups"] = as_labels(self.align(groups, "groups"))
        if not (
            resolution is None or (isinstance(resolution, str) and resolution == "auto")
        ):
            stated["resolution"] = as_steps(resolution, self.units)
        both = stated.get("weights", self.weights), stated.get("counts", self.counts)
        if both[0] is not None and both[1] is not None and not both[0] @ both[1]:
            raise ValueError("Every row has a weight or a count of 0, so nothing is left.")
        return stated


def as_angles(
    data: "Data | Angles",
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    *,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
) -> Angles:
    """Turn a function's ``data``, and its keywords about the rows, into `Angles`."""
    said: dict[str, Any] = {
        "weights": weights,
        "counts": counts,
        "groups": groups,
        "resolution": resolution,
    }
    if not isinstance(data, Angles):
        return Angles(data, unit, **said)
    if unit is not None:
        stated = _with_axial(as_units(unit, data.dimension), [u.axial for u in data.units])
        if stated != data.units:
            raise ValueError(
                f"unit={unit!r} contradicts the data, which are {data!r}. "
                "Angles carry their unit: leave out unit=."
            )
    return data if all(each is None for each in said.values()) else data.stating(**said)


def mean_direction(first_moments: np.ndarray, units: Sequence[Unit]) -> Any:
    """The direction of E exp(iθ) on each axis, in the given units."""
    if np.abs(first_moments).min() < 1e-12:
        raise ValueError(
            "The mean direction is undefined: the angles balance out, so the resultant "
            "length is 0. Look at the modes instead, or use axial=True for lines."
        )
    mean = from_radians(np.angle(first_moments)[np.newaxis], units)[0]
    return float(mean) if len(units) == 1 else mean


def _with_axial(units: Sequence[Unit], axial: bool | Sequence[bool]) -> tuple[Unit, ...]:
    if np.shape(axial) not in {(), (len(units),)}:
        raise ValueError(f"axial must be True, False, or {len(units)} such values.")
    flags = np.broadcast_to(axial, len(units))
    return tuple(u.as_axial() if flag else u for u, flag in zip(units, flags, strict=True))
