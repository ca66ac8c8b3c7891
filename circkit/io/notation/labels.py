"""What a header says: the names of columns, and the units that they state."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from circkit.io.notation.numbers import tidy


class Stated(NamedTuple):
    """A label's claim that each number x stands for (x - first) × step in a named unit.

    Where the words allow several `steps`, the numbers must choose: the first that fits.
    """

    unit: str
    what: str
    steps: tuple[float, ...] = (1,)
    first: float = 0


_DEGREES = r"(?:°|degs?|degrees?|graden|grados|gradi|graus|degrés?|度)"
_DEGREE_WORD = rf"(?:{_DEGREES}|grad)"
_OF = r" ?(?:of |de )?(?:a )?"
_NO_HOUR = r"^(?!.*\b(?:h|hh|hrs?|hours?|arc)\b).*"
# The first that a label holds counts, so the more particular ones come first.
_STATEMENTS = {
    rf"(?:10'?s|tens|dizaines|decenas){_OF}{_DEGREES}|de[ck]a-?{_DEGREE_WORD}|tens$": (
        Stated("degrees", "tens of degrees", (10,))
    ),
    rf"(?:tenths?|0[.,]1|1/10|dixièmes|décimas){_OF}{_DEGREES}|deci-?{_DEGREE_WORD}": (
        Stated("degrees", "tenths of a degree", (0.1,))
    ),
    rf"(?:hundredths?|0[.,]01|1/100){_OF}{_DEGREES}|centi-?degrees?|cdeg"
    rf"|{_DEGREES} ?[x×*] ?100": Stated("degrees", "hundredths of a degree", (0.01,)),
    rf"[x×]?10 ?{_DEGREES}|{_DEGREES} ?[x×*/] ?10": Stated(
        "degrees", "degrees", (10, 1, 0.1)
    ),
    r"gons?|grads|(?<=[(\[])grades$|gradians?|neugrad": Stated(
        "degrees", "gradians", (0.9,)
    ),
    r"grad$": Stated("degrees", "degrees", (1, 0.9)),  # German's degree, English's gradian
    r"mils": Stated("degrees", "mils", (360 / 6400,)),
    r"arc[ -]?min(?:ute)?s?": Stated("degrees", "minutes of arc", (1 / 60,)),
    r"(?<=[(\[])(?:turns|revolutions|cycles)$": Stated("degrees", "turns", (360,)),
    r"(?:deg[tmn]|deg(?:rees?)? true|° ?[nt]|azimuth|bearing)$": Stated(
        "compass", "compass"
    ),
    rf"{_DEGREES}$": Stated("degrees", "degrees"),
    r"rad(?:ian)?s?$": Stated("radians", "radians"),
    r"hh\.?mm$": Stated("hours", "hhmm"),
    rf"{_NO_HOUR}\b(?:minut(?:es?|en|os)|mins|min$|min (?:after|since|from|past|of))": (
        Stated("hours", "minutes", (1 / 60,))
    ),
    r"(?:ms|milliseconds) (?:after|since|from|past|of)": (
        Stated("hours", "milliseconds", (1 / 3_600_000,))
    ),
    rf"{_NO_HOUR}\b(?:seconds|sekunden|secondes|segundos|secs?|(?<=[(\[])s$|second of)": (
        Stated("hours", "seconds", (1 / 3600,))
    ),
    r"(?:hours?|hrs?|h|hour of day)$": Stated("hours", "hours"),
    r"doy|yday|jday|julian|day ?of ?(?:the )?year|(?:ordinal|year) ?day"
    r"|tag (?:des|im) jahr(?:es)?|jour (?:julien|de l'année)|d[ií]a (?:juliano|del año)": (
        Stated("year", "days of the year", first=1)
    ),
    r"week ?(?:of ?(?:the )?year|no|num|number)|iso ?week": Stated(
        "year", "weeks", (7,), 0.5
    ),
    r"(?:months?|month ?(?:no|num|number|of year)|monat|maand|mois|mese?|月份?)$": (
        Stated("months", "months")
    ),
}
_SECTORS = re.compile(
    r"(?P<count>\d+)[ -]?(?:sectors|points?\b|方位)"
    r"|sectors?\W+(?P<first>[01]) ?(?:-|to) ?(?P<last>\d+)"
)
# How finely or how often something was measured, which is not its unit.
_ASIDE = re.compile(
    r"[(\[,][^(\[,]*(?:±|\+/-|accura|precision|resolution|nearest|\bbins?\b)[^)\],]*[)\]]?"
    r"|(?<![^\s(\[])\d+[ -]?(?:min(?:ute)?s?|sec(?:ond)?s?)\b"
)
_ANY_UNIT = re.compile(
    rf"((10'?s|tens|tenths|0\.1|10) )?(of )?{_DEGREES}"
    r"|deg[tmn]|deg(rees?)?[ _]true|° ?[nt]|azimuth|bearing|grads?|gon"
    r"|rad(ian)?s?|mils|hours?|hrs?|h|hh\.?mm"
    r"|[kcmnµμ]?(m|s|g|l|pa|v|w)|[hk]pa|mb|mbar|bar|atm|psi|ps|sec|min|mn|yr|mo|dy|days?|ft|in"
    r"|mi|nmi|mph|kph|kmh|kts?|kn|knots?|(deg|°) ?[cf]|[cfk%]|ppm|ppb|volts?|units?|ts|rn"
    r"|met(er|re)s?|seconds?|minutes?|percent|utc|gmt|text|count|smp|avg|tot|wvc|\S+/\S+"
    r"|[ymdhs]{2,}([-/.: t][ymdhs]+)*|\(.*\)|\[.*\]|[-=_:+ ]+"
)
_USUAL_NAMES = re.compile(
    r"dir|angle|azim|bearing|heading|strike|trend|dip|orient|phi|psi|theta|time|date|hour"
    r"|speed|\b(id|site|name|station)\b"
)
_BEARINGS = re.compile(
    r"(wind|wave|swell|current|gust).{0,3}(dir|richt|from)|dir.*(wind|vent|vient)|azim|bearing"
    r"|heading|strike|\b(dd|wd|wdir|mwd|wnd|cog)\b|^wd_|風向|风向"
)
_ANGLES = re.compile(r"dir|trend|angle|orient|\b(phi|psi|theta)\b")
_TIMES = re.compile(r"time|zeit|hour|day|date|midnight")


def simplify(name: object) -> str:
    """A column's name without the differences of case, spacing, accents' encoding and #."""
    plain = unicodedata.normalize("NFKC", tidy(str(name))).casefold()
    return " ".join((plain.lstrip("#") or plain).split())


def without_unit(name: object) -> str:
    """A simplified name without a closing unit in brackets: "Dir (deg)" gives "dir"."""
    return re.sub(r"\s*[(\[].*[)\]]$", "", simplify(name))


def in_words(name: object) -> str:
    """A name with spaces between its words, also if it is written WindDir or wind_dir."""
    return re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_|(?<=[a-z])\.(?=[a-z]{3})", " ", str(name))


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


def names_a_bearing(label: object, *, perhaps: bool = False) -> bool:
    """Whether a column of this name is measured clockwise from north; or `perhaps` is."""
    name = simplify(label)
    return bool(_BEARINGS.search(name) or (perhaps and re.search("dir|trend", name)))


def names_an_angle(label: object) -> bool:
    """Whether a column of this name holds directions of some kind, and not times."""
    name = simplify(in_words(label))
    return bool(names_a_bearing(label) or _ANGLES.search(name)) and not _TIMES.search(name)


def stated_unit(label: object) -> Stated | None:
    """The unit that a label states, as in "dir_deg" or "Wind dir (10s deg)".

    Examples
    --------
    >>> stated_unit("Wind dir (10s deg)").steps, stated_unit("MinuteOfDay").what
    ((10,), 'minutes')
    """
    words = _ASIDE.sub("", simplify(in_words(label)))
    if sectors := _SECTORS.search(words):
        first = int(sectors["first"] or 0)
        count = int(sectors["count"] or int(sectors["last"]) + 1 - first)
        if count in (4, 8, 12, 16, 32, 36):
            return Stated("compass", f"{count} sectors", (360 / count,), first)
    words = re.sub(r"\s*[(\[]\d+ ?(-|to) ?\d+[)\]]$", "", words).rstrip(")].( ")  # (1-12)
    for pattern, stated in _STATEMENTS.items():
        if re.search(rf"(^|[\s(\[/,.]|(?=°))({pattern})(?!\w)", words):
            # In "dir_min" and "heading by month" the time is not the unit.
            is_time = stated.unit not in ("degrees", "compass", "radians")
            return None if is_time and names_an_angle(label) else stated
    return None
