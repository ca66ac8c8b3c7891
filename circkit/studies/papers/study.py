"""A study is a function that recomputes one table or figure, and the `Run` it is given."""

import inspect
import warnings
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...angles import CircularWarning
from ..parallel import Workers, replicate
from .findings import Cell, Claim, Draws, Panel
from .result import Reproduction

Experiment = Callable[[Any, np.random.Generator], ArrayLike]


@dataclass(frozen=True)
class Run:
    """How thoroughly a study is to be run, and by whom.

    Examples
    --------
    >>> from circkit.studies.papers import Run
    >>> def total(dice, rng):
    ...     return rng.integers(1, 7, dice).sum()
    >>> (draws,) = Run().repeat(total, [10], "dice", paper=500, quick=40)
    >>> draws.cell("ten dice", "mean", "35.0").verdict
    'agrees'
    """

    full: bool = False
    seed: int = 0
    workers: Workers = 1
    progress: bool | None = None
    # Tables that share their samples in the paper need simulate them only once.
    _done: dict[Any, list[Draws]] = field(default_factory=dict, repr=False, compare=False)

    def repeat(
        self,
        experiment: Experiment,
        cases: Sequence[Any],
        label: str,
        *,
        paper: int,
        quick: int,
        full: int | None = None,
    ) -> list[Draws]:
        """Run ``experiment(case, rng)`` many times for each case.

        Parameters
        ----------
        experiment : callable
            A function defined in a module, which returns a number or an array.
        cases : sequence
            Its first arguments.
        label : str
            Names the progress bar, and the random stream: one label, the same samples.
        paper, quick, full : int
            The replications in the paper and in each mode; `full` is `paper` by default.
        """
        count = (full or paper) if self.full else quick
        key = (experiment, repr(cases), label, count)
        if key not in self._done:
            outcomes = replicate(
                partial(_quietly, experiment),
                cases,
                count,
                rng=[self.seed, zlib.crc32(label.encode())],
                workers=self.workers,
                progress=self.progress,
                label=label,
            )
            self._done[key] = [Draws(np.array(each, float), paper) for each in outcomes]
        return self._done[key]


@dataclass(frozen=True)
class Study:
    """A table or figure of a paper, with the function that recomputes it.

    The function yields `Cell`, `Claim` and panel objects. The first line of its docstring
    is the study's title; the rest says how it is computed, and why any cells differ.

    Examples
    --------
    >>> from circkit.studies.papers import Cell, Run, Study
    >>> def circle(run):
    ...     '''A famous number.'''
    ...     yield Cell("circle", "π", "3.14", np.pi)
    >>> Study("pi", circle).run(Run()).summary
    '1 of 1 cells agree'
    """

    name: str
    compute: Callable[[Run], Iterable[Cell | Claim | Panel]]
    columns: int | None = None  # panels in each row of the figure

    @property
    def title(self) -> str:
        """What it shows."""
        return self._description[0].removesuffix(".")

    @property
    def _description(self) -> tuple[str, str, str]:
        return (inspect.getdoc(self.compute) or "").partition("\n\n")

    def run(self, run: Run) -> Reproduction:
        """Recompute it."""
        found = _quietly(lambda: list(self.compute(run)))
        return Reproduction(
            self.name,
            self.title,
            self._description[2],
            tuple(item for item in found if isinstance(item, Cell)),
            tuple(item for item in found if isinstance(item, Claim)),
            tuple(item for item in found if isinstance(item, Panel)),
            self.columns,
        )


def _quietly(function: Callable[..., Any], *arguments: Any) -> Any:
    # Among thousands of samples some choose a κ at a bound, as they did in the papers.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CircularWarning)
        return function(*arguments)
