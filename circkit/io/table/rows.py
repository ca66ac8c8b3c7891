"""Take the rows of data from below the header, and leave the rest."""

import re
from collections.abc import Iterable, Iterator

from circkit.io.notation.kinds import Kind, kind
from circkit.io.notation.labels import share_of_units, simplify, stated_unit, usual_names
from circkit.io.table.layout import Layout, filled, is_remark
from circkit.io.table.records import Record

_TOTAL = re.compile(
    r"(grand |sub)?totals?|sum|mean|average|avg|median|summe|gesamt|mittelwert|moyenne"
    r"|totaal|totale|promedio|合计|合計|итого"
)
_STATISTIC = re.compile(r"n|count|rows|records|min(imum)?|max(imum)?|s\.?d\.?|std|stdev")


def data_rows(records: Iterable[Record], layout: Layout, name: str) -> list[Record]:
    """The table's rows, each exactly as wide as the table.

    Blank rows, comments, repeats of the header and the footer are left out. Whatever
    might be data but was not taken is added to ``layout.doubts``.
    """
    headers = [each.cells for each in (layout.header, layout.other_header) if each]
    labels = [*headers[1:], layout.units or None]
    rows: list[Record] = []
    after_blank: set[int] = set()
    commented, gap = [], False
    body = (record for record in records if record.line >= layout.start)
    for record in _in_first_order(body, layout):
        if record.cells in labels:
            continue
        if record.comment:
            if layout.is_clean_row(record._replace(comment=False)):
                commented.append(record.line)
        elif any(record.cells):
            if gap:
                after_blank.add(len(rows))
            rows.append(record)
        gap = not any(record.cells)

    if commented:
        layout.doubts.append(
            f"Left out {len(commented)} of the rows because they begin with a comment "
            f"mark, the first on line {commented[0]}."
        )
    _cut_second_table(rows, after_blank, layout)
    cut_footer(rows, after_blank, layout)
    prose = []
    for i, record in enumerate(rows):
        if len(record.cells) != layout.width:
            if layout.spaced and not any(kind(cell) is Kind.VALUE for cell in record.cells):
                prose.append(record.line)
                rows[i] = record._replace(cells=[""] * layout.width)
            else:
                rows[i] = _fit_to_width(record, layout, name, is_last=i == len(rows) - 1)
    if prose:
        layout.doubts.append(f"Line {prose[0]} holds no values and counts as an empty row.")
    return rows


def _in_first_order(records: Iterable[Record], layout: Layout) -> Iterator[Record]:
    """Follow the header where it comes again, as in files that are joined end to end.

    If its names have moved, the cells below it are moved back to the first one's order.
    """
    header = layout.header.cells if layout.header else []
    first, known = [*map(simplify, header)], {*map(str.lower, header)} - {""}
    order: list[int | None] | None = None
    for record in records:
        if not known.isdisjoint(map(str.lower, record.cells)):
            names = [simplify(name) for name in record.cells]
            moved = len(set(first)) == len(first) and len(set(names) & set(first)) > 1
            if names in (first, first[1:] if first[0] == "" else first):
                order = None
                continue
            if moved and (set(names) <= set(first) or set(first) <= set(names)):
                order = [names.index(name) if name in names else None for name in first]
                width = len(names)
                continue
        if order and not record.comment and 1 < len(record.cells) <= width:
            cells = record.cells + [""] * width
            record = record._replace(cells=["" if i is None else cells[i] for i in order])
        yield record


def _cut_second_table(rows: list[Record], after_blank: set[int], layout: Layout) -> None:
    """Stop at a new header or new units, under which the columns may mean other things."""
    column = layout.value_columns[0]
    names = {*layout.header.cells} - {""} if layout.header else set()
    for i, row in enumerate(rows[1:-1], start=1):
        if len(row.cells) > column and kind(row.cells[column]) is Kind.VALUE:
            continue
        values, words = layout.count(row.cells)
        if values or not words:
            continue
        # Without a gap above it, only the words themselves tell a header from bad cells.
        labels = [row.cells[j] for j in layout.value_columns if j < len(row.cells)]
        is_label = words > 1 and (usual_names(labels) or share_of_units(labels) == 1)
        is_label = is_label and len({*labels}) == words
        is_known = names & {*row.cells} or (layout.units and any(map(stated_unit, labels)))
        is_header = (words > 1 and i in after_blank) or is_label or is_known
        if is_header and any(map(layout.is_clean_row, rows[i + 1 : i + 4])):
            layout.doubts.append(
                f"Line {row.line} begins a second table, which was not read. To read it "
                f"instead, pass header={row.line}."
            )
            del rows[i:]
            return


def cut_footer(rows: list[Record], after_blank: set[int], layout: Layout) -> None:
    """Remove totals and closing remarks from the end of `rows`."""
    end = len(rows)
    while end > 1:
        if _is_footer(rows[end - 1], end - 1 in after_blank, layout):
            end -= 1
            continue
        # "Max" may be a dog's name, but not in a block with "Mean" or below a gap.
        block = end
        while block > 1 and _STATISTIC.fullmatch(_label(rows[block - 1], layout)):
            block -= 1
        beside_total = end < len(rows) or _TOTAL.fullmatch(_label(rows[block - 1], layout))
        if block == end or not (beside_total or block in after_blank):
            break
        end = block
    del rows[end:]


def _label(record: Record, layout: Layout) -> str:
    """The first word in a row, if nothing comes before it."""
    first = next(cell for cell in record.cells if cell)
    if kind(first) is Kind.LETTERS and layout.letter_columns:
        return ""
    return simplify(first).rstrip(": =")


def _is_footer(record: Record, after_blank: bool, layout: Layout) -> bool:
    cells, label = record.cells, _label(record, layout)
    first = next(cell for cell in cells if cell)
    values, words = layout.count(cells)
    is_end = re.fullmatch(r"end|eof|end of .*", label) and not values
    if is_end or _TOTAL.fullmatch(label) or re.fullmatch(r"[-=_]{5,}", first):
        return True
    if kind(first) is not Kind.TEXT:
        return False
    if is_remark(record) or (after_blank and ": " in first):
        return True
    where_a_value_belongs = cells.index(first) in layout.value_columns
    if first.endswith((":", "=")) or (
        where_a_value_belongs and _STATISTIC.fullmatch(label)
    ):
        return True
    if len(cells) < layout.width and (words or not values):
        return True
    if layout.spaced and (words > values or (words and len(cells) != layout.width)):
        return after_blank or len(cells) != layout.width or words > 1
    if filled(record) == 1:  # a remark; a lone word may be a bad cell or a row's name
        # Three words make a remark, unless one is a number, as in "about 40 deg".
        words_needed = 4 if re.search(r"(^|\s)[\d.,]+°?(\s|$)", first) else 3
        is_prose = len(first.split()) >= words_needed
        is_prose |= bool(re.search(r":\s|\d+ (row|record)s?\b", first))
        return after_blank or is_prose or (where_a_value_belongs and layout.width > 2)
    return after_blank and (words > 0 or not values) and filled(record) <= 2 < layout.width


def _fit_to_width(record: Record, layout: Layout, name: str, is_last: bool) -> Record:
    """Pad or trim a row, unless its cells may have slipped into the wrong columns."""
    cells, width = record.cells, layout.width
    last_value = max(layout.value_columns)
    _, words = layout.count(cells)
    if len(cells) > width and not any(cells[width:]):
        return record._replace(cells=cells[:width])
    if len(cells) < width and is_last and len(cells) <= last_value:
        layout.doubts.append(
            f"Line {record.line}, the last, is cut short; its end is missing."
        )
        whole = [] if layout.spaced else cells[:-1]
        return record._replace(cells=whole + [""] * (width - len(whole)))
    if len(cells) < width and not (layout.spaced and (words or len(cells) <= last_value)):
        return record._replace(cells=cells + [""] * (width - len(cells)))
    # A closing note may hold the separator, but it should not begin with a number.
    ends_with_note = (
        len(cells) > width > last_value + 1 and kind(cells[width - 1]) is Kind.TEXT
    )
    if ends_with_note and not words:
        note = (" " if layout.spaced else ", ").join(cells[width - 1 :])
        return record._replace(cells=[*cells[: width - 1], note])
    remedy = (
        "Write NA in empty cells, put a space between cells that touch, and put quotes "
        "around cells that hold spaces"
        if layout.spaced
        else "Put quotes around cells that hold the separator or a decimal comma"
    )
    raise ValueError(
        f"Line {record.line} of {name} has {len(cells)} cells where the table has {width} "
        f"columns, so it is unclear which is which. {remedy}."
    )
