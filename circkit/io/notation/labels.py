"""What a header says: the names of columns, and the units that they state."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from circkit.io.notation.numbers import tidy


class Stated(NamedTuple):
    """A label's claim that each number x stands for (x - first) × step in a named unit."""

    unit: str
    what: str
    step: float = 1
    first: float = 0


_DEGREES = r"(?:°|degs?|deg\.|degrees?|grad|graden|grados|gradi|graus|degrés?|度)"
_OF = r"[ _]?(?:of[ _])?(?:a[ _])?"
_SINCE_MIDNIGHT = r"[ _](?:(?:after|since|from|past)[ _]midnight|of[ _](?:the[ _])?day)"
_AS_TIME = r"(?:time|clock|tod)(?:[ _]of[ _]day)?[ _(\[,]+(?:in )?"
# The first that ends a label counts, so the more particular ones come first.
_STATEMENTS = {
    rf"(?:10'?s|tens|[x×] ?10){_OF}{_DEGREES}|10 ?{_DEGREES}(?=[)\]])|deca-?degrees?": (
        Stated("degrees", "tens of degrees", 10)
    ),
    rf"(?:tenths?|0[.,]1|1/10){_OF}{_DEGREES}|deci-?degrees?": (
        Stated("degrees", "tenths of a degree", 0.1)
    ),
    r"gons?|grads|gradians?|neugrad": Stated("degrees", "gradians", 0.9),
    r"(?<=[(\[_])mils?|mils": Stated("degrees", "mils", 360 / 6400),
    r"arc[ _-]?min(?:ute)?s?": Stated("degrees", "minutes of arc", 1 / 60),
    r"(?<=[(\[_])(?:turns|revolutions|cycles)": Stated("degrees", "turns", 360),
    r"degt|degm|degn|deg true|degrees?[ _]true|° ?[nt]|azimuth|bearing": (
        Stated("compass", "compass")
    ),
    _DEGREES: Stated("degrees", "degrees"),
    r"rads?|radians?": Stated("radians", "radians"),
    rf"min(?:ute)?s?{_SINCE_MIDNIGHT}|{_AS_TIME}min(?:ute)?s?": (
        Stated("hours", "minutes after midnight", 1 / 60)
    ),
    rf"sec(?:ond)?s?{_SINCE_MIDNIGHT}|{_AS_TIME}sec(?:ond)?s?": (
        Stated("hours", "seconds after midnight", 1 / 3600)
    ),
    r"hh\.?mm": Stated("hours", "hhmm"),
    r"hours?|hrs?|h|hour[ _]of[ _]day": Stated("hours", "hours"),
    r"doy|yday|jday|day[ _.]?of[ _.]?(?:the[ _])?year|(?:julian|ordinal|year)[ _.]?day": (
        Stated("year", "days of the year", first=1)
    ),
    r"months?|month[ _]?(?:no|num|number|of[ _]year)|monat|maand|mois|mes|mese|月份?": (
        Stated("months", "months")
    ),
}
_SECTORS = re.compile(
    r"(?P<count>\d+)[ _-]?(?:sectors|points?|pt|方位)"
    r"|sectors?\W+0 ?(?:-|to|\.\.) ?(?P<last>\d+)"
)
_OTHER_UNITS = (
    r"[kcmnµμ]?(m|s|g|l|pa|v|w)|[hk]pa|mb|mbar|bar|atm|psi|ps|sec|min|mn|yr|mo|dy|days?|ft|in"
    r"|mi|nmi|mph|kph|kmh|kts?|kn|knots?|(deg|°) ?[cf]|[cfk%]|ppm|ppb|volts?|units?|ts|rn"
    r"|met(er|re)s?|seconds?|minutes?|percent|utc|gmt|text|count|smp|avg|tot|wvc|\S+/\S+"
    r"|[ymdhs]{2,}([-/.: t][ymdhs]+)*|\(.*\)|\[.*\]|[-=_:+ ]+"
)
_ANY_UNIT = re.compile(
    "|".join(
        [
            words
            for words, stated in _STATEMENTS.items()
            if stated.unit not in ("year", "months")
        ]
        + [_OTHER_UNITS]
    )
)
_USUAL_NAMES = re.compile(
    r"dir|angle|azim|bearing|heading|strike|trend|dip|orient|phi|psi|theta|time|date|hour"
    r"|speed|\b(id|site|name|station)\b"
)
_BEARINGS = re.compile(
    r"(wind|wave|swell|current|gust).{0,3}(dir|richt|from)|dir.*(wind|vent|vient)|azim|bearing"
    r"|heading|strike|\b(dd|wd|wdir|mwd|wnd|cog)\b|^wd_|風向|风向"
)


def simplify(name: object) -> str:
    """A column's name without the differences of case, spacing, accents' encoding and #."""
    plain = unicodedata.normalize("NFKC", tidy(str(name))).casefold()
    return " ".join((plain.lstrip("#") or plain).split())


def without_unit(name: object) -> str:
    """A simplified name without a closing unit in brackets: "Dir (deg)" gives "dir"."""
    return re.sub(r"\s*[(\[].*[)\]]$", "", simplify(name))


def distinct_names(names: Iterable[str]) -> list[str]:
    """The names, with a number after each that is repeated. Blank ones stay blank."""
    taken: list[str] = []
    for name in names:
        distinct, copy = name, 0
        while name and distinct in taken:
            distinct = f"{name}.{(copy := copy + 1)}"
        taken.append(distinct)
    return taken


def share_of_units(cells: list[str]) -> float:
    """The share of a row's cells that are units, or a rule drawn under the header."""
    filled = [simplify(cell) for cell in cells if cell]
    return sum(bool(_ANY_UNIT.fullmatch(cell)) for cell in filled) / max(len(filled), 1)


def usual_names(cells: list[str]) -> int:
    """How many cells hold a word that often names a column."""
    return sum(len(cell) < 40 and bool(_USUAL_NAMES.search(cell.lower())) for cell in cells)


def names_a_bearing(label: object) -> bool:
    """Whether a column of this name is measured clockwise from north, beyond much doubt."""
    return bool(_BEARINGS.search(simplify(label)))


def stated_unit(label: object) -> Stated | None:
    """The unit at the end of a label, as in "dir_deg" or "Wind dir (10s deg)".

    Examples
    --------
    >>> stated_unit("Wind dir (10s deg)").step, stated_unit("Time (min)").what
    (10, 'minutes after midnight')
    """
    label = simplify(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", " ", str(label)))  # WindDeg
    if sectors := _SECTORS.search(label):
        count = int(sectors["count"] or int(sectors["last"]) + 1)
        if count in (4, 8, 12, 16, 32, 36):
            return Stated("compass", f"the numbers of {count} sectors", 360 / count)
    for words, stated in _STATEMENTS.items():
        if re.search(rf"(^|[\s_(\[/,.]|(?=°))({words})(?=[)\].]?$)", label):
            return stated
    return None
