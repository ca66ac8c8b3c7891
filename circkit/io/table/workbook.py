"""Read a table from a sheet of an .xlsx workbook."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

import pandas as pd

from circkit.io.notation.kinds import simplify
from circkit.io.table.frame import from_rows, label, line_jumps, table_decimal
from circkit.io.table.layout import Layout, find_layout, names_all
from circkit.io.table.records import Record
from circkit.io.table.rows import data_rows
from circkit.io.text.source import check_size

WORKBOOK_SIZE_LIMIT = 100_000_000
"""Workbooks are compressed, and far slower to read than text."""
_SAMPLE = 1000  # rows from which the layout is found


@contextmanager
def open_workbook(content: bytes, name: str) -> Iterator[Any]:
    """The workbook, with the values that its formulas last gave."""
    import openpyxl

    check_size(len(content), name, WORKBOOK_SIZE_LIMIT)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        try:
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True
            )
        except Exception as error:  # openpyxl has no error type for a bad file
            raise _not_a_workbook(name) from error
        try:
            yield book
        finally:
            book.close()


def _not_a_workbook(name: str) -> ValueError:
    return ValueError(f"{name} is not a readable .xlsx workbook. Save it as .xlsx or CSV.")


def read_workbook(
    content: bytes,
    name: str,
    wanted: Sequence[str],
    header: int | None,
    sheet: str | int | None,
    decimal: str | None,
) -> tuple[pd.DataFrame, list[str]]:
    """The table on a sheet, and any doubts. By default, the first sheet with a table."""
    with open_workbook(content, name) as book:
        tables: list[tuple[str, Layout, Iterator[Record]]] = []
        for page in _chosen_sheets(book, sheet, name):
            records = _records(page, name)
            head = list(islice(records, _SAMPLE))
            width = max((len(record.cells) for record in head), default=0)
            head = [_padded(record, width) for record in head]
            if layout := find_layout(head, wanted, header):
                tables.append((page.title, layout, chain(head, records)))
        if not tables:
            where = name if sheet is None else f"sheet {sheet!r} of {name}"
            raise ValueError(f"Found no rows with numbers, angles or times in {where}.")

        # A sheet of notes may hold a number or two, but seldom under the right header.
        headed = [t for t in tables if t[1].header]
        named = [t for t in headed if t[1].header and names_all(t[1].header, wanted)]
        (title, layout, records), *others = named or headed or tables
        if others:
            layout.doubts.append(
                f"Read sheet {title!r}; there are also tables on "
                f"{', '.join(repr(other[0]) for other in others)}. Choose one with sheet=."
            )
        # In a sheet no cell can slip into the wrong column, and stray ones do no harm.
        fitted = (_padded(record, layout.width) for record in records)
        rows = data_rows(fitted, layout, name)

    decimal = decimal or table_decimal(rows, None)
    table = from_rows(rows, decimal)
    for i in table:
        cells = [row.cells[i] for row in rows]
        if any(cells) and all(isinstance(cell, _Date) for cell in cells if cell):
            table[i] = pd.to_datetime(
                table[i].map(str, na_action="ignore"), format="ISO8601"
            )
    return label(table, layout, rows, line_jumps(rows), decimal), layout.doubts


def _chosen_sheets(book: Any, sheet: str | int | None, name: str) -> list[Any]:
    pages = book.worksheets
    if sheet is None:
        return [page for page in pages if page.sheet_state == "visible"]
    named = [page for page in pages if simplify(page.title) == simplify(sheet)]
    numbered = [page for i, page in enumerate(pages) if str(i) == str(sheet)]
    if found := (named + numbered if isinstance(sheet, str) else numbered + named):
        return found[:1]
    titles = ", ".join(repr(page.title) for page in pages)
    raise ValueError(f"{name} has no sheet {sheet!r}. Its sheets are {titles}.")


def _records(page: Any, name: str) -> Iterator[Record]:
    page.reset_dimensions()  # some programs state them wrongly
    try:
        for line, row in enumerate(page.iter_rows(values_only=True), start=1):
            cells = [_as_text(value) for value in row]
            while cells and not cells[-1]:
                cells.pop()
            yield Record(line, cells)
    except Exception as error:
        raise _not_a_workbook(name) from error


def _padded(record: Record, width: int) -> Record:
    return record._replace(cells=(record.cells + [""] * width)[:width])


class _Date(str):
    """The text of a cell that the workbook itself holds as a date."""


def _as_text(value: object) -> str:
    """A cell as a CSV file would have it, so that both are read by the same rules."""
    if isinstance(value, datetime.date):
        return _Date(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, float) and re.search(r"\.\d{3}$", repr(value)):
        return f"{value!r}0"  # so that 1.234 can never be taken for a thousand
    return "" if value is None else str(value).strip()
