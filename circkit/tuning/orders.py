"""What the estimators that are smoothed by an integer order share."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..angles import Angles
from .result import Selection


def on_circle(angles: Angles, name: str) -> Angles:
    """Check a sample for an estimator that exists only on the circle."""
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


def as_candidates(order: Any, orders: Any, check: Callable[[Any], int]) -> list[int] | None:
    """Check the orders among which a user wants the choice made, if any."""
    if orders is None:
        return None
    if not isinstance(order, str):
        raise TypeError(
            "orders= is for choosing, but the order is a number. Leave out one."
        )
    if isinstance(orders, str) or not isinstance(orders, Iterable):
        raise TypeError(
            f"orders must list the orders to compare, such as range(2, 51); got {orders!r}."
        )
    return [check(each) for each in orders]
