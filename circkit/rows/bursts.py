"""Dependence that shows without any order: copies, and bursts of nearly equal rows.

A camera that takes ten photographs of each passing fox makes such data. Counts of
independent rows in narrow cells vary as Poisson counts do, and those of bursts vary τ
times as much. A true needle does that too, but only in one place, so the excess has to
show all round the circle. Neighbours are then joined until the clumps account for τ.
"""

import bisect
import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..fourier import wrap
from .tally import TIE, TURN, Tally, in_one_turn

_FINEST, _COARSEST = 1 << 13, 64  # numbers of cells
_SECTORS = 64
#: With equal evidence from each, its square is the number of sectors that are needed.
_EVIDENCE = 3.4
_LEAST_EXCESS = 0.25
_FEW_VALUES = 2000
_APART = 0.02  # radians: about five minutes in a day


class _Scale(NamedTuple):
    """What the counts in cells of one width show."""

    cells: int
    excess: float  # τ - 1
    evidence: float


def find_copies(
    points: np.ndarray, counts: np.ndarray | None, tallies: Sequence[Tally]
) -> np.ndarray | None:
    """A label that equal rows share, if there are many. Not for rounded data."""
    for tally in tallies:
        # Single precision ties some of a million rows, but leaves more all but tied.
        spare = tally.n - len(tally.counts)
        if not spare or np.count_nonzero(tally.gaps < 2e-6) > spare:
            return None
    labels = _distinct(points, tallies)
    sizes = np.bincount(labels, counts).astype(float)
    many = len(sizes) > 1 and sizes @ sizes > (1 + _LEAST_EXCESS) * sizes.sum()
    return labels if many else None


def few_clumps(tally: Tally) -> np.ndarray | None:
    """A label for each value, if all lie in a few clumps too narrow to be real peaks.

    That is a rare species, with too few visits for its counts to show anything.
    """
    ends = np.flatnonzero(tally.gaps > _APART)
    if not 2 <= len(ends) <= min(40, tally.n / 3):
        return None
    cuts = tally.gaps > _APART
    labels = (np.cumsum(cuts) - cuts) % len(ends)
    shares = np.bincount(labels, tally.counts) / tally.n
    width = shares @ np.bincount(labels, tally.gaps * ~cuts)
    limit = min(0.03 if len(ends) > 4 else 0.015, np.median(tally.gaps[ends]) / 10)
    return labels if width < limit and shares.max() < 0.85 else None


def few_runs(
    angles: np.ndarray, counts: np.ndarray | None, tally: Tally
) -> np.ndarray | None:
    """The same for longer visits in time order: short runs that others do not overlap.

    Independent events on different days would fall between each other.
    """
    if len(tally.values) > _FEW_VALUES:
        return None
    places, steps = tally.index(angles), wrap(np.diff(angles))
    way = 1 if np.sum(steps > 0) >= np.sum(steps < 0) else -1
    steps, skipped = way * steps, way * np.diff(places) % len(tally.values)
    within = (steps > -TIE) & (steps < 3 * _APART)
    if skipped.sum() <= len(tally.values):  # merely sorted
        return None
    if np.sum(within & (skipped == 1)) < 0.4 * np.count_nonzero(skipped):
        return None
    labels = np.append(0, np.cumsum(~within))
    shares = np.bincount(labels, counts) / tally.n
    width = shares @ np.bincount(labels[1:], steps * within, len(shares))
    return labels if width < 0.2 and 3 <= len(shares) <= tally.n / 3 else None


def dispersion(tally: Tally, step: float = 0.0) -> float:
    """τ: how many times as much as Poisson counts the counts vary; 1 if not clearly so."""
    if len(tally.values) < 12:
        return 1.0
    scales, counts = [], _in_cells(tally, step)
    while len(counts) >= _COARSEST:
        scales.append(_scale(counts))
        counts = counts[: len(counts) // 2 * 2].reshape(-1, 2).sum(axis=1)
    # The excess that a smooth peak makes falls 32-fold when the cells are halved.
    for k, (fine, coarse) in enumerate(itertools.pairwise(scales)):
        least, most = sorted([fine.evidence, coarse.evidence])
        spread = least > 1.5 and most > _EVIDENCE and fine.cells > 128
        lasting = fine.excess > coarse.excess / 4
        if spread and lasting and min(fine.excess, coarse.excess) > _LEAST_EXCESS:
            excess = max(fine.excess, coarse.excess)
            # Wide bursts show in full only in wide cells, where the truth shows too.
            for wider in scales[k + 2 :]:
                if wider.excess > 4 * excess:
                    break
                excess = max(
                    excess,
                    min(wider.excess, 1.5 * excess) if wider.cells < 200 else wider.excess,
                )
            return 1 + excess
    return 1.0


def _in_cells(tally: Tally, step: float) -> np.ndarray:
    """Counts in equal cells along the arc that the data fill; whole steps, if rounded."""
    widest = int(tally.gaps.argmax())
    start = tally.values[(widest + 1) % len(tally.values)]
    span = TURN - tally.gaps[widest]
    if step:
        width = step * np.ceil(span / step / _FINEST + 1e-9)
        edges = start - step / 2 + width * np.arange(round(span / width) + 2)
    else:
        edges = start + span * np.linspace(-1e-4, 1 + 1e-4, _FINEST + 1)
    laps, arcs = np.divmod(edges - tally.values[0], TURN)
    before = np.searchsorted(tally.values, tally.values[0] + arcs)
    if tally.n > len(tally.counts):
        before = np.append(0, np.cumsum(tally.counts))[before]
    return np.diff(before + laps * tally.n)


def _scale(counts: np.ndarray) -> _Scale:
    """Compare each four cells' + - - + contrast, which cancels a slope, with their sum."""
    padded = np.concatenate([np.zeros(3), counts, np.zeros(3)])
    outer, inner = padded[:-3] + padded[3:], padded[1:-2] + padded[2:-1]
    totals, excess = outer + inner, (outer - inner) ** 2 - outer - inner
    # Where the cells overhang the data's edge, it would look like a burst.
    excess[:3] = excess[-3:] = 0
    starts = np.arange(_SECTORS) * len(totals) // _SECTORS
    by_chance = np.sqrt(np.add.reduceat(3 * totals * (totals - 1), starts) + 4)
    scores = np.add.reduceat(excess, starts) / by_chance
    capped = scores.clip(-2, 2)
    evidence = capped.sum() / np.sqrt(capped @ capped + 1e-9)
    return _Scale(len(counts), excess.sum() / totals.sum(), evidence)


def join(
    points: np.ndarray, counts: np.ndarray | None, tallies: Sequence[Tally], tau: float
) -> np.ndarray:
    """A label for each clump, once near rows are joined so that their sizes explain τ."""
    if len(tallies) == 1:
        return _join_on_the_circle(tallies[0], tau)[tallies[0].index(points[:, 0])]
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    labels = _distinct(points, tallies)
    sizes, places = np.bincount(labels, counts), points[np.unique(labels, True)[1]]
    places = np.clip(in_one_turn(places), 0, TURN - 1e-9)
    lengths, near = KDTree(places, boxsize=TURN).query(places, min(9, len(places)))

    def clumps(longest: float) -> np.ndarray:
        i, k = np.nonzero(lengths <= longest)
        links = coo_array((np.ones(len(i)), (i, near[i, k])), shape=(len(places),) * 2)
        return connected_components(links, directed=False)[1]

    return clumps(_shortest_link(clumps, lengths[:, 1:].ravel(), sizes, tau))[labels]


def _join_on_the_circle(tally: Tally, tau: float) -> np.ndarray:
    # A gap is long or short for the density around it.
    ends = np.append(0, np.cumsum(tally.counts))
    arcs = np.append(0, np.cumsum(tally.gaps))
    reach = (TURN - tally.gaps.max()) / 32
    knots = np.linspace(0, TURN, 257)
    laps = [np.divmod(knots + side, TURN) for side in (-reach, reach)]
    low, high = (lap * tally.n + ends[np.searchsorted(arcs[:-1], x)] for lap, x in laps)
    lengths = tally.gaps * np.interp(arcs[:-1] + tally.gaps / 2, knots, high - low + tau)
    lengths[tally.gaps > reach] = np.inf

    def clumps(longest: float) -> np.ndarray:
        cuts = lengths > longest
        return (np.cumsum(cuts) - cuts) % max(cuts.sum(), 1)  # one may cross the seam

    return clumps(_shortest_link(clumps, lengths, tally.counts, tau))


def _shortest_link(
    clumps: Callable[[float], np.ndarray],
    lengths: np.ndarray,
    sizes: np.ndarray,
    tau: float,
) -> float:
    """The least length at which a row's clump has, on average, τ rows."""

    def enough(longest: float) -> bool:
        joined = np.bincount(clumps(longest), sizes)
        return bool(joined @ joined >= tau * joined.sum())

    ladder = np.append(0, np.sort(lengths[np.isfinite(lengths)]))
    rung = bisect.bisect(ladder, False, key=enough)
    return float(ladder[min(rung, len(ladder) - 1)])


def _distinct(points: np.ndarray, tallies: Sequence[Tally]) -> np.ndarray:
    """A label that equal rows share."""
    labels = tallies[0].index(points[:, 0])
    for column, tally in zip(points.T[1:], tallies[1:], strict=True):
        codes = labels * len(tally.values) + tally.index(column)
        labels = np.unique(codes, return_inverse=True)[1]
    return labels
