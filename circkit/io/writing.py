"""Write results so that a file is whole or absent, and text stays text."""

import os
import secrets
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from circkit.io.notation.labels import distinct_names

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def csv_text(table: pd.DataFrame) -> str:
    """A table as CSV in which no name or cell can act as a spreadsheet formula.

    Text that begins with ``=``, ``+``, ``-`` or ``@`` gets a leading apostrophe. A
    name that is repeated gets a number, as in ``speed.1``.

    Examples
    --------
    >>> import pandas as pd
    >>> from circkit.io import csv_text
    >>> csv_text(pd.DataFrame({"=1+1": [-5]})).split()
    ["'=1+1", '-5']
    """
    table = table.set_axis(distinct_names(map(str, table.columns)), axis=1)
    table = table.apply(lambda c: c if c.dtype.kind in "biufmM" else c.map(_as_text))
    return table.rename(columns=_as_text).to_csv(index=False, lineterminator="\n")


def csv_bytes(table: pd.DataFrame) -> bytes:
    """`csv_text` in UTF-8, with the mark that tells Excel so, unless it is ASCII."""
    text = csv_text(table)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _as_text(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def write_csv(table: pd.DataFrame, path: str | os.PathLike) -> None:
    """Write `csv_text` to a file, as `write_whole` does.

    Unless it is ASCII, it begins with the byte-order mark by which Excel knows UTF-8.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import circkit as ck
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "turtles.csv")
    ...     ck.io.write_csv(ck.datasets.load("turtles"), path)
    ...     len(ck.read_table(path))
    76
    """
    write_whole(path, csv_bytes(table))


def write_whole(path: str | os.PathLike, content: bytes) -> None:
    """Write a file whole or not at all: on failure, any older file stays as it was.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from circkit.io import write_whole
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_whole(pathlib.Path(folder, "note.txt"), b"calm")
    ...     pathlib.Path(folder, "note.txt").read_text()
    'calm'
    """
    write_together({path: content})


def write_together(contents: Mapping[str | os.PathLike, bytes]) -> None:
    """Write several files, and put none in place until all have been written."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            target = check_writable(path)
            drafts[target] = target.with_name(f".circkit-{secrets.token_hex(4)}.part")
            try:
                drafts[target].write_bytes(content)
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(path)) from None
        for target, draft in drafts.items():
            draft.replace(target)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def check_writable(path: str | os.PathLike) -> Path:
    """The real place of an output file, if an ordinary file can be put there."""
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise ValueError(f"Cannot write {path}: there is no folder {Path(path).parent}.")
    if target.exists() and not target.is_file():
        raise ValueError(f"Cannot write {path}: it is a folder or a device. Name a file.")
    return target
