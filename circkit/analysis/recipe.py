"""The choices that make up an analysis: run them, or write them out as Python."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from ..angles import choose
from ..angles.types import KappaLike
from ..io import Reading, read_columns
from ..io.text import Source
from ..rows import rows_of
from .methods import DENSITIES, QUANTILE, REGRESSIONS, Method
from .report import Report
from .words import across_parts, noting_warnings, once_each

#: The column without which each option has no effect.
_NEEDS = {"family": "response", "q": "response", "bandwidth": "linear"}


@dataclass(frozen=True)
class Recipe:
    r"""Which columns to read, and how to smooth them.

    Attributes
    ----------
    columns : sequence of str or int
        One for the circle, several for a torus, or none if the table leaves no choice.
    reading : dict
        Options of `circkit.io.read_columns`, such as ``unit`` and ``missing``. With a
        ``response`` among them, the analysis is a regression.
    method : str, optional
        A name in `DENSITIES` or `REGRESSIONS`; by default the first.
    kappa : float, one float per axis, or str, optional
        The smoothing parameter, or its selector; by default the method's first.
    resolution : float, optional
        The step to which the angles were rounded.
    options : dict
        More keywords of the estimator: ``family`` or a quantile ``q`` for a response, and
        ``bandwidth`` for a ``linear`` column.

    Examples
    --------
    >>> from circkit.analysis import Recipe
    >>> recipe = Recipe(["wind"], {"unit": "compass"}, kappa=8)
    >>> recipe.run(b"wind\n80\n100\n").fit.modes().round(3).tolist()
    [90.0]
    >>> print(recipe.code("table = ck.read_table('wind.csv')"))
    import circkit as ck
    <BLANKLINE>
    table = ck.read_table('wind.csv')
    data = ck.io.extract(table, 'wind', unit='compass')
    fit = ck.kde(data.angles, 8)
    ax = fit.plot(level=0.95)
    """

    columns: Sequence[str | int] = ()
    reading: Mapping[str, Any] = field(default_factory=dict)
    method: str | None = None
    kappa: KappaLike | None = None
    resolution: float | None = None
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def is_regression(self) -> bool:
        """Whether there is a response."""
        return self.reading.get("response") is not None

    @property
    def estimator(self) -> Method:
        """The `Method` that is named."""
        methods = REGRESSIONS if self.is_regression else DENSITIES
        if "q" in self.options:
            methods = {"quantile": QUANTILE}
        elif self.reading.get("linear") is not None and not self.is_regression:
            methods = {"kde": DENSITIES["kde"]}
        what = "regression method" if self.is_regression else "density method"
        method = choose(self.method or next(iter(methods)), methods, what)
        by_likelihood = self.options.get("family", "gaussian").lower() != "gaussian"
        return replace(method, selectors=("lcv", "cv")) if by_likelihood else method

    def run(self, source: Source | pd.DataFrame) -> Report:
        """Read a file or a table, and fit. Warnings go into the report."""
        with noting_warnings() as notes:
            reading = read_columns(source, list(self.columns), **self._reading())
        return self.fit(reading, notes)

    def fit(self, reading: Reading, earlier_warnings: Sequence[str] = ()) -> Report:
        """Fit to columns that have been read already, and to each of their parts."""
        whole = self._fit_one(reading)
        parts, notes = {}, {}
        for name, part in reading.parts.items():
            try:
                parts[name] = self._fit_one(part)
                notes[name] = parts[name].warnings
            except ValueError as error:  # as for a species that was seen once
                notes[name] = (f"Left out of the comparison. {error}",)
        own = across_parts(notes) if parts else whole.warnings
        warnings = (*earlier_warnings, *own)
        return replace(whole, warnings=warnings, parts=parts)

    def code(self, loading: str, looks: Mapping[str, Any] | None = None) -> str:
        """Python that repeats the analysis, given the lines that define ``table``.

        With a report's `looks`, it draws the band and the night as that report does.
        """
        columns = self.columns[0] if len(self.columns) == 1 else list(self.columns)
        reading, name = self._reading(), self.estimator.function.__name__
        rows: Any = _Source("part" if "by" in reading else "data")
        values, keywords = self._call(rows)
        call = f"ck.{name}({arguments(*values, **keywords)})"

        if looks is None:
            is_curve = len(self.columns) < 2 and "linear" not in reading
            looks = {"level": 0.95} if name == "kde" and is_curve else {}
        if "by" in reading:
            fit = f"fits = {{name: {call} for name, part in data.parts.items()}}"
            plot = f"axes = ck.plotting.plot_panels({arguments(_Source('fits'), **looks)})"
        else:
            fit, plot = f"fit = {call}", f"ax = fit.plot({arguments(**looks)})"
        extract = f"data = ck.io.extract(table, {arguments(columns, **reading)})"
        return "\n".join(["import circkit as ck\n", loading, extract, fit, plot])

    def _reading(self) -> dict[str, Any]:
        options = {"resolution": self.resolution, **self.reading}
        return {name: value for name, value in options.items() if value is not None}

    def _fit_one(self, reading: Reading) -> Report:
        if self.resolution is not None and reading.angles.resolution is None:
            reading = replace(
                reading, angles=reading.angles.stating(resolution=self.resolution)
            )
        values, keywords = self._call(reading)
        with noting_warnings() as notes:
            fit = self.estimator.function(*values, **keywords)
            if fit.selection is None and len(reading.angles) > 1:
                # The band and the peaks depend on what the rows are, even if κ does not.
                (fit.rows if self.is_regression else rows_of(reading.angles)).announce()
        return Report(reading, self.estimator, fit, once_each(notes))

    def _call(self, rows: Reading) -> tuple[list[Any], dict[str, Any]]:
        """The estimator's arguments. Given a `_Source`, they are their own source code."""
        method, stated = self.estimator, self._reading()
        for option, column in _NEEDS.items():
            if option in self.options and column not in stated:
                raise ValueError(f"{option}= would have no effect. Give {column}= too.")
        given = {*self.options, *stated}
        if "q" in given and (others := given & {"family", "exposure", "linear"}):
            raise ValueError(f"A quantile does not go with {min(others)}=. Leave one out.")

        values: list[Any] = [rows.pairs if "linear" in stated else rows.angles]
        values += [rows.response] * self.is_regression
        keywords = method.options | dict(self.options)
        values += [keywords.pop("q")] if "q" in keywords else []
        is_default = isinstance(self.kappa, str | None) and self.kappa in (None, "auto")
        values.append(method.selectors[0] if is_default else self.kappa)
        if "exposure" in stated:
            keywords["exposure"] = rows.exposure
        if "linear" in stated:  # a plain table carries no statements, as `Angles` do
            keywords["unit"] = [rows.angles.unit, rows.linear]
            for name in filter(stated.__contains__, ("weights", "counts", "groups")):
                keywords[name] = rows.about_pairs[name]
            if "resolution" in stated:
                keywords["resolution"] = [stated["resolution"], 0]
        return values, keywords


class _Source:
    """Stands for a variable: its attributes print as the Python that gets them."""

    def __init__(self, text: str) -> None:
        self._text = text

    def __getattr__(self, name: str) -> "_Source":
        return _Source(f"{self._text}.{name}")

    def __getitem__(self, key: str) -> "_Source":
        return _Source(f"{self._text}[{key!r}]")

    def __repr__(self) -> str:
        return self._text


def arguments(*values: Any, **keywords: Any) -> str:
    """The arguments of a call, as source. `repr` keeps any text inside its quotes."""
    named = [f"{name}={value!r}" for name, value in keywords.items()]
    return ", ".join([*map(repr, values), *named])
