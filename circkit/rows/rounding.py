"""Keeping selectors from fitting the way in which the data were written down.

Rounding to m values a turn makes the moment c_m as large as 1. An estimate then carries
a ripple of 2 |c_m| γ_m(κ) times its height, one tooth for each lattice point, and
cross-validation loves those teeth. So κ gets a ceiling that keeps the ripple invisible.
Repeated rows, and bursts of nearly equal ones, do the same harm without a lattice, and
are merged.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..angles import MAX_KAPPA, Angles, as_numbers, frozen
from ..kernels import Kernel, KernelLike, as_kernel
from .lattices import TIE, Lattice, Tally, find_bursts, find_lattices, gaps

if TYPE_CHECKING:
    from ..tuning.result import Selection

#: The largest ripple allowed, as a share of the estimate's height.
RIPPLE = 1e-3
#: Larger samples are first screened for ties by this many rows.
_SCREENED = 1 << 15


@dataclass(frozen=True, eq=False)
class Rounding:
    """What `find_rounding` saw, and the protection that follows from it.

    Attributes
    ----------
    data : Angles
        The sample as it was given.
    lattices : tuple of tuple of Lattice
        For each axis, its lattices from the finest to the coarsest.
    ties : ndarray of int, or None
        If rows repeat more than rounding explains, a label for each row that its copies
        share. Cross-validation must leave them out together.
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

    @property
    def resolution(self) -> Any:
        """The coarsest step in the data's unit, or 0; one per axis on the torus."""
        pairs = zip(self.lattices, self.data.units, strict=True)
        steps = [axis[-1].step / unit.scale if axis else 0.0 for axis, unit in pairs]
        return steps[0] if len(steps) == 1 else np.array(steps)

    @property
    def bands(self) -> list[float]:
        """On each axis, the frequency above which the moments only mirror lower ones."""
        return [axis[-1].frequency // 2 if axis else math.inf for axis in self.lattices]

    def ceiling(self, kernel: KernelLike = "vonmises") -> np.ndarray:
        """On each axis, the largest κ at which no lattice shows."""
        kernel = as_kernel(kernel)
        limits = [[_ceiling(each, kernel) for each in axis] for axis in self.lattices]
        return np.array([min(axis, default=np.inf) for axis in limits])

    def merged(self) -> tuple[Angles, np.ndarray]:
        """The sample with each repeated row once, weighted; and which rows those are."""
        if self.ties is None:
            return self.data, np.arange(len(self.data))
        _, rows, counts = np.unique(self.ties, return_index=True, return_counts=True)
        # A pile on one value would otherwise outweigh all the rest.
        share = np.minimum(5 * np.median(counts) / counts, 1)
        weights = np.bincount(self.ties, self.data.weights) * share
        return self.data[rows].weighted(weights), rows

    def notes(self, selection: "Selection") -> tuple[str, ...]:
        """What to tell the user, if the rounding is heavy enough to matter."""
        if self.stated:
            return ()
        causes = []
        if self.ties is not None and self.bursts:
            causes.append(
                f"The {len(self.data)} angles come in {self.ties.max() + 1} narrow bursts "
                "(near duplicates), so each burst was treated as one observation. To say "
                "which rows belong together, give groups= and resolution=0."
            )
        elif self.ties is not None:
            repeats = len(self.data) - 1 - self.ties.max()
            causes.append(
                f"{repeats} of the {len(self.data)} rows are duplicates (copies, or "
                "uneven rounding), so tied rows were treated as one observation."
            )
        near = np.any(10 * selection.kappa >= selection.ceiling)
        coarse = any(
            each.frequency <= min(100, len(self.data)) for a in self.lattices for each in a
        )
        if any(self.lattices) and (near or coarse):
            limit = ", ".join(f"{value:.3g}" for value in np.ravel(selection.ceiling))
            held = "held at" if selection.bound == "rounding" else "kept below"
            causes.append(
                f"The angles are {self.description()}, so {selection.parameter} was "
                f"{held} {limit}, beyond which the rounding would show as a comb."
            )
        remedy = "State the step with resolution=, or switch this off with resolution=0."
        if self.bursts and len(causes) == 1:  # which has named its own remedy
            return tuple(causes)
        return (*causes, remedy) if causes else ()

    def description(self) -> str:
        """The lattices in words, such as "rounded to 5 minutes"."""
        axes = []
        for s, (axis, unit) in enumerate(zip(self.lattices, self.data.units, strict=True)):
            ways = []
            if axis and axis[0].strength == 1:
                ways.append(f"rounded to {_in_words(axis[0].step, unit)}")
            if axis and axis[-1].strength < 1:
                ways.append(f"heaped every {_in_words(axis[-1].step, unit)}")
            if ways:
                where = f" on axis {s}" if self.data.dimension > 1 else ""
                axes.append(" and ".join(ways) + where)
        return ", and ".join(axes)


def find_rounding(data: Angles, resolution: Any = None) -> Rounding:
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
    if resolution is not None and not (
        isinstance(resolution, str) and resolution == "auto"
    ):
        return Rounding(data, _stated(data, resolution), stated=True)
    points = data.radians.reshape(len(data), -1)
    if len(data) > 2 * _SCREENED and not _screen_finds_ties(points):
        return Rounding(data, ((),) * data.dimension)
    tallies = [Tally(column) for column in points.T]
    lattices = tuple(find_lattices(tally) for tally in tallies)
    if data.dimension == 1 and (bursts := find_bursts(tallies[0])) is not None:
        return Rounding(data, lattices, frozen(bursts), bursts=True)
    return Rounding(data, lattices, _duplicates(tallies, lattices))


def _stated(data: Angles, resolution: Any) -> tuple[tuple[Lattice, ...], ...]:
    usage = (
        f"resolution is the step of rounding in the data's unit, not {resolution!r}. Give "
        "one number from 0 (no protection) to half the period, or one for each axis."
    )
    if isinstance(resolution, str) or resolution is True:
        raise TypeError(usage)
    steps = as_numbers(resolution, "resolution")
    if steps.shape not in {(), (data.dimension,)}:
        raise ValueError(usage)
    steps = steps * np.array([unit.scale for unit in data.units])
    if steps.min() < 0 or steps.max() > np.pi + TIE:
        raise ValueError(usage)
    return tuple((Lattice(float(step)),) if step > TIE else () for step in steps)


def _screen_finds_ties(points: np.ndarray) -> bool:
    """Spare a large, clean sample the cost of sorting it."""
    # A fixed scatter of rows, since a regular one would miss regular repeats.
    rows = np.sort(np.random.default_rng(0).integers(len(points), size=_SCREENED))
    sample = np.sort(points[rows[np.diff(rows, prepend=-1) > 0]], axis=0)
    return bool((np.diff(sample, axis=0) <= TIE).sum() > 2)


def _duplicates(
    tallies: list[Tally], lattices: tuple[tuple[Lattice, ...], ...]
) -> np.ndarray | None:
    """Labels for the rows, if they are tied far more often than they are one step apart."""
    first, n = tallies[0], len(tallies[0].angles)
    if any(tally.counts.max() == 1 for tally in tallies):
        return None
    codes, counts, width = np.arange(len(first.values)), first.counts, len(first.values)
    if len(tallies) > 1:
        rest = tallies[1].labels
        for tally in tallies[2:]:
            rest = np.unique(rest * n + tally.labels, return_inverse=True)[1]
        codes, counts = np.unique(rest * width + first.labels, return_counts=True)

    tied, adjacent = float(counts @ (counts - 1.0)), 0.0
    if all(lattices):
        following = codes - codes % width + (codes + 1) % width
        place = np.minimum(np.searchsorted(codes, following), len(codes) - 1)
        one_step = gaps(first.values)[codes % width] < 1.5 * lattices[0][0].step
        adjacent = float(counts @ (counts[place] * one_step * (codes[place] == following)))
        # A crowded or heaped lattice makes ties by itself, and its ceiling is protection.
        heaped = any(axis[-1].strength < 1 for axis in lattices)
        if len(tallies) == 1 and (heaped or adjacent > 8 * n or len(codes) < 12):
            return None
        if adjacent > 8 * n:
            return None
    if tied - adjacent <= 0.1 * n + 4 * math.sqrt(3 * adjacent * (1 + adjacent / n)):
        return None
    if len(tallies) == 1:
        return frozen(first.labels)
    return frozen(np.searchsorted(codes, rest * width + first.labels))


def _ceiling(lattice: Lattice, kernel: Kernel) -> float:
    m, allowed = lattice.frequency, RIPPLE / (2 * max(lattice.strength, RIPPLE))
    if getattr(kernel, "integer", False):
        return _last_below(kernel, m // 2 + 1, allowed)  # no mirrored moment may enter
    if math.isinf(kernel.terms(1.0)):
        # A kernel with corners never quite hides a lattice; go twice as wide as von Mises.
        smooth = as_kernel("vonmises")
        first_moment = smooth.coefficients(1, _last_below(smooth, m, allowed) / 4)
        return _last_below(kernel, 1, float(first_moment))
    return _last_below(kernel, m, allowed)


def _last_below(kernel: Kernel, j: int, allowed: float) -> float:
    """The κ at which the kernel's coefficient γ_j first grows past `allowed`."""
    whole = getattr(kernel, "integer", False)
    low, high = 1.0 if whole else 1e-3, MAX_KAPPA
    for _ in range(6):
        grid = np.geomspace(low, high, 33)
        grid = np.rint(grid) if whole else grid
        over = np.abs(kernel.coefficients(j, grid)) > allowed
        if not over.any():
            return math.inf
        first = max(int(over.argmax()), 1)
        low, high = grid[first - 1], grid[first]
    return float(low)


def _in_words(step: float, unit: Any) -> str:
    size, name = step / unit.scale, unit.per
    if name == "day" and size < 0.999:
        size, name = 24 * size, "hour"
    if name == "hour" and size < 0.999:
        size, name = 60 * size, "minute"
    plural = "" if f"{size:.3g}" == "1" or name == unit.name else "s"
    return f"{size:.3g} {name}{plural}"
