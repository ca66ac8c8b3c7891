"""From a file to angles in one step."""

from collections.abc import Sequence
from typing import Any

from circkit.angles import Angles, UnitLike
from circkit.io.cells.reading import Columns, Reading, as_list, extract
from circkit.io.table.read import read_table_with
from circkit.io.text.source import Source

_TABLE_OPTIONS = ("sheet", "header", "separator", "decimal", "encoding")


def read_angles(
    path: Source,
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
    r"""Read angles from a CSV, TSV, space-separated, .xvg or .xlsx file.

    Cells may be numbers, ``45°``, ``12°30'15"``, ``NNE``, ``N45E``, ``13:05``,
    ``1:05 pm``, HHMM, dates or timestamps. A timestamp is read by its clock as written.
    Rows with a missing or unreadable cell are left out, and one warning says why.

    Parameters
    ----------
    path : path, open file or bytes
    column : str or int, or a list of them for a torus, optional
        A name, in any letter case, or a position from 0. Not needed if only one
        column could hold angles.
    unit : str or Unit, or one per column, optional
        Not needed if the cells, the column's name or a units row state it. For
        timestamps, "hours", "week" and "year" give the time of day, week and year.
    axial : bool
        True for undirected lines, such as strikes.
    missing : list of numbers and text, or a dict of such lists by column
        Codes that mean "no value", beyond the usual marks such as NA.
    dayfirst : bool, optional
        Whether 03/04/2024 is in April. Needed only if no date in the column settles it.
    form : {"number", "hhmm", "hhmmss", "yyyymmdd", "serial", "unix"}, optional
        How bare numbers stand for times, if that is in doubt. "serial" is a
        spreadsheet's days and fractions of a day.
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
    table = read_table_with(
        path, as_list(column), sheet, header, separator, decimal, encoding
    )
    return extract(
        table, column, unit=unit, axial=axial, missing=missing, dayfirst=dayfirst, form=form
    ).angles


def read_columns(path: Source, column: Columns = None, **options: Any) -> Reading:
    r"""Read a file and `extract` from it, with the options of both.

    Examples
    --------
    >>> import circkit as ck
    >>> file = b"time,count\n1:30 pm,4\n24:00,9\n"
    >>> reading = ck.io.read_columns(file, "time", response="count")
    >>> reading.angles.values.tolist(), reading.response.tolist()
    ([13.5, 0.0], [4.0, 9.0])
    """
    of_table = {name: options.pop(name) for name in _TABLE_OPTIONS if name in options}
    table = read_table_with(path, [*as_list(column), options.get("response")], **of_table)
    return extract(table, column, **options)
