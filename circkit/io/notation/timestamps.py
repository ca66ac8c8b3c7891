"""Dates and clock times in text, read as written: a UTC offset is never applied.

A million timestamps share a handful of *shapes*, such as ``0000-00-00 00:00``. Each
shape is matched once, and its fields are then cut from all its cells at once.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

FIELDS = ("year", "month", "day", "either", "other", "weekday", "hour")
"""`either` and `other` are the first two numbers of a date such as 03/04/2024."""

_MONTH_NAMES = (  # English, German, Dutch, French, Spanish, Italian, Portuguese, Nordic
    "january januar jänner januari janvier enero gennaio janeiro",
    "february februar februari février fevrier febrero febbraio fevereiro",
    "march märz mrz maart mrt mars marzo março marts",
    "april avril abril aprile",
    "may mai mei mayo maggio maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august augustus août aout agosto augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro desember",
)
_WEEKDAYS = (  # only the English ones may be cut short, or stand before a date
    "monday montag maandag lundi lunes lunedì segunda-feira",
    "tuesday dienstag dinsdag mardi martes martedì terça-feira",
    "wednesday mittwoch woensdag mercredi miércoles mercoledì quarta-feira",
    "thursday donnerstag donderdag jeudi jueves giovedì quinta-feira",
    "friday freitag vrijdag vendredi viernes venerdì sexta-feira",
    "saturday samstag zaterdag samedi sábado sabato",
    "sunday sonntag zondag dimanche domingo domenica",
)
_WEEKDAY = r"(?:(?P<weekday>(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6})\.?,?\s*)?"
_NAME = r"(?P<name>[^\W\d]{3,10})\.?"
_YEAR = r"(?P<year>0000|00(?!:))(?!0)"
_DATES = (
    "",
    r"(?P<year>0000)(?P<gap>[-/.: ]|\. )(?P<month>00?)(?P=gap)(?P<day>00?)\.?",
    r"(?P<year>0000)年(?P<month>00?)月(?P<day>00?)日",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)(?=[t _-])",
    rf"(?P<day>00?)\. ?(?P<month>00?)\. ?{_YEAR}",
    rf"(?P<either>00?)[-/](?P<other>00?)[-/]{_YEAR}",
    rf"(?P<day>00?)(?:st|nd|rd|th|\.)?[-/ ]?{_NAME}[-/, ]*{_YEAR}",
    rf"{_NAME}[-/ ](?P<day>00?)(?:st|nd|rd|th)?[-/, ]+{_YEAR}",
    rf"(?P<year>0000)[-/ ]{_NAME}[-/ ](?P<day>00?)",
)
_PARTIAL_DATES = (  # a month, perhaps with its day or its year
    _NAME,
    r"(?P<month>00?)月(?:(?P<day>00?)日)?",
    rf"(?P<day>00?)(?:st|nd|rd|th|\.)?[-/ ]?{_NAME}",
    rf"{_NAME} (?P<day>00?)(?:st|nd|rd|th)?",
    rf"{_NAME}(?:[-/,]? ?0000|[-/']00)",
    r"0000[-/](?P<month>00)",
    r"(?P<month>00?)/0000",
)
_SECONDS = r"(?P<second>00)(?:[.,](?P<fraction>0+))?"
_COLONS = rf"(?P<hour>00?):(?P<minute>00)(?::{_SECONDS})?"
_HALF = r"(?P<half>[ap])\.? ?m\.?"
_CLOCKS = (
    "",
    rf"(?P<hour>00?)[:h](?P<minute>00)(?:[:m]{_SECONDS}s?)?(?:\s*{_HALF}|\s*(?:hrs?|h|uhr))?",
    rf"(?P<hour>00?)(?:\.(?P<minute>00))?\s*{_HALF}",
    rf"{_COLONS}\s*(?P<half>[ap])",
    r"(?P<hour>00?) ?(?:h|uhr|u|o'clock)",
    r"(?P<hour>00?)(?: h |u)(?P<minute>00)(?: ?min)?",
    r"(?P<hour>00?) ?h ?(?P<minute>00?) ?m(?:in)?(?: ?(?P<second>00?) ?s)?",
    rf"kl\.? ?{_COLONS}",
    r"(?P<hour>00?)\.(?P<minute>00) ?(?:uhr|uur)",
    r"(?P<hour>00?)[時时点시] ?(?:(?P<minute>00?)[分분] ?(?:(?P<second>00?)[秒초])?)?",
    rf"(?P<half>午前|午後|上午|下午|오전|오후) ?{_COLONS}",
    r"(?P<hour>00)(?P<minute>00)\s*(?:hrs?|h|z|utc)",
    rf"(?<=0[t _-])(?P<hour>00)[.-]?(?P<minute>00)(?:[.-]?{_SECONDS})?",  # 20240131T2330
)
_ZONE = r"(?:\s*(?:z|utc|[a-z]{1,3}t|me[s]?z)?\s*(?:[+-]00?(?::?00)?)?(?:\[[\w/]+\])?)"
_PATTERNS = [
    re.compile(
        _WEEKDAY + date + (rf"(?:t|_|-|:|,?\s*(?:at )?){clock}{_ZONE}" if clock else "")
    )
    for date in _DATES
    for clock in _CLOCKS
]
_PATTERNS.append(  # as C and Unix write it: Sat May 30 04:57:43 2020
    re.compile(rf"{_WEEKDAY}{_NAME} +(?P<day>00?) {_CLOCKS[1]}{_ZONE} (?P<year>0000)")
)
_PATTERNS += [re.compile(f"(?P<weekday>){date}") for date in _PARTIAL_DATES]
_PATTERNS.append(re.compile(r"(?P<weekday>[^\W\d]{5,10}(?:-feira)?)"))
_TO_SHAPE = str.maketrans("123456789", "0" * 9)
_CLOCK_WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}


@lru_cache(maxsize=4096)
def _match(shape: str) -> re.Match[str] | None:
    if not 0 < len(shape) < 64 or shape[0] in "-_:,":
        return None
    for pattern in _PATTERNS:
        if match := pattern.fullmatch(shape):
            name, weekday = match.groupdict().get("name"), match["weekday"]
            if (not name or _month(name)) and (
                not weekday or _weekday(weekday) is not None
            ):
                return match
    return None


def _month(name: str) -> int | None:
    """The month that a name or its start spells; None for "jui", which could be two."""
    months = [
        number
        for number, spellings in enumerate(_MONTH_NAMES, start=1)
        if any(spelling.startswith(name) for spelling in spellings.split())
    ]
    return months[0] if len(months) == 1 else None


def _weekday(name: str) -> int | None:
    days = enumerate(_WEEKDAYS)
    return next((i for i, day in days if day.startswith(name) or name in day.split()), None)


def is_timestamp(cell: str) -> bool:
    """Whether a tidy cell has the form of a date, a clock time, or both."""
    cell = _CLOCK_WORDS.get(cell.lower(), cell.lower())
    return _match(cell.translate(_TO_SHAPE)) is not None


def read_timestamps(cells: list[str]) -> dict[str, np.ndarray]:
    """Each of `FIELDS` for each tidy cell; NaN where the cell does not give it."""
    fields = {name: np.full(len(cells), np.nan) for name in FIELDS}
    joined = "\0".join(cells).lower()
    for word, clock in _CLOCK_WORDS.items():
        joined = re.sub(f"(12 )?{word}", clock, joined) if word in joined else joined
    codes, shapes = _shapes(joined)
    if len(codes) != len(cells):  # no cells, or a NUL within one
        return fields
    # One byte to a character, so that a place in the shape is a place in the bytes.
    digits = np.frombuffer(joined.encode("ascii", errors="replace"), np.uint8)
    lengths = np.array([len(shape) + 1 for shape in shapes])[codes]
    starts = np.cumsum(lengths) - lengths
    for code, shape in enumerate(shapes):
        if match := _match(shape):
            rows = np.flatnonzero(codes == code)
            for name, values in _cut_fields(match, digits, starts[rows]).items():
                fields[name][rows] = values
    return fields


def _shapes(joined: str) -> tuple[np.ndarray, Sequence[str]]:
    """The distinct shapes of the cells, and which of them each cell has."""
    text = joined.translate(_TO_SHAPE) + "\0"
    first = text[: text.index("\0") + 1]
    count = len(text) // len(first)
    if text == first * count:  # as when a program wrote them
        return np.zeros(count, np.intp), [first[:-1]]
    return pd.factorize(np.array(text.split("\0")[:-1], object))


def _cut_fields(match: re.Match[str], digits: np.ndarray, starts: np.ndarray) -> dict:
    """The fields of all the cells that have one shape and begin at `starts`."""
    found = {name: text for name, text in match.groupdict().items() if text}

    def number(name: str) -> np.ndarray:
        value = np.zeros(len(starts))
        for place in range(*match.span(name)) if name in found else ():
            value *= 10
            value += digits[place:].take(starts) - ord("0")
        return value

    fields: dict = {name: number(name) for name in FIELDS[:5] if name in found}
    if "name" in found:
        fields["month"] = _month(found["name"])
    if "weekday" in found:
        fields["weekday"] = _weekday(found["weekday"])
    if "hour" in found:
        hour, minute, second = number("hour"), number("minute"), number("second")
        valid = (minute < 60) & (second <= 60)
        second += number("fraction") / 10 ** len(found.get("fraction", ""))
        if "half" in found:
            afternoon = found["half"] in ("p", "午後", "下午", "오후")
            valid &= (hour <= 12) | (afternoon & (hour < 24))
            hour = hour % 12 + 12 * afternoon
        hour += minute / 60 + second / 3600
        # Infinity marks a clock that is there but impossible, such as 10:61. Timetables
        # write 25:10 for ten past one, but only beside other hours after midnight 35:10.
        latest = 48 if ((hour > 24) & (hour < 30)).any() else 30
        fields["hour"] = np.where(valid & (hour < latest), hour, np.inf)
    return fields
