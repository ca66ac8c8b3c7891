"""The list of explorers, for the gallery, the tests and the benchmark."""

import json
import re
from pathlib import Path
from typing import Any

import ipywidgets
import numpy as np

from .. import widgets
from .controls import options_of
from .explorer import Explorer
from .explorer import title as title


def explorers() -> list[type[Explorer]]:
    """Every explorer that `circkit.widgets` exports, in the order of the course."""
    exported = [getattr(widgets, name) for name in widgets.__all__]
    found = [
        item
        for item in exported
        if isinstance(item, type) and issubclass(item, Explorer) and item is not Explorer
    ]
    return sorted(found, key=lambda explorer: explorer.lesson)


def chapters(notebooks: Path) -> dict[str, list[type[Explorer]]]:
    """The explorers under their notebooks' titles, each where it is first shown."""
    unplaced = {explorer.__name__: explorer for explorer in explorers()}
    found = {}
    for path in sorted(notebooks.glob("*.ipynb"), key=_reading_order):
        text = path.read_text("utf-8")
        heading = "".join(json.loads(text)["cells"][0]["source"]).splitlines()[0]
        shown = re.findall(r"<Explorer: (\w+)>", text)  # what each leaves in its output
        found[heading.strip("# ")] = [unplaced.pop(n) for n in shown if n in unplaced]
    found["More"] = list(unplaced.values())
    return {heading: group for heading, group in found.items() if group}


def _reading_order(path: Path) -> tuple[str, bool]:
    """The toolkit, numbered 00, is read after notebook 1."""
    return max(path.name[:2], "01"), path.name.startswith("00")


def positions(control: ipywidgets.Widget, count: int = 2) -> list[Any]:
    """Values to try: `count` along a slider from end to end, or all that a menu offers."""
    if isinstance(control, ipywidgets.FloatLogSlider):
        return (control.base ** np.linspace(control.min, control.max, count)).tolist()
    if isinstance(control, ipywidgets.IntSlider):
        return np.linspace(control.min, control.max, count).round().astype(int).tolist()
    if isinstance(control, ipywidgets.FloatSlider):
        return np.linspace(control.min, control.max, count).tolist()
    if isinstance(control, ipywidgets.Checkbox):
        return [False, True]
    if isinstance(control, ipywidgets.Button):
        return [control.value + 1]
    values = options_of(control)
    if isinstance(control, ipywidgets.SelectionSlider):
        return [values[round(index)] for index in np.linspace(0, len(values) - 1, count)]
    return values
