"""What surrounds the analysis explorer's picture: the form, the downloads and the code."""

import base64
import html
from collections.abc import Iterable

import ipywidgets

from ...analysis import Report
from ...analysis.words import noting_warnings
from ...io.writing import csv_bytes
from . import menus
from .form import Form

_PICTURES = {"png": "image/png", "pdf": "application/pdf", "svg": "image/svg+xml"}
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 5, 40


class Page:
    """The parts of the page that are not drawn by matplotlib.

    Attributes
    ----------
    save : ipywidgets.Button
        Fills `links` with the figure and the curve. They take too long for every frame.
    test : ipywidgets.Button
        Fills `results` with the whole summary, and the tests that suit the analysis.
    links, results, code, preview : ipywidgets.HTML
    """

    def __init__(self, form: Form) -> None:
        self.form = form
        self.save = ipywidgets.Button(
            description="Save figure and curve", icon="download", layout={"width": "190px"}
        )
        self.save.on_click(self._offer_downloads)
        self.test = ipywidgets.Button(
            description="Summary and tests", layout={"width": "170px"}
        )
        self.test.on_click(self._show_tests)
        self.links, self.results, self.code, self.preview = (
            ipywidgets.HTML() for _ in range(4)
        )
        self._report: Report | None = None
        self._version = 0

    def arrange(
        self, slider: ipywidgets.Widget, *picture: ipywidgets.Widget
    ) -> list[ipywidgets.Widget]:
        """The page from top to bottom."""

        def row(*items: str | ipywidgets.Widget) -> ipywidgets.Widget:
            widgets = [self.form.controls[i] if isinstance(i, str) else i for i in items]
            return ipywidgets.HBox(widgets, layout={"flex_flow": "row wrap"})

        self.form.upload.layout.margin = "2px 20px 2px 86px"
        more, reading = (row(*names) for names in menus.FOLDED.values())
        panes = [more, ipywidgets.VBox([self.preview, reading])]
        details = ipywidgets.Accordion(panes, selected_index=None)
        for place, title in enumerate(menus.FOLDED):  # ipywidgets 7 has no titles=
            details.set_title(place, title)
        return [
            row("data", self.form.upload, "axial"),
            *(row(*names) for names in menus.SHOWN),
            slider,
            *picture,
            row(self.test, self.save, self.links),
            self.results,
            self.code,
            details,
        ]

    def show(self, report: Report | None, code: str) -> None:
        """Follow a new analysis. Links to the last one's files must not outlive it."""
        if report is not self._report:
            self._report, self.links.value, self.results.value = report, "", ""
        self.save.disabled = self.test.disabled = report is None
        self.code.value = code and _block(code)
        if self._version != self.form.version:
            self._version, self.preview.value = self.form.version, self._first_rows()

    def _first_rows(self) -> str:
        if self.form.table is None:
            return ""
        corner = self.form.table.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]

        def row(cells: Iterable[object], tag: str) -> str:
            texts = (html.escape(str(cell)[:40]) for cell in cells)
            opening = f'<{tag} style="padding: 0 8px; text-align: right">'
            return f"<tr>{''.join(f'{opening}{text}</{tag}>' for text in texts)}</tr>"

        body = "".join(row(cells, "td") for cells in corner.itertuples(index=False))
        return (
            '<pre style="overflow-x: auto; line-height: 1.4; white-space: nowrap">'
            f"<table>{row(corner.columns, 'th')}{body}</table></pre>"
        )

    def _show_tests(self, _button: object) -> None:
        if (report := self._report) is None:
            return
        self.results.value = "Testing…"
        try:
            tested = report.tested()
            text = "\n".join([str(tested), *tested.warnings[len(report.warnings) :]])
        except ValueError as error:
            text = f"{report}\n{error}"
        self.results.value = _block(menus.as_controls(text))

    def _offer_downloads(self, _button: object) -> None:
        if (report := self._report) is None:
            return
        self.links.value = "Drawing…"
        with noting_warnings():  # which the picture on the page has drawn already
            files = {
                f"figure.{k}": (mime, report.picture(k)) for k, mime in _PICTURES.items()
            }
        files["curve.csv"] = ("text/csv", csv_bytes(report.curve()))
        self.links.value = "".join(_link(name, *file) for name, file in files.items())


def _block(text: str) -> str:
    style = "margin: 4px 0; padding: 8px; line-height: 1.4; white-space: pre-wrap"
    shade = "background: var(--jp-layout-color2, #EEEEEE); font-family: monospace"
    return f'<pre style="{style}; {shade}">{html.escape(text)}</pre>'


def _link(name: str, mime: str, content: bytes) -> str:
    """A download that needs no file on the server, so that it works under Voilà too."""
    address = f"data:{mime};base64,{base64.b64encode(content).decode()}"
    style = "margin-left: 14px; text-decoration: underline; color: #0072B2"
    return f'<a download="{name}" href="{address}" style="{style}">{name}</a>'
