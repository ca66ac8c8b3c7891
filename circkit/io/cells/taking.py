"""Take columns from a table one by one, each with the user's options that concern it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from circkit.angles import Unit, UnitLike, as_unit, as_units
from circkit.angles.summaries import bearings
from circkit.io.cells.calendar import finer_columns, join_finer
from circkit.io.cells.choosing import find_column
from circkit.io.cells.column import Column, Fate
from circkit.io.cells.convert import convert
from circkit.io.cells.ranges import flag_response


class Taking:
    """The columns taken so far, and the options that no column has used yet."""

    def __init__(
        self, table: pd.DataFrame, missing: Any, dayfirst: bool | None, form: str | None
    ) -> None:
        self.table, self.dayfirst, self.form = table, dayfirst, form
        self.columns: list[Column] = []
        self._taken: set[int] = set()
        by_column = missing if isinstance(missing, Mapping) else {None: missing}
        self._shared_codes = as_list(by_column.get(None))
        self._own_codes: dict[int, list[Any]] = {}
        for name in by_column.keys() - {None}:
            self._own_codes.setdefault(find_column(table, name), []).extend(
                as_list(by_column[name])
            )

    def take_angles(self, names: Sequence[Any], unit: UnitLike | None) -> list[Unit]:
        """Take a column of angles for each axis, and return their units."""
        positions = [find_column(self.table, name) for name in names]
        units = [None] * len(names) if unit is None else as_units(unit, len(names))
        found, joined = [], set()
        for position, asked in zip(positions, units, strict=True):
            if position in joined:  # the user named both the hour and its minute
                continue
            column = self._take(position)
            finer = [] if self.form else finer_columns(self.table, position, asked)
            if (
                finer
                and finer[0] in positions
                and units[positions.index(finer[0])] != asked
            ):
                finer = []
            if finer and asked is not None and asked.name == "year":
                asked = as_unit("months")
            found.append(convert(column, asked, self.dayfirst, self.form))
            if finer and found[-1].name in ("hours", "months"):
                parts = [Column(self.table, i, self._own_codes.get(i, [])) for i in finer]
                found[-1] = join_finer(column, found[-1], parts)
                joined |= set(finer)
                if finer[0] not in positions:
                    listed = " and ".join(repr(part.name) for part in parts)
                    column.doubt(
                        f"was joined with {listed}. To read it alone, pass form='number'"
                    )
        return found

    def take_components(self, names: Sequence[Any], convention: str) -> Unit:
        """Take the east and north parts of a direction, as one column of bearings."""
        if len(names) != 2:
            raise ValueError("Components need two columns: the east part, then the north.")
        for name in names:
            self.take_numbers(name)
        north, east = self.columns.pop(), self.columns[-1]
        (u, u_fate), (v, v_fate) = east.per_row(), north.per_row()
        for part, values in ((east, u), (north, v)):
            flag_response(part, values)
        fate = np.maximum(u_fate, v_fate)
        fate[(u == 0) & (v == 0)] = Fate.CALM_OR_VARIABLE
        east.values, east.name = bearings(u, v, convention)
        east.fate, east.index, east.doubts = fate, slice(None), east.doubts + north.doubts
        return as_unit("compass")

    def take_numbers(self, name: Any) -> int:
        """Take a column of plain numbers, and return its place among the `columns`."""
        position = find_column(self.table, name)
        declared = Column(self.table.iloc[:0], position, self._own_codes.get(position, []))
        column = self._take(position)
        others = column.values[column.read_numbers(comma_is_decimal=False)]
        # For a wind direction 0 means calm and 990 variable, but a temperature can be 0 and
        # a pressure 990. So a code that was not given for this column must look like one.
        for code in set(column.codes) - set(declared.codes) if len(others) else ():
            margin = np.ptp(others) / 2
            if code == 0 or (
                code > 0 and others.min() - margin < code < others.max() + margin
            ):
                if (real := column.values == code).any() and code != 0:
                    column.doubt(
                        f"has {column.example(real)}, kept as a real value. To drop it, "
                        f"pass missing={{{column.name!r}: {code:g}}}"
                    )
                column.fate[real] = Fate.READ
        return len(self.columns) - 1

    def declared_elsewhere(self) -> np.ndarray:
        """The rows with a code in a column that was not taken, such as a speed of 0."""
        declared = np.zeros(len(self.table), bool)
        for position in self._own_codes.keys() - self._taken:
            column = Column(self.table, position, self._own_codes[position])
            column.read_numbers()
            declared |= column.per_row()[1] == Fate.DECLARED_MISSING
        return declared

    def check_options(self) -> None:
        """Refuse an option that had no effect: the user expects other cells than these."""
        used = {option for column in self.columns for option in column.options_used}
        names = " or ".join(repr(column.name) for column in self.columns)
        if self.form is not None and "form" not in used:
            raise ValueError(
                f"There are no bare numbers that stand for times in {names}, so form= "
                "would have no effect. Leave it out, or check the column and the unit."
            )
        if self.dayfirst is not None and "dayfirst" not in used:
            raise ValueError(
                f"There are no dates in {names}, so dayfirst={self.dayfirst} would have no "
                "effect. Leave it out, or check the column."
            )

    def _take(self, position: int) -> Column:
        if position in self._taken:
            raise ValueError("The same column was chosen twice. Choose different columns.")
        self._taken.add(position)
        codes = self._shared_codes + self._own_codes.get(position, [])
        self.columns.append(Column(self.table, position, codes))
        return self.columns[-1]


def as_list(value: Any) -> list[Any]:
    """One thing, several or none, as a list."""
    if value is None:
        return []
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return list(value) if several else [value]
