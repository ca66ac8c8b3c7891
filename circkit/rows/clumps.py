"""Joining near rows into clumps, each of which is taken for one burst."""

import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .tally import TURN, Tally, in_one_turn

_LOOKED_AT = 1 << 15  # gaps, to settle which are short


@dataclass(frozen=True, eq=False)
class Arcs:
    """The circle cut into clumps. Unlike a label for each row, this needs no search.

    Attributes
    ----------
    tally : Tally
        The values.
    ends : ndarray of int
        The last value of each clump. The first clump may begin before the seam.
    """

    tally: Tally
    ends: np.ndarray

    @property
    def sizes(self) -> np.ndarray:
        """The number of observations in each clump."""
        return self._totals(self.tally.counts)

    @property
    def centres(self) -> np.ndarray:
        """The mean angle of each clump."""
        totals = self._totals(self.tally.values * self.tally.counts)
        totals[0] -= TURN * self.tally.counts[self.ends[-1] + 1 :].sum()
        return totals / self.sizes

    def labels(self, angles: np.ndarray) -> np.ndarray:
        """For each angle, which clump it is in."""
        cuts = self.tally.values[self.ends] + self.tally.gaps[self.ends] / 2
        return np.searchsorted(cuts, in_one_turn(angles)) % len(cuts)

    def _totals(self, amounts: np.ndarray) -> np.ndarray:
        last = self.ends[-1] + 1
        totals = np.add.reduceat(amounts[:last], np.append(0, self.ends[:-1] + 1))
        totals[0] += amounts[last:].sum()
        return totals


def join_on_the_circle(tally: Tally, tau: float) -> Arcs:
    """Close the shortest gaps, until a row's clump has τ rows on average."""
    # A gap is long or short for the density around it.
    widest = int(tally.gaps.argmax())
    reach = (TURN - tally.gaps[widest]) / 32
    knots = np.sort((tally.values[widest] + np.arange(256) * (TURN / 256)) % TURN)
    around = np.diff(tally.below(np.add.outer(knots, [-reach, reach])))[:, 0] + tau
    served = np.diff(
        np.searchsorted(tally.values, knots[1:]), prepend=0, append=len(tally.values)
    )
    lengths = np.repeat(around, served) * tally.gaps
    lengths[tally.gaps > reach] = np.inf

    def clumps(longest: float) -> np.ndarray:
        return np.append(0, np.cumsum(lengths[:_LOOKED_AT][:-1] > longest))

    longest = _least_link(clumps, lengths[:_LOOKED_AT], tally.counts[:_LOOKED_AT], tau)
    return Arcs(tally, np.flatnonzero(lengths > min(longest, 0.999 * lengths.max())))


def join_on_the_torus(
    points: np.ndarray, counts: np.ndarray | None, tallies: Sequence[Tally], tau: float
) -> np.ndarray:
    """The same with links to the nearest rows, as a label for each row."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    labels = equal_rows(points, tallies)
    sizes, places = np.bincount(labels, counts), points[np.unique(labels, True)[1]]
    places = np.clip(in_one_turn(places), 0, TURN - 1e-9)
    lengths, near = KDTree(places, boxsize=TURN).query(places, min(9, len(places)))

    def clumps(longest: float) -> np.ndarray:
        i, k = np.nonzero(lengths <= longest)
        links = coo_array((np.ones(len(i)), (i, near[i, k])), shape=(len(places),) * 2)
        return connected_components(links, directed=False)[1]

    # Here bursts lie far apart, so a longer link gathers their strays and costs little.
    least = _least_link(clumps, lengths[:, 1:].ravel(), sizes, tau)
    for factor in (6, 3, 1):
        joined = clumps(factor * least)
        if mean_size(np.bincount(joined, sizes)) < 1.6 * tau:
            break
    return joined[labels]


def equal_rows(points: np.ndarray, tallies: Sequence[Tally]) -> np.ndarray:
    """A label that equal rows share."""
    labels = tallies[0].index(points[:, 0])
    for column, tally in zip(points.T[1:], tallies[1:], strict=True):
        codes = labels * len(tally.values) + tally.index(column)
        labels = np.unique(codes, return_inverse=True)[1]
    return labels


def mean_size(sizes: np.ndarray) -> float:
    """The size of the clump that a row picked at random is in."""
    sizes = sizes.astype(float)
    return float(sizes @ sizes / sizes.sum())


def _least_link(
    clumps: Callable[[float], np.ndarray],
    lengths: np.ndarray,
    sizes: np.ndarray,
    tau: float,
) -> float:
    """The least length of link at which the `mean_size` reaches τ."""

    def enough(longest: float) -> bool:
        return mean_size(np.bincount(clumps(longest), sizes)) >= tau

    ladder = np.append(0, np.sort(lengths[np.isfinite(lengths)]))
    return float(ladder[min(bisect.bisect(ladder, False, key=enough), len(ladder) - 1)])
