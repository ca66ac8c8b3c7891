"""Flag values that were read without fault but are probably not measurements."""

import numpy as np

from circkit.angles import Unit
from circkit.angles.ranges import SLACK, is_usual_code, likelier_unit, odd_codes
from circkit.io.cells.column import Column


def flag_angles(column: Column, values: np.ndarray, unit: Unit) -> None:
    """Note angles that look like another unit, or like codes. NaN is not read."""
    read = values[~np.isnan(values)]
    low, high = read.min(), read.max()
    if column.is_bare and (other := likelier_unit(read, unit, low, high, wary=True)):
        column.doubt(f"runs {other}")
        return
    if column.is_bare and unit.name == "week" and low >= 1 and high == 7:
        column.doubt("runs to 7, but Monday is 0 here. If it is 1 there, subtract 1")
    if unit.name == "months" and low == 0 and high <= 11:
        column.doubt("has a month 0, read as December. If that is January, add 1")

    beyond = np.abs(read) > SLACK * unit.turn
    within, codes = read[~beyond] if beyond.any() else read, np.unique(read[beyond])
    if len(within) and low < 0:
        negative = np.unique(within[within < 0])
        is_lone = (
            len(negative) == 1 and negative[0] % 1 == 0 and within.max() > unit.turn / 2
        )
        if unit.name == "hours" or is_lone:
            codes = np.union1d(codes, negative)
        codes = np.union1d(codes, odd_codes(within, unit, within.min(), within.max()))
    if not len(codes):
        return
    odd = np.isin(values, codes)
    if list(codes) == [unit.turn]:
        problem, fate = f"{unit.turn:g} among signed angles", "kept"
    else:
        problem = f"values outside the range of {unit.name} (0 to {unit.turn:.4g})"
        fate = "wrapped around"
    listed = ", ".join(f"{code:.7g}" for code in codes[:4])
    remedy = f"If they are codes for missing values, pass missing=[{listed}]"
    column.doubt(
        f"has {problem} in {odd.sum():,} of its rows, first {column.example_row(odd)}. "
        f"They were {fate}. {remedy if len(codes) <= 4 else 'Check the unit'}"
    )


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
        if far and abs(extreme) > 1 and is_usual_code(extreme):
            column.doubt(
                f"has {column.example_row(values == extreme)}, far from its other values. "
                f"If that is a code for a missing value, pass missing=[{extreme:.10g}]"
            )
