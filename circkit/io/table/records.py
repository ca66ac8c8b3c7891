"""Split lines of text into cells, keeping each row's line number."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from circkit.io.notation.numbers import is_number

SPACES = " "
"""As a separator: any run of spaces and tabs."""
SPACES_KEEPING_TIMESTAMPS = "  "
"""The same, except that a clock time stays with the date before it."""
WHOLE_LINE = "\n"
"""As a separator: none, so that the table has one column."""
Separator = str | tuple[tuple[int, int], ...]
"""A character, one of the above, or the start and end of each fixed-width column."""

_COMMENT = re.compile(
    r"\s*(#+!?(\s*FIELDS\b)?|@(?=\s|TYPE|[a-z]+ )|%+\s|//+\s|!\s|&$|```\w*$)"
)
_NOT_A_COMMENT = re.compile(
    r"\s*#(N/A|DIV/0!|[A-Z]{3,5}[!?])(\W|$)"  # a spreadsheet's errors
    r"|#([0-9][0-9a-fA-F]*|[0-9a-fA-F]{6})?[,;|\t]"  # a row's number, or a colour
)
_QUOTED_OR_BARE = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
# Pieces that a space does not part from the cell before: 1:05 pm, 12° 30', Dir (deg).
_CONTINUATION = re.compile(
    r"""(?i)[ap]\.?m\.?|(?-i:[ap])|°|[\d.]+['′"″]|[(\[][^\d]\S*[)\]]"""
)
_DATE_THEN_CLOCK = re.compile(r"(?<!\S)\d+[-/.]\w+[-/.]\d+ \d+:\S+( [AaPp][Mm]\b)?")
_SIGNED = re.compile(r"-\d*\.\d")
_LONGEST_CELL = 200  # lines


class Record(NamedTuple):
    """One row of a file. A comment's cells are what follows its marker."""

    line: int
    cells: list[str]
    comment: bool = False
    quoted: bool = False  # whether its first cell is


def is_spaced(separator: Separator) -> bool:
    """Whether only blank space parts the cells, so that an empty cell leaves no trace."""
    return isinstance(separator, tuple) or separator in (SPACES, SPACES_KEEPING_TIMESTAMPS)


def split_records(
    lines: Sequence[str], separator: Separator, first: int = 1
) -> Iterator[Record]:
    """The rows in `lines`, of which the first is line number `first` of the file."""
    position = 0
    while position < len(lines):
        line, number = lines[position], first + position
        position += 1
        marker = _COMMENT.match(line)
        if marker and (line.startswith("#\t") or not _NOT_A_COMMENT.match(line)):
            text = line[marker.end() :].removeprefix("\t").rjust(len(line))  # stays aligned
            yield Record(number, split_line(text, separator), comment=True)
            continue
        if '"' in line and isinstance(separator, str) and not is_spaced(separator):
            extra = _lines_within_quotes(lines, position - 1, separator)
            line = "\n".join(lines[position - 1 : position + extra])
            position += extra
        yield Record(number, split_line(line, separator), quoted=line.startswith('"'))


def split_line(line: str, separator: Separator) -> list[str]:
    """The cells of one row, without their quotes and padding."""
    if isinstance(separator, tuple):
        return _split_by_position(line, separator)
    if separator == SPACES_KEEPING_TIMESTAMPS:
        return _split_at_spaces(_DATE_THEN_CLOCK.sub(r'"\g<0>"', line))
    if separator == SPACES:
        return _split_at_spaces(line)
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    cell, cells = _cell_pattern(separator), []
    position = 0
    while position <= len(line):
        match = cell.match(line, position)
        assert match  # the pattern's last branch matches anything
        quoted, bare = match.groups()
        cells.append((bare if quoted is None else quoted.replace('""', '"')).strip())
        position = match.end() + 1
    return cells


def _cell_pattern(separator: str) -> re.Pattern[str]:
    """A cell in quotes, or else a bare one, in which a quote is only a character."""
    end = re.escape(separator)
    return re.compile(rf' *"((?:[^"]|"")*+)" *(?={end}|\Z)|([^{end}]*)')


def _lines_within_quotes(lines: Sequence[str], start: int, separator: str) -> int:
    """How many more lines a row takes up because a quoted cell holds line breaks."""
    text = lines[start]
    end = re.escape(separator)
    if text.count('"') % 2 == 0 or not re.search(rf'(^|{end}) *"([^"]|"")*+$', text):
        return 0
    for extra, line in enumerate(lines[start + 1 : start + _LONGEST_CELL], start=1):
        text += "\n" + line
        if text.count('"') % 2 == 0:
            # Two stray quotes, such as ditto marks, must not swallow the rows between.
            widths = {row.count(separator) for row in text.split("\n")}
            whole_rows = len(widths) == 1 and widths != {0}
            closes = re.search(rf'" *({end}|$)', line)
            return extra if closes and not whole_rows else 0
    return 0


def _split_at_spaces(line: str) -> list[str]:
    if '"' in line:
        found = _QUOTED_OR_BARE.findall(line)
        pieces = [bare or quoted.replace('""', '"') for quoted, bare in found]
    else:
        pieces = line.split()
    if not re.search(r"""[mM°'′"″)\]]|\d [ap]\b""", line):
        return pieces
    cells = pieces[:1]
    for piece in pieces[1:]:
        after_a_clock = ":" in cells[-1] or piece[:1].lower() not in ("a", "p")
        if (
            after_a_clock
            and _CONTINUATION.fullmatch(piece)
            and not cells[-1].endswith(("]", ")"))
        ):
            cells[-1] += " " + piece
        else:
            cells.append(piece)
    return cells


def _split_by_position(line: str, spans: tuple[tuple[int, int], ...]) -> list[str]:
    cells = [""] * len(spans)
    for word in re.finditer(r"\S+", line):
        overlaps = [min(word.end(), end) - max(word.start(), start) for start, end in spans]
        column = overlaps.index(max(overlaps))
        cells[column] = f"{cells[column]} {word[0]}".lstrip()
    return cells


def part_touching(lines: list[str]) -> list[str]:
    """Put a space between fixed-width numbers that fill their fields, as in -70.3-170.2.

    Such numbers are set to the right, so the other lines show where each field ends.
    """
    sample = [
        line for line in lines[:1000] + lines[1000:][-1000:] if not _COMMENT.match(line)
    ]
    rows = [line.rstrip() for line in sample if re.search(r"\d\.?\d", line)]
    if not rows or any('"' in row for row in rows):
        return lines
    length, _ = Counter(map(len, rows)).most_common(1)[0]
    some = rows[:: 1 + len(rows) // 100]
    rows += [line for line in sample[:50] if len(line.rstrip()) == length]  # any header
    ends = {word.end() for row in rows for word in re.finditer(r"\S+", row)}
    ends = {e for e in ends if sum(r[e - 1 : e] > " " for r in some) > 0.9 * len(some)}
    whole = (row for row in rows if all(row[end - 1 : end] > " " for end in ends))
    width = max((len(row.split()) for row in whole), default=0)
    # With no minus sign to go by, cut only padded lines, and where most have a gap.
    is_fixed = sum(len(r) == length for r in some) > 0.9 * len(some) and any(
        "  " in row for row in some
    )
    gaps = {
        e
        for e in ends
        if is_fixed and sum(r[e : e + 1] == " " for r in some) > len(some) / 2
    }

    def cut(word: re.Match[str]) -> str:
        (start, end), line = word.span(), word.string
        inside = (
            e
            for e in range(start + 1, end)
            if e in gaps or (e in ends and _SIGNED.match(line, e))
        )
        pieces = [line[a:b] for a, b in pairwise([start, *inside, end])]
        are_numbers = all(is_number(piece) and piece[0] != "." for piece in pieces[1:])
        return " ".join(pieces) if end in ends and are_numbers else word[0]

    def part(line: str) -> str:
        if len(line.split()) >= width:
            return line
        parted = re.sub(r"\S+", cut, line)
        return parted if len(parted.split()) == width else line

    return list(map(part, lines))
