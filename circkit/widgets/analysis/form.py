"""The analysis explorer's form: a table, and menus that follow what it holds."""

import os
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from ... import datasets
from ...analysis import DENSITIES, REGRESSIONS, Recipe
from ...analysis.recipe import arguments
from ...analysis.words import noting_warnings
from ...io import angle_columns, read_table, sheet_names
from ...io.cells.choosing import likeliest_column, likeliest_unit
from ...io.cells.reading import parse_codes
from ...io.notation.numbers import read_number
from ...io.text import read_bytes
from .menus import BY_HAND, DETECT, NONE, UNIT_NAMES, make_controls
from .upload import upload_button

_YOURS = "your data"
_FILE_OPTIONS = ("sheet", "header", "separator", "decimal", "encoding")
_OF_NUMBERS = ("second", "north", "linear", "response", "exposure", "counts", "weights")
_OF_LABELS = ("groups", "by")
_PASSED_ON: tuple[str, ...] = ("unit", "linear", "response", "response_unit", "exposure")
_PASSED_ON += ("counts", "weights", *_OF_LABELS, "dayfirst", "form")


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
        self.controls = make_controls()
        self.upload = upload_button()
        self.table: pd.DataFrame | None = None
        self.problem, self.loading = "", ""
        self.notes: list[str] = []
        self.version, self.busy = 0, False
        self.unit_is_guessed = False

        reactions = {
            "data": self._choose_data,
            "column": self._suggest_unit,
            "response": self._offer_methods,
            "unit": self._forget_guess,
        } | dict.fromkeys(_FILE_OPTIONS, self._load)
        reactions |= dict.fromkeys(
            ["method", "family", "q", "linear", "response_unit"], self._offer_selectors
        )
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

    def refuse(self, problem: str) -> None:
        """Show why a file did not arrive, and keep no older table in its place."""
        self.take("no file", b"")
        self.problem = problem

    def recipe(self, kappa: Any = None) -> Recipe:
        """The analysis that the form describes, with this κ in place of the selector."""
        given = self._given()
        reading = {name: given.get(name) for name in _PASSED_ON}
        reading["axial"] = self["axial"] or None
        reading["missing"] = parse_codes(_words(self["missing"])) or None
        if "period" in given and (
            period := self._number("period", "the length of one cycle")
        ):
            reading["unit"] = period
        if self["independent"]:
            reading["groups"] = False
        if self["north"] is not None:
            reading["components"] = "towards" if self["towards"] else "from"
        if place := self["sun"].replace(",", " ").split():
            reading["sun"] = tuple(w if (n := read_number(w)) is None else n for w in place)
        return Recipe(
            [self[key] for key in ("column", "north", "second") if self[key] is not None],
            {name: value for name, value in reading.items() if value is not None},
            given.get("method"),
            self["selector"] if kappa is None else kappa,
            self._number("resolution", "the step to which the angles were rounded"),
            {name: given[name] for name in ("family", "q") if given.get(name)},
        )

    def _given(self) -> dict[str, Any]:
        """The values of the controls that have an effect. The others are greyed out."""
        has_response, has_parts = self["response"] is not None, self["north"] is not None
        is_number = has_response and self["response_unit"] is None
        is_quantile = is_number and self["q"] is not None
        applies = {
            "unit": not (has_parts or self["period"].strip()),
            "period": not has_parts,
            "towards": has_parts,
            "groups": not self["independent"],
            "response_unit": has_response,
            "q": is_number,
            "method": not (
                is_quantile or (self["linear"] is not None and not has_response)
            ),
            "family": is_number and not is_quantile,
            "exposure": is_number
            and not is_quantile
            and self["family"] in ("binomial", "poisson"),
        }
        for name, has_effect in applies.items():
            self.controls[name].disabled = not has_effect
        return {name: c.value for name, c in self.controls.items() if not c.disabled}

    def doubts(self) -> list[str]:
        """What the user should check before trusting the figure."""
        guess = f"The unit {self['unit']!r} is a guess. Check it."
        return self.notes + [guess] * (
            self.unit_is_guessed and not self.controls["unit"].disabled
        )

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
        self._offer("sheet", DETECT | {name: name for name in sheets})
        for name, control in self.controls.items():
            if name in ("decimal", "dayfirst", "form", "response_unit", "family", "q"):
                control.index = 0
            elif not hasattr(control, "options"):
                control.value = type(control.value)()  # an empty box, or no tick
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
        labels = {str(n): n if isinstance(n, str) else i for i, n in enumerate(names)}
        for name in (*_OF_NUMBERS, *_OF_LABELS):
            choices = labels if name in _OF_LABELS or name == "response" else columns
            start = main[1] if name == "second" else None
            self._offer(name, NONE | choices, self[name] if kept else start)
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
            raise ValueError(f"In “{name}”, type a number: {meaning}.")
        return int(number) if number % 1 == 0 else number

    def _suggest_unit(self) -> None:
        unit, self.unit_is_guessed = None, False
        if self["data"] != _YOURS:
            unit = datasets.describe(self["data"]).units.get(self["column"])
        if unit is None and self.table is not None and self["column"] is not None:
            unit = likeliest_unit(self.table, self["column"])
            self.unit_is_guessed = unit is not None
        self._offer("unit", DETECT | UNIT_NAMES, unit)

    def _forget_guess(self) -> None:
        self.unit_is_guessed = False

    def _offer_methods(self) -> None:
        methods = DENSITIES if self["response"] is None else REGRESSIONS
        self._offer("method", {m.title: name for name, m in methods.items()})
        self._offer_selectors()

    def _offer_selectors(self) -> None:
        given = self._given()
        columns = {name: given[name] for name in ("response", "linear")}
        options = {name: given[name] for name in ("family", "q") if given.get(name)}
        method = Recipe((), columns, given.get("method"), options=options).estimator
        names = [name for name in method.selectors if name != "ucv"]  # which is lscv
        self._offer("selector", {name: name for name in [*names, BY_HAND]})


def _words(text: str) -> list[str]:
    """What was typed, split at spaces outside quotes, as in 'wind speed'=0."""
    try:
        return shlex.split(text)
    except ValueError:
        return text.split()
