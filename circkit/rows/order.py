"""Dependence that shows in the order of the rows, as in a logger or a trajectory.

If neighbouring rows are alike, the mean of n of them varies τ times as much as that of n
independent ones, where τ = 1 + 2 Σ_h ρ(h) is the autocorrelation time. Blocks of several
τ rows are then nearly independent of each other.

Independent rows can be in an order too, and that must not count:

- Sorted rows, and events in the order in which they happened, go round the circle in
  *laps*. Only whole laps are ever compared.
- Clusters joined end to end make a few steps, with nothing but noise between them.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import chdtri

from ..fourier import Empirical
from .tally import TIE, TURN

#: The most rows that are looked at together.
_LOOKED_AT = 1 << 14
#: Neighbours must be alike by this many standard errors.
_EVIDENCE = 3.3
_LEAST_TIME = 1.25
_TIMES_PER_BLOCK = 5
_FEWEST_BLOCKS = 12
_MOST_CLUSTERS = 24


@dataclass(frozen=True)
class Memory:
    """How long a series remembers.

    Attributes
    ----------
    time : float
        The autocorrelation time τ, in steps of the series.
    strands : int
        How many series are interleaved, as the residues of a trajectory's frames are.
    """

    time: float
    strands: int = 1

    def blocks(self, places: np.ndarray, n: int) -> np.ndarray:
        """A label for the rows at these places among n."""
        longest = n / _FEWEST_BLOCKS
        length, steps = min(_TIMES_PER_BLOCK * self.time, longest), -(-n // self.strands)
        if self.strands > 1:
            if length > steps / 2 and steps <= longest:  # then each strand is one block
                return places % self.strands
            places = places % self.strands * steps + places // self.strands
        return (places * (round(n / length) / n)).astype(np.intp)


def blocks_of_angles(sample: Empirical) -> np.ndarray | None:
    """A label for each block of rows, if the angles depend on their neighbours."""
    ends = None if sample.counts is None else np.cumsum(sample.counts)
    n = len(sample) if ends is None else int(ends[-1])

    def rows(places: np.ndarray) -> np.ndarray:
        return sample.points[places if ends is None else ends.searchsorted(places, "right")]

    stride = max(n // _LOOKED_AT, 1)
    first = rows(np.arange(min(n, _LOOKED_AT)))
    memory = _of_angles(first)
    if stride > 1 and not (memory and memory.strands > 1):  # it may outlast the first rows
        far = _of_angles(rows(np.arange(0, n, stride)))
        if far and far.strands == 1:
            memory = Memory(max(memory.time if memory else 1, (far.time - 1) * stride))
    if memory is None:
        return None
    if memory.strands > 1:
        places = np.arange(n) if ends is None else ends - np.diff(ends, prepend=0)
        return memory.blocks(places, n)
    starts = _lap_starts(sample.points, *_way_round(first))
    places = starts if ends is None else np.append(0, ends)[starts]
    starts = starts[np.diff(memory.blocks(places, n), prepend=-1) > 0]
    if len(starts) < 2:
        return None
    return np.repeat(np.arange(len(starts)), np.diff(starts, append=len(sample)))


def blocks_of_residuals(residuals: np.ndarray) -> np.ndarray | None:
    """The same for a regression's residuals, of shape (n,) or (n, columns)."""
    n = len(residuals)
    series = residuals.reshape(n, -1).T
    # A few wild residuals must not hide what the others do.
    series = np.clip(series, *np.quantile(series[:, :: 1 + n // 4096], [0.01, 0.99]))
    memory = _of_series(_standardised(series[:, :_LOOKED_AT]))
    if (stride := n // _LOOKED_AT) > 1 and memory and memory.strands == 1:
        far = _time(_correlations(_standardised(series[:, ::stride])))
        memory = Memory(max(memory.time, (far - 1) * stride))
    return None if memory is None else memory.blocks(np.arange(n), n)


def _of_angles(points: np.ndarray) -> Memory | None:
    """The memory of some rows of angles, unless laps or clusters explain it."""
    if len(points) < 2 * _FEWEST_BLOCKS:
        return None
    starts = _lap_starts(points, *_way_round(points))
    if len(starts) < _FEWEST_BLOCKS:
        return None
    waves = _waves(points)
    memory = _of_series(waves)
    if memory is None:
        return None
    if memory.strands > 1:
        waves = waves[:, np.argsort(np.arange(len(points)) % memory.strands, kind="stable")]
    elif (slow := _time_of_slow_waves(waves)) < memory.time / 4:  # laps, if only loose ones
        memory = Memory(slow) if slow > 2 else None
    elif len(starts) < len(points) / 3.5 or _forward_share(points).max() > 0.6:
        # Independent rows in a random order make laps of two, and go either way.
        time = _time_by_laps(waves, starts, memory.time)
        memory = None if time is None else Memory(time)
    return None if memory is None or _is_clusters(waves) else memory


def _of_series(series: np.ndarray) -> Memory | None:
    """The memory of some standardised series, which lie in rows."""
    n = series.shape[1]
    if n < 2 * _FEWEST_BLOCKS or not series.any():
        return None
    rho = _correlations(series)
    time = _time(rho) if _likeness(series) > _EVIDENCE else 1.0
    # Interleaved series are most alike at the lag that brings each back to itself.
    mean = rho.mean(axis=0)[: n // 3]
    jumps = mean[2:-1] - np.maximum(mean[1:-2], mean[3:]).clip(0)
    strands = 2 + int(np.argmax(jumps >= 0.7 * jumps.max())) if jumps.max() > 0 else 2
    if jumps[strands - 2] > max(5 / math.sqrt(n), 0.1):
        order = np.argsort(np.arange(n) % strands, kind="stable")
        if (along := _time(_correlations(series[:, order]))) > 1.5 * time:
            return Memory(along, strands)
    return Memory(time) if time > _LEAST_TIME else None


def _waves(points: np.ndarray) -> np.ndarray:
    """exp(ijθ) for j = 1 and 2 on each axis, with the angles spread evenly by rank."""
    waves = []
    for column in points.T[:4]:
        arcs = _arcs_from(column[0], column)
        _, index, ties = np.unique(arcs.round(9), return_inverse=True, return_counts=True)
        ranks = (np.cumsum(ties) - ties / 2) * (TURN / len(column))
        wave = np.exp(1j * ranks)[index]
        waves += [wave, wave * wave]
    return _standardised(np.array(waves))


def _standardised(series: np.ndarray) -> np.ndarray:
    series = series - series.mean(axis=1, keepdims=True)
    sizes = series.std(axis=1, keepdims=True)
    return series / np.where(sizes > 1e-12 * sizes.max(), sizes, np.inf)


def _correlations(series: np.ndarray) -> np.ndarray:
    """ρ(h) of each series, up to half its length."""
    n = series.shape[1]
    power = np.abs(fft.fft(series.astype(np.complex64), fft.next_fast_len(n + n // 2))) ** 2
    return fft.ihfft(power)[:, : n // 2].real / n


def _time(rho: np.ndarray) -> float:
    """The longest τ. Each sum stops where a pair of lags is no longer positive."""
    pairs = rho[:, :-1:2] + rho[:, 1::2]
    return float(2 * np.minimum.accumulate(pairs.clip(0), axis=1).sum(axis=1).max() - 1)


def _likeness(series: np.ndarray) -> float:
    """By how many standard errors rows resemble the one, or the several, before them."""
    totals, scores = np.cumsum(series, axis=1), []
    for reach in (1, 8):
        before = totals[:, reach:-1] - totals[:, : -1 - reach]
        products = (series[:, reach + 1 :] * before.conj()).real
        # The first wave carries most of it, unless the data have two opposite peaks.
        products = products[::2].sum(axis=0) + products[1::2].sum(axis=0) / 2
        scores.append(products.sum() / math.sqrt(products @ products + 1e-300))
    return max(scores)


def _arcs_from(start: float, column: np.ndarray, direction: int = 1) -> np.ndarray:
    turns = (column - start) * (direction / TURN) + TIE
    return turns - np.floor(turns)


def _forward_share(points: np.ndarray) -> np.ndarray:
    """Of the steps that move, the share that go up (row 0) and down on each axis."""
    sines = np.sin(np.diff(points, axis=0).astype(np.float32))
    ways = np.array([(sines > 1e-6).sum(axis=0), (sines < -1e-6).sum(axis=0)])
    return ways / np.maximum(ways.sum(axis=0), 1)


def _way_round(points: np.ndarray) -> tuple[int, int]:
    """The axis and the direction in which the rows go round most steadily."""
    shares = _forward_share(points)
    down, axis = np.unravel_index(shares.argmax(), shares.shape)
    return int(axis), -1 if down else 1


def _lap_starts(points: np.ndarray, axis: int, direction: int) -> np.ndarray:
    """The rows that have passed the first row's angle, going always one way round."""
    column, starts = points[:, axis], [np.zeros(1, np.intp)]
    for first in range(0, len(column), _LOOKED_AT):  # in pieces that stay in the cache
        arcs = _arcs_from(column[0], column[first : first + _LOOKED_AT + 1], direction)
        starts.append(first + 1 + np.flatnonzero(arcs[1:] < arcs[:-1] - TIE))
    return np.concatenate(starts)


def _time_by_laps(waves: np.ndarray, starts: np.ndarray, guess: float) -> float | None:
    """τ from the scatter of blocks of whole laps, if chance cannot explain it."""
    n = waves.shape[1]
    labels = Memory(max(guess, 4 * n / len(starts) / _TIMES_PER_BLOCK)).blocks(starts, n)
    starts = starts[np.diff(labels, prepend=-1) > 0]
    sizes = np.diff(starts, append=n)
    freedom = n * n / (sizes @ sizes) - 1
    if freedom < 3:
        return None
    sums = np.add.reduceat(waves, starts, axis=1)
    times = (np.abs(sums) ** 2).sum(axis=1) / n * (1 + 1 / freedom)
    by_chance = chdtri(2 * freedom, 1e-3) / (2 * freedom)
    return float(times.max()) if times.max() > max(by_chance, _LEAST_TIME) else None


def _time_of_slow_waves(waves: np.ndarray) -> float:
    """τ from the spectrum near frequency 0, on the side that laps leave alone.

    It is infinite if there are no laps, so that the two sides are alike.
    """
    taper = np.hanning(waves.shape[1])
    power = np.abs(fft.fft((waves * taper).astype(np.complex64))) ** 2 / (taper @ taper)
    reach = waves.shape[1] // 4
    ways = power[:, 1:reach].sum(axis=1), power[:, :-reach:-1].sum(axis=1)
    if (np.maximum(*ways) <= 1.5 * np.minimum(*ways)).all():
        return math.inf
    sides = [np.median(power[:, side], axis=1) for side in (slice(1, 17), slice(-16, None))]
    return float(np.minimum(*sides).max() / math.log(2))


def _is_clusters(waves: np.ndarray) -> bool:
    """Whether a few steps, between levels that stay put, explain all the likeness."""
    parts = [waves]
    steps = [_clearest_step(waves)]
    while len(parts) < _MOST_CLUSTERS:
        k = max(range(len(parts)), key=lambda k: steps[k][0])
        if steps[k][0] < 1.4 * math.log(waves.shape[1]):
            break
        halves = np.split(parts[k], [steps[k][1]], axis=1)
        parts[k : k + 1], steps[k : k + 1] = halves, map(_clearest_step, halves)
    if not 1 < len(parts) < _MOST_CLUSTERS:
        return False
    rest = np.hstack([part - part.mean(axis=1, keepdims=True) for part in parts])
    return _likeness(rest) < 2.8


def _clearest_step(part: np.ndarray) -> tuple[float, int]:
    """The evidence for a step in a series' level, and where it is."""
    n = part.shape[1]
    if n < 8:
        return 0.0, 0
    part = part - part.mean(axis=1, keepdims=True)
    before = np.arange(1.0, n)
    totals = np.cumsum(part, axis=1)[:, :-1]
    gains = (totals.real**2 + totals.imag**2).sum(axis=0) * n / (before * (n - before))
    variance = (np.vdot(part, part).real - gains.max()) / n + 1e-9
    return float(gains.max() / variance), int(gains.argmax()) + 1
