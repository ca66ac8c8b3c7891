"""Numbers as people write them, and the marks that stand where one is missing."""

import re
import unicodedata
from collections.abc import Iterable

_MISSING_WORDS = [
    *("", "na", "n/a", "n.a.", "n.a", "nan", "-nan", "nat", "<na>", "null", "none", "nil"),
    *("nd", "n.d.", "missing", "unknown", "no data", "nodata", "\\n"),
    *("-", "--", "---", "----", "–", "—", ".", "..", "...", "?", "??", "--:--"),
    *("#n/a", "#value!", "#div/0!", "#ref!", "#num!", "#name?", "#null!"),
]
MISSING_MARKS = frozenset(
    [spelling for word in _MISSING_WORDS for spelling in (word, word.upper(), word.title())]
    + ["NaN", "NaT", "M", "MM"]  # weather services write M and MM; m and mm are units
    + [character * length for character in "*/" for length in range(1, 9)]
)

_MINUS_SIGNS = dict.fromkeys(map(ord, "−–‒‐‑"), "-")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\ufeff"))
# Compatibility normalisation would turn the look-alikes of ° into "o" or a space.
_DEGREE_SIGNS = dict.fromkeys(map(ord, "º˚∘"), "°")
_PRIMES = dict.fromkeys(map(ord, "′’‘´`"), "'") | dict.fromkeys(map(ord, "″”“"), '"')
_TIDY = _MINUS_SIGNS | _INVISIBLE | _DEGREE_SIGNS | _PRIMES


def _number_pattern(point: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands} '][0-9]{{3}})+"
    digits = rf"(?:{whole})(?:[{point}][0-9]*)?|[{point}][0-9]+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?[0-9]+|[dD][+-][0-9]+)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("dD", "ee", ", '"),
    ",": str.maketrans("dD,", "ee.", ". '"),
}
# ="045" keeps zeros in a spreadsheet; (45) and 45- are accountants' negatives.
_WRAPPED = re.compile(r"""="(.*)"|'(.*?)'?|\((.*)\)|(.*)-""")


def tidy(cell: str) -> str:
    """A cell with typographic signs and full-width digits made plain."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_TIDY))
    return cell.strip()


def read_number(cell: str, decimal: str = ".") -> float | None:
    """The number in a tidy cell that uses this decimal mark, or None."""
    if _NUMBER[decimal].fullmatch(cell):
        return float(cell.translate(_TO_PYTHON[decimal]))
    if wrapped := _WRAPPED.fullmatch(cell):
        form = wrapped.lastindex or 0
        inner = ("-" if form > 2 else "") + wrapped[form].strip()
        if _NUMBER[decimal].fullmatch(inner):
            return read_number(inner, decimal)
    return None


def is_number(cell: str) -> bool:
    """Whether a tidy cell is a number under either decimal mark."""
    return read_number(cell, ".") is not None or read_number(cell, ",") is not None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that most tidy cells prove. 12,5 proves a comma; 1,234 proves nothing."""
    votes = 0
    for cell in cells:
        if "." in cell or "," in cell:
            votes += (read_number(cell, ",") is None) - (read_number(cell, ".") is None)
    return None if votes == 0 else "." if votes > 0 else ","


def read_numbers(cells: list[str], decimal: str | None) -> list[float | None]:
    """The numbers in a column's tidy cells.

    The column's own evidence decides what 1,234 means; failing that `decimal` does, and
    failing that a point is a decimal point and the comma is left unread.
    """
    mark = decimal_mark(cells[:5000]) or decimal
    if mark is None:
        return [None if "," in cell else read_number(cell) for cell in cells]
    other = "," if mark == "." else "."
    numbers = [read_number(cell, mark) for cell in cells]
    return [
        read_number(cell, other) if number is None else number
        for cell, number in zip(cells, numbers, strict=True)
    ]
