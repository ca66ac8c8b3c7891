"""Every explorer on one page, each made when it is first scrolled to."""

import html
from pathlib import Path

import anywidget
import ipywidgets

from .catalogue import chapters
from .explorer import Explorer, title, wants_pixels
from .player import asset


class _Lookout(anywidget.AnyWidget):
    """Presses the button of each explorer that comes into view."""

    _esm = asset("gallery.js")


def gallery(notebooks: Path) -> ipywidgets.Widget:
    """The page of ``circkit gallery``, in the order of the notebooks in this folder."""
    links, parts = [], []
    for number, (heading, group) in enumerate(chapters(notebooks).items()):
        links.append(f'<a href="#part-{number}"><u>{html.escape(heading)}</u></a>')
        parts.append(ipywidgets.HTML(f'<h2 id="part-{number}">{html.escape(heading)}</h2>'))
        parts += map(_place_for, group)
    top = ipywidgets.HTML(f"<h1>The circkit gallery</h1>{' · '.join(links)}")
    page = ipywidgets.VBox([top, *parts, *([] if wants_pixels() else [_Lookout()])])
    page.layout.max_width = "910px"
    return page


def _place_for(kind: type[Explorer]) -> ipywidgets.Widget:
    button = ipywidgets.Button(
        description=f"Show {kind.__name__}", layout={"width": "16em"}
    )
    place = ipywidgets.VBox([button], layout={"min_height": "420px"})

    def fill(_button: object) -> None:
        if button not in place.children:
            return
        explorer = kind()
        # The title says what to watch for, so it waits behind the question too.
        stage = explorer._stage
        stage.children = [ipywidgets.HTML(html.escape(f"{title(kind)}.")), *stage.children]
        place.children = [ipywidgets.HTML(f"<h3>{kind.__name__}</h3>"), explorer.widget]
        place.layout.min_height = None

    button.add_class("circkit-waiting")
    button.on_click(fill)
    return place
