"""From a path or an open file to its bytes, decompressed."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

Source = str | os.PathLike | bytes | bytearray | memoryview | IO[Any]

SIZE_LIMIT = 1_000_000_000
"""The most bytes that are read, counted after any decompression."""

_COMPRESSIONS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2,  # in full, as text can begin with BZh too
    rb"\xfd7zXZ": lzma,
}
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_bytes(source: Source) -> tuple[bytes, str, bool]:
    """A file's content, its name for messages, and whether Python has decoded it."""
    decoded = False
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        name = path.name
        check_size(path.stat().st_size, name)
        content = _read_to_limit(path.open("rb"), name, close=True)
    elif isinstance(source, bytes | bytearray | memoryview):
        name, content = "the file", bytes(source)
    elif hasattr(source, "read"):
        label = getattr(source, "name", None)
        name = Path(label).name if isinstance(label, str) else "the file"
        try:
            content = _read_to_limit(source, name)
        except UnicodeError:
            raise ValueError(
                f"{name} is open as text in the wrong encoding. Pass its path, or open it "
                "with mode 'rb'."
            ) from None
        if isinstance(content, str):
            content, decoded = content.encode(errors="replace"), True
    else:
        raise TypeError(
            f"Expected a path or an open file, not {type(source).__name__}. For a table "
            "in memory, use ck.read_angles or ck.io.extract."
        )
    check_size(len(content), name)
    return _unpack(content, name), name, decoded


def check_size(size: int, name: str, limit: int | None = None) -> None:
    """Refuse a file that is too large, before any time is spent on it."""
    limit = limit or SIZE_LIMIT
    if size > limit:
        raise ValueError(
            f"{name} is over the size limit of {limit / 1e6:,.0f} MB. Keep only the "
            "columns that you need, or load them yourself and pass them to ck.Angles."
        )


def _read_to_limit(file: IO[Any], name: str, close: bool = False) -> Any:
    pieces, size = [], 0
    try:
        while piece := file.read(1 << 26):
            pieces.append(piece)
            check_size(size := size + len(piece), name)
    finally:
        if close:
            file.close()
    return pieces[0][:0].join(pieces) if pieces else b""


def _unpack(content: bytes, name: str) -> bytes:
    """Undo gzip, bzip2 or xz, or take the one file out of a zip. Workbooks stay whole."""
    try:
        for magic, module in _COMPRESSIONS.items():
            if re.match(magic, content):
                return _read_to_limit(module.open(io.BytesIO(content)), name, close=True)
        if content.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                check_size(sum(item.file_size for item in archive.infolist()), name)
                members = [m for m in archive.namelist() if not re.search("__MACOSX|/$", m)]
                if len(members) == 1:
                    return archive.read(members[0])
    except (
        OSError,
        EOFError,
        RuntimeError,
        lzma.LZMAError,
        zlib.error,
        zipfile.BadZipFile,
    ):
        raise ValueError(
            f"{name} is damaged or cut short. Save or copy it again."
        ) from None
    return content


def is_workbook(content: bytes) -> bool:
    """Whether this is a zip archive, as .xlsx and .ods are, or an old .xls."""
    return content.startswith((_ZIP, _OLD_OFFICE))
