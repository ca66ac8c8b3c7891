"""Where to cut the circle for a Bernstein estimate (2014 paper, section 3).

Here angles are in turns, from 0 to 1. The imbalance d(ν), the share of the data in the
bin after ν less the share in the bin before it, is a step function. It is 0 near every
peak and trough, so many origins balance.

The paper takes the likeliest of them. But beside the origin the bumps are narrowest, so
that rewards a needle on a chance cluster. The default takes the quietest.
"""

from functools import cached_property

import numpy as np

from ...fourier import Empirical, chebyshev
from .polynomial import EDGE, on_nodes, with_ends_averaged

_NO_ROOM = 100 * EDGE  # breakpoints this close together are one
_TINY = 1e-13  # a polynomial's rounding error, and so the floor under its log
_BLOCK = 1 << 15
_CELLS = 50_021  # fifty to the narrowest bin


class SortedSample:
    """A sample in order around the circle, so that any arc's share is a subtraction.

    Attributes
    ----------
    turns, shares : ndarray
        The angles, in turns from `zero`, and their weights, which sum to 1.
    labels : ndarray of int, or None
        The group of each.
    zero : float
        The sample's mean direction in radians. Counting from it makes a choice between
        equally good origins turn with the data.
    """

    def __init__(self, sample: Empirical, labels: np.ndarray | None = None) -> None:
        angles, shares, self.labels = sample.points[:, 0], sample.weights, labels
        mean = sample.first_moments()[0]
        self.zero = float(np.angle(mean) if abs(mean) > 1e-9 else angles[0]) + 0.0123456
        turns = (angles - self.zero) / (2 * np.pi) % 1
        if labels is None and shares.min() == shares.max():  # a plain sort is quicker
            self.turns, self.shares = np.sort(turns), shares
        else:
            order = np.argsort(turns)
            self.turns, self.shares = turns[order], shares[order]
            self.labels = None if labels is None else labels[order]
        self._laps = np.concatenate([self.turns, self.turns + 1])
        self._cumulative = np.append(0.0, np.cumsum(np.tile(self.shares, 2)))

    def to_turns(self, angle: float) -> float:
        """An angle in radians, in this sample's turns."""
        return (angle - self.zero) / (2 * np.pi) % 1

    def to_radians(self, turns: float) -> float:
        """The reverse of `to_turns`."""
        return self.zero + 2 * np.pi * turns

    def bin_shares(self, order: int, origins: np.ndarray | float) -> np.ndarray:
        """The share of the data in each bin, with a row for each origin."""
        # Edge by edge, since neighbouring origins then look up neighbouring angles.
        edges = np.add.outer(np.arange(order + 1) / order + EDGE, origins)
        return np.diff(self._cumulative[np.searchsorted(self._laps, edges)].T)

    @cached_property
    def condensed(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The turns, shares and squared shares; for a huge sample, those of tiny cells."""
        if len(self.turns) <= _CELLS:
            return self.turns, self.shares, self.shares**2
        firsts = np.flatnonzero(np.diff((self.turns * _CELLS).astype(int), prepend=-1))
        sums, shares, squares = (
            np.add.reduceat(self.shares * x, firsts) for x in (self.turns, 1, self.shares)
        )
        return sums / shares, shares, squares

    def quietest_origin(self, order: int) -> float:
        """The balanced origin where the data are thinnest, and as thin as around it."""
        origins, lengths, d = _imbalances(order, *self.condensed[:2])
        nearest = np.abs(d) <= np.abs(d).min() + 1e-12
        # In a trough d rises, and with ties or weights it can step over 0.
        rises = np.flatnonzero((np.roll(d, 1) < 0) & (d > 0))
        nearest[rises - (d[rises] > 1e-12 - d[rises - 1])] = True
        origins, lengths = origins[nearest], lengths[nearest]

        reach = min(0.25, 0.4 / np.sqrt(order))  # about a bump opposite the origin
        around = self._height(origins - reach, 2 * reach)
        ends = (self._height(origins - back, 1 / order) for back in (0, 1 / order))
        score = around + sum(np.abs(end - around) for end in ends)
        # Of several empty stretches, take the longest.
        tied = score <= score.min() + 1e-9
        return float(origins[np.argmax(np.round(lengths, 9) * tied)])

    def _height(self, starts: np.ndarray, width: float) -> np.ndarray:
        """The share of the data on each arc, over its width."""
        ends = np.searchsorted(self._laps, [starts % 1, starts % 1 + width])
        return np.diff(self._cumulative[ends], axis=0)[0] / width

    def likeliest_origin(self, order: int) -> float:
        """Of the origins with the least |d|, the one with the largest Σ log f̂(θ_i)."""
        origins, _, d = _imbalances(order, self.turns, self.shares)
        origins = origins[np.abs(d) <= np.abs(d).min() + self._slack]
        basis = on_nodes(order)
        if order <= 2:  # the estimate is flat, whatever the origin
            return float(origins[0])
        # There can be hundreds. Rule most out on a grid, then on finer ones.
        cells = basis.shape[1] - 1
        while len(origins) > 1 and cells < max(8 * len(self.turns), 2000):
            step = 1 + _BLOCK // (order + cells)
            blocks = (origins[i : i + step] for i in range(0, len(origins), step))
            rough = [self._rough_likelihoods(basis, block, cells) for block in blocks]
            heights, errors = np.hstack(rough)
            origins = origins[heights + errors >= (heights - errors).max()]
            cells *= 4
        if len(origins) == 1:
            return float(origins[0])
        curves = with_ends_averaged(self.bin_shares(order, origins)) @ basis
        likelihoods = [
            self.shares @ _log(chebyshev.evaluate(curve, from_origin(self.turns, origin)))
            for curve, origin in zip(curves, origins, strict=True)
        ]
        return float(origins[np.argmax(np.array(likelihoods) >= max(likelihoods) - 1e-11)])

    def _rough_likelihoods(
        self, basis: np.ndarray, origins: np.ndarray, cells: int
    ) -> np.ndarray:
        """The mean log f̂(θ_i), with log f̂ drawn straight between nodes; and its error."""
        curves = with_ends_averaged(self.bin_shares(len(basis), origins)) @ basis
        logs, y = _log(chebyshev.refined(curves, cells)), chebyshev.nodes(cells)
        widths = np.diff(y)
        # By parts: Σ a_i L(y_i) = L(1) - ∫ L' F, for the data's distribution function F.
        slopes = np.diff(logs) / widths
        before = self._cumulative[np.searchsorted(self._laps, origins), np.newaxis]
        areas = np.diff(np.interp(np.add.outer(y, origins), *self._integrated).T)
        heights = logs[:, -1] - np.einsum("ij,ij->i", slopes, areas - before * widths)
        # A chord misses by up to width² L''/8, and by two thirds of that on average. So
        # correct for the average; what is left mostly cancels between angles.
        near = np.abs(np.diff(areas / widths))
        misses = np.diff(slopes) * ((widths[1:] + widths[:-1]) / 16)
        totals = near * misses
        scatter = np.sqrt(self._largest_pile * np.einsum("ij,ij->i", totals, misses))
        errors = 0.05 * np.abs(totals).sum(1) + scatter + 1e-10
        return np.array([heights - 2 / 3 * totals.sum(1), errors])

    @cached_property
    def _largest_pile(self) -> float:
        """The largest share that a single value has."""
        firsts = np.flatnonzero(np.diff(self.turns, prepend=-1.0) > _NO_ROOM)
        return float(np.add.reduceat(self.shares, firsts).max())

    @cached_property
    def _integrated(self) -> tuple[np.ndarray, np.ndarray]:
        """The corners of ∫ F over two laps, and its values there."""
        corners = np.append(self._laps, 2.0)
        return corners, np.append(0.0, np.cumsum(self._cumulative[1:] * np.diff(corners)))

    @cached_property
    def _slack(self) -> float:
        """How much |d| may exceed its minimum and still tie: under half of one angle."""
        counts = self.shares / self.shares.min()
        if counts.max() < 1e4 and np.allclose(counts, np.rint(counts), rtol=1e-9):
            return 0.49 * self.shares.min()
        return 0.49 * float(np.median(self.shares))  # such weights never tie exactly


def _imbalances(order: int, turns: np.ndarray, shares: np.ndarray) -> list[np.ndarray]:
    """The middle and the length of each interval on which d is constant, and d there."""
    # As ν moves on, an angle enters the first bin, passes to the last, and leaves.
    places = np.add.outer([-1 / order, 0, 1 / order], turns).ravel()
    places -= np.floor(places)
    steps = np.multiply.outer([1, -2, 1], shares).ravel()
    sequence = np.argsort(places, kind="stable")  # quick on runs that are in order
    places = places[sequence]
    lengths = np.diff(places, append=places[0] + 1)
    d = np.cumsum(steps[sequence])
    d -= d @ lengths  # d averages 0 around the circle
    return [each[lengths >= _NO_ROOM] for each in ((places + lengths / 2) % 1, lengths, d)]


def from_origin(turns: np.ndarray, origin: float) -> np.ndarray:
    """Each angle's y, in (0, 1]: one on the origin belongs to the last bin."""
    y = turns - origin
    return np.minimum(y + (y <= EDGE), 1.0)


def _log(values: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(values, _TINY))
