"""Finding the lattices that rounded or heaped angles lie on, along one axis.

Only ties and the gaps between values are used, so rotation and unit cannot matter.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

TURN = 2 * np.pi
#: Angles closer than this, in radians, differ only by floating-point error.
TIE = 1e-12
#: Heaps further apart than on an eight-point compass are taken for real modes.
_WIDEST_HEAPING = 1.01 * TURN / 8
#: So are fewer clumps than this, however narrow.
_FEWEST_BURSTS = 12


@dataclass(frozen=True)
class Lattice:
    """Evenly spaced values that hold all the data, or more than their share.

    Attributes
    ----------
    step : float
        The spacing in radians.
    strength : float
        |c_m| at the lattice's frequency m: 1 for rounding, less for heaping.
    """

    step: float
    strength: float = 1.0

    @property
    def frequency(self) -> int:
        """The number of lattice points in a turn."""
        return max(round(TURN / self.step), 1)


class Tally:
    """The distinct values among some angles, in order, and how often each occurs."""

    def __init__(self, angles: np.ndarray) -> None:
        self.angles = angles
        ordered = np.sort(self._in_one_turn())
        firsts = np.flatnonzero(np.diff(ordered, prepend=-1.0) > TIE)
        self.values = ordered[firsts]
        self.counts = np.diff(firsts, append=len(ordered))

    def _in_one_turn(self) -> np.ndarray:
        # The seam is moved off 0, where a lattice point may lie on both sides of it.
        return self.angles - TURN * np.floor(self.angles / TURN + 1e-10)

    @cached_property
    def labels(self) -> np.ndarray:
        """For each angle, which distinct value it is."""
        return np.searchsorted(self.values, self._in_one_turn(), side="right") - 1


def gaps(values: np.ndarray) -> np.ndarray:
    """The arc from each of some ordered values to the next."""
    return np.diff(values, append=values[0] + TURN)


def find_lattices(tally: Tally) -> tuple[Lattice, ...]:
    """The lattices of a sample, from the finest to the coarsest."""
    values, counts = tally.values, tally.counts
    if len(values) < 8 and counts.max() == 1:
        return ()
    step = _common_step(values)
    found = [] if step is None else [Lattice(step)]
    on, least = np.ones(len(values), bool), 1.0
    while step is None:
        # Some values are off any lattice, but the most repeated ones may be on one.
        on = counts > least
        if on.sum() < 3 or counts[on].sum() < 0.02 * counts.sum():
            return ()
        least = float(np.median(counts[on]))
        if (step := _common_step(values[on])) is not None:
            found.append(Lattice(step, _strength(values, counts, step)))

    while heaps := _heaps(values[on], counts[on], step):
        step, on[np.flatnonzero(on)] = heaps
        found.append(Lattice(step, _strength(values, counts, step)))
    return tuple(found)


def find_bursts(tally: Tally) -> np.ndarray | None:
    """A label for each angle, if they come in many clumps that are narrow and far apart.

    A camera that takes ten photographs of each passing fox makes such data.
    """
    arcs = gaps(tally.values)
    ranked = np.sort(arcs)[::-1]
    counts = np.arange(_FEWEST_BURSTS, len(arcs) // 3 + 1)  # of clumps, to be tried
    mean_width = np.cumsum(ranked[::-1])[::-1][counts] / counts
    narrow = np.flatnonzero(mean_width < 0.05 * ranked[counts // 2])
    if not len(narrow):
        return None
    ends = arcs >= ranked[counts[narrow[0]] - 1] - TIE
    clumps = (np.cumsum(ends) - ends) % ends.sum()  # the last may run on through the seam
    # A few sharp peaks with some stragglers are a density like any other.
    sizes = np.bincount(clumps, tally.counts)
    if sizes.max() > 0.3 * sizes.sum() or (sizes > 2).sum() < _FEWEST_BURSTS:
        return None
    return clumps[tally.labels]


def _strength(values: np.ndarray, counts: np.ndarray, step: float) -> float:
    return float(abs(counts @ np.exp(1j * TURN / step * _unrolled(values))) / counts.sum())


def _unrolled(values: np.ndarray) -> np.ndarray:
    """The arc to each value from the one that follows the widest gap."""
    return (values - values[(np.argmax(gaps(values)) + 1) % len(values)]) % TURN


def _common_step(values: np.ndarray) -> float | None:
    """The step of which nearly all gaps are multiples, if chance cannot explain it."""
    arcs = np.sort(gaps(values))[:-1]  # the widest is only what the others leave over
    if len(arcs) < 2:
        return None
    small = arcs[len(arcs) // 20]  # not the smallest, which a stray value may have made
    arcs = arcs[arcs < 200 * small][:: 1 + len(arcs) // 4096]
    for parts in (1, 2, 3):
        step = small / parts
        for longest in (1.5, 5.5, 200.5):  # each estimate is good enough to count further
            near = arcs[(arcs > step / 2) & (arcs < longest * parts * step)]
            step = near.sum() / np.rint(near / step).sum()
        multiples = np.maximum(np.rint(arcs / step), 1)
        misfits = np.abs(arcs / step - multiples)
        # Some misfit is allowed, as when 10° is written as 0.17 radians.
        worst = np.sort(misfits)[-1 - len(arcs) // 10]
        if worst < 0.12 and (2 * worst) ** (0.9 * len(arcs) - 1) < 1e-7:
            fitting = misfits <= worst
            return _snapped(arcs[fitting].sum() / multiples[fitting].sum())
    return None


def _snapped(step: float) -> float:
    """The nearest step that divides the turn, if it is all but the same."""
    dividing = TURN / max(round(TURN / step), 1)
    return float(dividing if abs(dividing / step - 1) < 2e-3 else step)


def _heaps(
    values: np.ndarray, counts: np.ndarray, step: float
) -> tuple[float, np.ndarray] | None:
    """A coarser step whose points hold too many of the data, and which values are on it."""
    if counts.max() < 3 or len(values) < 8:
        return None
    # Counting gap by gap keeps a small error in the step from adding up.
    arcs = np.rint(gaps(values) / step).astype(int)
    places = np.roll(np.cumsum(np.roll(arcs, -(start := np.argmax(arcs)))), start + 1)
    best, clearest = None, 4.0  # in standard errors
    for every in range(2, min(int(_WIDEST_HEAPING / step), 60) + 1):
        residues = places % every
        totals = np.bincount(residues, counts, every)
        peak = int(totals.argmax())
        beside = max(totals[peak - 1], totals[(peak + 1) % every])
        evidence = (totals[peak] - 1.3 * beside) / np.sqrt(totals[peak] + 1.7 * beside)
        if evidence > clearest:
            on = residues == peak
            # One or two tall values are a mode or a code, not a lattice.
            if _is_many(counts, places, on):
                best, clearest = (_snapped(every * step), on), evidence
    return best


def _is_many(counts: np.ndarray, places: np.ndarray, on: np.ndarray) -> bool:
    """Whether the values `on` still stand out without the two tallest."""
    before = np.where(places - np.roll(places, 1) == 1, np.roll(counts, 1), 0)
    after = np.where(np.roll(places, -1) - places == 1, np.roll(counts, -1), 0)
    rest = np.flatnonzero(on)[np.argsort(counts[on], kind="stable")[:-2]]
    heaped, beside = counts[rest].sum(), (before + after)[rest].sum() / 2
    return bool(heaped - 1.2 * beside > 2.5 * np.sqrt(heaped + beside))
