"""`Linear`, which marks a column as an ordinary number among angles."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from ...angles import Unit, as_numbers, as_unit, warn

#: A value this many times the data's usual range beyond it is set apart as wild.
_WILD = 5


@dataclass(frozen=True)
class Linear:
    """The unit of an axis that does not wrap round, such as a speed beside a direction.

    Parameters
    ----------
    name : str
        What to call the unit, such as "m/s".
    low : float, optional
        The least possible value. A density puts no mass below it.

    Examples
    --------
    >>> import circkit as ck
    >>> wind = [[350, 2.0], [10, 3.5], [30, 1.0]]
    >>> fit = ck.kde(wind, 8, unit=["compass", ck.Linear("m/s", low=0)], bandwidth=1)
    >>> fit.pdf([0, -0.1])
    0.0
    """

    name: str = "units"
    low: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise TypeError("The name comes first, as in ck.Linear('m/s', low=0).")
        if self.low is not None and as_numbers(self.low, "low").ndim:
            raise ValueError(f"low must be one number, got {self.low}.")

    def __str__(self) -> str:
        return self.name

    def check(self, values: np.ndarray) -> None:
        """Refuse values below the bound, and warn of wild ones."""
        if self.low is not None and values.min() < self.low:
            raise ValueError(
                f"{np.sum(values < self.low)} values are below low={self.low:g}, down to "
                f"{values.min():g} {self}. If they are codes for 'missing', make them NaN."
            )
        if len(wild := values[~usual(values)]):
            warn(
                f"Values such as {wild[0]:g} {self} ({len(wild)} in all) lie far beyond "
                "the rest, and set neither the bandwidth nor the plot's scale. If they are "
                "errors or codes for 'missing', make them NaN."
            )


#: One unit for all axes, or one for each, of which one may be `Linear`.
MixedUnits: TypeAlias = str | Unit | Linear | Sequence[str | Unit | Linear]


def linear_axis(unit: MixedUnits | None) -> int | None:
    """Which axis is `Linear`, if any."""
    units = unit if isinstance(unit, list | tuple) else [unit]
    axes = [s for s, each in enumerate(units) if isinstance(each, Linear)]
    if len(axes) > 1:
        raise ValueError("Only one axis can be Linear. The others must be angles.")
    return axes[0] if axes else None


def as_mixed_units(unit: MixedUnits, table: np.ndarray) -> list[Any]:
    """A `Unit` or a `Linear` for each column of a table."""
    units: Any = unit if isinstance(unit, list | tuple) else [unit]
    if table.ndim > 2 or table[0].size != len(units):
        raise ValueError(
            f"Got {len(units)} units for data of shape {table.shape}. Give one column for "
            "each unit, as np.column_stack([direction, speed]) does."
        )
    return [each if isinstance(each, Linear) else as_unit(each) for each in units]


def usual(values: np.ndarray) -> np.ndarray:
    """Which values are not wild."""
    low, high = np.quantile(values, [0.02, 0.98], method="nearest")
    margin = _WILD * (high - low) or np.inf
    return (low - margin <= values) & (values <= high + margin)


def as_bandwidth(bandwidth: float | str) -> float | None:
    """Check a Gaussian kernel's standard deviation. None stands for "auto"."""
    if isinstance(bandwidth, str) and bandwidth == "auto":
        return None
    if isinstance(bandwidth, str) or np.ndim(bandwidth) or not 0 < bandwidth < np.inf:
        raise ValueError(
            f"bandwidth must be one positive number, or 'auto'; got {bandwidth!r}."
        )
    return float(bandwidth)


def step_of(values: np.ndarray) -> float:
    """The step between values that are rounded; 0 if they are not."""
    steps = np.diff(np.unique(values))
    return float(np.median(steps)) if 0 < len(steps) < len(values) / 3 else 0.0


def resolutions(resolution: Any, numbers: np.ndarray, axis: int, dimension: int) -> Any:
    """One step is that of the angles, as one κ is. The number's is then found."""
    if dimension == 1 or not isinstance(resolution, Real) or not resolution:
        return resolution
    return np.insert(np.full(dimension - 1, float(resolution)), axis, step_of(numbers))
