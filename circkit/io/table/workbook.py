"""Read a table from a sheet of a workbook: .xlsx, .xlsb, .xls or .ods."""

import datetime
import io
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from circkit.io.notation.labels import simplify
from circkit.io.table.frame import from_rows, label, line_jumps, table_decimal
from circkit.io.table.layout import Layout, find_layout, names_all
from circkit.io.table.records import Record
from circkit.io.table.rows import data_rows
from circkit.io.text import check_size

WORKBOOK_SIZE_LIMIT = 100_000_000
"""Workbooks are compressed, and far slower to read than text."""
_SAMPLE = 1000  # rows from which the layout is found


def open_workbook(content: bytes, name: str) -> CalamineWorkbook:
    """The workbook, with the values that its formulas last gave."""
    check_size(len(content), name, WORKBOOK_SIZE_LIMIT)
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError as error:
        raise ValueError(
            f"{name} is not a readable .xlsx, .xls or .ods workbook: it may be damaged, "
            "locked by a password, or an archive of several files. Save it as .xlsx or CSV."
        ) from error


def worksheets(book: CalamineWorkbook, hidden: bool = True) -> list[str]:
    """The names of the sheets that hold cells, as charts do not."""
    return [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
        and (hidden or sheet.visible == SheetVisibleEnum.Visible)
    ]


def read_workbook(
    content: bytes,
    name: str,
    wanted: Sequence[str],
    header: int | None,
    sheet: str | int | None,
    decimal: str | None,
) -> tuple[pd.DataFrame, list[str]]:
    """The table on a sheet, and any doubts. By default, the first sheet with a table."""
    book = open_workbook(content, name)
    tables: list[tuple[str, Layout, Iterator[Record]]] = []
    for title in _chosen_sheets(book, sheet, name):
        records = _records(book, title, name)
        head = list(islice(records, _SAMPLE))
        width = max((_used(record.cells) for record in head), default=0)
        head = [_padded(record, width) for record in head]
        if layout := find_layout(head, wanted, header):
            tables.append((title, layout, chain(head, records)))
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


def _chosen_sheets(book: CalamineWorkbook, sheet: str | int | None, name: str) -> list[str]:
    titles = worksheets(book, hidden=sheet is not None)
    if sheet is None:
        return titles
    named = [title for title in titles if simplify(title) == simplify(sheet)]
    numbered = [title for i, title in enumerate(titles) if str(i) == str(sheet)]
    if found := (named + numbered if isinstance(sheet, str) else numbered + named):
        return found[:1]
    listed = ", ".join(map(repr, titles))
    raise ValueError(f"{name} has no sheet {sheet!r}. Its sheets are {listed}.")


def _records(book: CalamineWorkbook, title: str, name: str) -> Iterator[Record]:
    try:
        rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
    except CalamineError as error:
        raise ValueError(
            f"Sheet {title!r} of {name} cannot be read: {error}. Copy the table alone to a "
            "new workbook, or save it as CSV."
        ) from error
    for line, row in enumerate(rows, start=1):
        yield Record(line, list(map(_as_text, row)))


def _used(cells: list[str]) -> int:
    """How many cells there are up to the last that is not empty."""
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


def _padded(record: Record, width: int) -> Record:
    return Record(record.line, (record.cells + [""] * width)[:width])


class _Date(str):
    """The text of a cell that the workbook itself holds as a date."""


def _as_text(value: object) -> str:
    """A cell as a CSV file would have it, so that both are read by the same rules."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        like_thousands = text[-4:-3] == "." and "e" not in text  # which 1.234 never is here
        return text + "0" * like_thousands
    if isinstance(value, datetime.date):
        return _Date(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(value).strip()
