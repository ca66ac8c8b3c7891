"""Record an explorer into files, for a page that has no kernel.

Each setting of the other controls gets one file, a *line*, with frames along the main
slider. Most explorers have too many settings for the budget, so a slider has two sets of
stops: *fine* ones while the other controls stand where they began, which is how the
lessons mostly use it, and *coarse* ones in combination with them.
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
MOST_STOPS = 25  # on a slider other than the main one
BACKGROUND_SECONDS = 0.25
FIRST_BYTES = 140e3  # of the main slider's frames, for which the first picture waits
Places = dict[str, list[int]]  # for each control, some places among its values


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
        fine, coarse = self._plan(budget)
        opening = {name: self._start(name) for name in others}
        settings = [opening | {name: place} for name in others for place in fine[name]]
        # Those that need a new background change least often.
        order = sorted(others, key=lambda name: name not in self.slow)
        for places in itertools.product(*(coarse[name] for name in order)):
            settings.append(dict(zip(order, places, strict=True)))
        lines = {"".join(f"-{at[name]}" for name in others): at for at in settings}
        for key, at in sorted(lines.items(), key=lambda line: [line[1][n] for n in order]):
            line = self._line(at, fine[main] if at == opening else coarse[main])
            (self.folder / f"line{key}.bin").write_bytes(pack(line))

        self.explorer.set(**self.start)
        described = [self._describe(name, fine[name], coarse[name]) for name in self.names]
        return {"controls": described, "note": self._note(fine, coarse)}

    def _plan(self, budget: Budget) -> tuple[Places, Places]:
        """The fine and the coarse places of each control, as many as the budget allows."""
        main, controls = self.names[0], self.explorer.controls
        frames, per_background, size = self._affordable(budget)
        most, least = {}, {}
        for name, values in self.values.items():
            most[name] = least[name] = len(values)
            if stops_of(controls[name]):
                most[name] = len(values) if name == main else min(len(values), MOST_STOPS)
                least[name] = 2 if budget.thin else 7 if name == main else 3
            elif budget.thin or isinstance(controls[name], ipywidgets.Button):
                least[name] = 1 if budget.thin else 2
        most[main] = min(most[main], max(int(FIRST_BYTES / size), least[main]))
        fine, coarse = dict(most), dict(most)

        def cost(counts: dict[str, int]) -> float:
            backgrounds = math.prod(counts[name] for name in counts if name in self.slow)
            return math.prod(counts.values()) + per_background * backgrounds

        def cost_of_fine() -> float:
            lines = (
                (fine[name] - coarse[name])
                * (coarse[main] + per_background * (name in self.slow))
                for name in self.names[1:]
            )
            return fine[main] + sum(lines)

        def trim(counts: dict[str, int], lowest: dict[str, int]) -> None:
            while cost(coarse) + cost_of_fine() > frames:
                if not (loose := [name for name in counts if counts[name] > lowest[name]]):
                    return
                counts[max(loose, key=lambda name: counts[name] / lowest[name])] -= 1

        # The fine stops go only once the coarse ones can get no coarser, and never all.
        trim(coarse, least)
        needed = {name: 30 if name == main else 16 for name in most.keys() - self.slow}
        trim(
            fine, coarse | {n: max(coarse[n], needed[n]) for n in needed if not budget.thin}
        )
        kept = {name: self._spread(name, count) for name, count in coarse.items()}
        return {n: sorted({*kept[n], *self._spread(n, fine[n])}) for n in fine}, kept

    def _affordable(self, budget: Budget) -> tuple[float, float, float]:
        """By trial: the frames to afford, a background's cost in them, one's bytes."""
        count = 2 if budget.thin else 7
        began = time.process_time()
        trial = self._line({}, self._spread(self.names[0], count))
        seconds = (time.process_time() - began) / len(trial)
        size = len(pack(trial)) / len(trial)
        frames = min(budget.seconds / seconds, budget.bytes / size)
        return frames, BACKGROUND_SECONDS / seconds, size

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
                }
            )
        return line

    def _describe(self, name: str, fine: list[int], coarse: list[int]) -> dict[str, Any]:
        control, values = self.explorer.controls[name], self.values[name]
        kinds = {ipywidgets.Button: "button", ipywidgets.Checkbox: "box"}
        kind = next((kinds[each] for each in kinds if isinstance(control, each)), "menu")
        readings = []
        self.explorer._paused = True  # to read each value's text, with no drawing
        for value in values:
            control.value = value
            readings.append(value_as_text(control))
        control.value = self.start[name]
        return {
            "kind": "slider" if stops_of(control) else kind,
            "label": control.description,
            "readings": readings,
            "start": self._start(name),
            "fine": fine,
            "coarse": coarse,
        }

    def _note(self, fine: Places, coarse: Places) -> str:
        """What was left out, in words."""
        controls, losses = self.explorer.controls, []
        for name, values in self.values.items():
            label = controls[name].description.split(" (")[0]
            some, few = len(fine[name]), len(coarse[name])
            if isinstance(controls[name], ipywidgets.Button):
                losses.append(f"“{label}” goes round {some} at most")
            elif few < some and len(self.names) > 1:
                losses.append(f"{label} has {some} stops, or {few} once another has moved")
            elif some < len(values):
                losses.append(f"{label} has {some} of its {len(values)} stops")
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
