"""Turn rows of text into a DataFrame that remembers where they came from."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, Self

import numpy as np
import pandas as pd

from circkit.io.notation.labels import distinct_names, share_of_units
from circkit.io.notation.numbers import (
    MISSING_MARKS,
    decimal_mark,
    is_number,
    read_numbers,
    tidy,
)
from circkit.io.table.layout import Layout
from circkit.io.table.records import Record

_PLAIN_NUMBERS = re.compile(r"[0-9.e+\n-]*")
_PADDED_CLOCK = re.compile(r"0\d[0-5]\d")


class Origin(dict[str, Any]):
    """What a table knows of its file. It is kept in ``table.attrs["origin"]``.

    Its keys are "size" (the number of rows), "decimal", "jumps" (the rows at which line
    numbers jump, with their lines), "padded" (the columns with cells such as 0015) and,
    by column, "units" (its cell in a units row) and "aliases" (all its header calls it).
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


def column_names(layout: Layout) -> tuple[list[str | int], list[list[str]]]:
    """A distinct name for each column, and all that the header calls it.

    A column with no name goes by its position.
    """

    def names_in(record: Record | None) -> list[str]:
        cells = (record.cells if record else []) + [""] * layout.width
        return [" ".join(cell.split()) for cell in cells[: layout.width]]

    names = names_in(layout.header)
    aliases = [[name] for name in names]
    if layout.header and layout.other_header:
        upper, lower = map(names_in, sorted([layout.header, layout.other_header]))
        for i in range(1, layout.width):  # a merged cell is saved in its first column
            upper[i] = upper[i] or (upper[i - 1] if lower[i] else "")
        for i, (above, below) in enumerate(zip(upper, lower, strict=True)):
            aliases[i] += [below, above, f"{above} {below}".strip()]
        own = names.copy()
        for i, (name, below, above, both) in enumerate(aliases):
            if not name or own.count(name) > 1:
                stands_alone = lower.count(below) == 1 and not share_of_units([below])
                names[i] = below if stands_alone else both or above
    return [name or i for i, name in enumerate(distinct_names(names))], aliases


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
    if decimal != "," and _PLAIN_NUMBERS.fullmatch(joined := "\n".join(distinct)):
        with suppress(ValueError):  # as for a date, or a lone minus
            whole = not re.search(r"[.e]|^$|\d{16}", joined, re.MULTILINE)
            plain = np.where(distinct == "", "nan", distinct).astype(float)
            return pd.Series((plain.astype(np.int64) if whole else plain)[codes])
    if all(cell in MISSING_MARKS or is_number(cell) for cell in map(tidy, distinct[:50])):
        tidied = [tidy(cell) for cell in distinct]
        read = read_numbers(tidied, decimal)
        pairs = zip(tidied, read, strict=True)
        if all(number is not None or cell in MISSING_MARKS for cell, number in pairs):
            numbers = np.array(read, dtype=float)
            whole = all(cell.lstrip("+-").isdigit() and len(cell) < 16 for cell in tidied)
            return pd.Series((numbers.astype(np.int64) if whole else numbers)[codes])
    distinct[distinct == ""] = None
    return pd.Series(distinct[codes])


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
    names, aliases = column_names(layout)
    units = dict(zip(map(str, names), layout.units, strict=False))
    padded = [  # as a number, 0015 loses the zeros that show it to be a clock
        name
        for i, name in enumerate(names)
        if any(_PADDED_CLOCK.fullmatch(row.cells[i]) for row in first_rows[:200])
    ]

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
    table.attrs["origin"] = Origin(
        size=len(table),
        decimal=decimal,
        jumps=jumps,
        units=units,
        padded=padded,
        aliases={str(name): each for name, each in zip(names, aliases, strict=True)},
    )
    return table


def line_jumps(rows: Sequence[Record]) -> tuple[list[int], list[int]]:
    """The rows that do not lie on the line after the row before, and their lines."""
    lines = np.array([row.line for row in rows])
    jumps = np.flatnonzero(np.diff(lines, prepend=-1) != 1)
    return jumps.tolist(), lines[jumps].tolist()
