"""From bytes in any encoding to UTF-8 with plain line ends."""

import codecs
import re
import unicodedata
from collections.abc import Sequence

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
    if b"\r" in content:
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
        if (
            all(n in _plain(sample) for n in names)
            if names
            else re.search(r"\d ?°", sample)
        ):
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
