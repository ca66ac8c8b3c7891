"""The rows of a regression, as every fit to them sees them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...angles import Angles, Immutable, Unit, as_numbers, frozen, to_radians
from ...fourier import Empirical, Window
from ...fourier.batches import Sites
from ...kernels import Kernel
from .basis import Basis, Form
from .dependence import RegressionRows
from .line import Cylinder, Line


class Pairs(Immutable):
    """A predictor and a response. Fits at any κ share what is kept here.

    Attributes
    ----------
    x : Angles, Line or Cylinder
        The predictor.
    y : ndarray or Angles
        The response.
    angles : Angles
        The predictor with any number laid on an arc, and what was stated about the rows.
    precision : ndarray or None
        How much more each y is worth than its stated weight says, as by its exposure.
    is_table : bool
        Whether the rows came as counts, so that their order means nothing.
    weights : ndarray, shape (n,)
        Each row's share of the total weight.
    columns : ndarray, shape (1, n) or (2, n)
        What is smoothed: (y - centre) / spread, so that the scale of y cannot matter; or
        the cosine and sine of a circular response.
    """

    def __init__(
        self,
        x: Angles | Line | Cylinder,
        y: np.ndarray | Angles,
        angles: Angles,
        name: str = "",
        precision: np.ndarray | None = None,
        is_table: bool = False,
    ) -> None:
        self.x, self.y, self.angles, self.name = x, y, angles, name
        self.precision, self.is_table = precision, is_table
        shares = angles.empirical.weights * (1.0 if precision is None else precision)
        self.weights = frozen(shares / shares.sum())
        if isinstance(y, Angles):
            centre, spread = 0.0, 1.0
            columns = np.array([np.cos(y.radians), np.sin(y.radians)])
        else:
            counted = y[shares > 0]
            centre = float(self.weights @ y if np.ptp(counted) else counted[0])
            spread = float(np.abs(counted - centre).max()) or 1.0
            columns = np.where(shares > 0, y - centre, 0.0)[np.newaxis] / spread
        self.centre, self.spread, self.columns = centre, spread, frozen(columns)

    def __len__(self) -> int:
        return len(self.weights)

    @property
    def circular(self) -> bool:
        """Whether the response is an angle."""
        return isinstance(self.y, Angles)

    # What the rows are

    @cached_property
    def rows(self) -> RegressionRows:
        """Their rounding, and which of them go together."""
        return RegressionRows(self)

    @cached_property
    def groups(self) -> np.ndarray | None:
        """A number for each row, shared by rows that depend on each other; or None."""
        return self.rows.groups

    @property
    def labels(self) -> np.ndarray:
        """The group of each row; without groups, each row is its own."""
        return np.arange(len(self)) if self.groups is None else self.groups

    @cached_property
    def independent(self) -> int:
        """The number of rows, or of groups, that have any weight."""
        return int(np.count_nonzero(np.bincount(self.labels, self.weights)))

    @cached_property
    def steps(self) -> np.ndarray:
        """On each axis, the radians between values that are used again and again; or 0."""
        steps = [
            max((each.step for each in axis if each.strength > 0.5), default=0.0)
            for axis in self.rows.lattices
        ]
        if self.angles.resolution is None:  # an experiment's directions need not be even
            for s, column in enumerate(self.points.T):
                gaps = np.diff(np.sort(column))
                if 0 < np.count_nonzero(gaps > 1e-9) < len(self) / 3:
                    steps[s] = steps[s] or min(np.median(gaps[gaps > 1e-9]), np.pi)
        return np.array(steps)

    # The predictor

    @property
    def axes(self) -> Sequence[Unit | Line]:
        """What each axis of the predictor is."""
        if isinstance(self.x, Line):
            return [self.x]
        return self.x.units if isinstance(self.x, Angles) else self.x.axes

    @property
    def scales(self) -> list[float]:
        """Radians per unit of each predictor."""
        return [axis.scale for axis in self.axes]

    @cached_property
    def spans(self) -> np.ndarray:
        """Roughly how many radians the data cover on each axis: a turn, if uniform."""
        return 2 * np.pi * np.sqrt((1 - np.abs(self.design.first_moments())).clip(0))

    @cached_property
    def points(self) -> np.ndarray:
        """The predictor in radians, with shape (n, d)."""
        if isinstance(self.x, Angles):
            return self.x.radians.reshape(len(self), -1)
        return self.place(self.x.values)[0]

    def place(self, x: ArrayLike) -> tuple[np.ndarray, tuple[int, ...]]:
        """A user's points in radians, (m, d), and the shape that an answer should have."""
        if isinstance(self.x, Angles):
            return to_radians(x, self.x.units)
        shape = to_radians(x, self.angles.units)[1]
        table = as_numbers(x, "the evaluation points").reshape(-1, len(self.axes))
        columns = zip(self.axes, table.T, strict=True)
        return np.column_stack([axis.to_radians(each) for axis, each in columns]), shape

    def basis(self, degree: int, harmonic: bool = False) -> Basis:
        """The terms of a local polynomial in this predictor."""
        form: Form = "harmonic" if harmonic else "sine"
        return Basis(
            degree, tuple("power" if isinstance(a, Line) else form for a in self.axes)
        )

    def windows(self, kernel: Kernel, kappas: Sequence[float] | np.ndarray) -> list[Window]:
        """The kernel on each axis."""
        return [
            axis.window(float(kappa))
            if isinstance(axis, Line)
            else kernel.window(float(kappa))
            for axis, kappa in zip(self.axes, kappas, strict=True)
        ]

    # The engine's sums

    @cached_property
    def sites(self) -> Sites:
        """The data's own points, where cross-validation evaluates every fit."""
        return Sites(self.points, reused=True)

    @cached_property
    def design(self) -> Empirical:
        """The points with their weights, whose sums make XᵀWX."""
        return Empirical(self.points, self.weights)

    @cached_property
    def responses(self) -> list[Empirical]:
        """The points with weight times response, whose sums make XᵀWy."""
        return [Empirical(self.points, self.weights * column) for column in self.columns]

    # Variants, which keep the sums that still hold

    def with_columns(self, columns: np.ndarray) -> "Pairs":
        """The same predictor with other columns to smooth, such as a known truth."""
        return self._lend(self._replace(columns=frozen(columns)), "design")

    def with_response(self, y: np.ndarray, precision: np.ndarray | None) -> "Pairs":
        """The same rows, grouped alike, with another response."""
        return self._lend(Pairs(self.x, y, self.angles, self.name, precision), "steps")

    def grouped(self, groups: np.ndarray | None) -> "Pairs":
        """The same pairs, left out in these groups."""
        other = self._lend(self._replace(), "design", "responses")
        vars(other)["groups"] = groups
        return other

    def _lend(self, other: "Pairs", *names: str) -> "Pairs":
        for name in ("points", "sites", "rows", *names):
            vars(other)[name] = getattr(self, name)
        return other
