"""The old name of `Rows`, until its last user has moved."""

from typing import Any

import numpy as np

from ..angles import Angles, as_angles
from .resampling import as_resamples  # noqa: F401
from .rows import Rows


class Design(Rows):
    """Use `rows_of`."""

    def __init__(self, data: Angles, groups: Any = None) -> None:
        super().__init__(as_angles(data, groups=groups))


def times_drawn(draws: int, count: int, rng: np.random.Generator) -> np.ndarray:
    """How often each draw occurs in each of `count` resamples with replacement."""
    picks = rng.integers(draws, size=(count, draws)) + draws * np.arange(count)[:, None]
    return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)
