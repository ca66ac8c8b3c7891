"""Checks on what a user states about the rows: weights, counts, groups and resolution."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .checks import as_numbers, frozen
from .units import Unit


def as_amounts(column: np.ndarray, what: str) -> np.ndarray:
    """Check a weight, or a count, for each row."""
    amounts = as_numbers(column, f"the {what}s")
    if amounts.ndim != 1:
        raise ValueError(f"Give one {what} for each row, not shape {amounts.shape}.")
    if amounts.min() < 0:
        raise ValueError(
            f"{what.title()}s cannot be negative, got {amounts.min():g}. "
            "Use 0 to ignore a row."
        )
    if amounts.max() == 0:
        raise ValueError(f"All {what}s are 0. Give at least one row a positive {what}.")
    return frozen(amounts)


def as_counts(column: np.ndarray) -> np.ndarray:
    """Check how many observations each row stands for."""
    amounts = as_amounts(column, "count")
    counts = np.rint(amounts)
    if (broken := np.abs(amounts - counts) > 1e-9 * amounts).any():
        raise ValueError(
            f"Counts must be whole numbers, got {amounts[broken][0]:g}. For shares, "
            "percentages or durations, pass weights= instead."
        )
    if counts.sum() > 1e15:
        raise ValueError(
            f"The counts add up to {counts.sum():.3g}, which is over the limit of 1e15. "
            "If they are not numbers of observations, pass weights= instead."
        )
    return frozen(counts.astype(np.int64))


def as_independent(groups: Any) -> bool:
    """Check ``groups=False``."""
    if groups:
        raise ValueError(
            "groups=True does not say which rows belong together. Give a label for each "
            "row, leave it out to have dependence found, or pass groups=False for none."
        )
    return False


def as_labels(column: np.ndarray) -> np.ndarray:
    """Check a group's label for each row."""
    if column.ndim != 1:
        raise ValueError(
            f"Give one label for each row in groups, not shape {column.shape}."
        )
    return frozen(column.copy())


def as_steps(resolution: Any, units: Sequence[Unit]) -> np.ndarray:
    """Check the step of rounding, and return it with one entry per axis."""
    usage = (
        f"resolution is the step of rounding in the data's unit, not {resolution!r}. Give "
        "one number from 0 (no protection) to half the period, or one for each axis."
    )
    if isinstance(resolution, str) or resolution is True:
        raise TypeError(usage)
    steps = as_numbers(resolution, "resolution")
    if steps.shape not in {(), (len(units),)}:
        raise ValueError(usage)
    radians = steps * np.array([unit.scale for unit in units])
    if radians.min() < 0 or radians.max() > np.pi + 1e-12:
        raise ValueError(usage)
    return frozen(np.full(len(units), steps))
