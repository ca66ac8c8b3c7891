"""What a cell looks like: the evidence from which a table's layout is found."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache

from circkit.io.notation.directions import NO_DIRECTION, compass_point, read_direction
from circkit.io.notation.numbers import MISSING_MARKS, is_number, tidy
from circkit.io.notation.timestamps import is_timestamp


class Kind(Enum):
    """A cell's kind. Compass letters stand apart, as N and E also name columns."""

    MISSING = 0
    VALUE = 1
    LETTERS = 2
    TEXT = 3


_UNIT_WORDS = {
    "compass": r"degt|degm|degn|deg true|degrees?[ _]true|° ?[nt]|azimuth|bearing",
    "degrees": r"°|degs?|degrees?|grad|graden|grados|degrés?",
    "radians": r"rads?|radians?",
    "hours": r"hours?|hrs?|h",
    "hhmm": r"hhmm",
}
_OTHER_UNITS = (
    r"[kcmnµμ]?(m|s|g|l|pa|v|w)|[hk]pa|mb|mbar|bar|atm|psi|ps|sec|min|mn|yr|mo|dy|days?|ft|in"
    r"|mi|nmi|mph|kph|kmh|kts?|kn|knots?|(deg|°) ?[cf]|[cfk%]|ppm|ppb|volts?|units?|ts|rn"
    r"|met(er|re)s?|seconds?|minutes?|percent|utc|gmt|text|count|smp|avg|tot|wvc|\S+/\S+"
    r"|[ymdhs]{2,}([-/.: t][ymdhs]+)*|\(.*\)|\[.*\]|[-=_:+ ]+"
)
_ANY_UNIT = re.compile("|".join([*_UNIT_WORDS.values(), _OTHER_UNITS]))
_USUAL_NAMES = re.compile(
    r"dir|angle|azim|bearing|heading|strike|trend|dip|orient|phi|psi|theta|time|date|hour"
    r"|speed|\b(id|site|name|station)\b"
)
_ONES = str.maketrans("23456789", "1" * 8)


def kind(cell: str) -> Kind:
    """Whether a cell is empty, holds a number, angle or time, or is other text."""
    # Cells that differ only in their digits are of one kind, so few need a real look.
    return _kind(cell.translate(_ONES))


@lru_cache(maxsize=8192)
def _kind(cell: str) -> Kind:
    cell = tidy(cell)
    if cell in MISSING_MARKS or cell.lower() in NO_DIRECTION:
        return Kind.MISSING
    if len(cell) > 64:
        return Kind.TEXT
    if not any(map(str.isdigit, cell)):
        named = compass_point(cell) is not None or is_timestamp(cell)
        return Kind.LETTERS if named else Kind.TEXT
    if is_number(cell) or is_timestamp(cell) or read_direction(cell):
        return Kind.VALUE
    return Kind.TEXT


def simplify(name: object) -> str:
    """A column's name without the differences of case, spacing, accents' encoding and #."""
    plain = unicodedata.normalize("NFKC", tidy(str(name))).casefold()
    return " ".join((plain.lstrip("#") or plain).split())


def without_unit(name: object) -> str:
    """A simplified name without a closing unit in brackets: "Dir (deg)" gives "dir"."""
    return re.sub(r"\s*[(\[].*[)\]]$", "", simplify(name))


def share_of_units(cells: list[str]) -> float:
    """The share of a row's cells that are units, or a rule drawn under the header."""
    filled = [simplify(cell) for cell in cells if cell]
    return sum(bool(_ANY_UNIT.fullmatch(cell)) for cell in filled) / max(len(filled), 1)


def usual_names(cells: list[str]) -> int:
    """How many cells hold a word that often names a column."""
    return sum(len(cell) < 40 and bool(_USUAL_NAMES.search(cell.lower())) for cell in cells)


def stated_unit(label: object) -> str | None:
    """The angular unit in a units row or at the end of a name, as in "dir_deg"."""
    for unit, words in _UNIT_WORDS.items():
        if re.search(rf"(^|[\s_(\[/,.]|(?=°))({words})[)\].]?$", simplify(label)):
            return unit
    return None
