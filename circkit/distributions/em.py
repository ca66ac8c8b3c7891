"""The EM algorithm for mixtures of von Mises densities, or of their products.

The log of a component, κ cos(θ - μ) + constant, is linear in the features
(1, cos θ, sin θ). So a component is summed up by the totals of those features over its
share of the data, and one step of EM is two matrix products. Totals have the shape
(starts, components, 1 + 2d): several starting points climb side by side.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.special import i0e, i1e

from ..angles import MAX_KAPPA
from ..fourier import wrap

_BLOCK = 1 << 14  # rows at a time


def features(points: np.ndarray) -> np.ndarray:
    """(1, cos θ_1, …, cos θ_d, sin θ_1, …, sin θ_d), with a column for each point."""
    return np.vstack([np.ones(len(points)), np.cos(points.T), np.sin(points.T)])


def resultants(totals: np.ndarray) -> np.ndarray:
    """Σ a exp(iθ) on each axis, from totals whose last axis holds the features."""
    d = totals.shape[-1] // 2
    return totals[..., 1 : d + 1] + 1j * totals[..., d + 1 :]


def as_totals(shares: np.ndarray, means: np.ndarray, kappas: np.ndarray) -> np.ndarray:
    """The totals that components with these parameters would have."""
    weight = shares[..., np.newaxis]
    length = weight * i1e(kappas) / i0e(kappas)
    return np.concatenate([weight, length * np.cos(means), length * np.sin(means)], -1)


@cache
def _inverse_a1_table() -> tuple[np.ndarray, np.ndarray]:
    """κ(1 - R)/R against R = A_1(κ): smooth enough to interpolate to eight digits."""
    kappa = np.tan(np.linspace(0, np.pi / 2, 8192)[1:-1]) * 2
    length = i1e(kappa) / i0e(kappa)
    return np.r_[0, length, 1], np.r_[2, kappa * (1 - length) / length, 0.5]


@dataclass(frozen=True, eq=False)
class EM:
    """The likelihood of one sample, and the way up it.

    Attributes
    ----------
    features : ndarray, shape (1 + 2d, n)
        The rows' features.
    shares : ndarray, shape (n,)
        The rows' weights, which sum to 1.
    max_kappa : ndarray, shape (d,)
        The limit on each axis's concentration.
    shared_kappa : bool
        Whether all components have the same concentration.
    """

    features: np.ndarray
    shares: np.ndarray
    max_kappa: np.ndarray
    shared_kappa: bool

    def parameters(self, totals: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The M step: each component's share, mean and κ by maximum likelihood."""
        weight, resultant = np.maximum(totals[..., :1], 1e-100), resultants(totals)
        length = np.abs(resultant) / weight
        if self.shared_kappa:
            pooled = (weight * length).sum(-2) / weight.sum(-2)
            length = np.broadcast_to(pooled[..., np.newaxis, :], length.shape)
        gap = np.maximum(1 - length, 0.1 / MAX_KAPPA)
        kappa = np.interp(length, *_inverse_a1_table()) * length / gap
        shares = weight[..., 0] / weight.sum(-2)
        return shares, np.angle(resultant), np.minimum(kappa, self.max_kappa)

    def exponents(self, totals: np.ndarray) -> np.ndarray:
        """What the features are multiplied by to give log(share × density)."""
        shares, means, kappas = self.parameters(totals)
        constant = np.log(shares) - (kappas + np.log(2 * np.pi * i0e(kappas))).sum(-1)
        slopes = kappas * np.cos(means), kappas * np.sin(means)
        return np.concatenate([constant[..., np.newaxis], *slopes], -1)

    def step(self, totals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The next totals, and the mean log-likelihood of the present ones."""
        exponents = self.exponents(totals)
        following, height = np.zeros(totals.shape), np.zeros(len(totals))
        for first in range(0, len(self.shares), _BLOCK):
            rows = self.features[:, first : first + _BLOCK]
            shares = self.shares[first : first + _BLOCK]
            parts = exponents @ rows
            largest = parts.max(1, keepdims=True)
            parts = np.exp(np.maximum(parts - largest, -200))
            density = parts.sum(1, keepdims=True)
            following += (parts * (shares / density)) @ rows.T  # the E step
            height += (largest + np.log(density))[:, 0] @ shares
        return following, height

    def climb(
        self, totals: np.ndarray, rounds: int, tolerance: float = 0.0
    ) -> tuple[np.ndarray, np.ndarray]:
        """Go uphill until a round gains less than `tolerance`; return totals and heights.

        Plain EM crawls where components overlap. So each round takes two steps and leaps
        along the curve that they begin (SQUAREM), unless the leap lands lower.
        """
        once, height = self.step(totals)
        longest = np.full((len(totals), 1, 1), 4.0)
        for _ in range(rounds):
            twice, passed = self.step(once)
            stride, bend = once - totals, twice - 2 * once + totals
            ratio = _squared_norm(stride) / (_squared_norm(bend) + 1e-30)
            size = np.minimum(np.maximum(np.sqrt(ratio), 1), longest)
            leap = totals + 2 * size * stride + size**2 * bend
            possible = (np.abs(resultants(leap)) < leap[..., :1]).all((1, 2), keepdims=True)
            leap = np.where(possible, leap, twice)
            after, landed = self.step(leap)

            higher = (landed >= passed)[:, np.newaxis, np.newaxis]
            totals, once = np.where(higher, leap, once), np.where(higher, after, twice)
            longest = np.where(higher & possible, 2 * longest, np.maximum(size / 2, 1))
            before, height = height, np.maximum(landed, passed)
            if (height - before).max() < tolerance:
                break
        return totals, height


def _squared_norm(totals: np.ndarray) -> np.ndarray:
    return (totals * totals).sum((1, 2), keepdims=True)


# Where EM starts. Nothing here refers to the zero direction, so fits turn with the data.

_PLACES = 24  # per axis, at which a new component is tried
_MOST_SPLITS = 4


def condensed(sample: EM, points: np.ndarray, most: int) -> EM:
    """The sample in order around its mean, with neighbours merged into `most` rows.

    A merged row keeps the totals of its features, so one component loses nothing.
    """
    mean = resultants(sample.features @ sample.shares)
    anchor = np.where(np.abs(mean) > 1e-9, np.angle(mean), points[0])
    # The odd shift keeps symmetric and rounded data off the edges of the cells.
    turns = (points - anchor + 0.0123456) / (2 * np.pi) % 1
    totals, cells = sample.features * sample.shares, 1 << 16
    if len(points) <= most:
        order = np.lexsort(turns.T.round(9))
        return replace(sample, features=sample.features[:, order], shares=totals[0, order])
    while len(turns) > most:
        places = (turns * cells).astype(np.int64)
        labels = places[:, 0]
        for column in places.T[1:]:
            labels = np.unique(labels * cells + column, return_inverse=True)[1]
        weights = np.bincount(labels, totals[0])
        used = weights > 0
        centres = [np.bincount(labels, totals[0] * axis)[used] for axis in turns.T]
        turns = np.column_stack(centres) / weights[used, np.newaxis]
        totals = np.array([np.bincount(labels, row)[used] for row in totals])
        cells = int(cells / 1.5)
    return replace(sample, features=totals / totals[0], shares=totals[0])


def with_one_more(sample: EM, totals: np.ndarray) -> np.ndarray:
    """Starts that add a component to a fit: by splitting one, or where data are missed."""
    logs = sample.exponents(totals) @ sample.features
    log_density = np.logaddexp.reduce(logs)
    members = np.exp(logs - log_density) * sample.shares
    heaviest = np.argsort(-totals[:, 0].round(9), kind="stable")[:_MOST_SPLITS]
    splits = [_split(sample, totals, m, members[m]) for m in heaviest]
    return np.array([*splits, *_inserted(sample, totals, log_density)])


def at_random(
    sample: EM, components: int, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Starts whose components sit on randomly chosen rows."""
    rows = rng.choice(len(sample.shares), (count, components), p=sample.shares)
    means = np.angle(resultants(sample.features.T[rows]))
    _, _, overall = sample.parameters((sample.features @ sample.shares)[np.newaxis])
    kappas = np.broadcast_to(components * (overall + 1), means.shape)
    return as_totals(np.full(rows.shape, 1 / components), means, kappas)


def _split(sample: EM, totals: np.ndarray, m: int, members: np.ndarray) -> np.ndarray:
    """Cut component m in two, across the direction in which its members spread most."""
    angles = np.angle(resultants(sample.features.T))
    offsets = wrap(angles - np.angle(resultants(totals[m])))
    _, directions = np.linalg.eigh((offsets.T * members) @ offsets)
    side = 0.5 + 0.49 * np.sign((offsets @ directions[:, -1]).round(9))
    halves = np.array([members * side, members * (1 - side)]) @ sample.features.T
    return np.vstack([np.delete(totals, m, 0), halves])


def _inserted(sample: EM, totals: np.ndarray, log_density: np.ndarray) -> list[np.ndarray]:
    """For a wide, a middling and a narrow newcomer, the place where it helps most."""
    shares, _, kappas = sample.parameters(totals)
    count = _PLACES * kappas.shape[1]
    rows = np.searchsorted(np.cumsum(sample.shares), (np.arange(count) + 0.4321) / count)
    means = np.angle(resultants(sample.features.T[rows]))
    typical = np.exp(shares @ np.log(kappas + 1))
    starts = []
    for sharper, part in ((0.3, 0.5), (3.0, 0.7), (15.0, 0.3)):
        share = part / (len(totals) + 1)
        new = as_totals(np.full(count, share), means, sharper * typical)
        logs = sample.exponents(new[:, np.newaxis])[:, 0] @ sample.features - log_density
        gains = np.log(1 - share + share * np.exp(np.clip(logs, -50, 200))) @ sample.shares
        starts.append(np.vstack([(1 - share) * totals, new[gains.round(10).argmax()]]))
    return starts
