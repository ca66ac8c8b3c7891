"""What a selector hands back: its choice, and the criterion behind it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Immutable, frozen
from ..angles.types import Values
from ..plottable import Plottable


class Selection(Immutable, Plottable):
    """A smoothing parameter, and how it was chosen.

    Attributes
    ----------
    kappa : float, int or ndarray
        The choice: an int for an order, an array if each axis has its own.
    method : str
        The selector's name.
    grid, scores : ndarray
        Values of the parameter, and the criterion at each; lower is always better. If
        each axis has its own κ, row s varies axis s and holds the others at the choice.
    criterion, parameter : str
        What the scores and the grid measure, for labels.
    bound : {None, "lower", "upper", "rounding"}
        What stopped the search, if the choice is not a free minimum.
    ceiling : float or ndarray
        The largest κ that the data's rounding allows; inf if they are not rounded.
    notes : tuple of str
        What was doubtful, in the words of the warning.

    Examples
    --------
    >>> import circkit as ck
    >>> choice = ck.select_kappa([0.1, 0.5, 0.6, 1.3, 2.0], "lcv")
    >>> bool(choice.grid[choice.scores.argmin()] == choice.kappa)
    True
    """

    _rows: Any = None

    def __init__(
        self,
        kappa: Any,
        method: str,
        grid: ArrayLike,
        scores: ArrayLike,
        *,
        criterion: str = "criterion",
        parameter: str = "kappa",
        bound: str | None = None,
        ceiling: Any = np.inf,
        notes: tuple[str, ...] = (),
    ) -> None:
        self.kappa: Values = (
            frozen(np.array(kappa)) if np.ndim(kappa) else np.asarray(kappa).item()
        )
        self.method = method
        self.grid, self.scores = frozen(np.array(grid)), frozen(np.array(scores, float))
        self.criterion, self.parameter = criterion, parameter
        self.bound, self.notes = bound, notes
        self.ceiling: Any = frozen(np.array(ceiling)) if np.ndim(ceiling) else ceiling

    @property
    def bursts(self) -> np.ndarray | None:
        """If the angles came in bursts, the burst of each row that counts."""
        return None if self._rows is None else self._rows.labels

    def __repr__(self) -> str:
        values = ", ".join(f"{value:.4g}" for value in np.atleast_1d(self.kappa))
        values = f"({values})" if np.ndim(self.kappa) else values
        limited = f", at the {self.bound} bound" if self.bound else ""
        return f"Selection({self.parameter}={values} by {self.method}{limited})"

    def __float__(self) -> float:
        return float(self.kappa)
