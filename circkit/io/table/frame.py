"""Turn rows of text into a DataFrame that remembers where they came from."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd

from circkit.io.notation.kinds import stated_unit
from circkit.io.notation.numbers import (
    MISSING_MARKS,
    decimal_mark,
    is_number,
    read_numbers,
    tidy,
)
from circkit.io.table.layout import Layout
from circkit.io.table.records import Record


class Origin(dict[str, Any]):
    """What a table knows of its file. It is kept in ``table.attrs["origin"]``.

    Its keys are "size" (the number of rows), "units" (by column), "decimal", "repeated"
    (names), and "jumps": the rows at which line numbers jump, with their lines.
    """

    def __deepcopy__(self, memo: dict) -> Self:
        return self  # pandas copies attrs in every operation, and nothing changes this


def place(table: pd.DataFrame, row: int) -> str:
    """Where a row is, for a message: "line 12" of the file, or "row 10" of a DataFrame."""
    origin, label = table.attrs.get("origin"), table.index[row]
    renumbered = (
        origin
        and len(table) != origin["size"]
        and table.index.equals(pd.RangeIndex(len(table)))
    )
    if not origin or renumbered or not isinstance(label, int | np.integer):
        return f"row {label}"
    rows, lines = origin["jumps"]
    last = np.searchsorted(rows, label, side="right") - 1
    return f"line {lines[last] + label - rows[last]}"


def column_names(layout: Layout) -> list[str | int]:
    """The header's names, made distinct. A column with no name goes by its position."""
    cells = layout.header.cells if layout.header else []
    names: list[str | int] = []
    for position in range(layout.width):
        name = " ".join(cells[position].split()) if position < len(cells) else ""
        distinct, copy = name, 0
        while distinct in names:
            distinct = f"{name}.{(copy := copy + 1)}"
        names.append(distinct or position)
    return names


def table_decimal(rows: Sequence[Record], separator: object) -> str | None:
    """The decimal mark that a table's first rows prove, if any."""
    cells = [tidy(cell) for row in rows[:200] for cell in row.cells]
    if separator == ";" and decimal_mark(cell for cell in cells if "," in cell) != ".":
        # Semicolons are used because the comma is taken, unless points prove otherwise.
        return decimal_mark(cells) or ("," if any("," in cell for cell in cells) else None)
    return decimal_mark(cells)


def typed_column(cells: Iterable[str], decimal: str | None) -> pd.Series:
    """Numbers if every cell is a number or a mark for a missing one; otherwise text."""
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    if all(_is_number_or_missing(tidy(cell)) for cell in distinct[:50]):
        tidied = [tidy(cell) for cell in distinct]
        read = read_numbers(tidied, decimal)
        pairs = zip(tidied, read, strict=True)
        if all(number is not None or cell in MISSING_MARKS for cell, number in pairs):
            numbers = np.array(read, dtype=float)
            whole = all(cell.lstrip("+-").isdigit() and len(cell) < 16 for cell in tidied)
            return pd.Series((numbers.astype(np.int64) if whole else numbers)[codes])
    distinct[distinct == ""] = None
    return pd.Series(distinct[codes])


def _is_number_or_missing(cell: str) -> bool:
    return cell in MISSING_MARKS or is_number(cell)


def from_rows(rows: list[Record], decimal: str | None) -> pd.DataFrame:
    """A table with numbered columns, from rows of equal width."""
    columns = zip(*(row.cells for row in rows), strict=True)
    return pd.DataFrame(
        {i: typed_column(cells, decimal) for i, cells in enumerate(columns)}
    )


def label(
    table: pd.DataFrame,
    layout: Layout,
    first_rows: Sequence[Record],
    jumps: tuple[list[int], list[int]],
    decimal: str | None,
) -> pd.DataFrame:
    """Name a table's columns, drop the empty nameless ones, and record its origin."""
    names, units = column_names(layout), {}
    for i, column in enumerate(names):
        cells = [row.cells[i] for row in first_rows[:200] if row.cells[i]]
        padded = any(len(cell) == 4 and cell.isdigit() and cell[0] == "0" for cell in cells)
        in_units_row = stated_unit(layout.units[i]) if i < len(layout.units) else None
        if unit := ("hhmm" if padded else in_units_row):  # as a number, 0015 loses this
            units[str(column)] = unit

    table.columns = pd.Index(names)
    empty = [c for c in names if isinstance(c, int) and table[c].isna().all()]
    # Only margins go, so that a position counts from the first column that is used.
    margins = [
        c for c in empty if {*range(c)} <= {*empty} or {*range(c, len(names))} <= {*empty}
    ]
    if margins and len(margins) < len(names):
        table = table.drop(columns=margins)
        kept = [i if isinstance(c, int) else c for i, c in enumerate(table.columns)]
        table.columns = pd.Index(kept)
    header = layout.header.cells if layout.header else []
    repeated = [cell for cell in dict.fromkeys(header) if cell and header.count(cell) > 1]
    table.attrs["origin"] = Origin(
        size=len(table), units=units, decimal=decimal, repeated=repeated, jumps=jumps
    )
    return table


def line_jumps(rows: Sequence[Record]) -> tuple[list[int], list[int]]:
    """The rows that do not lie on the line after the row before, and their lines."""
    lines = np.array([row.line for row in rows])
    jumps = np.flatnonzero(np.diff(lines, prepend=-1) != 1)
    return jumps.tolist(), lines[jumps].tolist()
