"""Step 1, bytes to text: open a file, decompress it, and decode it to plain UTF-8."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Sequence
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
_DAMAGE = OSError, EOFError, RuntimeError, lzma.LZMAError, zlib.error, zipfile.BadZipFile
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BYTE_ORDER_MARKS = {  # UTF-32's mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257"),  # Windows, Europe
    *("gbk", "cp932", "cp949", "big5"),  # Windows, East Asia
    *("cp850", "cp866", "mac_roman"),  # DOS and the old Mac
)
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"\x89HDF": "an HDF or NetCDF file",
    b"PAR1": "a Parquet file",
}


def read_bytes(source: Source) -> tuple[bytes, str, bool]:
    """A file's content, its name for messages, and whether Python has decoded it."""
    decoded = False
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        name = path.name
        check_size(path.stat().st_size, name)
        with path.open("rb") as file:
            content = _read_to_limit(file, name)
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


def _read_to_limit(file: IO[Any], name: str) -> Any:
    pieces, size = [], 0
    while piece := file.read(1 << 26):
        pieces.append(piece)
        check_size(size := size + len(piece), name)
    return pieces[0][:0].join(pieces) if pieces else b""


def _unpack(content: bytes, name: str) -> bytes:
    """Undo gzip, bzip2 or xz, or take the one file out of a zip. Workbooks stay whole."""
    try:
        for magic, module in _COMPRESSIONS.items():
            if re.match(magic, content):
                with module.open(io.BytesIO(content)) as file:
                    return _read_to_limit(file, name)
        if content.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                check_size(sum(item.file_size for item in archive.infolist()), name)
                members = [m for m in archive.namelist() if not re.search("__MACOSX|/$", m)]
                if len(members) == 1:
                    return archive.read(members[0])
    except _DAMAGE:
        raise ValueError(
            f"{name} is damaged or cut short. Save or copy it again."
        ) from None
    return content


def is_workbook(content: bytes) -> bool:
    """Whether this is a zip archive, as .xlsx and .ods are, or an old .xls."""
    return content.startswith((_ZIP, _OLD_OFFICE))


def to_utf8(
    content: bytes, name: str, encoding: str | None, wanted: Sequence[str]
) -> tuple[bytes, str | None]:
    """The text as UTF-8 with one newline to a line, and any doubt about its encoding."""
    for magic, kind in _OTHER_FORMATS.items():
        if content.startswith(magic):
            raise ValueError(f"{name} is {kind}. Save the table as CSV or .xlsx.")
    doubt = None
    encoding = encoding or _marked_encoding(content)
    if encoding:
        try:
            content = content.decode(encoding).encode()
        except (UnicodeError, LookupError) as error:
            raise ValueError(f"{name} cannot be read as {encoding}: {error}.") from None
    elif not content.isascii():
        content, doubt = _from_unmarked(content, wanted)

    content = content.removeprefix(codecs.BOM_UTF8)
    start = content[:4096].rstrip(b"\0")
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > max(2, len(start) // 15):
        raise ValueError(f"{name} is not a text file. Save the table as CSV or .xlsx.")
    if re.match(rb'\s*(<(!doctype|html|\?xml)|\[\s*[{\[]|\{\s*")', start, re.IGNORECASE):
        raise ValueError(f"{name} is HTML, XML or JSON. Save the table as CSV or .xlsx.")
    # Python's csv module, misused on Windows, ends lines with \r\r\n.
    for line_end in (b"\r\r\n", b"\r\n", b"\r"):
        if b"\r" in content:
            content = content.replace(line_end, b"\n")
    for padding in (b"\0", b"\x1a"):  # from fixed-width exports, and DOS's end of file
        if padding in content:
            content = content.replace(padding, b"")
    return content, doubt


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by a zero beside every digit and separator.
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return None


def _from_unmarked(content: bytes, wanted: Sequence[str]) -> tuple[bytes, str | None]:
    """Decode a file that does not state its encoding. Digits are the same in all."""
    try:
        content.decode()
        return content, None
    except UnicodeDecodeError:
        pass
    text = content.decode(errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text[:100_000]))
    if len(re.findall("[\x80-\ud7ff]", text[:100_000])) >= strays:
        # UTF-8, with a few letters pasted in from a Windows program.
        return re.sub("[\udc80-\udcff]", _as_cp1252, text).encode(), None

    # A code page is right if it spells the column that was asked for, or degree signs.
    names = [_plain(name) for name in wanted if not name.isascii()]
    for page in _CODE_PAGES:
        sample = content[:100_000].decode(page, errors="replace")
        spells = all(name in _plain(sample) for name in names)
        if spells and (names or re.search(r"\d ?°", sample)):
            return content.decode(page, errors="replace").encode(), None
    doubt = None
    if re.search(rb"[\x80-\xff]{4}", content[:100_000]):  # no Western word looks like this
        doubt = (
            "The file does not state its encoding, so its words may be garbled, though its "
            "numbers are not. Pass encoding=, such as 'cp1251', 'gbk' or 'cp932'."
        )
    return content.decode("cp1252", errors="replace").encode(), doubt


def _as_cp1252(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", errors="replace")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()
