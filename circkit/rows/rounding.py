"""`find_rounding`: a summary of `Rows`, in the form in which it was first released."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..angles import Angles, as_angles
from ..angles.types import Resolution, Values
from ..kernels import KernelLike
from . import notes
from .lattices import Lattice
from .rows import Rows, known, rows_of


@dataclass(frozen=True, eq=False)
class Rounding:
    """What `find_rounding` saw.

    Attributes
    ----------
    data : Angles
        The sample as it was given.
    lattices : tuple of tuple of Lattice
        For each axis, its lattices from the finest to the coarsest.
    ties : ndarray of int, or None
        A label that the copies of a row, or the rows of a burst, share.
    stated : bool
        Whether the user gave the resolution, and so needs no warning.
    bursts : bool
        Whether the `ties` are narrow clumps rather than exact copies.
    """

    data: Angles
    lattices: tuple[tuple[Lattice, ...], ...]
    ties: np.ndarray | None = None
    stated: bool = False
    bursts: bool = False

    def __bool__(self) -> bool:
        return any(self.lattices) or self.ties is not None

    @cached_property
    def _rows(self) -> Rows:
        rows = known(self.data.stating(groups=False), self.lattices)
        if self.ties is not None:
            kind = "bursts" if self.bursts else "copies"
            vars(rows)["_dependence"] = kind, self.ties[rows.used]
        return rows

    @property
    def resolution(self) -> Values:
        """The coarsest step in the data's unit, or 0; one per axis on the torus."""
        steps = self._rows.steps / [unit.scale for unit in self.data.units]
        return float(steps[0]) if len(steps) == 1 else steps

    @property
    def bands(self) -> list[float]:
        """On each axis, the frequency above which the moments only mirror lower ones."""
        return self._rows.bands

    def ceiling(self, kernel: KernelLike = "vonmises") -> np.ndarray:
        """On each axis, the largest κ at which no lattice shows."""
        return self._rows.ceiling(kernel)

    def merged(self) -> tuple[Angles, np.ndarray]:
        """The sample with each repeated row once, weighted; and which rows those are."""
        if self.ties is None:
            return self.data, np.arange(len(self.data))
        firsts = np.unique(self.ties, return_index=True)[1]
        return self._rows.scored.data, np.sort(firsts)

    def notes(self, selection: Any) -> tuple[str, ...]:
        """What to tell the user about a `Selection`."""
        return () if self.stated else self._rows.notes(selection)

    def description(self) -> str:
        """The lattices in words, such as "rounded to 5 minutes"."""
        return notes.description(self._rows)


def find_rounding(data: Angles, resolution: Resolution = None) -> Rounding:
    """Look for rounding, heaping and duplicated rows. This gives no warning itself.

    Parameters
    ----------
    data : Angles
        The sample.
    resolution : float, or one per axis, optional
        The step to which the angles were rounded, in their own unit. 0 or False
        switches the protection off. None or "auto" detects it.

    Returns
    -------
    Rounding

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit.rows import find_rounding
    >>> rounding = find_rounding(ck.Angles([90, 100, 110] * 20, "degrees"))
    >>> round(rounding.resolution), round(rounding.ceiling()[0])
    (10, 84)
    """
    rows = rows_of(as_angles(data, resolution=resolution))
    ties = rows.groups if rows.kind in ("bursts", "copies") else None
    stated = rows.data.resolution is not None
    return Rounding(data, rows.lattices, ties, stated, rows.kind == "bursts")
