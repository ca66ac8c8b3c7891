"""The arithmetic behind the summaries of `Angles`, and directions from their components."""

import numpy as np
from numpy.typing import ArrayLike

from ..fourier import Empirical
from .checks import as_numbers, choose, warn
from .types import Floats


def standard_deviations(sample: Empirical) -> Floats:
    """√(−2 log R̄) on each axis, in radians: the σ of a wrapped normal with this R̄."""
    lengths = np.abs(sample.first_moments())
    spreads = np.sqrt(2 * np.abs(np.log(np.clip(lengths, 1e-300, 1))))
    agree = np.ptp(sample.points, axis=0) == 0  # or rounding error would give 1e-8
    return np.select([agree, lengths < 1e-12], [0.0, np.inf], spreads)


def median(angles: Floats, weights: Floats) -> float:
    """The point with the least mean distance to the angles, along the circle."""
    places, index = np.unique(angles[weights > 0] % (2 * np.pi), return_inverse=True)
    shares = np.bincount(index, weights[weights > 0]) / weights.sum()
    # Over three turns, the half circles either side of a point are plain intervals.
    line = np.concatenate([places - 2 * np.pi, places, places + 2 * np.pi])
    mass = np.append(0, np.cumsum(np.tile(shares, 3)))
    moment = np.append(0, np.cumsum(np.tile(shares, 3) * line))

    def mean_distance(x: Floats) -> Floats:
        first, here = np.searchsorted(line, x - np.pi), np.searchsorted(line, x)
        ends = np.array([first, here, first + len(places)])
        (behind, ahead), (back, front) = np.diff(mass[ends].T).T, np.diff(moment[ends].T).T
        return (x * behind - back) + (front - x * ahead)

    distances = mean_distance(places)
    least = distances.min() + 1e-12
    tied = places[distances <= least]
    # As on a line, an even sample has two middle values, and the median lies between.
    resultant = np.exp(1j * tied).mean()
    middle = np.angle([resultant]) % (2 * np.pi)
    if len(tied) > 1 and abs(resultant) > 1e-9 and mean_distance(middle)[0] <= least:
        return float(middle[0])
    if len(tied) > 1:
        warn("Several separate directions are medians, and this is one. Look at the modes.")
    return float(tied[0])


def bearings(u: ArrayLike, v: ArrayLike, convention: str) -> tuple[Floats, str]:
    """Compass directions from east and north parts, and a name that says which way."""
    sign = choose(convention, {"from": -1, "towards": 1}, "convention")
    east, north = (as_numbers(part, "the components", missing=True) for part in (u, v))
    if east.shape != north.shape or east.ndim > 1:
        raise ValueError(
            f"u and v must be two columns of one length, not of shapes {east.shape} and "
            f"{north.shape}. Flatten a grid with .ravel()."
        )
    degrees = np.degrees(np.arctan2(sign * east, sign * north)) % 360
    calm = (east == 0) & (north == 0)
    name = "direction (coming from)" if sign < 0 else "direction (going towards)"
    return np.where(calm, np.nan, degrees % 360), name
