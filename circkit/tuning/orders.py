"""What the estimators that are smoothed by an integer order share."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..angles import Angles, UnitLike, as_angles
from .result import Selection


def circle_sample(data: Any, unit: UnitLike | None, weights: Any, name: str) -> Angles:
    """Check a sample for an estimator that exists only on the circle."""
    angles = as_angles(data, unit, weights)
    if angles.dimension > 1:
        raise ValueError(
            f"{name}() is for the circle, but the data have {angles.dimension} columns. "
            "Give one column; on the torus use ck.kde or ck.local_likelihood."
        )
    return angles


def best_of(
    orders: Iterable[int], score: Callable[[int], float], method: str, criterion: str
) -> Selection:
    """Score every one of a user's orders, where `search` would score only some."""
    grid = sorted(set(orders))
    if not grid:
        raise ValueError("orders is empty. Give some, as in orders=range(2, 51).")
    scores = np.array([score(order) for order in grid])
    best, notes = grid[int(scores.round(12).argmin())], []
    bound = {grid[0]: "lower", grid[-1]: "upper"}.get(best) if len(grid) > 1 else None
    if bound:
        notes.append(
            f"{method!r} is best at the {bound} bound of the orders given, {best}. "
            "Widen orders= to look further."
        )
    labels: Any = {"criterion": criterion, "parameter": "order", "notes": tuple(notes)}
    return Selection(best, method, grid, scores, bound=bound, **labels)


def refuse_orders(orders: Any, name: str) -> None:
    """Refuse a list of orders to choose from, when the order is already given."""
    if orders is not None:
        raise TypeError(
            f"{name}() cannot use orders= when the order is a number. Leave out one."
        )


def as_candidates(orders: Any, check: Callable[[Any], int]) -> list[int]:
    """Check the orders among which a user wants the choice made."""
    if isinstance(orders, str) or not isinstance(orders, Iterable):
        raise TypeError(
            f"orders must list the orders to compare, such as range(2, 51); got {orders!r}."
        )
    return [check(order) for order in orders]
