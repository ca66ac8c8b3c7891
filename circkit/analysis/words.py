"""Warnings, advice and results, said once and in words for those who write no Python."""

import datetime
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from ..angles import CircularWarning, Unit

#: The keywords that the library's messages name, and a front end has its own words for.
KEYWORDS = (
    *("column", "unit", "axial", "missing", "response_unit", "response", "family"),
    *("weights", "counts", "groups", "resolution", "exposure", "by", "sun", "linear"),
    *("kappa", "bandwidth", "q"),
    *("dayfirst", "form", "sheet", "header", "separator", "decimal", "encoding"),
)
_VALUE = r"\[.*?\]|\{.*?\}|<.*?>|'[^']*'|[\w.-]*\w|"
_ADVICE = re.compile(
    rf"(?:\b([Pp]ass|[Uu]se|[Cc]hoose|[Gg]ive|with|as in) )?"
    rf"(?<!\S)({'|'.join(KEYWORDS)})=({_VALUE})"
)
#: Advice that only a program can follow, and what stands in its place.
_FOR_PROGRAMS = {
    ", and .calm has this share": "",
    " Widen orders= to look further.": "",
    "ck.kde": "the kernel estimate",
    "ck.local_likelihood": "local likelihood",
}


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """A list that holds the ``with`` block's warnings once it has ended."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CircularWarning)
        yield notes
    notes.extend(dict.fromkeys(str(warning.message) for warning in caught))


def once_each(notes: Iterable[str]) -> tuple[str, ...]:
    """The notes without those that open as an earlier one does.

    A fit, its band and a test each report the same rounding, in slightly other words.
    """
    kept: list[str] = []
    for note in notes:
        if not any(re.split(r"[.,] ", note)[0] in earlier for earlier in kept):
            kept.append(note)
    return tuple(kept)


def across_parts(notes: Mapping[str, Sequence[str]]) -> list[str]:
    """One note for all the groups whose notes differ only in their numbers."""
    alike: dict[str, list[tuple[str, str]]] = {}
    for name, own in notes.items():
        for note in own:
            alike.setdefault(re.sub(r"[\d.,]+", "", note), []).append((name, note))
    merged = []
    for (name, note), *others in alike.values():
        likewise = f" (and likewise {', '.join(n for n, _ in others)})" if others else ""
        merged.append(f"For {name}{likewise}: {note}")
    return merged


def reword(message: str, say: Callable[[str, str, str], str]) -> str:
    """Replace each piece of advice such as "pass unit='hours'" by what `say` makes of it.

    It is given the verb before the keyword, if any, the keyword, and the value as typed.
    """

    def replaced(advice: re.Match[str]) -> str:
        verb, keyword, value = (part or "" for part in advice.groups())
        if value.startswith("["):
            value = value.strip("[]").replace(",", "")
        elif by_column := re.fullmatch(r"\{(.*): (\S+)\}", value):
            value = f"{by_column[1]}={by_column[2]}"
        return say(verb, keyword, value)

    for python, plain in _FOR_PROGRAMS.items():
        message = message.replace(python, plain)
    return _ADVICE.sub(replaced, message)


def point(values: ArrayLike, units: Sequence[Unit]) -> str:
    """A point on the circle or the torus, to the precision that people quote."""
    pairs = zip(np.atleast_1d(values), units, strict=True)
    return _bracketed([_angle(value, unit) for value, unit in pairs])


def numbers(values: ArrayLike, digits: int) -> str:
    """One number or several, to so many significant digits."""
    return _bracketed([f"{float(f'{v:.{digits}g}'):g}" for v in np.atleast_1d(values)])


def _angle(value: float, unit: Unit) -> str:
    """An angle, and what it is on the clock or the calendar if it is a time."""
    digits = 1 if unit.turn > 100 else 3 if unit.name == "radians" else 2
    text = f"{round(float(unit.wrap(round(value, digits))), digits):g}"
    if unit.name not in ("hours", "week", "year", "months"):
        return text + "°" * (unit.turn == 360)
    in_days = {"hours": value / 24, "months": (value - 0.5) % 12 * 365 / 12}
    monday = datetime.datetime(2001, 1, 1)  # and the first day of a common year
    time = monday + datetime.timedelta(minutes=round(1440 * in_days.get(unit.name, value)))
    layouts = {"hours": "%H:%M", "week": "%A %H:%M", "year": f"{time.day} %B"}
    return f"{text} ({time:{layouts.get(unit.name, '%B')}})"


def _bracketed(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"
