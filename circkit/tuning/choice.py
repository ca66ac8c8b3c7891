"""The door through which every method chooses its κ or its order."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import wrap
from ..kernels import KernelLike
from ..rows import Rows
from ..rows.tally import TIE
from .orders import best_of
from .result import Selection
from .search import Score, announce, search


def choose(
    score: Score,
    rows: Rows,
    method: str,
    *,
    parameter: str = "kappa",
    kernel: KernelLike = "vonmises",
    ceiling: ArrayLike | None = None,
    among: Iterable[int] | None = None,
    criterion: str = "criterion",
    quiet: bool = False,
    **options: Any,
) -> Selection:
    """Find the κ or the order with the lowest score, and give the one note on the rows.

    Parameters
    ----------
    score : callable
        The criterion, computed on ``rows.scored``.
    rows : Rows
        What the rows are.
    method, criterion : str
        The names of the selector and of its score.
    parameter : {"kappa", "order"}
        What is chosen. An order is a whole number.
    kernel : str or Kernel
        Whose κ it is, for the ceiling that rounding sets.
    ceiling : float, or one per axis, optional
        The method's own ceiling instead. An order has none unless it is given.
    among : iterable of int, optional
        Score each of these orders, and do not search.
    quiet : bool
        Leave the note in the result's ``notes``, without a warning.
    **options
        As for `search`: the bounds, the grid, ``axes`` and ``progress``.

    Examples
    --------
    >>> import circkit as ck
    >>> rows = ck.rows.rows_of(ck.Angles([90, 100, 110] * 20, "degrees"))
    >>> choose(lambda kappa: -kappa, rows, "greed", quiet=True)
    Selection(kappa=84.5 by greed, at the rounding bound)
    """
    require_spread(rows, parameter)
    if among is not None:
        selection = best_of(among, score, method, criterion)
    else:
        if ceiling is None:
            ceiling = rows.ceiling(kernel) if parameter == "kappa" else np.inf
        options.setdefault("integer", parameter == "order")
        labels: Any = {"criterion": criterion, "parameter": parameter, "quiet": True}
        selection = search(score, method, ceiling=ceiling, **labels, **options)
    return announce(selection, rows, quiet=quiet)


def require_spread(rows: Rows, parameter: str = "kappa") -> None:
    """Refuse a sample from which nothing can be chosen."""
    points = rows.sample.points
    # The first rows nearly always settle it.
    if any(abs(wrap(some - points[0])).max() > TIE for some in (points[:8], points)):
        if rows.sample.size > 1 + 1e-9:
            return
        cause = "one row has all but all of the weight"
    else:
        cause = (
            "there is only one angle" if rows.data.n == 1 else "all the angles are the same"
        )
    raise ValueError(
        f"{parameter} cannot be chosen from the data, because {cause}: there is no spread "
        f"to measure. Give {parameter} as a number."
    )
