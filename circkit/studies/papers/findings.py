"""What a study yields: a printed number beside ours, a claim, or a panel of a figure."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtrit

STANDARD_ERRORS = 3
RESAMPLES = 100  # for the standard error of a statistic that is not a mean

Statistic = Callable[[np.ndarray], Any]


@dataclass(frozen=True)
class Cell:
    """One number of a table or figure.

    Attributes
    ----------
    row, column : str
        Its place.
    printed : str or None
        The paper's value, as text so that its last digit is known.
    recomputed, error : float
        Our value, and its Monte Carlo standard error: 0 if it is exact.
    printed_error : float
        The standard error that the paper's own simulation must have had.
    replications : int
        How many samples stand behind our value.
    other_data : bool
        Whether the paper used data that we do not have.

    Examples
    --------
    >>> from circkit.studies.papers import Cell
    >>> Cell("n = 50", "κ", "3.51", 3.511).verdict
    'agrees'
    >>> Cell("n = 50", "κ", "3.51", 3.6, error=0.01).verdict
    'differs'
    """

    row: str
    column: str
    printed: str | None
    recomputed: float
    error: float = 0.0
    printed_error: float = 0.0
    replications: int = 0
    other_data: bool = False

    @property
    def verdict(self) -> str:
        """One of "agrees", "differs", "other data" and "not printed".

        Two values agree if they are within three standard errors of their difference,
        after allowing for the rounding of the printed one. With few samples the error is
        itself uncertain, and Student's t with the same tail takes the place of three.
        """
        if self.printed is None:
            return "not printed"
        if self.other_data:
            return "other data"
        rounding = 0.5 * 10.0 ** int(Decimal(self.printed).as_tuple().exponent)
        freedom = self.replications - 1 if self.replications else 1e9
        errors = stdtrit(freedom, ndtr(STANDARD_ERRORS))
        allowed = rounding + errors * math.hypot(self.error, self.printed_error)
        close = abs(self.recomputed - float(self.printed)) <= allowed
        return "agrees" if close else "differs"


@dataclass(frozen=True)
class Claim:
    """Something that a paper says in words, and whether our numbers bear it out.

    Examples
    --------
    >>> from circkit.studies.papers import Claim
    >>> Claim("Twicing lowers the MISE.", 0.0043 < 0.0050).verdict
    'holds'
    """

    text: str
    holds: bool

    @property
    def verdict(self) -> str:
        """Either "holds" or "does not hold"."""
        return "holds" if self.holds else "does not hold"


@dataclass(frozen=True)
class Draws:
    """The outcomes of a simulation, one row for each sample.

    Examples
    --------
    >>> from circkit.studies.papers import Draws
    >>> cell = Draws(np.array([1.0, 2.0, 3.0]), paper=300).cell("a", "b", "2.1")
    >>> cell.recomputed, round(cell.error, 3), round(cell.printed_error, 3)
    (2.0, 0.577, 0.058)
    """

    values: np.ndarray
    paper: int  # the paper's number of replications

    def __getitem__(self, index: int | slice | tuple[int | slice, ...]) -> "Draws":
        """Part of each sample's outcome."""
        index = index if isinstance(index, tuple) else (index,)
        return Draws(self.values[(slice(None), *index)], self.paper)

    def cell(
        self,
        row: str,
        column: str,
        printed: str | None,
        statistic: Statistic | None = None,
    ) -> Cell:
        """Compare the outcomes' mean, or another `statistic` of them, with the print."""
        count = len(self.values)
        if statistic is None:
            value, error = self.values.mean(), self.values.std(ddof=1) / math.sqrt(count)
        else:
            # A fixed stream: the error of a given set of outcomes should not vary.
            picks = np.random.default_rng(0).integers(count, size=(RESAMPLES, count))
            value = statistic(self.values)
            error = np.std([statistic(self.values[pick]) for pick in picks], ddof=1)
        value, error = float(value), float(error)
        printed_error = error * math.sqrt(count / self.paper)
        return Cell(row, column, printed, value, error, printed_error, count)


def least_on_average(errors: np.ndarray) -> float:
    """The least mean error, given a row for each sample and a column for each κ."""
    return errors.mean(axis=0).min()


def best_on_average(kappas: np.ndarray, errors: np.ndarray) -> float:
    """The κ that has it."""
    return kappas[errors.mean(axis=0).argmin()]


# The panels. `circkit.plotting` turns them into pictures.


@dataclass(frozen=True)
class Curves:
    """A panel of lines and dots, each a pair (x, y) under its label.

    A label keeps its colour across a figure's panels. `log` is "", "x", "y" or "xy".

    Examples
    --------
    >>> from circkit.studies.papers import Curves
    >>> panel = Curves("n = 50", "κ", "MISE", {"exact": ([1, 2], [0.02, 0.01])})
    """

    title: str
    xlabel: str
    ylabel: str
    lines: Mapping[str, tuple[ArrayLike, ArrayLike]]
    dots: dict[str, tuple[ArrayLike, ArrayLike]] = field(default_factory=dict)
    log: str = ""
    ylim: tuple[float, float] | None = None


@dataclass(frozen=True)
class Histogram:
    """A panel that counts `values` between `edges`, with vertical lines at `marks`.

    Examples
    --------
    >>> from circkit.studies.papers import Histogram
    >>> panel = Histogram("LCV", "κ", [4.2, 5.0, 7.1], [0, 5, 10], {"optimum": 4.5})
    """

    title: str
    xlabel: str
    values: ArrayLike
    edges: ArrayLike
    marks: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Plots:
    """A panel on which each item draws itself, by ``item.plot(ax=ax, **options)``.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit.studies.papers import Plots
    >>> panel = Plots("A bump", {"truth": ck.VonMises(0, 2)}, polar=True)
    """

    title: str
    items: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)
    polar: bool = False


Panel = Curves | Histogram | Plots
