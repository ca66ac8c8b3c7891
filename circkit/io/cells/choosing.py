"""Find the column that a user means."""

import difflib
import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from circkit.angles import warn
from circkit.io.notation.directions import first_field
from circkit.io.notation.kinds import Kind, kind
from circkit.io.notation.labels import (
    Stated,
    names_a_bearing,
    names_an_angle,
    simplify,
    stated_unit,
    without_unit,
)
from circkit.io.notation.numbers import read_number, tidy


def angle_columns(table: pd.DataFrame) -> list[Hashable]:
    r"""The columns that could hold angles: those of numbers, directions or times.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.io.angle_columns(ck.read_table(b"site,wind,time\nOslo,NNE,13:05"))
    ['wind', 'time']
    """
    found = []
    for name, column in table.items():
        cells = map(str, column.dropna().iloc[:200])
        kinds = [kind(first_field(cell) or cell) for cell in cells]
        if kinds.count(Kind.VALUE) + kinds.count(Kind.LETTERS) > kinds.count(Kind.TEXT):
            found.append(name)
    return found


def likeliest_column(table: pd.DataFrame) -> Hashable | None:
    """A first suggestion for a form: the column that looks most like angles."""

    def merit(name: Hashable) -> tuple[bool, ...]:
        cells = [tidy(str(cell)) for cell in table[name].dropna().iloc[:200]]
        numbers = [abs(n) for cell in cells if (n := read_number(cell)) is not None]
        stated = column_unit(table, name)
        return (
            stated is not None and stated.unit in ("compass", "degrees", "radians"),
            names_an_angle(name),
            any(":" in cell for cell in cells),
            len(set(cells)) > 1 and 90 < max(numbers, default=0) <= 360,
        )

    return max(angle_columns(table), key=merit, default=None)


def likeliest_unit(table: pd.DataFrame, column: str | int) -> str | None:
    """A guess for a form, if a column's numbers look like degrees or like bearings."""
    values = table.iloc[:, find_column(table, column)]
    name, stated = simplify(values.name), column_unit(table, values.name)
    is_bearing = names_a_bearing(name, perhaps=True)
    if stated or values.dtype.kind not in "iuf":
        in_doubt = stated and stated.unit == "degrees" and not names_a_bearing(name)
        return "compass" if in_doubt and is_bearing else None
    sizes = values.dropna().abs()
    if not ((sizes > 24) & (sizes <= 360)).any() or re.search("time|hour|day", name):
        return None
    return "compass" if is_bearing else "degrees"


def aliases(table: pd.DataFrame, name: Hashable) -> list[str]:
    """All that the file's header calls a column, in either of its rows."""
    known = table.attrs.get("origin", {}).get("aliases", {}).get(str(name), [])
    return [alias for alias in known if alias]


def column_unit(table: pd.DataFrame, name: Hashable) -> Stated | None:
    """The unit that the file's units row or a column's name states, if any."""
    in_units_row = table.attrs.get("origin", {}).get("units", {}).get(str(name), "")
    return next(filter(None, map(stated_unit, [in_units_row, name])), None)


def name_and_unit(table: pd.DataFrame, name: str) -> tuple[str, str]:
    """A column's name, and what the brackets after it, or a units row, call its unit."""
    if parts := re.fullmatch(r"(.+?)\s*[(\[](.+)[)\]]", name):
        return parts[1], parts[2]
    in_units_row = table.attrs.get("origin", {}).get("units", {}).get(name, "")
    return name, in_units_row.strip("()[]-") or "units"


def find_column(table: pd.DataFrame, column: object) -> int:
    """The position of a column given by name or position; None means the only choice."""
    names = table.columns.tolist()
    if column is None:
        choices = angle_columns(table) if len(names) > 1 else names
        if len(choices) == 1:
            return names.index(choices[0])
        raise ValueError(
            f"Say which column holds the angles, with column=. It could be any of "
            f"{_listed(choices or names)}."
        )
    if isinstance(column, bool) or not isinstance(column, str | int | np.integer):
        raise TypeError(f"A column is a name or a position from 0, not {column!r}.")

    if isinstance(column, str):
        if (position := _by_name(table, column)) is not None:
            return position
        if not column.strip().isdecimal():
            raise ValueError(_no_such_column(column, names))
    if not 0 <= int(column) < len(names):
        raise ValueError(
            f"There is no column {column}: positions run from 0 to {len(names) - 1}, for "
            f"{_listed(names)}."
        )
    return int(column)


def _by_name(table: pd.DataFrame, column: str) -> int | None:
    """The closest spelling wins, so that MM (month) and mm (minute) stay apart."""
    names = table.columns.tolist()
    for spelling in (str, simplify, without_unit):
        wanted = column if spelling is str else simplify(column)
        named = [i for i, name in enumerate(names) if spelling(name) == wanted]
        if len(named) > 1:
            raise ValueError(
                f"The column {column!r} is ambiguous: it could be "
                f"{_listed([names[i] for i in named])}. Give the exact name or a position."
            )
        also = (
            i for i, n in enumerate(names) if wanted in map(spelling, aliases(table, n))
        )
        if found := list(dict.fromkeys([*named, *also])):
            if len(found) > 1:
                warn(
                    f"More than one column is named {column!r}. The first was read; the "
                    f"next is {names[found[1]]!r}."
                )
            return found[0]
    return None


def _no_such_column(column: str, names: list[Hashable]) -> str:
    spellings = {simplify(name): name for name in names}
    close = difflib.get_close_matches(simplify(column), spellings, n=1)
    guess = f" Did you mean {spellings[close[0]]!r}?" if close else ""
    if not any(isinstance(name, str) for name in names):
        return (
            f"There is no column {column!r}, as no header was found. Give a position from "
            f"0 to {len(names) - 1}, or the header's line with header=."
        )
    garbled = "" if column.isascii() else " If those are garbled, pass encoding=."
    return (
        f"There is no column {column!r}.{guess} The columns are {_listed(names)}.{garbled}"
    )


def _listed(names: list[Hashable]) -> str:
    shown = [repr(name[:40] if isinstance(name, str) else name) for name in names[:40]]
    return ", ".join(shown) + (f" and {len(names) - 40} more" if len(names) > 40 else "")
