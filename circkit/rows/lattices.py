"""Finding the lattices that rounded or heaped angles lie on, or near, along one axis.

Rounding to m values a turn makes the moment c_m as large as 1. Exact lattices show in
the gaps between values, and blurred ones in that moment. Rotation and unit cannot matter.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import bdtrc, chdtrc

from .bursts import FINE_STEP, few_clumps
from .tally import TURN, Tally, gaps

#: Heaps further apart than on an eight-point compass are taken for real modes.
_WIDEST_HEAPING = 1.01 * TURN / 8
#: The most points in a blurred lattice.
_FINEST_BLURRED = 1500
#: The most distinct values that are looked at.
_LOOKED_AT = 1 << 14


@dataclass(frozen=True)
class Lattice:
    """Evenly spaced values that hold all the data, or more than their share.

    Attributes
    ----------
    step : float
        The spacing in radians.
    strength : float
        |c_m| at the lattice's frequency m: 1 for rounding, less for heaping or blur.
    uneven : bool
        Whether the angles came from rounded components. The step is then the widest.
    """

    step: float
    strength: float = 1.0
    uneven: bool = False

    @property
    def frequency(self) -> int:
        """The number of lattice points in a turn."""
        return max(round(TURN / self.step), 1)


def find_lattices(tally: Tally) -> tuple[Lattice, ...]:
    """The lattices of a sample, from the finest to the coarsest."""
    if len(tally.values) < 8 and tally.counts.max() == 1:
        return ()
    step = _common_step(tally.gaps) or _customary_step(tally)
    found = [] if step is None else [Lattice(step)]
    uneven = _from_components(tally, step or 0.0)
    blurred = _blurred(tally, found[0].frequency if found else np.inf)
    # A few bursts fit many lattices roughly.
    if blurred and (step or 0) < FINE_STEP and few_clumps(tally) is not None:
        blurred = [each for each in blurred if each.strength > 0.97]
    strong = [each for each in blurred if each.strength > 0.5]
    if uneven is not None:  # its own heaps look like weak lattices
        return (*found, *(strong or [uneven]))
    if step is not None or not strong:
        # Sixteen points that were stored in tens of degrees also look heaped at eighteen.
        found += [
            heaps
            for heaps in _heaped(tally, step)
            if not any(1.05 < each.step / heaps.step < 1.2 for each in strong)
        ]
    coarsest = found[-1].frequency if found else np.inf
    return (*found, *(each for each in blurred if each.frequency < 0.7 * coarsest))


def _heaped(tally: Tally, step: float | None) -> list[Lattice]:
    """Lattices that hold more than their share of exact ties."""
    values, counts, found = tally.values, tally.counts, []
    if counts.max() == 1:
        return []
    on, least = np.ones(len(values), bool), 1.0
    while step is None:
        # Some values are off any lattice, but the most repeated ones may be on one.
        on = counts > least
        if on.sum() < 3 or counts[on].sum() < 0.02 * counts.sum():
            return []
        least = float(np.median(counts[on]))
        if (step := _common_step(gaps(values[on]))) is not None:
            found.append(Lattice(step, _strength(values, counts, step)))

    while on.sum() < _LOOKED_AT and (heaps := _heaps(values[on], counts[on], step)):
        step, on[np.flatnonzero(on)] = heaps
        found.append(Lattice(step, _strength(values, counts, step)))
    return found


def _blurred(tally: Tally, finest: float) -> list[Lattice]:
    """Lattices that show as a peak in |c_m|, though no two angles need be equal."""
    every = 1 + len(tally.values) // (2 * _LOOKED_AT)
    values, counts = tally.values[::every], tally.counts[::every]
    if every > 1:
        counts = np.add.reduceat(tally.counts, np.arange(0, len(tally.values), every))
    cells = 1 << 14
    shares = np.bincount((values * (cells / TURN)).astype(np.intp), counts, cells) / tally.n
    sizes = np.abs(fft.rfft(shares[:cells]))
    found, low = [], 8
    while low < min(_FINEST_BLURRED, finest / 2 + 1):
        m, low = low + int(sizes[low : low * 4 // 3].argmax()), low * 4 // 3
        if tally.n * sizes[m] ** 2 < 16 or sizes[m] < sizes[3 * m // 4 : 4 * m // 3].max():
            continue
        # Bursts raise all the moments, so the peak is measured against those around it.
        around = np.median(sizes[m // 2 : 3 * m // 2 + 8])
        if sizes[m] < min(5 * around, 0.6):
            continue
        # Real peaks can be evenly spaced too, but they are few, and wide for their spacing.
        narrow, customary = sizes[2 * m] > 0.65 * sizes[m], 1440 % m == 0
        if narrow:
            fewest = 2.2 if customary or sizes[m] > 0.9 else 7
        else:
            fewest = 3 if customary and m >= 16 and sizes[m] > 0.4 else 7 if m > 20 else 13
        if _teeth(values, counts, m) > fewest:
            found.append(Lattice(TURN / m, min(float(sizes[m]), 1 - 1e-9)))
    return [each for each in reversed(found) if each.frequency < 0.7 * finest]


def _teeth(values: np.ndarray, counts: np.ndarray, m: int) -> float:
    """How many neighbouring lattice points, in effect, make up c_m."""
    phases = (m * values).astype(np.float32)  # ample, and ten times as fast
    phase = np.arctan2(counts @ np.sin(phases), counts @ np.cos(phases))
    nearest = np.rint((m * values - phase) / TURN).astype(np.intp) % m
    parts = np.bincount(nearest, counts * np.cos(phases - np.float32(phase)), m)
    side_by_side = parts @ np.roll(parts, 1) > 0.4 * (parts @ parts)
    return float(parts.sum() ** 2 / (parts @ parts)) if side_by_side else 0.0


def _from_components(tally: Tally, step: float) -> Lattice | None:
    """The widest step, if the commonest angles have slopes such as 1/2, 1/3 and 2/3."""
    if step > np.radians(1.1) or np.count_nonzero(tally.counts > 1) < 12:
        return None
    tied = np.flatnonzero(tally.counts > 1)
    top = tied[np.argsort(-tally.counts[tied], kind="stable")[:32]]
    # The commonest of all lies along an axis or a diagonal, so fold the rest about it.
    octant = np.abs(
        (tally.values[top] - tally.values[top[0]] + TURN / 8) % (TURN / 4) - TURN / 8
    )
    q, p = np.tril_indices(13)
    q, p = (each[np.gcd(q, p) == 1] for each in (q, p))
    tolerance = max(step / 2, 1e-3)
    fits = np.abs(octant[:, np.newaxis] - np.arctan2(p, q)) <= tolerance
    simplest = np.where(fits.any(axis=1), fits.argmax(axis=1), np.inf)
    # The chance of fitting so simple a slope. Multiples of 45° are no evidence.
    chances = np.minimum(simplest[simplest > 1] * 2 * tolerance / (TURN / 8), 1)
    if len(chances) < 8 or chdtrc(2 * len(chances), -2 * np.log(chances).sum()) > 1e-5:
        return None
    widths = []
    for index in top[simplest <= 1]:
        near = np.cos(tally.values - tally.values[index]) > np.cos(TURN / 16)
        widths.append(TURN / 8 * tally.counts[index] / tally.counts[near].sum())
    # Slow rows are rounded more widely than the heaps' mean width, but only some are slow.
    return Lattice(1.3 * float(np.median(widths)), 0.3, uneven=True)


def _strength(values: np.ndarray, counts: np.ndarray, step: float) -> float:
    return float(abs(counts @ np.exp(1j * TURN / step * _unrolled(values))) / counts.sum())


def _unrolled(values: np.ndarray) -> np.ndarray:
    """The arc to each value from the one that follows the widest gap."""
    return (values - values[(np.argmax(gaps(values)) + 1) % len(values)]) % TURN


def _common_step(arcs: np.ndarray) -> float | None:
    """The step of which nearly all gaps are multiples, if chance cannot explain it."""
    # The widest is only what the others leave over.
    arcs = np.sort(arcs[:: 1 + len(arcs) // _LOOKED_AT])[:-1]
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
        if len(arcs) > 1 and worst < 0.12 and (2 * worst) ** (0.9 * len(arcs) - 1) < 1e-7:
            fitting = misfits <= worst
            return _snapped(arcs[fitting].sum() / multiples[fitting].sum())
    return None


def _customary_step(tally: Tally) -> float | None:
    """For a few repeated values, which show no step by themselves: a compass or a clock."""
    if not 2 <= len(tally.values) <= 36:
        return None
    for points in (4, 8, 12, 16, 24, 36):
        multiples = tally.gaps * points / TURN
        if np.abs(multiples - np.rint(multiples)).max() < 1e-6 and multiples.min() > 0.5:
            return TURN / points
    return None


def _snapped(step: float) -> float:
    """The nearest step that divides the turn, if it is all but the same."""
    points = max(round(TURN / step), 1)
    # Sixteen compass points are often written in whole degrees.
    tolerance = 1e-2 if points in (8, 16, 32) else 2e-3
    return float(TURN / points if abs(TURN / points / step - 1) < tolerance else step)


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
        if evidence > clearest and len(values) > 24:  # fewer vary with the density alone
            evidence /= np.sqrt(_unsteadiness(counts, places, every))
        if evidence > clearest:
            on = residues == peak
            # One or two tall values are a mode or a code, not a lattice.
            # Bursts make tall values too, but not more of them here than elsewhere.
            surplus = bdtrc(on.sum() - 1, len(on), 1 / every) < 1e-6
            regular = surplus or np.sum(np.diff(places[on]) == every) > on.sum() / 2
            if regular and _is_many(counts, places, on):
                best, clearest = (_snapped(every * step), on), evidence
    return best


def _unsteadiness(counts: np.ndarray, places: np.ndarray, every: int) -> float:
    """How many times as much as Poisson counts they vary, heaps aside: as copies do."""
    order = np.argsort(places)
    counts, places = counts[order].astype(float), places[order]
    later = np.minimum(np.searchsorted(places, places + every), len(places) - 1)
    others = counts[later] * (places[later] == places + every)
    return max(float(np.median((counts - others) ** 2 / (counts + others))), 1.0)


def _is_many(counts: np.ndarray, places: np.ndarray, on: np.ndarray) -> bool:
    """Whether the values `on` still stand out without the two tallest."""
    before = np.where(places - np.roll(places, 1) == 1, np.roll(counts, 1), 0)
    after = np.where(np.roll(places, -1) - places == 1, np.roll(counts, -1), 0)
    rest = np.flatnonzero(on)[np.argsort(counts[on], kind="stable")[:-2]]
    heaped, beside = counts[rest].sum(), (before + after)[rest].sum() / 2
    return bool(heaped - 1.2 * beside > 2.5 * np.sqrt(heaped + beside))
