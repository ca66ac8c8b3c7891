"""The ceiling that rounding sets on κ.

An estimate from a lattice of m points carries a ripple of 2 |c_m| γ_m(κ) times its height,
one tooth for each point, and cross-validation loves those teeth.
"""

import math

import numpy as np

from ..angles import MAX_KAPPA
from ..fourier import Empirical, Series, frequencies
from ..kernels import Kernel, as_kernel
from .lattices import Lattice

#: The largest ripple allowed, as a share of the estimate's height.
RIPPLE = 1e-3
#: The same on a lattice of up to `_COARSE` points, if it makes no peak.
_MOST_RIPPLE, _COARSE = 0.02, 24
#: On more points than this, no sample takes κ near its ceiling.
_FINE = 1440


def ceiling(lattice: Lattice, kernel: Kernel, margin: Empirical) -> float:
    """The largest κ at which this lattice does not show."""
    m, allowed = lattice.frequency, RIPPLE / (2 * max(lattice.strength, RIPPLE))
    if getattr(kernel, "integer", False):
        return _last_below(kernel, m // 2 + 1, allowed)  # no mirrored moment may enter
    if math.isinf(kernel.terms(1.0)):
        # A kernel with corners never quite hides a lattice; go twice as wide as von Mises.
        smooth = as_kernel("vonmises")
        first_moment = smooth.coefficients(1, _last_below(smooth, m, allowed) / 4)
        return _last_below(kernel, 1, float(first_moment))
    usual = _last_below(kernel, m, allowed)
    if m > _FINE or lattice.uneven or math.isinf(usual):
        return usual
    j, moments = frequencies(2 * m), margin.moments([2 * m]).coefficients

    def makes_peaks(kappa: float, below: float) -> bool:
        rippled = moments * kernel.coefficients(j, kappa)
        return _peaks(rippled) > _peaks(rippled * (np.abs(j) <= below))

    if lattice.strength == 1 and makes_peaks(usual, 3 * m / 4):
        # Even so faint a ripple can split a broad peak.
        lower = usual * 0.8 ** np.arange(1, 4)
        return float(next((k for k in lower if not makes_peaks(k, 3 * m / 4)), usual))
    if m > _COARSE:
        return usual
    # On few points that limit costs much detail, so go on while it makes no peak.
    furthest = min(_last_below(kernel, m, allowed * _MOST_RIPPLE / RIPPLE), 4 * usual)
    higher = np.geomspace(usual, furthest, 9)
    first = next((k for k in range(1, 9) if makes_peaks(higher[k], m / 2)), 9)
    return float(higher[first - 1])


def _peaks(coefficients: np.ndarray) -> int:
    heights = Series(coefficients).on_grid([8 * len(coefficients)])
    rises = heights - np.roll(heights, 1) > 1e-12
    return int(np.sum(rises & ~np.roll(rises, -1) & (heights > 0.02 * heights.max())))


def _last_below(kernel: Kernel, j: int, allowed: float) -> float:
    """The κ at which the kernel's coefficient γ_j first grows past `allowed`."""
    whole = getattr(kernel, "integer", False)
    low, high = 1.0 if whole else 1e-3, MAX_KAPPA
    for _ in range(6):
        grid = np.geomspace(low, high, 33)
        grid = np.rint(grid) if whole else grid
        over = np.abs(kernel.coefficients(j, grid)) > allowed
        if not over.any():
            return math.inf
        first = max(int(over.argmax()), 1)
        low, high = grid[first - 1], grid[first]
    return float(low)
