"""Checks for anything that compares two samples or two densities."""

from collections.abc import Sequence
from typing import Any

from ..angles import RADIANS, Angles, Unit, UnitLike, as_angles
from ..distributions import Density
from ..rows.design import Design


def as_sample(data: Any, unit: UnitLike | None) -> Angles:
    """A sample, or the one that an estimate was made from."""
    if isinstance(data, Density) and not hasattr(data, "data"):
        raise TypeError(
            f"{data!r} is a distribution, but this needs data. Give a sample, or an "
            "estimate made from one."
        )
    return as_angles(getattr(data, "data") if isinstance(data, Density) else data, unit)  # noqa: B009


def designs(first: Angles, second: Angles, groups: Any) -> tuple[Design, Design]:
    """The two samples with their groups, if they lie on the same circle or torus."""
    check_comparable(first.units, second.units)
    groups = (None, None) if groups is None else groups
    if not isinstance(groups, tuple | list) or len(groups) != 2:
        raise ValueError(
            "Give groups as a pair: the labels of the first sample's rows, and those of "
            "the second's."
        )
    return Design(first, groups[0]), Design(second, groups[1])


def check_comparable(first: Sequence[Unit], second: Sequence[Unit]) -> None:
    """Refuse two sets of units in which the same angle means different things."""
    if len(first) != len(second):
        raise ValueError(
            f"One has {len(first)} axes and the other {len(second)}. Compare two of the "
            "same dimension."
        )
    for one, other in zip(first, second, strict=True):
        if one != other and {one.name, other.name} != {"degrees", RADIANS.name}:
            raise ValueError(
                f"One is in {one} and the other in {other}. Give both the same unit."
            )
        if one.axial != other.axial:
            raise ValueError("One is axial and the other is not. Declare both alike.")
