"""From a user's columns to `Pairs`: the checks that every regression shares."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...angles import Angles, as_angles, as_numbers, choose, frozen, warn
from ...angles.arrays import as_table, axis_names, paired
from ...angles.statements import as_amounts
from ...angles.types import Data, Groups, Resolution
from ..cylinder.linear import Linear, MixedUnits, as_mixed_units, linear_axis, usual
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
    if choose(predictor, {"circular": False, "linear": True}, "kind of predictor"):
        if unit is not None and not isinstance(unit, Linear):
            raise ValueError(
                "A linear predictor is plain numbers, with no unit of angle. For the unit "
                "of a circular response, pass y as ck.Angles(y, unit)."
            )
        unit = unit or Linear()
    axis = linear_axis(unit)
    if axis is not None and isinstance(x, Angles):
        raise ValueError("A linear predictor is plain numbers, with no unit of angle.")
    index = x.index if hasattr(x, "iloc") else getattr(x, "_index", None)
    y = paired(y, index, "y")
    table = x
    if axis is None and not isinstance(x, Angles) and np.size(x):
        table, unit = as_table(x, unit, ())  # type: ignore[arg-type]
    table, response, kept = _complete_rows(table, y)

    def column(values: Any, what: str) -> Any:
        if values is None or isinstance(values, bool | np.bool_):
            return values
        return _companion(paired(values, index, what), kept, what)

    said = {"weights": weights, "counts": counts, "groups": groups}
    said = {key: column(values, key) for key, values in said.items()}
    for key in said if isinstance(y, Angles) else ():  # what only the response states
        if said[key] is None and not (
            isinstance(x, Angles) and getattr(x, key) is not None
        ):
            own = getattr(y, key)
            said[key] = own[kept[y.kept]] if np.ndim(own) else own
    table, counted = table[kept], np.ones(kept.sum(), int)
    responses = y[kept[y.kept]] if isinstance(y, Angles) else response[kept]
    if exposure is not None:
        exposure = np.full(len(kept), exposure) if np.ndim(exposure) == 0 else exposure
        exposure = as_amounts(column(exposure, "exposure"), "exposure")
        if np.any(response[kept][exposure == 0]):
            raise ValueError("Some rows have an exposure of 0, but a y that is not 0.")
        counted *= exposure > 0

    names = x.names if isinstance(x, Angles) else axis_names(x, None, table[0].size)
    if axis is not None:
        units: list[Any] = as_mixed_units(unit or Linear(), table)
        table = table.reshape(len(table), -1)
        numbers, linear = table[:, axis], units[axis]
        if predictor == "circular":
            linear.check(numbers)
            counted *= usual(numbers)  # a wild one would only stretch the arc
        # A longer arc needs a shorter series, but leaves less room beyond the data.
        arc = 0.5 if len(units) == 1 else 1.0
        line = Line(numbers[counted > 0], names[axis], linear, arc)
        on_arc, units[axis] = table.copy(), line.arc_unit
        on_arc[:, axis] = (numbers - line.values.min()) * (counted > 0)
        angles = Angles(on_arc, units, names=names)
    elif isinstance(x, Angles):
        angles = as_angles(x, unit)  # type: ignore[arg-type]
        angles = angles if len(table) == len(x) else angles[kept[_known(x, len(kept))]]
    else:
        angles = Angles(table, unit, names=names)  # type: ignore[arg-type]
    angles = as_angles(angles, resolution=resolution, **said)

    if is_table := angles.counts is not None:
        counted = counted * angles.counts
        if counted.sum() > _MOST_ROWS:
            raise ValueError(
                f"The counts add up to {counted.sum():,}, and a regression takes at most "
                f"{_MOST_ROWS:,}. For events in many trials, pass family= and exposure=."
            )
    if is_table or not counted.all():
        rows = np.repeat(np.arange(len(table)), counted)
        angles, table = angles._replace(counts=None)[rows], table[rows]
        responses, exposure = responses[rows], None if exposure is None else exposure[rows]

    predictors: Angles | Line | Cylinder = angles
    if axis is not None:
        line = Line(table[:, axis].copy(), names[axis], linear, arc)
        axes = (*angles.units[:axis], line, *angles.units[axis + 1 :])
        predictors = Cylinder(table, axes, names) if len(axes) > 1 else line
    name = y.names[0] if isinstance(y, Angles) else axis_names(y, None, 1)[0]
    responses = responses if isinstance(responses, Angles) else frozen(responses)
    return Pairs(predictors, responses, angles, name, exposure, is_table)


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


def _known(x: Angles, rows: int) -> np.ndarray:
    return x.kept if len(x.kept) == rows else np.ones(rows, bool)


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
