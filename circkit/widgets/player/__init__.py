"""The widget that plays an explorer's frames in the browser.

A frame is a drawing of a few kB, so the page can hold one for every stop of a slider and
follow a drag with no help from the kernel. The page asks for those it lacks whenever it
is in view. They belong to one *scene*, which ends when any other control moves.
"""

import threading
import time
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets
import traitlets
from IPython import get_ipython

from ..controls import stops_of
from .recorder import pack

Frame = dict[str, Any]

# Jupyter may run callbacks on several threads, and matplotlib is not thread-safe.
DRAWING = threading.RLock()
_BATCH_SECONDS = 0.2  # the longest that recording ahead keeps another control waiting
_MOST_STOPS = 400


def asset(*names: str) -> str:
    """The player's files of these names, joined."""
    return "\n".join(files(__name__).joinpath(name).read_text("utf-8") for name in names)


class Player(anywidget.AnyWidget):
    """A canvas and a caption.

    Parameters
    ----------
    frame_at : callable
        Records the frame for some sliders' values, which it gets by name.
    """

    _esm = asset("picture.js", "notebook.js")
    background = traitlets.Bytes().tag(sync=True)
    frame = traitlets.Bytes().tag(sync=True)
    sliders: Any = traitlets.List().tag(sync=True)

    def __init__(self, frame_at: Callable[[dict[str, Any]], Frame]) -> None:
        super().__init__()
        self._frame_at = frame_at
        self._sliders: dict[str, ipywidgets.Widget] = {}
        self._ahead: set[str] = set()
        self._values: dict[str, Any] = {}
        self._scene = 0
        self.on_msg(self._record_ahead)

    def show(
        self,
        background: bytes,
        frame: Frame,
        controls: dict[str, ipywidgets.Widget],
        ahead: list[str],
    ) -> None:
        """Send the controls' frame. The sliders named in `ahead` may be recorded ahead."""
        stops = {name: _stops(control) for name, control in controls.items()}
        self._sliders = {name: controls[name] for name in stops if len(stops[name]) > 1}
        self._ahead = self._sliders.keys() & ahead
        sliders = [
            {"model": slider.model_id, "trait": _trait(slider), "stops": stops[name]}
            | {"ahead": name in self._ahead}
            for name, slider in self._sliders.items()
        ]
        last, self._values = self._values, {name: c.value for name, c in controls.items()}
        moved = {name for name in last if last[name] is not self._values.get(name)}
        if not moved or moved - self._ahead or sliders != self.sliders:
            self._scene += 1
        at = [getattr(slider, _trait(slider)) for slider in self._sliders.values()]
        with self.hold_sync():
            self.background, self.sliders = background, sliders
            self.frame = pack(frame | {"scene": self._scene, "at": at})

    def _record_ahead(self, _widget: object, request: Any, _buffers: object) -> None:
        """Answer with as many of the wanted frames as there is time for."""
        frames: list[bytes] = []
        start = time.perf_counter()
        with DRAWING:
            if request["scene"] == self._scene and not _is_beside_a_running_cell():
                for at in request["wanted"]:
                    frames.append(self._record(at))
                    if time.perf_counter() - start > _BATCH_SECONDS:
                        break
        self.send({"seconds": time.perf_counter() - start}, frames)

    def _record(self, wanted: list[float]) -> bytes:
        values, at = {}, []
        for (name, slider), place in zip(self._sliders.items(), wanted, strict=True):
            now = getattr(slider, _trait(slider))
            # JSON forgets that 2.0 was a float.
            at.append(type(now)(place) if name in self._ahead else now)
            values[name] = stops_of(slider)[at[-1]] if _trait(slider) == "index" else at[-1]
        try:
            frame = self._frame_at(values)
        except Exception:  # which will be shown if the slider ever stops there
            frame = {}
        return pack(frame | {"scene": self._scene, "at": at})


def _trait(slider: ipywidgets.Widget) -> str:
    """The attribute by which the browser knows where a slider stands."""
    return "index" if isinstance(slider, ipywidgets.SelectionSlider) else "value"


def _stops(control: ipywidgets.Widget) -> list[float]:
    """A slider's stops as the browser knows them, unless they are too many to record."""
    stops = stops_of(control)
    if len(stops) > _MOST_STOPS:
        return []
    return list(range(len(stops))) if _trait(control) == "index" else stops


_between_cells = threading.Event()


def _is_beside_a_running_cell() -> bool:
    """Drawing borrows matplotlib's settings and the warning filters, which are global."""
    on_a_side_thread = threading.current_thread() is not threading.main_thread()
    return on_a_side_thread and not _between_cells.is_set()


def _start_cell(_info: object) -> None:
    with DRAWING:
        _between_cells.clear()


if shell := get_ipython():
    shell.events.register("pre_run_cell", _start_cell)
    shell.events.register("post_run_cell", lambda _result: _between_cells.set())
