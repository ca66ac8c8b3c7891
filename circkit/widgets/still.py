"""What a notebook keeps of an explorer, for when there is no kernel behind it.

JupyterLab shows a saved widget as "model not found", even if the same output holds a
picture. So an explorer makes two outputs, the widget and then its still, and each hides
the other: the widget while it lives, and the still once the widget has died.
"""

import base64
import html
from typing import Any

from .question import Question, asking, replying

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# A * inside :has() would have the browser check these rules at every frame of a drag.
_OUTPUT = ".jp-OutputArea-child"
_HIDE_DEAD_WIDGET = (
    f"<style>{_OUTPUT}:has(+ {_OUTPUT} .circkit-still) > .jupyter-widgets"
    ":not(.circkit-explorer, :has(.circkit-explorer)) {display: none}</style>"
)


def hide_still(name: str) -> str:
    """The CSS with which a live explorer of the class `name` hides its still."""
    in_jupyterlab = f"{_OUTPUT}:has(.circkit-explorer) + {_OUTPUT} .circkit-still"
    elsewhere = f".circkit-still-{name}:not(.jp-OutputArea *)"
    return f"{in_jupyterlab}, {elsewhere} {{display: none}}"


def still_output(
    name: str, png: bytes, width: int, alt: str, question: Question | None, asked: bool
) -> dict[str, Any]:
    """The still as a MIME bundle. Until its question is `asked`, the picture is folded."""
    encoded = base64.b64encode(png).decode()
    body = (
        f'<img alt="{html.escape(alt)}" width="{width}" style="max-width: 100%" '
        f'src="data:image/png;base64,{encoded}">'
    )
    bundle = {"text/plain": f"<Explorer: {name}>"}
    if question is None:
        bundle["image/png"] = encoded  # for exports that take no HTML
    else:
        replies = zip(question.labels, map(replying, question.choices), strict=True)
        folds = "".join(_fold(html.escape(label), reply) for label, reply in replies)
        picture = "<b>The picture</b> (run this cell for its sliders)"
        body = asking(question) + folds + _fold(picture, body, is_open=asked)
    page = f'<div class="circkit-still circkit-still-{name}">{body}</div>'
    return bundle | {"text/html": page + _HIDE_DEAD_WIDGET}


def _fold(summary: str, body: str, is_open: bool = False) -> str:
    opening = f'<details style="margin: 0.3em 0"{" open" * is_open}>'
    return f"{opening}<summary>{summary}</summary>{body}</details>"
