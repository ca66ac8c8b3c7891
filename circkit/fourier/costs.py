"""What each path of the engine costs, in rough nanoseconds. Only the ratios matter."""

import math
from collections.abc import Sequence
from functools import cache

WAVE = 12.0  # one value of exp(ijθ)
PRODUCT = 0.3  # one multiplication inside a matrix product
PAIR = 25.0  # one window's value at one pair of points
COSINE_PAIR = 9.0  # the von Mises kernel at one pair, in any dimension, by `Cosines`
SINE_PAIR = 12.0  # all the moments of `sine_moments` at one pair
FEW_PAIRS = 400_000  # so many take a few milliseconds to sum directly


@cache
def _has_finufft() -> bool:
    """Some platforms have no build of it, and use the matrix products, which are slower."""
    try:
        import finufft  # noqa: F401
    except (ImportError, OSError):
        return False
    return True


def matrix(count: int, sizes: Sequence[int]) -> float:
    """A transform by a table of waves, for a series of this shape."""
    leading = math.prod(sizes[:-1])
    return count * (WAVE * (sum(sizes) + leading / 3) + PRODUCT * math.prod(sizes))


def fast(count: int, sizes: Sequence[int]) -> float:
    """The same by cells on the circle, and by finufft on the torus."""
    modes = math.prod(sizes)
    if len(sizes) > 1 and not _has_finufft():
        return math.inf
    match len(sizes):
        case 1:
            return 1e5 + 20 * count + 500 * modes
        case 2:
            return 1.5e6 + 250 * count + 100 * modes
        case 3:
            return 6e6 + 2000 * count + 300 * modes
    return math.inf


def transform(count: int, orders: Sequence[int]) -> float:
    """The cost of one transform, either way, between `count` points and a series."""
    sizes = [2 * order + 1 for order in orders]
    return min(matrix(count, sizes), fast(count, sizes))
