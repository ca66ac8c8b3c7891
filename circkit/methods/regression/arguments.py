"""From a user's columns to `Pairs`: the checks that every regression shares."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...angles import Angles, Unit, as_angles, as_numbers, choose, frozen, warn
from ...angles.arrays import as_table, axis_names, paired
from ...angles.statements import as_amounts
from ...angles.types import Data, Groups, Resolution
from ..cylinder.linear import (
    Linear,
    MixedUnits,
    as_mixed_units,
    linear_axis,
    resolutions,
    usual,
)
from .line import Cylinder, Line
from .pairs import Pairs

_MOST_ROWS = 20_000_000


def as_pairs(
    x: Data | Angles,
    y: Data | Angles,
    *,
    unit: MixedUnits | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    predictor: str = "circular",
    exposure: ArrayLike | None = None,
) -> Pairs:
    """Check a regression's arguments, and leave out rows that lack x or y.

    Rows with counts are written out. An `exposure` becomes the pairs' ``precision``.
    """
    is_line = choose(predictor, {"circular": False, "linear": True}, "kind of predictor")
    own_unit: Any = Linear() if is_line and unit is None else unit
    axis = linear_axis(own_unit)
    if (is_line and axis is None) or (axis is not None and isinstance(x, Angles)):
        raise ValueError(
            "A linear predictor is plain numbers, with no unit of angle. For the unit of "
            "a circular response, pass y as ck.Angles(y, unit)."
        )
    index = getattr(x, "index" if hasattr(x, "iloc") else "_index", None)
    y, table = paired(y, index, "y"), x
    if axis is None and not isinstance(x, Angles) and np.size(x):
        table, own_unit = as_table(x, own_unit, ())
    table, numbers, kept = _complete_rows(table, y)
    table, response = (
        table[kept],
        y[kept[y.kept]] if isinstance(y, Angles) else numbers[kept],
    )

    def column(values: Any, what: str) -> Any:
        """One for each kept row; failing that, what only a circular response states."""
        if values is None and not (isinstance(x, Angles) and getattr(x, what) is not None):
            return getattr(response, what, None)
        if values is None or isinstance(values, bool | np.bool_):
            return values
        return _companion(paired(values, index, what), kept, what)

    times = np.ones(len(table), int)  # that each row is used
    if exposure is not None:
        exposure = np.full(len(kept), exposure) if np.ndim(exposure) == 0 else exposure
        exposure = as_amounts(column(exposure, "exposure"), "exposure")
        if np.any(numbers[kept][exposure == 0]):
            raise ValueError("Some rows have an exposure of 0, but a y that is not 0.")
        times *= exposure > 0

    names = x.names if isinstance(x, Angles) else axis_names(x, None, table[0].size)
    if axis is not None:
        units, table = as_mixed_units(own_unit, table), table.reshape(len(table), -1)
        if not is_line:
            units[axis].check(table[:, axis])
            times *= usual(table[:, axis])  # a wild one would only stretch the arc
        line, on_arc = _line(table[times > 0], axis, names[axis], units[axis]), table.copy()
        resolution = resolutions(resolution, line.values, axis, len(units))
        on_arc[:, axis] = (table[:, axis] - line.values.min()) * times
        angles = Angles(
            on_arc, [*units[:axis], line.arc_unit, *units[axis + 1 :]], names=names
        )
    elif isinstance(x, Angles):
        angles = as_angles(x, own_unit)
        if len(table) < len(x):
            angles = angles[kept if len(kept) == len(x) else kept[x.kept]]
    else:
        angles = Angles(table, own_unit, names=names)
    said = {"weights": weights, "counts": counts, "groups": groups}
    stated = {key: column(values, key) for key, values in said.items()}
    angles = as_angles(angles, resolution=resolution, **stated)

    if is_table := angles.counts is not None:
        times = times * angles.counts
        if times.sum() > _MOST_ROWS:
            raise ValueError(
                f"The counts add up to {times.sum():,}, and a regression takes at most "
                f"{_MOST_ROWS:,}. For events in many trials, pass family= and exposure=."
            )
    if is_table or not times.all():
        rows = np.repeat(np.arange(len(table)), times)
        angles, table = angles._replace(counts=None)[rows], table[rows]
        response, exposure = response[rows], None if exposure is None else exposure[rows]

    predictors = angles if axis is None else _predictor(table, angles, units[axis], axis)
    name = y.names[0] if isinstance(y, Angles) else axis_names(y, None, 1)[0]
    response = response if isinstance(response, Angles) else frozen(response)
    return Pairs(predictors, response, angles, name, exposure, is_table)


def _line(table: np.ndarray, axis: int, name: str, unit: Linear) -> Line:
    # A longer arc needs a shorter series, but leaves less room beyond the data.
    return Line(table[:, axis].copy(), name, unit, 0.5 if table.shape[1] == 1 else 1.0)


def _predictor(
    table: np.ndarray, angles: Angles, unit: Linear, axis: int
) -> Line | Cylinder:
    line = _line(table, axis, angles.names[axis], unit)
    axes: list[Unit | Line] = [*angles.units]
    axes[axis] = line
    return Cylinder(table, tuple(axes), angles.names) if len(axes) > 1 else line


def _complete_rows(x: Any, y: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The two as numbers, row for row, and which rows have both."""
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
    return table, response, kept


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
