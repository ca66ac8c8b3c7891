"""From a file to angles in one step."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from circkit.angles import Angles, UnitLike
from circkit.io.cells.reading import Columns, Reading, extract
from circkit.io.cells.taking import as_list
from circkit.io.table.read import read_table_with
from circkit.io.text import Source

_TABLE_OPTIONS = ("sheet", "header", "separator", "decimal", "encoding")
_NAMING_COLUMNS = ("response", "weights", "counts", "groups", "exposure", "linear", "by")
Cells: TypeAlias = pd.DataFrame | pd.Series | pd.Index | np.ndarray | list[Any]
"""A table or a column that is in memory already."""


def read_angles(
    path: Source | Cells,
    column: Columns = None,
    *,
    unit: UnitLike | None = None,
    axial: bool | Sequence[bool] = False,
    missing: Any = (),
    sheet: str | int | None = None,
    dayfirst: bool | None = None,
    form: str | None = None,
    header: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Angles:
    r"""Read angles from a CSV, TSV, space-separated or .xvg file, or from a workbook.

    Cells may be numbers, ``45°``, ``12°30'15"``, ``NNE``, ``N45E``, ``13:05``,
    ``1:05 pm``, HHMM, dates or timestamps. A timestamp is read by its clock as written.
    Rows with a missing or unreadable cell are left out, and one warning says why.

    Parameters
    ----------
    path : path, open file or bytes
        Or cells in memory: a DataFrame, a Series or a list.
    column : str or int, or a list of them for a torus, optional
        A name, in any letter case, or a position from 0. Not needed if only one
        column could hold angles.
    unit : str, float or Unit, or one per column, optional
        Not needed if the cells, the column's name or a units row state it. For
        timestamps, "hours", "week" and "year" give the time of day, week and year.
        A number is the length of one cycle.
    axial : bool
        True for undirected lines, such as strikes.
    missing : list of numbers and text, or a dict of such lists by column
        Codes that mean "no value", beyond the usual marks such as NA. The dict may name
        other columns too: ``{"speed": 0}`` drops the calms.
    dayfirst : bool, optional
        Whether 03/04/2024 is in April. Needed only if no date in the column settles it.
    form : {"number", "hhmm", "hhmmss", "yyyymmdd", "serial", "unix"}, optional
        How bare numbers stand for times, if that is in doubt. "serial" is a
        spreadsheet's days and fractions of a day. "number" takes them as they are,
        whatever scale the header states.
    sheet, header, separator, decimal, encoding
        As in `read_table`.

    Returns
    -------
    Angles
        Its `dropped` counts the rows that were left out.

    See Also
    --------
    circkit.io.read_columns : The same with a response, and the reasons for dropping.

    Examples
    --------
    >>> import io
    >>> import circkit as ck
    >>> file = io.StringIO("DD\n170\n190\n0\n990\n")
    >>> wind = ck.read_angles(file, "DD", unit="compass", missing=[0, 990])
    >>> len(wind), wind.dropped, round(wind.mean(), 6)
    (2, 2, 180.0)
    """
    return read_columns(
        path,
        column,
        unit=unit,
        axial=axial,
        missing=missing,
        dayfirst=dayfirst,
        form=form,
        sheet=sheet,
        header=header,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
    ).angles


def read_columns(path: Source | Cells, column: Columns = None, **options: Any) -> Reading:
    r"""Read a file and `extract` from it, with the options of both.

    Examples
    --------
    >>> import circkit as ck
    >>> file = b"time,count\n1:30 pm,4\n24:00,9\n"
    >>> reading = ck.io.read_columns(file, "time", response="count")
    >>> reading.angles.values.tolist(), reading.response.tolist()
    ([13.5, 0.0], [4.0, 9.0])
    """
    of_table = {k: v for k, v in options.items() if k in _TABLE_OPTIONS and v is not None}
    others = {k: v for k, v in options.items() if k not in _TABLE_OPTIONS}
    if not isinstance(path, pd.DataFrame | pd.Series | pd.Index | np.ndarray | list):
        named = [others[key] for key in _NAMING_COLUMNS if others.get(key)]
        table = read_table_with(path, [*as_list(column), *named], **of_table)
        return extract(table, column, **others)
    if of_table:
        raise ValueError(f"These cells are in no file. Leave out {next(iter(of_table))}=.")
    table = path if isinstance(path, pd.DataFrame) else pd.DataFrame(path)
    return extract(table, column, **others)
