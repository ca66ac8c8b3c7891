"""Arrays that carry their own unit: dates and times, and astropy's and pint's quantities.

NumPy would strip the unit and keep the number, so they are converted before it sees them.
"""

from collections.abc import Sized
from numbers import Real
from typing import Any

import numpy as np

from .moments import TIME_UNITS, Moments, moments_of

#: What a unit of time counts, and so what a quantity of time is converted to.
_COUNTED = {"hours": "hour", "week": "day", "year": "day"}


def own_unit(values: Any) -> str | None:
    """The name of the unit that an array states, if it states one."""
    if _is_quantity(values):
        if _magnitude(values, "hour") is not None:
            return "hours"
        return "radians" if _magnitude(1 * _unit(values), "radian") == 1 else "degrees"
    if (moments := _moments(values)) is not None:
        first, *others = moments.units()
        if others:
            raise ValueError(
                "Dates can be read as the time of day, week or year. Say which, with "
                f"unit={first!r} or {' or '.join(f'unit={name!r}' for name in others)}."
            )
        return first
    return None


def as_plain(values: Any, name: str, turn: float) -> Any:
    """Numbers in the unit with this name and full turn. Bare numbers pass unchanged."""
    if _is_quantity(values):
        if (degrees := _magnitude(values, "degree")) is not None:
            return degrees * (turn / 360)
        if name in _COUNTED and (time := _magnitude(values, _COUNTED[name])) is not None:
            return time
        if name in (*TIME_UNITS, "radians", "degrees", "compass"):
            raise ValueError(
                f"The values are in {_unit(values)}, which cannot be read as {name}. "
                "Choose another unit, or pass their bare numbers."
            )
        return _magnitude(values, _unit(values))  # the user's own cycle, in their own terms
    if (moments := _moments(values)) is not None:
        if name not in moments.units():
            # Dates without clocks say nothing of the time of day, but one midnight may.
            if name == "hours" and np.unique(moments.date).size == 1:
                return moments.in_unit(name)
            choices = " or ".join(f"unit={each!r}" for each in moments.units())
            raise ValueError(
                f"These dates or times cannot be read as {name}. Use {choices}."
            )
        return moments.in_unit(name)
    return values


def _moments(values: Any) -> Moments | None:
    """`moments_of`, without a pass over a list that begins with a number or a row."""
    first = values[0] if isinstance(values, list | tuple) and values else None
    return None if isinstance(first, Real | Sized) else moments_of(values)


def _is_quantity(values: Any) -> bool:
    """Whether this has a unit of astropy's or pint's. A pure number counts as bare."""
    kind = type(values)  # not the instance, for which pandas would look among its labels
    has_unit = any(hasattr(kind, name) for name in ("to_value", "quantity", "m_as"))
    return has_unit and str(_unit(values)) not in ("", "None", "dimensionless")


def _unit(quantity: Any) -> Any:
    return quantity.units if hasattr(quantity, "m_as") else quantity.unit


def _magnitude(quantity: Any, unit: Any) -> Any:
    """A quantity's numbers in a unit; None if it measures something else."""
    try:
        if hasattr(quantity, "m_as"):
            return quantity.m_as(unit)
        return quantity.value * quantity.unit.to(unit)  # which suits a table's column too
    except (TypeError, ValueError):  # of which both libraries' errors are subclasses
        return None
