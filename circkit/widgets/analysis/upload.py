"""An upload button that works under any server's limit, and says when it refuses."""

from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets
import traitlets

from ..explorer import wants_pixels

#: The most bytes that are taken. A table needs several times its size in memory.
LIMIT = 256_000_000


class Upload(anywidget.AnyWidget):
    """As `ipywidgets.FileUpload`, whose one large message a server would drop unread.

    `value` becomes a list with a dict of the file's "name", and of its "content" or else
    the "problem" with it.
    """

    _esm = files(__package__).joinpath("upload.js").read_text("utf-8")
    limit = traitlets.Int(LIMIT).tag(sync=True)
    value: Any = traitlets.Any(())

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._content = bytearray()
        self.on_msg(self._receive)

    def _receive(self, _widget: object, message: dict[str, Any], pieces: list[Any]) -> None:
        name = message["name"]
        if "unreadable" in message:
            file = {"problem": f"The browser could not read {name}. Choose it again."}
        elif message["size"] > self.limit:
            file = {
                "problem": f"{name} is {message['size'] / 1e6:,.0f} MB, over the limit of "
                f"{self.limit / 1e6:,.0f} MB for an upload. Zip it, keep only the columns "
                "that you need, or open it where it lies with “circkit app FILE”."
            }
        else:
            self._content[message["start"] :] = b"".join(pieces)
            if len(self._content) < message["size"]:
                self.send({"next": len(self._content)})
                return
            file = {"content": bytes(self._content)}  # type: ignore[dict-item]
        self._content = bytearray()
        try:
            self.value = [{"name": name, **file}]
        finally:
            self.send({"next": None})


def upload_button() -> ipywidgets.Widget:
    """An `Upload`; or, on a server that lacks anywidget, the plain button."""
    layout = {"width": "170px"}
    if wants_pixels():
        return ipywidgets.FileUpload(description="Upload a file", layout=layout)
    return Upload(layout=layout)
