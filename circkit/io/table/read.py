"""Read a user's file into a DataFrame."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from circkit.angles import as_count, warn
from circkit.io.table.lines import read_text
from circkit.io.table.records import SPACES
from circkit.io.table.workbook import open_workbook, read_workbook, worksheets
from circkit.io.text import Source, is_workbook, read_bytes, to_utf8

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES, r"\s+": SPACES}


def read_table(
    path: Source,
    *,
    sheet: str | int | None = None,
    header: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    r"""Read the table in a CSV, TSV, space-separated or .xvg file, or in a workbook.

    The format, encoding, separator, decimal mark and header are found from the content.
    Titles, comments, units rows, blank rows and a footer are left out.

    Parameters
    ----------
    path : path, open file or bytes
        At most 1 GB, or 100 MB for a workbook. It may be compressed.
    sheet : str or int, optional
        A sheet's name or 0-based position. By default, the first that holds a table.
    header : int, optional
        The header's line, counting from 1, or 0 if there is none.
    separator, decimal, encoding : str, optional
        Only needed where a message asks for them.

    Returns
    -------
    DataFrame
        A column is numeric if all its cells are numbers or marks for missing ones.
        A column with no name is labelled by its position.

    See Also
    --------
    read_angles : Read a column as angles.
    circkit.io.extract : Take angles from the table that this returns.

    Examples
    --------
    >>> import io
    >>> import circkit as ck
    >>> file = io.StringIO("Mast 7\n\nsite;wind\nA;12,5\nB;n/a\n")
    >>> ck.read_table(file)["wind"].tolist()
    [12.5, nan]
    """
    return read_table_with(path, (), sheet, header, separator, decimal, encoding)


def read_table_with(
    path: Source,
    columns: Sequence[Any],
    sheet: str | int | None = None,
    header: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """`read_table`, helped to find the header by the `columns` that it should have."""
    wanted = [name for name in columns if isinstance(name, str) and not name.isdigit()]
    header = None if header is None else as_count(header, "header, a line number,", least=0)
    separator = _SEPARATOR_NAMES.get(separator or "", separator)
    if separator is not None and len(separator) != 1:
        raise ValueError(
            f"separator must be one character, 'tab' or 'space', not {separator!r}."
        )
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")

    content, name, decoded = read_bytes(path)
    if is_workbook(content):
        if option := (separator and "separator=") or (encoding and "encoding="):
            raise ValueError(f"{name} is a workbook, not text. Leave out {option}.")
        table, doubts = read_workbook(content, name, wanted, header, sheet, decimal)
    elif sheet not in (None, 0):
        raise ValueError(f"{name} is a text file, so it has no sheets. Leave out sheet=.")
    else:
        content, doubt = to_utf8(content, name, "utf-8" if decoded else encoding, wanted)
        paired = sum(column is not None for column in columns) > 1
        table, doubts = read_text(content, name, wanted, header, separator, decimal, paired)
        doubts += [doubt] if doubt else []
    if doubts:
        warn(" ".join(doubts))
    return table


def sheet_names(path: Source) -> list[str]:
    """The names of a workbook's sheets; an empty list for a text file.

    Examples
    --------
    >>> from circkit.io import sheet_names
    >>> sheet_names(b"direction")
    []
    """
    content, name, _ = read_bytes(path)
    return worksheets(open_workbook(content, name)) if is_workbook(content) else []
