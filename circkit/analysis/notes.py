"""Gather warnings into a report, so that each thing is said once."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from ..angles import CircularWarning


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
