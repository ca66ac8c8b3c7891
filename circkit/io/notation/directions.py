"""Directions written with signs or letters: 45°, 12°30'15", NNE and N45E."""

import math
import re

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
NO_DIRECTION = frozenset({"calm", "vrb", "var", "variable"})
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


def compass_point(cell: str) -> float | None:
    """The bearing of NNE, nne or north-northeast, in degrees; None for other text."""
    letters = re.sub(r"ORTH|OUTH|AST|EST|(?<=B)Y|[ .\-]", "", cell.upper())
    return COMPASS_POINTS.get(letters)


def read_direction(cell: str) -> tuple[float, str] | None:
    """A tidy cell's angle in degrees, and the unit that its form implies; or None.

    Examples
    --------
    >>> [read_direction(cell) for cell in ("WSW", "S30E", "12°30'")]
    [(247.5, 'compass'), (150.0, 'compass'), (12.5, 'degrees')]
    """
    if len(cell) > 40:
        return None
    if (bearing := compass_point(cell)) is not None:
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
