"""Record an explorer into files, for a page that has no kernel.

Every setting of the other controls gets one file, a *line*, with frames along the main
slider. The line on which the explorer opens has all the stops that time allows. The rest
share what is left of the budget, which as a rule makes their steps coarser.
"""

import ast
import contextlib
import inspect
import io
import itertools
import math
import tempfile
import time
import warnings
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ipywidgets
import numpy as np

import circkit as ck
from circkit.widgets import Explorer
from circkit.widgets.controls import options_of, stops_of, value_as_text
from circkit.widgets.player.recorder import pack, unpack

SAMPLES = 3  # that a "New sample" button goes round
MOST_STOPS = 16  # on a slider other than the main one


@dataclass(frozen=True)
class Cell:
    """A notebook's cell that ends in an explorer, with the code of those before it."""

    name: str
    source: str
    earlier: list[str]


@dataclass(frozen=True)
class Budget:
    """What one explorer may take. Only if `thin` may a menu lose options."""

    seconds: float
    bytes: float
    thin: bool


def record(cell: Cell, out: Path, budget: Budget) -> dict[str, Any]:
    """Write a cell's explorer into ``out/frames``, and describe it for the page."""
    folder = out / "frames" / cell.name
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        explorer = _run(cell)
        description = _Recording(explorer, folder).make(budget)
    explorer.close()
    return description | {"folder": f"../frames/{cell.name}", "question": explorer.question}


def _run(cell: Cell) -> Explorer:
    *statements, last = map(ast.unparse, ast.parse(cell.source).body)
    names = {"ck": ck, "display": lambda *_: None}
    with (
        warnings.catch_warnings(action="ignore"),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        try:  # most explorers need nothing from the cells above, which take time
            exec("\n".join(statements), names)
            return eval(last, names)
        except NameError:
            exec("\n".join([*cell.earlier, *statements]), names)
            return eval(last, names)


class _Recording:
    def __init__(self, explorer: Explorer, folder: Path) -> None:
        self.explorer, self.folder = explorer, folder
        # A form has too many settings, and its files would need a kernel to read them.
        is_form = type(explorer).arrange is not Explorer.arrange
        self.names = list(explorer.controls)[: 1 if is_form else None]
        self.start = {name: explorer.controls[name].value for name in self.names}
        self.values = {name: _values_of(explorer.controls[name]) for name in self.names}
        self.slow = set(inspect.signature(explorer.background).parameters)

    def make(self, budget: Budget) -> dict[str, Any]:
        main, *others = self.names
        explorer, every = self.explorer, len(self.values[main])

        # Try three frames and a background, to learn what they cost.
        began = time.process_time()
        trial = self._line({}, self._spread(main, 3))
        seconds = (time.process_time() - began) / 3
        size = len(pack(trial)) / 3
        explorer._drawn_for = None
        began = time.process_time()
        explorer.redraw()
        per_background = (time.process_time() - began) / seconds
        frames = min(budget.seconds / seconds, budget.bytes / size)

        finest = min(every, max(3 if budget.thin else 12, int(frames / 3)))
        counts = self._fit(frames - finest, per_background, budget.thin)
        kept = {name: self._spread(name, count) for name, count in counts.items()}
        opening = self._spread(main, max(finest, counts[main]))

        # Those that need a new background change least often.
        order = sorted(others, key=lambda name: name not in self.slow)
        for places in itertools.product(*(kept[name] for name in order)):
            at = dict(zip(order, places, strict=True))
            is_opening = all(at[name] == self._start(name) for name in others)
            line = self._line(at, opening if is_opening else kept[main])
            key = "".join(f"-{kept[name].index(at[name])}" for name in others)
            (self.folder / f"line{key}.bin").write_bytes(pack(line))

        explorer.set(**self.start)
        kept[main], coarse = opening, len(kept[main])
        return {
            "controls": [self._describe(name, kept[name]) for name in self.names],
            "note": self._note(kept, coarse),
        }

    def _fit(self, frames: float, per_background: float, thin: bool) -> dict[str, int]:
        """How many values each control can keep, if all must cost no more than `frames`."""
        main, controls = self.names[0], self.explorer.controls
        counts, least = {}, {}
        for name, values in self.values.items():
            if stops_of(controls[name]):
                counts[name] = len(values) if name == main else min(len(values), MOST_STOPS)
                least[name] = 2 if thin else 7 if name == main else 3
            else:
                counts[name] = len(values)
                can_shrink = isinstance(controls[name], ipywidgets.Button)
                least[name] = 1 if thin else 2 if can_shrink else len(values)

        def cost() -> float:
            backgrounds = math.prod(counts[name] for name in counts if name in self.slow)
            return math.prod(counts.values()) + per_background * backgrounds

        while cost() > frames and (loose := [n for n in counts if counts[n] > least[n]]):
            counts[max(loose, key=lambda name: counts[name] / least[name])] -= 1
        return counts

    def _start(self, name: str) -> int:
        return next(
            i for i, value in enumerate(self.values[name]) if value is self.start[name]
        )

    def _spread(self, name: str, count: int) -> list[int]:
        """`count` places among a control's values, from end to end, and with its start."""
        start, last = self._start(name), len(self.values[name]) - 1
        places = np.linspace(0, last, min(count, last + 1)).round().astype(int)
        if start not in places:
            inner = np.arange(1, len(places) - 1) if count > 2 else np.arange(len(places))
            places[inner[np.abs(places[inner] - start).argmin()]] = start
        return sorted(places.tolist())

    def _line(self, at: dict[str, int], stops: list[int]) -> list[dict[str, Any]]:
        explorer, main = self.explorer, self.names[0]
        settings = {name: self.values[name][place] for name, place in at.items()}
        line = []
        for stop in stops:
            explorer.set(**settings, **{main: self.values[main][stop]})
            background = explorer._player.background
            file = self.folder / f"background-{zlib.crc32(background):08x}.bin"
            if not file.exists():
                file.write_bytes(background)
            frame = unpack(explorer._player.frame)
            line.append(
                {
                    "drawing": frame["drawing"],
                    "text": frame["text"],
                    "background": file.name,
                    "stop": stop,
                    "labels": [explorer.controls[name].description for name in self.names],
                    "reading": value_as_text(explorer.main),
                }
            )
        return line

    def _describe(self, name: str, places: list[int]) -> dict[str, Any]:
        control, values = self.explorer.controls[name], self.values[name]
        kinds = {ipywidgets.Button: "button", ipywidgets.Checkbox: "box"}
        kind = next((kinds[each] for each in kinds if isinstance(control, each)), "menu")
        readings = []
        self.explorer._paused = True  # to read each value's text, with no drawing
        for place in places:
            control.value = values[place]
            readings.append(value_as_text(control))
        control.value = self.start[name]
        return {
            "kind": "slider" if stops_of(control) else kind,
            "label": control.description,
            "readings": readings,
            "start": places.index(self._start(name)),
        }

    def _note(self, kept: dict[str, list[int]], coarse: int) -> str:
        """What was left out, in words."""
        main, controls, losses = self.names[0], self.explorer.controls, []
        for name, places in kept.items():
            label, every = controls[name].description.split(" (")[0], len(self.values[name])
            share = f"{label} has {len(places)} of its {every} values"
            if isinstance(controls[name], ipywidgets.Button):
                losses.append(f"“{label}” goes round {len(places)}")
            elif name == main and coarse < len(places) and len(kept) > 1:
                losses.append(f"{share}, and {coarse} once another control has moved")
            elif len(places) < every:
                losses.append(share)
        if len(self.names) < len(controls):
            losses.append("the other controls are left out")
        return f"Recorded in coarser steps: {'; '.join(losses)}." if losses else ""


def _values_of(control: ipywidgets.Widget) -> list[Any]:
    """All that a control can be set to, with the very object that it holds now."""
    now = control.value
    if isinstance(control, ipywidgets.Button):
        return [now, *range(now + 1, now + SAMPLES)]
    if isinstance(control, ipywidgets.Checkbox):
        return [False, True]
    if options := options_of(control):
        return [now if i == control.index else value for i, value in enumerate(options)]
    others = [stop for stop in stops_of(control) if not math.isclose(stop, now)]
    return sorted([now, *others])
