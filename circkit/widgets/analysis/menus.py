"""The analysis explorer's controls: what they are called, and where they stand."""

from typing import Any

import ipywidgets
import traitlets

from ... import datasets
from ...analysis.words import reword
from ...angles import UNITS
from ...io.cells.times import NUMBER_FORMS
from .. import controls

BY_HAND = "by hand"
NONE, DETECT = {"none": None}, {"detect": None}
UNIT_NAMES = {name: name for name in UNITS}
#: The rows of controls that always show, and those that unfold under each title.
SHOWN = (
    ("column", "unit", "missing"),
    ("second", "linear", "by"),
    ("response", "family", "response_unit"),
    ("counts", "weights", "groups"),
    ("method", "selector", "independent"),
)
MORE, READING = "More choices", "The first rows, and options for reading them"
FOLDED = {
    MORE: ("north", "towards", "period", "exposure", "q", "sun", "resolution"),
    READING: ("sheet", "header", "separator", "encoding", "decimal", "dayfirst", "form"),
}
_FAMILIES = {
    "any number": None,
    "yes or no (binomial)": "binomial",
    "a count (poisson)": "poisson",
    "positive (gamma)": "gamma",
}
_MENUS: dict[str, tuple[str, Any]] = {
    "column": ("angle", {}),
    "second": ("2nd angle", {}),
    "linear": ("number", {}),
    "q": (
        "quantile",
        NONE | {f"{q:.0%}": q for q in (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)},
    ),
    "north": ("north part", {}),
    **{name: (name, {}) for name in ("response", "exposure", "by", "sheet", "unit")},
    **{name: (name, {}) for name in ("counts", "weights", "groups", "selector")},
    "method": ("estimator", {}),
    "family": ("family", _FAMILIES),
    "decimal": ("decimal", DETECT | {"point": ".", "comma": ","}),
    "dayfirst": ("dates", DETECT | {"day/month": True, "month/day": False}),
    "form": ("form", DETECT | {form: form for form in NUMBER_FORMS}),
    "response_unit": ("response is", {"a number": None} | UNIT_NAMES),
}
_BOXES = {
    "missing": "codes, such as 0 990",
    "period": "in place of a unit",
    "sun": "latitude longitude zone",
    "resolution": "the rounding; 0 for none",
    "header": "its line; 0 for none",
    "separator": "a character, tab or space",
    "encoding": "such as cp1251",
}
_TOGGLES = {
    "axial": "axial (undirected lines)",
    "independent": "independent rows",
    "towards": "towards, not from",
}


class _Menu(ipywidgets.Dropdown):
    """A menu that shows "none" when that is chosen. To ipywidgets, None is no choice."""

    index: int | None

    @traitlets.observe("value")
    def _propagate_value(self, change: Any) -> None:
        values = [value for _, value in self.options]
        if change.new is not None or None not in values:
            super()._propagate_value(change)
        elif self.index is not None:
            self.index = values.index(None)


def make_controls() -> dict[str, ipywidgets.Widget]:
    """Every control but the slider, by name."""
    made = {"data": controls.dropdown("data", {name: name for name in datasets.names()})}
    width, indent = made["data"].layout.width, made["data"].style.description_width

    def labelled(label: str) -> dict[str, Any]:
        return {
            "description": label,
            "layout": {"width": width},
            "style": {"description_width": indent},
        }

    for name, (label, options) in _MENUS.items():
        made[name] = _Menu(options=list(options.items()), **labelled(label))
    for name, hint in _BOXES.items():
        made[name] = ipywidgets.Text(
            placeholder=hint, continuous_update=False, **labelled(name)
        )
    for name, label in _TOGGLES.items():
        made[name] = ipywidgets.Checkbox(**labelled(label))
    return made


def as_controls(message: str) -> str:
    """A message whose advice is in Python's keywords, with controls in their place.

    Examples
    --------
    >>> as_controls("Pass missing=[0, 990], or pass groups=False.")
    'Set “missing” to 0 990, or tick “independent rows”.'
    """
    message = message.replace("Give kappa as a number", f"Choose the selector “{BY_HAND}”")
    message = message.replace(" or dayfirst=False", " or month/day")
    return reword(message.replace("' or unit='", "' or '"), _say)


def _say(verb: str, keyword: str, value: str) -> str:
    if keyword == "kappa":
        return {"": "κ"}.get(verb, f"{verb} κ") + f" = {value}" * bool(value)
    name, action = keyword, "set"
    if keyword == "unit" and value[:1].isdigit():
        name = "period"
    elif (keyword, value) in (("groups", "False"), ("axial", "True")):
        name, action, value = keyword.replace("groups", "independent"), "tick", ""
    elif keyword == "dayfirst":
        value = {"True": "day/month", "False": "month/day"}.get(value, "")
    label = _TOGGLES.get(name) or _MENUS.get(name, (name,))[0]
    text = f"“{label}”" + "".join(f" (under “{t}”)" for t in FOLDED if name in FOLDED[t])
    text += f" to {value.strip('<>')}" * bool(value)
    if verb in ("", "with", "as in"):
        return f"{verb} {text}".strip()
    return f"{action.capitalize() if verb.istitle() else action} {text}"
