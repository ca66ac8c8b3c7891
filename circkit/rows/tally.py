"""The distinct values on one axis, and a pile of rows on one of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

TURN = 2 * np.pi
#: Angles closer than this, in radians, differ only by floating-point error.
TIE = 1e-12


@dataclass(frozen=True, eq=False)
class Tally:
    """Distinct angles in order, and how often each occurs."""

    values: np.ndarray
    counts: np.ndarray

    @classmethod
    def of(cls, angles: np.ndarray, counts: np.ndarray | None = None) -> "Tally":
        """The tally of some angles, each of which may be counted several times."""
        angles = in_one_turn(angles)
        if counts is None:
            angles.sort()
        else:
            order = np.argsort(angles)
            angles, counts = angles[order], counts[order]
        tally = cls(angles, np.broadcast_to(np.int64(1), len(angles)))
        if counts is None and tally.gaps.min() > TIE:
            return tally
        firsts = np.flatnonzero(np.append(True, tally.gaps[:-1] > TIE))
        if counts is None:
            return cls(angles[firsts], np.diff(firsts, append=len(angles)))
        return cls(angles[firsts], np.add.reduceat(counts, firsts))

    @cached_property
    def gaps(self) -> np.ndarray:
        """The arc from each value to the next."""
        return gaps(self.values)

    @cached_property
    def n(self) -> int:
        """The number of observations."""
        return int(self.counts.sum())

    def below(self, angles: np.ndarray) -> np.ndarray:
        """How many observations come before each angle, counting whole turns too."""
        turns, arcs = np.divmod(angles - self.values[0], TURN)
        before = np.searchsorted(self.values, self.values[0] + arcs)
        if self.n > len(self.counts):
            before = np.append(0, np.cumsum(self.counts))[before]
        return before + turns * self.n

    def index(self, angles: np.ndarray) -> np.ndarray:
        """For each angle, which of the values it is."""
        return np.searchsorted(self.values, in_one_turn(angles), side="right") - 1


@dataclass(frozen=True)
class Pile:
    """One value that far more rows hold than those around it, as a code for calm does.

    Attributes
    ----------
    index : int
        Which value of the tally it is.
    count, usual : int
        How many rows hold it, and about how many would if it were like the others.
    """

    index: int
    count: int
    usual: int


def find_pile(tally: Tally, step: float) -> Pile | None:
    """The pile, if there is one, given the step of the coarsest lattice or 0."""
    counts = tally.counts
    if len(counts) < 8 or counts.max() < max(5, 0.01 * tally.n) or step > TURN / 11:
        return None
    for index in np.argsort(-counts, kind="stable")[:8]:
        arcs = np.abs(in_one_turn(tally.values - tally.values[index] + np.pi) - np.pi)
        others = arcs > 0
        # On a coarse lattice every value is a pile, so only its neighbours are a measure.
        near = others & (arcs < 2.5 * step)
        rival = counts[near if step > TURN / 100 else others].max(initial=1)
        if counts[index] > (2 if step > TURN / 100 else 3) * rival + 4 * np.sqrt(rival):
            beside = counts[near & (arcs < 1.5 * step)].sum() / 2
            # A peak that is merely narrower than the step has little around it.
            if counts[others & ~near].sum() > 2 * beside + 0.1 * tally.n:
                return Pile(int(index), int(counts[index]), max(round(beside), 1))
        if step <= TURN / 100:
            break
    return None


def in_one_turn(angles: np.ndarray) -> np.ndarray:
    """A copy from 0 to 2π, with the seam just off 0, where ties may lie on both sides."""
    turns = angles * (1 / TURN)
    turns += 1e-10
    np.floor(turns, out=turns)
    turns *= -TURN
    turns += angles
    return turns


def gaps(values: np.ndarray) -> np.ndarray:
    """The arc from each of some ordered values to the next."""
    arcs = np.empty(len(values))
    np.subtract(values[1:], values[:-1], out=arcs[:-1])
    arcs[-1] = values[0] + TURN - values[-1]
    return arcs
