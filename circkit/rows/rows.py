"""The one object that knows what a sample's rows are."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..angles import Angles, from_radians, frozen, warn, wrap
from ..fourier import Empirical, folds
from ..kernels import KernelLike, as_kernel
from . import bursts, notes, order, ripple
from .clumps import Arcs, equal_rows
from .draws import Draws
from .lattices import Lattice, find_lattices
from .tally import TIE, Pile, Tally, find_pile

#: From this many rows on, dependence in their order is not looked into further.
_MANY = 100_000
#: How rows go together ("stated", "order", "bursts" or "copies"), and which they are.
Dependence = tuple[str | None, Arcs | np.ndarray | None]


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


def even_fractions(n: int) -> np.ndarray:
    """Multiples of the golden ratio, which fill 0 to 1 evenly and in step with no cycle."""
    return np.arange(n) * ((math.sqrt(5) - 1) / 2) % 1


class Rows(Draws):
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
        self._errors: dict[tuple[int, ...], np.ndarray] = {}

    @property
    def trusted(self) -> bool:
        """Whether ``resolution=0`` has switched all detection off."""
        return self.data.resolution is not None and not self.data.resolution.any()

    # Up to what frequency do the data say anything?

    @cached_property
    def tallies(self) -> list[Tally]:
        """The distinct values on each axis."""
        return [Tally.of(column, self.data.counts) for column in self.sample.points.T]

    @cached_property
    def lattices(self) -> tuple[tuple[Lattice, ...], ...]:
        """For each axis, the lattices that the angles lie on or near, finest first."""
        if self.data.resolution is None:
            return tuple(map(find_lattices, self.tallies))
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
        kernel, limits = as_kernel(kernel), np.full(self.data.dimension, np.inf)
        for s, lattices in enumerate(self.lattices):
            for each in lattices:
                margin = self.sample if len(limits) == 1 else self.margins[s]
                limits[s] = min(limits[s], ripple.ceiling(each, kernel, margin))
        return limits

    @cached_property
    def margins(self) -> list[Empirical]:
        """The sample on each axis alone."""
        return [Empirical(column, self.sample.weights) for column in self.sample.points.T]

    @cached_property
    def piles(self) -> list[Pile | None]:
        """On each axis, the one value that holds suspiciously many rows, or None."""
        if self.trusted:
            return [None] * self.data.dimension
        return list(map(find_pile, self.tallies, self.steps))

    def piled(self, axis: int) -> np.ndarray:
        """Which rows lie on this axis's pile."""
        if (pile := self.piles[axis]) is None:
            return np.zeros(len(self.data), bool)
        value = self.tallies[axis].values[pile.index]
        return np.abs(wrap(self.sample.points[:, axis] - value)) < 100 * TIE

    # Which rows go together?

    @cached_property
    def _dependence(self) -> Dependence:
        if isinstance(self.data.groups, np.ndarray):
            return "stated", self.data.groups
        if self.data.groups is False or self.trusted:
            return None, None
        return self._detect()

    def _detect(self) -> Dependence:
        blocks = order.blocks_of_angles(self.sample)
        if blocks is not None and self._is_table():
            blocks = None
        if blocks is not None and self.data.n >= _MANY:
            return "order", blocks
        kind, found = self._bursts()
        if blocks is None:
            return kind, found
        if found is not None:
            # Bursts in time order show both ways. Is more left if each is one row?
            starts = np.diff(self._by_label(found), prepend=-1) != 0
            if order.blocks_of_angles(Empirical(self.sample.points[starts])) is None:
                return kind, found
        return "order", blocks

    def _is_table(self) -> bool:
        """Whether the rows only spell out a table of counts: each value in one run."""
        points, values = self.sample.points, math.prod(len(t.values) for t in self.tallies)
        runs = 1 + np.count_nonzero((points[1:] != points[:-1]).any(axis=1))
        if not all(self.lattices) or runs > min(values + 1, self.data.n / 2):
            return False
        return runs <= equal_rows(points, self.tallies).max() + 2  # 0 and 360 may be two

    def _bursts(self) -> Dependence:
        if not any(self.piles):
            return bursts.find_bursts(self.sample, self.tallies, self.steps)
        # A pile is no burst: each of its rows stays by itself.
        piled = np.any([self.piled(s) for s in range(self.data.dimension)], axis=0)
        rest = known(self.data[~piled], self.lattices)
        kind, found = rest._bursts()
        if found is None:
            return None, None
        labels = len(self.data) + np.arange(len(self.data))
        labels[~piled] = rest._by_label(found)
        return kind, labels

    def _by_label(self, found: Arcs | np.ndarray) -> np.ndarray:
        if isinstance(found, Arcs):
            return frozen(found.labels(self.sample.points[:, 0]))
        return numbered(found)

    @property
    def _arcs(self) -> Arcs | None:
        """The groups as arcs, where that spares a large sample from being labelled."""
        found = self._dependence[1]
        return found if isinstance(found, Arcs) and self.data.weights is None else None

    @property
    def kind(self) -> str | None:
        """Why rows go together: "stated", "order", "bursts" or "copies"; or None."""
        return self._dependence[0]

    @cached_property
    def labels(self) -> np.ndarray | None:
        """The group of each row of `data`, numbered from 0; None if independent."""
        found = self._dependence[1]
        return None if found is None else self._by_label(found)

    @property
    def groups(self) -> np.ndarray | None:
        """`labels` for all the given rows. Those that do not count join group 0."""
        if self.labels is None or isinstance(self.used, slice):
            return self.labels
        groups = np.zeros(self._given, np.intp)
        groups[self.used] = self.labels
        return groups

    @property
    def scored(self) -> "Rows":
        """What a selector should see: no pile, and each burst as one weighted row."""
        return self._reduced or self  # a stored `self` would keep the sample in memory

    @cached_property
    def _reduced(self) -> "Rows | None":
        if self._arcs:
            return self._merged(self._arcs.centres[:, np.newaxis], self.shares)
        merging = self.kind in ("bursts", "copies")
        if not merging and not any(self.piles):
            return None
        weights = np.array(self.sample.single)
        for axis, pile in enumerate(self.piles):
            weights[self.piled(axis)] *= 1 if pile is None else pile.usual / pile.count
        if self.labels is None or not merging:
            return known(self._labelled()._replace(weights=weights), self.lattices)
        weights, labels, points = weights * self.counts, self.labels, self.sample.points
        shares = np.bincount(labels, weights)
        members = np.empty((len(shares), self.data.dimension))
        members[labels] = points  # any one of each group, from which to measure the rest
        offsets = wrap(points - members[labels]).T
        shifts = np.array([np.bincount(labels, weights * u) for u in offsets]) / shares
        return self._merged(members + shifts.T, shares)

    def _merged(self, centres: np.ndarray, shares: np.ndarray) -> "Rows":
        values, kept = from_radians(centres, self.data.units), np.ones(len(shares), bool)
        data = self.data._replace(
            values=values, kept=kept, weights=shares, counts=None, groups=False
        )
        return known(data, self.lattices)

    def margin(self, axis: int) -> "Rows":
        """The rows of one axis alone, with what is known of them."""
        data = self._labelled()
        values = data.values.reshape(len(data), -1)[:, axis]
        one = slice(axis, axis + 1)
        data = data._replace(values=values, units=data.units[one], names=data.names[one])
        return known(data._replace(resolution=None), self.lattices[one])

    def thinned(self, share: float, *, whole_groups: bool = False) -> "Rows":
        """About this share of the rows, with what is known of them."""
        if share >= 1:
            return self
        kept = even_fractions(len(self.shares if whole_groups else self.data)) < share
        kept = self.by_row(kept) if whole_groups else kept
        return known(self._labelled()[kept], self.lattices) if kept.sum() > 3 else self

    def _labelled(self) -> Angles:
        return self.data._replace(groups=False if self.labels is None else self.labels)

    # How noisy is each moment?

    def errors(self, orders: Sequence[int]) -> np.ndarray:
        """Each group's part in the error of the moments c_j. Only for dependent rows."""
        assert self.labels is not None
        if (key := tuple(orders)) not in self._errors:
            found = folds.errors(self.sample, self.labels, orders)
            self._errors = {key: found}
        return self._errors[key]

    def noise(self, orders: Sequence[int]) -> np.ndarray:
        """τ_j: the variance of each moment c_j, over what independent rows would give."""
        if self.labels is None:
            return np.ones([2 * order + 1 for order in orders])
        power = np.abs(self.sample.moments(orders).coefficients) ** 2
        independent = np.maximum(1 - power, 1e-12) / self.sample.size
        return (np.abs(self.errors(orders)) ** 2).sum(axis=0) / independent

    @cached_property
    def effective_n(self) -> float:
        """How many independent rows these are worth."""
        if self.kind is None:
            return self.sample.size
        if self.kind in ("bursts", "copies"):
            return self.freedom + 1
        worth = self.sample.size / max(self.allowance * self._tau, 1)
        return float(max(worth, min(self.freedom + 1, self.sample.size)))

    @property
    def allowance(self) -> float:
        """By what factor the variance between groups falls short of the true one.

        Blocks of a series miss the likeness of the rows on either side of each cut. That
        grows with τ over a block's length, by about this much on autoregressive series.
        """
        if self.kind != "order":
            return 1.0
        return 1 + min(1.7 * self._tau * len(self.shares) / self.sample.size, 0.6)

    @cached_property
    def _tau(self) -> float:
        """The variance of the broad shape between groups, over that of independent rows."""
        d = self.data.dimension
        margins = [self] if d == 1 else map(self.margin, range(d))
        return float(np.mean([each._slow_noise() for each in margins]))

    def _slow_noise(self) -> float:
        """The mean τ_j of the two longest waves that fit across the data."""
        spread = math.sqrt(2 * max(1 - abs(self.sample.first_moments()[0]), 1e-8))
        j = max(round(0.3 / spread), 1)
        order = max(4 * j, 128)
        return float(self.noise([order])[[order + j, order + 2 * j]].mean())

    @cached_property
    def shares(self) -> np.ndarray:
        """The share of the total weight of each group, or else of each row."""
        if self._arcs:
            return self._arcs.sizes / self.data.n
        if self.labels is None:
            return self.sample.weights
        return np.bincount(self.labels, self.sample.weights)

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
        return (None, None) if labels is None else ("order", labels)

    @cached_property
    def _tau(self) -> float:
        """The same ratio for the mean of the residuals."""
        errors = (self.residuals - self.sample.weights @ self.residuals).T
        spread = (errors**2 @ self.sample.weights).sum() / self.sample.size
        return float(self.variance(errors).sum() / max(spread, 1e-300))

    def notes(self, selection: Any = None) -> tuple[str, ...]:
        """Only dependence is worth a note: a regression has no comb to fear."""
        return notes.on_dependence(self, "residuals")


def known(data: Angles, lattices: tuple[tuple[Lattice, ...], ...]) -> Rows:
    """Rows whose lattices are known, and that have no pile."""
    rows = Rows(data)
    vars(rows).update(lattices=lattices, piles=[None] * len(lattices))
    return rows


def numbered(labels: np.ndarray) -> np.ndarray:
    """Number the groups from 0 as they first appear, given labels of any kind."""
    if labels.dtype.kind in "iu" and (labels[1:] >= labels[:-1]).all():
        starts = np.flatnonzero(np.append(True, labels[1:] != labels[:-1]))
        codes = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(labels)))
    elif labels.dtype.kind == "i" and labels.min() >= 0 and labels.max() < 4 * len(labels):
        firsts = np.full(int(labels.max()) + 1, len(labels))
        np.minimum.at(firsts, labels, np.arange(len(labels)))
        codes = firsts.argsort().argsort()[labels]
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
