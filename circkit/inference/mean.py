"""A confidence interval for the mean direction."""

import numpy as np

from ..angles import Angles, as_level, warn
from ..angles.types import Values
from ..rows import Rows, rows_of


def mean_interval(angles: Angles, level: float) -> tuple[Values, Values]:
    """The work behind `Angles.mean_interval`."""
    level, rows = as_level(level), rows_of(angles)
    if rows.labels is not None:
        rows.announce()
    ends = np.empty((2, angles.dimension))
    for s, (unit, moment) in enumerate(
        zip(angles.units, rows.sample.first_moments(), strict=True)
    ):
        half = _half_width(rows, s, moment, level)
        ends[:, s] = unit.from_radians(np.angle(moment) + np.array([-half, half]))
        if half >= np.pi:
            ends[:, s] = unit.start, unit.start + unit.period
            warn(
                f"At {100 * level:g}% these angles have no mean direction, so the interval "
                "is the whole circle. Look at the modes, or use axial=True for lines."
            )
    low, high = ends
    return (float(low[0]), float(high[0])) if angles.dimension == 1 else (low, high)


def _half_width(rows: Rows, axis: int, moment: complex, level: float) -> float:
    """arcsin(t · se), where se² = mean sin²(θ − μ̂) / (n R̄²)."""
    offsets = rows.sample.points[:, axis] - np.angle(moment)
    critical = rows.critical(level) * np.sqrt(rows.allowance)
    sideways = critical * np.sqrt(rows.variance(np.sin(offsets)))
    # On two opposite points nothing varies sideways, but the sign of R̄ may be luck.
    along = critical * np.sqrt(rows.variance(np.cos(offsets) - abs(moment)))
    if max(sideways, along) >= abs(moment) - 1e-12:
        return np.pi
    # Rounding errors cancel, unless nearly all the angles fall on one or two points.
    step = rows.steps[axis]
    hidden = step / 2 if -2 * np.log(abs(moment)) < (0.6 * step) ** 2 else 0.0
    return float(np.arcsin(sideways / abs(moment)) + hidden)
