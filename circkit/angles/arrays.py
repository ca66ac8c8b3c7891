"""From whatever array a user has to a table of angles, with one column for each axis."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .carried import as_plain, own_unit
from .checks import as_floats, as_numbers, matches_codes, warn
from .units import Unit, UnitLike, as_units

#: More columns than this are almost surely a sample that lies on its side.
MAX_DIMENSION = 20
_MANY_AXES = 7  # a nucleotide has so many torsions, and few samples have more


def as_table(
    values: Any, unit: UnitLike | None, missing: Any
) -> tuple[np.ndarray, tuple[Unit, ...]]:
    """A copy of shape (n, d), with NaN for what is missing, and the unit of each axis."""
    is_frame = hasattr(values, "iloc") and values.ndim == 2
    if is_frame and any(dtype.kind not in "fiub" for dtype in values.dtypes):
        own = [None] * values.shape[1] if unit is None else as_units(unit, values.shape[1])
        axes = [as_table(values.iloc[:, s], each, missing) for s, each in enumerate(own)]
        return np.vstack([x.T for x, _ in axes]).T, tuple(each for _, (each,) in axes)

    per_axis = isinstance(unit, list | tuple)
    unit = own_unit(values) if unit is None else unit
    first = as_units(unit[0] if isinstance(unit, list | tuple) and unit else unit, 1)[0]
    plain = as_plain(values, first.name, first.turn)
    table = as_floats(plain, "the angles", order="F")
    if table.size == 0:
        raise ValueError("There are no angles: the data are empty. Give at least one.")
    table = _upright(table, is_stated=per_axis or hasattr(values, "columns"))
    units = as_units(unit, table.shape[1])
    if plain is not values and len(set(units)) > 1:
        raise ValueError("An array that carries its unit needs the same unit on each axis.")
    if (codes := as_numbers(missing, "the missing codes", missing=True)).size:
        table[matches_codes(table, codes)] = np.nan
    return table, units


def _upright(table: np.ndarray, is_stated: bool) -> np.ndarray:
    """One row for each observation. Few points on many axes are a sample on its side."""
    if table.ndim < 2:
        return table.reshape(-1, 1)
    n, d = table.shape[:2]
    on_its_side = table.ndim == 2 and d > max(n, 3) and not is_stated
    if on_its_side and n == 1:  # a row vector, as MATLAB's files hold a sample
        if d <= MAX_DIMENSION:
            warn(
                f"Shape {table.shape} was read as {d} angles on the circle. For one point "
                "on a torus, give one unit per axis."
            )
        return table.reshape(-1, 1)
    if table.ndim > 2 or d > MAX_DIMENSION:
        raise ValueError(
            f"Angles need shape (n,) on the circle or (n, d) on the torus, with d at most "
            f"{MAX_DIMENSION}; got {table.shape}. If each row is a variable, transpose."
        )
    if on_its_side:
        doubt = (
            f"Shape {table.shape} is {n} points on a torus with {d} axes. If each row is a "
            "variable, transpose, or use np.column_stack. If not, give one unit per axis."
        )
        if d > _MANY_AXES:
            raise ValueError(doubt)
        warn(doubt)
    return table


def extremes(table: np.ndarray) -> np.ndarray:
    """The least and the greatest value on each axis; NaN if any is missing."""
    found = np.array([(column.min(), column.max()) for column in table.T])
    if not np.isfinite(found).all() and np.isinf(table).any():
        raise ValueError("There are infinite values in the angles. Remove them.")
    return found


def paired(column: Any, index: Any, what: str) -> Any:
    """A pandas column in the order of the angles' own index, as pandas would pair them."""
    theirs = getattr(column, "index", None) if hasattr(column, "iloc") else None
    if theirs is None or index is None or len(theirs) != len(index) or theirs.equals(index):
        return column
    if (
        theirs.is_unique
        and index.is_unique
        and (rows := theirs.get_indexer(index)).min() >= 0
    ):
        return column.iloc[rows]
    if any(np.array_equal(each, np.arange(len(each))) for each in (theirs, index)):
        return column  # rows that are merely numbered
    raise ValueError(
        f"The angles and {what} have different indexes, so it is unclear which rows belong "
        "together. Take both from one table, or pair them by position with .to_numpy()."
    )


def axis_names(values: Any, names: Sequence[str] | None, d: int) -> tuple[str, ...]:
    """A label for each axis: as given, or else as a Series or DataFrame has it."""
    if names is None:
        labels = list(getattr(values, "columns", [getattr(values, "name", "")] * d))
        return tuple(label if isinstance(label, str) else "" for label in labels)
    names = [names] if isinstance(names, str) else names
    if len(names) != d:
        raise ValueError(f"Got {len(names)} names for {d} axes. Give one for each axis.")
    return tuple(map(str, names))
