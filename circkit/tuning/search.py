"""The one search behind every selector: scan a log grid, refine, and say if at a bound."""

import bisect
import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import MAX_KAPPA, warn
from ..progress import counted
from ..rows import Rounding, Rows
from .result import Selection

#: At this κ a von Mises estimate is flat to the eye, whatever the data.
MIN_KAPPA = 1e-3

Score = Callable[[Any], float]


class _Line:
    """A score along one positive variable, with every value seen so far."""

    def __init__(self, score: Score, low: float, high: float, integer: bool) -> None:
        self.score, self.low, self.high, self.integer = score, min(low, high), high, integer
        self.seen: dict[float, float] = {}

    def __call__(self, x: float) -> float:
        x = self.allowed(x)
        if x not in self.seen:
            value = float(self.score(x))
            self.seen[x] = value if math.isfinite(value) else math.inf
        return self.seen[x]

    def allowed(self, x: float) -> float:
        x = min(max(x, self.low), self.high)
        return round(x) if self.integer else float(x)

    def best(self, near: float | None = None) -> float:
        """The lowest point seen or, given `near`, the bottom of the dip it lies in."""
        grid = sorted(self.seen)
        if near is None:
            return min(grid, key=self)
        here = min(bisect.bisect(grid, near), len(grid) - 1)
        while True:
            lowest = min(grid[max(here - 1, 0) : here + 2], key=self)
            if self(lowest) >= self(grid[here]):
                break
            here = grid.index(lowest)
        # If that slope only leads to the low end, a dip further up is still of use.
        dips = [x for before, x in itertools.pairwise(grid) if self(x) < self(before)]
        return min(dips, key=self) if here == 0 and dips else grid[here]

    def scan(self, scan_to: float, per_decade: int, near: float | None) -> None:
        """Go up the grid, at least to `scan_to` and until the score has turned."""
        self(self.low)
        for step in itertools.count(-2 * per_decade):
            if step < -per_decade and step % per_decade:
                continue  # little happens below κ = 0.1
            self(x := self.allowed(10 ** (step / per_decade)))
            if x == self.high:
                return
            turned = x >= scan_to and x >= 4 * (best := self.best(near))
            if turned and (math.isfinite(self(best)) or x >= 1e4 * scan_to):
                return

    def descend(self, x: float, ratio: float) -> float:
        """Walk downhill from `x`, in steps of `ratio`, to a dip or a bound."""
        while True:
            steps = [x, max(x * ratio, x + self.integer), min(x / ratio, x - self.integer)]
            best = self.allowed(min(steps, key=self))
            if self(best) >= self(x):
                return x
            x = best

    def refine(self, x: float, tolerance: float) -> float:
        """The minimum between the neighbours of the grid point `x`."""
        below = max((seen for seen in self.seen if seen < x), default=x)
        above = min((seen for seen in self.seen if seen > x), default=x)
        if self.integer:
            x = round(min([x, *np.linspace(below, above, 17)], key=self))
            return x if above - below <= 16 else self.refine(x, tolerance)
        if x in (below, above):
            inside = self.allowed(x * 1.01 if x == below else x / 1.01)
            if self(inside) >= self(x):
                return x
            x = inside
        if not (below < x < above and self(x) < min(self(below), self(above))):
            return x

        from scipy.optimize import brent  # slow to import

        # Brent's tolerance is relative, so put the start at 1 on a log scale.
        known = {1 + math.log(each / x): each for each in (below, x, above)}

        def place(t: float) -> float:
            return known.get(t) or x * math.exp(t - 1)

        with np.errstate(invalid="ignore"):  # an infinite neighbour gives no parabola
            found = brent(lambda t: self(place(t)), brack=tuple(known), tol=tolerance)
        return place(float(found))


def search(
    score: Score,
    method: str,
    *,
    axes: int = 1,
    integer: bool = False,
    low: float | None = None,
    high: float = MAX_KAPPA,
    scan_to: float = 1000.0,
    per_decade: int = 3,
    tolerance: float = 1e-5,
    near: float | None = None,
    rounding: Rounding | None = None,
    ceiling: ArrayLike | None = None,
    criterion: str = "criterion",
    parameter: str = "kappa",
    progress: bool | None = None,
    quiet: bool = False,
) -> Selection:
    """Find the smoothing parameter with the lowest score.

    Parameters
    ----------
    score : callable
        The criterion. It gets a number, or an array if ``axes > 1``. NaN and inf both
        mean that this value cannot be used.
    method, criterion, parameter : str
        Names for the `Selection` and its messages.
    axes : int
        How many values to choose. Several are first moved together, then one at a time.
    integer : bool
        Whether only whole numbers are allowed.
    low, high : float
        The bounds. `low` defaults to 0.001, or to 1 for whole numbers.
    scan_to : float
        The scan gets at least this far, and goes on while the score is still falling.
    per_decade : int
        Grid points for each factor of 10; four times as many for whole numbers.
    tolerance : float
        The relative precision of the choice.
    near : float, optional
        Take the local minimum that lies downhill from this value, for a criterion whose
        global minimum is of no use.
    rounding : Rounding, optional
        What `find_rounding` saw. It sets the ceiling and joins the warning.
    ceiling : float, or one per axis, optional
        The limit due to rounding, if it is not that of the von Mises kernel.
    progress : bool, optional
        Whether to show progress. By default it appears after two seconds.
    quiet : bool
        Leave any doubts in ``notes`` without a warning.

    Returns
    -------
    Selection

    Examples
    --------
    >>> from circkit.tuning import search
    >>> search(lambda kappa: kappa + 4e8 / kappa, "example")
    Selection(kappa=2e+04 by example)
    >>> search(lambda m: (m - 137) ** 2, "example", integer=True, parameter="order")
    Selection(order=137 by example)
    """
    low = (1 if integer else MIN_KAPPA) if low is None else low
    if ceiling is None:
        ceiling = np.inf if rounding is None else rounding.ceiling()
    ceilings = np.broadcast_to(np.min(ceiling) if axes == 1 else ceiling, axes)
    tops = np.minimum(np.floor(ceilings) if integer else ceilings, high)
    tops = np.maximum(tops, low).astype(int if integer else float)
    per_decade *= 4 if integer else 1

    with counted(score, f"{method}: trying {parameter}", progress) as score:
        together = score if axes == 1 else lambda x: score(np.minimum(x, tops))
        line = _Line(together, low, tops.max(), integer)
        line.scan(scan_to, per_decade, near)
        if math.isinf(line(line.best())):
            raise ValueError(
                f"{method!r} cannot choose {parameter}: its criterion is not finite "
                f"anywhere. There may be too few distinct angles; give {parameter} as a "
                "number."
            )
        choice: Any = line.refine(line.best(near), tolerance if axes == 1 else 0.03)
        grid = np.array(sorted(line.seen))
        scores = np.array([line(x) for x in grid])
        if axes > 1:
            choice = _axis_by_axis(score, np.minimum(choice, tops), low, tops, tolerance)
            grid, scores = _profiles(score, choice, low, tops)

    ceiling = ceilings if axes > 1 else float(ceilings[0])
    ceiling = np.floor(ceiling) if integer else ceiling
    selection = bounded(
        choice, method, grid, scores, ceiling, criterion, parameter, low, high
    )
    return selection if quiet else announce(selection, rounding)


def bounded(
    choice: Any,
    method: str,
    grid: np.ndarray,
    scores: np.ndarray,
    ceiling: Any,
    criterion: str,
    parameter: str = "kappa",
    low: float = MIN_KAPPA,
    high: float = MAX_KAPPA,
) -> Selection:
    """A choice held within its bounds, with a note if it touches one."""
    top = np.maximum(np.minimum(ceiling, high), low)
    bound = None
    if np.any(choice >= top):
        bound = "upper" if np.any((choice >= top) & (top >= high)) else "rounding"
    elif np.any(choice <= low):
        bound = "lower"
    return Selection(
        np.clip(choice, low, top).astype(np.asarray(choice).dtype),
        method,
        grid,
        scores,
        criterion=criterion,
        parameter=parameter,
        bound=bound,
        ceiling=ceiling,
        notes=_bound_note(bound, method, parameter, low, high),
    )


def announce(
    selection: Selection, rounding: Rows | Rounding | None = None, *, quiet: bool = False
) -> Selection:
    """Put all that is doubtful about a choice and its rows in ``notes``, and warn once."""
    notes = selection.notes
    if rounding is not None:
        notes = rounding.notes(selection) + notes
    if notes and not quiet:
        warn(" ".join(notes))
    return selection._replace(notes=notes)


def _along(score: Score, point: np.ndarray, axis: int, x: float) -> float:
    moved = point.copy()
    moved[axis] = x
    return score(moved)


def _axis_by_axis(
    score: Score,
    point: np.ndarray,
    low: float,
    tops: np.ndarray,
    tolerance: float,
) -> np.ndarray:
    """Coordinate descent. The axes of a product kernel hardly interact, so it is quick."""
    integer, ratio = point.dtype.kind == "i", 2.0
    for _ in range(20):
        before = point.copy()
        for axis, top in enumerate(tops):
            line = _Line(partial(_along, score, point, axis), low, top, integer)
            start = line.descend(line.allowed(point[axis]), ratio)
            point[axis] = line.refine(start, max(tolerance, math.log(ratio) / 100))
        moved = np.abs(np.log(np.maximum(point, MIN_KAPPA) / np.maximum(before, MIN_KAPPA)))
        if moved.max() < max(100 * tolerance, 1e-3):
            break
        ratio = math.exp(np.clip(moved.max(), 0.02, 0.7))
    return point


def _profiles(
    score: Score, point: np.ndarray, low: float, tops: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The score along each axis through `point`."""
    grid = np.outer(point, 2.0 ** (np.arange(-4, 5) / 2))
    grid = np.clip(grid, low, tops[:, np.newaxis]).astype(point.dtype)
    scores = [[_along(score, point, s, x) for x in row] for s, row in enumerate(grid)]
    return grid, np.nan_to_num(scores, nan=np.inf, posinf=np.inf)


def _bound_note(
    bound: str | None, method: str, parameter: str, low: float, high: float
) -> tuple[str, ...]:
    if bound == "lower":
        return (
            f"{method!r} is best at the lower bound of its search, {parameter} = {low:g}: "
            "it finds no structure that is worth less smoothing.",
        )
    if bound == "upper":
        hint = (
            "Look for tied values"
            if parameter == "kappa"
            else "For peaks so narrow use a kernel estimate"
        )
        return (
            f"{method!r} is still improving at the upper bound of its search, {parameter} "
            f"= {high:g}. {hint}, or give {parameter} as a number.",
        )
    return ()
