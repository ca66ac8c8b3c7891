"""Dependence that shows in the order of the rows, as in a logger or a trajectory.

If neighbouring rows are alike, the mean of n of them varies τ times as much as that of n
independent ones, where τ = 1 + 2 Σ_h ρ(h) is the autocorrelation time. Blocks of several
τ rows are then nearly independent of each other.

Independent rows can be in an order too, and that must not count:

- Sorted rows, and events in the order in which they happened, go round the circle in
  *laps*. Only whole laps are ever compared.
- Clusters joined end to end make a few steps, each to a new level, with nothing but
  noise between them.
"""

import math
from collections.abc import Callable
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
        The autocorrelation time τ, in steps of the series; more if a slow part outlasts it.
    strands : int
        The lag at which rows come back to the same thing: to one residue in the next frame
        of a trajectory, or to one hour in the next station's record.
    """

    time: float
    strands: int = 1

    def blocks(self, places: np.ndarray, n: int) -> np.ndarray:
        """A label for the rows at these places among n."""
        longest = n / _FEWEST_BLOCKS
        length, steps = min(_TIMES_PER_BLOCK * self.time, longest), -(-n // self.strands)
        if self.strands > 1:
            if steps < 2 * length and self.time / 1.5 < steps <= longest:
                return places % self.strands  # each strand is one block
            places = places % self.strands * steps + places // self.strands
        return (places * (round(n / length) / n)).astype(np.intp)


def blocks_of_angles(sample: Empirical) -> np.ndarray | None:
    """A label for each block of rows, if the angles depend on their neighbours."""
    ends = None if sample.counts is None else np.cumsum(sample.counts)
    n = len(sample) if ends is None else int(ends[-1])

    def rows(places: np.ndarray) -> np.ndarray:
        return sample.points[places if ends is None else ends.searchsorted(places, "right")]

    memory = _near_and_far(lambda places: _of_angles(rows(places)), n)
    if memory is None:
        return None
    if memory.strands > 1:
        places = np.arange(n) if ends is None else ends - np.diff(ends, prepend=0)
        return memory.blocks(places, n)
    starts = _lap_starts(sample.points, *_way_round(rows(np.arange(min(n, _LOOKED_AT)))))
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
    memory = _near_and_far(lambda places: _of_series(_standardised(series[:, places])), n)
    return None if memory is None else memory.blocks(np.arange(n), n)


def _near_and_far(
    memory_of: Callable[[np.ndarray], Memory | None], n: int
) -> Memory | None:
    """The memory of the first rows, or of every so many if it outlasts them."""
    near, stride = memory_of(np.arange(min(n, _LOOKED_AT))), -(-n // _LOOKED_AT)
    if stride == 1 or (near and near.strands > 1):
        return near
    far = memory_of(np.arange(0, n, stride))
    if far is None or 1 < far.strands < math.sqrt(_LOOKED_AT):  # a beat with the stride
        return near
    time = max(near.time if near else 1, (far.time - 1) * stride)
    return Memory(time, far.strands * stride if far.strands > 1 else 1)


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
    # So are records of the same hours, one after another, but their peak is broad.
    mean = rho.mean(axis=0)
    strands = _echo(mean[: n // 3], 1, max(5 / math.sqrt(n), 0.1))
    if not strands and _LEAST_TIME < time < n / 50:
        strands = _echo(mean, round(2 * time), max(3.5 * math.sqrt(time / n), 0.1))
        if strands <= 20 * time:  # so short an echo is a cycle, such as the day's
            strands = 0
    if strands:
        along = _correlations(series[:, np.argsort(np.arange(n) % strands, kind="stable")])
        if (time_along := _time(along)) > 1.3 * time:
            return Memory(max(time_along, _span(along)), strands)
    return Memory(max(time, _span(rho))) if time > _LEAST_TIME else None


def _echo(rho: np.ndarray, reach: int, least: float) -> int:
    """The first lag at which ρ stands well above its values `reach` away, or 0."""
    sides = np.maximum(rho[1 : -2 * reach], rho[2 * reach + 1 :])
    jumps = rho[reach + 1 : -reach] - sides.clip(0)
    first = int(np.argmax(jumps >= 0.7 * jumps.max()))
    top = first + int(jumps[first : first + reach].argmax())
    return top + reach + 1 if jumps[top] > least else 0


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
    # A series that is all but constant would be a few spikes, if it were scaled up fully.
    return series / np.maximum(sizes, sizes.max() / 3 + 1e-300)


def _correlations(series: np.ndarray) -> np.ndarray:
    """ρ(h) of each series, up to a little over half its length."""
    n, lags = series.shape[1], series.shape[1] * 5 // 8
    power = np.abs(fft.fft(series.astype(np.complex64), fft.next_fast_len(n + lags))) ** 2
    return fft.ihfft(power)[:, :lags].real / n


def _time(rho: np.ndarray) -> float:
    """The longest τ. Each sum stops where a pair of lags is no longer positive."""
    pairs = rho[:, :-1:2] + rho[:, 1::2]
    return float(2 * np.minimum.accumulate(pairs.clip(0), axis=1).sum(axis=1).max() - 1)


def _span(rho: np.ndarray) -> float:
    """Twice the mean lag of ρ: about τ, unless there is a faint but slow drift too."""
    pairs = rho[:, :-1:2] + rho[:, 1::2]
    pairs *= np.logical_and.accumulate(pairs > 0, axis=1)
    lags = 2 * np.arange(pairs.shape[1])
    return float(2 * np.max(pairs @ lags / (pairs.sum(axis=1) + 1e-9)))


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
    sides = np.array([power[:, 1:17], power[:, :-17:-1]])
    time = np.median(sides, axis=2).min(axis=0).max() / math.log(2)
    # A long memory lies in the slowest few alone, but they are too noisy to find it by.
    slowest = sides[..., :4].mean(axis=2).min(axis=0).max()
    return float(max(time, slowest) if time > 4 else time)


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
    levels = np.array([part.mean(axis=1, keepdims=True) for part in parts])
    rest = np.hstack([part - level for part, level in zip(parts, levels, strict=True)])
    sizes = np.array([part.shape[1] for part in parts])
    variance = np.vdot(rest, rest).real / rest.shape[1]
    return _likeness(rest) < 2.8 and not _comes_back(levels, sizes, variance)


def _comes_back(levels: np.ndarray, sizes: np.ndarray, variance: float) -> bool:
    """Whether levels recur, as the wells of a trajectory do. Clusters are each new."""
    levels, sizes = levels[sizes > 15], sizes[sizes > 15]  # a sliver could be at any level
    noise = variance / sizes
    apart = (np.abs(levels[:, np.newaxis] - levels) ** 2).sum(axis=(2, 3))
    returns = np.tril(apart < 4 * np.add.outer(noise, noise), -2).any(axis=1).sum()
    return returns >= max(3, len(sizes) / 4)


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
