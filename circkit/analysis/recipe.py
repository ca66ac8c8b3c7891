"""The choices that make up an analysis: run them, or write them out as Python."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..angles import CircularWarning, choose
from ..io import Reading, extract, read_columns
from ..io.text.source import Source
from .methods import DENSITIES, REGRESSIONS, Method
from .report import Report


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
        The step to which the angles were rounded, for the selector.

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
    kappa: Any = None
    resolution: float | None = None

    @property
    def is_regression(self) -> bool:
        """Whether there is a response."""
        return self.reading.get("response") is not None

    @property
    def estimator(self) -> Method:
        """The `Method` that is named."""
        methods = REGRESSIONS if self.is_regression else DENSITIES
        what = "regression method" if self.is_regression else "density method"
        return choose(self.method or next(iter(methods)), methods, what)

    def run(self, source: Source | pd.DataFrame) -> Report:
        """Read a file or a table, and fit. Warnings go into the report."""
        with noting_warnings() as notes:
            read: Any = extract if isinstance(source, pd.DataFrame) else read_columns
            reading = read(source, list(self.columns), **self.reading)
        return self.fit(reading, notes)

    def fit(self, reading: Reading, earlier_warnings: Sequence[str] = ()) -> Report:
        """Fit to columns that have been read already."""
        data = (
            [reading.angles, reading.response] if self.is_regression else [reading.angles]
        )
        smoothing, options = self._arguments()
        if self._fit_takes_groups(smoothing):
            options = options | {"groups": reading.groups}
        with noting_warnings() as notes:
            fit = self.estimator.function(*data, smoothing, **options)
        return Report(reading, self.estimator, fit, (*earlier_warnings, *notes))

    def code(self, loading: str) -> str:
        """Python that repeats the analysis, given the lines that define ``table``."""
        columns = self.columns[0] if len(self.columns) == 1 else list(self.columns)
        smoothing, options = self._arguments()
        data = "data.angles, data.response" if self.is_regression else "data.angles"
        name = self.estimator.function.__name__
        groups = ", groups=data.groups" * (self.reading.get("groups") is not None)
        band = f"level=0.95{groups}" if name == "kde" and len(self.columns) < 2 else ""
        rest = arguments(smoothing, **options) + groups * self._fit_takes_groups(smoothing)
        return "\n".join(
            [
                "import circkit as ck\n",
                loading,
                f"data = ck.io.extract(table, {arguments(columns, **self.reading)})",
                f"fit = ck.{name}({data}, {rest})",
                f"ax = fit.plot({band})",
            ]
        )

    def _fit_takes_groups(self, smoothing: Any) -> bool:
        """Groups matter to a selector, and to a regression's band."""
        if self.reading.get("groups") is None:
            return False
        if self.estimator.parameter == "order":
            raise ValueError("The Bernstein estimate cannot use groups. Choose another.")
        return self.is_regression or isinstance(smoothing, str)

    def _arguments(self) -> tuple[Any, dict[str, Any]]:
        method = self.estimator
        smoothing = method.selectors[0] if self.kappa in (None, "auto") else self.kappa
        if isinstance(smoothing, str) and self.resolution is not None:
            return smoothing, method.options | {"resolution": self.resolution}
        return smoothing, method.options


def arguments(*values: Any, **keywords: Any) -> str:
    """The arguments of a call, as source. `repr` keeps any text inside its quotes."""
    named = [f"{name}={value!r}" for name, value in keywords.items()]
    return ", ".join([*map(repr, values), *named])


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """A list that holds the ``with`` block's warnings once it has ended."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CircularWarning)
        yield notes
    notes.extend(dict.fromkeys(str(warning.message) for warning in caught))
