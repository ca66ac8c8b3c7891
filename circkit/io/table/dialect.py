"""Choose how a text file's lines split into cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from circkit.io.notation.kinds import Kind, kind
from circkit.io.notation.numbers import is_number
from circkit.io.table.layout import Layout, filled, find_layout, is_remark, names_all
from circkit.io.table.records import (
    SPACES,
    SPACES_KEEPING_TIMESTAMPS,
    WHOLE_LINE,
    Record,
    Separator,
    split_records,
)


@dataclass
class Dialect:
    """One way of splitting the file's first lines, and the table that it shows."""

    separator: Separator
    layout: Layout
    records: list[Record]

    @cached_property
    def rows(self) -> list[Record]:
        """The records from the first row of data on, without blanks and prose."""
        body = [record for record in self.records if record.line >= self.layout.start]
        return [row for row in body if filled(row) and not (row.comment or is_remark(row))]

    @cached_property
    def clean_rows(self) -> list[Record]:
        """The rows that this way of splitting explains."""
        return [record for record in self.rows if self.layout.is_clean_row(record)]

    def names(self, wanted: Sequence[str]) -> bool:
        """Whether there is a header with all these names."""
        return self.layout.header is not None and names_all(self.layout.header, wanted)

    def is_convincing(self) -> bool:
        """Whether there is a header, and each row with values has one cell per name."""
        header, rows = self.layout.header, self.rows
        widths = {len(row.cells) for row in rows if any(map(_is_value, row.cells))}
        return header is not None and widths == {len(header.cells)}


def find_dialect(
    lines: list[str], wanted: Sequence[str], header: int | None, separator: str | None
) -> Dialect | None:
    """The dialect of a file that begins with these lines; None if they hold no values."""

    def attempt(separator: Separator, spaced: bool = False) -> Dialect | None:
        records = list(split_records(lines, separator))
        layout = find_layout(records, wanted, header, spaced)
        if layout is None or (layout.width == 1 and separator != WHOLE_LINE):
            return None
        return Dialect(separator, layout, records)

    if separator is not None:
        return attempt(separator, separator == SPACES) or attempt(WHOLE_LINE)

    # A wrong separator cuts through values or leaves them joined, so it finds fewer.
    text = "\n".join(lines)
    found = [attempt(character) for character in "\t;|," if character in text]
    delimited = max(filter(None, found), key=_characters_in_values, default=None)
    if delimited and delimited.is_convincing():
        is_expected = not wanted or delimited.names(wanted)
        if is_expected and len(delimited.clean_rows) > len(lines) / 2:
            return delimited

    single = attempt(WHOLE_LINE)
    spaced = attempt(SPACES, spaced=True) if re.search(r"[^\S\n]", text) else None
    if spaced and not spaced.is_convincing():
        others = (SPACES_KEEPING_TIMESTAMPS, _aligned_columns(lines, spaced))
        better = (attempt(other, spaced=True) for other in others if other)
        spaced = next((each for each in better if each and each.is_convincing()), spaced)
    return _best_of(delimited, single, spaced, wanted)


def _best_of(
    delimited: Dialect | None,
    single: Dialect | None,
    spaced: Dialect | None,
    wanted: Sequence[str],
) -> Dialect | None:
    """The first of the three that explains the file, unless a later one does so better."""
    # Prose can pass for a few rows in any dialect, so keep those that explain many.
    found = [each for each in (delimited, single, spaced) if each]
    most = max((len(each.clean_rows) for each in found), default=0)
    found = [each for each in found if 2 * len(each.clean_rows) > most]
    found = [each for each in found if each.names(wanted)] or found
    if len(found) < 2:
        return found[0] if found else None
    if found[0] is delimited:
        rivals = (each for each in found[1:] if _is_better_undelimited(found[0], each))
        return max(rivals, key=lambda each: len(each.clean_rows), default=delimited)
    single, spaced = found
    if spaced.is_convincing() and spaced.names(wanted or ["date", "time"]):
        return spaced
    return spaced if _are_columns_of_numbers(spaced) else single


def _is_value(cell: str) -> bool:
    return kind(cell) in (Kind.VALUE, Kind.LETTERS)


def _characters_in_values(dialect: Dialect) -> int:
    cells = (cell for row in dialect.clean_rows for cell in row.cells)
    return sum(len(cell) for cell in cells if _is_value(cell))


def _is_better_undelimited(delimited: Dialect, rival: Dialect) -> bool:
    """Whether tabs only pad a table, or its commas are all decimal commas."""
    if delimited.is_convincing():
        return False
    if delimited.separator == "\t":
        widths = {len(row.cells) for row in rival.rows}
        ragged = len({len(row.cells) for row in delimited.rows}) > 1
        return rival.is_convincing() or (len(widths) == 1 and ragged)
    has_spaced_header = rival.layout.spaced and rival.is_convincing()
    if delimited.separator != "," or (delimited.layout.header and not has_spaced_header):
        return False
    rows = rival.clean_rows
    # In running text, a space follows each comma.
    with_commas = [cell for row in rows for cell in row.cells if re.search(",(?! )", cell)]
    decimals = [cell for cell in with_commas if _is_value(cell) and ":" not in cell]
    if len(decimals) < 0.8 * len(with_commas):
        return False
    if rival.separator != WHOLE_LINE:
        return not any(cell.endswith(",") for row in rows for cell in row.cells)
    # Lines such as 12,5 are one column if one name heads them, or if some are whole.
    header = rival.layout.header
    return (header is not None and not header.comment) or len(with_commas) < len(rows)


def _are_columns_of_numbers(spaced: Dialect) -> bool:
    """Whether lines such as "10 200" are two numbers, not one with spaced thousands."""
    rows = spaced.clean_rows
    whole = 2 * len(rows) > len(spaced.rows)
    return whole and all(is_number(cell) for row in rows for cell in row.cells)


def _aligned_columns(lines: list[str], spaced: Dialect) -> tuple[tuple[int, int], ...]:
    """The columns of a fixed-width table, where a cell may be blank or hold spaces."""
    numbers = [row.line for row in spaced.rows if any(map(_is_value, row.cells))]
    above = [record for record in spaced.records if record.line < numbers[0]]
    for record in reversed(above):
        if any(map(_is_value, record.cells)) and not record.comment:
            numbers.insert(0, record.line)  # a row with a blank cell
        elif any(re.search(r"\w", cell) for cell in record.cells):
            break
    else:
        return ()
    names = re.sub(r"^\s*#", lambda marker: " " * len(marker[0]), lines[record.line - 1])
    rows = [lines[number - 1] for number in numbers]
    if any("\t" in line for line in [names, *rows]):
        return ()

    ink = {i for line in [names, *rows] for i, letter in enumerate(line) if letter != " "}
    profile = "".join("x" if i in ink else " " for i in range(max(ink) + 1))
    spans: list[tuple[int, int]] = []
    for run in re.finditer("x+", profile):
        start, end = run.span()
        has_both = names[start:end].strip() and any(row[start:end].strip() for row in rows)
        if spans and not has_both and start == spans[-1][1] + 1:
            spans[-1] = (spans[-1][0], end)  # the second word of a name or of a cell
        else:
            spans.append((start, end))
    # Lines that merely happen to be alike leave two numbers in one column.
    pieces = (row[start:end].split() for row in rows for start, end in spans)
    crowded = any(len(words) > 1 and all(map(is_number, words)) for words in pieces)
    return () if crowded or not all(names[a:b].strip() for a, b in spans) else tuple(spans)
