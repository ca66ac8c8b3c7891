"""Take columns from a table one by one, each with the user's options that concern it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from circkit.angles import as_unit, as_units
from circkit.angles.summaries import bearings
from circkit.io.cells.choosing import find_column
from circkit.io.cells.column import Column, Fate
from circkit.io.cells.convert import convert
from circkit.io.cells.ranges import flag_response
from circkit.io.cells.times import finer_columns, join_finer, read_moments
from circkit.times import sun_time

SUN_TIME = "sun time"
_OFFSET = re.compile(r":\d\d(\.\d+)?\s*(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)$")
_ANSWERS = dict.fromkeys(["yes", "y", "true", "t", "present"], "1")
_ANSWERS |= dict.fromkeys(["no", "n", "false", "f", "absent"], "0")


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
        self._own_codes: dict[int, list[Any]] = defaultdict(list)
        for name in by_column.keys() - {None}:
            self._own_codes[find_column(table, name)] += as_list(by_column[name])

    def take_axes(
        self, names: list[Any], unit: Any, components: str | None, sun: Sequence[Any] | None
    ) -> None:
        """Take a column for each axis. The first may be two components, or sun time."""
        if components is None and sun is None:
            self.take_angles(names, unit)
            return
        if components is not None and sun is not None:
            raise ValueError("Components are no timestamps. Leave out sun=.")
        own, used = ("hours", 1) if components is None else ("compass", 2)
        others = names[used:]
        units = (
            as_list(unit) if isinstance(unit, list | tuple) else [unit] * (1 + len(others))
        )
        if units[0] is not None and as_unit(units[0]).name != own:
            raise ValueError(f"The angles will be in {own}. Leave out unit=.")
        if sun is not None:
            self._take_sun_time(names[0], sun)
        else:
            self._take_components(names[:2], str(components))
        if others:
            self.take_angles(others, units[1:])

    def take_angles(self, names: Sequence[Any], unit: Any) -> None:
        """Take a column of angles for each name. A unit of None is found from the file."""
        positions = [find_column(self.table, name) for name in names]
        units = unit if isinstance(unit, list | tuple) else [unit] * len(names)
        as_units([each or "radians" for each in units], len(names))  # for its checks
        units = [None if each is None else as_unit(each) for each in units]
        asked_for = dict(zip(positions, units, strict=True))
        joined: set[int] = set()
        for position, asked in zip(positions, units, strict=True):
            if position in joined:  # the user named both the hour and its minute
                continue
            column = self._take(position)
            finer = [] if self.form else finer_columns(self.table, position, asked)
            if finer and asked_for.get(finer[0], asked) != asked:
                finer = []
            if finer and asked is not None and asked.name == "year":
                asked = as_unit("months")
            column.unit = convert(column, asked, self.dayfirst, self.form)
            if finer and column.unit.name in ("hours", "months"):
                parts = [Column(self.table, i, self._own_codes.get(i, [])) for i in finer]
                column.unit = join_finer(column, column.unit, parts)
                joined |= set(finer)
                if finer[0] not in positions:
                    listed = " and ".join(repr(part.name) for part in parts)
                    column.doubt(
                        f"was joined with {listed}. To read it alone, pass form='number'"
                    )

    def _take_components(self, names: Sequence[Any], convention: str) -> None:
        if len(names) != 2:
            raise ValueError("Components need two columns: the east part, then the north.")
        for name in names:
            self.take_numbers(name)
        north, east = self.columns.pop(), self.columns[-1]
        (u, u_fate), (v, v_fate) = east.per_row(), north.per_row()
        flag_response(east, u)
        flag_response(north, v)
        fate = np.maximum(u_fate, v_fate)
        fate[(u == 0) & (v == 0)] = Fate.CALM_OR_VARIABLE
        degrees, east.name = bearings(u, v, convention)
        east.set_rows(degrees, fate)
        east.unit, east.doubts = as_unit("compass"), east.doubts + north.doubts

    def _take_sun_time(self, name: Any, sun: Sequence[Any]) -> None:
        if len(sun) not in (2, 3) or any(isinstance(each, str) for each in sun[:2]):
            raise ValueError(
                "In sun= give a latitude and a longitude in degrees, then any time zone."
            )
        self.take_angles([name], "hours")
        column = self.columns[-1]
        hours, fate = column.per_row()
        read, (latitude, longitude, tz, *_) = fate == Fate.READ, [*sun, None]
        stamps = column.series
        if column.cells and not any(map(_OFFSET.search, column.readable_cells())):
            # Here the date matters, and it is read as any other is.
            date, hour, *_ = read_moments(column, as_unit("year"), self.dayfirst)
            seconds = np.where(read, (86_400 * date + 3600 * hour)[column.index], np.nan)
            if np.isnan(seconds[read]).any():
                shown = column.example_row(read & np.isnan(seconds))
                raise column.error(f"has {shown}, but sun time needs both date and time")
            stamps = pd.Series(pd.to_datetime(seconds, unit="s"))
        if read.any():
            try:
                hours[read] = sun_time(stamps[read], latitude, longitude, tz=tz).values
            except ValueError as error:
                raise ValueError(
                    str(error).replace("tz=", "the zone, last in sun=,")
                ) from None
        column.set_rows(hours, fate)
        column.name = SUN_TIME

    def take_numbers(self, name: Any) -> int:
        """Take a column of plain numbers, and return its place among the `columns`."""
        position = find_column(self.table, name)
        declared = Column(self.table.iloc[:0], position, self._own_codes.get(position, []))
        column = self._take(position)
        if (words := column.readable_cells()) and all(w.lower() in _ANSWERS for w in words):
            column.cells = [_ANSWERS.get(cell.lower(), cell) for cell in column.cells]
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

    def fate_elsewhere(self, labelled: Any) -> np.ndarray:
        """Each row's `Fate` in the columns not taken: a speed of 0, or a blank label."""
        fate = np.zeros(len(self.table), np.int8)
        if labelled is not None:
            labels = self.table.iloc[:, find_column(self.table, labelled)]
            fate[labels.isna().to_numpy()] = Fate.MISSING
        for position in self._own_codes.keys() - self._taken:
            column = Column(self.table, position, self._own_codes[position])
            column.read_numbers()
            fate[column.per_row()[1] == Fate.DECLARED_MISSING] = Fate.DECLARED_MISSING
        return fate

    def calms(self, speed: int, elsewhere: np.ndarray) -> np.ndarray:
        """Which rows lack only their direction, as the column at place `speed` is 0."""
        (values, fate), *others = (column.per_row() for column in self.columns)
        speeds = others[speed - 1][0]
        is_whole = np.max([elsewhere, *(each for _, each in others)], axis=0) == Fate.READ
        calm = (fate != Fate.READ) & is_whole & (speeds == 0) & ~np.any(speeds < 0)
        fate[calm & (fate == Fate.MISSING)] = Fate.CALM_OR_VARIABLE
        self.columns[0].set_rows(values, fate)
        return calm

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
