"""Find a table among titles, prose and comments: its header, its units, its first row.

The data come first. Their rows show how wide the table is and which columns hold
values; the header is then the best row of words above them.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from circkit.io.notation.directions import compass_point
from circkit.io.notation.kinds import Kind, kind
from circkit.io.notation.labels import share_of_units, simplify, usual_names, without_unit
from circkit.io.table.records import Record

_HOLDS_A_VALUE = (Kind.VALUE, Kind.LETTERS)
_COUNTERS = ("id", "n", "no", "nr", "row", "index", "day", "hour")
_REMARK = re.compile(
    r"(?i)©|\(c\) |copyright\b|(data )?(source|note|credit|exported|generated)s?:"
)


@dataclass
class Layout:
    """Where a table lies in a file, and what its rows look like."""

    width: int
    value_columns: list[int]  # those with numbers, angles or times
    letter_columns: list[int]  # those in which N or E is a value, not a name
    spaced: bool
    start: int = 1  # the line of the first row of data
    header: Record | None = None
    other_header: Record | None = None  # a second row of names, above or below it
    units: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def count(self, cells: list[str]) -> tuple[int, int]:
        """How many values, and how many words, a row has where values belong."""
        values = words = 0
        for i in self.value_columns:
            each = kind(cells[i]) if i < len(cells) else Kind.MISSING
            if each is Kind.LETTERS and i not in self.letter_columns:
                words += compass_point(cells[i]) is None  # Dec, but not N
            else:
                values += each in _HOLDS_A_VALUE
                words += each is Kind.TEXT
        return values, words

    def is_clean_row(self, record: Record) -> bool:
        """Whether a record is beyond doubt a row of data."""
        if record.comment or len(record.cells) != self.width or is_remark(record):
            return False
        values, words = self.count(record.cells)
        return values > 0 and words == 0 and not record.cells[0].endswith((":", "="))

    def is_mostly_data(self, record: Record) -> bool:
        """Whether a record is a row of data, allowing for bad and missing cells."""
        values, words = self.count(record.cells)
        whole = len(record.cells) == self.width and not record.cells[0].endswith((":", "="))
        return whole and not record.comment and values >= words


def filled(record: Record) -> int:
    """The number of cells that are not empty."""
    return sum(map(bool, record.cells))


def is_remark(record: Record) -> bool:
    """Whether a line opens as remarks do. "Source: us, 2024" is no row of two cells."""
    return bool(record.cells and _REMARK.match(record.cells[0]))


def names_all(record: Record, wanted: Sequence[str]) -> bool:
    """Whether a row holds all the column names that the user asked for."""
    names = {*map(simplify, record.cells), *map(without_unit, record.cells)}
    return bool(wanted) and all(simplify(name) in names for name in wanted)


def find_layout(
    records: list[Record], wanted: Sequence[str], header: int | None, spaced: bool = False
) -> Layout | None:
    """The layout of the table that begins in `records`, or None if they hold no values.

    `wanted` are column names that the user expects, and `header` is the header's line
    if the user gave it, with 0 for none.
    """
    layout = _shape_of_data([r for r in records if r.line > (header or 0)], spaced)
    if layout is None:
        return None
    below = (i for i, record in enumerate(records) if record.line > (header or 0))
    clean = list(islice((i for i in below if layout.is_clean_row(records[i])), 400))
    if not clean:
        return None

    first = clean[0]
    if header is None:
        first = _skip_metadata(records, clean, layout, wanted)
        layout.header = _best_header(records, first, layout, wanted)
    else:
        layout.header = next((r for r in records if r.line == header), None)

    if layout.header:
        position = records.index(layout.header)
        above = records[:position]
        is_later_part = header is None and _comes_again(above, layout.header)
        if is_later_part and (earlier := find_layout(above, wanted, None, spaced)):
            return earlier
        first = _skip_units(records, position + 1, first, layout)
        layout.other_header = _other_header(records, position, layout)
        if layout.other_header and layout.other_header.line > layout.header.line:
            first = _skip_units(records, position + 2, max(first, position + 2), layout)
        last_name = max(
            (i for i, name in enumerate(layout.header.cells) if name), default=0
        )
        layout.width = max(layout.width, last_name + 1)
    else:
        while (
            first
            and filled(records[first - 1])
            and layout.is_mostly_data(records[first - 1])
        ):
            first -= 1
    layout.start = records[first].line
    return layout


def _comes_again(above: list[Record], header: Record) -> bool:
    """Whether rows of data stand further up, under a header with more or fewer names."""
    names = {*map(simplify, header.cells)} - {""}
    for record, below in pairwise(above):
        earlier = {*map(simplify, record.cells)} - {""}
        if len(earlier & names) > 1 and (earlier <= names or names <= earlier):
            is_row = len(below.cells) == len(record.cells) and not below.comment
            if is_row and any(kind(cell) is Kind.VALUE for cell in below.cells):
                return True
    return False


def _shape_of_data(records: list[Record], spaced: bool) -> Layout | None:
    """The table's width and value columns, by a vote in which later rows count more."""
    rows = []
    for position, record in enumerate(records, start=1):
        is_prose = record.comment or is_remark(record)
        kinds = [] if is_prose else [kind(cell) for cell in record.cells]
        if values := sum(each in _HOLDS_A_VALUE for each in kinds):
            rows.append((kinds, position * values))
    if not rows:
        return None
    widths: Counter[int] = Counter()
    for kinds, weight in rows:
        widths[len(kinds)] += weight
    width = widths.most_common(1)[0][0]
    rows = [row for row in rows if len(row[0]) == width]

    layout = Layout(width, [], [], spaced)
    for i in range(width):
        values = sum(weight for kinds, weight in rows if kinds[i] in _HOLDS_A_VALUE)
        words = sum(weight for kinds, weight in rows if kinds[i] is Kind.TEXT)
        # Flags such as Y and N are words, though one of them could be a compass point.
        only_letters = not any(kinds[i] is Kind.VALUE for kinds, _ in rows)
        if values > (5 if only_letters else 1) * words:
            layout.value_columns.append(i)
            if any(kinds[i] is Kind.LETTERS for kinds, _ in rows[len(rows) > 1 :]):
                layout.letter_columns.append(i)
    return layout


def _skip_metadata(
    records: list[Record], clean: list[int], layout: Layout, wanted: Sequence[str]
) -> int:
    """The first clean row that is not a line such as "Latitude,52.1" above the header."""
    first = clean[0]
    for i in range(first + 1, min(clean[-1], 200)):
        record, earlier = records[i], records[:i]
        values, words = layout.count(record.cells)
        if values or not words or filled(record) < 0.7 * layout.width:
            continue
        if record.comment and not names_all(record, wanted):
            continue
        if any(record.cells == other.cells for other in earlier):
            continue  # the header again, as when files are joined end to end
        above = [records[j] for j in clean if first <= j < i]
        below = [j for j in clean if j > i]
        sparse = all(filled(row) <= 0.6 * filled(record) for row in above)
        named_above = any(names_all(other, wanted) for other in earlier)
        if names_all(record, wanted):
            is_header = sparse or not named_above
        else:
            set_apart = not filled(records[i - 1]) or bool(usual_names(record.cells))
            is_header = (
                set_apart and not named_above and (sparse or len(above) < len(below))
            )
        if is_header and above:
            first = below[0]
            if not sparse and layout.width > 2:
                layout.doubts.append(
                    f"Line {record.line} was taken as the header, so the values above it "
                    "were not read. For another line, pass header=<its number>."
                )
    return first


def _best_header(
    records: list[Record], first: int, layout: Layout, wanted: Sequence[str]
) -> Record | None:
    above = [_with_row_names(record, layout, records[first:]) for record in records[:first]]
    widest = max(len(record.cells) for record in records[first:])

    def fits(record: Record) -> bool:
        size = len(record.cells)
        if layout.spaced:  # more words than columns is more likely a sentence
            return layout.width <= size <= widest and filled(record) > 0
        names_values = (
            size > max(layout.value_columns) and 2 * filled(record) >= layout.width
        )
        return names_values and (size >= layout.width or not record.comment)

    for i in reversed(range(first)):
        if fits(above[i]) and names_all(above[i], wanted):
            records[i] = above[i]
            return above[i]

    # Otherwise look in the nearest block of lines that holds a row of words.
    candidates: list[int] = []
    lines_seen = 0
    for i in reversed(range(first)):
        record = above[i]
        if (not filled(record) and candidates) or lines_seen > 8:
            break
        lines_seen += bool(filled(record))
        values, words = layout.count(record.cells)
        named = [record.cells[j] for j in layout.value_columns if j < len(record.cells)]
        if fits(record) and (words > values or (words and usual_names(named))):
            candidates.append(i)
    if not candidates:
        return None
    best = max(candidates, key=lambda i: (*_merit_as_header(above[i]), i))
    records[best] = above[best]
    return above[best]


def _merit_as_header(record: Record) -> tuple[float, ...]:
    cells = record.cells
    return (
        -max(share_of_units(cells), 0.5),
        not record.comment,
        not any(re.search(r"(^|\s)[\d.,-]+$|[:=]$", cell) for cell in cells),
        len(set(cells) - {""}),
        usual_names(cells),
    )


def _with_row_names(record: Record, layout: Layout, data: list[Record]) -> Record:
    """R's write.table puts a name or a number before each row, and none above them."""
    rows = [row for row in data if len(row.cells) == layout.width]
    labels = [row.cells[0] for row in rows]
    if not 0 < len(record.cells) == layout.width - 1 or len(set(labels)) < len(labels):
        return record
    quoted = record.quoted and all(row.quoted and row.cells[-1] for row in rows[:3])
    counted = labels[:3] == ["1", "2", "3"] and simplify(record.cells[0]) not in _COUNTERS
    if quoted or (counted and (usual_names(record.cells) or layout.spaced)):
        return record._replace(cells=["", *record.cells])
    return record


def _other_header(records: list[Record], position: int, layout: Layout) -> Record | None:
    """A row of names next to the header, as where one name spans several columns."""
    header = records[position]
    for record in (
        *records[position + 1 : position + 2],
        *records[position - 1 : position],
    ):
        values, words = layout.count(record.cells)
        completes = any(new and not old for new, old in zip(record.cells, header.cells))  # noqa: B905
        if (
            (words > 1 or (words and (completes or not record.cells[0])))
            and not values
            and len(record.cells) == len(header.cells)
            and record.comment == header.comment
            and record.cells != layout.units
            and not record.cells[0].endswith((":", "="))
            and (record.line > header.line or filled(record) > 1 or not record.cells[0])
        ):
            return record
    return None


def _skip_units(
    records: list[Record], after_header: int, first: int, layout: Layout
) -> int:
    """The first row of data below the header, past rows of units and other labels."""
    for i in range(after_header, first):
        record = records[i]
        values, words = layout.count(record.cells)
        if not filled(record):
            continue
        is_rule = all(re.fullmatch(r"[-=:_+]{3,}|", cell) for cell in record.cells)
        is_rule |= i == after_header and layout.width > 1 and {*record.cells} <= {"", "-"}
        is_units = share_of_units(record.cells) >= 0.5 and words > values
        if is_units and not layout.units and len(record.cells) >= layout.width:
            layout.units = record.cells
        if not (record.comment or is_rule or is_units or (words > 1 and not values)):
            return i
    return first
