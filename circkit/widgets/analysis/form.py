"""The analysis explorer's form: a table, and menus that follow what it holds."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import ipywidgets
import pandas as pd

from ... import datasets
from ...analysis import DENSITIES, REGRESSIONS, Recipe
from ...analysis.recipe import arguments, noting_warnings
from ...angles import UNITS
from ...io import angle_columns, read_table, sheet_names
from ...io.cells.choosing import likeliest_column, likeliest_unit
from ...io.cells.reading import parse_codes
from ...io.cells.times import NUMBER_FORMS
from ...io.notation.numbers import read_number
from ...io.text.source import read_bytes
from .. import controls

BY_HAND = "by hand"
_YOURS = "your data"
_NONE = {"none": None}
_DETECT = {"detect": None}
_UNITS = {name: name for name in UNITS}
_FILE_OPTIONS = ("sheet", "header", "decimal", "encoding")


class Form:
    """The controls that say what to analyse, and the table that they refer to.

    Attributes
    ----------
    controls : dict of str to ipywidgets.Widget
    table : DataFrame or None
    problem : str
        Why there is no table.
    notes : list of str
        The doubts that came up in reading it.
    loading : str
        Python that defines ``table``.
    version : int
        Goes up with every table that is loaded.
    busy : bool
        Whether the form is changing its own controls, so that they may not yet agree.
    """

    def __init__(self, source: Any) -> None:
        self.controls = _make_controls()
        self.upload = ipywidgets.FileUpload(
            description="Upload a file", button_style="primary", layout={"width": "170px"}
        )
        self.table: pd.DataFrame | None = None
        self.problem, self.loading = "", ""
        self.notes: list[str] = []
        self.version, self.busy = 0, False
        self.unit_is_guessed = False

        reactions = {
            "data": self._choose_data,
            "column": self._suggest_unit,
            "response": self._offer_methods,
            "method": self._offer_selectors,
            "unit": self._forget_guess,
        } | dict.fromkeys(_FILE_OPTIONS, self._load)
        for name, reaction in reactions.items():
            self.controls[name].observe(lambda _, do=reaction: self._react(do), "value")

        if isinstance(source, pd.DataFrame):
            self.take(_YOURS, source)
        elif isinstance(source, str) and source in datasets.names():
            with self._changing():
                self.controls["data"].value = source
                self._choose_data()
        else:
            content, name, _ = read_bytes(source)
            is_path = isinstance(source, str | os.PathLike)
            self.take(str(Path(source)) if is_path else name, content)

    def __getitem__(self, name: str) -> Any:
        return self.controls[name].value

    def take(self, name: str, content: bytes | pd.DataFrame) -> None:
        """Switch to the user's own file or table."""
        self._name, self._content = name, content
        with self._changing():
            bundled = {each: each for each in datasets.names()}
            self._offer("data", {Path(name).name: _YOURS} | bundled)
            self._choose_data()

    def recipe(self, kappa: Any = None) -> Recipe:
        """The analysis that the form describes, with this κ in place of the selector."""
        named = ("unit", "axial", "response", "groups", "dayfirst", "form")
        reading = {name: self[name] for name in named}
        reading["axial"] = reading["axial"] or None
        reading["missing"] = parse_codes(self["missing"].split()) or None
        if self["response"] is not None:
            reading["response_unit"] = self["response_unit"]
        return Recipe(
            [self[name] for name in ("column", "second") if self[name] is not None],
            {name: value for name, value in reading.items() if value is not None},
            self["method"],
            self["selector"] if kappa is None else kappa,
            self._number("resolution", "the step to which the angles were rounded"),
        )

    def doubts(self) -> list[str]:
        """What the user should check before trusting the figure."""
        guess = f"The unit {self['unit']!r} is a guess. Check it."
        return self.notes + [guess] * self.unit_is_guessed

    @contextmanager
    def _changing(self) -> Iterator[None]:
        self.busy = True
        try:
            yield
        finally:
            self.busy = False

    def _react(self, reaction: Any) -> None:
        if not self.busy:
            with self._changing():
                reaction()

    def _offer(self, name: str, options: Mapping[str, Any], value: Any = ...) -> None:
        """Refill a menu, and choose `value` if it is on offer, or else the first."""
        menu, values = self.controls[name], list(options.values())
        with menu.hold_sync():
            menu.options = list(options.items())
            menu.index = None  # or an unchanged index would keep the old value
            menu.index = values.index(value) if value in values else 0 if values else None

    def _choose_data(self) -> None:
        """Start afresh: one file's codes and options must not carry over to the next."""
        sheets: list[str] = []
        if self["data"] == _YOURS and isinstance(self._content, bytes):
            with suppress(ValueError):  # loading will meet the same fault, and report it
                sheets = sheet_names(self._content)
        self._offer("sheet", _DETECT | {name: name for name in sheets})
        for name in ("missing", "header", "encoding", "resolution"):
            self.controls[name].value = ""
        for name in ("decimal", "dayfirst", "form", "response_unit"):
            self.controls[name].index = 0
        self.controls["axial"].value = False
        self._load(keep_choices=False)

    def _load(self, keep_choices: bool = True) -> None:
        self.version += 1
        self.table, self.problem = None, ""
        with noting_warnings() as self.notes:
            try:
                self.table, self.loading = self._read()
            except ValueError as error:
                self.problem = str(error)
        if self.table is None:
            names, first = [], None
        else:
            names = self.table.columns.tolist()
            first = likeliest_column(self.table)
        usable = [] if self.table is None else angle_columns(self.table) or names
        # A column goes by its name if that is text, and otherwise by its position.
        keys = {n: n if isinstance(n, str) else names.index(n) for n in usable}
        columns = {k if isinstance(k, str) else f"column {k}": k for k in keys.values()}

        main = [keys.get(first), None]
        if self["data"] != _YOURS:
            about = datasets.describe(self["data"])
            main = [*about.main, None]
            self.controls["axial"].value = about.axial
        kept = keep_choices and self["column"] in columns.values()
        self._offer("column", columns, self["column"] if kept else main[0])
        self._offer("second", _NONE | columns, self["second"] if kept else main[1])
        self._offer("response", _NONE | columns, self["response"] if kept else None)
        labels = {str(n): n if isinstance(n, str) else i for i, n in enumerate(names)}
        self._offer("groups", _NONE | labels, self["groups"] if kept else None)
        if not kept:
            self._suggest_unit()
        self._offer_methods()

    def _read(self) -> tuple[pd.DataFrame, str]:
        if self["data"] != _YOURS:
            about = datasets.describe(self["data"])
            table, code = datasets.load(about.name), f"ck.datasets.load({about.name!r})"
            if about.subset:
                condition = "{} == {!r}".format(*about.subset)
                table, code = table.query(condition), f"{code}.query({condition!r})"
            return table, f"table = {code}"
        if isinstance(self._content, pd.DataFrame):
            return self._content, "# table is your DataFrame"
        options = {name: self[name] or None for name in _FILE_OPTIONS}
        options["header"] = self._number("header", "its line from 1, or 0 for none")
        options = {name: value for name, value in options.items() if value is not None}
        code = f"table = ck.read_table({arguments(self._name, **options)})"
        return read_table(self._content, **options), code

    def _number(self, name: str, meaning: str) -> Any:
        """The number typed into a box; None if it is empty."""
        if not (text := self[name].strip()):
            return None
        if (number := read_number(text.replace(",", "."))) is None:
            raise ValueError(f"For {name}, type a number: {meaning}.")
        return int(number) if number % 1 == 0 else number

    def _suggest_unit(self) -> None:
        unit, self.unit_is_guessed = None, False
        if self["data"] != _YOURS:
            unit = datasets.describe(self["data"]).units.get(self["column"])
        if unit is None and self.table is not None and self["column"] is not None:
            unit = likeliest_unit(self.table, self["column"])
            self.unit_is_guessed = unit is not None
        self._offer("unit", _DETECT | _UNITS, unit)

    def _forget_guess(self) -> None:
        self.unit_is_guessed = False

    def _offer_methods(self) -> None:
        methods = DENSITIES if self["response"] is None else REGRESSIONS
        self._offer("method", {m.title: name for name, m in methods.items()})
        self._offer_selectors()

    def _offer_selectors(self) -> None:
        method = (DENSITIES | REGRESSIONS)[self["method"]]
        names = [name for name in method.selectors if name != "ucv"]  # which is lscv
        self._offer("selector", {name: name for name in [*names, BY_HAND]})


def _make_controls() -> dict[str, ipywidgets.Widget]:
    menus: dict[str, tuple[str, Any]] = {
        "data": ("data", {name: name for name in datasets.names()}),
        "column": ("angle", {}),
        "second": ("2nd angle", {}),
        "response": ("response", {}),
        "groups": ("groups", {}),
        "unit": ("unit", {}),
        "method": ("estimator", {}),
        "selector": ("selector", {}),
        "sheet": ("sheet", {}),
        "decimal": ("decimal", _DETECT | {"point": ".", "comma": ","}),
        "dayfirst": ("dayfirst", _DETECT | {"day/month": True, "month/day": False}),
        "form": ("form", _DETECT | {form: form for form in NUMBER_FORMS}),
        "response_unit": ("response is", {"a number": None} | _UNITS),
    }
    made = {name: controls.dropdown(*menu) for name, menu in menus.items()}
    for name, hint in {
        "missing": "codes, such as 0 990",
        "header": "its line; 0 for none",
        "encoding": "such as cp1251",
        "resolution": "the rounding; 0 for none",
    }.items():
        made[name] = ipywidgets.Text(
            description=name,
            placeholder=hint,
            continuous_update=False,
            layout={"width": made["data"].layout.width},
            style={"description_width": made["data"].style.description_width},
        )
    return made | {"axial": controls.toggle("axial (undirected lines)")}
