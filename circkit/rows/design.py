"""How a sample was drawn: which rows are independent, and so how to resample it."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtrit

from ..angles import Angles, as_count, warn
from ..fourier import Empirical
from ..fourier.direct import Neighbourhood


class Design:
    """A sample divided into independent draws: its rows, or groups of them.

    Attributes
    ----------
    data : Angles
        The sample, without any rows of weight 0.
    labels : ndarray of int, or None
        Each row's group, numbered from 0.
    shares : ndarray
        Each draw's share of the total weight.
    """

    def __init__(self, data: Angles, groups: ArrayLike | None = None) -> None:
        labels = None if groups is None else data.align(groups, "groups")
        if data.weights is not None:
            _warn_of_counts(data.weights)
            if not (counted := data.weights > 0).all():
                data, labels = data[counted], None if labels is None else labels[counted]
        self.data, self.sample = data, data.empirical
        self.labels = None if labels is None else _numbered(labels)
        self.shares = self.sample.weights
        if self.labels is not None:
            self.shares = np.bincount(self.labels, self.sample.weights)
        if len(self.shares) < 2:
            raise ValueError(
                f"One {'row' if groups is None else 'group'} says nothing about how "
                "estimates vary from sample to sample. Give at least two."
            )

    @cached_property
    def freedom(self) -> float:
        """The effective number of independent draws, less one; at least 1."""
        if self.labels is None:
            return max(self.sample.size - 1, 1.0)
        return max(1 / float(self.shares @ self.shares) - 1, 1.0)

    @cached_property
    def doubly_weighted(self) -> Empirical:
        """The points with their weights squared, as a variance needs them."""
        return Empirical(self.sample.points, self.sample.weights**2)

    @cached_property
    def weights_by_place(self) -> tuple[Neighbourhood, Any]:
        """The distinct points, and a sparse table of each group's weight on each."""
        from scipy.sparse import csr_array

        points = self.sample.points
        if points.shape[1] == 1:  # far quicker than comparing whole rows
            places, index = np.unique(points, return_inverse=True)
        else:
            places, index = np.unique(points, axis=0, return_inverse=True)
        table = csr_array((self.sample.weights, (index.ravel(), self.labels)))
        return Neighbourhood(places.reshape(len(places), -1), table.sum(axis=1)), table

    def critical(self, level: float) -> float:
        """How many standard errors on each side hold the probability `level`."""
        return float(stdtrit(self.freedom, (1 + level) / 2))

    def student(self, normal: float) -> float:
        """A normal critical value, widened because the variance is only an estimate."""
        return -float(stdtrit(self.freedom, ndtr(-normal)))

    def bootstrap(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """The rows' weights in `count` resamples with replacement: shape (count, n)."""
        times = times_drawn(len(self.shares), count, rng)
        weights = self.sample.weights * self.by_row(times)
        return weights / weights.sum(axis=1, keepdims=True)

    def by_row(self, values: np.ndarray) -> np.ndarray:
        """Give each row the value of its draw, along the last axis."""
        return values if self.labels is None else values[..., self.labels]


def times_drawn(draws: int, count: int, rng: np.random.Generator) -> np.ndarray:
    """How often each draw occurs in each of `count` resamples with replacement."""
    picks = rng.integers(draws, size=(count, draws)) + draws * np.arange(count)[:, None]
    return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)


def as_resamples(resamples: Any, level: float) -> int:
    """Check that there are enough resamples for some to lie beyond `level`."""
    least = math.ceil(round(2 / (1 - level), 6)) - 1
    return as_count(resamples, f"For level={level:g}, resamples", least=least)


def _numbered(labels: np.ndarray) -> np.ndarray:
    import pandas as pd

    if labels.ndim != 1:
        raise ValueError(f"Give one group label for each row, not shape {labels.shape}.")
    numbers = pd.factorize(labels)[0]
    if numbers.min() < 0:
        raise ValueError("Some rows have a missing group. Give every row a label.")
    return numbers


def _warn_of_counts(weights: np.ndarray) -> None:
    if weights.mean() >= 5 and np.ptp(weights) and not (weights % 1).any():
        warn(
            f"These weights look like counts, but uncertainty is judged from the "
            f"{len(weights)} rows, and not from a total of {weights.sum():g}. For counts, "
            "use np.repeat(angles, counts). For relative weights, divide them by their "
            "sum to silence this."
        )
