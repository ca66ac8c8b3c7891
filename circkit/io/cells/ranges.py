"""Flag values that were read without fault but are probably not measurements."""

import re

import numpy as np

from circkit.angles import Unit
from circkit.io.cells.column import Column

_USUAL_CODE = re.compile(r"-9{2,}(\.9+)?|9{3,}(\.9+)?|99\.9+|99|-?3276[78]|-?7999|-?6999")


def flag_angles(column: Column, values: np.ndarray, unit: Unit) -> None:
    """Note angles outside their unit's range, or too small for it. NaN is not read."""
    low, high = np.nanmin(values), np.nanmax(values)
    turn = 1.003 * unit.turn  # day 366 of a leap year, or 2π rounded up, is no fault
    outside = (
        np.abs(values) > turn if max(-low, high) > turn else np.zeros(len(values), bool)
    )
    negative = (values < 0) & ~outside if low < 0 else np.zeros(len(values), bool)
    if negative.any():
        # Angles may run from -180 to 180, but not in a column that also reaches 300.
        one_value = np.ptp(values[negative]) == 0
        is_code = one_value and _USUAL_CODE.fullmatch(f"{values[negative][0]:g}")
        reaches = np.any((values > turn / 2) & ~outside)
        is_round = is_code or (one_value and values[negative][0] % 1 == 0)
        alone = one_value and negative.sum() < len(values) / 2 and len(values) > 20
        if (
            unit.name == "hours"
            or (is_round and reaches)
            or (is_code and (alone or unit.clockwise))
        ):
            outside |= negative
    if outside.any():
        codes = np.unique(values[outside])
        listed = ", ".join(f"{code:.10g}" for code in codes[:4])
        remedy = f"If they are codes for missing values, pass missing=[{listed}]"
        column.doubt(
            f"has values outside the range of {unit.name} (0 to {unit.turn:.4g}) in "
            f"{outside.sum():,} of its rows, first {column.example_row(outside)}. They "
            f"were wrapped around. {remedy if len(codes) <= 4 else 'Check the unit'}"
        )
    spans_radians = max(-low, high) <= 6.3 and high - low > 3 and not column.cells
    if unit.turn == 360 and spans_radians and np.nansum(values % 1 > 0) >= 5:
        column.doubt("never passes 2π, so it may be in radians, not degrees")


def flag_response(column: Column, values: np.ndarray) -> None:
    """Note a response's values that may be codes, or thousands written as 1.006."""
    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) < 3:
        return
    small, large = distinct[distinct < 10], distinct[distinct >= 10]
    under_1000 = len(large) and ((large % 1 == 0) & (large >= 500) & (large < 1000)).all()
    if under_1000 and (small >= 1).all() and (small % 1).any():
        column.doubt(
            f"has {column.example_row(values < 10)} among whole numbers near 1000. If "
            "its point marks thousands, pass decimal=','"
        )
    for extreme, others in ((distinct[0], distinct[1:]), (distinct[-1], distinct[:-1])):
        far = np.abs(others - extreme).min() > np.ptp(others)
        if far and _USUAL_CODE.fullmatch(f"{extreme:.10g}"):
            column.doubt(
                f"has {column.example_row(values == extreme)}, far from its other values. "
                f"If that is a code for a missing value, pass missing=[{extreme:.10g}]"
            )
