"""The outcome of recomputing one table or figure; and several as one table or page."""

import html
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...plottable import door
from .findings import Cell, Claim, Panel

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

HEADINGS = ("row", "column", "printed", "recomputed", "s.e.", "samples", "verdict")


@dataclass(frozen=True, repr=False)
class Reproduction:
    """A paper's table or figure beside ours, as made by `reproduce`.

    Attributes
    ----------
    name, title : str
        Which study it is.
    about : str
        How it is computed, and what is known about the cells that differ.
    cells : tuple of Cell
        The numbers.
    claims : tuple of Claim
        What the paper says of them in words.
    panels : tuple
        What `plot` draws; none for a table.

    Examples
    --------
    >>> import circkit as ck
    >>> result = ck.studies.reproduce("2008-rules")
    >>> result.cells[0].printed, round(result.cells[0].recomputed, 2)
    ('3.51', 2.42)
    """

    name: str
    title: str
    about: str
    cells: tuple[Cell, ...]
    claims: tuple[Claim, ...]
    panels: tuple[Panel, ...]
    columns: int | None = None

    @property
    def counts(self) -> tuple[int, int]:
        """How many cells agree with the print, and how many can be compared with it."""
        verdicts = Counter(cell.verdict for cell in self.cells)
        return verdicts["agrees"], verdicts["agrees"] + verdicts["differs"]

    @property
    def summary(self) -> str:
        """The counts, in words."""
        agreeing, compared = self.counts
        holding = sum(claim.holds for claim in self.claims)
        parts = [f"{agreeing} of {compared} cells agree"] * (compared > 0)
        parts += [f"{holding} of {len(self.claims)} claims hold"] * bool(self.claims)
        return "; ".join(parts) or "nothing printed to compare with"

    def table(self) -> "DataFrame":
        """A row for each cell, and then for each claim."""
        import pandas as pd

        rows = [
            (c.row, c.column, c.printed, c.recomputed, c.error, c.replications, c.verdict)
            for c in self.cells
        ]
        blank = (None, math.nan, math.nan, 0)
        rows += [("claim", claim.text, *blank, claim.verdict) for claim in self.claims]
        table = pd.DataFrame(rows, columns=list(HEADINGS))
        table["printed"] = pd.to_numeric(table["printed"])
        return table

    def text_rows(self) -> list[tuple[str, ...]]:
        """The cells as text under `HEADINGS`, with only the digits that mean something."""
        return [
            (
                cell.row,
                cell.column,
                cell.printed or "",
                *with_error(cell.recomputed, cell.error),
                str(cell.replications or ""),
                cell.verdict,
            )
            for cell in self.cells
        ]

    def plot(self) -> "Figure":
        """Draw the figure or, for a table, the recomputed values against the printed."""
        return door().draw(self)

    def __repr__(self) -> str:
        rows = [HEADINGS, *self.text_rows()] if self.cells else []
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        layout = "{:<{}}  {:<{}}  {:>{}}  {:>{}}  {:>{}}  {:>{}}  {:<{}}"
        lines = [
            layout.format(*(x for pair in zip(row, widths, strict=True) for x in pair))
            for row in rows
        ]
        lines += [f"{claim.verdict}: {claim.text}" for claim in self.claims]
        lines = [f"{self.name}: {self.title}", *lines, self.summary]
        return "\n".join(line.rstrip() for line in lines)

    def _repr_html_(self) -> str:
        def row(texts: tuple[str, ...], tag: str = "td") -> str:
            style = ' style="font-weight: bold"' if texts[-1] == "differs" else ""
            inner = "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)
            return f"<tr{style}>{inner}</tr>"

        body = "".join(map(row, self.text_rows()))
        claims = (
            f"<li><b>{c.verdict}</b>: {html.escape(c.text)}</li>" for c in self.claims
        )
        return (
            f"<p><b>{html.escape(self.title)}</b>: {self.summary}</p>"
            + (f"<table>{row(HEADINGS, 'th')}{body}</table>" if body else "")
            + (f"<ul>{''.join(claims)}</ul>" if self.claims else "")
        )


def with_error(value: float, error: float) -> tuple[str, str]:
    """A value to the second digit of its error, or to four digits if it is exact."""
    if error <= 1e-9 * abs(value):
        return (f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"), ""
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{decimals}f}", f"{error:.{decimals}f}"


_KEY = (
    "Each cell is *printed* / recomputed ± one standard error. A cell that differs is in "
    "**bold**, and † marks a printed value that comes from other data."
)


def as_table(results: Sequence[Reproduction]) -> "DataFrame":
    """Every cell and claim, with its study's name in the first column."""
    import pandas as pd

    tables = pd.concat({result.name: result.table() for result in results}, names=["study"])
    return tables.reset_index(level=0).reset_index(drop=True)


def as_markdown(results: Sequence[Reproduction]) -> str:
    """A summary, and then each study laid out in its rows and columns."""
    summary = [(f"[{r.name}](#{r.name})", _samples(r), r.summary) for r in results]
    parts = ["## Summary", _table(("Study", "Samples", "Result"), summary), _KEY]
    for result in results:
        parts += [f"## {result.name}", f"{result.title}."]
        parts += [" ".join(text.split()) for text in result.about.split("\n\n")]
        parts += [_grid(result.cells)] if result.cells else []
        parts += ["\n".join(f"- **{c.verdict}**: {c.text}" for c in result.claims)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _samples(result: Reproduction) -> str:
    counts = sorted({cell.replications for cell in result.cells} - {0})
    return ", ".join(map(str, counts))


def _grid(cells: Sequence[Cell]) -> str:
    texts = {(cell.row, cell.column): _text(cell) for cell in cells}
    rows, columns = (list(dict.fromkeys(side)) for side in zip(*texts, strict=True))
    body = [[row, *(texts.get((row, column), "") for column in columns)] for row in rows]
    return _table(["", *columns], body)


def _text(cell: Cell) -> str:
    ours = " ± ".join(filter(None, with_error(cell.recomputed, cell.error)))
    ours = f"**{ours}**" if cell.verdict == "differs" else ours
    return f"*{cell.printed}*{'†' * cell.other_data} / {ours}" if cell.printed else ours


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
