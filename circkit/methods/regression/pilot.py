"""A parametric stand-in for the unknown regression function, for the plug-in."""

import itertools
from collections.abc import Iterator

import numpy as np

from .line import Line
from .pairs import Pairs

_MOST_TERMS = 160
_BLOCK = 4096  # rows at a time


def pilot_fit(pairs: Pairs) -> tuple[np.ndarray, np.ndarray]:
    """Least squares on the first few waves, as many as the corrected AIC asks for.

    Returns the fitted `Pairs.columns`, and each row's variance, raised as far as
    dependence lowers the effective n.
    """
    size, dimension = pairs.rows.effective_n, pairs.x.dimension
    waves, ends = _frequencies(dimension, min(size / 3, 8 * dimension * size**0.25))
    gram, right = np.zeros((ends[-1],) * 2), np.zeros((ends[-1], len(pairs.columns)))
    for rows, terms in _terms(pairs, waves):
        weighted = terms * pairs.weights[rows]
        gram += weighted @ terms.T
        right += weighted @ pairs.columns.T[rows]

    total = (pairs.columns**2).sum(axis=0) @ pairs.weights
    candidates = []
    for end in ends:
        # On an arc or a lattice the waves are dependent, and only the rank counts.
        beta, _, rank, _ = np.linalg.lstsq(gram[:end, :end], right[:end], rcond=1e-10)
        error = max(total - np.sum(beta * right[:end]), 1e-12 * total, 1e-300)
        criterion = np.log(error) + 2 * (rank + 1) / max(size - rank - 2, 1)
        candidates.append((criterion, rank, beta))
    _, rank, beta = min(candidates, key=lambda candidate: candidate[0])

    fitted = np.hstack([beta.T @ terms[: len(beta)] for _, terms in _terms(pairs, waves)])
    squares = ((pairs.columns - fitted) ** 2).sum(axis=0)
    return fitted, squares * pairs.design.size / max(size - rank, 1)


def _frequencies(dimension: int, most: float) -> tuple[np.ndarray, list[int]]:
    """One of each pair ±j by rising Σ|j_s|, and the number of terms up to each such sum."""
    steps = [tuple(row) for row in np.eye(dimension, dtype=int)]
    steps += [tuple(-k for k in step) for step in steps]
    origin = (0,) * dimension
    shell, waves, ends = {origin}, [], [1]
    for order in itertools.count(1):
        moved = {tuple(np.add(j, step).tolist()) for j in shell for step in steps}
        shell = {j for j in moved if sum(map(abs, j)) == order}
        if order > 1 and ends[-1] + len(shell) > min(most, _MOST_TERMS):
            break
        waves += sorted(j for j in shell if j > origin)
        ends.append(ends[-1] + len(shell))
    return np.array(waves), ends


def _terms(pairs: Pairs, waves: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    """Block by block, 1 and then a cosine and a sine for each frequency."""
    # A line is stretched over half a turn, so that the waves need not be periodic.
    lines = [isinstance(axis, Line) for axis in pairs.axes]
    stretch = np.where(lines, np.pi / np.ptp(pairs.points, axis=0).clip(1e-9), 1)
    for first in range(0, len(pairs), _BLOCK):
        rows = slice(first, first + _BLOCK)
        phases = waves @ (pairs.points[rows] * stretch).T
        both = np.stack([np.cos(phases), np.sin(phases)], axis=1).reshape(
            2 * len(waves), -1
        )
        yield rows, np.vstack([np.ones(both.shape[1]), both])
