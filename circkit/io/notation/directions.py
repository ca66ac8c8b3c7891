"""Directions written with signs or letters: 45°, 12°30'15", NNE and N45E."""

import math
import re
from collections.abc import Iterable

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
COMPASS_POINTS = {point: 22.5 * i for i, point in enumerate(_POINTS.split())}
# Between those lie the 16 "by" points: NbE is one step of 11.25° from N towards E.
COMPASS_POINTS |= {
    f"{point}B{towards}": (COMPASS_POINTS[point] + 11.25 * step) % 360
    for step, pairs in (
        (+1, "N-E NE-E E-S SE-S S-W SW-W W-N NW-N"),
        (-1, "N-W NE-N E-N SE-E S-E SW-S W-S NW-W"),
    )
    for point, towards in (pair.split("-") for pair in pairs.split())
}
_FOREIGN = re.compile(
    r"(?P<N>NORTH|NOORD|NORD|NORTE|NOR|北|С)"
    r"|(?P<S>SOUTH|ZUID|S[UÜY]D|SU[RL]|Z|南|Ю)"
    r"|(?P<W>[WV]EST|OUEST|OESTE|OVEST|VÄST|V|西|З)"
    r"|(?P<E>EAST|O?[OÖØ]ST|L?ESTE?|[ÖØL]|[東东]|В)"
    r"|[ .\-]"
)
NO_DIRECTION = frozenset(
    {"calm", "vrb", "var", "variable", "calme", "calma", "windstill", "variabel", "静穏"}
)
"""What weather reports write when the wind has no direction."""

_AMOUNT = r"\d+(?:[.,]\d+)?"
_SEXAGESIMAL = re.compile(
    rf"""(?P<degrees>{_AMOUNT}) \s* (?P<sign>°|D(?=\s*\d+\s*[M']))?
    (?: (?:(?<=\D)|\s+|:) \s* (?P<minutes>{_AMOUNT}) \s* (?:'|M)?
    (?: (?:(?<=\D)|\s+|:) \s* (?P<seconds>{_AMOUNT}) \s* (?:"|'')? )? )?""",
    re.VERBOSE,
)
# The last letter of "degrees", "mins" and 12d30m15s does not mean south.
_WORDS_FOR_SIGNS = {
    r"DEG(REE)?S?\.?": "°",
    r"MIN(UTE)?S?\.?": "'",
    r"SEC(OND)?S?\.?": '"',
    r"(M\s*[\d.,]+\s*)S": r'\1"',
}
_LETTERS_AROUND = re.compile(
    r"(?P<before>[NSEW+-]?)\s*(?P<amount>\d.*?)\s*(?P<after>[NSEW]?)"
)
_PACKED = re.compile(
    r"(\d{3}|VRB)\d{2,3}(?:G\d{2,3})?(?:KT|MPS)"  # an airport's report
    r"|([+-]?\d+)(?:,[^,]*){2,}"
    r"|([+-]?\d+(?:\.\d+)?°?|[NESW]{1,3})(?: ?[/@;|] ?| at )[\d.]+[^\d/]*(?:/[hs])?"
    r"|(\d+°|[NESW]{1,3}),? [\d.]+ ?(?:mph|km/h|m/s|kts?|kn|knots)"
)


def compass_point(cell: str, o: str = "") -> float | None:
    """The bearing of NNE, nne or north-northeast, in degrees; None for other text.

    Other languages are read only if `o` is "E" or "W", which says what the letter O means.
    """
    if o:
        return COMPASS_POINTS.get(_in_english(cell).replace("O", o))
    letters = re.sub(r"ORTH|OUTH|AST|EST|(?<=[HT])ERLY|(?<=B)Y|[ .\-]", "", cell.upper())
    return COMPASS_POINTS.get(letters)


def meaning_of_o(cells: Iterable[str]) -> str | None:
    """What O means among compass points: "E" beside W, and "W" beside E.

    It is east in German and Dutch, and west in French, Spanish and Italian. The answer is
    "" if the points are English, and None if they do not settle it.
    """
    words = {cell for cell in cells if len(cell) < 20}
    points = {word for word in words if compass_point(word, "E") is not None}
    foreign = {_in_english(cell) for cell in points if compass_point(cell) is None}
    letters = {*"".join(map(_in_english, points))}
    if "O" not in letters:
        return "E" if len(foreign) > 1 or 2 * len(foreign) > len(points) else ""
    if {"E", "W"} <= letters or (foreign == {"NO"} and len(points) > 1):
        return ""  # a slip, or the word "no"
    unsettled = None if 2 * len(points) > len(words) else ""  # "So" among weekdays
    return "E" if "W" in letters else "W" if "E" in letters else unsettled


def _in_english(cell: str) -> str:
    """A compass point in the letters N, E, S and W, and O where that could be either."""
    letters = _FOREIGN.sub(lambda word: word.lastgroup or "", cell.upper())
    if re.search("[北南]", cell) and len(letters) == 2 and letters[0] in "EW":
        return letters[::-1]  # Chinese says east-north
    return letters


def read_direction(cell: str, o: str = "") -> tuple[float, str] | None:
    """A tidy cell's angle in degrees, and the unit that its form implies; or None.

    Examples
    --------
    >>> [read_direction(cell) for cell in ("WSW", "S30E", "12°30'")]
    [(247.5, 'compass'), (150.0, 'compass'), (12.5, 'degrees')]
    """
    if len(cell) > 40:
        return None
    if (bearing := compass_point(cell, o)) is not None:
        return bearing, "compass"
    cell = cell.upper()
    if radians := re.fullmatch(rf"([+-]?{_AMOUNT}) ?RAD(IAN)?S?", cell):
        return math.degrees(float(radians[1].replace(",", "."))), "radians"
    for word, sign in _WORDS_FOR_SIGNS.items():
        cell = re.sub(word, sign, cell)
    if true := re.fullmatch(rf"({_AMOUNT})(?: ?° ?T|T)", cell):  # from true north
        return float(true[1].replace(",", ".")), "compass"
    parts = _LETTERS_AROUND.fullmatch(cell)
    amount = parts and _SEXAGESIMAL.fullmatch(parts["amount"])
    if not parts or not amount or re.search(r"\d\s+\d+:", cell):  # 69 22:25 is two cells
        return None
    degrees, minutes, seconds = (
        float((amount[name] or "0").replace(",", "."))
        for name in ("degrees", "minutes", "seconds")
    )
    if minutes >= 60 or seconds >= 60:
        return None
    angle = degrees + minutes / 60 + seconds / 3600

    before, after = parts["before"], parts["after"]
    if before in ("N", "S") and after in ("E", "W"):
        turn = angle if before + after in ("NE", "SW") else -angle
        # Geologists write azimuths as N120E, but S120E has no agreed meaning.
        if angle <= 90 or (before == "N" and angle <= 360):
            return (COMPASS_POINTS[before] + turn) % 360, "compass"
        return None
    if before == "N" and not after and not amount["minutes"] and angle <= 360:
        return angle, "compass"  # N120, another way to write an azimuth
    # A longitude needs its degree sign: a bare 61W is a dip or a rake, not -61°.
    if not (amount["sign"] or amount["seconds"]) or (before and after):
        return None
    return (-angle if before + after in ("-", "S", "W") else angle), "degrees"


def first_field(cell: str) -> str | None:
    """The direction that opens a cell with more in it: 200,1,N or 27015KT or 270/15."""
    packed = _PACKED.fullmatch(cell)
    return packed and packed[packed.lastindex or 0]
