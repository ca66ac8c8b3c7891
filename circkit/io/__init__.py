"""Users' files: tables as people save them, and angles as people write them.

A file is read in three steps, which `files` joins::

    text        bytes to text
    table/      text to table
    cells/      cells to angles

The last two share `notation/`, the spellings of numbers, directions and times.
"""

from circkit.io.cells.choosing import angle_columns
from circkit.io.cells.reading import Reading, extract
from circkit.io.files import read_angles, read_columns
from circkit.io.table.read import read_table, sheet_names
from circkit.io.writing import csv_text, write_csv, write_whole

__all__ = [
    "Reading",
    "angle_columns",
    "csv_text",
    "extract",
    "read_angles",
    "read_columns",
    "read_table",
    "sheet_names",
    "write_csv",
    "write_whole",
]
