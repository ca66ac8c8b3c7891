"""The Bernstein basis of order k: the beta densities β(y | j, k - j + 1), j = 1, …, k.

The circle is cut at an origin and unrolled, so that y runs from 0 to 1. The j-th beta
density stands for the j-th of k equal bins, ((j - 1)/k, j/k].
"""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from ...angles import as_count, as_numbers, frozen
from ...fourier import chebyshev

#: The highest order. Far from the origin, its bumps are still 5.7° wide.
MAX_ORDER = 1000
#: A point this share of a turn past a bin's edge is on the edge, but for rounding error.
EDGE = 1e-12


def as_order(order: Any) -> int:
    """Check the order of a Bernstein polynomial."""
    count = as_count(order, "The order")
    if count > MAX_ORDER:
        raise ValueError(
            f"The order can be at most {MAX_ORDER}, got {count}. For peaks that narrow, "
            "use ck.kde."
        )
    return count


def bernstein_basis(order: int, y: ArrayLike) -> np.ndarray:
    """The `order` beta densities of the Bernstein basis, one in each row.

    Parameters
    ----------
    order : int
        k, the number of densities.
    y : array_like
        The points, as shares of a turn from the origin: from 0 to 1.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.distributions.bernstein_basis(3, [0, 0.5]).round(2).tolist()
    [[3.0, 0.75], [0.0, 1.5], [0.0, 0.75]]
    """
    points = as_numbers(y, "y")
    if ((points < 0) | (points > 1)).any():
        raise ValueError(
            "y is a share of a turn, from 0 to 1. Use (x - origin) / period % 1."
        )
    return np.exp(log_basis(as_order(order), points.ravel())).reshape(order, *points.shape)


def log_beta(order: int, index: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The log of the beta density with this index, counted from 0, at y."""
    factorials = gammaln(np.arange(order) + 1.0)
    constants = math.lgamma(order + 1) - factorials - factorials[::-1]
    with np.errstate(divide="ignore"):  # log 0 gets a finite stand-in, so 0 · log 0 = 0
        up, down = np.maximum(np.log(y), -1e300), np.maximum(np.log1p(-y), -1e300)
    return constants[index] + index * up + (order - 1 - index) * down


def log_basis(order: int, y: np.ndarray) -> np.ndarray:
    """The logs of all the beta densities, with shape (order, len(y))."""
    return log_beta(order, np.arange(order)[:, np.newaxis], y)


def on_nodes(order: int) -> np.ndarray:
    """The basis at enough Chebyshev nodes to interpolate it and integrate its squares."""
    return _kept_on_nodes(order) if order <= 200 else _on_nodes(order)


def _on_nodes(order: int) -> np.ndarray:
    # In φ every bump is a normal curve of variance 1/k, so √k nodes do, not k.
    cells = 8 * math.ceil(1.4 * math.sqrt(order) + 1)
    logs = log_basis(order, chebyshev.nodes(cells))
    return frozen(np.exp(np.maximum(logs, -200)))  # numbers that underflow are slow


_kept_on_nodes = cache(_on_nodes)


def with_ends_averaged(values: np.ndarray, axis: int = -1) -> np.ndarray:
    """Give the first and the last entry their mean, which closes the jump at the origin."""
    averaged = np.array(values, dtype=float)
    view = averaged.swapaxes(axis, 0)
    view[0] = view[-1] = (view[0] + view[-1]) / 2
    return averaged


def unrolled(angles: np.ndarray, origin: float) -> np.ndarray:
    """The y of angles from an origin, both in radians. The origin itself is at y = 0."""
    return (angles - origin) / (2 * np.pi) % 1


def gauss_rule(waves: float) -> tuple[np.ndarray, np.ndarray]:
    """Points and weights on [0, 1] that integrate this many waves to rounding error."""
    panels = int(waves / 2.5) + 4
    points, weights = _gauss_panel()
    y = (np.arange(panels)[:, np.newaxis] + (points + 1) / 2) / panels
    return y.ravel(), np.tile(weights / (2 * panels), panels)


@cache
def _gauss_panel() -> tuple[np.ndarray, np.ndarray]:
    return np.polynomial.legendre.leggauss(16)
