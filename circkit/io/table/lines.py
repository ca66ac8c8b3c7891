"""Read a table from text: row by row, or by pandas when it is long and regular."""

import io
import re
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from circkit.io.notation.numbers import MISSING_MARKS
from circkit.io.table.dialect import Dialect, find_dialect
from circkit.io.table.frame import from_rows, label, line_jumps, table_decimal, typed_column
from circkit.io.table.layout import Layout, filled, names_all
from circkit.io.table.records import (
    SPACES,
    WHOLE_LINE,
    Record,
    part_touching,
    split_records,
)
from circkit.io.table.rows import cut_footer, data_rows

_SAMPLE = 1000  # lines, after any opening comments, from which the layout is found
_PAIR_OF_INTEGERS = re.compile(r"\s*(-?\d+,\d+)?\s*")


def read_text(
    content: bytes,
    name: str,
    wanted: Sequence[str],
    header: int | None,
    separator: str | None,
    decimal: str | None,
    paired: bool,
) -> tuple[pd.DataFrame, list[str]]:
    """The table in UTF-8 text, and any doubts. `paired`: two columns are expected."""
    head, is_whole = _first_lines(content, _SAMPLE + (header or 0))
    if not any(line.strip() for line in head) and is_whole:
        raise ValueError(f"{name} is empty. Check that it was saved or exported in full.")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', head[0]):  # a note for Excel
        separator = separator or declared[1]
    # Lines such as 12,5 are two whole numbers, or else one with a decimal comma.
    in_pairs = separator is None and all(map(_PAIR_OF_INTEGERS.fullmatch, head))
    if in_pairs and decimal == ",":
        separator = WHOLE_LINE
    dialect = find_dialect(head, wanted, header, separator)
    is_delimited = dialect and not dialect.layout.spaced and dialect.layout.width > 1
    if separator in (None, SPACES) and not is_delimited and part_touching(head) != head:
        content = "\n".join(part_touching(content.decode().split("\n"))).encode()
        head, is_whole = _first_lines(content, _SAMPLE + (header or 0))
        dialect = find_dialect(head, wanted, header, separator)
    if dialect is None and not is_whole:
        head, is_whole = _first_lines(content, 20 * _SAMPLE)
        dialect = find_dialect(head, wanted, header, separator)
    if dialect is None:
        raise ValueError(
            f"Found no rows with numbers, angles or times in {name}, which begins "
            f"{next(filter(str.strip, head), '')[:60]!r}. Check that it holds data."
        )

    layout = dialect.layout
    if in_pairs and decimal is None and layout.width == 2 and not paired:
        layout.doubts.append(
            f"Lines such as {next(filter(str.strip, head))!r} were read as two columns. If "
            "the comma marks decimals, pass decimal=','; if not, decimal='.'."
        )
    if header is None:
        _name_from_plot_labels(head, layout)
        _check_header_was_found(dialect, name, wanted)
    decimal = decimal or table_decimal(dialect.clean_rows, dialect.separator)
    table = None if is_whole else _read_regular(content, head, dialect, decimal)
    if table is None:
        lines = head if is_whole else content.decode().split("\n")
        lines = part_touching(lines) if dialect.separator == SPACES else lines
        records = split_records(lines[layout.start - 1 :], dialect.separator, layout.start)
        rows = data_rows(records, layout, name)
        table, jumps = from_rows(rows, decimal), line_jumps(rows)
    else:
        rows, jumps = dialect.clean_rows, ([0], [layout.start])
    return label(table, layout, rows, jumps, decimal), layout.doubts


def _first_lines(content: bytes, count: int) -> tuple[list[str], bool]:
    """The opening comments and `count` more lines, and whether that is the whole file."""
    stream, lines = io.BytesIO(content), []
    for line in stream:
        lines.append(line.decode().removesuffix("\n"))
        count -= not line.startswith((b"#", b"@"))
        if count <= 0:
            break
    return lines, stream.tell() == len(content)


def _name_from_plot_labels(lines: list[str], layout: Layout) -> None:
    """An .xvg file names its columns by the axis labels and legends of a plot."""
    preamble = "\n".join(lines[: layout.start - 1])
    if not re.search(r"^@\s*(title|[xy]axis|TYPE|s\d+)\b", preamble, re.MULTILINE):
        return
    labels = dict(re.findall(r'@\s*(\w+)\s+(?:label|legend)\s+"(.*)"', preamble))
    names = [labels.get("xaxis", "")]
    names += [labels.get(f"s{i}", "") for i in range(layout.width - 1)]
    layout.units = [names[0]] + [labels.get("yaxis", "")] * (layout.width - 1)
    if layout.width > 1 and not any(names[1:]):
        names[1] = labels.get("yaxis", "")
    layout.header, layout.other_header = Record(0, names, comment=True), None


def _check_header_was_found(dialect: Dialect, name: str, wanted: Sequence[str]) -> None:
    """Speak up if the line above the data looks like a header but does not fit them."""
    layout = dialect.layout
    above = [r for r in dialect.records if r.line < layout.start and filled(r)]
    if layout.header or not above:
        return
    record = above[-1]
    problem = (
        f"Line {record.line} of {name} has {len(record.cells)} names, but the rows below "
        f"have {layout.width} cells"
    )
    if names_all(record, wanted):
        raise ValueError(
            f"{problem}. Give each column a name, and put quotes around any name or cell "
            "that holds the separator or a decimal comma; or choose the column by position."
        )
    if filled(record) > 1 and not (layout.spaced or record.comment):
        layout.doubts.append(f"{problem}, so the columns are numbered from 0 instead.")


def _read_regular(
    content: bytes, head: list[str], dialect: Dialect, decimal: str | None
) -> pd.DataFrame | None:
    """The rows by pandas' fast parser; None if any line needs a closer look."""
    layout, separator = dialect.layout, dialect.separator
    if not isinstance(separator, str) or len(separator) > 1 or not dialect.clean_rows:
        return None
    start = sum(len(line.encode()) + 1 for line in head[: layout.start - 1])
    end = _end_of_data(content, dialect)
    marks = [
        mark for mark in (b"#", b"@", b"%", b"!", b"&") if content.find(mark, start) > 0
    ]
    if any(content.find(b"\n" + mark, start, end) > 0 for mark in marks):
        return None
    size = np.count_nonzero(np.frombuffer(content, np.uint8)[start:end] == ord("\n")) + 1

    sample = from_rows(dialect.clean_rows[:200], decimal)
    numeric = [
        i for i in sample if sample[i].dtype.kind in "if" and sample[i].notna().any()
    ]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # of mixed types, or of rows that are too long
            table = pd.read_csv(
                io.BytesIO(content[start:end]),
                sep={SPACES: r"\s+", WHOLE_LINE: "\x1f"}.get(separator, separator),
                header=None,
                decimal=decimal if decimal and decimal != separator else ".",
                skipinitialspace=True,
                skip_blank_lines=False,
                keep_default_na=False,
                na_values={i: MISSING_MARKS if i in numeric else [""] for i in sample},
                dtype={i: str for i in sample if i not in numeric},
            )
    except (ValueError, Warning):
        return None
    if table.shape != (size, layout.width) or not _rows_are_whole(table, content, dialect):
        return None

    padded = _has_padded_cells(content, start, separator)
    for i in table:
        is_text = i not in numeric and sample[i].notna().any()
        if table[i].dtype.kind not in "if" and (padded or not is_text):
            cells = table[i].to_numpy(object, na_value="").tolist()
            table[i] = typed_column([str(cell).strip() for cell in cells], decimal)

    # A header that comes again, perhaps with other names, leaves words among the numbers.
    if any(table[i].dtype.kind not in "if" for i in numeric):
        return None
    if not numeric and layout.header and table[0].isin(layout.header.cells).any():
        return None
    return table


def _has_padded_cells(content: bytes, start: int, separator: str) -> bool:
    """Whether a cell has spaces that pandas leaves on: at its end, or within quotes."""
    if content.find(b" ", start) < 0:
        return False
    text = np.frombuffer(content, np.uint8)
    spaces = start + np.flatnonzero(text[start:] == ord(" "))
    before, after = text[spaces - 1], text.take(spaces + 1, mode="clip")
    at_an_end = np.isin(after, list(f'{separator}"\n'.encode()))
    return bool(np.any(at_an_end | (before == ord('"')))) or content.endswith(b" ")


def _end_of_data(content: bytes, dialect: Dialect) -> int:
    """Where the last row of data ends, before any footer and blank lines."""
    tail = content[-20_000:].split(b"\n")[1:][-200:]
    lines = [line.decode() for line in tail]
    lines = part_touching(lines) if dialect.separator == SPACES else lines
    rows: list[Record] = []
    after_blank = set()
    for record in split_records(lines, dialect.separator):
        if not filled(record):
            after_blank.add(len(rows))
        elif not record.comment:
            rows.append(record)
    cut_footer(rows, after_blank, dialect.layout)
    return len(content) - sum(
        len(line) + 1 for line in tail[rows[-1].line if rows else 0 :]
    )


def _rows_are_whole(table: pd.DataFrame, content: bytes, dialect: Dialect) -> bool:
    """Whether no row that pandas padded with NaN was in fact blank or cut short."""
    suspects = np.flatnonzero(table.iloc[:, -1].isna())
    if not len(suspects):
        return True
    if not dialect.layout.spaced:  # a short row is only a row whose last cells are empty
        empty = table.iloc[suspects].isna().all(axis=1).to_numpy()
        suspects = suspects[empty | (suspects == len(table) - 1)]
    line_ends = np.flatnonzero(np.frombuffer(content + b"\n", np.uint8) == ord("\n"))
    line_ends = np.append(-1, line_ends)
    numbers = suspects + dialect.layout.start
    lines = [content[line_ends[n - 1] + 1 : line_ends[n]].decode() for n in numbers]
    return all(
        filled(record) and len(record.cells) == dialect.layout.width
        for record in split_records(lines, dialect.separator)
    )
