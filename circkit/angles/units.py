"""Units of angle, and the conversions to and from radians."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .carried import as_plain
from .checks import as_numbers, choose


@dataclass(frozen=True)
class Unit:
    """A way of measuring and drawing a cycle.

    Parameters
    ----------
    period : float
        The length of one cycle: 360 for degrees, 24 for hours.
    name : str
        What to call the unit in summaries and on axes.
    zero : {"east", "north"}
        Where a polar plot puts 0. Orientation affects drawing only.
    clockwise : bool
        The way in which angles grow on a polar plot.
    per : str
        What a density is per, such as "degree". Defaults to the name.
    ticks : tuple of (float, str)
        Labelled positions around the full turn.
    axial : bool
        Whether opposite directions are the same. `period` is then half of `turn`.
        ``Angles(..., axial=True)`` sets this for you.
    signed : bool
        Whether results are reported around zero, such as from -180 to 180.
        `Angles` sets this when the data are written so.

    Examples
    --------
    >>> import circkit as ck
    >>> tide = ck.Unit(12.42, "hours after high water")
    >>> round(ck.Angles([12.0, 1.0], tide).mean(), 2)
    0.29
    """

    period: float
    name: str = "units"
    _: KW_ONLY
    zero: Literal["east", "north"] = "east"
    clockwise: bool = False
    per: str = ""
    ticks: tuple[tuple[float, str], ...] = field(default=(), repr=False)
    axial: bool = False
    signed: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        if isinstance(self.period, str):
            raise TypeError("The period comes first, as in ck.Unit(12.42, 'tide').")
        period = as_numbers(self.period, "the unit's period")
        if period.ndim or period <= 0:
            raise ValueError(f"A unit's period must be positive, got {self.period}.")
        if self.zero not in ("east", "north"):
            raise ValueError(f"zero must be 'east' or 'north', got {self.zero!r}.")
        object.__setattr__(self, "period", float(period))
        object.__setattr__(self, "per", self.per or self.name)

    def __str__(self) -> str:
        return f"{self.name} (axial)" if self.axial else self.name

    @property
    def turn(self) -> float:
        """The length of a full turn, which for axial data is two periods."""
        return 2 * self.period if self.axial else self.period

    @property
    def start(self) -> float:
        """Where the reported period begins."""
        return -self.period / 2 if self.signed else 0.0

    @property
    def scale(self) -> float:
        """Radians per unit; also what turns a density per radian into one per unit."""
        return 2 * np.pi / self.period

    def as_axial(self) -> "Unit":
        """The same unit for undirected lines, whose cycle is half a turn."""
        return self if self.axial else replace(self, period=self.period / 2, axial=True)

    def wrap(self, values: ArrayLike) -> np.ndarray:
        """Reduce values to the period that begins at `start`."""
        offset = np.mod(np.asarray(values, dtype=float) - self.start, self.period)
        # A hair below zero would otherwise be reported as 360°.
        return self.start + np.where(offset < self.period * (1 - 1e-14), offset, 0.0)

    def to_radians(self, values: ArrayLike, out: np.ndarray | None = None) -> np.ndarray:
        """Convert to radians, one period becoming 2π."""
        values = np.asarray(values, dtype=float)
        if values.size and not (
            self.start <= values.min() and values.max() < self.start + self.period
        ):
            # Whole turns go before scaling, so that 360° and 0° become the same number.
            values = values - self.period * np.floor((values - self.start) / self.period)
        return np.multiply(values, self.scale, out=out)

    def from_radians(self, radians: ArrayLike) -> np.ndarray:
        """Convert from radians, into the period that begins at `start`."""
        return self.wrap(np.asarray(radians, dtype=float) / self.scale)


def _evenly(period: float, labels: str) -> tuple[tuple[float, str], ...]:
    names = labels.split()
    return tuple((period * k / len(names), name) for k, name in enumerate(names))


def _dial(period: float, name: str, per: str, ticks: Any) -> Unit:
    return Unit(period, name, zero="north", clockwise=True, per=per, ticks=ticks)


_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905
_FIRST_DAYS = (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334)
RADIANS = Unit(
    2 * np.pi,
    "radians",
    per="radian",
    ticks=_evenly(2 * np.pi, "0 π/4 π/2 3π/4 π 5π/4 3π/2 7π/4"),
)
#: The named units. A week counts days from Monday 00:00, a year from 1 January 00:00.
#: Months go by their numbers, so that 1 is January.
UNITS = {
    "radians": RADIANS,
    "degrees": Unit(
        360,
        "degrees",
        per="degree",
        ticks=_evenly(360, "0° 45° 90° 135° 180° 225° 270° 315°"),
    ),
    "compass": _dial(360, "compass", "degree", _evenly(360, "N NE E SE S SW W NW")),
    "hours": _dial(24, "hours", "hour", tuple((h, f"{h:02}:00") for h in range(0, 24, 3))),
    "week": _dial(7, "week", "day", _evenly(7, "Mon Tue Wed Thu Fri Sat Sun")),
    "year": _dial(365.25, "year", "day", tuple(zip(_FIRST_DAYS, _MONTHS, strict=True))),
    "months": _dial(12, "months", "month", _evenly(12, " ".join(np.roll(_MONTHS, 1)))),
}

UnitLike: TypeAlias = str | float | Unit | Sequence[str | float | Unit]


def as_unit(unit: str | float | Unit) -> Unit:
    """Return the `Unit` that a name stands for, or one with this period."""
    if isinstance(unit, int | float | np.number) and not isinstance(unit, bool):
        return Unit(float(unit), f"cycles of {unit:g}", per="unit")
    return unit if isinstance(unit, Unit) else choose(unit, UNITS, "unit")


def as_units(unit: UnitLike | None, dimension: int) -> tuple[Unit, ...]:
    """Return one `Unit` per axis; ``None`` means radians."""
    if not isinstance(unit, list | tuple):
        return (RADIANS if unit is None else as_unit(unit),) * dimension  # type: ignore[arg-type]
    if len(unit) != dimension:
        raise ValueError(
            f"Got {len(unit)} units for angles of dimension {dimension}. "
            "Give one unit, or one for each axis."
        )
    return tuple(as_unit(each) for each in unit)


def as_points(x: Any, units: Sequence[Unit]) -> np.ndarray:
    """Evaluation points as numbers, unless they are `Angles` in some other unit."""
    if len({(unit.name, unit.turn) for unit in units}) == 1:
        x = as_plain(x, units[0].name, units[0].turn)
    theirs = getattr(x, "units", units)
    if isinstance(theirs, tuple) and [u.turn for u in theirs] != [u.turn for u in units]:
        given, wanted = (" × ".join(map(str, each)) for each in (theirs, units))
        raise ValueError(f"These points are in {given}. Convert them to {wanted} first.")
    return as_numbers(x, "the evaluation points")


def to_radians(x: ArrayLike, units: Sequence[Unit]) -> tuple[np.ndarray, tuple[int, ...]]:
    """Check the points at which a user evaluates something.

    Returns them in radians with shape (m, d), and the shape that the answer should have.
    """
    values = as_points(x, units)
    if len(units) == 1:
        return units[0].to_radians(values).reshape(-1, 1), values.shape
    if values.shape[-1:] != (len(units),):
        raise ValueError(
            f"Points on this torus have {len(units)} coordinates, so the last axis must "
            f"have that length; got shape {values.shape}. For a grid, use "
            "np.stack(np.meshgrid(x, y, indexing='ij'), axis=-1)."
        )
    columns = [unit.to_radians(values[..., s]).ravel() for s, unit in enumerate(units)]
    return np.column_stack(columns), values.shape[:-1]


def from_radians(points: np.ndarray, units: Sequence[Unit]) -> np.ndarray:
    """Express (m, d) radians in the user's units: shape (m,) on the circle."""
    columns = [unit.from_radians(points[:, s]) for s, unit in enumerate(units)]
    return columns[0] if len(units) == 1 else np.column_stack(columns)
