"""What a cell looks like: the evidence from which a table's layout is found."""

from enum import Enum
from functools import lru_cache

from circkit.io.notation.directions import NO_DIRECTION, compass_point, read_direction
from circkit.io.notation.numbers import MISSING_MARKS, is_number, tidy
from circkit.io.notation.timestamps import is_timestamp


class Kind(Enum):
    """A cell's kind. Compass letters stand apart, as N and E also name columns."""

    MISSING = 0
    VALUE = 1
    LETTERS = 2
    TEXT = 3


_ONES = str.maketrans("23456789", "1" * 8)


def kind(cell: str) -> Kind:
    """Whether a cell is empty, holds a number, angle or time, or is other text."""
    # Cells that differ only in their digits are of one kind, so few need a real look.
    return _kind(cell.translate(_ONES))


@lru_cache(maxsize=8192)
def _kind(cell: str) -> Kind:
    cell = tidy(cell)
    if cell in MISSING_MARKS or cell.lower() in NO_DIRECTION:
        return Kind.MISSING
    if len(cell) > 64:
        return Kind.TEXT
    if not any(map(str.isdigit, cell)):
        # "no" is more often an answer than north-east in German.
        is_point = cell not in ("no", "No") and compass_point(cell, "E") is not None
        named = is_point or is_timestamp(cell)
        return Kind.LETTERS if named else Kind.TEXT
    if is_number(cell) or is_timestamp(cell) or read_direction(cell):
        return Kind.VALUE
    return Kind.TEXT
