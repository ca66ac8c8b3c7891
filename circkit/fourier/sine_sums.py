"""The ways in which `sine_moments` takes its sums. Each gives one row per power."""

import math
from collections.abc import Sequence

import numpy as np

from . import transforms
from .direct import relative_blocks
from .empirical import MAX_COEFFICIENTS, Empirical
from .series import frequencies
from .window import Window

Powers = Sequence[tuple[int, ...]]
Exclusion = tuple[np.ndarray, np.ndarray] | None

_BLOCK = 1 << 15  # pairs at a time


def centred(table: np.ndarray, powers: Powers) -> np.ndarray:
    """Turn raw moments into central ones, in place. Rows of degree 0 and 1 stay."""
    mean = table[1 : 1 + len(powers[0])]
    for k in range(len(powers) - 1, len(mean), -1):  # downwards, so lower rows are raw
        power = powers[k]
        # The binomial theorem; its terms of degree 0 and 1 are multiples of mean^power.
        table[k] -= (sum(power) - 1) * (-1) ** sum(power) * _monomial(mean, power)
        for row, lower in zip(table, powers[:k], strict=False):
            rest = [p - q for p, q in zip(power, lower, strict=True)]
            if sum(lower) >= 2 and min(rest) >= 0:
                ways = math.prod(map(math.comb, power, lower))
                table[k] += ways * (-1) ** sum(rest) * row * _monomial(mean, rest)
    return table


def _monomial(
    values: Sequence[np.ndarray] | np.ndarray, power: Sequence[int]
) -> np.ndarray:
    first, *others = (values[s] for s, p in enumerate(power) for _ in range(p))
    return math.prod(others, start=first)


def on_axes(
    sample: Empirical,
    ladders: Sequence[Sequence[Window]],
    powers: Powers,
    axes: Sequence[np.ndarray],
) -> np.ndarray:
    """Σ a_i Π_s ladders[s][α_s](x_s - θ_is) on a grid of the torus, flattened.

    In the basis cos jθ + sin jθ everything is real, which quarters the arithmetic.
    """
    orders = [int(ladder[-1].terms) for ladder in ladders]
    if math.prod(2 * order + 1 for order in orders) > MAX_COEFFICIENTS:
        each = ([ladder[p] for ladder, p in zip(ladders, a, strict=True)] for a in powers)
        return np.array([sample.convolve_on_axes(w, axes).ravel() for w in each])

    moments = sample.moments(orders).coefficients
    for s in range(len(axes)):
        moments = (0.5 - 0.5j) * moments + (0.5 + 0.5j) * np.flip(moments, s)
    partial = {(): np.ascontiguousarray(moments.real)}  # type: dict[tuple, np.ndarray]
    for s, (ladder, axis, order) in enumerate(zip(ladders, axes, orders, strict=True)):
        waves = transforms.waves(-axis, order).T * ((1 + 1j) / (2 * np.pi))
        spectra = (window.coefficients(frequencies(order)) for window in ladder)
        bases = [(waves * spectrum[:, None]).real.copy() for spectrum in spectra]
        # Sums out the first frequency, and appends the matching axis of the grid.
        partial = {
            head: partial[head[:-1]].reshape(2 * order + 1, -1).T @ bases[head[-1]]
            for head in {power[: s + 1] for power in powers}
        }
    return np.array([partial[power].ravel() for power in powers])


def dense(
    sample: Empirical,
    kappas: np.ndarray,
    powers: Powers,
    points: np.ndarray,
    exclude: Exclusion,
) -> np.ndarray:
    """Moments up to degree 2 from all pairs, with log M_0 relative to the kernel's peak.

    The addition formulas for cos(θ - x) and sin(θ - x) make both sums matrix products.
    """
    n, d = sample.points.shape
    data = np.vstack([np.cos(sample.points.T), np.sin(sample.points.T)])
    cos, sin = np.cos(points.T), np.sin(points.T)
    pairs = [[s for s in range(d) for _ in range(p[s])] for p in powers if sum(p) == 2]
    products = [data[a] * data[b] for s, t in pairs for a in (s, s + d) for b in (t, t + d)]
    features = np.column_stack([np.ones(n), *data, *products])
    log_weights = np.log(np.maximum(sample.weights, 1e-300))
    left = np.vstack([kappas[:, None] * cos, kappas[:, None] * sin, np.ones(len(points))]).T
    right = np.vstack([data, np.where(sample.weights > 0, log_weights, -1e300)])

    table = np.empty((len(powers), len(points)))
    sums = np.empty((len(points), features.shape[1]))
    step = max(1, _BLOCK // n)
    space = np.empty((min(step, len(points)), n))  # fresh memory is slow to touch
    for first in range(0, len(points), step):
        rows = slice(first, first + step)
        terms = np.matmul(left[rows], right, out=space[: len(left[rows])])
        if exclude is not None:
            np.putmask(terms, exclude[0][rows, None] == exclude[1], -1e300)
        table[0, rows] = terms.max(axis=1)
        terms -= table[0, rows, None]
        np.maximum(terms, -100.0, out=terms)  # underflow is slow
        sums[rows] = np.exp(terms, out=terms) @ features

    table[0] += np.log(sums[:, 0]) - kappas.sum()
    means = sums.T[1:] / sums[:, 0]
    if len(powers) > 1:
        table[1 : 1 + d] = means[d : 2 * d] * cos - means[:d] * sin
    for k, (s, t) in enumerate(pairs):
        cc, cs, sc, ss = means[2 * d + 4 * k :][:4]
        table[1 + d + k] = sin[s] * (sin[t] * cc - cos[t] * cs)
        table[1 + d + k] += cos[s] * (cos[t] * ss - sin[t] * sc)
    return centred(table, powers)


def among(
    angles: np.ndarray, weights: np.ndarray, kappas: np.ndarray, powers: Powers
) -> np.ndarray:
    """Σ a_k K(u) sin(u)^α / K(0) over each datum's group. The groups lie in rows."""
    # The addition formulas give cos u and sin u of all pairs as matrix products.
    cos, sin = np.cos(angles), np.sin(angles)
    waves = np.concatenate([cos, sin], axis=2)
    terms = (waves * np.tile(kappas, 2)) @ waves.transpose(0, 2, 1) - kappas.sum()
    np.exp(np.maximum(terms, -100.0, out=terms), out=terms)
    left, right = np.stack([sin, -cos], axis=3), np.stack([cos, sin], axis=1)
    sines = [left[:, :, s] @ right[..., s] for s in range(len(kappas))]
    products = [terms, *(terms * _monomial(sines, power) for power in powers[1:])]
    return np.array([(each @ weights[..., np.newaxis])[..., 0] for each in products])


def nearby(
    sample: Empirical,
    windows: Sequence[Window],
    powers: Powers,
    points: np.ndarray,
    exclude: Exclusion,
) -> np.ndarray:
    """Moments of any degree from the near pairs, centred first so that nothing cancels."""
    d = sample.dimension
    table = np.empty((len(powers), len(points)))
    blocks = relative_blocks(sample.neighbourhood, windows, points, exclude)
    for block, terms, log_scale in blocks:
        total = np.maximum(terms.sum(axis=1), 1.0)
        table[0, block.rows] = log_scale + np.log(total)
        sines = [np.sin(-u) for u in block.offsets] if len(powers) > 1 else []
        for k, power in enumerate(powers[1:], start=1):
            moment = np.einsum("ij,ij->i", terms, _monomial(sines, power)) / total
            table[k, block.rows] = moment
            if k <= d:
                sines[k - 1] -= moment[:, np.newaxis]
    return table
