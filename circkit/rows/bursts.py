"""Dependence that shows without any order: copies, and bursts of nearly equal rows.

A camera that takes ten photographs of each passing fox makes such data. Counts of
independent rows in narrow cells vary as Poisson counts do, and those of bursts vary τ
times as much. A true needle does that too, but only in one place, so the excess has to
show all round the circle. Neighbours are then joined until the clumps account for τ.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..fourier import Empirical, wrap
from . import clumps
from .clumps import Arcs
from .tally import TIE, TURN, Tally

_FINEST, _COARSEST = 1 << 13, 64  # numbers of cells
_SECTORS = 64
#: With equal evidence from each, its square is the number of sectors that are needed.
_EVIDENCE = 3.4
_LEAST_EXCESS = 0.25
_FEW_VALUES = 2000
_APART = 0.02  # radians: about five minutes in a day
#: Rounding to a coarser step than this makes clumps of its own.
FINE_STEP = _APART / 4


class _Scale(NamedTuple):
    """What the counts in cells of one width show."""

    cells: int
    excess: float  # τ - 1
    evidence: float


def find_bursts(
    sample: Empirical, tallies: Sequence[Tally], steps: np.ndarray
) -> tuple[str | None, Arcs | np.ndarray | None]:
    """Whether rows come as "copies" or in "bursts"; and the clumps, or their labels.

    Parameters
    ----------
    sample, tallies
        The rows, and the distinct values on each axis.
    steps : ndarray
        The step of each axis's coarsest lattice, or 0.
    """
    copies = None if steps.all() else _copies(sample, tallies)
    if copies is not None:  # then only the distinct values can show more than copies
        distinct = (Tally(each.values, np.ones_like(each.counts)) for each in tallies)
        if min(map(dispersion, distinct, steps)) == 1:
            return "copies", copies
    if sample.dimension == 1 and steps[0] < FINE_STEP:
        for few in (_few_runs(sample, tallies[0]), few_clumps(tallies[0])):
            if few is not None:
                return "bursts", few
    if (tau := min(map(dispersion, tallies, steps))) == 1:
        return (None, None) if copies is None else ("copies", copies)
    found: Arcs | np.ndarray
    for _ in range(4):
        if sample.dimension == 1:
            found = clumps.join_on_the_circle(tallies[0], tau)
            centres = found.centres[:, np.newaxis]
        else:
            found = clumps.join_on_the_torus(sample.points, sample.counts, tallies, tau)
            centres = sample.points[np.unique(found, return_index=True)[1]]
        # If τ was guessed too low, bursts are in pieces, and the pieces come in bursts.
        if min(map(dispersion, map(Tally.of, centres.T), steps)) == 1:
            break
        tau *= 1.4
    return ("bursts", found) if len(centres) > 1 else (None, None)


def _copies(sample: Empirical, tallies: Sequence[Tally]) -> Arcs | np.ndarray | None:
    """The equal rows, if there are many. Not for rounded data, which are bound to tie."""
    for tally in tallies:
        # Single precision ties some of a million rows, but leaves more all but tied.
        spare = tally.n - len(tally.counts)
        if not spare or np.count_nonzero(tally.gaps < 2e-6) > spare:
            return None
    found: Arcs | np.ndarray
    if sample.dimension == 1:
        sizes = tallies[0].counts
        found = Arcs(tallies[0], np.arange(len(sizes)))
    else:
        found = clumps.equal_rows(sample.points, tallies)
        sizes = np.bincount(found, sample.counts)
    return found if len(sizes) > 1 and clumps.mean_size(sizes) > 1 + _LEAST_EXCESS else None


def few_clumps(tally: Tally) -> Arcs | None:
    """The clumps, if all the rows lie in a few that are too narrow to be real peaks.

    That is a rare species, with too few visits for its counts to show anything.
    """
    if (found := clumped(tally, _APART)) is None:
        return None
    arcs, width = found
    limit = 0.03 if len(arcs.ends) > 4 else 0.015
    narrow = width < min(limit, np.median(tally.gaps[arcs.ends]) / 10)
    return arcs if narrow and arcs.sizes.max() < 0.85 * tally.n else None


def clumped(tally: Tally, apart: float) -> tuple[Arcs, float] | None:
    """The clumps between gaps wider than `apart`, and their mean width, if they are few."""
    if len(tally.values) > _FEW_VALUES:
        return None
    arcs = Arcs(tally, np.flatnonzero(tally.gaps > apart))
    if not 1 <= len(arcs.ends) <= min(40, tally.n / 3):
        return None
    firsts = np.roll(arcs.ends + 1, 1) % len(tally.values)
    widths = (tally.values[arcs.ends] - tally.values[firsts]) % TURN
    return arcs, float(widths @ arcs.sizes / tally.n)


def _few_runs(sample: Empirical, tally: Tally) -> np.ndarray | None:
    """The same for longer visits in time order: short runs that others do not overlap.

    Independent events on different days would fall between each other.
    """
    angles, counts = sample.points[:, 0], sample.counts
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
                growth = 4 if wider.cells > 200 else 1.5
                excess = max(excess, min(wider.excess, growth * excess))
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
    return np.diff(tally.below(edges))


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
