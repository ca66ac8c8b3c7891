"""What follows once the groups are known: variances, critical values and resamples."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from scipy.special import ndtr, stdtrit

from ..angles import Angles
from ..fourier import Empirical


class Draws(ABC):
    """A sample divided into independent *draws*: groups, or else single observations."""

    data: Angles
    sample: Empirical

    @property
    @abstractmethod
    def kind(self) -> str | None:
        """Why rows go together, or None if they do not."""

    @cached_property
    @abstractmethod
    def labels(self) -> np.ndarray | None:
        """The group of each row, or None."""

    @cached_property
    @abstractmethod
    def shares(self) -> np.ndarray:
        """The share of the total weight of each group, or else of each row."""

    @property
    def counts(self) -> np.ndarray:
        """How many observations each row stands for."""
        return (
            np.ones(len(self.data), int) if self.data.counts is None else self.data.counts
        )

    @cached_property
    def freedom(self) -> float:
        """The effective number of independent draws, less one; at least 1."""
        if self.data.n < 2:
            raise ValueError(
                "One row says nothing about how estimates vary from sample to sample. "
                "Give at least two."
            )
        draws = self.sample.size if self.kind is None else 1 / (self.shares @ self.shares)
        return max(float(draws) - 1, 1.0)

    def critical(self, level: float) -> float:
        """How many standard errors on each side hold the probability `level`."""
        return float(stdtrit(self.freedom, (1 + level) / 2))

    def student(self, normal: float) -> float:
        """A normal critical value, widened because the variance is only an estimate."""
        return -float(stdtrit(self.freedom, ndtr(-normal)))

    def variance(self, errors: np.ndarray) -> np.ndarray:
        """The variance of a weighted mean, from each row's distance to it (last axis)."""
        if self.labels is None:
            squares = np.abs(errors) ** 2 @ (self.sample.weights * self.sample.single)
        else:
            squares = (np.abs(self.by_draw(errors * self.sample.weights)) ** 2).sum(axis=-1)
        return squares * (1 + 1 / self.freedom)

    def by_draw(self, values: np.ndarray) -> np.ndarray:
        """Add up the rows of each group, along the last axis."""
        if self.labels is None:
            return values
        rows = np.argsort(self.labels, kind="stable")
        starts = np.flatnonzero(np.diff(self.labels[rows], prepend=-1))
        return np.add.reduceat(values[..., rows], starts, axis=-1)

    def by_row(self, values: np.ndarray) -> np.ndarray:
        """Give each row the value of its group, along the last axis."""
        return values if self.labels is None else values[..., self.labels]

    def times_drawn(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """How often each group, or else each row, is in each of `count` resamples."""
        if self.labels is None and self.data.counts is not None:
            return rng.multinomial(self.data.n, self.counts / self.data.n, count)
        draws = len(self.shares)
        picks = rng.integers(draws, size=(count, draws)) + draws * np.arange(count)[:, None]
        return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)

    def bootstrap(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """The rows' weights in `count` resamples with replacement: shape (count, n)."""
        each = self.sample.single if self.labels is None else self.sample.weights
        weights = each * self.by_row(self.times_drawn(count, rng))
        return weights / weights.sum(axis=1, keepdims=True)

    def signs(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """A random ±1 for each draw, averaged over each row: shape (count, n)."""
        if self.labels is None and self.data.counts is not None:
            heads = rng.binomial(self.counts, 0.5, (count, len(self.data)))
            return 2 * heads / self.counts - 1
        return self.by_row(np.where(rng.random((count, len(self.shares))) < 0.5, -1.0, 1.0))
