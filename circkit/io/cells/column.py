"""One column's cells: which are missing, which are numbers, and where each one lies."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
import pandas as pd

from circkit.angles import Unit
from circkit.angles.checks import matches_codes
from circkit.io.notation.directions import NO_DIRECTION, first_field
from circkit.io.notation.kinds import Kind, kind
from circkit.io.notation.numbers import (
    MISSING_MARKS,
    decimal_mark,
    is_number,
    read_numbers,
    tidy,
)
from circkit.io.table.frame import place


class Fate(IntEnum):
    """What became of a cell. A row that is dropped is counted under its worst."""

    READ = 0
    MISSING = 1
    CALM_OR_VARIABLE = 2
    DECLARED_MISSING = 3
    UNREADABLE = 4


def _distinct_cells(series: pd.Series) -> tuple[np.ndarray | slice, list[str]]:
    """Tidy cells, and the index of each row's cell among them."""
    index: np.ndarray | slice
    if len(series) > 1000 and series.iloc[:1000].nunique() > 900:  # as with timestamps
        index, cells = slice(None), series.to_numpy(object, na_value="").tolist()
    else:
        index, distinct = pd.factorize(series.to_numpy(object))
        cells = [*distinct, ""]  # missing cells have index -1
    cells = list(map(str, cells))
    return index, list(map(str.strip if "".join(cells).isascii() else tidy, cells))


class Column:
    """A column on its way from cells to numbers.

    Text is read once for each distinct cell; `per_row` spreads the results over the rows.
    """

    def __init__(self, table: pd.DataFrame, position: int, codes: Sequence[object]) -> None:
        self.table, self.series = table, table.iloc[:, position]
        self.name = table.columns.tolist()[position]
        self.origin = table.attrs.get("origin", {})
        self.doubts: list[str] = []
        words = [tidy(str(code)) for code in codes]
        self.codes = [n for n in read_numbers(words, ".") if n is not None]
        self.unit: Unit | None = None  # once it has been read as angles
        self.options_used: set[str] = set()
        self.is_bare = False  # whether only the user's word says what its numbers mean
        self.cells: list[str] = []
        self.index: np.ndarray | slice = slice(None)

        if self.series.dtype.kind in "iuf":
            self.values = self.series.to_numpy(float, na_value=np.nan, copy=True)
            self.fate = np.isnan(self.values).astype(np.int8)
        elif self.series.dtype.kind in "mM":
            self.values = np.full(len(table), np.nan)
            self.fate = self.series.isna().to_numpy(np.int8, copy=True)
        else:
            self.index, self.cells = _distinct_cells(self.series)
            self.values = np.full(len(self.cells), np.nan)
            self.fate = np.zeros(len(self.cells), np.int8)
            self._mark(words)
            self._unpack(words)

    def _mark(self, words: list[str]) -> None:
        declared = {word.casefold() for word in words if word}
        longest = max(map(len, [*declared, *MISSING_MARKS]))
        for i in np.flatnonzero(np.fromiter(map(len, self.cells), int) <= longest):
            cell = self.cells[i]
            if cell.casefold() in declared:
                self.fate[i] = Fate.DECLARED_MISSING
            elif cell in MISSING_MARKS:
                self.fate[i] = Fate.MISSING
            elif cell.lower() in NO_DIRECTION:
                self.fate[i] = Fate.CALM_OR_VARIABLE

    def _unpack(self, words: list[str]) -> None:
        """Keep the first value of cells that pack several, as weather reports do."""
        sample = self.readable_cells()
        packed = [cell for cell in sample if first_field(cell) and kind(cell) is Kind.TEXT]
        if 2 * len(packed) > len(sample):
            shown = self.example(self.fate == Fate.READ)
            self.doubt(f"packs several values in a cell, as in {shown}. The first was read")
            # An airport reports a calm as 00000KT, and north as 360.
            self.cells = [
                "calm" if cell.startswith("00000") else first_field(cell) or cell
                for cell in self.cells
            ]
            self._mark(words)

    def readable_cells(self) -> list[str]:
        """The first cells of text that are not marked as missing."""
        rows = np.flatnonzero(self.fate == Fate.READ)[:200] if self.cells else ()
        return [self.cells[i] for i in rows]

    def per_row(self) -> tuple[np.ndarray, np.ndarray]:
        """Each row's value, NaN unless it was read, and its `Fate`."""
        fate = self.fate.copy()
        fate[(fate == Fate.READ) & ~np.isfinite(self.values)] = Fate.UNREADABLE
        values = np.where(fate == Fate.READ, self.values, np.nan)
        return values[self.index], fate[self.index]

    def set_rows(self, values: np.ndarray, fate: np.ndarray) -> None:
        """Replace what was read by a value and a `Fate` for each row."""
        self.values, self.fate, self.index = values, fate, slice(None)

    def example(self, chosen: np.ndarray) -> str:
        """The first cell in a mask over `values`, with its line, for a message."""
        return self.example_row(chosen[self.index])

    def example_row(self, chosen: np.ndarray) -> str:
        """The first cell in a mask over the rows, with its line."""
        row = int(np.argmax(chosen))
        cell = self.series.iloc[row]
        shown = (
            f"{cell:.10g}" if isinstance(cell, float | np.number) else repr(str(cell)[:40])
        )
        return f"{shown} ({place(self.table, row)})"

    def doubt(self, message: str) -> None:
        """Note something about this column that the user should check."""
        self.doubts.append(f"Column {self.name!r} {message}.")

    def error(self, message: str) -> ValueError:
        """An error about this column."""
        return ValueError(f"Column {self.name!r} {message}.")

    def read_numbers(self, comma_is_decimal: bool = True) -> np.ndarray:
        """Read the cells that are bare numbers, drop declared codes, and mask the rest."""
        if self.cells:
            decimal = self.origin.get("decimal") or decimal_mark(self.cells[:5000])
            unsure = (c for c in self.cells[:5000] if "," in c and is_number(c))
            if decimal is None and (cell := next(unsure, None)):
                shown = self.example(np.array(self.cells, object) == cell)
                if not comma_is_decimal:
                    raise self.error(
                        f"has {shown}, whose comma may mark decimals or thousands. Say "
                        "which is the decimal mark, with decimal=',' or decimal='.'"
                    )
                self.doubt(f"has {shown}, whose comma was read as a decimal mark")
            self.values = np.array(read_numbers(self.cells, decimal or ","), dtype=float)
        self.fate[matches_codes(self.values, self.codes)] = Fate.DECLARED_MISSING
        return np.isfinite(self.values) & (self.fate == Fate.READ)
