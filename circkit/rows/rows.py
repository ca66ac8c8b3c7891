"""The one object that knows what a sample's rows are."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr, stdtrit

from ..angles import Angles, frozen, warn
from ..fourier import Empirical
from ..fourier.pairs import scatter
from ..kernels import KernelLike, as_kernel
from . import notes, order
from .lattices import TIE, Lattice
from .rounding import _ceiling, find_rounding

#: How rows go together ("stated", "order", "bursts" or "copies"), and their labels.
Dependence = tuple[str | None, np.ndarray | None]


def rows_of(angles: Angles) -> "Rows":
    """What the rows of a sample are. Nothing is looked for until it is asked for.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit.rows import rows_of
    >>> copied = np.repeat(ck.VonMises(0, 1).sample(200, rng=1), 10)
    >>> rows = rows_of(ck.Angles(copied))
    >>> rows.kind, round(rows.effective_n)
    ('copies', 200)
    """
    if "rows" not in angles.findings:
        # A copy, so that the sample and its findings do not keep each other alive.
        angles.findings["rows"] = Rows(angles.stating())
    return angles.findings["rows"]


class Rows:
    """How fine a sample is, how noisy, and which of its rows go together.

    What the `Angles` state always wins over what the data suggest.

    Attributes
    ----------
    data : Angles
        The rows that count: none has a weight or a count of 0.
    sample : Empirical
        The same, as the engine sees them.
    used : ndarray of bool, or a slice
        Which of the given rows those are.
    """

    def __init__(self, angles: Angles) -> None:
        self.data, self._given = angles, len(angles)
        self.used: np.ndarray | slice = slice(None)
        plain = angles.weights is None and angles.counts is None
        if not plain and not (used := angles.empirical.weights > 0).all():
            self.data, self.used = angles[used], used
        self.sample = self.data.empirical

    @property
    def counts(self) -> np.ndarray:
        """How many observations each row stands for."""
        return (
            np.ones(len(self.data), int) if self.data.counts is None else self.data.counts
        )

    @property
    def trusted(self) -> bool:
        """Whether ``resolution=0`` has switched all detection off."""
        return self.data.resolution is not None and not self.data.resolution.any()

    # Up to what frequency do the data say anything?

    @cached_property
    def _old(self) -> Any:
        if self.data.counts is not None and self.data.n < 1e6:
            rows = np.repeat(np.arange(len(self.data)), self.data.counts)
            return find_rounding(self.data[rows]), np.cumsum(self.counts) - 1
        return find_rounding(self.data), slice(None)

    @cached_property
    def lattices(self) -> tuple[tuple[Lattice, ...], ...]:
        """For each axis, the lattices that the angles lie on or near, finest first."""
        if self.data.resolution is None:
            return self._old[0].lattices
        steps = self.data.resolution * [unit.scale for unit in self.data.units]
        return tuple((Lattice(float(step)),) if step > TIE else () for step in steps)

    @property
    def steps(self) -> np.ndarray:
        """On each axis, the coarsest lattice's step in radians, or 0."""
        return np.array([axis[-1].step if axis else 0.0 for axis in self.lattices])

    @property
    def bands(self) -> list[float]:
        """On each axis, the frequency above which the moments only mirror lower ones."""
        return [axis[-1].frequency // 2 if axis else math.inf for axis in self.lattices]

    def ceiling(self, kernel: KernelLike = "vonmises") -> np.ndarray:
        """On each axis, the largest κ at which no lattice shows."""
        kernel = as_kernel(kernel)
        limits = [[_ceiling(each, kernel) for each in axis] for axis in self.lattices]
        return np.array([min(axis, default=np.inf) for axis in limits])

    # Which rows go together?

    @cached_property
    def _dependence(self) -> Dependence:
        if isinstance(self.data.groups, np.ndarray):
            return "stated", numbered(self.data.groups)
        if self.data.groups is False or self.trusted:
            return None, None
        return self._detect()

    def _detect(self) -> Dependence:
        found, rows = self._old
        if found.ties is None or not found.ties.any():
            return None, None
        return "bursts" if found.bursts else "copies", numbered(found.ties[rows])

    @property
    def kind(self) -> str | None:
        """Why rows go together: "stated", "order", "bursts" or "copies"; or None."""
        return self._dependence[0]

    @property
    def labels(self) -> np.ndarray | None:
        """The group of each row of `data`, numbered from 0; None if independent."""
        return self._dependence[1]

    @property
    def groups(self) -> np.ndarray | None:
        """`labels` for all the given rows. Those that do not count join group 0."""
        if self.labels is None or isinstance(self.used, slice):
            return self.labels
        groups = np.zeros(self._given, np.intp)
        groups[self.used] = self.labels
        return groups

    @cached_property
    def scored(self) -> "Rows":
        """What a selector should see: each burst, or set of copies, as one weighted row."""
        if self.kind not in ("bursts", "copies"):
            return self
        first = np.unique(self.labels, return_index=True)[1]
        data = self.data[first]._replace(weights=self.shares, counts=None, groups=False)
        return _known(data, self.lattices)

    def margin(self, axis: int) -> "Rows":
        """The rows of one axis alone, with what is known of them."""
        data = self._labelled()
        values = data.values.reshape(len(data), -1)[:, axis]
        one = slice(axis, axis + 1)
        data = data._replace(values=values, units=data.units[one], names=data.names[one])
        return _known(data._replace(resolution=None), self.lattices[one])

    def subset(self, which: np.ndarray) -> "Rows":
        """Some of the rows, with what is known of them."""
        return _known(self._labelled()[which], self.lattices)

    def _labelled(self) -> Angles:
        return self.data._replace(groups=False if self.labels is None else self.labels)

    # How noisy is each moment?

    def noise(self, orders: Sequence[int]) -> np.ndarray:
        """τ_j: the variance of each moment c_j, over what independent rows would give."""
        if self.labels is None:
            return np.ones([2 * order + 1 for order in orders])
        power = np.abs(self.sample.moments(orders).coefficients) ** 2
        independent = (1 - power + 1e-12) / self.sample.size
        return scatter(self.sample, self.labels, orders) / independent

    @cached_property
    def effective_n(self) -> float:
        """How many independent rows these are worth."""
        if self.labels is None:
            return self.sample.size
        if self.kind in ("bursts", "copies"):
            return self.freedom + 1
        sample = self.sample
        axes = (
            [sample]
            if sample.dimension == 1
            else [Empirical(column, sample.weights) for column in sample.points.T]
        )
        spread = sum((1 - np.abs(a.moments([2]).coefficients) ** 2).sum() for a in axes)
        variance = sum(scatter(a, self.labels, [2]).sum() for a in axes)
        least = min(self.freedom + 1, sample.size)
        return float(np.clip(spread / max(variance, 1e-300), least, sample.size))

    @cached_property
    def shares(self) -> np.ndarray:
        """The share of the total weight of each group, or else of each row."""
        if self.labels is None:
            return self.sample.weights
        return np.bincount(self.labels, self.sample.weights)

    @cached_property
    def freedom(self) -> float:
        """The effective number of independent draws, less one; at least 1."""
        if self.data.n < 2:
            raise ValueError(
                "One row says nothing about how estimates vary from sample to sample. "
                "Give at least two."
            )
        draws = self.sample.size if self.labels is None else 1 / (self.shares @ self.shares)
        return max(float(draws) - 1, 1.0)

    def critical(self, level: float) -> float:
        """How many standard errors on each side hold the probability `level`."""
        return float(stdtrit(self.freedom, (1 + level) / 2))

    def student(self, normal: float) -> float:
        """A normal critical value, widened because the variance is only an estimate."""
        return -float(stdtrit(self.freedom, ndtr(-normal)))

    def variance(self, errors: np.ndarray) -> np.ndarray:
        """The variance of a weighted mean, from each row's distance to it (last axis)."""
        if self.labels is None:
            squares = np.abs(errors) ** 2 @ (self.sample.weights * self.sample.single)
        else:
            squares = (np.abs(self.by_draw(errors * self.sample.weights)) ** 2).sum(axis=-1)
        return squares * (1 + 1 / self.freedom)

    def by_draw(self, values: np.ndarray) -> np.ndarray:
        """Add up the rows of each group, along the last axis."""
        if self.labels is None:
            return values
        rows = np.argsort(self.labels, kind="stable")
        starts = np.flatnonzero(np.diff(self.labels[rows], prepend=-1))
        return np.add.reduceat(values[..., rows], starts, axis=-1)

    def by_row(self, values: np.ndarray) -> np.ndarray:
        """Give each row the value of its group, along the last axis."""
        return values if self.labels is None else values[..., self.labels]

    def times_drawn(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """How often each group, or else each row, is in each of `count` resamples."""
        if self.labels is None and self.data.counts is not None:
            return rng.multinomial(self.data.n, self.counts / self.data.n, count)
        draws = len(self.shares)
        picks = rng.integers(draws, size=(count, draws)) + draws * np.arange(count)[:, None]
        return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)

    def bootstrap(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """The rows' weights in `count` resamples with replacement: shape (count, n)."""
        each = self.sample.single if self.labels is None else self.sample.weights
        weights = each * self.by_row(self.times_drawn(count, rng))
        return weights / weights.sum(axis=1, keepdims=True)

    def signs(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """A random ±1 for each draw, averaged over each row: shape (count, n)."""
        if self.labels is None and self.data.counts is not None:
            heads = rng.binomial(self.counts, 0.5, (count, len(self.data)))
            return 2 * heads / self.counts - 1
        return self.by_row(np.where(rng.random((count, len(self.shares))) < 0.5, -1.0, 1.0))

    # What is the user told?

    def notes(self, selection: Any = None) -> tuple[str, ...]:
        """What was found, what was done, and how to override it; given any `Selection`."""
        return notes.about(self, selection)

    @property
    def note(self) -> str:
        """The `notes` that matter when κ is given, as one text. Empty if all is well."""
        return " ".join(self.notes())

    def announce(self, quiet: bool = False) -> None:
        """Give the `note` as a warning, if there is one."""
        if not quiet and self.note:
            warn(self.note)


class Residuals(Rows):
    """The rows of a regression, which depend on each other only if their residuals do.

    Parameters
    ----------
    predictor : Angles
        It carries the weights, the groups and the resolution.
    residuals : callable
        Gives the residuals of all the predictor's rows, with shape (n,) or (n, columns).
        It is called only if dependence has to be looked for.
    """

    def __init__(self, predictor: Angles, residuals: Callable[[], np.ndarray]) -> None:
        super().__init__(predictor)
        self._compute = residuals

    @cached_property
    def residuals(self) -> np.ndarray:
        """The residuals of the rows that count, with shape (n, columns)."""
        return self._compute().reshape(self._given, -1)[self.used]

    def _detect(self) -> Dependence:
        labels = order.blocks_of_residuals(self.residuals)
        return (None, None) if labels is None else ("order", numbered(labels))

    @cached_property
    def effective_n(self) -> float:
        """How many independent rows the residuals are worth."""
        if self.labels is None:
            return self.sample.size
        errors = (self.residuals - self.sample.weights @ self.residuals).T
        spread = (errors**2 @ self.sample.weights).sum()
        worth = spread / max(self.variance(errors).sum(), 1e-300)
        return float(min(max(worth, self.freedom + 1), self.sample.size))

    def notes(self, selection: Any = None) -> tuple[str, ...]:
        """Only dependence is worth a note: a regression has no comb to fear."""
        return notes.on_dependence(self, "residuals")


def _known(data: Angles, lattices: tuple[tuple[Lattice, ...], ...]) -> Rows:
    rows = Rows(data)
    vars(rows)["lattices"] = lattices
    return rows


def numbered(labels: np.ndarray) -> np.ndarray:
    """Number the groups from 0 up, given a label of any kind for each row."""
    if labels.dtype.kind in "iu" and 0 <= labels.min() <= labels.max() < 4 * len(labels):
        present = np.bincount(labels.astype(np.intp, copy=False)) > 0
        codes = (
            labels.astype(np.intp) if present.all() else (np.cumsum(present) - 1)[labels]
        )
    else:
        from pandas import factorize  # knows every kind of date and of missing value

        codes = factorize(labels)[0]
    if codes.min() < 0:
        raise ValueError("Some rows have no label in groups. Label them, or drop them.")
    if codes.max() == 0:
        raise ValueError(
            "All rows are in one group, which says nothing about how estimates vary. "
            "Give at least two groups, or leave groups out."
        )
    return frozen(codes)
