"""The list of explorers, for the gallery, the tests and the benchmark."""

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
